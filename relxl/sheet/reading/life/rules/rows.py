"""Rules for the labels of rows, for rows that are no units, and for turning the rest into lives."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.reading.life.layouts.inspected_once import read_inspected_once
from relxl.sheet.reading.life.layouts.readouts import read_readouts
from relxl.sheet.reading.life.layouts.unit_list import read_unit_list
from relxl.sheet.reading.life.options import RUNOUT
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import DataTable, left_out_note
from relxl.sheet.reading.table.evidence import holds_numbers, is_filled, numbers_rows, varies
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.phrases import LEG_LABEL, SURVIVORS_LABEL
from relxl.stats.numerics.arrays import Bools

_FEWEST_SUMMED = 5  # among fewer times, one may well be the sum of the others
_MOST_LABELS = 40  # in the first rows; more are the names of units


def _plainest(columns: list[Column]) -> Column:
    columns = list(filter(is_filled, columns))
    plain = [column for column in columns if column.heading.key in ("leg", "mode", "failuremode")]
    return next(iter(plain or columns), NO_COLUMN)


@rule("hours,cause; 10,wear; 20,Censored", reads="10,10,1; 20,,1")
def leg_and_mode(roles: Roles) -> Roles | None:
    """A leg labels a sample, and a mode labels a failure."""
    if not roles.others:
        return None
    mode, leg = (
        roles.mode or _plainest(roles.headed(Role.MODE)),
        roles.leg or _plainest(roles.headed(Role.LEG)),
    )
    roles = roles.given(mode=mode, leg=leg)
    for column in () if leg else roles.others:  # labels such as "leg1" with no heading, or among the stresses
        if (
            not column.has_words
            or role_of(column.heading) is Role.BATCH
            or len(column.first_texts) > _MOST_LABELS
        ):
            continue
        labelled = column.matching(LEG_LABEL)
        if not np.count_nonzero(labelled):
            continue
        rest = column.replaced(labelled)
        if rest.numeric or not (is_filled(rest) or column in roles.stresses):
            others = (rest if other is column else other for other in roles.others)
            return roles.given(
                leg=column.with_cells(column.replaced(~labelled).cells, read_heading("leg")),
                others=tuple(other for other in others if other is not rest or is_filled(rest)),
                stresses=tuple(rest if other is column else other for other in roles.stresses),
            )
    return roles


def _ends_in_sum(column: Column) -> bool:
    values = column.values
    total = values[:-1].sum()
    total = np.nansum(values[:-1]) if total != total else total
    return bool(total > 0 and abs(values[-1] - total) <= 1e-9 * total)


@rule("time,status; 10,F; 20,S; 30,", reads="10,10,1; 20,,1")
def unlabelled_total(roles: Roles) -> Roles | DataTable | None:
    """A last row of sums is left out, or refused if it could be a unit."""
    table = roles.table
    if len(table) < 3 or roles.stacked:
        return None
    sums, gaps, others = [], 0, 0
    for column in roles.used:
        if column.blank[-1]:
            gaps += 1
        elif _ends_in_sum(column):
            sums.append(column)
        elif column is roles.time and not roles.fails:
            return None
        elif not column.source.single:
            others += 1
    last = np.arange(len(table)) == len(table) - 1
    if (
        others
        or not sums
        or (roles.start and not (roles.time.blank[-1] and roles.start.blank[-1]) and len(sums) < 3)
    ):
        return None
    if gaps or (len(sums) > 1 and len(table) > _FEWEST_SUMMED):
        labels = (cell for cell in table.line(len(table) - 1) if isinstance(cell, str))
        return (
            None
            if any(map(SURVIVORS_LABEL.fullmatch, labels))
            else table.without(last, "the sums of the rows above")
        )
    if roles.time not in sums or len(table) <= 3:
        return None
    if len(table) > _FEWEST_SUMMED:
        roles.time.refuse(
            last,
            ", the sum of the times above it. If it is a total, leave it out; if a unit, move it up a row.",
        )
    return roles.given(f"{table.where(len(table) - 1)} is the sum of the rows above, and is read as a unit.")


def _has_readouts(roles: Roles) -> bool:
    """Failures counted beside start and end are plain intervals if some row has no end."""
    if not roles.fails or roles.once:
        return False
    if not roles.start or roles.cumulative or roles.removed:
        return True
    return not np.count_nonzero(roles.time.blank & (roles.start.values > 0))


def _other_time(roles: Roles, idle: Bools) -> str:
    """The advice on a column that has a number where the time is blank. A unit's age is not below its life."""
    for column in roles.free:
        values = column.measured.values
        if holds_numbers(column) and np.isfinite(values[idle]).all() and not numbers_rows(column):
            same_unit = column.heading.unit == roles.time.heading.unit
            if (
                same_unit
                and varies(column)
                and np.all(np.nan_to_num(values[~idle]) <= roles.time.values[~idle])
            ):
                return f"If {column.title} is when each unit was last seen working, give from={column.name}."
    return "If another column has that time, name it with survivors=."


@rule("serial,time; A,10; B,; C,15", refuses="If the unit has not failed")
def rows_without_time(roles: Roles) -> Roles | None:
    """A unit with no time is refused. Other such rows are left out."""
    if not np.count_nonzero(roles.time.blank) or _has_readouts(roles):
        return None
    table, idle = roles.table, np.logical_and.reduce([c.blank for c in roles.used if not c.source.single])
    if np.all(idle):
        raise RelError(f"{table.source.name} has nothing under {roles.time.title}.")
    if not np.count_nonzero(idle):
        return None
    heads_block = np.zeros_like(idle)
    for column in filter(None, (roles.leg, roles.mode, *roles.others)):
        if column.filled_down() is not column and role_of(column.heading) in (
            Role.LEG,
            Role.STRESS,
            Role.BATCH,
        ):
            heads_block |= ~column.blank
        elif not np.count_nonzero(column.blank & ~idle):
            roles.time.refuse(
                idle & ~column.blank,
                f", though {column.title} is filled. If the unit has not failed, give the time it lasted and "
                f'mark it, as in "1000+". {_other_time(roles, idle)}',
            )
    numbers = table.rows[idle & ~heads_block].tolist()
    notes = (left_out_note(table.source, numbers, "no time or count"),) * bool(numbers)
    rows, labels = np.flatnonzero(~idle), (roles.leg, *roles.others)
    return roles.mapped(
        lambda column: (column.filled_down() if column in labels else column).take(rows),
        replace(table, columns=(), rows=table.rows[rows], notes=(*table.notes, *notes)),
    )


@rule("time; <24; 30; 500+", reads="0,24,1; 30,30,1; 500,,1")
def layout(roles: Roles) -> Roles:
    """The columns found so far decide the layout."""
    if _has_readouts(roles):
        return read_readouts(roles)
    return roles.given(
        others=roles.others, lives=read_inspected_once(roles) if roles.once else read_unit_list(roles)
    )


@rule("cycles; 4000; 10000", options="runout=10000", reads="4000,4000,1; 10000,,1")
def runout(roles: Roles) -> Roles | None:
    """Units at or beyond `runout=` survived."""
    lives, stop = roles.lives, roles.options[RUNOUT]
    if stop is None:
        return None
    if not lives.listed:
        raise RelError(
            "The option runout is for a list of times. Readouts already say how many units survived."
        )
    end = np.where(lives.start >= stop, np.inf, lives.end)
    return roles.given(others=roles.others, lives=replace(lives, end=end, assumed=False))
