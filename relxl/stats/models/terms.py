"""The terms of a model, which together say how life depends on the columns of stress."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relxl.stats.data.life_data import LifeData
from relxl.stats.models.laws import CODATA, FACTOR, Constants, Law
from relxl.stats.numerics.arrays import Bools, Floats


@dataclass(frozen=True)
class Coefficient:
    """One parameter of a term, about the stress in `column`. ln life rises with it times its x."""

    label: str
    column: int
    suspect_if_negative: bool


@dataclass(frozen=True)
class Term:
    """A law applied to columns of a stress matrix. `label` names its coefficient, such as Ea or n(RH).

    One column is the rule. Hu's hot-carrier law is the power law on three, (Isub, Id, W):
    life is proportional to (Isub/Id)^−n · W/Id. A term of several coefficients overrides `coefficients`
    and `evaluate`: fitters know a term by those alone.
    """

    law: Law
    columns: tuple[int, ...]
    label: str

    @property
    def coefficients(self) -> tuple[Coefficient, ...]:
        return (Coefficient(self.label, self.columns[0], self.law.shortens_life),)

    def evaluate(self, stress: Floats, constants: Constants) -> tuple[Floats, Floats]:
        """x, with a column for each coefficient, and the offset, for each row of the stress matrix."""
        level = stress[:, self.columns[0]]
        if len(self.columns) == 1:
            return self.law.to_x(level, constants)[:, None], self.law.to_offset(level, constants)
        drain, width = stress[:, self.columns[1]], stress[:, self.columns[2]]
        return self.law.to_x(level / drain, constants)[:, None], np.log(width / drain)


@dataclass(frozen=True)
class Factor(Term):
    """Groups, such as suppliers, each with a life of its own. Its column holds places in `groups`, from 0.

    Each group but `base` has a coefficient: ln of its life over that of `base`.
    """

    groups: tuple[str, ...]
    base: int = 0

    @staticmethod
    def on(column: int, groups: tuple[str, ...], prefix: str = "") -> Factor:
        """`prefix` tells its coefficients from those of another factor."""
        return Factor(FACTOR, (column,), f"{FACTOR.symbol} {prefix}".strip(), groups)

    @property
    def others(self) -> list[int]:
        """The groups that have a coefficient."""
        return [place for place in range(len(self.groups)) if place != self.base]

    def label_of(self, group: int) -> str:
        return f"{self.label} {self.groups[group]}"

    @property
    def coefficients(self) -> tuple[Coefficient, ...]:
        return tuple(Coefficient(self.label_of(group), self.columns[0], False) for group in self.others)

    def evaluate(self, stress: Floats, constants: Constants) -> tuple[Floats, Floats]:
        return (stress[:, self.columns] == self.others).astype(np.float64), np.zeros(len(stress))


@dataclass(frozen=True)
class Acceleration:
    """The laws of a model. `names` heads the columns of the stress matrix that they read."""

    terms: tuple[Term, ...] = ()
    names: tuple[str, ...] = ()
    constants: Constants = CODATA

    @property
    def reference_labels(self) -> list[str]:
        """What tables and options call the reference level of each stress."""
        return ["reference"] if len(self.names) == 1 else [f"reference({name})" for name in self.names]

    @cached_property
    def coefficients(self) -> tuple[Coefficient, ...]:
        return tuple(each for term in self.terms for each in term.coefficients)

    @cached_property
    def factors(self) -> dict[int, Factor]:
        """By the column that each reads."""
        return {term.columns[0]: term for term in self.terms if isinstance(term, Factor)}

    def against(self, reference: Sequence[float | None]) -> Acceleration:
        """With each factor's groups measured against the one at the reference, where that is given."""
        terms = (
            replace(term, base=int(reference[term.columns[0]] or 0)) if isinstance(term, Factor) else term
            for term in self.terms
        )
        return replace(self, terms=tuple(terms))

    def shown(self, condition: Floats) -> list[float | str]:
        """One row of the stress matrix as cells: the levels, with each group by its name."""
        return [
            self.factors[column].groups[int(level)] if column in self.factors else level
            for column, level in enumerate(condition.tolist())
        ]

    def suspect(self, values: Floats) -> list[str]:
        """The labels of those coefficients by which, at these values, stress would lengthen life."""
        pairs = zip(self.coefficients, values, strict=True)
        return [each.label for each, value in pairs if value < 0 and each.suspect_if_negative]

    def design(self, stress: Floats) -> tuple[Floats, Floats]:
        """x, with a column for each coefficient, and the summed offset, for each row of the stress matrix."""
        x, offset, place = np.empty((len(stress), len(self.coefficients))), np.zeros(len(stress)), 0
        for term in self.terms:
            for column in term.columns:
                term.law.check(stress[:, column], self.constants, self.names[column])
            own_x, own_offset = term.evaluate(stress, self.constants)
            x[:, place : place + own_x.shape[1]] = own_x
            offset += own_offset
            place += own_x.shape[1]
        return x, offset

    def resting(self, stress: Floats) -> Bools:
        """The rows of the stress matrix at which no unit ages, as at 0 volts under the power law."""
        columns = [term.columns[0] for term in self.terms if term.law.rests_at_zero]
        return np.asarray((stress[:, columns] == 0).any(axis=1))

    def describe(self, condition: Floats, but: int | None = None) -> str:
        """One row of the stress matrix as users say it: "150 °C", or "150 °C, volts = 5". A group is its name.

        `but` is a column to leave out.
        """
        return ", ".join(
            self.describe_one(column, condition) for column in range(len(condition)) if column != but
        )

    def describe_one(self, column: int, condition: Floats) -> str:
        level = self.shown(condition)[column]
        if isinstance(level, str):  # a bare number would not say what it counts
            return level if any(map(str.isalpha, level)) else f"{self.names[column]} = {level}"
        thermal = any(term.law.thermal and term.columns[0] == column for term in self.terms)
        return f"{level:g} °C" if thermal else f"{self.names[column]} = {level:g}"

    def leg_name(self, leg: LifeData) -> str:
        """The label and the stresses of rows that are one leg."""
        label = leg.leg_names[leg.leg[0]] if leg.leg is not None and leg.leg[0] >= 0 else ""
        levels = self.describe(leg.stress[0])
        if any(label in factor.groups for factor in self.factors.values()):
            return levels  # the legs are the groups, and the levels name them
        return f"{label} ({levels})" if label and levels else label or levels or "all"
