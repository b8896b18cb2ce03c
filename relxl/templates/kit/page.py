"""A sheet: title, question and answer at the top, then panes that are filled downwards."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book, Table, padded
from relxl.templates.kit.cells import Cells, as_text, called, first_of, literal, printed_by_calc
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.grid import Column, filled
from relxl.templates.kit.sheet import ROW, Sheet
from relxl.templates.kit.style import FIGURES, Look, Rule
from relxl.workbook.files.addresses import column_letters

_MARGIN, _GUTTER = 12, 20
_LEFT, _RIGHT = (216, *[84] * 4), (150, *[92] * 5)  # the widths of the two panes' columns
_SCREEN = 1196  # what Calc shows of a page on a screen 1,440 pixels wide
_CHARACTER = 5.9  # the mean width of wrapped text, with room for ragged ends
_LINE = 18  # the height of a line of wrapped text
_SPARE = 10  # rows for a table's notes
_FIRST_ROW = 6
_REMARK_LINES = 3  # under the answer
_COPY = "This is a copy with values only. It does not calculate, so make any changes in the original."
_NOT_INSTALLED = 'No answer. relxl is not installed here: run "relxl install", then open this file again.'
TYPE_HERE = "Type in the yellow cells."
PASTE_HERE = "Paste your table on the Data sheet, and type in the yellow cells."


class Page(Sheet):
    def __init__(
        self,
        book: Book,
        name: str,
        title: str,
        question: str,
        how: str = TYPE_HERE,
        left: Sequence[int] = _LEFT,
        right: Sequence[int] = _RIGHT,
    ) -> None:
        super().__init__(book, name)
        widths, self.gutter = (*left, _GUTTER, *right), len(left) + 2
        self.widths = dict(enumerate((_MARGIN, *widths), 1))
        if sum(self.widths.values()) > _SCREEN:
            raise ValueError(f"The sheet {name} is wider than a small screen.")
        for column, width in self.widths.items():
            self.worksheet.set_column_pixels(column - 1, column - 1, width)
        for row, height in enumerate((32, 20, 18, 84, 10)):
            self.worksheet.set_row_pixels(row, height)
        self.put(self.at(1, 2), title, style.TITLE)
        self.put(self.at(2, 2), question, style.QUESTION)
        self.banner, self._how = self.at(4, 2, 1, len(widths)), how
        self.put(self.at(3, 2), how, style.HINT)
        self.say_if_copy(self.at(3, 2), self.banner[0, 0], _COPY)
        self.charted: list[Table] = []  # the results that only charts draw on
        self.reserved = 0  # the last row that a padded table fills
        self._panes: list[Pane] = []

    def pane(self) -> Pane:
        """The full width, below all that the page holds."""
        return self._pane(2, len(self.widths) - 1, self._next_row)

    def panes(self) -> tuple[Pane, Pane]:
        """Two side by side, below all that the page holds."""
        row, gutter = self._next_row, self.gutter
        return self._pane(2, gutter - 2, row), self._pane(gutter + 1, len(self.widths) - gutter, row)

    def _pane(self, left: int, width: int, row: int) -> Pane:
        self._panes.append(Pane(self, left, width, row))
        return self._panes[-1]

    @property
    def _next_row(self) -> int:
        return max((pane.row + 1 for pane in self._panes), default=_FIRST_ROW)

    def answer(
        self, sentence: str, needs: str = "", notes: Sequence[Table] = (), reading: str = "", doubts: str = ""
    ) -> Cells:
        """Finishes the page with its answer, and returns the cell that has it.

        Under the answer stand `reading`, which says how the data were read, and the notes of some tables.
        The first caution in each of those is a warning too.
        `needs` and `doubts` are as for `sentences.answer`.
        """
        book = self.book
        used = book.sources(f"{sentences.words(book, sentence)} {needs}")
        doubts = "".join(f"[{book.warnings[name]}]" for name in used if name in book.warnings) + doubts
        doubts += "".join(sentences.first_caution(book, table) for table in notes)
        formula = sentences.answer(book, sentence, needs, doubts=doubts)
        by_relxl = any(map(called, map(book.formula_of, used)))
        if by_relxl:
            formula = f'IF({self._version()}="",{literal(_NOT_INSTALLED)},{printed_by_calc(formula)})'
        self.announce(self.banner, formula, style.ANSWER)
        if notes or reading or self.charted:
            self._remark(reading, sentences.notes(book, notes, self.charted, self.banner[0, 0]))
        self._mention_hidden_rows([book.hiding[name] for name in used if name in book.hiding])
        if by_relxl:
            self._hide_errors_without_relxl()
        return self.close()

    def _version(self) -> Cells:
        """Shows which relxl calculates, and returns the cell with its version, which is empty without the add-in.

        On opening a file, Calc works out the array formulas but keeps the other stored values. RAND makes it work
        out all that depends on this cell too.
        """
        found = self.book.figure('IFERROR(REL_VERSION(),"")')
        version = self.book.figure(f'IF(RAND()<2,{found},"")')
        status = f'=IF({version}="","","Calculated by relxl "&{version})'
        self.put(self.at(3, len(self.widths)), status, style.HINT, style.RIGHT)
        return version

    def _hide_errors_without_relxl(self) -> None:
        height = max(self.reserved, self._next_row) - _FIRST_ROW + 1
        answer = str(self.banner[0, 0]).rpartition("!")[2]
        self.when(
            self.at(_FIRST_ROW, 2, height, self.banner.area.width),
            f"AND(ISERROR(x),{answer}={literal(_NOT_INSTALLED)})",
            style.UNSEEN,
        )

    def _mention_hidden_rows(self, sheets: Sequence[Cells]) -> None:
        """Above the answer and not in it, because "relxl calc" cannot work out which rows are hidden."""
        if sheets:
            sheet, line = self.book.figure(first_of(*map(str, sheets))), self.at(3, 2)
            said = (
                f"{sentences.WARNING} The [{sheet}] sheet has hidden or filtered rows, and they count in this answer. "
                "Delete them to leave them out."
            )
            self.put(
                line, f'=IF({sheet}="",{literal(self._how)},{sentences.words(self.book, said)})', style.HINT
            )
            hidden = f'LEFT($B$3,{len(sentences.WARNING)})="{sentences.WARNING}"'
            self.when(line, hidden, style.NOTED | {"bold": True})
            self.when(self.banner, hidden, style.CAUTION)

    def _remark(self, reading: str, notes: Cells) -> None:
        """Text that is too long for its place under the answer is repeated in full at the foot of the page."""
        book, (_, foot) = self.book, self.panes()
        foot.row = max(foot.row, self.reserved + 1)
        read = f'IFERROR({sentences.words(book, reading)},"")'
        text = book.figure(f'{read}&IF(OR({read}="",{notes}=""),"",CHAR(10))&{notes}')
        line = int(sum(self.widths.values()) / _CHARACTER)
        long = book.figure(f"ROUNDUP(LEN({read})/{line},0)+ROUNDUP(LEN({notes})/{line},0)>{_REMARK_LINES}")
        cells = self.at(5, 2, 1, self.banner.area.width)
        self.worksheet.set_row_pixels(4, _REMARK_LINES * _LINE)
        more = literal("The foot of this sheet has these notes in full. ")
        self.put(
            cells, f'=IF({long},{more},"")&{text}', style.WRAPPED, {"font_color": style.GREY, "indent": 1}
        )
        self.when(cells, 'ISNUMBER(FIND("•",x))', style.NOTED)
        self.put(foot.rows(12), f'=IF({long},{text},"")', style.WRAPPED, style.NOTED)

    def close(self) -> Cells:
        last = self._next_row - 2
        self.worksheet.print_area(0, 0, last - 1, len(self.widths) - 1)
        if last > 56:
            self.worksheet.set_portrait()
        self.worksheet.fit_to_pages(1, 1 if last < 100 else 0)
        return self.banner[0, 0]


class Pane:
    """Some columns of a page. Each method adds rows below the last."""

    def __init__(self, page: Page, left: int, width: int, row: int) -> None:
        self.page, self.book = page, page.book
        self.left, self.width, self.row = left, width, row
        self._top = row

    @property
    def pixels(self) -> int:
        return sum(self.page.widths[self.left + place] for place in range(self.width))

    def rows(self, count: int = 1) -> Cells:
        """Takes the next rows."""
        self.row += count
        return self.page.at(self.row - count, self.left, count, self.width)

    def section(self, title: str, source: str = "") -> None:
        """`source` names the function behind what follows."""
        self.row += self.row > self._top
        line = self.rows()
        for place in range(self.width):
            self.page.put(line[0, place], None, style.SECTION)
        self.page.write(line[0, 0], title, style.SECTION)
        if source:
            self.page.put(line[0, -1], source, style.SECTION, style.HINT, style.RIGHT, {"bold": False})

    def text(self, sentence: str, rows: int = 0) -> None:
        rows = rows or math.ceil(math.ceil(len(sentence) * _CHARACTER / self.pixels) * _LINE / ROW)
        self.page.write(self.rows(rows), sentence, style.WRAPPED, {"valign": "vcenter"})

    def ask(
        self,
        name: str,
        label: str,
        value: Any,
        rule: Rule,
        hint: str = "",
        span: int = 1,
        optional: bool = False,
    ) -> Cells:
        """An input, with a defined name unless `name` is empty. Without one, use the cell that it returns."""
        line = self.rows()
        self.page.take(line[0, 1 : 1 + span], value, rule)
        self._describe(line, label, hint, 1 + span)
        if name:
            fit = re.sub(r"\bx\b", name, rule.condition or 'x<>""')
            if optional or value is None:
                fit = f'OR({name}="",{fit})'
            wanted = literal(f'"{label}" needs {rule.wanted}.')
            self.book.define_input(name, line[0, 1], f'IF(IFERROR({fit},FALSE),"",{wanted})')
        return line[0, 1] if name else self.book.meant(line[0, 1])

    def ask_each(
        self, label: str, values: Sequence[Any], rule: Rule, hint: str = "", width: int = 0
    ) -> Cells:
        """Inputs side by side, in the first of `width` columns."""
        line = self.rows()
        for place, value in enumerate(values, 1):
            self.page.take(line[0, place], value, rule)
        self._describe(line, label, hint, 1 + (width or len(values)))
        return line[0, 1 : 1 + len(values)]

    def figure(self, name: str, label: str, formula: str, look: Look = FIGURES, hint: str = "") -> Cells:
        """A single result, with a defined name unless `name` is empty."""
        line = self.rows()
        self.page.put(line[0, 1], f"={formula}", style.RIGHT, style.FITTED, {"num_format": look.usual})
        self.page.format_results(line[0, 1], look, formula)
        self._describe(line, label, hint or called(formula), 2)
        if name:
            self.book.define(name, line[0, 1], formula)
        return line[0, 1]

    def headings(self, *headings: str) -> None:
        line = self.rows()
        for place in range(self.width):
            heading = headings[place] if place < len(headings) else ""
            self.page.write(line[0, place], heading, style.HEADING, style.RIGHT if place else style.LEFT)

    def limits(
        self,
        name: str,
        label: str,
        content: str | Sequence[str],
        look: Look = FIGURES,
        credit: bool = True,
        sides: int = 2,
    ) -> Cells:
        """A prediction with its limits, by one formula or one a cell. Also names name_lower and name_upper."""
        line = self.rows()
        form = {"num_format": look.usual, **style.FITTED, **style.RIGHT}
        cells = line[0, 1 : 2 + sides] if isinstance(content, str) else line[0, 1 : 1 + len(content)]
        formulas = [content] * (1 + sides) if isinstance(content, str) else content
        if isinstance(content, str):
            self.page.spill(cells, content, form)
            self.book.define(f"{name}_all", cells, content)
        for place, (suffix, formula) in enumerate(zip(("", "_lower", "_upper"), formulas, strict=False)):
            if not isinstance(content, str):
                self.page.put(cells[0, place], f"={formula}", form)
            self.book.define(name + suffix, cells[0, place], f"{name}_all" if formula is content else formula)
        self.page.format_results(cells, look, " ".join(formulas), by_row=True)
        self.page.write(line[0, 0], label)
        self.page.put(line[0, -1], called(formulas[-1]) * credit, style.HINT, style.RIGHT, style.FITTED)
        return cells

    def in_ppm(self, name: str) -> None:
        """Under the `limits` of a fraction, the same in parts per million. It is blank unless they are small."""
        line, names = self.rows(), (name, f"{name}_lower", f"{name}_upper")
        judged = f"IF({name}>0,{name},{name}_upper)"
        small = self.book.figure(f"IFERROR({judged}<{sentences.PPM_BELOW},FALSE)")
        self.page.put(line[0, 0], f'=IF({small},"The same in ppm","")', {"indent": 1, **style.LEFT})
        for place, each in enumerate(names, 1):
            ppm = f'=IF({small},IFERROR(1000000*{each},"n/a"),"")'
            self.page.put(line[0, place], ppm, style.RIGHT, style.FITTED, {"num_format": style.PPM.usual})
        self.page.format_results(line[0, 1:4], style.PPM, name)

    def _describe(self, line: Cells, label: str, hint: str, place: int) -> None:
        self.page.write(line[0, 0], label)
        if hint:
            self.page.write(line[0, place], hint, style.HINT, {"indent": 1, **style.LEFT})

    def table(
        self, name: str, formula: str, rows: int, columns: int, spare: int = _SPARE, look: Look | None = None
    ) -> Table:
        """A result with headings, last in its pane. SIZE in its options stands for the padding.

        Without a `look` it is a parameter table, whose limits take the format of their estimate.
        Narrow columns would cut off its remarks and its refusal, so they are hidden here, and shown by the answer.
        """
        parameters, look = look is None, look or FIGURES
        formula = padded(formula, rows + spare, columns)
        cells = self.page.at(self.row, self.left, rows + spare, columns)
        self.row += rows
        self.page.reserved = max(self.page.reserved, cells.area.bottom)
        self.page.spill_headed(cells, formula, look)
        label = as_text(f"${column_letters(self.left)}{cells.area.top + 1}")
        self.page.when(cells[0, 1:], f"ISERROR(${cells[0, 0].relative})", style.UNSEEN)
        self.page.when(cells[1:], f'{label}="note"', style.UNSEEN)
        self.page.when(cells[1:, 2:], f'OR({label}="method",{label}="units")', style.UNSEEN)
        self.page.when(cells[1:], f'{label}="confidence"', {"num_format": "0.0####%"})
        if parameters:
            self.page.format_results(cells[1:, 1:4], look, formula, by_row=True)
        self.page.format_results(cells[1:, 4:] if parameters else cells[1:], look, formula)
        return self.book.define_table(name, cells, formula)

    def grid(self, *columns: Column, height: int = 0) -> dict[str, Cells]:
        """Headed columns of inputs and formulas. Returns the cells under each heading."""
        height = height or max(
            len(column.content) for column in columns if not isinstance(column.content, str)
        )
        block, places, left = self.rows(height + 1), {}, 0
        for column in columns:
            if self.left + left == self.page.gutter:
                self.page.put(block[0, left], None, style.HEADING)
                left += 1
            places[column.heading] = block[:, left : left + column.span]
            left += column.span
        bodies = {heading: cells[1:, 0] for heading, cells in places.items()}
        for column in columns:
            cells = places[column.heading]
            side = column.side or (style.RIGHT if cells.area.left > self.left else style.LEFT)
            fitted = style.FITTED if sentences.is_live(column.heading) else {}
            self.page.write(cells[0], column.heading, side, style.HEADING, fitted)
            content = [column.content] * height if isinstance(column.content, str) else column.content
            for row, value in enumerate(content):
                if isinstance(value, str) and value.startswith("="):
                    value = filled(value, bodies, row)
                elif column.rule and (value is not None or column.open):
                    self.page.take(cells[row + 1], value, column.rule)
                    continue
                fitted = style.FITTED if str(value).startswith("=") else {}
                self.page.put(cells[row + 1], value, side, fitted, {"num_format": column.look.usual})
            if content:
                self.page.format_results(
                    cells[1:], style.AS_IS if column.rule else column.look, str(content[0])
                )
        return bodies

    def chart(self, title: str, chart: Chart, rows: int = 18) -> None:
        self.section(title)
        top, left, *_ = self.rows(rows).corners
        drawn = chart.draw(self.pixels - 2, rows * ROW - 6)
        place = {"y_offset": 4, "description": re.sub(r"\[.*?\]", "…", title)}
        self.page.worksheet.insert_chart(top, left, drawn, place)
