"""One distribution under any laws, with late entry or a stress that changes with time."""

from __future__ import annotations

from itertools import product

import numpy as np

from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters.general import starts
from relxl.stats.fitters.general.causes import check_histories, is_degenerate, no_maximum
from relxl.stats.fitters.general.climb import GeneralSurface, highest, rough_surface, standing_at
from relxl.stats.fitters.general.coordinates import Centred, centred
from relxl.stats.fitters.general.fit import GeneralFit, GeneralWeibayes, fit_life_model, general_fit
from relxl.stats.fitters.general.likelihood import Likelihood
from relxl.stats.fitters.location_scale import diagnosis
from relxl.stats.fitters.location_scale.fit import check_maximum, fixed_phi, prepare, reference_stress
from relxl.stats.inference.fit import NOT_REJECTED
from relxl.stats.models.life_model import AcceleratedLife
from relxl.stats.models.model import Model
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats
from relxl.stats.numerics.newton import Peak

_MANY_FAILURES = 100  # the likelihood is then so near a quadratic that the first peak found is the only one
# The grid of a coefficient, as ln of the acceleration over the stresses tested.
_EFFECTS = np.array([-30, -12, -5, -2, -0.5, 0.5, 1.5, 3, 5, 8, 12, 18, 27, 40, 60, 100])
_MOST_POINTS = 300
_MOST_CLIMBS = 4


def fit_accelerated(data: LifeData, model: Model) -> GeneralFit:
    """The maximum, or a refusal that says why none exists."""
    life = AcceleratedLife(model.distributions[0], model.acceleration)
    reference, fixed, rows = reference_stress(data, model), fixed_phi(model), data.condensed()
    if not np.isnan(fixed).any():
        return fit_life_model(life, data, model, reference, {})
    coordinates = centred(life, model, rows, reference)
    surface = rough_surface(
        Likelihood(life, rows, model.acceleration, reference), coordinates, len(coordinates.free)
    )
    if not data.failures:
        peak = standing_at(surface, np.zeros((1, len(coordinates.free))))
        if coordinates.free == [life.distribution.location.name] and peak.point.value[0] < 0:
            return general_fit(GeneralWeibayes, data, model, reference, surface, peak)
        raise diagnosis.no_failures(
            life.distribution, model.acceleration.coefficients, np.isnan(fixed), data.units
        )

    if data.history is not None:
        check_histories(rows, coordinates)
        tops, heights = _scanned(rows, reference, fixed, coordinates)
        surface, peak = _highest_under_histories(surface, coordinates, tops)
        ridge = (
            np.count_nonzero(np.abs(heights - peak.point.value[0]) < 1e-6) > 1
        )  # several points of the grid tie with it
        peak = peak._replace(converged=peak.converged & (not ridge))
    else:
        surface, peak = _at_constant_stress(surface, coordinates, rows, model, reference)
    if not peak.converged[0] or is_degenerate(coordinates, peak):
        raise no_maximum(coordinates, peak)
    mean = life.location_and_spread(coordinates(peak.theta[0]))[0]
    if not life.logarithmic and model.acceleration.terms and mean <= 0:
        raise diagnosis.no_positive_mean()
    return general_fit(GeneralFit, data, model, reference, surface, peak)


def _highest_under_histories(
    surface: GeneralSurface, coordinates: Centred, tops: Floats
) -> tuple[GeneralSurface, Peak]:
    """Where a rising stress is taken to lengthen life, the first step outweighs all others, and the likelihood can
    rise along a ridge. Unless that is clearly higher, it does not set aside a peak where stress shortens life."""

    def lengthens_life(theta: Floats) -> bool:
        life = coordinates.model
        return bool(life.acceleration.suspect(np.array(life.coefficients(coordinates(theta)))))

    tuned, peak = highest(surface, tops)
    others = [top for top in tops if not lengthens_life(top)]
    if not peak.converged[0] and others and lengthens_life(peak.theta[0]):
        own, other = highest(surface, np.array(others))
        if other.converged[0] and other.point.value[0] >= peak.point.value[0] - NOT_REJECTED:
            return own, other
    return tuned, peak


def _at_constant_stress(
    surface: GeneralSurface, coordinates: Centred, data: LifeData, model: Model, reference: Floats
) -> tuple[GeneralSurface, Peak]:
    fixed = fixed_phi(model)

    def search(thorough: bool) -> tuple[GeneralSurface, Peak]:
        found = starts.at_constant_stress(coordinates.model, data, reference, fixed, thorough)
        return highest(surface, coordinates.theta(found))

    if data.failures >= _MANY_FAILURES and not model.acceleration.terms:
        tuned, peak = search(thorough=False)
        if peak.converged[0]:
            return tuned, peak
    # A way of escape for these times when watched from new is one with late entry too, and has a known cause.
    form = prepare(data, model)
    check_maximum(form, form.start(fixed[None]), np.isnan(fixed))
    return search(thorough=True)


def _scanned(data: LifeData, reference: Floats, fixed: Floats, coordinates: Centred) -> tuple[Floats, Floats]:
    """θ at the best points of a grid over the free coefficients, no two of them neighbours; and all its heights."""
    life, free = coordinates.model, np.isnan(fixed[1:-1])
    places = np.array(list(product(range(len(_EFFECTS)), repeat=min(int(free.sum()), 2))), dtype=np.intp)
    if free.sum() > 2:
        places = np.random.default_rng(caps.DEFAULT_SEED).integers(3, 12, (_MOST_POINTS, free.sum()))
    coefficients = np.tile(fixed[1:-1], (len(places), 1))
    coefficients[:, free] = _EFFECTS[places] / coordinates.reach[free]
    labels = (each.label for each in life.acceleration.coefficients)
    values, loglik = starts.scan(life, data, reference, fixed, dict(zip(labels, coefficients.T, strict=True)))
    neighbours = np.abs(places[:, None] - places).max(axis=2, initial=0) <= 1
    tops = np.flatnonzero(loglik >= np.where(neighbours, loglik, -np.inf).max(axis=1))
    tops = tops[np.argsort(-loglik[tops])[:_MOST_CLIMBS]]
    tops = tops[loglik[tops] >= loglik[tops[0]] - 10]
    theta = coordinates.theta(values)
    if free.sum() != 1:
        return theta[tops], loglik
    near = [slice(max(top - 1, 0), top + 2) for top in tops]
    return np.vstack(
        [starts.vertex(theta[part], np.arcsinh(_EFFECTS[part]), loglik[part]) for part in near]
    ), loglik
