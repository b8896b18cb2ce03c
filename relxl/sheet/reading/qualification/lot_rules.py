"""The reader's rules, as they apply to the tests of a qualification."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import Option, read_positive
from relxl.sheet.cells.values import Cell
from relxl.sheet.reading.life.options import COUNT, STATUS, TIME, column_called
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules import across, counts, named, rows, summed_time
from relxl.sheet.reading.life.rules.order import RULES
from relxl.sheet.reading.life.rules.rows import total_among, without_total
from relxl.sheet.reading.life.rules.rule import rule, several
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.qualification.samples import LAYOUT, separate_lots
from relxl.sheet.reading.table.column import Column, diagnosis, label_text, unclear
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import holds_counts, holds_numbers, is_filled, is_words
from relxl.sheet.reading.vocabulary.headings import english_key, read_heading
from relxl.sheet.reading.vocabulary.meanings import STATUS_ROLES, TIMING, Role, could_be_size
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.laws import POWER
from relxl.stats.numerics.arrays import Floats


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

GIVEN_AF = replace(POWER, name="af", symbol="af")  # as a law, its column is carried along with the stresses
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
            raise unclear(
                Cause.SPARE_COLUMN,
                f"Both {listed(found)} and {other} give an acceleration factor.",
                found,
                f"To use the column, leave out {other}.",
                Fix(f"To use {other}", ignore=", ".join(column.name for column in found)),
                Fix("To multiply the two", af=found[0].name) if roles.laws else "",
            )
    if len(found) > 1:
        raise several(found[::-1], "the whole acceleration factor", "af")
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
    elif len(times) == 1 == len(sizes) and TIME not in roles.options:
        time = times[0].as_times()
        ways = Fix("For each unit", time=time.name), Fix("For the sum", device_hours=time.name)
        if summed_time.is_summed(time, sizes[0]):
            note = f"{time.title} is read as the sum over the units."
            roles, summed = roles.given(f"{note} {Fix('If it is for each unit', time=time.name)}"), times
        elif time.heading.has(Tag.TOTAL):
            finding = f"{time.title} could be the time of each unit, or the sum over all units."
            raise unclear(Cause.ROLE, finding, [time], *ways)
        elif summed_time.may_be_summed(time, sizes[0]):
            finding = f"{time.title} is read as the time of each unit, but could be the sum over all units."
            return roles.doubting(diagnosis(Cause.ROLE, finding, [time], *ways))
        else:
            return None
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
    time = summed[0].as_times()
    units, unit = sizes[0].counts(), time_unit(time.heading) or "hours"
    sizes[0].refuse(units == 0, ", but a lot needs at least one unit.")
    time = _with_values(time, time.numbers() / units, f"time ({unit})")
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


@rule(
    "lot,units,hours,fails; A,77,1000,0; B,77,1000,0; All,154,1000,0",
    reads="0,1000,0; 1000,,77; 0,1000,0; 1000,,77",
)
def total_of_lots(roles: Roles) -> Roles | DataTable | None:
    """A row of sums would count every lot twice."""
    total = (
        total_among(roles, [roles.units, *roles.used], small=True) if roles.units and roles.fails else None
    )
    if total is None or not total.sure:
        outcome = rows.total_by_its_numbers.apply(roles)
        if total is None or isinstance(outcome, DataTable):
            return outcome
    if roles.options[LAYOUT] == "lots" and not total.marked:
        total = replace(total, sure=False)
    return without_total(roles, total)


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
        if refusal.cause is not Cause.NO_STRESS:
            raise
        fix = Fix("If all tests ran at one condition", example=True, stress=125)
        raise RelError(replace(refusal.diagnosis, advice=(*refusal.diagnosis.advice, fix))) from None


_CHANGES = {
    across.lots_across: (across.lots_across, factors, several_lots, device_hours),
    counts.failures_counted: (results_of_lots, counts.failures_counted),
    rows.total_by_its_numbers: (total_of_lots,),
    named.laws: (laws,),
    summed_time.summed_time: (),
    counts.inspected_once: (separate_lots,),
}
LOT_RULES = tuple(step for each in RULES for step in _CHANGES.get(each, (each,)))
