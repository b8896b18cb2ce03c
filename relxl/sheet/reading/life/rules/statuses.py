"""Rules that find which units failed."""

from __future__ import annotations

import re

import numpy as np

from relxl.errors import Cause, Fix, RelError, suggestion
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.values import show
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.options import BLANK_WORD, CENSORED, FAILED, STATUS, items, spelling
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, is_missing, label_text, unclear
from relxl.sheet.reading.table.evidence import (
    has_gaps,
    holds_dates,
    is_filled,
    is_serial_or_remark,
    numbers_in,
)
from relxl.sheet.reading.vocabulary.meanings import HARM, STATUS_ROLES, Role, role_of
from relxl.sheet.reading.vocabulary.phrases import SPEAKS_OF_SURVIVORS
from relxl.sheet.reading.vocabulary.statuses import Says, is_everyday, says
from relxl.sheet.reading.vocabulary.words import Tag

_SURVIVORS = {Says.SURVIVED, Says.ZERO, Says.NO}
_WITH_WORD = re.compile(r"\s*(\d[\d.,]{0,20})\s*\(?([^\W\d]{1,12})\)?\s*")


@rule("Life; 120 F; 500 S", reads="120,120,1; 500,,1")
def status_in_times(roles: Roles) -> Roles | None:
    """A letter or word after each time may be its status."""
    time = roles.time
    if roles.start or not time.has_words:
        return None
    found = {text: match for text in time.texts if (match := _WITH_WORD.fullmatch(text))}
    said = {text: says(match[2]) for text, match in found.items()}
    # Alone, "s" and "C" are units, and "F" may be one.
    sure = len(set(said.values())) > 1 or any(not is_everyday(match[2]) for match in found.values())
    if not sure or not set(said.values()) <= {Says.FAILED, Says.SURVIVED}:
        return None
    marked = {text: match[1] + "+" * (said[text] is Says.SURVIVED) for text, match in found.items()}
    return roles.given(time=time.with_cells(list(map(marked.get, time.cells, time.cells))))


@rule("time,censored; 10,0; 20,1", reads="10,10,1; 20,,1")
def status_heading(roles: Roles) -> Roles | None:
    """The heading says what 0 and 1 mean. Several statuses must agree."""
    if roles.fails or roles.status or STATUS in roles.options or not (columns := roles.headed(*STATUS_ROLES)):
        return None
    if len(columns) > 1:
        columns = [c for c in columns if is_filled(c) and not status.is_unrelated(c)] or columns
    return roles.given(status=tuple(columns))


@rule("time,status; 10,2; 20,1", options="failed=2", reads="10,10,1; 20,,1")
def failure_codes(roles: Roles) -> Roles | None:
    """Whatever `failed=` does not list is a survivor."""
    if FAILED not in roles.options:
        return _two_codes(roles) if CENSORED in roles.options else None
    words = items(roles.options[FAILED])
    wanted = {spelling(word) for word in (*words, roles.options[FAILED])}

    def failures(column: Column) -> list[object]:
        few = column.distinct if column in roles.status else column.distinct[: status.MOST_WORDS]
        return [cell for cell in few if _listed_as(cell) in wanted]

    columns = list(filter(failures, roles.status)) or list(roles.status[: STATUS in roles.options])
    columns = columns or [c for c in (roles.mode, *roles.free) if c and failures(c)] or list(roles.status[:1])
    columns = [column for column in columns if not is_serial_or_remark(column)] or columns
    if roles.fails or len(columns) != 1:
        rivals = [] if roles.fails else columns[:3]
        raise unclear(
            Cause.ROLE,
            f"The option failed={roles.options[FAILED]} lists the words or codes of a status, and needs the column "
            "that holds them.",
            rivals,
            *(Fix(f"If that is {column.title}", status=column.name) for column in rivals),
            "" if rivals else "Name it with status=.",
            "For a column that counts failures, give fails= instead.",
        )
    column = columns[0]
    column.refuse(column.among(column.errors), "")
    _check_listed_words(column, words, failures(column))
    # "Left" and "Interval" keep their meaning among the failures.
    kept = {cell: cell if says(str(cell)) in status.FAILURES else "F" for cell in failures(column)}
    read = column.with_cells([kept.get(cell, "S") for cell in column.cells])
    unused = [other for other in (*roles.others, *roles.status) if other is not column]
    return roles.given(status=(read,), others=tuple(unused))


def _listed_as(cell: object) -> str:
    return BLANK_WORD if is_missing(cell) else spelling(cell)


