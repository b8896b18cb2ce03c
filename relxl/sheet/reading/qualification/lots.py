"""The tests of a qualification: a table with one row per lot, or any life data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.common_options import constants
from relxl.sheet.cells.options import Option, Options
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.life import separate_ranges
from relxl.sheet.reading.life.lives import level_codes
from relxl.sheet.reading.life.options import items
from relxl.sheet.reading.life.reader import LifeReading, life_table, read_life
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.model.stresses import Stresses, bind, without_data
from relxl.sheet.reading.qualification.known_laws import read_hours, table_order
from relxl.sheet.reading.qualification.lot_rules import (
    AF,
    DEVICE_HOURS,
    GIVEN_AF,
    LOT_RULES,
)
from relxl.sheet.reading.qualification.samples import LAYOUT, lot_labels
from relxl.sheet.reading.spare_columns import RISE, not_used, with_rise
from relxl.sheet.reading.table.column import Column, is_missing, label_text
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.evidence import (
    holds_numbers,
    is_words,
    varies,
)
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import role_of, stress_kind
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.data.life_data import LifeData
from relxl.stats.numerics.arrays import Floats, Ints, distinct_rows

HOURS: Option[float | None] = Option(
    "hours", "The length of every test, if no column gives it.", read_hours, None
)
STRESS = Option(
    "stress",
    'The test condition, if no column gives it: "125", or "130, 85".',
    lambda c, _: label_text(c),
    "",
)
LOT_OPTIONS = (AF, HOURS, STRESS, DEVICE_HOURS, LAYOUT, RISE)


@dataclass(frozen=True)
class Tests:
    """`af` is the acceleration that the user gives for each row of `data`, or None.

    `lot` indexes `lot_names`, and `order` is as from `table_order`. `mixed` name more than one test or mechanism.
    """

    data: LifeData
    time_unit: str
    stresses: Stresses
    order: list[int]
    af: Floats | None
    lot: Ints
    lot_names: list[str]
    notes: tuple[str, ...]
    left_out: str
    reading: LifeReading
    mixed: list[Column]

    @property
    def remark(self) -> str:
        """What stands beside the units in a result."""
        return " ".join(filter(None, [self.left_out, *map(str, self.reading.roles.doubts)]))


def read_tests(grid: Grid, laws: Sequence[LawText], options: Options) -> Tests:
    table = _with_given_columns(life_table(grid, options=options), laws, options)
    reading = read_life(table, laws, options, rules=LOT_RULES)
    roles, data = reading.roles, reading.data
    if roles.lives.assumed and (roles.count or roles.units or HOURS in options):
        raise RelError(
            'The tests have no column of failures. Add a column "fails", with 0 where none failed.'
        )
    (chosen, rest), af = with_rise(laws, reading.chosen, reading.rest, options), None
    if any(law.law is GIVEN_AF for law in roles.laws):
        column = chosen.pop().filled_down()
        af = column.numbers()
        column.refuse(af <= 0, ", but an acceleration factor must be above 0.")
        stresses = bind(laws, chosen, [], constants(options), len(data))  # it stands for the other stresses
    else:
        af = np.full(len(data), options[AF]) if AF in options else None
        stresses = _bound(replace(reading, chosen=chosen, rest=rest), laws, options)
    labels = lot_labels(roles)
    lot, names = _lots(reading, labels)
    risen = {column.origin for column in reading.rest if column not in rest}
    unused = [column for column in roles.free if column not in labels and column.origin not in risen]
    return Tests(
        replace(data, stress=stresses.levels),
        reading.time_unit,
        stresses,
        table_order(chosen),
        af,
        lot,
        names,
        (*reading.notes, *stresses.notes, *map(mixing_note, mixed := _mechanisms(reading))),
        not_used(unused),
        reading,
        mixed,
    )


def _bound(reading: LifeReading, laws: Sequence[LawText], options: Options) -> Stresses:
    """Under "stress", HTOL and ELFR are names and not levels. Under "conditions", a text may hold levels."""
    rest = [
        column
        for column in reading.rest
        if not is_words(column) or any(map(str.isdigit, "".join(column.texts)))
    ]
    stresses = bind(laws, reading.chosen, rest, constants(options), len(reading.data), reading.data.leg_names)
    described = [
        column for column in reading.roles.free if "condition" in column.heading.key and is_words(column)
    ]
    conditions = list(filter(varies, described))
    if conditions and (STRESS in options or not laws):
        return replace(stresses, ignored=(*stresses.ignored, conditions[0].heading.text))
    return stresses


def _with_given_columns(table: DataTable, laws: Sequence[LawText], options: Options) -> DataTable:
    """The options `hours` and `stress` as columns with the same value in every row."""
    given: list[tuple[Option[Any], str, object]] = []
    if HOURS in options:
        given.append((HOURS, "hours", options[HOURS]))
    if options[STRESS]:
        names = without_data(laws, constants(options)).acceleration.names
        levels = items(options[STRESS]) if len(names) > 1 else [options[STRESS]]
        if len(levels) != len(names):
            needs = (
                f"needs a level for each of: {', '.join(names)}"
                if names
                else 'needs a law, such as "arrhenius"'
            )
            raise RelError(f"The option stress {needs}.")
        given += [(STRESS, name, level) for name, level in zip(names, levels, strict=True)]
    columns: list[Column] = []
    for option, name, cell in given:
        heading = read_heading(name)
        kind = role_of(heading), stress_kind(heading)
        for rival in table.columns:
            if (role_of(rival.heading), stress_kind(rival.heading)) == kind and holds_numbers(rival):
                raise RelError(f"The option {option.name} repeats the column {rival.title}. Leave it out.")
        column = separate_ranges.repeated(table, [cell], f"The option {option.name}")[0]
        column.heading, column.place = heading, len(columns)
        columns.append(column)
    return separate_ranges.joined(table, columns)


def _lots(reading: LifeReading, labels: Sequence[Column]) -> tuple[Ints, list[str]]:
    """The lot of each row of the data, numbered as they first appear, and their names."""
    lives, data = reading.roles.lives, reading.data
    named = [column.filled_down().take(lives.origin) for column in labels]
    keys = [level_codes(column.filled_down()) for column in (*named, *reading.chosen)]
    keys.append(
        lives.source if reading.roles.once else np.zeros(len(data), np.intp) if data.leg is None else data.leg
    )
    place = distinct_rows(np.column_stack(keys).astype(np.float64))[1]
    first = np.unique(place, return_index=True)[1]
    names = [
        ", ".join(label_text(c.cells[row]) for c in named if not is_missing(c.cells[row])) or str(number)
        for number, row in enumerate(np.sort(first).tolist(), 1)
    ]
    return np.argsort(np.argsort(first))[place], names


def _mechanisms(reading: LifeReading) -> list[Column]:
    """One rate and one acceleration suit only one failure mechanism."""
    data, roles = reading.data, reading.roles
    mixed = [
        c
        for c in roles.free
        if c.heading.has(Tag.TEST_NAME - {"name", "item"}) and is_words(c) and len(c.labels()[1]) > 1
    ]
    mixed += [column for column in roles.free if column.heading.key == "ea" and varies(column)]
    if data.mode is not None and len(set(data.mode[data.failed & (data.count > 0)].tolist()) - {-1}) > 1:
        mixed.append(roles.mode)
    return mixed


def mixing_note(column: Column) -> str:
    return (
        f"{column.title} varies, and its rows are added together. That is right only if they share one failure "
        "mechanism. Otherwise use one formula for each."
    )
