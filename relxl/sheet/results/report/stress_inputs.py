"""What the user gives for each stress: its level in use, and its coefficient if that is known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import Cell, fold, show
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.model.stresses import Stresses, written_name
from relxl.sheet.reading.table.column import Column, Source, label_text
from relxl.sheet.results.report.case import Case, name_among
from relxl.sheet.results.report.option_list import Pair
from relxl.sheet.results.report.roles import Role
from relxl.sheet.results.report.usual_laws import is_temperature, usual_law
from relxl.stats.models.laws import ARRHENIUS, POWER, Law

_DEGREES = ("c", "k", "f", "celsius", "kelvin", "fahrenheit")


@dataclass(frozen=True)
class StressInput:
    """`place` is its column of the model's stresses, and `parameter` names its coefficient there.

    A stress that the model leaves out has neither. `bare_symbol` is the coefficient that a plain number gives.
    """

    column: Column
    law: Law
    bare_symbol: str
    level: Cell
    coefficient: Cell
    place: int | None = None
    parameter: str = ""

    @property
    def label(self) -> str:
        """A temperature is typed in °C, whatever the unit of the data."""
        heading = self.column.measured.heading
        if not self.law.thermal:
            return written_name(heading)
        only_a_unit = fold(heading.name).removeprefix("degrees").removeprefix("deg").lstrip("°") in _DEGREES
        return f"{'Temperature' if only_a_unit or not heading.name else heading.name} (°C)"

    @property
    def coefficient_label(self) -> str:
        """Under a law with another coefficient than the usual one, the user types its symbol too."""
        return self.law.symbol if self.law.symbol == self.bare_symbol else f"{self.law.symbol}=?"


def stress_inputs(
    case: Case, reading: LifeReading, stresses: Stresses, steady: Sequence[Column] = ()
) -> list[StressInput]:
    """The model's stresses in their order, without its groups; then the `steady` ones, which it leaves out."""
    columns = list(dict.fromkeys(reading.chosen)) or [
        Column(heading, [], np.empty(0, np.intp), Source("data"), -1)  # of a stress profile
        for heading in stresses.headings
    ]
    found: dict[int, tuple[Column, Law, int | None, str]] = {}
    for term in stresses.acceleration.terms:
        for place in set(term.columns) - set(stresses.acceleration.factors):
            found.setdefault(
                place, (columns[place], term.law, place, term.label * (place == term.columns[0]))
            )
    every = [found[place] for place in sorted(found)]
    every += [(column, usual_law(column, case.role(column)), None, "") for column in steady]
    inputs = []
    for number, (column, law, in_model, parameter) in enumerate(every):
        choice, use = case.choice(column), case.inputs.use
        if choice.role is Role.KEEP and in_model is not None:
            raise RelError(
                f"{column.title} is a stress, so its value is the level in use. Clear its role, and put "
                f'"where={name_among(column, case.table)}: {label_text(choice.value)}" in Options.'
            )
        level = use[number] if number < len(use) else None if choice.role is Role.KEEP else choice.value
        bare = (ARRHENIUS if is_temperature(column, choice.role) else POWER).symbol
        inputs.append(StressInput(column, law, bare, level, choice.coefficient, in_model, parameter))
    return inputs


def known_coefficients(inputs: Sequence[StressInput]) -> Iterator[Pair]:
    """The options that the coefficients stand for. A number never passes from one law's coefficient to another's."""
    for each in (each for each in inputs if each.coefficient is not None and each.parameter):
        symbol, equals, value = str(each.coefficient).rpartition("=")
        symbol, wanted = symbol.strip() or each.bare_symbol, each.law.symbol
        if fold(symbol) != fold(wanted):
            raise RelError(
                f"The coefficient beside {each.column.title} is {show(each.coefficient)}, a value of {symbol}. But "
                f"the {each.law.name} law has {wanted}. Clear the cell, or type the symbol too, as in {wanted}=1."
            )
        yield each.parameter, value.strip() if equals else each.coefficient


def where_to_give(case: Case, wanted: Sequence[StressInput]) -> str:
    """The place for some coefficients, as the end of a sentence."""
    if case.inputs.choices:
        return "in the list of columns"
    usual = (f"{each.parameter or each.law.symbol}={0.7 if each.law.thermal else 3}" for each in wanted)
    return f"in Options, written as in {'; '.join(usual)}"
