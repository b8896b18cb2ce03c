"""The readouts of each leg in order of time, with the units that failed or left at each."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Cause, RelError
from relxl.sheet.reading.life.layouts.legs import (
    LABEL_LEGS,
    Legs,
)
from relxl.sheet.reading.life.lives import read_times
from relxl.sheet.reading.life.options import CUMULATIVE, CUMULATIVE_OR_NOT, UNITS
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.table.column import Column, unclear
from relxl.stats.numerics.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Schedule:
    """The readouts in order of leg and time. `rows` are their rows in the table, and `last` ends each leg."""

    rows: Ints
    leg: Ints
    start: Floats
    end: Floats
    fails: Floats
    removed: Floats
    last: Ints
    clock: Column

    def gone(self) -> Floats:
        """The units of its leg that have failed or been removed, up to and with each readout."""
        total = np.cumsum(self.fails + self.removed)
        before: Floats = np.concatenate([[0.0], total[self.last[:-1]]])[self.leg]
        return total - before

    def mask(self, chosen: Bools) -> Bools:
        """The table's rows for the chosen readouts."""
        rows = np.zeros(len(self.clock), dtype=bool)
        rows[self.rows[chosen]] = True
        return rows


def read_schedule(
    roles: Roles, legs: Legs, readouts: Bools, clock: Column, time: Floats, counts: Floats, removed: Floats
) -> Schedule:
    mode = roles.mode.labels()[0] if roles.mode else np.zeros(len(time), dtype=np.intp)
    rows = np.flatnonzero(readouts)
    rows = rows[np.lexsort((mode[rows], time[rows], legs.of[rows]))]
    leg, end, fails = legs.of[rows], time[rows], counts[rows]
    opens = np.concatenate([[True], leg[1:] != leg[:-1]])
    later = opens | np.concatenate([[True], end[1:] != end[:-1]])
    before = np.where(opens, 0.0, np.concatenate([[0.0], end[:-1]]))
    start = before[np.maximum.accumulate(np.where(later, np.arange(len(rows)), 0))]
    if roles.cumulative:
        fails = fails - np.where(opens, 0.0, np.concatenate([[0.0], fails[:-1]]))
    last = np.flatnonzero(np.concatenate([opens[1:], [True]]))
    schedule = Schedule(rows, leg, start, end, fails, removed[rows], last, clock)
    twice = ~later & (np.concatenate([[True], mode[rows][1:] == mode[rows][:-1]]) | roles.cumulative)
    clock.refuse(schedule.mask(twice), f", a readout that its leg already has. {LABEL_LEGS}")
    roles.fails.refuse(schedule.mask(fails < 0), ", less than at the readout before, but it is cumulative.")
    if roles.start:
        given = np.nan_to_num(read_times(roles.start).values)[rows]
        roles.start.refuse(schedule.mask(given != start), ", which is not the end of the readout before.")
    return _with_losses(roles, legs, schedule) if roles.tallied else _with_told_losses(roles, schedule)


def _with_told_losses(roles: Roles, schedule: Schedule) -> Schedule:
    """A sample that falls by more than its failures may be mistyped, unless the user or a column bears it out."""
    if (
        not roles.units
        or roles.removed
        or not (roles.remaining or roles.one_sample or UNITS in roles.options)
    ):
        return schedule
    units, leg = roles.units.counts(blanks=True)[schedule.rows], schedule.leg
    follows = leg[1:] == leg[:-1]
    follows &= np.isin(leg[1:], leg[1:][follows & (np.abs(np.diff(units)) > 0)])
    lost = np.append(np.where(follows, (units - schedule.fails)[:-1] - units[1:], 0.0), 0.0)
    left = roles.remaining.counts(blanks=True)[schedule.rows] if roles.remaining else np.roll(units, -1)
    agreed = np.all(lost >= 0) and np.array_equal(left[:-1][follows], units[1:][follows])
    return replace(schedule, removed=lost) if agreed and not holds_survivors(units, schedule) else schedule


def holds_survivors(units: Floats, schedule: Schedule) -> bool:
    """Whether they fall by the failures of their own row, and so were counted after each readout."""
    follows = schedule.leg[1:] == schedule.leg[:-1]
    return np.array_equal(-np.diff(units)[follows], schedule.fails[1:][follows])


def _with_losses(roles: Roles, legs: Legs, schedule: Schedule) -> Schedule:
    """In "1/77, 0/74", the two units that neither failed nor went on were removed."""
    units, fails, leg = roles.units.values[schedule.rows], schedule.fails, schedule.leg
    follows = leg[1:] == leg[:-1]

    def legs_with(steps: Bools) -> Bools:
        return np.isin(leg, leg[1:][follows & steps])

    constant = ~legs_with(np.diff(units) != 0)
    if CUMULATIVE not in roles.options and not roles.cumulative:
        for place in np.flatnonzero(
            constant & ~legs_with(np.diff(fails) < 0) & legs_with(fails[:-1] > 0) & (fails > 0)
        )[:1]:
            raise unclear(
                Cause.COUNT,
                f"The sample{legs.called(leg[place])} stays at {units[place]:,.0f} after a failure, so its failures "
                "could be running totals.",
                [roles.fails],
                *CUMULATIVE_OR_NOT,
            )
    lost = np.append(np.where(follows & ~constant[1:], units[:-1] - fails[:-1] - units[1:], 0.0), 0.0)
    for place in np.flatnonzero(lost < 0)[:1]:
        raise RelError(
            f"{schedule.clock.where(schedule.rows[place + 1])} has {units[place + 1]:,.0f} units"
            f"{legs.called(leg[place])}, but the readout before left {units[place] - fails[place]:,.0f}. "
            f"If these are other units: {LABEL_LEGS}"
        )
    return replace(schedule, removed=np.maximum(schedule.removed, lost))
