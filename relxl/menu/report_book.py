"""The workbook of `relxl report`: the analysis as values that anyone can open, the live sheet, and the table."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace

import xlsxwriter

from relxl.errors import RelError
from relxl.menu import layout, workings
from relxl.menu.layout import Layout
from relxl.menu.sheet import WHITE, YELLOW, analysis_sheet
from relxl.menu.source import SPARE, Source
from relxl.menu.steps import Step
from relxl.menu.xlsx import draw
from relxl.sheet.cells.common_options import COLUMNS, ROWS
from relxl.sheet.cells.layout import finish, pad
from relxl.sheet.cells.options import read_options
from relxl.sheet.cells.values import Cell, Grid, Value, show, to_grid
from relxl.sheet.functions.report import SHOW
from relxl.sheet.reading.life.options import columns_called
from relxl.sheet.reading.life.reader import life_table
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.results.report.analyse import analyse
from relxl.sheet.results.report.column_list import listed_name
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.inputs import CHOICE_HEADINGS
from relxl.sheet.results.report.views import view
from relxl.workbook.engine import Recalculation, holds_error, recalculate
from relxl.workbook.files.addresses import Area, cell_name, parse_area
from relxl.workbook.files.package import Package

VALUES, LIVE, DATA = "Report", "Analysis", "Data"
_ONLY_VALUES = (
    f'This sheet holds values. To change a role or an input, go to the sheet "{LIVE}", which needs relxl.'
)
_ENTRY_COLUMNS = dict(zip(CHOICE_HEADINGS[1:], (layout.ROLE, layout.VALUE, layout.COEFFICIENT), strict=True))


class ReportBook:
    """`inputs` are by their labels."""

    def __init__(self, table: Grid, inputs: Mapping[str, Cell]) -> None:
        self._table, self._inputs = table, inputs
        self._source = Source.of(table, DATA, Area(1, 1, len(table), len(table[0])), True, True, True)
        self._entries: dict[str, dict[str, Cell]] = {name: {} for name in self._source.names}

    def enter(self, name: str, heading: str, entry: Cell) -> None:
        """As the user would beside a column's name, under role, value or coefficient."""
        if name not in self._entries:
            table = life_table(self._table)
            if len(found := columns_called(name, table.columns)) != 1:
                raise RelError(
                    f"{show(name)} is not the name of one column. The table has {listed(table.columns)}."
                )
            name = listed_name(found[0], table)
        self._entries.setdefault(name, {})[heading] = entry

    def analyse(self, use: Sequence[Cell] = ()) -> Report:
        """`use` has the levels of the stresses in order. Each is then entered beside its column."""
        rows: Grid = [[name, *map(own.get, _ENTRY_COLUMNS)] for name, own in self._entries.items()]
        choices = to_grid([CHOICE_HEADINGS, *rows, *[None] * SPARE], "the list")
        report = analyse(self._table, [list(pair) for pair in self._inputs.items()], choices, use)
        for stress, level in zip(report.stresses, use, strict=False):
            assert report.life_reading
            self._entries.setdefault(listed_name(stress.column, report.life_reading.table), {})["value"] = (
                level
            )
        return report

    def content(self, report: Report) -> bytes:
        """The stored values are those of `report`, so the table is not analysed again."""

        def answer(_: str, arguments: Sequence[Value]) -> Value:
            options = read_options([[str(arguments[-1])]], (SHOW, ROWS, COLUMNS), keep_others=True)
            return pad(finish(view(report, options[SHOW], options[ROWS])), options[ROWS], options[COLUMNS])

        steps = self._steps()
        fits_list = len(report.columns) == len(self._entries) + SPARE
        values = recalculate(self._written(steps, None), answer=answer if fits_list else None)
        return replace(values, package=Package(self._written(steps, values), LIVE)).stored()

    def _steps(self) -> list[Step]:
        at = Layout(len(self._entries))
        cells = {at.input(label): value for label, value in self._inputs.items()}
        for row, own in zip(at.listed, self._entries.values(), strict=False):
            cells |= {f"{_ENTRY_COLUMNS[heading]}{row}": entry for heading, entry in own.items()}
        steps = analysis_sheet(LIVE, replace(self._source, names=tuple(self._entries)))
        # On opening this file, Calc works out array formulas and keeps other stored values. RAND makes it renew these.
        steps.append(["formula", workings.FAILED, "=IF(RAND()<2,ISERROR(K1))"])
        return steps + [_constant(where, value) for where, value in cells.items() if value not in (None, "")]

    def _written(self, steps: list[Step], values: Recalculation | None) -> bytes:
        """The first time there are no `values`. The sheets must come in the same order both times."""
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            book.set_size(1500, 950)
            shown = (lambda where: values.grid(LIVE, where)) if values else None
            draw(book, _as_values(steps, values) if values else [["sheet", VALUES]], shown)
            draw(book, steps, shown)
            data = book.add_worksheet(DATA)
            data.set_column(0, len(self._table[0]) - 1, 14)
            for down, row in enumerate(self._table):
                for across, cell in enumerate(row):
                    if cell not in (None, ""):
                        (data.write_string if isinstance(cell, str) else data.write)(down, across, cell)
        return file.getvalue()


def _constant(where: str, value: Cell) -> Step:
    return ["text", where, value] if isinstance(value, str) else ["number", where, float(value or 0)]


def _as_values(steps: list[Step], values: Recalculation) -> list[Step]:
    """The same sheet with no formula, and with nothing that invites an entry."""
    frozen: list[Step] = [["sheet", VALUES]]
    for verb, where, *rest in steps[1:]:
        if verb in ("formula", "array"):
            area = parse_area(where)
            assert area
            cells = zip(area.cells(), (cell for row in values.grid(LIVE, where) for cell in row), strict=True)
            frozen += [
                _constant(cell_name(*place), cell)
                for place, cell in cells
                if cell != "" and not holds_error(cell)
            ]
        elif verb not in ("choices", "prompt"):
            frozen.append([verb, where, *(WHITE if part == YELLOW else part for part in rest)])
    return [*frozen, ["text", layout.NOTICE, _ONLY_VALUES], ["text", layout.INVITATION, ""]]
