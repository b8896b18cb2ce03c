"""The warranty that life data from field records carry to a forecast, in the last of their notes."""

from __future__ import annotations

import re
from collections.abc import Iterable

_MARK = re.compile(r"\[warranty=(\d+\.?\d*(?:e[+-]?\d+)?)\]")


def with_warranty(notes: list[str], warranty: float) -> list[str]:
    """It joins the last note, if there is one, so that the result keeps its size."""
    sentence = f"REL_FORECAST takes the warranty from this row: [warranty={warranty!r}]".replace(".0]", "]")
    return [*notes[:-1], " ".join([*notes[-1:], sentence])]


def warranty_in(notes: Iterable[str]) -> float | None:
    return next((float(found[1]) for note in notes if (found := _MARK.search(note))), None)
