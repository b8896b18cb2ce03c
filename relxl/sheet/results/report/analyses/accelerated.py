"""Life in use, from a test at higher stress."""

from __future__ import annotations

from relxl.errors import RelError
from relxl.sheet.results.report import life
from relxl.sheet.results.report.analyses.analysis import Analysis, Match
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.plan import chosen_plan


def _recognise(case: Case) -> Match:
    plan = chosen_plan(case).with_guesses()
    return Match.EVIDENT if plan.has_stresses and not plan.has_groups else Match.NONE


def _write(report: Report, case: Case) -> None:
    plan = chosen_plan(case).with_guesses()
    if not (plan.has_stresses or plan.steady):
        named = 'Name the law and its column in Model, as in "weibull arrhenius(Oven)"'
        fix = "Choose stress or temperature beside its column" if case.inputs.choices else named
        raise RelError(f"No column of the table looks like a stress. {fix}, or choose another analysis.")
    life.write_life(report, life.begin(report, plan))


ANALYSIS = Analysis("accelerated", _recognise, _write, life.HINTS)
