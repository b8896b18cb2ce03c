"""Which survivors are still in service. To a fit they are all alike, but only these can fail later."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import Cause, Fix, RelError, listing
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import fold, show
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.options import BLANK_WORD, text_option
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.life.selection import column_and_entries, matching
from relxl.sheet.reading.table.column import Column, is_missing, label_text, unclear
from relxl.sheet.reading.vocabulary.statuses import Says, is_everyday, says, says_removed
from relxl.stats.numerics.arrays import Bools

RUNNING = text_option(
    "running",
    'A heading, and the entries of the units that are still in service, as in "Status: in use, spare". all counts '
    "every survivor.",
)
_ALL = Fix("If all of them are still in service", running="all")
_NAMED = 4


def in_service(reading: LifeReading, options: Options) -> Bools:
    """For each row of the data. What the table leaves in doubt is refused, since a forecast has no room for a note."""
    roles, lives, alive = reading.roles, reading.roles.lives, ~reading.data.failed & (reading.data.count > 0)
    if fold(options[RUNNING] or "") == "all":
        return alive
    if not lives.listed:
        if RUNNING in options:
            raise RelError(
                "In a table of readouts, name the units taken off test with removed=, and not running=."
            )
        _refuse_uncounted_removals(reading)
        return alive if lives.removed is None else alive & ~lives.removed
    if RUNNING in options:
        column, entries = column_and_entries(roles.table, options[RUNNING], RUNNING, "Status: in use")
        return alive & matching(column, entries, RUNNING)[lives.origin]
    telling = {column.origin for column in (*roles.status, roles.mode) if column}
    others = {column.origin for column in (*roles.free, roles.removed) if column}
    for column in roles.table.columns:
        if column.origin in telling:
            alive = alive & ~_gone_by_status(column.take(lives.origin), alive)
    for column in roles.table.columns:
        if column.origin in others:
            _refuse_marks_of_removal(column.take(lives.origin[alive]))
    return alive


def _gone_by_status(column: Column, alive: Bools) -> Bools:
    """Survivors that all have one entry are in service, whatever its language. Among several, each must be known."""
    entries = column.take(np.flatnonzero(alive)).texts
    gone = [
        text
        for text in entries
        if says_removed(text) or (says(text) is Says.FAILED and not is_everyday(text))
    ]
    rest = [text for text in entries if text not in gone and not is_missing(text)]
    unknown = [text for text in rest if says(text) in (Says.UNKNOWN, Says.UNCLEAR)]
    if unknown and len(set(map(fold, rest))) > 1:
        finding = f"Under {column.title}, it is not clear whether units marked {_named(unknown)} are still in service."
        raise unclear(
            Cause.STATUS, finding, [column], _only(column, [t for t in rest if t not in unknown], rest), _ALL
        )
    return column.among(gone)


def _refuse_marks_of_removal(column: Column) -> None:
    """In a column that the fit does not use: a flag under a heading such as "Scrapped", or such a word."""
    said = status.sayings(column)
    if says_removed(column.heading.text):
        gone = [cell for cell, each in said.items() if each not in (Says.NOTHING, Says.ZERO, Says.NO)]
    else:
        gone = [
            text for text in column.texts[: status.MOST_WORDS] if says_removed(text) and len(text.split()) < 3
        ]
    if gone:
        finding = (
            f"Some survivors have {_named(gone)} under {column.title}, so they may no longer be in service."
        )
        raise unclear(
            Cause.STATUS, finding, [column], _only(column, [c for c in said if c not in gone], gone), _ALL
        )


def _refuse_uncounted_removals(reading: LifeReading) -> None:
    for column in reading.roles.free:
        if column.numeric and says_removed(column.heading.text) and np.nansum(column.values):
            raise unclear(
                Cause.SPARE_COLUMN,
                f"{column.title} is not used, but seems to count units that are no longer in service.",
                [column],
                Fix("If they were working when they were taken away", removed=column.name),
                Fix("If it is something else", ignore=column.name),
            )


def _named(cells: Sequence[object]) -> str:
    return listing([show(cell) for cell in cells[:_NAMED]], "or")


def _only(column: Column, kept: Sequence[object], others: Sequence[object]) -> Fix:
    """With nothing known to keep, one of the `others` shows the form."""
    names = [BLANK_WORD if is_missing(cell) else label_text(cell) for cell in kept or others[:1]]
    text = f"{column.name}: {', '.join(dict.fromkeys(names[:_NAMED]))}"
    if 0 < len(kept) <= _NAMED:
        return Fix("If they are not", running=text)
    return Fix("To list the entries of the units in service", example=True, running=text)
