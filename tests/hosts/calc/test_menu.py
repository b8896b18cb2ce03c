"""The Reliability menu in real Calc, chosen by the addresses that its items have."""

import re
import zipfile

import openpyxl

import relxl
from relxl.menu.layout import ANSWER, INVITATION, SOURCE, Layout
from relxl.sheet.examples.life_tests import TWO_OVENS
from relxl.workbook.files import values_only
from tests import books

pytest_plugins = ["tests.office.fixtures"]

ANALYSE, EXPAND, WHY, COPY = (
    "Analyse this table",
    "Expand table",
    "Why this error?",
    "Save a values-only copy",
)
TIMES = [["Hours", "Status"], [16, "F"], [34, "F"], [53, "F"], [75, "F"], [93, "F"], [120, "S"]]


def at(cell, sheet="Analysis"):
    return f"{sheet}!{cell}"


def answer_to(table, stress=None, **inputs):
    words = relxl.call("REL_REPORT", table, [list(pair) for pair in inputs.items()] or None, stress)
    return relxl.call("REL_GET", words, "answer", "text").replace(" Caution:", "\nCaution:", 1)


def chart_of(table, stress=None):
    """The series as Python gives them, in the form of `Book.series`."""
    series = []
    for name, x, y in relxl.call("REL_REPORT", table, None, stress, "show=chart")[1:]:
        series += [(name.replace("\N{NO-BREAK SPACE}", " "), [])] * bool(name)
        series[-1][1].extend([[round(x, 9), round(y, 9)]] if x != "#N/A" else [])
    return sorted(each for each in series if each[1])


def shown_chart(book):
    found = book.series("Analysis")
    return sorted((name, [[round(x, 9), round(y, 9)] for x, y in points]) for name, points in found)


def test_from_a_pasted_table_to_a_live_chart_that_survives_saving(office, tmp_path):
    table = [list(row) for row in TWO_OVENS]
    table[0][0] = '=Oven "A" temp (°C)'
    with office.open() as book:
        book.rename("Sheet1", '=it\'s "x", (y); z')
        book.set("B3", table)
        book.select("C7")
        assert book.menu(ANALYSE) == ""
        assert book.sheets()[1:] == ["Analysis"]
        assert book.read(at("B5:F5")) == [[table[0][0], "80, 80, 80", "temperature", "", "°C in use "]]
        assert book.value(at(f"B{Layout(4).reading}")).startswith("600 units, 244 failed.")

        book.set(at("G5"), 55)
        table[4][2] = 9
        book.set("D7", 9)
        assert book.value(at(ANSWER)) == answer_to(table, 55)
        assert book.value(at(f"D{Layout(4).figures[1]}")) == round(
            relxl.call("REL_LIFE", table, "weibull arrhenius", 0.1, 55)
        )
        assert shown_chart(book) == chart_of(table, 55)
        assert {"80 °C", "100 °C", "Use: 55 °C", "10%", "1,000"} <= {
            name for name, _ in book.series("Analysis")
        }
        for suffix in (".ods", ".xlsx"):
            book.save(tmp_path / f"mine{suffix}")

    table += [[120, 48, 40, 100], [120, 168, 35, 100]]
    for suffix in (".ods", ".xlsx"):
        with office.open(tmp_path / f"mine{suffix}") as book:
            book.set("B16", table[-2:])  # rows added below the table count too
            assert book.value(at(ANSWER)) == answer_to(table, 55)
            assert shown_chart(book) == chart_of(table, 55)
    saved = openpyxl.load_workbook(tmp_path / "mine.xlsx")["Analysis"]
    assert saved["K1"].value.text.startswith("=REL_REPORT('=it''s \"x\", (y); z'!$B$3:$G$1048576,")


def test_a_refusal_shows_with_its_remedy_and_undo_takes_the_sheet_away(book):
    table = [["Hours", "Code"], *([time, int(status == "F")] for time, status in TIMES[1:])]
    book.set("A1", [*table, [None, None], [None, None], ["Another table", 5]])
    book.select("A1")
    book.menu(ANALYSE)
    assert book.value(at(SOURCE)) == 'From A1:B7 of "Sheet1". The cells below that are not included.'
    assert book.value(at(ANSWER)).startswith("No answer. ")
    assert 'type each "code of a failure"' in book.value(at(ANSWER))
    assert book.series("Analysis") == [(" ", [[0.02, 0.9]])]
    book.set(at(Layout(2).input("Options")), "status=Code; failed=1")
    assert book.value(at(ANSWER)) == answer_to(TIMES)
    book.enter("A3", "=1/0")
    assert "#DIV/0!" in book.value(at(ANSWER))

    book.select(at("C6"))
    assert book.menu(ANALYSE).startswith("This is an analysis sheet.")
    book.select("A1")
    book.menu(ANALYSE)
    assert book.sheets() == ["Sheet1", "Analysis", "Analysis 2"]
    book.command("Undo")
    assert book.sheets() == ["Sheet1", "Analysis"]
    book.command("Undo")
    assert book.value(at(ANSWER)) == answer_to(TIMES)
    assert shown_chart(book) == chart_of(TIMES)

    book.insert_sheet("First")
    book.set("Sheet1!A2", 20)
    assert shown_chart(book) == chart_of([TIMES[0], [20, "F"], *TIMES[2:]])


