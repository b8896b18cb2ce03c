"""One column of a table. Cells are read by the distinct value, so a long column costs no loop in Python."""

from __future__ import annotations

import datetime
import math
import re
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from types import NoneType
from typing import Any

import numpy as np

from relxl.errors import Cause, Diagnosis, Fix, RelError
from relxl.sheet.cells.numbers import two_readings
from relxl.sheet.cells.values import finite, fold, is_error, show
from relxl.sheet.reading.table.durations import is_duration, read_durations
from relxl.sheet.reading.table.text_numbers import plain_numbers, text_numbers
from relxl.sheet.reading.vocabulary.headings import Heading, read_heading, unit_named
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.laws import Constants
from relxl.stats.numerics.arrays import Bools, Floats, Ints

# Minitab writes * for a missing value, JMP a dot, R and pandas NA and NaN.
MISSING_MARKS = frozenset({"*", ".", "•", "·", "-", "–", "—", "--", "na", "n/a", "nan", "null", "<na>"})
_SAMPLE = 200  # cells that are looked at to tell what kind of column this is
_LONGEST_LABEL = 1000  # characters
_NUMERIC = frozenset({float, int, NoneType})
_COUNTS = Tag.UNITS | Tag.FAILS | {"count", "qty", "quantity"}  # headings under which "1.200" is 1200
_ORDINARY = _NUMERIC | {str, bool}
_TIME_OF_DAY = 'which may be a time of day. For durations, give the heading a unit, as in "Time (h:mm)".'
_WITH_UNIT = re.compile(r"\s*([<>≤≥]?[^a-zA-Z°º℃℉µ]{0,40}\d)\s*([°º℃℉µa-zA-Z][^\d+]{0,12}\d?)(\+?)\s*")


def is_missing(cell: object) -> bool:
    """Whether a cell is blank, or holds another program's mark for a missing value."""
    if isinstance(cell, str):
        text = cell.strip()
        return not text or text.casefold() in MISSING_MARKS
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def ordinary(cell: Any) -> Any:
    """Any object as a number, text, bool, date or None."""
    if type(cell) in _ORDINARY:
        return cell
    if type(cell).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(cell, bool | np.bool_):
        return bool(cell)
    if isinstance(cell, float | int | np.floating | np.integer | Decimal):
        with suppress(ValueError, OverflowError):
            return float(cell)
    if isinstance(cell, datetime.timedelta):
        return f"{cell} h"
    return cell if isinstance(cell, datetime.date) else str(cell)


def to_celsius(levels: Floats, unit: str, constants: Constants, swing: bool = False) -> Floats:
    """Rounded, so that 358.15 K and 185 °F are the very level that 85 °C is."""
    if unit == "K":
        exact = levels if swing else levels - constants.kelvin
    elif unit == "F":
        exact = (levels if swing else levels - 32) / 1.8
    else:
        return levels
    return np.where(np.abs(exact) < 1e6, np.round(np.clip(exact, -1e6, 1e6), 10), exact)


@dataclass(frozen=True)
class Source:
    """The range that cells came from. `marks` gives the decimal marks that its texts leave no doubt about."""

    name: str
    across: bool = False
    marks: Callable[[], set[str]] = set
    single: bool = False  # the range is one cell

    def where(self, number: int) -> str:
        if self.single:
            return self.name
        return f"{'Column' if self.across else 'Row'} {number} of {self.name}"


