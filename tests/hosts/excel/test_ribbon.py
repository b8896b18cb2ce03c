"""Each callback of the ribbon, run in the VBA interpreter against xlwings' own server."""

import io
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from pyopenvba.interpreter import EMPTY, VBARuntimeError

import relxl
from relxl.hosts.excel import ribbon as ribbon_xml
from relxl.menu.layout import ANSWER, NOTICE, SOURCE, Layout
from relxl.menu.sheet import analysis_sheet
from relxl.menu.source import Source
from relxl.menu.steps import VERBS
from relxl.sheet.runtime.registry import functions
from relxl.templates.catalogue import TEMPLATES
from relxl.workbook.files.addresses import Area, parse_area
from tests.hosts.excel.drawn import Ribbon
from tests.hosts.excel.session import to_python

TABLE = [["Hours", "Status"], [410, "F"], [760, "F"], [1230, "F"], [1500, "S"], [1500, "S"]]
VBA = Path(ribbon_xml.__file__).with_name("vba")


@pytest.fixture
def ribbon(excel, monkeypatch, tmp_path):
    excel.put(TABLE, top=1)
    return Ribbon(excel, monkeypatch, tmp_path)


def read(ribbon, address, member="Value2"):
    return ribbon.session.range(address).vba_get(member)


def sheets(ribbon):
    every = ribbon.session.book.vba_get("Sheets")
    return [every.vba_get("Item", [n + 1]).vba_get("Name") for n in range(int(every.vba_get("Count")))]


def test_the_ribbon_offers_every_function_and_template_and_the_vba_knows_each_command(installed):
    with zipfile.ZipFile(installed.addin) as package:
        controls = list(ElementTree.fromstring(package.read(ribbon_xml.PART)).iter())
    tags = {each.get("tag") for each in controls if each.get("onAction") == "RelxlRibbonAction"}
    assert tags >= {*(f"insert {name}" for name in functions()), *(f"template {key}" for key in TEMPLATES)}
    assert {tag.split()[0] for tag in tags} == set(
        re.findall(r'Case "(\w+)"', (VBA / "RelxlMenu.bas").read_text())
    )
    ids = [each.get("id") for each in controls if each.get("id")]
    assert len(set(ids)) == len(ids)


def test_the_vba_draws_every_verb_of_a_sheet():
    drawn = set(re.findall(r'Case "(\w+)"', (VBA / "RelxlDrawing.bas").read_text()))
    assert drawn == set(list(VERBS)[list(VERBS).index("sheet") + 1 :])


def test_analyse_adds_a_live_sheet_with_its_chart(ribbon):
    name = '=it\'s "1"'
    ribbon.session.range("A1").vba_get("Worksheet").vba_set("Name", name)
    assert ribbon.click("analyse", "A3") is None
    assert sheets(ribbon) == [name, "Analysis"]
    b10 = relxl.call("REL_LIFE", TABLE, "weibull", 0.1)
    assert f"{b10:.0f}" in read(ribbon, ANSWER)
    assert (read(ribbon, SOURCE), read(ribbon, NOTICE)) == (f'From A1:B6 of "{name}".', "")
    assert to_python(read(ribbon, "B5:D6")) == (
        ("Hours", "410, 760, 1230", "time"),
        ("Status", "F, S", "status"),
    )
    assert "!$A:$D," in read(ribbon, "K1", "FormulaArray")

    steps = analysis_sheet("Analysis", Source.of(TABLE, name, Area(1, 1, 6, 2), True, True, True))
    (frame,) = ribbon.charts.added
    series, wanted = frame["Chart.SeriesCollection"].added, [step for step in steps if step[0] == "series"]
    assert len(series) == len(wanted)
    for each, (_, name_cell, x, y, *_) in zip(series, wanted, strict=True):
        assert each["Name"] == "='Analysis'!R{}C{}".format(*parse_area(name_cell))
        # The interpreter hands a range to a property as its values.
        assert [to_python(each[axis]) for axis in ("XValues", "Values")] == [
            to_python(read(ribbon, at)) for at in (x, y)
        ]
    assert [each["HasDataLabels"] is True for each in series] == [step[-1] != "none" for step in wanted]
    assert frame["Chart.PlotVisibleOnly"] is False
    assert len(ribbon.rules.added) == sum(step[0] == "highlight" for step in steps)
    assert ribbon.page["PrintArea"]

    ribbon.session.range(Layout(2).input("Model")).vba_set("Value2", "lognormal")
    assert f"{relxl.call('REL_LIFE', TABLE, 'lognormal', 0.1):.0f}" in read(ribbon, ANSWER)


def test_analyse_leaves_out_a_column_that_the_selection_does(ribbon):
    ribbon.click("analyse", "A1:A6")
    assert "!$A:$A," in read(ribbon, "K1", "FormulaArray")


