"""A stress profile: a row for each step or ramp, with its times and the level of each stress."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import Grid, show
from relxl.sheet.reading.history.ramps import RAMP, is_rate
from relxl.sheet.reading.history.steps import Profile, Stress
from relxl.sheet.reading.life.options import column_called
from relxl.sheet.reading.spare_columns import could_repeat_rows, is_rise, not_used, would_change
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import is_words
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.table.totals import find_total
from relxl.sheet.reading.vocabulary.headings import Heading, read_heading
from relxl.sheet.reading.vocabulary.meanings import TIMING, Role, StressKind, role_of, stress_kind
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats, Ints

_STARTS, _ENDS = Tag.START | {"initial"}, Tag.END | {"final"}
_LENGTHS = frozenset({"duration", "length", "dwell", "hold"})
_COUNTERS = frozenset({"step", "stage", "phase", "segment", "no", "nr", "number", "#"})
_SEVERAL = ' If the units had different profiles, add a column "leg" to both tables.'
_LAYOUT = 'Use the headings "from", "to" and the stress, such as "voltage". For a ramp add "voltage end".'


def _about_time(heading: Heading) -> bool:
    return set(heading.words) <= _STARTS | _ENDS | _LENGTHS | TIMING | {"step", "t", "at", "of"}


def _known(heading: Heading) -> bool:
    return bool(heading.words) and (_about_time(heading) or stress_kind(heading) is not None)


def profile_table(grid: Grid) -> DataTable:
    table = read_table(grid, "profile", _known)
    if not table.headed:
        raise RelError(f"profile has no headings. {_LAYOUT}")
    lengths = [c.as_times() for c in table.columns if _about_time(c.heading) and c.heading.has(_LENGTHS)]
    if lengths:  # a last step with the level of the one before changes nothing, so only a sure total matters
        levels = [column for column in table.columns if stress_kind(column.heading)]
        total = find_total(lengths[:1], levels, list(filter(is_words, table.columns)), small=True)
        table = total.taken_from(table) if total and total.sure and total.marked else table
    return table


def read_profile(table: DataTable, shared: Sequence[Heading] = (), ramp: str = "") -> Profile:
    """A column that is called leg, or that has one of the `shared` headings of the data, names the legs.

    `ramp` names the column of the rates at which a stress rises.
    """
    times = [
        c
        for c in table.columns
        if c.heading.words and _about_time(c.heading) and c.heading.key not in ("t", "step")
    ]
    others = table.others(*times)
    legs = [c for c in others if role_of(c.heading) is Role.LEG or c.heading.key in ("stepleg", "profile")]
    legs = legs or [
        c for c in others if any(c.heading.key == h.key for h in shared) and not stress_kind(c.heading)
    ]
    if len(legs) > 1:
        raise RelError(
            f'Either of {listed(legs)} could name the legs of profile. Give one the heading "leg" in both tables.'
        )
    leg = legs[0] if legs else None
    numbers = [column for column in others if column is not leg and not _is_label(column)]
    rates = [column_called(ramp, numbers, RAMP)] if ramp else list(filter(is_rate, numbers))
    rates = [] if rates == numbers and not ramp else rates  # alone, a rate is the stress
    stresses = _stresses([column for column in numbers if column not in rates])
    bounds = _STARTS | _ENDS | _LENGTHS
    start, end, rows = _times(table, times, _rows_by_leg(table, leg))
    units = {time_unit(c.as_times().heading) for c in times if c.heading.has(bounds)} - {""}
    units = units or {time_unit(column.heading) for column in times} - {""}
    if len(units) > 1:
        raise RelError(f"{listed(times)} of profile are in different units. Use one.")
    spare = [
        column
        for column in times
        if not column.heading.has(bounds)
        and not any(np.allclose(column.values, t) for t in (start, end, end - start))
    ]
    notes = (*table.notes, *filter(None, [not_used(spare)]))
    profile = Profile(start, end, stresses, rows, leg, next(iter(units), ""), notes, tuple(rates))
    thermal = any(stress_kind(stress.first.heading) is StressKind.TEMPERATURE for stress in stresses)
    for column in (stress.first for stress in stresses):
        if could_repeat_rows(column) and len(stresses) > 1:
            raise would_change(
                column, "the number of times that each step is run", "Give each run a row of its own."
            )
        if thermal and is_rise(column) and np.any(column.values > 0) and len(stresses) > 1:
            raise would_change(column, "a rise in temperature", "Add it to the temperature.")
    return profile


def _is_label(column: Column) -> bool:
    """A step's number, or a remark."""
    numbered = bool(column.heading.words) and set(column.heading.words) <= _COUNTERS
    return numbered or (stress_kind(column.heading) is None and not column.measured.numeric)


