"""Predictions from any fit. `size_ratio` scales from a test structure to a product that many times larger."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from relxl.errors import NoAnswer, RelError
from relxl.stats.inference.conditional import Survivor
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.limits import slices
from relxl.stats.inference.limits.methods import prediction
from relxl.stats.inference.quantity import Bounds, Quantity
from relxl.stats.numerics.arrays import Floats, check_fraction, check_positive, require


def paired(values: Floats, stress: Floats, name: str) -> tuple[Floats, Floats]:
    """A condition for each value: one of either serves all of the other."""
    if len(values) == len(stress):
        return values, stress
    if min(len(values), len(stress)) != 1:
        raise RelError(
            f"{name} has {len(values)} values and the stress has {len(stress)} rows. Give as many of each, or "
            "one of either."
        )
    size = max(len(values), len(stress))
    return np.broadcast_to(values, size), np.broadcast_to(stress, (size, stress.shape[1]))


@dataclass(frozen=True, eq=False)
class Predictor:
    """With no request, each lower and upper limit repeats the estimate.

    With an `age`, each prediction is for a unit that has survived to it, and times count from there.
    """

    fit: Fit
    request: LimitRequest | None = None
    size_ratio: float = 1.0
    age: float = 0.0

    def __post_init__(self) -> None:
        if self.age and self.fit.data.signed:
            raise NoAnswer("age applies to lives, but these data have values of 0 or less. Leave age out.")

    def _cumulative_hazard(self, time: Floats, stress: Floats) -> Floats:
        if not self.fit.data.signed:
            require(time >= 0, "time is {}, but cannot be negative.", time)

        def of(fit: Fit) -> Quantity:
            if self.age:
                return Survivor(fit, self.age, stress).cumulative_hazard(time)
            return fit.cumulative_hazard(time, stress)

        return self.size_ratio * np.array(prediction(self.fit, of, self.request))

    def pfail(self, time: Floats, stress: Floats) -> Bounds:
        return Bounds(*-np.expm1(-self._cumulative_hazard(*paired(time, stress, "time"))))

    def average_rate(self, time: Floats, stress: Floats) -> Bounds:
        check_positive(time, "time")
        time, stress = paired(time, stress, "time")
        return Bounds(*self._cumulative_hazard(time, stress) / time)

    def hazard(self, time: Floats, stress: Floats) -> Bounds:
        if self.age:
            require(time >= 0, "time is {}, but cannot be negative.", time)
        else:
            check_positive(time, "time")
        ages, stress = paired(self.age + time, stress, "time")
        hazard = prediction(self.fit, lambda fit: fit.hazard(ages, stress), self.request)
        return Bounds(*self.size_ratio * np.array(hazard))

    def life(self, fraction: Floats, stress: Floats) -> Bounds:
        check_fraction(fraction)
        fraction, stress = paired(fraction, stress, "fraction")
        rise = -np.log1p(-fraction) / self.size_ratio

        def of(fit: Fit) -> Quantity:
            return Survivor(fit, self.age, stress).life(rise) if self.age else fit.life(rise, stress)

        return _times(self.fit, prediction(self.fit, of, self.request))

    def mean_life(self, stress: Floats) -> Bounds:
        def of(fit: Fit) -> Quantity:
            if self.age:
                return Survivor(fit, self.age, stress).mean(self.size_ratio)
            return fit.mean(stress, self.size_ratio)

        return _times(self.fit, prediction(self.fit, of, self.request))

    def corners(self, time: float, stress: Floats) -> Corners:
        """The fraction failed at each corner of the slice limits, worst first (ECE 510 lecture 9, Ex 9.2c)."""
        fit = self.fit
        thetas = slices.corners(fit, self.request or LimitRequest())
        if not np.isfinite(thetas).all():
            raise NoAnswer(
                "A slice limit does not exist for these data, so there are no corners. Use REL_PFAIL."
            )
        quantity = fit.cumulative_hazard(np.array([time]), stress)
        pfail = -np.expm1(-self.size_ratio * quantity.shown(fit.values(quantity, thetas)[:, 0]))
        order = np.argsort(-pfail, kind="stable")
        loglik = np.array([fit.surface(theta[None], None).value[0] for theta in thetas[order]])
        p_value = special.chdtrc(1, np.maximum(2 * (fit.loglik - loglik), 0))
        return Corners(pfail[order], fit.parameters_at(thetas[order]), loglik, p_value)


class Corners(NamedTuple):
    pfail: Floats
    parameters: Floats
    loglik: Floats
    p_value: Floats


def _times(fit: Fit, times: Bounds) -> Bounds:
    """Only a normal life can be negative. Such an estimate is no answer, and such a limit is the edge, 0."""
    if fit.data.signed:
        return times
    if (times.value < 0).any():
        raise NoAnswer(
            "This normal model puts that life before time 0. Use lognormal or weibull so far in the tail."
        )
    return Bounds(*np.maximum(times, 0))
