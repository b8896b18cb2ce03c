"""relxl call: one worksheet function, on arguments as a shell gives them."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence

from relxl.commands.console import Reply, table_lines
from relxl.errors import ErrorValue
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.values import Cell, Grid, Value
from relxl.sheet.runtime import dispatch, error_log
from relxl.sheet.runtime.registry import lookup
from relxl.workbook.tables import Choices, names_file, open_table

_WORDS: dict[str, Cell] = {"": None, "TRUE": True, "FALSE": False}


def call(name: str, arguments: Sequence[str], choices: Choices, as_json: bool) -> Reply:
    function = lookup(name.removeprefix("="))
    files = {
        text: open_table(text, choices) for text in arguments if not _is_array(text) and names_file(text)
    }
    values = [files[text].grid if text in files else typed_argument(text) for text in arguments]
    notes = [note for file in files.values() for note in file.notes]
    error_log.clear()
    outcome = dispatch.evaluate(function.name, values)
    if outcome.refusal:
        return Reply(complaints=[*notes, f"{function.name}: {outcome.refusal.message}"], status=1)
    rows = outcome.value if isinstance(outcome.value, list) else [[outcome.value]]
    lines = [json.dumps(outcome.value)] if as_json else table_lines(rows)
    # Over a range, a bad element costs only its own cell.
    refused = any(cell is ErrorValue.VALUE or cell is ErrorValue.NUM for row in rows for cell in row)
    return Reply(
        lines, [*notes, *(f"{name}: {message}" for name, message in error_log.latest())], int(refused)
    )


def _is_array(text: str) -> bool:
    return text.startswith("{") and text.endswith("}")


def typed_argument(text: str) -> Value:
    """An array such as {1,2;3,4}, or what a cell would hold if this were typed into it."""
    return _array(text[1:-1]) if _is_array(text) else typed_cell(text)


def typed_cell(text: str) -> Cell:
    number = parse_number(text)
    return _WORDS.get(text.strip().upper(), text) if number is None else number


def _array(text: str) -> Grid:
    rows: Grid = [[]]
    for quoted, bare, mark in re.findall(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,;]*))([,;])', text + ";"):
        rows[-1].append(quoted.replace('""', '"') or typed_cell(bare.strip()))
        if mark == ";":
            rows.append([])
    return rows[:-1]
