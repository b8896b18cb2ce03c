"""A fit's own error, as points θ with weights that follow the likelihood.

The points are an even, fixed sample about the peak, reweighted (importance sampling), so a result never varies.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from relxl.errors import NoAnswer
from relxl.stats.inference.fit import Fit, Weibayes
from relxl.stats.models.life_model import THRESHOLD
from relxl.stats.models.model import Structure
from relxl.stats.numerics import caps, roots
from relxl.stats.numerics.arrays import Floats, Ints, chunks, distinct_rows

_SCALE = 0.65  # of the logistic sampled on each axis, in standard errors: a little wider than a normal
_GOOD_SHARE = 0.85  # for each axis, the share of the points that count when the sample fits the likelihood
_ROUNDS = 5
_LEAST_POINTS = 60  # effective ones. With fewer, a limit would rest on a handful
_MOST_PRIOR = 4.6  # for each parameter, ln of how much more a point may weigh than its likelihood says
_AGES, _MOST_LEVELS = 12, 40


class Plausible(NamedTuple):
    thetas: Floats
    weights: Floats


def plausible(fit: Fit, points: int) -> Plausible:
    if not fit.free:
        return Plausible(fit.peak.theta, np.ones(1))
    if isinstance(fit, Weibayes):
        return _without_failures(fit, points)
    free = np.eye(fit.free) if fit.basis is None else fit.basis[0]
    axes = free @ np.linalg.inv(np.linalg.cholesky(-free.T @ fit.peak.point.hessian[0] @ free)).T
    cube = _even_points(points, fit.free)
    standard, log_density = _SCALE * special.logit(cube), np.log(cube * (1 - cube)).sum(axis=1)
    moves, at_peak = standard, _log_prior(fit, fit.peak.theta, free)[0]
    best, most = Plausible(fit.peak.theta, np.ones(1)), 0.0
    for _ in range(_ROUNDS):
        thetas, logs = fit.peak.theta + moves @ axes.T, np.empty(points)
        for part in chunks(points, max(caps.CHUNK_ROWS // max(len(fit.data), 500), 1)):
            prior = np.minimum(_log_prior(fit, thetas[part], free) - at_peak, _MOST_PRIOR * fit.free)
            logs[part] = fit.loglik_at(thetas[part]) + prior
        weights = special.softmax(np.where(np.isfinite(logs), logs - log_density, -np.inf))
        effective = 1 / (weights @ weights)
        if effective > most:
            kept = weights > 1e-9
            best, most = Plausible(thetas[kept], weights[kept] / weights[kept].sum()), effective
        if not effective < 0.9 * points * _GOOD_SHARE**fit.free:
            break
        # Move the sample to where the weight lies. The part kept of its old spread stops it from collapsing.
        centre = weights @ moves
        spread = (moves - centre).T * weights @ (moves - centre) + 0.02 * np.eye(fit.free)
        moves = centre + standard @ np.linalg.cholesky(spread).T
    if most < _LEAST_POINTS:
        raise NoAnswer(
            "The data determine this model too loosely for limits on a forecast. Fix a parameter with a value you "
            "know, as in shape=2, or leave the confidence out."
        )
    return best


def _even_points(points: int, size: int) -> Floats:
    """In the unit cube: even steps on the first axis, and Roberts' (2018) additive sequence on the others."""
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / max(size, 2))
    steps = np.append(1 / points, ratio ** -np.arange(1.0, size))
    return np.asarray((np.arange(points)[:, None] + 0.5) * steps % 1)


def _log_prior(fit: Fit, thetas: Floats, free: Floats) -> Floats:
    """ln of the density in θ of a prior that is flat in μ, ln σ, and each coefficient over σ.

    Flat in the coefficients themselves, it would favour a wide σ more with each one, and lower the limits.
    """
    if _has_endless_ridge(fit):
        return _log_jeffreys(fit, thetas, free)
    places = np.flatnonzero([row.fixed is None for row in fit.reported])
    value, gradient = fit.parameters().working(
        thetas.repeat(len(places), axis=0), np.tile(places, len(thetas))
    )
    value = value.reshape(len(thetas), -1)
    volume = np.linalg.slogdet(gradient.reshape(len(thetas), len(places), -1) @ free)[1]
    labels, distribution = [fit.reported[place].label for place in places], fit.model.distributions[0]
    if distribution.logarithmic and distribution.spread and distribution.spread.name in labels:
        coefficients = np.count_nonzero(places >= len(distribution.parameters))
        volume = volume - coefficients * value[:, labels.index(distribution.spread.name)]
    return np.where(np.isnan(value).any(axis=1), -np.inf, volume)


def _has_endless_ridge(fit: Fit) -> bool:
    """Whether the likelihood can stay level along a ridge with no end, which would get all of a flat prior's weight.

    It can with several modes, if all units entered late, or if σ is fitted and fewer than two failures are known
    to have come after some time above 0.
    """
    data, spread = fit.data, fit.model.distributions[0].spread
    if fit.model.structure not in (Structure.SINGLE, Structure.THRESHOLD) or (
        data.entry is not None and data.entry[data.count > 0].all()
    ):
        return True
    spread_is_free = spread is not None and spread.name not in dict(fit.model.fixed)
    first = dict(fit.model.fixed).get(THRESHOLD, 0)
    return spread_is_free and data.count[data.failed & (data.start > first)].sum() < 2


def _log_jeffreys(fit: Fit, thetas: Floats, free: Floats) -> Floats:
    """Jeffreys' prior, which vanishes along such a ridge: half of ln det of the information.

    The failures are taken as spread evenly in ln t over the ages at which they came.
    """
    data = fit.data
    times = data.end[data.failed & (data.count > 0)]
    first = dict(fit.model.fixed).get(THRESHOLD, 0)
    ages = first + np.geomspace((times.min() - first) / 1.5, (times.max() - first) * 1.5, _AGES)
    levels = distinct_rows(data.stress)[0]
    levels = levels[:: -(-len(levels) // _MOST_LEVELS)]
    hazard = fit.hazard(np.tile(ages, len(levels)), levels.repeat(_AGES, axis=0))
    value, gradient = hazard.working(
        thetas.repeat(hazard.size, axis=0), np.tile(np.arange(hazard.size), len(thetas))
    )
    scores = np.where(np.isnan(value)[:, None], 0, np.nan_to_num(gradient @ free))
    scores = scores.reshape(len(thetas), hazard.size, -1)
    return np.asarray(np.linalg.slogdet(scores.mT @ scores)[1] / 2)


def _without_failures(fit: Weibayes, points: int) -> Plausible:
    """The failures that a life leads one to expect on test, −ℓ, are exponential, as in the Weibayes bound."""
    logs = np.linspace(-10, 3, points)

    def excess(distance: Floats, which: Ints) -> Floats:
        thetas = fit.peak.theta + distance[:, None] * fit.longer_life
        return np.asarray(logs[which] - np.log(-fit.loglik_at(thetas)))

    distance = roots.search(excess, np.zeros(points), 1.0, 1e6, 1e-8)
    return Plausible(
        fit.peak.theta + distance[:, None] * fit.longer_life, special.softmax(logs - np.exp(logs))
    )
