"""The types that a worksheet function gives its arguments. Each says how cells become its value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.numbers import parse_number, read_number
from relxl.sheet.cells.options import read_whole
from relxl.sheet.cells.values import Grid, is_blank, is_error, refuse_failed_result, show, single
from relxl.stats.numerics.arrays import BadElements, Floats


@dataclass(frozen=True)
class Kind:
    """How to read an argument, and the help it has unless its function gives other help.

    A kind without `read` is broadcast: the function gets the cells of all such arguments as flat arrays
    of one length, each passed through `check` first.
    """

    read: Callable[[Grid, str], Any] | None = None
    help: str = ""
    zero_is_omitted: bool = False  # some hosts pass 0 for a blank
    may_be_blank: bool = False
    check: Callable[[Floats], None] | None = None


def _table(grid: Grid, name: str) -> Grid:
    refuse_failed_result(grid, name)
    return grid


def _text(grid: Grid, name: str) -> str:
    cell = single(grid, name)
    if not isinstance(cell, str) or is_error(cell):
        raise RelError(f"{name} must be text, but is {show(cell)}.")
    return cell.strip()


def _number(grid: Grid, name: str) -> float:
    return read_number(single(grid, name), name)


def read_numbers(grid: Grid, name: str) -> Floats:
    """A row or a column of numbers. Blanks after the last are ignored; a gap is refused."""
    if len(grid) > 1 and len(grid[0]) > 1:
        raise RelError(f"{name} must be one row or one column, not {len(grid)} × {len(grid[0])} cells.")
    cells = list(grid[0]) if len(grid) == 1 else [row[0] for row in grid]
    while cells and is_blank(cells[-1]):
        cells.pop()
    values = np.array(list(map(parse_number, cells)), dtype=np.float64)
    if (unread := np.flatnonzero(np.isnan(values))).size:
        read_number(cells[unread[0]], f"Cell {unread[0] + 1} of {name}" if len(cells) > 1 else name)
    return values


def check_confidence(confidence: Floats) -> None:
    """A value outside [0.5, 1) is often another argument in the wrong place, so it is never corrected."""
    bad = (confidence < 0.5) | (confidence >= 1)
    if not np.count_nonzero(bad):
        return
    value = float(confidence[bad][0])
    if 50 <= value < 100:
        hint = f"For {value:g} percent write {value:g}%."
    elif 0 < value < 0.5:
        hint = f"For a risk of {value:g} write {100 * (1 - value):.10g}%."
    else:
        hint = "Check the order of the arguments."
    raise BadElements(f"confidence is {value:g}, but must be at least 50% and below 100%. {hint}", bad)


def refuse_options(cell: object, name: str) -> None:
    """Options that stand where a number belongs."""
    if isinstance(cell, str) and "=" in cell:
        raise RelError(f"{name} is {show(cell)}. Options are the last argument: add commas to skip to it.")


def read_confidence(grid: Grid, name: str) -> float:
    refuse_options(grid[0][0], name)
    value = _number(grid, name)
    check_confidence(np.array([value]))
    return value


_CONFIDENCE_HELP = "Confidence level, at least 50% and below 100%."
_DATA_HELP = "Life data, with the headings if you have them: times, times and status, readouts, or intervals."
_MODEL_HELP = (
    'A life model, then one law for each stress, such as "lognormal arrhenius" or "weibull or lognormal".'
)

Table = Annotated[Grid, Kind(_table)]
Anything = Annotated[Grid, Kind(lambda grid, _: grid)]
Text = Annotated[str, Kind(_text)]
Number = Annotated[float, Kind(_number)]
Numbers = Annotated[Floats, Kind(read_numbers)]
Whole = Annotated[int, Kind(lambda grid, name: read_whole(single(grid, name), name, 1), zero_is_omitted=True)]
Confidence = Annotated[float, Kind(read_confidence, _CONFIDENCE_HELP, zero_is_omitted=True)]

Data = Annotated[Grid, Kind(_table, _DATA_HELP)]
DataOrBlank = Annotated[Grid, Kind(_table, f"{_DATA_HELP} Blank if options fix every parameter.", True, True)]
LooseColumn = Annotated[Grid, Kind(_table, zero_is_omitted=True)]
ModelText = Annotated[str, Kind(_text, _MODEL_HELP)]
Laws = Annotated[str, Kind(_text, 'One law for each stress, such as "arrhenius".', zero_is_omitted=True)]
Stress = Annotated[
    Grid,
    Kind(
        _table, "The stress levels, in the order of the model's laws. Several conditions go in one row each."
    ),
]

Each = Annotated[Floats, Kind()]
EachConfidence = Annotated[Floats, Kind(None, _CONFIDENCE_HELP, zero_is_omitted=True, check=check_confidence)]
