"""A workbook in the making: its names, what each depends on, and why each may have no value."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import xlsxwriter

from relxl.sheet.cells.values import Cell
from relxl.templates.kit import finishing, workings
from relxl.templates.kit.cells import Cells, as_text, called, for_file, literal, without_text
from relxl.templates.kit.style import PLAIN, Rule, Style
from relxl.workbook.engine import Recalculation

NO_RELXL = (
    'relxl is missing here or out of date, or a cell holds an error. To install it, run "relxl install".'
)
_MENTIONS = re.compile(rf"{workings.NAME}!\$B\$\d+|\b[a-z]\w*")
_CREATED = datetime(2026, 1, 1)  # a fixed date keeps the files the same from build to build


@dataclass(frozen=True)
class Table:
    """A padded result with headings, under a defined name."""

    name: str
    cells: Cells
    sheet: workings.Workings

    @property
    def labels(self) -> Cells:
        """The first column, heading included, as text that any host can compare."""
        return self.sheet.array(f"labels of {self.name}", as_text(self.cells[:, 0]), len(self.cells))

    def row_of(self, label: str) -> str:
        return f"MATCH({literal(label)},{self.labels},0)"

    def get(self, label: str, column: int = 2) -> str:
        """The formula for a figure by its row's label. In a parameter table, columns 3 and 4 are its limits."""
        return f"INDEX({self.name},{self.row_of(label)},{column})"

    def shown(self, label: str, column: int = 2) -> str:
        """As `get`, but "n/a" where the figure does not exist."""
        return f'IFERROR({self.get(label, column)},"n/a")'

    def heading(self, place: int) -> str:
        """A part of a sentence. It is empty where a refusal has put its message among the headings."""
        return f'[IF(ISERROR({self.cells[0, 0]}),"",{self.cells[0, place]})]'

    def column(self, place: int) -> Cells:
        """The cells under one heading."""
        return self.cells[1:, place]


