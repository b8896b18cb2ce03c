"""Where each part of an analysis sheet stands. All that is below the list of columns moves with its length."""

from __future__ import annotations

from dataclasses import dataclass

from relxl.menu.source import SPARE
from relxl.sheet.results.report import canvas
from relxl.sheet.results.report.inputs import LABELS
from relxl.sheet.results.report.views import SHEET_ITEMS

INVITATION, SOURCE, ANSWER, NOTICE = "D1", "J1", "B2", "B3"
FIRST_LISTED = 5  # the row
NAME, FIRST_VALUES, READ_AS, ROLE, VALUE_LABEL, VALUE, COEFFICIENT_LABEL, COEFFICIENT = "BCDEFGHI"
CHART = "J5:J23"
FIGURE_ROWS = 80  # with their headings

# Out of sight. Installed add-ins look for a formula of REL_REPORT in K1, and take one letter as a flag's column.
PIECES = "LMNOPQRST"  # Excel's add-in continues a text of over 255 characters in the cells to its right
CHART_DATA = f"AV1:AX{canvas.FIRST_ROWS[-1]}"
_BELOW_CHART = 24


@dataclass(frozen=True)
class Layout:
    """`columns` is the number that the table has. The list has a few empty rows more."""

    columns: int

    @property
    def listed(self) -> range:
        return range(FIRST_LISTED, FIRST_LISTED + self.columns + SPARE)

    def down_the_list(self, first: str, last: str = "", headed: bool = False) -> str:
        return f"{first}{FIRST_LISTED - headed}:{last or first}{self.listed[-1]}"

    def down_the_items(self, first: str, last: str = "", whole: bool = False) -> str:
        """The part of the hidden items that has a row for each row of the list, or the `whole` of them."""
        before = len(SHEET_ITEMS) + 1
        return f"{first}{1 if whole else before + 1}:{last or first}{before + len(self.listed)}"

    @property
    def reading(self) -> int:
        """The first of three rows."""
        return self.listed.stop

    @property
    def input_rows(self) -> dict[str, int]:
        return {label: row for row, label in enumerate(LABELS, self.reading + 4)}

    def input(self, label: str) -> str:
        return f"C{self.input_rows[label]}"

    @property
    def recipe(self) -> int:
        """The first of two rows, which give the model and the options as text."""
        return self.input_rows[LABELS[-1]] + 1

    @property
    def notes(self) -> int:
        return max(self.recipe + 2, _BELOW_CHART)

    @property
    def figures(self) -> range:
        """The first row has the headings."""
        return range(self.notes + 1, self.notes + 1 + FIGURE_ROWS)

    def down_the_figures(self, first: str, last: str = "", headed: bool = False) -> str:
        return f"{first}{self.figures[not headed]}:{last or first}{self.figures[-1]}"
