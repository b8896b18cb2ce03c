"""Refusals, and the spreadsheet error values that stand for them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum


class ErrorValue(StrEnum):
    """An error value that relxl puts in a cell. Each equals its text, such as "#N/A"."""

    VALUE = "#VALUE!"  # an argument cannot be read
    NUM = "#NUM!"  # the arguments are readable, and no answer exists for them
    NA = "#N/A"  # one figure in a result does not exist, or a label is not in a table


class Cause(StrEnum):
    """Why a table is refused or doubted. Programs test this, and never the words of a message."""

    CELL = "cell"  # one cell cannot be read
    TIME = "time"  # which column holds the times, or what they measure
    STATUS = "status"  # which units failed
    COUNT = "count"  # how many units or repeats a row stands for
    SAMPLE = "sample"  # how many units were tested
    ROLE = "role"  # which column has some other role
    LAYOUT = "layout"  # how the rows or periods belong together
    TOTAL = "total"  # whether a row sums up the others
    SPARE_COLUMN = "spare column"  # an unused column would change the answer
    NO_STRESS = "no stress"  # a law has no column
    MODES_AS_GROUPS = "modes as groups"
    DATES = "dates"  # how dates are written
    OTHER_TABLE = "other table"  # the table belongs in another function
    CAP = "cap"
    OTHER = "other"


class Fix:
    """Options that settle a refusal or a doubt, and `when` they are the right ones.

    The values of an `example` only show the form, and the user has to give the true ones.
    """

    def __init__(self, when: str, /, example: bool = False, **options: object) -> None:
        self.when, self.example = when, example
        self.options = {name.rstrip("_"): str(value) for name, value in options.items()}

    @property
    def text(self) -> str:
        """As the argument `options` takes it."""
        return "; ".join(f"{name}={value}" for name, value in self.options.items())

    def __str__(self) -> str:
        several = "s" * (len(self.options) > 1)
        words = f"{'options' if several else 'an option'} such as" if self.example else f"the option{several}"
        return f"{self.when}, give {words} {self.text}."


@dataclass(frozen=True)
class Diagnosis:
    """What was found in a table, and what to do. Each of `columns` is the name of a range and a place in it."""

    cause: Cause
    finding: str
    columns: tuple[tuple[str, int], ...] = ()
    advice: tuple[Fix | str, ...] = ()

    @property
    def fixes(self) -> list[Fix]:
        return [each for each in self.advice if isinstance(each, Fix)]

    def __str__(self) -> str:
        return " ".join(filter(None, [self.finding, *map(str, self.advice)]))


class Caution(str):
    """A note which says that the figures beside it may mislead. It turns the answer of a sheet amber."""


class RelError(ValueError):
    """A refusal. The message names the row or argument, what was found and what to do.

    `code` is the error value that a cell shows. `cause` and `fixes` say to a program what the message says to a user.
    """

    def __init__(self, message: str | Diagnosis, code: ErrorValue = ErrorValue.VALUE) -> None:
        super().__init__(str(message))
        self.message, self.code = str(message), code
        self.diagnosis = Diagnosis(Cause.OTHER, message) if isinstance(message, str) else message
        self.cause, self.fixes = self.diagnosis.cause, self.diagnosis.fixes


class NoAnswer(RelError):
    """The input is well formed, but what was asked of it does not exist."""

    def __init__(self, message: str) -> None:
        super().__init__(message, ErrorValue.NUM)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return ' Did you mean "x"?' for the known word nearest to a misspelt one, or nothing."""
    import difflib

    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold()[:80], by_folded, n=1)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""


def counted(count: float, noun: str) -> str:
    """For a message: "1 unit" or "1,200 units"."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listing(parts: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
