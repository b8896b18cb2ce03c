"""Finds the peaks of a mixture's likelihood: EM from many starts at once, finished by Newton."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import UNKNOWN_MODE, LifeData
from relxl.stats.fitters.general.accelerated import fit_accelerated
from relxl.stats.fitters.location_scale.fit import LocationScaleFit, fit_location_scale
from relxl.stats.fitters.modes.guard import COLLAPSED_SPREAD, Flaw, flaws
from relxl.stats.fitters.modes.likelihoods import Mixture
from relxl.stats.fitters.modes.space import SPREAD, Mode, Space, label
from relxl.stats.fitters.modes.starts import Starts, thinned
from relxl.stats.models.distributions import EXPONENTIAL, LOGNORMAL
from relxl.stats.models.model import Model, Structure
from relxl.stats.numerics.arrays import Floats, Ints
from relxl.stats.numerics.memo import Memo
from relxl.stats.numerics.newton import Peak, Point, maximise, solve

_EM_STEPS = 6
_CLIMBS = 36
_NEWTON_STEPS = 50
_TOLERANCE = 1e-8
_CARRIED = 5  # peaks of thinned data that are climbed again on all of it


@dataclass(frozen=True, eq=False)
class Solution:
    """Where a climb ended. `named` has the mode of each name in the data's mode column."""

    modes: tuple[Mode, ...]
    blocks: Floats
    log_weights: Floats
    named: tuple[int, ...]
    loglik: float
    flaw: Flaw

    def arranged(self, order: tuple[int, ...]) -> Solution:
        return replace(
            self,
            modes=tuple(self.modes[g] for g in order),
            blocks=self.blocks[list(order)],
            log_weights=self.log_weights[list(order)],
            named=tuple(map(order.index, self.named)),
        )

    @property
    def text(self) -> str:
        return "+".join(mode.name for mode in self.modes)


_searches: Memo[list[Solution]] = Memo()
_pooled_fits: Memo[LocationScaleFit] = Memo()


def search(space: Space, data: LifeData) -> list[Solution]:
    """The distinct ends of all climbs, highest first. The order of the modes given makes no difference."""
    if space.structure is Structure.MIXTURE:
        space = space.with_modes(tuple(sorted(space.modes, key=lambda mode: (mode.name, str(mode.fixed)))))
    fixes = any(value is not None for mode in space.modes for value in mode.fixed)
    question = space.modes, space.frame.acceleration, tuple(space.reference) if fixes else ()
    return _searches.get(data.content, question, lambda: _search(space, data))


def modes_of_rows(data: LifeData, named: tuple[int, ...]) -> Ints | None:
    return None if data.mode is None else np.array([*named, UNKNOWN_MODE])[data.mode]


def _search(space: Space, data: LifeData) -> list[Solution]:
    thin = thinned(data)
    starts = Starts(space, thin, _pooled_block(space, data))
    everyone = range(len(space.modes))
    namings = permutations(everyone, len(data.mode_names))
    found = []
    for named in {tuple(space.modes[g] for g in naming): naming for naming in namings}.values():
        if space.structure is Structure.LIMITED:
            theta = starts.for_limited()
        else:
            theta = starts.for_mixture([g if g in named else space.modes[g] for g in everyone])
        mixture = Mixture(space, thin, modes_of_rows(thin, named))
        found += _solutions(mixture, climb(mixture, _promising(mixture, theta)), named)
    if thin is not data:
        ranked = sorted(found, key=lambda each: (each.flaw is Flaw.COLLAPSED, -each.loglik))
        sound = [each for each in ranked if each.flaw is Flaw.NONE]
        found = []
        for each in dict.fromkeys([*ranked[:1], *sound[: _CARRIED - 1]]):
            mixture = Mixture(space, data, modes_of_rows(data, each.named))
            found += _solutions(mixture, climb(mixture, each.blocks.reshape(1, -1), 15), each.named)
    return sorted(found, key=lambda each: -each.loglik)


