"""The probability plot of a report."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.results import words
from relxl.sheet.results.report import canvas
from relxl.sheet.results.report.canvas import Axis, Chart, Trace
from relxl.stats.checks.probability_plot import TICKS, Plot, Series, probability_plot, rival_name
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.predict import Predictor
from relxl.stats.models.model import Structure
from relxl.stats.numerics.arrays import Floats

_CLOSEST = 0.055  # of the axis, between two labels
_MANY_FAILURES = 2000  # with more, the quick limits cannot be told from the others on a plot
_ROOMY_KEY = 20  # characters; a longer one takes much from the plot
_FAR = 10  # the time axis follows a limit until it is this many times beyond the line
_TICK_ORDER = (0.1, 0.01, 0.5, 0.9, 0.99, *TICKS[TICKS <= 0.001][::-1])  # kept first where labels crowd


def life_chart(problem: LifeProblem, fraction: float, predictor: Predictor, use: Floats | None) -> Chart:
    """Limits are drawn for a single leg, or for `use`: one row of conditions."""
    fit, request = predictor.fit, predictor.request
    assert request
    if fit.data.failures > _MANY_FAILURES:
        request = replace(request, method="wald")
        predictor = replace(predictor, request=request)
    alone = len(fit.data.legs()) == 1
    # Limits on life span the whole percent axis. The plot's own band ends with the data, but suits any model.
    plain = fit.model.structure is Structure.SINGLE and not fit.model.acceleration.terms
    on_life = alone and plain and predictor.size_ratio == 1
    banded = alone and use is None and not on_life
    plot = probability_plot(
        fit,
        request if banded else LimitRequest(method="wald"),  # the quickest, where none are drawn
        canvas.STEPS,
        canvas.POINTS_ALONE if alone else canvas.POINTS,
    )
    legs = plot.legs[: canvas.LEGS]
    y = _percent_axis(plot, np.concatenate([*(leg.fraction for leg in legs), [fraction]]))
    logarithmic = all(each.logarithmic for each in fit.model.distributions)

    def place(time: Floats) -> Floats:
        return np.log10(time) if logarithmic else time

    times = [time for leg in legs for time in (leg.time, leg.line_time)]
    key_title, names = _keys(problem, legs, use)
    traces = [
        Trace(
            name,
            (place(leg.time), plot.y(leg.fraction)),
            (place(leg.line_time), leg.line_y.value),
        )
        for leg, name in zip(legs, names, strict=False)
    ]
    limits = [(traces[0].line[0], side) for side in legs[0].line_y[1:]] if banded else []
    in_use = None
    rivals = [Trace(each.name, line=(place(each.line_time), each.line_y.value)) for each in plot.rivals]
    if use is not None or on_life:
        with suppress(RelError):  # the line may not reach that far, as when only some units can fail
            condition = np.empty((1, 0)) if use is None else use
            heights, lives = _life_line(plot, predictor, condition, y)
            near = np.clip(lives[1:], lives[0].min() / _FAR, lives[0].max() * _FAR)
            times += [lives[0], near.ravel()]
            line = place(lives[0]), heights
            if use is None:
                traces = [replace(traces[0], line=line)]
            else:
                in_use = Trace(f"Use: {names[-1]}", line=line)
            limits = [(place(side), heights) for side in lives[1:]]
            rivals = []
            for rival in fit.rivals:
                heights, lives = _life_line(plot, Predictor(rival, None, predictor.size_ratio), condition, y)
                name = rival_name(fit, rival) if use is None else f"Use: {rival_name(fit, rival)}"
                rivals.append(Trace(name, line=(place(lives[0]), heights)))
    spanned = np.concatenate(times)
    spanned = spanned[np.isfinite(place(spanned))]
    x = (canvas.log_axis if logarithmic else canvas.linear_axis)(_time_title(problem), spanned)
    paper = fit.model.distributions[0].name.capitalize() if len(fit.model.distributions) == 1 else ""
    title = f"{paper} probability plot" if paper else "Probability plot"
    if len(plot.legs) > len(legs):
        title += f" of the first {len(legs)} of {len(plot.legs)} legs"
    if limits:
        title += f", with {words.typed_percent(request.confidence)} limits (dashed)"
    return Chart(title, x, y, traces + rivals, in_use, limits, key_title=key_title)


def _time_title(problem: LifeProblem) -> str:
    """The heading of an interval's end, such as "Hours Upper", does not name the time."""
    if problem.reading and problem.reading.roles.start:
        return problem.time_unit.capitalize() or "Time"
    return problem.account.time_heading or "Time"


