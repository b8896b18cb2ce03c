"""The rule for a table that lists one unit in several rows."""

from __future__ import annotations

import numpy as np

from relxl.errors import Cause, Fix
from relxl.sheet.cells.values import show
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats, Ints, distinct_rows

_NAMES_A_UNIT = Tag.IDENTITY | Tag.THING | Tag.NUMBERING | {"name", "code"}
_FIXED_FOR_A_UNIT = Tag.CATEGORY - {
    "type",
    "category",
    "class",
    "operator",
    "technician",
    "shift",
    "location",
}


def _units(roles: Roles, column: Column) -> Ints:
    """A code for each row's unit: its name, within its leg, lot and stresses."""
    groups = roles.headed(Role.BATCH, Role.STRESS, Role.WEAK_TIME)
    groups += [other for other in roles.headed(Role.UNKNOWN) if other.heading.has(_FIXED_FOR_A_UNIT)]
    labels = (label for label in (column, roles.leg, *groups, *roles.stresses) if label and not label.errors)
    return distinct_rows(
        np.column_stack([label.filled_down().labels()[0] for label in labels]).astype(float)
    )[1]


@rule("id,time,status; 1,100,1; 1,250,1; 1,400,0; 2,390,0", refuses="the repairs of one unit")
def repeated_units(roles: Roles) -> None:
    """One unit in several rows is a log of readouts or of repairs."""
    lives = roles.lives
    if (
        not roles.others
        or lives.layout not in ("times", "status")
        or roles.count
        or roles.entry
        or roles.stacked
    ):
        return
    survived = np.isinf(lives.end)
    time = np.where(survived, lives.start, lives.end)
    for column in roles.headed(Role.SERIAL, Role.UNKNOWN):
        serial = role_of(column.heading) is Role.SERIAL and column.heading.has(Tag.ONE_UNIT)
        named = column.heading.key not in Tag.NAMES_A_KIND | {""} and _NAMES_A_UNIT.issuperset(
            column.heading.words
        )
        if (
            not (serial or named)
            or len(column.distinct) == len(column)
            or column.blank.any()
            or column.errors
        ):
            continue
        unit = _units(roles, column)[lives.source]
        order = np.lexsort((survived, time, unit))
        earlier, later = order[:-1], order[1:]
        same = unit[earlier] == unit[later]
        again = same & (time[earlier] < time[later])
        # If a failure is followed by a survivor, the column names kinds of unit, or the unit was repaired.
        if serial and not np.count_nonzero(again & ~survived[earlier] & survived[later]):
            _refuse_log(column, *(lives.source[rows[again & survived[earlier]]] for rows in (earlier, later)))
        if (
            named
            and not np.count_nonzero(same & survived[earlier])
            and _are_repairs(roles, column, unit, time)
        ):
            row = lives.source[later[same.argmax()]]
            raise unclear(
                Cause.OTHER_TABLE,
                f"{column.where(row)} lists {show(column.cells[row])} under {column.title} again, after a failure. "
                "These look like the repairs of one unit, and relxl fits only lives.",
                [column],
                Fix("If each row is a life of its own", ignore=column.name),
            )


def _refuse_log(column: Column, first: Ints, second: Ints) -> None:
    if len(second):
        place = int(second.argmin())
        rows = f"{column.rows[first[place]]} and {column.rows[second[place]]}"
        raise unclear(
            Cause.LAYOUT,
            f"Unit {show(column.cells[second[place]])} appears twice under {column.title} (rows {rows}). Give each "
            'unit one row: "start", when it last passed, and "end", when it had failed.',
            [column],
            Fix("If these are different units", ignore=column.name),
        )


def _are_repairs(roles: Roles, column: Column, unit: Ints, time: Floats) -> bool:
    """Whether each unit's times rise as its age would. The lives of the parts that it used up would not."""
    order = np.argsort(unit, kind="stable")
    steps, sizes = np.diff(time[order])[np.diff(unit[order]) == 0], np.bincount(unit)
    clock = roles.time.heading
    if not len(steps) or np.any(steps < 0) or clock.key == "tbf" or clock.has(Tag.SINCE - {"since"}):
        return False
    if clock.has(Tag.CUMULATIVE, Tag.METER) and len(steps) > 1:
        return True
    identity, few_each = column.heading.has(Tag.IDENTITY, Tag.NUMBERING), len(steps) < 4 * len(sizes)
    if np.count_nonzero(np.isinf(roles.lives.end)) == len(sizes) > 1:  # each ends with its age at the close
        return identity or few_each
    if len(steps) < 3 or len(sizes) == 1:
        return len(steps) > 2 and column.heading.has(Tag.IDENTITY - {"id"})
    # A sorted list rises anyway, and groups of one size are the legs of an experiment.
    return identity or (few_each and len(set(sizes.tolist())) > 1 and bool(np.any(np.diff(time) < 0)))