def test_the_labels_of_a_plot_stay_live_when_later_sheets_come_and_go(book):
    book.set("A1", TIMES)
    book.select("A1")
    book.menu(ANALYSE)
    assert shown_chart(book) == chart_of(TIMES)
    for first, change in ((0.2, lambda: book.menu(ANALYSE)), (30, lambda: book.command("Undo"))):
        book.select("Sheet1!A1")
        change()
        shown_chart(book)  # as when the user looks at it
        book.set("Sheet1!A2", first)
        assert shown_chart(book) == chart_of([TIMES[0], [first, "F"], *TIMES[2:]])
        if len(book.sheets()) == 3:
            book.command("Undo")  # the edit, so that the next Undo takes the second analysis away
    assert book.sheets() == ["Sheet1", "Analysis"]


def test_commands_that_cannot_run_say_why_and_change_nothing(office, tmp_path):
    path = tmp_path / "mine.xlsx"
    path.write_bytes(books.book({"A1": "Hours", "A2": 5, "A3": 9}))
    with office.open(path) as book:
        book.select("F9")
        assert book.menu(ANALYSE).startswith("Click a cell of your table")
        assert book.menu(EXPAND).startswith("Select a cell of the formula")
        assert book.menu(WHY).startswith("F9 holds no error")
        book.select("A2")
        assert book.menu("Insert function", "Fitting", "REL_MLE").startswith("A2 is in use")
        assert not book.is_modified()
    with office.open(path, read_only=True) as book:
        assert "read-only" in book.menu(ANALYSE)
        assert len(book.sheets()) == 1


def test_a_fault_while_drawing_leaves_the_workbook_as_it_was(book):
    book.set("A1", TIMES)
    steps = [
        ["sheet", "Analysis"],
        ["highlight", "B2", "J1", "#000000", "#123456"],
        ["chart", "H5:H9"],
        ["merge", "?"],
    ]
    before = book.outline()
    assert book.draw(steps) is False
    assert book.outline() == before | {"undo": ["Analyse this table", *before["undo"]]}


def test_a_typed_table_expands_only_into_free_cells(book):
    book.set("A1", TIMES)
    book.enter("D1", "=REL_MLE_WEIBULL(A1:B7)")
    assert book.read_array("D1") == relxl.call("REL_MLE_WEIBULL", TIMES)
    book.command("Undo")
    assert book.read("D1:E2") == [["", ""], ["", ""]]
    book.command("Redo")
    assert book.read_array("D1") == relxl.call("REL_MLE_WEIBULL", TIMES)

    book.enter("K3", '=""')
    book.enter("J1", "=REL_MLE_WEIBULL(A1:B7)")
    assert (book.formula("J1"), book.formula("K3")) == ("=REL_MLE_WEIBULL(A1:B7)", '=""')
    book.select("J1")
    assert "K3 is in use" in book.menu(EXPAND)
    book.clear("K3")
    book.merge("K3:L3")
    assert "merged cells" in book.menu(EXPAND)
    assert book.formula("J1") == "=REL_MLE_WEIBULL(A1:B7)"

    for cell, formula in (("P1", '=REL_MLE(A1:B7,"weibul")'), ("P20", '=REL_MLE_WEIBULL(A1:B7)&""')):
        book.enter(cell, formula)
        assert book.formula(cell) == formula


def test_expand_follows_a_result_as_it_shrinks_and_grows(book):
    book.set("A1", TIMES)
    book.set("C1", "weibul")
    book.enter("D1", "=REL_MLE(A1:B7,C1)")
    book.select("D1")
    assert book.menu(EXPAND) == ""
    assert book.read_array("D1")[0][1].startswith("There is no life model")
    for model in ("weibull", "exponential"):
        book.set("C1", model)
        book.select("E1")
        assert book.menu(EXPAND) == ""
        table = relxl.call("REL_MLE", TIMES, model)
        assert book.read_array("D1") == table
    assert book.value(f"D{len(table) + 1}") == ""
    assert "already shows the whole result" in book.menu(EXPAND)


