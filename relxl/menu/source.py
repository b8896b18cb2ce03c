"""The table behind an analysis sheet: where it is, and the names of its columns."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from relxl.errors import RelError
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.history.table import split
from relxl.sheet.reading.life.reader import life_table
from relxl.sheet.reading.table.locate import locate, trimmed
from relxl.sheet.reading.vocabulary.meanings import is_life_heading
from relxl.sheet.results.report.column_list import listed_name
from relxl.stats.numerics.caps import SHEET_COLUMNS, SHEET_ROWS
from relxl.workbook.files.addresses import Area, column_letters

SPARE = 2  # columns that may be added at the right of the table, and empty rows in the list
MOST_LISTED = 30
_TOP_ROWS = 3  # where a new column beside the table is looked for


@dataclass(frozen=True)
class Source:
    """If it is `open_ended`, nothing stands below the table, and rows that are added later count too.

    `free_left` and `free_right` say that the column on that side is blank. `names` are those of its columns, and
    `heading_row` is the number of the sheet's row that has them.
    """

    sheet: str
    area: Area
    open_ended: bool
    free_left: bool = False
    free_right: bool = False
    names: tuple[str, ...] = ()
    heading_row: int | None = None

    @staticmethod
    def of(first_rows: Grid, sheet: str, area: Area, *free: bool) -> Source:
        """`free` are the sides that are blank: below, left and right."""
        names, row = tuple[str, ...](), None
        with suppress(RelError):
            table = life_table(split(first_rows)[0])
            names = tuple(listed_name(column, table) for column in table.columns[:MOST_LISTED])
            line = locate(trimmed(first_rows), is_life_heading).line
            row = None if line is None or table.source.across else area.top + line
        below, left, right = free
        return Source(sheet, area, below, left, right and area.right + SPARE <= SHEET_COLUMNS, names, row)

    @property
    def spare(self) -> int:
        return SPARE if self.free_right else 0

    def on_sheet(self, cells: str, calc: bool) -> str:
        name = "'" + self.sheet.replace("'", "''") + "'"
        return f"${name}.{cells}" if calc else f"{name}!{cells}"

    def reference(self, calc: bool, spare: bool = True) -> str:
        top, left, bottom, right = self.area
        first, last = f"${column_letters(left)}", f"${column_letters(right + (self.spare if spare else 0))}"
        if self.open_ended and top == 1:
            return self.on_sheet(f"{first}:{last}", calc)
        return self.on_sheet(f"{first}${top}:{last}${SHEET_ROWS if self.open_ended else bottom}", calc)

    def top_rows(self, calc: bool) -> str:
        """Whole rows, so that they also hold a column that is inserted ahead of the table."""
        top = self.heading_row or self.area.top
        return self.on_sheet(f"${top}:${min(top + _TOP_ROWS - 1, self.area.bottom)}", calc)

    def spare_headings(self, calc: bool) -> list[str]:
        """The cells that would head new columns. A spreadsheet keeps such a reference on its column."""
        columns = range(self.area.right + 1, self.area.right + 1 + self.spare) if self.heading_row else ()
        return [self.on_sheet(f"${column_letters(column)}${self.heading_row}", calc) for column in columns]
