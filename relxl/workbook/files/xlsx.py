"""Reads an .xlsx (ECMA-376 part 1, section 18) in one pass over each sheet.

openpyxl would need two passes to give formulas and stored values, and does not say which arrays spill.
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import replace

from relxl.errors import RelError
from relxl.sheet.cells.values import Cell
from relxl.stats.numerics import caps
from relxl.workbook.files.addresses import Area, column_number, parse_area
from relxl.workbook.files.book import Book, Entry, ErrorCell, Formula, Sheet, Shown, Table
from relxl.workbook.files.package import Package, local

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_DAY = datetime.timedelta(days=1)
# The numbers of the built-in formats (ECMA-376 part 1, 18.8.30).
_BUILT_IN = {Shown.DATE: (14, 15, 16, 17, 22), Shown.CLOCK: (18, 19, 20, 21), Shown.DURATION: (45, 46, 47)}


def read_book(package: Package) -> Book:
    with package.reading():
        main = package.main_part()
        root, links = package.tree(main), package.links(main)
        parts = {link.kind: link.part for link in links.values()}
        book = Book(
            from_1904=any(item.get("date1904") in _TRUE for item in root.iter("workbookPr")),
            calculate_on_load=any(item.get("fullCalcOnLoad") in _TRUE for item in root.iter("calcPr")),
        )
        strings = _shared_strings(package, parts["sharedStrings"]) if "sharedStrings" in parts else []
        timed = _time_styles(package, parts["styles"]) if "styles" in parts else {}
        listed = list(root.iterfind("sheets/sheet"))
        room = caps.RANGE_CELLS
        for item in listed:
            link = links[item.attrib["id"]]
            if link.kind == "worksheet":
                sheet = Sheet(
                    item.attrib["name"], link.part, hidden=item.get("state", "visible") != "visible"
                )
                book.sheets[sheet.name.casefold()] = sheet
                room = _SheetReader(book, sheet, strings, timed, room).read(package)
                book.tables.update(_tables(package, sheet))
        for item in root.iter("definedName"):
            place = item.get("localSheetId")
            scope = None if place is None else listed[int(place)].attrib["name"].casefold()
            book.names[scope, item.attrib["name"].casefold()] = (item.text or "").removeprefix("=")
    if not book.sheets:
        raise RelError(f"{package.name} has no worksheet.")
    return book


def _area(text: str) -> Area:
    area = parse_area(text)
    if area is None:
        raise ValueError(f"{text[:30]!r} is not a range")
    return area


def _tables(package: Package, sheet: Sheet) -> dict[str, Table]:
    roots = [package.tree(link.part) for link in package.links(sheet.part).values() if link.kind == "table"]
    return {
        root.attrib["displayName"].casefold(): Table(
            sheet,
            _area(root.attrib["ref"]),
            tuple(_unescaped(column.attrib["name"]).casefold() for column in root.iter("tableColumn")),
            int(root.get("headerRowCount", "1")),
            int(root.get("totalsRowCount", "0")),
        )
        for root in roots
    }


def _time_styles(package: Package, part: str) -> dict[str, Shown]:
    root = package.tree(part)
    formats: dict[str, Shown | None] = {
        str(n): shown for shown, numbers in _BUILT_IN.items() for n in numbers
    }
    formats |= {
        item.attrib["numFmtId"]: _shown(item.attrib["formatCode"]) for item in root.iterfind("numFmts/numFmt")
    }
    styles = (formats.get(style.get("numFmtId", "")) for style in root.iterfind("cellXfs/xf"))
    return {str(number): shown for number, shown in enumerate(styles) if shown}


def _shown(code: str) -> Shown | None:
    code = re.sub(r'"[^"]*"|\[(?![hms]+])[^]]*]|[\\_*].', "", code.lower())
    if re.match(r"\W*d{1,2}\W*h", code) or "[" in code:
        return Shown.DURATION
    if re.search("[dy]", code):
        return Shown.DATE
    return Shown.CLOCK if "h:m" in code else Shown.DURATION if "m:s" in code else None


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _shared_strings(package: Package, part: str) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    runs: list[str] = []

    def end(tag: str) -> None:
        tag = local(tag)
        if tag == "t":
            runs.append("".join(pieces))
        elif tag == "rPh":  # a reading aid, not part of the text
            del runs[-1:]
        elif tag == "si":
            strings.append(_unescaped("".join(runs)))
            runs.clear()

    package.stream(part, lambda *_: pieces.clear(), end, pieces.append)
    return strings


class _SheetReader:
    """Fills a Sheet from the parser's events. `room` is how many more cells the workbook may hold."""

    def __init__(
        self, book: Book, sheet: Sheet, strings: list[str], timed: dict[str, Shown], room: int
    ) -> None:
        self.book, self.sheet, self.strings, self.timed, self.room = book, sheet, strings, timed, room
        self.row = self.column = 0
        self.cell: dict[str, str] = {}
        self.pieces: list[str] = []
        self.runs: list[str] = []
        self.value: str | None = None
        self.formula: dict[str, str] | None = None
        self.formula_text = ""
        self.masters: dict[str, Formula] = {}
        self.followers: list[tuple[int, str]] = []
        self.enders: dict[str, Callable[[], None]] = {
            "c": self._end_cell,
            "v": self._end_value,
            "f": self._end_formula,
            "t": lambda: self.runs.append("".join(self.pieces)),
            "rPh": lambda: self.runs.__delitem__(slice(-1, None)),
            "is": self._end_inline_text,
        }

    def read(self, package: Package) -> int:
        package.stream(self.sheet.part, self._start, self._end, self.pieces.append)
        formulas = self.sheet.formulas
        for place, share in self.followers:
            master, area = self.masters[share], formulas[place].area
            moved = (area.top - master.area.top, area.left - master.area.left)
            formulas[place] = replace(formulas[place], text=master.text, moved=moved)
        return self.room

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.pieces.clear()
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self.cell, self.value, self.formula = attributes, None, None
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            if attributes.get("hidden") in _TRUE:
                self.sheet.hides_rows = True
        elif tag == "f":
            self.formula = attributes
        elif tag == "mergeCell":
            self.sheet.merged.append(_area(attributes["ref"]))

    def _end(self, tag: str) -> None:
        if ender := self.enders.get(local(tag) if ":" in tag else tag):
            ender()

    def _end_value(self) -> None:
        self.value = "".join(self.pieces)

    def _end_formula(self) -> None:
        self.formula_text = "".join(self.pieces)

    def _end_inline_text(self) -> None:
        self.value = "".join(self.runs)
        self.runs.clear()

    def _end_cell(self) -> None:
        if name := self.cell.get("r"):
            letters = name.rstrip("0123456789")
            self.row, self.column = int(name[len(letters) :]), column_number(letters)
        else:
            self.column += 1
        row, column = self.row, self.column
        if not (0 < row <= caps.SHEET_ROWS and column <= caps.SHEET_COLUMNS):
            raise ValueError(f"row {row}, column {column} is off the sheet")
        value = None if self.value is None else self._decoded(self.value)
        if self.formula is not None:
            self._add_formula(self.formula, stored=value is not None)
        if self.timed and (shown := self.timed.get(self.cell.get("s", ""))):
            self.sheet.times.append((row, column, shown))
        if value is None:
            return
        rows = self.sheet.rows
        while len(rows) < row:
            rows.append([])
            self._take(1)
        cells = rows[row - 1]
        if column > len(cells):
            self._take(column - len(cells))
            cells.extend([None] * (column - len(cells)))
        cells[column - 1] = value

    def _take(self, cells: int) -> None:
        self.room -= cells
        if self.room < 0:
            raise RelError(
                f'At the sheet "{self.sheet.name}" the workbook spans more than the cap of '
                f"{caps.RANGE_CELLS:,} cells. Copy the cells that you need to a new workbook."
            )

    def _decoded(self, text: str) -> Cell:
        kind = self.cell.get("t", "n")
        if kind in ("str", "inlineStr"):
            return _unescaped(text)
        if not text:
            return None
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return text.strip() in _TRUE
        if kind == "e":
            return ErrorCell(text)
        number = self._serial(text) if kind == "d" else float(text)
        return number if math.isfinite(number) else ErrorCell("#NUM!")

    def _serial(self, text: str) -> float:
        stamp = text if "-" in text[:5] else f"{self.book.epoch:%Y-%m-%d}T{text.lstrip('T')}"
        return (datetime.datetime.fromisoformat(stamp).replace(tzinfo=None) - self.book.epoch) / _DAY

    def _add_formula(self, attributes: dict[str, str], stored: bool) -> None:
        kind = attributes.get("t")
        area, entry = Area(self.row, self.column, self.row, self.column), Entry.PLAIN
        if kind in ("array", "dataTable"):
            filled = _area(attributes.get("ref", str(area)))
            area = area.resized(filled.height, filled.width)
            self._take(area.size)
            entry = Entry.FIXED if kind == "array" else Entry.DATA_TABLE
            if kind == "array" and "cm" in self.cell:
                entry, self.book.spill_mark = Entry.DYNAMIC, str(int(self.cell["cm"]))
        formula = Formula(self.formula_text.strip().removeprefix("="), area, entry, stored, kind == "shared")
        if kind == "shared" and formula.text:
            self.masters[attributes["si"]] = formula
        elif kind == "shared":
            self.followers.append((len(self.sheet.formulas), attributes["si"]))
        elif not formula.text and entry is not Entry.DATA_TABLE:
            return  # Excel gives the other cells of some arrays an empty formula
        self.sheet.formulas.append(formula)
