"""A fitted model of several modes."""

from __future__ import annotations

import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relxl.errors import Caution, NoAnswer
from relxl.stats.data.life_data import UNKNOWN_MODE, LifeData
from relxl.stats.data.observations import Batch
from relxl.stats.fitters.modes.curves import Curves
from relxl.stats.fitters.modes.guard import Flaw, flaws, is_peak
from relxl.stats.fitters.modes.labels import sorted_modes
from relxl.stats.fitters.modes.likelihoods import Competing, Likelihood, Mixture
from relxl.stats.fitters.modes.membership import memberships
from relxl.stats.fitters.modes.quantities import Predictions
from relxl.stats.fitters.modes.search import climb, modes_of_rows
from relxl.stats.fitters.modes.space import LIFE, SPREAD, Space, label
from relxl.stats.inference.bent_region import BentRegion
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.quantity import Quantity
from relxl.stats.models.distributions import NORMAL
from relxl.stats.models.families import Family
from relxl.stats.models.model import Structure
from relxl.stats.numerics.arrays import Floats, Ints
from relxl.stats.numerics.newton import maximise

MOST_PROFILE_TERMS = 20_000
_OVERLAP, _MANY_FAILURES = 0.05, 1000
_MOST_PROFILE_WORK = 2_000_000  # limits × terms of the likelihood


