"""An account of every column of a table: how it was read, or that it was not."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from relxl.sheet.reading.life.lives import level_codes
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.status import is_flags
from relxl.sheet.reading.model.factors import MOST_GROUPS
from relxl.sheet.reading.model.stresses import holds_settings, looks_like_stress
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import is_filled, is_serial_or_remark, varies
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.laws import FACTOR
from relxl.stats.numerics.arrays import distinct_rows

MOST_UNASKED_GROUPS = 20  # more are compared only on request


class Use(StrEnum):
    TIME = "time"
    START = "start"
    END = "end"
    ENTRY = "entry"
    STATUS = "status"
    COUNT = "count"
    FAILS = "fails"
    UNITS = "units"
    REMOVED = "removed"
    SURVIVORS = "survivors"
    LOT = "lot"  # the results of one lot
    READOUT = "readout"  # the results at one time
    LEG = "leg"
    MODE = "mode"
    STRESS = "stress"
    GROUP = "group"
    IGNORED = "ignored"
    NOT_USED = "not used"


@dataclass(frozen=True)
class ColumnUse:
    """`name` is the column as an option or a model names it."""

    name: str
    use: Use
    detail: str


@dataclass(frozen=True)
class Account:
    """`layout` is times, status, intervals, readouts, lots across or inspected once.

    `unused_stresses` vary and have no law. `groups` divide the units into a few groups, which the model pools.
    `many_groups` has the number of groups of each column that has too many to be among them.
    """

    columns: tuple[ColumnUse, ...]
    layout: str
    time_heading: str
    time_unit: str
    unused_stresses: tuple[str, ...]
    groups: tuple[str, ...]
    many_groups: dict[str, int]
    sentence: str


def _unused(roles: Roles) -> list[Column]:
    """The columns that no role takes and that tell rows apart, other than serial numbers and remarks."""
    free = [column for column in roles.free if column not in roles.lives.keys]
    return [column for column in free if not is_serial_or_remark(column) and varies(column)]


def _pooled(roles: Roles, by_mode: bool) -> list[Column]:
    """The labels that were read, but that make no difference to the model."""
    labels = [c for c in dict.fromkeys((roles.leg, *roles.lives.keys)) if c and c not in roles.stresses]
    labels = [column for column in labels if column is not roles.entry and _divides(column, roles)]
    several_modes = roles.mode and not by_mode and len(roles.mode.labels()[1]) > 1
    return labels + [roles.mode] * bool(several_modes)


def _divides(column: Column, roles: Roles) -> bool:
    """Whether it tells apart units that have the same stresses."""
    codes = np.column_stack([level_codes(c.filled_down()) for c in (column, *roles.stresses)]).astype(
        np.float64
    )
    codes = codes[np.all(codes >= 0, axis=1)]
    if not len(codes) or not roles.stresses:
        return bool(len(codes) and np.ptp(codes))
    return len(distinct_rows(codes)[0]) > len(distinct_rows(codes[:, 1:])[0])


def left_out(roles: Roles, by_mode: bool = False) -> str:
    """Names each column that varies and has no part in the answer. `by_mode` says that the model uses the modes."""
    if not (roles.others or roles.leg or roles.mode):
        return ""
    parts = (("Not used", _unused(roles)), ("Pooled", _pooled(roles, by_mode)))
    return " ".join(f"{words}: {listed(columns)}." for words, columns in parts if columns)


def account_for(reading: LifeReading, by_mode: bool = False) -> Account:
    roles, data = reading.roles, reading.data
    details = _details(reading)
    for doubt in roles.doubts:
        details |= {
            at: (details[at][0], f"{details[at][1]} {doubt}") for at in doubt.columns if at in details
        }
    table = roles.unstacked or reading.table
    rest = {column.origin: column for column in roles.others}
    columns = [
        ColumnUse(column.name, *(details.get(column.origin) or _not_used(rest.get(column.origin, column))))
        for column in (table.columns or reading.table.columns)
    ]
    unused = [*_unused(roles), *(column for column in _pooled(roles, True))]
    stresses = [column for column in unused if looks_like_stress(column) or holds_settings(column)]
    groups = {column.name: _groups_in(column) for column in unused if column not in stresses}
    counted = f"{data.units:,.0f} unit{'s' * (data.units != 1)}, {data.failures:,.0f} failed."
    return Account(
        tuple(columns),
        "lots across" if roles.stacked and roles.fails else roles.lives.layout,
        roles.time.heading.text,
        reading.time_unit,
        tuple(column.name for column in stresses),
        tuple(name for name, number in groups.items() if 0 < number <= MOST_UNASKED_GROUPS),
        {name: number for name, number in groups.items() if number > MOST_UNASKED_GROUPS},
        " ".join(filter(None, (counted, _roles_in_words(reading), left_out(roles, by_mode)))),
    )


def _groups_in(column: Column) -> int:
    """How many groups it divides the units into, or 0 if it seems to hold none."""
    role = role_of(column.heading)
    labels = role in (Role.LEG, Role.BATCH) or column.heading.has(Tag.CATEGORY) or not column.numeric
    levels = int(level_codes(column.filled_down()).max()) + 1 if not column.errors else 0
    few = levels <= max(len(column) // 2, MOST_UNASKED_GROUPS if role in (Role.LEG, Role.BATCH) else 0)
    outcome = column.heading.has(Tag.DATE, Tag.ENTRY, Tag.CODE) or is_flags(column)
    return levels if labels and levels > 1 and few and (role in (Role.LEG, Role.BATCH) or not outcome) else 0


def _not_used(column: Column) -> tuple[Use, str]:
    if not is_filled(column):
        return Use.NOT_USED, "It is blank."
    if not varies(column):
        return Use.NOT_USED, "It is the same in every row."
    if is_serial_or_remark(column):
        return Use.NOT_USED, "It holds serial numbers or remarks."
    if looks_like_stress(column):
        return Use.NOT_USED, "It varies and looks like a stress, but the model has no law for it."
    if 0 < _groups_in(column) <= MOST_GROUPS:
        return Use.NOT_USED, f"Its groups are pooled. To compare them, use REL_GROUPS with by={column.name}."
    return Use.NOT_USED, "It varies."


def uses(roles: Roles) -> dict[tuple[str, int], Use]:
    """The use of each column that has one, by its origin. Where a column has two, the later stands."""
    found = {
        Use.IGNORED: roles.ignored,
        Use.LEG: (*roles.lives.keys, roles.leg),
        Use.STRESS: roles.stresses,
        Use.GROUP: _factors(roles),
        Use.MODE: (roles.mode,),
        Use.STATUS: roles.status,
        Use.COUNT: (roles.count,),
        Use.FAILS: (roles.fails,),
        Use.UNITS: (roles.units,),
        Use.REMOVED: (roles.removed,),
        Use.SURVIVORS: (roles.remaining,),
        Use.ENTRY: (roles.entry,),
        Use.START: (roles.start,),
    }
    pairs = [(column, use) for use, columns in found.items() for column in columns]
    pairs += [(column, _stacked_use(roles)[0]) for column in roles.stacked]
    pairs.append((roles.time, Use.END if roles.start else Use.TIME))
    return {column.origin: use for column, use in pairs if column}


def _details(reading: LifeReading) -> dict[tuple[str, int], tuple[Use, str]]:
    roles, data = reading.roles, reading.data
    unit = f"In {reading.time_unit}." if reading.time_unit else "No unit is given."
    details = {
        Use.IGNORED: "The option ignore names it.",
        Use.LEG: "It tells one sample from another.",
        Use.STRESS: "The model takes it.",
        Use.GROUP: "Each group has a life of its own.",
        Use.MODE: ", ".join(data.mode_names[:8]),
        Use.STATUS: f"{data.failures:,.0f} failed, {data.units - data.failures:,.0f} did not.",
        Use.COUNT: f"{data.units:,.0f} units in all.",
        Use.FAILS: "Running totals." if roles.cumulative else "Found at each inspection.",
        Use.UNITS: "Each row is a group, inspected once." if roles.once else "The number on test.",
        Use.REMOVED: "Working units taken off test.",
        Use.SURVIVORS: "The number still working.",
        Use.ENTRY: "The age at which the records begin.",
        Use.START: unit,
        **dict.fromkeys((Use.TIME, Use.END), unit + " Every unit failed." * roles.lives.assumed),
    }
    stacked = {column.origin for column in roles.stacked} - {roles.time.origin}
    return {
        origin: _stacked_use(roles) if origin in stacked else (use, details[use])
        for origin, use in uses(roles).items()
    }


def _stacked_use(roles: Roles) -> tuple[Use, str]:
    if roles.start:
        return Use.READOUT, "Each unit's verdict at the time in the heading."
    if not roles.fails and not roles.status:
        return Use.TIME, "The times of one group."
    if not roles.fails:
        return Use.SURVIVORS, "The times of units that did not fail."
    what = "Failures out of the units" if roles.tallied else "Failures"
    if roles.time.place < 0:
        return Use.READOUT, f"{what} at the time in the heading."
    return Use.LOT if len(roles.stacked) > 1 else Use.FAILS, f"{what} at each readout."


def _factors(roles: Roles) -> list[Column]:
    """The columns that the model takes as groups. Until the laws have their columns, none are known."""
    if len(roles.stresses) != sum(len(law.columns) or 1 for law in roles.laws):
        return []
    laws = (law.law for law in roles.laws for _ in law.columns or ("",))
    return [column for column, law in zip(roles.stresses, laws, strict=True) if law is FACTOR]


def _roles_in_words(reading: LifeReading) -> str:
    roles = reading.roles
    groups = _factors(roles)
    named = [
        ("start", [roles.start]),
        ("end" if roles.start else "time", [roles.time]),
        ("entry", [roles.entry]),
        ("status", roles.status),
        ("count", [roles.count]),
        ("fails", [roles.fails]),
        ("units", [roles.units]),
        ("removed", [roles.removed]),
        ("survivors", [roles.remaining]),
        ("stress", [column for column in roles.stresses if column not in groups]),
    ]
    own = [
        (word, [c for c in columns if c and c.place >= 0 and not c.source.single]) for word, columns in named
    ]
    parts = [f"{word} is {listed(columns)}" for word, columns in own if columns]
    side_by_side = bool(roles.stacked and groups and not roles.fails and groups[0].place < 0)
    parts += [f"groups are {listed(roles.stacked if side_by_side else groups)}"] if groups else []
    if roles.stacked and not side_by_side:
        parts.append(
            f"results are in {listed(roles.stacked)}"
            if roles.fails or not roles.status
            else f"survivors are in {roles.stacked[-1].title}"
        )
    text = ", ".join(parts)
    return f"{text[0].upper()}{text[1:]}." + " With no status, every unit failed." * roles.lives.assumed
