"""The committed workbooks as files: true to their builders, fit for Excel, and whole under relxl calc."""

import io
import re
import zipfile
from datetime import datetime
from functools import cache
from itertools import zip_longest
from xml.etree import ElementTree

import openpyxl
import pytest
import xlsxwriter
from openxml_audit import FileFormat, OpenXmlValidator
from pyopenvba.formula._formula2 import formula2

from relxl import RelError
from relxl.cli import main
from relxl.sheet.runtime.registry import functions
from relxl.templates import catalogue
from relxl.workbook.engine import holds_error, recalculate
from relxl.workbook.files.book import Entry
from tests.release import answers, scales
from tests.templates.scenarios import WORKBOOKS

every_template = pytest.mark.parametrize("key", catalogue.TEMPLATES)
REBUILD = "Rebuild them: python -m relxl.templates workbooks"
# All are in Excel 2007, but for T.INV, which came in 2010 and needs its prefix.
EXCEL_FUNCTIONS = """
    ABS AND AVERAGE CHAR CHIDIST CHIINV CHOOSE COLUMNS COUNT COUNTA COUNTIF CRITBINOM EXACT EXP FIND FIXED IF IFERROR
    INDEX INT ISERROR ISNUMBER ISTEXT LEFT LEN LN LOG10 LOWER MATCH MAX MID MIN MOD N NA NORMDIST NORMSDIST NORMSINV
    NOT OR RAND RIGHT ROUND ROUNDUP ROW SMALL SQRT STDEV SUBSTITUTE SUM SUMIF SUMPRODUCT T TRIM _xlfn.T.INV
    COLUMN DAY MONTH SUBTOTAL YEAR
"""
STORED = re.compile(r"(?:(?<=<v>)|(?<=<c:v>))([^<]*)")
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)")
TEXT = re.compile(r'"((?:[^"]|"")*)"')


def committed(key):
    return (WORKBOOKS / f"{key}.xlsx").read_bytes()


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        return {name: package.read(name).decode() for name in package.namelist()}


@cache
def recalculated(key):
    return recalculate(committed(key))


def test_there_is_one_workbook_for_each_template():
    assert {path.stem for path in WORKBOOKS.glob("*.xlsx")} == set(catalogue.TEMPLATES)


def stored_alike(old, new, scale):
    """Numbers may differ as much as an optimiser's do between machines, which can tip a rounded one in a text."""
    if scales.is_number(old) and scales.is_number(new):
        return answers.same(old, new, scale, tolerance=1e-4)
    old, new = (NUMBER.split(str(text).replace(",", "")) for text in (old, new))
    figures = pytest.approx(list(map(float, new[1::2])), rel=0.01)
    return old[::2] == new[::2] and list(map(float, old[1::2])) == figures


def unlike(committed, built):
    """What differs between two files. All but the stored values must be exact."""
    old, new = parts(committed), parts(built)
    if list(old) != list(new):
        return [list(old), list(new)]
    found, compared = [], []
    for name in (name for name in old if old[name] != new[name]):
        before, after = STORED.split(old[name]), STORED.split(new[name])
        found += [
            (name, a[:200], b[:200]) for a, b in zip_longest(before[::2], after[::2], fillvalue="") if a != b
        ]
        if "charts/" in name:  # it has copies of the charted cells
            values = (
                [float(v) if NUMBER.fullmatch(v) else v for v in part[1::2]] for part in (before, after)
            )
            compared += [(name, a, b, 1) for a, b in zip(*values, strict=False)]
    if old != new:
        then, now = scales.stored(committed), scales.stored(built)
        for sheet, scale in scales.of_sheets(then).items():
            for at in then[sheet].keys() | now[sheet].keys():
                compared.append(((sheet, at), then[sheet].get(at), now[sheet].get(at), scale.get(at, 0)))
    return found + [
        (where, a, b) for where, a, b, scale in compared if a != b and not stored_alike(a, b, scale)
    ]


@every_template
def test_a_committed_workbook_matches_its_builder(key):
    assert unlike(committed(key), catalogue.build(catalogue.TEMPLATES[key]))[:3] == [], REBUILD


@pytest.mark.parametrize(
    ("heading", "built", "alike"),
    [("charted", 2e-8, True), ("charted", 1e-3, False), ("rate", 1.001e-9, False)],
)
def test_a_stored_value_is_held_to_its_scale(heading, built, alike):
    def file(value):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content) as book:
            book.set_properties({"created": datetime(2026, 1, 1)})
            book.add_worksheet().write_column(0, 0, [heading, value, 0.5])
        return content.getvalue()

    assert (unlike(file(1e-9), file(built)) == []) == alike


@every_template
def test_every_formula_is_evaluated_and_no_error_shows(key):
    done = recalculated(key)
    assert [(r.address, r.skipped or r.refusal) for r in done.results if r.skipped or r.refusal] == []
    shown = [r for r in done.results if r.uses_relxl or not r.sheet.hidden]
    assert [r.address for r in shown if any(holds_error(cell) for row in r.values for cell in row)] == []
    assert [
        r.address for r in done.results if r.area != r.formula.area
    ] == []  # spilt or fixed, the same cells


