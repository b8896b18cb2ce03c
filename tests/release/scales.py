"""The scale of each figure in a table or a sheet: the size to which its tolerance applies, if it is smaller itself.

Rounding differs between processors. It moves a sum by a share of its terms, so a figure that lies near 0 by chance
cannot be held to a share of itself. A rate or a probability can be, however small it is, and has no scale here.
"""

import io
import re
from itertools import groupby
from statistics import median

import openpyxl

_ON_A_PLOT = re.compile(r"charted|.* places|.* last shown")  # headings of a template's sheet Workings
_DEPARTURES = re.compile(r".* shift|(?:χ² )?term")  # of a ratio from 1, or of a count from its expected value
_LIMITS = ("estimate", "lower", "upper")
_ASSORTED = (*_LIMITS, "found", "relxl")  # under these headings, each row has a figure of another kind
_EITHER_SIGN = re.compile(r"(?:mu|mean|ln A|Ea|n|C|G)\b.*")


def is_number(cell):
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _is_label(cell):
    return isinstance(cell, str) and cell[:1] not in ("", "#")


def of(cells, plots=True):
    """`cells` and the result are by (row, column). A figure with no scale is left out."""
    scales, headings = {}, {}
    for heading, places in _columns(cells):
        headings |= dict.fromkeys(places, heading)
        figures = [cells[place] for place in places]
        labelled = all(_is_label(cells.get((row, column - 1))) for row, column in places)
        if _DEPARTURES.fullmatch(heading) or (plots and _ON_A_PLOT.fullmatch(heading)):
            scales |= dict.fromkeys(places, 1)
        elif min(figures) < 0 and heading not in _ASSORTED and not labelled:
            scales |= dict.fromkeys(places, _typical(figures))
    for row, column in headings:
        places = [(row, column + n) for n in range(3)]
        if tuple(map(headings.get, places)) in (_LIMITS, ("", "", "")):
            figures = [cells[place] for place in places]
            if min(figures) < 0 or _EITHER_SIGN.fullmatch(str(cells.get((row, column - 1)))):
                scales |= dict.fromkeys(places, _typical(figures))
    return scales


def of_sheets(sheets):
    """By sheet. A copy of a figure has its scale, but a plot lends none: it may hold a rate as it is."""
    lent = {cells[at]: scale for cells in sheets.values() for at, scale in of(cells, plots=False).items()}
    return {
        name: {at: lent[x] for at, x in cells.items() if x and x in lent} | of(cells)
        for name, cells in sheets.items()
    }


def _typical(figures):
    return median(map(abs, figures))


def _columns(cells):
    """The places of the numbers between one text and the next down each column, with the text above them."""
    for _, places in groupby(sorted(cells, key=lambda place: place[::-1]), key=lambda place: place[1]):
        heading, run = "", []
        for place in places:
            if is_number(cells[place]):
                run.append(place)
            elif _is_label(cells[place]):
                if run:
                    yield heading, run
                heading, run = cells[place], []
        if run:
            yield heading, run


def numbered(rows):
    """The cells of some pairs of a row's number and its values, by (row, column)."""
    return {
        (int(row), column): cell
        for row, values in rows
        for column, cell in enumerate(values, 1)
        if cell is not None
    }


def stored(content):
    """The values that an .xlsx file holds, by the sheet's name and then by (row, column)."""
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: numbered(enumerate(sheet.iter_rows(values_only=True), 1)) for sheet in book}
