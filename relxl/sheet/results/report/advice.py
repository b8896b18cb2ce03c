"""The reader's refusals give the options that a formula needs. A sheet says what to do in its list of columns."""

from __future__ import annotations

import re
from collections import Counter
from itertools import takewhile

from relxl.errors import counted
from relxl.sheet.reading.life.options import BLANK_WORD
from relxl.sheet.reading.life.reader import Unread
from relxl.sheet.reading.table.column import Column, is_missing, label_text
from relxl.sheet.reading.table.evidence import holds_numbers
from relxl.sheet.results import words
from relxl.sheet.results.report.case import FIND_THE_TIME, Case, Value
from relxl.sheet.results.report.column_list import named_in
from relxl.sheet.results.report.roles import OPTION_OF, Role

_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) (?=[A-Z])")
_MOST_CODES, _CODE_ROOM = 8, 30


def in_the_list(case: Case, refusal: Unread) -> str:
    message = refusal.message
    first, *rest = _BETWEEN_SENTENCES.split(message)
    cause = " ".join([first, *takewhile(lambda sentence: not re.search("=|option", sentence), rest)])
    if refusal.rule in FIND_THE_TIME and not refusal.roles.time and "time=" in message:
        several = sum(map(holds_numbers, case.table.columns)) > 1
        return f'{cause} Choose "{Role.TIME}" beside the lives{", or beside those of each group" * several}.'
    for column in named_in(refusal, case.table):
        value = case.value_of(column) if case.choice(column).value is None else None
        if value is Value.CODES and re.search("failed=|status=", message):
            return f"{cause} {_ask_for_codes(column)}"
        if value and re.search(r"(runout|units)=\d", message):
            return f'{message} Here, you can fill in "{value}" in the row of {column.title}.'
    steps = [step for column in case.table.columns if (step := _roles_for_options(column, message))]
    if steps:
        return f"{message} In place of an option, you can choose {', and '.join(steps)}."
    return f'{message} Check the roles under "read as" too.'


def _ask_for_codes(column: Column) -> str:
    rows = Counter(BLANK_WORD if is_missing(cell) else label_text(cell)[:_CODE_ROOM] for cell in column.cells)
    codes = [f"{code} ({counted(number, 'row')})" for code, number in rows.most_common(_MOST_CODES)]
    return (
        f"The column holds {words.listing(codes + ['more'] * (len(rows) > len(codes)))}. In its row of the list, type "
        f'each "{Value.CODES}", with commas between them. The other rows then count as survivors. If it is no '
        f'status, choose "{Role.NOT_USED}".'
    )


def _roles_for_options(column: Column, message: str) -> str:
    """The roles that do the same as the options which the message suggests for a column."""
    roles = {
        option.name: role
        for role, option in reversed(OPTION_OF.items())
        if re.search(rf"\b{option.name}={re.escape(column.name)}(?:[;,.]| or | for |$)", message)
    }
    ways = [f'"{role}" ({option}=)' for option, role in reversed(roles.items())]
    return f"{words.listing(ways, 'or')} beside {column.title}" if ways else ""
