"""The report on a life model, which the analyses of one sample, of an accelerated test and of groups share."""

from __future__ import annotations

from dataclasses import replace

from relxl.errors import Caution, NoAnswer, RelError, listing
from relxl.sheet.cells.common_options import ANY_SIGN
from relxl.sheet.cells.values import finite
from relxl.sheet.results import words
from relxl.sheet.results.fit_table import fit_notes, parameters_of
from relxl.sheet.results.open_choice import choice_in_words
from relxl.sheet.results.report import canvas, doubts, formulas, predictions
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.inputs import laws_in
from relxl.sheet.results.report.misfit import COMPETING
from relxl.sheet.results.report.no_failures import write_no_failures
from relxl.sheet.results.report.plan import Plan
from relxl.sheet.results.report.plots import life_chart
from relxl.sheet.results.report.roles import Role
from relxl.sheet.results.report.study import Study
from relxl.stats.fitters import catalogue
from relxl.stats.inference.estimates import Estimate
from relxl.stats.models.model import Structure

HINTS = {
    "Confidence": "of the limits",
    "Method": "of the limits; calibrated suits few failures",
    "Time": "gives the % failed",
    "Fraction failed": "10% gives the B10 life",
}
_AS_GOOD, _MUCH_WORSE = 2, 10  # differences in AIC (Burnham & Anderson 2002)


def begin(report: Report, plan: Plan) -> Study:
    """Says how the table was read, and raises the doubts that need no fit."""
    report.model, report.options = plan.model, plan.options.text
    study = Study(plan)
    report.life_reading, report.stresses = study.reading, study.stresses
    report.reading = plan.problem.account.sentence
    if study.case.options.get("Ea") is not None and not any(each.law.thermal for each in study.stresses):
        raise RelError(
            "Ea needs a temperature, and no column is read as one. Add that column, or leave Ea out."
        )
    study.settle()
    report.options = study.given.text
    report.doubts += doubts.of_table(study)
    unit = f"in {study.problem.time_unit}" if study.problem.time_unit else "in the data's unit"
    blank = f"{unit}: gives the % failed" if study.time is None else f"{unit}; blank is the end of the test"
    report.hints["Time"] = unit if study.inputs.time else blank
    return study


def write_life(report: Report, study: Study) -> None:
    if not study.data.failures:
        write_no_failures(report, study)
        _say_test_condition(report, study)
        return
    _refuse_longer_life(study)
    predictions.write_predictions(report, study)
    _say_test_condition(report, study)
    parameters = _write_parameters(report, study)
    if study.failed_modes > 1 and study.model.structure is Structure.SINGLE:
        report.answer.append(
            f'It covers all failure modes together. For a fit of each, choose "{COMPETING}" in Model.'
        )
    _write_checks(report, study)
    predictions.write_other_lives(report, study)
    predictions.write_acceleration_factors(report, study)
    _write_ranking(report, study)
    report.doubts += doubts.of_model(study, report.doubts)
    _draw(report, study, parameters)


def no_plot(report: Report, refusal: RelError) -> None:
    report.no_chart = "There is no plot: see the note below."
    report.notes.insert(0, f"There is no plot. {refusal.message}")


def _refuse_longer_life(study: Study) -> None:
    """A prediction refuses this too, but cannot say what to choose."""
    if study.options[ANY_SIGN] or study.problem.ignored_stresses:
        return
    suspect = catalogue.fit(study.data, study.model).suspect_coefficients()
    for each in (each for each in study.used if each.parameter in suspect):
        raise NoAnswer(
            f"In this fit, more {each.column.title} gives a longer life, so it may be no stress. "
            f"{study.case.remedy(each.column, Role.GROUP, Role.NOT_USED)} If it was raised in steps during the "
            "test, use the template step-stress. To keep the fit, give any_sign=yes in Options."
        )


def _say_test_condition(report: Report, study: Study) -> None:
    if study.steady:
        levels = listing([doubts.tested_level(each) for each in study.steady])
        report.answer.insert(1, f"The figures hold at the test's own {levels}.")


