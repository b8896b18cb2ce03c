"""The reader's refusals give the options that a formula needs. A sheet says what to do in its list of columns."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from relxl.errors import Cause, Diagnosis, Fix, counted, listing
from relxl.sheet.reading.life.options import BLANK_WORD, columns_called
from relxl.sheet.reading.table.column import Column, is_missing, label_text
from relxl.sheet.reading.table.evidence import holds_numbers
from relxl.sheet.results.report.case import Case, Value
from relxl.sheet.results.report.roles import OPTION_OF, Role

_MOST_CODES, _CODE_ROOM = 8, 30
_ROLE_OF_OPTION = {option.name: role for role, option in reversed(OPTION_OF.items())}


def for_the_sheet(case: Case, found: Diagnosis) -> Diagnosis:
    """The same finding, with advice for a user who has the list."""
    if not case.inputs.choices or not (found.advice or found.cause is Cause.TIME):
        return found
    if found.cause is Cause.TIME and not case.first_reading.roles.time:
        several = sum(map(holds_numbers, case.table.columns)) > 1
        choose = f'Choose "{Role.TIME}" beside the lives{", or beside those of each group" * several}.'
        return replace(found, advice=(choose,))
    for column in case.table.columns if found.cause is Cause.STATUS else ():
        untyped = column.origin in found.columns and case.choice(column).value is None
        if untyped and case.value_of(column) is Value.CODES:
            return replace(found, advice=(_ask_for_codes(column),))
    return replace(found, advice=tuple(_in_words(case, each) for each in found.advice))


def _in_words(case: Case, advice: Fix | str) -> str:
    if isinstance(advice, str):
        return advice
    steps = [_step(case, name, value, advice.example) for name, value in advice.options.items()]
    return f"{advice.when}, {' and '.join(steps)}."


def _step(case: Case, option: str, value: str, example: bool) -> str:
    """What does the same on the sheet as one option."""
    if option in _ROLE_OF_OPTION and (named := columns_called(value, case.table.columns)):
        return f'choose "{_ROLE_OF_OPTION[option]}" beside {named[0].title}'
    cell = {"runout": Value.RUNOUT, "status": Value.RUNOUT, "units": Value.UNITS}.get(option)
    for column in (column for column in case.table.columns if cell and case.value_of(column) is cell):
        entry = f'fill in "{cell}"' if example else f'type {value} as "{cell}"'
        return f"{entry} in the row of {column.title}"
    return f"type {'something like ' * example}{option}={value} in Options"


def _ask_for_codes(column: Column) -> str:
    rows = Counter(BLANK_WORD if is_missing(cell) else label_text(cell)[:_CODE_ROOM] for cell in column.cells)
    codes = [f"{code} ({counted(number, 'row')})" for code, number in rows.most_common(_MOST_CODES)]
    return (
        f"The column holds {listing(codes + ['more'] * (len(rows) > len(codes)))}. In its row of the list, type "
        f'each "{Value.CODES}", with commas between them. The other rows then count as survivors. If it is no '
        f'status, choose "{Role.NOT_USED}".'
    )
