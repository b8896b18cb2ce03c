"""The probability plot of a fit, drawn with matplotlib, which is an optional extra."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from relxl.api.results import Table
from relxl.stats.numerics.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CLOSEST = 0.04  # of the axis, between two labels


def new_axes() -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError('Plots need matplotlib. Install it with: pip install "relxl[plot]"') from None
    return pyplot.subplots(layout="constrained")[1]


def draw(ax: Axes, plot: Table, logarithmic: bool, confidence: float) -> None:
    """`plot` is the whole result of REL_PLOT. Limits are drawn for a single leg, or for a use condition."""

    def column(heading: str) -> Floats:
        place = plot.headings.index(heading)
        return np.array([row[place] for row in plot.rows], dtype=np.float64)

    def texts(heading: str) -> list[str]:
        place = plot.headings.index(heading)
        return [str(row[place]) for row in plot.rows if row[place] is not None]

    names = texts("leg name")
    has_use = names[-1].startswith("use: ") and len(names) not in column("leg")
    for number, name in enumerate(names, 1):
        points, line = column("leg") == number, column("line leg") == number
        time, in_use = column("line time")[line], has_use and number == len(names)
        label = "fit" if name == "all" else name.replace("$", r"\$")
        (drawn,) = ax.plot(time, column("line y")[line], label=f" {label}", color="black" if in_use else None)
        ax.plot(column("time")[points], column("y")[points], "o", color=drawn.get_color(), markersize=4)
        if in_use or (number == 1 and np.nanmax(column("leg"), initial=1) == 1 and not has_use):
            band = column("lower y")[line], column("upper y")[line]
            label = f" {100 * confidence:g}% limits"
            ax.fill_between(time, *band, color=drawn.get_color(), alpha=0.15, linewidth=0, label=label)
    labels = texts("axis label")
    heights = column("axis y")[: len(labels)]
    kept = [0]
    for place in range(1, len(labels)):
        if heights[place] - heights[kept[-1]] > _CLOSEST * np.ptp(heights):
            kept.append(place)
    ax.set_yticks(heights[kept], [labels[place] for place in kept])
    ax.set(xscale="log" if logarithmic else "linear", ylim=(heights[0], heights[-1]), ylabel="Percent failed")
    ax.grid(alpha=0.3)
    ax.legend()
