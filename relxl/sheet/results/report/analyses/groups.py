"""The lives of groups, such as suppliers, against each other."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.sheet.reading.groups import BY
from relxl.sheet.reading.life.rules.stacking import numbered_alike
from relxl.sheet.reading.model.model_text import read_model_text
from relxl.sheet.reading.table.column import Column, label_text
from relxl.sheet.results.groups import comparison_notes, lives_differ, verdict
from relxl.sheet.results.open_choice import likeliest
from relxl.sheet.results.refusals import refuse_ignored, refuse_unclear_units
from relxl.sheet.results.report import canvas, doubts, formulas, life, predictions, unused
from relxl.sheet.results.report.analyses.analysis import Analysis, Match
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.formulas import Percent
from relxl.sheet.results.report.plan import Plan, chosen_plan
from relxl.sheet.results.report.study import Study
from relxl.stats.checks.groups.comparison import Comparison
from relxl.stats.models.laws import FACTOR
from relxl.stats.models.model import Structure

_SHOWS_SOMETHING = 0.1  # the p-value below which one of several columns is worth comparing


def _recognise(case: Case) -> Match:
    plan = _asked_for(case)
    if plan.has_groups:
        return Match.ASKED
    try:
        plan = plan.with_guesses()
    except RelError:
        # Unasked, only headings such as Lot A and Lot B will do. Others may be measurements.
        sides = _side_by_side(plan)
        return Match.EVIDENT if sides and len(numbered_alike(sides)) == len(sides) else Match.NONE
    if plan.has_groups:
        return Match.EVIDENT
    if plan.has_stresses or not plan.problem.data.failures:
        return Match.NONE
    columns = _candidates(plan)
    # The best of several columns would often show a difference by chance alone.
    likely = len(columns) == 1 or any(
        each.p_value < _SHOWS_SOMETHING for each in unused.findings(plan.problem, columns)
    )
    return Match.LIKELY if likely else Match.NONE


def _asked_for(case: Case) -> Plan:
    plan, by = chosen_plan(case), case.options.get(BY.name)
    return plan if by is None or plan.has_groups else plan.with_term(f"{FACTOR.name}({label_text(by)})")


def _side_by_side(plan: Plan) -> Sequence[Column]:
    """The columns that each hold one group's times. Readouts and survivors are stacked too, but into no groups."""
    with suppress(RelError):
        reading = plan.with_term(FACTOR.name).problem.reading
        return reading.roles.stacked if reading and not reading.roles.fails else ()
    return ()


def _candidates(plan: Plan) -> list[Column]:
    problem = plan.problem
    columns = [column for column in unused.spare_columns(problem) if column.name in problem.account.groups]
    return [column for column in columns if unused.could_explain(column, problem.data)]


def _plan(case: Case) -> Plan:
    """Of several columns that could be the groups, it takes the one that explains most."""
    plan = _asked_for(case)
    try:
        plan = plan.with_guesses()
    except RelError:
        if not plan.has_groups and _side_by_side(plan):
            return plan.with_term(FACTOR.name)
        raise
    if plan.has_groups:
        return plan
    columns = _candidates(plan)
    if len(columns) > 1:
        columns = [each.column for each in unused.findings(plan.problem, columns)] or columns
    return plan.with_groups(columns[0]) if columns else plan.with_term(FACTOR.name)


def _write(report: Report, case: Case) -> None:
    study = life.begin(report, _plan(case))
    if not study.data.failures or study.model.structure is not Structure.SINGLE:
        life.write_life(report, study)
        return
    comparison = _compare(report, study)
    try:
        life.write_life(report, study)
    except NoAnswer as refusal:  # groups can be compared although one of them has no failures
        life.no_plot(report, refusal)
    if not (case.inputs.analysis or lives_differ(comparison) or _shapes_differ(comparison) or report.doubts):
        _pool(report, case)


def _shapes_differ(comparison: Comparison) -> bool:
    test = comparison.same_shape
    return test is not None and test.p_value < 1 - comparison.request.confidence


def _pool(report: Report, case: Case) -> None:
    """Groups that relxl found by itself may be incidental, and the question may be about all the units."""
    with suppress(RelError):
        plan = _asked_for(case).with_guesses()
        if not plan.has_groups:
            pooled = Study(plan)
            pooled.settle()
            predictions.write_pooled_life(report, pooled)


def _compared(study: Study) -> int:
    """The column of stresses that by= names, or else the first that holds groups."""
    places, headings = list(study.model.acceleration.factors), study.problem.stresses.headings
    if not (by := study.options[BY]):
        return places[0]
    for place in (place for place in places if headings[place].is_called(by)):
        return place
    raise RelError(f"The option by={by} names none of the model's groups. Leave it out.")


def _compare(report: Report, study: Study) -> Comparison:
    problem, place = likeliest(study.problem, "The comparison of the groups"), _compared(study)
    refuse_ignored(problem.ignored_stresses, study.options, 'Give it a law, as in "weibull arrhenius"')
    refuse_unclear_units(problem.stresses)
    comparison = Comparison(study.data, problem.model, place, replace(study.request, unbiased=False))
    name, groups = study.model.acceleration.names[place], comparison.factor.groups
    if doubts.explaining(study) and not lives_differ(comparison):
        report.answer.append(f'The groups of "{name}" cannot be judged while another column is left out.')
    else:
        report.answer.append(verdict(comparison, "each group alone under Results"))
    report.notes += [*problem.notes, *comparison_notes(comparison)]

    laws = [each for each in read_model_text(study.plan.model).laws if each.law is FACTOR]
    by = [(BY.name, "".join(laws[0].columns))] if len(laws) > 1 and BY not in study.options else []
    given, model = study.given.plus(by), study.plan.model
    table = formulas.call("REL_GROUPS", given, model, Percent(study.inputs.confidence))
    row, word = ("difference", "less") if comparison.scale else ("ratio", "over")
    for each in comparison.contrasts:
        label = f"Life of {groups[each.group]} {word} {groups[comparison.factor.base]}"
        only_limit = ["upper" if math.isfinite(each.upper) else "lower"] if math.isnan(each.value) else []
        formula = formulas.get(table, f"{row} {groups[each.group]}", *only_limit)
        report.add(label, each.value, each.lower, each.upper, formula=formula)
    for label, test in (("same life", comparison.same_life), ("same shape", comparison.same_shape)):
        if test is not None:
            formula = formulas.get(table, label)
            report.add(
                f"p-value of {label}", test.p_value, remark="small if the groups differ", formula=formula
            )
    report.section()
    if _shapes_differ(comparison):
        _write_own_fits(
            report, comparison, formulas.call("REL_GROUPS", given.plus([("show", "groups")]), model)
        )
    return comparison


def _write_own_fits(report: Report, comparison: Comparison, table: str) -> None:
    """Where the shapes differ, the figures of the one model hold for no group."""
    headings = [*(each.name for each in comparison.distribution.parameters), "B10"]
    report.section("Each group alone")
    for row, name in enumerate(comparison.factor.groups[: canvas.LEGS]):
        for column, value in enumerate(comparison.own_figures(row, np.array([0.1])) or ()):
            report.add(
                f"    {headings[column]} of {name}", value, formula=f"INDEX({table}, {row + 2}, {column + 4})"
            )
    report.section()


ANALYSIS = Analysis("groups", _recognise, _write, life.HINTS)
