"""A table with what the user has said of its columns. Each choice becomes the option that does the same."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from relxl.errors import Cause, RelError
from relxl.sheet.cells.values import Cell, Grid, fold
from relxl.sheet.reading.history.table import split
from relxl.sheet.reading.life import options
from relxl.sheet.reading.life.account import Use, uses
from relxl.sheet.reading.life.options import READING, columns_called, items
from relxl.sheet.reading.life.reader import Unread, life_table, read_life
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.selection import selected
from relxl.sheet.reading.model.model_text import LawText, read_model_text
from relxl.sheet.reading.problem import LifeProblem, read_problem
from relxl.sheet.reading.table.column import Column, label_text
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import is_serial_or_remark, varies
from relxl.sheet.reading.vocabulary import meanings
from relxl.sheet.results.report.inputs import Choice, Inputs, typed_model
from relxl.sheet.results.report.likely_time import likely_time
from relxl.sheet.results.report.option_list import OptionList, Pair
from relxl.sheet.results.report.roles import ELSEWHERE, OPTION_OF, STRESSES, Role
from relxl.sheet.results.report.usual_laws import law_on, usual_law
from relxl.stats.models.laws import FACTOR

NO_RUNOUT = "none"
_MOST_CODES = 12  # a column with more different cells is not offered as a status
_WHEN = {
    Role.STRESS: "if it is a test condition",
    Role.GROUP: "if it names groups",
    Role.FAILURES: "if it counts failures",
    Role.COUNT: "if it counts the units in each row",
    Role.READING: "if it is measured over time",
    Role.KEEP: "to take only some of its entries",
    Role.NOT_USED: "to leave it out",
}


def name_among(column: Column, table: DataTable) -> str:
    """The name by which an option finds this column and no other."""
    found = columns_called(column.name, table.columns)
    return column.name if all(each.origin == column.origin for each in found) else column.by_place


class Value(StrEnum):
    """What the value beside a column is, other than a stress's level. Each is also the label of that cell."""

    CODES = "code of a failure"
    RUNOUT = "run-out, if any"
    UNITS = "units on test"
    KEPT = "entries to keep"


def takes_runout(roles: Roles) -> bool:
    return roles.lives.layout == "times" and not roles.stacked


@dataclass(frozen=True)
class FirstReading:
    """How far the table is read with the chosen roles alone. `time` is a column that only its numbers suggest."""

    roles: Roles
    refusal: Unread | None = None
    time: Column | None = None