def _check_listed_words(column: Column, words: list[str], matched: list[object]) -> None:
    """A word that matches nothing may be mistyped. A blank is a survivor only where none is marked."""
    found, kinds = set(map(_listed_as, matched)), status.kinds(column)
    rest = [
        label_text(c) for c in column.distinct[: status.MOST_WORDS] if not (is_missing(c) or c in matched)
    ]
    for word in words:
        hint = suggestion(word, rest) if parse_number(word) is None else ""
        if spelling(word) not in found and (hint or not (matched or kinds <= _SURVIVORS)):
            raise RelError(
                f"The option failed lists {show(word)}, but {column.title} has no such cell.{hint}"
            )
    if kinds & _SURVIVORS and Says.SURVIVED not in map(says, words) and BLANK_WORD not in found:
        column.refuse(column.blank, ", where other survivors are marked. Every time needs a status.")


def _two_codes(roles: Roles) -> Roles | None:
    """Of two codes, such as R's 1 and 2, `censored=` names the survivors' and so leaves the failures'."""
    if len(roles.status) != 1 or not (column := roles.status[0]).numeric or np.isnan(column.values).any():
        return None
    codes = set(np.unique(numbers_in(column)).tolist())
    if len(codes) != 2 or codes == {0, 1} or roles.options[CENSORED] not in codes:
        return None
    return roles.given(status=(status.marked(column, column.values == roles.options[CENSORED]),))


def _starts_with_status(column: Column) -> bool:
    return all(
        says(text[:200]) < Says.NOTHING or len(text) < 2 or is_missing(text)
        for text in column.first_texts[:2]
    )


@rule("Hours,Condition; 120,Failed; 410,Operational", reads="120,120,1; 410,,1")
def status_words(roles: Roles) -> Roles | None:
    """Words for failed and working are the status, under any heading."""
    if roles.status or roles.fails or STATUS in roles.options:
        return None
    for column in roles.free:
        found = status.kinds(column) if column.has_words and _starts_with_status(column) else set()
        if len(found) < 2 or not found <= status.FAILURES | {Says.SURVIVED}:
            continue
        sides = found == {Says.FAILED_BEFORE, Says.SURVIVED}  # Left and Right may be just that
        if roles.start and (not sides or np.any(roles.start.values == roles.time.values)):
            return roles.given(status=(column,))
        if not roles.start and not sides and Says.SURVIVED in found:
            note = f"{column.title} is read as the status." if column.heading.text else ""
            return roles.given(note, status=(column,))
    return None


@rule("Hours,Failed; 310,x; 520,", reads="310,310,1; 520,,1")
def marked_rows(roles: Roles) -> Roles | None:
    """Only the failures, or only the survivors, may be marked. Dates and remarks need `status=`."""
    if len(roles.status) != 1 or FAILED in roles.options:
        return None
    column, role = roles.status[0], role_of(roles.status[0].heading)
    if role in (Role.FAILED, Role.SURVIVED) and _holds_ticks(column):
        return roles.given(status=(status.marked(column, column.blank ^ (role is Role.SURVIVED)),))
    if STATUS not in roles.options or (role in STATUS_ROLES and not holds_dates(column)):
        return None
    column.refuse(column.among(column.errors), "")
    found, gaps = status.kinds(column), has_gaps(column)
    if gaps and found - {Says.UNKNOWN} == {Says.SURVIVED} and role is not Role.MODE:
        doubtful = filter(_may_have_survived_too, column.texts)
        column.refuse(column.among(doubtful), ", which may mark a survivor too.")
        survived = column.among(text for text in column.texts if says(text) is Says.SURVIVED)
        return roles.given(status=(status.marked(column, survived),))
    of_failures = role is Role.MODE or (gaps and column.heading.has(HARM))
    if holds_dates(column) or (of_failures and found <= {Says.UNKNOWN, Says.FAILED}):
        mode = column if role is Role.MODE and not roles.mode else roles.mode
        return roles.given(status=(status.marked(column, column.blank),), mode=mode)
    return None


def _holds_ticks(column: Column) -> bool:
    if not (column.has_words and has_gaps(column)):
        return False
    return Tag.TICK.issuperset(
        str(cell).strip().casefold() for cell in column.distinct if not is_missing(cell)
    )


def _may_have_survived_too(text: str) -> bool:
    return says(text) is not Says.SURVIVED and bool(SPEAKS_OF_SURVIVORS.search(text))
