"""Life data in the one form that every layout is read into."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from relxl.stats.data.stress_history import StressHistory
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Floats, Ints, distinct_rows, totals
from relxl.stats.numerics.memo import Content, content_of

UNKNOWN_MODE = -1
MOST_LEGS = 5000


@dataclass(frozen=True, eq=False, kw_only=True)
class LifeData:
    """`count` units failed in (start, end]. Equal ends are an exact time; an infinite end, survivors.

    Rows of count 0 are readouts that found nothing: they add nothing to a likelihood, but they
    belong to the design of the test. `stress` has a column for each name of the model's laws.
    `entry` is the age at which a row's units came under watch, and is at most `start`.
    `leg` and `mode`, where the table has them, index `leg_names` and `mode_names`.
    Where stress changed with time, `history` indexes `histories`, and `stress` has each one's lowest levels.
    `signed` data are values of either sign. There 0 is a value like any other, and a row that is only known
    to lie below its `end` has a `start` of −inf.

    Every field that is an array has one row for each row of the data, and every other field is hashable.
    Copying and the cache key rely on that alone, so a new field needs no further code here.
    """

    start: Floats
    end: Floats
    count: Floats
    stress: Floats
    entry: Floats | None = None
    leg: Ints | None = None
    leg_names: tuple[str, ...] = ()
    mode: Ints | None = None
    mode_names: tuple[str, ...] = ()
    history: Ints | None = None
    histories: tuple[StressHistory, ...] = ()
    signed: bool = False

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def exact(self) -> Bools:
        return np.equal(self.start, self.end)

    @cached_property
    def failed(self) -> Bools:
        return np.isfinite(self.end)

    @cached_property
    def units(self) -> float:
        return float(self.count.sum())

    @cached_property
    def failures(self) -> float:
        return float(self.count @ self.failed)

    @property
    def enters_late(self) -> bool:
        return self.entry is not None and bool(self.entry.any())

    def since_entry(self) -> LifeData:
        """The same rows, with times counted from each one's entry."""
        if self.entry is None:
            return self
        return replace(self, start=self.start - self.entry, end=self.end - self.entry, entry=None)

    @cached_property
    def content(self) -> Content:
        return content_of([getattr(self, name) for name in self.__dataclass_fields__])

    def _columns(self) -> dict[str, Any]:
        values = ((name, getattr(self, name)) for name in self.__dataclass_fields__)
        return {name: value for name, value in values if isinstance(value, np.ndarray)}

    def take(self, rows: Ints | Bools) -> LifeData:
        return replace(self, **{name: values[rows] for name, values in self._columns().items()})

    @staticmethod
    def joined(parts: Sequence[LifeData]) -> LifeData:
        """Parts that were taken from one data set, as one again."""
        names = parts[0]._columns()
        whole: dict[str, Any] = {name: np.concatenate([getattr(p, name) for p in parts]) for name in names}
        return replace(parts[0], **whole)

    def merged(self) -> LifeData:
        """Equal rows as one, in an order that does not depend on the order given."""
        others = [values for name, values in self._columns().items() if name not in ("stress", "count")]
        _, place = distinct_rows(np.column_stack([self.stress, *others]))
        count = totals(place, self.count)
        sample = np.empty(len(count), dtype=np.intp)
        sample[place] = np.arange(len(place))
        return replace(self.take(sample), count=count)

    def condensed(self) -> LifeData:
        """Merged, if so many rows are equal that it pays to sort them."""
        repeats = len(self) > 2000 and len(np.unique(self.start[:: len(self) // 500])) < 100
        return self.merged() if repeats else self

    def legs(self, most: int = MOST_LEGS) -> list[LifeData]:
        """The rows of each test condition, in ascending order of stress, and then by leg label."""
        key = self.stress if self.leg is None else np.column_stack([self.stress, self.leg])
        levels, place = distinct_rows(key)
        caps.check_work(len(levels), most, "The number of legs", "Round the stresses to their set points.")
        order = np.argsort(place, kind="stable")
        return [self.take(rows) for rows in np.split(order, np.cumsum(np.bincount(place))[:-1])]
