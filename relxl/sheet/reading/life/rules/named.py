"""Rules for the columns that the user names, in the options or in the model."""

from __future__ import annotations

from typing import Any

from relxl.errors import RelError
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import Option, read_whole
from relxl.sheet.reading.life.options import (
    COLUMN_OPTIONS,
    IGNORE,
    INSPECTED,
    MODE,
    STATUS,
    TIME,
    UNITS,
    column_called,
    columns_called,
    ignored_columns,
    items,
    names_columns,
)
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.model.stresses import choose_columns
from relxl.sheet.reading.table.column import Column, Source
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import StressKind, suits
from relxl.stats.models.laws import FACTOR


@rule("hours,step from; 10,0", refuses="REL_STEPS")
def stress_profile(roles: Roles) -> None:
    """Only fits, plots and predictions take data from `REL_STEPS`."""
    if any(column.heading.key == "stepfrom" for column in roles.others):
        raise RelError(
            "These data carry a stress profile from REL_STEPS, which this function does not support. Give them to "
            "REL_MLE, REL_PLOT or a prediction."
        )


@rule("Run,Load; 212,4; 340,5", options="time=Run", reads="212,212,1; 340,340,1")
def options(roles: Roles) -> Roles | None:
    """A column named in an option gets that role."""
    if not names_columns(roles.options):
        return None
    ignored = tuple(ignored_columns(roles.options[IGNORE], roles.others))
    fields: dict[str, Any] = {}
    named: dict[Column, Option[str]] = dict.fromkeys(ignored, IGNORE)
    for option, field in COLUMN_OPTIONS.items():
        if not (name := roles.options[option]):
            continue
        if field in fields:
            rival = next(other for other, same in COLUMN_OPTIONS.items() if same == field)
            raise RelError(f"The options {rival.name} and {option.name} name the same thing. Keep one.")
        unheaded = not columns_called(name, roles.others)
        if unheaded and option is STATUS and name.casefold() == "none":
            continue
        if option is TIME and times_of_groups(roles):
            continue
        if unheaded and option in (UNITS, INSPECTED) and parse_number(name) is not None:
            fields[field] = _same_in_each_row(read_whole(name, f"The option {option.name}", 1), roles)
            continue
        column = column_called(name, roles.others, option)
        if (first := named.setdefault(column, option)) is not option and (first, option) != (STATUS, MODE):
            raise RelError(f"The options {first.name} and {option.name} both name {column.title}. Keep one.")
        fields[field] = (column,) if option is STATUS else column
    others = tuple(column for column in roles.others if column not in named)
    return roles.given(others=others, ignored=ignored, once=INSPECTED in roles.options, **fields)


def times_of_groups(roles: Roles) -> list[Column]:
    """With a `factor`, the option time may name a column for each group."""
    text = roles.options[TIME] or ""
    if not any(law.law is FACTOR for law in roles.laws) or columns_called(text, roles.others):
        return []
    return [column_called(name, roles.others, TIME) for name in items(text)] if len(items(text)) > 1 else []


def _same_in_each_row(units: int, roles: Roles) -> Column:
    source = Source("The option units", single=True)
    return Column(read_heading("units"), [float(units)] * len(roles.table), roles.table.rows, source)


def claim(roles: Roles) -> Roles | None:
    """Set aside the columns that the model names, and the frequency if one of its laws needs that."""
    names = [name for law in roles.laws for name in law.columns]
    cycling = any(law.wants is StressKind.FREQUENCY and not law.columns for law in roles.laws)
    if not names and not cycling:
        return None
    capital_t = any(column.heading.name == "T" for column in roles.others)
    claimed = [
        column
        for column in roles.others
        if (any(map(column.heading.is_called, names)) and not (capital_t and column.heading.name == "t"))
        or column.by_place in names
        or (cycling and suits(column.heading, StressKind.FREQUENCY))
    ]
    return roles.given(stresses=tuple(claimed))


@rule("hours,n; 10,2; 20,3", model="weibull power(n)", reads="10,10,1; 20,20,1")
def model_columns(roles: Roles) -> Roles | None:
    """A column named in the model has no other role."""
    return claim(roles) if roles.laws else None


@rule("hours,RH; 90,60; 40,85", model="weibull voltage", refuses="needs a column of voltage")
def laws(roles: Roles) -> Roles | None:
    """Each law takes the one column that suits it."""
    if not roles.laws:
        return None
    by_leg = roles.leg and any(law.law is FACTOR and not law.columns for law in roles.laws)
    chosen = tuple(choose_columns(roles.laws, (*roles.others, roles.leg) if by_leg else roles.others))
    if roles.leg in chosen:
        return roles.given(stresses=chosen, others=(*roles.others, roles.leg), leg=NO_COLUMN)
    return roles.given(stresses=chosen)
