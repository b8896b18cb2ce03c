"""The plan table, written and read: a row for each leg, with its stresses, hours and units."""

from __future__ import annotations

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.specs.spec import Spec
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.evidence import holds_counts, varies
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.vocabulary.headings import key, read_heading
from relxl.sheet.reading.vocabulary.meanings import stress_kind
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats
from relxl.stats.planning.problem import Plan, Stress

_HOURS = ("hours", "time", "duration", "test hours", "test time")
_UNITS = ("units", *sorted(Tag.UNITS - {"units"}))
_FAILS = ("fails", "failures")
_DERIVED = ("life", "expected fails", *Tag.LEG)
_MOST_LEGS = 1000


def plan_rows(spec: Spec, plan: Plan) -> Rows:
    guess = spec.guess
    life = guess.life * np.exp(guess.log_life(guess.depths(plan.levels)) - np.log(guess.life))
    legs = np.arange(1, len(plan.units) + 1)
    body = np.column_stack([legs, plan.levels, plan.hours, plan.units, life, guess.expected_fails(plan)])
    hours = "hours" if spec.time_unit == "hours" else f"time ({spec.time_unit})"
    return [["leg", *spec.headings, hours, "units", "life", "expected fails"], *body.tolist()]


def read_plan(grid: Grid, spec: Spec, to_failure: bool = False) -> tuple[Plan, tuple[str, ...]]:
    """The plan, and notes on what was left out. `life` and `expected fails` are worked out afresh.

    With `to_failure`, each leg stops at its number under `fails`, or else at its expected failures.
    """
    stresses = spec.guess.stresses
    names = [read_heading(stress.name).name for stress in stresses]
    table = read_table(grid, "plan", (*names, *_HOURS, *_UNITS, *_FAILS, *_DERIVED))
    caps.check_work(len(table), _MOST_LEGS, "The number of legs in plan", "Select only the plan.")
    # A row that is numbered and otherwise empty is a leg not in use.
    inputs = [column for column in table.columns if column.heading.key not in map(key, _DERIVED)]
    if inputs:
        table = table.take(~np.logical_and.reduce([column.blank for column in inputs]))
    if not len(table):
        raise RelError("plan has no legs. Fill in a row for each: its stresses, hours and units.")

    def others(headings: tuple[str, ...]) -> list[str]:
        return [heading for heading in headings if key(heading) not in map(key, names)]

    levels = np.column_stack(list(map(_levels, map(table.need, names), stresses, spec.units)))
    units = _positive(table.need(*others(_UNITS)))
    _refuse_unread(table, [*names, *_HOURS, *_UNITS, *_FAILS, *_DERIVED])
    rows, fails = tuple(table.rows.tolist()), table.find(*others(_FAILS))
    if to_failure and fails is not None:
        stop_at = fails.counts()
        fails.refuse(
            (stop_at < 1) | (stop_at > units), ", but a leg stops at 1 failure or more, up to its units."
        )
        return Plan(levels, np.full(len(units), np.inf), units, stop_at, rows), table.notes
    plan = Plan(levels, _hours(table, others(_HOURS), spec), units, None, rows)
    if to_failure:
        stop_at = np.clip(np.rint(spec.guess.expected_fails(plan)), 1, units)
        return Plan(levels, plan.hours, units, stop_at, rows), table.notes
    unused = (
        () if fails is None else (f"The column {fails.title} of plan is not used: legs stop at their hours.",)
    )
    return plan, (*table.notes, *unused)


def _refuse_unread(table: DataTable, known: list[str]) -> None:
    """A column that would change the plan, but that the spec gives no way to use."""
    keys = set(map(key, known))
    for column in table.columns:
        if column.heading.key in keys or key(column.heading.text) in keys:
            continue
        if looks_like_stress(column) and varies(column) and not _repeats_another(column, table):
            raise RelError(
                f"{column.title} in plan varies and looks like a stress, but spec has no stress of that name. "
                "Add it to spec, or leave the column out."
            )
        if "lots" in column.heading.words and holds_counts(column) and np.any(column.values > 1):
            raise RelError(
                f'plan has {column.title}, but "units" must count all the lots of a leg. Leave it out.'
            )


def _repeats_another(column: Column, table: DataTable) -> bool:
    """Whether it only restates a stress of its kind, as a temperature in kelvin beside one in °C does."""
    return any(stress_kind(other.heading) is stress_kind(column.heading) for other in table.others(column))


def _levels(column: Column, stress: Stress, spec_unit: str) -> Floats:
    column = column.without_units()
    if stress.law.thermal and spec_unit and not column.heading.unit:
        raise RelError(
            f"spec gives {stress.name} in {spec_unit}. Put the unit in plan's heading {column.title}."
        )
    levels = column.celsius(stress.constants) if stress.law.thermal else column.numbers()
    if stress.law.thermal:
        column.refuse(levels <= -stress.constants.kelvin, ", which is not above absolute zero.")
    if stress.law.positive:
        column.refuse(levels <= 0, f", but the {stress.law.name} law needs a stress above 0.")
    far = ~(np.abs(stress.rise(stress.depth(levels))) < 400)
    column.refuse(far, f", far from the spec's range of {stress.use:g} to {stress.high:g}.")
    return levels


def _hours(table: DataTable, headings: list[str], spec: Spec) -> Floats:
    column = table.need(*headings).without_units()
    unit = time_unit(column.heading)
    if unit not in ("", spec.time_unit):
        raise RelError(
            f"plan has {column.title} in {unit}, and spec has life in {spec.time_unit}. Use one unit."
        )
    return _positive(column)


def _positive(column: Column) -> Floats:
    values = column.numbers()
    column.refuse(values <= 0, ", but it must be above 0. Clear the row if the leg is not used.")
    column.refuse(values > 1e100, ", which is too large.")
    return values
