"""Rules that find the time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life.options import TIME
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.bounds import could_be_bound
from relxl.sheet.reading.life.rules.rule import rule, several, unnamed_numbers
from relxl.sheet.reading.model.stresses import has_levels
from relxl.sheet.reading.table.column import Column, diagnosis, unclear
from relxl.sheet.reading.table.durations import look_stored_in_days
from relxl.sheet.reading.table.evidence import (
    holds_dates,
    holds_numbers,
    is_filled,
    is_sequence,
    numbers_in,
    varies,
)
from relxl.sheet.reading.vocabulary.headings import Heading, english_key, key
from relxl.sheet.reading.vocabulary.meanings import (
    TIMING,
    Role,
    StressKind,
    is_other_duration,
    role_of,
    says_survivors,
    stress_kind,
)
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import TIME_UNITS, Tag

_NAMES_A_LIFE = Tag.LIFE - {"time"}
_OF_A_LIFE = TIMING | Tag.LIFE | Tag.OF_A_LIFE | Tag.TIME_HEADING | {"t", "h", "s", "odometer"}


def _lives_by_name(roles: Roles) -> list[Column]:
    """Columns such as "Uptime". A "survival" that only falls is the fraction still working."""
    named = [c for c in roles.headed(Role.UNKNOWN) if c.heading.key in Tag.LIFE and holds_numbers(c)]
    steps = ((c, np.diff(numbers_in(c.measured))) for c in named if c.heading.unit != "%")
    return [
        c
        for c, step in steps
        if np.any(numbers_in(c.measured) > 1) and np.any(step > 0) and not has_levels(c)
    ]


@rule("Hours,Downtime (h); 120,4; 250,3", reads="120,120,1; 250,250,1")
def time_heading(roles: Roles) -> Roles | None:
    """A life beats a downtime, a dwell or the like. Other rivals need `time=`."""
    if roles.time:
        return None
    times = roles.headed(Role.TIME)
    bounds = [c for c in roles.headed(Role.START, Role.END) if could_be_bound(c)]
    if times and all(map(holds_dates, filter(is_filled, bounds))):
        bounds = []
    if len(times) > 1 or bounds:
        numeric = list(filter(holds_numbers, times))
        has_life = not all(is_other_duration(column.heading) for column in numeric)
        times = [c for c in times if c in numeric or (c.holds_durations and not has_life)]
    candidates = sorted(times + bounds, key=lambda column: column.place)
    if len(candidates) == 1 and is_other_duration(candidates[0].heading):
        candidates += _lives_by_name(roles)
    candidates = candidates or _weak_times(roles) or roles.headed(Role.TIME)[:1]
    if len(candidates) < 2:
        return roles.given(time=candidates[0]) if candidates else None
    best = [column for column in candidates if not is_other_duration(column.heading)]
    if len(best) > 1:
        best = _plain_life(best)
    if len(best) != 1:
        raise several(best or candidates, "the time", "time", *_entry_fixes(best))
    return roles.given(f"{best[0].title} is read as the time.", time=best[0])


def _weak_times(roles: Roles) -> list[Column]:
    weak = list(filter(holds_numbers, roles.headed(Role.WEAK_TIME)))
    thermal = [column for column in weak if column.heading.name != "t" and stress_kind(column.heading)]
    weak = [c for c in weak if c.heading.name == "t"] or [c for c in weak if c not in thermal] or weak
    # "T" may be a temperature, beside a time under an unknown heading.
    return weak + unnamed_numbers(roles, Role.UNKNOWN) if len(weak) == 1 and weak == thermal else weak


def _plain_life(columns: list[Column]) -> list[Column]:
    """A full column headed "time to failure" or the like, beside headings that only mention a time."""
    exact = [c for c in columns if c.heading.key in _NAMES_A_LIFE and not np.count_nonzero(c.blank)]
    rest = [column.heading for column in columns if column not in exact]
    return exact if len(exact) == 1 and all(map(_only_mentions_time, rest)) else columns


def _only_mentions_time(heading: Heading) -> bool:
    of_life = heading.has(Tag.FAILING, _NAMES_A_LIFE, Tag.EARLIER) or says_survivors(heading)
    plain = heading.key in Tag.TIME and heading.key != "age"
    return role_of(heading) is Role.TIME and not of_life and not plain


def _entry_fixes(columns: Sequence[Column]) -> list[Fix]:
    for early, late in permutations(columns[:3], 2):
        if early.heading.has(Tag.EARLIER) and np.all(np.nan_to_num(early.values) <= late.values):
            when = f"If {early.title} is the age at which the records begin"
            return [Fix(when, time=late.name, entry=early.name)]
    return []


@rule("Serial,Pages; 1,113; 2,900", reads="113,113,1; 900,900,1")
def only_numbers(roles: Roles) -> Roles | None:
    """Otherwise the only column of unexplained numbers is the time."""
    if roles.time:
        return None
    numeric = list(roles.free) if len(roles.table.columns) == 1 else list(filter(holds_numbers, roles.free))
    if not roles.table.headed:
        _refuse_unheaded(numeric)
    lone = len(numeric) == 1 and (len(roles.table.columns) == 1 or roles.any_sign)
    found = numeric if lone else _ramped_stress(roles, numeric) or _unexplained(numeric)
    found = found or [column for column in roles.headed(Role.UNKNOWN) if column.holds_durations]
    if len(found) != 1:
        return None
    note = f"{found[0].title} is read as the time." if found[0].heading.text else ""
    return roles.given(note, time=found[0])


def _ramped_stress(roles: Roles, numeric: list[Column]) -> list[Column]:
    """A breakdown voltage or the like, if it is the only measurement."""
    found = [column for column in numeric if role_of(column.heading) not in (Role.SERIAL, Role.COUNT)]
    if len(found) != 1 or stress_kind(found[0].heading) in (None, StressKind.TEMPERATURE):
        return []
    set_point = len(numeric) > 1 and (has_levels(found[0]) or not varies(found[0]))
    return [] if set_point and not roles.any_sign else found


def _unexplained(numeric: list[Column]) -> list[Column]:
    unknown = [column for column in numeric if role_of(column.heading) is Role.UNKNOWN]
    return [c for c in unknown if len(unknown) == 1 or not (is_sequence(c) and c.values.min() <= 1)]


def _refuse_unheaded(numeric: list[Column]) -> None:
    if len(numeric) > 1:
        source = numeric[0].source
        raise unclear(
            Cause.TIME,
            f"{source.name} has {len(numeric)} {'rows' if source.across else 'columns'} of numbers and no headings "
            "to tell them apart.",
            numeric,
            "Include the headings.",
            Fix(
                "To name each by its place",
                example=True,
                time=numeric[0].by_place,
                status=numeric[1].by_place,
            ),
        )


@rule("Service,Outage (h); 120,4; 250,3", refuses="time=Service")
def rival_time(roles: Roles) -> None:
    """A doubtful time beside other measurements needs `time=`."""
    time = roles.time
    if not time:
        raise _no_time(roles)
    if not roles.others or roles.start or TIME in roles.options or roles.stacked:
        return
    own = [column for column in roles.table.columns if column.source is roles.table.source]
    if time.heading.text and sum(bool(column.heading.text) for column in own) == 1:  # perhaps only a title
        _refuse_unheaded([time, *(c for c in roles.free if c in own and c.numeric and not is_sequence(c))])
    sure = time.heading.has(Tag.FAILING) or role_of(time.heading) is Role.UNKNOWN
    if not sure and roles.headed(Role.UNKNOWN, Role.UNRELATED, Role.WEAK_TIME) and (rivals := _rivals(roles)):
        raise several([rivals[0], time], "the time", "time")


def _no_time(roles: Roles) -> RelError:
    name = roles.table.source.name
    if any(column.heading.has(Tag.THING) and column.heading.has(TIMING) for column in roles.free):
        return unclear(
            Cause.OTHER_TABLE, f"{name} has only hours summed over the units. Give it to REL_QUAL.", ()
        )
    numbers = unnamed_numbers(roles, Role.UNKNOWN) or unnamed_numbers(roles, Role.STRESS, Role.BATCH)
    return unclear(
        Cause.TIME,
        f"{name} has no column of times: it has {roles.table.listing}.",
        (),
        *(Fix(f"If they are under {column.title}", time=column.name) for column in numbers[:3]),
        "" if numbers else "Name the times with the option time=.",
        "For a column of times under each level of stress, use REL_STACK.",
    )


def _rivals(roles: Roles) -> list[Column]:
    """The unused columns that are at least as likely to be the life."""
    time, heading = roles.time, roles.time.heading
    until = (c for c in roles.headed(Role.UNKNOWN) if c.heading.has(Tag.FAILING) and c.heading.has(Tag.UNTIL))
    named = list(filter(holds_numbers, until))  # "Starts to failure"
    if heading.key in Tag.TIME:
        return named
    named += _lives_by_name(roles)
    if is_other_duration(heading):
        since = [c for c in unnamed_numbers(roles, Role.UNRELATED) if c.heading.has(Tag.SINCE)]
        return named + since + _measurements(roles, Role.UNKNOWN, Role.WEAK_TIME)
    if roles.headed(Role.FAILS, Role.FAILED) or _OF_A_LIFE.issuperset(heading.words):
        return named
    if role_of(heading) is Role.WEAK_TIME and is_sequence(time):
        return named + _measurements(roles, Role.UNKNOWN)
    return named + [column for column in _measurements(roles, Role.UNKNOWN) if _outweighs(column, time)]


def _outweighs(column: Column, time: Column) -> bool:
    """Whether it is far larger than the time and scatters as lives do, like "Laps" beside "Pit time (s)"."""
    values, times = numbers_in(column), numbers_in(time.measured)
    return bool(
        len(values)
        and len(times)
        and not column.heading.unit
        and values.std() > values.mean() / 3 > times.mean()
    )


def _measurements(roles: Roles, *headed: Role) -> list[Column]:
    """Columns of positive numbers that seldom repeat, as lives do."""
    columns = unnamed_numbers(roles, *headed)
    return [
        c
        for c in columns
        if varies(c) and not has_levels(c) and not holds_dates(c) and np.all(numbers_in(c) > 0)
    ]


@rule("time,unit; 100,h; 3,days", refuses="other times are in hours")
def unit_of_time(roles: Roles) -> Roles | None:
    """The heading, the cells or a column gives one unit of time."""
    time = roles.time.as_times()
    for column in roles.free:
        if not column.first_texts or english_key(column.first_texts[0]) not in TIME_UNITS:
            continue
        texts = column.texts[:50]
        units = [TIME_UNITS.get(english_key(text)) for text in texts if text.strip()]
        if not units or not all(units) or all(len(key(text)) < 2 for text in texts):
            continue
        column.refuse(
            column.among(text for text in texts if TIME_UNITS.get(english_key(text)) not in (None, units[0])),
            f", but other times are in {units[0]}. Convert them to one unit.",
        )
        if column.heading.has(Tag.UNIT_OF_MEASURE) and not time_unit(time.heading):
            time = time.with_cells(time.cells, replace(time.heading, unit=str(units[0])))
    if time is roles.time and not roles.start and not roles.entry:
        return None
    start, entry = (column and column.as_times() for column in (roles.start, roles.entry))
    return roles.given(time=time, start=start, entry=entry)


@rule("Hours; 35.91875; 12.0625; 7.002083333333; 50.3125; 3.000694444444", doubts="stores in days")
def hours_stored_as_days(roles: Roles) -> Roles | None:
    """A sheet passes a duration such as 862:03 in days, whatever its heading says."""
    time = roles.time
    if time.has_words or TIME in roles.options or time_unit(time.heading) != "hours":
        return None
    if not look_stored_in_days(time.values):
        return None
    return roles.doubting(
        diagnosis(
            Cause.TIME,
            f"{time.title} seems to hold durations in a format such as [h]:mm, which a sheet stores in days. The "
            "results are then in days too. For hours, multiply the column by 24 and show it as plain numbers.",
            [time],
            Fix("If the numbers are hours already", time=time.name),
        )
    )
