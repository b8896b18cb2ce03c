"""The examples on the topics' pages, typed in from the page, give the figures that are printed with them."""

import io
import re
from pathlib import Path

import pytest
import xlsxwriter

from relxl.workbook.engine import recalculate
from tests.manual.pages import FORMULA_CELL, agrees, as_typed, tables

DOCS = Path(__file__).parents[2] / "docs"


def read(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def printed(page, heading):
    """The table of a page that starts with this heading."""
    return next(table for table in tables(read(page)) if table[0][0] == heading)


def shared(title):
    """A table of the reference, without its column letters."""
    return tables(read("functions").partition(f"### {title}\n")[2])[0][1:]


def typed_in(page, start, cells):
    """The result of the page's first formula that starts so, on a sheet with each table at its corner."""
    formula = re.search(rf"={re.escape(start)}[^`\n]*?\)(?=`| {{2}})", read(page))[0]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for column, rows in cells.items():
            for row, texts in enumerate(rows, 1):
                sheet.write_row(f"{column}{row}", list(map(as_typed, texts)))
        sheet.write_dynamic_array_formula(FORMULA_CELL, formula)
    return recalculate(file.getvalue()).results[0].whole


def rounds_to(figure, value):
    """Trailing zeros of a whole number, as in 789,000, are not significant."""
    digits = figure.replace(",", "").removesuffix("%")
    places = len(digits.partition(".")[2]) if "." in digits else len(digits.rstrip("0")) - len(digits)
    return round(value * (100 if figure.endswith("%") else 1), places) == float(digits)


MODES = {"A": shared("Two failure modes")}
READINGS = {"A": shared("Readings of three units")}
BASELINE = {"A": shared("Baseline life test")}
TRIANGLE = {"A": printed("field-data", "Month")}
TIMES = re.search(r"then ([\d, ]+ and \d+)", read("changing-stress"))[1]
STEPS = {
    "A": [["hours"], *([time] for time in re.findall(r"\d+", TIMES))],
    "C": printed("changing-stress", "from"),
}
# The page, the start of the formula, its tables, and the figure printed for each (row, column) of its result.
EXAMPLES = [
    (
        "small-tests",
        'REL_LIFE({410;760;1230}, "weibull", 1%, , 90%, "method=calibrated"',
        {},
        {(0, 1): "0.066", (0, 2): "349"},
    ),
    (
        "unknown-distribution",
        'REL_LIFE({16;34;53;75;93;120}, "weibull or',
        {},
        {(0, 0): "6.8", (0, 1): "0.20", (0, 2): "19"},
    ),
    ("field-data", "REL_MLE(", TRIANGLE, {(1, 1): "1.39"}),
    ("field-data", "REL_FORECAST(", TRIANGLE, {(0, 0): "50", (0, 1): "19", (0, 2): "85"}),
    ("failure-modes", "REL_MODES(", MODES, {(1, 4): "67%"}),
    ("failure-modes", "REL_MLE(", MODES, {(1, 1): "0.34", (4, 1): "0.74", (8, 1): "1.18"}),
    ("failure-modes", "REL_LIFE(", MODES, {(0, 0): "2,360"}),
    ("degradation", "REL_DEGRADE(", READINGS, {(1, 1): "0.5", (2, 1): "0.02", (3, 1): "0.01"}),
    ("degradation", "REL_DEGRADE_PFAIL(", READINGS, {(0, 0): "15.9%"}),
    ("screens", "REL_REGRESS(", BASELINE, {(2, 1): "1.08", (3, 1): "0.422"}),
    ("screens", "REL_REGRESS_LIFE(", BASELINE, {(0, 0): "789,000", (0, 1): "240,000"}),
    ("screens", "REL_SCREEN_PFAIL(", {}, {(0, 0): "65.7%"}),
    ("screens", "REL_SCREEN_GOOD(", {}, {(0, 0): "4.7%"}),
    ("changing-stress", "REL_MLE(", STEPS, {(1, 1): "2.68", (3, 1): "4.00"}),
    ("changing-stress", "REL_LIFE(", STEPS, {(0, 0): "508"}),
    (
        "groups",
        "REL_GROUPS(",
        {"A": printed("groups", "A")},
        {(1, 1): "2.15", (1, 2): "1.25", (1, 3): "3.79"},
    ),
    ("qualification", "REL_DEMO_UNITS(95%, 90%, 0", {}, {(0, 0): "12"}),
    ("qualification", "REL_DEMO_PASS(", {}, {(0, 0): "64%"}),
    ("qualification", "REL_QUAL(", {"A": printed("qualification", "lot")}, {(1, 1): "35.8", (1, 3): "72.4"}),
    ("qualification", "REL_MISSION(", {"A": printed("qualification", "temperature")}, {(1, 1): "8,290"}),
]


@pytest.mark.parametrize(
    ("page", "start", "cells", "figures"), EXAMPLES, ids=[" ".join(e[:2]) for e in EXAMPLES]
)
def test_an_example_gives_its_printed_figures(page, start, cells, figures):
    result = typed_in(page, start, cells)
    beside = read(page).partition(f"={start}")[2].partition("\n")[0]
    for (row, column), figure in figures.items():
        assert figure in beside
        assert rounds_to(figure, result[row][column]), result[row][column]


def test_the_printed_spec_gives_the_printed_plan():
    spec = [row[:2] for row in printed("planning", "Label")[1:]]
    plan = typed_in("planning", "REL_PLAN_OPF(", {"A": spec})
    for texts, cells in zip(printed("planning", "leg"), plan, strict=True):
        assert all(map(agrees, texts, cells))
