"""A status column: which rows failed. Words speak for themselves; 0 and 1 take their sense from the heading."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from relxl.errors import Cause, Fix, listing
from relxl.sheet.cells.values import finite, is_error, show
from relxl.sheet.reading.table.column import Column, is_missing, label_text, unclear
from relxl.sheet.reading.vocabulary.headings import key
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.statuses import Says, says
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Bools, Ints

# As plain numbers, with which numpy compares an array several times faster.
SURVIVED, FAILED, FAILED_BEFORE, FAILED_WITHIN, BLANK, _ZERO, _ONE, _NO, _YES, _UNCLEAR, _UNKNOWN = map(
    int, Says
)
MOST_WORDS = 200  # distinct cells in a column of statuses

FAILURES = {Says.FAILED, Says.FAILED_BEFORE, Says.FAILED_WITHIN}
_MOST_OFFERED, _LONGEST_CODE = 4, 60
_CENSORING_LETTERS = {"l": Says.FAILED_BEFORE, "i": Says.FAILED_WITHIN, "r": Says.SURVIVED, "e": Says.FAILED}
_LEGEND = re.compile(r"(?<![\w.])([01])\s*(?:=|:|if|for|is)\s*([a-z][a-z -]*)|([a-z]+)\s*=\s*([01])(?![\w.])")


def _said(cell: object) -> Says:
    if is_missing(cell):
        return Says.NOTHING
    if isinstance(cell, str):
        return says(cell[:200])
    number = float(cell) if isinstance(cell, bool) else finite(cell)
    return Says.ZERO if number == 0 else Says.ONE if number == 1 else Says.UNKNOWN


def sayings(column: Column) -> dict[object, Says]:
    """What each distinct cell says, up to `MOST_WORDS` of them."""
    said = {cell: _said(cell) for cell in column.distinct[:MOST_WORDS]}
    if Says.ONE in said.values() and any(key(text) == "t" for text in column.texts[:MOST_WORDS]):
        said |= {text: Says.ZERO for text in column.texts if key(text) == "f"}  # beside T, F is FALSE
    letters = (
        {key(text): text for text in column.texts} if Says.UNKNOWN in said.values() and len(said) <= 5 else {}
    )
    if "r" in letters and {"l", "i"} & {*letters} and {*letters} <= {*_CENSORING_LETTERS, ""}:
        said |= {text: _CENSORING_LETTERS[letter] for letter, text in letters.items() if letter}
    return said


def kinds(column: Column) -> set[Says]:
    return set(sayings(column).values()) - {Says.NOTHING}


def is_flags(column: Column) -> bool:
    """Whether a column holds both 0 and 1, or yes and no, and nothing else."""
    if not column.has_words:
        zeros, ones = (np.count_nonzero(column.values == flag) for flag in (0, 1))
        return bool(zeros and ones and zeros + ones + np.count_nonzero(column.blank) == len(column))
    return kinds(column) in ({Says.ZERO, Says.ONE}, {Says.NO, Says.YES})


def is_unrelated(column: Column) -> bool:
    """Whether most of its values are no status, as in a column "State" of Ohio and Utah."""
    said = [each for each in sayings(column).values() if each is not Says.NOTHING]
    return 2 * sum(each >= Says.UNCLEAR for each in said) > len(said)


def marked(column: Column, survived: Bools) -> Column:
    """The column with S for each survivor, and F in every other row."""
    return column.with_cells(np.where(survived, "S", "F").tolist())


def failure_fixes(column: Column, **options: str) -> list[Fix]:
    """The lists for `failed=` that the column's own cells allow. Only the user knows what an unknown word means."""
    said = {
        cell: each
        for cell, each in sayings(column).items()
        if each is not Says.NOTHING and not is_error(cell)
    }
    known = [cell for cell, each in said.items() if each in FAILURES]
    known = known or [cell for cell in said if isinstance(cell, str) and key(cell) in Tag.AFTERMATH]
    others = [cell for cell, each in said.items() if each is not Says.SURVIVED and cell not in known]
    others.sort(key=lambda cell: said[cell] not in (Says.ONE, Says.YES))
    if known:
        choices = [known, known + others] if others else [known]
    elif Says.SURVIVED in said.values():
        unknown = [cell for cell in others if said[cell] is not Says.UNCLEAR]
        choices = [unknown, others] if unknown != others else [others]
    else:
        choices = [[cell] for cell in others]
    fixes: list[Fix] = []
    for cells in filter(None, choices):
        names = [label_text(cell)[:_LONGEST_CODE] for cell in cells[:_MOST_OFFERED]]
        marks = "marks a failure" if len(names) == 1 else "mark failures"
        if len(choices) > _MOST_OFFERED or len(cells) > _MOST_OFFERED:
            return fixes or [
                Fix("To list what marks a failure", example=True, **options, failed=", ".join(names))
            ]
        when = f"If {listing(list(map(show, cells)))} {marks}"
        fixes.append(Fix(when, False, **options, failed=", ".join(names)))
    return fixes or [Fix("To list what marks a failure", example=True, **options, failed="F")]


