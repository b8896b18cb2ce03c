"""The rows of data of a table, under their headings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relxl.errors import Diagnosis, RelError, listing, suggestion
from relxl.sheet.reading.table.column import Column, Source
from relxl.sheet.reading.table.locate import filled
from relxl.sheet.reading.vocabulary.headings import key
from relxl.stats.numerics.arrays import Bools, Ints

_NAMED_ROWS = 8  # a note lists this many rows


@dataclass(frozen=True)
class DataTable:
    """The rows of data under the headings. `rows` has the number, from 1, that each has in the range.

    `first` is the number of the range's first row below the headings. `titles` are the texts above the
    headings, and `footnotes` the remarks under the table.
    """

    source: Source
    columns: tuple[Column, ...]
    rows: Ints
    headed: bool = True
    first: int = 2
    notes: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    left_out: tuple[int, ...] = ()
    guesses: tuple[Diagnosis, ...] = ()  # the rows that were left out for their numbers alone

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, row: int) -> str:
        return self.source.where(int(self.rows[row]))

    @property
    def listing(self) -> str:
        """The headings, for a message."""
        return listed(self.columns) if self.headed else "no headings"

    def find(self, *names: str) -> Column | None:
        """The one column with any of these names, whatever its case, spacing and unit."""
        keys = set(map(key, names))
        found = [c for c in self.columns if c.heading.key in keys or key(c.heading.text) in keys]
        if len(found) > 1:
            raise RelError(f"{self.source.name} has {listed(found)}, which mean the same. Keep one of them.")
        return found[0] if found else None

    def need(self, *names: str) -> Column:
        column = self.find(*names)
        if column is None:
            hint = suggestion(names[0], (c.heading.text for c in self.columns))
            raise RelError(f'{self.source.name} has no column "{names[0]}".{hint} It has {self.listing}.')
        return column

    def others(self, *used: Column | None) -> list[Column]:
        return [column for column in self.columns if column not in used]

    def take(self, rows: Ints | Bools) -> DataTable:
        places = np.flatnonzero(rows) if rows.dtype == bool else np.asarray(rows, dtype=np.intp)
        return replace(self, columns=tuple(c.take(places) for c in self.columns), rows=self.rows[places])

    def without(self, rows: Bools, what: str) -> DataTable:
        """Less these rows, with a note that names them as `what`."""
        if not np.count_nonzero(rows):
            return self
        numbers = self.rows[rows].tolist()
        note = left_out_note(self.source, numbers, what)
        return replace(self.take(~rows), notes=(*self.notes, note), left_out=(*self.left_out, *numbers))

    def line(self, row: int) -> list[Any]:
        """The cells of a row that are not blank."""
        return filled(column.cells[row] for column in self.columns)


def listed(columns: Iterable[Column]) -> str:
    titles = [column.title for column in columns]
    titles = titles if len(titles) <= 12 else [*titles[:11], "more"]
    return listing(titles)


def left_out_note(source: Source, numbers: Sequence[int], what: str) -> str:
    more = f" and {len(numbers) - _NAMED_ROWS:,} more" if len(numbers) > _NAMED_ROWS else ""
    line = ("column" if source.across else "row") + "s" * (len(numbers) > 1)
    return f"Left out {line} {', '.join(map(str, numbers[:_NAMED_ROWS]))}{more} of {source.name}: {what}."
