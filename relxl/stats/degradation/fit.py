"""The whole degradation fit, its limits, and the fraction of units that use up their margin.

The limits are each figure's extremes over the parameters' confidence ellipsoid, with Student's t. For Ea this is
Fieller's interval. The exponent's error is carried into all of them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from relxl.errors import NoAnswer
from relxl.stats.degradation.drift import Readings
from relxl.stats.degradation.paths import Paths, PowerLaw, fit_power_law
from relxl.stats.degradation.population import Candidate, Sample, fit_shapes, sample_of
from relxl.stats.degradation.search import Surface, extremes, gradient
from relxl.stats.degradation.spread import SHIFTED, Shape, Spread
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.inference.fit import NOT_REJECTED
from relxl.stats.inference.quantity import Bounds
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, require
from relxl.stats.numerics.memo import Memo, content_of

EXPONENT = "exponent"
UNITS_CAP = 20_000
MARGINS_CAP = 10_000_000  # predictions × distinct margins
_LIMIT_COST = 300  # a prediction with limits takes about this many without
_FEW_UNITS = 20
_CLOSE = 2.0  # a gap in BIC that is no evidence (Kass & Raftery 1995)
_VAGUE = 1.0  # a standard error of ln A's change over the tested range past which no law shows


@dataclass(frozen=True, eq=False)
class Scaling:
    """Turns stress into a Sample's x and offset. `fixed` has each term's coefficient, NaN where free."""

    acceleration: Acceleration
    fixed: Floats
    tested: Floats

    @cached_property
    def free(self) -> list[int]:
        return [place for place, value in enumerate(self.fixed) if math.isnan(value)]

    @cached_property
    def _tested(self) -> tuple[Floats, Floats]:
        return self._raw(self.tested)

    @cached_property
    def ranges(self) -> Floats:
        return np.asarray(np.ptp(self._tested[0], axis=0))

    def design(self, stress: Floats) -> tuple[Floats, Floats]:
        x, offset = self._raw(stress)
        return (x - self._tested[0].mean(axis=0)) / self.ranges, offset - self._tested[1].mean()

    def _raw(self, stress: Floats) -> tuple[Floats, Floats]:
        x, offset = self.acceleration.design(stress)
        return x[:, self.free], offset + x @ np.nan_to_num(self.fixed)


@dataclass(frozen=True, eq=False)
class DriftFit:
    """`point` is ln exponent, the Sample's b, then the shape's parameters.

    The rows of `axes` are independent errors of `point`: the exponent's first, with what it drags along.
    """

    law: PowerLaw
    scaling: Scaling
    sample: Sample
    candidates: list[Candidate]
    point: Floats
    axes: Floats
    chosen: bool = False  # whether the data chose the distribution of A

    @property
    def best(self) -> Candidate:
        return self.candidates[0]

    def joined_with(self, request: LimitRequest | None) -> list[DriftFit]:
        """The fits of other distributions of A that the limits must cover too."""
        return self._rivals if request and request.method == "calibrated" else []

    @cached_property
    def _rivals(self) -> list[DriftFit]:
        """Those that the data do not reject. The shifted lognormal is always one, because it spans the others."""
        if not (self.chosen and self.best.resolved):
            return []
        others = [
            each for each in self.candidates[1:] if each.peak.height >= self.best.peak.height - NOT_REJECTED
        ]
        if all(each.shape is not SHIFTED for each in self.candidates):
            with suppress(NoAnswer):
                others += fit_shapes(self.sample, SHIFTED)
        rivals = []
        for each in (each for each in others if each.resolved):
            with suppress(NoAnswer):
                point, axes = _point_and_axes(self.law, self.sample, each)
                rivals.append(replace(self, candidates=[each], point=point, axes=axes, chosen=False))
        return rivals

    @property
    def coefficients(self) -> dict[str, float]:
        """The fitted coefficients of the laws, by label."""
        every = self.scaling.acceleration.coefficients
        values = self._coefficients(self.point[None])[0]
        return {every[place].label: float(v) for place, v in zip(self.scaling.free, values, strict=True)}

    def estimates(self, reference: Floats, request: LimitRequest) -> list[Estimate]:
        """The exponent, the mean and standard deviation of A at the `reference` stress, and the laws'."""
        a_factor = self._factor(1.0, reference)
        exponent = Estimate(EXPONENT, self.law.paths.exponent)
        if self.law.dof < math.inf:
            exponent = self._estimate(EXPONENT, lambda p: np.exp(p[:, 0]), request)
        mean = self._estimate("mean A", lambda p: (self._spread(p).mean * a_factor(p))[:, 0], request)
        stdev = self._estimate("stdev A", lambda p: (self._spread(p).stdev * a_factor(p))[:, 0], request)
        if not self.best.resolved:
            stdev = replace(stdev, lower=0.0, upper=math.nan, std_error=math.nan)
        rows = [exponent, mean, stdev, *(self._term(k, request) for k in range(len(self.scaling.fixed)))]
        for rival in self.joined_with(request):
            rows = [
                row.covering(other)
                for row, other in zip(rows, rival.estimates(reference, request), strict=True)
            ]
        return rows

    def suspect_coefficients(self) -> list[str]:
        """The fitted coefficients by which stress slows the drift."""
        acceleration, fitted = self.scaling.acceleration, self.coefficients
        return acceleration.suspect(
            np.array([fitted.get(each.label, 0) for each in acceleration.coefficients])
        )

    def doubts(self) -> list[str]:
        notes = [
            f"{label} is negative: in this fit stress slows the drift."
            for label in self.suspect_coefficients()
        ]
        units = len(self.sample.seen)
        if math.isnan(self.law.noise):
            notes.append(
                "Each unit has only one reading after time 0, so the noise cannot be separated from stdev A."
            )
        if self.law.misfits():
            notes.append(
                "The drift does not follow one power law, so do not predict far past the last reading."
            )
        if not self.best.resolved:
            notes.append("The units differ by no more than the noise explains, so stdev A is not known.")
        elif len(self.candidates) > 1 and self.candidates[1].bic(units) - self.best.bic(units) < _CLOSE:
            notes.append(
                f"A {self.candidates[1].shape.name} A fits almost as well, and the two predict different "
                "fractions failed. The limits of method=calibrated cover both."
            )
        if units < _FEW_UNITS:
            notes.append(
                f"Only {units} units: they say little about the tail of A, and the limits are approximate."
            )
        return notes

    def improving(self) -> float:
        """The fraction of the population whose A is below 0."""
        return float(special.ndtr(self._spread(self.point[None]).score(np.zeros(1)))[0, 0])

    def unit_values(self, reference: Floats) -> tuple[Floats, Floats, Floats]:
        """Each unit's A, its standard error, and its A carried to the `reference` stress."""
        paths = self.law.paths
        per_time = np.float64(paths.duration) ** -paths.exponent
        matched = self.sample.seen * np.exp(self.sample.x @ self.point[1 : 1 + self.sample.width])
        return (
            paths.slope * per_time,
            self.law.noise / np.sqrt(paths.weight) * per_time,
            matched * self._factor(1.0, reference)(self.point[None])[0],
        )

    def pfail(
        self, time: Floats, stress: Floats, margins: Floats, request: LimitRequest | None = None
    ) -> Floats:
        """For each time and row of stress, the share of shipped units with A·t^n past their margin.

        Units with no margin are binned out. With a `request`, lower and upper limits stand beside it.
        """
        require(time >= 0, "time is {}, but must be 0 or more.", time)
        if not self.best.resolved:
            raise NoAnswer(
                "The units' A differ by no more than the noise explains, so the fraction that fails cannot "
                "be predicted. Add units or readings, or raise the stress."
            )
        shipped, counts = np.unique(margins[margins > 0], return_counts=True)
        if not len(shipped):
            raise NoAnswer("No margin is above 0, so every unit fails the screen and none is shipped.")
        work = len(time) * (len(shipped) + 500) * (_LIMIT_COST if request else 1)
        caps.check_work(
            work, MARGINS_CAP, "The work on times × margins", "Ask for fewer, or round the margins."
        )
        shares = counts / counts.sum()
        rows = []
        for when, condition in zip(time, stress, strict=True):
            figure = self._log_pfail(self._factor(when, condition), shipped, shares)
            limits = extremes(figure, self.point, self._reach(request)) if request else ()
            rows.append([figure(self.point[None])[0], *limits])
        found = np.exp(np.minimum(rows, 0), dtype=np.float64)
        if not (rivals := self.joined_with(request)):
            return found
        others = (Bounds(*each.pfail(time, stress, margins, request).T) for each in rivals)
        return np.column_stack(Bounds(*found.T).covering(others))

    def _log_pfail(self, factor: Surface, margins: Floats, shares: Floats) -> Surface:
        def figure(points: Floats) -> Floats:
            logs = special.log_ndtr(-self._spread(points).score(margins / factor(points)))
            top = np.maximum(logs.max(axis=1), -1e300)
            return np.asarray(top + np.log(np.exp(logs - top[:, None]) @ shares))

        return figure

    def _spread(self, points: Floats) -> Spread:
        return self.best.shape.spread(points[:, 1 + self.sample.width :])

    def _factor(self, time: float, condition: Floats) -> Surface:
        """The drift at this time and stress for each unit of the Spread's variable, as a column."""
        x, offset = self.scaling.design(condition[None])
        age = np.log(time) - math.log(self.law.paths.duration) - offset
        width = self.sample.width
        return lambda p: self.sample.size * np.exp(np.exp(p[:, :1]) * age - p[:, 1 : 1 + width] @ x.T)

    def _coefficients(self, points: Floats) -> Floats:
        return points[:, 1 : 1 + self.sample.width] / (np.exp(points[:, :1]) * self.scaling.ranges)

    def _term(self, place: int, request: LimitRequest) -> Estimate:
        label = self.scaling.acceleration.coefficients[place].label
        if place not in self.scaling.free:
            return Estimate(label, float(self.scaling.fixed[place]))
        column = self.scaling.free.index(place)
        return self._estimate(label, lambda p: self._coefficients(p)[:, column], request)

    def _reach(self, request: LimitRequest) -> Floats:
        """The axes, each stretched to Student's t on its own degrees of freedom."""
        dof = np.full(len(self.axes), len(self.sample.seen) - self.sample.width - 1.0)
        dof[0] = min(self.law.dof, 1e9)
        return np.asarray(self.axes * special.stdtrit(dof, 1 - request.tail)[:, None])

    def _estimate(self, name: str, figure: Surface, request: LimitRequest) -> Estimate:
        error = 1e4 * math.hypot(*gradient(figure, self.point, 1e-4 * self.axes))
        limits = extremes(figure, self.point, self._reach(request))
        return Estimate(name, float(figure(self.point[None])[0]), *limits, error)


