"""The sheet on which a user pastes a table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from relxl.stats.numerics import caps
from relxl.templates.kit import style
from relxl.templates.kit.book import Book
from relxl.templates.kit.cells import Cells, literal
from relxl.templates.kit.sheet import Sheet
from relxl.workbook.files.addresses import column_letters, quoted

_COMPARED = 4  # rows at the top of the example; a new table changes at least two
_LAST_COLUMN = 256  # of those that are watched for stray cells
LIFE_LAYOUTS = (
    "You can use any of these layouts:\n"
    "•  time alone; 500+ marks a survivor\n"
    "•  time and status (F or S), with or without count\n"
    "•  time and fails at each readout, with a units column or a last row of survivors\n"
    "•  start, end and count\n"
    'Put the unit in the heading, as in "Time (h)" or "km".'
)
WITH_STRESSES = f"{LIFE_LAYOUTS}\nAdd a column for each stress."


class DataSheet:
    """Defines `name` as the cells from A1 to the last row and column in use, so that no call reads blank cells.

    It starts at A1 so that row 7 in a refusal is row 7 of the sheet. Every formula refers to whole columns, which
    survive the deletion of rows.
    """

    def __init__(
        self,
        book: Book,
        example: Sequence[Sequence[Any]],
        columns: int = 10,
        name: str = "data",
        sheet: str = "Data",
    ) -> None:
        self.book, self.name = book, name
        self._example, self._columns, self._sheet = example, columns, sheet
        self._all = self._span(1, columns)
        # With automatic calculation off, Calc still works out array formulas, and takes other cells as they stand.
        # So each step to the extent is an array formula too, or a fit might miss the last rows for good.
        array = partial(book.workings.array, f"extent of {name}", height=1)
        across = array(f"COLUMNS({self._all})")  # fewer, if the user has deleted some
        filled = array(f"COUNTA({self._all})")
        rows = self._least(caps.SHEET_ROWS, filled, lambda n: self.block(1, 1, n, across))
        self.height = array(f"MAX(2,{rows})")
        self.width = array(
            self._least(columns, filled, lambda n: self.block(1, 1, self.height, f"MIN({n},{across})"))
        )
        book.define(f"{name}_trouble", book.workings.figure(f"{name}_trouble", self._trouble(filled, across)))
        book.pasted.append(name)
        book.define(name, self.block(1, 1, self.height, self.width), trouble=f"{name}_trouble")
        book.warnings[name] = book.workings.figure(
            f"{name}_warning", f"{self._leftovers()}&{self._outside()}"
        )
        hidden = f'IFERROR(IF(SUBTOTAL(103,{self._all})<{filled},{literal(sheet)},""),"")'
        book.hiding[name] = book.workings.figure(f"{name}_hidden", hidden)

    def cell(self, row: object, column: object) -> str:
        """The formula for a cell, counted from 1."""
        return f"INDEX({self._all},{row},{column})"

    def block(self, top: object, left: object, bottom: object, right: object) -> str:
        return f"{self.cell(top, left)}:{self.cell(bottom, right)}"

    def _least(self, most: int, filled: Cells, first: Callable[[str], str]) -> str:
        """By bisection, the least n for which the cells `first(n)` hold all that are filled."""
        steps = [2**power for power in reversed(range(max(1, (most - 1).bit_length())))]

        def short_of(place: int) -> str:
            before = "ABOVE" if place else "0"
            return f"{before}+IF(COUNTA({first(f'{before}+{steps[place]}')})<{filled},{steps[place]},0)"

        return (
            f"{self.book.workings.column(f'extent of {self.name}', len(steps), short_of, arrays=True)[-1]}+1"
        )

    def _span(self, first: int, last: int) -> str:
        return f"{quoted(self._sheet)}!${column_letters(first)}:${column_letters(last)}"

    def _trouble(self, filled: Cells, across: Cells) -> str:
        """The range up to the narrow column beside the yellow ones grows if a column is inserted."""
        sheet, columns = f"The {self._sheet} sheet", self._columns
        read = self.block(1, 1, self.height, f"MIN({columns},{across})")
        faults = {
            f"{filled}=0": f"{sheet} is empty. Paste your table at A1.",
            f"COLUMN({self.cell(1, 1)})>1": f"{sheet} has a new column to the left of its yellow ones. Move it.",
            f"COUNTA({self._span(1, columns + 1)})>COUNTA({read})": (
                f"{sheet} has cells to the right of column {column_letters(columns)}, where its table must end. "
                "Remove the columns that you do not need."
            ),
            f"ISERROR(SUM({self.name}))": f"{sheet} has a cell that holds an error. Fix or clear it.",
        }
        formula = '""'
        for condition, message in reversed(faults.items()):
            formula = f"IF({condition},{literal(message)},{formula})"
        deleted = literal(
            f"The yellow columns of the {self._sheet} sheet were deleted. Undo that, and clear them."
        )
        return f"IF(ISERROR({self.height}),{deleted},{formula})"

    def _outside(self) -> str:
        """A warning for cells beyond the column that shows the answer.

        Given columns that have never been used, Calc 7.4's COUNTA counts the last that has.
        """
        said = f"The {self._sheet} sheet has cells to the right of its answer, which are not read as data. "
        return f'IF(COUNTIF({self._span(self._columns + 3, _LAST_COLUMN)},"<>")>0,{literal(said)},"")'

    def _leftovers(self) -> str:
        """A warning for when the top of the example has been replaced, but its last row or column has not."""
        example = self._example
        height, width = len(example), len(example[0])

        def intact(places: Sequence[tuple[int, int]]) -> Cells:
            values = ((row, column, example[row][column]) for row, column in places)
            same = ",".join(
                f"{self.cell(row + 1, column + 1)}={literal(value) if isinstance(value, str) else value}"
                for row, column, value in values
                if value is not None
            )
            return self.book.figure(f"IFERROR(AND({same}),FALSE)")

        def row_intact(row: int) -> Cells:
            return intact([(row, column) for column in range(len(example[row]))])

        top = range(min(_COMPARED, height - 1))
        replaced = "+".join(f"IF({row_intact(row)},0,1)" for row in top) + ">=2"
        last_column = intact([(row, width - 1) for row in (*top, height - 1) if len(example[row]) == width])
        advice = f"of the {self._sheet} sheet still holds the example. Clear the example before you paste your table. "
        in_row, in_column = (
            literal(f"{part} {advice}") for part in (f"Row {height}", f"Column {column_letters(width)}")
        )
        return (
            f"IF(AND({replaced},{row_intact(height - 1)}),{in_row},"
            f'IF(AND(NOT({row_intact(0)}),{replaced},{last_column}),{in_column},""))'
        )

    def write(
        self,
        source: str,
        layouts: str,
        answer: Cells,
        reading: str = "",
        dates: Sequence[int] = (),
        pixels: int = 78,
    ) -> None:
        """`source` says where the example comes from, and `layouts` what a table must have.

        `dates` are the places of the columns to show as dates.
        """
        sheet, columns = Sheet(self.book, self._sheet), self._columns
        looks = [
            style.INPUT | {"num_format": style.DATE.number_format} if n in dates else style.INPUT
            for n in range(columns)
        ]
        for column, look in enumerate(looks):
            sheet.worksheet.set_column_pixels(column, column, pixels, self.book.format(look))
            sheet.put(sheet.at(1, column + 1), None, look, {"bold": True})
        sheet.worksheet.set_column_pixels(columns, columns, 20)
        sheet.worksheet.set_column_pixels(columns + 1, columns + 1, 390)
        sheet.worksheet.freeze_panes(1, 0)
        sheet.worksheet.set_portrait()
        for row, values in enumerate(self._example):
            for column, value in enumerate(values):
                sheet.put(sheet.at(row + 1, column + 1), value, looks[column], {"bold": not row})
        side = sheet.at(1, columns + 2, 30)
        where = f"columns A to {column_letters(columns)}" if columns > 1 else "column A"
        how = f"Clear the yellow cells. Then paste your table at A1 with its headings: any number of rows, in {where}."
        title = f'=IF({self.book.hiding[self.name]}="","The answer","The answer, which counts the hidden rows too")'
        sheet.put(side[0], title, style.SECTION)
        sheet.say_if_copy(side[0], side[1], "The answer when this copy of values was made")
        sheet.when(side[0], 'x<>"The answer"', style.CAUTION)
        sheet.announce(side[1:10], str(answer), style.ANSWER, {"font_size": 11})
        sheet.write(side[10:14], reading, style.WRAPPED, {"font_color": style.GREY})
        sheet.put(side[14], "Your data", style.SECTION)
        sheet.put(side[15:26], f"{how}\n\n{layouts}", style.WRAPPED)
        sheet.put(side[26:30], f"The example in this workbook: {source}", style.WRAPPED, {"italic": True})