def _promising(mixture: Mixture, theta: Floats) -> Floats:
    """The starts that are highest after a few rounds of EM.

    Each M-step is one Newton step (Lange 1995), at most 1 long, and halved if ℓ falls.
    """
    point, damping = mixture.at(theta, None, complete=True), np.ones((len(theta), 1))
    for _ in range(_EM_STEPS):
        step = solve(point.hessian, point.gradient[..., None], mixture.space.basis, False)[..., 0]
        moved = theta + damping * step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
        trial = mixture.at(moved, None, complete=True)
        better = (trial.value >= point.value) & np.isfinite(trial.hessian.sum(axis=(1, 2)))
        for new, old in zip((moved, *trial), (theta, *point), strict=True):
            new[~better] = old[~better]
        theta, point, damping = moved, trial, np.where(better[:, None], 1, damping / 2)
    return theta[np.argsort(-point.value, kind="stable")[:_CLIMBS]]


def climb(mixture: Mixture, theta: Floats, steps: int = _NEWTON_STEPS) -> Peak:
    """Newton's method, given up where a mode collapses."""
    space = mixture.space
    can_shrink = space.free[:, SPREAD] & (len(space.failing) > 1)

    def surface(points: Floats, which: Ints | None) -> Point:
        point = mixture(points, which)
        collapsed = can_shrink & (space.blocks(points)[..., SPREAD] <= np.log(COLLAPSED_SPREAD))
        point.gradient[collapsed.any(axis=1)] = np.nan
        return point

    return maximise(surface, theta, space.basis, False, _TOLERANCE, steps)


def _solutions(mixture: Mixture, peak: Peak, named: tuple[int, ...]) -> list[Solution]:
    space, flaw = mixture.space, flaws(mixture, peak)
    blocks, log_weights = space.blocks(peak.theta), space.log_weights(peak.theta)[0]
    found: list[Solution] = []
    for i, loglik in enumerate(peak.point.value.tolist()):
        if np.isfinite(loglik) and not any(
            abs(e.loglik - loglik) < 1e-6 and e.flaw == flaw[i] for e in found
        ):
            found.append(Solution(space.modes, blocks[i], log_weights[i], named, loglik, Flaw(flaw[i])))
    return found


def fit_alone(space: Space, data: LifeData, mode: Mode, numbers: range) -> LocationScaleFit:
    """One mode as a single distribution. A refusal names its parameters as those of the modes `numbers`."""
    assert mode.distribution is not None
    acceleration = space.frame.acceleration
    rows = mode.rows(acceleration)
    fixed = tuple((name, value) for name, _, place in rows if (value := mode.fixed[place]) is not None)
    model = Model((mode.distribution,), acceleration, fixed=fixed, reference=tuple(space.reference.tolist()))
    try:
        if data.enters_late:  # the general fitter finds the values, and they are then held
            found = fit_accelerated(data, model)
            values = found.parameters_at(found.peak.theta)[0].tolist()
            model = replace(
                model, fixed=tuple(zip((row.label for row in found.reported), values, strict=True))
            )
        return _pooled_fits.get(data.content, model, lambda: fit_location_scale(data, model))
    except NoAnswer as refusal:
        names = "|".join(re.escape(name) for name, _, _ in rows)
        message = re.sub(
            rf"\b({names})=([\d.]+?)(?=\.?(?:[^\d.]|$))",
            lambda m: "; ".join(f"{label(space.structure, m[1], g)}={m[2]}" for g in numbers),
            refusal.message,
        )
        raise NoAnswer(message) from None


def working_block(fitted: LocationScaleFit) -> Floats:
    """A single fit's parameters as `Space.from_working` takes them."""
    phi = fitted.phi
    life = phi[0] if fitted.form.distribution.logarithmic else np.log(phi[0])
    return np.array([life, *phi[1:-1], np.log(phi[-1]), 0])


def _pooled_block(space: Space, data: LifeData) -> Floats:
    """One distribution through all the data. Where that has no maximum, several have none, for its reason."""
    modes = [space.modes[g] for g, _ in space.failing]
    fixed: list[float | None] = [None] * space.shape[1]
    for place in range(1, space.shape[1] - 2):
        if all(mode.fixed[place] is not None for mode in modes):
            fixed[place] = modes[0].fixed[place]
    distribution = LOGNORMAL if space.free[:, SPREAD].any() else EXPONENTIAL
    if distribution is LOGNORMAL and len(modes) == 1 and modes[0].name != "normal":
        distribution = space.failing[0][1]
    pooled = Mode(distribution, tuple(fixed))
    fitted = fit_alone(space, data, pooled, range(len(modes)))
    return space.with_modes((pooled,)).from_working(working_block(fitted)[None]).ravel()
