"""The returns of a warranty triangle, cut free of the titles, labels and totals around them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import is_error, show
from relxl.sheet.reading.field.periods import are_dates, count_up, names_a_period, place_in_time
from relxl.sheet.reading.field.shipments import Shipments
from relxl.sheet.reading.table.dates import month_named, parse_date
from relxl.sheet.reading.table.plain_cells import Cells, read_count
from relxl.sheet.reading.table.summaries import says_total
from relxl.sheet.reading.table.text_numbers import as_count
from relxl.sheet.reading.table.totals import ends_in_sum, rows_of_sums
from relxl.stats.numerics.arrays import Floats

_SURELY_SUMMED = 5  # returns; fewer may match by chance
_SUMMARY = re.compile(r"%|rate|ppm|percent|remain|surviv|susp|field|comment|note|remark|cum", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Frame:
    """`returns` has a row for each shipment, with NaN for a blank. `rows` and `columns` are its places in the range."""

    shipments: Shipments
    returns: Floats
    rows: list[int]
    columns: list[int]
    row_labels: list[Any]
    column_labels: list[Any]
    titles: str  # all the text above the returns
    across: bool
    unused: list[str]  # the headings of other columns of numbers
    subtotals: int = 0  # rows that were left out

    def where(self, row: int, column: int) -> str:
        return _where(self.rows[row], self.columns[column], self.across)


def _where(row: int, column: int, across: bool) -> str:
    row, column = (column, row) if across else (row, column)
    return f"Row {row + 1}, column {column + 1} of returns"


def _numbers(cells: list[Any]) -> list[float]:
    return [number for cell in cells if (number := as_count(cell)) is not None]


def _is_filled(cells: list[Any]) -> bool:
    return any(cell is not None for cell in cells)


def _is_total_row(row: list[Any]) -> bool:
    return says_total(next((cell for cell in row if cell is not None), None))


def cut_out(cells: Cells, shipments: Shipments, across: bool) -> Frame:
    """`cells` has a row for each shipment. `across` says that the user's range has a column for each."""
    heading = _heading_row(cells, len(shipments.units))
    shipments, rows = _body_rows(cells, heading, shipments, across)
    width = len(cells[0])
    body = [cells[row] if row < len(cells) else [None] * width for row in rows]
    above = [None] * width if heading < 0 else cells[heading]
    columns, labels = _body_columns(body, above, shipments)
    returns = np.array(
        [
            [np.nan if line[c] is None else read_count(line[c], _where(row, c, across)) for c in columns]
            for row, line in zip(rows, body, strict=True)
        ]
    )
    titles = " ".join(cell for row in cells[: heading + 1] for cell in row if isinstance(cell, str))
    _check_same_shipments(shipments.labels, labels)
    labels = shipments.labels if _is_filled(shipments.labels) else labels
    unused = [
        show(title)
        for place, title in enumerate(above)
        if place not in columns and isinstance(title, str) and not says_total(title)
        if _is_spare([line[place] for line in body], returns, shipments)
    ]
    subtotals = _subtotals(shipments, returns)
    kept = [place for place in range(len(rows)) if place not in subtotals]
    return Frame(
        shipments.only(kept),
        returns[kept],
        [rows[place] for place in kept],
        columns,
        [labels[place] for place in kept],
        [above[c] for c in columns],
        titles,
        across,
        unused,
        len(subtotals),
    )


def _subtotals(shipments: Shipments, returns: Floats) -> list[int]:
    """The places of the shipments whose units and returns are the sums of those above, as for a quarter."""
    counts, units = np.nan_to_num(returns), np.array(shipments.units)

    def sums_up(row: int, added: list[int]) -> bool:
        return bool(np.array_equal(counts[row], counts[added].sum(axis=0)) and counts[row].any())

    def sums_up_several(row: int, added: list[int]) -> bool:
        return len(added) > 1 and counts[row].sum() >= _SURELY_SUMMED and sums_up(row, added)

    return rows_of_sums(units, sums_up) if rows_of_sums(units, sums_up_several) else []


def _is_spare(column: list[Any], returns: Floats, shipments: Shipments) -> bool:
    """Whether it has numbers, other than labels, the shipments and the sums of the returns."""
    numbers = _numbers(column)
    known = numbers in (shipments.units, np.nansum(returns, axis=1).tolist())
    return bool(numbers) and not (known or count_up(numbers) or are_dates(numbers))