def _write_parameters(report: Report, study: Study) -> dict[str, float]:
    """Returns those that the answer names."""
    fit, model = study.fit, study.fit.model
    found, table = parameters_of(fit, study.request), study.formula_with_limits("REL_MLE")
    report.take([*study.problem.notes, *fit_notes(fit, found.rows, found.request, found.notes)])
    report.take([found.beside_method] if isinstance(found.beside_method, Caution) else [])
    report.notes += _stresses_with_no_effect(study, found.rows)
    modes = {
        label.removeprefix("mode "): str(name) for label, name in fit.facts() if label.startswith("mode ")
    }
    report.section()
    for row in (row for row in found.rows if row.name not in study.of_groups):
        report.add(
            row.name,
            row.value,
            row.lower,
            row.upper,
            remark=modes.get(row.name.rpartition(" ")[2]),
            formula=formulas.get(table, row.name),
        )
    levels = zip(model.acceleration.reference_labels, model.acceleration.shown(fit.reference), strict=True)
    life = model.distributions[0].location.name if model.structure is Structure.SINGLE else "each mode's life"
    remark = "see the caution" if isinstance(found.beside_method, Caution) else found.beside_method
    facts = [
        *((label, label, level, f"where {life} applies") for label, level in levels),
        *((label, label, value, "") for label, value in fit.facts()),
        ("AIC", "AIC", fit.aic, "lower is a better model"),
        ("Method of the limits", "method", found.request.method, remark),
    ]
    for label, in_table, value, remark in facts:
        report.add(label, value, remark=remark, formula=formulas.get(table, in_table))

    values = {row.name: number for row in found.rows if (number := finite(row.value)) is not None}
    told = {label: values[label] for label in study.told(list(values))}
    if study.model.structure is not Structure.SINGLE:
        chosen = dict(fit.facts()).get("model")
        report.answer.append(f'The data chose "{chosen}".' if chosen else f'The model is "{report.model}".')
        return told
    parts = [f"{label} = {words.number(told[label])}{' eV' * label.startswith('Ea')}" for label in told]
    name = model.distributions[0].title
    report.answer.append(f"The {name} fit has {listing(parts)}." if parts else f"The fit is {name}.")
    report.answer += [choice_in_words(fit)] if fit.rivals else []
    return told


def _stresses_with_no_effect(study: Study, rows: list[Estimate]) -> list[str]:
    """Of those that were taken for stresses by their headings alone."""
    unclear = [row.name for row in rows if row.lower is not None and row.lower < 0 < (row.upper or 0)]
    guessed = {column.origin for column in study.plan.guessed}
    return [
        f"The limits on {each.parameter} include 0, so the data do not show that {each.column.title} changes life. "
        f"{study.case.remedy(each.column, Role.NOT_USED)}"
        for each in study.used
        if each.parameter in unclear and each.column.origin in guessed
    ]


def _write_checks(report: Report, study: Study) -> None:
    checks = (
        ("p-value of the fit", study.goodness, study.formula("REL_GOF", runs=0)),
        (
            "p-value of the law's fit",
            study.legs_agree if study.used else None,
            study.formula("REL_ACCEL_TEST"),
        ),
    )
    for label, p_value, table in checks:
        if p_value is not None:
            report.add(
                label, p_value, remark="below 0.05 is a poor fit", formula=formulas.get(table, "p-value")
            )


def _write_ranking(report: Report, study: Study) -> None:
    if len(study.ranking) < 2:
        return
    report.section("AIC of each distribution")
    laws = laws_in(study.plan.model)
    own = [] if study.model.structure is Structure.SINGLE else [study.fit]
    fits = sorted([*own, *study.ranking], key=lambda fit: fit.aic)
    for fit in fits:
        name = study.plan.model.removesuffix(laws).strip() if fit in own else fit.model.distributions[0].name
        behind = fit.aic - fits[0].aic
        rank = "about as good" if behind < _AS_GOOD else "worse" if behind < _MUCH_WORSE else "much worse"
        formula = formulas.get(study.formula("REL_MLE", model=f"{name} {laws}".strip()), "AIC")
        remark = f"{rank}, by {behind:,.1f}" if fit is not fits[0] else "fits best"
        report.add(f"    {name}", fit.aic, remark=remark, formula=formula)


def _draw(report: Report, study: Study, parameters: dict[str, float]) -> None:
    conditions = study.conditions
    one_use = study.used and conditions is not None and len(conditions) == 1
    try:
        chart = life_chart(
            study.problem, study.inputs.fraction, study.predictor, conditions if one_use else None
        )
    except RelError as refusal:
        no_plot(report, refusal)
        return
    captions = [f"{label} = {words.number(value, 4)}" for label, value in parameters.items()]
    report.chart = replace(chart, captions=captions if len(captions) < canvas.CAPTIONS - 1 else [])
