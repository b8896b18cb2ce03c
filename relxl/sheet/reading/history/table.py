"""Life data with their stress history, as one table: the life data, and the profile to their right."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.common_options import constants
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.history import packing
from relxl.sheet.reading.history.profile import profile_table, read_profile
from relxl.sheet.reading.history.ramps import RAMP, with_ramps
from relxl.sheet.reading.history.steps import Profile
from relxl.sheet.reading.life.options import IGNORE, LEG, columns_called, ignored_columns, items
from relxl.sheet.reading.life.reader import LifeReading, life_table, read_life
from relxl.sheet.reading.life.rebuilt import written_out
from relxl.sheet.reading.model.stresses import written_name
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.locate import TITLE_ROWS
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.time_units import hours_in
from relxl.stats.numerics.arrays import Floats

_LIFE_COLUMNS = 3  # start, end and count stand to the left of any profile
_MOST_NUMBERED_TITLES = 3  # after more rows than this with a number, the headings have been passed
_FIRST_HEADINGS = ("stepleg", "stepfrom")


def joined(data: Grid, profile_cells: Grid, options: Options, show: str) -> Rows:
    """What REL_STEPS gives: the table, only its profile, or the two packed."""
    table = life_table(data, options=options)
    steps, options = _without_ignored(profile_table(profile_cells), table, options)
    profile = read_profile(steps, [c.heading for c in table.columns], options[RAMP])
    if profile.leg is not None and LEG not in options:
        for column in table.columns:
            if column.heading.key == profile.leg.heading.key:
                options = replace(options, values={**options.values, LEG.name: column.name})
    reading = read_life(table, (), options)
    profile = with_ramps(in_time_of(profile, reading), told=RAMP in options)
    ends = closed_ends(profile, reading)
    unit = f" ({profile.time_unit})" if profile.time_unit not in ("", "hours") else ""
    order = np.concatenate(list(profile.legs.values()))
    columns = [["step leg", *(name for name, rows in profile.legs.items() for _ in rows)]] * (
        profile.leg is not None
    )
    columns += [[f"step from{unit}", *profile.start[order]], [f"step to{unit}", *ends[order]]]
    for stress in profile.stresses:
        first, last = (column.celsius(constants(options))[order] for column in (stress.first, stress.last))
        name, bracket, its_unit = written_name(stress.first.heading).partition(" (")
        columns.append([name + bracket + its_unit, *first])
        columns += [[f"{name} end{bracket}{its_unit}", *last]] * (not np.array_equal(first, last))
    notes = [*reading.notes, *profile.notes]
    columns += [
        [column.heading.text, *np.array(column.cells, dtype=object)[order]] for column in profile.rates
    ]
    step_rows = list(map(list, zip(*columns, strict=True)))
    if show == "profile":
        return step_rows
    lives = written_out(replace(reading, notes=tuple(notes)), options)
    if show == "packed":
        return packing.packed(lives, step_rows)
    width = len(lives[0])
    return [
        [*[*life, *[None] * width][:width], *step]
        for life, step in zip_longest(lives, step_rows, fillvalue=())
    ]


def _without_ignored(steps: DataTable, data: DataTable, options: Options) -> tuple[DataTable, Options]:
    """The option ignore may name columns of both tables. Those of the data stay in it."""
    names = items(options[IGNORE])
    own = [
        name
        for name in names
        if not columns_called(name, data.columns) and columns_called(name, steps.columns)
    ]
    if not own:
        return steps, options
    ignored = ignored_columns(", ".join(own), steps.columns)
    rest = ", ".join(name for name in names if name not in own)
    return (
        replace(steps, columns=tuple(steps.others(*ignored))),
        replace(options, values={**options.values, IGNORE.name: rest}),
    )


def split(data: Grid) -> tuple[Grid, Grid | None]:
    """The life data, and the profile if one stands to their right."""
    if isinstance(data[0][0], str) and data[0][0] == packing.HEADING:
        return packing.unpacked(data)
    rows_of_numbers = 0
    for number, row in enumerate(data[:TITLE_ROWS] if len(data[0]) > _LIFE_COLUMNS else ()):
        for place, cell in enumerate(row[1:], 1):
            if (
                isinstance(cell, str)
                and cell[:5].casefold() == "step "
                and read_heading(cell).key in _FIRST_HEADINGS
            ):
                return [row[:place] for row in data], [row[place:] for row in data[number:]]
        rows_of_numbers += float in map(type, row)
        if rows_of_numbers > _MOST_NUMBERED_TITLES:
            break
    return data, None


def in_time_of(profile: Profile, reading: LifeReading) -> Profile:
    """The profile in the data's unit of time. Where only one of the two names a unit, it holds for both."""
    own, wanted = profile.time_unit, reading.time_unit
    if not own or not wanted or own == wanted:
        return replace(profile, time_unit=own or wanted)
    needed_by = f"To join a profile in {own} to data in {wanted}, REL_STEPS"
    factor = hours_in(own, needed_by) / hours_in(wanted, needed_by, reading.data.start)
    return replace(profile, start=profile.start * factor, end=profile.end * factor, time_unit=wanted)


def closed_ends(profile: Profile, reading: LifeReading) -> Floats:
    """The end of each step, once it is sure that the profile covers every time of the data."""
    data, end = reading.data, profile.end.copy()
    if profile.leg is not None and data.leg is None and len(profile.legs) > 1:
        raise RelError(
            f"The profile has {len(profile.legs)} legs, but the data do not say which leg each unit was in. Add a "
            f"column {profile.leg.title} to the data."
        )
    times = np.where(data.failed, data.end, data.start)
    for code, name in enumerate(data.leg_names or list(profile.legs)):
        own = times if data.leg is None else times[data.leg == code]
        last = profile.rows_of(name)[-1]
        if own.max(initial=0) > end[last] * (1 + 1e-9):
            raise RelError(
                f"The data{f' of leg {name}' * (profile.leg is not None)} run to {own.max():g}, but the profile ends "
                f"at {end[last]:g}. Add the steps that came after it, or check that both use one unit of time."
            )
    for row in np.flatnonzero(np.isinf(end)).tolist():
        for stress in profile.stresses:
            if stress.first.values[row] != stress.last.values[row]:
                raise RelError(f"{stress.first.where(row)} is a ramp, so it needs the time at which it ends.")
        end[row] = max(times.max(), 2 * profile.start[row])
    return end
