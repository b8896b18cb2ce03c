"""The formula beside each figure, typed into a workbook, gives that figure."""

import math

import pytest

from relxl.sheet.examples.life_tests import READOUTS
from relxl.workbook.engine import recalculate
from tests import books
from tests.sheet.functions.report.support import (
    DAMP_HEAT,
    KINDS,
    LIVES,
    LOADS,
    LOTS,
    NO_FAILURES,
    ONE_OVEN,
    SUPPLIERS,
    figures,
    listing,
    report,
)

KELVIN = [
    ["T (K)", 'Maker "x"', "h"],
    *([k, m, t * f * 9e6 / k**3] for k in (380, 420) for m, f in (("A", 1), ("B", 2)) for t in LIVES),
]
TWO_STRESS_LOTS = [
    ["Lot", "Units", "Hours", "Fails", "Volts", "Tj"],
    [1, 77, 1000, 0, 4, 125],
    [2, 77, 500, 1, 5, 150],
]
CASES = {
    "one sample": (READOUTS, {}, {"Time": 2000, "Confidence": 95}),
    "ppm": (READOUTS, {}, {"Time": 0.1, "Method": "profile", "Options": "sides=1; size_ratio=2"}),
    "a chosen stress": (LOADS, {"loads": ("stress", 200), "status": (None, "F")}, {"Model": "lognormal"}),
    "two stresses": (DAMP_HEAT, {"Oven": (None, "313.15 K"), "RH": (None, 60, 3)}, {"Time": "10 years"}),
    "one level": (ONE_OVEN, {"temperature": (None, 55, 0.7)}, {}),
    "groups": (SUPPLIERS, {}, {"Time": 50, "Options": "runs=100"}),
    "a group with no failures": ([*SUPPLIERS[:7], *[["B", "500+"]] * 6], {}, {"Method": "profile"}),
    "groups and a stress": (KELVIN, {"T": (None, 55), "Maker": "group"}, {"Method": "wald"}),
    "groups of two shapes": ([*SUPPLIERS[:7], *(["B", 500 + t] for t in LIVES)], {}, {"Method": "wald"}),
    "two kinds of group": (
        [["Load; kN", "Site", "h"], *([f, site, t * f] for f in (2, 3) for site in "PQ" for t in LIVES)],
        {"Load;": "group", "Site": "group"},
        {"Method": "wald"},
    ),
    "side by side": (KINDS["side by side"], {}, {"Method": "wald"}),
    "competing modes": (KINDS["modes"], {}, {"Model": "competing weibull", "Method": "wald"}),
    "late entry": (KINDS["late entry"], {}, {"Options": "shape=2"}),
    "signed": (KINDS["signed"], {}, {"Model": "normal"}),
    "no failures": (NO_FAILURES, {}, {}),
    "no failures and a shape": (NO_FAILURES, {}, {"Options": "shape=2"}),
    "lots": (LOTS, {"Tj": (None, 55, 0.7)}, {"Confidence": 0.6, "Time": "10 years"}),
    "lots with two stresses": (TWO_STRESS_LOTS, {"Volts": (None, 3.3, 2), "Tj": (None, 55, 0.7)}, {}),
}


@pytest.mark.parametrize("name", CASES)
def test_each_formula_gives_its_figure(name):
    table, entries, inputs = CASES[name]
    rows = [
        row
        for row in report(table, listing(table, **entries), "formulas", **inputs)
        if any(c != "" for c in row[1:4])
    ]
    assert rows
    area = f"(A1:{'ABCDEF'[len(table[0]) - 1]}{len(table)},"
    cells = {f"J{n}": books.Dynamic(row[5].replace("(data,", area)) for n, row in enumerate(rows, 1)}
    texts = [[f"'{cell}" if str(cell).startswith("=") else cell for cell in row] for row in table]

    def as_text(_, sheet):
        for down, row in enumerate(table):
            for across in (place for place, cell in enumerate(row) if cell != texts[down][place]):
                sheet.write_string(down, across, row[across])

    results = recalculate(books.book({"A1": texts, **cells}, as_text)).results
    for (label, *shown, _, formula), result in zip(rows, results, strict=True):
        (found,) = result.whole
        pairs = zip(shown, found, strict=True) if len(found) == 3 else None
        if pairs is None:  # one cell: the estimate, or the limit that the formula names or that stands alone
            pairs = [
                (shown[2] if '"upper"' in formula else next(cell for cell in shown if cell != ""), found[0])
            ]
        for cell, value in (pair for pair in pairs if pair[0] != ""):
            assert value == (cell if isinstance(value, str) else pytest.approx(float(cell), rel=6e-4)), (
                label,
                formula,
            )


def test_the_added_figures_follow_from_the_published_fit():
    """Lecture 9, Ex 9.2: shape 1.260344, scale 1642.709 and a log-likelihood of −333.4922."""
    found = {label: cells[0] for label, cells in figures(READOUTS).items()}
    wanted = {
        f"Time to {p}% failed": 1642.709 * (-math.log1p(-p / 100)) ** (1 / 1.260344) for p in (1, 10, 50)
    }
    wanted |= {"MTTF": 1642.709 * math.gamma(1 + 1 / 1.260344), "    weibull": 4 + 2 * 333.4922}
    assert {label: found[label] for label in wanted} == pytest.approx(wanted, rel=6e-4)
    ranked = [row for row in report(READOUTS, show="figures") if row[0].startswith("    ")]
    assert (len(ranked), ranked[0][4]) == (5, "fits best")
    assert [row[1] for row in ranked] == sorted(row[1] for row in ranked)
