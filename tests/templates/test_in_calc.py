"""The committed workbooks in real Calc, as a user handles them."""

import re
import shutil
import subprocess
import zipfile
from contextlib import contextmanager

import openpyxl
import pytest

import relxl
from relxl.sheet.examples import life_tests
from relxl.sheet.runtime.registry import functions
from relxl.templates.catalogue import TEMPLATES
from relxl.templates.kit import style
from relxl.workbook.engine import recalculate
from relxl.workbook.files.values_only import without_formulas
from tests.office import driver
from tests.templates.scenarios import (
    CALIBRATED,
    FIVE_OVENS,
    HUMID,
    ONE_LEG,
    SCENARIOS,
    WORKBOOKS,
    heat,
    life_test,
    paste,
)

pytest_plugins = ["tests.office.fixtures"]

LECTURES = [
    "acceleration",
    "exponential-rate",
    "sample-size",
    "normal-limits",
    "weibull-readouts",
    "accelerated-life",
]
STRAY = re.compile(r"#[#A-Z]{2,}|#N/A|Err:\d+|No answer")


@contextmanager
def opened(office, key, folder):
    with office.open(shutil.copy(WORKBOOKS / f"{key}.xlsx", folder)) as book:
        yield book


@pytest.fixture(scope="module")
def bare_office(needs_calc, tmp_path_factory):
    """A Calc without the add-in."""
    with driver.Office(tmp_path_factory.mktemp("bare")) as running:
        yield running


def printed(book, folder):
    """All the text that a user sees, that of the charts included."""
    book.export_pdf(folder / "printed.pdf")
    return subprocess.check_output(["pdftotext", "-layout", folder / "printed.pdf", "-"], text=True)


def strays(book):
    cells = ((name, cell) for name in book.sheets()[:-1] for row in book.read_sheet(name) for cell in row)
    return [(name, cell) for name, cell in cells if isinstance(cell, str) and STRAY.match(cell)]


def percentages(key):
    """The cells that take one."""
    book = openpyxl.load_workbook(WORKBOOKS / f"{key}.xlsx", read_only=True)
    cells = (
        (sheet.title, cell) for sheet in book.worksheets[:-1] for row in sheet.iter_rows() for cell in row
    )
    found = [
        f"{name}!{cell.coordinate}"
        for name, cell in cells
        if cell.number_format == style.FRACTION.number_format
    ]
    book.close()
    return found


def answers(book):
    """By the name of each sheet that has a title, a question and an answer."""
    return {name: book.value(f"{name}!B4") for name in book.sheets()[:-1] if not book.value(f"{name}!A1")}


def assert_holds(book, name, expected):
    """The range has the result at its top left, and is empty beyond."""
    rows, found = expected if isinstance(expected, list) else [[expected]], book.read(name)
    padded = [[*row, *[""] * (len(found[0]) - len(row))] for row in [*rows, *[[]] * (len(found) - len(rows))]]
    near = [
        [cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-7, abs=0) for cell in row]
        for row in padded
    ]
    assert found == near, name


@pytest.mark.parametrize("key", TEMPLATES)
def test_a_workbook_takes_other_inputs_and_data_and_agrees_with_relxl_call(office, key, tmp_path):
    with opened(office, key, tmp_path) as book:
        assert strays(book) == []
        stored = answers(book)
        for cell in percentages(key):  # as when 90 is typed for 90%
            if book.value(cell) > 0.01:
                book.set(cell, 100 * book.value(cell))
        assert answers(book) == stored
        assert [answer for answer in stored.values() if answer.startswith("Warning")] == []
        SCENARIOS[key].play(book)
        for name, expected in SCENARIOS[key].expected().items():
            assert_holds(book, name, expected)
        assert strays(book) == []
        if shutil.which("pdftotext"):
            assert STRAY.findall(printed(book, tmp_path)) == []


def list_entries(key):
    """Each cell that has a list of its own, with the entries."""
    with zipfile.ZipFile(WORKBOOKS / f"{key}.xlsx") as package:
        names = re.findall('<sheet name="(.*?)"', package.read("xl/workbook.xml").decode())
        sheets = {
            name: package.read(f"xl/worksheets/sheet{n}.xml").decode() for n, name in enumerate(names, 1)
        }
    return {
        f"{name}!{cell}": [int(entry) if entry.isdigit() else entry for entry in entries.split(",")]
        for name, text in sheets.items()
        for cell, entries in re.findall(r'sqref="(\w+)[^>]*><formula1>"(.*?)"<', text)
    }


