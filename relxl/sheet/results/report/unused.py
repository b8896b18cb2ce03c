"""The columns that a model leaves out, and how well each explains the lives. This needs no vocabulary."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relxl.sheet.reading.life.lives import level_codes
from relxl.sheet.reading.life.options import LEG
from relxl.sheet.reading.life.status import is_flags, sayings
from relxl.sheet.reading.model.factors import MOST_GROUPS
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.evidence import holds_dates, holds_numbers, is_serial_or_remark, varies
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.statuses import Says
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.checks.covariates import Regression, as_groups, as_trends
from relxl.stats.data.life_data import LifeData
from relxl.stats.numerics.arrays import Floats, Ints, distinct_rows

LEVEL = 0.01  # the chance that a table's unused columns raise a doubt for nothing
MOST_TESTED = 40  # columns
_FEW_LEVELS = 12  # so few different numbers may be the names of groups
_NOTHING = 0.2  # a p-value
_SAME_TIME = 0.01  # the most that rounding moves a time that is repeated in another unit


@dataclass(frozen=True)
class Finding:
    """`p_value` allows for the number of tests that were made."""

    column: Column
    p_value: float


def spare_columns(problem: LifeProblem) -> list[Column]:
    """Those that have no part in the model, each with a cell for each row of the data. Errors are blank."""
    reading = problem.reading
    assert reading
    leg = reading.roles.leg if LEG not in reading.roles.options else None  # a named leg has its part
    columns = [*reading.rest, *([leg.filled_down().take(reading.roles.lives.origin)] if leg else [])]
    return [column.replaced(column.among(column.errors)) if column.errors else column for column in columns]


def labels_of(column: Column) -> Ints | None:
    """A code for each row's group, if the column could divide the units into groups."""
    codes = level_codes(column.filled_down())
    most = _FEW_LEVELS if column.numeric and not _names_groups(column) else MOST_GROUPS
    room = len(column) if _names_groups(column) else len(column) // 2
    return codes if 1 < len(np.unique(codes)) <= min(most, room) else None


def holds_whole(outer: Ints, inner: Ints) -> bool:
    """Whether the rows that share a code of `inner` always share one of `outer`."""
    return len(distinct_rows(np.column_stack([outer, inner]).astype(np.float64))[0]) == len(np.unique(inner))


def is_label(column: Column) -> bool:
    return not holds_numbers(column) or _names_groups(column)


def could_explain(column: Column, data: LifeData) -> bool:
    """False for names and remarks, and for what only repeats the time or the status."""
    levels_in_a_run = role_of(column.heading) is Role.UNKNOWN and column.numeric and column.values.min() > 1
    if not varies(column) or (is_serial_or_remark(column) and not levels_in_a_run):
        return False
    if column.heading.has(Tag.DATE) and holds_dates(column):
        return False
    return not (_repeats_status(column, data) or (column.numeric and _repeats_time(column.values, data)))


def _names_groups(column: Column) -> bool:
    return role_of(column.heading) in (Role.LEG, Role.BATCH)


def _repeats_status(column: Column, data: LifeData) -> bool:
    """Whether it is blank, or says "no" or "running", for the survivors alone; or blank for the failures alone."""
    survived = ~data.failed
    if not survived.any() or _names_groups(column):
        return False
    if np.array_equal(column.blank, survived) or np.array_equal(column.blank, data.failed):
        return True
    mark = column.cells[int(survived.argmax())]
    reads_as_status = is_flags(column) or sayings(column).get(mark) is Says.SURVIVED
    return reads_as_status and np.array_equal(column.among([mark]), survived)


def _repeats_time(values: Floats, data: LifeData) -> bool:
    """In another unit, or as its logarithm."""
    time = np.where(data.failed, data.end, data.start)
    if len(np.unique(time)) < 3 or not np.all(time > 0):
        return False
    ratios = (values / time, values / np.log(time))
    return any(np.ptp(ratio) <= _SAME_TIME * abs(np.median(ratio)) for ratio in ratios)


def findings(problem: LifeProblem, columns: Sequence[Column]) -> list[Finding]:
    """The column that explains most comes first. Numbers are tried as trends, and labels as groups."""
    data = problem.data
    ways = {column: way for column in columns if could_explain(column, data) and (way := _variables(column))}
    tested = [column for column in ways if not _changes_between_readouts(column, problem)][:MOST_TESTED]
    if not tested or not data.failures or data.history is not None:
        return []
    regression = Regression(data, problem.model.acceleration.design(data.stress)[0])
    tests = sum(len(ways[column]) for column in tested)
    found = [
        Finding(column, tests * min(_least(regression, way) for way in ways[column])) for column in tested
    ]
    # Of columns that divide the units alike, such as a maker and its price, the label comes first.
    return sorted(
        found, key=lambda each: (float(f"{each.p_value:.3g}"), not is_label(each.column), each.column.name)
    )


def _least(regression: Regression, alike: Sequence[Floats]) -> float:
    """The least p-value of variables so alike that, if the first shows nothing, the others are not worth a fit."""
    first = regression.p_value(alike[0])
    return first if first > _NOTHING else min([first, *map(regression.p_value, alike[1:])])


def _changes_between_readouts(column: Column, problem: LifeProblem) -> bool:
    """Then it is a result of the test, such as a running total, and no condition of the units."""
    data = problem.data
    if not problem.reading or problem.reading.roles.lives.layout != "readouts":
        return False
    leg = np.zeros(len(data)) if data.leg is None else data.leg
    legs = np.column_stack([data.stress, leg]).astype(np.float64)
    with_it = np.column_stack([legs, level_codes(column.filled_down())]).astype(np.float64)
    return len(distinct_rows(with_it)[0]) > len(distinct_rows(legs)[0])


def _variables(column: Column) -> list[list[Floats]]:
    """The trends, which are so alike that they count as one test, and the groups. Two levels need only the latter."""
    values = column.filled_down().measured.values if holds_numbers(column) else np.empty(0)
    codes = labels_of(column)
    groups = [] if codes is None else [[as_groups(codes)]]
    no_trend = codes is not None and (_names_groups(column) or len(np.unique(codes)) == 2)
    return groups if no_trend or not np.isfinite(values).any() else [as_trends(values), *groups]
