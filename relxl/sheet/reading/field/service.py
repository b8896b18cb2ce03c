"""The dates on which units were installed, failed and were last seen, from ranges that lie side by side."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from relxl.errors import Cause, Fix, RelError, counted
from relxl.sheet.cells.values import Grid, is_error, show
from relxl.sheet.reading.field.months import AS_INTERVALS, are_month_ends, with_months
from relxl.sheet.reading.table.column import loose_column, unclear
from relxl.sheet.reading.table.dates import (
    DAYS_TO_1904,
    NEVER,
    is_serial,
    names_a_month,
    parse_date,
    read_dates,
    spelt,
)
from relxl.sheet.reading.table.locate import TITLE_ROWS, trimmed
from relxl.sheet.reading.table.plain_cells import is_wording, plain, read_count
from relxl.sheet.reading.table.summaries import says_total
from relxl.sheet.reading.table.text_numbers import as_count
from relxl.sheet.reading.table.totals import ends_in_sum, find_total
from relxl.sheet.reading.vocabulary.statuses import Says, says
from relxl.stats.field.records import Service
from relxl.stats.numerics.arrays import Floats

_FEWEST_FAILURES, _RECENT_DAYS = 5, 120
_NO_FAILURE = re.compile(r"\s*(?:no|none|never|not yet|active|in use|0+(?:[-/.]0+){2})\s*", re.IGNORECASE)


@dataclass(frozen=True)
class _Range:
    """`cells` has no blanks at its end. `size` is the length that was selected, and `first` numbers its first cell."""

    name: str
    cells: list[Any]
    size: int
    first: int = 1

    def __getitem__(self, row: int) -> Any:
        return self.cells[row] if row < len(self.cells) else None

    def where(self, row: int) -> str:
        return f"Cell {row + self.first} of {self.name}" if self.size > 1 else self.name

    def after(self, rows: int) -> _Range:
        return replace(self, cells=self.cells[rows:], size=self.size - rows, first=self.first + rows)


def _range(grid: Grid, name: str) -> _Range:
    if len(grid) > 1 and len(grid[0]) > 1:
        raise RelError(f"{name} must be one column or one row, not {len(grid)} × {len(grid[0])} cells.")
    column = [[cell] for cell in grid[0]] if len(grid) == 1 else grid
    return _Range(name, [plain(row[0]) for row in trimmed(column)], len(column))


@dataclass(frozen=True)
class Calendar:
    """What the options say about dates. The time of day is dropped unless `keep_time`.

    With `by_month`, a failure whose date gives only a month lies anywhere in that month.
    """

    order: str | None = None
    system: str | None = None
    keep_time: bool = False
    by_month: bool | None = None

    def days(self, cells: list[Any], where: Callable[[int], str]) -> Floats:
        if self.system == "1904":
            cells = [cell + DAYS_TO_1904 if is_serial(cell) else cell for cell in cells]
        found = read_dates(cells, where, self.order)
        return found if self.keep_time else np.floor(found + 1e-9)

    def day(self, cell: Any, name: str) -> float:
        """One date, which must name its day."""
        day = float(self.days([plain(cell)], lambda _: name)[0])
        if day != day or names_a_month(cell):
            raise RelError(f"{name} is {show(cell)}. Give the day too, as in 2024-03-31.")
        return day


def read_service(
    installed: Grid, failed: Grid, as_of: Grid, counts: Grid | None, calendar: Calendar
) -> tuple[Service, list[str]]:
    """`as_of` and `counts` may each be one cell for all rows."""
    starts, ends = _range(installed, "installed"), _range(failed, "failed")
    seen, sizes = _range(as_of, "as_of"), _range(counts or [[1.0]], "counts")
    columns = [each for each in (seen, sizes) if each.size > 1]
    ranges = {each.name: each for each in _side_by_side([starts, *[ends] * bool(ends.cells), *columns])}
    rows, notes = _rows_of_units(ranges)
    cells = {name: [own[row] for row in rows] for name, own in ranges.items()}
    cells["failed"] = list(map(_failure_date, cells["failed"])) if "failed" in cells else [None] * len(rows)

    def days(name: str) -> Floats:
        return calendar.days(cells[name], lambda place: ranges[name].where(rows[place]))

    first, last = days("installed"), days("failed")
    last[~(last < NEVER)] = np.inf
    if "as_of" in ranges:
        until = days("as_of")
        until = np.where(np.isnan(until), last, until)
        if (blank := np.flatnonzero(np.isinf(until))).size:
            raise RelError(f"{ranges['as_of'].where(rows[blank[0]])} is blank. Give each survivor a date.")
    else:
        until = np.full(len(rows), calendar.day(seen[0], "as_of"))
        if calendar.system is None and not is_serial(seen[0]) and is_serial(cells["installed"][0]):
            _refuse_other_system(first, last, until[0])
    if "counts" in ranges:
        count = np.array([read_count(ranges["counts"][row], ranges["counts"].where(row)) for row in rows])
    else:
        count = np.full(len(rows), read_count(sizes[0], "counts"))
    service = Service(first, last, until, count)
    service, remarks = with_months(
        service, cells["installed"], cells["failed"], calendar.by_month, calendar.system
    )
    latest = last if service.failed_by is None else np.maximum(last, service.failed_by - 1)
    if (early := np.flatnonzero(latest < first)).size:
        place = early[0]
        same_month = names_a_month(cells["failed"][place]) and first[place] - last[place] < 31
        raise unclear(
            Cause.CELL,
            f"{ranges['failed'].where(rows[place])} is {spelt(last[place])}, before that unit was installed, on "
            f"{spelt(first[place])}. Check the two dates, and the order of the arguments.",
            (),
            AS_INTERVALS if same_month and not calendar.by_month else "",
        )
    return service, notes + remarks


def _refuse_other_system(installed: Floats, failed: Floats, as_of: float) -> None:
    """A workbook that counts its dates from 1904 passes them four years early, but a date typed as text stays."""
    failures = failed[np.isfinite(failed)]
    if len(failures) < _FEWEST_FAILURES and not are_month_ends(failures):
        return
    if 0 <= as_of - DAYS_TO_1904 - max(installed.max(), failures.max()) <= _RECENT_DAYS:
        raise unclear(
            Cause.DATES,
            "The date cells all end four years before as_of, as they seem to in a workbook with the 1904 date system.",
            (),
            Fix("If the workbook has that system", date_system=1904),
            Fix("If the dates are right", date_system=1900),
        )


def _failure_date(cell: Any) -> Any:
    """None for a cell that says that there was no failure. A formula that looks up a blank gives 0."""
    if isinstance(cell, str) and parse_date(cell) is None and not is_error(cell):
        return None if cell == "0" or _NO_FAILURE.fullmatch(cell) or says(cell) is Says.SURVIVED else cell
    return None if cell == 0 else cell


def _side_by_side(ranges: list[_Range]) -> list[_Range]:
    """The ranges from their first unit on. Some may have been selected with their heading, and some without."""
    shortest = min(each.size for each in ranges)
    aligned = [
        each.after(1) if each.size == shortest + 1 and is_wording(each[0]) else each for each in ranges
    ]
    if any(each.size != shortest for each in aligned):
        sizes = ", ".join(f"{each.name} has {each.size:,}" for each in ranges)
        raise RelError(f"The ranges differ in their number of cells: {sizes}. Select the same rows in each.")
    if aligned != ranges:
        return aligned
    heading = -1
    for row in islice(range(len(ranges[0].cells)), TITLE_ROWS):
        if parse_date(ranges[0][row]):
            break
        if all(is_wording(each[row]) for each in ranges):
            heading = row
            break
    if heading < 0 and is_wording(ranges[0][0]) and all(each[0] is None for each in ranges[1:]):
        heading = 0
    return [each.after(heading + 1) for each in ranges]


def _rows_of_units(ranges: dict[str, _Range]) -> tuple[list[int], list[str]]:
    """The rows that have a date of installation. Any other row must be blank or a total."""
    starts, ends, sizes = ranges["installed"], ranges.get("failed"), ranges.get("counts")
    rows = [row for row, cell in enumerate(starts.cells) if cell is not None and not says_total(cell)]
    if not rows:
        raise RelError("installed has no dates. Select the column of the dates on which service began.")
    notes = []
    if len(rows) > 2 and (summary := _summary(ranges, rows)):
        notes.append(f"Left out {starts.where(rows.pop()).casefold()}: the {summary} of the other rows.")
    others = sorted(set(range(max(len(each.cells) for each in ranges.values()))) - set(rows))
    for row in others:
        if starts[row] is not None:
            continue
        if ends and _failure_date(ends[row]) is not None and not says_total(ends[row]):
            raise RelError(f"{starts.where(row)} is blank, but failed has {show(ends[row])} beside it.")
        count = as_count(sizes[row]) if sizes else None
        if (
            sizes
            and count
            and (row < rows[-1] or not ends_in_sum([*(as_count(sizes[r]) for r in rows), count]))
        ):
            raise RelError(f"{starts.where(row)} is blank, but counts has {show(sizes[row])} beside it.")
    gaps = sum(rows[0] < row < rows[-1] and starts[row] is None for row in others)
    return rows, notes + ([f"Left out, because installed is blank: {counted(gaps, 'row')}."] if gaps else [])


def _summary(ranges: dict[str, _Range], rows: list[int]) -> str:
    """What the last row is, if it is a total under any label, or a table's count or average of the dates."""
    starts, sizes = ranges["installed"], ranges.get("counts")
    last = starts[rows[-1]]
    if last == len(rows) - 1 and parse_date(last) is None:
        return "number"
    if is_wording(last):
        return "sum" if sizes and ends_in_sum([as_count(sizes[row]) for row in rows]) else ""
    if not (is_serial(last) and last % 1):
        return ""
    total = find_total([loose_column([starts[row] for row in rows], starts.name)])
    return total.kind if total and total.sure else ""
