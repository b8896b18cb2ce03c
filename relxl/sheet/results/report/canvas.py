"""A chart as the coordinates of a fixed set of scatter series, on hidden axes from 0 to 1.

No spreadsheet has a probability axis, and Excel starts a log axis at 1 whatever the data. So the grid is
a series too, and each label is a series of one point that shows its name, which Excel and Calc both keep live.
Saved charts point at these rows: never move a series, and add new ones at the end.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import numpy as np

from relxl.sheet.cells.layout import Rows
from relxl.sheet.results import words
from relxl.stats.numerics.arrays import Floats

LEGS = 10
STEPS = 20  # points on a line
POINTS, POINTS_ALONE = 60, 200  # for each of several legs, and for a single one
X_TICKS, Y_TICKS, CAPTIONS = 9, 13, 6
USE = LEGS  # the colour of the use condition and of limits, after those of the legs

LONGEST_KEY, LONGEST_TICK = 28, 18  # characters

_LEFT, _RIGHT, _BOTTOM, _TOP = 0.09, 0.76, 0.125, 0.92  # the frame at its widest
_KEY_STEP = 0.052
_CHARACTER = 0.0125  # the width of one, as a share of the chart's
_NONE = np.empty(0)


@dataclass(frozen=True)
class Slot:
    """One series. `kind` is grid, line, dashed, points, key, or the side on which a label stands."""

    name: str
    kind: str
    size: int = 1
    colour: int | None = None


SLOTS = (
    Slot("grid", "grid", 2 * (X_TICKS + Y_TICKS) + 8),
    *(Slot(f"x tick {n}", "below") for n in range(X_TICKS)),
    *(Slot(f"y tick {n}", "left") for n in range(Y_TICKS)),
    Slot("x title", "below"),
    *(Slot(f"caption {n}", "right") for n in range(CAPTIONS)),
    *(Slot(f"key {n}", "key", 1, n) for n in range(LEGS + 1)),
    *(Slot(f"line {n}", "line", STEPS, n) for n in range(LEGS + 1)),
    *(Slot(f"limit {n}", "dashed", STEPS, USE) for n in range(2)),
    *(Slot(f"points {n}", "points", POINTS if n else POINTS_ALONE, n) for n in range(LEGS)),
)
FIRST_ROWS = tuple(accumulate((slot.size for slot in SLOTS), initial=1))  # from 0; the last is the height


@dataclass(frozen=True)
class Axis:
    """`ticks` pair a place, between `low` and `high`, with its label."""

    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, places: Floats | float) -> Floats:
        return np.asarray((places - self.low) / (self.high - self.low))


@dataclass(frozen=True)
class Trace:
    """What is drawn in one colour. `points` and `line` are x and y, as places on the axes."""

    name: str
    points: tuple[Floats, Floats] = (_NONE, _NONE)
    line: tuple[Floats, Floats] = (_NONE, _NONE)


@dataclass(frozen=True)
class Chart:
    """`key_title` says what the names of the traces give, where they do not."""

    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace]
    use: Trace | None = None
    limits: Sequence[tuple[Floats, Floats]] = ()
    captions: Sequence[str] = field(default=())
    key_title: str = ""


def log_axis(title: str, values: Floats) -> Axis:
    """A value's place is its common logarithm. Ticks are at 1, 2 and 5, or on a wide span at powers of ten."""
    least, most = math.log10(values.min()), math.log10(values.max())
    powers = range(math.floor(least) - 1, math.ceil(most) + 2)
    rungs = [power + math.log10(step) for power in powers for step in (1, 2, 5)]
    low = max(rung for rung in rungs if rung < least + 1e-9)
    high = min(rung for rung in rungs if rung > max(most - 1e-9, low))
    ticks = [rung for rung in rungs if low <= rung <= high]
    if len(ticks) > X_TICKS or (len(ticks) > X_TICKS - 2 and high > 5):
        whole = [float(power) for power in powers if low <= power <= high]
        ticks = whole[:: math.ceil(len(whole) / (X_TICKS - 2))]
    return Axis(title, low, high, [(tick, _tick_label(10**tick)) for tick in ticks])


def linear_axis(title: str, values: Floats) -> Axis:
    least, most = float(values.min()), float(values.max())
    rough = ((most - least) or abs(most) or 1.0) / (X_TICKS - 3)
    ten = 10.0 ** math.floor(math.log10(rough))
    step = next(ten * each for each in (1, 2, 5, 10, 20) if ten * each >= rough)
    first = math.floor(least / step)
    ticks = [n * step for n in range(first, max(math.ceil(most / step), first + 1) + 1)]
    return Axis(title, ticks[0], ticks[-1], [(tick, words.typed(tick)) for tick in ticks])


def _tick_label(value: float) -> str:
    return words.number(value) if value < 5.5e6 else f"{value:.0e}".replace("e+0", "E").replace("e+", "E")


def chart_rows(chart: Chart | None, instead: str = "") -> Rows:
    """The name, x and y of every series, one below another. Without a chart, only the words `instead`."""
    drawn = _drawn(chart) if chart else {"caption 0": _label(instead, 0.02, 0.9)}
    rows: Rows = [["series", "x", "y"]]
    for slot in SLOTS:
        text, x, y = drawn.get(slot.name, ("", _NONE, _NONE))
        points = list(zip(x.tolist(), y.tolist(), strict=True))[: slot.size]
        points += [(math.nan, math.nan)] * (slot.size - len(points))
        # Spaces that do not break keep a label on one line. Calc would name a blank series after its column.
        name = (text or " ").replace(" ", "\N{NO-BREAK SPACE}")
        rows += [[None if place else name, *point] for place, point in enumerate(points)]
    return rows


