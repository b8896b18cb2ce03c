"""Acceleration laws. Under each, ln life = constant + coefficient · x(stress) + offset(stress)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from relxl.stats.numerics.arrays import Floats, require


@dataclass(frozen=True)
class Constants:
    """Boltzmann's constant in eV/K, and 0 °C in kelvin. The sources differ on both."""

    k: float = 8.617333262e-5
    kelvin: float = 273.15


CODATA = Constants()
Transform = Callable[[Floats, Constants], Floats]


def _no_offset(stress: Floats, _: Constants) -> Floats:
    return np.zeros_like(stress)


@dataclass(frozen=True, eq=False)
class Law:
    """Where `shortens_life`, a positive coefficient means that stress does so. Temperatures are in °C."""

    name: str
    symbol: str
    to_x: Transform
    from_x: Transform
    to_offset: Transform = _no_offset
    thermal: bool = False
    positive: bool = False
    shortens_life: bool = True  # if so, a negative coefficient is a sign of a mistake

    @property
    def rests_at_zero(self) -> bool:
        """Whether ageing stops as the stress falls to 0, where the law itself has no value."""
        return self.positive and self.shortens_life

    def check(self, stress: Floats, constants: Constants, what: str) -> None:
        """Refuse levels at which the law has no value; `what` names them in the message."""
        if self.thermal:
            require(stress > -constants.kelvin, f"{what} is {{}} °C, not above absolute zero.", stress)
        elif self.positive:
            require(stress > 0, f"{what} is {{}}, and the {self.name} law needs a stress above 0.", stress)


def _inverse_kt(celsius: Floats, constants: Constants) -> Floats:
    return 1 / (constants.k * (celsius + constants.kelvin))


def _celsius(x: Floats, constants: Constants) -> Floats:
    return 1 / (constants.k * x) - constants.kelvin


ARRHENIUS = Law("arrhenius", "Ea", _inverse_kt, _celsius, thermal=True)
EYRING = Law("eyring", "Ea", _inverse_kt, _celsius, lambda t, c: -np.log(t + c.kelvin), thermal=True)
EXPONENTIAL = Law("exponential", "C", lambda s, _: -s, lambda x, _: -x)
POWER = Law("power", "n", lambda s, _: -np.log(s), lambda x, _: np.exp(-x), positive=True)
RECIPROCAL = Law("reciprocal", "G", lambda s, _: 1 / s, lambda x, _: 1 / x, positive=True)
# Cycles to failure are proportional to frequency^m (Norris & Landzberg 1969): a fast cycle leaves less time to creep.
CYCLING = Law(
    "frequency", "m", lambda f, _: np.log(f), lambda x, _: np.exp(x), positive=True, shortens_life=False
)
# Groups have no scale, so `terms.Factor` evaluates this one itself.
FACTOR = Law("factor", "ln ratio", lambda place, _: place, lambda x, _: x, shortens_life=False)

# Every name of a law of one stress. The laws of several, such as `black`, are built from laws as terms.
LAWS = {
    "arrhenius": ARRHENIUS,
    "eyring": EYRING,
    "exponential": EXPONENTIAL,
    "voltage": EXPONENTIAL,
    "e-model": EXPONENTIAL,
    "power": POWER,
    "coffin-manson": POWER,
    "reciprocal": RECIPROCAL,
    "1/e-model": RECIPROCAL,
    "takeda": RECIPROCAL,
}
