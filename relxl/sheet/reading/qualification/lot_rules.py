"""The reader's rules, as they apply to the tests of a qualification.

The reader takes rows of time, units and fails for the readouts of one sample. Here they are most often separate
lots, and a wrong choice counts hours twice or not at all. The rules of this module decide that first.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import Option, choice, read_positive
from relxl.sheet.cells.values import Cell
from relxl.sheet.reading.life.lives import level_codes
from relxl.sheet.reading.life.options import COUNT, STATUS, TIME, column_called
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules import across, counts, named
from relxl.sheet.reading.life.rules.order import RULES
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.table.column import Column, label_text
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import holds_counts, holds_numbers, is_filled, is_words
from relxl.sheet.reading.vocabulary.headings import english_key, read_heading
from relxl.sheet.reading.vocabulary.meanings import STATUS_ROLES, TIMING, Role, could_be_size, role_of
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.laws import POWER
from relxl.stats.numerics.arrays import Bools, Floats, Ints


def _number_or_heading(cell: Cell, name: str) -> float | str:
    return label_text(cell) if parse_number(cell) is None else read_positive(cell, name)


AF: Option[Any] = Option(
    "af", "An acceleration factor for all rows, or the heading of a column of them.", _number_or_heading, ""
)
DEVICE_HOURS = Option(
    "device_hours",
    "The heading of hours that are summed over each lot's units.",
    lambda c, _: label_text(c),
    "",
)
LAYOUT = choice(
    "layout",
    "auto; lots, if each row is a separate sample; or readouts, if the same units are read again.",
    ("auto", "lots", "readouts"),
)

GIVEN_AF = replace(POWER, name="af", symbol="af")  # as a law, its column is carried along with the stresses
_MOST_LOST = 0.1  # the share of a sample that may go missing between two readouts
_SMALLEST_LOT = 10
_UNEVEN_LOTS = 4  # the ratio of the largest lot to the smallest


@rule("hours,units,fails,AF; 1000,77,0,78", reads="0,1000,0; 1000,,77")
def factors(roles: Roles) -> Roles | None:
    """A column of acceleration factors stands for the laws."""
    if isinstance(name := roles.options[AF], str) and name:
        found = [column_called(name, roles.free, AF)]
    else:
        words = Tag.ACCELERATION_FACTOR
        found = [c for c in roles.free if c.heading.key in words or c.heading.has(words)]
        found = [column for column in found if not column.heading.has(TIMING) and is_filled(column)]
        if found and (roles.laws or name):
            other = "the laws" if roles.laws else "the option af"
            both = f" To multiply the two, add af={found[0].name}." * bool(roles.laws)
            raise RelError(
                f"Both {listed(found)} and {other} give an acceleration factor. Leave out {other}, or add "
                f"ignore={', '.join(column.name for column in found)}.{both}"
            )
    if len(found) > 1:
        raise RelError(
            f"{listed(found)} could each be the whole acceleration factor. Say which, as in af={found[-1].name}."
        )
    if not found:
        return None
    return named.claim(roles.given(laws=(*roles.laws, LawText(GIVEN_AF, "af", (found[0].heading.text,)))))


def _sizes(roles: Roles) -> list[Column]:
    """The columns that could give the number of units in each lot."""
    if roles.units:
        return [roles.units]
    counted = roles.headed(Role.COUNT)
    if not (roles.fails or roles.headed(Role.FAILS)):
        counted = [c for c in counted if could_be_size(c.heading) or c.heading.key in ("qty", "quantity")]
    return list(filter(holds_counts, roles.headed(Role.UNITS) or counted))


def _with_values(column: Column, values: Floats, heading: str = "") -> Column:
    return column.with_cells(values.tolist(), read_heading(heading) if heading else None)


@rule("device hours,units,fails; 77000,77,1", reads="0,1000,1; 1000,,76")
def device_hours(roles: Roles) -> Roles | None:
    """Hours that are summed over a lot are divided among its units."""
    times = [roles.time] if roles.time else list(filter(holds_numbers, roles.headed(Role.TIME)))
    sizes = _sizes(roles)
    if name := roles.options[DEVICE_HOURS]:
        summed = [column_called(name, roles.free, DEVICE_HOURS)]
    elif len(times) == 1 == len(sizes) and times[0].heading.has(Tag.TOTAL) and TIME not in roles.options:
        raise RelError(
            f"{times[0].title} could be the time of each unit, or the sum over all units. Add the option "
            f"time={times[0].name} for the first, or device_hours={times[0].name} for the second."
        )
    else:
        unrelated = [] if times else roles.headed(Role.UNRELATED)
        summed = [c for c in unrelated if c.heading.has(TIMING) and not c.heading.has(Tag.DERIVED)]
    if len(summed) != 1:
        return None
    if len(sizes) != 1:
        raise RelError(
            f'{summed[0].title} needs a column "units" beside it. With only failures and device hours, use '
            "REL_FIT_UCL."
        )
    units, unit = sizes[0].counts(), time_unit(summed[0].heading) or "hours"
    sizes[0].refuse(units == 0, ", but a lot needs at least one unit.")
    time = _with_values(summed[0], summed[0].numbers() / units, f"time ({unit})")
    return roles.given(time=time, units=sizes[0], once=True)


@rule("hours,units,failed; 1000,77,1; 500,45,0", reads="0,1000,1; 1000,,76; 0,500,0; 500,,45")
def results_of_lots(roles: Roles) -> Roles | None:
    """Beside the sizes of lots, 1 under "failed" is one failure and "pass" is none. Neither is a status."""
    sizes = _sizes(roles)
    if len(sizes) != 1 or roles.status or STATUS in roles.options or COUNT in roles.options:
        return None
    if roles.fails or roles.headed(Role.FAILS, Role.CUMULATIVE, Role.TOTAL_FAILS):
        return None if roles.headed(*STATUS_ROLES) or roles.start else roles.given(units=sizes[0])
    units = sizes[0].values
    whole_lot = (units >= max(_SMALLEST_LOT, np.fmax.reduce(units) / _UNEVEN_LOTS)) | (
        roles.options[LAYOUT] != "auto"
    )
    if len(failed := list(filter(holds_counts, roles.headed(Role.FAILED)))) == 1:
        return (
            roles.given(fails=failed[0], units=sizes[0]) if np.all(whole_lot[failed[0].values > 0]) else None
        )
    if len(verdicts := list(filter(is_words, roles.headed(*STATUS_ROLES)))) != 1:
        return None
    passed = verdicts[0].among(text for text in verdicts[0].texts if english_key(text) in ("pass", "passed"))
    if passed.all():
        return roles.given(fails=_with_values(verdicts[0], np.zeros(len(passed))), units=sizes[0])
    if passed.any() and np.all(whole_lot[~passed]):
        verdicts[0].refuse(~passed, ', which does not say how many units failed. Add a column "fails".')
    return None


@rule("hours,units,fails; 500,231,0; 1000,77,1", reads="0,500,0; 500,,231; 0,1000,1; 1000,,76")
def separate_lots(roles: Roles) -> Roles | None:
    """Rows are separate lots, unless they carry on from one another as readouts do."""
    layout = "lots" if roles.once else roles.options[LAYOUT]
    counted = roles.fails and (roles.units or roles.remaining) and not roles.start and not roles.cumulative
    if not counted or roles.removed or roles.rows_are_legs:
        if layout == "lots":
            raise RelError(
                'Separate lots need only the columns "units", "hours" and "fails", and any stresses.'
            )
        return None
    if layout == "readouts":
        names = set(lot_labels(roles)) - set(roles.headed(Role.BATCH)) if _doubt_of_lots(roles) else set()
        return roles.given(others=tuple(column for column in roles.others if column not in names))
    if layout == "auto":
        if np.isnan(roles.time.values[~roles.time.blank]).any():
            return None  # a row of survivors
        if readouts := _as_readouts(roles):
            return readouts
        _refuse_total(roles)
        roles = roles.given(_doubt_of_lots(roles))
    if roles.units and roles.remaining:
        unaccounted = roles.units.counts() - roles.fails.counts() != roles.remaining.counts()
        roles.remaining.refuse(unaccounted, f", which is not {roles.units.title} less {roles.fails.title}.")
    return roles.given(once=True)


def _as_readouts(roles: Roles) -> Roles | None:
    later, sure, possible = _sequels(roles, lot_labels(roles))
    if possible.any() and not sure.all():
        later, sure, possible = _sequels(roles, [*lot_labels(roles), *filter(is_words, roles.free)])
    if not possible.any():
        return None
    where = roles.time.where(int(later[possible].min()))
    if not sure.all():
        raise RelError(
            f"{where} could be a later readout of the same units, or another lot. If each row is a separate "
            'sample, add layout=lots. Otherwise name each sample in a column "lot", and count any units taken off '
            'test in a column "removed".'
        )
    return roles.given(
        f"{where} is read as a later readout of the same units, so their hours count only once. If each row is a "
        "separate sample, add layout=lots."
    )


def _doubt_of_lots(roles: Roles) -> str:
    """A label such as "after 500 h" under "test" sets rows apart, though they are readouts of one lot."""
    later, sure, _ = _sequels(roles, roles.headed(Role.BATCH))
    if roles.leg or not (len(later) and sure.all()):
        return ""
    return (
        f"{roles.time.where(int(later.min()))} is read as a separate sample. If it is a later readout of the same "
        "units, add layout=readouts, or their hours are counted twice."
    )


def _sequels(roles: Roles, labels: Sequence[Column]) -> tuple[Ints, Bools, Bools]:
    """The rows with the labels and stresses of an earlier one; which fit as its next readout; and which may."""
    time, fails = roles.time.values, roles.fails.values
    units = roles.units.filled_down().values if roles.units else roles.remaining.values + fails
    stresses = [*roles.stresses, *filter(looks_like_stress, roles.free)]
    codes = [level_codes(column.filled_down()) for column in (*labels, *stresses)]
    order = np.lexsort([time, *codes])
    same = np.all([np.diff(code[order]) == 0 for code in (np.zeros(len(time)), *codes)], axis=0)
    earlier, later = order[:-1][same], order[1:][same]
    before, left, now = units[earlier], (units - fails)[earlier], units[later]
    possible = (time[later] != time[earlier]) & ~(now > before) & ~(now < (1 - _MOST_LOST) * left)
    fitting = (now == before) | (now == left) | np.isnan(now + left) | roles.tallied
    return later, possible & fitting, possible


def _refuse_total(roles: Roles) -> None:
    """A last row of sums would count every lot twice."""

    def ends_in_sum(column: Column) -> bool:
        return bool(column and column.values[-1] == column.values[:-1].sum())

    if len(roles.time) > 2 and ends_in_sum(roles.units) and ends_in_sum(roles.fails):
        unnamed = any(column.blank[-1] and not column.blank[:-1].any() for column in lot_labels(roles))
        roles.units.refuse(
            (np.arange(len(roles.time)) == len(roles.time) - 1) & (unnamed or ends_in_sum(roles.time)),
            ", the sum of the rows above. If it is a total, leave it out. If it is a lot, add layout=lots.",
        )


@rule("lots,units per lot,hours,fails; 3,77,1000,1", reads="0,1000,1; 1000,,230")
def several_lots(roles: Roles) -> Roles | None:
    """A row may stand for several lots."""
    lots = [c for c in roles.free if "lots" in c.heading.words and holds_counts(c) and np.any(c.values > 1)]
    if len(lots) != 1 or roles.tallied:
        return None
    each = [
        c for c in (roles.units, *roles.free) if c and c.heading.words[-1:] == ("lot",) and holds_counts(c)
    ]
    each = [column for column in each if column.heading.has(Tag.UNITS | Tag.COUNT | Tag.UNITS_HEADING)]
    if len(each) != 1 or any(column not in each for column in _sizes(roles)):
        return roles.given(
            f"{lots[0].title} is not used: the units of a row are taken as the total of all its lots."
        )
    units = _with_values(each[0], each[0].counts() * lots[0].counts())
    return roles.given(units=units, others=tuple(c for c in roles.others if c not in (*each, *lots)))


@rule("hours,units,fails; 1000,77,0", model="weibull arrhenius", refuses="stress=125")
def laws(roles: Roles) -> Roles | DataTable | None:
    """A stress that has no column may be given in an option."""
    try:
        return named.laws.apply(roles)
    except RelError as refusal:
        hint = " If all tests ran at one condition, give it in an option, as in stress=125."
        raise RelError(refusal.message + hint * ("needs a column" in refusal.message)) from None


def lot_labels(roles: Roles) -> list[Column]:
    """The columns that name a sample: its lot, product or test."""

    def names_samples(column: Column) -> bool:
        called = column.heading.has(Tag.TEST_NAME | Tag.THING) or not column.heading.text
        return called and is_words(column) and not roles.lives.listed

    labels = [c for c in roles.free if role_of(c.heading) is Role.BATCH or names_samples(c)]
    return [roles.leg, *labels] if roles.leg else labels


_CHANGES = {
    across.lots_across: (across.lots_across, factors, several_lots, device_hours),
    counts.failures_counted: (results_of_lots, counts.failures_counted),
    named.laws: (laws,),
    counts.inspected_once: (separate_lots,),
}
LOT_RULES = tuple(step for each in RULES for step in _CHANGES.get(each, (each,)))
