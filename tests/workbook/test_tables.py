"""A file, or a chosen part of it, as an argument."""

import datetime
from pathlib import Path

import pytest

from relxl import RelError, call
from relxl.workbook.tables import Choices, names_file, open_table, read_table
from tests.books import book, edited, excel_book, fill, openpyxl_book

ROWS = [["time", "fails"], [10, 1], [20, 2]]


@pytest.fixture(autouse=True)
def two_sheets(tmp_path, monkeypatch):
    def more(workbook, _):
        sheet = workbook.add_worksheet("Oven 2")
        sheet.add_table("B2:C5", {"name": "Readouts", "total_row": True})
        fill(sheet, "B2", ROWS)
        workbook.define_name("times", "='Oven 2'!$B$3:$B$4")

    monkeypatch.chdir(tmp_path)
    Path("two.xlsx").write_bytes(book({"A1": ROWS}, more))


def table(data, name="t.xlsx", part=""):
    Path(name).write_bytes(data)
    return read_table(name + part, Choices())


@pytest.mark.parametrize(
    ("argument", "choices", "rows"),
    [
        ("two.xlsx!s", Choices(), ROWS),
        ("two.xlsx", Choices(sheet="S"), ROWS),
        ("two.xlsx!Oven 2!B2:C4", Choices(sheet="S"), ROWS),
        ("two.xlsx!'Oven 2'!$B$2:$C$4", Choices(), ROWS),
        ("two.xlsx", Choices(sheet="Oven 2", cells="b2:c4"), ROWS),
        ("two.xlsx!S", Choices(cells="B:B"), [["fails"], [1], [2]]),
        ("two.xlsx!Readouts", Choices(), ROWS),
        ("two.xlsx!times", Choices(), [[10], [20]]),
    ],
)
def test_a_sheet_range_name_or_table_is_chosen(argument, choices, rows):
    assert read_table(argument, choices) == rows


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("two.xlsx", 'the sheets "S", "Oven 2". Choose one'),
        ("two.xlsx!Oven2", 'Did you mean "Oven 2"'),
        ("two.xlsx!T!A1", 'no sheet "T"'),
        ("two.xlsx!S!K1:K9", "holds no values there"),
        ("gone.CSV", "There is no file gone.CSV"),
    ],
)
def test_an_unclear_choice_is_refused(argument, message):
    with pytest.raises(RelError, match=message):
        read_table(argument, Choices())


def test_empty_hidden_and_prose_sheets_need_no_choice():
    def more(workbook, _):
        workbook.add_worksheet().write("A1", "Lot 7, tested in 2024")
        workbook.add_worksheet().write_column("A1", [1, 2])
        hidden = workbook.add_worksheet()
        hidden.write("A1", 3)
        hidden.hide()

    assert table(book({}, more)) == [[1], [2]]


def test_a_range_of_a_text_file():
    assert table(b"title\ntime,fails\n10,1\n20,2\n", "t.csv", "!A2:B4") == ROWS


def test_a_workbook_is_known_by_its_content():
    assert table(book({"A1": ROWS}), "t.csv") == ROWS


@pytest.mark.parametrize("writer", [book, openpyxl_book])
def test_formulas_that_were_never_calculated_are_not_read_as_blank_or_zero(writer):
    assert table(writer({"A1": 10, "A2": "=A1*2"})) == [[10], [20]]
    with pytest.raises(RelError, match=r"S!A2 of t.xlsx has no stored value.*NOSUCH"):
        table(writer({"A1": 10, "A2": "=NOSUCH()"}))


def test_values_that_excel_stored_are_taken_as_they_are():
    assert table(excel_book("<row><c><f>NOSUCH()</f><v>7</v></c></row>")) == [[7]]


def test_a_date_cannot_pass_for_a_time():
    assert table(openpyxl_book({"A1": datetime.date(2024, 3, 1), "A2": 5})) == [["2024-03-01"], [5]]


def test_only_a_name_with_an_ending_or_a_folder_is_a_file():
    Path("weibull").touch()
    Path("run.log").touch()
    arguments = ["weibull", "run.log", "gone.log", "gone.csv", "a.xlsx!S!A1", "1/e-model", "0.5", "x.y" * 999]
    assert list(filter(names_file, arguments)) == ["run.log", "gone.csv", "a.xlsx!S!A1"]


@pytest.mark.parametrize(
    ("heading", "code", "hours"),
    [
        ("Hours", "[hh]:mm", 862.5),
        ("Time", "[h]:mm:ss", 5.25),
        ("Hours", "h:mm", 5.25),
        ("Life", "d hh:mm", 30),
    ],
)
def test_a_duration_is_read_in_hours(heading, code, hours):
    def more(workbook, sheet):
        sheet.write_column("A2", [hours / 24, 1 / 24], workbook.add_format({"num_format": code}))

    assert call("REL_DATA", table(book({"A1": heading}, more)))[1] == [hours, hours, 1]


@pytest.mark.parametrize(("function", "value"), [("count", 3), ("average", 200), ("max", 300)])
def test_the_totals_row_of_a_table_is_left_out(function, value):
    def more(_, sheet):
        column = {"header": "Hours", "total_function": function, "total_value": value}
        sheet.add_table("A1:A5", {"data": [[100], [300], [200]], "total_row": True, "columns": [column]})

    Path("t.xlsx").write_bytes(
        edited(book({}, more), "xl/workbook.xml", lambda xml: xml.replace("fullCalc", "x"))
    )
    found = open_table("t.xlsx", Choices())
    assert found.grid == [["Hours"], [100], [300], [200], [None]]
    assert "totals row" in found.notes[0]


def test_of_several_sheets_the_one_with_a_table_is_taken():
    def more(workbook, _):
        fill(workbook.add_worksheet("Data"), "B2", [["Hours"], [100], [350], [420]])
        fill(workbook.add_worksheet("Revisions"), "A1", [["Rev", "By"], [1, "AB"], [2, "CD"]])

    Path("t.xlsx").write_bytes(book({"A1": [["Temperature", 125], ["Hours", 1000]]}, more))
    found = open_table("t.xlsx", Choices())
    assert found.grid[-1] == [None, 420]
    assert 'Read the sheet "Data"' in found.notes[0]


@pytest.mark.parametrize(
    "rows",
    [
        [["Trwałość"], *([t] for t in (5, 17, 40, 41, 90, 130))],
        [["Lot", "168 h", "500 h"], ["A", "0/77", "1/77"]],
        [["Temp", "Percent"], [55, 75], [105, 25]],
        [["Month", "Shipped", "Jan", "Feb"], ["Jan", 100, 1, 2], ["Feb", 120, None, 3]],
        [["Installed", "Failed on"], ["2024-01-05", "2024-03-01"], ["2024-02-01", None]],
    ],
)
def test_no_kind_of_table_is_passed_over_for_another_sheet(rows):
    def more(workbook, _):
        fill(workbook.add_worksheet("Other"), "A1", rows)

    with pytest.raises(RelError, match="Choose one"):
        table(book({"A1": ROWS}, more))
