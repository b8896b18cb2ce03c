"""Runs a worksheet function: `call` for Python, which raises, and `evaluate` for hosts, which never does."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from relxl.errors import ErrorValue, RelError
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import COLUMNS, PADDING, ROWS
from relxl.sheet.cells.options import Options, read_options
from relxl.sheet.cells.values import Grid, Value, finite, fold, is_omitted, show, to_grid
from relxl.sheet.runtime import error_log
from relxl.sheet.runtime.broadcast import broadcast
from relxl.sheet.runtime.registry import Argument, Function, lookup


@dataclass(frozen=True)
class Outcome:
    """What a host puts in the sheet. If the call was refused, `value` starts with the error value."""

    value: Value
    refusal: RelError | None = None


def call(name: str, arguments: Sequence[object]) -> Value:
    function = lookup(name)
    try:
        # Overflow and 0/0 are met on purpose in the tails. `layout.finish` lets none reach a cell.
        with np.errstate(all="ignore"):
            return _run(function, arguments)
    except RelError as refusal:
        misplaced = _misplaced_options(function, arguments)
        error_log.record(function.name, misplaced or refusal)
        if misplaced:
            raise misplaced from None
        raise


def _misplaced_options(function: Function, arguments: Sequence[object]) -> RelError | None:
    """Options in another argument's place. Without them the call may be refused for want of those very options."""
    names = {fold(option.name) for option in function.options}
    for place, (argument, value) in enumerate(zip(function.inputs, arguments, strict=False)):
        while isinstance(value, list | tuple) and len(value) == 1:
            value = value[0]
        if isinstance(value, str) and "=" in value and fold(value.partition("=")[0]) in names:
            commas = len(function.inputs) - place
            return RelError(
                f"{argument.name} is {show(value)}. Options are the last argument: add {commas} "
                f"comma{'s' * (commas > 1)} to skip to it. Use {function.signature}."
            )
    return None


def evaluate(name: str, arguments: Sequence[object]) -> Outcome:
    """Error cells go in as their text, and blank or omitted arguments as None or empty text."""
    try:
        return Outcome(call(name, arguments))
    except RelError as error:
        refusal = error
    except Exception as error:  # a fault of relxl's must cost one cell, not the host
        refusal = RelError(
            f"relxl has an internal fault ({type(error).__name__}: {error}). "
            'Run "relxl doctor" in a terminal. If the fault remains, send this message and the workbook to the '
            "person who gave you relxl."
        )
        error_log.record(name, refusal)
    return Outcome(_refused(name, arguments, refusal), refusal)


def _refused(name: str, arguments: Sequence[object], refusal: RelError) -> Value:
    value: Value = refusal.code
    with suppress(RelError):
        function = lookup(name)
        if function.headed:
            value = [[refusal.code, layout.within_a_cell(refusal.message)]]
            if len(arguments) == len(function.arguments):
                padding = read_options(to_grid(arguments[-1], "options"), PADDING, keep_others=True)
                value = layout.pad(value, padding[ROWS], padding[COLUMNS])
    return value


def _run(function: Function, arguments: Sequence[object]) -> Value:
    if len(arguments) > len(function.arguments):
        raise RelError(f"{len(arguments)} arguments are too many for {function.signature}.")
    grids = [to_grid(value, a.name) for a, value in zip(function.arguments, arguments, strict=False)]
    grids += [[[None]]] * (len(function.arguments) - len(grids))

    values: dict[str, Any] = {}
    each: list[tuple[Argument, Grid]] = []
    for argument, grid in zip(function.inputs, grids, strict=False):
        skipped = _skipped(argument, grid)
        if skipped and not argument.optional and not argument.kind.may_be_blank:
            raise RelError(f"{argument.name} is blank or missing. Use {function.signature}.")
        if argument.kind.read is None:
            each.append((argument, grid))
        elif not skipped:
            values[argument.name] = argument.kind.read(grid, argument.name)
        elif not argument.optional:
            values[argument.name] = [[None]]
    options = _options(function, grids)
    if function.wants_options:
        values["options"] = options

    if each:
        return broadcast(
            lambda arrays: function.body(**values, **arrays),
            each,
            lambda refusal: error_log.record(function.name, refusal),
        )
    result = layout.finish(function.body(**values))
    if result is ErrorValue.NA:
        error_log.record(function.name, RelError("The figure asked for does not exist for these data."))
    return layout.pad(result, options[ROWS], options[COLUMNS]) if options.values else result


def _skipped(argument: Argument, grid: Grid) -> bool:
    if argument.kind.zero_is_omitted and len(grid) == 1 == len(grid[0]) and finite(grid[0][0]) == 0:
        return True
    return is_omitted(grid)


def _options(function: Function, grids: list[Grid]) -> Options:
    if not function.options or _skipped(function.arguments[-1], grids[-1]):
        return Options()
    cell = grids[-1][0][0]
    if isinstance(cell, str) and len(cell) < 1000 and len(grids[-1]) == 1 == len(grids[-1][0]):
        return _options_in_text(function, cell)
    return read_options(grids[-1], function.options, function.parameters)


@lru_cache(maxsize=256)
def _options_in_text(function: Function, text: str) -> Options:
    return read_options([[text]], function.options, function.parameters)
