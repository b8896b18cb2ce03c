"""Life data in groups, and the fits to some of those groups that a comparison is made of."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters import catalogue
from relxl.stats.fitters.location_scale.fit import fit_location_scale
from relxl.stats.inference.fit import Fit
from relxl.stats.models.distributions import LOGNORMAL
from relxl.stats.models.model import Model
from relxl.stats.models.terms import Factor
from relxl.stats.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Grouped:
    """The groups are those of the model's factor on `column`. The model gives every reference level."""

    data: LifeData
    model: Model
    column: int

    @property
    def factor(self) -> Factor:
        return self.model.acceleration.factors[self.column]

    @cached_property
    def group(self) -> Ints:
        return self.data.stress[:, self.column].astype(np.intp)

    @cached_property
    def parts(self) -> list[LifeData]:
        return [self.data.take(self.group == group) for group in range(len(self.factor.groups))]

    @property
    def shared(self) -> list[str]:
        """The labels of the other terms' coefficients that are not fixed."""
        fixed = dict(self.model.fixed)
        coefficients = self.model.acceleration.coefficients
        return [each.label for each in coefficients if each.column != self.column and each.label not in fixed]

    def fit(self, kept: Sequence[int], fixed: Mapping[str, float] | None = None) -> Fit:
        """Some groups with one shape and a life each, against the first of them."""
        place = np.full(len(self.factor.groups), -1.0)
        place[list(kept)] = np.arange(len(kept))
        return self._fit(place, tuple(self.factor.groups[group] for group in kept), fixed)

    def fit_pooled(self) -> Fit:
        return self._fit(np.zeros(len(self.factor.groups)), ("all",), None)

    def _fit(self, place: Floats, names: tuple[str, ...], fixed: Mapping[str, float] | None) -> Fit:
        """`place` has each group's place among `names`, or −1 to leave it out."""
        stress = self.data.stress.copy()
        stress[:, self.column] = place[self.group]
        data = replace(self.data, stress=stress).take(stress[:, self.column] >= 0)
        model, factor = self.model, replace(self.factor, groups=names, base=0)
        terms = tuple(factor if term is self.factor else term for term in model.acceleration.terms)
        model = replace(
            model,
            acceleration=replace(model.acceleration, terms=terms),
            fixed=(*model.fixed, *(fixed or {}).items()),
            reference=tuple(0.0 if i == self.column else level for i, level in enumerate(model.reference)),
        )
        # A search makes many fits, which would crowd the sheet's own out of the catalogue's cache.
        return catalogue.fit(data, model) if data.enters_late else fit_location_scale(data, model)


@dataclass(frozen=True)
class Exponentiated:
    """Normal values t as lognormal ones, exp((t − centre)/width).

    A factor multiplies life. Here that adds to t, so the groups differ in mean and have one deviation.
    """

    centre: float
    width: float

    @staticmethod
    def suiting(data: LifeData) -> Exponentiated:
        ends = np.concatenate([data.start, data.end])
        ends = ends[np.isfinite(ends) & (data.signed | (ends > 0))]
        return Exponentiated(float(ends.mean()), float(np.ptp(ends)) or 1.0)

    def lives(self, data: LifeData) -> LifeData:
        def raised(time: Floats) -> Floats:  # among lives, 0 means that there is no lower bound
            return np.where(data.signed | (time > 0), np.exp((time - self.centre) / self.width), 0.0)

        entry = None if data.entry is None else raised(data.entry)
        return replace(data, start=raised(data.start), end=raised(data.end), entry=entry, signed=False)

    def of(self, grouped: Grouped) -> Grouped:
        data, model = self.lives(grouped.data), grouped.model
        fixed = tuple((label, sigma / self.width) for label, sigma in model.fixed)
        return Grouped(data, replace(model, distributions=(LOGNORMAL,), fixed=fixed), grouped.column)
