"""How an answer is written in a release's record, and which changes to it break the promise."""

import math

import relxl
from tests.release import scales

WORD = "§"  # in a recorded call, the place of each of its words
TABLE = "@"  # "@ovens" stands for the table of that name
MESSAGE = "…"  # a sentence, which may be reworded
TOLERANCE = 1e-5  # of a figure, or of its scale if that is larger; numbers are recorded to seven digits

_LONGEST_LABEL = 40
_WHOLE_ROWS = 18  # a longer result is recorded as a sample of its rows
_ROUNDING_NOISE = 1e-12


def filled(value, word, tables):
    """A recorded call, or a part of one, with its word and its tables in place."""
    if isinstance(value, list):
        return [filled(part, word, tables) for part in value]
    if not isinstance(value, str):
        return value
    if value.startswith(TABLE):
        return filled(tables[value[1:]], word, tables)
    return value.replace(WORD, word)


def ask(call, word, tables):
    """The rows of the result. Raises RelError."""
    result = relxl.call(*filled(call, word, tables))
    return result if isinstance(result, list) else [[result]]


def written(rows):
    """The size of a result, and its rows by their numbers. Notes and trailing blanks count only in the size."""
    numbered = ((number, _trimmed(row)) for number, row in enumerate(rows, 1) if row[0] != "note")
    kept = [(number, row) for number, row in numbered if row or number == len(rows)]
    if len(kept) > _WHOLE_ROWS:
        kept = [*kept[:3], *kept[3 : -1 : len(kept) // 4], kept[-1]]
    return {"size": [len(rows), len(rows[0])], "rows": {str(n): list(map(_written, row)) for n, row in kept}}


def _trimmed(row):
    return row[: max((place for place, cell in enumerate(row, 1) if cell != ""), default=0)]


def _written(cell):
    if isinstance(cell, str):
        return MESSAGE if len(cell) > _LONGEST_LABEL else str(cell)
    number = float(f"{cell:.7g}")
    return int(number) if number.is_integer() and abs(number) < 1e7 else number


def same(old, new, scale=0, tolerance=TOLERANCE):
    """Whether a cell still holds what it did. One that was blank or refused may now hold anything."""
    if old in ("", "#VALUE!", "#NUM!"):
        return True
    if old == MESSAGE:
        return isinstance(new, str) and bool(new) and not new.startswith("#")
    if isinstance(old, int | float) and isinstance(new, int | float):
        near = math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance * scale)
        return near or abs(old) + abs(new) < _ROUNDING_NOISE
    return old == new


def growth(answer, rows):
    """A larger result would overflow a workbook's `rows=`, or spill onto the user's cells."""
    height, width = answer["size"]
    if len(rows) > height or len(rows[0]) > width:
        return f"grew from {height} x {width} to {len(rows)} x {len(rows[0])}"
    return None


def changed_cell(answer, rows):
    if len(rows[0]) < answer["size"][1]:
        return f"column {answer['size'][1]} is gone"
    scale = scales.of(scales.numbered(answer["rows"].items()))
    for number, cells in answer["rows"].items():
        if int(number) > len(rows):
            return f"row {number} is gone"
        for place, (old, new) in enumerate(zip(cells, rows[int(number) - 1], strict=False), 1):
            if not same(old, new, scale.get((int(number), place), 0)):
                return f"row {number}, column {place} was {old!r}, is {new!r}"
    return None
