"""The table that a file holds, or a chosen part of it, as the argument of a function."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass, replace
from pathlib import Path

from relxl.errors import RelError, suggestion
from relxl.sheet.cells.values import Grid, is_blank
from relxl.sheet.reading.table.dates import is_serial
from relxl.stats.numerics import caps
from relxl.workbook.files.addresses import WHOLE_SHEET, Area, parse_area
from relxl.workbook.files.book import Book, Sheet, Shown
from relxl.workbook.files.decoding import decode
from relxl.workbook.files.delimited import read_delimited
from relxl.workbook.files.disk import read_file, with_home
from relxl.workbook.files.package import OLE_MARK, ZIP_MARK, Package
from relxl.workbook.files.xlsx import read_book
from relxl.workbook.sheet_choice import sheets_with_tables

_FIGURE = re.compile(r"\W{0,3}\d[\d\W]{0,30}\w{0,6}\W?")  # 1,5 or 500+ or 24 hours
_LAST_DAY = 2_950_000  # short of the year 10000
_FEW_FORMULAS = 5  # rows of them, as a summary has
WORKBOOKS = (".xlsx", ".xlsm", ".xltx", ".xltm")
_SUFFIXES = (*WORKBOOKS, ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".tab", ".txt", ".dat", ".prn")
_NAMED = re.compile(rf"(.*(?:{'|'.join(map(re.escape, _SUFFIXES))}))(?:!(.*))?", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Choices:
    """What the user says about a file. Whatever is None is found from the file."""

    sheet: str | None = None
    cells: str | None = None  # a range, a defined name or a table
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None


def names_file(argument: str) -> bool:
    """By its ending, so that a mistyped name is reported as missing and not passed on as text."""
    if _NAMED.fullmatch(argument):
        return True
    try:
        return bool(re.search(r"[/\\]|\.[A-Za-z]", argument)) and with_home(argument).exists()
    except (OSError, ValueError):
        return False


@dataclass(frozen=True)
class FileTable:
    """`notes` say what was chosen or left out without being asked."""

    grid: Grid
    path: Path
    notes: list[str]


def read_table(argument: str, choices: Choices) -> Grid:
    return open_table(argument, choices).grid


def open_table(argument: str, choices: Choices) -> FileTable:
    """`argument` is FILE, FILE!SHEET, FILE!RANGE or FILE!SHEET!RANGE."""
    named = _NAMED.fullmatch(argument)
    name, part = (named[1], named[2]) if named else (argument, None)
    path = with_home(name)
    data, notes = read_file(path), list[str]()
    if data.startswith((ZIP_MARK, OLE_MARK)) or name.lower().endswith(WORKBOOKS):
        grid, notes = _from_workbook(Package(data, name), part, choices)
    else:
        rows = read_delimited(decode(data, name, choices.encoding), name, choices.delimiter, choices.decimal)
        cells = part or choices.cells
        area = parse_area(cells) if cells else WHOLE_SHEET
        if area is None:
            raise RelError(f'"{cells}" is not a range such as A1:C20, and {name} has no sheets or names.')
        grid = _cut(Sheet(name, "", rows), area, name)
    if all(is_blank(cell) for row in grid for cell in row):
        raise RelError(f"{argument} holds no values" + (" there." if part or choices.cells else "."))
    return FileTable(grid, path, notes)


def _cut(sheet: Sheet, area: Area, name: str) -> Grid:
    area = sheet.trimmed(area)
    caps.check_work(area.size, caps.RANGE_CELLS, f"The number of cells in {name}", "Choose a smaller range.")
    return sheet.grid(area)


def _from_workbook(package: Package, part: str | None, choices: Choices) -> tuple[Grid, list[str]]:
    book, notes = read_book(package), []
    choices = _with_part(book, part, choices)
    if not choices.sheet and len(sheets := _filled_sheets(book)) > 1 and not choices.cells:
        choices = replace(choices, sheet=_sheet_with_table(book, sheets, package.name))
        notes.append(
            f'Read the sheet "{choices.sheet}" of {package.name}, since no other holds a table that relxl can read. '
            "Choose another with --sheet."
        )
    sheet, area = _choose(book, package.name, choices)
    # A formula that was never calculated may spill into the range from above or from the left.
    reach = Area(1, 1, area.bottom, area.right)
    if any(not book.is_calculated(formula) and formula.area.meets(reach) for formula in sheet.formulas):
        sheet = _recalculated(package, sheet, area)
    _spell_times(book, sheet)
    notes += _clear_totals(book, sheet, area)
    return _cut(sheet, area, package.name), notes


def _clear_totals(book: Book, sheet: Sheet, area: Area) -> list[str]:
    """The totals row of an Excel Table may hold a count or an average, with no label to show it."""
    notes = []
    for table in book.tables.values():
        totals = table.area._replace(top=table.area.bottom - table.totals_rows + 1)
        if (
            table.totals_rows
            and table.sheet.name == sheet.name
            and area.meets(totals)
            and area.top < totals.top
        ):
            sheet.put(totals, [[None] * totals.width] * totals.height)
            notes.append(f'Left out {totals} of the sheet "{sheet.name}": the totals row of its table.')
    return notes


def _recalculated(package: Package, sheet: Sheet, area: Area) -> Sheet:
    from relxl.workbook.engine import recalculate_package

    done = recalculate_package(package)
    fresh = done.book.sheets[sheet.name.casefold()]
    for result in done.results:
        if result.sheet is fresh and result.area.meets(area) and result.skipped:
            raise RelError(
                f"The formula in {result.address} of {package.name} has no stored value to rely on. "
                f"{result.skipped} Open the workbook in Excel or Calc, and save it."
            )
    return fresh


def _spell_times(book: Book, sheet: Sheet) -> None:
    """As a CSV would, so that a date cannot pass for 45,000 hours, nor 862 hours for 36."""
    for row, column, shown in sheet.times:
        days = sheet.get(row, column)
        if not (isinstance(days, float) and 0 <= days < _LAST_DAY):
            continue
        if shown is Shown.DATE or (shown is Shown.CLOCK and is_serial(days)):
            text = f"{book.epoch + datetime.timedelta(days):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        else:
            minutes, micro = divmod(round(days * 86_400e6), 60_000_000)
            text = f"{minutes // 60}:{minutes % 60:02}:{micro / 1e6:09.6f}".rstrip("0").removesuffix(".")
            text += " h" if shown is Shown.DURATION else ""
        sheet.rows[row - 1][column - 1] = text


def _with_part(book: Book, part: str | None, choices: Choices) -> Choices:
    if not part:
        return choices
    if _unquoted(part).casefold() in book.sheets:
        return replace(choices, sheet=part)
    return replace(choices, cells=part)


def _choose(book: Book, name: str, choices: Choices) -> tuple[Sheet, Area]:
    sheet, cells = choices.sheet, choices.cells
    if not cells:
        return _sheet(book, name, sheet), WHOLE_SHEET
    if table := book.tables.get(cells.casefold()):
        return table.sheet, table.area._replace(bottom=table.area.bottom - table.totals_rows)
    scope = sheet and _unquoted(sheet).casefold()
    meaning = book.names.get((scope, cells.casefold())) or book.names.get((None, cells.casefold())) or cells
    own_sheet, _, corners = meaning.rpartition("!")
    area = parse_area(corners)
    if area is None:
        known = [*(s.name for s in book.sheets.values()), *book.tables, *(key for _, key in book.names)]
        hint = suggestion(cells, known) if meaning == cells else ""
        raise RelError(f'{name} has no sheet, table or plain range called "{cells}".{hint}')
    return _sheet(book, name, own_sheet or sheet), area


def _sheet(book: Book, name: str, wanted: str | None) -> Sheet:
    sheets = list(book.sheets.values())
    if wanted:
        if sheet := book.sheets.get(wanted.casefold()) or book.sheets.get(_unquoted(wanted).casefold()):
            return sheet
        raise RelError(f'{name} has no sheet "{wanted}". It has: {_listed(sheets)}.')
    if len(filled := _filled_sheets(book)) > 1:
        raise _which_sheet(name, filled)
    return filled[0]


def _filled_sheets(book: Book) -> list[Sheet]:
    sheets = list(book.sheets.values())
    filled = list(filter(_has_numbers, sheets)) or [sheet for sheet in sheets if sheet.rows]
    return [sheet for sheet in filled if not sheet.hidden] or filled or sheets[:1]


def _sheet_with_table(book: Book, sheets: list[Sheet], name: str) -> str:
    """A sheet whose formulas have no stored values may hold a table too."""
    unknown = [sheet.name for sheet in sheets if not all(map(book.is_calculated, sheet.formulas))]
    for sheet in sheets:
        _spell_times(book, sheet)
    found = sheets_with_tables({sheet.name: _cut(sheet, WHOLE_SHEET, name) for sheet in sheets})
    if len(found) != 1 or any(
        _is_mostly_formulas(book.sheets[each.casefold()]) for each in set(unknown) - set(found)
    ):
        raise _which_sheet(name, sorted(sheets, key=lambda sheet: sheet.name not in found))
    return found[0]


def _is_mostly_formulas(sheet: Sheet) -> bool:
    return len({formula.area.top for formula in sheet.formulas}) > _FEW_FORMULAS


def _which_sheet(name: str, sheets: list[Sheet]) -> RelError:
    return RelError(f'{name} has the sheets {_listed(sheets)}. Choose one, as in --sheet "{sheets[0].name}".')


def _has_numbers(sheet: Sheet) -> bool:
    """A sheet of prose alone, such as a cover or a read-me, cannot be the table."""
    cells = (cell for row in sheet.rows for cell in row if cell is not None)
    return bool(sheet.formulas) or any(not isinstance(cell, str) or _FIGURE.fullmatch(cell) for cell in cells)


def _listed(sheets: list[Sheet]) -> str:
    return ", ".join(f'"{sheet.name}"' for sheet in sheets[:20])


def _unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") and sheet.endswith("'") else sheet