def _heading_row(cells: Cells, shipments: int) -> int:
    """The last of the rows of titles and headings at the top, or −1."""
    filled = [place for place, row in enumerate(cells) if _is_filled(row) and not _is_total_row(row)]
    heading, has_periods = -1, False
    for order, place in enumerate(filled):
        row, spare = cells[place], len(filled) - order > shipments
        numbers = _numbers(row)
        if any(map(is_error, row)):
            break
        if numbers:
            years = all(1980 <= number < 2100 for number in numbers)
            counted = count_up(numbers) and (spare or len(numbers) > 3)
            counted = not has_periods and (
                counted or (spare and _heads_ages([cells[p] for p in filled[order:]]))
            )
            if not (counted or (years and spare) or (are_dates(numbers) and (spare or len(numbers) > 2))):
                break
            has_periods = not years
        elif has_periods and not spare:
            break
        else:
            has_periods = has_periods or sum(map(names_a_period, row)) > 1
        heading = place
    return heading


def _heads_ages(rows: Cells) -> bool:
    """Whether the first row has rising ages, such as 1, 3, 6 and 12, over a shipment that has reached them all."""
    ages = _numbers(rows[0])
    rising = len(ages) > 2 and all(a < b for a, b in pairwise(ages))
    if not rising or len(rows) < 3 or _sums_the_rest(rows):
        return False
    heading, first, last = (
        [p for p, cell in enumerate(row) if as_count(cell) is not None] for row in (*rows[:2], rows[-1])
    )
    titled = set(first) - set(heading) or (rows[0][0] is None and rows[1][0] is not None)
    return set(heading) <= set(first) and bool(titled or not set(heading) <= set(last))


def _body_rows(cells: Cells, heading: int, shipments: Shipments, across: bool) -> tuple[Shipments, list[int]]:
    """The row of each shipment. A total without a label, under both ranges or under one, is left out."""
    below = range(heading + 1, len(cells))
    totals = {row for row in below if _is_total_row(cells[row])}
    filled = [row for row in below if _is_filled(cells[row]) and row not in totals]
    while filled and not _numbers(cells[filled[-1]]) and len(filled) > len(shipments.units):
        filled.pop()  # a remark at the foot
    widths = [sum(number % 1 == 0 for number in _numbers(cells[row])) for row in filled]
    summed = len(filled) > 1 and _sums_the_rest([cells[row] for row in filled])
    spans = summed and (widths[-1] == max(widths) or widths[-1] > widths[-2])  # as no newest shipment does
    if shipments.labels[-1] is None:
        agreed = shipments.ends_in_total or len(filled) - summed == len(shipments.units) - 1
    else:  # under a label that could be a shipment's, the returns must bear it out
        agreed = spans or len(filled) == len(shipments.units) - 1
    if shipments.may_end_in_total and agreed:
        shipments = shipments.without_last()
    size, places = len(shipments.units), shipments.places
    if len(filled) > size:
        last_total = min((row for row in totals if row > filled[size - 1]), default=len(cells))
        filled = [row for row in filled if row < last_total]  # rates and the like, under the total
    # Shipments that are still to come have no returns, so a row of sums may be the only one under them.
    if (summed and len(filled) == size + 1) or (spans and filled[-1] - filled[0] >= size):
        totals.add(filled.pop())
    if len(filled) == size:
        return shipments, filled
    # Some rows are blank, or have only a label. The two ranges must then lie side by side.
    first = heading + 1 if heading >= 0 and heading + 1 >= places[0] else places[0]
    rows = [place - places[0] + first for place in places]
    strays = [row for row in filled if row not in rows and _has_returns(cells[row], row - first + 1)]
    if (
        not strays
        and rows[-1] < len(cells)
        and set(filled[:1]) <= set(rows)
        and not totals.intersection(rows)
    ):
        return shipments, rows
    if heading >= 0 and len(filled) < size and _are_to_come(shipments.labels, len(filled), cells[heading]):
        return shipments, [*filled, *range(len(cells), len(cells) + size - len(filled))]
    raise RelError(
        f"shipped has {size} shipments, but returns has {len(filled)} {'columns' if across else 'rows'} of returns. "
        "Select the same shipments in both."
    )


def _are_to_come(labels: list[Any], first: int, above: list[Any]) -> bool:
    """Whether the shipments from the `first` on leave too late to have returns in any of the periods `above`."""
    periods = place_in_time(labels, list(filter(names_a_period, above)))
    if not (periods.rows and periods.columns):
        return False
    return min(periods.rows[first:]) >= max(periods.columns) + (periods.columns[0] <= periods.rows[0])


