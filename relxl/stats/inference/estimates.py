"""What every estimator is asked for, and what it returns."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from relxl.stats.data.schedule import End
from relxl.stats.numerics.caps import DEFAULT_SEED

DEFAULT_CONFIDENCE = 0.9


@dataclass(frozen=True)
class LimitRequest:
    """The limits wanted. `runs` and `seed` serve the methods that simulate.

    `end` says how the test ended, where the data are not left to show it. `unbiased` asks for median-unbiased
    estimates. Unless `sides_stated`, a fit that has only one limit makes that one-sided. A fit whose limits are known
    to be too narrow has them `widened`, to half the chance of a miss.
    """

    confidence: float = DEFAULT_CONFIDENCE
    sides: int = 2
    method: str = "profile"
    runs: int = 2000
    seed: int = DEFAULT_SEED
    end: End | None = None
    unbiased: bool = False
    sides_stated: bool = False
    widened: bool = False

    @property
    def tail(self) -> float:
        """The chance that the truth lies beyond one of the limits."""
        return (1 - self.confidence) / self.sides / (2 if self.widened else 1)

    @property
    def z(self) -> float:
        """The normal score of each limit. Its square is the χ²(1) point that bounds the likelihood ratio."""
        return float(-special.ndtri(self.tail))


@dataclass(frozen=True)
class Estimate:
    """One row of a parameter table. None does not apply; NaN or infinity does not exist."""

    name: str
    value: float | str
    lower: float | None = None
    upper: float | None = None
    std_error: float | None = None

    def covering(self, other: Estimate) -> Estimate:
        """With limits that hold those of `other` too."""
        if self.lower is None or self.upper is None or other.lower is None or other.upper is None:
            return self
        return replace(
            self,
            lower=float(np.minimum(self.lower, other.lower)),
            upper=float(np.maximum(self.upper, other.upper)),
        )
