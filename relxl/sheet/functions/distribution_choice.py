"""Weibull or lognormal?"""

from __future__ import annotations

from collections.abc import Sequence

from relxl.errors import RelError
from relxl.sheet.cells.common_options import POOL, SEED
from relxl.sheet.cells.layout import Rows, note_rows, parameter_table
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice, whole
from relxl.sheet.cells.values import is_omitted, show
from relxl.sheet.reading.life.options import TABLE_OPTIONS
from relxl.sheet.reading.problem import read_with_laws
from relxl.sheet.reading.specs.plan_arguments import Share
from relxl.sheet.runtime.arguments import DataOrBlank
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.checks.weibull_or_lognormal import (
    Criterion,
    RatioTest,
    distributions,
    planned_criteria,
    ratio_test,
)

RUNS = whole(
    "runs", "Simulated tests under each distribution. Default 20,000, and fewer for large data.", None, 1
)
SHOW = choice(
    "show",
    "table; or distributions, for the simulated density of the ratio under each distribution, ready to chart.",
    ("table", "distributions"),
)
PLANNED_UNITS = whole("planned_units", "With blank data: the units of a planned test.", None, 1, 10**12)
PLANNED_FAILS = whole(
    "planned_fails", "The failures at which the planned test stops. Default: all that can fail.", None, 1
)
PLANNED_REMOVALS = whole("planned_removals", "Units taken out before the planned test stops. Default 0.", 0)
_PLANNED = (PLANNED_UNITS, PLANNED_FAILS, PLANNED_REMOVALS)
_LAWS = ("weibull", "lognormal")
_POINTS = 60  # rows of show=distributions

_TIMES = (3, 32.8, 43.8, 45.9, "63.2+", 81, 82.8, 87.5, 98.1, 106.7, 114.7, "117.7+", 128.7, 185.7, 187.5)
_DATA = [[time] for time in ("time", *_TIMES, 200.1, 221.4, 227.9, 236.4, 250.2, *["250.2+"] * 4)]


@function(
    Group.CHECKING,
    Example((_DATA,), 1.043975, "an independent calculation of Croes 1999, 4.2, on simulated data", (1, 1)),
    options=(RUNS, SEED, POOL, *TABLE_OPTIONS, SHOW, *_PLANNED),
    headed=True,
)
def rel_dist_test(data: DataOrBlank, alpha: Share = 0.05, options: Options = NO_OPTIONS) -> Rows:
    """Tests Weibull against lognormal, by the ratio of the correlations of their probability plots.

    The verdict is weibull, lognormal, cannot tell, or neither. The Weibull is rejected below its critical
    value and the lognormal above its own. A power is the chance of that rejection if the other distribution is true.

    Args:
        data: Exact failure times and survivors at one test condition. Leave it blank, and give the
            option planned_units, for the power of a planned test.
        alpha: The risk of rejecting the true distribution. Default 5%.
    """
    if not 0 < alpha < 0.5:
        raise RelError(
            f"alpha is {alpha:g}, but must be a risk between 0 and 50%. For 95% confidence write 5%."
        )
    if len(data) == 1 and is_omitted(data):
        return _planned(alpha, options)
    if planned := [option.name for option in _PLANNED if option in options]:
        raise RelError(f"The option {planned[0]} is for a planned test. Leave it out, or leave data blank.")
    problem = read_with_laws(data, None, options)
    if problem.ignored_stresses and not options[POOL]:
        raise RelError(
            f"{show(problem.ignored_stresses[0])} varies, and the ratio test takes one condition. Select one "
            "leg, or use REL_COMPARE with a law, or add pool=yes."
        )
    test, lives = ratio_test(problem.data, alpha, options[RUNS], options[SEED]), problem.data
    legs = [f"The {len(lives.leg_names)} legs are pooled as one sample."] * (len(lives.leg_names) > 1)
    if options[SHOW] == "distributions":
        return _distribution_rows([test.weibull, test.lognormal], test.ratio) + note_rows(
            [*legs, *problem.notes]
        )
    return parameter_table(
        [("ratio", test.ratio), ("verdict", test.verdict), *_hypothesis_rows(test)],
        [("alpha", alpha), ("units", lives.units, problem.remark), ("failures", lives.failures)],
        [("runs", test.runs), ("method", test.method)],
        notes=(*test.notes, *legs, *problem.notes),
    )


def _planned(alpha: float, options: Options) -> Rows:
    units, removals = options[PLANNED_UNITS], options[PLANNED_REMOVALS]
    if units is None:
        raise RelError(
            "data is blank or missing. Give the failure times, or describe a planned test in the options, as in "
            '"planned_units=60; planned_fails=40".'
        )
    failures = options[PLANNED_FAILS] or max(units - removals, 0)
    criteria = planned_criteria(units, failures, removals, alpha, options[RUNS], options[SEED])
    if options[SHOW] == "distributions":
        return _distribution_rows(criteria, None)
    return parameter_table(
        *(
            [(f"{law} critical", own.critical), (f"{law} power", own.power)]
            for law, own in zip(_LAWS, criteria, strict=True)
        ),
        [("alpha", alpha), ("units", units), ("failures", failures), ("removals", removals)],
        [("runs", len(criteria[0].ratios))],
    )


def _distribution_rows(criteria: Sequence[Criterion], observed: float | None) -> Rows:
    headings = ["ratio", *(f"{law} {curve}" for curve in ("density", "cumulative") for law in _LAWS)]
    return [headings, *distributions(criteria, observed, _POINTS).tolist()]


def _hypothesis_rows(test: RatioTest) -> Rows:
    return [
        [f"{law} {label}", value]
        for law, own in (("weibull", test.weibull), ("lognormal", test.lognormal))
        for label, value in (
            ("p-value", own.p_value),
            ("critical", own.critical),
            ("power", own.power),
            ("correlation", own.correlation),
        )
    ]
