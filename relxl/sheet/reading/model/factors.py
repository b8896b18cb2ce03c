"""The groups of a factor: which column holds them, and which group a cell names."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from relxl.errors import Cause, Fix, RelError, suggestion
from relxl.sheet.cells.values import fold, show
from relxl.sheet.reading.table.column import Column, label_text, short_label, unclear
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import holds_written_dates
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.statuses import Says, says
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.terms import Factor
from relxl.stats.numerics.arrays import Floats

MOST_GROUPS = 50
_HOW_TO_NAME = "as in factor({0}), or by={0} in REL_GROUPS"


def choose_groups(free: Sequence[Column]) -> Column:
    """The one column that plainly divides the units into groups. Numbers of no such heading are the last resort."""
    labelled: dict[bytes, Column] = {}  # columns that divide the units alike are one choice
    numbered: dict[bytes, Column] = {}
    crowded: list[Column] = []
    for column in free:
        role, heading = role_of(column.heading), column.heading
        if column.errors or role in (Role.SERIAL, Role.MODE) or heading.has(Tag.REMARK | Tag.DATE):
            continue
        named = role in (Role.LEG, Role.BATCH) or heading.has(Tag.CATEGORY)
        codes, names = column.filled_down().labels()
        if not 1 < len(names) <= (len(column) if named else len(column) // 2):
            continue
        if len(names) > MOST_GROUPS:
            crowded += [column] if named or not column.measured.numeric else []
            continue
        if not named and set(map(says, names)) == {Says.FAILED, Says.SURVIVED}:
            continue  # a status under an unusual heading
        if named or not (column.measured.numeric or (codes < 0).any() or holds_written_dates(column)):
            labelled.setdefault(codes.tobytes(), column)
        elif (codes >= 0).all():
            numbered.setdefault(codes.tobytes(), column)
    found = list((labelled or numbered).values())
    if len(found) == 1:
        return found[0]
    if found:
        finding = (
            f"The groups could be those of {listed(found)}. Name one, {_HOW_TO_NAME.format(found[0].name)}."
        )
        raise unclear(Cause.ROLE, finding, found)
    if crowded:
        raise _over_the_cap(crowded[0])
    name_one = f", or name one of {listed(free)}, {_HOW_TO_NAME.format(free[0].name)}" if free else ""
    raise RelError(
        f'No column divides the units into groups. Add a column "group" with the name of each row\'s group{name_one}.'
    )


def read_groups(column: Column) -> tuple[Floats, tuple[str, ...]]:
    """Each row's place among the groups, and their names in the order in which they first appear."""
    codes, names = column.labels()
    column.refuse(codes < 0, ". Write the group in every row, or once at the top of each block.")
    if len(names) > MOST_GROUPS:
        raise _over_the_cap(column)
    return codes.astype(np.float64), names


def _over_the_cap(column: Column) -> RelError:
    names = column.labels()[1]
    return unclear(
        Cause.CAP,
        f"{column.title} has {len(names):,} different values, over the cap of {MOST_GROUPS} groups.",
        [column],
        "If it is a stress, round it to its set points or give it a law." if column.measured.numeric else "",
        Fix("To take some of them", example=True, where=f"{column.name}: {', '.join(names[:3])}"),
    )


def group_named(cell: object, factor: Factor) -> int | None:
    name = fold(short_label(cell))
    return next((place for place, group in enumerate(factor.groups) if fold(group) == name), None)


def read_group_places(column: Column, factor: Factor, heading: str) -> Floats:
    """The place of the group that each cell names. `heading` is that of the groups in the data."""
    places = {cell: group_named(cell, factor) for cell in column.distinct}
    for cell in (cell for cell, place in places.items() if place is None):
        choices = ", ".join(map(show, factor.groups[:8])) + ", ..." * (len(factor.groups) > 8)
        hint = suggestion(label_text(cell), factor.groups)
        column.refuse(
            column.among([cell]), f', which is not a group of "{heading}".{hint} Use one of: {choices}.'
        )
    return np.array([places[cell] for cell in column.cells], dtype=np.float64)
