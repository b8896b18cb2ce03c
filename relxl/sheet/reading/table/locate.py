"""Where a table's headings are: under any title, and along a row or down a column."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from relxl.sheet.cells.values import Grid, is_error
from relxl.sheet.reading.table.column import is_missing, looks_numeric, ordinary
from relxl.sheet.reading.table.dates import is_written_date
from relxl.sheet.reading.vocabulary.headings import Heading, english_key, read_heading
from relxl.sheet.reading.vocabulary.phrases import OUT_OF
from relxl.sheet.reading.vocabulary.statuses import STATUS_WORDS

Known = Callable[[Heading], bool]
Line = list[Any]  # the cells of a row or column that are not blank

TITLE_ROWS = 100  # headings are looked for in this many rows that are not blank
_TITLE_COLUMNS = 4
_WIDEST = 300  # cells of one line that are looked at
_CHUNK = 4096
_ALSO_VALUES = STATUS_WORDS - {"fails", "failures"}


@dataclass(frozen=True)
class Location:
    """`line` is the place of the headings from 0, among rows or, if `across`, among columns."""

    line: int | None
    across: bool = False


def filled(cells: Iterable[Any]) -> Line:
    line: Line = []
    for cell in cells:
        if (type(cell) is float and cell == cell) or not is_missing(cell := ordinary(cell)):
            line.append(cell)
            if len(line) == _WIDEST:
                break
    return line


def trimmed(grid: Grid) -> Grid:
    """Without the blank rows at the foot, of which a whole-column reference has a million."""
    end = len(grid)
    while end and not filled(last := grid[end - 1]):
        end, stop = end - 1, max(end - _CHUNK, 0)
        with suppress(TypeError, ValueError, ArithmeticError):  # cells that do not compare
            while end > stop and grid[end - 1] == last:
                end -= 1
            while end == stop >= _CHUNK and grid[end - _CHUNK : end].count(last) == _CHUNK:
                end = stop = end - _CHUNK
    return grid if end == len(grid) else grid[:end]


def lines(grid: Grid) -> Iterator[tuple[int, Line]]:
    """The first rows that are not blank, each with its place."""
    return islice(((place, line) for place, row in enumerate(grid) if (line := filled(row))), TITLE_ROWS)


def locate(grid: Grid, known: Known) -> Location:
    down, score, sure = _best(lines(grid), known)
    if (
        sure
        or (score[0] >= 2 and score[1])
        or (down is not None and score[1] and _heads_numbers(grid, down, known))
    ):
        return Location(down)
    top = [grid[place] for place, _ in lines(grid)]
    columns = ((place, filled(row[place] for row in top)) for place in range(len(grid[0])))
    leading = islice((column for column in columns if column[1]), _TITLE_COLUMNS)
    across, rival, _ = _best(((p, line) for p, line in leading if not any(map(looks_numeric, line))), known)
    # The words under "Status" are known words too, but do not make that column a row of headings.
    beats = rival[:2] > score[:2] if down is not None and len(filled(grid[down])) > 1 else rival > score
    if across is not None and rival[0] and beats and len(grid[0]) > across + 1:
        return Location(across, across=True)
    if down is not None and (score[0] or score[1] or not _is_data(filled(grid[down]), _below(grid, down))):
        return Location(down)
    return _by_shape(grid, top)


def _heads_numbers(grid: Grid, line: int, known: Known) -> bool:
    """Whether a known heading stands over a column of numbers. Then the labels beside them are no headings."""
    for place, cell in enumerate(grid[line][:_WIDEST]):
        if isinstance(cell, str) and known(read_heading(cell)) and not _is_status(cell):
            below = filled(row[place] for row in grid[line + 1 : line + TITLE_ROWS])
            if len(below) > 2 and all(map(looks_numeric, below)):
                return True
    return False


def _best(found: Iterable[tuple[int, Line]], known: Known) -> tuple[int | None, tuple[int, bool, int], bool]:
    """The line with the most known headings, its score, and whether rows of data were seen to follow it."""
    best, top, run, numbers_first = None, (0, False, 0), 0, True
    for place, line in found:
        numbers = [looks_numeric(cell) or _is_tally(cell) for cell in line]
        score = _score(line, numbers, known) if not numbers[0] else None
        if score is not None and not score[0] and run and numbers_first:
            continue  # a word such as "survivors" among the numbers
        if score is not None and (best is None or score > top or (score == top and not run)):
            best, top, run, numbers_first = place, score, 0, True
        elif any(numbers):
            run, numbers_first = run + 1, numbers_first and numbers[0]
            headed = run >= 3 and top[1] and (top[0] >= 2 or numbers_first)
            if headed or (numbers_first and run == place + 1 >= 6):  # or numbers from the very first row
                return best, top, True
    return best, top, False


def _is_tally(cell: object) -> bool:
    return isinstance(cell, str) and "/" in cell and OUT_OF.fullmatch(cell) is not None


def _score(line: Line, numbers: Sequence[bool], known: Known) -> tuple[int, bool, int] | None:
    """Known headings; whether the line is free of numbers; and known words that may be labels or values."""
    strong: set[str] = set()
    weak: set[str] = set()
    for cell, labels_a_number in zip(line, [*numbers[1:], False], strict=True):
        if isinstance(cell, str) and known(heading := read_heading(cell)):
            (weak if labels_a_number or heading.key in _ALSO_VALUES else strong).add(heading.key)
    return (len(strong), not any(numbers), len(weak)) if strong or weak else None


def _is_status(cell: object) -> bool:
    return isinstance(cell, str) and english_key(cell) in _ALSO_VALUES


def _is_data(line: Line, below: Iterable[Any] = ()) -> bool:
    """Whether a line could be a row of data with its time missing or mistyped.

    Among other words, a word such as "cracked" is a heading unless there are statuses `below` it too.
    """
    words = [cell for cell in line if isinstance(cell, str)]
    if len(words) < len(line) and not words:
        return True
    if any(is_error(word) or (word.strip()[0].isdigit() and len(word) < 9) for word in words):
        return True
    statuses = list(filter(_is_status, words))
    alone = len(line) == 1 or len(words) < len(line)
    return bool(statuses) and (alone or len(statuses[0].strip()) == 1 or any(map(_is_status, below)))


def _is_dated(line: Line, heading: int | None) -> bool:
    """Whether it is a row of dates under headings. Ahead of any, a date is part of a title."""
    return heading is not None and len(line) > 1 and any(map(is_written_date, line))


def _below(grid: Grid, place: int) -> Iterator[Any]:
    return (cell for row in grid[place + 1 : place + TITLE_ROWS] for cell in filled(row))


def _by_shape(grid: Grid, top: Grid) -> Location:
    """With no known heading: the last row of words ahead of the numbers, if there is one."""
    kinds = [set(map(looks_numeric, filled(row))) for row in top]
    widths = [len(filled(row)) for row in top]
    if widths[-1] > 1 and kinds == [{True}]:
        return Location(None, across=True)
    if len(top) == 1 and widths[0] > 2 and all(map(looks_numeric, filled(top[0])[1:])):
        first = next(place for place, cell in enumerate(top[0]) if filled([cell]))
        return Location(None if _is_data(filled(top[0])[:1]) else first, across=True)
    if len(top) == 2 and min(widths) > 2 and {True} in kinds and {False} in kinds:
        words = filled(top[kinds.index({False})])
        if all(map(_is_status, words)):
            return Location(None, across=True)
    heading = None
    for place, line in lines(grid):
        if any(map(looks_numeric, line)) or _is_data(line, _below(grid, place)) or _is_dated(line, heading):
            break
        heading = place
    else:  # there are only words, so the first full row heads the rest
        heading = next(place for place, line in lines(grid) if len(line) == max(widths))
    return Location(heading)
