"""Which survivors are still in service. To a fit they are all alike, but only these can fail later."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import Cause, Fix, RelError, listing
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import fold, show
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.lives import read_times
from relxl.sheet.reading.life.options import BLANK_WORD, FAILED, spelling, text_option
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.selection import column_and_entries, matching
from relxl.sheet.reading.table.column import Column, is_missing, label_text, unclear
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.statuses import Says, is_everyday, says_removed
from relxl.stats.numerics.arrays import Bools

RUNNING = text_option(
    "running",
    'A heading, and the entries of the units that are still in service, as in "Status: in use, spare". all counts '
    "every survivor.",
)
_ALL = Fix("If all of them are still in service", running="all")
_NAMED = 4


def in_service(reading: LifeReading, options: Options) -> tuple[Bools, float]:
    """For each row of the data; and the number of units of age 0, which the data leave out.

    What the table leaves in doubt is refused, since a forecast has no room for a note.
    """
    roles, lives, alive = reading.roles, reading.roles.lives, ~reading.data.failed & (reading.data.count > 0)
    if fold(options[RUNNING] or "") == "all":
        return alive, lives.new_units
    if not lives.listed:
        if RUNNING in options:
            raise RelError(
                "In a table of readouts, name the units taken off test with removed=, and not running=."
            )
        _refuse_uncounted_removals(reading)
        return alive if lives.removed is None else alive & ~lives.removed, lives.new_units
    survived = np.isin(np.arange(len(roles.table)), lives.origin[alive])
    new = np.zeros_like(survived)
    if lives.new_units:
        new = read_times(roles.start or roles.time).values == 0
        new[lives.origin] = False
    running = _running_rows(roles, survived | new, options)
    count = np.nan_to_num(roles.count.counts(blanks=True), nan=1) if roles.count else np.ones(len(new))
    return alive & running[lives.origin], max(lives.new_units - float(count @ (new & ~running)), 0)


def _running_rows(roles: Roles, alive: Bools, options: Options) -> Bools:
    """Of the rows of the table that are `alive`."""
    if RUNNING in options:
        column, entries = column_and_entries(roles.table, options[RUNNING], RUNNING, "Status: in use")
        return alive & matching(column, entries, RUNNING)
    telling = {column.origin for column in (*roles.status, roles.mode) if column}
    others = {column.origin for column in (*roles.free, roles.removed) if column}
    for column in roles.table.columns:
        if column.origin in telling:
            alive = alive & ~_gone_by_status(column, alive, FAILED in options)
    for column in roles.table.columns:
        if column.origin in others:
            _refuse_marks_of_removal(column.take(np.flatnonzero(alive)))
    return alive


def _gone_by_status(column: Column, alive: Bools, selected: bool) -> Bools:
    """If the user has `selected` the failures, the other entries may be other failures, or any kind of removal.

    Survivors that all have one entry are in service, whatever its language, unless that is a mode.
    """
    said = status.sayings(column.take(np.flatnonzero(alive)))
    texts = (cell for cell in said if isinstance(cell, str))
    gone = [
        text for text in texts if says_removed(text) or (said[text] is Says.FAILED and not is_everyday(text))
    ]
    rest = [cell for cell in said if cell not in gone]
    unknown = [cell for cell in rest if said[cell] in (Says.UNKNOWN, Says.UNCLEAR, Says.FAILED)]
    several = len({"" if is_missing(cell) else spelling(cell) for cell in rest}) > 1
    if selected and unknown and (several or role_of(column.heading) is Role.MODE):
        finding = f"Under {column.title}, it is not clear whether units marked {_named(unknown)} are still in service."
        kept = [cell for cell in rest if cell not in unknown]
        raise unclear(Cause.STATUS, finding, [column], _only(column, kept, rest), _ALL)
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
