"""What every fitted life model offers. Limits, predictions, checks and simulation use nothing else."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.inference.quantity import AtPeak, Quantity, Reported
from relxl.stats.inference.region import Region
from relxl.stats.inference.simulation import Design
from relxl.stats.models.families import Family
from relxl.stats.models.model import Model
from relxl.stats.models.support import features
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, Ints, chunks
from relxl.stats.numerics.newton import Peak, Surface, solve

FEW_FAILURES = 10
SMALL_TEST = (
    30  # failures; with fewer, limits that are not calibrated miss noticeably more often than they state
)
USE_CALIBRATED = "few failures: use method=calibrated"
NOT_REJECTED = 2.0  # a model is kept if its log-likelihood is no further than this behind the chosen one's
USUAL_Z = LimitRequest().z


@dataclass(eq=False)
class Fit(ABC):
    """The maximum of a likelihood. Times and stresses come a row an input, and match in length.

    `peak` has one row; `basis`, if any parameter is fixed, has the directions in which θ is still free.
    `rivals` are the other candidates, if the data chose the distribution.
    """

    data: LifeData
    model: Model
    reference: Floats
    reported: tuple[Reported, ...]
    surface: Surface
    peak: Peak
    basis: Floats | None
    concave: bool
    rivals: tuple[Fit, ...] = field(default=(), init=False, repr=False)
    _last_refits: tuple[tuple[int, int], Floats] | None = field(default=None, init=False, repr=False)

    @property
    @abstractmethod
    def plot_family(self) -> Family:
        """The family whose probability paper suits the model."""

    @abstractmethod
    def parameters(self) -> Quantity:
        """The reported parameters, on their working scales."""

    @abstractmethod
    def cumulative_hazard(self, time: Floats, stress: Floats) -> Quantity:
        """Shown as the cumulative hazard, −ln(survival), by each time."""

    @abstractmethod
    def life(self, cumulative_hazard: Floats, stress: Floats) -> Quantity:
        """Shown as the time at which the cumulative hazard reaches each value."""

    @abstractmethod
    def hazard(self, time: Floats, stress: Floats) -> Quantity: ...

    @abstractmethod
    def mean(self, stress: Floats, size_ratio: float) -> Quantity:
        """Shown as the mean life of the first to fail among `size_ratio` units."""

    @abstractmethod
    def cumulative_hazard_at(self, time: Floats, stress: Floats, theta: Floats | None = None) -> Floats:
        """The cumulative hazard at the estimate, or a row for each row of `theta`. `stress` may be one row."""

    @abstractmethod
    def time_at(self, cumulative_hazard: Floats, stress: Floats) -> Floats:
        """The inverse of `cumulative_hazard_at` at the estimate. `stress` may be one row."""

    @abstractmethod
    def refit(self, batch: Batch) -> Floats:
        """θ for each data set of a batch, NaN where it has no maximum."""

    @abstractmethod
    def suspect_coefficients(self) -> list[str]:
        """The fitted coefficients by which stress lengthens life."""

    def cumulative_hazard_on_test(self, rows: LifeData) -> Quantity:
        """By each row's `start`, under the stress that the row has had."""
        return self.cumulative_hazard(rows.start, rows.stress)

    def doubts(self) -> list[str]:
        """The notes that belong under any table of this fit."""
        notes = [f"{row.label} is fixed at {row.fixed:g}." for row in self.reported if row.fixed is not None]
        notes += self.few_failures_note()
        return notes + [
            f"{label} is negative: in this fit stress lengthens life. Check the stress column and its units."
            for label in self.suspect_coefficients()
        ]

    def few_failures_note(self) -> list[str]:
        """The one of the doubts that calibrated limits remove, if it applies."""
        failures = self.data.failures
        if not (self.free and 0 < failures < FEW_FAILURES):
            return []
        count = f"{failures:g} failure{'s' if failures > 1 else ''}"
        remedy = "" if self.why_not_calibrated() else " For a fit or a prediction, use method=calibrated."
        return [f"Only {count}: the limits are approximate, and tend to be too narrow.{remedy}"]

    def facts(self) -> list[tuple[str, str | float]]:
        """Further rows of the parameter table."""
        return [("model", self.model.distributions[0].name)] if self.rivals else []

    def rejects(self, rival: Fit) -> bool:
        return rival.loglik < self.loglik - NOT_REJECTED

    def joined_with(self, request: LimitRequest) -> list[Fit]:
        """The other models that the limits of a prediction must cover too."""
        return [rival for rival in self.rivals if not self.rejects(rival)]

    def simulate(self, seed: int) -> LifeData:
        """One data set of the same design, drawn from this fit."""
        return self.design.one(seed)

    def limits_given(self, request: LimitRequest) -> LimitRequest:
        """The limits that this fit gives when `request` is asked of it."""
        if request.method == "calibrated" and self.why_not_calibrated(request.z):
            return replace(request, method="profile", widened=request.widened or bool(self.why_too_narrow))
        return request

    @property
    def why_too_narrow(self) -> str:
        """As a clause, if profile limits are known to miss too often. Asked for calibrated limits, it widens them."""
        return ""

    def why_not_calibrated(self, z: float = USUAL_Z) -> str | None:
        """What stands in the way of calibrated limits at the normal score `z`, as a clause; None if nothing does."""
        if not self.free:
            return None
        found = " or ".join(feature.value[0] for feature in features(self.data, self.model))
        return f"the method does not cover {found or 'this model'}"

    def beside_method(self, request: LimitRequest) -> str | None:
        """What a table says of the limits that were given, where those are not calibrated."""
        small = self.free and self.data.failures < SMALL_TEST
        return USE_CALIBRATED if small and not self.why_not_calibrated(request.z) else None

    def instead_of_calibrated(self, request: LimitRequest) -> str:
        """What the limits are, where calibrated ones were asked for and cannot be given."""
        given = self.limits_given(request).method
        if self.why_too_narrow:
            return f"{given} limits, widened because {self.why_too_narrow}"
        return f"{given} limits, not calibrated, because {self.why_not_calibrated(request.z)}"

    def calibrated(self, quantity: Quantity, which: Ints, sign: Floats, request: LimitRequest) -> Floats:
        """As `profile`, but calibrated; where `sign` is 0, the median-unbiased estimate. NaN where not found."""
        raise NoAnswer(f"There are no calibrated limits, because {self.why_not_calibrated(request.z)}.")

    def reviewed(self, rows: list[Estimate], request: LimitRequest) -> list[Estimate]:
        """The parameter table's rows, with what the model knows of their limits and a search cannot."""
        return rows

    @property
    def loglik(self) -> float:
        return float(self.peak.point.value[0])

    @property
    def free(self) -> int:
        """The number of fitted parameters."""
        return int((self.peak.theta if self.basis is None else self.basis).shape[-1])

    @property
    def aic(self) -> float:
        return 2 * self.free - 2 * self.loglik

    @cached_property
    def design(self) -> Design:
        return Design(self.data, self.cumulative_hazard_at, self.time_at)

    def at_peak(self, quantity: Quantity) -> AtPeak:
        value, gradient = quantity.working(
            self.peak.theta.repeat(quantity.size, axis=0), np.arange(quantity.size)
        )
        error = np.sqrt(np.maximum(np.vecdot(gradient @ self.theta_covariance, gradient), 0))
        error[np.isinf(value)] = 0
        return AtPeak(value, gradient, error)

    def loglik_at(self, thetas: Floats) -> Floats:
        """ℓ at each row of `thetas`."""
        return self.surface(thetas, None).value

    def covariance(self) -> Floats:
        """Of the reported parameters: the inverse of the observed information, carried by the Jacobian."""
        values, gradient, _ = self.at_peak(self.parameters())
        slopes = [
            0.0 if r.fixed is not None else r.link.slope(v)
            for r, v in zip(self.reported, values, strict=True)
        ]
        jacobian = np.array(slopes)[:, None] * gradient
        return np.asarray(jacobian @ self.theta_covariance @ jacobian.T)

    def correlation(self) -> Floats:
        """Of the reported parameters; NaN for a fixed one. It survives where a covariance overflows."""
        gradient = self.at_peak(self.parameters()).gradient
        signs = [np.nan if row.fixed is not None else -1 if row.link.falling else 1 for row in self.reported]
        covariance = gradient @ self.theta_covariance @ gradient.T
        scale = np.array(signs) / np.sqrt(np.diagonal(covariance))
        return np.asarray(np.clip(covariance * np.outer(scale, scale), -1, 1))

    def values(self, quantity: Quantity, thetas: Floats) -> Floats:
        """The working values at each row of `thetas`: a row a point, a column a quantity."""
        caps.check_work(len(thetas) * quantity.size, caps.SIMULATION_ROWS, "runs × inputs", "Use fewer.")
        values = np.empty(len(thetas) * quantity.size)
        for places in chunks(values.size, caps.CHUNK_ROWS):
            values[places] = quantity.working(thetas[places // quantity.size], places % quantity.size)[0]
        return values.reshape(len(thetas), quantity.size)

    def parameters_at(self, thetas: Floats) -> Floats:
        """The reported parameters as shown, a row for each row of `thetas`."""
        working = self.values(self.parameters(), thetas)
        return np.column_stack(
            [
                row.link.shown(column) if row.fixed is None else np.full(len(thetas), row.fixed)
                for row, column in zip(self.reported, working.T, strict=True)
            ]
        )

    def refits(self, runs: int, seed: int) -> Floats:
        """θ from each of `runs` simulated repeats of the test, NaN where one had no maximum."""
        if self._last_refits is None or self._last_refits[0] != (runs, seed):
            thetas = np.vstack([self.refit(batch) for batch in self.design.batches(runs, seed)])
            self._last_refits = (runs, seed), thetas
        return self._last_refits[1]

    def from_parameters(self, working: Floats) -> Floats:
        """θ for rows of the reported parameters on their working scales."""
        raise NoAnswer(
            "Slice limits and their corners need a single distribution on ordinary life data. Use profile limits."
        )

    def region(self, request: LimitRequest) -> Region:
        floor = self.loglik - request.z**2 / 2
        return Region(self.surface, self.peak.theta, self.peak.point, floor, self.basis, self.concave)

    def profile(self, quantity: Quantity, which: Ints, sign: Floats, request: LimitRequest) -> Floats:
        """The working limit of each quantity in `which`: its upper one where `sign` is 1, else its lower."""
        return quantity.working(self.region(request).extremes(quantity.working, which, sign), which)[0]

    def profile_work(self, quantity: Quantity) -> int:
        """The cost of one profile limit, in rows."""
        return max(len(self.data), 20)

    @cached_property
    def theta_covariance(self) -> Floats:
        size = self.peak.theta.shape[1]
        if not self.free:
            return np.zeros((size, size))
        covariance: Floats = solve(self.peak.point.hessian, np.eye(size)[None], self.basis)[0]
        return covariance


class Weibayes(Fit):
    """No failures, and only the level of life is free: the best life is infinite, but short lives are ruled out."""

    @property
    def loglik(self) -> float:
        return 0.0

    @property
    def longer_life(self) -> Floats:
        """The direction in θ in which life lengthens."""
        return np.ones(1) if self.basis is None else self.basis[0, :, 0]

    def limits_given(self, request: LimitRequest) -> LimitRequest:
        return replace(request, sides=request.sides if request.sides_stated else 1, method="weibayes")

    def why_not_calibrated(self, z: float = USUAL_Z) -> str | None:
        return "no unit failed"

    def doubts(self) -> list[str]:
        note = "No unit failed, so there is no estimate: only a one-sided limit, which rests on the fixed values."
        return [*Fit.doubts(self), note]

    def cumulative_hazard_at(self, time: Floats, stress: Floats, theta: Floats | None = None) -> Floats:
        raise no_estimate()

    def time_at(self, cumulative_hazard: Floats, stress: Floats) -> Floats:
        raise no_estimate()

    def covariance(self) -> Floats:
        raise no_estimate()

    def from_parameters(self, working: Floats) -> Floats:
        raise no_estimate()

    def at_peak(self, quantity: Quantity) -> AtPeak:
        gradient = super().at_peak(quantity).gradient
        value = np.where(gradient @ self.longer_life > 0, np.inf, -np.inf)
        return AtPeak(value, gradient, np.full_like(value, np.nan))


def no_estimate() -> NoAnswer:
    return NoAnswer(
        "No unit failed, so there is no fitted model to work from, only a one-sided limit on life."
    )
