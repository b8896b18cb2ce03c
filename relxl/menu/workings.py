"""The hidden cells of an analysis sheet: its three REL_REPORT formulas, and what the visible cells need of them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from relxl.menu import layout
from relxl.menu.layout import PIECES, Layout
from relxl.menu.source import Source
from relxl.menu.steps import Step
from relxl.sheet.results.report.inputs import CHOICE_HEADINGS, LABELS
from relxl.sheet.results.report.views import COLUMN_HEADINGS, SHEET_ITEMS

COLUMNS = dict(zip(COLUMN_HEADINGS, "KLMNOP", strict=True))
FIGURES = ("AM", "AN", "AO", "AP", "AQ", "AR", "AS", "AT")  # the last two continue a long formula
FAILED, ADDRESS, RANGE, FILTERED, BESIDE = "U19", "U20", "U21", "U22", "U23"
_TOP, _LEFT, _IN_FIRST, _IN_ALL, _ON_LEFT, _ON_RIGHT = (f"U{row}" for row in range(24, 30))
_CHOICES = {"AH": layout.NAME, "AI": layout.ROLE, "AJ": layout.VALUE, "AK": layout.COEFFICIENT}
_PLAIN_NAME = re.compile(r"'(Sheet\d+|[A-Za-z]{4,})'(?=[.!]$)")  # other names may need their quote marks


def item(name: str) -> str:
    """Calc finds no text of an add-in's table equal to any other, until it has been joined to something."""
    return f'IFERROR({_cell(name)}&"","")'


def long_item(name: str) -> str:
    joined = '&" "&'.join(f"{column}{SHEET_ITEMS.index(name) + 2}" for column in PIECES)
    return f'IFERROR(TRIM({joined}),"")'


def _cell(name: str) -> str:
    return f"{PIECES[0]}{SHEET_ITEMS.index(name) + 2}"


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def reports(at: Layout, source: Source, calc: bool) -> Iterator[Step]:
    """The visible list mixes entries with results, so REL_REPORT reads a copy of the entries alone."""
    for heading, (copy, entries) in zip(CHOICE_HEADINGS, _CHOICES.items(), strict=True):
        yield ["text", f"{copy}{layout.FIRST_LISTED - 1}", heading]
        cells = at.down_the_list(entries)
        yield ["array", at.down_the_list(copy), f'=IF(ISERROR({cells}),"?",IF({cells}="","",{cells}))']
    inputs = f"B{at.input_rows[LABELS[0]]}:C{at.input_rows[LABELS[-1]]}"
    arguments = (
        f"{source.reference(calc)},{_fixed(inputs)},{_fixed(at.down_the_list('AH', 'AK', headed=True))}"
    )
    for where, options in (
        (
            at.down_the_items("K", PIECES[-1], whole=True),
            f"sheet; rows={len(SHEET_ITEMS) + 1 + len(at.listed)}; columns={len(PIECES) + 1}",
        ),
        (
            at.down_the_figures(FIGURES[0], FIGURES[-1], headed=True),
            f"formulas; rows={layout.FIGURE_ROWS}; columns={len(FIGURES)}",
        ),
        (layout.CHART_DATA, "chart"),
    ):
        yield ["array", where, f'=REL_REPORT({arguments},"show={options}; spare={source.spare}; quiet=yes")']


def _fixed(cells: str) -> str:
    return re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", cells)


def surroundings(source: Source, calc: bool) -> Iterator[Step]:
    """Where the table is now, whether some of its rows are hidden, and whether a column beside it is left out."""
    table, rows = source.reference(calc, spare=False), source.top_rows(calc)
    height, width, first = _cell("rows"), _cell("columns"), f"INDEX({table},0,1)"
    sheet = _PLAIN_NAME.sub(r"\1", source.on_sheet("", calc))
    filled = quoted("<>")  # in columns that were never used, Calc 7.4's COUNTA counts the last one that was
    formulas = {
        FAILED: "ISERROR(K1)",
        _TOP: f"ROW(INDEX({table},1,1))",
        _LEFT: f"COLUMN(INDEX({table},1,1))",
        ADDRESS: f'IFERROR(ADDRESS({_TOP},{_LEFT},4)&":"&ADDRESS({_TOP}+{height}-1,{_LEFT}+{width}-1,4),"the table")',
        RANGE: f"{quoted(sheet)}&{ADDRESS}",
        # SUBTOTAL also passes over a row of subtotals, but that has a label in its first cell.
        _IN_FIRST: f"COUNTA({first})-SUBTOTAL(103,{first})",
        _IN_ALL: f"COUNTA({table})-SUBTOTAL(103,{table})",
        FILTERED: f"IFERROR(OR({_IN_FIRST}>0,{_IN_ALL}>={width}),FALSE)",
        _ON_LEFT: f"IF({_LEFT}>1,COUNTIF(INDEX({rows},0,{_LEFT}-1),{filled}),0)" if source.free_left else "0",
        _ON_RIGHT: f"COUNTIF(INDEX({rows},0,{_LEFT}+{width}),{filled})" if source.free_right else "0",
        BESIDE: f"IFERROR(AND(ISNUMBER({width}),{_ON_LEFT}+{_ON_RIGHT}>0),FALSE)",
    }
    yield from (["formula", where, f"={formula}"] for where, formula in formulas.items())
