"""The report on a test in which no unit failed. No model can be fitted, but the survivors still set a limit."""

from __future__ import annotations

import math

import numpy as np

from relxl.errors import NoAnswer, counted, listing
from relxl.sheet.results import words
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.formulas import Percent
from relxl.sheet.results.report.predictions import ask_for_levels
from relxl.sheet.results.report.study import Study

_USUAL = {"shape": 2, "sigma": 0.5, "Ea": 0.7}


def write_no_failures(report: Report, study: Study) -> None:
    report.no_chart = "No unit failed, so there is nothing to plot."
    report.answer.append(
        f"None of the {counted(study.data.units, 'unit')} failed, so no life can be estimated."
    )
    if not study.model.distributions:
        raise NoAnswer(
            "No unit failed, so there are no modes to find. Choose a single distribution in Model."
        )
    try:
        fit = study.fit
    except NoAnswer:
        needed = _needed(study)
        if study.problem.ignored_stresses or not needed:
            raise
        _binomial_limit(report, study)
        report.answer.append(f"For a limit on life, give what you know in Options, as in {needed}.")
        return
    report.notes += [*study.problem.notes, *fit.doubts()]
    _weibayes_limit(report, study)


def _sure(study: Study) -> str:
    return f"With {words.typed_percent(study.inputs.confidence)} confidence"


def _needed(study: Study) -> str:
    """Options that would fix every free parameter but the level of life."""
    model = study.model
    known = [*(each.location.name for each in model.distributions), *dict(model.fixed)]
    labels = [label for label in study.told(list(model.parameter_names())) if label not in known]
    return "; ".join(f"{label}={_USUAL.get(label, 1)}" for label in labels)


def _weibayes_limit(report: Report, study: Study) -> None:
    conditions, life, pfail = study.conditions, study.life, study.pfail
    if conditions is None or life is None:
        ask_for_levels(report, study)
        return
    fraction, use = study.inputs.fraction, study.as_typed(conditions[0])
    share, least = words.typed_percent(fraction), float(life.lower[0])
    formula = study.formula_with_limits("REL_LIFE", Percent(fraction), use)
    report.add(study.in_unit(f"Time to {share} failed"), None, least, remark="one-sided", formula=formula)
    text = f"no more than {share} fail by {study.at(words.number(least))}"
    if pfail is not None and study.time is not None:
        most, by = float(pfail.upper[0]), study.at(words.typed(study.time))
        formula = f"100*{study.formula_with_limits('REL_PFAIL', study.time, use)}"
        report.add(f"% failed by {by}", None, None, 100 * most, remark="one-sided", formula=formula)
        text += f", and no more than {words.percent(most)} by {by}"
    fixed = listing([f"{label} is {words.typed(value)}" for label, value in study.model.fixed])
    where = study.model.acceleration.describe(conditions[0])
    report.answer.append(f"{_sure(study)}{fixed and f', if {fixed}'}, {text}{where and f' at {where}'}.")


def _binomial_limit(report: Report, study: Study) -> None:
    """The success-run limit, 1 − (1 − c)^(1/n), on the n units that ran for the time. It needs no model."""
    data, confidence = study.data, study.inputs.confidence
    if study.model.acceleration.terms or data.enters_late:
        return
    order = np.argsort(data.start)
    usual = float(data.start[order][np.searchsorted(np.cumsum(data.count[order]), data.units / 2)])
    wanted = study.inputs.time_in(study.problem.time_unit)
    time = wanted if wanted is not None and wanted <= study.longest else usual
    units = float(data.count @ (data.start >= time))
    most, by = -math.expm1(math.log1p(-confidence) / units), study.at(words.typed(time))
    report.answer.append(f"{_sure(study)}, no more than {words.percent(most)} fail by {by}.")
    formula = f"100*(1-REL_DEMO_RELIABILITY({units:.0f}, {100 * confidence:.12g}%))"
    report.add(f"% failed by {by}", None, None, 100 * most, remark="one-sided, binomial", formula=formula)
