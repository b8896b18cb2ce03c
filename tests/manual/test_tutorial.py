"""The tutorial, followed on the tables that it prints, gives the words and figures that it states."""

import io
import re

import pytest
import xlsxwriter

from relxl import call
from relxl.menu.report_book import LIVE, ReportBook
from relxl.workbook.engine import recalculate
from tests.manual.pages import FORMULA_CELL, as_typed, tables
from tests.manual.test_worked_examples import DOCS, read, rounds_to

PAGE = read("tutorial")
STEPS = re.split(r"^## \d\. ", PAGE, flags=re.MULTILINE)
FORMULAS = [
    (step, formula, re.findall(r"\d+(?:,\d{3})*", figures))
    for step, text in enumerate(STEPS)
    for formula, figures in re.findall(r"`(=REL_[^`]*)` gives (.*)", text)
]


def table_after(step):
    printed = tables("".join(STEPS[: step + 1]))
    return [printed[0][0], *(list(map(as_typed, row)) for table in printed for row in table[1:])]


def analysis_sheet(step, values):
    """All the text on the first screen, with these values beside their columns."""
    book = ReportBook(table_after(step), {})
    for column, value in values.items():
        book.enter(column, "value", value)
    cells = recalculate(book.content(book.analyse())).grid(LIVE, "B2:I24")
    return " ".join(cell for row in cells for cell in row if isinstance(cell, str))


def test_every_formula_is_checked_and_new_rows_go_just_below_the_table():
    assert len(FORMULAS) == PAGE.count("=REL_") == 3
    for step in (5, 6):
        assert f"at A{len(table_after(step - 1)) + 1}" in STEPS[step]


@pytest.mark.parametrize(("step", "formula", "figures"), FORMULAS)
def test_a_formula_gives_its_figures(step, formula, figures):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(table_after(step)):
            sheet.write_row(place, 0, row)
        sheet.write_dynamic_array_formula(FORMULA_CELL, formula)
    (values,) = recalculate(file.getvalue()).results[0].whole
    assert all(rounds_to(*pair) for pair in zip(figures, values, strict=True)), values


@pytest.mark.parametrize("step", [3, 5, 6])
def test_the_analysis_sheet_says_what_is_quoted(step):
    text = " ".join(STEPS[step].split())
    values = {
        "Temperature": float(re.search(r"Type (\d+) there", STEPS[5])[1]) if step >= 5 else None,
        "Result": "".join(re.findall(r"Type `(.*?)` beside \*\*code of a failure", text)),
    }
    shown, quoted = analysis_sheet(step, values), re.findall(r"^> (.*)", STEPS[step], re.MULTILINE)
    quoted += [f"shape = {shape}" for shape in re.findall(r"shape is ([\d.]*\d)", text)]
    quoted += re.findall(r"\*\*([^*]* in use|code of a failure)\*\*", text)
    assert len(quoted) >= 2
    assert [words for words in quoted if words not in shown] == []


def test_the_last_row_is_refused_with_the_option_that_the_page_gives():
    words = dict(call("REL_REPORT", table_after(6), None, 55, "quiet=yes"))
    assert words["status"] == "refused"
    assert words["answer"].startswith('No answer. Row 14 of data has "Rig fault"')
    assert "give the option failed=Failed." in words["answer"]


def test_the_page_and_its_pictures_stay_small():
    sizes = [(DOCS / name).stat().st_size for name in re.findall(r"\((\S+\.png)\)", PAGE)]
    assert 2 <= len(sizes) <= 4
    assert max(sizes) < 100_000
    assert len(PAGE.replace("|", " ").split()) <= 900
