"""Does the model fit? Tests and comparisons."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relxl.errors import NoAnswer
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import SEED
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Option, Options, choice, read_positive, whole
from relxl.sheet.cells.values import Grid
from relxl.sheet.examples import life_tests
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.problem import read_problem, read_with_laws
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.results.fits import END, RUNS
from relxl.sheet.results.open_choice import likeliest
from relxl.sheet.runtime.arguments import Data, Laws, LooseColumn, ModelText
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.checks import chi_square, comparison, kolmogorov, legs
from relxl.stats.fitters import catalogue
from relxl.stats.inference.fit import FEW_FAILURES, USE_CALIBRATED, Fit
from relxl.stats.numerics.arrays import Floats

SHOW_CELLS = choice("show", "test; or cells, for each cell's observed and expected units.", ("test", "cells"))
SHOW_LEGS = choice("show", "test; or legs, for each leg's own fit.", ("test", "legs"))
LEGS_METHOD = choice(
    "method",
    "profile takes the p-value from χ²; calibrated simulates it, which holds with few failures.",
    ("profile", "calibrated"),
)
LEGS_RUNS = replace(
    RUNS, help="The number of simulated tests for the p-value of method=calibrated. Default 2,000."
)
LEGS_END = replace(
    END, help="time or failure: what ended the legs, for method=calibrated. Default: read from the data."
)
LEAST: Option[float | None] = Option(
    "min_expected",
    "Cells merge until each expects this many. Default 5.",
    read_positive,
    None,
)
KS_RUNS = whole(
    "runs",
    "The number of simulated tests for the KS p-value. Default up to 1,000; 0 for none.",
    None,
    0,
    1_000_000,
)


@function(
    Group.CHECKING,
    Example(
        (life_tests.READOUTS, "weibull", [[48], [168], [500], [1000]]),
        0.5094843,
        "lecture 9, Ex 9.2b",
        (3, 1),
        1e-5,
    ),
    options=(SHOW_CELLS, LEAST, KS_RUNS, SEED, *READING),
    parameters=True,
    headed=True,
)
def rel_gof(
    data: Data, model: ModelText, bins: LooseColumn | None = None, options: Options = NO_OPTIONS
) -> Rows:
    """Goodness of fit: the χ² statistic, dof and p-value; for exact times also Kolmogorov-Smirnov.

    A p-value below 5% is evidence against the model.

    Args:
        bins: The times at which cells end: one column for all legs, or one for each leg in rising order of
            stress. For exact times, one whole number up to 100 is the number of cells. Leave it out
            to have cells merged by themselves.
    """
    problem = likeliest(read_problem(data, model, options))
    fit = catalogue.fit(problem.data, problem.model)
    test = chi_square.chi_square(fit, _read_bins(bins) if bins else None, options[LEAST])
    notes = [*problem.notes, *test.notes]
    if options[SHOW_CELLS] == "cells":
        rows: Rows = [["leg", "start", "end", "observed", "expected", "term"]]
        for name, cells in test.legs:
            columns = zip(cells.start, cells.end, cells.observed, cells.expected, cells.terms, strict=True)
            rows += [[name, start, end if end < np.inf else None, *rest] for start, end, *rest in columns]
        return rows + layout.note_rows(notes)
    count = sum(len(cells.end) for _, cells in test.legs)
    figures = [("statistic", test.statistic), ("dof", test.dof), ("p-value", test.p_value), ("cells", count)]
    return layout.parameter_table(figures, _kolmogorov_rows(fit, options, notes), notes=notes)


def _read_bins(bins: Grid) -> list[Floats]:
    columns = [column.numbers(blanks=True) for column in read_table(bins, "bins").columns]
    return [edges[~np.isnan(edges)] for edges in columns]


def _kolmogorov_rows(fit: Fit, options: Options, notes: list[str]) -> Rows:
    """Blank where a failure was found at a readout, so that the rows keep their places."""
    distance = p_value = None
    if kolmogorov.applies(fit.data):
        distance = kolmogorov.distance(fit)
        if kolmogorov.is_coarse(fit.data):
            notes.append(
                "Many failures share a time, which makes the KS p-value too small: use the χ². If they were "
                "found at readouts, give them as readouts."
            )
        try:
            p_value = (
                None if options[KS_RUNS] == 0 else kolmogorov.p_value(fit, options[KS_RUNS], options[SEED])
            )
        except NoAnswer as refusal:
            notes.append(f"No KS p-value. {refusal.message}")
    return [["KS statistic", distance], ["KS p-value", p_value]]


@function(
    Group.CHECKING,
    Example(
        (life_tests.TWO_OVENS, "weibull arrhenius"),
        0.5120867,
        "lecture 9, the likelihood-ratio test",
        (3, 1),
        1e-5,
    ),
    options=(SHOW_LEGS, LEGS_METHOD, LEGS_RUNS, SEED, LEGS_END, *READING),
    parameters=True,
    headed=True,
)
def rel_accel_test(data: Data, model: ModelText, options: Options = NO_OPTIONS) -> Rows:
    """Is the acceleration valid? The likelihood-ratio test of one model against a fit for each leg.

    A p-value below 5% says that the legs differ by more than the law allows. With few failures in a leg, use
    method=calibrated. A leg with no failures counts. A note says how any other leg with no fit of its own is treated.
    """
    problem = likeliest(read_problem(data, model, options))
    test = legs.compare_legs(problem.data, problem.model)
    if options[LEGS_METHOD] != "calibrated":
        test = test.without_borrowed_spreads()
    if options[SHOW_LEGS] == "legs":
        return [*_leg_rows(test), *layout.note_rows([*problem.notes, *test.doubts()])]
    notes = [*problem.notes, *(leg.note for leg in test.legs if leg.thin), *test.doubts()]
    p_value, beside = test.p_value, None
    if options[LEGS_METHOD] == "calibrated":
        p_value, runs = test.simulated_p_value(options[LEGS_RUNS], options[SEED], options[LEGS_END])
        beside = f"from {runs:,} simulated tests"
    elif any(not leg.thin and leg.data.failures < FEW_FAILURES for leg in test.legs):
        beside = USE_CALIBRATED
    figures = [("statistic", test.statistic), ("dof", test.dof), ("p-value", p_value, beside)]
    sides = [
        ("loglik", test.joint.loglik),
        ("loglik separate", test.separate_loglik),
        ("legs", len(test.legs)),
    ]
    return layout.parameter_table(figures, sides, notes=notes)


def _leg_rows(test: legs.LegsTest) -> Rows:
    """Legs with no full fit of their own come last, with a blank for each parameter that they cannot fit."""
    rows: Rows = [["leg", "units", "failures", "loglik", *test.own.parameter_names()]]
    for leg in sorted(test.legs, key=lambda leg: leg.thin):
        rows.append([leg.name, leg.data.units, leg.data.failures, leg.loglik])
        if leg.fit:
            values = zip(leg.fit.reported, leg.fit.parameters_at(leg.fit.peak.theta)[0], strict=True)
            rows[-1] += [None if leg.thin and row.fixed is not None else value for row, value in values]
    return rows


@function(
    Group.CHECKING,
    Example((life_tests.READOUTS,), -333.4922, "lecture 9, Ex 9.2a: the Weibull's loglik", (2, 1)),
    options=READING,
    headed=True,
)
def rel_compare(data: Data, laws: Laws | None = None, options: Options = NO_OPTIONS) -> Rows:
    """Every distribution fitted to the data, best first by AIC.

    Models within 2 of the best AIC fit about as well. `weight` is each one's share of the support.
    """
    problem = read_with_laws(data, laws, options)
    ranking = comparison.rank_distributions(problem.data, problem.model)
    best = ranking.fits[0]
    rows: Rows = [["model", "loglik", "parameters", "AIC", "delta AIC", "weight"]]
    for fit, weight in zip(ranking.fits, ranking.weights, strict=True):
        rows.append(
            [fit.model.distributions[0].name, fit.loglik, fit.free, fit.aic, fit.aic - best.aic, weight]
        )
    notes = [*problem.notes, *(f"{name}: {why}" for name, why in ranking.refused)]
    if len(ranking.fits) > 1 and ranking.fits[1].aic - best.aic < 2:
        notes.append(
            f"The data cannot choose between {rows[1][0]} and {rows[2][0]}: their AICs are within 2."
        )
    return rows + [[name] for name, _ in ranking.refused] + layout.note_rows(notes)
