"""A table with what the user has said of its columns. Each choice becomes the option that does the same."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from relxl.errors import RelError
from relxl.sheet.cells.values import Cell, Grid, fold
from relxl.sheet.reading.history.table import split
from relxl.sheet.reading.life import options
from relxl.sheet.reading.life.account import Use, uses
from relxl.sheet.reading.life.options import READING, columns_called
from relxl.sheet.reading.life.reader import Unread, life_table, read_life
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.model.model_text import LawText
from relxl.sheet.reading.problem import LifeProblem, read_problem
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.vocabulary import meanings
from relxl.sheet.results.report.inputs import Choice, Inputs
from relxl.sheet.results.report.option_list import OptionList, Pair
from relxl.sheet.results.report.roles import ELSEWHERE, OPTION_OF, STRESSES, Role
from relxl.sheet.results.report.usual_laws import law_on, usual_law
from relxl.stats.models.laws import FACTOR

NO_RUNOUT = "none"
_MOST_CODES = 6  # a column with more different cells is not offered as a status
_WHEN = {
    Role.STRESS: "if it is a test condition",
    Role.GROUP: "if it names groups",
    Role.FAILURES: "if it counts failures",
    Role.COUNT: "if it counts the units in each row",
    Role.READING: "if it is measured over time",
    Role.NOT_USED: "to leave it out",
}


def name_among(column: Column, table: DataTable) -> str:
    """The name by which an option finds this column and no other."""
    found = columns_called(column.name, table.columns)
    return column.name if all(each.origin == column.origin for each in found) else column.by_place


def takes_runout(roles: Roles) -> bool:
    return roles.lives.layout == "times" and not roles.stacked


@dataclass(eq=False)
class Case:
    data: Grid
    inputs: Inputs
    _probes: dict[tuple[str, OptionList], LifeProblem] = field(default_factory=dict)

    @cached_property
    def table(self) -> DataTable:
        return life_table(split(self.data)[0], options=self.inputs.options.read(READING))

    @cached_property
    def listed(self) -> list[Column | None]:
        """The table's column for each row of the list. A row that names it exactly has the first claim on it."""
        columns, found = list(self.table.columns), dict[int, Column]()
        for exact in (True, False):
            for row, choice in enumerate(self.inputs.choices):
                if row in found or not choice.name:
                    continue
                same = [column for column in columns if choice.name in (column.heading.text, column.by_place)]
                if len(fitting := same if exact else columns_called(choice.name, columns)) == 1:
                    found[row] = fitting[0]
                    columns.remove(fitting[0])
        return [found.get(row) for row in range(len(self.inputs.choices))]

    def choice(self, column: Column) -> Choice:
        """A column that the reader has made, as from headings such as 125 °C, goes by its name."""
        for choice, own in zip(self.inputs.choices, self.listed, strict=True):
            made = own is None and column.place < 0 and column.heading.is_called(choice.name)
            if made or (own is not None and own.origin == column.origin):
                return choice
        return Choice()

    def role(self, column: Column) -> Role:
        return self.choice(column).role

    def chosen(self, *roles: Role) -> list[Column]:
        return [column for column in self.table.columns if self.role(column) in roles]

    def law_on(self, column: Column, role: Role) -> str:
        """The model text that makes a column a stress or a group."""
        law = FACTOR if role is Role.GROUP else usual_law(column, role)
        return law_on(law, column, self.table.columns)

    def naming(self, role: Role, column: Column) -> Pair:
        return OPTION_OF[role].name, name_among(column, self.table)

    def remedy(self, column: Column, *roles: Role) -> str:
        """What to choose for a column. Where there is no list, what to type."""

        def typed(role: Role) -> str:
            if role in OPTION_OF:
                return f"{OptionList((self.naming(role, column),)).text} in Options"
            return "REL_DEGRADE_TIMES" if role is Role.READING else f"{self.law_on(column, role)} in Model"

        spelt = (f'"{role}"' if self.inputs.choices else typed(role) for role in roles)
        *first, last = (f"{text} {_WHEN[role]}" for text, role in zip(spelt, roles, strict=True))
        ways = f"{', '.join(first)}, or {last}" if first else last
        return f"Beside it, choose {ways}." if self.inputs.choices else f"Use {ways}."

    @property
    def side_by_side(self) -> bool:
        """Whether the user has said that each group has a column of times."""
        return len(self.chosen(Role.TIME)) > 1

    @cached_property
    def options(self) -> OptionList:
        """The user's own options, and those that stand for the list."""
        return self._with_roles.plus(self._of_values())

    @cached_property
    def _with_roles(self) -> OptionList:
        for column in self.chosen(*ELSEWHERE):
            raise RelError(f"{column.title} holds {ELSEWHERE[self.role(column)]}")
        if self.side_by_side:
            others = (column for column in self.table.columns if self.role(column) is not Role.TIME)
            return self.inputs.options.plus(self.naming(Role.NOT_USED, column) for column in others)
        return self.inputs.options.plus(self._of_roles())

    def _of_roles(self) -> Iterator[Pair]:
        for column in self.chosen(*OPTION_OF):
            role = self.role(column)
            rivals = self.chosen(*(other for other in OPTION_OF if OPTION_OF[other] is OPTION_OF[role]))
            if len(rivals) > 1 and OPTION_OF[role] is not options.IGNORE:
                raise RelError(
                    f'The role "{role}" is for one column, but {listed(rivals)} have it. Keep one.'
                )
            yield self.naming(role, column)
            unclear = meanings.role_of(column.heading) is meanings.Role.TOTAL_FAILS
            if role is Role.RUNNING_TOTAL or (role is Role.FAILURES and unclear):
                yield options.CUMULATIVE.name, "yes" if role is Role.RUNNING_TOTAL else "no"

    def _of_values(self) -> Iterator[Pair]:
        """The code of a failure, and the run-out. The levels of stresses are no options."""
        for column in self.table.columns:
            value: Cell = self.choice(column).value
            if value is None or self.role(column) in STRESSES:
                continue
            roles = self.first_reading[0]
            use = uses(roles).get(column.origin)
            if use is Use.STATUS or self.may_be_status(column):
                yield from (self.naming(Role.STATUS, column), (options.FAILED.name, value))
            elif use is Use.TIME and takes_runout(roles):
                none = fold(str(value)) == NO_RUNOUT
                yield (options.STATUS.name, NO_RUNOUT) if none else (options.RUNOUT.name, value)

    @cached_property
    def first_reading(self) -> tuple[Roles, RelError | None]:
        """How far the table is read with the chosen roles alone, and the refusal if there is one."""
        laws = [
            LawText(FACTOR if role is Role.GROUP else usual_law(column, role), role, (column.by_place,))
            for column in self.table.columns
            if (role := self.role(column)) in (*STRESSES, Role.GROUP)
        ]
        try:
            return read_life(self.table, laws, self._with_roles.read(READING)).roles, None
        except Unread as refusal:
            return refusal.roles, refusal

    def may_be_status(self, column: Column) -> bool:
        """Whether the table is refused for a column of a few codes, and has no status."""
        roles, refusal = self.first_reading
        free = not roles.status and column.origin not in uses(roles)
        return bool(
            refusal and free and column.title in refusal.message and len(column.distinct) <= _MOST_CODES
        )

    def probe(self, model: str, given: OptionList) -> LifeProblem:
        """The table under a model that is not yet whole, and so may lack parameters that the options fix."""
        if (model, given) not in self._probes:
            self._probes[model, given] = read_problem(
                self.data, model, replace(given.read(READING), others=())
            )
        return self._probes[model, given]
