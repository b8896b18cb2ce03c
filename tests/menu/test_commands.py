"""The menu's declaration and its answers, with no host."""

import ast
import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openxml_audit import OpenXmlValidator

from relxl.hosts.calc import addin
from relxl.menu import xlsx
from relxl.menu.commands import answer
from relxl.menu.items import sections
from relxl.menu.layout import ANSWER, INVITATION, Layout
from relxl.menu.report_book import ReportBook
from relxl.menu.steps import VERBS
from relxl.sheet.runtime import dispatch
from relxl.sheet.runtime.registry import functions
from relxl.templates.catalogue import TEMPLATES
from relxl.workbook.engine import recalculate
from relxl.workbook.files import values_only

QUOTED = "|".join(f"{mark}(?:[^{mark}]|{mark}{mark})*{mark}" for mark in "'\"")
TABLE = [["Hours", "Status"], [16.0, "F"], [34.0, "F"], [53.0, "F"], [120.0, "S"]]


def leaves(items):
    return [leaf for item in items for leaf in (leaves(item.items) if item.items else [item])]


def methods(module, name):
    """Of a class of the add-in, which cannot be imported outside LibreOffice."""
    tree = ast.parse(Path(addin.__file__).with_name(module).read_text(encoding="utf-8"))
    (found,) = (node for node in tree.body if getattr(node, "name", "") == name)
    return {node.name for node in found.body if isinstance(node, ast.FunctionDef)}


def analyse(host="excel", sheet="Data", address="A1:B5", open_ended=1, sheets=("Data",), sides=()):
    return answer("analyse", [host, sheet, address, open_ended, TABLE, list(sheets), *sides])


def workbook(table, **inputs):
    book = ReportBook(table, inputs)
    return book.content(book.analyse())


def told(command, *arguments):
    ((verb, text),) = answer(command, arguments)
    assert verb == "tell"
    return text


def test_the_menu_has_every_function_and_template_and_calc_has_every_command():
    items = leaves([item for section in sections().values() for item in section])
    assert [item.argument for item in items if item.command == "insert"] == list(functions())
    assert sorted(item.argument for item in items if item.command == "template") == sorted(TEMPLATES)
    assert {item.command for item in items} <= methods("menu.py", "Commands")


def test_the_sheet_is_a_rectangle_of_plain_values_that_each_host_can_draw():
    steps = analyse(sheet="'" * 31, address="AAA100000:AAB100004", sides=(1, 1))
    assert len({len(step) for step in steps}) == 1
    assert {type(cell) for step in steps for cell in step} <= {str, int, float}
    assert max(len(str(cell)) for step in steps for cell in step) <= 255  # the most that reaches Excel's VBA
    verbs = {step[0] for step in steps}
    assert verbs <= set(VERBS) & methods("drawing.py", "Drawing") & set(vars(xlsx._Drawing))


@pytest.mark.parametrize(
    ("host", "address", "open_ended", "sides", "reference"),
    [
        ("excel", "A1:B5", 1, (), "'Data'!$A:$B,"),  # as an add-in of 0.2.0 asks
        ("excel", "A1:B5", 1, (1, 1), "'Data'!$A:$D,"),
        ("excel", "C4:D9", 1, (1, 0), "'Data'!$C$4:$D$1048576,"),
        ("calc", "C4:D9", 0, (0, 1), "$'Data'.$C$4:$F$9;"),
    ],
)
def test_the_formulas_read_beyond_the_table_only_where_the_sheet_is_free(
    host, address, open_ended, sides, reference
):
    steps = analyse(host, "Data", address, open_ended, sides=sides)
    reports = [step[2] for step in steps if "REL_REPORT" in str(step[2])]
    assert [formula.startswith(f"=REL_REPORT({reference}") for formula in reports] == [True] * 3


def test_an_installed_add_in_of_0_2_0_can_draw_the_sheet_and_keep_its_plot_live():
    steps = analyse("calc")
    assert all(re.fullmatch(r"[A-Z]\d+", step[2]) for step in steps if step[0] == "highlight")
    assert any(step[1].startswith("K1:") and "REL_REPORT" in step[2] for step in steps if step[0] == "array")


@given(st.text("'\"=,;()!. $a", min_size=1, max_size=31), st.sampled_from(["excel", "calc"]))
def test_a_sheets_name_changes_no_formula_outside_its_quote_marks(name, host):
    def formulas(sheet):
        found = [step[2] for step in analyse(host, sheet) if step[0] in ("formula", "array")]
        return [re.sub(QUOTED, "QUOTED", formula) for formula in found]

    assert formulas(name) == formulas("Data")


def test_the_new_sheet_takes_a_free_name():
    assert analyse(sheets=["ANALYSIS", "Analysis 2", "Data"])[0][:2] == ["sheet", "Analysis 3"]


def test_expand_counts_only_cells_outside_the_formula_as_in_use():
    assert answer("expand", ["B2:C2", 2, 2, [["=f", "=f"], ["", None]]]) == [["expand", "B2:C3"]]
    assert answer("expand", ["B2:D9", 1, 2, [["=f", "=f"]]]) == [["expand", "B2:C2"]]
    for cell in (0, " ", False):
        assert "C3 is in use" in told("expand", "B2", 2, 2, [["=f", ""], ["", cell]])
    assert "runs off the sheet" in told("expand", "A1048570", 9, 1, [["=f"]])


def test_why_gives_only_what_was_refused_since_the_watch_began():
    dispatch.evaluate("REL_MTBF", [1, -1])
    answer("watch", [])
    dispatch.evaluate("REL_LAMBDA", [1, -5])
    assert told("why", "B2", "=REL_LAMBDA(1,-5)", "#NUM!", None).startswith("REL_LAMBDA: device_hours is -5")
    answer("watch", [])
    assert "Expand table" in told("why", "B9", "{=REL_MLE(A:A,C1)}", "#N/A", "")
    assert "Clear the cells" in told("why", "B2", "=REL_MLE(A:A,C1)", "#SPILL!", "")
    assert "calls no REL_" in told("why", "B2", '=1/LEN("REL_MLE(")/0', "#DIV/0!", "")


def test_a_fault_or_an_unknown_command_is_told_and_not_raised():
    assert "internal fault" in told("of a later release")
    assert "There is no template" in told("template", "../x")


def test_the_workbook_has_stored_values_a_drawn_chart_and_text_that_stays_text():
    table = [["=Hours", "Status", "Remark"], *([*row, '=HYPERLINK("x")'] for row in TABLE[1:])]
    content = workbook(table, Time=50.0, Method="profile")
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    assert "fail by 50 hours" in book["Analysis"][ANSWER].value
    assert book["Report"][f"B{Layout(3).notes}"].value.startswith("• Only 3 failures")
    assert [[cell.value for cell in row] for row in book["Data"]] == table
    assert not recalculate(content).failures
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        assert [b"</f>" in package.read(f"xl/worksheets/sheet{n}.xml") for n in (1, 2, 3)] == [
            False,
            True,
            False,
        ]
        assert b"<c:v>50%</c:v>" in package.read("xl/charts/chart1.xml")


def test_a_values_only_copy_of_the_sheet_says_what_it_is():
    copy = openpyxl.load_workbook(io.BytesIO(values_only.without_formulas(workbook(TABLE), "report.xlsx")))
    assert copy["Analysis"][INVITATION].value == values_only.ONLY_VALUES


def test_the_workbook_passes_the_open_xml_validator(tmp_path):
    path = tmp_path / "report.xlsx"
    path.write_bytes(workbook(TABLE))
    assert OpenXmlValidator().validate(path).errors == []