class Book:
    """A workbook is built twice. The second time, `values` has the first one's, for the charts' previews."""

    def __init__(self, title: str, values: Recalculation | None = None) -> None:
        self._file = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(
            self._file, {"in_memory": True, "default_format_properties": PLAIN}
        )
        self.workbook.set_properties({"title": title, "author": "relxl", "created": _CREATED})
        self.workbook.set_size(1500, 950)
        self.title, self.values = title, values
        self.workings = workings.Workings()
        self.stored_instead: dict[Cells, Cell] = {}  # shown until a spreadsheet program recalculates
        self.pasted: list[str] = []  # the names of the ranges that take a user's tables
        self.warnings: dict[str, Cells] = {}  # by name: a doubt that stands before each answer that uses it
        self.hiding: dict[str, Cells] = {}  # by name: the name of its sheet, while that has rows hidden
        self.rules: dict[Cells, Rule] = {}  # by the cell of each input
        self.last_steps: list[Callable[[], None]] = []  # what can be done only once every sheet is laid out
        self._inputs: dict[str, str] = {}  # the cell of each
        self._meant: dict[str, str] = {}  # the name that formulas use for each input with a percentage
        self._formats: dict[object, Any] = {}
        self._formulas: dict[str, str] = {}
        self._troubles: dict[str, str] = {}

    def format(self, *styles: Style, conditional: bool = False) -> Any:
        merged = {key: value for style in styles for key, value in style.items()}
        key = (conditional, *sorted(merged.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(merged)
        return self._formats[key]

    def define(self, name: str, cells: Cells | str, formula: str = "", trouble: str = "") -> None:
        """Name some cells. `trouble` is the formula for why they are unfit for use, or for "" when they are fit.

        A result without headings has no room for a message, so its trouble is its function's name.
        """
        self.workbook.define_name(name, f"={cells}")
        self._formulas[name] = formula
        if not trouble and (function := called(formula)):
            trouble = f'IF(COUNT({name})=0,"{function}","")'
        if trouble:
            self._troubles[name] = trouble

    def define_input(self, name: str, cell: Cells, trouble: str) -> None:
        """Calc passes a blank cell to a function as 0, but a blank range as blank. So the name has both corners."""
        self.define(name, cell.as_range, trouble=trouble)
        self._inputs[name] = str(cell)
        self._interpret(name, cell)

    def define_inputs(self, name: str, cells: Cells) -> None:
        """A block of inputs with their labels, for a function to read."""
        self.define(name, cells)
        self._interpret(name, cells)

    def meant(self, cell: Cells) -> Cells:
        """The cell to calculate with, in place of an input."""
        rule = self.rules[cell]
        return self.figure(rule.meant(cell)) if rule.is_percentage else cell

    def _interpret(self, name: str, cells: Cells) -> None:
        """If there is a percentage among them, formulas read a copy in which 60 has become 60%."""
        columns = [[cells[row, column] for row in range(len(cells))] for column in range(cells.area.width)]
        rules = {cell: self.rules.get(cell, Rule()) for column in columns for cell in column}
        if any(rule.is_percentage for rule in rules.values()):
            copies = [
                self.workings.listed(
                    name, *(f'IF({cell}="","",{rules[cell].meant(cell)})' for cell in column)
                )
                for column in columns
            ]
            self._meant[name] = f"{name}_meant"
            self.workbook.define_name(self._meant[name], f"={copies[0].through(copies[-1])}")

    def define_table(self, name: str, cells: Cells, formula: str) -> Table:
        message = f"IF(ISTEXT({cells[0, 1]}),{cells[0, 1]},{literal(NO_RELXL)})"
        self.define(name, cells, formula, f'IF(ISERROR({cells[0, 0]}),{message},"")')
        return Table(name, cells, self.workings)

    def figure(self, formula: str, name: str = "", if_empty: str = "") -> Cells:
        """A single value, worked out of sight. With a name, `if_empty` is its trouble when it has no text."""
        cells = self.workings.figure(name or "figure", formula)
        self._formulas[str(cells)] = formula
        if name:
            self.define(name, cells, formula, if_empty and f'IF({name}="",{literal(if_empty)},"")')
        return cells

    def array(self, name: str, formula: str, height: int, width: int = 1) -> Cells:
        """A result without headings, worked out of sight."""
        cells = self.workings.array(name, formula, height, width)
        self.define(name, cells, formula)
        return cells

    def table(self, name: str, formula: str, rows: int, columns: int, longest: str = "") -> Table:
        """A result with headings, worked out of sight. SIZE in its options stands for the padding.

        If it may be longer than `rows`, `longest` is the formula for a bound on its length, and its end is cut off.
        """
        height = f'"&MAX({rows},{longest})&"' if longest else rows
        formula = padded(formula, height, columns)
        cells = self.workings.array(name, formula, rows, columns, cut=bool(longest))
        return self.define_table(name, cells, formula)

    def spelt(self, formula: str, sheet: str) -> str:
        """A formula that is not an array formula, as the file has it.

        Inputs go by their cells: their names are ranges, before which Excel 365 would show an @.
        """
        return for_file(_renamed(formula, self._inputs | self._meant), sheet)

    def in_array(self, formula: str, sheet: str) -> str:
        """An array formula, as the file has it."""
        return for_file(_renamed(formula, self._meant), sheet)

    def sources(self, formula: str) -> list[str]:
        """The names that a formula depends on, each after those that it depends on in turn."""
        found: dict[str, None] = {}

        def visit(text: str) -> None:
            for name in _MENTIONS.findall(without_text(text)):
                if name in self._formulas and name not in found:
                    visit(self._formulas[name])
                    found[name] = None

        visit(formula)
        return list(found)

    def formula_of(self, name: str) -> str:
        return self._formulas[name]

    def troubles(self, formula: str) -> list[str]:
        """The `trouble` of everything that a formula depends on: inputs first, then results."""
        names = sorted(self.sources(formula), key=lambda name: bool(self._formulas[name]))
        return [self._troubles[name] for name in names if name in self._troubles]

    def finish(self) -> bytes:
        for step in self.last_steps:
            step()
        self.workings.write(self.workbook.add_worksheet(workings.NAME), self.spelt, self.in_array)
        self.workbook.close()
        return finishing.finished(self._file.getvalue())


def _renamed(formula: str, names: Mapping[str, str]) -> str:
    parts = re.split('("[^"]*")', formula)
    parts[::2] = (_MENTIONS.sub(lambda name: names.get(name[0], name[0]), code) for code in parts[::2])
    return "".join(parts)


def padded(formula: str, rows: int | str, columns: int) -> str:
    return re.sub(r"\bSIZE\b", lambda _: f"rows={rows}; columns={columns}", formula)
