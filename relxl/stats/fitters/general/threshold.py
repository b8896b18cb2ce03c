"""A Weibull or lognormal with a threshold, before which no unit fails.

The likelihood is unbounded as the threshold nears the first failure. The estimate is therefore the highest
peak short of that edge (Smith 1985), and limits go no further than the valley between the two.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relxl.errors import Caution, NoAnswer, RelError
from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters.general import starts
from relxl.stats.fitters.general.climb import highest, rough_surface
from relxl.stats.fitters.general.coordinates import centred
from relxl.stats.fitters.general.fit import GeneralFit, fit_life_model, general_fit
from relxl.stats.fitters.general.likelihood import Likelihood
from relxl.stats.fitters.location_scale import diagnosis
from relxl.stats.fitters.location_scale.fit import fixed_phi
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.quantity import Quantity
from relxl.stats.models.distributions import LOGNORMAL, WEIBULL
from relxl.stats.models.life_model import THRESHOLD, ThresholdLife, Values
from relxl.stats.models.model import Model
from relxl.stats.numerics.arrays import Floats

# The grid, as −ln(1 − threshold/first failure). A peak can lie within a hundredth of the edge, or much nearer.
_DEPTHS = np.concatenate(
    [[0, 0.002, 0.1], np.arange(0.3, 4, 0.3), np.arange(4.2, 9, 0.6), np.arange(9.5, 19, 1.5)]
)
_MOST_CORNERS = 10
_NO_STRESS = np.empty(0)
_REGULAR_SHAPE = 2  # below it the estimates are not asymptotically normal (Smith 1985)
_REAL_GAIN = 1.353  # half the 90% point of χ²(1): a 5% test, since a threshold of 0 is the edge of its range


class ThresholdFit(GeneralFit):
    gain: float | None = None

    @property
    def why_too_narrow(self) -> str:
        return (
            "" if self.gain is None else "a fitted threshold puts the lower limit on an early life too high"
        )

    def beside_method(self, request: LimitRequest) -> str | None:
        if self.gain is None or request.widened:
            return None
        return Caution(
            "With a fitted threshold, the lower limit on an early life is often too high. Use method=calibrated."
        )

    def facts(self) -> list[tuple[str, str | float]]:
        return [] if self.gain is None else [("loglik gain", self.gain)]

    def hazard(self, time: Floats, stress: Floats) -> Quantity:
        if self.gain is not None and time.min() < (first := _first_failure(self.data)):
            raise NoAnswer(
                f"The hazard before the first failure, at {first:g}, is not determined, because the "
                "threshold may lie on either side of that time. Use kind=average, or REL_PFAIL."
            )
        return super().hazard(time, stress)


def _first_failure(data: LifeData) -> float:
    return float(data.end[data.count > 0].min(initial=np.inf))


def fit_threshold(data: LifeData, model: Model) -> GeneralFit:
    """The highest peak short of the first failure, or a refusal that says why there is none."""
    life, first = ThresholdLife(model.distributions[0], model.acceleration), _first_failure(data)
    fixed, given = fixed_phi(model), dict(model.fixed).get(THRESHOLD)
    free = [each.name for each in life.parameters if each.name not in dict(model.fixed)]
    _check(data, model, free)
    if not free:
        return fit_life_model(life, data, model, _NO_STRESS, {}, ThresholdFit)

    rows = data.condensed()
    corners = np.unique(rows.start[(rows.start > 0) & (rows.start < first) & rows.failed])[-_MOST_CORNERS:]
    depths = np.union1d(_DEPTHS, -np.log1p(-corners / first)) if corners.size else _DEPTHS
    thresholds = -first * np.expm1(-depths) if given is None else np.array([given])
    values, loglik = starts.scan(life, rows, _NO_STRESS, fixed, {THRESHOLD: thresholds})
    for top in _tops(loglik) if given is None else [0]:
        rises = np.flatnonzero(np.diff(loglik[top:]) > 0)
        valley = top + rises[0] if rises.size else len(depths) - 1
        life = replace(life, typical_spread=float(life.location_and_spread(values)[1][top]))
        coordinates = replace(
            centred(life, model, rows, _NO_STRESS), first_failure=first, depth=depths[valley]
        )
        surface = rough_surface(
            Likelihood(life, rows, model.acceleration, _NO_STRESS), coordinates, len(free)
        )
        near = slice(max(top - 1, 0), top + 2)
        theta = coordinates.theta({name: column[near] for name, column in values.items()})
        surface, peak = highest(surface, starts.vertex(theta, theta[:, -1], loglik[near]))
        inside = given is not None or 1e-9 < np.sin(peak.theta[0, -1]) ** 2 < 1 - 1e-9
        if peak.converged[0] and inside:
            fit = general_fit(ThresholdFit, data, model, _NO_STRESS, surface, peak)
            fit.gain = fit.loglik - float(loglik[0]) if given is None else None
            fit.notes = _notes(fit, coordinates(peak.theta[0]))
            return fit
        if given is None:
            _refuse_corner(float(coordinates(peak.theta[0])[THRESHOLD]), rows, first)
    raise _no_peak(life.distribution.name, first, loglik if given is None else None)


def _check(data: LifeData, model: Model, free: list[str]) -> None:
    distribution, given = model.distributions[0], dict(model.fixed).get(THRESHOLD, 0.0)
    if distribution not in (WEIBULL, LOGNORMAL):
        raise RelError(
            f'There is no threshold {distribution.name}. Use "threshold weibull" or "threshold lognormal".'
        )
    if model.acceleration.terms:
        raise NoAnswer(
            "A threshold belongs to one test condition, so it takes no law. Fit each leg alone, or leave "
            '"threshold" out of the model.'
        )
    if not 0 <= given < (first := _first_failure(data)):
        below = f" and before the first failure, at {first:g}" if data.failures else ""
        raise RelError(f"threshold is {given:g}, but must be 0 or more{below}.")
    if free and not len(data):
        raise diagnosis.blank(free)
    if free and not data.failures:
        raise NoAnswer(
            'No unit failed, so there is no best fit. Leave "threshold" out of the model to get a limit on life.'
        )


def _tops(loglik: Floats) -> list[int]:
    """The places on the grid that are higher than both neighbours, highest first."""
    inner = 1 + np.flatnonzero((loglik[1:-1] > loglik[:-2] + 1e-9) & (loglik[1:-1] >= loglik[2:]))
    return sorted(inner.tolist(), key=lambda place: -loglik[place])


def _notes(fit: ThresholdFit, values: Values) -> tuple[str, ...]:
    name = fit.model.distributions[0].name
    notes = [
        f"This model predicts no failure before {float(values[THRESHOLD]):.4g}. Use it only if you "
        "know a physical reason for that."
    ]
    if fit.gain is not None and fit.gain < _REAL_GAIN:
        notes.append(
            Caution(f'The data do not show that the threshold is above 0: "{name}" fits almost as well.')
        )
    if fit.gain is not None and "shape" in values and np.exp(-values["shape"]) < _REGULAR_SHAPE:
        notes.append(Caution("With a shape below 2, the limits of a threshold model are unreliable."))
    return tuple(notes)


def _refuse_corner(threshold: float, data: LifeData, first: float) -> None:
    """The likelihood has a corner where the threshold passes the start of an interval, or a survivor."""
    corners = data.start[(data.start > 0) & (data.start < first)]
    for corner in corners[np.abs(corners - threshold) < 0.02 * (first - corners)][:1]:
        raise NoAnswer(
            f"The likelihood is highest with the threshold at {corner:g}, a time at which units were last seen "
            f"working. It has a corner there and no smooth peak, so no limits can be given. "
            f'Fix threshold={corner:.10g} if you accept that value, or leave "threshold" out of the model.'
        )


def _no_peak(name: str, first: float, loglik: Floats | None) -> NoAnswer:
    if loglik is None:
        return NoAnswer(
            "The failures past this threshold are too few or too close together for a best fit. Fix another parameter."
        )
    if np.ptp(loglik[:8]) < 1e-4 or not np.isfinite(loglik[0]) or loglik[-1] < loglik[1:].max() > loglik[0]:
        cause = "The failures are too few, or lie in too few intervals, to show a threshold"
    elif loglik[1] < loglik[0]:
        cause = "The likelihood falls as the threshold rises from 0, so the data show no threshold"
    else:
        cause = f"The likelihood keeps rising until the threshold meets the first failure, at {first:g}"
    return NoAnswer(
        f'{cause}. Use "{name}", or fix the threshold with a value you know, as in threshold={first / 2:.3g}.'
    )
