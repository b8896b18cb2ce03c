"""Rules for the times that bound a life: the age at entry, and the two ends of an interval."""

from __future__ import annotations

from functools import lru_cache
from itertools import permutations, zip_longest

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life.options import TIME, TO
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import only, rule, unnamed_numbers
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.evidence import (
    holds_dates,
    holds_numbers,
    is_filled,
    is_sequence,
)
from relxl.sheet.reading.vocabulary.headings import Heading, english_words, key
from relxl.sheet.reading.vocabulary.meanings import (
    TIMING,
    Role,
    StressKind,
    is_other_duration,
    stress_kind,
)
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag

_AROUND_ENTRY = Tag.ENTRY | TIMING | {"at", "of", "t", "left", "delayed", "late", "study", "point"}
_LOW, _HIGH = Tag.START | Tag.LOW_BOUND, Tag.END | Tag.HIGH_BOUND
_BOUNDS = _LOW | _HIGH
_MOST_PAIRED = 40  # columns among which a pair of bounds is looked for


@rule("age,status,entry; 34,F,30; 41,S,0", reads="34,34,1,30; 41,,1,0")
def late_entry(roles: Roles) -> Roles | None:
    """`entry` or `truncation` is the age at which the records begin."""
    found = [c for c in roles.free if c.heading.has(Tag.ENTRY) or c.heading.key in Tag.ENTRY_HEADING]
    if not found:
        return None
    for column in found:
        if "right" in column.heading.words or any(key(text) == "right" for text in column.texts[:20]):
            raise unclear(
                Cause.ROLE,
                f"{column.title} mentions right truncation, which relxl cannot fit.",
                [column],
                Fix("If it does not apply", ignore=column.name),
            )
    found = [
        c for c in found if c.heading.key in Tag.ENTRY_HEADING or _AROUND_ENTRY.issuperset(c.heading.words)
    ]
    found = [c for c in found if holds_numbers(c) and (time_unit(c.heading) or not holds_dates(c))]
    found = [c for c in found if not (c.heading.key == "entry" and is_sequence(c) and c.values.min() == 1)]
    return None if roles.entry or not found else roles.given(entry=only(found, "the age at entry", "entry"))


def could_be_bound(column: Column) -> bool:
    timed = holds_numbers(column) or column.holds_durations
    return timed or not is_filled(column) or any("inf" in t.lower() for t in column.texts[:5])


def _differ_as_bounds(low: Heading, high: Heading) -> bool:
    first, second = english_words(low.text), english_words(high.text)
    differing = [pair for pair in zip_longest(first, second) if pair[0] != pair[1]]
    return len(differing) == 1 and differing[0][0] in _LOW and differing[0][1] in _HIGH


@lru_cache(maxsize=1024)
def _mentions_bound(heading: Heading) -> bool:
    return not _BOUNDS.isdisjoint(english_words(heading.text))


def _pair(roles: Roles, times: list[Column]) -> tuple[Column, ...]:
    """Two headings that differ only as "Lower" and "Upper" do, unless another column is the time."""
    bounds = [column for column in roles.free if _mentions_bound(column.heading)][:_MOST_PAIRED]
    for pair in permutations(filter(could_be_bound, bounds), 2):
        thermal = stress_kind(pair[0].heading) in (StressKind.TEMPERATURE, StressKind.SWING)
        if thermal or not _differ_as_bounds(pair[0].heading, pair[1].heading):
            continue
        rivals = times if pair[0] in times else times + unnamed_numbers(roles, Role.UNKNOWN, Role.WEAK_TIME)
        if all(column in pair for column in rivals):
            return pair
    return ()


@rule("Cycles Lower,Cycles Upper; 5,10; 20,", reads="5,10,1; 20,,1")
def start_and_end(roles: Roles) -> Roles | None:
    """Two headings that differ as Lower and Upper do are an interval."""
    if TIME in roles.options or (roles.time and TO not in roles.options) or (roles.time and roles.start):
        return None
    if len(roles.others) < 2 and not (roles.start or roles.time or roles.headed(Role.START)):
        return None
    starts = [roles.start] if roles.start else list(filter(could_be_bound, roles.headed(Role.START)))
    ends = [roles.time] if roles.time else list(filter(could_be_bound, roles.headed(Role.END)))
    told = bool(roles.start or roles.time)
    if not (told or starts or any(_mentions_bound(column.heading) for column in roles.others)):
        return None
    times = [] if roles.time else list(filter(holds_numbers, roles.headed(Role.TIME)))
    if not told and not (starts and ends) and (pair := _pair(roles, times)):
        return roles.given(start=pair[0], time=pair[1])
    if not starts:
        if roles.time:
            raise RelError(
                "The option to needs from, for the start of each interval. For one time, give time=."
            )
        return None
    if not ends and (told or starts[0].heading.key in Tag.LAST_INSPECTED):
        times, ends = [], times
    if ends and (told or all(is_other_duration(column.heading) for column in times)):
        if times and not told and all(map(holds_dates, filter(is_filled, starts + ends))):
            return None
        return roles.given(start=only(starts, "the start", "from"), time=only(ends, "the end", "to"))
    if not times and not ends and not holds_dates(starts[0]):
        raise unclear(
            Cause.ROLE,
            f'{roles.table.source.name} has {starts[0].title} but no "end". Name the end with to=.',
            starts[:1],
            Fix("If it holds the lives", time=starts[0].name),
        )
    return None