def test_why_explains_the_selected_cell_and_no_other(office, tmp_path):
    other = tmp_path / "other.xlsx"
    other.write_bytes(books.book({"A1": 5, "A2": 9}))
    asked = {
        '=REL_LIFE(A1:B7,"weibull",10)': "REL_LIFE: fraction is 10",
        "=2*REL_LAMBDA(1,-5)": "REL_LAMBDA: device_hours is -5",
        "=D1+1": "The formula reads D1, which holds an error",
        "=REL_MLE_WEIBULL(D1:D2)": "The formula reads D1, which holds an error",
        "=REL_MLE_WEIBUL(A1:B7)": 'Did you mean "REL_MLE_WEIBULL"?',
        "=REL_MLE(A1:B7,weibull)": "Put text in quote marks",
        "=1/0": "calls no REL_ function",
        f"=REL_MLE_WEIBULL('{other.as_uri()}'#$S.A1:A2)": "another workbook",
    }
    with office.open() as book:
        book.set("A1", TIMES)
        for row, formula in enumerate(asked, 1):
            book.enter(f"D{row}", formula)
        book.save(tmp_path / "mine.ods")
        before = book.read_sheet("Sheet1"), book.outline()
        for row, wanted in enumerate(asked.values(), 1):
            book.select(f"D{row}")
            assert wanted in book.menu(WHY)
        assert (book.read_sheet("Sheet1"), book.outline()) == before
        assert not book.is_modified()
        book.protect("Sheet1")
        book.select("D1")
        assert "fraction is 10" in book.menu(WHY)


def test_why_blames_only_a_cell_on_the_sheet_that_the_formula_reads(book):
    book.insert_sheet("Other")
    book.set("Other!A1", TIMES)
    book.enter("Sheet1!A2", "=1/0")
    book.enter("Other!F1", "=1/0")
    for formula, cause in (
        ('=REL_LIFE($Other.A1:B7,"weibull",10)', None),
        ("=$Other.F1+A3", "Other.F1"),
        ("=SUM($A:$A)+$Other.A2", "A2"),
    ):
        book.enter("Sheet1!D9", formula)
        book.select("Sheet1!D9")
        told = book.menu(WHY)
        assert f"reads {cause}," in told if cause else told.startswith("REL_LIFE") and "reads" not in told


def test_why_follows_a_name_to_its_cell(office, tmp_path):
    def name(workbook, _):
        workbook.define_name("whole", "=S!$A$1")
        workbook.define_name("S!own", "=S!$A$2")

    path = tmp_path / "mine.xlsx"
    path.write_bytes(books.book({"A1": "=1/0", "A2": "=1/0", "C1": "=whole+1", "C2": "=own+1"}, name))
    with office.open(path) as book:
        book.recalculate()
        for row in (1, 2):
            book.select(f"C{row}")
            assert f"reads A{row}," in book.menu(WHY)


def test_the_remedy_for_a_range_of_another_workbook_keeps_its_blanks(book, tmp_path):
    other = tmp_path / "other.xlsx"
    other.write_bytes(books.book({"A1": "start", "B1": "end", "A2": 5, "B2": 7, "A3": 9}))
    book.enter("A1", f"=REL_DATA(TRANSPOSE(TRANSPOSE('{other.as_uri()}'#$S.A1:B4)))")
    assert book.read_array("A1") == [["start", "end", "count"], [5, 7, 1], [9, "", 1]]


def test_errors_forgets_what_was_fixed_in_the_cells_that_it_watches(book):
    book.set("A1", -5)
    book.enter("B1", "=REL_LAMBDA(1,A1)")
    book.enter_array("D1:E2", "=REL_ERRORS(B1)")
    assert book.value("D2") == "REL_LAMBDA"
    book.set("A1", 5)
    assert book.value("D2") == "none"


def test_a_values_only_copy_has_the_answers_and_the_chart_and_replaces_no_file(book, tmp_path):
    book.set("A1", TIMES)
    book.enter("E1", '="=1+1"')
    book.select("A1")
    book.menu(ANALYSE)
    book.save(tmp_path / "mine.xlsx")
    (tmp_path / "mine (values).xlsx").write_text("kept")
    book.set("A2", 20)
    path = tmp_path / "mine (values 2).xlsx"
    assert book.menu(COPY).startswith(f"Saved {path}")
    assert (tmp_path / "mine (values).xlsx").read_text() == "kept"
    assert book.formula(at("K1")).startswith("{=REL_REPORT(")

    with zipfile.ZipFile(path) as package:
        assert not [
            name for name in package.namelist() if re.search(b"(?<!#N/A)</f>|Live", package.read(name))
        ]
        (chart,) = (name for name in package.namelist() if name.startswith("xl/charts/chart"))
        assert b"Percent" in package.read(chart)
    copy = openpyxl.load_workbook(path)
    assert copy["Analysis"][ANSWER].value == answer_to([TIMES[0], [20, "F"], *TIMES[2:]])
    assert copy["Analysis"][INVITATION].value == values_only.ONLY_VALUES
    assert (copy["Sheet1"]["E1"].value, copy["Sheet1"]["E1"].data_type) == ("=1+1", "s")


def test_a_template_opens_as_a_new_live_workbook(office, book):
    assert book.menu("New from template", "Sample size") == ""
    with office.newest() as new:
        assert new.outline()["url"] == ""
        before = new.read_sheet(new.sheets()[0])
        new.set("confidence", 0.99)
        assert new.read_sheet(new.sheets()[0]) != before
