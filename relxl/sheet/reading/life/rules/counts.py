"""Rules that find the columns that count units: failures, survivors, the sample, or the units in each row."""

from __future__ import annotations

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.layouts.legs import is_stress
from relxl.sheet.reading.life.lives import level_codes
from relxl.sheet.reading.life.options import (
    CENSORED,
    COUNT,
    CUMULATIVE,
    CUMULATIVE_OR_NOT,
    FAILED,
    FAILS,
    STATUS,
    UNITS,
    so_or_ignored,
)
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.life.rules import statuses
from relxl.sheet.reading.life.rules.rule import only, rule
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.evidence import (
    could_count_rows,
    has_gaps,
    holds_counts,
    is_filled,
    is_sequence,
    is_serial_or_remark,
    is_words,
    rises,
    varies,
)
from relxl.sheet.reading.vocabulary.meanings import (
    FAILURE_COUNTS,
    HARM,
    STATUS_ROLES,
    Role,
    could_be_size,
    counts_things,
    role_of,
    says_cumulative,
    says_how_many,
    says_suspended,
)
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Ints

_EVENTS = frozenset({"events"})


def _filled(roles: Roles, *headed: Role) -> list[Column]:
    return list(filter(is_filled, roles.headed(*headed)))


def _counts_several(column: Column) -> bool:
    return holds_counts(column) and bool(np.any(column.values > 1))


def _inspected(roles: Roles) -> list[Column]:
    unknown = roles.headed(Role.UNKNOWN, Role.UNITS)
    return [column for column in unknown if column.heading.has(Tag.INSPECTED) and _counts_several(column)]


def _is_tally(column: Column, roles: Roles) -> bool:
    """Whether a column such as "failed" counts failures. One of 0 and 1 alone is a status."""
    if not column.numeric:
        return False
    if roles.units or roles.remaining or roles.removed or roles.headed(Role.REMAINING, Role.REMOVED):
        return True
    if roles.headed(Role.STATUS) and has_gaps(column) and not roles.headed(Role.UNITS):
        return False  # it numbers the failures among units that have a status of their own
    above_one = (np.count_nonzero(other.values > 1) for other in (column, *roles.headed(Role.SURVIVED)))
    return any(above_one) or bool(_inspected(roles))


def _unnamed_failures(roles: Roles) -> list[Column]:
    """Beside the size of a sample, "Leakers" or "Number of events" counts the failures."""
    found = [c for c in roles.headed(Role.UNKNOWN) if c.heading.has(HARM, _EVENTS) and holds_counts(c)]
    if not found or roles.headed(*STATUS_ROLES):
        return []
    sizes = [c for c in roles.headed(Role.UNITS) if c.heading.key not in Tag.SAMPLE | {"size", "total"}]
    sampled = roles.units or _inspected(roles) or any(map(_counts_several, sizes))
    if not sampled and roles.headed(Role.UNITS, Role.REMOVED, Role.REMAINING):
        return [column for column in found if column.heading.has(_EVENTS)]
    return [c for c in found if sampled and not c.heading.unit and not c.heading.has(Tag.CODE, Tag.CATEGORY)]


def _found_failures(roles: Roles) -> tuple[Column, bool]:
    """The column that counts failures, and whether it is a running total."""
    if STATUS in roles.options or COUNT in roles.options:
        return NO_COLUMN, False
    if not roles.headed(*FAILURE_COUNTS, Role.FAILED):
        return only(_unnamed_failures(roles), "the number of failures", "fails"), False
    counted = roles.headed(Role.FAILS)
    if roles.headed(*STATUS_ROLES):
        counted = [column for column in counted if not is_words(column) or column.heading.key == "fails"]
    plain = [*filter(is_filled, counted), *(c for c in roles.headed(Role.FAILED) if _is_tally(c, roles))]
    # Beside a status, a running total of failures is a working column.
    listed = roles.headed(Role.STATUS, Role.FAILED) and not (roles.units or roles.headed(Role.UNITS))
    running = [] if listed else roles.headed(Role.CUMULATIVE) or roles.headed(Role.TOTAL_FAILS)
    fails = only(plain or running or counted[:1], "the number of failures", "fails")
    return fails, not plain and bool(running)


