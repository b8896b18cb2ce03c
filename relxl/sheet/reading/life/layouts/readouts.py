"""The readouts layout: the failures found at each inspection, and some word on the units that never failed."""

from __future__ import annotations

import math
import re

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.cells.values import show
from relxl.sheet.reading.life.layouts.legs import (
    LABEL_LEGS,
    Legs,
    check_one_sample,
    fill_blocks,
    find_legs,
    is_stress,
    shares_readouts,
)
from relxl.sheet.reading.life.layouts.schedule import Schedule, holds_survivors, read_schedule
from relxl.sheet.reading.life.lives import AT_ZERO, Lives, read_times
from relxl.sheet.reading.life.options import UNITS, so_or_ignored
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import left_out_note
from relxl.sheet.reading.table.evidence import holds_counts, is_words
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, misspelling_of, role_of, says_suspended
from relxl.sheet.reading.vocabulary.phrases import SURVIVORS_LABEL
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Bools, Floats, Ints

_OUTLASTED = re.compile(r"\s*(?:(?:survivors?|suspen|censored|right).*|[sc]\s*)", re.IGNORECASE)
_STATUS_SURVIVORS = re.compile(rf"{SURVIVORS_LABEL.pattern}|\s*(?:[sc]|right.*)\s*", re.IGNORECASE)
_OPTION_FOR = {
    "removed": "removed",
    "withdrawn": "removed",
    "suspended": "removed",
    "survivors": "survivors",
    "units": "units",
}


def read_readouts(roles: Roles) -> Roles:
    """The roles with their lives, and with the labels of the legs filled down."""
    table = roles.table
    _check_spelling(roles)
    survivors, clock, counted = _survivor_rows(roles)
    times = read_times(clock)
    time, counts = times.values, counted.counts(blanks=True)
    if times.after is not None and times.before is not None:
        survivors |= times.after
    removed = np.nan_to_num(roles.removed.counts(blanks=True)) if roles.removed else np.zeros(len(table))

    clock.refuse(~survivors & (time == 0) & (counts > 0), AT_ZERO)
    clock.refuse(~survivors & ~(time > 0) & ((counts > 0) | (removed > 0)), ", but a readout needs its time.")
    readouts = ~survivors & (time > 0)
    counted.refuse(survivors & np.isnan(counts), ", where the number of survivors belongs.")
    counted.refuse(
        readouts & np.isnan(counts) & ((removed == 0) | roles.cumulative),
        ". Write 0 if the readout found no failure. Leave out a readout that has not been made.",
    )
    if not np.count_nonzero(readouts):
        raise RelError(f"{table.source.name} has no readout after time 0.")

    roles, legs = _legs(roles, time, readouts, survivors)
    counted.refuse(survivors & (legs.of < 0), f", survivors whose leg is unclear. {LABEL_LEGS}")
    schedule = read_schedule(roles, legs, readouts, clock, time, np.nan_to_num(counts), removed)
    stated = np.flatnonzero(survivors)
    last_time = schedule.end[schedule.last]
    clock.refuse(
        survivors & (time < last_time[legs.of]), ', before the last readout. Use a column "removed".'
    )
    repeated = survivors.copy()
    repeated[stated[np.unique(legs.of[stated], return_index=True)[1]]] = False
    counted.refuse(repeated, f", a second row of survivors for the same readouts. {LABEL_LEGS}")
    left = np.full(len(legs.first), math.nan)
    left[legs.of[stated]] = counts[stated]
    implied = _implied_survivors(roles, legs, schedule, left, clock, survivors)

    idle = ~survivors & np.isnan(time)
    opening = np.zeros_like(idle)  # a blank first row, as a leg may have
    opening[legs.first[legs.first > 0] - 1] = True
    numbers = table.rows[idle & ~opening & ~np.roll(opening & (time == 0), -1)].tolist()
    notes = [left_out_note(table.source, numbers, "no time and no failures")] if numbers else []
    if not (roles.removed or roles.tallied) and (lost := schedule.removed.sum()):
        notes.append(
            f"{roles.units.title} falls by {lost:,.0f} more than the failures. Those count as removed."
        )
    leaving, tail = schedule.removed > 0, np.flatnonzero(np.isnan(left) & ~np.isnan(implied))
    last_row = np.zeros(len(legs.first), dtype=np.intp)
    np.maximum.at(last_row, schedule.leg, schedule.rows)
    source = np.concatenate([schedule.rows, schedule.rows[leaving], stated, last_row[tail]])
    lasted = np.fmax(time[stated], last_time[legs.of[stated]])
    start = np.concatenate([schedule.start, schedule.end[leaving], lasted, last_time[tail]])
    end = np.concatenate([schedule.end, np.full(len(start) - len(schedule.end), math.inf)])
    count = np.concatenate([schedule.fails, schedule.removed[leaving], counts[stated], implied[tail]])
    taken_off = np.zeros(len(source), dtype=bool)
    if roles.removed and not says_suspended(roles.removed.heading):  # suspended units may still be running
        taken_off[len(schedule.rows) :][: np.count_nonzero(leaving)] = True
    order = np.argsort(source, kind="stable")
    source = source[order]
    leg = legs.of[source]
    origin = np.where(survivors[source], legs.first[leg], source)
    changing = [c for c in roles.free if role_of(c.heading) is Role.UNKNOWN and not legs.holds(c, readouts)]
    labels, names = legs.labels([c for c in legs.keys if c in roles.stresses or is_stress(c)])
    keys = tuple(column for column in legs.keys if column in (roles.leg, *roles.others))
    lives = Lives(
        start[order],
        end[order],
        count[order],
        source,
        origin,
        "readouts",
        leg=labels[leg] if names else None,
        leg_names=names,
        notes=tuple(notes),
        removed=taken_off[order],
        keys=keys,
        changing=tuple(changing),
    )
    return roles.given(others=roles.others, lives=lives)


