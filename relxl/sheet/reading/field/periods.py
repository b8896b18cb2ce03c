"""The labels of periods around a warranty triangle, such as Jan-24, and where each period lies in time."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from relxl.errors import RelError
from relxl.sheet.reading.table.column import label_text
from relxl.sheet.reading.table.dates import month_named, parse_date, read_dates, to_date
from relxl.sheet.reading.table.summaries import says_total
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.time_units import CALENDAR_DAYS, time_unit

_RECENT = 29_221  # 1 January 1980: a smaller number is not taken for a date among counts
_STEPS = {1, 7, 14, *range(28, 32), *range(89, 93), 365, 366}  # days between labels
_NUMBERED = re.compile(r"(\D{0,30})(?:\d{1,4} ?(?:-|–|to) ?)?(\d{1,4}(?:\.\d+)?)(\D{0,30})")
_MOST_SKIPPED = 12
_QUARTER = re.compile(r"\s*(?:q([1-4])[\s/'-]*(\d{4})|(\d{4})[\s/-]*q([1-4]))\s*", re.IGNORECASE)


class Periods(NamedTuple):
    """The number of the period of each row and each column, from one origin. `unit` is empty if it has no name."""

    rows: list[int] | None
    columns: list[int] | None
    unit: str = ""


def names_a_period(cell: Any) -> bool:
    """Whether a heading could be a month, or a number of periods."""
    if not isinstance(cell, str):
        return cell is not None
    return (
        not says_total(cell) and "%" not in cell and (any(map(str.isdigit, cell)) or bool(month_named(cell)))
    )


def numbering(labels: Sequence[Any]) -> tuple[str, list[float]] | None:
    """The words and the numbers of labels such as W1, W2, W4, or "1 month" and "3 months". "4-6" is 6."""
    found = [_NUMBERED.fullmatch(label_text(label)) if label is not None else None for label in labels]
    matches = list(filter(None, found))
    stems = {f"{match[1]}{match[3]}".casefold().replace(" ", "").rstrip("s") for match in matches}
    if len(matches) < max(len(labels), 2) or len(stems) > 1:
        return None
    numbers = [float(match[2]) for match in matches]
    steps = np.diff(numbers)
    return (stems.pop(), numbers) if np.all(steps > 0) or np.all(steps < 0) else None


def numbered_periods(labels: Sequence[Any]) -> tuple[str, list[int]] | None:
    """As `numbering`, if few periods are skipped. From 2412 to 2501 is the turn of a year."""
    found = numbering(labels)
    if not found or any(number % 1 for number in found[1]) or np.abs(np.diff(found[1])).max() > _MOST_SKIPPED:
        return None
    return found[0], [int(number) for number in found[1]]


def ages_in(labels: Sequence[Any]) -> tuple[list[float], str] | None:
    """The ages that head the columns, and any unit that they name. "1 month" may stand beside "1 year"."""
    if numbered := numbering(labels):
        if numbered[1][0] > _MOST_SKIPPED * (numbered[1][1] - numbered[1][0]):
            return None  # ages start near 0
        return numbered[1], time_unit(read_heading(re.sub(r"[\d.-]+", " ", label_text(labels[-1]))))
    found = [_NUMBERED.fullmatch(label) if isinstance(label, str) else None for label in labels]
    units = [time_unit(read_heading(match[1] + match[3])) if match else "" for match in found]
    if len(units) < 2 or not all(unit in CALENDAR_DAYS for unit in units):
        return None
    days = [
        float(match[2]) * CALENDAR_DAYS[unit] for match, unit in zip(filter(None, found), units, strict=True)
    ]
    return [round(day / CALENDAR_DAYS[units[0]], 9) for day in days], units[0]


def count_up(numbers: Sequence[Any]) -> bool:
    """Whether these are 0, 1, 2 and so on, or the same from 1."""
    return len(numbers) > 1 and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))


def are_dates(numbers: Sequence[float]) -> bool:
    """Whether numbers are dates at regular steps, as a host passes a row of date cells, or a run of years."""
    steps = {abs(b - a) for a, b in pairwise(numbers)}
    if steps == {1} and all(1980 <= number < 2100 for number in numbers):
        return True
    if not numbers or not all(number >= _RECENT and parse_date(number) for number in numbers):
        return False
    days = {to_date(day).day for day in read_dates(numbers, str, None)}
    return days == {1} or (bool(steps - {0}) and (steps - {0} <= _STEPS or min(days) >= 28))


def _days(labels: Sequence[Any]) -> list[float] | None:
    """The dates that labels give. Where day and month could be swapped, the reading with a fixed day is taken."""
    cells = []
    for label in labels:
        if isinstance(label, str) and (quarter := _QUARTER.fullmatch(label)):
            label = f"{quarter[2] or quarter[3]}-{3 * int(quarter[1] or quarter[4])}-1"
        cells.append(label)
    if not cells or not all(parse_date(cell) for cell in cells):
        return None
    for order in (None, "dmy", "mdy"):
        try:
            days = read_dates(cells, str, order).tolist()
        except RelError:
            continue
        if min(days) >= _RECENT and (order is None or len({to_date(day).day for day in days}) == 1):
            return [day // 1 for day in days]
    return None


def _months_without_years(labels: Sequence[Any], near: int = 0) -> list[int] | None:
    """Jan, Feb and so on, each taken as the first such month from the one before. The first is from `near` on."""
    months = []
    for label in labels:
        month = month_named(label) if isinstance(label, str) else None
        if month is None:
            return None
        near += (month - 1 - near) % 12
        months.append(near)
    return months if months and all(b - a <= 6 for a, b in pairwise(months)) else None


def place_in_time(row_labels: Sequence[Any], column_labels: Sequence[Any]) -> Periods:
    """The columns set the length of a period if they have dates, and the rows otherwise."""
    rows, columns = _days(row_labels), _days(column_labels)
    pace = sorted(set(columns or rows or ()))
    gaps = [int(b - a) for a, b in pairwise(pace)]
    if gaps and min(gaps) < 28 and (columns or math.gcd(*gaps) % 7 == 0 or max(gaps) == 1):
        step = math.gcd(*gaps)
        in_steps = [[int((day - pace[0]) // step) for day in days or ()] for days in (rows, columns)]
        return Periods(in_steps[0] or None, in_steps[1] or None, {1: "days", 7: "weeks"}.get(step, ""))

    def months(days: list[float] | None) -> list[int] | None:
        return [12 * date.year + date.month - 1 for date in map(to_date, days)] if days else None

    by_row = months(rows) or _months_without_years(row_labels)
    by_column = months(columns) or _months_without_years(column_labels, min(by_row or [0]))
    if by_row and by_column and columns and not rows:
        by_row = _months_without_years(row_labels, by_column[0] - 6)
    pace_in_months = by_column or by_row
    if not pace_in_months:
        return Periods(None, None)
    step = math.gcd(*(month - pace_in_months[0] for month in pace_in_months))
    step = step if step in (3, 12) else 1
    by_row, by_column = (each and [month // step for month in each] for each in (by_row, by_column))
    return Periods(by_row or None, by_column or None, {1: "months", 12: "years"}.get(step, "quarters"))
