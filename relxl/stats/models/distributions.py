"""The life distributions: y = μ + σz, where y is ln t (t itself for the normal) and z has a Family."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from relxl.stats.models.families import EXTREME, GAUSSIAN, LOGISTIC, Curve, Family
from relxl.stats.numerics.arrays import Floats

# The cumulative hazard at the first failure is exponential, and over its log the trapezoid rule is exact to
# rounding. These are the logs of that rule's nodes and weights.
_LOG_HAZARDS = np.arange(-40, 16, 1 / 16)
FIRST_FAILURE = _LOG_HAZARDS, _LOG_HAZARDS - np.exp(_LOG_HAZARDS) - np.log(16)


@dataclass(frozen=True, eq=False)
class Link:
    """How a figure that users read follows from the one that is worked with."""

    shown: Curve
    working: Curve
    slope: Curve  # of `shown`
    falling: bool = False


SAME = Link(lambda v: v, lambda v: v, np.ones_like)
EXP = Link(np.exp, np.log, np.exp)
EXP_MINUS = Link(lambda v: np.exp(-v), lambda v: -np.log(v), lambda v: -np.exp(-v), falling=True)


@dataclass(frozen=True, eq=False)
class Parameter:
    """A parameter as engineers quote it: `link` gives it from μ, or from ln σ if it is a `spread`."""

    name: str
    link: Link
    spread: bool = False


@dataclass(frozen=True, eq=False)
class Distribution:
    """`parameters` are in the order of the parameter table. With no spread among them, σ is 1."""

    name: str
    family: Family
    parameters: tuple[Parameter, ...]
    logarithmic: bool = True

    @property
    def title(self) -> str:
        """As a sentence spells it."""
        return self.name.replace("weibull", "Weibull")

    @property
    def location(self) -> Parameter:
        return next(p for p in self.parameters if not p.spread)

    @property
    def spread(self) -> Parameter | None:
        return next((p for p in self.parameters if p.spread), None)

    def to_time(self, y: Floats) -> Floats:
        return np.exp(y) if self.logarithmic else y

    def mean_excess(self, sigma: Floats, size_ratio: float) -> tuple[Floats, Floats]:
        """y of the mean life of the first to fail among `size_ratio` units, less μ; and its slope in σ."""
        if size_ratio == 1:
            return self.family.log_mean(sigma) if self.logarithmic else (0 * sigma, 0 * sigma)
        log_hazard, log_weight = FIRST_FAILURE
        z = self.family.from_log_survival(-np.exp(log_hazard) / size_ratio)
        if not self.logarithmic:
            middle = np.full_like(sigma, np.exp(log_weight) @ z)
            return sigma * middle, middle
        distinct, place = np.unique(sigma, return_inverse=True)
        terms = log_weight + distinct[:, None] * z
        value = special.logsumexp(terms, axis=1)
        slope = np.exp(terms - value[:, None]) @ z
        if self.family is LOGISTIC:
            value[distinct >= size_ratio] = np.inf
        return value[place], slope[place]


_MU_SIGMA = (Parameter("mu", SAME), Parameter("sigma", EXP, spread=True))

WEIBULL = Distribution(
    "weibull", EXTREME, (Parameter("shape", EXP_MINUS, spread=True), Parameter("scale", EXP))
)
LOGNORMAL = Distribution("lognormal", GAUSSIAN, _MU_SIGMA)
LOGLOGISTIC = Distribution("loglogistic", LOGISTIC, _MU_SIGMA)
EXPONENTIAL = Distribution("exponential", EXTREME, (Parameter("lambda", EXP_MINUS),))
NORMAL = Distribution("normal", GAUSSIAN, _MU_SIGMA, logarithmic=False)

DISTRIBUTIONS = {d.name: d for d in (WEIBULL, LOGNORMAL, LOGLOGISTIC, EXPONENTIAL, NORMAL)}
