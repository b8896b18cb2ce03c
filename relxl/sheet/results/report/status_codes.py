"""What each code of a status column was taken to mean."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relxl.errors import counted, listing
from relxl.sheet.reading.life.options import CENSORED, FAILED
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.table.column import Column

_BLANK = "a blank"
_MOST_NAMED = 4


@dataclass(frozen=True)
class Code:
    name: str
    failed: bool
    units: float


def codes_of(status: Column, reading: LifeReading) -> list[Code]:
    """From the user's own cells: the reader may have put its letters in their place. Failures come first."""
    own = next((column for column in reading.table.columns if column.origin == status.origin), None)
    roles, data = reading.roles, reading.data
    if own is None or roles.stacked or own.errors:
        return []
    places, names = own.take(np.searchsorted(own.rows, roles.table.rows[roles.lives.source])).labels()
    return [
        Code(names[place] if place >= 0 else _BLANK, failed, float(data.count @ (rows & (places == place))))
        for failed, rows in ((True, data.failed), (False, ~data.failed))
        for place in dict.fromkeys(places[rows].tolist())
    ]


def is_guessed_flag(status: Column, reading: LifeReading) -> bool:
    """Whether there are survivors, and only the heading says which of 0 and 1 marks them."""
    codes, told = (
        codes_of(status, reading),
        FAILED in reading.roles.options or CENSORED in reading.roles.options,
    )
    return (
        not told and all(code.name in ("0", "1") for code in codes) and not all(code.failed for code in codes)
    )


def codes_in_words(reading: LifeReading, listed_columns: bool) -> str:
    """Where the codes are 0 and 1, it also says how to turn them round."""
    if not reading.roles.status or not (codes := codes_of(status := reading.roles.status[0], reading)):
        return ""
    parts = []
    for failed, meaning in ((True, "a failure"), (False, "a survivor")):
        if own := [code for code in codes if code.failed == failed]:
            names = [code.name[:24] for code in own]
            names[_MOST_NAMED:] = ["the like"] if names[_MOST_NAMED:] else []
            units = counted(sum(code.units for code in own), "unit")
            parts.append(f"{listing(names, 'or')} is {meaning} ({units})")
    text = f"Under {status.title}, {', and '.join(parts)}."
    survivors = [code.name for code in codes if not code.failed]
    if is_guessed_flag(status, reading):
        option = f"failed={survivors[0]}"
        fix = (
            f"type {survivors[0]} as its value ({option})" if listed_columns else f"give {option} in Options"
        )
        text += f" If {survivors[0]} marks a failure, {fix}."
    return text
