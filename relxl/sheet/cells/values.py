"""What cells hold, and how one is named in a message."""

from __future__ import annotations

import datetime
import math
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.stats.numerics import caps

# An error cell travels as its text. In a result it is an ErrorValue, which equals that text.
Cell = float | str | bool | None
Grid = list[list[Cell]]
Value = Cell | Grid

ERROR_TEXTS = frozenset(
    {"#N/A", "#VALUE!", "#NUM!", "#DIV/0!", "#REF!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}
    | {"#GETTING_DATA", "#BUSY!", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#UNKNOWN!", "#PYTHON!"}
)


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_error(cell: object) -> bool:
    return isinstance(cell, str) and cell in ERROR_TEXTS


def is_omitted(grid: Grid) -> bool:
    """Whether an argument was left out, or holds only blank cells."""
    return all(is_blank(cell) for row in grid for cell in row)


def show(cell: object) -> str:
    """A cell as a message quotes it."""
    if is_blank(cell):
        return "a blank"
    if is_error(cell):
        return f"the error {cell}"
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return f"{cell:.10g}"
    if isinstance(cell, datetime.date):
        return f"the date {cell:%Y-%m-%d}"
    text = str(cell) if not isinstance(cell, int) or cell.bit_length() < 200 else "a huge number"
    text = text if len(text) <= 40 else text[:37] + "..."
    return text if isinstance(cell, int) else f'"{text}"'


def fold(text: str) -> str:
    """Text as labels are compared: without regard to case, spacing or underscores."""
    return "".join(text.replace("_", " ").casefold().split())


def to_grid(value: Any, name: str) -> Grid:
    """Any argument as a rectangle of cells. A flat list is a column; a frame keeps its headings.

    Cells are not copied or checked here: readers meet ints, numpy scalars and NaN too.
    """
    if value is None or isinstance(value, float | int | str):
        return [[value]]
    if hasattr(value, "to_numpy") and hasattr(value, "ndim"):  # a pandas Timestamp has only the first
        value = _frame_rows(value)
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if not isinstance(value, list | tuple | range):
        return [[value]]
    caps.check_work(len(value), caps.SHEET_ROWS, f"The number of rows in {name}", "Merge equal rows.")
    rows: list[Any] = list(value)
    try:
        widths = set(map(list.__len__, rows))  # one pass checks both the types and the widths
    except TypeError:
        rows = [list(row) if isinstance(row, list | tuple | np.ndarray) else [row] for row in rows]
        widths = set(map(len, rows))
    width = max(widths, default=0)
    if width == 0:
        return [[None]]
    caps.check_work(len(rows) * width, caps.RANGE_CELLS, f"The number of cells in {name}", "Select less.")
    if len(widths) > 1:
        rows = [row + [None] * (width - len(row)) for row in rows]
    return rows


def _frame_rows(frame: Any) -> list[list[Any]]:
    frame = frame.to_frame(frame.name or "") if frame.ndim == 1 else frame
    rows: list[list[Any]] = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    headings = list(frame.columns)
    return [headings, *rows] if any(isinstance(h, str) and h for h in headings) else rows


def single(grid: Grid, name: str) -> Cell:
    """The one cell of an argument that takes no range."""
    if len(grid) > 1 or len(grid[0]) > 1:
        raise RelError(f"{name} must be one cell, not a range of {len(grid)} × {len(grid[0])}.")
    return grid[0][0]


def refuse_failed_result(grid: Grid, name: str) -> None:
    """Pass on the refusal of another formula, with its message if that stands beside the error."""
    if not is_error(grid[0][0]):
        return
    beside = grid[0][1] if len(grid[0]) > 1 else None
    if isinstance(beside, str) and " " in beside.strip() and len(beside) > 20:
        raise RelError(f"{name} holds {show(grid[0][0])}: {beside}")
    raise RelError(f"{name} has {show(grid[0][0])} in row 1, column 1. Fix that cell first.")


def finite(cell: object) -> float | None:
    """The value of a cell that holds a finite number, else None. TRUE and FALSE are not numbers."""
    if isinstance(cell, bool) or not isinstance(cell, float | int | np.floating | np.integer):
        return None
    try:
        value = float(cell)
    except OverflowError:
        return None
    return value if math.isfinite(value) else None
