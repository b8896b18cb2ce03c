"""The likelihood itself: its curvature at the top, and its value anywhere."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import PADDING
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice
from relxl.sheet.examples import life_tests
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.model.settings import read_parameter_name, read_parameters
from relxl.sheet.reading.problem import LifeProblem, read_problem
from relxl.sheet.results.open_choice import likeliest
from relxl.sheet.runtime.arguments import Data, ModelText, Numbers, Table, Text
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.checks.likelihood_grid import loglik_grid
from relxl.stats.fitters import catalogue
from relxl.stats.models.model import Structure
from relxl.stats.numerics.arrays import Floats

METHOD = choice(
    "method",
    "profile refits the other parameters at each point; slice holds them at their estimates.",
    ("profile", "slice"),
)


@function(
    Group.FITTING,
    Example(
        (life_tests.EARLY_LIFE, "lognormal arrhenius"),
        0.9669847,
        "lecture 9, Ex 9.3, recomputed",
        (1, 5),
        1e-4,
    ),
    options=READING,
    parameters=True,
    headed=True,
)
def rel_covariance(data: Data, model: ModelText, options: Options = NO_OPTIONS) -> Rows:
    """Covariances of a fit's parameters, with their correlations to the right.

    They come from the observed information. A fixed parameter has covariances of 0 and no correlations.
    """
    problem = likeliest(read_problem(data, model, options))
    fit = catalogue.fit(problem.data, problem.model)
    labels = [row.label for row in fit.reported]
    correlation = [[None if np.isnan(value) else value for value in row] for row in fit.correlation()]
    rows = zip(labels, fit.covariance(), correlation, strict=True)
    return [
        ["parameter", *labels, *(f"correlation {label}" for label in labels)],
        *([label, *covariances, *correlations] for label, covariances, correlations in rows),
        *layout.note_rows([*problem.notes, *fit.doubts()]),
    ]


def _require_one_distribution(name: str, problem: LifeProblem) -> None:
    if problem.model.is_open:
        raise RelError(f'{name} takes the parameters of one distribution. Name it, without "or".')


@function(
    Group.FITTING,
    Example(
        (life_tests.READOUTS, "weibull", [["shape", 1.2], ["scale", 1500]]), -335.0056, "lecture 9, Ex 9.2"
    ),
    options=READING,
    parameters=True,
)
def rel_loglik(data: Data, model: ModelText, parameters: Table, options: Options = NO_OPTIONS) -> float:
    """Log-likelihood at given values of the parameters, on the time scale, for Solver or a check by hand.

    Args:
        parameters: Names with their values beside them, or the values alone in the order of REL_MLE's table.
    """
    problem = read_problem(data, model, options)
    _require_one_distribution("REL_LOGLIK", problem)
    if problem.model.structure is Structure.MODES:
        raise RelError(
            'REL_LOGLIK needs the mixture by name, as in "lognormal+lognormal". REL_MODES gives it.'
        )
    fixed, given = dict(problem.model.fixed), read_parameters(parameters, problem.model, data=problem.data)
    for label in given.keys() & fixed.keys():
        if given[label] != fixed[label]:
            raise RelError(
                f"{label} is {given[label]:g} in parameters and {fixed[label]:g} in options. Keep one."
            )
    fit = catalogue.fit(problem.data, replace(problem.model, fixed=tuple((fixed | given).items())))
    if missing := [row.label for row in fit.reported if row.fixed is None]:
        raise RelError(
            f"parameters has no value for {', '.join(missing)}. Give every parameter of the model."
        )
    if not np.isfinite(fit.loglik):
        raise NoAnswer("At these values the likelihood is too small to compute. Move them nearer to the fit.")
    return fit.loglik


@function(
    Group.FITTING,
    Example(
        (life_tests.READOUTS, "weibull", "shape", [[1.2], [1.3]], "scale", [[1550, 1650]]),
        -333.6061,
        "lecture 9, Ex 9.2c",
        (1, 1),
    ),
    options=(METHOD, *READING, *PADDING),
    parameters=True,
)
def rel_loglik_grid(
    data: Data,
    model: ModelText,
    name1: Text,
    values1: Numbers,
    name2: Text | None = None,
    values2: Numbers | None = None,
    options: Options = NO_OPTIONS,
) -> Floats:
    """The log-likelihood curve or surface: a row for each of values1, and a column for each of values2.

    The result has no headings, so that it can stand between the two ranges of values.

    Args:
        name1: The parameter that changes down the rows, such as "shape".
        values1: Its values.
        name2: The parameter that changes across the columns.
        values2: Its values.
    """
    problem = read_problem(data, model, options)
    _require_one_distribution("REL_LOGLIK_GRID", problem)
    axes = {read_parameter_name(name1, "name1", problem.model): values1}
    if (name2 is None) != (values2 is None):
        raise RelError("name2 and values2 go together. Give both, or neither.")
    if name2 is not None and values2 is not None:
        if (second := read_parameter_name(name2, "name2", problem.model)) in axes:
            raise RelError(f"name1 and name2 are both {second}. Name two different parameters.")
        axes[second] = values2
    return loglik_grid(problem.data, problem.model, axes, options[METHOD] == "profile")