@rule("time,fails,units; 168,1,77; 500,3,76", reads="0,168,1; 168,500,3; 500,,73")
def failures_counted(roles: Roles) -> Roles | None:
    """A count of failures makes the rows readouts."""
    fails, cumulative = (roles.fails, roles.cumulative) if roles.fails else _found_failures(roles)
    if not fails:
        return None
    if roles.options[CUMULATIVE] is not None:
        cumulative = bool(roles.options[CUMULATIVE])
    elif role_of(fails.heading) is Role.TOTAL_FAILS:
        finding = (
            f"The failures under {fails.title} could be running totals, or those since the last readout."
        )
        raise unclear(Cause.COUNT, finding, [fails], *CUMULATIVE_OR_NOT)
    elif FAILS in roles.options:
        cumulative = cumulative or says_cumulative(fails.heading)
    roles = roles.given(fails=fails)
    leaving = [
        c for c in roles.headed(Role.SURVIVED) if says_suspended(c.heading) or "right" in c.heading.key
    ]
    staying = [column for column in _filled(roles, Role.REMAINING, Role.SURVIVED) if column not in leaving]
    if roles.tallied or FAILS in roles.options:
        leaving, staying = ([c for c in columns if not is_words(c)] for columns in (leaving, staying))
    removed = [*_filled(roles, Role.REMOVED), *filter(is_filled, leaving)]
    return roles.given(
        cumulative=cumulative,
        removed=roles.removed or only(removed, "the number removed", "removed"),
        remaining=roles.remaining or only(staying, "the number of survivors", "survivors"),
    )


@rule("hours,survivors; 0,50; 100,48", reads="0,100,2; 100,,48")
def life_table(roles: Roles) -> Roles | None:
    """A falling count of survivors gives the failures."""
    if roles.fails or roles.status or roles.start or not (roles.remaining or roles.others):
        return None
    left = [roles.remaining] if roles.remaining else _filled(roles, Role.REMAINING, Role.SURVIVED)
    if len(left) != 1 or not holds_counts(left[0]) or not left[0].values[0] > 1 or not rises(roles.time):
        return None
    sizes = [roles.units] if roles.units else list(filter(holds_counts, roles.headed(Role.UNITS)))
    first = left[0].values[0] if roles.time.values[0] == 0 else sizes[0].values[0] if sizes else np.nan
    fails = -np.diff(left[0].values, prepend=first)
    if not np.all(fails >= 0) or says_suspended(left[0].heading):
        return None
    column = roles.new_column("fails", fails.tolist())
    return roles.given(fails=column, remaining=left[0])


@rule("time,status,Number of vehicles; 10,F,2; 20,S,40", reads="10,10,2; 20,,40")
def count_heading(roles: Roles) -> Roles | None:
    """A count says how many units a row stands for."""
    if roles.fails or roles.count or not roles.others:
        return None
    sizes = [c for c in roles.headed(Role.UNITS) if c.heading.key in Tag.SAMPLE | {"numberofunits"}]
    things = [c for c in roles.free if counts_things(c.heading) and could_count_rows(c)]
    columns = [c for c in roles.headed(Role.COUNT) if not (is_words(c) or _is_other_quantity(c))]
    for column in [c for c in columns if c.heading.key in ("number", "num") and is_sequence(c)]:
        columns.remove(column)
        roles = roles.given(f"{column.title} numbers the rows, so it is not read as a count.")
    columns = columns or [column for column in sizes if not is_words(column)]
    columns = columns or [
        c for c in things if role_of(c.heading) in (Role.UNKNOWN, Role.SERIAL, Role.BATCH, Role.LEG)
    ]
    if columns:
        return roles.given(count=only(columns, "the count", "count"))
    return _weight(roles) or _grouped_survivors(roles) or roles


def _is_other_quantity(column: Column) -> bool:
    """Under "N", fractions are nitrogen or newtons. One fraction among whole numbers is a mistyped count."""
    if column.heading.key != "n" or not column.numeric:
        return False
    return bool(2 * np.count_nonzero(column.values % 1 > 0) > np.count_nonzero(~column.blank))


def _weight(roles: Roles) -> Roles | None:
    """JMP calls the count a weight."""
    weight = next(iter(roles.headed(Role.WEIGHT)), NO_COLUMN)
    if not weight or weight.heading.unit or not holds_counts(weight):
        return None
    if np.nanmin(weight.values) > 1:
        finding = f"{weight.title} could be a count of units or a mass."
        raise unclear(Cause.COUNT, finding, [weight], *so_or_ignored(weight, "count", "If it counts units"))
    return roles.given(f"{weight.title} is read as the number of units in each row.", count=weight)


def _grouped_survivors(roles: Roles) -> Roles | None:
    """A number of anything is the count if it is far larger for survivors than for failures."""
    for column in roles.headed(Role.UNKNOWN) if roles.status else ():
        if not says_how_many(column.heading) or not holds_counts(column) or np.count_nonzero(column.blank):
            continue
        if is_sequence(column):
            continue
        coded = (statuses.failure_codes.apply(roles) if FAILED in roles.options else None) or roles
        assert isinstance(coded, Roles)
        survived = status.read_status(coded.status, roles.options[CENSORED])[1] == status.SURVIVED
        survivors, failures = column.values[survived], column.values[~survived]
        if len(survivors) and len(failures) and survivors.mean() > 3 * failures.mean() >= 3:
            return roles.given(f"{column.title} is read as the number of units in each row.", count=column)
    return None


