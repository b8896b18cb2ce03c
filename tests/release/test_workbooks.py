"""Each released workbook, recalculated by `relxl calc`, holds the numbers that it was released with."""

import pytest

from relxl.cli import main
from relxl.workbook.files.addresses import cell_name
from tests.release import answers, records, scales
from tests.release.corrections import is_corrected

BOOKS = [(book.parents[1].name, book.name) for book in sorted(records.FOLDER.glob("*/workbooks/*.xlsx"))]
# This sheet counts the checks that pass. One of them is of the version, so the count is meant to fall.
_COUNTS_THE_VERSION = "self-check.xlsx Workings!"


def kept(old, new, scale):
    """Text may be reworded, but it may not turn into an error."""
    if isinstance(old, str):
        return old.startswith("#") or not str(new).startswith("#")
    return answers.same(old, new, scale)


def changes(before, now):
    scale = scales.of_sheets(before)
    return {
        f"{sheet}!{cell_name(*at)}": (old, now[sheet].get(at))
        for sheet, cells in before.items()
        for at, old in cells.items()
        if not kept(old, now[sheet].get(at), scale[sheet].get(at, 0))
    }


@pytest.mark.parametrize(("release", "name"), BOOKS)
def test_a_released_workbook_recalculates_to_its_stored_values(release, name, tmp_path, capsys):
    book = records.FOLDER / release / "workbooks" / name
    status = main(["calc", str(book), "-o", str(tmp_path / name)])
    complaints = capsys.readouterr().err  # refusals, and results that have outgrown their ranges
    assert (status, complaints) == (0, "")
    found = changes(*(scales.stored(path.read_bytes()) for path in (book, tmp_path / name)))
    assert {
        cell: change
        for cell, change in found.items()
        if not f"{name} {cell}".startswith(_COUNTS_THE_VERSION)
        and not is_corrected(release, f"{name} {cell}")
    } == {}


@pytest.mark.parametrize(
    ("name", "sheet", "low", "high", "step", "counts"),
    [
        ("step-stress", "Workings", -1e-4, 0, 2e-8, False),  # as AVX-512 moves a height of -0.00007
        ("step-stress", "Workings", -1e-4, 0, 1e-4, True),
        ("test-plan", "Oven gradient", 1e-6, 1e-3, 2e-8, False),  # copies of the shifts
        ("failure-modes", "Units", 1e-11, 1e-7, 2e-12, True),  # probabilities
    ],
)
def test_a_figure_may_move_by_the_rounding_of_its_scale(name, sheet, low, high, step, counts):
    before = scales.stored((records.FOLDER / f"0.2.0/workbooks/{name}.xlsx").read_bytes())
    moved = {at: x + step for at, x in before[sheet].items() if scales.is_number(x) and low < x < high}
    assert moved
    assert len(changes(before, before | {sheet: before[sheet] | moved})) == len(moved) * counts
