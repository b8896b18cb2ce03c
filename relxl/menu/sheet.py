"""The analysis sheet, described once as steps. Its visible cells show no error value, even where relxl is missing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from relxl.menu import layout, workings
from relxl.menu.layout import Layout
from relxl.menu.source import Source
from relxl.menu.steps import Step
from relxl.menu.workings import COLUMNS, FIGURES, item, long_item, quoted
from relxl.sheet.reading.model.model_text import EITHER
from relxl.sheet.results.report import canvas, formulas
from relxl.sheet.results.report.analyses import lots, registry
from relxl.sheet.results.report.draft import CAUTION
from relxl.sheet.results.report.inputs import AUTOMATIC, DEFAULT_FRACTION, DEFAULT_METHOD
from relxl.sheet.results.report.misfit import COMPETING, SHAPED_MODELS
from relxl.sheet.results.report.roles import Role
from relxl.sheet.results.report.views import HINTED
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE
from relxl.stats.models.distributions import DISTRIBUTIONS
from relxl.templates.kit import style
from relxl.workbook.files.addresses import Area, parse_area
from relxl.workbook.files.values_only import INVITATION

TITLE = "Reliability analysis"
YELLOW, WHITE = "#FFF9E0", "#FFFFFF"
NO_RELXL = "No answer. This sheet needs relxl, which is not installed here. Or else an input holds an error."
FILTERED = "Rows that are hidden or filtered out are counted too. To leave rows out, use the role keep only."
BESIDE = "A column beside the table is left out. To include it, choose Analyse this table again."
CHOICES = {
    "Analysis": registry.names(),
    "Model": [AUTOMATIC, EITHER, *DISTRIBUTIONS, *SHAPED_MODELS, COMPETING, "modes"],
    "Method": [DEFAULT_METHOD, "profile", "wald", "bootstrap"],
}
# Every section of a format has its own condition and sign: where one is left to the program, Calc drops the minus.
NUMBER = "[>=1000]#,##0;[<0]-General;General"
# A number of 1 or more counts as a percentage. With a plain percent format, Calc turns a typed 95% into 95%%.
PERCENT = '[>=1]General"%";[<0]-General;0.0####%'

_FONT = "Calibri"
_INK, _GREY, _TYPED = style.INK, style.GREY, "#0B4FA8"
_GRID, _IN_USE = "#D5DBE2", "#1A1A1A"
_AMBER = {"font_color": "#6B4300", "bg_color": "#FFEFD2"}
_ASKED = {"font_color": _TYPED, "bg_color": YELLOW}
_UNSEEN = {"font_color": WHITE, "bg_color": WHITE}
_WIDTHS = dict(zip("ABCDEFGHIJ", (8, 132, 124, 92, 96, 92, 62, 34, 46, 500), strict=True))
_BANNER = f"{layout.ANSWER}:J2"
_NAME_ROOM = 20  # characters in a line of the list
_DEFAULTS: dict[str, str | float] = {
    "Analysis": AUTOMATIC,
    "Model": AUTOMATIC,
    "Confidence": DEFAULT_CONFIDENCE,
    "Method": DEFAULT_METHOD,
    "Fraction failed": DEFAULT_FRACTION,
}


def free_name(taken: Sequence[str]) -> str:
    folded = {name.casefold() for name in taken}
    names = ("Analysis" if n == 1 else f"Analysis {n}" for n in range(1, len(folded) + 2))
    return next(name for name in names if name.casefold() not in folded)


def analysis_sheet(name: str, source: Source, calc: bool = False) -> list[Step]:
    """`calc` spells the formulas for Calc's API, and otherwise they are Excel's."""
    at = Layout(len(source.names))
    steps: list[Step] = [
        ["sheet", name],
        *_page(at),
        *_columns(at, source, calc),
        *_inputs(at),
        *workings.reports(at, source, calc),
        *workings.surroundings(source, calc),
        *_answer(source),
        *_shown_columns(at),
        *_results(at),
        *_chart(),
        ["print", f"A1:J{at.figures[0] + 26}"],
        ["select", "A1"],
    ]
    spelt = (step[0] in ("formula", "array") and calc for step in steps)
    return [[*step[:2], _for_calc(step[2])] if own else step for step, own in zip(steps, spelt, strict=True)]


def _for_calc(formula: str) -> str:
    """Semicolons between arguments. Texts and the names of sheets keep their commas."""
    return re.sub(r"""("[^"]*"|'[^']*')|,""", lambda found: found[1] or ";", formula)


