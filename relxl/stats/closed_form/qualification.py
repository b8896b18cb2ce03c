"""The failure rate in use that stress tests demonstrate, with the acceleration and the Weibull shape known.

The number of failures is taken as Poisson, with a mean proportional to the exposure Σ units·(AF·hours)^shape.
With shape 1 the limit is the customary χ² limit on FIT. Where so many units failed that it is optimistic, the
failures are taken as they were seen: at some time between two readouts.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from relxl.stats.closed_form.rates import FIT_HOURS
from relxl.stats.data.life_data import LifeData
from relxl.stats.numerics import roots
from relxl.stats.numerics.arrays import Bools, Floats, Ints, totals

PER_MILLION = 1e6
_MOST_BIAS = 0.2  # of the customary estimate, in standard errors
_DEPTH = 40.0  # the likelihood is integrated until its logarithm has fallen this far


def hours_on_test(data: LifeData) -> Floats:
    """A unit found failed at a readout counts until that readout, as is the custom."""
    return np.where(data.failed, data.end, data.start)


def unit_time(data: LifeData, time: Floats, scale: Floats | float = 1.0, shape: float = 1.0) -> Floats:
    """Each row's count·(scale·time)^shape, less the part from before its units came under watch."""
    entry = 0.0 if data.entry is None else data.entry
    return data.count * ((scale * time) ** shape - (scale * entry) ** shape)


@dataclass(frozen=True)
class Service:
    """`hours` of use, by units that have already run for `age` hours of use."""

    hours: float
    age: float
    shape: float

    def exposure(self, data: LifeData, time: Floats, af: Floats) -> Floats:
        """For each row, the number of units in this service that would meet as much hazard as it met by `time`."""
        scale = self.age + self.hours  # keeps the powers within a float
        service = -np.expm1(self.shape * np.log1p(-self.hours / scale))
        exposure: Floats = unit_time(data, time, af / scale, self.shape) / service
        return exposure

    def fit(self, hazard: Floats) -> Floats:
        """The average failure rate over the service, in FIT, from the cumulative hazard in it."""
        return FIT_HOURS * hazard / self.hours

    def dppm(self, hazard: Floats) -> Floats:
        """The parts per million that fail in the service."""
        return -PER_MILLION * np.expm1(-hazard)


def is_optimistic(fails: Floats, exposure: Floats, least: Floats) -> Bools:
    """Whether it matters that failed units count to their readout. `least` counts them to the readout before."""
    return np.asarray((1 - least / exposure) / 2 * np.sqrt(fails) > _MOST_BIAS)


def hazard_between_readouts(fails: Floats, exposure: Floats, least: Floats, confidence: float) -> Floats:
    """The estimate of the cumulative hazard in the service, and its upper limit. Each array has a row of the data.

    The limit is a quantile of the likelihood over the hazard. For one sample that was read once, that is the exact
    binomial limit (Clopper & Pearson 1934), and for timed failures it is the χ² limit.
    """
    survived, found = least.sum(), (fails > 0) & (exposure > least)
    if not survived:
        return np.full(2, np.inf)
    timed = fails[~found].sum()
    span, place = np.unique((exposure - least)[found] / fails[found] / survived, return_inverse=True)
    count = totals(place, fails[found])

    # Each takes u, the logarithm of the failures expected in the time that units are known to have survived.
    def fall(u: Floats, more: Ints) -> Floats:
        within = np.exp(u)[:, None] * span
        return np.asarray(np.exp(u) - timed - more - (within / np.expm1(within)) @ count)

    def height(u: Floats) -> Floats:
        return np.asarray((timed + 1) * u - np.exp(u) + np.log(-np.expm1(-np.exp(u)[:, None] * span)) @ count)

    best, top = roots.search(fall, np.zeros(2), 1.0, 700)  # the peaks over the hazard, and over u
    peak, sides = height(np.array([top])), np.array([-1.0, 1.0])
    low, high = roots.search(
        lambda u, side: sides[side] * (peak - _DEPTH - height(u)), np.full(2, top), 0.1, 700
    )
    nodes, weights = special.roots_legendre(200)

    def area(end: float) -> float:
        return float((end - low) * weights @ np.exp(height(low + (end - low) * (nodes + 1) / 2) - peak))

    wanted = confidence * area(high)
    upper = roots.between(lambda u, _: np.array([area(u[0]) - wanted]), np.array([low]), np.array([high]))
    return np.asarray(np.exp([best, upper[0]]) / survived)
