"""Describing life data with no model, or with the median-rank line, and comparing groups."""

from __future__ import annotations

from relxl.errors import RelError
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import POOL, SEED, SIDES
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Option, Options, choice, read_positive
from relxl.sheet.reading.groups import BY, read_compared, read_curves
from relxl.sheet.reading.life.options import READING, TABLE_OPTIONS
from relxl.sheet.reading.model.model_text import read_model_text
from relxl.sheet.reading.problem import read_problem
from relxl.sheet.results.curves import curves_table
from relxl.sheet.results.fits import END, METHOD, RUNS, read_limit_request
from relxl.sheet.results.groups import comparison_table, own_fits_table
from relxl.sheet.results.open_choice import likeliest
from relxl.sheet.results.refusals import refuse_ignored, refuse_unclear_units
from relxl.sheet.runtime.arguments import Confidence, Data, ModelText, Numbers, Text
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.checks.groups.comparison import Comparison
from relxl.stats.fitters.rank_line import fit_rank_line
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE, LimitRequest
from relxl.stats.models.model import Structure
from relxl.stats.numerics.arrays import require

SHOW_CURVE = choice(
    "show", "table; or steps, the corners that draw each curve in a scatter chart.", ("table", "steps")
)
GIVEN: Option[float | None] = Option(
    "given",
    "An age from which to start: pfail is then of the units that survived to it.",
    read_positive,
    None,
)
REGRESS = choice("regress", "time, on rank, as Weibull++ does; or rank, on time.", ("time", "rank"))
SHOW_GROUPS = choice("show", "table; or groups, for each group's own fit.", ("table", "groups"))

_HEAVILY_CENSORED = 0.5  # of the units
_SUPPLIERS = [
    ["supplier", "hours"],
    *(["A", hours] for hours in (400, 800, 1600, "2000+")),
    *(["B", hours] for hours in (900, 1500, "2000+", "2000+")),
]


@function(
    Group.COMPARING,
    Example(([[100], ["150+"], [200], [300], ["400+"]],), 7 / 15, "1 − (4/5)·(2/3)", (2, 4)),
    options=(BY, SHOW_CURVE, GIVEN, SIDES, POOL, *TABLE_OPTIONS),
    headed=True,
)
def rel_kaplan_meier(
    data: Data,
    times: Numbers | None = None,
    confidence: Confidence = DEFAULT_CONFIDENCE,
    options: Options = NO_OPTIONS,
) -> Rows:
    """The fraction failed over time, with limits, and with no distribution assumed.

    Each leg and each level of stress has its own curve; by=supplier gives one for each group, and pool=yes
    one for all. Overlapping intervals get Turnbull's estimate, which has no limits. With late entry, the
    fraction is of the units that survived to the first entry.

    Args:
        times: The times at which to give it. Default: each failure or readout.
        confidence: Confidence level of the limits. Default 90%.
    """
    steps = options[SHOW_CURVE] == "steps"
    if times is not None and times.tolist() == [0]:  # some hosts pass 0 for a blank
        times = None
    if times is not None:
        require(times >= 0, "times has {}, but a time cannot be negative.", times)
        if steps:
            raise RelError("show=steps draws the whole curve, so it takes no times. Leave times out.")
    request = LimitRequest(confidence, options[SIDES])
    return curves_table(read_curves(data, options), request, times, options[GIVEN], steps)


@function(
    Group.COMPARING,
    Example(
        ([[16], [34], [53], [75], [93], [120]], "weibull"),
        1.439663,
        "least squares on Benard's ranks",
        (1, 1),
    ),
    options=(REGRESS, POOL, *TABLE_OPTIONS),
    headed=True,
)
def rel_rank_fit(data: Data, distribution: Text, options: Options = NO_OPTIONS) -> Rows:
    """The median-rank regression line of a probability plot, as spreadsheets and Weibull++ fit it, with its r squared.

    It needs exact failure times, and has no limits. REL_MLE makes better use of the survivors.

    Args:
        distribution: weibull, lognormal, loglogistic, normal or exponential.
    """
    text = read_model_text(distribution)
    if text.laws or len(text.distributions) > 1 or text.structure is not Structure.SINGLE:
        raise RelError(
            'distribution must be one distribution, such as "weibull". For any other model use REL_MLE.'
        )
    problem = read_problem(data, distribution, options)
    refuse_ignored(problem.ignored_stresses, options, "Fit each level separately, use REL_MLE with a law")
    lives = problem.data
    line = fit_rank_line(lives, text.distributions[0], options[REGRESS] == "time")
    notes = list(problem.notes)
    if lives.failures < _HEAVILY_CENSORED * lives.units:
        notes.append(
            "Most units did not fail, and this line uses only the order of their times. REL_MLE is the better fit."
        )
    facts = [
        ("r squared", line.r_squared),
        ("units", lives.units, problem.remark),
        ("failures", lives.failures),
        ("method", "time on rank" if options[REGRESS] == "time" else "rank on time"),
    ]
    return layout.parameter_table(line.parameters.items(), facts, notes=notes)


@function(
    Group.COMPARING,
    Example((_SUPPLIERS, "exponential"), 2.0, "3,200 hours for each failure, against 1,600", (1, 1)),
    options=(BY, SHOW_GROUPS, METHOD, SIDES, RUNS, SEED, END, POOL, *READING),
    parameters=True,
    headed=True,
)
def rel_groups(
    data: Data, model: ModelText, confidence: Confidence = DEFAULT_CONFIDENCE, options: Options = NO_OPTIONS
) -> Rows:
    """Compares groups, such as suppliers: each one's life over the first's, tests of the difference, and a verdict.

    The rows same shape, same life and log-rank are p-values: a small one shows a difference. by= names the
    column of groups, and reference=B makes B the group to compare with. The model may have laws. The normal
    with no law gives differences of the means.

    Args:
        confidence: Confidence level of the limits and of the verdict. Default 90%.
    """
    problem, column = read_compared(data, model, options)
    refuse_ignored(problem.ignored_stresses, options, 'Give it a law, as in "weibull arrhenius"')
    refuse_unclear_units(problem.stresses)
    problem = likeliest(problem)
    comparison = Comparison(problem.data, problem.model, column, read_limit_request(confidence, options))
    return (
        own_fits_table(comparison)
        if options[SHOW_GROUPS] == "groups"
        else comparison_table(problem, comparison)
    )
