"""Durations: written as a clock shows them, such as 862:30, or in several units, or stored by a sheet in days."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.reading.vocabulary.headings import Heading, unit_named
from relxl.sheet.reading.vocabulary.time_units import converts_to_hours, hours_in, time_unit
from relxl.stats.numerics.arrays import Floats

# A last "h", or a number of days, shows that it is no time of day. Files and Python's timedelta are spelt so.
_DURATION = re.compile(
    r"\s*(?P<before>[<>≤≥]?)(?:(?P<days>\d{1,9}) days?,? )?(?P<first>\d{1,9}):(?P<second>[0-5]\d)"
    r"(?::(?P<third>[0-5]\d(?:[.,]\d{1,9})?))?(?P<marked> ?h)?(?P<after>\+?)\s*"
)
_IN_UNIT = re.compile(r"\s*(\d[\d.,]{0,20})\s*([^\W\d]{1,12})(\+?)\s*")
_FEWEST_IN_DAYS, _SAMPLE = 5, 200


def is_duration(text: str, marked: bool = False) -> bool:
    match = _DURATION.fullmatch(text)
    return match is not None and bool(not marked or match["days"] or match["marked"])


def read_durations(texts: Sequence[str], heading: Heading) -> tuple[dict[str, float | str], str]:
    """The value of each text that is a duration, and their unit: the heading's, or else hours.

    There are none if all could be times of day, and the heading gives no unit.
    """
    found = [match for match in map(_DURATION.fullmatch, texts) if match]
    if not found:
        return _in_one_unit(texts, heading)
    unit, pattern = time_unit(heading), heading.text.casefold()
    elapsed = any(match["days"] or match["marked"] or int(match["first"]) > 24 for match in found)
    if not converts_to_hours(unit) or not (elapsed or unit or ":" in pattern or "duration" in heading.words):
        return {}, ""
    in_minutes = "h:" not in pattern and ("m:s" in pattern or unit in ("minutes", "seconds"))
    unit = unit or ("minutes" if in_minutes else "hours")
    values: dict[str, float | str] = {}
    for match in found:
        seconds = 60.0 * (60 * int(match["first"]) + int(match["second"]))
        if match["third"]:
            seconds += float(match["third"].replace(",", "."))
        elif in_minutes and not (match["days"] or match["marked"]):
            seconds /= 60
        value = (seconds + 86_400 * int(match["days"] or 0)) / (3600 * hours_in(unit, "A duration"))
        bounded = match["before"] or match["after"]
        values[match.string] = f"{match['before']}{value:.12f}{match['after']}" if bounded else value
    return values, unit


def _in_one_unit(texts: Sequence[str], heading: Heading) -> tuple[dict[str, float | str], str]:
    """Of texts such as "2 years" and "8000 h", if their units differ."""
    found = [match for match in map(_IN_UNIT.fullmatch, texts) if match]
    units, unit = {match[2]: unit_named(match[2]) for match in found}, time_unit(heading) or "hours"
    if len(set(units.values())) < 2 or not all(map(converts_to_hours, [unit, *units.values()])):
        return {}, ""
    values: dict[str, float | str] = {}
    for match in found:
        if (number := parse_number(match[1])) is not None:
            value = number * hours_in(units[match[2]], "A duration") / hours_in(unit, "A duration")
            values[match.string] = f"{value:.12f}+" if match[3] else value
    return values, unit


def look_stored_in_days(values: Floats) -> bool:
    """Whether numbers are whole minutes or seconds only if they are days, as in a cell formatted [h]:mm."""

    def whole(times: float) -> bool:
        return bool(np.all(np.abs(sample * times - np.rint(sample * times)) < 1e-5))

    sample = values[:_SAMPLE][np.isfinite(values[:_SAMPLE])]
    if not whole(86_400) or whole(10_000) or len(np.unique(sample)) < _FEWEST_IN_DAYS:
        return False
    return not whole(60) if whole(1440) else not whole(3600)