def _check_spelling(roles: Roles) -> None:
    for column in roles.headed(Role.UNKNOWN):
        meant = column.numeric and misspelling_of(column.heading, tuple(_OPTION_FOR))
        if meant:
            raise unclear(
                Cause.ROLE,
                f'{column.title} is not a known heading. Did you mean "{meant}"?',
                [column],
                *so_or_ignored(column, _OPTION_FOR[meant]),
            )


def _survivor_rows(roles: Roles) -> tuple[Bools, Column, Column]:
    """The rows that say "survivors", and the times and counts with that word taken out."""
    table, fails = roles.table, roles.fails
    survivors = np.zeros(len(table), dtype=bool)
    time, counts = roles.time, fails
    for column in (roles.time, fails, *roles.others):
        lettered = role_of(column.heading) in (Role.STATUS, Role.CENSOR)
        said = (
            column.matching(_STATUS_SURVIVORS if lettered else SURVIVORS_LABEL) if column.has_words else None
        )
        if said is None or not np.count_nonzero(said):
            continue
        if column is fails:  # the count stands to the right of the word
            beside = next((c for c in table.columns if c.place == fails.place + 1), None)
            counts = fails.replaced(said, beside.cells if beside else None)
        elif column is roles.time:
            time = column.replaced(said)
        else:  # beside a time, "passed" is a verdict on that readout
            said = said & (roles.time.blank | (column.matching(_OUTLASTED) & (fails.values > 0)))
        survivors |= said
    if roles.remaining:  # a row of their own, under a heading of their own
        alone = time.blank & counts.blank & ~roles.remaining.blank
        counts, survivors = counts.replaced(alone, roles.remaining.cells), survivors | alone
    return survivors, time, counts


