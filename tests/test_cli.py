"""The commands as a user types them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from scipy import stats

import relxl
from relxl.cli import main
from relxl.commands.call import typed_argument
from relxl.hosts import setup
from relxl.hosts.installation import Report
from relxl.menu.layout import ANSWER, Layout
from relxl.sheet.examples.life_tests import READOUTS
from relxl.sheet.examples.sample import FAN_TEST
from relxl.sheet.results.report import analyse as analyse_module
from relxl.workbook.tables import Choices, read_table
from tests.books import Dynamic, Fixed, book, stored
from tests.sheet.functions.report.support import LOADS

RELXL = [sys.executable, "-m", "relxl"]
LAMBDA_UCL = stats.chi2.ppf(0.6, 4) / 400  # 1 failure in 200 device hours, at 60%


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(words), *capsys.readouterr())


def test_call_prints_seven_figures_and_json_all(run):
    assert run("call", "REL_LAMBDA_UCL", "1", "200", "60%") == (0, f"{LAMBDA_UCL:.7g}\n", "")
    _, out, _ = run("call", "lambda_ucl", "1", "--json", "200", "60%", "")
    assert json.loads(out) == pytest.approx(LAMBDA_UCL, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("60%", 0.6),
        ("", None),
        ("true", True),
        ("weibull arrhenius", "weibull arrhenius"),
        ("=1+1", "=1+1"),
        ('{time,"a, b"; 1 ,;5%,500+}', [["time", "a, b"], [1, None], [0.05, "500+"]]),
    ],
)
def test_an_argument_is_read_as_a_cell_would_read_it(text, value):
    assert typed_argument(text) == value


@pytest.mark.parametrize("label", ["-40", "-4e1", "-4000%", "-.4e2"])
def test_a_negative_number_is_no_option(run, label):
    assert run("call", "REL_GET", "{T,estimate;-40,7}", label)[:2] == (0, "7\n")


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx"])
def test_call_fits_the_table_in_a_file(run, name):
    """Johnson & Shirley, ECE 510 lecture 9, Ex 9.2."""
    Path("r.csv").write_text("\r\n".join(f"{time};{fails}" for time, fails in READOUTS), encoding="utf-16")
    Path("r.xlsx").write_bytes(book({"B3": READOUTS}))
    status, out, _ = run("call", "REL_MLE_WEIBULL", name)
    assert status == 0
    assert [line.split()[:2] for line in out.splitlines()[1:3]] == [
        ["shape", "1.260344"],
        ["scale", "1642.709"],
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["call", "REL_GET", "gone.csv", "shape"], "There is no file gone.csv."),
        (["call", "REL_LAMDA"], 'Did you mean "REL_LAMBDA"?'),
        (["call", "REL_LAMBDA_UCL", "1", "200", "90", "--json"], "write 90%"),
        (["calc", "gone.xlsx"], "There is no file gone.xlsx."),
        (["calc", "gone.xlsx", "-o", "data.csv"], "must end in .xlsx"),
        (["new", "nothing"], "nothing"),
    ],
)
def test_a_refusal_is_one_line_and_status_1(run, words, message):
    status, out, err = run(*words)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_a_refused_element_is_explained_beside_the_others(run):
    status, out, err = run("call", "REL_LAMBDA", "{1;x}", "200", "--json")
    assert (status, json.loads(out)) == (1, [[0.005], ["#VALUE!"]])
    assert '"x"' in err


@pytest.mark.parametrize("words", [["calc"], ["call", "REL_HELP", "--jsno"], ["install", "word"], ["fit"]])
def test_a_mistyped_command_has_status_2(words):
    with pytest.raises(SystemExit) as stopped:
        main(words)
    assert stopped.value.code == 2


def test_calc_prints_the_results_and_touches_no_file(run):
    data = book({"A1": [["Upper limit", "=REL_LAMBDA_UCL(1,200,60%)", "=B1*2"]]})
    Path("b.xlsx").write_bytes(data)
    status, out, err = run("calc", "b.xlsx")
    assert (status, err) == (0, "")
    assert out.startswith(f"S!B1  =REL_LAMBDA_UCL(1,200,60%)\n    Upper limit: {LAMBDA_UCL:.7g}\n")
    assert [(path.name, path.read_bytes()) for path in Path().iterdir()] == [("b.xlsx", data)]


def test_calc_names_each_trouble_and_still_stores_the_rest(run):
    cells = {"A1": "=REL_LAMBDA(-1,2)", "A2": "=NOSUCH()", "A3": "=REL_LAMBDA(1,2)"}
    data = book(cells | {"C1:D2": Fixed("=REL_HELP()"), "F1": Dynamic("=REL_LAMBDA({1;-1},2)")})
    Path("b.xlsx").write_bytes(data)
    status, _, err = run("calc", "b.xlsx", "-o", "out.xlsx")
    assert status == 1
    assert [line.split(": ")[1] for line in err.splitlines()] == ["S!A1, S!F1", "S!C1", "S!A2"]
    assert stored(Path("out.xlsx").read_bytes(), "A3") == 0.5
    assert Path("b.xlsx").read_bytes() == data


def test_a_skipped_formula_that_no_result_needs_is_named_with_status_0(run):
    Path("b.xlsx").write_bytes(book({"A1": "=NOSUCH()", "A2": "=REL_VERSION()"}))
    status, _, err = run("calc", "b.xlsx")
    assert status == 0
    assert "S!A1" in err


def test_a_long_result_is_cut_unless_all_is_asked_for(run):
    Path("b.xlsx").write_bytes(book({"A1": Dynamic("=REL_LAMBDA(SEQUENCE(100),1)")}))
    assert "... 60 more rows" in run("calc", "b.xlsx")[1]
    assert "    100\n" in run("calc", "b.xlsx", "--all")[1]


def test_a_cell_cannot_steer_the_terminal(run):
    assert run("call", "REL_GET", "{a,estimate;b,\x1b[2Jx}", "b")[1] == " [2Jx\n"


def test_new_lists_the_templates_and_writes_one_that_calculates(run):
    assert "weibull-readouts" in run("new")[1]
    assert run("new", "weibull-readouts")[0] == 0
    status, out, err = run("calc", "weibull-readouts.xlsx")
    assert (status, err) == (0, "")
    assert "1.260344" in out


def test_new_replaces_a_file_only_when_forced(run):
    mine = Path("mine.xlsx")
    mine.write_bytes(b"mine")
    status, _, err = run("new", "weibull-readouts", "mine")
    assert (status, mine.read_bytes()) == (1, b"mine")
    assert "--force" in err
    assert run("new", "weibull-readouts", "mine.xlsx", "--force")[0] == 0
    assert mine.read_bytes().startswith(b"PK")


@pytest.mark.parametrize("command", ["install", "uninstall", "doctor"])
def test_the_setup_commands_pass_on_the_host_and_the_report(run, monkeypatch, command):
    monkeypatch.setattr(setup, command, lambda host: Report((f"{command} {host}",), 3))
    assert run(command, "calc") == (3, f"{command} calc\n", "")


def imported_by(*words):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *RELXL[1:], *words], capture_output=True, text=True
    )
    return done.stdout, {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_version_imports_nothing_heavy():
    out, modules = imported_by("--version")
    assert out == f"relxl {relxl.__version__}\n"
    assert "argparse" in modules
    assert not modules & {"numpy", "formualizer"}


def test_calc_never_imports_xlwings(tmp_path):
    """On Windows, a process that has imported xlwings ends each windowless Excel as it exits."""
    (tmp_path / "b.xlsx").write_bytes(book({"A1": "=REL_VERSION()"}))
    _, modules = imported_by("calc", str(tmp_path / "b.xlsx"))
    assert "formualizer" in modules
    assert "xlwings" not in modules


def test_output_survives_a_console_code_page():
    words = ["call", "REL_GET", "{a,estimate;b,χ² × 2 °C 日}", "b"]
    done = subprocess.run(
        [*RELXL, *words], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp437"}
    )
    assert (done.returncode, done.stdout.decode("cp437").strip()) == (0, "chi² x 2 °C ?")


def test_a_closed_pipe_costs_neither_the_stored_values_nor_a_traceback(tmp_path):
    path = tmp_path / "b.xlsx"
    path.write_bytes(book({"A1": "=REL_VERSION()"}))
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*RELXL, "calc", path, "-o", path], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert stored(path.read_bytes(), "A1") == relxl.__version__


def test_report_prints_the_answer_that_its_workbook_holds_and_replaces_no_file(run):
    assert read_table(str(Path(__file__).parents[1] / "examples/fans.csv"), Choices()) == FAN_TEST
    Path("sample-report.xlsx").write_text("kept")
    status, out, err = run("report", "sample", "--fraction", "5%", "--model", "lognormal")
    assert (status, err, Path("sample-report.xlsx").read_text()) == (0, "", "kept")
    saved = openpyxl.load_workbook("sample-report-2.xlsx", data_only=True)
    for sheet in (saved["Report"], saved["Analysis"]):
        assert " ".join(out.split()).startswith(sheet[ANSWER].value)
        assert sheet[f"D{Layout(3).figures[1]}"].value == round(
            relxl.call("REL_LIFE", FAN_TEST, "lognormal", 0.05)
        )


def test_report_takes_roles_and_levels_into_the_list_and_analyses_once(run, monkeypatch):
    Path("loads.xlsx").write_bytes(book({"A1": LOADS}))
    assert "not used (?)" in run("report", "loads.xlsx")[1]
    analysed, analyse = [], analyse_module._analyse
    monkeypatch.setattr(analyse_module, "_analyse", lambda *given: analysed.append(1) or analyse(*given))
    status, out, _ = run("report", "loads.xlsx", "--role", "Loads=stress", "--use", "200", "-o", "out.xlsx")
    assert (status, len(analysed), out.startswith("In use (loads = 200), 10% of units fail by")) == (
        0,
        1,
        True,
    )
    assert run("calc", "out.xlsx", "-o", "again.xlsx")[0] == 0
    stored, again = (
        list(openpyxl.load_workbook(name, data_only=True)["Analysis"].values)
        for name in ("out.xlsx", "again.xlsx")
    )
    assert stored == again
    assert stored[4][1:7] == ("loads", "410, 385, 360", "stress", "stress", "level in use ", 200)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["life.xlsx", "-o", "life.xlsx", "--force"], "holds your data"),
        (["life.xlsx!S", "-o", "life.xlsx", "--force"], "holds your data"),
        (["sample", "-o", "life.xlsx"], "already exists"),
        (["sample", "-o", "out.csv"], "Call it out.xlsx"),
        (["sample", "--use", "55"], "this analysis takes none"),
        (["sample", "--options", "time=Fan"], "Give options as --options"),
        (["sample", "--role", "Fun=group"], '"Fun" is not the name of one column'),
        (["sample", "--role", "group"], "needs a column and its role"),
        (["absent.csv"], "There is no file"),
    ],
)
def test_a_refused_report_writes_nothing(run, words, message):
    Path("life.xlsx").write_bytes(content := book({"A1": READOUTS}))
    status, out, err = run("report", *words)
    assert (status, out, message in err) == (1, "", True)
    assert [path.read_bytes() for path in Path().iterdir()] == [content]


def test_a_package_that_cannot_load_gives_a_message(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "relxl.commands.new", None)
    status, _, err = run("new")
    assert (status, err.endswith("Run relxl doctor.\n")) == (1, True)


@pytest.mark.parametrize(
    "words",
    [
        ["~/n.xlsx!S", "-o", "n.xlsx"],
        ["n.xlsx", "-o", "~/n.xlsx"],
        ["a!b.xlsx!S", "-o", "n.xlsx"],
        ["n.xlsx"],
    ],
)
def test_a_report_never_replaces_its_data(run, tmp_path, monkeypatch, words):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    data = book({"A1": LOADS})
    Path("n.xlsx").write_bytes(data)
    for name in ("a!b.xlsx", "n-report.xlsx"):
        Path(name).symlink_to("n.xlsx")
    status, _, err = run("report", *words, "--force")
    assert Path("n.xlsx").read_bytes() == data
    assert "holds your data" in err if "-o" in words else status == 0


def test_a_label_cannot_turn_the_writing_round(run):
    Path("t.csv").write_text("Supplier,Hours\nA\u202eB,10\nA\u2067C,20\n", encoding="utf-8")
    out = run("call", "REL_DATA", "t.csv", "", "", "", "keep=Supplier")[1]
    assert "A B" in out
    assert out.isascii()
