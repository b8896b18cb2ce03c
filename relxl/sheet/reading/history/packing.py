"""A long table as a short column of text. A spreadsheet takes far longer over many cells than over many letters."""

from __future__ import annotations

import json

from relxl.errors import RelError
from relxl.sheet.cells.layout import Rows, finish
from relxl.sheet.cells.values import Grid, is_blank, to_grid

HEADING = "packed by REL_STEPS"
_PIECE = 253  # with a bar at each end, which keeps it text, it is the most that Excel takes in an array


def packed(lives: Rows, profile: Rows) -> Rows:
    text = json.dumps([finish(lives), finish(profile)], separators=(",", ":"))
    return [[HEADING], *([f"|{text[first : first + _PIECE]}|"] for first in range(0, len(text), _PIECE))]


def unpacked(cells: Grid) -> tuple[Grid, Grid]:
    """The life data and the profile."""
    try:
        lives, profile = json.loads("".join(str(row[0])[1:-1] for row in cells[1:] if not is_blank(row[0])))
        return to_grid(lives, "data"), to_grid(profile, "profile")
    except (ValueError, TypeError, RecursionError):
        raise RelError("data is only a part of a packed table. Select all of REL_STEPS's result.") from None
