"""The number of failures to come among units in service, with limits that include the error of the fit.

Each group of units adds a binomial count. The limits are quantiles of their sum, averaged over the parameters
with the likelihood as the weight. Failed units are not replaced.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.field.plausible import plausible
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.fit import Fit, Weibayes
from relxl.stats.inference.quantity import Bounds
from relxl.stats.models.life_model import THRESHOLD
from relxl.stats.models.model import Structure
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, Ints, chunks, distinct_rows, totals

MOST_WORK = 200_000_000  # points × groups × times
_LEAST_POINTS, _MOST_POINTS = 500, 4000
_QUICK_WORK = 1_000_000  # a small forecast takes more points, up to about this much work
_LEAST_TAIL = 5e-4
_FEWER = "Round the ages, or ask for fewer periods."
_BINS = special.ndtr(
    np.linspace(-4, 4, 121)
)  # of cumulative weight: points within one have much the same count


@dataclass(frozen=True, eq=False)
class Fleet:
    """Groups of working units. A negative `age` is the time until a shipment enters service."""

    age: Floats
    count: Floats
    stress: Floats
    warranty: float = np.inf


def fleet_of(data: LifeData, tested: Floats, shipments: Floats, period: float, warranty: float) -> Fleet:
    """The survivors in the data, each under its own stress, and a shipment at the start of each period to come.

    New units have the stress of the fitted rows, `tested`, which must all be alike.
    """
    working = ~data.failed & (data.count > 0)
    groups, place = distinct_rows(np.column_stack([data.start, data.stress])[working])
    count = totals(place, data.count[working], len(groups))
    if shipments.size:
        levels = distinct_rows(tested)[0] if tested.shape[1] else np.empty((1, 0))
        if len(levels) != 1:
            raise NoAnswer(
                "The stress or group of new units (shipments, or survivors of age 0) is not known. Forecast without "
                "them, and use REL_PFAIL for the new units."
            )
        new = np.column_stack([-period * np.arange(len(shipments)), levels.repeat(len(shipments), axis=0)])
        groups, count = np.vstack([groups, new]), np.concatenate([count, shipments])
    if not len(count):
        raise NoAnswer(
            "The data have no survivors in service, so no unit is left to fail. Add them, or give shipments."
        )
    return Fleet(groups[:, 0], count, groups[:, 1:], warranty)


def forecast(fit: Fit, fleet: Fleet, start: Floats, end: Floats, request: LimitRequest | None) -> Bounds:
    """The failures from each `start` to each `end`, counted from now. With no request there are no limits."""
    rivals = fit.joined_with(request) if request else ()
    own, *others = (_by_one_model(each, fleet, start, end, request) for each in (fit, *rivals))
    return own.covering(others)


def _by_one_model(fit: Fit, fleet: Fleet, start: Floats, end: Floats, request: LimitRequest | None) -> Bounds:
    _check(fit, request)
    edges, place = np.unique(np.concatenate([start, end]), return_inverse=True)
    windows = _Windows(fit, fleet, edges, *np.split(place.astype(np.intp), 2))
    if isinstance(fit, Weibayes):
        expected = np.full(len(end), np.nan)
    else:
        caps.check_work(windows.work, MOST_WORK, "age groups × times", _FEWER)
        expected = windows.sums(fit.peak.theta)[0, :, 0]
    if request is None:
        return Bounds(expected, expected, expected)

    rows, axes = len(fit.data.condensed()), max(fit.free - 1, 1)
    points = min(max(_QUICK_WORK // max(windows.work + rows, 1), _LEAST_POINTS * axes), _MOST_POINTS * axes)
    if fit.free:
        caps.check_work(windows.work, MOST_WORK // points, "age groups × times", _FEWER)
        caps.check_work(
            rows, MOST_WORK // points, "The number of rows", "Round the ages, and merge equal rows."
        )
    thetas, weights = plausible(fit, points)
    sums = windows.sums(thetas)
    tail = fit.limits_given(request).tail
    lower, upper = count_quantiles(sums, weights, np.array([tail, 1 - tail]))
    return Bounds(expected, 0 * lower if isinstance(fit, Weibayes) else lower, upper)


def _check(fit: Fit, request: LimitRequest | None) -> None:
    if isinstance(fit, Weibayes) and request is None:
        raise NoAnswer("No unit failed, so there is no estimate. Give a confidence to get an upper limit.")
    if fit.free > 1 and fit.data.failures < fit.free:
        raise NoAnswer(
            f"A forecast from {fit.free} fitted parameters needs at least {fit.free} failures, but the data have "
            f"{fit.data.failures:g}. Fix a parameter with a value you know, as in shape=2."
        )
    if request is None or not fit.free:
        return
    if request.tail < _LEAST_TAIL * (1 - 1e-9):
        raise NoAnswer("A forecast has no limits that far in the tail. Use a confidence of 99.9% or less.")
    unbounded = (
        "has no upper bound, so the limits cannot allow for the error of the fit. Leave the confidence out"
    )
    if fit.model.structure is Structure.THRESHOLD and THRESHOLD not in dict(fit.model.fixed):
        raise NoAnswer(
            f"The likelihood of a threshold model {unbounded}, or fix the threshold with threshold=."
        )
    if fit.model.structure in (Structure.MIXTURE, Structure.MODES):
        raise NoAnswer(
            f"The likelihood of a mixture {unbounded}, or use a single distribution, "
            'a "limited" one or "competing" modes.'
        )


class _Windows:
    """Spans of the time to come, each between two of `edges`."""

    def __init__(self, fit: Fit, fleet: Fleet, edges: Floats, first: Ints, last: Ints) -> None:
        self._fit, self._first, self._last = fit, first, last
        covered = (fleet.age < fleet.warranty) & (fleet.count > 0)
        self._age, self._count, self._stress = fleet.age[covered], fleet.count[covered], fleet.stress[covered]
        self._edges, self._warranty = edges, fleet.warranty
        self.work = len(self._age) * len(edges)

    def _cumulative_hazard(self, ages: Floats, stress: Floats, thetas: Floats) -> Floats:
        if isinstance(
            self._fit, Weibayes
        ):  # it has no curve of its own, but its quantities hold at any point
            quantity = self._fit.cumulative_hazard(ages, stress)
            return quantity.shown(self._fit.values(quantity, thetas))
        return self._fit.cumulative_hazard_at(ages, stress, thetas)

    def sums(self, thetas: Floats) -> Floats:
        """Σ n·p, Σ n·p² and Σ n·p³ over the groups, for each window and each point: in that order of axes."""
        sums = np.zeros((3, len(self._first), len(thetas)))
        times = np.append(0, self._edges[self._edges > 0])
        first, last = (np.searchsorted(times, self._edges[place]) for place in (self._first, self._last))
        for groups in chunks(len(self._age), max(caps.CHUNK_ROWS // len(times), 1)):
            ages = np.clip(self._age[groups] + times[:, None], 0, self._warranty)
            stress = np.tile(self._stress[groups], (len(times), 1))
            distinct, place = distinct_rows(np.column_stack([ages.ravel(), stress]))
            for part in chunks(len(thetas), max(caps.CHUNK_ROWS // ages.size, 1)):
                hazard = self._cumulative_hazard(distinct[:, 0], distinct[:, 1:], thetas[part])
                hazard = hazard[:, place.reshape(ages.shape)]
                failed = -np.expm1(np.fmin(hazard[:, :1] - hazard, 0))
                chance = np.maximum(failed[:, last] - failed[:, first], 0)
                square = chance * chance
                for power, terms in enumerate((chance, square, square * chance)):
                    sums[power][:, part] += (terms @ self._count[groups]).T
        return sums


def count_quantiles(sums: Floats, weights: Floats, levels: Floats) -> Floats:
    """For each level and each window, the least count whose cumulative probability reaches the level.

    A sum of binomials is taken as the shifted binomial with the same three moments (Peköz, Röllin, Čekanavičius &
    Shwartz 2009). That is exact for one group, and in the Poisson limit.
    """
    weight, (first, second, third) = _binned(sums, weights)
    variance = np.maximum(first - second, 1e-300)
    chance = np.clip((second - third) / variance, 1e-9, 1 - 1e-9)
    trials = variance / (chance * (1 - chance))
    shift = first - trials * chance

    def cumulative(count: Floats) -> Floats:
        past = count[..., None] - shift
        inside = special.betaincc(np.maximum(past + 1, 1e-300), np.maximum(trials - past, 1e-300), chance)
        return np.asarray(np.vecdot(np.where(past <= -1, 0, np.where(past >= trials, 1, inside)), weight))

    low = np.full((len(levels), len(weight)), -1.0)
    high = low + 2 + np.ceil((first + 8 * np.sqrt(variance)).max(axis=1)) + 8
    while (open_ := high - low > np.maximum(1, 1e-15 * high)).any():
        middle = np.floor((low + high) / 2)
        reached = cumulative(middle) >= levels[:, None]
        low, high = np.where(open_ & ~reached, middle, low), np.where(open_ & reached, middle, high)
    return np.asarray(high)


def _binned(sums: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The weight and the mean sums of bins of points, in the order of their expected counts."""
    windows, size = sums.shape[1], min(len(_BINS) + 1, len(weights))
    order = np.argsort(sums[0], axis=1)
    ordered = weights[order]
    bins = np.searchsorted(_BINS, np.cumsum(ordered, axis=1) - ordered / 2) if size > len(_BINS) else order
    place = (bins + size * np.arange(windows)[:, None]).ravel()
    weight = totals(place, ordered.ravel(), windows * size)
    means = [
        totals(place, (np.take_along_axis(each, order, 1) * ordered).ravel(), windows * size) for each in sums
    ]
    return weight.reshape(windows, size), (np.array(means) / np.maximum(weight, 1e-300)).reshape(
        3, windows, size
    )
