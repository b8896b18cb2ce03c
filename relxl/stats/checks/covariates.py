"""Whether further variables explain the lives, beyond those of a model: a likelihood-ratio test for each."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy import special

from relxl.errors import NoAnswer
from relxl.stats.checks.groups.grouped import Exponentiated
from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters import catalogue
from relxl.stats.fitters.location_scale.fit import fixed_phi, prepare
from relxl.stats.models.distributions import LOGNORMAL, WEIBULL, Distribution
from relxl.stats.models.laws import EXPONENTIAL
from relxl.stats.models.model import Model
from relxl.stats.models.terms import Acceleration, Term
from relxl.stats.numerics.arrays import Floats, Ints

_MOST_ROWS = 5000  # a larger table is tested on so many, drawn at random
_DISTINCT = 1e-8  # a variable that others give to within this share of its size adds nothing


class Regression:
    """ln life as a straight line in each column of `x`, which has a row for each row of `data`.

    It takes the likelier of the Weibull and the lognormal, since the wrong one would make false alarms.
    """

    def __init__(self, data: LifeData, x: Floats) -> None:
        self._rows = np.flatnonzero(data.count > 0)
        if len(self._rows) > _MOST_ROWS:
            self._rows = np.random.default_rng(0).choice(self._rows, _MOST_ROWS, replace=False)
        data = data.take(self._rows)
        self._data = Exponentiated.suiting(data).lives(data) if data.signed else data
        self._x = _independent(x[self._rows])
        heights = {each: self._height(each, self._x) for each in (WEIBULL, LOGNORMAL)}
        self._distribution, self._loglik = max(heights.items(), key=lambda pair: pair[1])

    def p_value(self, more: Floats) -> float:
        """Of the columns of `more` together. It is 1 if they add nothing, or if the data cannot tell."""
        wider = _independent(np.column_stack([self._x, more[self._rows]]))
        size, grown, failures = self._x.shape[1], wider.shape[1], self._data.failures
        # Bartlett's factor for a normal regression. Without it, small tests raise several times too many alarms.
        factor = 1 - ((size + grown + 2) / 2 + 1) / max(failures, 1)
        if grown == size or factor <= 0 or not math.isfinite(self._loglik):
            return 1.0
        gain = self._height(self._distribution, wider) - self._loglik
        return float(special.chdtrc(grown - size, 2 * max(gain, 0) * factor))

    def _height(self, distribution: Distribution, x: Floats) -> float:
        """How high the likelihood rises. It need not have a peak: a group with no failures has none."""
        names = tuple(map(str, range(x.shape[1])))
        terms = tuple(Term(EXPONENTIAL, (place,), name) for place, name in enumerate(names))
        data, model = replace(self._data, stress=x), Model((distribution,), Acceleration(terms, names))
        if data.enters_late:
            try:
                return catalogue.fitter(data, model).fit(data, model).loglik
            except NoAnswer:
                return -math.inf
        form = prepare(data, model)
        height = float(form.climb(form.to_theta(form.start(fixed_phi(model)[None])), None).point.value[0])
        return height if math.isfinite(height) else -math.inf


def _independent(x: Floats) -> Floats:
    """Uncorrelated columns that, with a constant, span the same as those of `x`."""
    x = x[:, np.ptp(x, axis=0) > 0]
    if not x.size:
        return x
    axes, sizes, _ = np.linalg.svd((x - x.mean(axis=0)) / np.ptp(x, axis=0), full_matrices=False)
    return np.asarray(axes[:, sizes > _DISTINCT * sizes[0]])


def as_groups(codes: Ints) -> Floats:
    """A variable for each group: 1 in its rows, and 0 in the others."""
    return np.asarray(codes[:, None] == np.unique(codes), dtype=np.float64)


def as_trends(values: Floats) -> list[Floats]:
    """The ways in which life may follow some numbers: by their ranks, and by their logarithms. A NaN is the median."""
    values = np.where(np.isfinite(values), values, np.median(values[np.isfinite(values)]))
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[place]
    return [ranks[:, None], *([np.log(values)[:, None]] if values.min() > 0 and len(ties) > 2 else [])]
