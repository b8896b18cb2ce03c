"""The numbers behind a native probability plot."""

from __future__ import annotations

from itertools import zip_longest

from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Option, Options, choice, whole
from relxl.sheet.cells.values import Cell
from relxl.sheet.examples import life_tests
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.model.conditions import read_conditions
from relxl.sheet.reading.problem import read_problem
from relxl.sheet.results.fits import LIMITS, log_fallback, read_limit_request
from relxl.sheet.runtime.arguments import Data, ModelText, read_confidence
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.checks.probability_plot import Plot, probability_plot
from relxl.stats.fitters import catalogue
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE

SHOW = choice(
    "show",
    "all, side by side; or one block: points, lines, axis or legs.",
    ("all", "points", "lines", "axis", "legs"),
)
CONFIDENCE = Option(
    "confidence",
    "Confidence level of the bands. Default 90%.",
    lambda cell, _: read_confidence([[cell]], "confidence"),
    DEFAULT_CONFIDENCE,
)
STEPS = whole("steps", "Points on each leg's line. Default 20.", 20, 2, 500)
POINTS = whole("points", "The most points to plot for a leg, spread evenly by rank. Default all.", None, 2)
USE: Option[list[Cell] | None] = Option(
    "stress",
    "Adds the line of a use condition, as a last leg with no points. With several stresses, give the levels in "
    "the order of the model, as in stress=55 | 3.3.",
    lambda cell, _: [part.strip() or None for part in cell.split("|")] if isinstance(cell, str) else [cell],
    None,
)


@function(
    Group.CHECKING,
    Example(
        (life_tests.READOUTS, "weibull"), -5.007293, "lecture 9, Ex 9.2a: ln(−ln(1 − F)) at 48 hours", (1, 3)
    ),
    options=(SHOW, CONFIDENCE, STEPS, POINTS, *LIMITS, *READING, USE),
    parameters=True,
    headed=True,
)
def rel_plot(data: Data, model: ModelText, options: Options = NO_OPTIONS) -> Rows:
    """Probability-plot coordinates for a native scatter chart: points, fitted lines with bands, and the axis.

    Chart each y against its time, on a log axis (a linear one for the normal). Four blocks stand side by side:
    the points; the lines and bands; the ticks of the percent axis; and the legs' names and levels of the first
    stress. Exact times are plotted at their median adjusted ranks, readouts at the fraction failed, and
    overlapping intervals by Turnbull's estimate. With a model such as "weibull or lognormal", the other
    candidate's lines follow as legs with no points.
    """
    problem = read_problem(data, model, options)
    fit = catalogue.fit(problem.data, problem.model)
    levels = options[USE]
    use = (
        read_conditions([levels], problem.stresses, "The option stress")
        if levels and set(levels) != {None}
        else None
    )
    if use is not None and not problem.model.acceleration.terms:
        use = None
    request = read_limit_request(options[CONFIDENCE], options)
    log_fallback(fit, request)
    plot = probability_plot(fit, request, options[STEPS], options[POINTS], use)
    blocks = {"points": _points(plot), "lines": _lines(plot), "axis": _axis(plot), "legs": _legs(plot)}
    if options[SHOW] != "all":
        return blocks[options[SHOW]]
    widths = [len(block[0]) for block in blocks.values()]
    return [
        [
            cell
            for part, width in zip(parts, widths, strict=True)
            for cell in [*(part or ()), *[None] * width][:width]
        ]
        for parts in zip_longest(*blocks.values())
    ]


def _points(plot: Plot) -> Rows:
    rows: Rows = [["leg", "time", "fraction", "y"]]
    for number, leg in enumerate(plot.series, 1):
        columns = (leg.time.tolist(), leg.fraction.tolist(), plot.y(leg.fraction).tolist())
        rows += [[number, *point] for point in zip(*columns, strict=True)]
    return rows


def _lines(plot: Plot) -> Rows:
    rows: Rows = [["line leg", "line time", "line fraction", "line y", "lower y", "upper y"]]
    for number, leg in enumerate(plot.series, 1):
        rows += [
            [number, *point] for point in zip(leg.line_time, leg.line_fraction, *leg.line_y, strict=True)
        ]
    return rows


def _axis(plot: Plot) -> Rows:
    ticks = zip(plot.ticks, plot.y(plot.ticks), strict=True)
    rows = ([tick, y, f"{100 * tick:.7f}".rstrip("0").rstrip(".") + "%"] for tick, y in ticks)
    return [["axis fraction", "axis y", "axis label"], *rows]


def _legs(plot: Plot) -> Rows:
    rows = (
        [number, leg.name, *plot.fit.model.acceleration.shown(leg.stress)[:1]]
        for number, leg in enumerate(plot.series, 1)
    )
    return [["leg number", "leg name", "leg level"], *rows]
