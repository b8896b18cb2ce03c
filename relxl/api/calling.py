"""Python values and keyword options as the arguments of a worksheet function."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from relxl.api.results import Table
from relxl.errors import RelError
from relxl.sheet.cells.values import Grid, Value, to_grid
from relxl.sheet.reading.field.warranty import warranty_in
from relxl.sheet.runtime import dispatch
from relxl.sheet.runtime.registry import lookup

Setting = float | str | bool | Sequence[str] | None


def cells(value: object) -> object:
    """A result, or a mapping of headings to columns, as a table; anything else as it is."""
    if isinstance(value, Table):
        return [list(value.headings), *map(list, value.rows), *_warranty_rows(value.notes)]
    if rows := _warranty_rows(getattr(value, "attrs", {}).get("notes", ())):  # a table that was made a frame
        return [*to_grid(value, "data"), *rows]
    if not isinstance(value, Mapping):
        return value
    columns = [listed(column) for column in value.values()]
    if len({len(column) for column in columns}) > 1:
        sizes = ", ".join(f"{heading} {len(column)}" for heading, column in zip(value, columns, strict=True))
        raise RelError(f"The columns differ in length ({sizes}). Give each one value for each row.")
    return [list(value), *map(list, zip(*columns, strict=True))]


def _warranty_rows(notes: Iterable[str]) -> Grid:
    return [["note", note] for note in notes if warranty_in([note]) is not None]


def block(value: object) -> object:
    """A mapping of labels to a value, or to one for each stress, as a labelled block; anything else as it is."""
    if not isinstance(value, Mapping):
        return value
    return [[label, *listed(values)] for label, values in value.items()]


def listed(values: object) -> list[object]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def run(name: str, arguments: Sequence[object], options: Mapping[str, Setting]) -> Value:
    given = [cells(argument) for argument in arguments]
    if options:
        function = lookup(name)
        if not function.options:
            raise RelError(f"{function.name} takes no options, but got {', '.join(options)}.")
        given += [None] * (len(function.inputs) - len(given))
        given.append([_option(label, value) for label, value in options.items()])
    return dispatch.call(name, given)


def _option(label: str, value: Setting) -> list[object]:
    """from_ stands for `from`, which Python reserves, and a list for its items with commas between them."""
    return [label.removesuffix("_"), ", ".join(map(str, value)) if isinstance(value, list | tuple) else value]


def grid(value: Value) -> Grid:
    return value if isinstance(value, list) else [[value]]
