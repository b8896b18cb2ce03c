"""A small table has no spare columns. An unused one is named, and one that would change the answer is refused."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.cells.common_options import POOL
from relxl.sheet.cells.options import Options
from relxl.sheet.reading.life.options import column_called, text_option
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import holds_numbers, is_serial_or_remark, numbers_rows, varies
from relxl.sheet.reading.vocabulary.meanings import TIMING, Role, role_of, says_how_many

RISE = text_option("rise", "The heading of a rise to add to the temperature, such as self-heating.")
_JUNCTION = frozenset(
    {"tj", "junction", "tjunction", "tch", "channel", "tchannel", "winding", "hotspot", "hot"}
)


def not_used(columns: Sequence[Column]) -> str:
    """Names those that hold numbers or tell rows apart, other than serial numbers and remarks."""
    named = [c for c in columns if (holds_numbers(c) or varies(c)) and not is_serial_or_remark(c)]
    return f"Not used: {listed(named)}." if named else ""


def would_change(column: Column, looks_like: str, *advice: Fix | str) -> RelError:
    return unclear(
        Cause.SPARE_COLUMN,
        f"{column.title} is not used, but it looks like {looks_like}, which would change the answer.",
        [column],
        *advice,
        Fix("To leave it out", ignore=column.name),
    )


def could_repeat_rows(column: Column) -> bool:
    """Whether its heading and its numbers could say how often each row occurs."""
    heading = column.heading
    counts = role_of(heading) is Role.COUNT or says_how_many(heading) or heading.key.startswith("rep")
    return counts and column.numeric and bool(np.any(column.values > 1)) and not numbers_rows(column)


def is_rise(column: Column) -> bool:
    heading = column.heading
    return heading.has(frozenset({"rise", "heating"})) and not heading.has(TIMING) and holds_numbers(column)


def with_rise(
    laws: Sequence[LawText], chosen: Sequence[Column], rest: Sequence[Column], options: Options
) -> tuple[list[Column], list[Column]]:
    """The columns `chosen` for the laws, and the `rest`, once the option rise has been added to the temperature."""
    of_laws = (law.law for law in laws for _ in law.columns or ("",))
    thermal = next((column for column, law in zip(chosen, of_laws, strict=False) if law.thermal), None)
    if thermal is None:
        if RISE in options:
            raise RelError('The option rise needs a law of temperature, such as "arrhenius".')
        return list(chosen), list(rest)
    if RISE not in options:
        for column in () if options[POOL] else rest:
            if (is_rise(column) or _could_be_rise(column, thermal)) and not _is_included(
                column, thermal, rest
            ):
                fix = Fix(f"To add it to {thermal.title}", rise=column.name)
                raise would_change(column, "a rise in temperature", fix)
        return list(chosen), list(rest)
    named = column_called(options[RISE], rest, RISE)
    base, rise = (column.filled_down().without_units() for column in (thermal, named))
    per_degree = {unit: 1.8 if unit == "F" else 1.0 for unit in (base.heading.unit, rise.heading.unit)}
    scale = per_degree[base.heading.unit] / per_degree[rise.heading.unit or base.heading.unit]
    raised = base.with_cells((base.numbers() + scale * rise.numbers()).tolist())
    return [raised if c is thermal else c for c in chosen], [c for c in rest if c is not named]


def _could_be_rise(column: Column, temperature: Column) -> bool:
    """Under any heading, degrees that vary and lie far below the temperature."""
    if column.heading.unit not in ("C", "K", "F") or not (column.numeric and varies(column)):
        return False
    return bool(
        np.all((column.values >= 0) & (2 * column.values < temperature.filled_down().measured.values))
    )


def _is_included(rise: Column, temperature: Column, rest: Sequence[Column]) -> bool:
    """Whether the temperature has the rise in it already."""
    own, added = (column.filled_down().measured.values for column in (temperature, rise))
    below = (column.filled_down().measured.values for column in rest if holds_numbers(column))
    if temperature.heading.has(_JUNCTION) or not np.any(added > 0):
        return True
    return any(np.allclose(level + added, own, rtol=0, atol=1) for level in below)
