"""What the tests of a qualification demonstrate: the figures behind REL_QUAL and the report on lots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.sheet.cells.common_options import ANY_SIGN, POOL
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import Option, Options, read_positive
from relxl.sheet.cells.values import Cell, Grid
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.qualification.known_laws import (
    counts_cycles,
    cycling_notes,
    in_cycles,
    life_ratios,
    read_hours,
)
from relxl.sheet.reading.qualification.lots import LOT_OPTIONS, Tests
from relxl.sheet.reading.vocabulary.time_units import hours_in
from relxl.sheet.results.refusals import refuse_ignored, refuse_unclear_units
from relxl.stats.closed_form.qualification import (
    Service,
    hazard_between_readouts,
    hours_on_test,
    is_optimistic,
    unit_time,
)
from relxl.stats.closed_form.rates import most_failures
from relxl.stats.data.life_data import LifeData
from relxl.stats.models.support import Feature, require_support
from relxl.stats.numerics.arrays import Bools, Floats, Ints, totals

_MANY_FAILED = 0.05
_ENOUGH_TO_FIT = 10  # failures
_YEAR = 8760.0


def _read_age(cell: Cell, name: str) -> float:
    return 0.0 if parse_number(cell) == 0 else read_hours(cell, name)


SHAPE = Option(
    "shape", "The Weibull shape, taken as known. Default 1; below 1 for early life.", read_positive, 1.0
)
BETA = Option("beta", "Another name for shape.", read_positive, 1.0)
USE_HOURS = Option("use_hours", "The hours of use that FIT and DPPM cover. Default 8,760.", read_hours, _YEAR)
AGE = Option(
    "age", "Hours of use that units have had before then, as in a burn-in. Default 0.", _read_age, 0.0
)
USE_CYCLES: Option[float | None] = Option(
    "use_cycles", "For tests in cycles: the cycles that a unit sees in use_hours.", read_positive, None
)
SERVICE_OPTIONS = (SHAPE, USE_HOURS, AGE)
TEST_OPTIONS = (*LOT_OPTIONS, USE_CYCLES, BETA, POOL, ANY_SIGN, *READING)


@dataclass(frozen=True)
class Lots:
    """Each array has a row for each lot. `longest` is its time on test, and `use_hours` are device hours of use."""

    names: list[str]
    units: Floats
    longest: Floats
    fails: Floats
    af: Floats
    use_hours: Floats
    exposure: Floats
    fit_upper: Floats


@dataclass(frozen=True)
class Qualification:
    """`fit` and `dppm` are an estimate and its upper limit. The tests ran for `on_test`, in `unit`."""

    fit: Floats
    dppm: Floats
    unit: str
    on_test: float
    use_hours: float
    af: float
    condition: str
    service: Service
    lots: Lots
    notes: list[str]


def qualify(
    found: Tests, laws: Sequence[LawText], use: Grid | None, confidence: float, options: Options
) -> Qualification:
    if SHAPE in options and BETA in options:
        raise RelError("The options give both shape and beta. Keep one.")
    data, timed = found.data, not in_cycles(found.time_unit)
    require_support("REL_QUAL", data, supports=[Feature.LATE_ENTRY])
    refuse_ignored(found.stresses.ignored, options, 'Give it a law, or add a column "af"')
    refuse_unclear_units(found.stresses)
    by_laws, condition = life_ratios(found.stresses, found.order, use, "use", options, timed)
    af = by_laws if found.af is None else by_laws * found.af
    in_hours = _hours_in_unit(found, laws, options)
    service = Service(options[USE_HOURS], options[AGE], options[SHAPE] * options[BETA])
    time, in_use = hours_on_test(data), af * in_hours
    exposure = service.exposure(data, time, in_use)
    if not 0 < exposure.sum() < np.inf:
        raise NoAnswer(
            "The tests have no time on test to work from. Check the units, the hours and the shape."
        )
    unit, per_unit = ("hours", in_hours) if timed else ("cycles", 1.0)
    used, longest = unit_time(data, time, in_use), np.zeros(len(found.lot_names))
    np.maximum.at(longest, found.lot, time * per_unit)
    rows = np.array([data.count * data.failed, exposure, service.exposure(data, data.start, in_use)])
    hazard, by_readouts = _hazards(rows, np.zeros(len(data), dtype=np.intp), confidence)
    if np.isinf(hazard).any():
        raise NoAnswer(
            "Every unit had failed by its first readout, so the failure rate has no upper limit. Add an earlier "
            "readout, or the units that survived."
        )
    lots = Lots(
        found.lot_names,
        totals(found.lot, data.count),
        longest,
        totals(found.lot, rows[0]),
        af[np.unique(found.lot, return_index=True)[1]],
        totals(found.lot, used),
        totals(found.lot, exposure),
        service.fit(_hazards(rows, found.lot, confidence)[0][:, 1]),
    )
    doubts = _doubts(found, af, service, None if by_readouts[0] else rows[1:].sum(axis=1))
    return Qualification(
        service.fit(hazard[0]),
        service.dppm(hazard[0]),
        unit,
        unit_time(data, time, per_unit).sum(),
        used.sum(),
        used.sum() / unit_time(data, time, in_hours).sum(),
        condition,
        service,
        lots,
        [*found.notes, *cycling_notes(laws, timed), *doubts],
    )


def _hazards(rows: Floats, lot: Ints, confidence: float) -> tuple[Floats, Bools]:
    """For each lot, the cumulative hazard in the service with its upper limit, and whether the custom was dropped.

    `rows` has the failures of each row of the data, its exposure, and its exposure without the last interval.
    """
    fails, exposure, least = (totals(lot, each) for each in rows)
    hazards = np.column_stack([fails, most_failures(fails, np.array([confidence]))]) / exposure[:, None]
    optimistic = is_optimistic(fails, exposure, least)
    for each in np.flatnonzero(optimistic):
        own_fails, own_exposure, own_least = rows[:, lot == each]
        hazards[each] = hazard_between_readouts(own_fails, own_exposure, own_least, confidence)
    return hazards, optimistic


def _hours_in_unit(found: Tests, laws: Sequence[LawText], options: Options) -> float:
    """The hours in one unit of the tests' time. A cycle lasts as long as one does in use."""
    cycles = options[USE_CYCLES]
    if cycles and (in_cycles(found.time_unit) or not found.time_unit):
        if not found.time_unit:
            raise RelError('The option use_cycles is for tests in cycles. Use the heading "cycles".')
        return options[USE_HOURS] / cycles
    if in_cycles(found.time_unit):
        raise RelError(
            "FIT is a rate per hour, but the tests are in cycles. Say how many cycles a unit sees in "
            f"{options[USE_HOURS]:,g} hours of use, as in use_cycles=365."
        )
    if cycles:
        raise RelError(f"The option use_cycles is for tests in cycles, but these are in {found.time_unit}.")
    if counts_cycles(laws) and not found.time_unit:
        raise RelError(
            'The length of the tests could be in cycles or in hours. Use the heading "cycles" or "hours".'
        )
    return hours_in(found.time_unit, "FIT", found.data.start)


