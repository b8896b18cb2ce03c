"""The unit of time that a heading gives, and its worth in hours."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from relxl.errors import RelError
from relxl.sheet.reading.vocabulary.headings import Heading, english_words
from relxl.sheet.reading.vocabulary.words import TIME_UNITS
from relxl.stats.numerics.arrays import Floats

_HOURS = {
    "nanoseconds": 1e-9 / 3600,
    "microseconds": 1e-6 / 3600,
    "milliseconds": 1e-3 / 3600,
    "seconds": 1 / 3600,
    "kiloseconds": 1000 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "kilohours": 1000.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": 730.0,
    "years": 8760.0,
}
# The days in each unit of an age that is counted from dates. Over the years, the calendar has leap days.
CALENDAR_DAYS = {"days": 1.0, "hours": 1 / 24, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6}
_POWER_OF_TEN = re.compile(r"10(?:\^|\*\*)(\d)|10([²³⁴⁵⁶⁷⁸⁹])")
_UNIT = f"(?:{'|'.join(TIME_UNITS)})"
_FACTOR = r"(?:10+s?|1e\d|k)"
# A number scales the unit only if it stands next to it: not in "life at 100 °C (h)".
_SCALED = re.compile(
    rf"(thousand|million|hundred)|(?<!\d )\b((?:x ?)?{_FACTOR}) (?:of )?{_UNIT}\b|"
    rf"\b{_UNIT} (?:in )?((?:x ?)?{_FACTOR})$"
)


@lru_cache(maxsize=1024)
def time_unit(heading: Heading) -> str:
    """Such as "hours", "days" or "1000 cycles"; or nothing."""
    text = _POWER_OF_TEN.sub(lambda power: f" 1e{power[1] or power[2]} ", heading.text)
    words = english_words(re.sub(r"(?<=\d)[,.](?=000)", "", text))
    unit = heading.unit if heading.unit in TIME_UNITS else ""
    unit = unit or next((TIME_UNITS[w] for w in words if w in TIME_UNITS and (len(w) > 1 or w == "h")), "")
    if not unit and len(words) > 1 and words[-1] == "s" and words[-2] not in ("or", "f"):
        unit = "seconds"
    scale = _SCALED.search(" ".join(words)) if unit else None
    return f"{scale[scale.lastindex or 0]} {unit}" if scale else unit


def converts_to_hours(unit: str) -> bool:
    return (unit or "hours").rpartition(" ")[2] in _HOURS


def _come_from_dates(times: Floats, unit: str) -> bool:
    """Whether months or years are whole days of the calendar, as REL_AGES gives them, and no round numbers."""
    days, thousandths = times * CALENDAR_DAYS[unit], times * 1000
    return bool(np.all(np.abs(2 * days - np.rint(2 * days)) < 1e-6)) and not np.allclose(
        thousandths, np.rint(thousandths), rtol=0, atol=1e-6
    )


def hours_in(unit: str, needed_by: str, times: Floats | None = None) -> float:
    """The hours in one `unit`, as `time_unit` names it. A time with no unit is in hours.

    Cycles and distances are refused, in a sentence that starts with `needed_by`, such as "unit=FIT". A year
    is 8,760 hours, unless the `times` come from dates: those go back to the very hours that they were.
    """
    if times is not None and unit in ("months", "years") and _come_from_dates(times, unit):
        return 24 * CALENDAR_DAYS[unit]
    scale, _, base = (unit or "hours").rpartition(" ")
    if not converts_to_hours(unit):
        raise RelError(
            f"{needed_by} needs times in hours, or in a unit that converts to hours, but the data are in {unit}."
        )
    return _HOURS[base] * (_MULTIPLES.get(scale) or float(scale.strip("xs ") or 1))
