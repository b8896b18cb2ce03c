"""The rows that sum up the others. A label may show them, and so may their numbers, under any label."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import partial
from typing import Any

import numpy as np

from relxl.errors import Cause, Diagnosis, Fix
from relxl.sheet.cells.options import Option, read_flag
from relxl.sheet.cells.values import is_error
from relxl.sheet.reading.table.column import Column, diagnosis, is_missing, label_text, looks_numeric
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.vocabulary.headings import english_words
from relxl.sheet.reading.vocabulary.phrases import SPEAKS_OF_SURVIVORS, SURVIVORS_LABEL, TOTAL
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats, Ints

TOTALS: Option[bool | None] = Option(
    "totals",
    "yes if a row that equals the sum of the others is a total; no if it is data. Default: as the table shows.",
    read_flag,
    None,
)
# The chance that a row of data has such numbers. Below the first it is left out, and below the second doubted.
_BEYOND_CHANCE, _UNLIKELY = 1e-3, 0.02
_MANY = 5  # rows; two columns that end in the sum of so many are no accident
_SAMPLE = 200
_MOST_WITH_SUBTOTALS = 1000  # rows
_STARTS_AS_TOTAL = re.compile(r"\s*(?:total|sum)\b", re.IGNORECASE)


class _Is(Enum):
    """What a cell is to the rest of its column."""

    SUM = "sum"
    AVERAGE = "average"
    NUMBER = "number"
    GAP = "the only cell with no value"
    SAME = "the value of every row"
    NEUTRAL = "one of several blanks, or the largest value"
    OTHER = "a value of its own"


_SUMMARIES = (_Is.SUM, _Is.AVERAGE, _Is.NUMBER)


class _Label(IntEnum):
    """A row's label beside the others. Of several labels, the highest counts."""

    NONE = 0
    FREE = 1  # the labels have no pattern
    MISSING = 2
    ALIKE = 3  # as "Lot 3" after "Lot 1" and "Lot 2"
    APART = 4
    TOTAL = 5


@dataclass(frozen=True)
class Total:
    """A row whose cells in `columns` are the `kind` of summary of the other rows, such as their sum."""

    row: int
    sure: bool
    kind: str
    columns: tuple[Column, ...]
    marked: bool  # it has a label of its own, or a gap
    more: tuple[int, ...] = ()  # where the table has subtotals, the other rows of sums

    def taken_from(self, table: DataTable) -> DataTable:
        what = "the sums of other rows" if self.kind == "sum" else f"the {self.kind} of the other rows"
        rows = np.isin(table.rows, self.columns[0].rows[[self.row, *self.more]])
        return table.without(rows, f"{what} (if it is data, give totals=no)")

    def doubt(self, verdict: str = ", and is read as data") -> Diagnosis:
        return diagnosis(
            Cause.TOTAL,
            f"{self.columns[0].holding(self.row)}, the {self.kind} of the other rows{verdict}.",
            self.columns[:1],
            Fix("If that row is a total or summary", totals="yes"),
            Fix("If it is not", totals="no"),
        )


def says_total(cell: Any) -> bool:
    """For a label among dates or periods, where "Total returns" can be nothing else."""
    return isinstance(cell, str) and bool(TOTAL.fullmatch(cell) or _STARTS_AS_TOTAL.match(cell))


def ends_in_sum(values: Sequence[float | None]) -> bool:
    last = values[-1]
    return last is not None and math.isclose(last, sum(filter(None, values[:-1])), rel_tol=1e-9)


def ends_apart(labels: Sequence[Any]) -> bool:
    """Whether the last label is missing, or is not one more of their kind."""
    return _label(labels, len(labels) - 1) is not _Label.ALIKE


def find_total(
    amounts: Sequence[Column],
    levels: Sequence[Column] = (),
    labels: Sequence[Column] = (),
    small: bool = False,
) -> Total | None:
    """The row that sums up `amounts`, if one seems to. The first of them must bear that out.

    A total has no level of its own under `levels`, such as a temperature. Totals are common under a `small` table,
    such as one of lots, so less evidence will do there.
    """
    size = len(amounts[0])
    if size < (2 if small else 3):
        return None
    if small and size <= _MOST_WITH_SUBTOTALS and (subtotals := _subtotals(amounts, levels, labels)):
        return subtotals
    values = amounts[0].values
    largest = int(values.argmax())
    elsewhere = largest < size - 1 and math.isclose(2 * values[largest], values.sum(), rel_tol=1e-9)
    for row in (size - 1, largest)[: 1 + elsewhere]:
        if total := _judged(row, amounts, levels, labels, small):
            return total
    return None


def rows_of_sums(values: Floats, sums_up: Callable[[int, list[int]], bool]) -> list[int]:
    """The rows that add up the block above them, or all the data above them. A block ends with such a row.

    Only where `values` agree is `sums_up` asked, with the row and the rows of data that it would add up.
    """
    found: list[int] = []
    data: list[int] = []
    block: list[int] = []
    for row, value in enumerate(values.tolist()):
        added = block or data
        if value > 0 and math.isclose(value, values[added].sum(), rel_tol=1e-9) and sums_up(row, added):
            found.append(row)
            block = []
        else:
            data.append(row)
            block.append(row)
    return found


