"""Whether the likelihood has a maximum, decided from the data and not from how a search went.

It has none if some direction in (a, τ), with τ not falling, narrows no row's interval in z: along it
the likelihood never falls (Silvapulle & Burridge 1986). Within a leg only two rows can forbid such a
direction: the earliest time by which a unit had failed, and the latest at which one still worked.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from relxl.stats.fitters.location_scale.surfaces import ConcaveForm
from relxl.stats.numerics.arrays import Bools, Floats, distinct_rows

_ZERO = 1e-9  # the design is scaled to about 1


class FailureBounds:
    """For each data set and distinct stress: y by which a unit had `failed`, and at which one `worked`."""

    def __init__(self, form: ConcaveForm) -> None:
        rows, y = form.rows, form.y
        present = rows.count > 0
        failed = np.where(present, y, np.inf)
        failed[:, rows.between] += form.span
        failed[:, rows.survived] = np.inf
        worked = np.where(present, y, -np.inf)
        worked[:, rows.early] = -np.inf
        if form.x.shape[1]:
            _, place = distinct_rows(form.x)
            order = np.argsort(place, kind="stable")
            first = np.searchsorted(place[order], np.arange(place.max() + 1))
            failed, worked, sample = failed[:, order], worked[:, order], order[first]
        else:
            first = sample = np.zeros(1, dtype=np.intp)
        self.failed: Floats = np.minimum.reduceat(failed, first, axis=1)
        self.worked: Floats = np.maximum.reduceat(worked, first, axis=1)
        self.design: Floats = form.design_rows[0, :-1, sample]
        self.stress: Floats = rows.stress[sample]

    def surely_bounded(self, tau_is_free: bool) -> Bools:
        """A quick test that ordinary data pass: a failure outlived holds τ, and enough legs hold a."""
        held = (self.failed < self.worked - _ZERO).any(axis=1) | (not tau_is_free)
        pinned = np.isfinite(self.failed) & np.isfinite(self.worked)
        if self.design.shape[1] == 1:
            result: Bools = held & pinned[:, 0]
        else:
            # Most data sets of a batch pin every leg, and share one answer.
            fewer = ~pinned.all(axis=1)
            patterns = pinned if fewer.all() else np.vstack([np.ones_like(pinned[0]), pinned[fewer]])
            gram = (self.design.T * patterns[:, None]) @ self.design
            enough = np.linalg.eigvalsh(gram)[:, 0] > _ZERO * len(self.design)
            result = held & (enough if fewer.all() else enough[np.cumsum(fewer) * fewer])
        return result

    def escape(self, member: int, basis: Floats | None) -> Floats | None:
        """A direction in θ, within the basis, along which the likelihood never falls; None if there is none."""
        failed, worked = self.failed[member], self.worked[member]
        size = self.design.shape[1] + 1
        basis = np.eye(size) if basis is None else basis
        if basis.shape[1] == 0:
            return None
        uppers = np.column_stack([self.design, failed])[np.isfinite(failed)]
        lowers = np.column_stack([self.design, worked])[np.isfinite(worked)]
        rules = np.vstack([uppers, -lowers, np.eye(size)[-1]]) @ basis  # each asks: rule · direction ≥ 0
        length = np.linalg.norm(rules, axis=1)
        rules = rules[length > _ZERO] / length[length > _ZERO, None]
        values, axes = np.linalg.eigh(rules.T @ rules)
        if values[0] <= 1e-14 * max(values[-1], 1):
            flat: Floats = basis @ axes[:, 0]
            return flat
        direction = _obeying(rules)
        return None if direction is None else basis @ direction

    def bounded(self, basis: Floats | None, tau_is_free: bool) -> Bools:
        """Whether each data set of a batch is free of such directions."""
        result = self.surely_bounded(tau_is_free)
        if basis is None and self.design.shape[1] == 1:
            return result  # with no law and nothing fixed, the quick test is exact
        doubtful = np.flatnonzero(~result & np.isfinite(self.failed).any(axis=1))
        if doubtful.size:
            patterns, place = distinct_rows(np.hstack([self.failed, self.worked])[doubtful])
            sample = np.empty(len(patterns), dtype=np.intp)
            sample[place] = doubtful
            result[doubtful] = np.array([self.escape(member, basis) is None for member in sample.tolist()])[
                place
            ]
        return result


def _obeying(rules: Floats) -> Floats | None:
    """A unit direction whose product with every rule is 0 or more, if there is one. The rules have full rank."""
    from scipy.optimize import linprog, nnls

    # Stiemke's lemma: there is none just when some positive mix of the rules is zero. If the nearest mix is
    # not zero, it is itself such a direction. Either answer can be checked, and is far quicker than an LP.
    with suppress(RuntimeError, np.linalg.LinAlgError):  # scipy 1.14 gives up on some degenerate rules
        mix: Floats = (nnls(rules.T, -rules.sum(axis=0))[0] + 1) @ rules
        length = float(np.linalg.norm(mix))
        if length <= _ZERO * len(rules):
            return None
        if (rules @ mix).min() >= -_ZERO * length:
            return mix / length
    best = linprog(-rules.sum(axis=0), -rules, np.zeros(len(rules)), bounds=(-1, 1))
    return best.x / np.linalg.norm(best.x) if best.success and best.fun < -1e-6 else None
