"""The layouts that list units by their times: times alone, time and status, and intervals."""

from __future__ import annotations

import math
import re

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life.lives import AT_ZERO, Lives, read_times
from relxl.sheet.reading.life.options import CENSORED, STATUS
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.status import (
    BLANK,
    FAILED_BEFORE,
    FAILED_WITHIN,
    SURVIVED,
    check_legends,
    failure_fixes,
    read_status,
)
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import left_out_note
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Bools, Floats, Ints

_NO_END = re.compile(r"\s*\+?(?:inf|infinity|∞)\s*", re.IGNORECASE)
_HUGE = 1e30
_NO_START = re.compile(r"\s*[-−](?:inf|infinity|∞)\s*", re.IGNORECASE)


def read_unit_list(roles: Roles) -> Lives:
    """Until the end, a start of −∞ stands for "before the first check"."""
    start, end, assumed = _intervals(roles) if roles.start else _times(roles)
    layout = "intervals" if roles.start else "status" if roles.status else "times"
    assumed = assumed and STATUS not in roles.options
    counted = roles.count or roles.fails
    count = counted.counts() if counted else np.ones(len(start))
    rows = np.arange(len(start))
    if start.min() > 0:
        return Lives(start, end, count, rows, rows, layout, assumed=assumed)
    if roles.any_sign and np.count_nonzero(((end <= 0) & (count > 0)) | (np.isfinite(start) & (start < 0))):
        return Lives(start, end, count, rows, rows, layout, assumed=assumed, signed=True)

    roles.time.refuse((end == 0) & (count > 0), AT_ZERO)
    start = np.maximum(start, 0.0)
    unused = (start == 0) & ((end == 0) | np.isinf(end))
    numbers = roles.table.rows[unused & (count > 0)].tolist()
    notes = (left_out_note(roles.table.source, numbers, "a survivor at time 0 says nothing"),) * bool(numbers)
    rows, new = rows[~unused], float(count[unused].sum())
    return Lives(
        start[rows], end[rows], count[rows], rows, rows, layout, notes=notes, assumed=assumed, new_units=new
    )


def _refuse_blank_status(column: Column, status: Ints) -> None:
    if np.count_nonzero(status == BLANK):
        column.refuse(
            status == BLANK,
            ". Every time needs a status: F for a failure, S for a survivor.",
            *failure_fixes(column),
            "The other rows then count as survivors.",
            cause=Cause.STATUS,
        )


def _times(roles: Roles) -> tuple[Floats, Floats, bool]:
    times = read_times(roles.time, roles.any_sign)
    values, after, before = times.values, times.after, times.before
    roles.time.refuse(np.isnan(values), ". Every row needs a time: for a survivor, the time it lasted.")
    if not roles.status:
        if after is None or before is None:
            return values, values.copy(), True
        return np.where(before, -math.inf, values), np.where(after, math.inf, values), False

    column, status = read_status(roles.status, roles.options[CENSORED])
    check_legends(column, status, roles.table.titles + roles.table.footnotes)
    if after is not None and before is not None:
        clash = (after & (status != SURVIVED)) | (before & (status == SURVIVED))
        roles.time.refuse(clash & (status != BLANK), f", which contradicts {column.title}.")
        status = np.where(after, SURVIVED, np.where(before, FAILED_BEFORE, status))
    if status.max() >= FAILED_WITHIN:
        _refuse_blank_status(column, status)
        readouts = Fix("If the times are readouts", fails=roles.count.name) if roles.count else ""
        column.refuse(
            status == FAILED_WITHIN,
            f", but an interval needs two times, and there is only {roles.time.title}. Name both with from= and to=.",
            readouts,
        )
    start = np.where(status == FAILED_BEFORE, -math.inf, values)
    return start, np.where(status == SURVIVED, math.inf, values), False


def _bounds(column: Column, unbounded: Bools, any_sign: bool) -> Floats:
    if np.count_nonzero(unbounded):
        column = column.replaced(unbounded)
    times = read_times(column, any_sign)
    if times.after is not None and times.before is not None:
        column.refuse(times.after | times.before, ". With start and end, a survivor has a blank end.")
    return times.values


def _stands_for_infinity(ends: Column) -> Bools:
    """Such as 1E+99, or 999999 far above every other end."""
    values = ends.values
    huge: Bools = values >= _HUGE
    top = np.fmax.reduce(values)
    if top in (10.0**digits - 1 for digits in range(4, 16)) and top > 50 * np.fmax.reduce(
        values[values < top], initial=1
    ):
        huge |= values == top
    return huge


def _intervals(roles: Roles) -> tuple[Floats, Floats, bool]:
    first, last = roles.start, roles.time
    if len({time_unit(first.heading), time_unit(last.heading)} - {""}) > 1:
        raise RelError(f"{first.title} and {last.title} are in different units. Use one.")
    start = _bounds(first, first.matching(_NO_START) | (first.values <= -_HUGE), roles.any_sign)
    # WeibullR writes −1 for no end.
    endless = last.matching(_NO_END) | _stands_for_infinity(last) | ((last.values == -1) & (start > 0))
    end = _bounds(last, endless, roles.any_sign)
    first.refuse(np.isnan(start) & np.isnan(end), f" and under {last.title}. Give at least one of them.")
    start, end = np.where(np.isnan(start), -math.inf, start), np.where(np.isnan(end), math.inf, end)
    last.refuse(end < start, ", which is before its start.")
    if not roles.status:
        return start, end, bool(np.all(np.isfinite(end) & (start < end)))

    column, status = read_status(roles.status, roles.options[CENSORED])
    _refuse_blank_status(column, status)
    survived, closed = status == SURVIVED, np.isfinite(end)
    column.refuse(~survived & ~closed, f", but {last.title} is blank, which marks a survivor.")
    spans = survived & closed & (start < end) & np.isfinite(start)
    if first.heading.key not in Tag.LAST_INSPECTED and np.count_nonzero(spans):
        column.refuse(
            spans,
            f", with both {first.title} and {last.title}. These mean that a unit failed between them.",
            Fix("If they are its ages when its records begin and end", entry=first.name, time=last.name),
            'If they say when it went on and off test, give their difference as "time".',
            cause=Cause.ROLE,
        )
    start = np.where((status == FAILED_BEFORE) & (start == end), -math.inf, start)
    return np.where(survived & closed, end, start), np.where(survived, math.inf, end), False
