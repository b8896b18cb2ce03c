"""The rows that sum up the others. A label may show them, and so may their numbers, under any label."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from relxl.errors import Cause, Diagnosis, Fix
from relxl.sheet.cells.options import Option, read_flag
from relxl.sheet.reading.table.column import Column, diagnosis
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.summaries import (
    SUMMARIES,
    Label,
    Relation,
    chance_of,
    compared,
    is_of_series,
    label_compared,
    level_compared,
)
from relxl.sheet.reading.vocabulary.phrases import SPEAKS_OF_SURVIVORS, SURVIVORS_LABEL
from relxl.stats.numerics.arrays import Floats, Ints

TOTALS: Option[bool | None] = Option(
    "totals",
    "yes if a row that equals the sum of the others is a total; no if it is data. Default: as the table shows.",
    read_flag,
    None,
)
# The chance that a row of data has such numbers. Below the first it is left out, and below the second doubted.
_BEYOND_CHANCE, _UNLIKELY = 1e-3, 0.02
_RARER = 30  # times, for a total in the middle, of mixed kinds, or of a small table without its sum
_MANY = 5  # rows; two columns that end in the sum of so many are no accident
_MOST_WITH_SUBTOTALS = 1000  # rows


@dataclass(frozen=True)
class Total:
    """A row whose cells in `columns` are the `kind` of summary of the other rows, such as their sum."""

    row: int
    sure: bool
    kind: str
    columns: tuple[Column, ...]
    marked: bool  # it has a label of its own, or a gap
    evident: bool  # its label says so, or it lacks a number that data would need
    more: tuple[int, ...] = ()  # where the table has subtotals, the other rows of sums

    def taken_from(self, table: DataTable) -> DataTable:
        what = "the sums of other rows" if self.kind == "sum" else f"the {self.kind} of the other rows"
        rows = np.isin(table.rows, self.columns[0].rows[[self.row, *self.more]])
        guesses = () if self.evident else (self.doubt(", and is left out"),)
        return replace(table.without(rows, f"{what} (if it is data, give totals=no)"), guesses=guesses)

    def doubt(self, verdict: str = ", and is read as data") -> Diagnosis:
        return diagnosis(
            Cause.TOTAL,
            f"{self.columns[0].holding(self.row)}, the {self.kind} of the other rows{verdict}.",
            self.columns[:1],
            Fix("If that row is a total or summary", totals="yes"),
            Fix("If it is not", totals="no"),
        )


def ends_in_sum(values: Sequence[float | None]) -> bool:
    last = values[-1]
    return last is not None and math.isclose(last, sum(filter(None, values[:-1])), rel_tol=1e-9)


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
    totals = (_judged(row, amounts, levels, labels, small) for row in possible_totals(amounts[0]))
    return next(filter(None, totals), None)


def possible_totals(column: Column) -> list[int]:
    """A quick look at one column: its last row, and any other that has the sum of the rest."""
    values, last = column.values, len(column) - 1
    largest = int(values.argmax())
    rows = [] if compared(column, last) in (Relation.OTHER, Relation.NEUTRAL) else [last]
    elsewhere = largest < last and math.isclose(2 * values[largest], values.sum(), rel_tol=1e-9)
    return [*rows, largest] if elsewhere else rows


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
        names = [column.take(rows).cells for column in labels]
        label = max((label_compared(cells, last) for cells in names), default=Label.NONE)
        level = _level({level_compared(column.take(rows), amounts[0].take(rows), last) for column in levels})
        if Relation.OTHER in {compared(column.take(rows), last) for column in amounts}:
            return False
        gap = last > 1 and Relation.GAP in {compared(column, rows[-1]) for column in amounts}
        if _names_a_total(label, level) or gap:
            marked.add(rows[-1])
            return True
        return last > 1 and level is not Relation.OTHER and not all(map(is_of_series, names))

    for order in (np.arange(size), np.arange(size)[::-1]):
        found = order[rows_of_sums(amounts[0].values[order], partial(sums_up, order))].tolist()
        several_blocks = np.any(np.abs(np.diff(found)) > 1)
        if not (several_blocks and found[-1] == order[-1]):
            found = [row for row in found if row in marked]
        if found and found != [order[-1]]:
            return Total(
                found[0],
                True,
                Relation.SUM.value,
                (amounts[0],),
                True,
                marked.issuperset(found),
                tuple(found[1:]),
            )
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
    label: Label
    level: Relation
    others: int
    edge: bool
    last: bool
    small: bool

    @property
    def apart(self) -> bool:
        """Whether its label or its lack of a stress sets it apart."""
        labelled = self.label in (Label.MISSING, Label.APART) and self.others > 1
        return self.edge and (labelled or self.level is Relation.GAP)

    @property
    def like_data(self) -> bool:
        usual = self.label is Label.ALIKE or self.level is Relation.NEUTRAL
        return self.odd or self.level is Relation.OTHER or (usual and not self.apart)

    def is_sure(self) -> bool:
        if _names_a_total(self.label, self.level) and (self.sums or self.chance < _UNLIKELY):
            return True
        if self.gap and self.edge and not self.odd:
            return bool(self.sums) or self.chance < _UNLIKELY
        if self.like_data:
            return False
        if self.small and self.sums and self.edge and self.level is not Relation.NEUTRAL:
            return self.apart or (self.others > 2 and (self.last or self.sums > 1))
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
    found = {column: compared(column, row) for column in amounts}
    first = found[amounts[0]]
    matches = {column: kind for column, kind in found.items() if kind in SUMMARIES}
    gap, odd, others = Relation.GAP in found.values(), Relation.OTHER in found.values(), len(amounts[0]) - 1
    if not matches or (odd and first is not Relation.SUM) or (first is Relation.SAME and not gap):
        return None
    if any(_marks_survivors(column.cells[row]) for column in (*amounts, *labels)):
        return None
    label = max((label_compared(column.cells, row) for column in labels), default=Label.NONE)
    edge = row == others or (small and row == 0)
    oddities = (not edge) + (len(set(matches.values())) > 1) + (small and first is not Relation.SUM)
    sums = list(matches.values()).count(Relation.SUM) if gap or first is Relation.SUM or not small else 0
    evidence = _Evidence(
        sums,
        _RARER**oddities * math.prod(chance_of(column, row, kind) for column, kind in matches.items()),
        gap,
        odd,
        label,
        _level({level_compared(column, amounts[0], row) for column in levels}),
        others,
        edge,
        row == others,
        small,
    )
    all_summed = evidence.sums == len(amounts) and row == others > 2
    if not ((sure := evidence.is_sure()) or evidence.is_doubtful() or all_summed):
        return None
    marked = gap or evidence.level is Relation.GAP or label >= Label.APART
    return Total(
        row, sure, next(iter(matches.values())).value, tuple(matches), marked, gap or label > Label.APART
    )


def _names_a_total(label: Label, level: Relation) -> bool:
    return label is Label.TOTAL or (label is Label.MENTIONS_TOTAL and level is not Relation.OTHER)


def _level(found: set[Relation]) -> Relation:
    if found <= {Relation.SAME}:
        return Relation.SAME
    return (
        Relation.OTHER
        if Relation.OTHER in found
        else Relation.GAP
        if Relation.GAP in found
        else Relation.NEUTRAL
    )


def _marks_survivors(cell: Any) -> bool:
    return isinstance(cell, str) and bool(SURVIVORS_LABEL.fullmatch(cell) or SPEAKS_OF_SURVIVORS.search(cell))
