"""A single distribution's likelihood on given data, in the coordinates θ that the solver climbs in.

Outside, parameters are φ = (μ at the reference stress, the laws' coefficients, σ), a row a point.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from relxl.stats.data.observations import Observations
from relxl.stats.fitters.location_scale.row_terms import row_terms, scaled_terms
from relxl.stats.models.distributions import LOGNORMAL, Distribution
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Floats, Ints, pick
from relxl.stats.numerics.newton import Peak, Point, maximise

_RIVALS = 36
_FEW_PRODUCTS = 20_000  # points × parameters × rows, up to which the Hessian is quickest as one product


class Form(ABC):
    """Calling a form gives the log-likelihood, on the time scale, with its derivatives in θ."""

    concave: bool

    def __init__(
        self, distribution: Distribution, acceleration: Acceleration, reference: Floats, rows: Observations
    ) -> None:
        self.distribution, self.acceleration, self.rows = distribution, acceleration, rows
        self.reference = reference
        self._at_reference = acceleration.design(reference[None])
        self.x, self.offset = self.design(rows.stress)
        self._has_gaps = len(rows.count) > 1

    def design(self, stress: Floats) -> tuple[Floats, Floats]:
        """x and the offset, measured from the reference: life is e^(x·coefficients + offset) times longer."""
        x, offset = self.acceleration.design(stress)
        if not self.acceleration.terms:
            return x, offset
        return x - self._at_reference[0], offset - self._at_reference[1]

    def _weighted(self, terms: Floats, count: Floats) -> Floats:
        if self._has_gaps:  # a row that a member lacks may be impossible there, and 0 × ∞ is not 0
            np.copyto(terms, 0.0, where=count == 0)
        terms *= count
        return terms

    @abstractmethod
    def __call__(self, theta: Floats, which: Ints | None = None) -> Point: ...

    @abstractmethod
    def to_phi(self, theta: Floats) -> Floats: ...

    @abstractmethod
    def to_theta(self, phi: Floats) -> Floats: ...

    @abstractmethod
    def to_theta_gradient(self, phi: Floats, gradient: Floats) -> Floats:
        """A gradient in φ as one in θ."""

    @abstractmethod
    def directions(self, phi: Floats) -> Floats:
        """For each point, a column a parameter: the line in θ along which only that parameter changes."""

    @abstractmethod
    def start(self, fixed: Floats) -> Floats:
        """φ to climb from, for each row of fixed values (NaN where free). For a single data set."""

    def climb(self, theta: Floats, basis: Floats | None) -> Peak:
        """The highest peak for each row of starts. For a single data set."""
        return maximise(self, theta, basis, self.concave)

    def basis(self, phi: Floats, free: Bools) -> Floats | None:
        return None if np.count_nonzero(free) == len(free) else self.directions(phi)[:, :, free]


class ConcaveForm(Form):
    """θ = (a, τ) with τ = 1/σ and a = b/σ, so that z = τy − x·a is linear and ℓ is concave (Pratt 1981).

    y and x are centred on the failures and scaled, which makes the units of time and stress irrelevant.
    """

    concave = True

    def __init__(
        self, distribution: Distribution, acceleration: Acceleration, reference: Floats, rows: Observations
    ) -> None:
        super().__init__(distribution, acceleration, reference, rows)
        logarithmic = distribution.logarithmic
        y = rows.log_time - self.offset if logarithmic else rows.time
        span = rows.log_span if logarithmic else rows.span
        size = self.x.shape[1] + 2

        # design[0, i] holds the derivatives of z in θ_i: −1, −x and y. The data sets of a batch differ only in y.
        self.design_rows = design = np.empty((1, size, rows.columns))
        design[:, 0], design[:, 1:-1], design[:, -1] = -1, -self.x.T, y[0]
        centre, self._scale = np.zeros(size), np.ones(size)
        if rows.columns:
            sample = design[0, 1:]
            typical = sample[:, rows.failed] if rows.failed.stop else sample
            centre[1:] = typical.sum(axis=1) / typical.shape[1]
            design -= centre[:, None]
            reach = np.abs(sample).max(axis=1)
            if span.size:
                reach[-1] = max(reach[-1], span.max())
            # What centring equal values leaves is not a spread.
            pairs = zip(reach.tolist(), map(abs, centre[1:].tolist()), strict=True)
            self._scale[1:] = [far if far > 1e-13 * middle else middle or 1.0 for far, middle in pairs]
            design /= self._scale[:, None]
        self.span = span / self._scale[-1]
        self.y = design[:, -1] if len(y) == 1 else (y - centre[-1]) / self._scale[-1]

        # φ = origin + θ·to_location/τ, with σ last.
        self._origin = np.zeros(size)
        self._origin[0] = centre[-1]
        self._unit = float(self._scale[-1])
        self._from_location = np.zeros((size - 1, size - 1))
        self._from_location[:, 0] = centre[:-1] / -self._unit
        self._to_location = np.zeros((size - 1, size - 1))
        self._to_location[:, 0] = centre[:-1] / self._scale[:-1] * self._unit
        self._from_location.flat[::size] = self._scale[:-1] / self._unit
        self._to_location.flat[::size] = self._unit / self._scale[:-1]

        exact = rows.count[:, rows.exact]
        self._exact = exact.sum(axis=1)
        jacobian = np.vecdot(exact, rows.log_time[:, rows.exact]) if logarithmic else 0
        self._constant = -jacobian - self._exact * np.log(self._unit)

    def __call__(self, theta: Floats, which: Ints | None = None) -> Point:
        rows, tau = self.rows, theta[:, -1]
        design, y, count = self.design_rows[0], pick(self.y, which), pick(rows.count, which)
        z = theta @ design if len(self.y) == 1 else theta[:, :-1] @ design[:-1] + tau[:, None] * y
        width = tau[:, None] * pick(self.span, which) if self.span.size else self.span
        terms, widening = row_terms(self.distribution.family, rows, z, width)
        terms = self._weighted(terms, count)

        if len(self.y) > 1 or (len(theta) > 1 and len(theta) * design.size > _FEW_PRODUCTS):
            value, gradient, hessian = self._summed_by_level(terms, y)
        else:
            value, gradient = terms[0].sum(axis=1), terms[1] @ design.T
            hessian = (design * terms[2][:, None]) @ design.T
        value += pick(self._constant, which)
        if rows.between.stop:
            # An exact row's Jacobian, and an interval's log width, are each ln τ and a constant.
            v = pick(self._exact, which)
            bend = v
            if rows.exact.stop:
                value += v * np.log(tau)
            if widening is not None:
                widening = self._weighted(widening, count[:, rows.between])
                widths = widening[0].sum(axis=1)
                v, bend = v + widths, v + widths - widening[2].sum(axis=1)
                cross = widening[1] @ design[:, rows.between].T
                cross[:, -1] = np.vecdot(widening[1], y[:, rows.between])
                cross /= tau[:, None]
                hessian[:, -1] += cross
                hessian[:, :, -1] += cross
            gradient[:, -1] += v / tau
            hessian[:, -1, -1] -= bend / (tau * tau)
        return Point(value, gradient, hessian)

    @cached_property
    def _levels(self) -> tuple[Ints | None, Floats]:
        """The first column of each run of columns with one x, and the design there, less y. None for short runs."""
        design = self.design_rows[0, :-1]
        first = np.flatnonzero(np.append(True, (design[:, 1:] != design[:, :-1]).any(axis=0)))
        return (first, design.take(first, axis=1)) if 3 * len(first) < design.shape[1] else (None, design)

    def _summed_by_level(self, terms: Floats, y: Floats) -> Point:
        """The rows at one level of stress are summed first, and only the sums are multiplied by x."""
        first, design = self._levels
        (value, slope, bend), size = terms, len(design) + 1
        gradient, hessian = np.empty((len(value), size)), np.empty((len(value), size, size))
        tilt = bend * y
        gradient[:, :-1], gradient[:, -1] = slope @ self.design_rows[0, :-1].T, np.vecdot(slope, y)
        hessian[:, :-1, -1] = hessian[:, -1, :-1] = tilt @ self.design_rows[0, :-1].T
        hessian[:, -1, -1] = np.vecdot(tilt, y)
        weighted = design * (bend if first is None else np.add.reduceat(bend, first, axis=1))[:, None]
        products = weighted.reshape(len(value) * (size - 1), len(design.T)) @ design.T
        hessian[:, :-1, :-1] = products.reshape(len(value), size - 1, size - 1)
        return Point(value.sum(axis=1), gradient, hessian)

    def to_phi(self, theta: Floats) -> Floats:
        phi = np.empty_like(theta)
        phi[:, :-1], phi[:, -1] = theta[:, :-1] @ self._to_location, self._unit
        return phi / theta[:, -1:] + self._origin

    def to_theta(self, phi: Floats) -> Floats:
        theta = np.empty_like(phi)
        theta[:, :-1], theta[:, -1] = (phi - self._origin)[:, :-1] @ self._from_location, 1
        result: Floats = theta * (self._unit / phi[:, -1:])
        return result

    def to_theta_gradient(self, phi: Floats, gradient: Floats) -> Floats:
        result = np.empty_like(gradient)
        result[:, :-1] = gradient[:, :-1] @ self._to_location.T
        result[:, -1] = np.vecdot(gradient, self._origin - phi)
        result *= phi[:, -1:] / self._unit
        return result

    def directions(self, phi: Floats) -> Floats:
        size = phi.shape[1]
        lines = np.zeros((len(phi), size, size))
        lines[:, :-1, :-1] = self._from_location.T
        lines[:, :, -1] = self.to_theta(phi)
        lines /= np.abs(lines).max(axis=1, keepdims=True)
        return lines

    def start(self, fixed: Floats) -> Floats:
        """Least squares for the coefficients and σ; for μ, the exact maximum of a Weibull with those."""
        rows, unit = self.rows, self._unit
        free = np.isnan(fixed)
        phi = np.where(free, 0.0, fixed)
        if not rows.columns:
            return phi
        design, failed = self.design_rows, rows.failed
        if self.x.shape[1] and failed.stop and free[0, :-1].all():
            x, y = design[0, 1:-1, failed], design[0, -1, failed]
            slopes = np.linalg.solve(x @ x.T + 0.01 * failed.stop * np.eye(len(x)), -x @ y)
            phi[:, 1:-1] = slopes * unit / self._scale[1:-1]
        residual = self.y * unit + (self._origin[0] - phi[:, :1])
        if self.x.shape[1]:
            residual = residual - phi[:, 1:-1] @ self.x.T
        if free[0, 0]:
            middle = residual.sum(axis=1, keepdims=True) / rows.columns
            residual = residual - middle
        if free[0, -1]:
            spread = np.sqrt(np.vecdot(residual, residual) / rows.columns)
            phi[:, -1] = np.maximum(np.maximum(spread, np.abs(residual).max(axis=1) / 8), 0.05 * unit)
        if free[0, 0]:
            z = residual / phi[:, -1:]
            top = z.max(axis=1)
            exposure = np.vecdot(rows.count, np.exp(z - top[:, None]))
            failures = np.maximum(rows.count[:, failed].sum(axis=1), 1e-3)
            phi[:, 0] = middle[:, 0] + phi[:, -1] * (top + np.log(exposure / failures))
        return phi


class ScaledNormalForm(Form):
    """A normal life whose mean and deviation a law rescales together. No concave form exists.

    θ = (ln mean, the coefficients in units of their stresses' spread, ln(deviation/mean)).
    """

    concave = False

    def __init__(
        self, distribution: Distribution, acceleration: Acceleration, reference: Floats, rows: Observations
    ) -> None:
        super().__init__(distribution, acceleration, reference, rows)
        self.lognormal = ConcaveForm(LOGNORMAL, acceleration, reference, rows)
        reach = np.abs(self.x).max(axis=0, initial=0)
        self._scale = np.where(reach > 0, reach, 1.0)
        self._design = np.vstack([np.ones(rows.columns), (self.x / self._scale).T])

    def __call__(self, theta: Floats, which: Ints | None = None) -> Point:
        rows = self.rows if which is None or not self._has_gaps else self.rows.members(which)
        design = self._design
        terms = scaled_terms(self.distribution, rows, theta[:, :-1] @ design + self.offset, theta[:, -1:])
        terms = self._weighted(terms, rows.count)
        hessian = np.empty((*theta.shape, theta.shape[1]))
        hessian[:, :-1, :-1] = (design * terms[3][:, None]) @ design.T
        hessian[:, :-1, -1] = hessian[:, -1, :-1] = terms[4] @ design.T
        hessian[:, -1, -1] = terms[5].sum(axis=1)
        gradient = np.column_stack([terms[1] @ design.T, terms[2].sum(axis=1)])
        return Point(terms[0].sum(axis=1), gradient, hessian)

    def to_phi(self, theta: Floats) -> Floats:
        mean = np.exp(theta[:, 0])
        return np.column_stack([mean, theta[:, 1:-1] / self._scale, mean * np.exp(theta[:, -1])])

    def to_theta(self, phi: Floats) -> Floats:
        return np.column_stack(
            [np.log(phi[:, 0]), phi[:, 1:-1] * self._scale, np.log(phi[:, -1] / phi[:, 0])]
        )

    def to_theta_gradient(self, phi: Floats, gradient: Floats) -> Floats:
        spread = gradient[:, -1] * phi[:, -1]
        return np.column_stack([gradient[:, 0] * phi[:, 0] + spread, gradient[:, 1:-1] / self._scale, spread])

    def directions(self, phi: Floats) -> Floats:
        lines = np.eye(phi.shape[1])[None]
        lines[0, -1, 0] = -1
        return lines

    def start(self, fixed: Floats) -> Floats:
        held = fixed.copy()
        held[:, 0], held[:, -1] = np.log(fixed[:, 0]), np.nan
        phi = self.lognormal.start(held)
        if self.rows.failed.stop:
            basis = self.lognormal.basis(phi, np.isnan(held[0]))
            peak = maximise(self.lognormal, self.lognormal.to_theta(phi), basis, True, 1e-4, 20)
            phi = np.where(peak.converged[:, None], self.lognormal.to_phi(peak.theta), phi)
        mean = np.exp(phi[:, 0])
        guess = np.column_stack([mean, phi[:, 1:-1], mean * np.clip(phi[:, -1], 1e-6, 1)])
        return np.where(np.isnan(fixed), guess, fixed)

    def climb(self, theta: Floats, basis: Floats | None) -> Peak:
        """Survivors in the normal's thin tail can make a second peak, so each start gets scattered rivals."""
        first = super().climb(theta, basis)
        free = np.eye(theta.shape[1]) if basis is None else basis[0]
        rivals = min(_RIVALS, caps.CHUNK_ROWS // max(len(theta) * self.rows.columns, 1))
        if not free.size or not rivals:
            return first
        scatter = np.random.default_rng(caps.DEFAULT_SEED).normal(size=(rivals, free.shape[1]))
        moves = (scatter * np.resize([1, 3, 8], rivals)[:, None]) @ free.T
        centre = np.where(first.converged[:, None], first.theta, theta)
        rest = maximise(self, (centre + moves[:, None]).reshape(-1, len(free)), basis, False, 1e-6, 80)
        heights = np.where(rest.converged, rest.point.value, -np.inf).reshape(rivals, -1)
        higher = heights.max(axis=0) > np.nan_to_num(first.point.value, nan=-np.inf) + 1e-5
        if not higher.any():
            return first
        best = rest.theta[heights.argmax(axis=0) * len(theta) + np.arange(len(theta))]
        return super().climb(np.where(higher[:, None], best, centre), basis)


def form_for(
    distribution: Distribution, acceleration: Acceleration, reference: Floats, rows: Observations
) -> Form:
    kind = ConcaveForm if distribution.logarithmic or not acceleration.terms else ScaledNormalForm
    return kind(distribution, acceleration, reference, rows)
