"""The options by which a user says how a table of life data is to be read. They beat every guess."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from relxl.errors import Fix, RelError, suggestion
from relxl.sheet.cells.common_options import CONSTANTS
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import Option, Options, read_flag, read_positive, whole
from relxl.sheet.cells.values import fold, show
from relxl.sheet.reading.table.column import Column, label_text
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.totals import TOTALS


def text_option(name: str, help: str) -> Option[str]:
    return Option(name, help, lambda cell, _: label_text(cell), "")


TIME = text_option("time", "The heading of the times; with a factor, one for each group.")
STATUS = text_option("status", "The heading of the status; or none, if every unit failed.")
COUNT = text_option("count", "The heading of the number of units in each row.")
FROM = text_option("from", "The heading of the start of each interval.")
TO = text_option("to", "The heading of the end of each interval.")
ENTRY = text_option("entry", "The heading of the age at which the records of each unit begin.")
FAILS = text_option("fails", "The heading of the failures found at each readout.")
UNITS = text_option("units", "The heading of the number put on test; or that number, for each leg.")
INSPECTED = text_option(
    "inspected", "The heading of the size of each group, if each was inspected only once."
)
REMOVED = text_option("removed", "The heading of the working units taken off test at each readout.")
SURVIVORS = text_option(
    "survivors", "The heading of the number left at each readout, or of the survivors' times."
)
LEG = text_option("leg", "The heading that tells one sample of units from another.")
MODE = text_option("mode", "The heading of the failure modes.")
IGNORE = text_option("ignore", "Headings to leave out, with commas between them.")
FAILED = text_option(
    "failed", "The words or codes that mean a failure, with commas between them; blank is an empty cell."
)
WHERE = text_option("where", 'A heading, and the entries of the rows to keep, as in "Test: HTOL, HTSL".')
BLANK_WORD = "blank"  # in failed= and where=, it stands for an empty cell
KEEP = text_option(
    "keep", "Headings of other columns to carry along, such as a supplier, with commas between them."
)
CENSORED = whole("censored", "Which of 0 and 1 marks a survivor under a heading such as Censor.", None, 0, 1)
CUMULATIVE: Option[bool | None] = Option(
    "cumulative",
    "yes if the failures are running totals; no if each readout counts only new ones.",
    read_flag,
    None,
)
CUMULATIVE_OR_NOT = (Fix("For running totals", cumulative="yes"), Fix("If they are not", cumulative="no"))
ALL_FAILED = Fix("If every unit failed", status="none")
RUNOUT: Option[float | None] = Option(
    "runout", "The time at which the test stopped. Units at or beyond it survived.", read_positive, None
)

# The field of `Roles` that each option fills.
COLUMN_OPTIONS = {
    TIME: "time",
    STATUS: "status",
    COUNT: "count",
    FROM: "start",
    TO: "time",
    ENTRY: "entry",
    FAILS: "fails",
    UNITS: "units",
    INSPECTED: "units",
    REMOVED: "removed",
    SURVIVORS: "remaining",
    LEG: "leg",
    MODE: "mode",
}
# Every function that reads life data takes these.
TABLE_OPTIONS: tuple[Option[Any], ...] = (
    CENSORED,
    *COLUMN_OPTIONS,
    IGNORE,
    FAILED,
    CUMULATIVE,
    RUNOUT,
    WHERE,
    TOTALS,
)
_NAMING = frozenset(option.name for option in (*COLUMN_OPTIONS, IGNORE))
READING = (*TABLE_OPTIONS, *CONSTANTS)  # for those that also read laws


def items(text: str) -> list[str]:
    """The parts of a list such as "A, B"."""
    return [part.strip().strip("\"'“”") for part in text.split(",") if part.strip()]


def spelling(cell: object) -> str:
    """A cell as it is compared with a word of an option."""
    number = float(cell) if isinstance(cell, bool) else parse_number(cell)
    spelt = fold(label_text(cell if number is None else number))
    return {"true": "1", "false": "0"}.get(spelt, spelt)


def so_or_ignored(column: Column, option: str, when: str = "If so") -> tuple[Fix, Fix]:
    """The two ways to settle whether a column has the role that `option` gives."""
    return Fix(when, False, **{option: column.name}), Fix("If not", ignore=column.name)


def names_columns(options: Options) -> bool:
    return not options.values.keys().isdisjoint(_NAMING)


def named_headings(options: Options) -> list[str]:
    """Every heading that the options speak of."""
    if not names_columns(options):
        return []
    return [*filter(None, map(options.__getitem__, COLUMN_OPTIONS)), *items(options[IGNORE])]


def columns_called(name: str, columns: Sequence[Column]) -> list[Column]:
    """Those that `name` fits best: as written, in any case, without the unit, or by place, as in "column 2"."""
    name = name.strip("\"'“”")
    return (
        [column for column in columns if column.heading.text == name]
        or [column for column in columns if fold(column.heading.text) == fold(name)]
        or [column for column in columns if column.heading.is_called(name)]
        or [column for column in columns if fold(column.by_place) == fold(name)][:1]
    )


def column_called(name: str, columns: Sequence[Column], option: Option[str]) -> Column:
    found = columns_called(name, columns)
    if len(found) > 1:
        raise RelError(
            f"{option.name}={name} could mean {len(found)} columns. Give the place of one, as in "
            f"{option.name}={found[0].by_place}."
        )
    if not found:
        hint = suggestion(name, (column.heading.text for column in columns))
        raise RelError(
            f"The option {option.name} is {show(name)}, but no column has that heading.{hint} The choices are "
            f"{listed(columns)}."
        )
    return found[0]


def ignored_columns(text: str, columns: Sequence[Column]) -> list[Column]:
    """Those that the option `ignore` lists. One heading may have a comma in it."""
    whole = [column for column in columns if text and column.heading.text == text]
    named = (columns_called(name, columns) or [column_called(name, columns, IGNORE)] for name in items(text))
    return whole or [column for found in named for column in found]
