"""Which of several sheets holds the table, where the user has not said."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relxl.errors import Cause, RelError
from relxl.sheet.cells.options import NO_OPTIONS
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.life.reader import Unread, life_table, read_life
from relxl.sheet.reading.table.evidence import holds_dates, holds_numbers, is_sequence
from relxl.sheet.reading.vocabulary.meanings import Role, role_of

_TIMES = (Role.TIME, Role.START, Role.END)
_FEWEST_UNNAMED = 5  # fewer numbers under unknown headings are as likely to be settings


class _Found(NamedTuple):
    """`named` says that a heading shows it to be reliability data."""

    named: bool
    rows: int


def _table_in(grid: Grid) -> _Found | None:
    try:
        table = life_table(grid)
    except RelError:
        return None
    numbers = [c for c in table.columns if (holds_numbers(c) or c.holds_durations) and not is_sequence(c)]
    roles = {role_of(column.heading) for column in numbers}
    named = not roles.isdisjoint(_TIMES) or (Role.STRESS in roles and len(numbers) > 1)
    try:
        named = bool(read_life(table, (), NO_OPTIONS).roles.fails) or named
    except (
        Unread
    ) as refusal:  # an option or another function may read it, but a lone column of dates is a diary
        dated = list(filter(holds_dates, table.columns))
        elsewhere = refusal.cause is Cause.OTHER_TABLE and (len(dated) != 1 or len(numbers) > 1)
        named = (
            named
            or elsewhere
            or refusal.cause in (Cause.SAMPLE, Cause.COUNT, Cause.LAYOUT)
            or bool(refusal.roles.fails)
        )
    except RelError:
        return None
    rows = max((int(np.count_nonzero(~column.blank)) for column in numbers), default=len(table) * named)
    is_setting = len(table) == 1 and (table.source.across or len(table.columns) < 3)  # a single lot has more
    return _Found(named, rows) if rows >= (1 if named else _FEWEST_UNNAMED) and not is_setting else None


def sheets_with_tables(grids: Mapping[str, Grid]) -> list[str]:
    """Of the sheets with these names. Beside a table with known headings, a shorter one with none does not count."""
    with np.errstate(all="ignore"):
        found = {name: table for name, grid in grids.items() if (table := _table_in(grid))}
    longest = max((table.rows for table in found.values() if table.named), default=0)
    return [name for name, table in found.items() if table.named or table.rows >= longest]
