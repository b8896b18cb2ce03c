"""Binds the laws of a model to the stresses of a profile, and to any that stay constant for a unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.history.profile import profile_table, read_profile
from relxl.sheet.reading.history.ramps import with_ramps
from relxl.sheet.reading.history.steps import Stress
from relxl.sheet.reading.history.table import closed_ends, in_time_of
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.model.stresses import Stresses, bind, choose_columns
from relxl.sheet.reading.spare_columns import not_used
from relxl.sheet.reading.table.column import Column
from relxl.stats.data.stress_history import Step
from relxl.stats.models.laws import Constants
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Ints, distinct_rows

_MOST_HISTORIES = 500


def with_history(
    reading: LifeReading, profile_cells: Grid, laws: Sequence[LawText], constants: Constants
) -> tuple[LifeReading, Stresses, str]:
    """The data with a history for each leg and set of constant stresses. The levels are all that were met.

    The text names the columns of the profile that have no part in the model.
    """
    data, profile = reading.data, with_ramps(in_time_of(read_profile(profile_table(profile_cells)), reading))
    ends = closed_ends(profile, reading)
    changing = {stress.first: stress for stress in profile.stresses}
    chosen = choose_columns(laws, [*changing, *reading.rest])
    ignored = [stress for stress in profile.stresses if stress.first not in chosen]
    _refuse_ignored(ignored)
    unused = not_used([*(stress.first for stress in ignored), *profile.rates])

    leg = np.zeros(len(data), dtype=np.intp) if data.leg is None else data.leg
    held = [column.filled_down().labels()[0] for column in chosen if column not in changing]
    _, history = distinct_rows(np.column_stack([leg, *held]).astype(np.float64))
    samples = np.unique(history, return_index=True)[1]
    caps.check_work(len(samples), _MOST_HISTORIES, "The number of stress histories", "Round the stresses.")
    steps = [profile.rows_of((data.leg_names or list(profile.legs))[leg[row]]) for row in samples]

    # The laws are bound to a table with a row for the start, and then one for the end, of every history's steps.
    step_rows = np.concatenate(steps)
    data_rows = np.tile(samples.repeat([len(rows) for rows in steps]), 2)
    at_zero: dict[Column, Bools] = {}
    levels: dict[Column, Column] = {}
    for column in dict.fromkeys([*chosen, *reading.rest]):
        if column in changing:
            levels[column], at_zero[column] = _both_ends(changing[column], step_rows)
        else:
            levels[column] = column.filled_down().take(data_rows)
    rest = [column for column in reading.rest if column not in chosen]
    stresses = bind(laws, [levels[column] for column in chosen], rest, constants, len(data_rows))

    actual = stresses.levels.copy()
    for place, column in enumerate(dict.fromkeys(chosen)):
        if column in changing and place in stresses.acceleration.factors:
            raise RelError(
                f"{column.title} is a column of the profile, so it cannot be a factor. Give it a law, such as power."
            )
        if column in changing:
            actual[at_zero[column], place] = 0
    first, last = actual.reshape(2, len(step_rows), -1).tolist()
    every = iter(
        map(
            Step,
            profile.start[step_rows].tolist(),
            ends[step_rows].tolist(),
            map(tuple, first),
            map(tuple, last),
        )
    )
    histories = tuple(tuple(next(every) for _ in rows) for rows in steps)
    lowest = np.array([stresses.levels[data_rows == row].min(axis=0) for row in samples])
    data = replace(data, stress=lowest[history], history=history, histories=histories)
    return replace(reading, data=data, time_unit=profile.time_unit), stresses, unused


def _both_ends(stress: Stress, rows: Ints) -> tuple[Column, Bools]:
    """The levels at the starts and then at the ends. A ramp's end at 0, where a law may have no value, is marked,
    and is given its other end."""
    first, last = stress.first.values[rows], stress.last.values[rows]
    own, other = np.concatenate([first, last]), np.concatenate([last, first])
    at_zero = (own == 0) & (other > 0) & (stress.first.heading.unit not in ("K", "F"))
    return stress.first.take(np.tile(rows, 2)).with_cells(np.where(at_zero, other, own).tolist()), at_zero


def _refuse_ignored(unused: list[Stress]) -> None:
    for stress in unused:
        if np.ptp(np.concatenate([stress.first.values, stress.last.values])):
            raise RelError(
                f"{stress.first.title} changes in the profile, but the model has no law for it. Add one, as in "
                f'"weibull power({stress.first.heading.name})", or give REL_STEPS the option '
                f"ignore={stress.first.name}."
            )