def _font(where: str, points: float, colour: str = _INK, bold: bool = False) -> Step:
    return ["font", where, _FONT, points, int(bold), colour]


def _section(row: int, title: str, last: str = "I") -> Iterator[Step]:
    yield _font(f"B{row}:{last}{row}", 9, _GREY)
    yield _font(f"B{row}", 11, bold=True)
    yield ["rule", f"B{row}:{last}{row}", _INK]
    yield ["text", f"B{row}", title]


def _paragraph(where: str, points: float, colour: str, up: str, formula: str) -> Iterator[Step]:
    yield ["merge", where]
    yield _font(where, points, colour)
    yield ["align", where, "left", up, 1, int(up == "center")]
    yield ["formula", where.partition(":")[0], formula]


def _highlight(where: str, flag: str, look: style.Style) -> Step:
    return ["highlight", where, flag, look["font_color"], look["bg_color"]]


def _flag(where: str, condition: str) -> Step:
    return ["formula", where, f"=IF({condition},1,0)"]


def _page(at: Layout) -> Iterator[Step]:
    last = at.figures[-1]
    yield from (["width", f"{column}:{column}", pixels] for column, pixels in _WIDTHS.items())
    yield ["width", "K:AX", 0]
    heights = {"1:1": 30, "2:2": 96, "3:3": 18, f"4:{at.notes - 1}": 20, f"{at.notes}:{at.notes}": 62}
    heights[f"{at.figures[0]}:{last}"] = 25
    yield from (["height", rows, pixels] for rows, pixels in heights.items())
    yield from (["fill", where, WHITE] for where in (f"A1:J{last}", f"AY1:BH{last}"))
    yield _font(f"A1:J{last}", 10, "#000000")
    yield ["align", f"A1:J{last}", "left", "center", 0, 0]
    yield _font("B1", 16, bold=True)
    yield ["text", "B1", TITLE]
    yield from (_font(layout.INVITATION, 9, _GREY), ["text", layout.INVITATION, INVITATION])


def _answer(source: Source) -> Iterator[Step]:
    yield _font(layout.SOURCE, 9, _GREY)
    yield ["align", layout.SOURCE, "right", "center", 0, 0]
    below = "" if source.open_ended else " The cells below that are not included."
    sheet = quoted(f' of "{source.sheet}".{below}')
    yield ["formula", layout.SOURCE, f'="From "&{workings.ADDRESS}&{sheet}']

    yield ["formula", "U1", f'=SUBSTITUTE({long_item("answer")}," {CAUTION}",CHAR(10)&"{CAUTION}",1)']
    failed = f'IF(ISTEXT(L1),"No answer. "&L1,{quoted(NO_RELXL)})'
    yield from _paragraph(_BANNER, 11, _INK, "center", f"=IF({workings.FAILED},{failed},U1)")
    yield ["fill", _BANNER, style.PALE_BLUE]

    # The answer's own formula is kept clear of these two, since `relxl calc` cannot tell which rows are hidden.
    notices = f'IF({workings.BESIDE},{quoted(BESIDE)}&" ","")&IF({workings.FILTERED},U2,"")'
    yield ["text", "U2", FILTERED]
    yield from _paragraph(f"{layout.NOTICE}:J3", 9, _AMBER["font_color"], "center", f"={notices}")
    yield _flag("U3", f'OR({workings.FAILED},{item("status")}="refused")')
    yield _flag("U4", f'AND(U3=0,OR({item("status")}="caution",{layout.NOTICE}<>""))')
    yield from (_highlight(_BANNER, "U3", style.TROUBLE), _highlight(_BANNER, "U4", _AMBER))


