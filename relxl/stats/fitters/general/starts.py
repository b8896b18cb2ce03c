"""Points from which to climb, found with the fast path's solver.

Once a threshold or the laws' coefficients are chosen, every time maps to an age, and what is left is an
ordinary fit of a location and a spread. So a whole grid of them is scanned as one batch. Late entry is a
survivor at the entry, with a negative count.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch, observe
from relxl.stats.fitters.location_scale.surfaces import ConcaveForm, form_for
from relxl.stats.models.exposure import Ages
from relxl.stats.models.life_model import AcceleratedLife, Values
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, Ints, chunks
from relxl.stats.numerics.newton import maximise

_LEAST_SPREAD = 1e-9  # of ln age
_SPREADS = np.array([0.1, 0.25, 0.5, 1, 2, 4, 10, 40, 400])  # multiples of the first guess at σ
_YOUNGEST = (
    -14.0
)  # ln of an age before the threshold, over that of the first failure. It adds next to nothing.


def entered(data: LifeData) -> LifeData:
    """The data with each late entry as a row of its own."""
    if data.entry is None:
        return data
    late = data.take(data.entry > 0)
    assert late.entry is not None
    return LifeData.joined(
        [data, replace(late, start=late.entry, end=np.full(len(late), np.inf), count=-late.count)]
    )


def at_constant_stress(
    model: AcceleratedLife, data: LifeData, reference: Floats, fixed: Floats, thorough: bool
) -> Values:
    """`fixed` is φ with NaN where it is free. A `thorough` search takes each top of a profile over the spread."""
    form = form_for(model.distribution, model.acceleration, reference, observe(entered(data)))
    free = np.isnan(fixed)
    phi = form.start(fixed[None])
    if not form.concave:
        found = form.to_phi(form.climb(form.to_theta(phi), form.basis(phi, free)).theta)
    elif thorough and free[-1]:
        held = np.tile(fixed, (len(_SPREADS), 1))
        held[:, -1] = phi[0, -1] * _SPREADS
        phi = form.start(held)
        peak = maximise(form, form.to_theta(phi), form.basis(phi, np.isnan(held[0])), False, 1e-5, 30)
        heights = np.pad(np.nan_to_num(peak.point.value, nan=-np.inf), 1, constant_values=-np.inf)
        tops = (heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:])
        phi, found = phi[tops], form.to_phi(peak.theta[tops])
    else:
        found = form.to_phi(maximise(form, form.to_theta(phi), form.basis(phi, free), False, 1e-7, 30).theta)
    phi = np.where((found[:, -1:] > 0) & np.isfinite(found).all(axis=1, keepdims=True), found, phi)
    labels = (each.label for each in model.acceleration.coefficients)
    return _named(model, phi[:, 0], phi[:, -1]) | dict(zip(labels, phi.T[1:-1], strict=True))


def scan(
    model: AcceleratedLife, data: LifeData, reference: Floats, fixed: Floats, grid: Values
) -> tuple[Values, Floats]:
    """For each point of the grid: every parameter, with the best location and spread, and the log-likelihood."""
    rows = entered(data.take(data.count > 0))
    ends = Ages(
        np.where(rows.failed, rows.end, rows.start),
        rows.stress,
        model.acceleration,
        reference,
        rows.history,
        rows.histories,
    )
    starts = replace(ends, time=np.where(rows.start > 0, rows.start, ends.time))
    ends, starts, rows = ends.take(used := np.flatnonzero(ends.time > 0)), starts.take(used), rows.take(used)
    size = len(next(iter(grid.values())))
    # A normal takes the ages themselves. Those of one point can be so vast that they leave no digits to the others.
    together = max(caps.CHUNK_ROWS // ends.size, 1) if model.logarithmic else 1

    def fitted(part: Ints) -> Floats:
        """Points share the units of the first, so one whose ages overflow can take all the others with it."""
        found = _scan(
            model, rows, starts, ends, fixed, {name: values[part, None] for name, values in grid.items()}
        )
        if len(part) == 1 or np.isfinite(found[-1]).any():
            return found
        return np.hstack([fitted(half) for half in np.array_split(part, 2)])

    mu, sigma, loglik = np.hstack([fitted(part) for part in chunks(size, together)])
    return {**grid, **_named(model, mu, sigma)}, np.nan_to_num(loglik, nan=-np.inf, neginf=-np.inf)


def _scan(
    model: AcceleratedLife, rows: LifeData, starts: Ages, ends: Ages, fixed: Floats, grid: Values
) -> Floats:
    log_end = model.log_age(grid, ends)
    between = rows.failed & ~rows.exact & (rows.start > 0)
    log_start = model.log_age(grid, starts) if between.any() else log_end
    # Ages are divided by a typical one, so that every point of the grid has numbers of the same size.
    failures = log_end[:, rows.failed]
    log_unit, youngest = failures.mean(axis=1), failures.min(axis=1, keepdims=True) + _YOUNGEST
    start, end = (np.exp(np.maximum(ages, youngest) - log_unit[:, None]) for ages in (log_start, log_end))
    start = np.where(between, np.minimum(start, end * (1 - 1e-12)), start) * (rows.start > 0)
    batch = Batch(start, np.where(rows.failed, end, np.inf), rows.count[None], rows.stress[:, :0])
    form = ConcaveForm(model.distribution, Acceleration(), np.empty(0), observe(batch))

    none = np.zeros_like(log_unit)
    shift, unit = (log_unit, none + 1) if model.logarithmic else (none, np.exp(log_unit))
    held = np.column_stack([(fixed[0] - shift) / unit, fixed[-1] / unit])
    phi = form.start(held)
    peak = maximise(
        form, form.to_theta(phi), form.basis(phi, np.isnan(held[0])), not rows.enters_late, 1e-7, 25
    )
    mu, sigma = form.to_phi(peak.theta).T * unit
    pace = ends.log_factor(model.coefficients(grid)) - log_unit[:, None]  # ln of d(age)/d(time)
    loglik = peak.point.value + pace[:, rows.exact] @ rows.count[rows.exact]
    if ends.history is not None and np.ptp(ends.time):
        # One step can so outweigh the later ones that the ages differ by rounding alone, which would pass for a peak.
        loglik[np.ptp(log_end, axis=1) < _LEAST_SPREAD] = -np.inf
    return np.array([mu + shift, sigma, loglik])


def vertex(theta: Floats, place: Floats, loglik: Floats) -> Floats:
    """θ at the top of a parabola through three neighbouring points of a grid, if the middle one is the highest."""
    if len(theta) < 3 or not loglik[0] < loglik[1] > loglik[2] or not np.isfinite(loglik + theta.sum()).all():
        return theta[[int(np.argmax(loglik))]]
    curves = np.linalg.solve(np.vander(place - place[1], 3), np.column_stack([loglik, theta]))
    return np.asarray(np.vander([-curves[1, 0] / curves[0, 0] / 2], 3) @ curves[:, 1:])


def _named(model: AcceleratedLife, mu: Floats, sigma: Floats) -> dict[str, Floats]:
    distribution = model.distribution
    return {distribution.location.name: mu} | (
        {distribution.spread.name: np.log(sigma)} if distribution.spread else {}
    )
