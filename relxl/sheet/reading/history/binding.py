"""Binds the laws of a model to the stresses of a profile, and to any that stay constant for a unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from relxl.errors import NoAnswer, RelError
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
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.stress_history import Step
from relxl.stats.models.exposure import Ages
from relxl.stats.models.laws import Constants
from relxl.stats.models.terms import Acceleration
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
    firsts = accumulate((len(law.columns) or 1 for law in laws), initial=0)
    may_rest = [chosen[first] for law, first in zip(laws, firsts, strict=False) if law.law.rests_at_zero]
    levels: dict[Column, Column] = {}
    for column in dict.fromkeys([*chosen, *reading.rest]):
        if column in changing:
            levels[column], at_zero[column] = _both_ends(changing[column], step_rows, column in may_rest)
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
    rests = np.tile(stresses.acceleration.resting(np.add(first, last)), 2)
    met = (data_rows == row for row in samples)
    lowest = np.array([stresses.levels[rows & (~rests | rests[rows].all())].min(axis=0) for rows in met])
    data = replace(data, stress=lowest[history], history=history, histories=histories)
    if names := " or ".join(c.title for c in may_rest if c in changing and at_zero[c].any()):
        _refuse_failures_at_rest(data, stresses.acceleration, names)
    if rests.any():
        note = (
            f"A step with {names} at 0 is a rest: whatever the law's coefficient, units are taken neither to age "
            "nor to recover in it."
        )
        stresses = replace(stresses, notes=(*stresses.notes, note))
    return replace(reading, data=data, time_unit=profile.time_unit), stresses, unused


def _both_ends(stress: Stress, rows: Ints, may_rest: bool) -> tuple[Column, Bools]:
    """The levels at the starts and then at the ends. A 0, where a law may have no value, is marked.

    In its place a ramp is given its other end, and a rest the lowest level above 0.
    """
    first, last = stress.first.values[rows], stress.last.values[rows]
    own, other = np.concatenate([first, last]), np.concatenate([last, first])
    if may_rest and (own > 0).any():
        other[(own == 0) & (other == 0)] = own[own > 0].min()
    at_zero = (own == 0) & (other > 0) & (stress.first.heading.unit not in ("K", "F"))
    return stress.first.take(np.tile(rows, 2)).with_cells(np.where(at_zero, other, own).tolist()), at_zero


def _refuse_failures_at_rest(data: LifeData, acceleration: Acceleration, names: str) -> None:
    """Under the model such a failure is impossible, whatever the parameters."""
    failed = data.take(data.failed & (data.count > 0))
    ends = Ages(failed.end, failed.stress, acceleration, data.stress[0], failed.history, failed.histories)
    if not ends.resting.any():
        return
    plain = [np.zeros(1)] * len(acceleration.coefficients)
    before, after = (
        np.exp(replace(ends, time=time).log_exposure(plain)) for time in (failed.start, failed.end)
    )
    times = failed.end[ends.resting & (after <= before * (1 + 1e-12))]
    if times.size:
        raise NoAnswer(
            f"The failure at {times[0]:g} came while {names} was 0, and under this law no unit fails without stress. "
            "If it was only found then, give it as an interval that starts before the stress was removed. "
            "Otherwise use a law that has a value at 0, such as exponential."
        )


def _refuse_ignored(unused: list[Stress]) -> None:
    for stress in unused:
        if np.ptp(np.concatenate([stress.first.values, stress.last.values])):
            raise RelError(
                f"{stress.first.title} changes in the profile, but the model has no law for it. Add one, as in "
                f'"weibull power({stress.first.heading.name})", or give REL_STEPS the option '
                f"ignore={stress.first.name}."
            )
