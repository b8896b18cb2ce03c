"""How a test was run, as far as its data show: when units were read out, watched and removed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.stats.data.life_data import LifeData
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Floats, distinct_rows, totals


class End(StrEnum):
    """What took the survivors off test: the clock, or the failure of another unit."""

    TIME = "time"
    FAILURE = "failure"


@dataclass(frozen=True, eq=False)
class Schedule:
    """One group of units. Period i runs from the end of the last, or from 0, to `ends[i]`.

    In a `watched` period failures were timed exactly; in the others they were found at its end. Then
    `removed` units left the test. All that remain leave after the last period, which may be endless.
    """

    ends: Floats
    watched: Bools
    failed: Floats
    removed: Floats
    stopped_by_failure: bool = False

    @property
    def starts(self) -> Floats:
        return np.concatenate([[0.0], self.ends[:-1]])

    @property
    def units(self) -> float:
        return float(self.failed.sum() + self.removed.sum())

    @property
    def at_risk(self) -> Floats:
        """The units on test at the start of each period."""
        return np.cumsum((self.failed + self.removed)[::-1])[::-1]

    def ended_by(self, end: End | None) -> Schedule:
        """As the user says that it ended. Only one period, with timed failures and survivors, leaves a choice."""
        if end is None or len(self.ends) > 1 or not (self.watched[0] and self.failed[0] and self.removed[0]):
            return self
        return replace(self, stopped_by_failure=end is End.FAILURE)


def horizon(data: LifeData) -> float:
    """When a leg in which all units failed would have been stopped: never, unless another leg was."""
    if data.failures == data.units:
        return np.inf
    return float(np.where(data.failed, data.end, data.start).max())


def removed_at_failures(data: LifeData, end: End | None = None) -> Bools:
    """The rows of survivors that were taken off test because another unit failed.

    Unless `end` says, these are the survivors of each leg in which all of them left at the time of one of its
    failures. Where only some did, as with ages in whole months, the ties are taken for chance.
    """
    used = data.count > 0
    alive, timed = used & ~data.failed & ((data.start > 0) | data.signed), used & data.exact
    if end is End.FAILURE and alive.any() and not timed.any():
        raise RelError(
            "end=failure needs a failure with an exact time, and these data have none. Leave it out."
        )
    if end is not None or not (tied := timed & np.isin(data.start, np.unique(data.start[alive]))).any():
        return alive & (end is End.FAILURE)
    rows = np.flatnonzero(alive | tied)  # no other row has a say, and a long table is slow to sort
    data = data.take(rows)
    _, leg = distinct_rows(data.stress if data.leg is None else np.column_stack([data.stress, data.leg]))
    _, moment = distinct_rows(np.column_stack([leg, data.start]))
    at_a_set_time = ~np.isin(moment, moment[tied[rows]])
    alive[rows] &= ~np.isin(leg, leg[at_a_set_time])
    return alive


class Inspections(NamedTuple):
    """Units that were each looked at once: how many had failed at each time, and how many had not."""

    time: Floats
    failed: Floats
    passed: Floats


def inspections(leg: LifeData) -> Inspections | None:
    """None unless the leg's failures were all found at a first inspection, and those times differ."""
    leg = leg.take((leg.count > 0) & (leg.failed | (leg.start > 0)))
    when = np.where(leg.failed, leg.end, leg.start)
    if not leg.failures or leg.start[leg.failed].any() or when.min() == leg.end[leg.failed].max():
        return None
    times, place = np.unique(when, return_inverse=True)
    return Inspections(times, totals(place, leg.count * leg.failed), totals(place, leg.count * ~leg.failed))


def schedules(leg: LifeData, stop: float, most: int) -> list[Schedule]:
    """One schedule for the leg; or one an inspection, and at most `most`, where each unit was seen once."""
    seen = inspections(leg)
    if seen is None:
        return [schedule_of(leg, stop)] if has_run(leg) else []
    caps.check_work(len(seen.time), most, "The number of inspections", "Round the times.")
    unwatched = np.zeros(1, dtype=bool)
    return [
        Schedule(time, unwatched, failed, passed) for time, failed, passed in np.transpose(seen)[..., None]
    ]


def has_run(leg: LifeData) -> bool:
    return bool(leg.count[leg.failed | (leg.start > 0)].any())


def schedule_of(leg: LifeData, stop: float) -> Schedule:
    """`stop` ends a leg in which every unit failed at a known time."""
    leg = leg.take((leg.failed | (leg.start > 0)) & ((leg.count > 0) | ~leg.exact))
    grouped, survived, times = leg.failed & ~leg.exact, ~leg.failed, leg.end[leg.exact]
    marks = [leg.start[grouped], leg.end[grouped], leg.start[survived]]
    last_mark = max(float(mark.max(initial=0)) for mark in marks)
    last_removal = float(leg.start[survived & (leg.count > 0)].max(initial=0))
    if times.size and times.max() > last_mark:
        marks.append(np.array([times.max() if last_removal else stop]))
    ends = np.unique(np.concatenate(marks))
    ends = ends[ends > 0]

    # A removal inside a readout interval counts from the readout before: the last time it is known to count.
    lower = np.searchsorted(ends, leg.start[grouped], side="right")
    upper = np.searchsorted(ends, leg.end[grouped])
    covered = np.zeros(len(ends) + 1)
    np.add.at(covered, lower, 1)
    np.add.at(covered, upper + 1, -1)
    read_out = np.cumsum(covered)[:-1] > 0
    readouts = np.isin(ends, np.concatenate(marks[:2]))
    inner = read_out & ~readouts
    period = np.searchsorted(ends, times)
    overlap = (np.cumsum(readouts)[upper] - np.cumsum(readouts)[lower] + readouts[lower] > 1).any()
    if overlap or read_out[period].any():
        raise NoAnswer(
            "The intervals of a leg overlap, so its readouts are not known. Add a leg column that groups the "
            "units that were read out together."
        )
    ends, read_out = ends[~inner], read_out[~inner]

    failed = totals(np.searchsorted(ends, leg.end[leg.failed]), leg.count[leg.failed], len(ends))
    left = np.searchsorted(ends, leg.start[survived], side="right") - 1
    removed = totals(left[left >= 0], leg.count[survived][left >= 0], len(ends))
    watched = ~read_out & (times.size > 0 or not grouped.any())
    by_failure = len(ends) == 1 and times.size > 0 and last_removal == times.max()
    return Schedule(ends, watched, failed, removed, bool(by_failure))
