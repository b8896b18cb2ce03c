"""The likelihood-ratio test of one accelerated model against a fit for each leg (ECE 510 lecture 9, Ex 9.3b).

A leg with few failures or none can refute a law. One that cannot fit a spread of its own keeps the model's, and fits
only its level. If it has no failures, or only failures before its first readout, its likelihood rises to 1 as that
level runs away.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch
from relxl.stats.data.schedule import End, has_run
from relxl.stats.fitters import catalogue
from relxl.stats.fitters.location_scale.batch import batch_peaks, separate_peaks
from relxl.stats.fitters.location_scale.fit import LocationScaleFit, fit_location_scale, fixed_phi
from relxl.stats.inference.simulation import Design, share_as_large
from relxl.stats.models.model import Model
from relxl.stats.models.support import require_support
from relxl.stats.numerics.arrays import Floats, Ints

_MOST_LEGS = 200


@dataclass(frozen=True)
class Leg:
    """`fit` is None where not even the level has a best value. A `thin` leg has no full fit of its own."""

    name: str
    data: LifeData
    fit: LocationScaleFit | None
    thin: bool

    @property
    def loglik(self) -> float:
        return self.fit.loglik if self.fit else 0.0

    @property
    def free(self) -> int:
        return self.fit.free if self.fit else 1

    @property
    def note(self) -> str:
        found = f"Leg {self.name}, with {self.data.failures:g} of {self.data.units:g} failed,"
        if self.fit is None:
            return f"{found} has no fit of its own. It counts with a loglik of 0, the most that it can have."
        spread = next(row.label for row in self.fit.reported if row.fixed is not None)
        return f"{found} cannot fit its own {spread}. It keeps the model's, and only its level is tested."


@dataclass(frozen=True)
class LegsTest:
    """`own` is the model of a single leg."""

    joint: LocationScaleFit
    own: Model
    legs: list[Leg]
    left_out: tuple[str, ...] = ()  # a note on each leg that is on neither side

    def without_borrowed_spreads(self) -> LegsTest:
        """The test less the legs that borrow the model's spread, if the others can make one.

        Such a leg's fit is not a separate one, so the χ² test leaves it out. Its note gives the p-value with it.
        """
        borrowing = [leg for leg in self.legs if leg.thin and leg.fit]
        kept = [leg for leg in self.legs if not (leg.thin and leg.fit)]
        if not borrowing or len(kept) < 2:
            return self
        model = replace(self.joint.model, reference=tuple(self.joint.reference.tolist()))
        try:
            joint = fit_location_scale(LifeData.joined([leg.data for leg in kept]), model)
        except NoAnswer:
            return self
        notes = (
            f"Leg {leg.name}, with {leg.data.failures:g} of {leg.data.units:g} failed, has no fit of its own, and is "
            f"left out. With every leg, p is {self.p_value:.2g}; method=calibrated counts them all."
            for leg in borrowing
        )
        test = LegsTest(joint, self.own, kept, tuple(notes))
        return test if test.dof >= 1 else self

    @property
    def separate_loglik(self) -> float:
        return sum(leg.loglik for leg in self.legs)

    @property
    def statistic(self) -> float:
        return max(2 * (self.separate_loglik - self.joint.loglik), 0.0)

    @property
    def dof(self) -> int:
        return sum(leg.free for leg in self.legs) - self.joint.free

    @property
    def p_value(self) -> float:
        """From the χ² distribution, which needs many failures in each leg."""
        return float(special.chdtrc(self.dof, self.statistic))

    def doubts(self) -> list[str]:
        joint, spread = self.joint, self.own.distributions[0].spread
        levels = joint.free - (max(leg.free for leg in self.legs) - 1)
        if joint.model.acceleration.terms and spread and levels >= len(self.legs):
            few = f"With {len(self.legs)} legs this tests only for a common {spread.name}; one more would test the law."
            return [*self.left_out, few]
        return list(self.left_out)

    def simulated_p_value(self, runs: int, seed: int, end: End | None) -> tuple[float, int]:
        """The share of repeats of the test, drawn from the model, that disagree with it as much; and their number."""
        joint = self.joint
        design = Design(joint.data, joint.cumulative_hazard_at, joint.time_at, end)
        design = design.by_name(joint.model.acceleration)
        found = np.concatenate([self.statistics(*drawn) for drawn in design.batches_by_leg(runs, seed)])
        return share_as_large(found, self.statistic, " Use more runs.")

    def statistics(self, batch: Batch, leg_of_column: Ints) -> Floats:
        """The statistic of each data set of a batch, or NaN where the model has no maximum."""
        joint, distribution = self.joint, self.own.distributions[0]
        phi, loglik = batch_peaks(
            batch,
            distribution,
            joint.model.acceleration,
            joint.reference,
            joint.phi[None],
            np.isnan(joint.fixed),
        )
        _, sample, leg = np.unique(leg_of_column, return_index=True, return_inverse=True)
        start = _at_stress(joint, phi, batch.stress[sample])
        separate, left = np.zeros(len(batch)), ~np.isnan(start[..., 0])
        for free in (np.isnan(fixed_phi(self.own)), np.array([True, False])):
            heights = separate_peaks(batch, leg, distribution, start, free, left)
            separate += np.nansum(heights, axis=1)
            left &= np.isnan(heights)
        return np.maximum(2 * (separate - loglik), 0)


def compare_legs(data: LifeData, model: Model) -> LegsTest:
    require_support("The test of the acceleration", data, model)
    distribution, acceleration = model.distributions[0], model.acceleration
    spread = distribution.spread
    shared = spread is not None and (distribution.logarithmic or not acceleration.terms)
    own = Model(
        (distribution,),
        fixed=tuple(pair for pair in model.fixed if shared and spread and pair[0] == spread.name),
    )
    parts = [leg for leg in data.legs(_MOST_LEGS) if has_run(leg)]
    if len(parts) < 2:
        raise NoAnswer(
            "The data have one leg. Give the stress a law in the model, or head the column that sets the "
            'groups apart "leg".'
        )
    if not data.failures:
        raise NoAnswer("No unit failed, so the legs cannot be compared.")
    joint = catalogue.fit(data, model)
    assert isinstance(joint, LocationScaleFit)
    test = LegsTest(joint, own, [_fit_leg(part, joint, own) for part in parts])
    if all(leg.thin for leg in test.legs):
        raise NoAnswer(f"No leg has a fit of its own, so there is nothing to compare. {test.legs[0].note}")
    if test.dof < 1:
        raise NoAnswer("The model has as many parameters as the separate legs, so it cannot fail. Add a leg.")
    return test


def _fit_leg(part: LifeData, joint: LocationScaleFit, own: Model) -> Leg:
    name, alone = joint.model.acceleration.leg_name(part), replace(part, stress=part.stress[:, :0])
    if not part.failures:
        return Leg(name, part, None, True)
    with suppress(NoAnswer):
        return Leg(name, part, fit_location_scale(alone, own), False)
    if spread := own.distributions[0].spread:
        sigma = _at_stress(joint, joint.phi[None], part.stress[:1])[0, 0, -1:]
        held = replace(own, fixed=((spread.name, float(spread.link.shown(np.log(sigma))[0])),))
    else:
        held = own
    bounded = (part.count > 0) & (part.start > 0)
    return Leg(name, part, fit_location_scale(alone, held) if bounded.any() else None, True)


def _at_stress(joint: LocationScaleFit, phi: Floats, stress: Floats) -> Floats:
    """μ and σ, for each row of the model's φ and each row of stresses."""
    x, offset = joint.form.design(stress)
    shift, own = (phi[:, 1:-1] @ x.T + offset)[..., None], phi[:, None, [0, -1]]
    result: Floats = own + shift * [1, 0] if joint.form.distribution.logarithmic else own * np.exp(shift)
    return result
