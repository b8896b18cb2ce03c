"""The comparison of groups as a table, and its verdict in words."""

from __future__ import annotations

import math

import numpy as np

from relxl.errors import NoAnswer
from relxl.sheet.cells import layout
from relxl.sheet.cells.layout import Rows
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.results import words
from relxl.sheet.results.fit_table import fallback_notes, lost_runs
from relxl.stats.checks.groups.comparison import Comparison, Contrast
from relxl.stats.checks.groups.p_values import ChiSquared

_FEW_FAILURES = 15  # in a group
_MOST_NAMED = 4


def comparison_table(problem: LifeProblem, comparison: Comparison) -> Rows:
    names, data = comparison.factor.groups, problem.data
    word = "difference" if comparison.scale else "ratio"
    contrasts = [
        (f"{word} {names[each.group]}", each.value, each.lower, each.upper, each.std_error)
        for each in comparison.contrasts
    ]
    notes = [*problem.notes, *comparison_notes(comparison)]
    try:
        log_rank = comparison.log_rank()
    except NoAnswer as refusal:
        log_rank = None
        notes.append(refusal.message)
    tests = {"same shape": comparison.same_shape, "same life": comparison.same_life, "log-rank": log_rank}
    table = layout.parameter_table(
        contrasts,
        [_test_row(label, test) for label, test in tests.items()],
        [("verdict", verdict(comparison))],
        comparison.shared_estimates,
        [
            ("reference", names[comparison.factor.base]),
            ("by", problem.model.acceleration.names[comparison.given.column]),
            ("units", data.units, problem.remark),
            ("failures", data.failures),
        ],
        layout.confidence_rows(comparison.common.limits_given(comparison.request)),
        notes=notes,
    )
    table[0] += ["statistic", "dof"]
    return table


def _test_row(label: str, test: ChiSquared | None) -> list[object]:
    return (
        [label, math.nan]
        if test is None
        else [label, test.p_value, None, None, None, test.statistic, test.dof]
    )


def own_fits_table(comparison: Comparison) -> Rows:
    """A row for each group, with the figures of its own fit."""
    headings = [*(each.name for each in comparison.distribution.parameters), "B10", "median"]
    rows: Rows = [["group", "units", "fails", *headings]]
    for group, (name, part) in enumerate(zip(comparison.factor.groups, comparison.given.parts, strict=True)):
        own = comparison.own_figures(group, np.array([0.1, 0.5])) or [math.nan] * len(headings)
        rows.append([name, part.units, part.failures, *own])
    model = comparison.given.model
    levels = model.acceleration.describe(np.array(model.reference), but=comparison.given.column)
    return rows + layout.note_rows([f"The lives are those at {levels}."] if levels else [])


def comparison_notes(comparison: Comparison) -> list[str]:
    return [*_limit_notes(comparison), *_shape_notes(comparison)]


def _spread_name(comparison: Comparison) -> str:
    spread = comparison.distribution.spread
    return spread.name if spread else "shape"


def _limit_notes(comparison: Comparison) -> list[str]:
    fit, request, names = comparison.common, comparison.request, comparison.factor.groups
    notes = []
    for way, found, side in (
        (1, "No unit failed", "a lower"),
        (-1, "All had failed by the first readout", "an upper"),
    ):
        if groups := [names[group] for group, own in comparison.unbounded.items() if own == way]:
            notes.append(
                f"{found} in {', '.join(groups)}, so life there has no estimate, only {side} limit. That limit is "
                f"one-sided at {_percent(1 - request.tail)}, and assumes one {_spread_name(comparison)} for all groups."
            )
    notes += fallback_notes(fit, request)
    if lost := lost_runs(fit, request):
        notes.append(
            f"{lost:,} of {request.runs:,} runs had no maximum and are left out, which narrows the limits."
        )
    tests = {"same shape": comparison.same_shape, "same life": comparison.same_life}
    if simulated := [label for label, test in tests.items() if test and test.simulated]:
        notes.append(f"For {' and '.join(simulated)}, the p-value is from {request.runs:,} simulated tests.")
    if comparison.not_simulated:
        notes.append(f"A p-value is from χ², and may be too small. {comparison.not_simulated}")
    if comparison.fewest_failures < _FEW_FAILURES and request.method != "calibrated":
        remedy = "" if fit.why_not_calibrated(request.z) else " Use method=calibrated."
        notes.append(
            f"With under {_FEW_FAILURES} failures in a group, the limits tend to be too narrow and the p-values too "
            f"small.{remedy}"
        )
    return notes + [
        f"{label} is negative: in this fit stress lengthens life. Check the stress column and its units."
        for label in fit.suspect_coefficients()
    ]


