"""Which column of a mission profile has the time at each condition, and which would multiply it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import Cause, Fix
from relxl.sheet.cells.common_options import POOL
from relxl.sheet.cells.options import Option, Options, read_flag, read_positive
from relxl.sheet.reading.life.options import (
    TIME,
    column_called,
    text_option,
)
from relxl.sheet.reading.life.rules.rule import several
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.model.stresses import choose_columns, looks_like_stress
from relxl.sheet.reading.qualification.known_laws import (
    Duration,
    counts_cycles,
    in_cycles,
    read_duration,
)
from relxl.sheet.reading.spare_columns import RISE, could_repeat_rows, would_change
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import (
    holds_counts,
    holds_numbers,
    numbers_rows,
    varies,
)
from relxl.sheet.reading.table.totals import TOTALS
from relxl.sheet.reading.vocabulary.headings import Heading, english_words
from relxl.sheet.reading.vocabulary.meanings import (
    TIMING,
    Role,
    StressKind,
    role_of,
    stress_kind,
    suits,
)
from relxl.sheet.reading.vocabulary.time_units import converts_to_hours, hours_in, time_unit
from relxl.sheet.reading.vocabulary.words import TIME_UNITS, Tag
from relxl.stats.numerics.arrays import Floats

TOTAL: Option[Duration | None] = Option(
    "total", 'The whole mission that the percents divide: hours, or as in "15 years".', read_duration, None
)
REPEATS = Option("repeats", "How often the profile is run through, such as 15 for years.", read_positive, 1.0)
COUNT = text_option("count", "The heading of how often each row occurs. Its time is multiplied by that.")
CUMULATIVE: Option[bool | None] = Option(
    "cumulative", "yes if the times are running totals; no if each is for its own row.", read_flag, None
)
MISSION_OPTIONS = (COUNT, CUMULATIVE, RISE, TOTALS)
_ONE_DAY, _CENTURY = 24, 876_000  # hours


def mission_columns(
    table: DataTable, laws: Sequence[LawText], options: Options
) -> tuple[Column, Column | None, list[Column], list[Column]]:
    """The duration, any count, the stresses, and the rest."""
    count = column_called(options[COUNT], table.columns, COUNT) if COUNT in options else None
    duration = _duration_column(table, table.others(count), laws, options)
    if count and _hours_of(count) < _hours_of(duration):  # hours a day, on so many days
        count, duration = duration, count
    others = table.others(duration, count)
    chosen = choose_columns(laws, others)
    return duration, count, chosen, [column for column in others if column not in chosen]


def _hours_of(column: Column) -> float:
    """The hours in the unit of its heading, or NaN if it names none."""
    unit = time_unit(column.heading)
    return hours_in(unit, column.title) if unit and converts_to_hours(unit) else np.nan


def repeats_in(count: Column) -> Floats:
    """Under "duty cycle", a bare 20 is 20%."""
    values = count.numbers()
    count.refuse(values < 0, ", but a count cannot be negative.")
    return values / 100 if is_share(count.heading) and values.max() > 1 else values


def refuse_counts(duration: Column, times: Floats, unit: str, rest: list[Column], options: Options) -> None:
    """A column may say how often each row occurs. Where the whole mission would be over in a day, any column may."""
    if duration.heading.has(Tag.TOTAL) or unit != "hours":
        return
    brief = times.sum() < _ONE_DAY and REPEATS not in options and not is_periodic(duration)
    numbers = [column for column in rest if column.numeric and not looks_like_stress(column)]
    for column in filter(lambda column: is_share(column.heading) and column.numeric, rest):
        ratios = column.values / times
        in_step = np.ptp(ratios) <= 0.05 * np.max(ratios)  # it only repeats the times
        if (
            not in_step
            and varies(column)
            and (np.ptp(times) == 0 or looks_like_stress(column))
            and not options[POOL]
        ):
            fix = Fix(f"To multiply {duration.title} by it", count=column.name)
            raise would_change(column, "the share of its time that each row takes", fix)
    for column in numbers:
        if column.heading.has(Tag.NUMBERING) and not could_repeat_rows(column):  # "Phase No"
            continue
        unnamed = brief and holds_counts(column) and np.any(column.values > 1) and not numbers_rows(column)
        unnamed = unnamed or (is_periodic(duration) and _is_time_per_period(column))
        if not (unnamed or could_repeat_rows(column)) or not np.nansum(times * column.values) < _CENTURY:
            continue
        products = (other.values * column.values for other in numbers if other is not column)
        if not any(np.ptp(product / times) <= 0.01 * np.max(product / times) for product in products):
            fix = Fix(f"To multiply {duration.title} by it", count=column.name)
            raise would_change(column, "the number of times that each row occurs", fix)


def is_share(heading: Heading) -> bool:
    fraction = heading.has(Tag.FRACTION | Tag.SHARE) or heading.unit == "%"
    return (fraction and stress_kind(heading) is None) or "duty" in heading.words


def is_span(heading: Heading) -> bool:
    timed = heading.has(TIMING) or heading.key in TIME_UNITS or heading.unit in TIME_UNITS
    return timed and not heading.has(Tag.DERIVED - {"per"}) and stress_kind(heading) is None


def _adds_up_another(column: Column, columns: Sequence[Column]) -> bool:
    sums = (np.cumsum(other.values) for other in columns if other is not column)
    return len(column) > 1 and any(np.allclose(column.values, running) for running in sums)


def _duration_column(
    table: DataTable, columns: list[Column], laws: Sequence[LawText], options: Options
) -> Column:
    if options[TIME]:
        return column_called(options[TIME], columns, TIME)
    names = [name for law in laws for name in law.columns]
    free = [
        c
        for c in columns
        if (holds_numbers(c) or c.holds_durations) and not any(map(c.heading.is_called, names))
    ]
    if any(law.wants is StressKind.FREQUENCY and not law.columns for law in laws):
        free = [column for column in free if not suits(column.heading, StressKind.FREQUENCY)]
    shares = [column for column in free if is_share(column.heading)]
    spans = [c for c in free if c not in shares and is_span(c.measured.heading)]
    suited = [c for c in spans if in_cycles(time_unit(c.measured.heading)) == counts_cycles(laws)] or spans
    if counts_cycles(laws) and not spans:
        suited = [column for column in free if role_of(column.heading) is Role.COUNT]
    suited = [column for column in suited if not _adds_up_another(column, suited)]
    found = (shares or suited) if options[TOTAL] else (suited or shares)
    if len(found) == 1 and len(spans) > 1 and is_periodic(found[0]):
        other = next(column for column in spans if column is not found[0])
        raise unclear(
            Cause.COUNT,
            f"{listed(spans)} may have to be multiplied.",
            spans,
            Fix(f"To multiply by {other.title}", time=found[0].name, count=other.name),
            Fix(f"To use only {found[0].title}", time=found[0].name),
        )
    if len(found) == 1:
        return found[0]
    ends = [column for column in found if column.heading.has(Tag.END)]
    if len(found) == 2 and len(ends) == 1 and _starts_of(ends[0], found):
        fix = Fix("To take the time from each end to the next", time=ends[0].name, cumulative="yes")
        raise unclear(Cause.TIME, f"{listed(found)} give times on a clock, and no durations.", found, fix)
    if found:
        first, second = found[:2]
        product = Fix(
            f"If {second.title} says how often {first.title} occurs", time=first.name, count=second.name
        )
        raise several(found, "the time spent at a condition", "time", *([] if shares else [product]))
    for column in (column for column in columns if is_span(column.heading) and column not in free):
        column.numbers()  # refuses with the row
    numbers = [column for column in free if not looks_like_stress(column) and not numbers_rows(column)]
    raise unclear(
        Cause.TIME,
        f'profile needs a column "hours", "cycles" or "percent", and has {table.listing}.',
        (),
        *(
            Fix(f"If {column.title} is the time spent at each condition", time=column.name)
            for column in numbers[:3]
        ),
    )


def _starts_of(ends: Column, columns: Sequence[Column]) -> bool:
    return any(np.array_equal(column.values, np.append(0, ends.values[:-1])) for column in columns)


def is_periodic(column: Column) -> bool:
    """Under "hours per year" the profile is one year, and not the whole mission."""
    words = english_words(column.heading.text.replace("/", " per "))
    return not {"per", "daily", "annual", "yearly", "weekly"}.isdisjoint(words)


def _is_time_per_period(column: Column) -> bool:
    """Such as "h/day", and not "starts per day"."""
    return is_periodic(column) and column.heading.words[0] in TIME_UNITS and _hours_of(column) > 0
