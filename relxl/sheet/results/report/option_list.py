"""Options as the user wrote them, so that they can be read for any function and shown in its formula."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from relxl.sheet.cells.options import Option, Options, read_options
from relxl.sheet.cells.values import Cell, fold
from relxl.sheet.reading.life.options import IGNORE
from relxl.sheet.reading.table.column import label_text

Pair = tuple[str, Cell]


@dataclass(frozen=True)
class OptionList:
    pairs: tuple[Pair, ...] = ()

    def get(self, *names: str) -> Cell:
        """The value under the first of these names that is given."""
        wanted = set(map(fold, names))
        return next((value for name, value in self.pairs if fold(name) in wanted), None)

    def plus(self, pairs: Iterable[Pair]) -> OptionList:
        """Columns to ignore join those that are listed. A pair that is there already is not repeated."""
        result = self
        for name, value in pairs:
            before = result.get(name)
            if name == IGNORE.name and before is not None:
                result, value = result.without(name), f"{label_text(before)}, {value}"
            elif before is not None and fold(label_text(before)) == fold(label_text(value)):
                continue
            result = OptionList((*result.pairs, (name, value)))
        return result

    def without(self, *names: str) -> OptionList:
        dropped = set(map(fold, names))
        return OptionList(tuple(pair for pair in self.pairs if fold(pair[0]) not in dropped))

    def read(self, known: Sequence[Option[Any]]) -> Options:
        """As a function reads them that declares `known` and takes a model's parameters."""
        return read_options([list(pair) for pair in self.pairs], known, keep_others=True)

    @property
    def text(self) -> str:
        return "; ".join(f"{name}={label_text(value)}" for name, value in self.pairs)
