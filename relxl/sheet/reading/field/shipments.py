"""A list of shipments, down a column or along a row, with or without its heading, labels and total."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import Grid, is_error, show
from relxl.sheet.reading.field.periods import are_dates, names_a_period
from relxl.sheet.reading.table.dates import month_named, parse_date
from relxl.sheet.reading.table.plain_cells import (
    Cells,
    is_wording,
    plain_cells,
    read_count,
    transposed,
)
from relxl.sheet.reading.table.summaries import ends_apart, says_total
from relxl.sheet.reading.table.text_numbers import as_count
from relxl.sheet.reading.table.totals import ends_in_sum
from relxl.stats.numerics.arrays import Floats

_SURELY_A_TOTAL = 4  # a last number that is the sum of this many others is not one more shipment
_LEFT_COLUMNS = 4
_SHIPPED = re.compile(
    r"(?:(?:units|qty|quantity) )?(?:shipped|shipments|sold|sales)(?: (?:units|qty))?", re.IGNORECASE
)


@dataclass(frozen=True)
class Shipments:
    """`places` has the row of each in its range, from 0; or its column, if they run `across`."""

    units: list[float]
    places: list[int]
    labels: list[Any]
    across: bool
    first: int  # the place after any heading

    @property
    def may_end_in_total(self) -> bool:
        return len(self.units) > 1 and ends_in_sum(self.units) and not _ends_in_period(self.labels)

    @property
    def ends_in_total(self) -> bool:
        return self.may_end_in_total and len(self.units) > _SURELY_A_TOTAL

    def without_last(self) -> Shipments:
        return self.only(range(len(self.units) - 1))

    def only(self, kept: Sequence[int]) -> Shipments:
        return replace(
            self,
            units=[self.units[k] for k in kept],
            places=[self.places[k] for k in kept],
            labels=[self.labels[k] for k in kept],
        )


def _ends_in_period(labels: list[Any]) -> bool:
    """Whether the last label is a date or a month, or is numbered as the others are."""
    last = labels[-1]
    return last is not None and bool(parse_date(last) or month_named(str(last)) or not ends_apart(labels))


def read_shipments(grid: Grid, name: str) -> Shipments:
    """Blank rows and rows labelled as totals are passed over."""
    cells = plain_cells(grid)
    filled = [line for line in transposed(cells) if any(cell is not None for cell in line)]
    down = sum(any(cell is not None for cell in row) for row in cells)
    named = [line for line in filled[:_LEFT_COLUMNS] if _heads_shipments(line)]
    if len(named) == 1 and min(len(filled), down) > 2:  # the whole chart was selected
        filled, across = [filled[0], *named][named[0] is filled[0] :], False
    else:
        across = _runs_across(filled, down)
    lines = [line for line in (cells if across else filled) if any(cell is not None for cell in line)]
    if not 1 <= len(lines) <= 2:
        raise RelError(
            f"{name} must be one column or one row of numbers of units, with or without their labels. It has "
            f"{down} rows and {len(filled)} columns."
        )
    values, labels = lines[-1], lines[0] if len(lines) == 2 else [None] * len(lines[0])
    places = [p for p, cell in enumerate(values) if cell is not None and not says_total(labels[p])]
    first = 0
    while places and is_wording(values[places[0]]) and not names_a_period(labels[places[0]]):
        first = places.pop(0) + 1
    places = [place for place in places if not says_total(values[place])]
    if not places:
        raise RelError(f"{name} has no numbers of units.")
    units = [read_count(values[place], f"Cell {place + 1} of {name}") for place in places]
    own = [labels[place] for place in places]
    if len(units) > 2 and are_dates(units):
        raise RelError(f"{name} has dates, such as {show(units[0])}. Select the numbers of units.")
    numbers = [label for label in own if type(label) is float]
    numbered = all(later == number + 1 for number, later in pairwise(numbers))
    if not (numbered or are_dates(numbers)):
        raise RelError(f"{name} has two sets of numbers. Select only the numbers of units shipped.")
    return Shipments(units, places, own, across, first)


def _heads_shipments(column: list[Any]) -> bool:
    return any(isinstance(cell, str) and _SHIPPED.fullmatch(cell.strip()) for cell in column)


def _runs_across(columns: Cells, rows: int) -> bool:
    """Two columns are labels and numbers, unless the second starts with a label, or one row has two numbers."""
    if len(columns) != 2 or rows > 2:
        return len(columns) > rows
    left, right = ([cell for cell in column if cell is not None] for column in columns)
    return (
        as_count(left[-1]) is not None
        and (rows == 1 or _is_label(right[0]))
        and not are_dates([as_count(left[-1]) or 0])
    )


def _is_label(cell: Any) -> bool:
    return (
        as_count(cell) is None and not is_error(cell) and (is_wording(cell) or parse_date(cell) is not None)
    )


def read_planned(grid: Grid, name: str) -> Floats:
    """The units to be shipped in each period to come. A gap would move every later one, so it is refused."""
    plan = read_shipments(grid, name)
    if plan.ends_in_total:
        raise RelError(
            f"The last cell of {name} is the sum of the others. If it is a total, leave it out. If it is a "
            "shipment, select a column of periods with the numbers."
        )
    for before, place in pairwise([plan.first - 1, *plan.places]):
        if place > before + 1:
            raise RelError(f"Cell {before + 2} of {name} has no shipment. Enter 0 for a period with none.")
    return np.array(plan.units)
