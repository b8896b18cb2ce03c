"""What the values of a column show it to be, whatever its heading says."""

from __future__ import annotations

import re

import numpy as np

from relxl.sheet.cells.values import fold
from relxl.sheet.reading.table.column import Column, is_missing, label_text, looks_numeric
from relxl.sheet.reading.table.dates import is_written_date
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats

_SAMPLE = 200
_FEW_DATES = 20
SHEET_DAYS = (32_000, 55_000)  # a sheet passes a date as its days since 1900; these are 1987 and 2050


def is_filled(column: Column) -> bool:
    return bool(np.count_nonzero(column.blank) < len(column))


def has_gaps(column: Column) -> bool:
    return bool(0 < np.count_nonzero(column.blank) < len(column))


def is_words(column: Column) -> bool:
    """Whether a column holds only words, as "units" does when it says "hours"."""
    return column.has_words and not any(map(looks_numeric, column.distinct[:_SAMPLE])) and is_filled(column)


def holds_numbers(column: Column) -> bool:
    """With or without a unit in each cell."""
    return column.numeric or column.measured.numeric


def numbers_in(column: Column) -> Floats:
    values: Floats = column.values[np.isfinite(column.values)]
    return values


def holds_counts(column: Column) -> bool:
    """Whether its numbers are whole and not negative."""
    if not column.numeric or 0 < float(column.values[0]) % 1 < 1:
        return False
    values = numbers_in(column)
    return bool(len(values)) and not np.count_nonzero((values < 0) | (values != np.rint(values)))


def is_sequence(column: Column) -> bool:
    """Whether it numbers the rows, in any order."""
    values = column.values
    if (
        len(values) < 3
        or abs(float(values[0]) - float(values[1])) < 1
        or values.max() - values.min() != len(values) - 1
    ):
        return False
    return not np.count_nonzero(np.diff(np.sort(values)) != 1)


def numbers_rows(column: Column) -> bool:
    """As `is_sequence`, but a few counts such as 1, 3, 2 are no serial numbers."""
    return is_sequence(column) and (len(column) > 5 or rises(column))


def could_count_rows(column: Column) -> bool:
    """Whether it could say how many units each row stands for. A few levels that repeat, with no 1, are a size."""
    if not holds_counts(column) or numbers_rows(column):
        return False
    return bool(np.any(column.values == 1)) or 2 * len(column.distinct) > len(column)


def rises(column: Column) -> bool:
    return bool(np.all(np.diff(column.values) > 0))


def holds_readouts(column: Column) -> bool:
    """Whether its times are round, as those of a schedule are and those of failures are not."""
    times = numbers_in(column.measured)
    return bool(np.all((times % 10 == 0) | (times % 24 == 0) | ((times <= 24) & (times % 1 == 0))))


def all_within(values: Floats, span: tuple[float, float]) -> bool:
    return bool(np.all((values > span[0]) & (values < span[1])))


def holds_written_dates(column: Column) -> bool:
    if not column.has_words:
        return False
    cells = [cell for cell in column.distinct[:_FEW_DATES] if not is_missing(cell)]
    return 2 * sum(map(is_written_date, cells)) > len(cells)


def holds_dates(column: Column) -> bool:
    """Dates as text, or numbers that could be a sheet's dates."""
    return holds_written_dates(column) or (column.numeric and all_within(numbers_in(column), SHEET_DAYS))


def varies(column: Column) -> bool:
    """Whether it tells some rows from others. One value, written once at the top, does not."""
    if not column.has_words:
        if len(column) > 1 and abs(float(column.values[0]) - float(column.values[1])) > 0:
            return True
        values = column.values[~column.blank]
        several = len(values) and values.min() < values.max()
    else:
        several = any(
            len({fold(label_text(cell)) for cell in cells if not is_missing(cell)}) > 1
            for cells in (column.first_texts[:2], column.distinct[:_SAMPLE])
        )
    return bool(several or (has_gaps(column) and not column.blank[1:].all()))


def is_serial_or_remark(column: Column) -> bool:
    """Whether it only names each row, or comments on it."""
    role = role_of(column.heading)
    if column.heading.has(Tag.REMARK):
        return True
    if role is Role.UNKNOWN and not column.has_words:
        return numbers_rows(column)
    if role is Role.UNKNOWN and not column.numeric:
        numbered = all(isinstance(c, str) and re.search(r"\d\s*$", c) for c in column.cells[:_SAMPLE])
        return numbered and len(column.distinct) == len(column) > 3
    if role is not Role.SERIAL:
        return False
    repeats = len(column) - len(column.distinct)
    return not repeats or repeats <= int(np.count_nonzero(column.blank))
