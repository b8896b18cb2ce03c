"""A worksheet that writes cells in the kit's styles."""

from __future__ import annotations

import re
from typing import Any

from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book
from relxl.templates.kit.cells import Cells, called, has_open_index
from relxl.templates.kit.style import Look, Rule, Style
from relxl.workbook.files.addresses import Area, column_letters

ROW = 21  # pixels
_RESULT: Style = {"num_format": style.AS_IS.usual}


class Sheet:
    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.worksheet = sheet = book.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_default_row(ROW * 0.75)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
        sheet.ignore_errors({"formula_differs": "A1:Z2000"})  # `finishing` adds a second kind to this rule

    def at(self, row: int, column: int, height: int = 1, width: int = 1) -> Cells:
        return Cells(self.name, Area(row, column, row, column).resized(height, width))

    def put(self, cells: Cells, value: Any, *styles: Style) -> None:
        """A constant or a formula, over cells that are merged if they are several."""
        is_formula = isinstance(value, str) and value.startswith("=")
        form = self.book.format(_RESULT if is_formula else {}, *styles)
        row, column, *_ = cells.corners
        if cells.area.size > 1:
            self.worksheet.merge_range(*cells.corners, "", form)
        if is_formula:
            self._put_formula(cells, value[1:], form)
        elif isinstance(value, str) and value:
            self.worksheet.write_string(row, column, value, form)
        else:
            self.worksheet.write(row, column, value, form)

    def _put_formula(self, cells: Cells, formula: str, form: Any) -> None:
        """In a form in which Excel 365 shows no @. Merged cells cannot hold an array formula."""
        if called(formula) and cells.area.size == 1:
            self.worksheet.write_dynamic_array_formula(
                *cells.corners, self.book.in_array(formula, self.name), form
            )
            return
        if has_open_index(formula):
            formula = str(self.book.figure(formula))
        self.worksheet.write_formula(*cells.corners[:2], self.book.spelt(formula, self.name), form)

    def write(self, cells: Cells, sentence: str, *styles: Style) -> None:
        live = sentences.is_live(sentence)
        self.put(cells, f'=IFERROR({sentences.words(self.book, sentence)},"")' if live else sentence, *styles)

    def spill(self, cells: Cells, formula: str, *styles: Style) -> None:
        """An array formula: dynamic in Excel 365, and fixed elsewhere."""
        form = self.book.format(_RESULT, *styles)
        self.worksheet.write_dynamic_array_formula(
            *cells.corners, self.book.in_array(formula, self.name), form
        )

    def spill_headed(self, cells: Cells, formula: str, look: Look = style.AS_IS) -> None:
        self.spill(cells, formula, style.HEADING, style.LEFT)
        for row, column in list(cells.area.cells())[1:]:
            labels = column == cells.area.left
            figure = {} if labels else {"num_format": look.usual, **style.FITTED}
            kind = style.HEADING if row == cells.area.top else figure
            self.put(self.at(row, column), 0, _RESULT, kind, style.LEFT if labels else style.RIGHT)

    def take(self, cells: Cells, value: Any, rule: Rule) -> None:
        """An input. It turns red while it breaks its rule: Calc's own validation would refuse =3*77."""
        self.put(cells, value, style.INPUT, style.FITTED, {"num_format": rule.number_format})
        self.book.rules[cells] = rule
        if rule.choices:
            self.offer(cells, list(rule.choices), rule.strict)
        if rule.condition:
            met = re.sub(r"\bx\b", rule.meant("x"), rule.condition)
            self.when(cells, f'IFERROR(AND(x<>"",NOT({met})),TRUE)', style.TROUBLE)

    def offer(self, cells: Cells, source: list[str | int] | str, strict: bool) -> None:
        """A drop-down list: its entries, or the formula of their range."""
        listed = {"validate": "list", "source": source, "show_error": strict, "error_title": "relxl"}
        self.worksheet.data_validation(*cells.corners, listed)

    def when(self, cells: Cells, condition: str, shown: Style) -> None:
        """A conditional format; x is the cell itself. The first that holds wins."""
        criteria = "=" + re.sub(r"\bx\b", cells[0, 0].relative, condition)
        form = self.book.format(shown, conditional=True)
        rule = {"type": "formula", "criteria": criteria, "format": form, "stop_if_true": True}
        self.worksheet.conditional_format(*cells.corners, rule)

    def format_results(self, cells: Cells, look: Look, formula: str = "", by_row: bool = False) -> None:
        """Formats results by their size: with `by_row`, in one format for each row of like figures.

        They are struck out while the table that `formula` reads is unfit for use.
        """
        for name in self.book.sources(formula):
            if name in self.book.pasted:
                self.when(cells, f'{name}_trouble<>""', style.VOID)
        size = "ABS(x)"
        if by_row:
            top, left, _, right = cells.area
            row = f"${column_letters(left)}{top}:${column_letters(right)}{top}"
            size = f"IFERROR(IF(AND(MIN({row})>0,MAX({row})<1000*MIN({row})),MIN({row}),ABS(x)),ABS(x))"
        for condition, number_format in look.others:
            self.when(
                cells, f"IF(ISNUMBER(x),{condition.replace('size', size)})", {"num_format": number_format}
            )

    def say_if_copy(self, cell: Cells, live: Cells, sentence: str) -> None:
        """Once `live` has lost its formula, `cell` shows `sentence`. Only a rule of format still works by then.

        Excel 2010 lacks ISFORMULA, and so never applies the rule.
        """
        address = str(live).rpartition("!")[2]
        self.when(
            cell, f"NOT(_xlfn.ISFORMULA({address}))", style.CAUTION | {"num_format": f';;;"{sentence}"'}
        )

    def announce(self, cells: Cells, formula: str, *styles: Style) -> None:
        self.put(cells, f"={formula}", *styles)
        for start, shown in ((sentences.NO_ANSWER, style.TROUBLE), (sentences.WARNING, style.CAUTION)):
            self.when(cells, f'LEFT(x,{len(start)})="{start}"', shown)
