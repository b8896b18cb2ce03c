"""From cells to a fit, and from options to the limits wanted: the steps that every function of a model shares."""

from __future__ import annotations

from dataclasses import replace

from relxl.errors import NoAnswer
from relxl.sheet.cells.common_options import ANY_SIGN, POOL, SEED, SIDES
from relxl.sheet.cells.options import Option, Options, choice, read_choice, read_positive, whole
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.results.fit_table import fallback_notes, lost_runs
from relxl.sheet.results.refusals import refuse_ignored, refuse_suspect_coefficients, refuse_unclear_units
from relxl.sheet.runtime import error_log
from relxl.stats.data.schedule import End
from relxl.stats.fitters import catalogue
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE, LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.limits.methods import OFFERED
from relxl.stats.inference.predict import Predictor

METHOD = choice(
    "method",
    "How limits are found, where there is a confidence: profile; calibrated, which holds with few failures; wald; "
    "bootstrap; or slice, which is too narrow.",
    OFFERED,
)
RUNS = whole(
    "runs",
    "The number of simulated tests for bootstrap limits. Default 2,000. The other methods do not use it.",
    LimitRequest().runs,
    20,
    1_000_000,
)
END: Option[End | None] = Option(
    "end",
    "time or failure: what ended the test. Only method=calibrated and estimate=unbiased use it. Default: read from "
    "the data.",
    lambda cell, label: End(read_choice(cell, label, tuple(End))),
    None,
)
ESTIMATE = choice(
    "estimate",
    "mle, the maximum of the likelihood; or unbiased, which is as often above the truth as below it.",
    ("mle", "unbiased"),
)
SIZE_RATIO = Option(
    "size_ratio", "The product's area or width over that of the tested structure.", read_positive, 1.0
)

LIMITS = (METHOD, SIDES, RUNS, SEED, END, ESTIMATE)
PREDICTING = (SIZE_RATIO, POOL, ANY_SIGN)


def read_limit_request(confidence: float, options: Options) -> LimitRequest:
    return LimitRequest(
        confidence,
        options[SIDES],
        options[METHOD],
        options[RUNS],
        options[SEED],
        end=options[END],
        unbiased=options[ESTIMATE] == "unbiased",
        sides_stated=SIDES in options,
    )


def fit_to_predict(problem: LifeProblem, options: Options, request: LimitRequest | None = None) -> Fit:
    """The fit, unless a doubt would make a prediction from it wrong: a prediction has no room for a note."""
    refuse_ignored(problem.ignored_stresses, options, 'Give it a law, as in "weibull arrhenius"')
    refuse_unclear_units(problem.stresses)
    fit = catalogue.fit(problem.data, problem.model)
    refuse_suspect_coefficients(fit.suspect_coefficients(), options)
    if request is None:
        return fit
    for each in (fit, *fit.joined_with(request)) if request.method == "bootstrap" else ():
        if (lost := lost_runs(each, each.limits_given(request))) > request.runs * request.tail:
            raise NoAnswer(
                f"{lost:,} of {request.runs:,} simulated tests had no best fit, so bootstrap limits would be too "
                "narrow. Use the profile limits."
            )
    log_fallback(fit, request)
    return fit


def log_fallback(fit: Fit, request: LimitRequest) -> None:
    """For a result with no room for a note: REL_ERRORS says that its limits are not the calibrated ones asked for."""
    for note in fallback_notes(fit, request):
        error_log.record("method=calibrated", NoAnswer(note))


def predictor(problem: LifeProblem, options: Options, request: LimitRequest | None) -> Predictor:
    """With no request there are no limits, but the options may still ask for unbiased estimates."""
    if request is None and options[ESTIMATE] == "unbiased":
        request = replace(read_limit_request(DEFAULT_CONFIDENCE, options), method="none")
    return Predictor(fit_to_predict(problem, options, request), request, options[SIZE_RATIO])
