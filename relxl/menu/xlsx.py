"""Draws a sheet from steps into a new .xlsx."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from relxl.menu.steps import Step
from relxl.sheet.cells.values import Grid
from relxl.workbook.engine import holds_error
from relxl.workbook.files.addresses import Area, column_letters, parse_area

_NONE = {"none": True}


def draw(book: Any, steps: Sequence[Step], values: Callable[[str], Grid] | None) -> None:
    """With the `values` of any range, the chart also holds the points that a viewer draws without calculating."""
    drawing = _Drawing(book, values)
    for verb, *rest in steps:
        getattr(drawing, str(verb))(*rest)
    drawing.finish()


def _area(where: str) -> Area:
    area = parse_area(where)
    assert area
    return area


def _corners(where: str) -> tuple[int, ...]:
    return tuple(place - 1 for place in _area(where))


def _absolute(where: str) -> str:
    top, left, bottom, right = _area(where)
    corners = (f"${column_letters(left)}${top}", f"${column_letters(right)}${bottom}")
    return ":".join(dict.fromkeys(corners))


class _Drawing:
    """A method for each verb. XlsxWriter takes a cell with its whole format, so cells wait for `finish`."""

    def __init__(self, book: Any, values: Callable[[str], Grid] | None) -> None:
        self._book, self._values = book, values
        self._looks: dict[tuple[int, int], dict[str, Any]] = defaultdict(dict)
        self._contents: dict[tuple[int, int], Callable[[int, int, Any], object]] = {}
        self._rules: dict[str, dict[str, Any]] = defaultdict(lambda: {"validate": "any"})
        self._sizes: dict[str, dict[int, float]] = {"width": {}, "height": {}}

    def _look(self, where: str, **look: Any) -> None:
        for cell in _area(where).cells():
            self._looks[cell] |= look

    def _put(self, where: str, write: Callable[[int, int, Any], object]) -> None:
        area = _area(where)
        self._contents[area.top, area.left] = write

    def sheet(self, name: str) -> None:
        self._sheet = self._book.add_worksheet(name)

    def width(self, where: str, pixels: float) -> None:
        _, left, _, right = _area(where)
        self._sheet.set_column_pixels(left - 1, right - 1, pixels or 64, None, {"hidden": not pixels})
        self._sizes["width"] |= dict.fromkeys(range(left, right + 1), pixels)

    def height(self, where: str, pixels: float) -> None:
        area = _area(where)
        for row in range(area.top, area.bottom + 1):
            self._sheet.set_row(
                row - 1, 0.75 * pixels + 0.01
            )  # XlsxWriter does not fix a height of exactly 15
            self._sizes["height"][row] = pixels

    def merge(self, where: str) -> None:
        self._sheet.merge_range(*_corners(where), "")

    def font(self, where: str, name: str, points: float, bold: int, colour: str) -> None:
        self._look(where, font_name=name, font_size=points, bold=bool(bold), font_color=colour)

    def fill(self, where: str, colour: str) -> None:
        self._look(where, bg_color=colour)

    def align(self, where: str, across: str, up: str, wrap: int, indent: int) -> None:
        self._look(where, align=across, valign=up.replace("center", "vcenter"), text_wrap=wrap, indent=indent)

    def rule(self, where: str, colour: str) -> None:
        self._look(where, bottom=1, bottom_color=colour)

    def box(self, where: str, colour: str) -> None:
        self._look(where, border=1, border_color=colour)

    def format(self, where: str, code: str) -> None:
        self._look(where, num_format=code)

    def text(self, where: str, text: str) -> None:
        self._put(where, lambda row, column, look: self._sheet.write_string(row, column, text, look))

    def number(self, where: str, value: float) -> None:
        self._put(where, lambda row, column, look: self._sheet.write_number(row, column, value, look))

    def formula(self, where: str, formula: str) -> None:
        self._put(where, lambda row, column, look: self._sheet.write_formula(row, column, formula, look))

    def array(self, where: str, formula: str) -> None:
        self._put(where, lambda *cell: self._sheet.write_array_formula(*_corners(where), formula, cell[2]))

    def choices(self, where: str, items: str) -> None:
        self._rules[where] |= {"validate": "list", "source": items.split(","), "show_error": False}

    def prompt(self, where: str, text: str) -> None:
        self._rules[where]["input_message"] = text

    def highlight(self, where: str, flag: str, colour: str, fill: str) -> None:
        look = self._book.add_format({"font_color": colour, "bg_color": fill})
        rule = {"type": "formula", "criteria": f"={_absolute(flag)}=1", "format": look}
        self._sheet.conditional_format(where, rule)

    def chart(self, where: str) -> None:
        area, chart = _area(where), self._book.add_chart({"type": "scatter"})
        width = sum(self._sizes["width"][column] for column in range(area.left, area.right + 1))
        height = sum(self._sizes["height"][row] for row in range(area.top, area.bottom + 1))
        chart.set_size({"width": width, "height": height - 2})
        chart.set_title(_NONE)
        chart.set_legend(_NONE)
        chart.set_chartarea({"border": _NONE})
        chart.set_plotarea({"layout": {"x": 0.001, "y": 0.001, "width": 0.998, "height": 0.998}})
        for set_axis in (chart.set_x_axis, chart.set_y_axis):
            hidden = {"line": _NONE, "label_position": "none", "major_tick_mark": "none"}
            set_axis({"min": 0, "max": 1, "major_gridlines": {"visible": False}, **hidden})
        chart.show_hidden_data()
        self._chart = chart
        self._sheet.insert_chart(area.top - 1, area.left - 1, chart, {"y_offset": 2})

    def series(
        self, name: str, x: str, y: str, colour: str, line: float, dashed: int, marker: float, side: str
    ) -> None:
        dot = {"type": "circle", "size": marker, "fill": {"color": colour}, "border": {"color": colour}}
        series: dict[str, Any] = {
            "line": {"color": colour, "width": line, "dash_type": "dash" if dashed else "solid"}
            if line
            else _NONE,
            "marker": dot if marker else {"type": "none"},
        }
        if side != "none":
            font = {"name": "Calibri", "size": 10, "color": colour}
            series["data_labels"] = {"series_name": True, "position": side, "font": font}
        for role, cells in (("name", name), ("categories", x), ("values", y)):
            series |= {role: f"={self._sheet.name}!{_absolute(cells)}", f"{role}_data": self._preview(cells)}
        self._chart.add_series(series)

    def _preview(self, where: str) -> list[Any]:
        if self._values is None:
            return [0]
        column = [row[0] for row in self._values(where)]
        return [
            None if holds_error(cell) else f"{cell:.5f}" if type(cell) is float else cell for cell in column
        ]

    def print(self, where: str) -> None:
        self._sheet.print_area(*_corners(where))
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 1)

    def select(self, where: str) -> None:
        self._sheet.set_selection(*_corners(where))

    def finish(self) -> None:
        formats: dict[str, Any] = {}
        for row, column in sorted({*self._looks, *self._contents}):
            look = self._looks[row, column]
            if repr(look) not in formats:
                formats[repr(look)] = self._book.add_format(look)
            if write := self._contents.get((row, column)):
                write(row - 1, column - 1, formats[repr(look)])
            else:
                self._sheet.write_blank(row - 1, column - 1, None, formats[repr(look)])
        for where, rule in self._rules.items():
            self._sheet.data_validation(where, rule)