def _rows_by_leg(table: DataTable, leg: Column | None) -> dict[str, Ints]:
    if leg is None:
        return {"": np.arange(len(table))}
    codes, names = leg.filled_down().labels()
    leg.refuse(codes < 0, ". Name the leg of every step.")
    return {name: np.flatnonzero(codes == code) for code, name in enumerate(names)}


def _times(
    table: DataTable, columns: list[Column], legs: dict[str, Ints]
) -> tuple[Floats, Floats, dict[str, Ints]]:
    """From any of the starts, the ends and the lengths of the steps."""

    def the(words: frozenset[str]) -> Column | None:
        found = [column.as_times() for column in columns if column.heading.has(words)]
        if len(found) > 1:
            raise RelError(f"profile has {listed(found)}, which mean the same. Keep one of them.")
        return found[0] if found else None

    begins, ends, lengths = the(_STARTS), the(_ENDS), the(_LENGTHS)
    named = begins or ends or lengths
    if named is None:
        raise RelError(
            f"profile does not say when each step starts and ends: it has {table.listing}. {_LAYOUT}"
        )
    start, end, length = (
        np.full(len(table), np.nan) if c is None else c.numbers(blanks=True).copy()
        for c in (begins, ends, lengths)
    )
    ordered = {}
    for name, rows in legs.items():
        ordered[name] = rows = (
            rows if np.isnan(start[rows]).any() else rows[np.argsort(start[rows], kind="stable")]
        )
        reached = 0.0
        for row, after in zip(rows, [*start[rows[1:]], np.inf], strict=True):
            if abs(start[row] - reached) > 1e-9 * reached:
                before = f"the step before it ends at {reached:g}" if reached else "a profile starts at 0"
                hint = _SEVERAL if not name and start[row] < reached else ""
                raise RelError(f"{table.where(row)} starts at {start[row]:g}, but {before}.{hint}")
            start[row] = reached
            if abs(end[row] - reached - length[row]) > 1e-9 * end[row]:
                raise RelError(
                    f"{table.where(row)} ends at {end[row]:g}, which does not agree with its duration."
                )
            end[row] = next((time for time in (end[row], reached + length[row]) if not np.isnan(time)), after)
            if not end[row] > reached:
                raise RelError(f"{table.where(row)} needs an end that is later than its start, {reached:g}.")
            reached = end[row]
    return start, end, ordered


def _stresses(columns: list[Column]) -> list[Stress]:
    """Pairs "voltage", or "start voltage", with any "voltage end"."""
    firsts = [_plain(column) for column in columns if not column.heading.has(_ENDS)]
    if not firsts:
        raise RelError(f"profile has no column of stress. {_LAYOUT}")
    lasts = {column: column for column in firsts}
    for column in (column for column in columns if column.heading.has(_ENDS)):
        last = _plain(column)
        first = next((first for first in firsts if first.heading.key == last.heading.key), None)
        if first is None:
            raise RelError(
                f"profile has {column.title}, but no column {show(last.heading.name)} for the start of the ramp."
            )
        if last.heading.unit not in ("", first.heading.unit):
            raise RelError(f"{column.title} and {first.title} of profile are in different units. Use one.")
        lasts[first] = last.with_cells(last.replaced(last.blank, first.cells).cells, first.heading)
    for column in (*firsts, *lasts.values()):
        column.numbers()
    return [Stress(first, last) for first, last in lasts.items()]


def _plain(column: Column) -> Column:
    """With its unit in its heading, and less the word that says start or end."""
    column = column.filled_down().without_units() if not column.heading.has(_ENDS) else column.without_units()
    heading = column.heading
    if not heading.has(_STARTS | _ENDS):
        return column
    name = " ".join(
        word for word in heading.name.replace("_", " ").split() if not read_heading(word).has(_STARTS | _ENDS)
    )
    name = name or " ".join(word for word in heading.words if word not in _STARTS | _ENDS)
    plain = read_heading(
        f"{name} ({'°' * (heading.unit in ('C', 'F'))}{heading.unit})" if heading.unit else name
    )
    return column.with_cells(column.cells, replace(plain, unit=heading.unit))
