"""How much a unit has aged: the time at the reference stress that is worth its time on test.

Under a stress that changes, exposure is the integral of the acceleration factor over time: the cumulative
exposure model of Nelson (1980). Under a constant stress that is the factor times the time.
A step of rest, such as one at 0 volts under the power law, adds no exposure whatever the coefficients are.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from relxl.stats.data.stress_history import StressHistory
from relxl.stats.models.laws import EXPONENTIAL, POWER
from relxl.stats.models.terms import Acceleration, Term
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Floats, Ints, distinct_rows

MOST_NODES = 2_000_000  # of all the integrals

# Tanh-sinh nodes on (0, 1) for a ramp. They crowd towards both ends, where nearly all the exposure of a steep
# law lies and where a ramp from zero has no Taylor series. The error is below 1e-9 for factors up to e^100.
_GRID = np.arange(-26, 27) / 8
_ALONG = special.expit(np.pi * np.sinh(_GRID))
_SHARE = np.pi / 8 * np.cosh(_GRID) * _ALONG * _ALONG[::-1]
# Under these laws a ramp needs no nodes: its time is spread over x as e^(−bend·x), so the integral has a formula.
_BENDS = {POWER: 1.0, EXPONENTIAL: 0.0}


class _Steps(NamedTuple):
    """The steps of every history, one history after another. Those of history h start at row `opening[h]`."""

    start: Floats
    end: Floats
    first: Floats
    last: Floats
    opening: Ints


class _Nodes(NamedTuple):
    """Some pieces of steps, a column each. `x` has a plane for each coefficient.

    `log_share` is each node's weight in the mean of the acceleration factor, less the laws' fixed offset.
    A `ramp` that has a formula has one node, at its high end. With it are its coefficient's place, its law's bend,
    and the change in x to its low end.
    """

    pieces: Ints
    track: Ints
    log_share: Floats
    x: Floats
    ramp: tuple[int, float, Floats] | None

    def log_mean_factor(self, coefficients: Sequence[Floats]) -> Floats:
        """The coefficients have one shape. The work is done in place, since fresh memory costs more than the sums."""
        parts = self.log_share if coefficients else self.log_share.copy()
        coefficients = [b if b.shape[-1] == 1 else b[..., self.track] for b in coefficients]
        for b, plane in zip(coefficients, self.x, strict=True):
            own = -b[..., None, :] * plane
            parts = np.add(own, parts, out=own)
        if self.ramp:
            place, bend, change = self.ramp
            return (
                parts[..., 0, :]
                + _log_exprel(-(coefficients[place] + bend) * change)
                - _log_exprel(-bend * change)
            )
        if len(self.log_share) == 1:
            return parts[..., 0, :]
        top = parts.max(axis=-2)
        parts -= top[..., None, :]
        return np.asarray(top + np.log(np.exp(parts, out=parts).sum(axis=-2)))


class _Sum(NamedTuple):
    """Exposure as a running sum along tracks, which are cut into pieces at each step and at each time.

    Each array of `tracks` has a row of pieces for each of some tracks, filled out with a last piece that is empty.
    `last` is the piece that ends at each time.
    """

    log_time: Floats
    nodes: list[_Nodes]
    tracks: list[Ints]
    last: Ints

    def log_exposure(self, coefficients: Sequence[Floats]) -> Floats:
        coefficients = np.broadcast_arrays(*coefficients)
        pieces = np.zeros((*(coefficients[0].shape[:-1] if coefficients else ()), len(self.log_time)))
        for nodes in self.nodes:
            pieces[..., nodes.pieces] = nodes.log_mean_factor(coefficients)
        pieces += self.log_time
        for rows in self.tracks:
            pieces[..., rows] = _log_running_sum(pieces.take(rows, axis=-1))
            pieces[..., -1] = -np.inf
        return pieces.take(self.last, axis=-1)


def _log_exprel(y: Floats) -> Floats:
    """ln of the mean of e^(yu) for u from 0 to 1."""
    return np.asarray(np.maximum(y, 0) + np.log(special.exprel(-np.abs(y))))


def _log_running_sum(logs: Floats) -> Floats:
    top = logs.max(axis=-1, keepdims=True)
    sums = logs - top
    if not (sums[..., 0] > -600).all():  # the first sums would underflow
        return np.asarray(np.logaddexp.accumulate(logs, axis=-1))
    np.cumsum(np.exp(sums, out=sums), axis=-1, out=sums)
    return np.asarray(np.add(np.log(sums, out=sums), top, out=sums))


@dataclass(frozen=True, eq=False)
class Ages:
    """Some times, each under a row of `stress`, or if `history` is given, under the one of `histories` that it picks.

    Coefficients come as one array each, whose last axis is of length 1 or matches the times.
    """

    time: Floats
    stress: Floats
    acceleration: Acceleration
    reference: Floats
    history: Ints | None = None
    histories: tuple[StressHistory, ...] = ()

    def take(self, rows: Ints) -> Ages:
        history = None if self.history is None else self.history[rows]
        return replace(self, time=self.time[rows], stress=self.stress[rows], history=history)

    @property
    def size(self) -> int:
        """The work of finding every exposure once."""
        return len(self.time) if self.history is None else sum(n.log_share.size for n in self._shared.nodes)

    @cached_property
    def design(self) -> tuple[Floats, Floats]:
        """x and the offset at each time, measured from the reference. The end of a step belongs to that step."""
        if self.history is None:
            return self._from_reference(self.stress)
        steps, step = _steps(self.histories), self._step
        along = (self.time - steps.start[step]) / (steps.end - steps.start)[step]
        return self._from_reference(steps.first[step] + along[:, None] * (steps.last - steps.first)[step])

    @property
    def resting(self) -> Bools:
        """The times at which no unit ages."""
        return np.isinf(self.design[1])

    def last_stressed(self) -> Floats:
        """Each time; or if it is one of rest, a time in the last step that had stress, and 0 if none had."""
        if self.history is None or not self.resting.any():
            return self.time
        steps = _steps(self.histories)
        stressed = ~self.acceleration.resting((steps.first + steps.last) / 2)
        last = np.maximum.accumulate(np.where(stressed, np.arange(len(stressed)), -1))[self._step]
        before = np.where(last >= steps.opening[self.history], (steps.start + steps.end)[last] / 2, 0)
        return np.where(self.resting, before, self.time)

    def log_factor(self, coefficients: Sequence[Floats]) -> Floats:
        """ln of the acceleration factor over the reference, at each time."""
        x, offset = self.design
        for b, column in zip(coefficients, x.T, strict=True):
            offset = offset + b * column
        return -offset

    def log_exposure(self, coefficients: Sequence[Floats]) -> Floats:
        if self.history is None:
            return self._log_time + self.log_factor(coefficients)
        shared = all(b.shape[-1] == 1 for b in coefficients)
        return (self._shared if shared else self._separate).log_exposure(coefficients)

    @cached_property
    def _log_time(self) -> Floats:
        return np.log(self.time)

    def _from_reference(self, stress: Floats) -> tuple[Floats, Floats]:
        stress = np.vstack([self.reference, stress])
        if self.history is not None:
            stress[resting := self.acceleration.resting(stress)] = self.reference
        x, offset = self.acceleration.design(stress)
        if self.history is not None:
            offset[resting] = np.inf
        return x[1:] - x[0], offset[1:] - offset[0]

    @cached_property
    def _step(self) -> Ints:
        """The row of each time's own step."""
        assert self.history is not None
        steps, step = _steps(self.histories), np.empty(len(self.time), dtype=np.intp)
        for number in np.unique(self.history).tolist():
            rows, (first, stop) = self.history == number, steps.opening[number : number + 2]
            step[rows] = first + np.searchsorted(steps.end[first : stop - 1], self.time[rows])
        return step

    @cached_property
    def _shared(self) -> _Sum:
        """For coefficients that all the times have in common."""
        assert self.history is not None
        return self._sum(*np.unique(self.history, return_inverse=True))

    @cached_property
    def _separate(self) -> _Sum:
        assert self.history is not None
        return self._sum(self.history, np.arange(len(self.time)))

    def _sum(self, history_of_track: Ints, track: Ints) -> _Sum:
        steps = _steps(self.histories)
        opening, passed = steps.opening[history_of_track], np.zeros(len(history_of_track), dtype=np.intp)
        np.maximum.at(passed, track, self._step - opening[track])
        _check_nodes(passed.sum())
        owner, place = np.nonzero(np.arange(passed.max(initial=0)) < passed[:, None])
        whole = opening[owner] + place
        at_times = track, self._step, np.minimum(self.time, steps.end[self._step])
        cuts, piece = distinct_rows(np.hstack([at_times, (owner, whole, steps.end[whole])]).T)
        (track, step), end = cuts[:, :2].T.astype(np.intp), cuts[:, 2]
        follows = np.diff(track, prepend=-1) == 0
        start = np.where(follows, np.roll(end, 1), 0)

        first, count = np.flatnonzero(~follows), np.bincount(track)
        tracks, size = [], np.ceil(np.log2(count))
        for alike in (size == each for each in np.unique(size)):
            places = np.arange(count[alike].max())
            tracks.append(np.where(places < count[alike, None], first[alike, None] + places, -1))
        nodes = self._nodes(track, step, start, end)
        return _Sum(np.log(np.append(end - start, 0)), nodes, tracks, piece[: len(self.time)])

    def _nodes(self, track: Ints, step: Ints, start: Floats, end: Floats) -> list[_Nodes]:
        steps = _steps(self.histories)
        first, rise, length = (
            steps.first[step],
            (steps.last - steps.first)[step],
            (steps.end - steps.start)[step],
        )
        rise[self.acceleration.resting(first + rise / 2)] = 0
        before, share = (start - steps.start[step]) / length, (end - start) / length

        def at(
            pieces: Ints, stress: Floats, weight: Floats, ramp: tuple[int, float, Floats] | None = None
        ) -> _Nodes:
            x, offset = self._from_reference(stress.reshape(len(weight) * len(pieces), len(self.reference)))
            log_share = np.log(weight)[:, None] - offset.reshape(len(weight), len(pieces))
            return _Nodes(pieces, track[pieces], log_share, x.T.reshape(len(x.T), *log_share.shape), ramp)

        pieces, left = np.flatnonzero(~rise.any(axis=1)), rise.any(axis=1) & (share > 0)
        nodes = [at(pieces, first[pieces], np.ones(1))]
        for place, term in self._with_formulas():
            [column], law, constants = term.columns, term.law, self.acceleration.constants
            pieces = np.flatnonzero(left & ~np.delete(rise, column, axis=1).any(axis=1))
            ends = first[pieces] + np.array([before, before + share])[:, pieces, None] * rise[pieces]
            high, low = ends.max(axis=0), ends.min(axis=0)[:, column]
            low = np.maximum(low, _ALONG[0] * high[:, column]) if law.positive else low
            change = law.to_x(low, constants) - law.to_x(high[:, column], constants)
            nodes.append(at(pieces, high, np.ones(1), (place, _BENDS[law], change)))
            left[pieces] = False
        pieces = np.flatnonzero(left)
        _check_nodes(len(pieces) * len(_ALONG))
        # No node lies on the end of a ramp, where the stress may be 0 and a law have no value.
        along = np.minimum(before[pieces] + share[pieces] * _ALONG[:, None], 1 - 1e-15)
        nodes.append(at(pieces, first[pieces] + along[..., None] * rise[pieces], _SHARE))
        return [each for each in nodes if each.pieces.size]

    def _with_formulas(self) -> Iterator[tuple[int, Term]]:
        """The terms that have a formula for a ramp and a stress to themselves, with their coefficients' places."""
        terms = self.acceleration.terms
        read = [column for term in terms for column in term.columns]
        for term in terms:
            if term.law in _BENDS and len(term.columns) == 1 == read.count(term.columns[0]):
                yield self.acceleration.coefficients.index(term.coefficients[0]), term


def _check_nodes(count: int) -> None:
    what = f"The number of times and steps (on a ramp, each may count as {len(_ALONG)})"
    caps.check_work(count, MOST_NODES, what, "Round the times, or join steps.")


@lru_cache(maxsize=64)
def _steps(histories: tuple[StressHistory, ...]) -> _Steps:
    rows = ((s.start, s.end, s.first, s.last) for steps in histories for s in steps)
    start, end, first, last = map(np.array, zip(*rows, strict=True))
    return _Steps(start, end, first, last, np.cumsum([0, *map(len, histories)]))
