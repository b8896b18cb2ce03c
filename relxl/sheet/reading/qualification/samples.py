"""Whether the rows of a qualification are separate lots, or readouts of one sample.

A wrong choice counts hours twice or not at all. It does not depend on the order of the rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Cause, Diagnosis, Fix, RelError
from relxl.sheet.cells.options import choice
from relxl.sheet.reading.life.lives import level_codes
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.table.column import Column, diagnosis, unclear
from relxl.sheet.reading.table.evidence import is_words
from relxl.sheet.reading.vocabulary.meanings import Role, role_of
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Bools, Floats, Ints

LAYOUT = choice(
    "layout",
    "auto; lots, if each row is a separate sample; or readouts, if the same units are read again.",
    ("auto", "lots", "readouts"),
)
_MOST_LOST = 0.1  # the share of a sample that may go missing between two readouts
_LOT = frozenset({"lot", "batch"})
_AS_LOTS = Fix("If each row is a separate sample", layout="lots")
_AS_READOUTS = Fix(
    "If the same units were read again, and any that are missing were removed", layout="readouts"
)


@dataclass(frozen=True)
class _Sequels:
    """The rows that have the labels and stresses of an earlier one, and how well each fits as its next readout.

    A `sure` one has just the units that were left, and a `likely` one nearly those. A `possible` one has no more.
    """

    rows: Ints
    sure: Bools
    likely: Bools
    possible: Bools

    @property
    def all_sure(self) -> bool:
        return bool(len(self.rows) and self.sure.all())


def lot_labels(roles: Roles) -> list[Column]:
    """The columns that name a sample: its lot, product or test."""
    labels = [c for c in roles.free if role_of(c.heading) is Role.BATCH or _names_samples(c, roles)]
    return [roles.leg, *labels] if roles.leg else labels


def _names_samples(column: Column, roles: Roles) -> bool:
    called = column.heading.has(Tag.TEST_NAME | Tag.THING) or not column.heading.text
    return called and is_words(column) and not roles.lives.listed


@rule("hours,units,fails; 500,231,0; 1000,77,1", reads="0,500,0; 500,,231; 0,1000,1; 1000,,76")
def separate_lots(roles: Roles) -> Roles | None:
    """Rows are separate lots, unless they carry on from one another as readouts do."""
    layout = "lots" if roles.once else roles.options[LAYOUT]
    counted = roles.fails and (roles.units or roles.remaining) and not roles.start and not roles.cumulative
    if not counted or roles.removed or roles.rows_are_legs:
        if layout == "lots":
            raise RelError(
                'Separate lots need only the columns "units", "hours" and "fails", and any stresses.'
            )
        return None
    if layout == "readouts":
        return _by_labels(roles, _labels_of_readouts(roles)).given(one_sample=True)
    if layout == "auto":
        if np.isnan(roles.time.values[~roles.time.blank]).any():
            return None  # a row of survivors
        if readouts := _as_readouts(roles):
            return readouts
        roles = _with_doubt(roles)
    if roles.units and roles.remaining:
        unaccounted = roles.units.counts() - roles.fails.counts() != roles.remaining.counts()
        roles.remaining.refuse(unaccounted, f", which is not {roles.units.title} less {roles.fails.title}.")
    return roles.given(once=True)


def _by_labels(roles: Roles, kept: Sequence[Column]) -> Roles:
    """The other labels change between the readouts of one sample, and must not divide it."""
    dropped = [column for column in lot_labels(roles) if column not in kept]
    return roles.given(others=tuple(column for column in roles.others if column not in dropped))


def _but_equipment(roles: Roles) -> list[Column]:
    """A sample may move from one tester or oven to another."""
    return [column for column in lot_labels(roles) if not column.heading.has(Tag.TEST_EQUIPMENT)]


def _lots_alone(roles: Roles) -> list[Column]:
    return [column for column in lot_labels(roles) if column is roles.leg or column.heading.has(_LOT)]


def _labels_of_readouts(roles: Roles) -> Sequence[Column]:
    """The most labels that still leave each sample its readouts. If none do, each row is a sample."""
    batches = [column for column in lot_labels(roles) if column in (roles.leg, *roles.headed(Role.BATCH))]
    every, lots = lot_labels(roles), _lots_alone(roles)
    if _moves_between_equipment(roles):
        return _but_equipment(roles)
    for labels in (every, _but_equipment(roles), batches, lots):
        found = _sequels(roles, labels)
        if len(found.rows) and (labels is every or found.possible.all()):
            return labels
    return every


def _moves_between_equipment(roles: Roles) -> bool:
    labels = _but_equipment(roles)
    return bool(_lots_alone(roles)) and labels != lot_labels(roles) and _sequels(roles, labels).all_sure


def _as_readouts(roles: Roles) -> Roles | None:
    labels = _but_equipment(roles) if _moves_between_equipment(roles) else lot_labels(roles)
    found = _sequels(roles, labels)
    if found.likely.any() and not found.sure.all():
        found = _sequels(roles, [*labels, *filter(is_words, roles.free)])
    if not found.likely.any():
        return None
    where = roles.time.where(int(found.rows[found.likely].min()))
    if not found.sure.all():
        raise unclear(
            Cause.LAYOUT,
            f"{where} could be a later readout of the same units, or another lot.",
            (),
            _AS_LOTS,
            _AS_READOUTS if found.possible.all() else 'Otherwise name each sample in a column "lot".',
        )
    return _by_labels(roles, labels).given(
        f"{where} is read as a later readout of the same units, so their hours count only once. {_AS_LOTS}"
    )


def _with_doubt(roles: Roles) -> Roles:
    """Rows that are read as lots, though a label such as "after 500 h" or a loss of units may hide readouts."""

    def doubt(rows: Ints) -> Diagnosis:
        finding = f"{roles.time.where(int(rows.min()))} is read as a separate sample, with hours of its own."
        return diagnosis(Cause.LAYOUT, finding, (), _AS_READOUTS, _AS_LOTS)

    if not roles.leg and (found := _sequels(roles, roles.headed(Role.BATCH))).all_sure:
        return roles.given(str(doubt(found.rows)))
    lots, labels = _lots_alone(roles), _but_equipment(roles)
    labels = [column for column in labels if not lots or column in lots or _names_samples(column, roles)]
    found = _sequels(roles, labels)
    if len(found.rows) and found.possible.all() and (lots or found.likely.all()):
        return roles.doubting(doubt(found.rows))
    if roles.units and len(found.rows) and (alike := _sequels(roles, [*labels, roles.units])).sure.any():
        named = 'If the same units were read again, name each sample in a column "lot".'
        return roles.doubting(replace(doubt(alike.rows[alike.sure]), advice=(named, _AS_LOTS)))
    return roles


def _sequels(roles: Roles, labels: Sequence[Column]) -> _Sequels:
    time, fails = roles.time.values, roles.fails.values
    units = roles.units.filled_down().values if roles.units else roles.remaining.values + fails
    stresses = [*roles.stresses, *filter(looks_like_stress, roles.free)]
    codes = [level_codes(column.filled_down()) for column in (*labels, *stresses)]
    order = np.lexsort([time, *codes])
    same = np.all([np.diff(code[order]) == 0 for code in (np.zeros(len(time)), *codes)], axis=0)
    later = np.diff(time[order]) != 0
    new_time = np.append(True, ~same | later)

    def among_ties(pick: np.ufunc, values: Floats) -> Floats:
        """Of rows with one time, any could come first. So a readout must fit them all."""
        picked: Floats = pick.reduceat(values[order], np.flatnonzero(new_time))[np.cumsum(new_time) - 1]
        return picked

    fewest, most = among_ties(np.minimum, units), among_ties(np.maximum, units)
    left = among_ties(np.maximum, units - fails)[:-1]
    possible = later & ~(most[1:] > fewest[:-1])
    likely = possible & ~(fewest[1:] < (1 - _MOST_LOST) * left)
    fitting = (most[1:] == most[:-1]) | (most[1:] == left) | np.isnan(most[1:] + left) | roles.tallied
    return _Sequels(order[1:][same], (likely & fitting)[same], likely[same], possible[same])
