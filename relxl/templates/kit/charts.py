"""Native scatter charts, fed by formulas."""

from __future__ import annotations

from typing import Any

from relxl.templates.kit import sentences
from relxl.templates.kit.book import Book
from relxl.templates.kit.cells import Cells, as_text, gap_unless
from relxl.templates.kit.scales import Axis, Scale
from relxl.templates.kit.style import BLUE, GREY, INK, ORANGE, RULE
from relxl.workbook.files.book import holds_error

_FONT = {"name": "Calibri", "size": 9, "color": GREY}
_NO_LINE = {"none": True}
_GRID_LINE = {"color": INK, "width": 0.75, "transparency": 88}  # Calc draws the first series on top
_LEFT, _BELOW, _ABOVE, _RIGHT = 72, 48, 28, 28  # pixels around the plot
KEY = 180  # pixels beside a plot for the names of its series
KEY_LETTERS = 30  # the characters that fit there
KEY_TOP, KEY_PITCH = (
    0.96,
    0.08,
)  # the height of its first line, and from one to the next, as shares of the plot's


def plot_height(pixels: int) -> int:
    """Of a chart of that height, with a caption."""
    return pixels - _ABOVE - _BELOW


def clipped(text: object) -> str:
    """The formula for as much of a text as fits on a line of a key."""
    return f'IF(LEN({text})>{KEY_LETTERS},LEFT({text},{KEY_LETTERS - 1})&"…",{text})'