_fits: Memo[DriftFit] = Memo()


def fit_drift(
    drift: Readings, acceleration: Acceleration, fixed: Mapping[str, float], shape: Shape | None = None
) -> DriftFit:
    """Fit the units that have a reading after time 0. `fixed` may hold the exponent and any coefficient."""
    content = (drift.time, drift.value, drift.stress, drift.sizes)
    question = (drift.names, acceleration, tuple(fixed.items()), shape)
    return _fits.get(
        content_of(content), question, lambda: _fit(drift.keep(drift.sizes > 1), acceleration, fixed, shape)
    )


def _fit(
    drift: Readings, acceleration: Acceleration, fixed: Mapping[str, float], shape: Shape | None
) -> DriftFit:
    units = len(drift.names)
    caps.check_work(units, UNITS_CAP, "The number of units", "Fit a random sample of them.")
    known = np.array([fixed.get(each.label, math.nan) for each in acceleration.coefficients])
    scaling = Scaling(acceleration, known, drift.stress)
    if units < len(scaling.free) + 3:
        raise NoAnswer(
            f"The spread of A needs {len(scaling.free) + 3} units or more with a reading after time 0, "
            f"and there are {units}."
        )
    if EXPONENT in fixed and not 0 < fixed[EXPONENT] <= 100:
        raise NoAnswer(f"The option exponent is {fixed[EXPONENT]:g}, but must be above 0 and at most 100.")
    x, offset = _design(scaling)
    law = fit_power_law(drift, fixed.get(EXPONENT))
    sample = sample_of(law.paths, 0.0 if math.isnan(law.noise) else law.noise, x, offset)
    candidates = fit_shapes(sample, shape)
    return DriftFit(
        law, scaling, sample, candidates, *_point_and_axes(law, sample, candidates[0]), shape is None
    )