_Drawn = tuple[str, Floats, Floats]


def _label(text: str, x: float, y: float) -> _Drawn:
    return text, np.array([x]), np.array([y])


def _drawn(chart: Chart) -> dict[str, _Drawn]:
    """The frame gives way to the longest label on each side."""
    traces = [*enumerate(chart.traces[:LEGS]), *([(USE, chart.use)] if chart.use else [])]
    keys = shortened([trace.name for _, trace in traces], LONGEST_KEY)
    captions = shortened([chart.key_title, *chart.captions][:CAPTIONS], LONGEST_KEY)
    left = max(_LEFT, 0.02 + _CHARACTER * max(len(text) for _, text in chart.y.ticks))
    right = min(_RIGHT, 0.955 - _CHARACTER * max(map(len, (*keys, *captions))))

    def across(x: Floats | float) -> Floats:
        return left + (right - left) * chart.x.share(x)

    def up(y: Floats | float) -> Floats:
        return _BOTTOM + (_TOP - _BOTTOM) * chart.y.share(y)

    def placed(name: str, places: tuple[Floats, Floats], joined: bool = True) -> _Drawn:
        x, y = across(places[0]), up(places[1])
        known = np.isfinite(x) & np.isfinite(y)
        x, y = x[known], y[known]
        return (name, *_clipped(x, y, left, right)) if joined else (name, x, y)

    x_ticks = _spaced([(float(across(place)), text) for place, text in chart.x.ticks])
    y_ticks = [(float(up(place)), text) for place, text in chart.y.ticks]
    drawn = {
        "grid": ("grid", *_grid([x for x, _ in x_ticks], [y for y, _ in y_ticks], left, right)),
        "x title": _label(chart.x.title, (left + right) / 2, _BOTTOM - 0.055),
        "caption 0": _label(chart.y.title, 0.005, _TOP + 0.05),
        **{f"x tick {n}": _label(text, x, _BOTTOM) for n, (x, text) in enumerate(x_ticks)},
        **{f"y tick {n}": _label(text, left, y) for n, (y, text) in enumerate(y_ticks)},
        **{f"limit {n}": placed("limit", limit) for n, limit in enumerate(chart.limits)},
    }
    height = _TOP - 0.02
    if captions[0]:
        drawn[f"caption {CAPTIONS - 1}"] = _label(captions[0], right + 0.012, height + _KEY_STEP)
    for (colour, trace), key in zip(traces, keys, strict=True):
        drawn[f"line {colour}"] = placed(trace.name, trace.line)
        drawn[f"points {colour}"] = placed(trace.name, trace.points, joined=False)
        if key:
            drawn[f"key {colour}"] = _label(key, right + 0.025, height)
            height -= _KEY_STEP
    for n, caption in enumerate(captions[1 : CAPTIONS - 1], 1):
        drawn[f"caption {n}"] = _label(caption, right + 0.012, height - (n - 0.7) * _KEY_STEP)
    return drawn


def _spaced(ticks: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """Every other tick is dropped until no labels touch."""
    while len(ticks) > 2 and any(
        after - x < _CHARACTER * (len(text + next_text) / 2 + 0.5)
        for (x, text), (after, next_text) in pairwise(ticks)
    ):
        ticks = ticks[::2]
    return ticks


def shortened(texts: Sequence[str], most: int) -> list[str]:
    """Long texts lose their ends, unless they would then look alike. In that case they lose their starts."""
    texts = [" ".join(text.split()) for text in texts]
    cut = [text if len(text) <= most else f"{text[: most - 1]}…" for text in texts]
    if len(set(cut)) == len(set(texts)):
        return cut
    return [text if len(text) <= most else f"…{text[1 - most :]}" for text in texts]


def _grid(xs: list[float], ys: list[float], left: float, right: float) -> tuple[Floats, Floats]:
    """The frame and the grid lines in one stroke, which goes along the frame from one line to the next."""
    path = [(left, _BOTTOM), (left, _TOP), (right, _TOP), (right, _BOTTOM), (left, _BOTTOM)]
    for x in xs:
        edge = path[-1][1]
        path += [(x, edge), (x, _BOTTOM if edge == _TOP else _TOP)]
    path.append((left, path[-1][1]))
    for y in ys:
        edge = path[-1][0]
        path += [(edge, y), (left if edge == right else right, y)]
    return np.array([x for x, _ in path]), np.array([y for _, y in path])


def _clipped(x: Floats, y: Floats, left: float, right: float) -> tuple[Floats, Floats]:
    """The part of a line, from left to right, that lies in the frame. It ends on the frame where it leaves it."""
    if len(x) < 2:
        return _NONE, _NONE
    fine = np.linspace(0, len(x) - 1, 4000)
    x, y = (np.interp(fine, np.arange(len(values)), values) for values in (x, y))
    slack = 1e-9
    inside = np.flatnonzero(
        (x > left - slack) & (x < right + slack) & (y > _BOTTOM - slack) & (y < _TOP + slack)
    )
    keep = inside[np.linspace(0, len(inside) - 1, STEPS).round().astype(np.intp)] if len(inside) else inside
    return x[keep], y[keep]
