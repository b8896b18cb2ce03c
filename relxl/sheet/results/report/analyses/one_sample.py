"""The lives of units that are all alike."""

from __future__ import annotations

from relxl.sheet.results.report import life
from relxl.sheet.results.report.analyses.analysis import Analysis, Match
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.plan import chosen_plan


def _recognise(case: Case) -> Match:
    return Match.READABLE if len(chosen_plan(case).problem.data) else Match.NONE


def _write(report: Report, case: Case) -> None:
    life.write_life(report, life.begin(report, chosen_plan(case).with_guesses(varying=False)))


ANALYSIS = Analysis("one sample", _recognise, _write, life.HINTS)
