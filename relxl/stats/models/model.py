"""A life model, as its text and options describe it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import StrEnum

from relxl.stats.models.distributions import Distribution
from relxl.stats.models.terms import Acceleration

MOST_MIXED = 3
MOST_COMPETING = 8


class Structure(StrEnum):
    SINGLE = "single"
    MIXTURE = "mixture"  # weibull+lognormal: each unit belongs to one mode
    MODES = "modes"  # the most probable mixture; `distributions` is empty
    LIMITED = "limited"  # only a fraction of the units can fail
    COMPETING = "competing"  # every unit is open to every mode
    THRESHOLD = "threshold"  # no unit fails before some time


@dataclass(frozen=True)
class Model:
    """`fixed` pairs a parameter's label with its value. `reference` has a level, or None, a stress column.

    A single structure with several `distributions` leaves the choice among them to the data.
    """

    distributions: tuple[Distribution, ...]
    acceleration: Acceleration = field(default_factory=Acceleration)
    structure: Structure = Structure.SINGLE
    fixed: tuple[tuple[str, float], ...] = ()
    reference: tuple[float | None, ...] = ()

    @property
    def is_open(self) -> bool:
        return self.structure is Structure.SINGLE and len(self.distributions) > 1

    def candidates(self) -> list[Model]:
        """A model for each distribution of an open one, with those of the fixed values that are its own."""
        return [
            replace(
                self,
                distributions=(each,),
                fixed=tuple(pair for pair in self.fixed if pair[0] in self.own_names(each)),
            )
            for each in self.distributions
        ]

    def parameter_names(self, modes: int = 0) -> tuple[str, ...]:
        """The labels that options may fix, in the order of the parameter table.

        `modes` is how many modes the data name, which only a competing model needs to know.
        """
        if self.structure is Structure.MODES:
            return ()
        if self.structure is Structure.SINGLE:
            names = (name for each in self.distributions or (None,) for name in self.own_names(each))
            return tuple(dict.fromkeys(names))
        if self.structure is Structure.THRESHOLD:
            return (*self.own_names(self.distributions[0]), "threshold")
        if self.structure is Structure.LIMITED:
            return ("fraction", *self.own_names(self.distributions[0]))
        weight = ("weight",) if self.structure is Structure.MIXTURE else ()
        return tuple(
            f"{name} {number}"
            for number, distribution in enumerate(self.each_mode(modes), 1)
            for name in (*weight, *self.own_names(distribution))
        )

    def own_names(self, distribution: Distribution | None) -> tuple[str, ...]:
        """The parameters of one distribution under this model's laws."""
        own = distribution.parameters if distribution else ()
        return (
            *(parameter.name for parameter in own),
            *(each.label for each in self.acceleration.coefficients),
        )

    def each_mode(self, modes: int = 0) -> tuple[Distribution, ...]:
        """A distribution a mode. "competing weibull" gives the Weibull to each of `modes`."""
        if self.structure is Structure.COMPETING and len(self.distributions) == 1:
            return self.distributions * (modes or MOST_COMPETING)
        return self.distributions
