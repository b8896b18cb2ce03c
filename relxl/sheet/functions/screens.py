"""Scarpulla, Eng & Leung's rank regression of a life test, and the wafer screen that rests on it."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Annotated

import numpy as np

from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import ANY_SIGN, PADDING, POOL, SEED, SIDES
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice, whole
from relxl.sheet.cells.values import Grid, is_omitted
from relxl.sheet.examples.simulated import BASELINE, WAFER_SCREEN
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.model.conditions import read_conditions
from relxl.sheet.reading.problem import LifeProblem, read_with_laws
from relxl.sheet.reading.specs.screen import KNOWN, read_screen
from relxl.sheet.results.refusals import refuse_ignored, refuse_suspect_coefficients, refuse_unclear_units
from relxl.sheet.runtime.arguments import (
    Confidence,
    Data,
    DataOrBlank,
    Each,
    EachConfidence,
    Kind,
    Numbers,
    Stress,
    Table,
    read_confidence,
)
from relxl.sheet.runtime.broadcast import default
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE, LimitRequest
from relxl.stats.inference.fit import FEW_FAILURES
from relxl.stats.inference.predict import paired
from relxl.stats.numerics.arrays import Floats
from relxl.stats.screens.rank_regression import Regression, regress
from relxl.stats.screens.screening import Assurance, Process, assure, fitted_process, pfail_rejected

_CONFIDENCE = default(DEFAULT_CONFIDENCE)
_BY_LEAST_SQUARES = "Scarpulla et al., {}, worked independently on these simulated data"
LowerConfidence = Annotated[float, Kind(read_confidence, zero_is_omitted=True)]

SHOW = choice(
    "show", "table; or residuals, for one row per failure with its rank and fit.", ("table", "residuals")
)
METHOD = choice(
    "method",
    "paper gives Scarpulla's lower limit. simulation gives one that is closer to the stated confidence.",
    ("paper", "simulation"),
)
RUNS = whole(
    "runs", "The number of simulated tests for the limits. Default 2,000.", LimitRequest().runs, 20, 1_000_000
)


def _regress(data: Grid, options: Options) -> tuple[LifeProblem, Regression]:
    problem = read_with_laws(data, "arrhenius", options)
    return problem, regress(problem.data, problem.model.acceleration)


def _baseline(data: Grid, options: Options) -> tuple[LifeProblem, Regression]:
    problem, regression = _regress(data, options)
    refuse_ignored(problem.ignored_stresses, options, "Keep the rows of one level")
    refuse_unclear_units(problem.stresses)
    refuse_suspect_coefficients(["Ea"] * (regression.ea < 0), options)
    return problem, regression


def _notes(problem: LifeProblem, regression: Regression) -> list[str]:
    timed = len(regression.time)
    few = [f"Only {timed} timed failures: the limits are approximate."] * (timed < FEW_FAILURES)
    return [*problem.notes, *regression.doubts(), *few]


@function(
    Group.SCREENS,
    Example((BASELINE,), 1.083234, _BY_LEAST_SQUARES.format("eq. 3"), (2, 1)),
    options=(SHOW, SIDES, RUNS, SEED, *READING),
    headed=True,
)
def rel_regress(
    data: Data, confidence: Confidence = DEFAULT_CONFIDENCE, options: Options = NO_OPTIONS
) -> Rows:
    """Lognormal-Arrhenius fit by regression on median ranks: ln A, Ea and sigma, with limits from simulation.

    Legs may differ in size, and hold survivors, removals and early failures with no recorded time.

    Args:
        data: Life data with exact failure times and a column of temperatures.
    """
    problem, regression = _regress(data, options)
    notes = _notes(problem, regression)
    if options[SHOW] == "residuals":
        columns = {
            "temperature": regression.celsius,
            "time": regression.time,
            "median rank": regression.fraction,
            "z": regression.design[:, 2],
            "1/kT": regression.design[:, 1],
            "fitted time": regression.time / np.exp(regression.residuals),
            "residual": regression.residuals,
        }
        return [list(columns), *np.column_stack(list(columns.values())).tolist(), *layout.note_rows(notes)]
    request = LimitRequest(confidence, options[SIDES], "simulation", options[RUNS], options[SEED])
    facts = [
        ("SSE", regression.residuals @ regression.residuals),
        ("dof", regression.dof),
        ("units", problem.data.units, problem.remark),
        ("failures", problem.data.failures),
    ]
    return layout.parameter_table(
        regression.estimates(request), facts, layout.confidence_rows(request), notes=notes
    )


@function(
    Group.SCREENS,
    Example(
        (BASELINE, 0.001, 150, 0.95), math.exp(12.38881), _BY_LEAST_SQUARES.format("eq. 5"), (0, 1), 2e-5
    ),
    options=(METHOD, RUNS, SEED, POOL, ANY_SIGN, *READING, *PADDING),
)
def rel_regress_life(
    data: Data,
    fraction: Numbers,
    temperature: Stress,
    confidence: LowerConfidence | None = None,
    options: Options = NO_OPTIONS,
) -> Floats:
    """Time by which a fraction fails, from REL_REGRESS. With confidence: estimate, one-sided lower limit.

    Args:
        data: Life data with exact failure times and a column of temperatures.
        fraction: Fraction failed, such as 50% or 0.1%. Several fractions give one row each.
        temperature: In °C. Several temperatures give one row each.
        confidence: Confidence level of the lower limit. Leave it out for the estimate alone.
    """
    problem, regression = _baseline(data, options)
    fraction, stress = paired(
        fraction, read_conditions(temperature, problem.stresses, "temperature"), "fraction"
    )
    celsius = stress[:, 0]
    logs = [regression.log_life(fraction, celsius)]
    if confidence and options[METHOD] == "paper":
        logs.append(regression.log_life_lower(fraction, celsius, confidence))
    elif confidence:
        request = LimitRequest(confidence, 1, "simulation", options[RUNS], options[SEED])
        logs.append(regression.log_life_simulated(fraction, celsius, request))
    return np.exp(np.column_stack(logs))


@function(Group.SCREENS, Example((5, 1, 0.95), 0.6574083, "Scarpulla et al., Table 1"))
def rel_screen_pfail(units: Each, allowed_fails: Each, confidence: EachConfidence = _CONFIDENCE) -> Floats:
    """The failure probability that a passed screen rules out: a wafer this bad passes with chance 1 − confidence.

    Args:
        units: Units stressed from each wafer.
        allowed_fails: The most that may fail in a wafer that passes.
    """
    return pfail_rejected(units, allowed_fails, confidence)


@function(Group.SCREENS, Example((5, 1, 0.02), 0.04689442, "Scarpulla et al., Table 1"))
def rel_screen_good(units: Each, allowed_fails: Each, reject_rate: Each) -> Floats:
    """The failure probability of a good wafer: one that the screen rejects only at the reject rate.

    Args:
        units: Units stressed from each wafer.
        allowed_fails: The most that may fail in a wafer that passes.
        reject_rate: The share of good wafers that may be lost, such as 2%.
    """
    return pfail_rejected(units, allowed_fails, reject_rate)


@function(
    Group.SCREENS,
    Example((BASELINE, WAFER_SCREEN), 48.19595, _BY_LEAST_SQUARES.format("eqs. 6 to 9"), (5, 1), 1e-4),
    options=(POOL, ANY_SIGN, *READING, *KNOWN),
    headed=True,
)
def rel_screen(data: DataOrBlank, screen: Table, options: Options = NO_OPTIONS) -> Rows:
    """The failure rate in FIT that a passed wafer screen demonstrates, or the stress hours that a target FIT needs.

    FIT follows Scarpulla, Eng & Leung, and its true confidence is below the stated one. FIT conservative
    takes the acceleration at the likelihood's lower limit on Ea, and comes close to its confidence.

    Args:
        data: The baseline life test: exact failure times, and a column of temperatures. Leave
            it blank to work from the options Ea and sigma.
        screen: Labels with their values: units, allowed fails, reject rate, confidence, stress temperature,
            use temperature, use hours, and either stress hours or target FIT.
    """
    plan, process = read_screen(screen, options, has_data=not (len(data) == 1 and is_omitted(data)))
    if process:
        found = assure(plan, process)
        notes = _known_notes(process)
    else:
        problem, regression = _baseline(data, options)
        if (hours := problem.hours_in_unit("A screen")) != 1:
            in_hours = replace(problem.data, start=problem.data.start * hours, end=problem.data.end * hours)
            regression = regress(in_hours, problem.model.acceleration)
        process = fitted_process(plan, regression)
        found = assure(plan, process)
        notes = [*_notes(problem, regression), *_fitted_notes(process, found)]
    figures = {
        "Pf": plan.pf,
        "Pw": plan.pw,
        "AF": found.af,
        "pfail": found.pfail,
        "FIT": found.rate,
        "AF lower": found.af_lower,
        "FIT conservative": found.rate_conservative,
        "stress hours": found.hours,
        "stress hours conservative": found.hours_conservative,
        "baseline rejected": found.baseline_rejected,
        "Ea": process.ea,
        "Ea lower": process.ea_lower,
        "sigma": process.sigma,
    }
    if found.baseline_rejected > 2 * plan.reject_rate:
        notes.append(
            f"{found.baseline_rejected:.1%} of wafers as good as the baseline would fail this screen, against a "
            f"reject rate of {plan.reject_rate:.1%}. Stress for less time, or allow more fails."
        )
    return layout.parameter_table(
        figures.items(), [("confidence", plan.confidence, "one-sided")], notes=notes
    )


def _known_notes(process: Process) -> list[str]:
    notes = ["Ea and sigma are taken as exact, so the confidence covers only the sampling of the wafer."]
    if math.isnan(process.ea_lower):
        notes.append(
            "FIT is very sensitive to Ea. For the conservative rows, give a cautious value as Ea_lower."
        )
    if math.isnan(process.log_median):
        notes.append("For baseline rejected, give A in hours, where the median life is A·exp(Ea/kT).")
    return notes


def _fitted_notes(process: Process, found: Assurance) -> list[str]:
    if found.af < found.af_lower:
        notes = ["Here FIT is more cautious than FIT conservative. Report FIT."]
    else:
        notes = ["The true confidence of FIT is below the stated one. Report FIT conservative."]
    if not process.ea_lower > 0:
        notes.append("At this confidence the baseline does not show that heat shortens life at all.")
    return notes
