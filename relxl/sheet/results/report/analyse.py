"""From a table and the inputs to a finished report."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relxl.errors import Diagnosis, RelError, listing
from relxl.sheet.cells.values import Cell, Grid, is_blank, is_omitted, refuse_failed_result, show
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.table.locate import trimmed
from relxl.sheet.reading.table.totals import TOTALS
from relxl.sheet.results.report import life
from relxl.sheet.results.report.advice import for_the_sheet
from relxl.sheet.results.report.analyses.registry import pick
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.column_list import list_columns
from relxl.sheet.results.report.draft import Doubt, Report
from relxl.sheet.results.report.inputs import read_choices, read_inputs
from relxl.sheet.runtime import error_log

_latest: dict[bytes, Report] = {}  # the formulas of a sheet ask for the same report


def analyse(
    data: Grid, block: Grid | None = None, stress: Grid | None = None, use: Sequence[Cell] = ()
) -> Report:
    """A refusal does not raise. It becomes the report's answer, and takes away every figure.

    Where `stress` is a list of columns, `use` may give the levels in order all the same.
    """
    try:
        key = hashlib.sha256(pickle.dumps((data, block, stress, use))).digest()
    except (TypeError, AttributeError, pickle.PicklingError):  # a cell that holds some odd object
        key = b""
    report = _latest.get(key) if key else None
    if report is None:
        # Checks that a small test cannot have are no fault of the user's. Overflow is met on purpose in the tails.
        with error_log.kept_as_it_is(), np.errstate(all="ignore"):
            report = _analyse(data, block, stress, use)
        _latest.clear()
        _latest[key] = report
    return report


def without_loose_columns(data: Grid, spare: int) -> Grid:
    """Of the last `spare` columns, only those that join on to the table belong to it."""
    data = trimmed(data) or data[:1]
    for place in range(max(len(data[0]) - spare - 1, 1), len(data[0])) if spare else ():
        if all(is_blank(row[place]) for row in data):
            return trimmed([row[:place] for row in data]) or [[None]]
    return data


def _analyse(data: Grid, block: Grid | None, stress: Grid | None, use: Sequence[Cell]) -> Report:
    report = Report(size=(len(data), len(data[0])), hints=dict(life.HINTS))
    # The columns are listed even if an input cannot be read.
    case = Case(data, replace(read_inputs(None, None), choices=read_choices(stress)))
    try:
        if is_omitted(data):
            raise RelError("The table is empty.")
        refuse_failed_result(data, "data")
        inputs = read_inputs(block, stress)
        case = Case(data, replace(inputs, use=(*inputs.use, *use)))
        analysis = pick(case)
        report.analysis, report.hints = analysis.name, dict(analysis.hints)
        analysis.write(report, case)
    except RelError as refusal:
        report.refuse(refusal)
        with suppress(RelError):  # the list's own entries are at fault
            report.refuse(RelError(for_the_sheet(case, refusal.diagnosis), refusal.code))
    for doubt in _doubts_of(report.life_reading.roles) if report.life_reading else ():
        columns = [column for column in case.table.columns if column.origin in doubt.columns]
        report.doubts.append(Doubt(str(for_the_sheet(case, doubt)), columns))
    with suppress(RelError):  # there is no table
        list_columns(report, case)
    _label_levels(report, [] if case.inputs.choices else [cell for row in stress or [] for cell in row])
    report.tidy()
    return report


def _doubts_of(roles: Roles) -> tuple[Diagnosis, ...]:
    """The reader's own, and its guesses at totals until the user has settled those."""
    return roles.doubts if TOTALS in roles.options else (*roles.table.guesses, *roles.doubts)


def _label_levels(report: Report, levels: list[object]) -> None:
    """Of the levels that are given in order. Each keeps a label while a refusal hides the names of the stresses."""
    report.stress_labels = [each.label for each in report.stresses]
    extra = levels[len(report.stresses) :]
    for number, level in enumerate(extra, len(report.stresses) + 1):
        report.stress_labels.append("" if is_blank(level) or level == 0 else f"Stress {number}")
    idle = [
        show(level) for level in extra if not is_blank(level) and level != 0
    ]  # some hosts pass 0 for a blank
    if idle and not report.refusal:
        has = f"only {listing(report.stress_labels[: len(report.stresses)])}" if report.stresses else "none"
        report.doubts.append(
            Doubt(f"A level in use ({', '.join(idle)}) has no stress to go with. The table has {has}.")
        )
