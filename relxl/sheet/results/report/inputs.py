"""What the user asks of a report: the input cells of the analysis sheet."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from relxl.errors import RelError
from relxl.sheet.cells.numbers import read_number
from relxl.sheet.cells.options import read_choice, read_options
from relxl.sheet.cells.values import Cell, Grid, fold, is_blank, is_error, show
from relxl.sheet.reading.model.model_text import read_laws, read_model_text
from relxl.sheet.reading.qualification.known_laws import Duration, read_duration
from relxl.sheet.reading.table.column import label_text
from relxl.sheet.reading.vocabulary.time_units import converts_to_hours, hours_in
from relxl.sheet.results.fits import METHOD
from relxl.sheet.results.report.option_list import OptionList
from relxl.sheet.results.report.roles import Role
from relxl.sheet.runtime.arguments import read_confidence
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE
from relxl.stats.models.distributions import WEIBULL

AUTOMATIC = Role.AUTOMATIC.value
DEFAULT_METHOD = "calibrated"
DEFAULT_FRACTION = 0.1
LABELS = ("Analysis", "Model", "Confidence", "Method", "Time", "Fraction failed", "Options")
CHOICE_HEADINGS = ("column", "role", "value", "coefficient")


@dataclass(frozen=True)
class Choice:
    """A row of the list of columns: a column's name, and what the user has entered beside it."""

    name: str = ""
    entered_role: Cell = None
    value: Cell = None
    coefficient: Cell = None

    @property
    def role(self) -> Role:
        if self.entered_role is None:
            return Role.AUTOMATIC
        return Role(read_choice(self.entered_role, f"The role of {show(self.name)}", list(Role)))

    @property
    def is_empty(self) -> bool:
        return self.value is None and self.coefficient is None and self.role is Role.AUTOMATIC


@dataclass(frozen=True)
class Inputs:
    """`analysis` and `model` are empty unless the user has chosen them.

    `choices` are the rows of the list of columns. Without that list, `use` has a level for each stress, in order.
    """

    analysis: str
    model: str
    confidence: float
    time: Duration | None
    fraction: float
    options: OptionList
    choices: tuple[Choice, ...]
    use: tuple[Cell, ...]

    def time_in(self, unit: str) -> float | None:
        time = self.time
        if time is None or time.unit in ("", unit):
            return time.value if time else None
        if not (unit and converts_to_hours(unit) and converts_to_hours(time.unit)):
            theirs = f"are in {unit}" if unit else "have no unit in their heading"
            raise RelError(
                f"Time is in {time.unit}, but the table's times {theirs}. Type a number in the table's unit."
            )
        return time.value * hours_in(time.unit, "Time") / hours_in(unit, "Time")


def read_inputs(block: Grid | None, stress: Grid | None) -> Inputs:
    given = _by_label(block or [])
    options = OptionList(read_options([[given.get("Options")]], (), keep_others=True).others)
    if options.get(METHOD.name) is None:
        options = options.plus([(METHOD.name, METHOD.parse(given.get("Method", DEFAULT_METHOD), "Method"))])
    fraction = _share(given.get("Fraction failed", DEFAULT_FRACTION), "Fraction failed")
    if not 0 < fraction < 1:
        raise RelError(f"Fraction failed is {100 * fraction:g}%, but must lie between 0% and 100%.")
    confidence = _share(given.get("Confidence", DEFAULT_CONFIDENCE), "Confidence")
    choices = read_choices(stress)
    return Inputs(
        _chosen(given.get("Analysis")),
        _chosen(given.get("Model")),
        read_confidence([[confidence]], "Confidence"),
        read_duration(given["Time"], "Time") if "Time" in given else None,
        fraction,
        options,
        choices,
        () if choices else tuple(map(_entry, (cell for row in stress or [] for cell in row))),
    )


def read_choices(stress: Grid | None) -> tuple[Choice, ...]:
    """The list of columns, if `stress` holds one."""
    headings = tuple(fold(str(cell)) for cell in stress[0]) if stress else ()
    if not stress or len(headings) < 2 or headings != CHOICE_HEADINGS[: len(headings)]:
        return ()
    rows = stress[1:] or [[None]]
    return tuple(
        Choice("" if is_blank(name) else label_text(name), *map(_entry, rest)) for name, *rest in rows
    )


def typed_model(text: str) -> str:
    """Laws alone, or nothing, go with the Weibull."""
    try:
        read_model_text(text)
    except RelError:
        with suppress(RelError):
            read_laws(text)
            return f"{WEIBULL.name} {text}".strip()
        raise
    return text


def laws_in(model: str) -> str:
    """The end of a model text that holds its laws."""
    laws = read_model_text(model).laws
    for start in reversed(range(len(model))) if laws else ():
        with suppress(RelError):
            if read_laws(model[start:]) == laws:
                return model[start:]
    return ""


def _entry(cell: Cell) -> Cell:
    return None if is_blank(cell) else cell


def _chosen(cell: Cell) -> str:
    text = "" if cell is None else str(cell).strip()
    return "" if fold(text) == AUTOMATIC else text


def _share(cell: Cell, name: str) -> float:
    """A number of 1 or more is a percentage without its sign, and the sheet shows it with one."""
    value = read_number(cell, name)
    return value / 100 if 1 <= value < 100 and not str(cell).rstrip().endswith("%") else value


def _by_label(block: Grid) -> dict[str, Cell]:
    """The inputs that are not blank."""
    given: dict[str, Cell] = {}
    for row in block:
        if all(map(is_blank, row)):
            continue
        if len(row) != 2:
            raise RelError(f"inputs must be two columns: labels ({', '.join(LABELS)}) and their values.")
        label = read_choice(row[0], "A label of inputs", LABELS)
        if label in given:
            raise RelError(f"inputs has {label} twice. Keep one.")
        if is_error(row[1]):
            raise RelError(f"{label} is {show(row[1])}. Fix that cell first.")
        if not is_blank(row[1]):
            # In a cell formatted as a percent, Calc adds a % to the one that the user types.
            given[label] = row[1].replace("%%", "%") if isinstance(row[1], str) else row[1]
    return given
