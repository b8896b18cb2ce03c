"""The analysis sheet in real Calc: its list of columns, what its cells display, and what it says of its table."""

import shutil

import pytest

import relxl
from relxl.menu import sheet
from relxl.menu.layout import ANSWER, NOTICE, SOURCE, Layout
from relxl.menu.report_book import ReportBook
from relxl.sheet.results.report.roles import Role
from tests.office import driver
from tests.release import records
from tests.sheet.functions.report.support import DAMP_HEAT, LIVES, LOADS, ONE_OVEN, TIMES

pytest_plugins = ["tests.office.fixtures"]


def at(cell):
    return f"Analysis!{cell}"


def analyse(book, table, where="A1"):
    book.set(where, table)
    book.select(where)
    assert book.menu("Analyse this table") == ""
    return Layout(len(table[0]))


def results(book, layout):
    """By label: what the three figures display, and the formula."""
    rows = book.shown(at(f"B{layout.figures[1]}:J{layout.figures[30]}"))
    return {row[0]: [*row[2:5], row[-1]] for row in rows}


def test_a_wrong_role_is_corrected_from_its_list_and_the_answer_changes(book):
    layout = analyse(book, LOADS)
    assert book.shown(at("B5:D5")) == [["loads", "410, 385, 360", "not used ⚠"]]
    assert '\nCaution: "loads" is not used' in book.value(at(ANSWER))
    assert book.value(at(NOTICE)) == ""
    assert book.choices(at("E5")) == list(Role)

    book.set(at("E5"), "stress")
    book.set(at("G5"), 240)
    assert book.shown(at("D5:H5")) == [["stress", "stress", "level in use ", "240", "n "]]
    assert book.value(at(ANSWER)).endswith("The Weibull fit has shape = 11.2 and n = 7.59.")  # R's survreg
    shown, *_, formula = results(book, layout)["Time to 10% failed (cycles)"]
    book.enter(at("A200"), formula)
    assert book.value(at("A200")) == pytest.approx(float(shown.replace(",", "")), rel=6e-4)


def test_levels_stay_with_their_columns_when_the_laws_and_the_table_change(book):
    layout = analyse(book, DAMP_HEAT)
    book.set(at("G5"), [[40], [60]])
    life = round(relxl.call("REL_LIFE", DAMP_HEAT, "lognormal arrhenius power(RH)", 0.1, [[40, 60]]))
    book.set(at(layout.input("Model")), "lognormal peck")
    book.set("A1", [row[::-1] for row in DAMP_HEAT])
    assert book.value(at(f"D{layout.figures[1]}")) == life
    assert book.shown(at("B5:D5")) == [["Oven (°C)", "130, 130, 130", "temperature"]]


def test_cells_display_their_signs_and_percentages(book):
    layout = analyse(book, [["years"], *([life / 130] for life in LIVES)])
    book.set(at(layout.input("Model")), "lognormal")
    mu = relxl.call("REL_MLE", [[life / 130] for life in LIVES], "lognormal", 0.9, "method=calibrated")[1]
    assert max(mu[1:4]) < 0
    assert results(book, layout)["mu"][:3] == [f"{value:.4g}" for value in mu[1:4]]
    confidence = at(layout.input("Confidence"))
    for typed, shown in (("60", "60%"), ("0.8", "80.0%"), ("95%", "95.0%")):
        book.enter(confidence, typed)
        assert book.shown(confidence) == [[shown]]
        assert f"({shown[:2]}% limits" in book.value(at(ANSWER))
    book.set(at(layout.input("Model")), "normal")
    book.set("A2", [[-2500 * life] for life in LIVES])
    assert results(book, layout)["mu"][0] == "-162917"  # their mean


def test_a_column_that_is_added_is_read_or_named_and_so_are_hidden_rows(book):
    analyse(book, TIMES, "B1")
    book.set("D1", [["a remark that stands apart"]])
    assert (book.value(at(SOURCE)), book.value(at(NOTICE))) == ('From B1:B7 of "Sheet1".', "")
    book.clear("D1")
    book.set("C1", [["Code"], *([code] for code in (1, 1, 1, 1, 0, 0))])
    assert book.shown(at("B6:F6")) == [["Code", "1, 1, 1", "status? ⚠", "", "code of a failure "]]
    book.set(at("G6"), 1)
    assert book.value(at(f"B{Layout(1).reading}")).startswith("6 units, 4 failed.")

    book.set("A1", [["Supplier"], ["A"]])
    assert book.value(at(NOTICE)) == f"{sheet.BESIDE} "
    book.clear("A1:A2")
    book.hide_rows("A3:A4")
    assert book.value(at(NOTICE)) == sheet.FILTERED


def test_the_workbook_of_relxl_report_is_live_with_relxl_and_can_be_read_without(
    office, needs_calc, tmp_path
):
    written, path = ReportBook(ONE_OVEN, {}), tmp_path / "report.xlsx"
    report = written.analyse()
    path.write_bytes(written.content(report))
    with office.open(path) as book:
        points = len(book.series("Analysis"))
        book.set("Data!A9", [[1500, "S", 150]])
        assert book.value(at(f"B{Layout(3).reading}")).startswith("8 units, 6 failed.")
    with driver.Office(tmp_path / "bare") as bare, bare.open(path) as book:
        assert book.outline()["active"] == "Report"
        assert book.value(f"Report!{ANSWER}") == report.text
        assert book.value(f"Report!D{Layout(3).figures[1]}") == report.figures[0].values[0]
        assert len(book.series("Report")) == points
        assert book.value(at(ANSWER)) == sheet.NO_RELXL
        cells = [
            cell for name in ("Report", "Analysis") for row in book.shown(f"{name}!A1:J70") for cell in row
        ]
        assert [cell for cell in cells if cell.startswith(("#", "Err:"))] == []


def test_a_sheet_saved_from_0_2_0_follows_its_inputs(office, tmp_path):
    path = shutil.copy(records.FOLDER / "0.2.0/reports/accelerated.xlsx", tmp_path)
    with office.open(path) as book:
        book.set(at("C12"), 30)
        assert book.value(at("C17")) == pytest.approx(
            relxl.call("REL_LIFE", DAMP_HEAT, "weibull arrhenius power(RH)", 0.1, [[30, 60]]), rel=6e-4
        )
        assert "130 °C, RH = 85" in dict(book.series("Analysis"))