def _shape_notes(comparison: Comparison) -> list[str]:
    shapes, name = comparison.shapes, _spread_name(comparison)
    if comparison.distribution.spread is None or name in dict(comparison.given.model.fixed):
        return [f"The {name} is fixed, so there is no test of it."]
    lacking = [label for group, label in enumerate(comparison.factor.groups) if group not in shapes.fits]
    if shapes.test is None:
        return [
            f"The data do not give each group a {name} of its own, so one {name} is assumed and not tested."
        ]
    return [f"same shape leaves out {', '.join(lacking)}, with too few failures for a {name}."] * bool(
        lacking
    )


def verdict(comparison: Comparison, own_fits: str = "show=groups") -> str:
    """The shape comes first, since one ratio holds at every percentile only if the shapes agree.

    `own_fits` says where the reader finds each group's own fit.
    """
    test, life = comparison.same_shape, _life_verdict(comparison)
    if test is None or test.p_value >= 1 - comparison.request.confidence:
        return life
    name, word = _spread_name(comparison), "difference" if comparison.scale else "ratio"
    return (
        f"The groups differ in {name} ({_p(test)}), so no single {word} holds for both early and late failures: see "
        f"{own_fits}. With one {name} for all: {life}"
    )


def _apart(comparison: Comparison) -> list[Contrast]:
    equal = _equal(comparison)
    return [each for each in comparison.contrasts if each.lower > equal or each.upper < equal]


def _equal(comparison: Comparison) -> float:
    """The difference or the ratio of two equal lives."""
    return 0 if comparison.scale else 1


def lives_differ(comparison: Comparison) -> bool:
    """Two groups differ if the limits say so. More must pass the one test of all, which guards against chance."""
    if len(comparison.contrasts) == 1:
        return bool(_apart(comparison))
    return comparison.same_life.p_value < 1 - comparison.request.confidence


def _life_verdict(comparison: Comparison) -> str:
    contrasts, test, apart = comparison.contrasts, comparison.same_life, _apart(comparison)
    none = "The data show no difference in life at {} confidence"
    if len(contrasts) == 1 and apart:
        return _claim(contrasts[0], comparison) + _against_the_p_value(comparison)
    if len(contrasts) == 1:
        room = _room(contrasts[0], comparison)
        return f"{none.format(_confidence(comparison))}.{room}{_against_the_p_value(comparison)}"
    if not lives_differ(comparison):
        sure = _percent(comparison.request.confidence)  # the test of all the groups has no sides
        missed = "The limits show how large a difference could have been missed."
        return f"{none.format(sure)} ({_p(test)}). {_by_chance(comparison) if apart else missed}"
    claims = [_claim(each, comparison) for each in apart[:_MOST_NAMED]]
    if len(apart) > _MOST_NAMED:
        claims.append(f"The table has {len(apart) - _MOST_NAMED} more.")
    base = comparison.factor.groups[comparison.factor.base]
    return f"The groups differ in life ({_p(test)}). " + (
        " ".join(claims) or f"No single group is shown to differ from {base}: try another as reference=."
    )