class Column:
    """`rows` has the number, from 1, that each cell's row has in the range."""

    def __init__(
        self, heading: Heading, cells: list[Any], rows: Ints, source: Source, place: int = 0
    ) -> None:
        self.kinds = self._kinds(cells)
        if not self.kinds <= _ORDINARY:
            self.__dict__.pop("distinct", None)
            cells = list(map(ordinary, cells))
            self.kinds = set(map(type, cells))
        self.heading, self.cells, self.rows, self.source, self.place = heading, cells, rows, source, place

    def _kinds(self, cells: list[Any]) -> set[type]:
        """The types of the cells. In a column of words, one pass finds both these and the distinct cells."""
        if cells and type(cells[0]) is str and cells[0].isalpha():
            with suppress(TypeError):  # cells that cannot be hashed
                self.distinct = list(dict.fromkeys(cells))
                if set(map(type, self.distinct)) == {str}:
                    return {str}
        return set(map(type, cells))

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def title(self) -> str:
        """The column as a message names it."""
        return show(self.heading.text) if self.heading.text else self.by_place

    @property
    def by_place(self) -> str:
        return f"{'row' if self.source.across else 'column'} {self.place + 1}"

    @property
    def name(self) -> str:
        """The column as an option names it. An option cannot hold ; or =, and a comma divides a list."""
        spellings = (text for text in (self.heading.text, self.heading.name) if not re.search("[;=,]", text))
        return next(spellings, "") or self.by_place

    @property
    def origin(self) -> tuple[str, int]:
        """Its range and its place there, which it keeps when its cells are changed."""
        return self.source.name, self.place

    def where(self, row: int) -> str:
        return self.source.where(int(self.rows[row]))

    def refuse(self, bad: Bools, why: str, *advice: Fix | str, cause: Cause = Cause.CELL) -> None:
        """Refuse the first cell marked in `bad`, if there is one. `why` follows what was found."""
        if np.count_nonzero(bad):
            row = int(bad.argmax())
            if is_error(self.cells[row]):
                why, advice, cause = ". Fix that cell first.", (), Cause.CELL
            raise unclear(cause, self.holding(row) + why, [self], *advice)

    def holding(self, row: int) -> str:
        """The start of a sentence that names a cell and its value."""
        cell = self.cells[row]
        found = show(None if cell != cell else cell)
        if self.source.single:
            return f"{self.source.name} is {found}"
        under = "under" if self.heading.text and not self.source.across else "in"
        return f"{self.where(row)} has {found} {under} {self.title}"

    def with_cells(self, cells: list[Any], heading: Heading | None = None) -> Column:
        return Column(heading or self.heading, cells, self.rows, self.source, self.place)

    def replaced(self, where: Bools, cells: Sequence[Any] | None = None) -> Column:
        """With the cells marked in `where` taken from `cells`, or left blank."""
        others = cells or [None] * len(self)
        return self.with_cells(
            [o if w else c for c, o, w in zip(self.cells, others, where.tolist(), strict=True)]
        )

    def take(self, rows: Ints) -> Column:
        cells = list(map(self.cells.__getitem__, rows.tolist()))
        return Column(self.heading, cells, self.rows[rows], self.source, self.place)

    @cached_property
    def distinct(self) -> list[Any]:
        return list(dict.fromkeys(self.cells))

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells that hold text."""
        if self.kinds == {str}:
            return self.distinct
        return list(dict.fromkeys(filter(str.__instancecheck__, self.cells))) if str in self.kinds else []

    @cached_property
    def first_texts(self) -> list[str]:
        """The distinct texts of the first rows, by which to tell what kind of column this is."""
        return (
            list(dict.fromkeys(filter(str.__instancecheck__, self.cells[:_SAMPLE]))) if self.has_words else []
        )

    @property
    def errors(self) -> list[str]:
        return list(filter(is_error, self.texts)) if self.has_words else []

    def among(self, wanted: Iterable[Any]) -> Bools:
        chosen = set(wanted)
        if not chosen:
            return np.zeros(len(self), dtype=bool)
        return np.frombuffer(bytearray(map(chosen.__contains__, self.cells)), dtype=bool)

    def matching(self, pattern: re.Pattern[str]) -> Bools:
        """The cells whose whole text matches."""
        return self.among(() if self._plain is not None else filter(pattern.fullmatch, self.texts))

    @cached_property
    def _plain(self) -> Floats | None:
        """The values, where every cell is a number or None, or every cell spells one plainly."""
        if self.kinds <= _NUMERIC:
            with suppress(OverflowError):
                if NoneType in self.kinds:
                    return np.array(self.cells, dtype=np.float64)
                return np.fromiter(self.cells, np.float64, len(self.cells))
        elif self.kinds == {str}:
            values = plain_numbers(self.cells)
            return None if values is None else np.fromiter(values, np.float64, len(values))
        elif self.kinds <= _NUMERIC | {str} and self.texts == [""]:  # a blank, as Calc passes it
            with suppress(OverflowError):
                return np.array(list(map({"": math.nan}.get, self.cells, self.cells)), dtype=np.float64)
        return None

    @property
    def has_words(self) -> bool:
        """False where a quick look shows that the column holds only numbers and blanks."""
        return self._plain is None

    @cached_property
    def blank(self) -> Bools:
        """The cells that are blank or marked as missing."""
        if self._plain is not None:
            return np.isnan(self._plain)
        tidy = list(map(str.casefold, map(str.strip, self.texts)))
        marked = []
        if "" in tidy or not MISSING_MARKS.isdisjoint(tidy):
            marked = [
                t for t, word in zip(self.texts, tidy, strict=True) if not word or word in MISSING_MARKS
            ]
        blank = self.among([*marked, None] if NoneType in self.kinds else marked)
        if float in self.kinds:
            cells = np.fromiter(self.cells, object, len(self))
            blank |= cells != cells
        return blank

    @cached_property
    def values(self) -> Floats:
        """The number in each cell, and NaN where there is none."""
        return self._values(whole=self.heading.key in _COUNTS)

    def _values(self, whole: bool) -> Floats:
        if self._plain is not None:
            return self._plain

        def beside() -> tuple[list[float], set[str]]:
            return [v for v in map(finite, self.distinct) if v is not None], self.source.marks()

        known: dict[Any, float] = dict.fromkeys(self.texts, math.nan)
        known |= text_numbers([text for text in self.texts if text], beside, whole)
        if self.kinds <= _NUMERIC | {str}:
            with suppress(OverflowError):
                return np.array(list(map(known.get, self.cells, self.cells)), dtype=np.float64)
        odd = (known[c] if isinstance(c, str) else c if type(c) is float else finite(c) for c in self.cells)
        return np.array(list(odd), dtype=np.float64)

    @cached_property
    def numeric(self) -> bool:
        """Whether numbers fill at least half of the cells that are not blank."""
        if self._plain is not None:
            return bool(np.count_nonzero(self.blank) < len(self))
        few_words = self.kinds == {str} and len(self.first_texts) < 10 and len(self.texts) < 10
        if few_words and not any(map(looks_numeric, self.texts)):
            return False
        filled = self.cells[:_SAMPLE]
        if any(map(is_missing, filled)):
            filled = [self.cells[row] for row in np.flatnonzero(~self.blank)[:_SAMPLE].tolist()]
        return 2 * sum(map(looks_numeric, filled)) >= max(len(filled), 1)

    def numbers(self, blanks: bool = False, whole: bool = False) -> Floats:
        """A finite number for each cell, or a refusal that names the row. With `blanks`, a blank is NaN."""
        values = self._values(whole) if whole else self.values
        good = np.isfinite(values)
        if np.count_nonzero(good) < len(values):
            bad = ~(good | self.blank) if blanks else ~good
            cell = self.cells[int(bad.argmax())]
            doubt = _TIME_OF_DAY if isinstance(cell, str) and is_duration(cell) else two_readings(cell)
            self.refuse(bad, f", {doubt}" if doubt else ", where a number belongs.")
        return values

    def counts(self, blanks: bool = False) -> Floats:
        """Whole numbers of 0 or more."""
        values = self.numbers(blanks, whole=True)
        whole = np.rint(values)
        if np.count_nonzero((values != whole) | (values < 0) | (values > 2**53)):
            self.refuse(values < 0, ", but a count cannot be negative.")
            self.refuse(np.abs(values - whole) > 1e-9, ", but a count must be a whole number.")
            self.refuse(values > 2**53, ", which is too large for a count.")
        return whole

    def celsius(self, constants: Constants, blanks: bool = False) -> Floats:
        """The numbers, converted if the heading or the cells say K or °F. Others are left as they are."""
        column = self.without_units()
        return to_celsius(column.numbers(blanks), column.heading.unit, constants, column.heading.swing)

    @property
    def measured(self) -> Column:
        """As `without_units`, for a column that may be unrelated: "12A" and "13B" are left as they are."""
        with suppress(RelError):
            if any(is_duration(text, marked=True) for text in self.first_texts[:3] if ":" in text):
                return self.as_times()
            if self.has_words and any(map(_WITH_UNIT.fullmatch, self.texts[:_SAMPLE])):
                return self.without_units()
        return self

    @property
    def holds_durations(self) -> bool:
        return bool(read_durations(self.first_texts, self.heading)[0])

    def as_times(self) -> Column:
        """As `without_units`, for a column that is known to hold times. Then 862:30 is 862.5 hours."""
        if not self.holds_durations:
            return self.without_units()
        values, unit = read_durations(self.texts, self.heading)
        if not time_unit(self.heading):
            numbers = ~self.among(values) & (self.values > 0)
            self.refuse(
                numbers, ", among durations such as 12:30. Give the heading a unit, or write all alike."
            )
        heading = self.heading if time_unit(self.heading) == unit else replace(self.heading, unit=unit)
        return self.with_cells(list(map(values.get, self.cells, self.cells)), heading)

    def without_units(self) -> Column:
        """Cells such as "125 °C" or "500 h" as numbers, with their one unit moved to the heading."""
        if not self.has_words:
            return self
        found = {text: match for text in self.texts if (match := _WITH_UNIT.fullmatch(text))}
        found = {text: match for text, match in found.items() if not re.fullmatch(r"[eE]-?\d", match[2])}
        if not found:
            return self
        units = {text: unit_named(match[2]) for text, match in found.items()}
        unit = self.heading.unit or next(iter(units.values()))
        self.refuse(
            self.among(text for text in units if units[text] != unit),
            f", but the column is in {unit}. Use one unit, and put it in the heading.",
        )
        if not self.heading.unit and unit != "C" and np.count_nonzero(~self.blank & ~self.among(found)):
            self.refuse(self.among(found), ", where a number belongs. Put any unit in the heading.")
        bare = {text: match[1] + match[3] for text, match in found.items()}
        return self.with_cells(list(map(bare.get, self.cells, self.cells)), replace(self.heading, unit=unit))

    def labels(self) -> tuple[Ints, tuple[str, ...]]:
        """A code for each cell, -1 for a blank, and the names that they index. Case and spacing do not matter."""
        self.refuse(self.among(self.errors), "")
        names: dict[str, tuple[int, str]] = {}
        codes: dict[Any, int] = {}
        for cell in self.distinct:
            if is_missing(cell):
                codes[cell] = -1
                continue
            name = short_label(cell)
            codes[cell] = names.setdefault(fold(name), (len(names), name))[0]
        coded = np.fromiter(map(codes.__getitem__, self.cells), np.intp, len(self))
        return coded, tuple(name for _, name in names.values())

    def filled_down(self) -> Column:
        """A value written once for its block, repeated in the empty cells below it.

        A column with few gaps, or with one value in two rows running, is kept row by row: its blanks stay blank.
        """
        if not np.count_nonzero(self.blank):
            return self
        written = ~self.blank | self.among(text for text in self.texts if text.strip())
        running = np.flatnonzero(written[1:] & written[:-1]).tolist()
        few_gaps = 3 * np.count_nonzero(~written) < len(self)
        if running and (few_gaps or any(self.cells[row] == self.cells[row + 1] for row in running)):
            return self
        above = np.maximum.accumulate(np.where(written, np.arange(len(self)), 0))
        return self.with_cells(list(map(self.cells.__getitem__, above.tolist())))


def diagnosis(cause: Cause, finding: str, columns: Iterable[Column], *advice: Fix | str) -> Diagnosis:
    return Diagnosis(cause, finding, tuple(column.origin for column in columns if column), advice)


def unclear(cause: Cause, finding: str, columns: Iterable[Column], *advice: Fix | str) -> RelError:
    """The refusal of a table because of these columns."""
    return RelError(diagnosis(cause, finding, columns, *advice))


_NUMBER_LIKE = re.compile(r"\s*[<>≤≥]?=?\s*[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?\s*[+%]?\s*")


def looks_numeric(cell: object) -> bool:
    """Whether a cell is a number, or text such as "1,5", "500+" or "<24"."""
    if isinstance(cell, str):
        return len(cell) < 60 and _NUMBER_LIKE.fullmatch(cell) is not None
    return isinstance(cell, float | int | np.number) and not isinstance(cell, bool) and cell == cell


def label_text(cell: Any) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split())
    number = finite(float(cell) if isinstance(cell, bool) else cell)  # some hosts pass TRUE as 1
    return show(cell) if number is None else f"{number:.15g}"


def short_label(cell: Any) -> str:
    """As results show it. Very long labels that differ only at their ends keep different names."""
    text = label_text(cell)
    if len(text) <= _LONGEST_LABEL:
        return text
    return f"{text[: _LONGEST_LABEL - 10]}… {zlib.crc32(fold(text).encode(errors='replace')):08x}"


def loose_column(cells: Sequence[Any], name: str, heading: str = "") -> Column:
    """Cells that belong to no table, as a column."""
    return Column(
        read_heading(heading), list(cells), np.arange(1, len(cells) + 1), Source(name, single=len(cells) == 1)
    )
