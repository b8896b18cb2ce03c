"""The rule for a column that holds both the failure modes and the survivors."""

from __future__ import annotations

import difflib

import numpy as np

from relxl.errors import Cause, Fix
from relxl.sheet.cells.values import is_error, show
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.options import ALL_FAILED, CENSORED, FAILED, MODE, STATUS
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, diagnosis, unclear
from relxl.sheet.reading.vocabulary.headings import english_key, english_words, read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, role_of, says_suspended
from relxl.sheet.reading.vocabulary.phrases import SPEAKS_OF_SURVIVORS
from relxl.sheet.reading.vocabulary.statuses import Says, says
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Bools

_OFTEN_MISSPELT = sorted(Tag.HEADING_OR_CELL | {"running", "passed"})


def _is_survivor(text: str) -> bool:
    word = english_key(text)
    return word == "none" or (says(text) is Says.SURVIVED and len(word) > 1 and word not in Tag.ALSO_A_MODE)


def _is_harm(text: str) -> bool:
    return says(text) is Says.FAILED or not Tag.DAMAGE.isdisjoint(english_words(text))


def _could_be_mode(text: str) -> bool:
    word = english_key(text)
    if says(text) not in (Says.UNKNOWN, Says.FAILED) or word in Tag.NO_VERDICT or word in Tag.FAILING:
        return False
    return (
        len(word) > 2 and not is_error(text) and not difflib.get_close_matches(word, _OFTEN_MISSPELT, 1, 0.8)
    )


def may_have_survived(text: str) -> bool:
    words = english_words(text)
    if _is_harm(text) or words[:1] in (("suspension",), ("running",)):  # parts of a vehicle
        return False
    return not Tag.PLANNED.isdisjoint(words) or bool(SPEAKS_OF_SURVIVORS.match(text.strip()))


@rule("Hours,Status; 410,Seal leak; 620,Suspended", reads="410,410,1; 620,,1")
def modes_as_status(roles: Roles) -> Roles | None:
    """One column may hold both the failure modes and the survivors."""
    if roles.fails or FAILED in roles.options:
        return None
    if len(roles.status) == 1:
        return _modes_under_status(roles, roles.status[0])
    if roles.status or not roles.mode or roles.start or STATUS in roles.options:
        return None
    times = map(str.strip, roles.time.texts)
    if any(text.endswith("+") or text.startswith(("<", ">", "≤", "≥")) for text in times):
        return None
    return _survivors_among_modes(roles, roles.mode)


def _modes_under_status(roles: Roles, column: Column) -> Roles | None:
    if (
        column.kinds != {str}
        or len(column.texts) > status.MOST_WORDS
        or Says.UNKNOWN not in status.kinds(column)
    ):
        return None
    survivors = [text for text in column.texts if _is_survivor(text) or english_key(text) in ("s", "c")]
    modes = [text for text in column.texts if text not in survivors]
    if not survivors or np.count_nonzero(column.blank) or not all(map(_could_be_mode, modes)):
        return None
    # One unknown word beside "OK" could be anything. Beside "Suspended", it is the failures.
    sure = any(map(_is_harm, modes)) or any(says_suspended(read_heading(text)) for text in survivors)
    if not (sure or len(modes) > 1 or STATUS in roles.options):
        return None
    survived, kept = column.among(survivors), " and ".join(map(show, survivors[:3]))
    return roles.given(
        f"Under {column.title}, every entry but {kept} is read as a failure mode.",
        status=(status.marked(column, survived),),
        mode=roles.mode or column.replaced(survived),
    )


def _entries(column: Column, rows: Bools) -> str:
    return ", ".join(column.take(np.flatnonzero(rows)).labels()[1][: status.MOST_WORDS]) or "F"


def _survivors_among_modes(roles: Roles, mode: Column) -> Roles | None:
    """JMP keeps survivors in the column of causes, as "Censored"."""
    mode.refuse(
        mode.blank,
        ", which could be a survivor or a failure of unknown mode.",
        Fix("If a blank is a survivor", status=mode.name),
        ALL_FAILED,
        cause=Cause.STATUS,
    )
    survived = mode.among(filter(_is_survivor, mode.texts))
    if CENSORED in roles.options:
        survived = survived | (mode.values == roles.options[CENSORED])
    doubtful = mode.among(
        [*filter(may_have_survived, mode.texts), *(() if survived.any() else (0, "0", "S", "s"))]
    )
    mode.refuse(
        doubtful & ~survived & (MODE not in roles.options),
        ", which could be a survivor or a mode.",
        Fix("If it is a survivor", status=mode.name, failed=_entries(mode, ~doubtful & ~survived)),
        ALL_FAILED,
        cause=Cause.STATUS,
    )
    left = mode.among(text for text in mode.texts if says(text) is Says.UNCLEAR) & ~survived
    if left.any() and MODE not in roles.options:
        finding = f"{mode.holding(int(left.argmax()))}, which is read as a failure mode."
        fix = Fix("If it is a survivor", status=mode.name, failed=_entries(mode, ~left & ~survived))
        roles = roles.doubting(diagnosis(Cause.STATUS, finding, [mode], fix, Fix("If not", mode=mode.name)))
    if not survived.any():
        return roles
    return roles.given(status=(status.marked(mode, survived),), mode=mode.replaced(survived))


@rule("time,status,mode; 10,F,leak; 20,S,; 30,F,wear", model="weibull factor(mode)", refuses="failure modes")
def modes_as_groups(roles: Roles) -> None:
    """A column that is blank for each survivor holds failure modes, which are not groups."""
    if not roles.stresses or not roles.lives.listed:
        return
    survived = np.isinf(roles.lives.end)
    for column in roles.stresses:
        blank, named = column.blank[roles.lives.origin], role_of(column.heading) is Role.MODE
        if not (survived.any() and blank[survived].all()):
            continue
        written_again = len(column.labels()[1]) < np.count_nonzero(~blank)  # a block's label is written once
        if sum((named, bool(written_again), np.array_equal(blank, survived))) > 1:
            raise unclear(
                Cause.MODES_AS_GROUPS,
                f"{column.title} is blank for the survivors, so it seems to hold failure modes. Every unit is at risk "
                'of each mode. To fit each, use the model "competing weibull" with the option '
                f"mode={column.name}. If the column holds groups or a stress, fill it for the survivors too.",
                [column],
            )
