"""Dates from cells, as a spreadsheet's serial numbers: days since 30 December 1899."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from relxl.errors import Cause, Diagnosis, Fix, RelError
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.values import is_error, show
from relxl.stats.numerics.arrays import Floats

ORDERS = ("dmy", "mdy", "ymd")
NEVER = 2_958_465.0  # 31 December 9999, which databases write for "not yet"
DAYS_TO_1904 = 1462  # a workbook with the 1904 date system counts from this day
_EPOCH = datetime.datetime(1899, 12, 30)
_SERIALS = (3654, 109_575)  # the years 1910 to 2199. Any other number is more likely a year or an age
_CENTURY_TURNS = 50  # a year of two digits below this is in the 2000s
_LONGEST = 60  # characters

# In English, German, French, Spanish, Portuguese and Italian, without accents.
_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio",
    "february februar fevrier febrero fevereiro febbraio",
    "march marz mrz mars marzo marco",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_CLOCK = re.compile(r"[\st,]+(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(?:z|utc|[+-]\d\d:?\d\d)?$")
_COULD_BE_DATE = re.compile(r"\d\D{1,16}\d|[^\W\d]{3}\W{0,2}\d\d")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:de|of)\b")
_SEPARATORS = re.compile(r"[\s/.,'’\-–年月日년월일]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)")


class Date(NamedTuple):
    """`days` has what a cell means under each order that can read it. `whole_month` says that it names no day.

    24-Mar-15 has its day first, unless the user says that it has its `year_first`.
    """

    days: dict[str, float]
    whole_month: bool = False
    year_first: float | None = None


def to_date(day: float) -> datetime.datetime:
    return _EPOCH + datetime.timedelta(days=float(day))


def spelt(day: float) -> str:
    date = to_date(day)
    return f"{date.day} {_MONTH_NAMES[date.month - 1].split()[0].title()} {date.year}"


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return unicodedata.normalize("NFC", "".join(c for c in letters if not unicodedata.combining(c)))


@lru_cache(maxsize=256)
def month_named(text: str) -> int | None:
    """The month, from 1, whose name starts with these three or more letters."""
    word = _plain(text).rstrip(".")
    months = [m for m, names in enumerate(_MONTH_NAMES, 1) if any(n.startswith(word) for n in names.split())]
    return months[0] if len(word) >= 3 and len(months) == 1 else None


def _serial(year: str, month: str, day: str) -> float | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    number = int(year) + (0 if len(year) == 4 else 2000 if int(year) < _CENTURY_TURNS else 1900)
    try:
        serial = float((datetime.datetime(number, int(month), int(day)) - _EPOCH).days)
    except ValueError:
        return None
    return serial if _SERIALS[0] <= serial < _SERIALS[1] or serial == NEVER else None


def _certain(day: float | None, whole_month: bool = False) -> Date | None:
    return None if day is None else Date(dict.fromkeys(ORDERS, day), whole_month)


def _from_number(number: float) -> Date | None:
    """A serial number, or 20240304, or 202403."""
    if _SERIALS[0] <= number < _SERIALS[1] or number // 1 == NEVER:
        return _certain(number)
    digits = f"{number:.0f}"
    if number % 1 or not digits.isdigit() or len(digits) not in (6, 8):
        return None
    return _certain(_serial(digits[:4], digits[4:6], digits[6:] or "1"), len(digits) == 6)


def _from_parts(parts: list[str]) -> Date | None:
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(numbers) == len(parts) - 1:
        month = month_named(next(part for part in parts if part not in numbers))
        if month is None or not 1 <= len(numbers) <= 2:
            return None
        day, year = ["1", *numbers][-2:]
        day, year = (year, day) if len(day) == 4 else (day, year)
        date = _certain(_serial(year, str(month), day), len(numbers) == 1)
        turned = _serial(day, str(month), year) if parts[1] not in numbers and len(numbers) == 2 else None
        return (date or Date({}))._replace(year_first=turned) if turned else date
    if len(numbers) != len(parts) or len(parts) not in (2, 3):
        return None
    if len(parts) == 2:
        month_text, year = sorted(parts, key=len)
        return _certain(_serial(year, month_text, "1"), True) if len(year) == 4 else None
    if len(parts[0]) == 4:
        return _certain(_serial(*parts))
    found = {order: _serial(*(parts[order.index(letter)] for letter in "ymd")) for order in ORDERS}
    days = {order: day for order, day in found.items() if day is not None}
    return Date(days) if days else None


@lru_cache(maxsize=8192)
def _from_text(text: str) -> Date | None:
    if (number := parse_number(text)) is not None:
        return _from_number(number)
    text, time = _WEEKDAY.sub("", _plain(text)), 0.0
    if clock := _CLOCK.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        text, time = text[: clock.start()], (hour + int(clock[2]) / 60 + float(clock[3] or 0) / 3600) / 24
    date = _from_parts([part for part in _SEPARATORS.split(_FILLER.sub(" ", text)) if part])
    if date is None or time > 1:
        return None
    days = {order: day + time for order, day in date.days.items()}
    return Date(
        days or {"ymd": date.year_first or 0}, date.whole_month, date.year_first and date.year_first + time
    )


def parse_date(cell: Any) -> Date | None:
    """What an ordinary cell can mean as a date, or None."""
    if isinstance(cell, str):
        return _from_text(cell) if len(cell) <= _LONGEST else None
    if isinstance(cell, datetime.date):
        seconds = (
            3600 * cell.hour + 60 * cell.minute + cell.second if isinstance(cell, datetime.datetime) else 0
        )
        return _certain(cell.toordinal() - _EPOCH.toordinal() + seconds / 86_400)
    return _from_number(cell) if type(cell) is float else None


def is_serial(cell: Any) -> bool:
    """Whether it is a date as a sheet passes it, and not digits such as 20240304."""
    return type(cell) is float and _SERIALS[0] <= cell < _SERIALS[1]


def names_a_month(cell: Any) -> bool:
    return not is_serial(cell) and (date := parse_date(cell)) is not None and date.whole_month


def is_written_date(cell: Any) -> bool:
    """A date that no number could be taken for, with or without a remark after it."""
    if not isinstance(cell, str):
        return isinstance(cell, datetime.date)
    if not _COULD_BE_DATE.search(cell) or parse_number(cell) is not None:
        return False
    return any(map(parse_date, (cell, cell.split()[0])))


def read_dates(cells: Sequence[Any], where: Callable[[int], str], order: str | None) -> Floats:
    """The day in each cell, and NaN for None. All of them are read in one order of day, month and year."""
    dates: dict[Any, Date] = {}
    possible, narrowed_by = [order] if order else list(ORDERS), None
    for cell in dict.fromkeys(cells):
        if cell is None:
            continue
        if (date := parse_date(cell)) is None:
            raise RelError(f"{where(cells.index(cell))} is {show(cell)}{_why_not_a_date(cell)}")
        if order == "ymd" and date.year_first:
            date = Date(dict.fromkeys(ORDERS, date.year_first))
        dates[cell], left = date, [each for each in possible if each in date.days]
        if not left:
            rival = f"dates={order}" if order else f"{show(narrowed_by)} in the same range"
            raise RelError(
                f"{where(cells.index(cell))} is {show(cell)}, whose order of day and month does not agree with "
                f"{rival}. Write all the dates in one way."
            )
        possible, narrowed_by = left, cell if len(left) < len(possible) else narrowed_by
    for cell, date in dates.items():
        meanings = {date.days[each]: each for each in reversed(possible)}
        if len(meanings) > 1:
            finding = f"{where(cells.index(cell))} is {show(cell)}, which can be read in more than one way."
            fixes = (Fix(f"For {spelt(day)}", dates=each) for day, each in reversed(meanings.items()))
            raise RelError(Diagnosis(Cause.DATES, finding, (), tuple(fixes)))
    _refuse_half_converted(dates, possible[0], lambda cell: where(cells.index(cell)))
    days = {cell: date.days[possible[0]] for cell, date in dates.items()}
    return np.array([days.get(cell, np.nan) for cell in cells], dtype=np.float64)


def _why_not_a_date(cell: Any) -> str:
    if is_error(cell):
        return '. If that means "no date", make it a blank, as in IFNA(..., "").'
    if type(cell) is float and cell % 1 == 0 and 1900 <= cell < 2200:
        return f", which is a year and not a date. For the middle of that year, use DATE({cell:.0f}, 7, 1)."
    return ", which is not a date. Use a date cell, or text such as 2024-03-25."


def _refuse_half_converted(dates: dict[Any, Date], order: str, where: Callable[[Any], str]) -> None:
    """Given dates of another country, a spreadsheet swaps day and month where it can, and leaves the rest as text."""
    texts = [cell for cell, date in dates.items() if len(date.days) < len(ORDERS)]
    if not texts or any(to_date(dates[cell].days[order]).day <= 12 for cell in texts):
        return
    others = [to_date(dates[cell].days[order]) for cell in dates.keys() - set(texts)]
    if len(others) > 1 and all(date.day <= 12 for date in others):
        raise RelError(
            f"{where(texts[0])} is the text {show(texts[0])}, and only the dates up to the 12th of a month are real "
            "dates. The spreadsheet has probably swapped their day and month. Import the column again, as text."
        )
