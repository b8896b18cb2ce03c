"""Results as cells: the parameter table, and the clean rectangle that every host receives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from relxl.errors import Caution, ErrorValue, RelError
from relxl.sheet.cells.values import Cell, Grid, Value
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.numerics import caps

# What a function returns. Rows may differ in length and hold ints, numpy scalars, None and NaN.
Rows = list[list[Any]]

CAUTION_MARK = "caution"
HEADINGS = ("parameter", "estimate", "lower", "upper", "std error")
_LONGEST_TEXT = 32_767  # Excel's limit for a cell
_SURELY_FITS = _LONGEST_TEXT // 2


class Finished(list[list[Cell]]):
    """Even rows of text, errors and finite floats, which a long result builds faster than `finish` could check."""


def parameter_table(*parts: Iterable[Estimate | Sequence[Any]], notes: Iterable[str] = ()) -> Rows:
    """The headings, then a row for each Estimate or (label, value, ...) of each part, then the notes.

    A row that holds a caution is marked in its last cell, so that a formula can find it.
    """
    rows: Rows = [list(HEADINGS)]
    for part in parts:
        rows += [
            [row.name, row.value, row.lower, row.upper, row.std_error]
            if isinstance(row, Estimate)
            else [*row]
            for row in part
        ]
    return [_marked(row) for row in rows + note_rows(notes)]


def _marked(row: list[Any]) -> list[Any]:
    if not any(isinstance(cell, Caution) for cell in row):
        return row
    return [*row, *[None] * (len(HEADINGS) - 1 - len(row)), CAUTION_MARK]


def confidence_rows(request: LimitRequest, beside_method: str | None = None) -> Rows:
    """The `confidence` and `method` rows of a parameter table."""
    sides = "two-sided" if request.sides == 2 else "one-sided"
    return [["confidence", request.confidence, sides], ["method", request.method, beside_method]]


def note_rows(notes: Iterable[str]) -> Rows:
    return [["note", note] for note in dict.fromkeys(notes)]


def finish(result: Any) -> Value:
    """Numbers as floats, None as empty text, NaN and infinity as #N/A, even rows, and 1 × 1 as a cell."""
    if isinstance(result, np.ndarray) and result.ndim == 2 and result.size > 1 and np.isfinite(result).all():
        numbers: Grid = result.astype(np.float64).tolist()
        return numbers
    if isinstance(result, np.ndarray):
        result = result.tolist()
    if not isinstance(result, list):
        return _cell(result)
    caps.check_work(len(result), caps.SHEET_ROWS, "The number of rows in the result", "Ask for fewer.")
    if isinstance(result, Finished):
        return list(result)
    width = max(map(len, result))
    rows = [[*map(_cell, row), *[""] * (width - len(row))] for row in result]
    return rows[0][0] if len(rows) == 1 == width else rows


def _cell(value: Any) -> Cell:
    if (type(value) is str and len(value) < _SURELY_FITS) or (type(value) is float and value - value == 0):
        return value
    if value is None:
        return ""
    if isinstance(value, str):
        return value if isinstance(value, ErrorValue) else within_a_cell(str(value))
    number = float(value)
    return number if math.isfinite(number) else ErrorValue.NA


def within_a_cell(text: str) -> str:
    """Excel counts a character outside the basic plane, such as an emoji, as two."""
    units = text.encode("utf-16-le", "surrogatepass")
    if len(units) <= 2 * _LONGEST_TEXT:
        return text
    return units[: 2 * (_LONGEST_TEXT - 1)].decode("utf-16-le", "ignore") + "…"


def pad(result: Value, rows: int | None, columns: int | None) -> Value:
    """Fill out a result with empty text, so that a fixed array range of that size shows no #N/A."""
    if rows is None and columns is None:
        return result
    grid = result if isinstance(result, list) else [[result]]
    height, width = rows or len(grid), columns or len(grid[0])
    if len(grid) > height or len(grid[0]) > width:
        raise RelError(
            f"The result has {len(grid)} rows and {len(grid[0])} columns, more than the {height} × {width} "
            "that rows= and columns= allow. Raise them and enlarge the range, or leave them out."
        )
    caps.check_work(height * width, caps.RESULT_CELLS, "rows × columns", "Ask for fewer.")
    blank: list[Cell] = [""]
    return [row + blank * (width - len(row)) for row in grid] + [
        blank * width for _ in range(height - len(grid))
    ]
