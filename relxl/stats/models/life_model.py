"""A life model: named parameters and a cumulative hazard. Everything else follows from those two."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from relxl.stats.models.distributions import FIRST_FAILURE, SAME, Distribution, Parameter
from relxl.stats.models.exposure import Ages
from relxl.stats.models.families import EXTREME, Family
from relxl.stats.models.model import Model
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import roots
from relxl.stats.numerics.arrays import Floats, Ints

# Each parameter on its working scale, by name. The arrays' last axis is of length 1 or matches the ages.
Values = Mapping[str, Floats]
THRESHOLD = "threshold"
_NUDGE = 1e-4  # of ln t
# Past this the time itself is lost in rounding, and a search that strays there could take the noise for a peak.
_LARGEST_LOG_AGE = 1e12


class LifeModel(ABC):
    """Only `parameters` and `cumulative_hazard` are needed. Override the rest where there is a formula."""

    @property
    def family(self) -> Family:
        """The family whose probability plot suits the model."""
        return EXTREME

    @property
    def logarithmic(self) -> bool:
        """Whether lives are always above 0, so that their limits are found on their logs."""
        return True

    @property
    @abstractmethod
    def parameters(self) -> tuple[Parameter, ...]:
        """In the order of the parameter table."""

    @abstractmethod
    def cumulative_hazard(self, values: Values, ages: Ages) -> Floats:
        """−ln(survival) at each age."""

    def log_hazard(self, values: Values, ages: Ages) -> Floats:
        early, late = (
            self.cumulative_hazard(values, replace(ages, time=ages.time * np.exp(step)))
            for step in (-_NUDGE, _NUDGE)
        )
        slope = np.log(late / early) / (2 * _NUDGE)
        return np.asarray(np.log(self.cumulative_hazard(values, ages) * slope / ages.time))

    def log_density(self, values: Values, ages: Ages) -> Floats:
        return self.log_hazard(values, ages) - self.cumulative_hazard(values, ages)

    def score(self, values: Values, ages: Ages) -> Floats:
        """The height on the probability plot: the scale on which limits on a fraction failed are found."""
        return self.family.from_log_survival(-self.cumulative_hazard(values, ages))

    def from_score(self, score: Floats) -> Floats:
        """The cumulative hazard."""
        return 0.0 - self.family.log_survival(score)[0]

    def life(self, values: Values, cumulative_hazard: Floats, ages: Ages) -> Floats:
        """The time at which the cumulative hazard is reached, under the constant stresses of `ages`."""
        goal, row, *columns = np.broadcast_arrays(
            np.log(cumulative_hazard), np.arange(len(ages.time)), *values.values()
        )

        def excess(log_time: Floats, which: Ints) -> Floats:
            own = {name: column.flat[which] for name, column in zip(values, columns, strict=True)}
            trial = replace(ages.take(row.flat[which]), time=np.exp(log_time))
            return np.asarray(np.log(self.cumulative_hazard(own, trial)) - goal.flat[which])

        return np.exp(roots.search(excess, np.zeros(goal.size), 1.0, 700)).reshape(goal.shape)

    def mean(self, values: Values, size_ratio: float, ages: Ages) -> Floats:
        """The mean life of the first to fail among `size_ratio` units."""
        log_hazard, log_weight = (nodes[FIRST_FAILURE[1] > -40] for nodes in FIRST_FAILURE)
        axes = max(value.ndim for value in values.values())
        lives = self.life(values, np.exp(log_hazard).reshape(-1, *[1] * axes) / size_ratio, ages)
        return np.tensordot(np.exp(log_weight), lives, 1)


@dataclass(frozen=True)
class AcceleratedLife(LifeModel):
    """One distribution of the exposure, under any laws."""

    distribution: Distribution
    acceleration: Acceleration

    @property
    def family(self) -> Family:
        return self.distribution.family

    @property
    def logarithmic(self) -> bool:
        return self.distribution.logarithmic

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        slopes = (Parameter(each.label, SAME) for each in self.acceleration.coefficients)
        return (*self.distribution.parameters, *slopes)

    def coefficients(self, values: Values) -> list[Floats]:
        return [values[each.label] for each in self.acceleration.coefficients]

    def location_and_spread(self, values: Values) -> tuple[Floats, Floats]:
        """μ and σ."""
        location, spread = values[self.distribution.location.name], self.distribution.spread
        return location, np.exp(values[spread.name]) if spread else np.ones_like(location)

    def log_age(self, values: Values, ages: Ages) -> Floats:
        """ln of the age that the distribution describes."""
        return ages.log_exposure(self.coefficients(values))

    def z(self, values: Values, log_age: Floats) -> Floats:
        mu, sigma = self.location_and_spread(values)
        return ((log_age if self.logarithmic else np.exp(log_age)) - mu) / sigma

    def cumulative_hazard(self, values: Values, ages: Ages) -> Floats:
        return self.family.cumulative_hazard(self.z(values, self.log_age(values, ages)))

    def log_hazard(self, values: Values, ages: Ages) -> Floats:
        z, log_pace = self._z_and_log_pace(values, ages)
        return self.family.log_hazard(z) + log_pace

    def log_density(self, values: Values, ages: Ages) -> Floats:
        z, log_pace = self._z_and_log_pace(values, ages)
        return self.family.log_hazard(z) + log_pace - self.family.cumulative_hazard(z)

    def _z_and_log_pace(self, values: Values, ages: Ages) -> tuple[Floats, Floats]:
        """z, and ln of the rate at which it rises with time."""
        log_age = self.log_age(values, ages)
        log_age = np.where(np.abs(log_age) > _LARGEST_LOG_AGE, np.copysign(np.inf, log_age), log_age)
        pace = ages.log_factor(self.coefficients(values)) - np.log(self.location_and_spread(values)[1])
        return self.z(values, log_age), pace - log_age if self.logarithmic else pace

    def score(self, values: Values, ages: Ages) -> Floats:
        return self.z(values, self.log_age(values, ages))

    def life(self, values: Values, cumulative_hazard: Floats, ages: Ages) -> Floats:
        sigma = self.location_and_spread(values)[1]
        return self._time(values, sigma * self.family.from_log_survival(-cumulative_hazard), ages)

    def mean(self, values: Values, size_ratio: float, ages: Ages) -> Floats:
        sigma = self.location_and_spread(values)[1]
        excess = self.distribution.mean_excess(sigma.ravel(), size_ratio)[0]
        return self._time(values, excess.reshape(sigma.shape), ages)

    def _time(self, values: Values, excess: Floats, ages: Ages) -> Floats:
        y, log_factor = (
            self.location_and_spread(values)[0] + excess,
            ages.log_factor(self.coefficients(values)),
        )
        return np.asarray(np.exp(y - log_factor) if self.logarithmic else y * np.exp(-log_factor))


@dataclass(frozen=True)
class ThresholdLife(AcceleratedLife):
    """A Weibull or lognormal of the time past a threshold, before which no unit fails.

    `typical_spread` is a value near σ. It only shapes the scale of `score`.
    """

    typical_spread: float = 1.0

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (*super().parameters, Parameter(THRESHOLD, SAME))

    def log_age(self, values: Values, ages: Ages) -> Floats:
        return np.log(np.maximum(ages.time - values[THRESHOLD], 0))

    def score(self, values: Values, ages: Ages) -> Floats:
        """About (t − threshold)/scale. Unlike z it runs on below the threshold, where a limit may lie."""
        past = ages.time - values[THRESHOLD]
        return np.asarray(np.sign(past) * np.exp(self.typical_spread * self.z(values, np.log(np.abs(past)))))

    def from_score(self, score: Floats) -> Floats:
        return super().from_score(np.log(np.maximum(score, 0)) / self.typical_spread)

    def _time(self, values: Values, excess: Floats, ages: Ages) -> Floats:
        return values[THRESHOLD] + super()._time(values, excess, ages)


def fixed_values(life: LifeModel, model: Model) -> dict[str, float]:
    """The parameters that the model fixes, on their working scales."""
    links = {each.name: each.link for each in life.parameters}
    return {name: float(links[name].working(np.array(value))) for name, value in model.fixed}
