"""Tables for REL_REPORT, and ways to ask it. Inputs are keywords, with _ for a space."""

import math

import numpy as np

from relxl import call
from relxl.sheet.examples.life_tests import READOUTS, TWO_OVENS

LIVES = [16, 34, 53, 75, 93, 120]
TIMES = [["km"], *([life] for life in LIVES)]
SUPPLIERS = [["Supplier", "Cycles"], *(["A", t] for t in LIVES), *(["=B", 3 * t + 7] for t in LIVES)]
LOTS = [["Lot", "Units", "Hours", "Fails", "Tj"], ["A", 77, 1000, 0, 125], ["B", 231, 500, 1, 150]]
NO_FAILURES = [["Hours", "Status"], *[[1000, "S"]] * 22]
# Eight specimens under a heading that relxl does not know. R's survreg gives shape 11.1724 and n 7.59023.
LOADS = [
    ["loads", "cycles", "status"],
    *zip(
        (410, 385, 360, 335, 310, 290, 270, 250),
        (52e3, 91e3, 118e3, 260e3, 340e3, 790e3, 1150e3, 2e6),
        "FFFFFFFS",
        strict=True,
    ),
]
LOADS = list(map(list, LOADS))
ONE_OVEN = [["hours", "status", "temperature"], *([10 * t, "F", 150] for t in LIVES), [1500, "S", 150]]
DAMP_HEAT = [
    ["Oven (°C)", "RH (%)", "Hours"],
    *(
        [c, rh, round(t * (85 / rh) ** 3 * math.exp(8000 * (1 / (c + 273) - 1 / 403)), 1)]
        for c, rh in ((130, 85), (110, 85), (130, 60), (85, 70))
        for t in LIVES
    ),
]
MODES = [["hours", "mode"], *([t, "leak"] for t in LIVES), *([200 + t, "crack"] for t in LIVES)]
KINDS = {
    "times": TIMES,
    "readouts": READOUTS,
    "ovens": TWO_OVENS,
    "one oven": ONE_OVEN,
    "damp heat": DAMP_HEAT,
    "suppliers": SUPPLIERS,
    "side by side": [["Lot A", "Lot B"], *([t, 3 * t + 7] for t in LIVES)],
    "modes": MODES,
    "lots": LOTS,
    "no failures": NO_FAILURES,
    "no units": [["hours", "fails", "units"], [168, 0, 0], [500, 0, 0]],
    "late entry": [["age", "status", "entry"], *([t + 20, "FS"[t > 100], t // 4] for t in LIVES)],
    "signed": [["margin"], *([t - 60] for t in LIVES)],
}


def quantiles(count, shape=2.0):
    """A sample that lies on the line of a Weibull of scale 1."""
    return (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / shape)


def listing(table, **entries):
    """The list of columns. An entry, under its column's first word, is a role or a tuple of role, value and so on."""
    rows = []
    for heading in table[0]:
        own = entries.pop(str(heading).split()[0], ())
        rows.append([heading, *[*([own] if isinstance(own, str) else own), None, None, None][:3]])
    assert not entries
    return [["column", "role", "value", "coefficient"], *rows]


def report(table, use=None, show="words", **inputs):
    block = [[label.replace("_", " "), value] for label, value in inputs.items()]
    return call("REL_REPORT", table, block or None, use, f"show={show}; quiet=yes")[1:]


def said(table, use=None, **inputs):
    return dict(report(table, use, **inputs))


def figures(table, use=None, **inputs):
    """Of two rows with one label, the first."""
    return {label: cells[:3] for label, *cells in reversed(report(table, use, "figures", **inputs))}


def columns(table, use=None, **inputs):
    """How each was read, the labels of its two cells, and 1 if it is in doubt."""
    return {name: cells[1:] for name, *cells in report(table, use, "columns", **inputs)}
