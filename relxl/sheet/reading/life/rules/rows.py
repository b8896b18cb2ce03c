"""Rules for the labels of rows, for rows that are no units, and for turning the rest into lives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relxl.errors import Fix, RelError
from relxl.sheet.reading.life.layouts.inspected_once import read_inspected_once
from relxl.sheet.reading.life.layouts.readouts import read_readouts
from relxl.sheet.reading.life.layouts.unit_list import read_unit_list
from relxl.sheet.reading.life.options import FAILED, RUNOUT, STATUS
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import DataTable, left_out_note
from relxl.sheet.reading.table.evidence import holds_numbers, is_filled, numbers_rows, varies
from relxl.sheet.reading.table.summaries import Relation, compared
from relxl.sheet.reading.table.totals import TOTALS, Total, find_total, possible_totals
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.phrases import LEG_LABEL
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


def total_among(roles: Roles, amounts: Sequence[Column], small: bool = False) -> Total | None:
    """The row that sums up these columns, judged beside the table's stresses and labels."""
    amounts = [column for column in dict.fromkeys(amounts) if column and not column.source.single]
    if not amounts or roles.options[TOTALS] is False:
        return None
    if not (small or roles.stacked or possible_totals(amounts[0])):
        return None
    others = [column for column in (roles.leg, *roles.others) if column and not column.source.single]
    if roles.unstacked is not None:  # the first of the columns that were stacked speaks for them all
        first = np.arange(np.append(np.diff(roles.table.rows) <= 0, True).argmax() + 1)
        if roles.table.rows[first[-1]] != roles.unstacked.rows[-1]:
            return None
        amounts, others = ([column.take(first) for column in each] for each in (amounts, others))
    stresses = [column.origin for column in roles.stresses]

    def is_level(column: Column) -> bool:
        return (column.origin in stresses or role_of(column.heading) is Role.STRESS) and column.numeric

    labels = [c for c in others if not c.numeric or role_of(c.heading) in (Role.BATCH, Role.SERIAL, Role.LEG)]
    return find_total(amounts, [c for c in others if is_level(c) and c not in labels], labels, small)


def without_total(roles: Roles, total: Total) -> Roles | DataTable:
    if total.sure or roles.options[TOTALS]:
        return total.taken_from(roles.table if roles.unstacked is None else roles.unstacked)
    return roles.doubting(total.doubt())


@rule("time,status; 10,F; 20,S; 30,", reads="10,10,1; 20,,1")
def total_by_its_numbers(roles: Roles) -> Roles | DataTable | None:
    """A row with the sum, average or number of the others is left out, or doubted if it could be a unit."""
    if roles.start and not (roles.time.blank[-1] and roles.start.blank[-1]):
        # A survivor has no end, and an exact failure has its time twice. So the count must be a sum as well.
        spans = (roles.start, roles.time, roles.count or roles.fails)
        if not all(column and compared(column, len(column) - 1) is Relation.SUM for column in spans):
            return None
    key = roles.fails if roles.fails and not roles.time.blank[-1] else roles.time
    told = FAILED in roles.options or STATUS in roles.options  # a blank status may then be a survivor
    used = [c for c in roles.used if not (told and c in roles.status and c.blank[-1])]
    if (total := total_among(roles, [key, *used])) is None:
        return None
    only_times = total.kind == "sum" and len(total.columns) == len(roles.used) and roles.time in total.columns
    settled = total.sure or TOTALS in roles.options or roles.stacked
    if settled or not only_times or not total.row == len(roles.table) - 1 > 2:
        return without_total(roles, total)
    if len(roles.table) > _FEWEST_SUMMED:
        raise RelError(total.doubt(""))
    return roles.given(str(total.doubt()))


def _has_readouts(roles: Roles) -> bool:
    """Failures counted beside start and end are plain intervals if some row has no end."""
    if not roles.fails or roles.once:
        return False
    if not roles.start or roles.cumulative or roles.removed:
        return True
    return not np.count_nonzero(roles.time.blank & (roles.start.values > 0))


def _other_time(roles: Roles, idle: Bools) -> Fix | str:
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
                return Fix(f"If {column.title} is when each unit was last seen working", from_=column.name)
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
                'mark it, as in "1000+".',
                _other_time(roles, idle),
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
