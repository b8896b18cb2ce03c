"""What the kit's number formats display in real Calc.

Only a drawn cell takes the format of a conditional rule, so the figures are read from the printed page.
"""

import re
import shutil
import subprocess

import pytest

from relxl.templates.kit import style
from relxl.templates.kit.book import Book
from relxl.templates.kit.page import Page

pytest_plugins = ["tests.office.fixtures"]

LOOKS = {name: look for name, look in vars(style).items() if isinstance(look, style.Look)}
RULES = {name: rule for name, rule in vars(style).items() if isinstance(rule, style.Rule) and name != "DATE"}
FIXED_DECIMALS = {"HUNDREDTHS", "THOUSANDTHS", "SHIFT"}  # for terms of a sum, where a small one may show as 0
SIZES = (3.0123456789e-9, 4.2e-5, 0.0031, 0.776, 0.99996, 0.999999999, 2, 61.5, 1234.5, 98765432.1, 3.2e15)
# An estimate and its limits.
ROWS = [
    *((size, -size, 0) for size in SIZES),
    (-0.776, -1500, 0.002),
    (0.776, -0.5, 2),
    (2.4, 2, 3.3),
    (0.5, 3e-9, 0.99999),
    (4000.5, 0.05, 55555555.5),
]
FIGURE = re.compile(r"(?:[<>] )?\S+")


@pytest.fixture(scope="module")
def displayed(office, tmp_path_factory):
    """By the name of a look or a rule, each value with its text."""
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed (Debian: poppler-utils)")
    book, folder = Book("Formats"), tmp_path_factory.mktemp("formats")
    page = Page(book, "Formats", "Formats", "")
    pane = page.pane()
    for number, row in enumerate(ROWS):
        for name, look in LOOKS.items():
            pane.limits(f"{name}_{number}".lower(), f"{name}:", [repr(x).upper() for x in row], look)
        for name, rule in RULES.items():
            pane.ask_each(f"{name}:", row, rule)
    page.close()
    (folder / "formats.xlsx").write_bytes(book.finish())
    with office.open(folder / "formats.xlsx") as opened:
        opened.recalculate()
        opened.export_pdf(folder / "formats.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", folder / "formats.pdf", "-"], text=True)
    return {
        name: [
            pair
            for row, line in zip(ROWS, re.findall(rf"\b{name}:(.*)", text), strict=True)
            for pair in zip(row, FIGURE.findall(line), strict=True)
        ]
        for name in LOOKS | RULES
    }


def is_true_of(text, value, may_vanish=False):
    """Whether the text is the value, rounded. Only a term of a sum may be rounded to 0, and nothing to 100%."""
    found = re.fullmatch(r"([<>]?) ?([-+]?[\d,]+\.?(\d*))(?:E([-+]\d+))?(%?)", text)
    if not found:
        return False
    bound, digits, decimals, power, percent = found.groups()
    unit = 10.0 ** int(power or 0) / (100 if percent else 1)
    read = float(digits.replace(",", "")) * unit
    if bound:
        return value < read if bound == "<" else value > read
    if not may_vanish and (abs(read - value) > abs(value) / 10 or (percent and read == 1 != value)):
        return False
    return abs(read - value) <= 0.51 * unit / 10 ** len(decimals)


@pytest.mark.parametrize("name", LOOKS)
def test_a_result_is_displayed_with_its_sign_and_its_size(displayed, name):
    cases = displayed[name]
    if name in ("CHANCE", "P_VALUE"):  # no probability is a little below 0
        cases = [(x, text) for x, text in cases if not -0.1 < x < 0]
    assert [(x, text) for x, text in cases if not is_true_of(text, x, name in FIXED_DECIMALS)] == []
    if name != "AS_IS":  # a longer text would be shrunk beyond reading
        assert [text for x, text in cases if abs(x) < 1e5 and len(text) > 14] == []


@pytest.mark.parametrize("name", RULES)
def test_an_entry_is_displayed_as_it_is_taken(displayed, name):
    in_percent = name in ("FRACTION", "CONFIDENCE")
    taken = [(x / 100 if in_percent and x > 1 else x, text) for x, text in displayed[name]]
    assert [(x, text) for x, text in taken if not is_true_of(text, x)] == []