def _keys(problem: LifeProblem, legs: list[Series], use: Floats | None) -> tuple[str, list[str]]:
    """The title of the legend, and the name of each leg and then of any use condition.

    Where the full names are too long, each leg has only its levels, and the title names those that have no unit.
    """
    acceleration = problem.model.acceleration
    conditions = [*(leg.stress for leg in legs), *([] if use is None else use)]
    names = ["" if leg.name == "all" else leg.name for leg in legs]
    names += [acceleration.describe(row) for row in conditions[len(legs) :]]
    if not acceleration.names or max(map(len, names)) <= _ROOMY_KEY:
        return "", names

    units = [problem.stresses.headings[place].unit for place in range(len(acceleration.names))]

    def level(place: int, row: Floats) -> str:
        own = acceleration.describe_one(place, row)
        bare = own.removeprefix(f"{acceleration.names[place]} = ")
        return own if bare == own else f"{bare} {units[place]}".strip().replace(" %", "%")

    levels = [", ".join(level(place, row) for place in range(len(row))) for row in conditions]
    if len(set(levels[: len(legs)])) < len(legs):  # only their labels tell the legs apart
        return "", names
    if not any(re.search(r"(^|, )[-\d.e+]+(,|$)", text) for text in levels):  # no number stands bare
        return "", levels
    room = canvas.LONGEST_KEY // len(acceleration.names) - 1
    return ", ".join(canvas.shortened(acceleration.names, room)), levels


def _life_line(plot: Plot, predictor: Predictor, condition: Floats, axis: Axis) -> tuple[Floats, Floats]:
    """Heights across the axis, and at each the life with its limits."""
    heights = np.linspace(axis.low, axis.high, canvas.STEPS)
    fractions = -np.expm1(-plot.fit.plot_family.cumulative_hazard(heights))
    lives = np.array(predictor.life(fractions, condition))
    reached = np.isfinite(lives[0]) & (lives[0] > 0)
    if np.count_nonzero(reached) < 2:
        raise RelError("The condition has no line.")
    return heights[reached], lives[:, reached]


def _percent_axis(plot: Plot, fractions: Floats) -> Axis:
    """From the round percent below the least of `fractions` to that above the greatest, with a little room."""
    inside = fractions[(fractions > 0) & (fractions < 1)]
    first = max(int(np.searchsorted(TICKS, inside.min() * 0.9)) - 1, 0)
    last = min(int(np.searchsorted(TICKS, inside.max() * 1.001)), len(TICKS) - 1)
    ticks = TICKS[min(first, max(last - 4, 0)) : max(last, 4) + 1].tolist()
    height = dict(zip(ticks, plot.y(np.array(ticks)).tolist(), strict=True))
    ends = plot.y(np.array([inside.min(), inside.max()]))
    low, high = min(height[ticks[0]], float(ends[0])), max(height[ticks[-1]], float(ends[1]))
    kept: list[float] = []
    for tick in (*_TICK_ORDER, *ticks):
        if tick in height and all(abs(height[tick] - height[k]) > _CLOSEST * (high - low) for k in kept):
            kept.append(tick)
    labels = [(height[tick], _tick_label(tick)) for tick in sorted(kept[: canvas.Y_TICKS])]
    return Axis("Percent failed", low, high, labels)


def _tick_label(fraction: float) -> str:
    return words.typed_percent(fraction) if fraction > 5e-6 else f"{words.typed(1e6 * fraction)} ppm"
