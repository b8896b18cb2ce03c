"""The Reliability menu. Each command gathers a few facts, asks the worker, and carries out the steps of its answer."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import uno

from . import arrays, copying, precedents
from .drawing import Drawing
from .names import MENU_TITLE
from .office import CONTENTS, address, formula_of, place_cursor, properties, service, used_area, whole_array

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 50, 100

Ask = Callable[..., Sequence[Sequence[Any]]]


class Refused(Exception):
    """The message is for the user."""


class Commands:
    """`ask(command, *facts)` gives the worker's steps, and `bound` ties a formula's calls to the add-in."""

    def __init__(
        self, context: Any, document: Any, ask: Ask, bound: Callable[[str], str], tell: Callable[[str], None]
    ) -> None:
        self._context, self._document = context, document
        self._ask, self._bound, self._tell = ask, bound, tell

    def _dispatch(self, command: str, **arguments: Any) -> None:
        frame = self._document.CurrentController.Frame
        service(self._context, "frame.DispatchHelper").executeDispatch(
            frame, f".uno:{command}", "", 0, properties(**arguments)
        )

    def _selection(self) -> Any:
        self._dispatch("AcceptFormula")  # a cell that is still being edited
        cells = self._document.CurrentSelection
        if not hasattr(cells, "RangeAddress"):
            raise Refused("Select one cell, or one block of cells.")
        return cells

    def _first(self, command: str, *facts: Any) -> Sequence[Any]:
        return self._steps(command, *facts)[0]

    def _steps(self, command: str, *facts: Any) -> Sequence[Sequence[Any]]:
        steps = self._ask(command, *facts)
        if steps[0][0] == "tell":
            raise Refused(steps[0][1])
        return steps

    def _require_editable(self, sheet: Any = None) -> None:
        if self._document.isReadonly():
            raise Refused(
                "This workbook is read-only. Switch on Edit > Edit Mode, or save it under a new name."
            )
        if sheet is not None and sheet.isProtected():
            raise Refused("This sheet is protected. Switch off Tools > Protect Sheet first.")

    @contextmanager
    def _busy(self, text: str) -> Iterator[None]:
        status = self._document.CurrentController.StatusIndicator
        status.start(text, 0)
        try:
            yield
        finally:
            status.end()

    def analyse(self) -> None:
        document, table = self._document, _table_at(self._selection())
        self._require_editable()
        if document.isProtected():
            raise Refused("No sheet can be added. Switch off Tools > Protect Spreadsheet Structure first.")
        sheet, area = table.Spreadsheet, table.RangeAddress
        below = _is_blank(sheet, area.StartColumn, area.EndRow + 1, area.EndColumn, sheet.Rows.Count - 1)
        sides = (
            int(_is_blank(sheet, column, area.StartRow, column, area.EndRow))
            for column in (area.StartColumn - 1, area.EndColumn + 1)
        )
        rows, columns = min(table.Rows.Count, _SAMPLE_ROWS), min(table.Columns.Count, _SAMPLE_COLUMNS)
        sample = table.getCellRangeByPosition(0, 0, columns - 1, rows - 1).getDataArray()
        with self._busy("Analysing the table"):
            facts = (
                "calc",
                sheet.Name,
                address(table),
                int(below),
                sample,
                document.Sheets.ElementNames,
                *sides,
            )
            Drawing(self._context, document, self._bound).draw(self._steps("analyse", *facts))

    def insert(self, name: str) -> None:
        cell = self._selection().getCellByPosition(0, 0)
        self._require_editable(cell.Spreadsheet)
        if cell.Type.value != "EMPTY":
            raise Refused(f"{address(cell)} is in use. Select an empty cell for the formula.")
        place_cursor(self._document, cell)
        cell.setFormula(self._bound(f"={name}()"))
        self._dispatch("FunctionDialog")

    def expand(self) -> None:
        cells = whole_array(self._selection().getCellByPosition(0, 0))
        self._require_editable(cells.Spreadsheet)
        if not formula_of(cells.getCellByPosition(0, 0)):
            raise Refused("Select a cell of the formula that should show its whole table.")
        self.resize(cells, *arrays.size_of_result(self._document, cells))

    def resize(self, cells: Any, rows: int, columns: int) -> None:
        contents = arrays.block(cells, rows, columns).getFormulaArray()
        target = self._first("expand", address(cells), rows, columns, contents)[1]
        if not arrays.enter(self._document, cells, cells.Spreadsheet.getCellRangeByName(target)):
            raise Refused(f"The result needs {target}, but that has merged cells or part of another array.")

    def why(self) -> None:
        cell = self._selection().getCellByPosition(0, 0)
        first = whole_array(cell).getCellByPosition(0, 0)
        cell = cell if cell.getError() else first
        formula = formula_of(first)
        self._ask("watch")
        if cell.getError() and "REL_" in formula.upper():
            arrays.evaluate_aside(self._document, first, formula, as_array=first.Formula.startswith("{"))
        shown = cell.String if cell.getError() else ""
        cause = precedents.first_failed(self._document, first)
        self._first("why", address(cell), formula or cell.Formula, shown, cause)

    def template(self, key: str) -> None:
        with self._busy("Building the workbook"):
            path = Path(self._first("template", key)[1])
            try:
                options = properties(AsTemplate=True)
                service(self._context, "frame.Desktop").loadComponentFromURL(
                    path.as_uri(), "_blank", 0, options
                )
            finally:
                with suppress(OSError):
                    path.unlink()

    def copy(self) -> None:
        document = self._document
        self._dispatch("AcceptFormula")
        if document.URL.startswith("file:"):
            own = Path(uno.fileUrlToSystemPath(document.URL))
            folder, name = own.parent, own.name
        else:
            work = service(self._context, "util.PathSettings").Work
            folder, name = Path(uno.fileUrlToSystemPath(work)), f"{document.Title}.xlsx"
        if obstacle := copying.obstacle(document):
            raise Refused(obstacle)
        (_, path), (_, told) = self._steps("copy", str(folder), name)
        with self._busy("Saving the copy"):
            copying.save_values(service(self._context, "frame.Desktop"), document, Path(path))
        self._tell(told)


def _is_blank(sheet: Any, left: int, top: int, right: int, bottom: int) -> bool:
    """Asked about columns beyond those in use, Calc 7.4 answers for the last one in use."""
    if left < 0 or left > used_area(sheet).EndColumn or top > bottom:
        return True
    return not sheet.getCellRangeByPosition(left, top, right, bottom).queryContentCells(CONTENTS).Count


def _table_at(cells: Any) -> Any:
    """The selected block, less any blank foot and right side; or from one cell, the block around it."""
    sheet, area = cells.Spreadsheet, cells.RangeAddress
    if cells.Rows.Count > 1 and not cells.getIsMerged():
        used = used_area(sheet)
        right = max(area.StartColumn, min(area.EndColumn, used.EndColumn))
        bottom = max(area.StartRow, min(area.EndRow, used.EndRow))
        return sheet.getCellRangeByPosition(area.StartColumn, area.StartRow, right, bottom)
    region = sheet.createCursorByRange(cells.getCellByPosition(0, 0))
    region.collapseToCurrentRegion()
    return region


def show_message(context: Any, window: Any, text: str) -> None:
    toolkit = service(context, "awt.Toolkit")
    kind = uno.Enum("com.sun.star.awt.MessageBoxType", "INFOBOX")
    toolkit.createMessageBox(window, kind, 1, MENU_TITLE, text).execute()
