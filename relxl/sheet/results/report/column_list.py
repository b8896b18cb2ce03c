"""The list of a table's columns: how each was read, and what the user may type beside it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from relxl.errors import RelError, listing
from relxl.sheet.cells.values import finite, fold, show
from relxl.sheet.reading.life.account import Use, uses
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.qualification.lot_rules import GIVEN_AF
from relxl.sheet.reading.qualification.samples import lot_labels
from relxl.sheet.reading.spare_columns import RISE
from relxl.sheet.reading.table.column import Column, is_missing, label_text
from relxl.sheet.reading.table.data_table import DataTable
from relxl.sheet.reading.table.evidence import holds_numbers
from relxl.sheet.results.report.case import Case, Value
from relxl.sheet.results.report.draft import ColumnLine, Doubt, Report
from relxl.sheet.results.report.roles import STRESSES, Role
from relxl.sheet.results.report.status_codes import codes_in_words
from relxl.sheet.results.report.usual_laws import is_temperature, usual_law

ABSENT = "not in the table"
_FIRST_VALUES, _ROOM = 3, 20  # cells, and characters
_MOST_MARKED = 2
_ROLE_OF_USE = {Use.FAILS: Role.FAILURES, Use.UNITS: Role.TESTED, Use.IGNORED: Role.NOT_USED}


def listed_name(column: Column, table: DataTable) -> str:
    """Its heading, unless it has none or shares it."""
    shared = sum(other.heading.text == column.heading.text for other in table.columns) > 1
    return column.by_place if shared or not column.heading.text else column.heading.text


def _named_in(refusal: RelError | None, table: DataTable) -> list[Column]:
    """A refusal that lists many columns points at none."""
    named = [column for column in table.columns if refusal and column.origin in refusal.diagnosis.columns]
    return named if len(named) <= _MOST_MARKED else []


def list_columns(report: Report, case: Case) -> None:
    """The lines are those of the user's list if there is one, and otherwise those of the table."""
    reading, choices = report.life_reading, case.inputs.choices
    made = [each.column for each in report.stresses if case.is_made(each.column)]
    lines = {column: _line(report, case, column) for column in (*case.whole_table.columns, *made)}
    report.codes = codes_in_words(reading, bool(choices)) if reading else ""
    if not choices:
        report.columns = list(lines.values())
        return
    for choice, column in zip(choices, case.listed, strict=True):
        own = next((each for each in made if case.choice(each) is choice), column)
        absent = ColumnLine(choice.name, read_as=ABSENT if choice.name else "")
        report.columns.append(absent if own is None else lines.pop(own))
    if lines:
        unlisted = listing([f"{show(line.name)} ({line.read_as})" for line in islice(lines.values(), 4)])
        more = f" and {len(lines) - 4} more" if len(lines) > 4 else ""
        report.codes += f" Not in this list: {unlisted}{more}. Type a heading in an empty row to list it."
    with suppress(RelError):  # a role that is mistyped has its own refusal
        report.doubts += _entries_not_used(report, case)


def _entries_not_used(report: Report, case: Case) -> Iterator[Doubt]:
    """While a table is refused, its columns may not have their roles yet."""
    for row, (choice, line) in enumerate(zip(case.inputs.choices, report.columns, strict=True)):
        entries = ((choice.value, line.value_label), (choice.coefficient, line.coefficient_label))
        idle = [show(entry) for entry, label in entries if entry is not None and not label]
        if (line.read_as == ABSENT or not choice.name) and not choice.is_empty:
            missing = f"The table has no column {show(choice.name)}" if choice.name else "A row has no column"
            text = f"{missing}, so the entries beside it are not used. Type a heading over the name, or clear them."
        elif idle and not report.refusal and choice.role is not Role.NOT_USED:
            text = (
                f"What is typed beside {show(choice.name)} ({', '.join(idle)}) has no effect, since its role is "
                f'"{line.read_as}". Choose another role, or clear that.'
            )
        else:
            continue
        report.columns[row] = replace(line, doubted=True)
        yield Doubt(text)


def _line(report: Report, case: Case, column: Column) -> ColumnLine:
    doubted = any(column.origin == other.origin for doubt in report.doubts for other in doubt.columns)
    refused = column in _named_in(report.refusal, case.whole_table)
    line = ColumnLine(
        listed_name(column, case.whole_table), _first_values(column), doubted=doubted or refused
    )
    try:
        return _with_reading(line, report, case, column)
    except RelError:  # the choices contradict each other, so nothing has been read
        keeps = fold(str(case.choice(column).entered_role)) == fold(Role.KEEP)
        return replace(line, value_label=Value.KEPT.value if keeps else "")


def _with_reading(line: ColumnLine, report: Report, case: Case, column: Column) -> ColumnLine:
    def stress(thermal: bool, coefficient: str) -> ColumnLine:
        read_as, level = (Role.TEMPERATURE, "°C in use") if thermal else (Role.STRESS, "level in use")
        return replace(line, read_as=read_as.value, value_label=level, coefficient_label=coefficient)

    if (role := case.role(column)) is Role.KEEP:
        return replace(line, read_as=role.value, value_label=Value.KEPT.value)
    for each in report.stresses:
        if each.column.origin == column.origin:
            return stress(
                each.law.thermal, each.coefficient_label if each.parameter or each.place is None else ""
            )
    roles = report.life_reading.roles if report.life_reading else case.first_reading.roles
    use, value = uses(roles).get(column.origin), case.value_of(column)
    guessed = use is None and role is Role.AUTOMATIC and looks_like_stress(column) and holds_numbers(column)
    if not report.life_reading and (role in STRESSES or guessed):
        return stress(is_temperature(column, role), usual_law(column, role).symbol)
    read_as = _read_as(column, use, role, roles, report.analysis == "lots")
    if value is Value.CODES and use is None and not report.life_reading:
        read_as = "status?"
    return replace(line, read_as=read_as, value_label=str(value or ""))


def _read_as(column: Column, use: Use | None, role: Role, roles: Roles, of_lots: bool) -> str:
    if use is Use.STRESS and any(law.law is GIVEN_AF for law in roles.laws):
        return "AF"
    if of_lots and any(column.origin == label.origin for label in lot_labels(roles)):
        return "lot"
    if of_lots and RISE in roles.options and column.heading.is_called(roles.options[RISE]):
        return RISE.name
    if role is not Role.AUTOMATIC:
        return role.value
    if use is Use.FAILS and roles.cumulative:
        return Role.RUNNING_TOTAL.value
    return str(_ROLE_OF_USE.get(use, use) if use else Role.NOT_USED)


def _first_values(column: Column) -> str:
    """Of labels, the first different ones."""

    def spelt(cell: object) -> str:
        if (number := finite(cell)) is None:
            return "–" if is_missing(cell) else label_text(cell)
        return f"{number:.0f}" if 1000 <= abs(number) < 1e9 else f"{number:.4g}"

    cells = list(map(spelt, (column.cells if column.numeric else column.distinct)[:_FIRST_VALUES]))
    while len(cells) > 1 and len(", ".join(cells)) > _ROOM - 2 * (not column.numeric):
        cells.pop()
    text = ", ".join(cells) + "…" * (not column.numeric and len(column.distinct) > len(cells))
    return text if len(text) <= _ROOM else f"{text[: _ROOM - 1]}…"
