"""The log-likelihoods of several modes, put together from each mode's own terms.

In both kinds a row's likelihood is a sum over what is not known about it, so the information is that of
the complete data less the variance of their score (Louis 1982).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from relxl.stats.data.life_data import UNKNOWN_MODE, LifeData
from relxl.stats.data.observations import Batch, observe
from relxl.stats.fitters.location_scale.row_terms import scaled_terms
from relxl.stats.fitters.modes.curves import Curves, pool
from relxl.stats.fitters.modes.space import SPREAD, WEIGHT, Space
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, Ints, pick
from relxl.stats.numerics.newton import Point

MOST_NODES = 300_000


class Likelihood(ABC):
    """A `newton.Surface`. `size` is the number of terms at each point."""

    space: Space
    size: int

    def __call__(self, theta: Floats, which: Ints | None = None) -> Point:
        step = max(caps.CHUNK_ROWS // max(self.size, 1), 1)
        if len(theta) <= step:
            return self.at(theta, which)
        which = np.arange(len(theta)) if which is None else which
        parts = (self.at(theta[i : i + step], which[i : i + step]) for i in range(0, len(theta), step))
        return Point(*map(np.concatenate, zip(*parts, strict=True)))

    @abstractmethod
    def at(self, theta: Floats, which: Ints | None) -> Point: ...

    def _blocks(self, terms: Floats, weight: Floats, x: Floats) -> tuple[Floats, Floats]:
        """Each row's score in each block, and the Hessian that the rows' own curvature gives."""
        _, modes, points, columns = terms.shape
        size = self.space.shape[1]
        score = np.empty((points, modes, size, columns))
        by_life, by_spread = terms[1:3].swapaxes(1, 2)
        score[:, :, :SPREAD], score[:, :, SPREAD], score[:, :, WEIGHT] = (
            by_life[:, :, None] * x.T,
            by_spread,
            1,
        )
        bends = terms[3:] * weight
        own = np.zeros((modes, points, size, size))
        products = (x[:, :, None] * x[:, None]).reshape(columns, (size - 2) ** 2)
        own[..., :SPREAD, :SPREAD] = (bends[0] @ products).reshape(modes, points, size - 2, size - 2)
        own[..., :SPREAD, SPREAD] = own[..., SPREAD, :SPREAD] = bends[1] @ x
        own[..., SPREAD, SPREAD] = bends[2].sum(axis=-1)
        return score, own


def _spread_out(blocks: Floats) -> Floats:
    """A block-diagonal matrix a point, from a block a mode and point."""
    modes, points, size, _ = blocks.shape
    whole = np.zeros((points, modes, size, modes, size))
    for g in range(modes):
        whole[:, g, :, g] = blocks[g]
    return whole.reshape(points, modes * size, modes * size)


class Mixture(Likelihood):
    """ℓ = Σ ln Σ_g π_g L_g (Nappa & Drandova 2014, eqs. 7 and 8). `mode` is each row's, where it is known."""

    def __init__(self, space: Space, data: LifeData | Batch, mode: Ints | None = None) -> None:
        self.space, self.rows = space, observe(data)
        self.size = self.rows.columns
        self.x, self._offset = space.frame.design(self.rows.stress)
        self.mode = np.full(self.size, UNKNOWN_MODE) if mode is None else mode[self.rows.source]
        places = np.arange(len(space.modes))[:, None]
        self._ruled_out = np.where((self.mode == places) | (self.mode == UNKNOWN_MODE), 0, -np.inf)
        self._ruled_out[[mode.distribution is None for mode in space.modes], self.rows.failed] = -np.inf

    def _terms(self, theta: Floats, which: Ints | None) -> tuple[Floats, Floats, Floats]:
        """Each mode's terms, each row's log-likelihood, and each mode's share of the row (eq. 9)."""
        rows = self.rows if which is None or len(self.rows.count) == 1 else self.rows.members(which)
        blocks = self.space.blocks(theta)
        terms = np.zeros((6, len(self.space.modes), len(theta), self.size))
        for g, distribution in self.space.failing:
            mu = blocks[:, g, :SPREAD] @ self.x.T + self._offset
            terms[:, g] = scaled_terms(distribution, rows, mu, blocks[:, g, SPREAD, None])
        log_weights = self.space.log_weights(theta)[0].T[..., None]
        return terms, *pool(terms[0] + log_weights + self._ruled_out[:, None])

    def shares(self, theta: Floats, which: Ints | None = None) -> Floats:
        """The probability that a unit of each row belongs to each mode: (modes, points, rows)."""
        return self._terms(theta, which)[2]

    def at(self, theta: Floats, which: Ints | None, complete: bool = False) -> Point:
        """With `complete`, the Hessian is that of the EM algorithm's Q (eq. 11)."""
        count = pick(self.rows.count, which)
        terms, value, share = self._terms(theta, which)
        if len(self.rows.count) > 1:  # a row that a member lacks may be impossible there
            value, share = np.where(count > 0, value, 0), np.where(count > 0, share, 0)
        np.copyto(terms, 0.0, where=share == 0)
        weight = share * count
        score, own = self._blocks(terms, weight, self.x)
        mean_score = score * share.swapaxes(0, 1)[:, :, None]
        weighted = mean_score * count[:, None, None]
        flat = len(theta), theta.shape[1], self.size
        if not complete:
            own += (weighted @ score.swapaxes(2, 3)).swapaxes(0, 1)
        gradient, hessian = weighted.reshape(flat).sum(axis=2), _spread_out(own)
        if not complete:
            hessian -= weighted.reshape(flat) @ mean_score.reshape(flat).swapaxes(1, 2)

        # So far the log weights were coordinates of their own. Carry them to the logits.
        logits = slice(self.space.shape[1] - 1, None, self.space.shape[1])
        free_shares = self.space.log_weights(theta)[1]
        slopes = self.space.weight_slopes(free_shares)
        sharing = (gradient[:, logits] * (free_shares > 0)).sum(axis=1)
        hessian[:, :, logits] = hessian[:, :, logits] @ slopes
        hessian[:, logits] = slopes.swapaxes(1, 2) @ hessian[:, logits]
        hessian[:, logits, logits] -= (sharing[:, None] * free_shares)[..., None] * slopes
        gradient[:, logits] = (gradient[:, None, logits] @ slopes)[:, 0]
        return Point((value * count).sum(axis=1), gradient, hessian)


