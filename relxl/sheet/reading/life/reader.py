"""Life data from a table in any of the layouts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Fix, RelError
from relxl.sheet.cells.options import NO_OPTIONS, Options
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.life import separate_ranges
from relxl.sheet.reading.life.lives import read_times
from relxl.sheet.reading.life.options import WHERE, named_headings
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.order import RULES
from relxl.sheet.reading.life.rules.rule import Rule
from relxl.sheet.reading.life.selection import selected
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.vocabulary.headings import Heading, read_heading
from relxl.sheet.reading.vocabulary.meanings import STATUS_ROLES, Role, is_life_heading, role_of
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.stats.data.life_data import UNKNOWN_MODE, LifeData
from relxl.stats.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class LifeReading:
    """`data` has no stresses yet. The columns `chosen` for the laws, and the `rest`, have a cell for each row.

    `roles` says how the columns of `table` were read.
    """

    data: LifeData
    chosen: list[Column]
    rest: list[Column]
    notes: tuple[str, ...]
    time_unit: str
    source_rows: Ints
    data_rows: int
    table: DataTable
    roles: Roles


def life_table(
    data: Grid,
    status: Grid | None = None,
    counts: Grid | None = None,
    stresses: Grid | None = None,
    options: Options = NO_OPTIONS,
) -> DataTable:
    """The table of `data`, with the columns that were given apart from it."""
    names = [name for name in named_headings(options) if not name.isdigit()]

    def is_expected(heading: Heading) -> bool:
        return is_life_heading(heading) or any(map(heading.is_called, names))

    table = read_table(data, "data", is_expected if names else is_life_heading)
    extra: list[Column] = []
    if status is not None:
        extra.append(separate_ranges.loose_one(table, data, status, "status"))
        if role_of(extra[-1].heading) not in STATUS_ROLES:
            extra[-1].heading = read_heading(f"status ({extra[-1].heading.text})")
    if counts is not None:
        extra.append(separate_ranges.loose_one(table, data, counts, "counts"))
        role = role_of(extra[-1].heading)
        if role in (Role.CUMULATIVE, Role.TOTAL_FAILS) or (role is Role.FAILS and status is None):
            raise RelError(
                f"counts is headed {extra[-1].title}. For readouts, use REL_READOUTS, which takes the units too."
            )
        extra[-1].heading = read_heading("counts")
    if stresses is not None:
        extra += separate_ranges.loose_stresses(table, data, stresses, "stresses")
    if extra and len(table.columns) == 1 and role_of(table.columns[0].heading) is Role.UNKNOWN:
        table.columns[0].heading = replace(table.columns[0].heading, words=("time",))
    table = separate_ranges.joined(table, extra) if extra else table
    return selected(table, options[WHERE]) if WHERE in options else table


class Unread(RelError):
    """The refusal of a table by a rule, with the `roles` that had been found by then."""

    def __init__(self, refusal: RelError, roles: Roles) -> None:
        super().__init__(refusal.diagnosis, refusal.code)
        self.roles = roles


def apply_rules(first: Roles, rules: Sequence[Rule]) -> Roles:
    roles = first
    for rule in rules:
        try:
            outcome = rule.apply(roles)
        except RelError as refusal:
            raise Unread(refusal, roles) from None
        if isinstance(outcome, DataTable):
            rest = [other for other in rules if other is not rule]
            return apply_rules(first.given(table=outcome, others=outcome.columns), rest)
        roles = outcome or roles
    return roles


def read_life(
    table: DataTable,
    laws: Sequence[LawText],
    options: Options,
    any_sign: bool = False,
    rules: Sequence[Rule] = RULES,
) -> LifeReading:
    """With `any_sign`, the model is one for which 0 and negative values are ordinary."""
    roles = apply_rules(Roles(table, options, laws, table.columns, any_sign), rules)
    lives = roles.lives
    if not len(lives.start):
        raise RelError(f"{table.source.name} has no time above 0.")

    def aligned(column: Column) -> Column:
        whole = not column or (lives.listed and len(lives.origin) == len(column))
        return column if whole else column.take(lives.origin)

    taken = {column: aligned(column) for column in roles.others if column not in lives.changing}
    unit = time_unit(roles.time.heading) or time_unit(roles.start.heading)
    source, rows = lives.source, len(roles.table)
    if roles.unstacked is not None:
        source, rows = np.searchsorted(roles.unstacked.rows, roles.table.rows[source]), len(roles.unstacked)
    return LifeReading(
        _life_data(roles, aligned(roles.leg), aligned(roles.mode)),
        [taken[column] for column in roles.stresses],
        [column for original, column in taken.items() if original not in roles.stresses],
        (*roles.table.notes, *roles.notes, *lives.notes),
        unit,
        source,
        rows,
        table,
        roles,
    )


def _life_data(roles: Roles, leg: Column, mode: Column) -> LifeData:
    lives = roles.lives
    start, entry = _entered(roles) if roles.entry else (lives.start, None)
    stress = np.empty((len(start), 0))
    data = LifeData(
        start=start, end=lives.end, count=lives.count, stress=stress, entry=entry, signed=lives.signed
    )
    if lives.leg is not None:
        data = replace(data, leg=lives.leg, leg_names=lives.leg_names)
    elif leg:
        codes, names = leg.filled_down().labels()
        if np.count_nonzero(codes < 0):
            codes, names = np.where(codes < 0, len(names), codes), (*names, "no leg")
        data = replace(data, leg=codes, leg_names=names)
    if not mode:
        return data
    codes, names = mode.labels()
    if not lives.listed:  # the survivors of a readout have no part in the mode that it found
        codes = np.where(data.failed, codes, UNKNOWN_MODE)
    return replace(data, mode=codes, mode_names=names)


def _entered(roles: Roles) -> tuple[Floats, Floats | None]:
    """The starts and the ages at entry. A unit found failed at its first check failed after it entered."""
    column, lives = roles.entry, roles.lives
    if lives.signed:
        raise RelError(f"{column.title} is an age at entry, which cannot go with values of 0 or less.")
    if len({time_unit(column.heading), time_unit(roles.time.heading)} - {""}) > 1:
        raise RelError(f"{column.title} and {roles.time.title} are in different units. Use one.")
    entry = np.nan_to_num(read_times(column).values)[lives.origin]
    start = np.where((lives.start == 0) & (entry < lives.end), entry, lives.start)
    late = np.isin(np.arange(len(column)), lives.origin[entry > start])
    column.refuse(
        late,
        ", which is later than the row's time. A unit is watched from its age at entry, and both count from new.",
        Fix("If the column is something else", ignore=column.name),
    )
    return start, entry if entry.any() else None
