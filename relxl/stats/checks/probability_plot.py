"""The coordinates of a probability plot: points, fitted lines with bands, and the ticks of its axis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.nonparametric import plotting_points
from relxl.stats.data.schedule import has_run
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.limits.methods import bounds, prediction
from relxl.stats.inference.quantity import Bounds, Quantity
from relxl.stats.models.support import Feature, require_support
from relxl.stats.numerics.arrays import Floats

_MOST_LEGS = 100
_MARGIN = 1.3  # the lines run this many times beyond the data
_LOWEST, _HIGHEST = 1e-9, 0.9999
_LOWEST_IN_USE = 1e-4
_SUPPORTED = (
    Feature.SEVERAL_MODES,
    Feature.THRESHOLD,
    Feature.LATE_ENTRY,
    Feature.CHANGING_STRESS,
    Feature.SIGNED_VALUES,
)
TICKS = np.array([*(10.0**-k for k in range(9, 2, -1)), 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3])
TICKS = np.append(TICKS, [0.5, 0.7, 0.9, 0.99, 0.999, _HIGHEST])


@dataclass(frozen=True, eq=False)
class Series:
    """One leg: its points, and its fitted line with the band about it."""

    name: str
    stress: Floats
    time: Floats
    fraction: Floats
    line_time: Floats
    line_fraction: Floats
    line_y: Bounds


@dataclass(frozen=True, eq=False)
class Plot:
    """`legs` have points. The `rivals` are the lines of the other candidates, and `uses` those of conditions of use."""

    fit: Fit
    legs: list[Series]
    rivals: list[Series]
    uses: list[Series]

    @property
    def series(self) -> list[Series]:
        return [*self.legs, *self.rivals, *self.uses]

    def y(self, fraction: Floats) -> Floats:
        """The height on the model's probability plot, where a single distribution is a straight line."""
        return self.fit.plot_family.quantile(fraction)

    @property
    def ticks(self) -> Floats:
        """Round fractions that span the points and the lines."""
        shown = np.concatenate(
            [values for leg in (*self.legs, *self.uses) for values in (leg.fraction, leg.line_fraction)]
        )
        first = max(int(np.searchsorted(TICKS, np.nanmin(shown) * (1 + 1e-9), side="right")) - 1, 0)
        return TICKS[first : int(np.searchsorted(TICKS, np.nanmax(shown) * (1 - 1e-9))) + 1]


def probability_plot(
    fit: Fit, request: LimitRequest, steps: int, most_points: int | None = None, use: Floats | None = None
) -> Plot:
    """`steps` points on each line. `most_points` thins a leg's points evenly by rank, keeping both ends.

    Each row of `use` is a condition that gets a line of its own. Where the data chose the distribution, each other
    candidate has a line beside those, or with no `use`, beside each leg's.
    """
    require_support("A probability plot", fit.data, fit.model, _SUPPORTED)
    legs = [leg for leg in fit.data.legs(_MOST_LEGS) if leg.signed or has_run(leg)]
    if not legs:
        raise NoAnswer(
            "data is blank, so there is nothing to plot. For known parameters, make a chart of REL_PFAIL."
        )
    points = [_points(fit, leg) for leg in legs]
    on_lines = [
        replace(leg.take(np.zeros(steps, dtype=np.intp)), start=_line_times(fit, leg, time, steps))
        for leg, (time, _) in zip(legs, points, strict=True)
    ]

    def on_test(each: Fit) -> Quantity:
        return each.cumulative_hazard_on_test(LifeData.joined(on_lines))

    lines = _lines(fit, on_test, request, steps)
    series = []
    for leg, (time, fraction), rows, line in zip(legs, points, on_lines, lines, strict=True):
        if most_points is not None and len(time) > most_points:
            keep = np.linspace(0, len(time) - 1, most_points).round().astype(int)
            time, fraction = time[keep], fraction[keep]
        series.append(
            Series(
                fit.model.acceleration.leg_name(leg) if leg.history is None else _label(leg),
                leg.stress[0],
                time,
                fraction,
                rows.start,
                *line,
            )
        )
    uses = [_in_use(fit, row, series, request) for row in (() if use is None else use)]
    rivals = [
        _beside(fit, rival, own, hazard)
        for rival in fit.rivals
        for own, hazard in zip(
            uses or series,
            [rival.cumulative_hazard_at(each.line_time, each.stress[None]) for each in uses]
            or bounds(rival, on_test(rival), None).value.reshape(-1, steps),
            strict=True,
        )
    ]
    if rivals and series[0].name == "all":
        series[0] = replace(series[0], name=fit.model.distributions[0].title)
    return Plot(fit, series, rivals, uses)