class Chart:
    """Both axes are the spreadsheet's own, or both are scales. A series with a name is in the legend.

    Series take columns as they are, with blanks, notes and errors. `key` leaves pixels for labels at the right.
    """

    def __init__(self, book: Book, x: Axis | Scale, y: Axis | Scale, key: int = 0) -> None:
        self.book, self.x, self.y, self.key = book, x, y, key
        self._series: list[tuple[dict[str, Any], bool]] = []  # each with whether the legend lists it
        self._has_caption = False
        if isinstance(x, Scale) and isinstance(y, Scale):
            self._rule_paper(x, y)
            self._live_titles()

    def line(
        self, x: Cells, y: Cells, name: str = "", colour: str = BLUE, dashed: bool = False, where: str = ""
    ) -> None:
        dashes = {"width": 1, "dash_type": "dash"} if dashed else {"width": 1.75}
        self._add(
            self._placed(x, self.x), self._placed(y, self.y, where), name, line={"color": colour, **dashes}
        )

    def band(self, x: Cells, bounds: Cells, name: str = "", colour: str = BLUE, limits: str = "") -> None:
        """A line with its limits, from columns of estimate, lower and, if there is one, upper."""
        self.line(x, bounds[:, 0], name, colour)
        for side in range(1, bounds.area.width):
            self.line(x, bounds[:, side], limits if side == 1 else "", colour, dashed=True)

    def points(
        self,
        x: Cells,
        y: Cells,
        name: str = "",
        colour: str = BLUE,
        where: str = "",
        size: int = 6,
        shape: str = "circle",
        joined: bool = False,
    ) -> None:
        """`where` is a condition on the rows."""
        fill = {"none": True} if shape == "plus" else {"color": colour}  # Excel would fill its square
        marker = {"type": shape, "size": size, "fill": fill, "border": {"color": colour}}
        line = {"color": colour, "width": 1.75} if joined else _NO_LINE
        self._add(self._placed(x, self.x), self._placed(y, self.y, where), name, marker=marker, line=line)

    def highlight(self, x: str, y: str, name: str = "", colour: str = ORANGE, shape: str = "circle") -> None:
        """One point, from two formulas. It is both first and last: Excel draws the last on top, Calc the first."""
        self.points(self.book.figure(x), self.book.figure(y), name, colour, size=9, shape=shape)
        self._series.insert(0, (self._series[-1][0], False))

    def label(self, x: object, y: object, sentence: str, side: str = "right", colour: str = INK) -> None:
        """Words beside a point."""
        across, up = (
            self._placed(self.book.figure(str(at)), axis) for at, axis in ((x, self.x), (y, self.y))
        )
        self._labelled(across, up, self._said(f"  {sentence} "), side, colour)

    def key_line(self, line: int, sentence: str, colour: str, pitch: object = KEY_PITCH) -> None:
        """A line of a key that, unlike a legend, is empty while its series is. For a chart with scales."""
        across = 1 if self.key else 0.01
        x, y = self.book.figure(str(across)), self.book.figure(f"{KEY_TOP}-{line}*{pitch}")
        self._labelled(x, y, self._said(sentence), "right", colour)

    def caption(self, sentence: str) -> None:
        """Words above a chart that has scales and no legend."""
        self._labelled(
            self.book.figure("0.5"), self.book.figure("1"), self._said(sentence), "above", INK, size=10
        )
        self._has_caption = True

    def _live_titles(self) -> None:
        """Calc keeps no axis title live, so one that follows the data is a label. Blank lines clear the ticks."""
        middle, edge = self.book.figure("0.5"), self.book.figure("0")
        if sentences.is_live(self.x.title):
            text = self._said(f" [CHAR(10)] [CHAR(10)]{self.x.title}")
            self._labelled(middle, edge, text, "below", INK, size=10)
        if sentences.is_live(self.y.title):
            text = self._said(self.y.title + "[CHAR(10)] " * 3)
            self._labelled(edge, middle, text, "left", INK, size=10, rotation=-90)

    def _rule_paper(self, x: Scale, y: Scale) -> None:
        for scale, side in ((x, "below"), (y, "left")):
            for tick in range(len(scale.labels)):
                places, ends = (cells[2 * tick : 2 * tick + 2] for cells in (scale.places, scale.ends))
                across, up = (places, ends) if scale is x else (ends, places)
                self._labelled(across, up, scale.labels[tick], side, GREY)

    def _said(self, sentence: str) -> Cells:
        """Never empty, or Calc would name the series after its column; and with spaces that do not break."""
        text = f'IFERROR({sentences.words(self.book, sentence)},"")&" "'
        return self.book.figure(f'SUBSTITUTE({text}," ","\N{NO-BREAK SPACE}")')

    def _labelled(self, x: Cells, y: Cells, text: Cells, side: str, colour: str, **font: int) -> None:
        """The label is the series' name, which both Excel and Calc keep live."""
        labels = {"series_name": True, "position": side, "font": _FONT | {"color": colour, **font}}
        if len(x) > 1:
            labels["custom"] = [None, {"delete": True}]
        line = _GRID_LINE if len(x) > 1 else _NO_LINE
        self._add(x, y, text, listed=False, line=line, data_labels=labels)

    def _placed(self, cells: Cells, axis: Axis | Scale, where: str = "") -> Cells:
        value = axis.place(cells) if isinstance(axis, Scale) else f"1*{cells}"
        shown = f'({as_text(cells)}<>"")' + f"*({where})" * bool(where)
        return self.book.workings.array("charted", gap_unless(shown, value), len(cells))

    def _add(self, x: Cells, y: Cells, name: str | Cells, listed: bool = True, **look: Any) -> None:
        listed = listed and name != ""
        if isinstance(name, str) and sentences.is_live(name):
            name = self._said(name)
        series = {"marker": {"type": "none"}, "name": name or "data", **look}
        for role, cells in (("categories", x), ("values", y), ("name", name)):
            if isinstance(cells, Cells):
                series |= {role: f"={cells}", f"{role}_data": self._preview(cells)}
        self._series.append((series, listed))

    def _preview(self, cells: Cells) -> list[Any]:
        """The values that a viewer draws without calculating."""
        if self.book.values is None:
            return [0]
        column = [row[0] for row in self.book.values.grid(cells.sheet, cells.relative)]
        return [None if holds_error(v) else f"{v:.6g}" if isinstance(v, float) else v or "" for v in column]

    def draw(self, width: int, height: int) -> Any:
        chart = self.book.workbook.add_chart({"type": "scatter"})
        for series, _ in self._series:
            chart.add_series(series)
        in_legend = [listed for _, listed in self._series]
        chart.set_size({"width": width, "height": height})
        chart.set_title({"none": True})
        chart.set_chartarea({"border": _NO_LINE})
        chart.show_hidden_data()
        above = _ABOVE if any(in_legend) or self._has_caption else 12
        wide, high = width - _LEFT - (self.key or _RIGHT), height - above - _BELOW
        layout = {"x": _LEFT / width, "y": above / height, "width": wide / width, "height": high / height}
        chart.set_plotarea({"border": {"color": RULE}, "layout": layout})
        across, up = (2.8 * len(_fixed_title(axis)) for axis in (self.x, self.y))
        middle = (_LEFT + wide / 2 - across, above + high / 2 - up)
        chart.set_x_axis(_axis(self.x, middle[0] / width, 1 - 20 / height))
        chart.set_y_axis(_axis(self.y, 2 / width, middle[1] / height))
        unlisted = [place for place, listed in enumerate(in_legend) if not listed]
        legend = {"position": "top", "font": _FONT, "delete_series": unlisted}
        chart.set_legend(legend if any(in_legend) else {"none": True})
        return chart


def _fixed_title(axis: Axis | Scale) -> str:
    return " " if sentences.is_live(axis.title) else axis.title


def _axis(axis: Axis | Scale, title_x: float, title_y: float) -> dict[str, Any]:
    common = {
        "name": _fixed_title(axis),
        "name_font": _FONT | {"size": 10, "bold": False, "color": INK},
        "name_layout": {"x": title_x, "y": title_y},
        "line": _NO_LINE,
        "major_tick_mark": "none",
        "major_gridlines": {"visible": isinstance(axis, Axis), "line": _GRID_LINE},
    }
    if isinstance(axis, Scale):
        return common | {"min": 0, "max": 1, "label_position": "none"}
    labels = {"num_format": axis.number_format, "num_font": _FONT, "label_position": "low"}
    return common | labels | {"min": axis.low, "max": axis.high}
