"""What the words in a cell say of a unit: that it failed, that it did not, or neither."""

from __future__ import annotations

from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.reading.vocabulary.headings import english_key, english_words, read_heading
from relxl.sheet.reading.vocabulary.words import Tag


class Says(IntEnum):
    SURVIVED = 0
    FAILED = 1
    FAILED_BEFORE = 2  # left censored
    FAILED_WITHIN = 3  # interval censored
    NOTHING = 4  # a blank
    ZERO = 5  # or FALSE
    ONE = 6  # or TRUE
    NO = 7
    YES = 8
    UNCLEAR = 9  # the unit left the test, failed or not
    UNKNOWN = 10


_WHOLE_CELL = {
    word: says
    for words, says in (
        (Tag.UNCLEAR, Says.UNCLEAR),
        (Tag.SURVIVED, Says.SURVIVED),
        (Tag.FAILED, Says.FAILED),
        (Tag.FAILED_BEFORE, Says.FAILED_BEFORE),
        (Tag.FAILED_WITHIN, Says.FAILED_WITHIN),
        (Tag.NO, Says.NO),
        (Tag.YES, Says.YES),
        (("false",), Says.ZERO),
        (("true", "t"), Says.ONE),
    )
    for word in words
}
STATUS_WORDS = Tag.FAILED | Tag.SURVIVED
_FAILURE = Tag.FAILED - Tag.EVERYDAY
_SURVIVAL = Tag.SURVIVED - Tag.EVERYDAY
_WORKING = frozenset(
    {"ok", "working", "operational", "functional", "functioning", "pass", "passed", "survive"}
)
_LONGEST_PHRASE = 8  # words


@lru_cache(maxsize=4096)
def says(text: str) -> Says:
    if (number := parse_number(text)) is not None:
        return Says.ZERO if number == 0 else Says.ONE if number == 1 else Says.UNKNOWN
    if text.startswith("#"):
        return Says.UNKNOWN
    whole = _WHOLE_CELL.get(english_key(text))
    if whole is not None:
        return whole
    # In "Suspended (fixture broke)", the brackets only explain.
    outside = _WHOLE_CELL.get(read_heading(text).key)
    if outside in (Says.SURVIVED, Says.FAILED) and read_heading(text).key not in Tag.EVERYDAY:
        return outside
    return _phrase([word for word in english_words(text) if not word.isdigit()])


def _phrase(words: list[str]) -> Says:
    """Such as "did not fail", "still in service", "failed at the weld" or "removed for another test"."""
    if not words or len(words) > _LONGEST_PHRASE:
        return Says.UNKNOWN
    core = [word for word in words if word not in Tag.FILLER]
    harm = [place for place, word in enumerate(core) if word in _FAILURE or word in Tag.DAMAGE]
    if harm and all(place and core[place - 1] in Tag.NEGATION for place in harm):
        return Says.SURVIVED
    if harm and not Tag.TEST_EQUIPMENT.isdisjoint(core[: harm[0]]):
        return Says.UNCLEAR  # "rig fault" is no failure of the unit, but "failed on the rig" is
    core = [word for word in core if word != "none"]
    verdict = [word for word in core if word not in Tag.UNCLEAR]
    if verdict and len(verdict) < len(core) and all(word in _SURVIVAL | _WORKING for word in verdict):
        return Says.SURVIVED  # "removed, still working"
    if not Tag.NEGATION.isdisjoint(core):
        return Says.FAILED if Tag.NEGATION.issuperset(core[:-1]) and core[-1] in _WORKING else Says.UNKNOWN
    if core and core[0] in ("suspended", "censored", "survived", "unfailed"):
        return Says.UNCLEAR if harm else Says.SURVIVED
    if not _FAILURE.isdisjoint(core):
        return Says.FAILED if _SURVIVAL.isdisjoint(core) else Says.UNCLEAR
    if harm:
        return Says.UNKNOWN
    joined = "".join(word for word in words if word != "still")
    if (joined in Tag.SURVIVED and len(joined) > 2) or (
        core and all(word in Tag.SURVIVED and len(word) > 1 for word in core)
    ):
        return Says.SURVIVED
    return Says.UNKNOWN if Tag.UNCLEAR.isdisjoint(core) and "still" not in words else Says.UNCLEAR


def says_removed(text: str) -> bool:
    """As "removed (no fault)" does, and "never removed" does not."""
    pairs = pairwise(("", *english_words(text)))
    return any(word in Tag.OUT_OF_SERVICE and before not in Tag.NEGATION for before, word in pairs)


def is_everyday(text: str) -> bool:
    """Whether a word for a status is as often something else, as "C", "good" and "right" are."""
    return english_key(text) in Tag.EVERYDAY
