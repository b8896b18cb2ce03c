"""The steps of a stress profile, once they are read."""

from __future__ import annotations

from dataclasses import dataclass

from relxl.errors import RelError
from relxl.sheet.cells.values import fold, show
from relxl.sheet.reading.table.column import Column
from relxl.stats.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Stress:
    """The level at the start and at the end of each step, under one heading."""

    first: Column
    last: Column


@dataclass(frozen=True)
class Profile:
    """`legs` has the rows of each leg in order of time, by its name; with no leg column, one entry named "".

    An `end` of infinity is a last step that goes on for as long as the units run.
    """

    start: Floats
    end: Floats
    stresses: list[Stress]
    legs: dict[str, Ints]
    leg: Column | None
    time_unit: str
    notes: tuple[str, ...] = ()
    rates: tuple[Column, ...] = ()  # columns of ramp rates that are not, or not yet, part of the stresses

    def rows_of(self, leg: str) -> Ints:
        if self.leg is None:
            return self.legs[""]
        found = next((rows for name, rows in self.legs.items() if fold(name) == fold(leg)), None)
        if found is None:
            raise RelError(
                f"The data have the leg {show(leg)}, but the profile has no steps for it. Its legs are: "
                f"{', '.join(self.legs)}."
            )
        return found
