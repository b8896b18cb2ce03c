"""What a cell is to the rest of its column: their sum, average or number, or a label unlike theirs."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from enum import Enum, IntEnum
from typing import Any

import numpy as np

from relxl.sheet.cells.values import is_error
from relxl.sheet.reading.table.column import Column, is_missing, label_text, looks_numeric
from relxl.sheet.reading.vocabulary.headings import english_words
from relxl.sheet.reading.vocabulary.phrases import TOTAL
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats

_SAMPLE = 200
_SORTED = 5  # so many values in order are sorted
_UNDER_WORDS = 0.01  # the chance that a column of words ends in their number
_STARTS_AS_TOTAL = re.compile(r"\s*(?:total|sum)\b", re.IGNORECASE)


class Relation(Enum):
    """What a cell is to the rest of its column."""

    SUM = "sum"
    AVERAGE = "average"
    NUMBER = "number"
    GAP = "the only cell with no value"
    SAME = "the value of every row"
    NEUTRAL = "one of several blanks, or the largest value"
    OTHER = "a value of its own"


SUMMARIES = (Relation.SUM, Relation.AVERAGE, Relation.NUMBER)


class Label(IntEnum):
    """A row's label beside the others. Of several labels, the highest counts."""

    NONE = 0
    FREE = 1  # the labels have no pattern
    MISSING = 2
    ALIKE = 3  # as "Lot 3" after "Lot 1" and "Lot 2"
    APART = 4
    MENTIONS_TOTAL = 5  # as "All lots" does, but also "Total off"
    TOTAL = 6


def says_total(cell: Any) -> bool:
    """For a label among dates or periods, where "Total returns" can be nothing else."""
    return isinstance(cell, str) and bool(TOTAL.fullmatch(cell) or _STARTS_AS_TOTAL.match(cell))


def ends_apart(labels: Sequence[Any]) -> bool:
    """Whether the last label is missing, or is not one more of their kind."""
    return label_compared(labels, len(labels) - 1) is not Label.ALIKE


def level_compared(level: Column, weights: Column, row: int) -> Relation:
    """An average that is weighted by the amounts is as telling as a gap."""
    found = compared(level, row)
    values, amounts = np.delete(level.values, row), np.delete(weights.values, row)
    if found is Relation.OTHER and amounts.sum() > 0:
        value = float(level.values[row])
        return (
            Relation.GAP if abs(value - values @ amounts / amounts.sum()) <= _last_digit(value) / 2 else found
        )
    return found


def compared(column: Column, row: int) -> Relation:
    value, cell = float(column.values[row]), column.cells[row]
    if column.blank[row]:
        return Relation.GAP if np.count_nonzero(column.blank) == 1 else Relation.NEUTRAL
    if value != value:  # a word among numbers is a label
        is_label = isinstance(cell, str) and cell.strip()[0].isalpha() and not is_error(cell)
        return Relation.GAP if is_label and np.count_nonzero(np.isnan(column.values)) == 1 else Relation.OTHER
    known = column.values[~np.isnan(column.values)] if math.isnan(column.values.sum()) else column.values
    total, others = float(known.sum()) - value, len(known) - 1
    if value > 0 and math.isclose(value, total, rel_tol=1e-9):
        return Relation.SUM
    if others and known.min() == known.max():
        return Relation.SAME
    if value == len(column) - 1 - np.count_nonzero(column.blank):
        return Relation.NUMBER
    mean = total / others if others else math.nan
    if abs(value - mean) <= 0.5 and abs(value - mean) <= _last_digit(value) / 2 and value not in (0, 1):
        return Relation.AVERAGE
    largest = 1 < value == known.max() and np.count_nonzero(known == value) > 1
    return Relation.NEUTRAL if largest else Relation.OTHER


def _last_digit(value: float) -> float:
    """The worth of the last decimal that a number has, down to what rounding leaves of an exact one."""
    decimals = next(
        (places for places in range(9) if abs(value - round(value, places)) <= 1e-11 * abs(value)), 9
    )
    return max(10.0**-decimals, 1e-9 * abs(value))


def _step(values: Floats) -> float:
    """The largest number of which all are multiples."""
    digit = min(map(_last_digit, values.tolist()))
    return digit * max(math.gcd(*(round(min(abs(value) / digit, 1e300)) for value in values.tolist())), 1)


def chance_of(column: Column, row: int, kind: Relation) -> float:
    """Roughly, how often a cell of data would have this value: the step of the numbers over their spread."""
    value, rest = float(column.values[row]), np.delete(column.values, row)
    rest = rest[np.isfinite(rest)]
    if len(rest) < 2:  # a number under a column of words
        return _UNDER_WORDS if len(column) > 3 else 1.0
    step = _step(np.append(rest[:_SAMPLE], value))
    if kind is Relation.SUM:
        return step / value / np.count_nonzero(rest)
    falling = len(rest) >= _SORTED and bool(np.all(np.diff(rest) <= 0))
    if kind is Relation.NUMBER and value < rest.min():
        chance = step / rest.min() / (1 if falling else len(rest))
    elif kind is Relation.AVERAGE and math.isclose(value, rest.mean(), rel_tol=1e-9):
        chance = step / (2.5 * rest.std()) / len(rest)
    else:  # a rounded average is a rare kind of summary, and a likely value of a unit
        chance = 10 * step / max(2.5 * rest.std(), step)
    chance *= step / _step(rest[:_SAMPLE])  # the other numbers are rounder
    return min(chance, 1.0)


def _pattern(cell: Any) -> str:
    """ "Lot 1" and "Lot B" have one pattern, and "K3X91" and "M7" another."""
    return re.sub(r"\b(?:[a-z]|\w*\d\w*)\b", "#", label_text(cell)[:80].casefold())


def is_of_series(cells: Sequence[Any]) -> bool:
    """Whether the last label is numbered on from the others, as Q3 is after Q1 and Q2, and H1 is not."""
    *others, last = (re.sub(r"\d+|\b[a-z]\b", "#", label_text(cell)[:80].casefold()) for cell in cells)
    return last in others


def label_compared(cells: Sequence[Any], row: int) -> Label:
    cell, others = cells[row], [*cells[max(row - _SAMPLE, 0) : row], *cells[row + 1 : row + _SAMPLE]]
    named = [other for other in others if not is_missing(other)]
    if is_missing(cell):
        return Label.MISSING if len(named) == len(others) else Label.NONE
    patterns = set(map(_pattern, named))
    if _pattern(cell) in patterns or (looks_numeric(cell) and all(map(looks_numeric, named))):
        return Label.ALIKE
    words = english_words(label_text(cell))
    if TOTAL.fullmatch(label_text(cell)) or "".join(words) in Tag.TOTAL:
        return Label.TOTAL
    if not (Tag.TOTAL.isdisjoint(words) or "other" in words):  # not "all other phases"
        return Label.MENTIONS_TOTAL
    numbered = len(named) > 1 and all("#" in pattern for pattern in patterns) and len(patterns) == 1
    if numbered and _pattern(cell).startswith(min(patterns)):  # "Lot 2 requal"
        return Label.ALIKE
    return Label.APART if numbered else Label.FREE
