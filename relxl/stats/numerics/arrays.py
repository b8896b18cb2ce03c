"""Array types, and the check that refuses single elements of an array."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from relxl.errors import NoAnswer

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


class BadElements(NoAnswer):
    """A refusal that concerns only the elements marked in `bad`."""

    def __init__(self, message: str, bad: Bools) -> None:
        super().__init__(message)
        self.bad = bad


def require(ok: Bools, message: str, *values: Floats) -> None:
    """Refuse the elements where `ok` is false; the last {}s of `message` show the values at the first of them.

    Text ahead of those stays as it is, so a message may open with a user's heading, braces and all.
    """
    if np.count_nonzero(ok) == ok.size:
        return
    first = int(np.argmin(ok))
    found = (f"{np.broadcast_to(value, ok.shape).flat[first]:.10g}" for value in values)
    opening, *rest = message.rsplit("{}", len(values))
    raise BadElements(opening + "".join(value + text for value, text in zip(found, rest, strict=True)), ~ok)


def check_count(count: Floats, name: str) -> None:
    require(
        (count >= 0) & (count == np.floor(count)),
        f"{name} is {{}}, but must be a whole number, 0 or more.",
        count,
    )


def check_positive(values: Floats, name: str) -> None:
    require(values > 0, f"{name} is {{}}, but must be above 0.", values)


def check_fraction(fraction: Floats) -> None:
    hint = " For a percentage add %, as in 10%." if fraction.max() >= 1 else ""
    require((fraction > 0) & (fraction < 1), "fraction is {}, but must lie between 0 and 1." + hint, fraction)


def pick(values: Floats, which: Ints | None) -> Floats:
    """The rows of some members of a batch, from an array that may have one row for all."""
    return values if which is None or len(values) == 1 else values[which]


def chunks(total: int, size: int) -> Iterator[Ints]:
    """The places from 0 to `total`, at most `size` at a time."""
    return (np.arange(first, min(first + size, total)) for first in range(0, total, size))


def totals(place: Ints, weights: Floats, size: int = 0) -> Floats:
    """The sum of the weights at each place."""
    return np.bincount(place, weights, size).astype(np.float64, copy=False)


def distinct_rows(matrix: Floats) -> tuple[Floats, Ints]:
    """The distinct rows in ascending order, and for each row of `matrix` its place among them."""
    rows, width = matrix.shape
    if width == 0 or rows == 0:
        return matrix[:1], np.zeros(rows, dtype=np.intp)
    order = np.lexsort(matrix.T[::-1])
    ordered = matrix[order]
    first = np.ones(rows, dtype=bool)
    first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    place = np.empty(rows, dtype=np.intp)
    place[order] = np.cumsum(first) - 1
    return ordered[first], place