def _legs(roles: Roles, time: Floats, readouts: Bools, survivors: Bools) -> tuple[Roles, Legs]:
    def filled(column: Column) -> Column:
        role = role_of(column.heading)
        labels = column in (roles.leg, roles.entry, *roles.stresses) or is_stress(column)
        if not labels and (column not in roles.others or role not in (Role.BATCH, Role.UNKNOWN, Role.SERIAL)):
            return column
        said = column.matching(SURVIVORS_LABEL)
        return fill_blocks(column.replaced(said) if np.count_nonzero(said) else column, survivors)

    if roles.others or roles.leg or roles.entry:
        roles = roles.mapped(filled, roles.table)
    keys, spare = [column for column in (roles.leg, roles.entry) if column], []
    for column in roles.others:
        role = role_of(column.heading)
        sets_apart = is_stress(column) or role is Role.BATCH or _names_tests(column)
        if column in roles.stresses or (sets_apart and np.count_nonzero(~column.blank)):
            keys.append(column)
        elif role in (Role.UNKNOWN, Role.SERIAL) and not any(text.startswith("#") for text in column.texts):
            spare.append(column)
    if roles.rows_are_legs and shares_readouts(keys, time, readouts):
        named = [
            column
            for column in spare
            if is_words(column) and not shares_readouts([*keys, column], time, readouts)
        ]
        keys += named[:1] or [
            roles.time.with_cells([f"row {row}" for row in roles.time.rows], read_heading("leg"))
        ]
    if roles.mode:  # several modes may be found at one readout
        time = np.column_stack([time, roles.mode.labels()[0]])
    return roles, find_legs(keys, spare, time, readouts, survivors, 1 if roles.tallied else 2)


def _names_tests(column: Column) -> bool:
    """Whether it holds "HTOL" and "HAST", which are never one sample, and not "Readout 1" and "Readout 2"."""
    named = "test" in column.heading.words and Tag.TEST_NAME.issuperset(column.heading.words)
    return named and len({re.sub(r"[\d\s]", "", text.casefold()) for text in column.texts[:50]} - {""}) > 1


def _implied_survivors(
    roles: Roles,
    legs: Legs,
    schedule: Schedule,
    stated: Floats,
    clock: Column,
    survivors: Bools,
) -> Floats:
    """For each leg, the survivors that its columns imply, or NaN. They must agree with any that are `stated`."""
    table, implied = roles.table, np.full(len(stated), math.nan)
    for column, read in ((roles.units, _from_units), (roles.remaining, _from_remaining)):
        if not column:
            continue
        left = read(roles, legs, schedule, survivors)
        known = np.where(np.isnan(stated), implied, stated)
        for leg in np.flatnonzero(np.abs(left - known) > 0)[:1].tolist():
            raise RelError(
                f"{column.title} leaves {left[leg]:,.0f} survivors{legs.called(leg)}, but "
                f'{table.source.name} also gives {known[leg]:,.0f}. Fix one, or add a column "removed".'
            )
        implied = np.where(np.isnan(left), implied, left)
    missing = np.isnan(stated) & np.isnan(implied)
    if roles.removed and says_suspended(roles.removed.heading):
        missing &= schedule.removed[schedule.last] == 0  # a life table, which ends with its survivors
    for leg in np.flatnonzero(missing)[:1].tolist():
        sizes = [
            c
            for c in roles.free
            if holds_counts(c) and not is_stress(c) and np.all(c.values >= roles.fails.values)
        ]
        raise unclear(
            Cause.SAMPLE,
            f"{table.where(legs.first[leg])} starts the readouts{legs.called(leg)}, with failures counted under "
            f"{roles.fails.title}, but nothing says how many units survived.{_as_status(roles.fails)}",
            [roles.fails],
            *(Fix(f"If {column.title} is the number put on test", units=column.name) for column in sizes[:2]),
            Fix("To say how many were put on test", example=True, units=77),
            'Or add a row "survivors".',
        )
    if np.all(np.isnan(stated)) and roles.units:
        rows = np.sort(schedule.rows)
        check_one_sample(legs, rows, clock, implied + schedule.gone()[schedule.last])
        _check_order(legs, rows, clock)
    return implied