def test_a_failure_while_drawing_leaves_the_workbook_as_it_was(ribbon, monkeypatch):
    def broken(*_):
        raise VBARuntimeError(1004, "No chart.")

    monkeypatch.setattr(ribbon.charts, "vba_get", broken)
    ribbon.session.book.vba_set("Saved", True)
    assert ribbon.click("analyse", "A1:B6") == "The command failed. No chart."
    assert sheets(ribbon) == ["Sheet1"]
    assert ribbon.session.book.vba_get("Saved") is True
    assert all(ribbon.session.application.vba_get(each) for each in ("DisplayAlerts", "ScreenUpdating"))


def test_analyse_refuses_what_is_no_table_and_a_protected_workbook(ribbon):
    assert "Click a cell of your table" in ribbon.click("analyse", "H20")
    assert "one block" in ribbon.click("analyse", "A1:A3,B5")
    ribbon.session.book.vba_get("Protect", [], {"Structure": True})
    assert "Protect Workbook" in ribbon.click("analyse", "A1")
    assert sheets(ribbon) == ["Sheet1"]


def test_a_template_opens_as_a_new_workbook_and_its_file_is_deleted(ribbon):
    assert ribbon.click("template sample-size") is None
    ((path, content),) = ribbon.templates
    assert any(
        "REL_SAMPLE_SIZE" in str(cell.value)
        for row in openpyxl.load_workbook(io.BytesIO(content)).active
        for cell in row
    )
    assert not path.exists()


def test_insert_keeps_what_the_wizard_made_and_nothing_after_cancel(ribbon):
    assert ribbon.click("insert REL_LAMBDA", "D1") is None
    assert read(ribbon, "D1") is EMPTY
    ribbon.typed_in_wizard = "=REL_LAMBDA(2,400)"
    ribbon.click("insert REL_LAMBDA", "D1")
    assert read(ribbon, "D1") == 0.005
    assert "A2 is in use" in ribbon.click("insert REL_LAMBDA", "A2")
    assert read(ribbon, "A2") == 410


def test_expand_sizes_an_array_to_its_result_but_overwrites_nothing(ribbon):
    table = relxl.call("REL_MLE_WEIBULL", TABLE)
    ribbon.session.range("D1:E1").vba_set("FormulaArray", "=REL_MLE_WEIBULL(A1:B6)")
    ribbon.session.range("F4").vba_set("Formula", '=""')
    assert "F4 is in use" in ribbon.click("expand", "E1")
    assert read(ribbon, "F4", "Formula") == '=""'
    ribbon.session.range("F4").vba_get("ClearContents")
    ribbon.session.range("F4:G4").vba_get("Merge")
    assert "merged" in ribbon.click("expand", "E1")
    ribbon.session.range("F4:G4").vba_get("UnMerge")
    assert ribbon.click("expand", "E1") is None
    assert read(ribbon, "D1", "CurrentArray").vba_get("Address", [False, False]) == f"D1:H{len(table)}"
    assert read(ribbon, "E2") == table[1][1]
    assert "already shows" in ribbon.click("expand", "E2")
    assert "Select a cell of the formula" in ribbon.click("expand", "A2")


def test_why_gives_the_refusal_of_that_cell_alone(ribbon):
    ribbon.session.range("D1").vba_set("Formula", "=REL_LAMBDA_UCL(1,200,95)")
    ribbon.session.range("D2").vba_set("Formula", "=REL_LAMBDA(-1,200)")
    ribbon.session.range("D3").vba_set("Formula", "=D2+1")
    assert read(ribbon, "D2") != read(ribbon, "A2")
    message = ribbon.click("why", "D1")
    assert message.startswith("REL_LAMBDA_UCL: confidence is 95")
    assert "REL_LAMBDA:" not in message
    assert "holds no error" in ribbon.click("why", "A2")
    ribbon.precedents = "D2"
    assert "reads D2" in ribbon.click("why", "D3")


def test_the_values_only_copy_is_a_new_file_with_no_formula(ribbon):
    ribbon.saved_content = (Path(__file__).parents[3] / "workbooks/weibull-readouts.xlsx").read_bytes()
    (ribbon.folder / "Book1 (values).xlsx").write_text("mine")
    assert ribbon.click("copy").startswith(f"Saved {ribbon.folder / 'Book1 (values 2).xlsx'}")
    assert (ribbon.folder / "Book1 (values).xlsx").read_text() == "mine"
    copy = openpyxl.load_workbook(ribbon.folder / "Book1 (values 2).xlsx")
    assert not [cell for sheet in copy for row in sheet for cell in row if cell.data_type == "f"]


def test_no_copy_is_made_of_an_old_format_or_behind_a_password(ribbon):
    ribbon.saved_content = b"\xd0\xcf\x11\xe0 an .xls"
    assert "old .xls format" in ribbon.click("copy")
    ribbon.has_password = True
    assert "password" in ribbon.click("copy")
    assert list(ribbon.folder.glob("Book1*")) == []