def rival_name(fit: Fit, rival: Fit) -> str:
    return rival.model.distributions[0].title + (" (rejected)" if fit.rejects(rival) else "")


def _beside(fit: Fit, rival: Fit, own: Series, hazard: Floats) -> Series:
    """The rival's line, which has these cumulative hazards at the times of `own`. It has no points and no band."""
    name = rival_name(fit, rival) if own.name == "all" else f"{rival_name(fit, rival)}, {own.name}"
    line_y = Bounds(fit.plot_family.from_log_survival(-hazard), *np.full((2, len(hazard)), np.nan))
    return Series(name, own.stress, np.empty(0), np.empty(0), own.line_time, -np.expm1(-hazard), line_y)


def _label(leg: LifeData) -> str:
    return "all" if leg.leg is None else leg.leg_names[leg.leg[0]]


def _points(fit: Fit, leg: LifeData) -> tuple[Floats, Floats]:
    """With late entry, the fit supplies the hazard of the ages at which no unit was watched."""

    def fitted(time: Floats) -> Floats:
        rows = replace(leg.take(np.zeros(len(time), dtype=np.intp)), start=time)
        return np.where(time > 0, bounds(fit, fit.cumulative_hazard_on_test(rows), None).value, 0)

    return plotting_points(leg, fitted)


def _lines(
    fit: Fit, of: Callable[[Fit], Quantity], request: LimitRequest, steps: int
) -> list[tuple[Floats, Bounds]]:
    """For each run of `steps` times: the fitted fractions, and their heights with the band about them."""
    hazards = np.array(prediction(fit, of, request)).reshape(3, -1, steps).swapaxes(0, 1)
    return [(-np.expm1(-each[0]), Bounds(*fit.plot_family.from_log_survival(-each))) for each in hazards]


def _in_use(fit: Fit, condition: Floats, legs: list[Series], request: LimitRequest) -> Series:
    """A line with no points, over the fractions that the legs' lines cover."""
    fractions, steps = np.concatenate([leg.line_fraction for leg in legs]), len(legs[0].line_time)
    ends = np.clip([max(np.nanmin(fractions), _LOWEST_IN_USE), np.nanmax(fractions)], _LOWEST, _HIGHEST)
    low, high = np.sort(fit.plot_family.quantile(ends))
    y = np.linspace(low, high, steps)
    time = fit.time_at(fit.plot_family.cumulative_hazard(y), condition[None])
    time = np.maximum(time, 1e-9 * time.max())  # a normal's line may reach below 0
    stress = condition[None].repeat(steps, axis=0)
    (line,) = _lines(fit, lambda each: each.cumulative_hazard(time, stress), request, steps)
    name = f"use: {fit.model.acceleration.describe(condition)}"
    return Series(name, condition, np.empty(0), np.empty(0), time, *line)


def _line_times(fit: Fit, leg: LifeData, plotted: Floats, steps: int) -> Floats:
    """Across the leg's own times, but no further than the plot reaches."""
    last = float(np.where(leg.failed, leg.end, leg.start).max())
    edges = fit.time_at(-np.log1p(-np.array([_LOWEST, _HIGHEST])), leg.stress[:1])
    if leg.signed:
        first = float(np.where(leg.failed, leg.end, leg.start).min())
        margin = (last - first or edges[1] - edges[0]) * (_MARGIN - 1) / 3
        return np.linspace(first - margin, last + margin, steps)
    first = min(float(plotted.min(initial=last)), last / 2 if len(plotted) < 2 else last)
    low, high = first / _MARGIN, last * _MARGIN
    if leg.history is not None:
        high = min(high, leg.histories[leg.history[0]][-1].end)
    elif edges[0] < high and not edges[1] <= low:
        low, high = max(low, edges[0]), float(np.fmin(high, edges[1]))
    return np.exp(np.linspace(np.log(low), np.log(high), steps))
