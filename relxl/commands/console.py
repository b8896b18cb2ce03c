"""Printing that survives any code page and a closed pipe, and results laid out for reading."""

from __future__ import annotations

import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TextIO

_SPELT_OUT = {
    **{
        "χ": "chi",
        "σ": "sigma",
        "μ": "mu",
        "µ": "u",
        "λ": "lambda",
        "β": "beta",
        "α": "alpha",
        "Δ": "delta ",
    },
    **{"²": "^2", "×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "°": "deg ", "±": "+/-", "→": "->"},
    **{"≤": "<=", "≥": ">=", "“": '"', "”": '"', "‘": "'", "’": "'"},
}
# A cell's text must not be able to move the cursor, recolour the terminal or turn the writing round.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")
_WIDE = 24  # longer text at the end of a row runs on, and does not widen its column


@dataclass
class Reply:
    """What a command has to say. It is printed when the work is done, so a closed pipe cannot stop that."""

    lines: list[str] = field(default_factory=list)
    complaints: list[str] = field(default_factory=list)
    status: int = 0


def write(stream: TextIO | None, lines: Iterable[str]) -> None:
    """Raises OSError if the output is lost for any cause but that its reader has gone."""
    if stream is None:  # as under pythonw.exe
        return
    try:
        for line in lines:
            stream.write(_encodable(_CONTROLS.sub(" ", line), stream.encoding or "utf-8") + "\n")
        stream.flush()
    except OSError as error:
        # Python flushes again as it exits, and would print a traceback then.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError) and not (sys.platform == "win32" and error.errno == 22):
            raise


def _encodable(line: str, encoding: str) -> str:
    def fits(text: str) -> bool:
        try:
            text.encode(encoding)
        except UnicodeError:
            return False
        return True

    def plain(character: str) -> str:
        bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _SPELT_OUT.get(character) or bare or "?"

    return line if fits(line) else "".join(c if fits(c) else plain(c) for c in line)


def cell_text(cell: object) -> str:
    """Numbers to seven figures, and whole numbers in full."""
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else f"{cell:.7g}"
    return "" if cell is None else str(cell)


def table_lines(rows: Sequence[Sequence[object]]) -> list[str]:
    """Columns aligned, without the blank rows and columns that pad a result."""
    texts = [[cell_text(cell) for cell in row] for row in rows]
    widths: dict[int, int] = {}
    for row in texts:
        while row and not row[-1]:
            row.pop()
        for place, text in enumerate(row):
            if place < len(row) - 1 or len(text) <= _WIDE:
                widths[place] = max(widths.get(place, 0), len(text))
    while texts and not texts[-1]:
        texts.pop()
    return ["  ".join(text.ljust(widths.get(n, 0)) for n, text in enumerate(row)).rstrip() for row in texts]