def _against_the_p_value(comparison: Comparison) -> str:
    """Why the limits of two groups and their p-value seem to disagree, if they do."""
    request, test, apart = comparison.request, comparison.same_life, _apart(comparison)
    if math.isnan(comparison.contrasts[0].lower + comparison.contrasts[0].upper) and not apart:
        return " A limit was not found, so judge by the p-value of same life."
    if bool(apart) != (test.p_value < 2 * request.tail):
        return (
            f" The test of same life {'does not confirm this' if apart else 'does find a difference'} ({_p(test)}). "
            "It and the limits are different approximations, so take the difference as possible but not proven."
        )
    if apart and test.p_value >= request.tail and (request.sides == 1 or comparison.unbounded):
        return f" That confidence is one-sided, while the p-value of same life ({_p(test)}) is two-sided."
    return ""


def _by_chance(comparison: Comparison) -> str:
    """Why some limits may exclude equal lives, though the test of all the groups finds no difference."""
    names = [comparison.factor.groups[each.group] for each in _apart(comparison)]
    which = ", ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} groups"
    return (
        f"The limits for {which} exclude {_equal(comparison):g}, but each pair of limits stands alone. Among "
        f"{len(comparison.factor.groups)} groups that can happen by chance, and the p-value allows for it."
    )


def _names(contrast: Contrast, comparison: Comparison) -> tuple[str, str]:
    """The group and the base. A bare number takes its heading."""
    factor, heading = comparison.factor, comparison.given.model.acceleration.names[comparison.given.column]
    own, base = (factor.groups[group] for group in (contrast.group, factor.base))
    return (own, base) if any(map(str.isalpha, own + base)) else (f"{heading} {own}", f"{heading} {base}")


def _claim(contrast: Contrast, comparison: Comparison) -> str:
    request = comparison.request
    if math.isnan(contrast.value):
        return f"{_bound(contrast, comparison)} ({_percent(1 - request.tail)} confidence)."
    value, lower, upper = _figures(contrast, comparison)
    return f"{_relation(value, contrast, comparison)} ({_confidence(comparison)} limits {lower} to {upper})."


def _confidence(comparison: Comparison) -> str:
    request = comparison.request
    return f"one-sided {_percent(request.confidence)}" if request.sides == 1 else _percent(request.confidence)


def _room(contrast: Contrast, comparison: Comparison) -> str:
    """How large a difference the limits leave room for."""
    floor = -math.inf if comparison.scale else 0
    known = floor < contrast.lower, contrast.upper < math.inf
    if all(known):
        _, lower, upper = _figures(contrast, comparison)
        return f" {_relation(f'between {lower} and {upper}', contrast, comparison)}."
    return f" {_bound(contrast, comparison)}." if any(known) else ""


def _bound(contrast: Contrast, comparison: Comparison) -> str:
    _, lower, upper = _figures(contrast, comparison)
    size = f"at most {upper}" if contrast.upper < math.inf else f"at least {lower}"
    return _relation(size, contrast, comparison)


def _relation(size: str, contrast: Contrast, comparison: Comparison) -> str:
    own, base = _names(contrast, comparison)
    if comparison.scale:
        return f"The mean of {own} minus that of {base} is {size}"
    return f"{own} lasts {size} times as long as {base}"


def _figures(contrast: Contrast, comparison: Comparison) -> list[str]:
    """The estimate and its limits, with enough figures to tell them apart and from equal lives."""
    values = [contrast.value, contrast.lower, contrast.upper]
    figures = words.figures_to_tell([*values, _equal(comparison)])
    return [_figure(value, figures) for value in values]


def _figure(value: float, figures: int) -> str:
    if not math.isfinite(value):
        return "none found" if math.isnan(value) else "no bound"
    return f"{value:,.0f}" if 10 ** (figures - 1) <= abs(value) < 1e9 else f"{value:.{figures}g}"


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.6g}%"


def _p(test: ChiSquared) -> str:
    return "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.2g}"
