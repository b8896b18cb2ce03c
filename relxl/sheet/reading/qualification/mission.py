"""A mission profile: how long a product spends at each condition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Cause, Diagnosis, Fix, RelError
from relxl.sheet.cells.common_options import constants
from relxl.sheet.cells.options import Option, Options, read_flag, read_positive
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.life.options import (
    CUMULATIVE_OR_NOT,
    IGNORE,
    TIME,
    column_called,
    ignored_columns,
    text_option,
)
from relxl.sheet.reading.life.rules.rule import several
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.model.stresses import Stresses, bind, choose_columns, looks_like_stress
from relxl.sheet.reading.qualification.known_laws import (
    Duration,
    counts_cycles,
    in_cycles,
    read_duration,
    table_order,
)
from relxl.sheet.reading.spare_columns import RISE, could_repeat_rows, not_used, with_rise, would_change
from relxl.sheet.reading.table.column import Column, diagnosis, is_missing, label_text, unclear
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import (
    holds_counts,
    holds_numbers,
    is_words,
    numbers_rows,
    rises,
)
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.table.totals import TOTALS, Total, find_total
from relxl.sheet.reading.vocabulary.headings import Heading, english_words
from relxl.sheet.reading.vocabulary.meanings import (
    TIMING,
    Role,
    StressKind,
    role_of,
    says_cumulative,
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
_ROUNDING = 0.0015  # three times 33.3% will do for 100%


@dataclass(frozen=True)
class Profile:
    """`unit` is hours, or what else is counted. `labels` name the rows, and `remark` has unused columns and doubts."""

    durations: Floats
    unit: str
    stresses: Stresses
    order: list[int]
    labels: list[str | int]
    notes: tuple[str, ...]
    remark: str
    duration_heading: str


def read_profile(grid: Grid, laws: Sequence[LawText], options: Options) -> Profile:
    named = [name for law in laws for name in law.columns]

    def is_expected(heading: Heading) -> bool:
        plain = _is_share(heading) or _is_duration(heading) or stress_kind(heading) is not None
        return (plain and not heading.key[:1].isdigit()) or any(
            map(heading.is_called, [*named, options[TIME]])
        )

    table = read_table(grid, "profile", is_expected)
    if not table.headed:
        raise RelError('profile has no headings. Select them too, such as "temperature" and "hours".')
    table = replace(table, columns=tuple(table.others(*ignored_columns(options[IGNORE], table.columns))))
    duration, count, chosen, rest = _columns(table, laws, options)
    total = _total(duration.as_times(), chosen, rest, options)
    if total and (total.sure or options[TOTALS]):
        table, total = total.taken_from(table), None
        duration, count, chosen, rest = _columns(table, laws, options)
    chosen[0].refuse(
        np.logical_and.reduce([column.blank for column in chosen]), ". Every row needs its condition."
    )
    chosen, rest = with_rise(laws, chosen, rest, options)
    spans, doubt = _spans(duration.as_times(), options)
    durations, unit = _durations(spans, laws, options)
    if count:
        count.refuse(count.numbers() < 0, ", but a count cannot be negative.")
        durations = durations * count.numbers()
    elif not _is_share(duration.heading) and not options[TOTAL]:
        _refuse_counts(duration, durations, unit, rest, options)
    stresses = bind(laws, chosen, rest, constants(options), len(table))
    label = next(filter(is_words, rest), None)
    unused = not_used([column for column in rest if column is not label])
    return Profile(
        durations * options[REPEATS],
        unit,
        stresses,
        table_order(chosen),
        [
            row + 1 if label is None or is_missing(label.cells[row]) else label_text(label.cells[row])
            for row in range(len(table))
        ],
        (*table.notes, *stresses.notes, *_period_notes(duration, options)),
        " ".join(map(str, filter(None, [unused, total and total.doubt(), doubt]))),
        duration.title,
    )


def _columns(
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


def _total(duration: Column, chosen: list[Column], rest: list[Column], options: Options) -> Total | None:
    """Half of a mission may be spent in one row, which then equals the sum of the others too."""
    if options[TOTALS] is False:
        return None
    levels = [column.measured for column in chosen]
    total = find_total([duration], levels, list(filter(is_words, rest)), small=True)
    if total is None or total.more or total.kind != "sum" or not _is_share(duration.heading):
        return total
    is_whole = np.isclose(duration.values[total.row], [1, 100], rtol=_ROUNDING).any()
    return replace(total, sure=True) if is_whole else None


def _spans(column: Column, options: Options) -> tuple[Column, Diagnosis | None]:
    """The time of each row, and any doubt that the column is a clock."""
    values, told = column.numbers(), options[CUMULATIVE]
    if told:
        column.refuse(np.diff(values, prepend=0) < 0, ", less than in the row before, but it is cumulative.")
        return column.with_cells(np.diff(values, prepend=0).tolist()), None
    if told is False or len(values) < 2 or not rises(column):
        return column, None
    heading = column.heading
    if says_cumulative(heading) or heading.has(Tag.END - {"to"}):
        finding = f"{column.title} rises from row to row, so it could hold running totals."
        raise unclear(Cause.TIME, finding, [column], *CUMULATIVE_OR_NOT)
    if len(values) > 2 and (
        values[0] == 0 or not (TIMING | Tag.SHARE | Tag.FRACTION).issuperset(heading.words)
    ):
        finding = f"{column.title} rises from row to row, and is read as the time of each row alone."
        return column, diagnosis(Cause.TIME, finding, [column], *CUMULATIVE_OR_NOT)
    return column, None


def _refuse_counts(duration: Column, times: Floats, unit: str, rest: list[Column], options: Options) -> None:
    """A column may say how often each row occurs. Where the whole mission would be over in a day, any column may."""
    timed = unit == "hours"
    if duration.heading.has(Tag.TOTAL) or not timed:
        return
    brief = times.sum() < _ONE_DAY and REPEATS not in options and not _is_periodic(duration)
    numbers = [column for column in rest if column.numeric and not looks_like_stress(column)]
    for column in numbers:
        if column.heading.has(Tag.NUMBERING) and not could_repeat_rows(column):  # "Phase No"
            continue
        unnamed = brief and holds_counts(column) and np.any(column.values > 1) and not numbers_rows(column)
        unnamed = unnamed or (_is_periodic(duration) and _is_periodic(column) and _hours_of(column) > 0)
        if not (unnamed or could_repeat_rows(column)) or not np.nansum(times * column.values) < _CENTURY:
            continue
        products = (other.values * column.values for other in numbers if other is not column)
        if not any(np.ptp(product / times) <= 0.01 * np.max(product / times) for product in products):
            fix = Fix(f"To multiply {duration.title} by it", count=column.name)
            raise would_change(column, "the number of times that each row occurs", fix)


def _is_share(heading: Heading) -> bool:
    fraction = heading.has(Tag.FRACTION | Tag.SHARE) or heading.unit == "%"
    return (fraction and stress_kind(heading) is None) or "duty" in heading.words


def _is_duration(heading: Heading) -> bool:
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
    shares = [column for column in free if _is_share(column.heading)]
    spans = [c for c in free if c not in shares and _is_duration(c.measured.heading)]
    suited = [c for c in spans if in_cycles(time_unit(c.measured.heading)) == counts_cycles(laws)] or spans
    if counts_cycles(laws) and not spans:
        suited = [column for column in free if role_of(column.heading) is Role.COUNT]
    suited = [column for column in suited if not _adds_up_another(column, suited)]
    found = (shares or suited) if options[TOTAL] else (suited or shares)
    if len(found) == 1 and len(spans) > 1 and _is_periodic(found[0]):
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


def _durations(column: Column, laws: Sequence[LawText], options: Options) -> tuple[Floats, str]:
    """Times are in hours. Cycles, revolutions and distances stay as they are."""
    values, unit, total = column.numbers(), time_unit(column.heading), options[TOTAL]
    unit = unit or "cycles" * (role_of(column.heading) is Role.COUNT)
    column.refuse(values < 0, ", but a duration cannot be negative.")
    if not values.sum():
        raise RelError(f"Every row of profile has 0 under {column.title}.")
    percents = bool(column.texts) and all(text.strip().endswith("%") for text in column.texts)
    if _is_share(column.heading) or percents or (total and not unit):
        values = _shares(column, values)
        if total is None:
            raise RelError(
                f"{column.title} gives shares of the mission. Give its whole length in the options, as in "
                '"total=12000" or "total=15 years".'
            )
        values, unit = values * total.value, total.unit or ("" if "duty" in column.heading.words else unit)
    elif total:
        raise RelError(
            f"The option total is for a column of percents, but {column.title} is in {unit}. Leave it out. If "
            "the profile covers only one day or year, give the number of these as repeats=."
        )
    if not unit and counts_cycles(laws):
        where = (
            'Write the option total with its unit, as in "total=3650 cycles"'
            if total
            else 'Use the heading "cycles" or "hours"'
        )
        raise RelError(f"{column.title} could be in cycles or in hours. {where}.")
    try:
        return values * hours_in(unit, "A mission"), "hours"
    except RelError:
        return values, unit


def _shares(column: Column, values: Floats) -> Floats:
    """A cell that shows 20% holds 0.2, and a bare 20 under "percent" means the same."""
    whole = values.sum() / (100 if values.sum() > 2 else 1)
    if abs(whole - 1) > _ROUNDING:
        raise RelError(
            f"The percents under {column.title} total {100 * whole:.6g}%, but must total 100%. Add a row for the "
            "rest of the mission, such as the time spent switched off."
        )
    shares: Floats = values / values.sum()
    return shares


def _is_periodic(column: Column) -> bool:
    """Under "hours per year" the profile is one year, and not the whole mission."""
    words = english_words(column.heading.text.replace("/", " per "))
    return not {"per", "daily", "annual", "yearly", "weekly"}.isdisjoint(words)


def _period_notes(column: Column, options: Options) -> list[str]:
    if not _is_periodic(column) or REPEATS in options or options[TOTAL]:
        return []
    return [
        f"{column.title} covers only one period. For the whole mission, give the number of periods as repeats=."
    ]