@pytest.mark.parametrize("key", [key for key in TEMPLATES if list_entries(key)])
def test_every_entry_of_a_list_gives_an_answer_or_says_what_to_change(office, key, tmp_path):
    with opened(office, key, tmp_path) as book:
        pages = [name for name in answers(book) if not name.startswith("By hand")]
        for cell, entries in list_entries(key).items():
            first = book.value(cell)
            for entry in (entry for entry in entries if entry != first):
                book.set(cell, entry)
                for page in pages:
                    if (answer := book.value(f"{page}!B4")).startswith("No answer"):
                        assert re.search(r"\. (Give|Use|Raise) ", answer), (cell, entry)
                    else:
                        cells = (cell for row in book.read_sheet(page) for cell in row)
                        assert [text for text in cells if STRAY.match(str(text))] == [], (cell, entry)
            book.set(cell, first)


def test_the_answer_and_the_chart_follow_the_data(office, tmp_path):
    """Printing before the other sheets are read also guards against the crash that style.py describes."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed (Debian: poppler-utils)")
    with opened(office, "accelerated-life", tmp_path) as book:
        paste(book, "Data", FIVE_OVENS)
        book.set("use_stress", 140)
        book.set("distribution", "weibull")
        pfail = relxl.call("REL_PFAIL", FIVE_OVENS, "weibull arrhenius", 8760, 140)
        assert book.value("Fit!B4").startswith(
            f"At temperature = 140, {100 * pfail:.3g}% of units fail by 8,760 hours"
        )
        first_page = " ".join(printed(book, tmp_path).split("\f")[0].split())
    assert all(f"● {celsius} °C" in first_page for celsius in range(160, 260, 20))
    assert "99%" in first_page  # the example's axis ends at 5%
    assert all(words in first_page for words in ("— in use", "Life, hours", "Ea = 0."))


def test_an_open_choice_joins_the_limits_and_a_fallback_is_a_warning(office, tmp_path):
    lives = life_test(["temperature"], [(160,), (200,)], lambda celsius: 500 * heat(celsius), 16)
    with opened(office, "accelerated-life", tmp_path) as book:
        paste(book, "Data", lives)
        book.set("distribution", "weibull or lognormal")
        life = relxl.call("REL_LIFE", lives, "weibull or lognormal arrhenius", 0.01, 75, 0.9, CALIBRATED)[0]
        assert [book.value(name) for name in ("life", "life_lower", "life_upper")] == pytest.approx(life)
        assert "The Weibull fits best" in book.value("Fit!B5")
        assert not book.value("Fit!B4").startswith("Warning")
        paste(book, "Data", [[*lives[0], "entry"], *([*row, 1] for row in lives[1:])])
        assert book.value("Fit!B4").startswith(
            "Warning: The limits are profile limits, not calibrated, because"
        )


def test_each_bad_input_puts_its_cause_in_place_of_the_answer(office, tmp_path):
    faults = [
        ("confidence", 0.1, "such as 90%"),
        ("mission", None, '"Mission time" needs a number'),
        ("mission", -1, '"Mission time" needs a number above 0'),
        ("laws", "arhenius", 'Did you mean "arrhenius"'),
        ("options", "colour=red", 'no option "colour"'),
        ("use_stress", None, 'Choose "temperature (°C)" beside "Stress, from the list", and type its level'),
        ("Data!A14", [[150, -5, 1, 1000]], "Row 14 of data"),
        ("Data!K3", 1, "to the right of column J"),
    ]
    with opened(office, "accelerated-life", tmp_path) as book:
        answer = book.value("Fit!B4")
        for where, value, cause in faults:
            before = [[None] * 4] if isinstance(value, list) else book.read(where)
            book.set(where, value)
            for cell in ("Fit!B4", "Data!L2", "Checks!B4", "Monte Carlo!B4"):
                assert re.match(f"No answer.*{re.escape(cause)}", book.value(cell)), (where, cell)
            book.set(where, [[None if cell == "" else cell for cell in row] for row in before])
        assert book.value("Fit!B4") == answer
        book.set("fraction", 1)  # 1% or 100%
        assert re.match("No answer.*Type 1% with its sign", book.value("Fit!B4"))


def test_a_blank_input_is_not_taken_for_zero(office, tmp_path):
    with opened(office, "exponential-rate", tmp_path) as book:
        book.clear("use_celsius")
        assert book.value("fit_limit") in ("#VALUE!", "Err:504")
        assert book.value("FIT!B4") == 'No answer. "Temperature in use" needs a temperature in °C.'


def test_no_failures_give_the_one_limit_that_exists(office, tmp_path):
    with opened(office, "exponential-rate", tmp_path) as book:
        book.set("fails", 0)
        # −ln(0.1) / 1539.413 hours
        assert book.value("Rate!B4").startswith("With no failures, the rate is below 0.00150 per hour")
        assert strays(book) == []


def test_notes_and_the_reading_stand_under_the_answer_in_the_unit_of_the_data(office, tmp_path):
    few = [["Distance (km)", "status"], *ONE_LEG[1:4]]
    (note,) = (row[1] for row in relxl.call("REL_MLE_WEIBULL", few) if row[0] == "note")
    with opened(office, "weibull-readouts", tmp_path) as book:
        paste(book, "Data", few)
        book.set("method", "profile")
        assert "fail by 2,000 km" in book.value("Fit!B4")
        assert book.value("Fit!B5").startswith(relxl.call("REL_READING", few, "weibull", "show=sentence"))
        assert f"• {note}" in book.value("Fit!B5")
        assert re.match(r"There is no χ² test\. At the worst corner", book.value("Checks!B4"))


def test_the_remedy_that_a_refusal_names_can_be_typed_in(office, tmp_path):
    unfailed = [["time", "status", "count"], [1000, "S", 50]]
    with opened(office, "weibull-readouts", tmp_path) as book:
        for data, remedy, said in (
            (life_tests.TWO_OVENS, "pool=yes", "The shape is"),
            (unfailed, "shape=2", "No unit failed in the test, so there is no estimate."),
        ):
            paste(book, "Data", data)
            assert re.match(f"No answer.*{remedy}", book.value("Fit!B4"))
            book.set("options", remedy)
            assert said in book.value("Fit!B4")
            assert "n/a" not in book.value("Fit!B4")
            expected = relxl.call("REL_PFAIL", data, "weibull", 2000, None, 0.9, f"{remedy}; {CALIBRATED}")
            assert_holds(book, "pfail_all", expected)
            book.clear("options")


def test_each_function_is_given_only_the_options_that_it_takes(office, tmp_path):
    with opened(office, "weibull-readouts", tmp_path) as book:
        book.set("options", "size_ratio=2; method=wald;end=time")
        assert strays(book) == []
        assert_holds(
            book, "fit", relxl.call("REL_MLE", book.read("Data!A1:B9"), "weibull", 0.9, "method=wald")
        )
        expected = relxl.call(
            "REL_LIFE", life_tests.READOUTS, "weibull", 0.1, None, 0.9, "size_ratio=2; method=wald"
        )
        assert_holds(book, "life_all", expected)


def test_the_stresses_of_the_model_are_offered_and_a_level_may_be_in_kelvin(office, tmp_path):
    legs = [(volts, kelvin) for volts in (3, 4) for kelvin in (448, 473, 498)]
    data = life_test(["Vdd (V)", "Tj (K)"], legs, lambda v, t: 500 * heat(t - 273.15) / v**3, 60)
    model = "weibull arrhenius power"
    with opened(office, "accelerated-life", tmp_path) as book:
        book.set("distribution", "weibull")
        book.set("laws", "arrhenius power")
        paste(book, "Data", data)
        assert book.read("use_stress_choices") == [["Tj (°C)"], ["Vdd (V)"], [""]]
        assert re.match('No answer. The level 75 for "temperature .* Choose "Tj', book.value("Fit!B4"))
        book.set("use_stress_headings", [["Tj", "Vdd (V)"]])
        book.set("use_stress", [["358 K", 0.5]])
        ppm = 1e6 * relxl.call("REL_PFAIL", data, model, 8760, [[358 - 273.15, 0.5]])
        assert f"At Tj = 358 K and Vdd = 0.5 V, {ppm:.3g} ppm of units fail" in book.value("Fit!B4")
        assert book.read("Fit!B21:C21") == [["The same in ppm", pytest.approx(ppm)]]
        assert book.read("lives")[0] == pytest.approx(
            book.read("life_all")[0]
        )  # the Arrhenius plot starts at use


def test_a_level_keeps_its_meaning_or_is_named_as_unused(office, tmp_path):
    headings = HUMID[0][1:3]
    expected = relxl.call("REL_LIFE", HUMID, "weibull peck", 0.01, [headings, [40, 60]], 0.9, "method=wald")
    with opened(office, "accelerated-life", tmp_path) as book:
        for name, value in {"method": "wald", "distribution": "weibull", "laws": "arrhenius power"}.items():
            book.set(name, value)
        paste(book, "Data", HUMID)
        book.set("use_stress_headings", [headings])
        book.set("use_stress", [[40, 60]])
        for laws in ("arrhenius power", "peck"):  # peck takes the humidity first
            book.set("laws", laws)
            assert book.read("life_all")[0] == pytest.approx(expected[0], rel=1e-5)
            assert "Chamber temperature = 40 °C" in book.value("Fit!B4")
        if shutil.which("pdftotext"):
            first_page = " ".join(printed(book, tmp_path).split("\f")[0].split())
            assert "…" not in first_page
            assert all(f"● {leg}" in first_page for leg in ("HAST130 biased", "Dry bake reference"))
            assert "Relative humidity = 85, 110 °C" in first_page
        book.set("laws", "arrhenius")
        constant = [row for row in HUMID if row[2] != 60]
        for table in (constant, [[*row[:2], *row[3:]] for row in constant]):
            paste(book, "Data", table)
            assert book.value("Fit!B4").startswith(
                'Warning: The level 60 for "Relative humidity (%)" is not used by this model.'
            )
        book.set("use_stress_headings", [[headings[0], None]])
        assert book.value("Fit!B4").startswith("Warning: The level 60 has no heading above it")


@pytest.mark.parametrize(
    ("key", "sheet", "cell", "answer"),
    [("acceleration", "Data", "A1", "From lives!B4"), ("silicon-wear-out", "Oxide data", "A1", "Oxide!B4")],
)
def test_a_single_level_does_not_pass_to_another_stress(office, tmp_path, key, sheet, cell, answer):
    with opened(office, key, tmp_path) as book:
        book.set(f"{sheet}!{cell}", "Vox (mV)")
        assert re.match(r'No answer. The level .* Choose "Vox \(mV\)"', book.value(answer))


def test_cells_beside_the_table_and_hidden_rows_are_mentioned(office, tmp_path):
    with opened(office, "normal-limits", tmp_path) as book:
        answer, hint = book.value("Limits!B4"), book.value("Limits!B3")
        book.set("Data!E1", "lot")
        assert book.value("Limits!B4").startswith(
            "Warning: The Data sheet has cells to the right of its answer"
        )
        book.clear("Data!E1")
        for column, said in (("B", "to the right of column A"), ("A", "a new column to the left")):
            book.select(f"Data!{column}1")
            book.command("InsertColumnsBefore")
            book.set(f"Data!{column}1", [["lot"], [7]])
            assert re.match(f"No answer.*{said}", book.value("Limits!B4"))
            book.select(f"Data!{column}1")
            book.command("DeleteColumns")
        assert book.value("Limits!B3") == hint
        book.hide_rows("Data!A3:A4")
        assert book.value("Limits!B3").startswith("Warning: The Data sheet has hidden or filtered rows")
        assert book.value("Limits!B4") == answer
        book.save(tmp_path / "hidden.xlsx")
    done = recalculate((tmp_path / "hidden.xlsx").read_bytes())
    assert (done.failures, done.value("Limits", "B4")) == ([], answer)


def test_a_values_only_copy_says_that_it_does_not_calculate(office, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed (Debian: poppler-utils)")
    with opened(office, "normal-limits", tmp_path) as book:
        live = printed(book, tmp_path)
        book.menu("Save a values-only copy")
    for_excel = tmp_path / "for Excel.xlsx"
    for_excel.write_bytes(without_formulas((WORKBOOKS / "normal-limits.xlsx").read_bytes(), "normal-limits"))
    assert "copy" not in live
    for path in (tmp_path / "normal-limits (values).xlsx", for_excel):
        with office.open(path) as book:
            text = printed(book, tmp_path)
        assert "The mean is 2.088" in text
        assert text.count("It does not calculate") == 2
        assert "type in the yellow cells" not in text.lower()


def test_a_rejected_law_is_a_warning_on_the_main_sheet(office, tmp_path):
    out_of_line = life_test(["temperature"], [(150,), (175,), (200,)], {150: 900, 175: 60, 200: 50}.get, 120)
    with opened(office, "accelerated-life", tmp_path) as book:
        paste(book, "Data", out_of_line)
        assert book.value("Fit!B4").startswith(
            "Warning: The legs differ by more than the law allows (p < 0.001)"
        )


def test_the_example_is_noticed_under_or_beside_a_pasted_table(office, tmp_path):
    with opened(office, "distribution-choice", tmp_path) as book:
        book.set("Data!A5", 100)
        assert book.value("Choice!B4").startswith("At a risk")  # one edit is no new table
        book.set("Data!A1", ONE_LEG[:12])
        assert book.value("Choice!B4").startswith(
            "Warning: Row 61 of the Data sheet still holds the example."
        )
    with opened(office, "normal-limits", tmp_path) as book:
        book.set("Data!A1", [["mm"], [2.1], [2.2], [1.9]])
        assert book.value("Limits!B4").startswith("Warning: Row 10 ")
    with opened(office, "wafer-screen", tmp_path) as book:
        book.set("Data!A1", FIVE_OVENS)
        assert "Column D of the Data sheet still holds the example." in book.value("Screen!B4")


def test_twenty_thousand_rows_are_all_read_even_past_a_gap(office, tmp_path):
    many = life_test([], [()], lambda: 800, 20_000)
    with opened(office, "exponential-rate", tmp_path) as book:
        book.set("Data!A1", [*many[:15_000], [None, None], *many[15_000:]])
        assert_holds(book, "fit", relxl.call("REL_MLE", many, "exponential", 0.9, CALIBRATED))


def test_an_input_may_be_a_formula(office, tmp_path):
    with opened(office, "exponential-rate", tmp_path) as book:
        book.enter("test_units", "=2*77")
        expected = relxl.call("REL_FIT_UCL", 1, 154_000, 0.6, relxl.call("REL_AF_TEMP", 0.7, 55, 125))
        assert_holds(book, "fit_limit", expected)


def test_a_plan_may_have_one_stress(office, tmp_path):
    with opened(office, "test-plan", tmp_path) as book:
        spec = [
            [label, first if second == "" else second, None] for label, first, second in book.read("spec")
        ]
        book.set("spec", spec)
        book.set("Your plan!C16", [[250, None, 250, 64], [300, None, 250, 64], [None] * 4])
        assert_holds(book, "optimum", relxl.call("REL_PLAN_OPF", spec))
        assert strays(book) == []


@pytest.mark.parametrize("key", LECTURES)
def test_by_hand_agrees_with_relxl_and_needs_no_add_in(office, bare_office, key, tmp_path):
    def sheets(program):
        with opened(program, key, tmp_path) as book:
            book.recalculate()
            names = [name for name in book.sheets() if name.startswith("By hand")]
            return [[cell for row in book.read_sheet(name) for cell in row] for name in names]

    for live, bare in zip(sheets(office), sheets(bare_office), strict=True):
        assert live.count("agrees") >= 2
        assert "differs" not in live
        changed = [
            (with_relxl, without)
            for with_relxl, without in zip(live, bare, strict=True)
            if with_relxl != without
        ]
        (answer, bare_answer), *cells = changed
        assert answer == bare_answer + " These figures agree with relxl's."
        assert all(without == ("" if with_relxl == "agrees" else "n/a") for with_relxl, without in cells)


def test_by_hand_says_when_solver_has_not_reached_the_top(office, tmp_path):
    with opened(office, "weibull-readouts", tmp_path) as book:
        book.set("By hand!C7", [[1.2], [1500]])
        assert book.value("By hand!C10") == pytest.approx(-335.006, abs=1e-3)  # lecture 9, at these guesses
        assert "Figures that differ from relxl's: 4." in book.value("By hand!B4")


@pytest.mark.parametrize("key", [key for key in TEMPLATES if key != "self-check"])
def test_without_the_add_in_every_answer_says_how_to_install_it(bare_office, key, tmp_path):
    with opened(bare_office, key, tmp_path) as book:
        said = {answer for name, answer in answers(book).items() if not name.startswith("By hand")}
        assert said == {
            'No answer. relxl is not installed here: run "relxl install", then open this file again.'
        }
        assert not any("Calculated" in str(cell) for cell in book.read("B3:N3")[0])


def test_the_self_check_passes_only_where_relxl_answers(office, bare_office, tmp_path):
    saved = tmp_path / "saved.xlsx"
    with opened(office, "self-check", tmp_path) as book:
        assert book.value("verdict").startswith(f"PASS. relxl {relxl.__version__}")
        assert {row[1] for row in book.read_sheet("Self-check") if row[2] == "ok"} >= set(functions())
        book.save(saved)
    with office.open(saved) as book:
        book.set("run", 2)
        assert book.value("verdict").startswith("PASS.")
        book.set("Self-check!D10", 0.0325)
        wrong = book.value("Self-check!B10")
        assert re.match(rf"FAIL. 1 of \d+ checks are wrong. The first is {wrong}\.", book.value("verdict"))
    with bare_office.open(saved) as book:
        assert book.value("verdict").startswith("NOT INSTALLED.")
    with opened(bare_office, "self-check", tmp_path) as book:
        assert book.value("verdict").startswith("NOT INSTALLED.")
