"""Ranges with no row of headings to go by, such as a triangle or a list of dates, as plain cells."""

from __future__ import annotations

from typing import Any

from relxl.errors import RelError
from relxl.sheet.cells.numbers import read_number
from relxl.sheet.cells.values import Grid, is_error, show
from relxl.sheet.reading.table.column import is_missing, ordinary
from relxl.sheet.reading.table.dates import parse_date
from relxl.sheet.reading.table.locate import trimmed
from relxl.sheet.reading.table.text_numbers import as_count

Cells = list[list[Any]]


def plain(cell: Any) -> Any:
    """A float, text, bool or date; None for a blank, a dash or another mark of a missing value."""
    cell = ordinary(cell)
    if type(cell) is int and abs(cell) < 2**63:
        return float(cell)
    return None if is_missing(cell) and not is_error(cell) else cell


def plain_cells(grid: Grid) -> Cells:
    """Without the blank rows at the foot and the blank columns on the right."""
    rows = [[None if cell is None else plain(cell) for cell in row] for row in trimmed(grid)]
    width = len(grid[0])
    while width and all(row[width - 1] is None for row in rows):
        width -= 1
    return [row[:width] for row in rows]


def transposed(cells: Cells) -> Cells:
    return list(map(list, zip(*cells, strict=True)))


def read_count(cell: Any, where: str) -> float:
    number = as_count(cell)
    number = read_number(cell, where) if number is None else number
    if number < 0 or number % 1:
        raise RelError(f"{where} is {show(cell)}, but a number of units must be whole, and 0 or more.")
    return number


def is_wording(cell: Any) -> bool:
    """Text that starts with a letter, and is not a date."""
    if not isinstance(cell, str) or is_error(cell):
        return False
    return cell.strip().lstrip("#( ")[:1].isalpha() and parse_date(cell) is None