def _subtotals(amounts: Sequence[Column], levels: Sequence[Column], labels: Sequence[Column]) -> Total | None:
    """Rows of sums under their blocks, or over them. Chance cannot explain a table that is all such blocks."""
    size, marked = len(amounts[0]), set[int]()

    def sums_up(order: Ints, row: int, added: list[int]) -> bool:
        rows, last = order[[*added, row]], len(added)
        label = max((_label(column.take(rows).cells, last) for column in labels), default=_Label.NONE)
        if last == 1 and label is not _Label.TOTAL:
            return False
        kinds = {_compared(column.take(rows), last) for column in amounts}
        if label is _Label.TOTAL or _Is.GAP in {_compared(column, rows[-1]) for column in amounts}:
            marked.add(rows[-1])
        return _Is.OTHER not in kinds

    for order in (np.arange(size), np.arange(size)[::-1]):
        found = order[rows_of_sums(amounts[0].values[order], partial(sums_up, order))].tolist()
        if not (len(found) > 1 and found[-1] == order[-1]):
            found = [row for row in found if row in marked]
        if found and found != [order[-1]]:
            return Total(found[0], True, _Is.SUM.value, (amounts[0],), True, tuple(found[1:]))
    return None


@dataclass(frozen=True)
class _Evidence:
    """That one row sums up the `others`. `chance` is how often a row of data would have its numbers.

    `level` is what the row has under the stresses: `OTHER` for a level of its own, and `NEUTRAL` for one that may be.
    A row is `odd` if one of its numbers is no summary. It is at the `edge` where totals stand.
    """

    sums: int  # columns
    chance: float
    gap: bool
    odd: bool
    label: _Label
    level: _Is
    others: int
    edge: bool
    small: bool

    @property
    def apart(self) -> bool:
        """Whether its label or its lack of a stress sets it apart."""
        labelled = self.label in (_Label.MISSING, _Label.APART) and self.others > 1
        return self.edge and (labelled or self.level is _Is.GAP)

    @property
    def like_data(self) -> bool:
        usual = self.label is _Label.ALIKE or self.level is _Is.NEUTRAL
        return self.odd or self.level is _Is.OTHER or (usual and not self.apart)

    def is_sure(self) -> bool:
        if self.label is _Label.TOTAL:
            return True
        if self.gap and self.edge and not self.odd:
            return bool(self.sums) or self.chance < _UNLIKELY
        if self.like_data:
            return False
        if self.small and self.sums and self.edge and self.level is not _Is.NEUTRAL:
            return self.apart or self.others > 2 or min(self.sums, self.others) > 1
        if self.sums > 1 and self.edge and self.others >= _MANY:
            return True
        return self.chance < (_UNLIKELY if self.apart else _BEYOND_CHANCE)

    def is_doubtful(self) -> bool:
        if self.sums and self.edge and self.others > 1 + self.odd and (self.small or self.apart):
            return True
        return not self.odd and self.chance < (
            _UNLIKELY if self.edge and not self.like_data else _BEYOND_CHANCE
        )


def _judged(
    row: int, amounts: Sequence[Column], levels: Sequence[Column], labels: Sequence[Column], small: bool
) -> Total | None:
    if (first := _compared(amounts[0], row)) in (_Is.OTHER, _Is.NEUTRAL):
        return None
    found = {amounts[0]: first} | {column: _compared(column, row) for column in amounts[1:]}
    matches = {column: kind for column, kind in found.items() if kind in _SUMMARIES}
    gap, odd, others = _Is.GAP in found.values(), _Is.OTHER in found.values(), len(amounts[0]) - 1
    if not matches or (odd and first is not _Is.SUM) or (first is _Is.SAME and not gap):
        return None
    if any(_marks_survivors(column.cells[row]) for column in (*amounts, *labels)):
        return None
    evidence = _Evidence(
        list(matches.values()).count(_Is.SUM),
        math.prod(_chance(column, row, kind) for column, kind in matches.items()),
        gap,
        odd,
        max((_label(column.cells, row) for column in labels), default=_Label.NONE),
        _level({_level_compared(column, amounts[0], row) for column in levels}),
        others,
        row == others or (small and row == 0),
        small,
    )
    all_summed = evidence.sums == len(amounts) and row == others > 2
    if not ((sure := evidence.is_sure()) or evidence.is_doubtful() or all_summed):
        return None
    marked = gap or evidence.level is _Is.GAP or evidence.label in (_Label.APART, _Label.TOTAL)
    return Total(row, sure, next(iter(matches.values())).value, tuple(matches), marked)


