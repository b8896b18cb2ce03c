"""Coordinates for a location and a spread in which the likelihood is near a quadratic, and its ridges are straight."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.models.exposure import Ages
from relxl.stats.models.life_model import THRESHOLD, AcceleratedLife, Values, fixed_values
from relxl.stats.models.model import Model
from relxl.stats.numerics.arrays import Floats

_TYPICAL = np.array([0.2, 0.35, 0.5, 0.65, 0.8])


@dataclass(frozen=True, eq=False)
class Centred:
    """θ has each free parameter, in the order of the model, measured at some `typical` failures.

    The location becomes their mean of −z, and the spread its log. A coefficient becomes its effect on z over
    `reach`, the range of its x. A threshold g becomes u, where −ln(1 − g/first_failure) = depth·sin²u. Both
    ends of its range are then ordinary points, at which a limit can come to rest.
    """

    model: AcceleratedLife
    fixed: dict[str, float]  # on the working scale
    typical: Ages
    reach: Floats
    first_failure: float = 0.0
    depth: float = 0.0

    @cached_property
    def free(self) -> list[str]:
        return [each.name for each in self.model.parameters if each.name not in self.fixed]

    def __call__(self, theta: Floats) -> Values:
        own = {name: theta[..., place] for place, name in enumerate(self.free)}
        values = {name: np.full(theta.shape[:-1], value) for name, value in self.fixed.items()}
        distribution = self.model.distribution
        spread, location = distribution.spread and distribution.spread.name, distribution.location.name
        if THRESHOLD in own:
            values[THRESHOLD] = -self.first_failure * np.expm1(-self.depth * np.sin(own[THRESHOLD]) ** 2)
        if spread in own and distribution.logarithmic:
            values[spread] = own[spread] - self._log_share_past(values)
        unit = np.exp(values[spread]) if spread and distribution.logarithmic else 1.0
        for each, reach in zip(self.model.acceleration.coefficients, self.reach, strict=True):
            if each.label in own:
                values[each.label] = own[each.label] * unit / reach
        log_age = self._log_age(values)
        if spread in own and not distribution.logarithmic:
            values[spread] = own[spread] + log_age
        if location in own:
            sigma = np.exp(values[spread]) if spread else 1.0
            values[location] = (log_age if distribution.logarithmic else np.exp(log_age)) + sigma * own[
                location
            ]
        return values

    def theta(self, values: Values) -> Floats:
        """The inverse: a row for each entry of the arrays in `values`."""
        distribution, own = self.model.distribution, {}
        mu, sigma = self.model.location_and_spread(values)
        log_age, logarithmic = self._log_age(values), distribution.logarithmic
        own[distribution.location.name] = (mu - (log_age if logarithmic else np.exp(log_age))) / sigma
        if distribution.spread:
            own[distribution.spread.name] = np.log(sigma) + (
                self._log_share_past(values) if logarithmic else -log_age
            )
        for each, reach in zip(self.model.acceleration.coefficients, self.reach, strict=True):
            own[each.label] = values[each.label] * reach / (sigma if logarithmic else 1)
        if THRESHOLD in self.free:
            own[THRESHOLD] = np.arcsin(
                np.sqrt(-np.log1p(-values[THRESHOLD] / self.first_failure) / self.depth)
            )
        return np.array([own[name] for name in self.free]).reshape(len(self.free), len(mu)).T

    def _log_age(self, values: Values) -> Floats:
        columns = {name: value[..., None] for name, value in values.items()}
        return np.asarray(self.model.log_age(columns, self.typical).sum(axis=-1) / len(self.typical.time))

    def _log_share_past(self, values: Values) -> Floats | float:
        """σ grows with the threshold, about as the share of a late failure's time that lies past it shrinks."""
        return np.log1p(-values[THRESHOLD] / self.typical.time.max()) if THRESHOLD in values else 0.0


def centred(life: AcceleratedLife, model: Model, data: LifeData, reference: Floats) -> Centred:
    """Coordinates about a few failures, taken evenly by rank from the middle of the times."""
    time = np.where(data.failed, data.end, data.start)
    ages = Ages(time, data.stress, model.acceleration, reference, data.history, data.histories)
    seen = np.flatnonzero((time > 0) & (data.count > 0))
    if not seen.size:
        raise NoAnswer("No unit in the data has run for any time, so there is nothing to fit.")
    seen = seen[ages.take(seen).last_stressed() > 0]
    if not seen.size:
        raise NoAnswer("No unit in the data has been under any stress, so there is nothing to fit.")
    failed = seen[data.failed[seen]] if data.failures else seen
    failed = failed[np.argsort(time[failed])]
    ranks = np.cumsum(data.count[failed])
    typical = ages.take(failed[np.searchsorted(ranks, _TYPICAL * ranks[-1])])
    shares = (1.0,) if data.history is None else (0.1, 0.5, 0.9, 1.0)
    met = replace(ages.take(np.tile(seen, len(shares))), time=np.outer(shares, time[seen]).ravel())
    stressed = met.last_stressed()
    x = replace(met, time=stressed).take(np.flatnonzero(stressed > 0)).design[0]
    return Centred(life, fixed_values(life, model), typical, np.ptp(x, axis=0))
