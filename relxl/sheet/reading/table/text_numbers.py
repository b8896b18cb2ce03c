"""The numbers of a whole column that are stored as text. One convention holds for all of them."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from itertools import islice

from relxl.sheet.cells.numbers import mark_proved, parse_number, readings

_SURELY_DECIMAL = re.compile(r"\.(?!\d{3}(?!\w))|(?<!\d)0?\.|\d{4}\.")
_SEPARATED = re.compile(r"\d[.,]\d")
_SAMPLE = 2000  # texts of another column that are asked for their convention


def convention(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of these texts leave no doubt about."""
    return set(map(mark_proved, islice(filter(_SEPARATED.search, texts), _SAMPLE))) - {""}


def plain_numbers(texts: Collection[str]) -> list[float] | None:
    """The values, with no loop in Python, if every text is a number with no separator but a sure decimal mark."""
    with suppress(ValueError, StopIteration):
        float(next(iter(texts)).replace(",", "."))
        joined = "|".join(texts)
        if "," in joined and "." not in joined:
            joined = joined.replace(",", ".")
            texts = joined.split("|") if joined.count("|") == len(texts) - 1 else texts
        odd = not joined.isascii() or any(letter in joined for letter in "_nN")  # 1_0, nan, inf
        if not odd and ("." not in joined or _SURELY_DECIMAL.search(joined)):
            return list(map(float, texts))
    return None


def as_count(cell: object) -> float | None:
    """The number in a cell that stands alone, and counts many units. Then "1,200" and "1.200" are both 1200."""
    point, comma = readings(cell) if isinstance(cell, str) else (None, None)
    return parse_number(cell) if point is None or comma is None else max(point, comma, key=abs)


def text_numbers(
    texts: Collection[str], beside: Callable[[], tuple[list[float], set[str]]], whole: bool = False
) -> dict[str, float]:
    """The value of each text that has one. A text such as "1,234" is left out unless something settles it.

    `beside` gives the true numbers of the same column, and the decimal marks that other columns show.
    """
    if (plain := plain_numbers(texts)) is not None:
        return dict(zip(texts, plain, strict=True))
    values: dict[str, float] = {}
    unclear: dict[str, tuple[float, float]] = {}
    marks = set()
    for text in texts:
        point, comma = readings(text)
        if point is not None and comma is not None and point != comma:
            unclear[text] = point, comma
        elif (value := comma if point is None else point) is not None:
            values[text] = value
            marks |= set() if point == comma else {"." if comma is None else ","}
    if not unclear:
        return values
    numbers, elsewhere = beside()
    marks = marks or (
        elsewhere if len(elsewhere) == 1 else _guess(unclear, [*numbers, *values.values()], whole)
    )
    if len(marks) == 1:
        values |= {text: pair["," in marks] for text, pair in unclear.items()}
    return values


def _guess(unclear: dict[str, tuple[float, float]], clear: list[float], whole: bool) -> set[str]:
    """The decimal mark of a column in which every separator has exactly three digits after it."""
    separators = {"," if "," in text else "." for text in unclear}
    if len(separators) > 1:
        return set()
    integers = bool(clear) and all(value.is_integer() for value in clear)
    # In 850, 920, 1,234 only the smallest values would have decimals, and each of them three.
    thousands = integers and 10 * max(min(map(abs, pair)) for pair in unclear.values()) <= max(clear) < 1000
    if separators == {"."}:
        if whole and (integers or not all(pair[0].is_integer() for pair in unclear.values())):
            return {","}  # no count is 1.2
        return set() if thousands else {"."}
    # No format writes 1,250 for 1.25 and yet leaves 500 with no decimals.
    padded = integers and any(text.rstrip().endswith("0") for text in unclear)
    return {"."} if whole or thousands or padded else set()
