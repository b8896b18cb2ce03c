"""How far the long loops have come, for a host that can show it. Nothing here prints or waits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Tally:
    what: str
    total: int
    done: int = 0


_running: list[Tally] = []


def tallied(items: Iterable[T], total: int, what: str, size: Callable[[T], int] = lambda _: 1) -> Iterator[T]:
    """The items, each of which counts as `size` of `what`, such as "formulas", once the next is asked for."""
    _running.append(tally := Tally(what, total))
    try:
        for item in items:
            yield item
            tally.done += size(item)
    finally:
        _running.remove(tally)


def running() -> list[Tally]:
    """From the outermost loop to the innermost. Another thread may ask."""
    return _running.copy()