@every_template
def test_the_formulas_keep_within_what_any_excel_takes(key):
    for result in recalculated(key).results:
        formula = result.formula.text
        code = TEXT.sub("", formula)
        used = {name for name in re.findall(r"([\w.]+)\(", code) if not name.startswith("REL_")}
        assert used <= set(EXCEL_FUNCTIONS.split()), result.address
        assert not set(code) & set("#@[]{}"), result.address
        assert max(map(len, TEXT.findall(formula)), default=0) <= 255, result.address
        assert len(formula) < (255 if result.uses_relxl and result.area.size > 1 else 8192), result.address


@every_template
def test_another_reader_finds_the_answer_stored_and_the_names_and_lists_sound(key):
    for text in parts(committed(key)).values():
        ElementTree.fromstring(text)
    book = openpyxl.load_workbook(io.BytesIO(committed(key)), data_only=True)
    live = recalculated(key).value(book.sheetnames[0], "B4")
    if key == "self-check":
        assert (book.active["B4"].value[:8], live[:5]) == ("NOT RUN.", "PASS.")
    else:
        assert book.active["B4"].value == live
        assert re.search(r"\d", live)
    assert [
        name for name in book.defined_names if re.fullmatch(r"(?i)[a-z]{1,3}\d+|[rc]|r\d*c\d*", name)
    ] == []
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation]
    assert all(
        rule.type == "list" and len(rule.formula1) <= 255 for rule in rules
    )  # Calc's other rules refuse =3*77
    assert not any(sheet.protection.sheet for sheet in book)


@every_template
def test_excel_would_show_no_at_sign_on_a_visible_sheet(key):
    """By pyOpenVBA's model of Excel 365, which was measured on the real program."""
    done = recalculated(key)

    def named(name):
        meaning = done.book.names.get((None, name.casefold()))
        return meaning and f"={meaning}"

    plain = [r for r in done.results if not r.sheet.hidden and r.formula.entry is Entry.PLAIN]
    assert plain
    assert [r.address for r in plain if "@" in formula2(f"={r.text}", named)] == []


@every_template
def test_each_sheet_has_one_rule_of_ignored_errors(key):
    """Excel honours only one for a range."""
    rules = [
        re.findall("<ignoredError [^>]*>", text)
        for name, text in parts(committed(key)).items()
        if "sheets/sheet" in name
    ]
    assert {tuple(found) for found in rules[:-1] if found} == {
        ('<ignoredError sqref="A1:Z2000" formula="1" formulaRange="1"/>',)
    }


@every_template
def test_only_the_by_hand_sheets_speak_of_their_source(key):
    sheets = [
        s
        for s in recalculated(key).book.sheets.values()
        if not s.name.startswith("By hand") and key != "self-check"
    ]
    texts = [cell for sheet in sheets for row in sheet.rows for cell in row if isinstance(cell, str)]
    assert [
        text for text in texts if re.search(r"\b(?:the (?:paper|lecture)|slides?|vouch|mend)\b", text, re.I)
    ] == []


def test_the_self_check_has_a_row_for_every_function():
    listed = {row[1] for row in recalculated("self-check").book.sheets["self-check"].rows if len(row) > 1}
    assert listed >= set(functions())


@pytest.mark.parametrize("key", ["normal-limits", "qualification"])
def test_the_file_is_valid_open_xml_after_its_finishing(key):
    """Two small ones, since every workbook is finished alike."""
    found = OpenXmlValidator(FileFormat.MICROSOFT_365).validate(WORKBOOKS / f"{key}.xlsx")
    assert [error.description for error in found.errors] == []


@every_template
def test_the_charts_are_native_and_have_points_for_a_preview(key):
    package = parts(committed(key))
    charts = [text for name, text in package.items() if re.fullmatch(r"xl/charts/chart\d+.xml", name)]
    assert bool(charts) == (key != "self-check")
    assert not any("media" in name for name in package)
    for chart in charts:
        assert chart.count("<c:ser>") <= 255
        heights = re.findall("<c:yVal>(.*?)</c:yVal>", chart)
        assert all("<c:f>Workings!" in series for series in heights)
        assert max(len(set(filter(NUMBER.fullmatch, STORED.findall(series)))) for series in heights) >= 2


def test_relxl_new_and_relxl_calc_print_the_lectures_answer(tmp_path, capsys):
    path = str(tmp_path / "fit.xlsx")
    assert (main(["new", "Weibull readouts", path]), main(["calc", path])) == (0, 0)
    assert "The shape is 1.26 and the scale 1,643 hours." in capsys.readouterr().out  # lecture 9, Ex 9.2a


@pytest.mark.parametrize("name", ["test-plan", "Test Plan", " test_plan ", "TESTPLAN", "test-plan.xlsx"])
def test_a_template_is_found_however_it_is_spelt(name):
    assert catalogue.find(name) is catalogue.TEMPLATES["test-plan"]


@pytest.mark.parametrize(("name", "nearest"), [("weibull", "weibull-readouts"), ("self-chek", "self-check")])
def test_an_unknown_template_is_refused_with_the_nearest(name, nearest):
    with pytest.raises(RelError, match=f'Did you mean "{nearest}"'):
        catalogue.find(name)
