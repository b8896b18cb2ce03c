"""Maximum likelihood for one life distribution under any laws, with any parameters fixed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from relxl.errors import Caution, NoAnswer, RelError
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch, observe
from relxl.stats.data.schedule import removed_at_failures
from relxl.stats.fitters.location_scale import count_limits, diagnosis, profile, quantities
from relxl.stats.fitters.location_scale.batch import LEAST_TAU, concave_form_of, concave_phi, fit_batch
from relxl.stats.fitters.location_scale.canonical import Canonical
from relxl.stats.fitters.location_scale.existence import FailureBounds
from relxl.stats.fitters.location_scale.modified_root import ModifiedRoot
from relxl.stats.fitters.location_scale.ridge import Ridge
from relxl.stats.fitters.location_scale.surfaces import ConcaveForm, Form, form_for
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.fit import USUAL_Z, Fit, Weibayes
from relxl.stats.inference.quantity import Quantity, Reported
from relxl.stats.models.distributions import EXPONENTIAL, SAME
from relxl.stats.models.families import EXTREME, Family
from relxl.stats.models.model import Model
from relxl.stats.numerics.arrays import Bools, Floats, Ints
from relxl.stats.numerics.newton import Peak, is_maximum, maximise

_MANY_FAILURES = 200  # the region is then so near an ellipsoid that a curved contour touches it once
_MUCH_BELOW_ZERO = 0.01
_MOST_SHIFT = 1.0  # in the signed root, between a profile limit and a calibrated one on untimed failures


@dataclass(eq=False)
class LocationScaleFit(Fit):
    """`places` has each reported parameter's place in φ, and `fixed` is φ with NaN where it is free."""

    form: Form
    places: Ints
    fixed: Floats

    @property
    def phi(self) -> Floats:
        """μ at the reference stress, the coefficients and σ."""
        phi: Floats = np.where(np.isnan(self.fixed), self.form.to_phi(self.peak.theta)[0], self.fixed)
        return phi

    @property
    def plot_family(self) -> Family:
        return self.form.distribution.family

    def parameters(self) -> Quantity:
        return quantities.parameters(self.form, self.places)

    def cumulative_hazard(self, time: Floats, stress: Floats) -> Quantity:
        return quantities.cumulative_hazard(self.form, time, stress)

    def life(self, cumulative_hazard: Floats, stress: Floats) -> Quantity:
        return quantities.life(self.form, cumulative_hazard, stress)

    def hazard(self, time: Floats, stress: Floats) -> Quantity:
        return quantities.hazard(self.form, time, stress)

    def mean(self, stress: Floats, size_ratio: float) -> Quantity:
        return quantities.mean(self.form, stress, size_ratio)

    def cumulative_hazard_at(self, time: Floats, stress: Floats, theta: Floats | None = None) -> Floats:
        phi = self.phi if theta is None else self.form.to_phi(theta)
        x, offset = self.form.design(stress)
        y, _ = quantities.at_reference(self.form, time, phi[..., 1:-1] @ x.T + offset)
        return 0.0 - self.plot_family.log_survival((y - phi[..., :1]) / phi[..., -1:])[0]

    def time_at(self, cumulative_hazard: Floats, stress: Floats) -> Floats:
        phi = self.phi
        x, offset = self.form.design(stress)
        y, shift = (
            phi[0] + phi[-1] * self.plot_family.from_log_survival(-cumulative_hazard),
            x @ phi[1:-1] + offset,
        )
        time: Floats = np.exp(y + shift) if self.form.distribution.logarithmic else y * np.exp(shift)
        return time

    def refit(self, batch: Batch) -> Floats:
        form = self.form
        phi = fit_batch(batch, form.distribution, form.acceleration, self.reference, self.phi, self.fixed)
        return form.to_theta(phi)

    def from_parameters(self, working: Floats) -> Floats:
        phi = np.zeros((len(working), len(self.fixed)))
        phi[:, self.places] = working
        phi[:, -1] = np.exp(phi[:, -1])
        return self.form.to_theta(phi)

    def suspect_coefficients(self) -> list[str]:
        if not self.model.acceleration.terms:
            return []
        return self.model.acceleration.suspect(np.where(np.isnan(self.fixed), self.phi, 0)[1:-1])

    def doubts(self) -> list[str]:
        notes = super().doubts()
        lives = not self.form.distribution.logarithmic and not self.data.signed
        if lives and 3 * self.phi[-1] > self.phi[0]:
            below = float(self.plot_family.cdf(-self.phi[0] / self.phi[-1]))
            note = f"This normal puts {below:.2%} of lives below zero. A lognormal or Weibull may suit."
            notes.append(Caution(note) if below > _MUCH_BELOW_ZERO else note)
        return notes

    def profile_work(self, quantity: Quantity) -> int:
        swept = quantity.curved and self.data.failures < _MANY_FAILURES
        return super().profile_work(quantity) * (profile.SWEEP_POINTS if swept else 1)

    def profile(self, quantity: Quantity, which: Ints, sign: Floats, request: LimitRequest) -> Floats:
        free, timed = np.isnan(self.fixed), self.form.rows.between.stop > 0
        if not self.concave and self.data.failures < _MANY_FAILURES:
            return quantity.working(
                self.region(request).global_extremes(quantity.working, which, sign), which
            )[0]
        if not self.concave or not free[-1] or (timed and not quantity.curved):
            return super().profile(quantity, which, sign, request)
        region, target = self.region(request), quantity.working
        across = self._across
        cut = None if timed else profile.at_infinite_sigma(region, across, target, which, sign)
        limits = np.full(len(which), np.nan) if cut is None else cut
        rest = np.flatnonzero(sign * limits != np.inf)
        if rest.size and (not quantity.curved or (cut is None and self.data.failures >= _MANY_FAILURES)):
            limits[rest] = profile.touching(region, target, which[rest], sign[rest], limits[rest])
            rest = np.flatnonzero(np.isnan(limits))
        if rest.size and quantity.curved:
            swept = profile.sweep(region, across, target, which[rest], sign[rest])
            limits[rest] = (
                swept if cut is None else sign[rest] * np.maximum(sign[rest] * swept, sign[rest] * cut[rest])
            )
        return limits

    def why_not_calibrated(self, z: float = USUAL_Z) -> str | None:
        if self.free and not self.concave:
            return "the method does not cover a normal life under a law"
        if self._depth_at_infinite_sigma < z + _MOST_SHIFT:
            return "each unit was seen only once, and the data barely show that failures grow with time"
        return None

    @cached_property
    def _depth_at_infinite_sigma(self) -> float:
        """The signed root at which the likelihood region reaches τ = 0. A timed failure keeps it from there."""
        if self.form.rows.between.stop or not np.isnan(self.fixed[-1]):
            return np.inf
        peak = maximise(self.form, np.zeros_like(self.peak.theta), self._across)
        return math.sqrt(2 * max(self.loglik - peak.point.value[0], 0))

    @property
    def _across(self) -> Floats:
        """The free directions that leave τ alone."""
        return self.form.directions(self.phi[None])[:, :, :-1][:, :, np.isnan(self.fixed[:-1])]

    def calibrated(self, quantity: Quantity, which: Ints, sign: Floats, request: LimitRequest) -> Floats:
        form = self.form
        if not isinstance(form, ConcaveForm):
            return super().calibrated(quantity, which, sign, request)
        stopped = removed_at_failures(self.data.since_entry().condensed(), request.end)[
            form.rows.source[form.rows.survived]
        ]
        canonical = Canonical(form, self.peak.theta, stopped)
        ridge = Ridge(form, self.peak, self.basis, quantity)
        level_only = self.free == 1 and np.isnan(self.fixed[0])
        if sign.any() and level_only and (canonical.has_set_times or self.plot_family is EXTREME):
            longer = self._across[0, :, 0]
            return count_limits.limits(
                ridge, which, sign, longer, self.data.failures, request.tail, canonical.has_set_times
            )
        root = ModifiedRoot(ridge, canonical)
        curved = quantity.curved and np.isnan(self.fixed[-1])
        return (root.curved_values if curved else root.values)(which, sign, request.z)


