"""The doubts about a life model itself: it fits poorly, or another fits as well and gives another answer."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from relxl.errors import RelError
from relxl.sheet.reading.model.model_text import EITHER
from relxl.sheet.reading.problem import read_problem
from relxl.sheet.reading.table.column import label_text
from relxl.sheet.results import words
from relxl.sheet.results.report.case import name_among
from relxl.sheet.results.report.draft import Doubt
from relxl.sheet.results.report.inputs import laws_in, typed_model
from relxl.sheet.results.report.stress_inputs import StressInput
from relxl.sheet.results.report.study import Study, goodness_of
from relxl.sheet.results.report.usual_laws import law_on
from relxl.stats.checks.covariates import Regression
from relxl.stats.fitters import catalogue
from relxl.stats.inference.fit import NOT_REJECTED, Fit
from relxl.stats.inference.predict import Predictor
from relxl.stats.models.distributions import LOGNORMAL, WEIBULL
from relxl.stats.models.laws import EXPONENTIAL, POWER, RECIPROCAL
from relxl.stats.models.model import Structure

# Models of more than one line on the plot. The Model list offers them, and a poor fit tries them.
SHAPED_MODELS = ("limited weibull", "threshold weibull", "weibull+weibull")
COMPETING = "competing weibull"
_POOR = 0.05  # a p-value
_BETTER, _MUCH_BETTER = 2, 10  # AIC units ahead; a shaped model finds the first by chance too often
_MOST_LEVELS = 10
_MOST_SEARCHED = 2000  # rows; with more, trying the shaped models would hold up the sheet


@dataclass(frozen=True)
class _Rival:
    """`text` is what to put in Model."""

    text: str
    fit: Fit


def poor_fit(study: Study, search: bool) -> Iterator[Doubt]:
    """With `search`, it says what fits better."""
    bent, legs, goodness = _bent(study), study.legs_agree if study.used else None, study.goodness
    if bent:
        fault = f"Life seems not to follow the {bent[0].law.name} law in {bent[0].column.title}: it bends"
        p_value = bent[1]
    elif legs is not None and legs < _POOR:
        fault, p_value = "The legs differ by more than the model allows", legs
    elif goodness is not None and goodness < _POOR:
        fault, p_value = f'The model "{study.plan.model}" fits these data poorly', goodness
    else:
        return
    effect = ", so life in use may be far off" if study.used else ""
    remedy = _remedy(study, bent[0] if bent else None) if search else "The column above may be the cause."
    yield Doubt(f"{fault} ({words.p_value(p_value)}){effect}. {remedy}")


def _bent(study: Study) -> tuple[StressInput, float] | None:
    """The stress whose square adds most to the model, if any adds much, and the p-value of that."""
    data, acceleration = study.data, study.model.acceleration
    if not study.used or study.model.structure is not Structure.SINGLE or data.history is not None:
        return None
    x, labels = acceleration.design(data.stress)[0], [each.label for each in acceleration.coefficients]
    own = {each.parameter: x[:, labels.index(each.parameter)] for each in study.used if each.parameter}
    tested = [each for each in study.used if each.parameter and len(np.unique(own[each.parameter])) > 2]
    if not tested:
        return None
    regression = Regression(data, x)
    squares = (((own[each.parameter] - own[each.parameter].mean()) ** 2)[:, None] for each in tested)
    stress, p_value = min(
        zip(tested, map(regression.p_value, squares), strict=True), key=lambda pair: pair[1]
    )
    return (stress, p_value) if len(tested) * p_value < _POOR else None


def _remedy(study: Study, bent: StressInput | None) -> str:
    """The simplest better model that the test of fit accepts, or else the best one."""
    if not bent and study.failed_modes > 1 and study.model.structure is Structure.SINGLE:
        own_lines = _fit(study, f"{COMPETING} {laws_in(study.plan.model)}")
        if own_lines and (goodness_of(own_lines) or 0) >= _POOR:
            return f'A line for each of the named failure modes fits: choose "{COMPETING}" in Model.'
    better: list[_Rival] = []
    for rival in _other_laws(study, bent) if bent else _other_models(study):
        single = rival.fit.model.structure is Structure.SINGLE
        if rival.fit.aic < study.fit.aic - (_BETTER if single else _MUCH_BETTER):
            better.append(rival)
            if not bent and (goodness_of(rival.fit) or 0) >= _POOR:
                better = [rival]
                break
    if better:
        best = min(better, key=lambda rival: rival.fit.aic)
        gain = words.number(study.fit.aic - best.fit.aic, 2)
        return f'"{best.text}" fits better, by {gain} in AIC: put it in Model.'
    if study.used:
        how = _leaving_out_highest(study, bent or study.used[0])
        return f"Look at the plot for a leg that fails in another way, often the harshest.{how}"
    return (
        "No other model that was tried fits clearly better. See on the plot where the points leave the line."
    )


def _leaving_out_highest(study: Study, stress: StressInput) -> str:
    """The sentence that says how, if the other levels are enough for a law and few enough to list."""
    column = stress.column
    rows = (row for row in np.argsort(column.measured.values) if not column.blank[row])
    kept = list(dict.fromkeys(label_text(column.cells[row]) for row in rows))[:-1]
    if not 1 < len(kept) < _MOST_LEVELS:
        return ""
    option = f"where={name_among(column, study.case.table)}: {', '.join(kept)}"
    return f' To leave out the highest level, put "{option}" in Options.'


def _other_models(study: Study) -> Iterator[_Rival]:
    laws = laws_in(study.plan.model)
    typed = f" {laws_in(typed_model(study.inputs.model))}".rstrip()  # the other laws are added again
    yield from (_Rival(fit.model.distributions[0].name + typed, fit) for fit in study.ranking)
    searched = len(study.data) <= _MOST_SEARCHED and not study.data.mode_names
    for life in SHAPED_MODELS if searched else ():
        if fit := _fit(study, f"{life} {laws}"):
            yield _Rival(life + typed, fit)


def _other_laws(study: Study, bent: StressInput) -> Iterator[_Rival]:
    """A temperature has no other law that is straighter."""
    model, columns = study.plan.model, study.case.table.columns
    own = law_on(bent.law, bent.column, columns)
    for law in (POWER, EXPONENTIAL, RECIPROCAL) if own in model and not bent.law.thermal else ():
        text = model.replace(own, law_on(law, bent.column, columns))
        if fit := _fit(study, text):
            yield _Rival(text, fit)


def _fit(study: Study, model: str) -> Fit | None:
    with suppress(RelError):
        problem = read_problem(study.case.data, model, study.options)
        return catalogue.fit(problem.data, problem.model)
    return None


def rival_distribution(study: Study) -> Iterator[Doubt]:
    """The data do not reject the lognormal, and its estimate lies outside the limits of the Weibull."""
    fits = {fit.model.distributions[0]: fit for fit in study.ranking}
    life, conditions = study.life, study.conditions
    if study.inputs.model or life is None or conditions is None or not {WEIBULL, LOGNORMAL} <= set(fits):
        return
    behind = fits[WEIBULL].loglik - fits[LOGNORMAL].loglik
    if behind > NOT_REJECTED:
        return
    rival = Predictor(fits[LOGNORMAL], None, study.predictor.size_ratio)
    share = words.typed_percent(study.inputs.fraction)
    lives = rival.life(np.array([study.inputs.fraction]), conditions).value
    claims = [
        (row, f"{share} fail by {study.at(words.number(lives[row]))}")
        for row in np.flatnonzero((lives < life.lower) | (lives > life.upper))
    ]
    stated = len(conditions) == 1 or study.inputs.time is not None
    if stated and study.pfail is not None and study.time is not None:
        failed = rival.pfail(np.array([study.time]), conditions).value
        by = study.at(words.typed(study.time))
        claims += [
            (row, f"{words.percent(failed[row])} fail by {by}")
            for row in np.flatnonzero((failed < study.pfail.lower) | (failed > study.pfail.upper))
        ]
    if claims:
        row, claim = claims[0]
        group = f" for {study.model.acceleration.describe(conditions[row])}" if len(conditions) > 1 else ""
        yield Doubt(
            f"The lognormal fits {'better' if behind < -NOT_REJECTED / 2 else 'about as well'}, and says that {claim}"
            f'{group}, which is outside these limits. In Model, choose "{EITHER}" for limits that cover both, or '
            "the one that you know to be right."
        )
