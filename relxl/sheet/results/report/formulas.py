"""The formula that gives a figure of a report, as an English spreadsheet spells it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from relxl.sheet.cells.values import Cell, fold
from relxl.sheet.results.report.option_list import OptionList
from relxl.sheet.runtime.registry import functions, lookup

DATA = "data"  # stands for the table's range


@dataclass(frozen=True)
class Percent:
    fraction: float


Argument = Cell | Percent | Sequence[Sequence[Cell]]


def call(name: str, options: OptionList, *arguments: Argument) -> str:
    """A call on the table, with those of the options that the function takes."""
    function = lookup(name)
    others = _option_names() - {fold(option.name) for option in function.options}
    taken = options.without(*others).text
    skipped = [None] * (len(function.inputs) - 1 - len(arguments))
    parts = [DATA, *map(_literal, [*arguments, *skipped, taken or None])]
    return f"{name}({', '.join(parts).rstrip(', ')})"


def get(table: str, *labels: str) -> str:
    return f"REL_GET({table}, {', '.join(map(_literal, labels))})"


@cache
def _option_names() -> frozenset[str]:
    """Those of the functions that a report stands on. Any other name is a parameter of the model."""
    return frozenset(
        fold(option.name)
        for name in ("REL_LIFE", "REL_GROUPS")
        for option in functions()[name].options
        if option.name != "age"
    )


def _literal(value: Argument) -> str:
    if isinstance(value, Percent):
        return f"{100 * value.fraction:.12g}%"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, float | int):
        return f"{value:.15g}"
    if not value or not value[0]:
        return ""
    rows = ";".join(",".join(map(_literal, row)) for row in value)
    return rows if len(value) == 1 == len(value[0]) else f"{{{rows}}}"