def _legend(text: str) -> int | None:
    """Which of 0 and 1 marks a survivor according to words such as "1 = failed"."""
    for digit, word, word_first, digit_last in _LEGEND.findall(text[:500].casefold()):
        word = word or word_first
        for said in (says(word), says(word.split()[0])):
            if said in (Says.SURVIVED, Says.FAILED):
                return int(digit or digit_last) ^ (said is Says.FAILED)
    return None


def check_legends(column: Column, status: Ints, remarks: Sequence[str]) -> None:
    """A remark beside the table, such as "0 = failed", must not contradict the reading of its status."""
    for remark in remarks:
        mark = _legend(remark) if "=" in remark else None
        if mark is not None and np.count_nonzero((column.values == mark) & (status == FAILED)):
            raise unclear(
                Cause.STATUS,
                f"The remark {show(remark)} says that {mark} marks a survivor, but under {column.title} it marks "
                "a failure.",
                [column],
                Fix("If the remark is right", status=column.name, failed=1 - mark),
            )


def _survivor_mark(column: Column, censored: int | None) -> int | None:
    """Which of 0 and 1 marks a survivor, by a legend in the heading, the heading's word, or the option."""
    mark = _legend(column.heading.text) if "0" in column.heading.text or "1" in column.heading.text else None
    if mark is None:
        mark = {Role.FAILED: 0, Role.SURVIVED: 1}.get(role_of(column.heading))
    if mark is not None and censored not in (None, mark):
        raise unclear(
            Cause.ROLE,
            f"Under {column.title}, {mark} marks a survivor, but the options say censored={censored}. "
            f"Remove that option, or give failed={mark} in its place.",
            [column],
        )
    if censored is not None:
        return censored
    return 0 if mark is None and role_of(column.heading) is Role.STATUS else mark


def _read(column: Column, censored: int | None) -> Ints | None:
    """From SURVIVED to BLANK for each cell; None if the heading leaves 0 and 1 open."""
    if column.has_words:
        by_cell = sayings(column)
        codes = np.frombuffer(bytes(map(by_cell.get, column.cells, repeat(_UNKNOWN))), np.uint8)
        found = {*by_cell.values(), *[_UNKNOWN] * (len(by_cell) < len(column.distinct))}
    else:
        values = column.values
        codes = np.full(len(values), _UNKNOWN, np.uint8)
        codes[values == 0], codes[values == 1], codes[column.blank] = _ZERO, _ONE, BLANK
        found = {_ZERO, _UNKNOWN}
    if max(found) <= BLANK:
        return codes.astype(np.intp)
    if np.count_nonzero(unknown := (codes >= _UNCLEAR) & ~column.blank):
        column.refuse(
            unknown,
            ", which is neither a failure nor a survivor to relxl.",
            *failure_fixes(column),
            "The other rows then count as survivors.",
            Fix("If the column is not a status", ignore=column.name),
            cause=Cause.STATUS,
        )
    mark = _survivor_mark(column, censored)
    asks = role_of(column.heading) in (Role.FAILED, Role.SURVIVED) or censored is not None
    if mark is None or (not asks and not found.isdisjoint((_NO, _YES))):
        return None
    zero, one = (SURVIVED, FAILED) if mark == 0 else (FAILED, SURVIVED)
    return np.array([*range(BLANK + 1), zero, one, zero, one, BLANK, BLANK])[codes]


def read_status(columns: Sequence[Column], censored: int | None) -> tuple[Column, Ints]:
    """The status of each row, and the column that gave it. Several columns must agree."""
    read = [(column, codes) for column in columns if (codes := _read(column, censored)) is not None]
    if not read:
        raise unclear(
            Cause.STATUS,
            f"{columns[0].title} does not say whether 1 (or TRUE, or yes) marks a failure or a survivor, and "
            "programs disagree.",
            columns[:1],
            *(Fix(f"If {mark} marks a survivor", censored=mark) for mark in (0, 1)),
        )
    first, status = read[0]
    for column, codes in read[1:]:
        differs = ((codes == SURVIVED) != (status == SURVIVED)) & (codes != BLANK) & (status != BLANK)
        choices = (Fix(f"If {each.title} is right", status=each.name) for each in (first, column))
        column.refuse(differs, f", which contradicts {first.title}.", *choices, cause=Cause.ROLE)
        status = np.where((status == BLANK) | ((status == FAILED) & (codes == FAILED_BEFORE)), codes, status)
    return first, status
