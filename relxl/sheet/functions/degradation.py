"""Degradation: from readings of a drifting value to its power law, to life data, and to failures in use."""

from __future__ import annotations

from typing import Annotated

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.sheet.cells.common_options import ANY_SIGN, CONSTANTS, PADDING, POOL, SIDES
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Option, Options, choice, flag
from relxl.sheet.cells.values import Grid, is_blank, is_error, show, single
from relxl.sheet.examples.simulated import ROOT_TIME
from relxl.sheet.reading.degradation.layouts import READINGS_OPTIONS
from relxl.sheet.reading.model.conditions import read_conditions
from relxl.sheet.results import drift
from relxl.sheet.results.drift import DIRECTION, DIRECTION_OR_EITHER, DRIFT, FITTING, NO_DIRECTION
from relxl.sheet.results.refusals import refuse_ignored, refuse_suspect_coefficients, refuse_unclear_units
from relxl.sheet.runtime.arguments import (
    Confidence,
    Kind,
    Laws,
    Number,
    Numbers,
    Stress,
    Table,
    read_confidence,
    read_numbers,
)
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.degradation.drift import FALL
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE, LimitRequest
from relxl.stats.inference.predict import paired
from relxl.stats.numerics.arrays import Floats

SHOW = choice(
    "show",
    "table; units, for each unit's A; or readings, for each drift beside its fit.",
    ("table", "units", "readings"),
)
_ONE_LEVEL = "It changes within a unit: give each unit its set point"
INTERPOLATE = flag("interpolate", "yes gives exact times, on the power law between the two readings.")
CONFIDENCE: Option[float | None] = Option(
    "confidence",
    "Adds lower and upper limits at this level beside the estimate.",
    lambda cell, name: read_confidence([[cell]], name),
    None,
)


def _margins(grid: Grid, name: str) -> Floats:
    """A row or a column of numbers, with or without a heading."""
    first = grid[0][0]
    if isinstance(first, str) and first.strip()[:1].isalpha() and len(grid) + len(grid[0]) > 2:
        grid = grid[1:] if len(grid) > 1 else [grid[0][1:]]
    return read_numbers(grid, name)


def _law_text(laws: Grid) -> str | None:
    cell = single(laws, "laws")
    if is_blank(cell):
        return None
    if not isinstance(cell, str) or is_error(cell):
        raise RelError(f'laws must be text, such as "arrhenius", or blank, but is {show(cell)}.')
    return cell


Margins = Annotated[Floats, Kind(_margins)]
LawsOrBlank = Annotated[Grid, Kind(lambda grid, _: grid, zero_is_omitted=True, may_be_blank=True)]


@function(
    Group.DEGRADATION,
    Example((ROOT_TIME,), 0.5, "the table, in which each unit falls with the square root of time", (1, 1)),
    options=(SHOW, *FITTING, SIDES, *READINGS_OPTIONS, *CONSTANTS),
    parameters=True,
    headed=True,
)
def rel_degrade(
    readings: Table,
    laws: Laws | None = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    options: Options = NO_OPTIONS,
) -> Rows:
    """Fits drift = A·t^n: one exponent, the distribution of the units' A, and the acceleration by stress.

    Units that improve stay in the fit, with A below 0. A law's coefficient is that of life, as in REL_MLE.

    Args:
        readings: The columns unit, time, value and any stresses; or time and one column per unit; or one row
            per unit, with times as headings. Each unit needs a reading at time 0.
    """
    found = drift.read_drift(readings, laws, options[DIRECTION], options)
    fit, reference = drift.fit(found, options)
    if options[SHOW] == "units":
        return drift.unit_table(found, fit, reference)
    if options[SHOW] == "readings":
        return drift.reading_table(found, fit)
    return drift.fit_table(
        found, fit, reference, LimitRequest(confidence, options[SIDES], options[drift.METHOD])
    )


@function(
    Group.DEGRADATION,
    Example((ROOT_TIME, 0.05), 4, "the table: unit c has lost 3% at time 1 and 6% at time 4", (3, 1)),
    options=(DRIFT, DIRECTION_OR_EITHER, INTERPOLATE, POOL, *READINGS_OPTIONS),
    headed=True,
)
def rel_degrade_times(readings: Table, limit: Number, options: Options = NO_OPTIONS) -> Rows:
    """Life data for REL_MLE from readings: the two readings between which each unit first reached the limit.

    A unit that never reached it is a survivor at its last reading. The stresses are kept.

    Args:
        readings: As for REL_DEGRADE. Each unit needs a reading at time 0.
        limit: The drift that is a failure, such as 10%; with drift=absolute, in the value's unit. A
            negative limit is a fall.
    """
    direction = options[DIRECTION_OR_EITHER]
    if limit == 0:
        raise RelError("limit is 0. Give the drift that counts as a failure, such as 10%.")
    if limit < 0 and direction not in (DIRECTION_OR_EITHER.default, FALL):
        raise RelError(f"limit is {show(limit)}, a fall, but direction is {direction}. Change one of them.")
    found = drift.read_drift(readings, None, FALL if limit < 0 else direction, options)
    refuse_ignored(found.study.unsteady, options, _ONE_LEVEL)
    found.check_reachable(np.array([abs(limit)]), "limit")
    return drift.life_table(found, abs(limit), options[INTERPOLATE])


@function(
    Group.DEGRADATION,
    Example(
        (ROOT_TIME, None, 16, 0.12, None, "distribution=normal"),
        0.1586553,
        "1 − Φ(1): the drift by time 16 is 8% ± 4%",
        tolerance=1e-5,
    ),
    options=(*FITTING, CONFIDENCE, SIDES, POOL, ANY_SIGN, *READINGS_OPTIONS, *CONSTANTS, *PADDING),
    parameters=True,
)
def rel_degrade_pfail(
    readings: Table,
    laws: LawsOrBlank,
    time: Numbers,
    margin: Margins,
    stress: Stress | None = None,
    options: Options = NO_OPTIONS,
) -> Floats:
    """Fraction of shipped units whose drift uses up their margin by a time, such as Fmax fails at end of life.

    Units with no margin fail the screen, and do not count as shipped.

    Args:
        readings: As for REL_DEGRADE. Each unit needs a reading at time 0.
        laws: One law for each stress, such as "arrhenius". Blank if the readings were taken in use conditions.
        time: The end of life, in the unit of the readings. Several times give one row each.
        margin: The drift that a unit can tolerate, such as 3%; or a range with each unit's margin over its
            bin's limit, as a fraction of its value.
    """
    found = drift.read_drift(readings, _law_text(laws), options[DIRECTION], options)
    stresses = found.study.stresses
    refuse_ignored(found.study.unsteady, options, _ONE_LEVEL)
    refuse_ignored(stresses.ignored, options, 'Give it a law, such as "arrhenius"')
    refuse_unclear_units(stresses)
    if not found.sure:
        raise NoAnswer(NO_DIRECTION)
    if not len(margin):
        raise RelError("margin has a heading and no numbers under it.")
    found.check_reachable(margin, "margin")
    time, conditions = paired(time, read_conditions(stress, stresses), "time")
    fit, _ = drift.fit(found, options)
    refuse_suspect_coefficients(fit.suspect_coefficients(), options)
    confidence = options[CONFIDENCE]
    return fit.pfail(
        time,
        conditions,
        margin,
        LimitRequest(confidence, options[SIDES], options[drift.METHOD]) if confidence else None,
    )
