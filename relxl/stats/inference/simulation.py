"""Repeats a test in simulation, with its own units, readouts, removals and stopping rule."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from itertools import accumulate

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch
from relxl.stats.data.schedule import End, Schedule, horizon, schedules
from relxl.stats.models.support import require_support
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, Ints
from relxl.stats.numerics.progress import tallied

# Takes times, or cumulative hazards, and one row of stresses; gives the other of the two.
Life = Callable[[Floats, Floats], Floats]
Columns = tuple[Floats, Floats, Floats]  # start, end and count; a row a run, or one row for all

_MOST_GROUPS = 5000
_FEWEST_RUNS = 19  # with fewer, no p-value can reach 5%
_TIE = 1e-6  # counts repeat, and equal statistics then differ only by the solver's error
_MOST_STEPS = 2_000_000  # periods × batches, each a call of the generator


class Design:
    """The design of `data`, with lives whose cumulative hazard is `cumulative_hazard_at`, and its inverse `time_at`.

    `end` says how the test ended, where the data are not left to show it.
    """

    def __init__(
        self, data: LifeData, cumulative_hazard_at: Life, time_at: Life, end: End | None = None
    ) -> None:
        require_support("A simulated repeat of the test", data)
        if not data.units:
            raise NoAnswer("data is blank, and a simulation needs it for the units and times of the test.")
        self._data, self._time_at = data, time_at
        self._groups: list[tuple[LifeData, Schedule, Floats]] = []
        stop = horizon(data)
        self._leg_of_group: list[int] = []
        for number, leg in enumerate(data.legs(_MOST_GROUPS)):
            for schedule in schedules(leg, stop, _MOST_GROUPS):
                cumulative_hazard = cumulative_hazard_at(
                    np.concatenate([[0.0], schedule.ends]), leg.stress[:1]
                )
                if not schedule.watched[0]:
                    cumulative_hazard[0] = 0  # a normal's lives below zero are found at the first readout
                self._groups.append((leg, schedule.ended_by(end), cumulative_hazard))
                self._leg_of_group.append(number)
            caps.check_work(len(self._groups), _MOST_GROUPS, "The number of inspections", "Round the times.")
        if not self._groups:
            raise NoAnswer("No unit in the data has run for any time, so there is no test to repeat.")
        self._periods = sum(len(schedule.ends) for _, schedule, _ in self._groups)
        timed = sum(
            schedule.at_risk @ (schedule.watched * -np.expm1(-_rise(cumulative_hazard)))
            for _, schedule, cumulative_hazard in self._groups
        )
        self.rows = int(timed + self._periods + len(self._groups))  # of one run, roughly

    def by_name(self, acceleration: Acceleration) -> Design:
        """The same, with groups and labelled legs drawn in the order of their names, and not of their first rows.

        A p-value then does not depend on the order of the rows.
        """

        def key(group: int) -> list[object]:
            leg = self._groups[group][0]
            label = (
                leg.leg_names[leg.leg[0]] if leg.leg is not None and leg.leg_names and leg.leg[0] >= 0 else ""
            )
            levels = [*acceleration.shown(leg.stress[0]), label]
            return [_in_natural_order(level) if isinstance(level, str) else level for level in levels]

        design, order = copy(self), sorted(range(len(self._groups)), key=key)
        design._groups = [self._groups[group] for group in order]
        design._leg_of_group = [self._leg_of_group[group] for group in order]
        return design

    def batches(self, runs: int, seed: int) -> Iterator[Batch]:
        """`runs` data sets, in batches of bounded size."""
        return (batch for batch, _ in self.batches_by_leg(runs, seed))

    def batches_by_leg(self, runs: int, seed: int) -> Iterator[tuple[Batch, Ints]]:
        """The same, each with the number of the leg that each of its columns belongs to."""
        caps.check_work(runs * self.rows, caps.SIMULATION_ROWS, "runs × rows", "Use fewer runs.")
        size = max(caps.CHUNK_ROWS // self.rows, 1)
        caps.check_work(-(-runs // size) * self._periods, _MOST_STEPS, "runs × removals", "Use fewer runs.")
        generator = np.random.default_rng(seed)
        sizes = (min(size, runs - first) for first in range(0, runs, size))
        drawn = (self._draw(each, generator) for each in tallied(sizes, runs, "simulated tests", int))
        return ((batch, np.array(self._leg_of_group)[group]) for batch, group in drawn)

    def one(self, seed: int) -> LifeData:
        """One data set. Readouts that found nothing stay, as rows of count 0."""
        caps.check_work(self.rows, caps.SHEET_ROWS, "The number of simulated rows", "Use fewer units.")
        batch, group = self._draw(1, np.random.default_rng(seed))
        labels = [leg.leg[0] for leg, _, _ in self._groups if leg.leg is not None]
        drawn = replace(
            self._data,
            start=batch.start[0],
            end=batch.end[0],
            count=batch.count[0],
            stress=batch.stress,
            leg=np.array(labels)[group] if labels else None,
            mode=None,
            mode_names=(),
        )
        order = np.lexsort([drawn.end, drawn.start, group])
        return drawn.take(order[((drawn.count > 0) | (drawn.failed & ~drawn.exact))[order]])

    def _draw(self, runs: int, generator: np.random.Generator) -> tuple[Batch, Ints]:
        parts: list[Columns] = []
        owners: list[int] = []
        for number, (leg, schedule, cumulative_hazard) in enumerate(self._groups):
            draw = self._to_a_failure if schedule.stopped_by_failure else self._by_period
            drawn = draw(schedule, cumulative_hazard, leg.stress[:1], runs, generator)
            parts += drawn
            owners += [number] * len(drawn)
        height = max(len(start) for start, _, _ in parts)
        widths = [part[0].shape[1] for part in parts]
        start, end, count = (np.empty((rows, sum(widths))) for rows in (height, height, runs))
        for part, width, stop in zip(parts, widths, accumulate(widths), strict=True):
            own = slice(stop - width, stop)
            start[:, own], end[:, own], count[:, own] = part
        group = np.repeat(owners, widths)
        stress = np.array([leg.stress[0] for leg, _, _ in self._groups])[group]
        return Batch(start, end, count, stress), group

    def _by_period(
        self,
        schedule: Schedule,
        cumulative_hazard: Floats,
        stress: Floats,
        runs: int,
        generator: np.random.Generator,
    ) -> list[Columns]:
        """Each period's failures are binomial among the units still on test, so no count is ever expanded."""
        caps.check_work(schedule.units, 2**53, "The number of units in a leg", "Check the counts.")
        chance = -np.expm1(-_rise(cumulative_hazard))
        alive = np.full(runs, int(schedule.units))
        failed, removed = np.empty((2, len(chance), runs), dtype=np.int64)
        for period, planned in enumerate(schedule.removed.astype(np.int64).tolist()):
            failed[period] = generator.binomial(alive, chance[period])
            alive -= failed[period]
            removed[period] = np.minimum(alive, planned)
            alive -= removed[period]
        removed[-1] += alive

        watched, ends = schedule.watched, schedule.ends
        leaves = schedule.removed > 0
        leaves[-1] = np.isfinite(ends[-1])
        parts: list[Columns] = [
            (schedule.starts[None, ~watched], ends[None, ~watched], failed[~watched].T.astype(float)),
            (ends[None, leaves], np.full((1, leaves.sum()), np.inf), removed[leaves].T.astype(float)),
        ]
        timed = failed[watched].T
        if timed.any():
            within = np.flatnonzero(watched)[None].repeat(runs, axis=0).repeat(timed.ravel().astype(np.intp))
            drawn = cumulative_hazard[within] - np.log1p(-generator.random(len(within)) * chance[within])
            lives = self._lives(drawn, stress)
            failures = timed.sum(axis=1, keepdims=True)
            used = np.arange(failures.max()) < failures
            times = np.full(used.shape, lives[0])
            times[used] = lives
            parts.append((times, times, used.astype(float)))
        return parts

    def _to_a_failure(
        self,
        schedule: Schedule,
        cumulative_hazard: Floats,
        stress: Floats,
        runs: int,
        generator: np.random.Generator,
    ) -> list[Columns]:
        """The first r of n lives, from their exponential spacings (Rényi 1953)."""
        failures = int(schedule.failed[0])
        caps.check_work(failures * runs, caps.SIMULATION_ROWS, "runs × failures", "Use fewer runs.")
        spacings = generator.standard_exponential((runs, failures)) / (schedule.units - np.arange(failures))
        times = self._lives((cumulative_hazard[0] + spacings.cumsum(axis=1)).ravel(), stress).reshape(
            runs, failures
        )
        survivors = times[:, -1:], np.full((1, 1), np.inf), schedule.removed[None]
        return [(times, times, np.ones((1, failures))), survivors]

    def _lives(self, cumulative_hazard: Floats, stress: Floats) -> Floats:
        return np.clip(self._time_at(cumulative_hazard, stress), 1e-300, 1e300)


def _in_natural_order(name: str) -> list[tuple[int, str]]:
    """A key by which "Lot 9" comes before "lot 10". Case and spacing count for nothing, as in a table."""
    name = "".join(name.replace("_", " ").casefold().split())
    parts = re.split("([0-9]+)", name)
    return [(len(part) if place % 2 else 0, part) for place, part in enumerate(parts)]


def _rise(cumulative_hazard: Floats) -> Floats:
    """The cumulative hazard of each period. Once it is infinite no unit is left, and any value serves."""
    return np.maximum(np.fmin(cumulative_hazard[1:] - cumulative_hazard[:-1], np.inf), 0)


def share_as_large(statistics: Floats, observed: float, remedy: str = "") -> tuple[float, int]:
    """A simulated p-value, and the number of runs behind it. A run with no best fit has NaN for its statistic."""
    found = statistics[~np.isnan(statistics)]
    if len(found) < _FEWEST_RUNS or np.isnan(observed):
        raise NoAnswer(f"Only {len(found)} of {len(statistics):,} simulated tests had a best fit.{remedy}")
    return (1 + np.count_nonzero(found >= observed - _TIE)) / (1 + len(found)), len(found)
