"""Reads a table as people keep it: under a title, with blank rows and columns, down or across."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import iadd
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import Grid, is_error, show
from relxl.sheet.reading.table.column import Column, Source, is_missing, looks_numeric, ordinary
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.labelled_rows import without_labelled_rows
from relxl.sheet.reading.table.locate import TITLE_ROWS, Known, filled, lines, locate, trimmed
from relxl.sheet.reading.table.text_numbers import convention
from relxl.sheet.reading.vocabulary.headings import Heading, english_key, key, read_heading
from relxl.sheet.reading.vocabulary.words import TEMPERATURE_UNITS, TIME_UNITS


def read_table(grid: Grid, name: str, known: Known | Collection[str] = ()) -> DataTable:
    """`known` are the headings to expect. They show where the headings stand, and which way the table runs."""
    if not callable(known):
        keys = set(map(key, known))

        def known(heading: Heading) -> bool:
            return heading.key in keys

    grid = trimmed(grid)
    if not grid:
        raise RelError(f"{name} is blank.")
    location = locate(grid, known)
    if location.across:
        grid = trimmed(list(map(list, zip(*grid, strict=True))))
    columns: list[Column] = []
    everything: list[list[Any]] = []
    source = Source(name, location.across, _Marks(everything))
    headings, first = _headings(grid, location.line, source)
    flat: list[Any] = reduce(iadd, islice(grid, first, None), [])
    rows = np.arange(first + 1, len(grid) + 1)
    for place, heading in enumerate(headings):
        cells = flat[place :: len(headings)]
        # An empty column matters only under a known heading, as `end` does when nothing has failed.
        expected = (
            heading.text and known(heading) and (not location.across or heading.key in ("start", "end"))
        )
        if expected or _holds_any(cells):
            columns.append(Column(heading, cells, rows, source, place))
            everything.append(cells)
    above = lines(grid[: location.line]) if location.line else ()
    titles = tuple(cell for _, line in above for cell in line if isinstance(cell, str))
    table = DataTable(source, tuple(columns), rows, location.line is not None, first + 1, titles=titles)
    numbers_first = sorted(columns, key=lambda column: str in column.kinds)  # their blanks are quick to find
    if columns and all(np.count_nonzero(column.blank) for column in numbers_first):
        table = table.take(~np.logical_and.reduce([column.blank for column in columns]))
    if any(column.has_words for column in table.columns):
        table = without_labelled_rows(table)
    if not len(table) or not columns:
        found = ", ".join(show(heading.text) for heading in headings[:12] if heading.text)
        raise RelError(f"{name} has no rows of numbers{f' under {found}' if found else ''}.")
    return table


def _holds_any(cells: list[Any]) -> bool:
    if cells and not is_missing(cells[0]):
        return True
    try:
        return not all(map(is_missing, set(cells)))
    except TypeError:  # cells that cannot be hashed
        return True


@dataclass(eq=False)
class _Marks:
    """The decimal marks that the columns of numbers leave no doubt about, found when first asked for."""

    columns: list[list[Any]]
    found: set[str] | None = None

    def __call__(self) -> set[str]:
        if self.found is None:
            numeric = (c for c in self.columns if any(map(looks_numeric, filled(c[:TITLE_ROWS])[:3])))
            self.found = {
                mark for cells in numeric for mark in convention(filter(str.__instancecheck__, cells))
            }
        return self.found


def _headings(grid: Grid, line: int | None, source: Source) -> tuple[list[Heading], int]:
    """A heading a column, and the place of the first row below them."""
    if line is None:
        return [read_heading("")] * len(grid[0]), 0
    cells = list(map(ordinary, grid[line]))
    if error := next(filter(is_error, cells), None):
        raise RelError(f"{source.where(line + 1)} has {show(error)} among the headings. Fix that cell first.")
    width = len(filled(cells))
    for place, above in lines(grid[:line]):
        if looks_numeric(above[0]) and len(above) >= width:
            raise RelError(
                f"{source.where(place + 1)} has {show(above[0])} above the headings, which start with "
                f"{show(filled(cells)[0])}. Put the headings first, or leave that out of the range."
            )
    texts = ["" if is_missing(cell) else cell if isinstance(cell, str) else show(cell) for cell in cells]
    if line + 1 < len(grid) and _holds_units(grid[line + 1]):
        units = ("" if is_missing(cell) else str(cell).strip(" ()[]") for cell in grid[line + 1])
        texts = [f"{text} ({unit})" if unit else text for text, unit in zip(texts, units, strict=True)]
        line += 1
    return list(map(read_heading, texts)), line + 1


def _holds_units(row: Sequence[Any]) -> bool:
    """Whether a row under the headings gives their units, as "(h)" and "°C" do."""
    cells = filled(row)
    if not all(isinstance(cell, str) and not looks_numeric(cell) and not is_error(cell) for cell in cells):
        return False
    units = (TIME_UNITS.keys() | TEMPERATURE_UNITS.keys()) - {"c", "f", "s"}
    return any(cell.strip()[0] in "([°" or english_key(cell) in units for cell in cells)
