"""A quick fit of a batch of Weibulls with timed failures, where the model gives each level of stress its own scale.

That is so for one sample and for groups. Given the shape, each scale then has a formula (Cohen 1965), so the solver
climbs in the shape alone, however many levels there are.
"""

from __future__ import annotations

import numpy as np

from relxl.stats.data.observations import Observations
from relxl.stats.models.distributions import Distribution
from relxl.stats.models.families import EXTREME
from relxl.stats.numerics.arrays import Bools, Floats, Ints, distinct_rows, pick
from relxl.stats.numerics.newton import Point, maximise

_TIE = 1e-9  # in ln t


def suits(distribution: Distribution, rows: Observations, x: Floats, free: Bools) -> bool:
    """`x` is the design of the rows, and `free` marks the parameters of φ."""
    timed = rows.exact.stop == rows.failed.stop
    if not (distribution.family is EXTREME and distribution.logarithmic and timed and free[0] and free[-1]):
        return False
    design = _levels(x, free)[0]
    return len(design) == len(design.T) == int(np.linalg.matrix_rank(design))


def _levels(x: Floats, free: Bools) -> tuple[Floats, Ints]:
    """The design of the free location and coefficients at each level; and the level of each row."""
    levels, level = distinct_rows(x[:, free[1:-1]])
    return np.column_stack([np.ones(len(levels)), levels]), level


def peaks(
    rows: Observations, x: Floats, offset: Floats, start: Floats, free: Bools, tolerance: float
) -> tuple[Floats, Floats]:
    """φ and the log-likelihood at each data set's maximum; NaN where there is none."""
    design, level = _levels(x, free)
    order = np.argsort(level, kind="stable")
    first, timed = np.searchsorted(level[order], np.arange(len(design))), order < rows.exact.stop

    def by_level(values: Floats) -> Floats:
        return np.add.reduceat(values, first, axis=1)

    # y is measured from the latest time of its level, so that e^(τy) cannot overflow.
    y = rows.log_time - (offset + x @ np.where(free, 0, start[0])[1:-1])
    count, y = np.broadcast_arrays(rows.count.take(order, axis=1), y.take(order, axis=1))
    latest = np.maximum.reduceat(np.where(count > 0, y, -np.inf), first, axis=1)
    y = np.minimum(y - latest.take(level[order], axis=1), 0)
    failures, lead = by_level(count * timed), -((count * y) @ timed)
    total = failures.sum(axis=1)
    members = np.flatnonzero((failures > 0).all(axis=1) & (lead > _TIE))

    def profile(theta: Floats, which: Ints | None) -> Point:
        own, tau = members if which is None else members[which], theta[:, 0]
        every = slice(None) if len(own) == len(y) else own
        weight = theta * (ys := y[every])
        np.exp(weight, out=weight)
        sums, mean, square = (by_level(np.multiply(weight, by, out=weight)) for by in (count[every], ys, ys))
        mean, r = mean / sums, failures[every]
        value = total[own] * np.log(tau) - tau * lead[own] - np.vecdot(r, np.log(sums))
        slope = total[own] / tau - lead[own] - np.vecdot(r, mean)
        bend = -total[own] / tau**2 - np.vecdot(r, square / sums - mean**2)
        return Point(value, slope[:, None], bend[:, None, None])

    phi, loglik = np.full((len(y), len(free)), np.nan), np.full(len(y), np.nan)
    if not members.size:
        return phi, loglik
    # The best σ is at most the failures' mean lead over the latest time.
    tau = np.maximum(1 / pick(start, members)[:, -1], (total / lead)[members])
    peak = maximise(profile, tau[:, None], None, True, tolerance, 100)
    found, tau = members[peak.converged], peak.theta[peak.converged]
    r = failures[found]
    location = latest[found] + np.log(by_level(count[found] * np.exp(tau * y[found])) / r) / tau
    phi[found] = start[0]
    phi[np.ix_(found, free)] = np.column_stack([location @ np.linalg.inv(design).T, 1 / tau])
    jacobian = np.vecdot(rows.count[:, rows.exact], rows.log_time[:, rows.exact])
    loglik[found] = peak.point.value[peak.converged] + np.vecdot(r, np.log(r) - 1) - pick(jacobian, found)
    return phi, loglik
