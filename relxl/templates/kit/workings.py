"""The hidden sheet behind the sentences and the charts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from relxl.templates.kit.cells import Cells, called
from relxl.workbook.files.addresses import Area

NAME = "Workings"
_FIRST_BLOCK = 4  # single figures run down column B, and blocks stand to their right


class Workings:
    """Collects its cells, so that the sheet can be the last of the workbook."""

    def __init__(self) -> None:
        self._titles: list[tuple[int, int, str]] = []
        self._formulas: list[tuple[Cells, str, bool]] = []  # each with whether it is a fixed array
        self._figures: dict[str, Cells] = {}
        self._arrays: dict[str, Cells] = {}
        self._column = _FIRST_BLOCK

    def figure(self, title: str, formula: str) -> Cells:
        """One cell. A formula asked for twice is worked out once."""
        if formula not in self._figures:
            row = len(self._figures) + 2
            self._figures[formula] = Cells(NAME, Area(row, 2, row, 2))
            self._titles.append((row - 1, 0, title))
            self._formulas.append((self._figures[formula], formula, False))
        return self._figures[formula]

    def fill(self, placeholder: str, formula: str) -> None:
        """Gives its formula to a figure that was made before the formula was known."""
        cells = self._figures[placeholder]
        self._formulas[self._formulas.index((cells, placeholder, False))] = (cells, formula, False)

    def array(self, title: str, formula: str, height: int, width: int = 1, cut: bool = False) -> Cells:
        """One array formula. With `cut`, a relxl result that is too long loses its end, and does not spill."""
        if formula not in self._arrays:
            self._arrays[formula] = self._block(title, height, width)
            self._formulas.append((self._arrays[formula], formula, cut or not called(formula)))
        return self._arrays[formula]

    def column(
        self, title: str, height: int, formula: Callable[[int], object], arrays: bool = False
    ) -> Cells:
        """A formula for each row, from its place. In it, ABOVE stands for the cell above.

        `arrays` makes each an array formula.
        """
        cells = self._block(title, height, 1)
        for row in range(height):
            text = str(formula(row)).replace("ABOVE", cells[row - 1].relative)
            self._formulas.append((cells[row], text, arrays))
        return cells

    def listed(self, title: str, *formulas: object) -> Cells:
        return self.column(title, len(formulas), formulas.__getitem__)

    def steps(self, title: str, first: object, last: object, count: int, by_ratio: bool = False) -> Cells:
        """Values from `first` to `last` at even steps, or even ratios. Blank while either is missing."""
        low, high = self.figure(f"{title} from", str(first)), self.figure(f"{title} to", str(last))
        step = f"{low}*({high}/{low})^({{}})" if by_ratio else f"{low}+({high}-{low})*{{}}"
        return self.column(title, count, lambda row: f'IFERROR({step.format(f"{row}/{count - 1}")},"")')

    def _block(self, title: str, height: int, width: int) -> Cells:
        left, self._column = self._column, self._column + width
        self._titles.append((0, left - 1, title))
        return Cells(NAME, Area(2, left, height + 1, left + width - 1))

    def write(
        self, sheet: Any, spelt: Callable[[str, str], str], in_array: Callable[[str, str], str]
    ) -> None:
        sheet.hide()
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, self._column, 16)
        sheet.write_string(0, 0, "The workings of the sentences and charts. #N/A marks a gap in a chart.")
        for row, column, title in self._titles:
            sheet.write_string(row, column, title)
        for cells, formula, is_fixed in self._formulas:
            if is_fixed:
                sheet.write_array_formula(*cells.corners, in_array(formula, NAME))
            elif called(formula):
                sheet.write_dynamic_array_formula(*cells.corners, in_array(formula, NAME))
            else:
                sheet.write_formula(*cells.corners[:2], spelt(formula, NAME))
