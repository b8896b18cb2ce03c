"""Rules for tables that keep times, or returns, in several columns side by side."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life.options import STATUS, SURVIVORS, TIME
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.life.rules.named import times_of_groups
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.life.rules.stacking import any_labelled, each, numbered_alike, stacked
from relxl.sheet.reading.model.stresses import has_levels
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import (
    has_gaps,
    holds_counts,
    holds_dates,
    holds_numbers,
    holds_readouts,
    is_sequence,
    numbers_in,
    rises,
)
from relxl.sheet.reading.vocabulary.headings import Heading
from relxl.sheet.reading.vocabulary.meanings import (
    FAILURE_COUNTS,
    STATUS_ROLES,
    TIMING,
    Role,
    is_other_duration,
    role_of,
    says_survivors,
)
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.laws import FACTOR

_NO_GROUP_NAME = Tag.TIME | Tag.BATCH | Tag.LEG | Tag.CATEGORY - {"treatment", "test"}


@lru_cache(maxsize=1024)
def _is_period(heading: Heading) -> bool:
    in_hours = time_unit(heading) not in ("", "months", "weeks", "years")
    return not in_hours and (any(map(str.isdigit, heading.text)) or heading.key[:3] in Tag.MONTH)


@rule("Month,Shipped,1,2; 1,200,2,4; 2,260,,3", refuses="warranty triangle")
def warranty_triangle(roles: Roles) -> None:
    """Shipments and their returns by period belong in `REL_NEVADA`."""
    if len(roles.others) < 3 or TIME in roles.options or roles.fails or roles.headed(*STATUS_ROLES):
        return
    if not any(
        _is_period(c.heading) or not c.heading.text or c.heading.has(Tag.SHIPPED) for c in roles.others
    ):
        return
    named = [
        column
        for column in roles.free
        if column.heading.has(Tag.SHIPPED) and not column.heading.has(Tag.CALENDAR - Tag.SHIPPED | Tag.DATE)
    ]
    periods = [c for c in roles.free if (_is_period(c.heading) or not c.heading.text) and holds_counts(c)]
    steps = list(filter(has_gaps, periods))
    stairs = len(steps) >= 2 and set(np.abs(np.diff([column.blank.sum() for column in steps]))) == {1}
    lots = any(column.heading.key in Tag.BATCH | Tag.LEG and not column.numeric for column in roles.free)
    if named and len(periods) < 2 and not roles.headed(Role.TIME):  # a month, its shipments and its returns
        periods = [
            column for column in roles.free if column.heading.has(Tag.AFTERMATH) and holds_counts(column)
        ]
    elif not named and (not stairs or lots):
        return
    returns = steps if stairs else periods
    for column in named or [column for column in roles.free if column not in steps]:
        if (
            returns
            and holds_counts(column)
            and np.all(column.values > np.nansum([c.values for c in returns], 0))
        ):
            raise unclear(
                Cause.OTHER_TABLE,
                f"The table looks like a warranty triangle: units shipped under {column.title}, and their "
                "returns by period. REL_NEVADA turns shipments and their returns into life data.",
                [column],
            )


def _holds_times(column: Column) -> bool:
    """Whether it holds neither flags nor small counts."""
    values = numbers_in(column) if column.numeric else np.empty(0)
    return bool(len(values) and values.min() > 0 and not np.any(values == 1))


def _is_life_table(time: Column, left: Column) -> bool:
    """Whether `left` counts the units still working as the time rises."""
    if left.heading.has(TIMING) or not holds_counts(left) or len(left) < 2:
        return False
    return rises(time) and bool(np.all(np.diff(left.values) <= 0)) and left.values[0] > left.values[-1]


def _times_apart(roles: Roles) -> tuple[Column, Column] | None:
    """The failures' times and the survivors', if each seem to have a column."""
    numeric = [c for c in roles.free if holds_numbers(c) and not is_other_duration(c.heading)]
    apart = (
        [roles.remaining]
        if roles.remaining
        else [c for c in numeric if says_survivors(c.heading) and _holds_times(c)]
    )

    def headed(*wanted: Role) -> list[Column]:
        return [column for column in numeric if role_of(column.heading) in wanted and column not in apart]

    times, counts = [roles.time] if roles.time else headed(Role.TIME), headed(*FAILURE_COUNTS, Role.FAILED)
    if not apart and len(times) == 2:  # "Hours at failure", blank for some, and "Hours now"
        times.sort(key=lambda column: not column.heading.has(Tag.FAILING))
        failing = times[0].heading.has(Tag.FAILING) and not times[1].heading.has(Tag.FAILING, Tag.EARLIER)
        return (times[0], times[1]) if failing and has_gaps(times[0]) else None
    rival = [c for c in roles.headed(*STATUS_ROLES) if c not in (*apart, *counts)] and not roles.remaining
    if len(apart) != 1 or rival or (times and counts) or (not times and headed(Role.WEAK_TIME, Role.END)):
        return None
    times = times or counts or headed(Role.UNKNOWN)
    return (times[0], apart[0]) if len(times) == 1 and not _is_life_table(times[0], apart[0]) else None


@rule("Failure hours,Suspension hours; 120,500; 340,", reads="120,120,1; 340,340,1; 500,,1")
def survivors_apart(roles: Roles) -> Roles | None:
    """The survivors' times may have a column of their own."""
    if (
        roles.fails
        or STATUS in roles.options
        or not (roles.remaining or any(map(_tells_which, roles.others)))
    ):
        return None
    if (found := _times_apart(roles)) is None or (not roles.time and all(map(holds_dates, found))):
        return None
    failed, survived = (column.as_times() for column in found)
    both = ~failed.blank & ~survived.blank
    listed_apart = says_survivors(survived.heading)
    shorter = np.count_nonzero(survived.blank) > np.count_nonzero(failed.blank)
    plain = listed_apart and shorter and (survived.heading.has(TIMING) or time_unit(survived.heading))
    if np.count_nonzero(both) and not plain and SURVIVORS not in roles.options:
        raise unclear(
            Cause.ROLE,
            f"{survived.title} may hold the survivors' times apart from the failures'.",
            [survived],
            Fix("If so", time=failed.name, survivors=survived.name),
            Fix("If not", ignore=survived.name),
        )
    if len({time_unit(failed.heading), time_unit(survived.heading)} - {""}) > 1:
        raise RelError(f"{failed.title} and {survived.title} are in different units. Use one.")
    # A column that is filled throughout, beside gaps, has the age of the row's own unit.
    own_age = not listed_apart or ((failed.blank[:-1] > failed.blank[1:]).any() and not survived.blank.any())
    columns = [failed, survived.replaced(both) if own_age else survived]
    long, which, cells = stacked(roles.given(time=NO_COLUMN, remaining=NO_COLUMN), columns)
    time = Column(failed.heading, cells, long.table.rows, failed.source, failed.place)
    return long.given(time=time, status=(long.new_column("status", each("FS", which)),))