class Competing(Likelihood):
    """A failure by mode g at t has the density f_g(t) times the other modes' survival to t.

    That is summed over the modes where the mode is not known, and integrated over the interval where
    the time is not, on nodes placed for the modes at `near`. Each term of such a sum is an atom.
    A unit that entered late is divided by its survival to that age.
    """

    def __init__(self, space: Space, data: LifeData | Batch, mode: Ints, near: Floats) -> None:
        self._to_entry = None
        if isinstance(data, LifeData) and data.entry is not None and data.enters_late:
            entered = replace(
                data, start=data.entry, end=np.full(len(data), np.inf), entry=None, mode=None
            ).merged()
            self._to_entry = Competing(space, entered, np.full(len(entered), UNKNOWN_MODE), near)
        rows = observe(data)
        self.space, self._count = space, rows.count
        x, offset = space.frame.design(rows.stress)
        grouped = np.arange(rows.between.start, rows.early.stop)
        start = np.where(grouped < rows.early.start, rows.time[0, grouped], 0)
        end = np.atleast_2d(data.end)[0, rows.source[grouped]]
        caps.check_work(
            len(grouped), MOST_NODES // 100, "The number of readout intervals", "Round the times."
        )
        place, y, width = Curves(space, near, x[grouped], offset[grouped]).nodes(np.log(start), np.log(end))

        timed = np.r_[rows.exact, rows.survived]
        row = np.concatenate([timed, grouped[place]])
        time = np.hstack([rows.time[:, timed], np.exp(y)[None].repeat(len(rows.time), axis=0)])
        log_width = np.concatenate([np.zeros(len(timed)), np.log(width) + y])
        known, failed = mode[rows.source[row]], row < rows.survived.start
        causes = np.arange(UNKNOWN_MODE, len(space.modes))  # the first is that of a survivor
        open_to = (known[:, None] == causes) | (known == UNKNOWN_MODE)[:, None]
        order = np.argsort(row, kind="stable")
        node, cause = np.nonzero(
            (failed[:, None] == (causes >= 0))[order] & (open_to | ~failed[:, None])[order]
        )
        node = order[node]
        self.size = len(node)
        caps.check_work(self.size, MOST_NODES, "The number of terms in the likelihood", "Round the times.")

        self._row, self._log_width = row[node], log_width[node]
        self._first = np.searchsorted(self._row, np.arange(rows.columns))
        self._x, self._offset = x[self._row], offset[self._row]
        time, ones = time[:, node], np.ones((1, self.size))
        self._seen_by = [
            observe(Batch(time, np.where(causes[cause] == g, time, np.inf), ones, self._x))
            for g in range(len(space.modes))
        ]

    def at(self, theta: Floats, which: Ints | None) -> Point:
        if not self.size:
            return Point(np.zeros(len(theta)), np.zeros_like(theta), np.zeros((*theta.shape, theta.shape[1])))
        blocks, count = self.space.blocks(theta), pick(self._count, which)
        terms = np.empty((6, len(self.space.modes), len(theta), self.size))
        for (g, distribution), rows in zip(self.space.failing, self._seen_by, strict=True):
            rows = rows if which is None or len(rows.time) == 1 else rows.members(which)
            mu = blocks[:, g, :SPREAD] @ rows.stress.T + self._offset[rows.source]
            terms[:, g][..., rows.source] = scaled_terms(distribution, rows, mu, blocks[:, g, SPREAD, None])

        atoms = terms[0].sum(axis=0) + self._log_width
        top = np.maximum.reduceat(atoms, self._first, axis=1)
        share = np.nan_to_num(np.exp(atoms - top[:, self._row]))
        total = np.add.reduceat(share, self._first, axis=1)
        value = np.where(count > 0, top + np.log(total), 0)
        share = np.where(count[:, self._row] > 0, share / total[:, self._row], 0)
        np.copyto(terms, 0.0, where=share == 0)
        weight = share * count[:, self._row]
        score, own = self._blocks(terms, weight, self._x)
        score[:, :, WEIGHT] = 0
        score, hessian = score.reshape(*theta.shape, self.size), _spread_out(own)
        if self.size > len(self._first):
            apart = score - np.add.reduceat(score * share[:, None], self._first, axis=2)[..., self._row]
            hessian += (apart * weight[:, None]) @ apart.swapaxes(1, 2)
        point = Point((value * count).sum(axis=1), (score * weight[:, None]).sum(axis=2), hessian)
        return (
            point
            if self._to_entry is None
            else Point(*map(np.subtract, point, self._to_entry.at(theta, which)))
        )
