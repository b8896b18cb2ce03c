"""The rows of a table that the option `where` keeps."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from relxl.errors import Cause, Fix, RelError, suggestion
from relxl.sheet.cells.options import Option
from relxl.sheet.cells.values import show
from relxl.sheet.reading.life.options import BLANK_WORD, WHERE, column_called, columns_called, items, spelling
from relxl.sheet.reading.table.column import Column, is_missing, label_text
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.totals import find_total
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.stats.numerics.arrays import Bools

_WRITTEN_ONCE = (
    Role.STRESS,
    Role.LEG,
    Role.BATCH,
)  # such a column may have a value only at the top of a block


def selected(table: DataTable, text: str) -> DataTable:
    """`text` is such as "Test: HTOL, HTSL". A note names the rows that are left out."""
    column, entries = column_and_entries(table, text, WHERE, "Test: HTOL")
    if role_of(column.heading) is Role.MODE and BLANK_WORD not in entries and _is_kept_row_by_row(column):
        column.refuse(
            column.blank,
            ", which may be a survivor. To leave out the other rows would make lives look short.",
            Fix("For these modes alone, in place of where", status=column.name, failed=entries),
            cause=Cause.MODES_AS_GROUPS,
        )
    table = _without_total(table, column)
    column = next(each for each in table.columns if each.origin == column.origin)
    keep = matching(column, entries, WHERE)
    columns = tuple(
        _whole(each, keep, each is column and BLANK_WORD not in entries) for each in table.columns
    )
    return replace(table, columns=columns).without(~keep, f"{column.title} is not {entries}")


def column_and_entries(table: DataTable, text: str, option: Option[str], example: str) -> tuple[Column, str]:
    cuts = [found.start() for found in re.finditer(":", text)]
    if not cuts:
        raise RelError(
            f"The option {option.name} is {show(text)}. Give a heading and what to keep, as in "
            f'"{option.name}={example}".'
        )
    cut = next((cut for cut in cuts if columns_called(text[:cut].strip(), table.columns)), cuts[0])
    return column_called(text[:cut].strip(), table.columns, option), text[cut + 1 :].strip()


def _without_total(table: DataTable, chooser: Column) -> DataTable:
    """A last row of sums would take the entry above it, and then no longer equal the sum of the rows that are kept."""
    labels = [column for column in table.columns if not column.numeric and column is not chooser]
    for column in table.columns if chooser.blank[-1] else ():
        total = find_total([column], (), labels, small=True) if column.numeric else None
        if total and total.sure and total.marked and total.kind == "sum":
            return total.taken_from(table)
    return table


def _is_kept_row_by_row(column: Column) -> bool:
    """A label that heads a block is written once."""
    return len(column.labels()[1]) < int(np.count_nonzero(~column.blank))


def matching(column: Column, entries: str, option: Option[str]) -> Bools:
    column.refuse(column.among(column.errors), "")
    cells = {cell: spelling(cell) for cell in column.distinct if not is_missing(cell)}
    words = [entries] if spelling(entries) in cells.values() else items(entries)
    blanks = BLANK_WORD in words and BLANK_WORD not in cells.values()
    for word in words or [""]:
        if spelling(word) not in cells.values() and not (blanks and word == BLANK_WORD):
            hint = suggestion(word, map(label_text, cells))
            raise RelError(
                f"The option {option.name} lists {show(word)}, but {column.title} has no such cell.{hint}"
            )
    wanted = [cell for cell, spelt in cells.items() if spelt in map(spelling, words)]
    return column.among(wanted) | column.blank if blanks else column.filled_down().among(wanted)


def _whole(column: Column, keep: Bools, is_label: bool) -> Column:
    """A value that is written once for its block must not go with the block's first row."""
    filled, role = column.filled_down(), role_of(column.heading)
    if is_label or role in _WRITTEN_ONCE:
        return filled
    rows = np.flatnonzero(keep)
    if role is Role.UNKNOWN and filled is not column and column.numeric:
        lost = [
            a != b
            for a, b in zip(filled.take(rows).cells, column.take(rows).filled_down().cells, strict=True)
        ]
        column.take(rows).refuse(
            np.array(lost), ", and where= leaves out the row above. Fill this column, or delete it."
        )
    return column