@dataclass(eq=False)
class ModesFit(Fit):
    """`named` has the mode of each name in the data's mode column."""

    surface: Likelihood
    named: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    chosen: tuple[tuple[str, str | float], ...] = ()

    @property
    def space(self) -> Space:
        return self.surface.space

    @property
    def plot_family(self) -> Family:
        return self.space.failing[0][1].family

    def parameters(self) -> Quantity:
        return self.space.parameters()

    def cumulative_hazard(self, time: Floats, stress: Floats) -> Quantity:
        # Whoever names a normal accepts its tail. Whoever leaves the choice to the data has not.
        if (
            self.chosen
            and self._below_zero
            and (self.cumulative_hazard_at(time, stress) <= 2 * self._below_zero).all()
        ):
            raise self._before_time_0()
        return Predictions(self.space, stress).cumulative_hazard(time)

    def hazard(self, time: Floats, stress: Floats) -> Quantity:
        return Predictions(self.space, stress).hazard(time)

    def life(self, cumulative_hazard: Floats, stress: Floats) -> Quantity:
        if (
            self.space.structure is Structure.LIMITED
            and (-np.expm1(-cumulative_hazard) >= self._fraction).all()
        ):
            raise NoAnswer(
                f"Only a fraction of {self._fraction:.3g} of the units can fail in this model, so there is no "
                "time by which more have. Ask for a smaller fraction."
            )
        if self._below_zero and (cumulative_hazard <= self._below_zero * (2 if self.chosen else 1)).any():
            raise self._before_time_0()
        return Predictions(self.space, stress).life(cumulative_hazard)

    def mean(self, stress: Floats, size_ratio: float) -> Quantity:
        if len(self.space.failing) < len(self.space.modes):
            raise NoAnswer(
                "In a limited population some units never fail, so there is no mean life. Use REL_PFAIL or "
                "REL_RATE."
            )
        return Predictions(self.space, stress).mean(size_ratio)

    @cached_property
    def _below_zero(self) -> float:
        """The cumulative hazard at time 0, which only a normal mode gives, and no stress changes."""
        return float(self.cumulative_hazard_at(np.zeros(1), self.reference[None])[0])

    def _before_time_0(self) -> NoAnswer:
        return NoAnswer(
            f"A normal mode puts {self._below_zero:.2g} of all lives before time 0, which dominates this figure. "
            "This far in the tail, use lognormal or weibull modes."
        )

    @property
    def _fraction(self) -> float:
        return float(np.exp(self.space.log_weights(self.peak.theta)[0][0, 0]))

    def _curves(self, stress: Floats, theta: Floats) -> Curves:
        return Curves(self.space, theta, *self.space.frame.design(stress))

    def cumulative_hazard_at(self, time: Floats, stress: Floats, theta: Floats | None = None) -> Floats:
        return self._curves(stress, self.peak.theta if theta is None else theta[:, None]).cumulative_hazard(
            np.log(time)
        )

    def time_at(self, cumulative_hazard: Floats, stress: Floats) -> Floats:
        return np.exp(self._curves(stress, self.peak.theta).log_life(cumulative_hazard))

    def memberships(self, data: LifeData) -> Floats:
        """The probability of each mode, for each row of the fitted data in any order."""
        data = sorted_modes(data if self.named else replace(data, mode=None))
        return memberships(self.space, self.peak.theta, data, modes_of_rows(data, self.named))

    def suspect_coefficients(self) -> list[str]:
        blocks, coefficients = self.space.blocks(self.peak.theta)[0], self.model.acceleration.coefficients
        negative = np.argwhere(((blocks < 0) & self.space.free)[:, 1:SPREAD]).tolist()
        return [
            label(self.space.structure, coefficients[place].label, g)
            for g, place in negative
            if coefficients[place].suspect_if_negative
        ]

    def facts(self) -> list[tuple[str, str | float]]:
        names = sorted(zip(self.named, self.data.mode_names, strict=True))
        return [*self.chosen, *((f"mode {g + 1}", name) for g, name in names)]

    def doubts(self) -> list[str]:
        notes = [note for note in super().doubts() if self.model.fixed or not note.startswith("weight 1 ")]
        spreads = np.exp(self.space.blocks(self.peak.theta)[0, :, SPREAD])
        for g, distribution in self.space.failing:
            if distribution is NORMAL and spreads[g] > 1 / 3:
                below = float(NORMAL.family.cdf(-1 / spreads[g]))
                notes.append(
                    f"Mode {g + 1} is a normal with {below:.2%} of its lives below zero. A lognormal or Weibull "
                    "may suit."
                )
        if unclear := self.overlap:
            notes.append(
                Caution(
                    f"The modes overlap, and about {unclear:.0%} of failures are assigned to the wrong one. "
                    "Limits then tend to be too narrow."
                )
            )
        return [*notes, *self.notes]

    @cached_property
    def overlap(self) -> float:
        """The share of the failures that are assigned to the wrong mode, or 0 if that is too small to matter."""
        if not self.free or self.space.competing or self.data.failures >= _MANY_FAILURES:
            return 0.0
        surest = self.memberships(self.data).max(axis=1)
        unclear = float((self.data.count * self.data.failed) @ (1 - surest)) / self.data.failures
        return unclear if unclear > _OVERLAP else 0.0

    def reviewed(self, rows: list[Estimate], request: LimitRequest) -> list[Estimate]:
        """A mode whose weight may be 0 may have any parameters, wherever the search near the peak ends."""
        if self.limits_given(request).method != "profile":
            return rows
        needless = {row.name.split()[1] for row in rows if row.name.startswith("weight ") and row.lower == 0}
        for place, kind in enumerate(self.reported):
            word, _, mode = kind.label.rpartition(" ")
            if mode in needless and word != "weight" and kind.fixed is None:
                lower, upper = sorted(kind.link.shown(np.array([-np.inf, np.inf])).tolist())
                rows[place] = replace(rows[place], lower=lower, upper=upper)
        return rows

    def limits_given(self, request: LimitRequest) -> LimitRequest:
        """On very large data the profile is slow, and Wald limits are as good."""
        request = super().limits_given(request)
        if request.method == "profile" and self.surface.size > MOST_PROFILE_TERMS:
            return replace(request, method="wald")
        return request

    def profile(self, quantity: Quantity, which: Ints, sign: Floats, request: LimitRequest) -> Floats:
        if 2 * quantity.size * max(self.surface.size, 400) > _MOST_PROFILE_WORK:
            raise NoAnswer(
                f"Profile limits on {quantity.size:,} figures of several modes would take too long. Use "
                "method=wald, or fewer inputs."
            )
        return BentRegion(self.region(request), quantity).find(which, sign)

    def simulate(self, seed: int) -> LifeData:
        drawn = self.design.one(seed)
        if not self.named:
            return drawn
        batch = Batch(drawn.start[None], drawn.end[None], drawn.count[None], drawn.stress)
        rows, codes, count = self._analysed(batch, np.random.default_rng([seed, 1]))
        named = replace(drawn.take(rows), count=count[0], mode=codes, mode_names=self.data.mode_names)
        return named.take((named.count > 0) | ((drawn.count[rows] == 0) & (codes == UNKNOWN_MODE)))

    @cached_property
    def _share_analysed(self) -> float:
        """Of the failures by modes that have a name, the share that the data name."""
        assert self.data.mode is not None
        failures = self.data.count * self.data.failed
        nameable = failures @ self.memberships(self.data)[:, self.named].sum(axis=1)
        return min(float(failures @ (self.data.mode != UNKNOWN_MODE) / nameable), 1.0)

    def _analysed(self, batch: Batch, generator: np.random.Generator) -> tuple[Ints, Ints, Floats]:
        """Names simulated failures as often as the data do. Gives new columns: their old ones, names and counts."""
        runs, failed = len(batch), np.isfinite(batch.end[0])
        exact = batch.start[0] == batch.end[0]
        chances = np.zeros((runs, len(failed), len(self.space.modes)))
        grouped = np.flatnonzero(failed & ~exact)
        readouts = LifeData(
            start=batch.start[0], end=batch.end[0], count=batch.count[0], stress=batch.stress
        ).take(grouped)
        chances[:, grouped] = self.memberships(readouts)
        curves = self._curves(batch.stress[exact], self.peak.theta[:, None])
        chances[:, exact] = np.moveaxis(curves.causes(np.log(batch.start[:, exact])), 0, -1)
        chances = np.nan_to_num(chances[..., self.named]) * self._share_analysed * (1 - 1e-12)
        chances = np.concatenate([chances, 1 - chances.sum(axis=-1, keepdims=True)], axis=-1)
        counts = generator.multinomial(batch.count.astype(np.int64), chances)
        rows, kind = np.nonzero(counts.any(axis=0) | (np.arange(chances.shape[-1]) == len(self.named)))
        return rows, np.where(kind < len(self.named), kind, UNKNOWN_MODE), counts[:, rows, kind].astype(float)

    def refit(self, batch: Batch) -> Floats:
        """Each data set is climbed from the model that it was drawn from."""
        start = self.peak.theta.repeat(len(batch), axis=0)
        if not self.free:
            return start
        if not np.isfinite(batch.end).any():
            return start * np.nan
        mode = np.full(batch.count.shape[1], UNKNOWN_MODE)
        if self.named:
            # A batch comes without its seed, so what it drew seeds the naming.
            drawn = batch.count.tobytes() + np.argsort(batch.start[0], kind="stable").tobytes()
            rows, codes, count = self._analysed(batch, np.random.default_rng(zlib.crc32(drawn)))
            batch = Batch(batch.start[:, rows], batch.end[:, rows], count, batch.stress[rows])
            mode = np.array([*self.named, UNKNOWN_MODE])[codes]
        if self.space.competing:
            peak = maximise(
                Competing(self.space, batch, mode, self.peak.theta), start, self.basis, False, 1e-8, 40
            )
            return np.where(is_peak(self.space, peak)[:, None], peak.theta, np.nan)
        mixture = Mixture(self.space, batch, mode)
        peak = climb(mixture, start, 40)
        return np.where((flaws(mixture, peak) == Flaw.NONE)[:, None], self._in_order(peak.theta), np.nan)

    def _in_order(self, theta: Floats) -> Floats:
        """Shortest-lived first, where nothing else tells the modes apart."""
        if self.named or len(set(self.space.modes)) > 1:
            return theta
        blocks = self.space.blocks(theta)
        order = np.argsort(blocks[..., LIFE], axis=1)
        log_weights = np.take_along_axis(self.space.log_weights(theta)[0], order, 1)
        return self.space.with_weights(np.take_along_axis(blocks, order[..., None], 1), log_weights)
