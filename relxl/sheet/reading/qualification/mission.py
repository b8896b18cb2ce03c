"""A mission profile: how long a product spends at each condition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Cause, Diagnosis, RelError
from relxl.sheet.cells.common_options import constants
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.life.options import (
    CUMULATIVE_OR_NOT,
    IGNORE,
    TIME,
    ignored_columns,
)
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.model.stresses import Stresses, bind
from relxl.sheet.reading.qualification.known_laws import (
    counts_cycles,
    table_order,
)
from relxl.sheet.reading.qualification.mission_columns import (
    CUMULATIVE,
    REPEATS,
    TOTAL,
    is_periodic,
    is_share,
    is_span,
    mission_columns,
    refuse_counts,
    repeats_in,
)
from relxl.sheet.reading.spare_columns import not_used, with_rise
from relxl.sheet.reading.table.column import Column, diagnosis, is_missing, label_text, unclear
from relxl.sheet.reading.table.evidence import (
    is_words,
    rises,
)
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.table.totals import TOTALS, Total, find_total
from relxl.sheet.reading.vocabulary.headings import Heading
from relxl.sheet.reading.vocabulary.meanings import (
    TIMING,
    Role,
    role_of,
    says_cumulative,
    stress_kind,
)
from relxl.sheet.reading.vocabulary.time_units import hours_in, time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats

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
        plain = is_share(heading) or is_span(heading) or stress_kind(heading) is not None
        return (plain and not heading.key[:1].isdigit()) or any(
            map(heading.is_called, [*named, options[TIME]])
        )

    table = read_table(grid, "profile", is_expected)
    if not table.headed:
        raise RelError('profile has no headings. Select them too, such as "temperature" and "hours".')
    table = replace(table, columns=tuple(table.others(*ignored_columns(options[IGNORE], table.columns))))
    duration, count, chosen, rest = mission_columns(table, laws, options)
    total = _total(duration.as_times(), chosen, rest, options)
    if total and (total.sure or options[TOTALS]):
        table, total = total.taken_from(table), None
        duration, count, chosen, rest = mission_columns(table, laws, options)
    chosen[0].refuse(
        np.logical_and.reduce([column.blank for column in chosen]), ". Every row needs its condition."
    )
    chosen, rest = with_rise(laws, chosen, rest, options)
    spans, doubt = _spans(duration.as_times(), options)
    durations, unit = _durations(spans, laws, options)
    if count:
        durations = durations * repeats_in(count)
    elif not is_share(duration.heading) and not options[TOTAL]:
        refuse_counts(duration, durations, unit, rest, options)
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
        (*table.notes, *stresses.notes, *_period_notes(duration, count, options)),
        " ".join(map(str, filter(None, [unused, total and total.doubt(), doubt]))),
        duration.title,
    )


def _total(duration: Column, chosen: list[Column], rest: list[Column], options: Options) -> Total | None:
    """Half of a mission may be spent in one row, which then equals the sum of the others too."""
    if options[TOTALS] is False:
        return None
    levels = [column.measured for column in chosen]
    total = find_total([duration], levels, list(filter(is_words, rest)), small=True)
    if total is None or total.more or total.kind != "sum" or not is_share(duration.heading):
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


def _durations(column: Column, laws: Sequence[LawText], options: Options) -> tuple[Floats, str]:
    """Times are in hours. Cycles, revolutions and distances stay as they are."""
    values, unit, total = column.numbers(), time_unit(column.heading), options[TOTAL]
    unit = unit or "cycles" * (role_of(column.heading) is Role.COUNT)
    column.refuse(values < 0, ", but a duration cannot be negative.")
    if not values.sum():
        raise RelError(f"Every row of profile has 0 under {column.title}.")
    percents = bool(column.texts) and all(text.strip().endswith("%") for text in column.texts)
    if is_share(column.heading) or percents or (total and not unit):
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


def _period_notes(column: Column, count: Column | None, options: Options) -> list[str]:
    counts_periods = count is not None and bool(time_unit(count.heading)) and not is_periodic(count)
    if not is_periodic(column) or counts_periods or REPEATS in options or options[TOTAL]:
        return []
    return [
        f"{column.title} covers only one period. For the whole mission, give the number of periods as repeats=."
    ]