def _design(scaling: Scaling) -> tuple[Floats, Floats]:
    acceleration = scaling.acceleration
    for place, extent in zip(scaling.free, scaling.ranges, strict=True):
        coefficient = acceleration.coefficients[place]
        if extent == 0:
            raise NoAnswer(
                f"All units share one level of {acceleration.names[coefficient.column]}, and {coefficient.label} needs "
                f'two or more. Add a leg, leave out the law, or give it, as in "{coefficient.label}=0.7".'
            )
    x, offset = scaling.design(scaling.tested)
    if not (np.isfinite(x).all() and np.isfinite(offset).all()):
        raise NoAnswer("A stress or a fixed coefficient is too large or too small to work with. Check them.")
    if x.shape[1] > 1 and np.linalg.matrix_rank(x, tol=1e-8) < x.shape[1]:
        raise NoAnswer(
            "The stresses change together from leg to leg, so their laws cannot be told apart. "
            "Add a leg that changes one alone, or fix a coefficient in options."
        )
    return x, offset


def _point_and_axes(law: PowerLaw, sample: Sample, best: Candidate) -> tuple[Floats, Floats]:
    peak, units, width = best.peak, len(sample.seen), sample.width + 1
    known = [k for k in range(len(peak.point)) if best.resolved or k != width]
    information = peak.information[np.ix_(known, known)]
    scale = 1 / np.sqrt(np.maximum(information.diagonal(), 1e-300))
    curvatures, vectors = np.linalg.eigh(information * np.outer(scale, scale))
    errors = np.zeros((len(known), len(peak.point)))
    errors[:, known] = vectors.T * scale / np.sqrt(np.maximum(curvatures, 1e-300))[:, None]
    if curvatures[0] < 1e-9 or np.any(np.linalg.norm(errors[:, : sample.width], axis=0) > _VAGUE):
        raise NoAnswer(
            "The drift at the milder stresses is lost in the noise or in the spread of the units, so the fit "
            "is not determined. Add units or time there, or fix the law's coefficient in options."
        )

    # The residuals give the exponent and the slopes give the rest, so their errors are independent, but for
    # the way in which the slopes depend on the exponent.
    def pull(change: float) -> Floats:
        moved = replace(sample, paths=Paths(law.paths.drift, law.paths.exponent * math.exp(change)))
        return gradient(lambda p: moved.loglik(best.shape, p), peak.point, np.diag(peak.steps)) / peak.steps

    dragged = errors.T @ errors @ (pull(law.error / 10) - pull(-law.error / 10)) * 5
    # As n − 1 does in a standard deviation, allow for the means that were fitted.
    inflation = math.sqrt(units / (units - width))
    point = np.concatenate([[math.log(law.paths.exponent)], peak.point])
    point[1 + width] += math.log(inflation)
    axes = np.vstack([[law.error, *dragged], np.column_stack([np.zeros(len(known)), errors * inflation])])
    return point, axes