def _level_compared(level: Column, weights: Column, row: int) -> _Is:
    """An average that is weighted by the amounts is as telling as a gap."""
    found = _compared(level, row)
    values, amounts = np.delete(level.values, row), np.delete(weights.values, row)
    if found is _Is.OTHER and amounts.sum() > 0:
        value = float(level.values[row])
        return _Is.GAP if abs(value - values @ amounts / amounts.sum()) <= _last_digit(value) / 2 else found
    return found


def _level(found: set[_Is]) -> _Is:
    if found <= {_Is.SAME}:
        return _Is.SAME
    return _Is.OTHER if _Is.OTHER in found else _Is.GAP if _Is.GAP in found else _Is.NEUTRAL


def _marks_survivors(cell: Any) -> bool:
    return isinstance(cell, str) and bool(SURVIVORS_LABEL.fullmatch(cell) or SPEAKS_OF_SURVIVORS.search(cell))


def _compared(column: Column, row: int) -> _Is:
    value, cell = float(column.values[row]), column.cells[row]
    if column.blank[row]:
        return _Is.GAP if np.count_nonzero(column.blank) == 1 else _Is.NEUTRAL
    if value != value:  # a word among numbers is a label
        is_label = isinstance(cell, str) and cell.strip()[0].isalpha() and not is_error(cell)
        return _Is.GAP if is_label and np.count_nonzero(np.isnan(column.values)) == 1 else _Is.OTHER
    known = column.values[~np.isnan(column.values)] if math.isnan(column.values.sum()) else column.values
    total, others = float(known.sum()) - value, len(known) - 1
    if value > 0 and math.isclose(value, total, rel_tol=1e-9):
        return _Is.SUM
    if others and known.min() == known.max():
        return _Is.SAME
    if value == len(column) - 1 - np.count_nonzero(column.blank):
        return _Is.NUMBER
    mean = total / others if others else math.nan
    if abs(value - mean) <= 0.5 and abs(value - mean) <= _last_digit(value) / 2 and value not in (0, 1):
        return _Is.AVERAGE
    largest = 1 < value == known.max() and np.count_nonzero(known == value) > 1
    return _Is.NEUTRAL if largest else _Is.OTHER


def _last_digit(value: float) -> float:
    """The worth of the last decimal that a number has, down to what rounding leaves of an exact one."""
    decimals = next(
        (places for places in range(9) if abs(value - round(value, places)) <= 1e-11 * abs(value)), 9
    )
    return max(10.0**-decimals, 1e-9 * abs(value))


def _step(values: Floats) -> float:
    """The largest number of which all are multiples."""
    digit = min(map(_last_digit, values.tolist()))
    return digit * max(math.gcd(*(round(value / digit) for value in values.tolist())), 1)


def _chance(column: Column, row: int, kind: _Is) -> float:
    """Roughly, how often a cell of data would have this value: the step of the numbers over their spread."""
    value, rest = float(column.values[row]), np.delete(column.values, row)
    rest = rest[np.isfinite(rest)]
    if len(rest) < 2:  # a number under a column of words
        return _UNLIKELY / 2 if len(column) > 3 else 1.0
    step = _step(np.append(rest[:_SAMPLE], value))
    if kind is _Is.SUM:
        return step / value / np.count_nonzero(rest)
    falling = len(rest) >= _MANY and bool(np.all(np.diff(rest) <= 0))
    if value < rest.min():
        chance = step / rest.min() / (1 if falling else len(rest))
    elif kind is _Is.AVERAGE and math.isclose(value, rest.mean(), rel_tol=1e-9):
        chance = step / (2.5 * rest.std()) / len(rest)
    else:  # a rounded average is a rare kind of summary, and a likely value of a unit
        chance = 10 * step / max(2.5 * rest.std(), step)
    chance *= step / _step(rest[:_SAMPLE])  # the other numbers are rounder
    return min(chance, 1.0)


def _pattern(cell: Any) -> str:
    """ "Lot 1" and "Lot B" have one pattern, and "K3X91" and "M7" another."""
    return re.sub(r"\b(?:[a-z]|\w*\d\w*)\b", "#", label_text(cell)[:80].casefold())


def _label(cells: Sequence[Any], row: int) -> _Label:
    cell, others = cells[row], [*cells[max(row - _SAMPLE, 0) : row], *cells[row + 1 : row + _SAMPLE]]
    named = [other for other in others if not is_missing(other)]
    if is_missing(cell):
        return _Label.MISSING if len(named) == len(others) else _Label.NONE
    patterns = set(map(_pattern, named))
    if _pattern(cell) in patterns or (looks_numeric(cell) and all(map(looks_numeric, named))):
        return _Label.ALIKE
    if says_total(cell) or not Tag.TOTAL.isdisjoint(english_words(label_text(cell))):
        return _Label.TOTAL
    numbered = len(named) > 1 and all("#" in pattern for pattern in patterns) and len(patterns) == 1
    if numbered and _pattern(cell).startswith(min(patterns)):  # "Lot 2 requal"
        return _Label.ALIKE
    return _Label.APART if numbered else _Label.FREE
