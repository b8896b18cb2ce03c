"""Other views of a fit's uncertainty: the corners of the slice limits, and simulated repeats of the test."""

from __future__ import annotations

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import ANY_SIGN, POOL, SEED, SIDES
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice
from relxl.sheet.cells.values import Grid
from relxl.sheet.examples import life_tests
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.life.writer import life_columns
from relxl.sheet.reading.model.conditions import read_conditions
from relxl.sheet.reading.problem import LifeProblem, read_problem
from relxl.sheet.results.fit_table import table_of_rows
from relxl.sheet.results.fits import PREDICTING, fit_to_predict, predictor
from relxl.sheet.results.open_choice import choice_notes, likeliest
from relxl.sheet.runtime.arguments import Confidence, Data, ModelText, Number, Stress, Whole
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.fitters import catalogue
from relxl.stats.inference import monte_carlo
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE, LimitRequest
from relxl.stats.models.support import Feature, require_support
from relxl.stats.numerics.arrays import Floats, check_positive

SHOW = choice("show", "table; or runs, for each refit's parameters.", ("table", "runs"))


def _one_condition(stress: Grid | None, problem: LifeProblem, time: float) -> Floats:
    check_positive(np.array([time]), "time")
    conditions = read_conditions(stress, problem.stresses)
    if len(conditions) > 1:
        raise RelError(f"stress has {len(conditions)} conditions. Give one here; REL_PFAIL takes many.")
    return conditions


@function(
    Group.CHECKING,
    Example(
        (life_tests.READOUTS, "weibull", 2000), 0.7884376, "lecture 9, Ex 9.2c: the worst corner", (2, 1)
    ),
    options=(SIDES, *PREDICTING, *READING),
    parameters=True,
    headed=True,
)
def rel_worst_case(
    data: Data,
    model: ModelText,
    time: Number,
    stress: Stress | None = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    options: Options = NO_OPTIONS,
) -> Rows:
    """The fraction failed with its profile limits, then at each corner of the slice limits, worst first.

    The corners are a traditional worst case, but have no stated confidence. Report the profile limit.

    Args:
        time: The time, in the unit of the data.
        stress: The condition, in the order of the model's stresses.
        confidence: Confidence level of the limits. Default 90%.
    """
    problem = read_problem(data, model, options)
    require_support("REL_WORST_CASE", problem.data, problem.model, [Feature.OPEN_CHOICE])
    condition = _one_condition(stress, problem, time)
    request = LimitRequest(confidence, options[SIDES])
    predict = predictor(problem, options, request)
    fit, corners = predict.fit, predict.corners(time, condition)
    best = ["pfail", *np.ravel(predict.pfail(np.array([time]), condition)), None]
    rows: Rows = [[*best, *fit.parameters_at(fit.peak.theta)[0], fit.loglik]]
    for place, (pfail, parameters, loglik, p_value) in enumerate(zip(*corners, strict=True), 1):
        rows.append([f"corner {place}", pfail, None, None, None, *parameters, loglik, p_value])
    notes = [
        *problem.notes,
        *choice_notes(fit),
        *fit.doubts(),
        "A corner has no stated confidence. Report the upper limit on pfail.",
    ]
    table = layout.parameter_table(rows, layout.confidence_rows(request), notes=notes)
    table[0] += [*(row.label for row in fit.reported), "loglik", "p-value"]
    return table


@function(
    Group.CHECKING,
    Example((life_tests.READOUTS, "weibull"), 1000, "lecture 9, Ex 9.2: the last readout", (6, 1)),
    options=(SEED, *READING),
    parameters=True,
    headed=True,
)
def rel_simulate(data: Data, model: ModelText, options: Options = NO_OPTIONS) -> Rows:
    """One synthetic data set drawn from the fit, with the data's own units, readouts, removals and end.

    The result is life data, which any function takes. Change seed= for another.
    """
    problem = likeliest(read_problem(data, model, options))
    drawn = catalogue.fit(problem.data, problem.model).simulate(options[SEED])
    cells = zip(*map(problem.model.acceleration.shown, drawn.stress), strict=True)
    columns = [
        (name, list(column)) for name, column in zip(problem.stresses.written_names, cells, strict=True)
    ]
    return life_columns(drawn, columns, problem.notes, problem.time_unit)


@function(
    Group.CHECKING,
    Example(
        (life_tests.READOUTS, "weibull", 2000, 2000),
        0.7938,
        "near the profile limit of Ex 9.2c",
        (3, 3),
        0.02,
    ),
    options=(SHOW, SEED, SIDES, POOL, ANY_SIGN, *READING),
    parameters=True,
    headed=True,
)
def rel_monte_carlo(
    data: Data,
    model: ModelText,
    runs: Whole | None = None,
    time: Number | None = None,
    stress: Stress | None = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    options: Options = NO_OPTIONS,
) -> Rows:
    """Repeats the test in simulation and refits each run: the parameters and pfail with limits from their scatter.

    The estimates are those of the data, and std error is the standard deviation over the runs. Runs
    without a maximum are counted under `no maximum`, and left out.

    Args:
        runs: Number of simulated tests. Default 10,000, or down to 1,000 for a long table.
        time: A time by which to give the fraction failed, as the row pfail.
        stress: The condition for pfail, in the order of the model's stresses.
        confidence: Confidence level of the limits. Default 90%.
    """
    problem = likeliest(read_problem(data, model, options))
    if time:  # some hosts pass 0 for a blank
        target = time, _one_condition(stress, problem, time)
        fit = fit_to_predict(problem, options)
    elif stress is None or stress == [[0]]:
        target, fit = None, catalogue.fit(problem.data, problem.model)
    else:
        raise RelError("stress is given without a time. Give the time by which pfail is wanted.")
    request = LimitRequest(
        confidence, options[SIDES], "bootstrap", runs or monte_carlo.usual_runs(fit), options[SEED]
    )
    trials = monte_carlo.run_trials(fit, request, target)
    if options[SHOW] == "runs":
        listed = enumerate(trials.values.tolist(), 1)
        return [
            ["run", *trials.labels],
            *([run, *(v if v == v else None for v in values)] for run, values in listed),
        ]
    counts = [("runs", request.runs), ("no maximum", trials.lost)]
    return table_of_rows(problem, fit, trials.estimates(), fit.limits_given(request), counts)
