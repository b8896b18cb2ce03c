"""Which column of a table of life data is the time, the status, the count and so on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from relxl.errors import Diagnosis
from relxl.sheet.cells.options import Options
from relxl.sheet.reading.life.lives import NO_LIVES, Lives
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.table.column import Column, loose_column
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, role_of

NO_COLUMN = loose_column([], "data")  # it is empty, and so false
_SINGLE = ("time", "start", "entry", "count", "fails", "units", "removed", "remaining", "leg", "mode")
_SEVERAL = ("status", "others", "stresses")


@dataclass(frozen=True)
class Roles:
    """What is known of a table so far. Each rule takes one and may give another.

    With `start`, `time` is the end of an interval. `others` have no part in the lives, and `stresses` are those
    of them that the model takes. `table` has the rows that are still in use.
    """

    table: DataTable
    options: Options
    laws: Sequence[LawText]
    others: tuple[Column, ...]
    any_sign: bool = False  # the model allows values of 0 and below
    time: Column = NO_COLUMN
    start: Column = NO_COLUMN
    entry: Column = NO_COLUMN
    status: tuple[Column, ...] = ()
    count: Column = NO_COLUMN
    fails: Column = NO_COLUMN
    units: Column = NO_COLUMN
    removed: Column = NO_COLUMN
    remaining: Column = NO_COLUMN
    leg: Column = NO_COLUMN
    mode: Column = NO_COLUMN
    stresses: tuple[Column, ...] = ()
    ignored: tuple[Column, ...] = ()
    cumulative: bool = False  # `fails` is a running total
    once: bool = False  # each row is a group of its own, inspected once
    one_sample: bool = False  # the user says so, and units that go missing between readouts were removed
    tallied: bool = False  # `fails` and `units` came from cells such as 1/77
    rows_are_legs: bool = False  # the readout times ran across the table
    stacked: tuple[Column, ...] = ()  # columns of the user's table that were put one below another
    unstacked: DataTable | None = None  # the table before that
    notes: tuple[str, ...] = ()
    doubts: tuple[Diagnosis, ...] = ()  # guesses that the user should check. They add no row to a result
    lives: Lives = NO_LIVES

    @property
    def free(self) -> Sequence[Column]:
        """The columns that a rule may still give a role."""
        return [c for c in self.others if c not in self.stresses] if self.stresses else self.others

    @cached_property
    def _suggested(self) -> set[Role]:
        return {role_of(column.heading) for column in self.free}

    def headed(self, *roles: Role) -> list[Column]:
        """The free columns whose headings suggest one of these roles."""
        if not self.others or self._suggested.isdisjoint(roles):
            return []
        return [column for column in self.free if role_of(column.heading) in roles]

    @property
    def used(self) -> list[Column]:
        """The columns that say what happened to the units."""
        single = (self.time, self.start, self.count, self.fails, self.removed, self.units, self.remaining)
        return [*filter(None, single), *self.status]

    def new_column(self, heading: str, cells: list[Any]) -> Column:
        """One that the user's table does not have. Its place is below 0, and below that of any other."""
        place = min(column.place for column in (NO_COLUMN, *self.used, *self.others)) - 1
        return Column(read_heading(heading), cells, self.table.rows, self.table.source, place)

    def given(self, note: str = "", /, **fields: Any) -> Roles:
        """With these fields changed. A column that gets a role leaves `others`, unless they are given too."""
        if "others" not in fields:
            taken = [*filter(Column.__instancecheck__, fields.values()), *fields.get("status", ())]
            origins = [column.origin for column in taken if column]
            fields["others"] = tuple([column for column in self.others if column.origin not in origins])
        if note:
            fields["notes"] = (*self.notes, note)
        changed = object.__new__(
            Roles
        )  # ten times quicker than dataclasses.replace, which a small fit would feel
        changed.__dict__.update(self.__dict__, **fields)
        changed.__dict__.pop("_suggested", None)
        return changed

    def doubting(self, doubt: Diagnosis) -> Roles:
        return self.given(others=self.others, doubts=(*self.doubts, doubt))

    def mapped(self, change: Callable[[Column], Column], table: DataTable) -> Roles:
        """With every column changed alike, to fit the rows of `table`."""
        once = cache(change)
        fields: dict[str, Any] = {name: once(column) for name in _SINGLE if (column := getattr(self, name))}
        fields |= {name: tuple(map(once, getattr(self, name))) for name in _SEVERAL}
        return self.given(table=table, **fields)
