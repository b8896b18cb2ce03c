"""The rows whose words show that they are no data: totals, statistics, remarks and the notes of a result."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from relxl.sheet.cells.values import is_error
from relxl.sheet.reading.table.column import Column, looks_numeric
from relxl.sheet.reading.table.data_table import DataTable, left_out_note
from relxl.sheet.reading.table.locate import TITLE_ROWS
from relxl.sheet.reading.vocabulary.headings import key
from relxl.sheet.reading.vocabulary.phrases import FOOTNOTE, STATISTIC, TOTAL, TOTAL_WORDS

_LATIN_TOTALS = ("total", "sum", "gesamt")  # every total in ASCII has one of these in it


def without_labelled_rows(table: DataTable) -> DataTable:
    return _without_totals(_without_foot(table))


def _without_foot(table: DataTable) -> DataTable:
    """Less what stands under the data: the notes of a relxl result, remarks, and statistics such as a mean."""
    end = len(table)
    carried: list[str] = []
    remarks: dict[int, str] = {}
    summaries: list[int] = []
    while end > max(len(table) - TITLE_ROWS, 0):
        row = end - 1
        line = table.line(row)
        label = line[0] if isinstance(line[0], str) and not is_error(line[0]) else ""
        if label == "note" and len(line) == 2 and isinstance(line[1], str):
            carried.insert(0, line[1])
        elif TOTAL.fullmatch(label) or (STATISTIC.fullmatch(label) and _is_summary(table, line)):
            summaries.append(row)
        elif row and label and _is_remark(table, row, line):
            remarks[row] = " ".join(line)
        else:
            break
        end = row
    if end == len(table):
        return table
    notes = [*table.notes, *carried]
    for rows, what in ((summaries, "a total or summary"), (list(remarks), "a remark")):
        notes += [left_out_note(table.source, sorted(table.rows[rows].tolist()), what)] if rows else []
    return replace(
        table.take(np.arange(end)),
        notes=tuple(notes),
        footnotes=tuple(remarks.values()),
        left_out=tuple(table.rows[end:].tolist()),
    )


def _is_summary(table: DataTable, line: list[Any]) -> bool:
    """Whether a row labelled "mean" or "max" sums up the rows above, and is not a corner of that name."""
    holders = [column for column in table.columns if line[0] in column.texts]
    whole_row = len(line) == len(table.columns) > 2 and not holders[0].numeric
    if whole_row and key(line[0]).startswith(("min", "max")):
        return False
    if key(line[0]) == "n" and not holders[0].numeric:  # the fourteenth unit, after A to M
        return False
    return sum(column.cells.count(line[0]) for column in holders) == 1


def _is_remark(table: DataTable, row: int, line: list[Any]) -> bool:
    if not all(isinstance(cell, str) and not looks_numeric(cell) and not is_error(cell) for cell in line):
        return False
    if FOOTNOTE.match(line[0]):
        return True
    words = line[0].split()
    apart = table.rows[row] - table.rows[row - 1] > 1
    sentence = len(words) >= (2 if apart and not looks_numeric(words[0]) else 3)
    return len(line) == 1 and sentence and (apart or len(table.columns) > 1 or len(words) > 3)


def _mentions_total(column: Column) -> bool:
    text = "\n".join(
        column.cells if column.kinds == {str} and column.cells[0][-1:].isdigit() else column.texts
    ).lower()
    return any(map(text.__contains__, _LATIN_TOTALS if text.isascii() else TOTAL_WORDS))


def _without_totals(table: DataTable) -> DataTable:
    """Less the rows, anywhere, whose label says that they are a total."""
    totals = np.zeros(len(table), dtype=bool)
    for column in table.columns:
        if column.has_words and _mentions_total(column):
            for row in np.flatnonzero(column.matching(TOTAL)).tolist():
                totals[row] |= column.numeric or table.line(row)[0] == column.cells[row]
    return table.without(totals, "a total")
