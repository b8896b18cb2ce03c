"""What each layout of life data is read into, and the reading of times that all of them share."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.vocabulary.phrases import SURVIVORS_LABEL
from relxl.stats.numerics.arrays import Bools, Floats, Ints

AT_ZERO = (
    ", but no unit can fail at time 0. If it was dead on arrival, leave it out; if it was found failed at "
    'the first check, give that time, as in "<24".'
)


@dataclass(frozen=True)
class Lives:
    """Rows as in LifeData. Each came from the table's row `source`, and has the stresses of row `origin`.

    `leg` and `leg_names` are set where the layout itself shows which rows were tested together.
    """

    start: Floats
    end: Floats
    count: Floats
    source: Ints
    origin: Ints
    layout: str = ""
    leg: Ints | None = None
    leg_names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    assumed: bool = False  # nothing says which units failed, so all are taken to have
    signed: bool = False  # as in LifeData
    new_units: float = 0.0  # survivors at time 0, which are left out
    removed: Bools | None = None  # the survivors that a column of removals gives
    keys: tuple[Column, ...] = ()  # the columns that tell the legs of readouts apart
    changing: tuple[Column, ...] = ()  # columns that change within a leg, and so cannot be its stress

    @property
    def listed(self) -> bool:
        """Whether the table lists its units, and does not count failures at readouts."""
        return self.layout in ("times", "status", "intervals")


NO_LIVES = Lives(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.intp), np.empty(0, np.intp))


@dataclass(frozen=True)
class Times:
    """A column of times, NaN where blank. `after` marks "500+" and ">500", and `before` marks "<24"."""

    values: Floats
    after: Bools | None = None
    before: Bools | None = None


def read_times(column: Column, any_sign: bool = False) -> Times:
    bare, after, before = column, None, None
    if column.has_words and re.search("[+<>≤≥＋＜＞]", "".join(column.texts)):
        tidy = {text: unicodedata.normalize("NFKC", text).strip() for text in column.texts}
        late = {text: t[:-1] for text, t in tidy.items() if t.endswith("+")}
        late |= {text: t[1:].removeprefix("=") for text, t in tidy.items() if t.startswith((">", "≥"))}
        early = {text: t[1:].removeprefix("=") for text, t in tidy.items() if t.startswith(("<", "≤"))}
        stripped = {text: number for text, number in (late | early).items() if number.strip()[-1:].isdigit()}
        bare = column.with_cells(list(map(stripped.get, column.cells, column.cells)))
        after, before = column.among(late.keys() & stripped), column.among(early.keys() & stripped)
    if bare.has_words:
        bare.refuse(
            bare.among(t for t in bare.texts[:200] if SURVIVORS_LABEL.fullmatch(t)),
            '. For readouts, head the failures "fails", or name their column with fails=. Otherwise give the '
            'survivors their time, as in "1000+".',
        )
    values = bare.numbers(blanks=True)
    if not any_sign:
        column.refuse(values < 0, ", but a time cannot be negative.")
    return Times(values, after, before)


def level_codes(column: Column) -> Ints:
    """A code for each distinct level or label, in no fixed order, and -1 for a blank."""
    if not column.numeric or np.count_nonzero(np.isnan(column.values) != column.blank):
        return column.labels()[0]
    codes: Ints = np.unique(column.values, return_inverse=True)[1]
    codes[column.blank] = -1
    return codes
