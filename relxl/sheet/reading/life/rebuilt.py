"""Life data put together from loose ranges, and any table of it written out as it was understood."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.common_options import constants
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import Grid, finite, is_error, show
from relxl.sheet.reading.life import separate_ranges
from relxl.sheet.reading.life.lives import read_times
from relxl.sheet.reading.life.options import KEEP, column_called, items
from relxl.sheet.reading.life.reader import LifeReading, read_life
from relxl.sheet.reading.life.writer import life_columns
from relxl.sheet.reading.model.stresses import (
    has_levels,
    holds_settings,
    looks_like_stress,
    temperature_doubts,
    written_name,
)
from relxl.sheet.reading.table.column import Column, Source, is_missing, looks_numeric, ordinary
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.evidence import varies
from relxl.sheet.reading.table.locate import lines, trimmed
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.vocabulary.headings import Heading, read_heading, words_of
from relxl.sheet.reading.vocabulary.meanings import (
    Role,
    StressKind,
    is_life_heading,
    role_of,
    says_cumulative,
    stress_kind,
)
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.stats.models.laws import Constants

_LEVEL = re.compile(r"\s*(?:([^=:]{1,40}?)\s*[=:]\s*)?([-−+]?\d.{0,40})")


def understood(table: DataTable, options: Options) -> Rows:
    """The table in the intervals layout, with every column that a model might take as a stress."""
    return written_out(read_life(table, (), options), options)


def written_out(reading: LifeReading, options: Options) -> Rows:
    notes = list(reading.notes)
    kept = [column_called(name, reading.rest, KEEP).origin for name in items(options[KEEP])]
    columns = []
    for column in reading.rest:
        role = role_of(column.heading)
        if (
            column.source.name == "stresses"
            or column.origin in kept
            or (looks_like_stress(column) and (varies(column) or not _in_another_language(column.heading)))
            or holds_settings(column)
            or (role is Role.UNKNOWN and column.numeric and has_levels(column))
        ):
            columns.append(_stress(column.filled_down(), constants(options), notes))
    return life_columns(reading.data, columns, notes, reading.time_unit)


def _in_another_language(heading: Heading) -> bool:
    """Such a stress is carried only if it varies: saved workbooks have no room for a column that is all one level."""
    return not heading.unit and heading.words != words_of(heading.name) and heading.words != ("stress",)


def _stress(column: Column, constants: Constants, notes: list[str]) -> tuple[str, list[Any]]:
    bare = column.without_units()
    if not bare.numeric:
        return column.heading.text, ["*" if is_missing(cell) else _plain(cell) for cell in column.cells]
    levels = bare.celsius(constants, blanks=True)
    if stress_kind(bare.heading) is StressKind.TEMPERATURE:
        notes += temperature_doubts(bare, levels[~bare.blank])
    cells = levels.astype(object)
    cells[bare.blank] = "*"  # an empty cell would take the level above it
    return written_name(bare.heading), cells.tolist()


def _plain(cell: Any) -> Any:
    return cell if isinstance(cell, str) or finite(cell) is not None else show(cell)


def readouts_table(
    times: Grid, fails: Grid, units: Grid, removed: Grid | None, stresses: Grid | None
) -> DataTable:
    table = read_table(times, "times", is_life_heading)
    if len(table.columns) > 1:
        raise RelError(f"times must be one row or one column, not {len(times)} × {len(times[0])} cells.")
    time = table.columns[0]
    if role_of(time.heading) is not Role.TIME:
        unit = time_unit(time.heading)
        time.heading = read_heading(f"time ({unit})" if unit else "time")
    columns = [separate_ranges.loose_one(table, times, fails, "fails")]
    if role_of(columns[0].heading) not in (Role.CUMULATIVE, Role.TOTAL_FAILS):
        columns[0].heading = read_heading(
            "cumulative fails" if says_cumulative(columns[0].heading) else "fails"
        )
    for grid, name in ((units, "units"), (removed, "removed")):
        if grid is not None:
            single = name == "units" and len(grid) == 1 == len(grid[0])
            columns += (
                separate_ranges.repeated(table, [grid[0][0]], name)
                if single
                else [separate_ranges.loose_one(table, times, grid, name)]
            )
            columns[-1].heading = read_heading(name)
            columns[-1].counts(blanks=True)
    if stresses is not None:
        columns += separate_ranges.loose_stresses(table, times, stresses, "stresses")
    return separate_ranges.joined(table, columns)


def stacked_table(grid: Grid, name: str | None) -> DataTable:
    """A column of times under each level of stress, as one column of times beside one of levels."""
    grid = trimmed(grid)
    head = _row_of_levels(grid)
    source = Source("columns")
    rows = np.arange(head + 2, len(grid) + 1)
    times: list[Any] = []
    levels: list[Any] = []
    numbers = []
    for place, level in enumerate(map(ordinary, grid[head])):
        column = Column(read_heading(""), [row[place] for row in grid[head + 1 :]], rows, source, place)
        column = column.take(np.flatnonzero(~column.blank))
        if len(column) and (is_missing(level) or is_error(level)):
            raise RelError(
                f"Column {place + 1} of columns has {show(level)} at its top, where a level belongs."
            )
        if (
            isinstance(level, str)
            and role_of(read_heading(level)) is Role.SERIAL
            and not _LEVEL.fullmatch(level)
        ):
            continue
        if isinstance(level, str) and not len(column) and not times and not _LEVEL.fullmatch(level):
            name = name or level.strip()  # a label before the levels
        read_times(column.as_times())  # refuses with the cell's own column
        times += column.cells
        levels += [level] * len(column)
        numbers.append(column.rows)
    if not times:
        raise RelError("columns has no times under its levels of stress.")
    time = Column(read_heading("time"), times, np.concatenate(numbers), source)
    return DataTable(source, (time, _levels(levels, name, head)), time.rows)


def _row_of_levels(grid: Grid) -> int:
    """The first row, under any title, that has a cell for most columns."""
    top = list(lines(grid))
    widest = max((len(line) for _, line in top), default=0)
    for (place, line), (_, below) in pairwise(top):
        titled = not looks_numeric(line[0]) and (
            len(line) == 1 < widest or not any(map(looks_numeric, below))
        )
        if not titled:
            return place
    raise RelError("columns needs a level of stress at the top of each column, such as 125, and times below.")


def _levels(cells: list[Any], name: str | None, head: int) -> Column:
    """Levels such as 125, "125 °C" or "T = 125". Other headings, such as "Lot A", name legs."""
    named = {
        cell: match for cell in set(cells) if isinstance(cell, str) and (match := _LEVEL.fullmatch(cell))
    }
    name = name or next((match[1] for match in named.values() if match[1]), None)
    cells = [named[cell][2] if cell in named else cell for cell in cells]
    rows = np.full(len(cells), head + 1)
    column = Column(read_heading(name or ""), cells, rows, Source("columns"), 1).without_units()
    if not column.numeric and (
        name is None or role_of(column.heading) in (Role.LEG, Role.BATCH, Role.UNKNOWN)
    ):
        return column.with_cells(column.cells, read_heading("leg"))
    column.numbers()
    if name is None:
        kind, unit = stress_kind(replace(column.heading, words=("stress",))), column.heading.unit
        name = "stress" if kind in (None, StressKind.OTHER) else str(kind)
        column.heading = read_heading(f"{name} ({'°C' if unit == 'C' else unit})" if unit else name)
    column.heading = separate_ranges.as_stress(column.heading)
    return column
