"""The one solver: damped Newton steps on a batch of log-likelihoods at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relxl.stats.numerics.arrays import Bools, Floats, Ints, pick

MAX_EVALUATIONS = 400
# On gradient · step. Ridges can be so flat that a shortfall of 3e-8 in ℓ moves the fifth digit.
TOLERANCE = 1e-15
_TRUSTED_GAIN = 1e-8  # below this a step is as good as its quadratic model, and ℓ's rounding says nothing


class Point(NamedTuple):
    """The log-likelihood, its gradient and its Hessian, at each row of a batch of parameters."""

    value: Floats
    gradient: Floats
    hessian: Floats

    def take(self, rows: Ints | Bools) -> Point:
        return Point(self.value[rows], self.gradient[rows], self.hessian[rows])


# Takes parameters, a row a point, and for a batch of data sets the member that each row belongs to.
Surface = Callable[[Floats, Ints | None], Point]


class Peak(NamedTuple):
    theta: Floats
    point: Point
    converged: Bools


def solve(hessian: Floats, vectors: Floats, basis: Floats | None = None, concave: bool = True) -> Floats:
    """(−H)⁻¹ times the columns of `vectors`, moving only along the columns of `basis`.

    Where H is singular, or the surface may not be concave, its eigenvalues are forced negative first,
    so that the result always points uphill.
    """
    if basis is not None:
        across = basis.swapaxes(-1, -2)
        return basis @ solve(across @ hessian @ basis, across @ vectors, None, concave)
    if hessian.shape == (1, 2, 2):  # the commonest fit, where calling LAPACK costs more than the sums
        [[[a, b], [_, d]]] = hessian.tolist()
        if a < 0 and 1e-6 * a * d < (determinant := a * d - b * b) < np.inf:
            return np.asarray(np.array([[-d, b], [b, -a]]) @ vectors / determinant)
    if concave and hessian.shape[1:] == (1, 1) and ((hessian < 0) & (hessian > -np.inf)).all():
        return vectors / -hessian
    if concave and len(hessian) > 1 and hessian.shape[1:] == (2, 2):
        (a, b), (_, d) = hessian.transpose(1, 2, 0)[..., None]
        determinant, upper, lower = a * d - b * b, vectors[..., 0, :], vectors[..., 1, :]
        if ((a < 0) & (1e-6 * a * d < determinant) & (determinant < np.inf)).all():
            return np.stack([(b * lower - d * upper) / determinant, (b * upper - a * lower) / determinant], 1)
    if concave:
        try:
            result = np.asarray(np.linalg.solve(-hessian, vectors), dtype=np.float64)
        except np.linalg.LinAlgError:
            return solve(hessian, vectors, concave=False)
        rise = np.vecdot(result.mT, vectors.mT)
        if np.count_nonzero((rise >= 0) & (rise < np.inf)) == rise.size:
            return result
    # Scaling to a unit diagonal keeps the floor on the eigenvalues from depending on the units.
    unit = np.sqrt(np.abs(np.diagonal(hessian, axis1=-2, axis2=-1)))[..., None]
    unit = np.where(unit > 1e-100, unit, 1.0)
    scaled = np.nan_to_num(-hessian / unit / unit.swapaxes(-1, -2), posinf=0, neginf=0)
    values, axes = np.linalg.eigh(scaled)
    values = np.maximum(np.abs(values), 1e-13)[..., None]
    return np.asarray(axes @ (axes.swapaxes(-1, -2) @ (vectors / unit) / values) / unit)


def maximise(
    surface: Surface,
    start: Floats,
    basis: Floats | None = None,
    concave: bool = True,
    tolerance: float = TOLERANCE,
    evaluations: int = MAX_EVALUATIONS,
) -> Peak:
    """Climb from each row of `start`. `basis` (1 or batch, parameters, free) confines the steps.

    Convergence shows that a stationary point was reached, not that a maximum exists: the likelihood
    may only be flattening on its way to a supremum. `existence` decides that from the data.
    """
    theta, point = start, surface(start, None)
    found = Peak(start.copy(), point, np.zeros(len(start), dtype=bool))
    if basis is not None and basis.shape[-1] == 0:
        return found._replace(converged=np.isfinite(point.value))
    live = np.arange(len(start))
    damping, gain_before = np.ones(len(start)), np.full(len(start), np.inf)
    for left in range(evaluations, -1, -1):
        free = None if basis is None else pick(basis, live)
        step = solve(point.hessian, point.gradient[..., None], free, concave)[..., 0]
        gain = np.vecdot(step, point.gradient)
        # A small gain that has stopped falling is at the floor of rounding.
        done = (gain < tolerance) | ((gain < _TRUSTED_GAIN) & (gain >= gain_before))
        if len(live) == len(start) and done.all():
            return Peak(theta + step, point, np.isfinite(point.value))
        go = ~done & (gain < np.inf) & (damping >= 1e-30) & (left > 0)
        if not go.all():
            _record(found, live, ~go, Peak(np.where(done[:, None], theta + step, theta), point, done))
            if not go.any():
                break
            live, theta, point = live[go], theta[go], point.take(go)
            step, gain, damping = step[go], gain[go], damping[go]
        theta, point, damping = _try(surface, live, theta, point, step, gain, damping)
        gain_before = gain
    return found


def _record(found: Peak, live: Ints, ended: Bools, now: Peak) -> None:
    found.theta[live[ended]] = now.theta[ended]
    found.converged[live[ended]] = (now.converged & np.isfinite(now.point.value))[ended]
    for whole, part in zip(found.point, now.point, strict=True):
        whole[live[ended]] = part[ended]


def _try(
    surface: Surface, live: Ints, theta: Floats, point: Point, step: Floats, gain: Floats, damping: Floats
) -> tuple[Floats, Point, Floats]:
    """Take each damped step that does not lose height. The others stay, and are damped more next time."""
    moved = theta + damping[:, None] * step
    trial = surface(moved, live)
    rounding = 1e-4 * (gain < _TRUSTED_GAIN) + 1e-14 * np.abs(point.value)
    better = (trial.value >= point.value - rounding) & np.isfinite(trial.hessian.sum(axis=(1, 2)))
    if better.all():
        return moved, trial, np.ones(len(live))
    for new, old in zip((moved, *trial), (theta, *point), strict=True):
        new[~better] = old[~better]
    # From a flat tail the step can be astronomic, and halving alone would take too long to tame it.
    reach = 10 * (1 + np.abs(theta).max(axis=1)) / np.abs(step).max(axis=1)
    return moved, trial, np.where(better, 1.0, np.fmin(damping / 2, np.maximum(reach, 1e-25)))


def is_maximum(hessian: Floats, basis: Floats | None = None) -> Bools:
    """Whether each Hessian is negative definite along the basis, by more than rounding."""
    if basis is not None:
        hessian = basis.swapaxes(-1, -2) @ hessian @ basis
    unit = np.sqrt(-hessian.diagonal(0, -2, -1))
    scaled = -hessian / unit[..., None] / unit[..., None, :]
    scaled[~np.isfinite(scaled)] = 0
    return np.asarray((np.linalg.eigvalsh(scaled) > 1e-12).all(axis=-1))
