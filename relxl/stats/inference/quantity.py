"""A figure that follows from a fit's parameters, such as a life or a fraction failed, and its limits."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relxl.stats.models.distributions import Link
from relxl.stats.numerics.arrays import Floats, Ints

# Takes parameters, a row a point, and which quantity each row is for. Gives values and their gradients.
Target = Callable[[Floats, Ints], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Quantity:
    """`size` functions of the parameters, on a working scale without ends. `shown` rises with that scale."""

    size: int
    working: Target
    shown: Callable[[Floats], Floats] = lambda values: values
    curved: bool = False  # its contours are not planes even in a concave θ


@dataclass(frozen=True, eq=False)
class PredictedQuantity(Quantity):
    """A prediction, with what the search for its limits in a bent region needs to know.

    On the side `rival_side` a limit may be set by a mode that plays no part in the estimate. `rivals`
    gives, for each mode, the gradient along which it would. `stand_in` gives a smoother quantity whose
    contour through a point is the same.
    """

    rivals: Callable[[Floats, Ints], Floats] | None = None
    rival_side: float = 1.0
    stand_in: Callable[[Floats, Ints], Target] | None = None


class AtPeak(NamedTuple):
    """A quantity's estimates, gradients in θ and standard errors, all on its working scale."""

    value: Floats
    gradient: Floats
    error: Floats


class Bounds(NamedTuple):
    """±inf is a limit that does not exist, and NaN one that could not be found."""

    value: Floats
    lower: Floats
    upper: Floats

    def covering(self, others: Iterable[Bounds]) -> Bounds:
        """These estimates, with limits that hold those of `others` too."""
        _, lower, upper = zip(self, *others, strict=True)
        return Bounds(self.value, np.min(lower, axis=0), np.max(upper, axis=0))


@dataclass(frozen=True)
class Reported:
    """A row of the parameter table: its label, the link from its working scale, and its value if fixed."""

    label: str
    link: Link
    fixed: float | None = None