class LocationScaleWeibayes(Weibayes, LocationScaleFit):
    """Only μ is free."""


def reference_stress(data: LifeData, model: Model) -> Floats:
    """The levels at which μ is quoted: those given, else the lowest of each stress."""
    names = model.acceleration.names
    given = model.reference or (None,) * len(names)
    if not len(data) and None in given:
        place = given.index(None)
        name, label = names[place], model.acceleration.reference_labels[place]
        raise RelError(
            f"With no data, say at which {name} the fixed parameters hold: add {label}=... to options."
        )
    return np.array([data.stress[:, i].min() if level is None else level for i, level in enumerate(given)])


@lru_cache(maxsize=64)
def layout(model: Model) -> tuple[tuple[Reported, ...], Ints]:
    """The rows of the parameter table, and the place of each in φ."""
    own, slopes, fixed = model.distributions[0].parameters, model.acceleration.coefficients, dict(model.fixed)
    reported = [Reported(p.name, p.link, fixed.get(p.name)) for p in own]
    reported += [Reported(slope.label, SAME, fixed.get(slope.label)) for slope in slopes]
    places = [len(slopes) + 1 if p.spread else 0 for p in own] + list(range(1, len(slopes) + 1))
    return tuple(reported), np.array(places)


def to_phi(model: Model, values: dict[str, Floats]) -> Floats:
    """Rows of φ with these parameters' values, and NaN for the others."""
    distribution = model.distributions[0]
    reported, places = layout(model)
    phi = np.full(
        (max(map(len, values.values()), default=1), len(model.acceleration.coefficients) + 2), np.nan
    )
    scaled_normal = not distribution.logarithmic and bool(model.acceleration.terms)
    for row, place in zip(reported, places.tolist(), strict=True):
        if row.label in values:
            given = values[row.label]
            if (row.link is not SAME or (scaled_normal and place == 0)) and given.min() <= 0:
                raise RelError(f"{row.label} is {given.min():g}, but must be above 0.")
            working = row.link.working(given)
            phi[:, place] = np.exp(working) if place == phi.shape[1] - 1 else working
    if distribution.spread is None:
        phi[:, -1] = 1
    return phi


