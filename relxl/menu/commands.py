"""What each command of the menu answers. A host gathers a few facts, calls `answer`, and carries out the steps."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from relxl.errors import RelError
from relxl.menu.explain import explain
from relxl.menu.sheet import TITLE, analysis_sheet, free_name
from relxl.menu.source import Source
from relxl.menu.steps import Step
from relxl.sheet.cells.values import is_blank, to_grid
from relxl.sheet.results.report.inputs import LABELS
from relxl.sheet.runtime import error_log
from relxl.stats.numerics.caps import SHEET_COLUMNS, SHEET_ROWS
from relxl.templates import catalogue
from relxl.workbook.files.addresses import Area, cell_name, parse_area

_MARKS_OF_ANALYSIS = (LABELS, (TITLE, "Your columns"), ("Results", "estimate", "lower", "upper"))
_AFTER_A_FAULT = (
    'Run "relxl doctor" in a terminal. If the fault remains, send this message and the workbook to the person who '
    "gave you relxl."
)


def answer(command: str, arguments: Sequence[Any]) -> list[Step]:
    """The steps, all of one length. It never raises: a refusal or a fault is a step that tells the user."""
    try:
        steps = _COMMANDS[command](*arguments)
    except RelError as refusal:
        steps = [["tell", refusal.message]]
    except OSError as error:
        steps = [["tell", f"A file could not be written: {error}"]]
    except Exception as error:
        steps = [["tell", f"relxl has an internal fault ({type(error).__name__}: {error}). {_AFTER_A_FAULT}"]]
    width = max(map(len, steps))
    return [[*step, *[""] * (width - len(step))] for step in steps]


def _area(address: str) -> Area:
    area = parse_area(address)
    if area is None:
        raise RelError("Select one cell, or one block of cells.")
    return area


def analyse(
    host: str,
    sheet: str,
    address: str,
    open_ended: float,
    first_rows: Any,
    sheets: Any,
    free_left: float = 0,
    free_right: float = 0,
) -> list[Step]:
    """`address` is the table's range, and `open_ended` is 1 if every cell below it is blank.

    `first_rows` are the values of up to 50 of its rows, and `sheets` are the names of all the workbook's sheets.
    The last two are 1 if the column on that side of the table is blank. An add-in of 0.2.0 does not give them.
    """
    grid = to_grid(first_rows, "the table")
    cells = [cell for row in grid for cell in row if not is_blank(cell)]
    if any(set(marks) <= set(cells) for marks in _MARKS_OF_ANALYSIS):
        raise RelError(
            "This is an analysis sheet. Go to the sheet with your data, and click a cell of the table."
        )
    if len(cells) < 2 or not any(re.search(r"\d", str(cell)) for cell in cells):
        raise RelError(
            "Click a cell of your table first, or select the whole table with its headings.\n\nIt needs a "
            'column of times. Add a status column if some units did not fail, such as "Hours" and "Status", '
            "with F for failed and S for still working."
        )
    taken = [str(name) for row in to_grid(sheets, "the sheets") for name in row]
    source = Source.of(grid, sheet, _area(address), bool(open_ended), bool(free_left), bool(free_right))
    return analysis_sheet(free_name(taken), source, host == "calc")


def expand(address: str, rows: float, columns: float, contents: Any) -> list[Step]:
    """`address` is the range that the formula fills now, and `rows` and `columns` are the size of its result.

    `contents` has the formula or value of each cell in a block of that size, from the formula's first cell.
    """
    now = _area(address)
    needed = now.resized(int(rows), int(columns))
    if needed == now:
        raise RelError(f"{now} already shows the whole result.")
    if needed.bottom > SHEET_ROWS or needed.right > SHEET_COLUMNS:
        raise RelError(f"The result has {rows:,.0f} rows and {columns:,.0f} columns, and runs off the sheet.")
    for down, row in enumerate(to_grid(contents, "the cells"), now.top):
        for across, cell in enumerate(row, now.left):
            if cell not in (None, "") and not now.holds(down, across):
                raise RelError(
                    f"The result needs {needed}, but {cell_name(down, across)} is in use. Move the formula, or "
                    "clear that range and choose Reliability > Expand table."
                )
    return [["expand", str(needed)]]


def watch() -> list[Step]:
    """Comes before `why`. Between the two, the host calculates the cell's formula again."""
    error_log.mark()
    return [["watching"]]


def why(address: str, formula: str, shown: str, cause: str) -> list[Step]:
    return [["tell", explain(address, formula or "", shown or "", error_log.since_mark(), cause or "")]]


def template(key: str) -> list[Step]:
    content = catalogue.build(catalogue.find(key))
    handle, name = tempfile.mkstemp(prefix=f"{key}-", suffix=".xlsx")
    with os.fdopen(handle, "wb") as file:
        file.write(content)
    return [["open", name]]


def copy(folder: str, name: str) -> list[Step]:
    """`name` is the workbook's, and `folder` is its own or, if it was never saved, the user's for documents."""
    given = Path(name)
    suffix = ".ods" if given.suffix.lower() == ".ods" else ".xlsx"
    names = (f"{given.stem} (values{f' {n}' * (n > 1)}){suffix}" for n in count(1))
    path = next(path for path in (Path(folder, each) for each in names) if not os.path.lexists(path))
    told = f"Saved {path}\n\nIt has the values and charts, and no formulas. Your own workbook is unchanged."
    return [["copy", str(path)], ["tell", told]]


_COMMANDS: dict[str, Callable[..., list[Step]]] = {
    command.__name__: command for command in (analyse, expand, watch, why, template, copy)
}