def _doubts(found: Tests, af: Floats, service: Service, by_custom: Floats | None) -> list[str]:
    """`by_custom` has the exposure with and without the failures' last intervals, if they count in full."""
    data, notes = found.data, []
    if found.af is None and not found.stresses.headings:
        notes.append(
            "There is no law and no af, so these figures are for the conditions of the test, not for use."
        )
    if af.min() < 1:
        notes.append("A test is milder than use: its AF is below 1. Check the levels of stress.")
    if _found_failed(data) > _MANY_FAILED * data.units:
        counted = (
            "so each is taken to have failed at some time before its readout, and not to have run until then."
        )
        if by_custom is not None:
            counted = (
                "and they count for their full hours, which is optimistic. If they failed early, FIT is up to "
                f"{by_custom[0] / by_custom[1] - 1:.0%} higher."
            )
        notes.append(
            f"{_found_failed(data) / data.units:.0%} of the units were found failed, {counted} If the lots were "
            "read more than once, check the shape: fit a Weibull with REL_MLE."
        )
    elif data.failures >= _ENOUGH_TO_FIT and service.shape == 1:
        notes.append(
            f"The failure rate is taken as constant. With {data.failures:,.0f} failures you can check that: fit a "
            "Weibull with REL_MLE, and see whether its shape is near 1."
        )
    if service.age and service.shape == 1:
        notes.append(
            "With a constant failure rate, age makes no difference. For early life, give a shape below 1."
        )
    return notes


def _found_failed(data: LifeData) -> float:
    """The units that failed at an unknown time before a readout."""
    return float(data.count @ (data.failed & ~data.exact))
