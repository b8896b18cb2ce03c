"""The p-values of the likelihood-ratio tests by simulation, since χ² makes them too small in small groups.

Each repeats the test under the narrower of its two models, and counts the repeats that differ as much as the data.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.checks.groups.grouped import Grouped
from relxl.stats.data.observations import Batch
from relxl.stats.fitters.location_scale.batch import batch_peaks, separate_peaks
from relxl.stats.fitters.location_scale.fit import LocationScaleFit
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.simulation import Design, share_as_large
from relxl.stats.numerics.arrays import Bools, Floats, Ints, distinct_rows, pick


def same_life(grouped: Grouped, observed: float, request: LimitRequest) -> float:
    """In a repeat, as in the data, a group whose life has no bound adds 0 to the log-likelihood."""
    count, column = len(grouped.factor.groups), grouped.column
    alike = {grouped.factor.label_of(group): 0.0 for group in range(1, count)}
    null = _batchable(grouped.fit(range(count), alike))
    own = np.array([False, *(each.column == column for each in null.model.acceleration.coefficients), False])
    free, places = np.isnan(null.fixed), np.flatnonzero(own)

    def statistics(batch: Batch) -> Floats:
        member_of = batch.stress[:, column, None] == np.arange(count)
        failures, outlived = (
            (batch.count * rows) @ member_of for rows in (np.isfinite(batch.end), batch.start > 0)
        )
        patterns, pattern = distinct_rows(((failures > 0) & (outlived > 0)).astype(np.float64))
        wider = np.zeros(len(batch))
        for number, bounded in enumerate(patterns > 0):
            if bounded.any():
                members, fitted = np.flatnonzero(pattern == number), free.copy()
                fitted[places] = (bounded & (np.arange(count) > bounded.argmax()))[1:]
                wider[members] = _peaks(_part(batch, members, member_of @ bounded), null, fitted)[1]
        return 2 * (wider - _peaks(batch, null, free)[1])

    return _share(null, statistics, observed, request)


def same_shape(grouped: Grouped, groups: Sequence[int], request: LimitRequest) -> float:
    """So that a whole batch can be fitted at once, the laws' coefficients stay at those of the fit of one shape."""
    null, column = _batchable(grouped.fit(groups)), grouped.column
    distribution = null.form.distribution

    def statistics(batch: Batch) -> Floats:
        phi, narrower = _peaks(batch, null, np.isnan(null.fixed))
        phi = np.where(fitted := ~np.isnan(narrower)[:, None], phi, null.phi)
        x, offset = null.form.design(batch.stress)
        shift = phi[:, 1:-1] @ x.T + offset
        jacobian, shrink = np.vecdot(batch.count * (batch.start == batch.end), shift), np.exp(-shift)
        at_reference = Batch(batch.start * shrink, batch.end * shrink, batch.count, batch.stress)
        group, wanted = batch.stress[:, column].astype(np.intp), fitted.repeat(len(groups), axis=1)
        start = np.broadcast_to(phi[:, None, [0, -1]], (*wanted.shape, 2))
        own = separate_peaks(at_reference, group, distribution, start, np.ones(2, dtype=bool), wanted)
        return np.asarray(2 * (own.sum(axis=1) - jacobian - narrower))

    data = null.data
    observed = statistics(Batch(data.start[None], data.end[None], data.count[None], data.stress))[0]
    return _share(null, statistics, float(observed), request)


def _batchable(fit: Fit) -> LocationScaleFit:
    if not isinstance(fit, LocationScaleFit):
        raise NoAnswer("A test with late entry cannot be repeated in simulation.")
    return fit


def _peaks(batch: Batch, null: LocationScaleFit, free: Bools) -> tuple[Floats, Floats]:
    return batch_peaks(
        batch, null.form.distribution, null.form.acceleration, null.reference, null.phi[None], free
    )


def _part(batch: Batch, members: Ints, columns: Bools) -> Batch:
    start, end, count = (
        pick(values, members)[:, columns] for values in (batch.start, batch.end, batch.count)
    )
    return Batch(start, end, count, batch.stress[columns])


def _share(null: Fit, statistics: Callable[[Batch], Floats], observed: float, request: LimitRequest) -> float:
    design = Design(null.data, null.cumulative_hazard_at, null.time_at, request.end)
    design = design.by_name(null.model.acceleration)
    found = np.concatenate([statistics(batch) for batch in design.batches(request.runs, request.seed)])
    return share_as_large(found, observed)[0]