@lru_cache(maxsize=64)
def fixed_phi(model: Model) -> Floats:
    """φ with the values that the model fixes, and NaN for the others."""
    phi: Floats = to_phi(model, {label: np.array([value]) for label, value in model.fixed})[0]
    phi.flags.writeable = False  # the cache hands it to every fit of this model
    return phi


def has_no_memory(data: LifeData, model: Model) -> bool:
    """Whether only the time since entry matters. A failure at the very age of its entry would have none."""
    return model.distributions == (EXPONENTIAL,) and bool(np.all(data.since_entry().end > 0))


def prepare(data: LifeData, model: Model) -> Form:
    """The likelihood of the data. Unless the model has no memory, the units are taken as watched from new."""
    rows = observe((data.since_entry() if has_no_memory(data, model) else data).condensed())
    return form_for(model.distributions[0], model.acceleration, reference_stress(data, model), rows)


def check_maximum(form: Form, start: Floats, free: Bools) -> None:
    """Refuse, with the cause, data whose likelihood has no maximum over the free parameters."""
    if not form.rows.failed.stop:
        raise diagnosis.no_failures(
            form.distribution, form.acceleration.coefficients, free, form.rows.count.sum()
        )
    concave_form = concave_form_of(form)
    legs = FailureBounds(concave_form)
    if legs.surely_bounded(bool(free[-1]))[0]:
        return
    start = concave_phi(form, start)
    if legs.escape(0, concave_form.directions(start)[0][:, free]) is not None:
        raise diagnosis.no_maximum(form.distribution, concave_form, legs, start, free)


def fit_location_scale(data: LifeData, model: Model) -> LocationScaleFit:
    """The maximum, or a refusal that says why none exists."""
    reported, places = layout(model)
    fixed = fixed_phi(model)[None]
    free = np.isnan(fixed[0])
    unknowns = np.count_nonzero(free)
    if not len(data) and unknowns:
        raise diagnosis.blank([row.label for row in reported if row.fixed is None])
    form = prepare(data, model)
    if not form.rows.columns and unknowns:
        raise NoAnswer("No unit in the data has run for any time, so there is nothing to fit.")
    start = form.start(fixed)
    theta, basis = form.to_theta(start), form.basis(start, free)
    if not math.isfinite(theta.sum() + concave_form_of(form).design_rows.sum()):
        raise _out_of_range()

    kind = LocationScaleFit
    if not form.rows.failed.stop and free[0] and unknowns == 1:
        kind, peak = LocationScaleWeibayes, Peak(theta, form(theta), np.ones(1, dtype=bool))
    elif unknowns:
        check_maximum(form, start, free)
        peak = form.climb(theta, basis)
        _check_peak(form, peak, basis, bool(free[-1]))
    else:
        peak = maximise(form, theta, basis)
    return kind(
        data, model, form.reference, reported, form, peak, basis, form.concave, form, places, fixed[0]
    )


def _check_peak(form: Form, peak: Peak, basis: Floats | None, spread_is_free: bool) -> None:
    if form.concave and spread_is_free and not form.rows.between.stop and peak.theta[0, -1] <= LEAST_TAU:
        raise diagnosis.no_trend(form.distribution)
    if not form.concave and not (peak.converged[0] and is_maximum(peak.point.hessian, basis)[0]):
        raise diagnosis.no_positive_mean()
    if not peak.converged[0]:
        raise _out_of_range()
    could_be_flat = form.concave and (bool(form.acceleration.terms) or not form.rows.exact.stop)
    if could_be_flat and not is_maximum(peak.point.hessian, basis)[0]:
        raise NoAnswer(
            "A wide range of parameters fits these data equally well, to every digit. Fix one with a value you "
            "know, or add closer readouts or another leg."
        )


def _out_of_range() -> NoAnswer:
    return NoAnswer(
        "The likelihood is beyond the range of the arithmetic. Check the times, the stresses and any fixed "
        "parameter for a value that is far too large or small."
    )
