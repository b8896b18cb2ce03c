"""Fits one distribution to every data set of a batch at once."""

from __future__ import annotations

import numpy as np

from relxl.stats.data.observations import Batch, observe
from relxl.stats.fitters.location_scale import weibull_levels
from relxl.stats.fitters.location_scale.existence import FailureBounds
from relxl.stats.fitters.location_scale.surfaces import ConcaveForm, Form, ScaledNormalForm, form_for
from relxl.stats.models.distributions import Distribution
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics.arrays import Bools, Floats, Ints
from relxl.stats.numerics.newton import is_maximum, maximise

LEAST_TAU = 1e-9  # in the form's own units; at or below it the supremum lies at an infinite σ
_TOLERANCE = 1e-9  # the step taken on stopping leaves an error of this size in standard errors
_FEW_COLUMNS = 16


def concave_form_of(form: Form) -> ConcaveForm:
    """The form that decides whether a maximum exists: a scaled normal has none where a lognormal has none."""
    concave_form = form.lognormal if isinstance(form, ScaledNormalForm) else form
    assert isinstance(concave_form, ConcaveForm)
    return concave_form


def concave_phi(form: Form, phi: Floats) -> Floats:
    """The concave form's φ that is near the form's."""
    if form.concave:
        return phi
    return np.column_stack([np.log(phi[:, 0]), phi[:, 1:-1], phi[:, -1] / phi[:, 0]])


def fit_batch(
    batch: Batch,
    distribution: Distribution,
    acceleration: Acceleration,
    reference: Floats,
    truth: Floats,
    fixed: Floats | None = None,
) -> Floats:
    """φ = (μ at the reference, coefficients, σ) for each data set; a row of NaN where there is no maximum.

    `truth` is the φ that the data were drawn from, and only a start. `fixed` has NaN for each free
    parameter. Keep a batch near `caps.CHUNK_ROWS` cells: larger ones are slower and need more memory.
    """
    if fixed is None:
        fixed = np.full(len(truth), np.nan)
        fixed[-1] = np.nan if distribution.spread else 1.0
    free = np.isnan(fixed)
    start = np.where(free, truth, fixed)[None]
    if not free.any():
        return start.repeat(len(batch), axis=0)
    return batch_peaks(batch, distribution, acceleration, reference, start, free)[0]


def batch_peaks(
    batch: Batch,
    distribution: Distribution,
    acceleration: Acceleration,
    reference: Floats,
    start: Floats,
    free: Bools,
) -> tuple[Floats, Floats]:
    """φ and the log-likelihood at each data set's maximum over the `free` parameters; NaN where there is none.

    `start` has one row of φ for all. It may have one for each data set if nothing but σ is fixed.
    """
    phi, loglik = np.full((len(batch), len(free)), np.nan), np.full(len(batch), np.nan)
    rows = observe(batch)
    if not rows.failed.stop:
        return phi, loglik

    x, offset = acceleration.design(np.vstack([reference, rows.stress]))
    if weibull_levels.suits(distribution, rows, x := x[1:] - x[0], free):
        return weibull_levels.peaks(rows, x, offset[1:] - offset[0], start, free, _TOLERANCE)

    form = form_for(distribution, acceleration, reference, rows)
    concave_form = concave_form_of(form)
    concave_basis = concave_form.basis(concave_phi(form, start[:1]), free)
    members = np.flatnonzero(
        FailureBounds(concave_form).bounded(
            None if concave_basis is None else concave_basis[0], bool(free[-1])
        )
    )
    if not members.size:
        return phi, loglik
    basis = form.basis(start[:1], free)
    peak = maximise(
        lambda theta, which: form(theta, members if which is None else members[which]),
        np.broadcast_to(form.to_theta(start), phi.shape)[members],
        basis,
        form.concave,
        _TOLERANCE,
        evaluations=100,
    )
    sound = peak.theta[:, -1] > LEAST_TAU if form.concave else is_maximum(peak.point.hessian, basis)
    sound &= peak.converged
    phi[members[sound]] = form.to_phi(peak.theta[sound])
    loglik[members[sound]] = peak.point.value[sound]
    return phi, loglik


def separate_peaks(
    batch: Batch, part_of_column: Ints, distribution: Distribution, start: Floats, free: Bools, wanted: Bools
) -> Floats:
    """The highest log-likelihood of each part of each data set, fitted alone; NaN where there is none.

    `wanted` has a row a data set and a column a part, and `start` has μ and σ for each of those. Parts of about one
    size are stacked into one batch, since many small batches cost far more.
    """
    rows, loglik = observe(batch), np.full(wanted.shape, np.nan)
    part, kinds = part_of_column[rows.source], (rows.exact, rows.between, rows.early, rows.survived)
    columns = np.bincount(part, minlength=wanted.shape[1])
    size = np.ceil(np.log2(np.maximum(columns, _FEW_COLUMNS)))
    for each in np.unique(size):
        stacked = np.flatnonzero((size == each) & (columns > 0))
        member, place = np.nonzero(wanted[:, stacked])
        if not member.size:
            continue
        slots = [_slots(part[kind], rows.source[kind], stacked) for kind in kinds]
        source, used = (np.hstack(both)[place] for both in zip(*slots, strict=True))
        first, last, count = (
            values.take(source + (member[:, None] * values.shape[1] if len(values) > 1 else 0))
            for values in (batch.start, batch.end, batch.count)
        )
        count *= used

        # Each part has a unit of time of its own, so that all of them have numbers of one size.
        mu, sigma = start[member, stacked[place]].T
        unit = np.exp(mu) if distribution.logarithmic else sigma
        own = np.column_stack([0 * mu, sigma] if distribution.logarithmic else [mu / sigma, sigma / sigma])
        scaled = Batch(first / unit[:, None], last / unit[:, None], count, np.empty((count.shape[1], 0)))
        heights = batch_peaks(scaled, distribution, Acceleration(), np.empty(0), own, free)[1]
        timed = count[:, : slots[0][0].shape[1]].sum(axis=1)
        loglik[member, stacked[place]] = heights - timed * np.log(unit)
    return loglik


def _slots(part: Ints, source: Ints, stacked: Ints) -> tuple[Ints, Bools]:
    """A row of columns for each of the `stacked` parts, filled out to one length; and which of them are its own."""
    order = np.argsort(part, kind="stable")
    first, stop = (np.searchsorted(part[order], stacked, side) for side in ("left", "right"))
    places = first[:, None] + np.arange((stop - first).max())
    return source[order][np.clip(np.minimum(places, stop[:, None] - 1), 0, None)], places < stop[:, None]
