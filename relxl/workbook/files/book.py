"""A workbook in memory: its values, formulas, names and tables."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from enum import Enum

from relxl.errors import ErrorValue
from relxl.sheet.cells.values import Cell, Grid
from relxl.workbook.files.addresses import Area

_LONG = 10_000


class ErrorCell(str):
    """An error value such as #DIV/0!. It equals its text, and its type tells it from text spelt alike."""

    __slots__ = ()


def holds_error(cell: object) -> bool:
    return isinstance(cell, ErrorCell | ErrorValue)


class Entry(Enum):
    """How a formula was entered."""

    PLAIN = "plain"
    FIXED = "fixed array"
    DYNAMIC = "dynamic array"
    DATA_TABLE = "data table"


class Shown(Enum):
    """What a cell's format makes of a number of days."""

    DATE = "date"
    DURATION = "duration"
    CLOCK = "a time of day, or a duration of less than a day"


@dataclass(frozen=True, eq=False, slots=True)
class Formula:
    text: str  # without the =
    area: Area  # the cells that it fills in the file
    entry: Entry
    stored: bool  # the file holds a value for it
    shared: bool = False  # one text serves a block of cells
    moved: tuple[int, int] = (0, 0)  # a shared formula has the text of the cell this far up and left


@dataclass(eq=False)
class Sheet:
    name: str
    part: str
    rows: Grid = field(default_factory=list)  # ragged: each row ends at its last value
    formulas: list[Formula] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    times: list[tuple[int, int, Shown]] = field(default_factory=list)  # the cells that are formatted as times
    hidden: bool = False
    hides_rows: bool = False

    def get(self, row: int, column: int) -> Cell:
        if row > len(self.rows) or column > len(self.rows[row - 1]):
            return None
        return self.rows[row - 1][column - 1]

    def put(self, area: Area, values: Grid) -> None:
        self.rows.extend([] for _ in range(area.bottom - len(self.rows)))
        for cells, new in zip(self.rows[area.top - 1 : area.bottom], values, strict=True):
            cells.extend([None] * (area.right - len(cells)))
            cells[area.left - 1 : area.right] = new

    def used(self) -> Area:
        """From A1 to the last row and the last column that hold anything."""
        return Area(1, 1, max(len(self.rows), 1), max(max(map(len, self.rows), default=1), 1))

    def trimmed(self, area: Area) -> Area:
        """A long range, such as A:A, ends where the sheet's values end."""
        if area.height <= _LONG and area.width <= _LONG:
            return area
        used = self.used()
        bottom = min(area.bottom, max(used.bottom, area.top)) if area.height > _LONG else area.bottom
        right = min(area.right, max(used.right, area.left)) if area.width > _LONG else area.right
        return Area(area.top, area.left, bottom, right)

    def grid(self, area: Area) -> Grid:
        left, right, width = area.left - 1, area.right, area.width
        rows = [cells[left:right] for cells in self.rows[area.top - 1 : area.bottom]]
        rows.extend([] for _ in range(area.height - len(rows)))
        for cells in rows:
            if len(cells) < width:
                cells.extend([None] * (width - len(cells)))
        return rows


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


@dataclass
class Book:
    """Keys are case-folded, since Excel's names ignore case."""

    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)  # by (sheet or None, name)
    tables: dict[str, Table] = field(default_factory=dict)
    from_1904: bool = False
    # Libraries that write formulas cannot calculate them. They store nothing or 0, and set this flag.
    calculate_on_load: bool = False
    spill_mark: str | None = None  # the `cm` attribute that makes an array dynamic, if the file has one

    @property
    def epoch(self) -> datetime.datetime:
        """The date that a cell stores as 0."""
        return datetime.datetime(1904, 1, 1) if self.from_1904 else datetime.datetime(1899, 12, 30)

    def is_calculated(self, formula: Formula) -> bool:
        """Whether a spreadsheet program has given the formula its stored value."""
        return formula.stored and not self.calculate_on_load