@rule("time,fails,Boards; 168,1,77", reads="0,168,1; 168,,76")
def sample_size(roles: Roles) -> Roles | None:
    """Beside failures, any count of things is the number tested."""
    if roles.units or not roles.others:
        return None
    columns = [column for column in _filled(roles, Role.UNITS) if not is_words(column)]
    if roles.fails and not columns:
        columns = _inspected(roles) or _counted_sample(roles)
    beside_failed = any(role_of(c.heading) is Role.FAILED and c.numeric for c in roles.status)
    if len(columns) == 1 and beside_failed and columns[0].heading.key == "total" and _is_size(columns[0]):
        return roles.given(units=columns[0])
    if len(columns) > 1 or not roles.fails:
        columns = [column for column in columns if column.heading.key not in ("total", "size")]
    return roles.given(units=only(columns, "the number of units on test", "units")) if columns else None


def _counted_sample(roles: Roles) -> list[Column]:
    """A column such as "n" or "Qty"; or, if nothing else tells of the survivors, one such as "Boards"."""
    counts = _filled(roles, Role.COUNT)
    plain = [c for c in counts if could_be_size(c.heading) or c.heading.key in ("qty", "quantity")]
    told = roles.remaining or says_suspended(roles.removed.heading) or np.isnan(roles.time.values).any()
    if plain or told:
        return plain
    things = [c for c in roles.free if counts_things(c.heading) or c.heading.has(Tag.SIZE)]
    return [c for c in things if holds_counts(c) and not np.any(c.values < roles.fails.values)]


def _is_size(column: Column) -> bool:
    """Whole numbers above 1 that do not rise row by row, as a running total does."""
    return holds_counts(column) and bool(np.all(column.values > 1)) and not rises(column)


@rule("hours,inspected,failed; 500,40,1; 900,55,5", reads="0,500,1; 500,,39; 0,900,5; 900,,50")
def inspected_once(roles: Roles) -> Roles | None:
    """Rows that cannot be one sample are separate groups."""
    if roles.once and not roles.fails:
        raise RelError(
            "The option inspected needs the number that failed in each group. Name it with fails=."
        )
    sized = roles.units or roles.remaining
    followed_up = roles.start or roles.cumulative or roles.removed or roles.mode or roles.rows_are_legs
    if not roles.fails or not sized or roles.once or followed_up:
        return None
    fails, time = roles.fails.values, roles.time.values
    size = sized.values if roles.units else sized.values + fails
    named = sized.heading.has(Tag.INSPECTED) and UNITS not in roles.options
    if (np.all(size == size[0]) and time[0] != time[-1] and not named) or np.isnan(size + fails + time).any():
        return None
    earlier, later = _successive_rows(roles)
    step = size[later] - size[earlier]
    if not len(step):
        return None
    if named and not step.any() and np.all(time[later] > time[earlier]):
        raise unclear(
            Cause.LAYOUT,
            f"{sized.title} could be one sample, read again and again, or a new group in each row.",
            [sized],
            Fix("For one sample", units=sized.name),
            Fix("For separate groups", inspected=sized.name),
        )
    at_risk = step == -fails[earlier]
    unlike = len(step) > 1 and np.any(step > 0) and 2 * np.count_nonzero((step == 0) | at_risk) < len(step)
    if (named and not at_risk.all()) or unlike or time.min() == time.max():
        return roles.given("Each row is read as a separate group, inspected once.", once=True)
    return None


def _successive_rows(roles: Roles) -> tuple[Ints, Ints]:
    """The pairs of rows that have the same labels and stresses, and follow one another in time."""

    def is_label(column: Column) -> bool:
        role = role_of(column.heading)
        if column is roles.leg or column in roles.stresses or role is Role.BATCH or is_stress(column):
            return True
        repeats = role in (Role.SERIAL, Role.UNKNOWN) and 2 * len(column.filled_down().distinct) <= len(
            column
        )
        return repeats or (is_words(column) and not is_serial_or_remark(column))

    labels = [c for c in (roles.leg, *roles.others) if c and is_label(c) and varies(c) and not c.errors]
    codes = [np.zeros(len(roles.time)), *(level_codes(column.filled_down()) for column in labels)]
    order = np.lexsort([roles.time.values, *codes])
    within = np.all([np.diff(code[order]) == 0 for code in codes], axis=0)
    return order[:-1][within], order[1:][within]