def _as_status(fails: Column) -> str:
    """Why a column that could have been a status is not one."""
    if role_of(fails.heading) is not Role.FAILED or not np.count_nonzero(fails.values > 1):
        return ""
    row = int(np.argmax(fails.values > 1))
    return f" A status would be 0 or 1, but {fails.where(row).lower()} has {show(fails.cells[row])}."


def _check_order(legs: Legs, rows: Ints, clock: Column) -> None:
    """Times that rise, start again and rise are two legs, even if no time stands twice."""
    rows = rows[np.argsort(legs.of[rows], kind="stable")]
    same, step = np.diff(legs.of[rows]) == 0, np.diff(clock.values[rows])
    falls, rises = same & (step < 0), same & (step > 0)
    if len(step) >= 5 and 4 * np.count_nonzero(falls) <= np.count_nonzero(rises):
        again = falls[2:-2] & rises[:-4] & rises[1:-3] & rises[3:-1] & rises[4:]
        bad = np.zeros(len(clock), dtype=bool)
        bad[rows[3:-2][again]] = True
        clock.refuse(
            bad,
            f", where the times start again. Sort the readouts by time. If these are other units: {LABEL_LEGS}",
        )


def _from_units(roles: Roles, legs: Legs, schedule: Schedule, survivors: Bools) -> Floats:
    """The units put on test, in one row of the leg or in all; or the units that entered each interval."""
    column = roles.units
    given = column.counts(blanks=True)
    ahead = np.flatnonzero((legs.of[:-1] < 0) & (legs.of[1:] >= 0) & ~survivors[1:])  # rows for time 0
    given[ahead + 1] = np.where(np.isnan(given[ahead + 1]), given[ahead], given[ahead + 1])
    units, gone, leg = given[schedule.rows], schedule.gone(), schedule.leg
    size = np.full(len(legs.first), math.nan)
    np.fmax.at(size, leg, units)
    constant = np.abs(units - size[leg]) > 0
    at_risk = np.abs(units + gone - schedule.fails - schedule.removed - size[leg]) > 0
    remedy: Fix | str = 'Give units taken off test in a column "removed".'
    if holds_survivors(units, schedule):
        remedy = Fix("If it holds the units left after each readout", survivors=column.name)
    elif not (UNITS in roles.options or roles.removed or roles.remaining):
        remedy = Fix("If the missing units were removed while they still worked", units=column.name)
    column.refuse(
        schedule.mask(at_risk & np.isin(leg, leg[constant])),
        ", which is neither the number put on test nor the number left after the readout before.",
        remedy,
        Fix("If each row is a separate group", inspected=column.name),
        f"If these are other samples: {LABEL_LEGS}",
        cause=Cause.LAYOUT,
    )
    for place in np.flatnonzero(gone > size[leg])[:1].tolist():
        raise unclear(
            Cause.COUNT,
            f"{schedule.clock.where(schedule.rows[place])} brings the failures and removals"
            f"{legs.called(leg[place])} to {gone[place]:,.0f}, more than the {size[leg[place]]:,.0f} units on test.",
            [roles.fails],
            Fix("If the failures are running totals", cumulative="yes"),
        )
    left: Floats = size - gone[schedule.last]
    return left


def _from_remaining(roles: Roles, legs: Legs, schedule: Schedule, survivors: Bools) -> Floats:
    """The units left after each readout, or after the last one alone."""
    column = roles.remaining
    remaining, gone = column.counts(blanks=True)[schedule.rows], schedule.gone()
    left = remaining[schedule.last]
    expected = (left + gone[schedule.last])[schedule.leg] - gone
    column.refuse(
        schedule.mask((np.abs(remaining - expected) > 0) & (remaining > 0)),
        ', which does not fit the failures after it. Give units taken off test in a column "removed".',
    )
    return left
