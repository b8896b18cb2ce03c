"""A report as the tables that REL_REPORT gives."""

from __future__ import annotations

from collections.abc import Callable

from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.values import Cell
from relxl.sheet.results import words
from relxl.sheet.results.report.canvas import chart_rows
from relxl.sheet.results.report.draft import Figure, Report
from relxl.sheet.results.report.inputs import LABELS
from relxl.sheet.results.report.predictions import USE_STRESSES

FIGURE_HEADINGS = ("figure", "estimate", "lower", "upper", "remark")
COLUMN_HEADINGS = ("column", "first values", "read as", "value", "coefficient", "doubt")
HINTED = LABELS[2:-1]  # the inputs that an analysis may have no use for
# Saved sheets point at these rows: never move one. Those of 0.2.0 have room for WORDS alone.
WORDS = (
    *("answer", "reading", "notes", "status", "analysis", "model", "time", "chart"),
    *(f"stress {number}" for number in range(1, USE_STRESSES + 1)),
)
SHEET_ITEMS = (*WORDS, "codes", "options", "rows", "columns", *(f"hint {label}" for label in HINTED))
_FITTING = (1e-5, 1e10)  # the sizes that fit a cell of the sheet when written out in full


def _texts(report: Report, reading: str) -> list[Cell]:
    return [
        report.text,
        reading,
        " ".join(f"• {note}" for note in report.notes),
        report.status,
        report.analysis,
        report.model,
        report.hints.get("Time", ""),
        report.chart.title if report.chart else "Plot",
        *[*report.stress_labels, *[""] * USE_STRESSES][:USE_STRESSES],
    ]


def _words(report: Report) -> Rows:
    texts = _texts(report, f"{report.reading} {report.codes}".strip())
    return [["item", "text"], *map(list, zip(WORDS, texts, strict=True))]


def _sheet(report: Report) -> Rows:
    """The columns follow the items, which saves the sheet a call and another reading of its table."""
    hints = (report.hints.get(label, "") for label in HINTED)
    texts = [*_texts(report, report.reading), report.codes.strip(), report.options, *report.size, *hints]
    return [["item", "text"], *map(list, zip(SHEET_ITEMS, texts, strict=True)), *_columns(report)[1:]]


def _figures(report: Report) -> Rows:
    return [
        list(FIGURE_HEADINGS),
        *([each.label, *each.values, _signed_remark(each)] for each in report.figures),
    ]


def _signed_remark(figure: Figure) -> str:
    """In Calc, the number format of sheets from 0.2.0 drops a minus sign, so the remark has it too."""
    values = zip(FIGURE_HEADINGS[1:], figure.values, strict=False)
    negative = [heading for heading, value in values if isinstance(value, float) and value < 0]
    return f"negative: {', '.join(negative)}; {figure.remark}".rstrip("; ") if negative else figure.remark


def _formulas(report: Report) -> Rows:
    def cell(value: Cell) -> Cell:
        too_wide = isinstance(value, float) and value and not _FITTING[0] <= abs(value) < _FITTING[1]
        return words.number(float(value or 0), 4) if too_wide else value

    rows = ([each.label, *map(cell, each.values), each.remark, each.formula] for each in report.figures)
    return [[*FIGURE_HEADINGS, "formula"], *rows]


def _columns(report: Report) -> Rows:
    rows = (
        [
            each.name,
            each.first_values,
            each.read_as,
            each.value_label,
            each.coefficient_label,
            int(each.doubted),
        ]
        for each in report.columns
    )
    return [list(COLUMN_HEADINGS), *rows]


_VIEWS: dict[str, Callable[[Report], Rows]] = {
    "words": _words,
    "figures": _figures,
    "chart": lambda report: chart_rows(report.chart, report.no_chart),
    "formulas": _formulas,
    "columns": _columns,
    "sheet": _sheet,
}
NAMES = tuple(_VIEWS)


def view(report: Report, name: str, room: int | None = None) -> Rows:
    """Figures that do not fit in `room` rows are counted in the last one."""
    rows = _VIEWS[name](report)
    if name in ("figures", "formulas") and room is not None and 2 < room < len(rows):
        rows[room - 1 :] = [[f"{len(rows) - room + 1} more rows do not fit."]]
    return rows
