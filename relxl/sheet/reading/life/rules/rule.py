"""What a rule is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import holds_numbers, is_sequence
from relxl.sheet.reading.vocabulary.meanings import Role

# A rule gives new roles, or None if it has nothing to say, or a table to read afresh. Or it refuses.
Apply = Callable[[Roles], Roles | DataTable | None]
_MOST_OFFERED = 3


@dataclass(frozen=True)
class Rule:
    """`example` is a table, with commas between cells and semicolons between rows.

    With `options` and `model`, it `reads` as these rows of start, end and count; or else the rule `refuses` or
    `doubts` it with these words. The rule's test and its row in the manual are made from that, and from its docstring.
    """

    name: str
    apply: Apply
    example: str
    reads: str = ""
    refuses: str = ""
    doubts: str = ""
    options: str = ""
    model: str = "weibull"

    @property
    def summary(self) -> str:
        return (self.apply.__doc__ or "").partition("\n")[0]


def rule(example: str, **outcome: str) -> Callable[[Apply], Rule]:
    return lambda apply: Rule(apply.__name__.replace("_", " "), apply, example, **outcome)


def only(columns: Sequence[Column], what: str, option: str) -> Column:
    """The one column that could be `what`, or `NO_COLUMN`. A heading that is the option's own word beats the rest."""
    if len(columns) > 1:
        exact = [
            column for column in columns if column.heading.key.removesuffix("s") == option.removesuffix("s")
        ]
        if len(exact) != 1:
            raise several(columns, what, option)
        return exact[0]
    return columns[0] if columns else NO_COLUMN


def several(columns: Sequence[Column], what: str, option: str, *more: Fix) -> RelError:
    def fix(column: Column) -> Fix:
        alike = sum(other.heading.text == column.heading.text for other in columns) > 1
        title, name = (column.by_place, column.by_place) if alike else (column.title, column.name)
        return Fix(f"If it is {title}", False, **{option: name})

    return unclear(
        Cause.TIME if option == "time" else Cause.ROLE,
        f"{listed(columns)} could {'both' if len(columns) == 2 else 'each'} be {what}.",
        columns,
        *map(fix, columns[:_MOST_OFFERED]),
        *more,
    )


def unnamed_numbers(roles: Roles, *headed: Role) -> list[Column]:
    """The free columns of numbers with these roles, other than any that number the rows."""
    return [column for column in roles.headed(*headed) if holds_numbers(column) and not is_sequence(column)]
