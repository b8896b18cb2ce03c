"""Qualification: the failure rate that stress tests demonstrate, and the test that equals a mission."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import ANY_SIGN, CONSTANTS, POOL
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice
from relxl.sheet.reading.life.account import account_for, left_out
from relxl.sheet.reading.life.options import IGNORE, TIME
from relxl.sheet.reading.model.stresses import Stresses
from relxl.sheet.reading.qualification.known_laws import (
    cycling_notes,
    laws_for,
    life_ratios,
)
from relxl.sheet.reading.qualification.lots import read_tests
from relxl.sheet.reading.qualification.mission import read_profile
from relxl.sheet.reading.qualification.mission_columns import MISSION_OPTIONS, REPEATS, TOTAL
from relxl.sheet.results.qualification import SERVICE_OPTIONS, TEST_OPTIONS, qualify
from relxl.sheet.results.refusals import refuse_ignored, refuse_unclear_units
from relxl.sheet.runtime.arguments import Confidence, Data, Laws, Stress, Table
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE
from relxl.stats.numerics.arrays import Floats

_FACTS = "or facts, for how the table was read and the headings of its stresses."
SHOW_LOTS = choice("show", f"table; lots, for one row per lot; {_FACTS}", ("table", "lots", "facts"))
SHOW_ROWS = choice(
    "show", f"table; rows, for what each row of the profile adds; {_FACTS}", ("table", "rows", "facts")
)

_LOTS = [["lot", "units", "hours", "fails", "temperature"], ["A", 231, 1000, 0, 125], ["B", 77, 500, 1, 150]]
_PROFILE = [
    ["temperature", "hours"],
    *([25, 1200], [70, 5000], [85, 5000], [100, 5000], [115, 2800], [125, 1000]),
]


@function(
    Group.QUALIFICATION,
    Example(
        (_LOTS, "arrhenius", 55, 0.6, "Ea=0.7"), 72.446411, "R's poisson.test on the hours of use", (1, 3)
    ),
    options=(*SERVICE_OPTIONS, SHOW_LOTS, *TEST_OPTIONS),
    parameters=True,
    headed=True,
)
def rel_qual(
    tests: Data,
    laws: Laws | None = None,
    use: Stress | None = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    options: Options = NO_OPTIONS,
) -> Rows:
    """FIT and early-life DPPM in use, with their one-sided upper limits, from the stress tests of one or more lots.

    Failures and hours are added over the lots. The acceleration is taken as known: give each coefficient in the
    options, as in "Ea=0.7", or give a column af. Use one formula for each failure mechanism.

    Args:
        tests: One row per lot, with units, hours, fails, and the stresses or af. Results such as 0/77, and any
            life data, are read too.
        laws: One law for each stress, such as "arrhenius". Leave it out if the tests have a column af.
        use: The condition in use, with temperatures in °C. Give several stresses under their headings.
        confidence: One-sided confidence level. Default 90%. Data sheets usually quote 60%.
    """
    named = laws_for(laws, options)
    found = read_tests(tests, named, options)
    if options[SHOW_LOTS] == "facts":
        lots = f"{len(found.lot_names):,} lot{'s' * (len(found.lot_names) > 1)},"
        # The account takes the lots for columns that were pooled or left out, but here they are used.
        read = account_for(found.reading).sentence.removesuffix(left_out(found.reading.roles)).strip()
        return _facts(f"{lots} {read} {found.remark}", found.stresses)
    shown = qualify(found, named, use, confidence, options)
    if options[SHOW_LOTS] == "lots":
        each = shown.lots
        columns = {
            "units": each.units,
            shown.unit: each.longest,
            "fails": each.fails,
            "AF": each.af,
            "use device hours": each.use_hours,
            "FIT upper": each.fit_upper,
        }
        return _listing("lot", each.names, columns) + layout.note_rows(shown.notes)
    return layout.parameter_table(
        [("FIT", shown.fit[0], None, shown.fit[1]), ("DPPM", shown.dppm[0], None, shown.dppm[1])],
        [(f"device {shown.unit}", shown.on_test), ("use device hours", shown.use_hours)],
        [("AF", shown.af, shown.condition and f"Use: {shown.condition}.")],
        [("units", found.data.units, found.remark), ("fails", found.data.failures)],
        [("use hours", shown.service.hours), ("confidence", confidence, "one-sided")],
        notes=shown.notes,
    )


def _facts(sentence: str, stresses: Stresses) -> Rows:
    """As REL_READING gives them. They need no condition and no coefficient."""
    named = ([f"stress {number}", name] for number, name in enumerate(stresses.written_names, 1))
    return [["fact", "value"], ["sentence", sentence.strip()], *named]


def _listing(heading: str, labels: Sequence[str | int], columns: dict[str, Floats]) -> Rows:
    figures = np.column_stack(list(columns.values())).tolist()
    return [[heading, *columns], *([label, *row] for label, row in zip(labels, figures, strict=True))]


@function(
    Group.QUALIFICATION,
    Example(
        (_PROFILE, "arrhenius", 125, "Ea=0.7"), 4633, "Microchip's automotive mission profile", (1, 1), 1e-4
    ),
    options=(TOTAL, REPEATS, SHOW_ROWS, TIME, IGNORE, *MISSION_OPTIONS, POOL, ANY_SIGN, *CONSTANTS),
    parameters=True,
    headed=True,
)
def rel_mission(profile: Table, laws: Laws, stress: Stress, options: Options = NO_OPTIONS) -> Rows:
    """The test hours or cycles that age a product as much as its mission profile does, and the overall AF.

    Give each coefficient in the options, as in "Ea=0.7". For norris-landzberg these are n, m and Ea.

    Args:
        profile: One row per condition, with its hours, cycles or percent, and one column for each stress.
        laws: One law for each stress, such as "arrhenius voltage", "peck" or "norris-landzberg".
        stress: The condition of the test, with temperatures in °C. Give several stresses under their headings.
    """
    named = laws_for(laws, options)
    if not named:
        raise RelError('laws must name at least one law, such as "arrhenius".')
    mission = read_profile(profile, named, options)
    if options[SHOW_ROWS] == "facts":
        rows = f"{len(mission.durations):,} row{'s' * (len(mission.durations) > 1)}"
        read = (
            f"{rows}, {mission.durations.sum():,.0f} {mission.unit} in all, from {mission.duration_heading}."
        )
        return _facts(f"{read} {mission.remark}", mission.stresses)
    refuse_ignored(mission.stresses.ignored, options, "Give it a law")
    refuse_unclear_units(mission.stresses)
    unit, timed = mission.unit, mission.unit == "hours"
    ratios, condition = life_ratios(mission.stresses, mission.order, stress, "stress", options, timed)
    on_test = mission.durations * ratios
    notes = [*mission.notes, *cycling_notes(named, timed)]
    if on_test.sum() > mission.durations.sum():
        notes.append(
            "The test is milder than the mission as a whole, so it has to be longer than the mission."
        )
    if options[SHOW_ROWS] == "rows":
        columns = {
            unit: mission.durations,
            "AF": 1 / ratios,
            f"test {unit}": on_test,
            "share": on_test / on_test.sum(),
        }
        return _listing("row", mission.labels, columns) + layout.note_rows(notes)
    return layout.parameter_table(
        [
            (f"test {unit}", on_test.sum()),
            ("AF", mission.durations.sum() / on_test.sum(), f"Test: {condition}."),
        ],
        [(f"mission {unit}", mission.durations.sum(), mission.remark)],
        notes=notes,
    )
