"""The rule for a time that is summed over the units of a row, as "drive days" are."""

from __future__ import annotations

import math

import numpy as np

from relxl.errors import Cause, Fix
from relxl.sheet.reading.life.options import TIME
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, diagnosis, unclear
from relxl.sheet.reading.vocabulary.meanings import THINGS, TIMING
from relxl.sheet.reading.vocabulary.time_units import converts_to_hours, hours_in, time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats

_LONGEST_TEST, _LONGEST_LIFE = 20_000, 876_000  # hours: over two years, and a century
_BEYOND_CHANCE = 9  # 45,000 hours are shared evenly among 45 units, as one in 9 such numbers would be
_SHORTEST_TEST, _USUAL_TEST = 24, 96  # hours


def _hours(time: Column) -> Floats:
    unit = time_unit(time.heading)
    return time.values * hours_in(unit, "") if converts_to_hours(unit) else np.zeros(len(time))


def _names_things(time: Column) -> bool:
    return time.heading.has(Tag.THING, THINGS)


def _is_partly_known(time: Column) -> bool:
    return time.heading.has(Tag.CUMULATIVE) or not (TIMING | Tag.OF_A_LIFE).issuperset(time.heading.words)


def _odds_against_even_shares(time: Column, units: Column) -> float:
    """How rare it is for numbers as round as these times to give each unit a round share. It is 0 if they do not."""
    if np.any(~(units.values > 0) | (time.values % np.maximum(units.values, 1) != 0)):
        return 0
    shares = (time.values / units.values)[:50].tolist()
    if not all(share % 24 == 0 or float(f"{share:.2g}") == share for share in shares):
        return 0  # no test is 584 hours long
    pairs = set(zip(time.values[:50].tolist(), units.values[:50].tolist(), strict=True))
    zeros = (len(f"{t:.0f}") - len(f"{t:.0f}".rstrip("0")) for t, _ in pairs)
    return math.prod(n / math.gcd(int(n), 10**z) for (_, n), z in zip(pairs, zeros, strict=True))


def is_summed(time: Column, units: Column) -> bool:
    """Whether the heading says more than "hours", and the numbers show that they are summed over the units."""
    if not _is_partly_known(time) or not np.fmax.reduce(hours := _hours(time)) > _LONGEST_TEST:
        return False
    if _names_things(time) and np.fmax.reduce(hours) > _LONGEST_LIFE:
        return True
    return _odds_against_even_shares(time, units) >= _BEYOND_CHANCE


def may_be_summed(time: Column, units: Column) -> bool:
    hours = _hours(time)
    if not np.all(hours >= _SHORTEST_TEST * units.values) or np.all(units.values == 1):
        return False
    if _names_things(time) or np.fmax.reduce(hours) > _LONGEST_LIFE:
        return True
    odds = _odds_against_even_shares(time, units)
    if np.fmax.reduce(hours) > _LONGEST_TEST:
        return odds >= 1
    doubtful = _is_partly_known(time) or time.heading.has(Tag.TOTAL)
    return doubtful and odds >= 1 and bool(np.all(hours >= _USUAL_TEST * units.values))


@rule("drive days,units,fails; 900000,1200,21", refuses="REL_QUAL")
def summed_time(roles: Roles) -> Roles | None:
    """Times that are summed over the units give only a rate, in `REL_QUAL`."""
    time = roles.time
    if not (roles.fails and roles.units) or TIME in roles.options:
        return None
    each = Fix("If it is the time of each unit", time=time.name)
    remedy = "gives a rate and no lives: use REL_QUAL, or the analysis lots."
    if is_summed(time, roles.units):
        raise unclear(
            Cause.OTHER_TABLE, f"{time.title} seems to be summed over the units. That {remedy}", [time], each
        )
    if not may_be_summed(time, roles.units) or not _odds_against_even_shares(time, roles.units):
        return None
    finding = f"{time.title} is read as the time of each unit, but could be their sum. A sum {remedy}"
    return roles.doubting(diagnosis(Cause.OTHER_TABLE, finding, [time], each))
