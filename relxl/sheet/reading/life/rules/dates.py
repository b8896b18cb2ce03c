"""The rule that keeps dates from being fitted as lives."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import Cause, Fix
from relxl.sheet.reading.life.options import FROM, TIME, TO
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import (
    SHEET_DAYS,
    all_within,
    holds_dates,
    holds_written_dates,
    is_filled,
    numbers_in,
)
from relxl.sheet.reading.vocabulary.meanings import (
    stress_kind,
)
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag

_RECENT_DAYS = (42_000, 47_500)  # 2015 to 2030, the only dates suspected under a heading like "time"
_YEARS = (1940, 2060)
_DIGIT_DATES = (19_400_000, 20_600_000)  # 20240131


def _are_dates(columns: Sequence[Column]) -> bool:
    """Whether the times, or the starts and ends, are points in the calendar."""
    if any(map(holds_written_dates, columns)):
        return True
    if columns[-1].values[0] < _YEARS[0]:
        return False
    values = np.concatenate([numbers_in(column) for column in columns])
    heading = columns[-1].heading
    if not len(values) or values.min() < _YEARS[0]:
        return False
    dated = heading.has(Tag.DATE, Tag.CALENDAR)
    if time_unit(heading) and not dated:
        return False
    spans = len(columns) > 1 and bool(np.any(columns[0].values < columns[1].values))
    if not (heading.has(Tag.DATE) or np.any(values % 50)) or not (dated or spans or len(values) > 2):
        return False  # round numbers are readouts
    if dated or spans:
        return any(all_within(values, span) for span in (SHEET_DAYS, _YEARS, _DIGIT_DATES))
    return len(columns) == 1 and stress_kind(heading) is None and all_within(values, _RECENT_DAYS)


def _is_dated(column: Column) -> bool:
    return is_filled(column) and (
        column.heading.has(Tag.DATE) or (column.heading.has(Tag.CALENDAR) and _are_dates([column]))
    )


@rule("Start,End; 44931,45210; 45002,45390", refuses="REL_AGES")
def dates(roles: Roles) -> None:
    """Dates are not lives. `REL_AGES` turns them into ages."""
    told = TIME in roles.options or TO in roles.options or FROM in roles.options
    if roles.time:
        found = [column for column in (roles.start, roles.time) if column]
        if not (any(map(holds_written_dates, found)) if told else _are_dates(found)):
            return
    elif not (found := [column for column in roles.free if holds_dates(column) or _is_dated(column)]):
        return
    ages = [column for column in found if not holds_written_dates(column)]
    if roles.start and ages == found:
        fixes = [Fix("If these are ages", from_=roles.start.name, to=roles.time.name)]
    else:
        fixes = [Fix(f"If {column.title} holds ages", time=column.name) for column in ages[:2]]
    dated = f"{'hold' if len(found) > 1 else 'holds'} dates"
    if not any(holds_dates(column) or _are_dates([column]) for column in found) and not roles.time:
        dated = "may hold dates"
    raise unclear(
        Cause.OTHER_TABLE,
        f"{listed(found)} {dated}, but a life is an age.",
        found,
        "Turn the dates into life data with REL_AGES(installed, failed, as_of).",
        *fixes,
        "" if roles.time or ages else "If another column holds the ages, name it with time=.",
    )
