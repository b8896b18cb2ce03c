"""Each analysis sheet that a release saved still gives its figures, in whichever rows, and its plot."""

import openpyxl
import pytest

from relxl.cli import main
from tests.release import records

REPORTS = sorted(records.FOLDER.glob("*/reports/*.xlsx"))


def figures(sheet):
    return [row for row in sheet.iter_rows(17, 75, 2, 5, values_only=True) if any(row[1:])]


def same(old, new):
    """Figures are rounded to four digits, and rounding noise may tip the last."""
    return new == (pytest.approx(old, rel=2e-3) if isinstance(old, int | float) else old)


def plotted(sheet):
    """How many points the chart's series have."""
    return sum(isinstance(x, float) for (x,) in sheet.iter_rows(354, 1093, 23, 23, values_only=True))


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_a_saved_analysis_sheet_keeps_its_figures(path, tmp_path, capsys):
    assert (main(["calc", str(path), "-o", str(tmp_path / "again.xlsx")]), capsys.readouterr().err) == (0, "")
    old, new = (
        openpyxl.load_workbook(p, data_only=True)["Analysis"] for p in (path, tmp_path / "again.xlsx")
    )
    assert figures(old)
    assert [row for row in figures(old) if not any(all(map(same, row, now)) for now in figures(new))] == []
    assert new["B2"].value.startswith(old["B2"].value[:60])
    assert [new[f"B{row}"].value for row in (12, 13, 14)] == [old[f"B{row}"].value for row in (12, 13, 14)]
    assert plotted(new) == plotted(old) > 0
