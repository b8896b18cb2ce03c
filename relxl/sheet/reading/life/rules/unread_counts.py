"""Rules that refuse a list whose rows would be taken for the wrong number of units."""

from __future__ import annotations

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life.options import COUNT, FAILED, STATUS, so_or_ignored
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.evidence import (
    could_count_rows,
    holds_counts,
    holds_readouts,
    is_sequence,
    numbers_rows,
    rises,
    varies,
)
from relxl.sheet.reading.vocabulary.meanings import (
    Role,
    could_be_size,
    counts_things,
    misspelling_of,
    role_of,
    says_how_many,
)
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Bools, Floats

_SMALLEST_SAMPLE = 5
_MAY_COUNT = Tag.HOW_MANY | Tag.TOTAL
_OFTEN_MISSPELT = ("count", "quantity", "frequency", "fails", "failures")


def _count_of_rows(roles: Roles) -> Floats:
    return roles.count.values if roles.count else np.ones(len(roles.time))


@rule("time,failed,pcs; 168,1,77; 500,0,77; 1000,1,77", refuses="fails=failed; units=pcs")
def sample_as_count(roles: Roles) -> None:
    """A count may really be the size of the sample, or a serial number."""
    if not roles.lives.listed or not (roles.count or roles.units or roles.others):
        return
    if roles.units:
        _check_sample_is_listed(roles.units, _count_of_rows(roles))
    column = roles.count
    if COUNT in roles.options or (roles.stacked and not column):
        return
    if STATUS not in roles.options and FAILED not in roles.options:
        _check_one_failure(roles)
    if not column or len(column) < 2 or not (could_be_size(column.heading) or counts_things(column.heading)):
        return
    count, distinct = column.values, np.unique(column.values)
    if len(distinct) == len(count) >= 4 and (column.heading.key in ("number", "num") or is_sequence(column)):
        raise _may_count(column, "could number the units or count them.")
    if distinct[0] > 1 and 2 * (1 + np.count_nonzero(np.diff(count))) <= len(count):
        raise unclear(
            Cause.COUNT,
            f"{column.title} could be the size of the sample or the count of each row.",
            [column],
            Fix("If each row stands for that many units", count=column.name),
            "For readouts, name the failures with fails=.",
        )


def _check_sample_is_listed(units: Column, count: Floats) -> None:
    """A sample size beside a list of units must be made up by that list."""
    sizes = units.filled_down().counts()
    place = np.unique(sizes, return_inverse=True)[1]
    listed = np.bincount(place, count)[place]
    short = (sizes > 0) & (listed % np.maximum(sizes, 1) > 0)
    units.refuse(
        short,
        f", but the rows list {listed[short.argmax()]:,.0f} units. Give the survivors rows of their own, or for "
        "readouts name the failures with fails=.",
        "" if units.source.single else Fix("If it counts the units in each row", count=units.name),
        cause=Cause.COUNT,
    )


def _is_nameless(column: Column) -> bool:
    return (
        role_of(column.heading) is Role.UNKNOWN
        and not column.heading.unit
        and not column.heading.has(Tag.CATEGORY, Tag.FEATURE)
    )


def _check_one_failure(roles: Roles) -> None:
    """Under "failed", a 1 beside 77 units is one failure of 77 more often than it is 77 failures."""
    flags = next((c for c in roles.status if role_of(c.heading) is Role.FAILED and not c.has_words), None)
    if flags is None or not np.count_nonzero(failed := flags.values == 1):
        return
    candidates = roles.headed(Role.UNKNOWN, Role.BATCH, Role.UNITS)
    unknown = [
        column
        for column in (candidates if candidates and holds_readouts(roles.time) else ())
        if column.heading.has(Tag.SIZE | {"size"})
        or says_how_many(column.heading)
        or (rises(roles.time) and _is_nameless(column))
    ]
    for column in [roles.count] if roles.count else filter(holds_counts, unknown):
        values = column.values
        named = could_be_size(column.heading) or column.heading.key in ("qty", "quantity")
        level = np.ptp(values) <= np.count_nonzero(failed) and (
            len(values) > 2 or column.heading.key != "count"
        )
        if values[failed].min() >= max(_SMALLEST_SAMPLE, values.max() / 4) and (named or level):
            raise unclear(
                Cause.COUNT,
                f"A 1 under {flags.title} could be one failure among the {values[failed][0]:,.0f} under "
                f"{column.title}, or say that all of them failed.",
                [flags, column],
                Fix("For one failure", fails=flags.name, units=column.name),
                Fix("For all", count=column.name),
            )


@rule("time,status,mult; 10,F,1; 20,F,1; 30,F,1; 40,S,70", refuses="count=mult")
def unread_count(roles: Roles) -> Roles | None:
    """An unused column may look like a count."""
    if not roles.others or not roles.lives.listed or roles.count or len(roles.lives.end) != len(roles.time):
        return None
    failed = np.isfinite(roles.lives.end)
    for column in roles.headed(Role.UNITS, Role.SERIAL):  # "Total", or a "No." that repeats
        loose = column.heading.key in _MAY_COUNT and could_count_rows(column) and np.any(column.values == 1)
        if loose and _crowds_survive(column, failed):
            raise _may_count(column, "looks like a count of units.")
    for column in roles.headed(Role.UNKNOWN):
        meant = "" if column.heading.unit else misspelling_of(column.heading, _OFTEN_MISSPELT)
        if meant and column.numeric:
            option = "fails" if meant.startswith("fail") else "count"
            finding = f'{column.title} is not a known heading. Did you mean "{meant}"?'
            raise unclear(Cause.COUNT, finding, [column], *so_or_ignored(column, option))
        if roles.fails or not holds_counts(column) or not column.values.max() > 1 or numbers_rows(column):
            continue
        if _looks_like_count(column, failed):
            raise _may_count(column, "looks like a count of units.")
        if column.values.min() == 1 and 2 * np.count_nonzero(column.values == 1) > len(column):
            roles = roles.given(f"{column.title} is not used. If it counts units, give count={column.name}.")
    return roles


def _may_count(column: Column, why: str) -> RelError:
    fixes = so_or_ignored(column, "count", "If it counts the units in each row")
    return unclear(Cause.COUNT, f"{column.title} {why}", [column], *fixes)


def _looks_like_count(column: Column, failed: Bools) -> bool:
    """By its heading; or because failures come singly, and survivors in crowds."""
    values, heading = column.values, column.heading
    if says_how_many(heading) and varies(column) and could_count_rows(column):
        return True
    if values.min() == 1 and len(values) > 3 and np.all(values[failed] == 1) and failed.sum() > 1:
        return True
    return not heading.unit and not heading.has(Tag.FEATURE, Tag.CATEGORY) and _crowds_survive(column, failed)


def _crowds_survive(column: Column, failed: Bools) -> bool:
    values = column.values
    if not 0 < failed.sum() < len(values):
        return False
    apart = values.min() == 1 or values[~failed].min() > values[failed].max()
    return bool(apart and values[~failed].mean() > 4 * values[failed].mean() > 0)