@dataclass(eq=False)
class Case:
    data: Grid
    inputs: Inputs
    _probes: dict[tuple[str, OptionList], LifeProblem] = field(default_factory=dict)

    @cached_property
    def whole_table(self) -> DataTable:
        """With all its rows."""
        return life_table(
            split(self.data)[0], options=self.inputs.options.without(options.WHERE.name).read(READING)
        )

    @cached_property
    def table(self) -> DataTable:
        text = self._with_rows.read(READING)[options.WHERE]
        return selected(self.whole_table, text) if text else self.whole_table

    @cached_property
    def _with_rows(self) -> OptionList:
        kept = [column for column in self.whole_table.columns if self.role(column) is Role.KEEP]
        if len(kept) > 1:
            raise RelError(f'The role "{Role.KEEP}" is for one column, but {listed(kept)} have it. Keep one.')
        for column in kept:
            if (value := self.choice(column).value) is None:
                raise RelError(
                    f"Type the entries of {column.title} to keep as its value, with commas between them."
                )
            text = f"{name_among(column, self.whole_table)}: {label_text(value)}"
            return self.inputs.options.plus([(options.WHERE.name, text)])
        return self.inputs.options

    @cached_property
    def listed(self) -> list[Column | None]:
        """The table's column for each row of the list. A row that names it exactly has the first claim on it."""
        columns, found = list(self.whole_table.columns), dict[int, Column]()
        for exact in (True, False):
            for row, choice in enumerate(self.inputs.choices):
                if row in found or not choice.name:
                    continue
                same = [column for column in columns if choice.name in (column.heading.text, column.by_place)]
                if len(fitting := same if exact else columns_called(choice.name, columns)) == 1:
                    found[row] = fitting[0]
                    columns.remove(fitting[0])
        return [found.get(row) for row in range(len(self.inputs.choices))]

    def is_made(self, column: Column) -> bool:
        """Whether the reader has made it, from an option or from headings such as 125 °C."""
        return all(column.origin != own.origin for own in self.whole_table.columns)

    def choice(self, column: Column) -> Choice:
        """A column that the reader has made goes by its name."""
        for choice, own in zip(self.inputs.choices, self.listed, strict=True):
            made = own is None and self.is_made(column) and column.heading.is_called(choice.name)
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
            if role is Role.KEEP:
                return f"where={name_among(column, self.table)}: {label_text(column.cells[0])} in Options"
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
        time = self.first_reading.time
        return self._with_roles.plus([self.naming(Role.TIME, time)] if time else []).plus(self._of_values())

    @cached_property
    def _with_roles(self) -> OptionList:
        for column in self.chosen(*ELSEWHERE):
            raise RelError(f"{column.title} holds {ELSEWHERE[self.role(column)]}")
        if self.side_by_side:
            return self._with_rows.plus(self._beside_the_times())
        return self._with_rows.plus(self._of_roles())

    def _beside_the_times(self) -> Iterator[Pair]:
        for column in (column for column in self.table.columns if self.role(column) is not Role.TIME):
            idle = self.role(column) is Role.AUTOMATIC and (is_serial_or_remark(column) or not varies(column))
            if not idle and self.role(column) not in (Role.NOT_USED, Role.UNIT, Role.KEEP):
                raise RelError(
                    f"Where each group has a column of times, {column.title} cannot be used. Mark survivors in the "
                    f'times, as in "1000+", or give each unit a row of its own. {self.remedy(column, Role.NOT_USED)}'
                )
            yield self.naming(Role.NOT_USED, column)
        names = (name_among(column, self.table) for column in self.chosen(Role.TIME))
        places = (column.by_place for column in self.chosen(Role.TIME))
        yield options.TIME.name, ", ".join(b if "," in a else a for a, b in zip(names, places, strict=True))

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
        """The levels of stresses are no options, and the entries to keep are in the options already."""
        for column in self.table.columns:
            value: Cell = self.choice(column).value
            meaning = None if value is None else self.value_of(column)
            if meaning is Value.CODES:
                yield from (self.naming(Role.STATUS, column), (options.FAILED.name, value))
                names_modes = len(items(label_text(value))) > 1 and not column.numeric
                own = self.first_reading.roles.mode
                if own.origin == column.origin if own else names_modes:
                    yield self.naming(Role.MODE, column)
            elif meaning is Value.RUNOUT:
                none = fold(str(value)) == NO_RUNOUT
                yield (options.STATUS.name, NO_RUNOUT) if none else (options.RUNOUT.name, value)
            elif meaning is Value.UNITS:
                yield options.UNITS.name, value

    def value_of(self, column: Column) -> Value | None:
        if (role := self.role(column)) is Role.KEEP:
            return Value.KEPT
        roles, refusal = self.first_reading.roles, self.first_reading.refusal
        use = uses(roles).get(column.origin)
        if use is Use.STATUS or (use is Use.MODE and not (roles.status or roles.fails or roles.start)):
            return Value.CODES
        if use is Use.TIME and takes_runout(roles):
            return Value.RUNOUT
        if use is Use.FAILS and refusal and not (roles.units or roles.remaining):
            return Value.UNITS
        suspected = refusal and refusal.cause is Cause.STATUS and column.origin in refusal.diagnosis.columns
        has_codes = varies(column) and len(column.distinct) <= _MOST_CODES
        return Value.CODES if suspected and has_codes and use is None and role is Role.AUTOMATIC else None

    @cached_property
    def first_reading(self) -> FirstReading:
        first = self._read(self._with_roles)
        lacks_time = first.refusal and first.refusal.cause is Cause.TIME and not first.roles.time
        told = self.side_by_side or self._with_roles.get("hours", "device_hours") is not None
        if lacks_time and not told and (time := likely_time(first.roles)):
            return replace(self._read(self._with_roles.plus([self.naming(Role.TIME, time)])), time=time)
        return first

    def _read(self, given: OptionList) -> FirstReading:
        laws = [
            LawText(FACTOR if role is Role.GROUP else usual_law(column, role), role, (column.by_place,))
            for column in self.table.columns
            if (role := self.role(column)) in (*STRESSES, Role.GROUP)
        ]
        named = (each for each in read_model_text(typed_model(self.inputs.model)).laws if each.columns)
        try:
            return FirstReading(read_life(self.table, [*laws, *named], given.read(READING)).roles)
        except Unread as refusal:
            return FirstReading(refusal.roles, refusal)

    def probe(self, model: str, given: OptionList) -> LifeProblem:
        """The table under a model that is not yet whole, and so may lack parameters that the options fix."""
        if (model, given) not in self._probes:
            self._probes[model, given] = read_problem(
                self.data, model, replace(given.read(READING), others=())
            )
        return self._probes[model, given]