def _columns(at: Layout, source: Source, calc: bool) -> Iterator[Step]:
    """A name is text, and its entries go to the column of that name, wherever that comes to stand."""
    yield from _section(4, "Your columns")
    for column, heading in zip(
        "CDEGH", ("first values", "read as", "change to", "value", "coefficient"), strict=True
    ):
        yield ["text", f"{column}4", heading]
    yield from (
        ["text", f"{layout.NAME}{row}", name] for row, name in zip(at.listed, source.names, strict=False)
    )
    yield ["align", at.down_the_list(layout.NAME), "left", "center", 1, 0]
    for row, name in zip(at.listed, source.names, strict=False):
        if (lines := min(-(-len(name) // _NAME_ROOM), 3)) > 1:
            yield ["height", f"{row}:{row}", 4 + 15 * lines]
    before = ""
    for row, heading in zip(at.listed[at.columns :], source.spare_headings(calc), strict=False):
        name = f'IFERROR({heading}&"","")'
        yield ["formula", f"{layout.NAME}{row}", f'=IF({before}="","",{name})' if before else f"={name}"]
        before = f"{layout.NAME}{row}"
    for column in (layout.ROLE, layout.VALUE, layout.COEFFICIENT):
        yield _font(at.down_the_list(column), 10, _TYPED)
        yield [
            "box",
            f"{column}{at.listed[1]}:{column}{at.listed[-1]}",
            WHITE,
        ]  # it would hide the rule above
    yield ["choices", at.down_the_list(layout.ROLE), ",".join(Role)]


def _shown_columns(at: Layout) -> Iterator[Step]:
    def found(heading: str) -> str:
        return at.down_the_items(COLUMNS[heading])

    yield _font(at.down_the_list(layout.FIRST_VALUES), 9, _GREY)
    for column in (layout.VALUE_LABEL, layout.COEFFICIENT_LABEL):
        yield _font(at.down_the_list(column), 9, _GREY)
        yield ["align", at.down_the_list(column), "right", "center", 0, 0]
    shown = {
        layout.FIRST_VALUES: found("first values"),
        layout.READ_AS: f'{found("read as")}&IF({found("doubt")}=1," ⚠","")',
        layout.VALUE_LABEL: f'{found("value")}&" "',
        layout.COEFFICIENT_LABEL: f'{found("coefficient")}&" "',
    }
    yield from (["array", at.down_the_list(column), f'=IFERROR({text},"")'] for column, text in shown.items())
    flags = {
        "V": (f"{found('doubt')}=1", f"{layout.NAME}#:{layout.READ_AS}#", {**_AMBER, "bg_color": "#FFE7BD"}),
        "W": (f"LEN({found('value')})>0", f"{layout.VALUE}#", _ASKED),
        "X": (f"LEN({found('coefficient')})>0", f"{layout.COEFFICIENT}#", _ASKED),
        "Y": (f"LEN({at.down_the_list(layout.NAME)})>0", f"{layout.ROLE}#", _ASKED),
    }
    for flag, (condition, cells, look) in flags.items():
        yield ["array", at.down_the_list(flag), f"=IFERROR(IF({condition},1,0),0)"]
        yield from (_highlight(cells.replace("#", str(row)), f"{flag}{row}", look) for row in at.listed)
    yield ["formula", "U5", f"={long_item('codes')}"]
    words = f'=TRIM({long_item("reading")}&" "&U5)'
    yield from _paragraph(f"B{at.reading}:I{at.reading + 2}", 9, _INK, "top", words)


def _inputs(at: Layout) -> Iterator[Step]:
    yield from _section(at.input_rows["Analysis"] - 1, "Question and model")
    chosen = at.input("Analysis")
    automatic = f'AND(OR({chosen}&""="",LOWER({chosen})="{AUTOMATIC}"),{item("analysis")}<>"{AUTOMATIC}")'
    hints = {
        "Analysis": f'IF({automatic},"picked from the table: "&{item("analysis")},"")',
        "Model": item("model"),
        **{label: item(f"hint {label}") for label in HINTED},
    }
    for number, (label, row) in enumerate(at.input_rows.items()):
        cell = at.input(label)
        box = f"{cell}:{'D' if label in hints else 'I'}{row}"
        yield ["text", f"B{row}", label]
        yield from (["merge", box], ["fill", box, YELLOW], _font(box, 10, _TYPED))
        if number:
            yield ["box", box, WHITE]
        if label in _DEFAULTS:
            yield ["text" if isinstance(_DEFAULTS[label], str) else "number", cell, _DEFAULTS[label]]
        if label in CHOICES:
            yield ["choices", cell, ",".join(CHOICES[label])]
        if label in hints:
            yield from (_font(f"E{row}", 9, _GREY), ["align", f"E{row}", "left", "center", 0, 1])
            yield ["formula", f"E{row}", f"={hints[label]}"]
        if label in HINTED:
            yield _flag(flag := f"U{number + 8}", f'AND(E{row}="",ISTEXT(K1))')
            yield _highlight(f"B{row}:D{row}", flag, _UNSEEN)
    yield from (["format", at.input(label), PERCENT] for label in ("Confidence", "Fraction failed"))
    yield ["prompt", at.input("Options"), "Such as: shape=2; sides=1"]
    yield ["formula", "U6", f"={long_item('options')}"]
    # REL_QUAL takes laws, and no model.
    model = f'IF({item("analysis")}="{lots.ANALYSIS.name}","","the model "&{item("model")}&" and ")'
    recipe = f'=IF(U6="","","To get the same from a formula, use "&{model}&"the options "&U6)'
    yield from _paragraph(f"B{at.recipe}:I{at.recipe + 1}", 9, _GREY, "top", recipe)


def _results(at: Layout) -> Iterator[Step]:
    yield from _paragraph(f"B{at.notes}:J{at.notes}", 9, _GREY, "top", f"={long_item('notes')}")
    top, down = at.figures[0], at.down_the_figures
    yield from _section(top, "Results", "J")
    for column, heading in zip(
        "DEFJ", ("estimate", "lower", "upper", "the formula that gives it"), strict=True
    ):
        yield ["text", f"{column}{top}", heading]
    yield ["align", down("D", "F", headed=True), "right", "center", 0, 0]
    yield ["format", down("D", "F"), NUMBER]
    yield from (_font(down("G"), 9, _GREY), ["align", down("G"), "left", "center", 0, 1])
    yield from (_font(down("J"), 8, _GREY), ["align", down("J"), "left", "center", 1, 0])
    label, estimate, _, upper, remark, *formula = FIGURES
    whole = "TRIM(" + '&" "&'.join(map(down, formula)) + ")"
    shown = {
        down("B"): down(label),
        down("D", "F"): down(estimate, upper),
        down("G"): down(remark),
        down("J"): f'SUBSTITUTE({whole},"({formulas.DATA},","("&{workings.RANGE}&",")',
    }
    yield from (["array", where, f'=IFERROR({text},"")'] for where, text in shown.items())


def _chart() -> Iterator[Step]:
    yield from (_font("J4", 11, bold=True), ["rule", "J4", _INK], ["align", "J4", "left", "center", 0, 1])
    yield ["formula", "J4", f"={item('chart')}"]
    yield ["chart", layout.CHART]
    colours = (*style.SERIES[: canvas.LEGS], _IN_USE)
    looks: dict[str, Step] = {  # line, dashed, marker, label
        "grid": [0.75, 0, 0, "none"],
        "line": [1.75, 0, 0, "none"],
        "dashed": [1, 1, 0, "none"],
        "points": [0, 0, 5, "none"],
        "key": [0, 0, 6, "right"],
    }
    cells = parse_area(layout.CHART_DATA)
    assert cells
    for slot, first in zip(canvas.SLOTS, canvas.FIRST_ROWS, strict=False):
        colour = _GRID if slot.kind == "grid" else "#4A5563" if slot.colour is None else colours[slot.colour]
        name = Area(first + 1, cells.left, first + 1, cells.left)
        x, y = (
            Area(first + 1, column, first + slot.size, column) for column in (cells.left + 1, cells.right)
        )
        yield ["series", *map(str, (name, x, y)), colour, *looks.get(slot.kind, [0, 0, 0, slot.kind])]
