"""The one look of the workbooks: colours, cell styles, number formats, and the rules for inputs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

INK, GREY, RULE = "#1F3550", "#66707C", "#B9C3CE"
BLUE, ORANGE, PALE_BLUE, MID_BLUE = "#1F6FB2", "#D9701A", "#E9F1F9", "#B5D1EC"
SERIES = (
    BLUE,
    ORANGE,
    "#2E8B57",
    "#B03A48",
    "#7A5AA6",
    "#1B9AA0",
    "#8C6239",
    "#C2569B",
    "#7F8F1E",
    "#55606E",
)

Style = dict[str, Any]

PLAIN: Style = {"font_name": "Calibri", "font_size": 11, "valign": "vcenter"}
TITLE: Style = {"font_size": 18, "bold": True, "font_color": INK}
QUESTION: Style = {"font_size": 12, "font_color": INK}
HINT: Style = {"font_size": 9, "font_color": GREY}
WRAPPED: Style = {"text_wrap": True, "valign": "top", "font_size": 10}
ANSWER: Style = {"font_size": 12, "font_color": INK, "bg_color": PALE_BLUE, "text_wrap": True, "indent": 1}
SECTION: Style = {"bold": True, "font_color": INK, "bottom": 2, "bottom_color": INK}
HEADING: Style = {"font_size": 10, "bold": True, "font_color": GREY, "bottom": 1, "bottom_color": RULE}
LEFT: Style = {"align": "left"}
RIGHT: Style = {"align": "right"}
INPUT: Style = {
    "bg_color": "#FFF9E0",
    "font_color": "#0B4FA8",
    "border": 1,
    "border_color": "#E3D6A2",
    **RIGHT,
}
TROUBLE: Style = {"font_color": "#9C1C1C", "bg_color": "#FDECEA"}
CAUTION: Style = {"font_color": "#7A3E00", "bg_color": "#FFEBCC"}
NOTED: Style = {"font_color": "#8A4B0F"}
GOOD: Style = {"font_color": "#1C6B3A", "bg_color": "#E6F4EA"}
VOID: Style = {"font_color": RULE, "font_strikeout": True}
FITTED: Style = {"shrink": True}  # a long number is then small, and not ###
UNSEEN: Style = {"num_format": ";;;", "font_color": "#FFFFFF"}  # no number format hides an error


@dataclass(frozen=True)
class Look:
    """How results are shown: a number format, and others for the numbers `x` that meet a condition.

    In a condition, `size` is that of x, or for an estimate and its limits that of the smallest, so that they match.
    """

    usual: str
    others: tuple[tuple[str, str], ...] = ()


# Under plain General, Calc gives a formula the format of what it reads; 7.4 can crash if that happens as it prints.
_AS_IS = "General;-General"
_POWER = "0.00E+00"
# About five figures at any size, since a result may be 1e-9 or 1e9.
FIGURES = Look(
    _AS_IS,
    (
        ("AND(x<>0,OR(size<0.001,ABS(x)>=100000000))", "0.000E+00"),
        ("OR(size>=10000,x=INT(x))", "#,##0"),
        ("size>=1000", "#,##0.0"),
        ("size>=10", "0.00"),
        ("size>=0.1", "0.0000"),
        ("size>0", "0.00000"),
    ),
)
SHARE = Look(
    "0.00%",
    (
        ("AND(x<>0,ABS(x)<0.000001)", _POWER),
        ("AND(x<>0,ABS(x)<0.0001)", "0.00000%"),
        ("AND(x<>0,ABS(x)<0.01)", "0.000%"),
        ("AND(x<1,x>0.9999999)", '"> 99.99999%"'),
        ("AND(x<1,x>0.999)", "0.00000%"),
    ),
)
PPM = Look("#,##0", (("AND(x<>0,ABS(x)<0.01)", _POWER), ("ABS(x)<1", "0.000"), ("ABS(x)<100", "0.0")))
P_VALUE = Look("0.000", (("AND(x>=0,x<0.001)", '"< 0.001"'),))
CHANCE = Look("0.0%", (("AND(x>0,x<0.001)", '"< 0.1%"'), ("AND(x<1,x>0.999)", '"> 99.9%"')))
TENTHS = Look("#,##0.0", (("AND(x<>0,OR(ABS(x)<0.1,ABS(x)>=100000000))", _POWER),))
HUNDREDTHS = Look("#,##0.00", (("ABS(x)>=10000000", _POWER),))
THOUSANDTHS = Look("0.000", (("ABS(x)>=1000000", _POWER),))
SHIFT = Look("+0.0%;-0.0%", (("ABS(x)<0.0005", '"0.0%";"0.0%"'), ("ABS(x)>=10000", _POWER)))
PLAN = Look(
    _AS_IS,
    (
        ("AND(x<>0,OR(ABS(x)<0.1,ABS(x)>=100000000))", _POWER),
        ("x=INT(x)", "#,##0"),
        ("ABS(x)>=10", "#,##0.0"),
        ("x<>0", "0.00"),
    ),
)
AS_IS = Look(_AS_IS)


@dataclass(frozen=True)
class Rule:
    """What an input cell takes: `wanted` in words, and `condition` as a formula about its value x."""

    wanted: str = "an entry"
    condition: str = ""
    number_format: str = "General"
    choices: tuple[str | int, ...] = ()
    strict: bool = True

    @property
    def is_percentage(self) -> bool:
        return self.number_format == _PERCENT

    def meant(self, cell: object) -> str:
        """The formula for an entry's value. As a percentage, 60 means the same as 60% and 0.6."""
        return f"IF(N({cell})>1,{cell}/100,{cell})" if self.is_percentage else str(cell)


def _numbers(wanted: str, condition: str, number_format: str = "General") -> Rule:
    return Rule(wanted, f"IF(ISNUMBER(x),{condition},FALSE)", number_format)


def one_of(*choices: str | int, strict: bool = True) -> Rule:
    """A drop-down list. Unless it is strict, other text may be typed."""
    return Rule(choices=choices, strict=strict)


# Under a plain percent format, Calc adds a % of its own to a typed 95%, and makes it text. It does not under this one.
_PERCENT = '[>1]0.0#######"%";[<0]-General;0.0#######%'
TEXT = Rule()
NUMBER = _numbers("a number", "TRUE")
POSITIVE = _numbers("a number above 0", "x>0")
NOT_NEGATIVE = _numbers("a number, 0 or more", "x>=0")
COUNT = _numbers("a whole number, 0 or more", "AND(x>=0,x=INT(x))")
UNITS = _numbers("a whole number, 1 or more", "AND(x>=1,x=INT(x))")
CELSIUS = _numbers("a temperature in °C", "x>-273")
DATE = _numbers("a date", "x>0", "yyyy-mm-dd")
FRACTION = _numbers("a percentage above 0% and below 100%. Type 1% with its sign", "AND(x>0,x<1)", _PERCENT)
CONFIDENCE = _numbers("a percentage from 50% to below 100%, such as 90%", "AND(x>=0.5,x<1)", _PERCENT)
