"""The model of a report on lives: what the user typed, with a term for each stress and group."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from relxl.errors import RelError
from relxl.sheet.reading.life.account import Use, uses
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.model.model_text import other_names, read_model_text
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.evidence import holds_numbers, numbers_rows, varies
from relxl.sheet.reading.vocabulary.meanings import stress_kind
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.inputs import laws_in, typed_model
from relxl.sheet.results.report.option_list import OptionList
from relxl.sheet.results.report.roles import STRESSES, Role
from relxl.sheet.results.report.unused import LEVEL, findings, holds_whole, labels_of, spare_columns
from relxl.sheet.results.report.usual_laws import is_one_level, is_temperature, law_on, usual_law
from relxl.stats.models.laws import FACTOR
from relxl.stats.numerics.arrays import distinct_rows


@dataclass(frozen=True)
class Plan:
    """`steady` stresses have one level and no known coefficient, so the model leaves them out.

    `guessed` are the columns that have a term, though the user has not asked for it.
    """

    case: Case
    model: str
    options: OptionList
    steady: tuple[Column, ...] = ()
    guessed: tuple[Column, ...] = ()

    @property
    def problem(self) -> LifeProblem:
        return self.case.probe(self.model, self.options)

    @property
    def has_groups(self) -> bool:
        return any(each.law is FACTOR for each in read_model_text(self.model).laws)

    @property
    def has_stresses(self) -> bool:
        return any(each.law is not FACTOR for each in read_model_text(self.model).laws)

    def with_term(self, text: str) -> Plan:
        return replace(self, model=f"{self.model} {text}")

    def with_groups(self, column: Column) -> Plan:
        return self.with_term(self.case.law_on(column, Role.GROUP))

    def with_stresses(self, columns: Sequence[Column]) -> Plan:
        """Those with one level come last, so that a known coefficient never moves the others."""
        case, plan = self.case, self
        laws = {column: usual_law(column, case.role(column)) for column in columns}
        steady = [column for column in columns if self._is_steady(column)]
        for column in sorted(columns, key=steady.__contains__):
            if column not in steady or plan._knows_coefficient(column, laws[column].symbol):
                plan = plan.with_term(case.law_on(column, case.role(column)))
            else:
                harmless = looks_like_stress(column) and not varies(column)  # it can take no other role
                hidden = [] if harmless else [case.naming(Role.NOT_USED, column)]
                plan = replace(plan, options=plan.options.plus(hidden), steady=(*plan.steady, column))
        return plan

    def _is_steady(self, column: Column) -> bool:
        """Close levels are scatter about one, unless the lives change with them."""
        if not is_one_level(column, is_temperature(column, self.case.role(column))):
            return False
        with suppress(RelError):
            own = [each for each in spare_columns(self.problem) if each.origin == column.origin]
            return not any(each.p_value < LEVEL for each in findings(self.problem, own))
        return True

    def _knows_coefficient(self, column: Column, symbol: str) -> bool:
        names = [f"{symbol}({column.heading.name})"]
        if all(each.law.symbol != symbol for each in read_model_text(self.model).laws):
            names += [symbol, *other_names(symbol)]
        return self.case.choice(column).coefficient is not None or self.options.get(*names) is not None

    def _with_settings(self, column: Column) -> Plan:
        """Labels become groups, unless they spell out a stress that the model has, as "85C/85%" does."""
        problem = self.problem
        assert problem.reading
        own = next(
            (each.filled_down() for each in spare_columns(problem) if each.origin == column.origin), None
        )
        if own is None:
            return self.with_groups(column)

        def is_spelt(stress: Column) -> bool:
            levels = stress.filled_down().measured.values
            return all(f"{level:g}" in str(label) for level, label in zip(levels, own.cells, strict=True))

        labels = labels_of(own)
        if labels is None or not any(map(is_spelt, filter(varies, problem.reading.chosen))):
            return self.with_groups(column)
        adds_nothing = holds_whole(labels, distinct_rows(problem.data.stress)[1])
        option = self.case.naming(Role.NOT_USED, column) if adds_nothing else ("pool", "yes")
        return replace(self, options=self.options.plus([option]))

    def with_guesses(self, varying: bool = True) -> Plan:
        """With the other columns whose headings name a stress. Without `varying`, only those at one level."""
        problem = self.problem
        names, taken = problem.account.unused_stresses, {column.origin for column in self.steady}
        found = [
            column
            for column in spare_columns(problem)
            if column.name in names
            or (looks_like_stress(column) and holds_numbers(column) and not varies(column))
            if column.origin not in taken
        ]
        # The heading "i" may name a current, but here it numbers the rows.
        serials = [each for each in found if each.heading.text == "i" and numbers_rows(each)]
        hidden = [self.case.naming(Role.NOT_USED, each) for each in serials]
        found = [column for column in found if column not in serials]
        if not varying or (self.has_stresses and self.options.get("pool") is not None):
            found = list(filter(self._is_steady, found))
        plan = replace(self, options=self.options.plus(hidden)).with_stresses(
            list(filter(holds_numbers, found))
        )
        for column in (column for column in found if not holds_numbers(column)):  # such as low and high
            plan = plan._with_settings(column)
        return replace(plan, guessed=tuple(found))


def chosen_plan(case: Case) -> Plan:
    """With no guess: the Model cell, and the columns that the user has made stresses or groups."""
    plan = Plan(case, typed_model(case.inputs.model), case.options)
    taken = set()
    if read_model_text(plan.model).laws:
        plan = _with_column_named(plan)
        assert plan.problem.reading
        taken = {column.origin for column in plan.problem.reading.chosen}
        _refuse_other_roles(case, plan.problem.reading.roles)
    plan = plan.with_stresses([column for column in case.chosen(*STRESSES) if column.origin not in taken])
    for column in case.chosen(Role.GROUP):
        plan = plan if column.origin in taken else plan.with_groups(column)
    return plan.with_term(FACTOR.name) if case.side_by_side and not plan.has_groups else plan


def _refuse_other_roles(case: Case, roles: Roles) -> None:
    for column in case.chosen(Role.GROUP, *STRESSES):
        use, role = uses(roles).get(column.origin), case.role(column)
        if use is (Use.STRESS if role is Role.GROUP else Use.GROUP):
            raise RelError(
                f'{column.title} has the role "{role}", but Model takes it as a {use}. Change one of them.'
            )


def _with_column_named(plan: Plan) -> Plan:
    """A law that finds no column of its own takes the one of unknown kind that the user has made a stress."""
    laws = read_model_text(plan.model).laws
    unknown = [column for column in plan.case.chosen(*STRESSES) if stress_kind(column.heading) is None]
    if len(laws) == 1 == len(unknown) and not laws[0].columns and laws[0].law is not FACTOR:
        try:
            _ = plan.problem
        except RelError:
            life = plan.model.removesuffix(laws_in(plan.model))
            return replace(plan, model=life + law_on(laws[0].law, unknown[0], plan.case.table.columns))
    return plan