def _tells_which(column: Column) -> bool:
    return says_survivors(column.heading) or (
        column.heading.has(Tag.FAILING) and role_of(column.heading) is Role.TIME
    )


@rule("Old,New; 310,900; 420,1000+", model="weibull factor", reads="310,310,1; 420,420,1; 900,900,1; 1000,,1")
def groups_side_by_side(roles: Roles) -> Roles | None:
    """With a `factor`, each column may be the times of one group."""
    if not any(law.law is FACTOR for law in roles.laws):
        return None
    named = times_of_groups(roles) if TIME in roles.options else []
    columns = [c for c in roles.others if not (is_sequence(c) or c.heading.key in Tag.SERIAL | Tag.REMARK)]
    if named and (
        other := [c for c in (*roles.used, *roles.stresses, roles.leg, *columns) if c and c not in named]
    ):
        raise unclear(
            Cause.SPARE_COLUMN,
            f"Where each group has a column of times, {other[0].title} cannot be used. Mark survivors in the times, "
            'as in "1000+", or give each unit a row of its own.',
            other[:1],
            Fix("To leave it out", ignore=other[0].name),
        )
    if roles.stresses or roles.used or roles.leg:
        return None
    columns = named or columns
    units = {time_unit(column.heading) for column in columns}
    if named and len(units) > 1:
        raise RelError(f"The headings of {listed(named)} give different units of time. Use one.")
    if len(columns) < 2 or len(units) > 1 or not (named or all(map(_is_one_group, columns))):
        return None
    long, which, cells = stacked(roles.given(others=tuple(columns)), columns)
    long = long.given(time=long.new_column(f"time ({min(units)})" if min(units) else "time", cells))
    groups = long.new_column(
        "group", each([column.heading.name or column.title for column in columns], which)
    )
    return long.given(others=(groups,), stresses=(groups,))


def _is_one_group(column: Column) -> bool:
    named = (Role.UNKNOWN, Role.BATCH, Role.LEG, Role.TIME, Role.STRESS, Role.SERIAL)
    if (
        not holds_numbers(column)
        or role_of(column.heading) not in named
        or column.heading.key in _NO_GROUP_NAME
    ):
        return False
    return not (holds_counts(column) and has_levels(column) and np.nanmax(column.values) < len(column))


@rule("Lot A,Lot B; 310,900; 420,750", refuses="a column of times for each group")
def columns_by_group(roles: Roles) -> None:
    """Otherwise times by group need `REL_STACK`, and drift `REL_DEGRADE_TIMES`."""
    if (
        len(roles.others) < 2
        or roles.fails
        or STATUS in roles.options
        or roles.headed(*STATUS_ROLES, *FAILURE_COUNTS)
    ):
        return
    if not any_labelled(roles.others) or not (columns := numbered_alike(roles.free)):
        return
    if not roles.time:
        raise unclear(
            Cause.OTHER_TABLE,
            f"{listed(columns)} look like a column of times for each group. Give the table to REL_STACK or "
            "REL_GROUPS.",
            columns,
            Fix(f"To fit {columns[0].title} alone", time=columns[0].name),
        )
    tested = columns[0].heading.has(Tag.BATCH, Tag.LEG, Tag.MEASURED_UNIT)
    if tested and TIME not in roles.options and rises(roles.time.measured) and holds_readouts(roles.time):
        raise unclear(
            Cause.LAYOUT,
            f"{listed(columns)} look like results at each time, not like a list of failures.",
            columns,
            Fix("For counts of failures in lots of one size", example=True, units=77),
            "For measurements, use REL_DEGRADE_TIMES.",
            Fix("If every row is one failure", status="none"),
        )
