"""A column of ramp rates in a profile, turned into the level at the end of each step."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from relxl.errors import Fix, RelError
from relxl.sheet.reading.history.steps import Profile, Stress
from relxl.sheet.reading.life.options import text_option
from relxl.sheet.reading.spare_columns import would_change
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.vocabulary.headings import read_heading, unit_named
from relxl.sheet.reading.vocabulary.meanings import StressKind, stress_kind
from relxl.sheet.reading.vocabulary.time_units import hours_in, time_unit
from relxl.sheet.reading.vocabulary.words import TIME_UNITS
from relxl.stats.numerics.arrays import Floats, Ints

RAMP = text_option(
    "ramp", "The heading of the rate at which the profile's stress rises throughout each step."
)
_QUICK = 0.05  # a change of level that takes at most this share of its step is taken as instant
_HOTTEST, _ABSURD = 2000, 1e4  # no ramp rises by so many degrees, or to so many times its first level


def is_rate(column: Column) -> bool:
    """Such as "ramp rate" or "dV/dt (V/s)". A "dose rate" is a stress of its own."""
    heading, words = column.heading, set(column.heading.words)
    of_change = bool(words & {"ramp", "slope", "slew", "sweep", "heating"}) or words == {"rate"}
    if of_change and (_per(column) or words & {"rate", "slope"}):
        return True
    if "/" in heading.name:  # "dV/dt" or "V/s"
        unit = read_heading(f"stress ({heading.name.partition('/')[0]})")
        return heading.words[-1:] == ("dt",) or bool(
            _per(column) and stress_kind(unit) not in (None, StressKind.ANY)
        )
    return words == {"ramp"} and not time_unit(heading)


def _per(rate: Column) -> str:
    """The unit of time in "V/s" or "degrees per minute"."""
    found = re.findall(r"(?:/|\bper\b)\s*([^\W\d]+)", rate.measured.heading.unit + " " + rate.heading.text)
    return next(filter(None, (TIME_UNITS.get(word.casefold()) for word in found)), "")


def _ramped_by(rate: Column, stresses: list[Stress]) -> Stress:
    own = rate.measured.heading.unit.partition("/")[0].strip()
    kinds = {stress_kind(read_heading(text)) for text in (rate.heading.name, f"stress ({own})")}
    known = [each for each in stresses if stress_kind(each.first.heading)] or stresses
    found = known if len(known) == 1 else [each for each in known if stress_kind(each.first.heading) in kinds]
    if len(found) != 1:
        raise would_change(
            rate, "a ramp rate", 'Give the level at the end of each step, as under "voltage end".'
        )
    stated = found[0].first.heading.unit
    if own and stated and unit_named(own).replace("K", "C") != stated.replace("K", "C"):
        raise RelError(f"{rate.title} and {found[0].first.title} of profile are in different units. Use one.")
    if not stated and re.match("[mkµμ][A-Z]", own):
        title = found[0].first.title
        raise RelError(
            f"{rate.title} is in {own}, but {title} has no unit. Put the same unit in both headings."
        )
    return found[0]


def with_ramps(profile: Profile, told: bool = False) -> Profile:
    """With `told`, the user has said that the stress rises at its rate throughout each step."""
    for rate in profile.rates:
        profile = _ramped(profile, rate, told)
    return profile


def _ramped(profile: Profile, rate: Column, told: bool) -> Profile:
    stress, per = _ramped_by(rate, profile.stresses), _per(rate)
    slope, first = np.nan_to_num(rate.measured.numbers(blanks=True)), stress.first.values
    if np.any(stress.last.values != first) or not slope.any():  # the ends are given
        return profile
    if per and profile.time_unit and per != profile.time_unit:
        slope = slope * hours_in(profile.time_unit, rate.title) / hours_in(per, rate.title)
    change = np.where(slope == 0, 0, slope * (profile.end - profile.start))
    if not (told or _holds_throughout(profile, stress, change, rate)):
        # REL_STEPS leaves hours unsaid.
        reach = np.abs(change) / (hours_in(per, rate.title) if per and not profile.time_unit else 1)
        if _only_leads_to_the_level(profile, stress, reach):
            return profile
        fix = Fix("If the stress rises at that rate throughout each step", ramp=rate.name)
        raise would_change(rate, "a ramp rate", fix)
    rate.refuse(np.isinf(change), ", so it is a ramp, and needs the time at which it ends.")
    ramped = Stress(stress.first, stress.last.with_cells((first + change).tolist()))
    stresses = [ramped if each is stress else each for each in profile.stresses]
    return replace(
        profile, stresses=stresses, rates=tuple(each for each in profile.rates if each is not rate)
    )


def _neighbours(profile: Profile) -> tuple[Ints, Ints]:
    """The rows of the steps that another follows, and the rows of those others."""
    legs = profile.legs.values()
    return np.concatenate([rows[:-1] for rows in legs]), np.concatenate([rows[1:] for rows in legs])


def _holds_throughout(profile: Profile, stress: Stress, change: Floats, rate: Column) -> bool:
    """Whether each step then ends where the next begins. A lone step must start at 0, or stay near its start."""
    (before, after), first = _neighbours(profile), stress.first.values
    if len(before):
        return bool(np.allclose((first + change)[before], first[after], rtol=1e-3))
    thermal = stress_kind(stress.first.heading) is StressKind.TEMPERATURE
    plausible = (first == 0) | (_QUICK * np.abs(change) <= np.abs(first))
    return bool(plausible.all()) and not thermal and rate.heading.text.casefold() != "ramp"


def _only_leads_to_the_level(profile: Profile, stress: Stress, reach: Floats) -> bool:
    """Whether the stress gets to each level early in the step. `reach` is how far it could go in the whole step."""
    (before, after), first = _neighbours(profile), stress.first.values
    if len(before):
        return bool(np.all(np.abs(first[after] - first[before]) <= _QUICK * reach[after]))
    thermal = stress_kind(stress.first.heading) is StressKind.TEMPERATURE
    return bool(np.all(reach > (_HOTTEST if thermal else _ABSURD * np.abs(first))))