def _has_returns(row: list[Any], ordinal: int) -> bool:
    """Whether a row has a number above 0, other than a date or its own number at its start."""
    label = as_count(row[0]) if len(row) > 1 else None
    is_label = label is not None and (label == ordinal or are_dates([label]))
    return any(_numbers(row[is_label:]))


def _check_same_shipments(own: list[Any], others: list[Any]) -> None:
    """Where both ranges have labels, they must not show different periods, or one list in two orders."""
    if not (_is_filled(own) and _is_filled(others)) or own == others:
        return
    mine, theirs = (place_in_time(labels, ()).rows for labels in (own, others))
    if mine and theirs and all(map(parse_date, own + others)):
        differ = [a != b for a, b in zip(mine, theirs, strict=True)]
    else:
        differ = [a != b and a in others and b in own for a, b in zip(own, others, strict=True)]
    if any(differ):
        place = differ.index(True)
        raise RelError(
            f"Shipment {place + 1} is labelled {show(own[place])} in shipped, but {show(others[place])} in returns. "
            "Select the same shipments in both, in the same order."
        )


def _sums_the_rest(rows: Cells) -> bool:
    """A last row of sums may have a rate among them."""
    columns = [[as_count(cell) for cell in column] for column in zip(*rows, strict=True)]
    filled = [column for column in columns if column[-1] is not None and column[-1] % 1 == 0]
    return any(column[-1] for column in filled) and all(map(ends_in_sum, filled))


def _body_columns(body: Cells, above: list[Any], shipments: Shipments) -> tuple[list[int], list[Any]]:
    """The places of the columns of returns, and the labels of the rows."""
    lines = dict(enumerate(map(list, zip(*body, strict=True))))
    headed = [place for place in lines if names_a_period(above[place])]
    by_heading = len(headed) > 1
    used = [place for place in lines if _is_filled(lines[place]) or (by_heading and place in headed)]
    places = [p for p in range(used[0], used[-1] + 1) if not says_total(above[p])] if used else []
    labels: list[Any] = [None] * len(body)

    def is_beside(place: int) -> bool:
        """Whether a column is plainly something other than returns."""
        line, numbers = lines[place], _numbers(lines[place])
        texts = [cell for cell in line if cell is not None and not is_error(cell)]
        if by_heading and place in headed and not _SUMMARY.search(str(above[place])):
            return False
        words = bool(_SUMMARY.search(str(above[place] or ""))) or 2 * len(numbers) < len(texts)
        return words or not _is_filled(line) or (numbers == shipments.units and any(numbers))

    while len(places) > 1:
        line, numbers = lines[places[0]], _numbers(lines[places[0]])
        whole = len(numbers) == len(line) and not (by_heading and places[0] in headed)
        last_goes_on = any(lines[place][-1] is not None for place in places[1:])
        counted = count_up(numbers) and len(line) > 2 and (last_goes_on or len(line) > 4)
        unnamed = by_heading and places[0] < headed[0] and (above[places[0]] is not None or whole)
        if not (is_beside(places[0]) or unnamed or (whole and (counted or are_dates(numbers)))):
            break
        if _is_filled(line) and (not numbers or are_dates(numbers)) and not _are_periods(labels):
            labels = line
        places.pop(0)
    while len(places) > 1:
        last = places[-1]
        outside = by_heading and last > headed[-1]
        if is_beside(last) or (
            _is_row_summary(lines, places, shipments, outside) and (outside or not by_heading)
        ):
            places.pop()
        elif outside and above[last] is not None:
            raise RelError(
                f"returns has {show(above[last])} after its last period. If that does not head a period, leave "
                "it out of the range."
            )
        else:
            break
    if not places:
        raise RelError("returns has no numbers. Select the triangle of returns, with 0 where none came back.")
    return places, labels


def _are_periods(labels: list[Any]) -> bool:
    return all(type(label) is float or parse_date(label) or month_named(str(label)) for label in labels)


def _is_row_summary(
    lines: dict[int, list[Any]], places: list[int], shipments: Shipments, outside: bool
) -> bool:
    """Whether the last column has fractions, the units left, or the total of each row."""
    own = [as_count(cell) or 0 for cell in lines[places[-1]]]
    sums = [sum(_numbers([lines[place][row] for place in places[:-1]])) for row in range(len(own))]
    if max(own) < 1 and sum(0 < value < 1 for value in own) * 2 > sum(map(bool, sums)):
        return True
    if own == [units - total for units, total in zip(shipments.units, sums, strict=True)]:
        return True
    # In a small triangle the last period could equal the total of the others by chance.
    evidence = sum(map(bool, sums)) + (len(places) > len(own))
    return own == sums and any(own) and (outside or evidence > 3)
