"""The design rule: the highest stress at which no more than a fraction fails by a time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.limits.methods import estimates, prediction, work_of_a_limit
from relxl.stats.inference.predict import Predictor, paired
from relxl.stats.inference.quantity import Bounds
from relxl.stats.numerics import caps, roots
from relxl.stats.numerics.arrays import Floats, Ints, check_fraction, check_positive

_SEARCH_STEPS = 18  # predictions that finding one limit on a stress takes, roughly


def max_stress(predictor: Predictor, time: Floats, fraction: Floats, others: Floats) -> Bounds:
    """The level of the first stress at which `fraction` fails by `time`. Its limits invert those on pfail."""
    check_positive(time, "time")
    check_fraction(fraction)
    if len(time) > 1 and len(fraction) not in (1, len(time)):
        raise RelError(f"time has {len(time)} values and fraction has {len(fraction)}. Give as many of each.")
    time, others = paired(np.broadcast_arrays(time, fraction)[0], others, "time")
    goal = np.log(-np.log1p(-np.broadcast_to(fraction, time.shape)) / predictor.size_ratio)
    axis = _StressAxis(predictor.fit)
    work = (
        _SEARCH_STEPS
        * len(time)
        * max(work_of_a_limit(predictor.fit, predictor.request) if predictor.request else 0, 20)
    )
    caps.check_work(work, caps.LIMIT_ROWS, "The work of this search", "Use method=wald, or fewer inputs.")

    def excess(side: int, request: LimitRequest | None) -> roots.Rising:
        def at(position: Floats, which: Ints) -> Floats:
            inputs = time[which], axis.conditions(position, others[which])
            cumulative_hazard = prediction(
                predictor.fit, lambda fit: fit.cumulative_hazard(*inputs), request
            )[side]
            if np.isnan(cumulative_hazard).any():
                raise NoAnswer("The limits could not be found this far from the data. Use method=wald.")
            result: Floats = np.log(cumulative_hazard) - goal[which]
            return result

        return at

    start = np.full(len(time), axis.start)
    # With no failures the estimate is no failure at any stress, and only the limit has a root.
    request = predictor.request
    if request and request.unbiased:
        best = roots.search(excess(0, replace(request, method="none")), start, axis.step, axis.reach, 1e-9)
    else:
        best = roots.search(excess(0, None), start, axis.step, axis.reach)
    if request is None or request.method == "none":
        return Bounds(*[axis.level(best, edge=False)] * 3)
    request = replace(request, unbiased=False)
    axis.require_shown_to_shorten_life(request)
    start = np.where(np.isfinite(best), best, start)
    lower, upper = (
        roots.search(excess(side, request), start, axis.step, axis.reach, 1e-9) for side in (2, 1)
    )
    return Bounds(axis.level(best, edge=False), axis.level(lower), axis.level(upper))


class _StressAxis:
    """The first law's stress on a scale without ends, along which life falls."""

    def __init__(self, fit: Fit) -> None:
        acceleration = fit.model.acceleration
        if not acceleration.terms:
            raise RelError(
                'model has no law, so life does not depend on stress. Add one, as in "weibull power".'
            )
        term = acceleration.terms[0]
        if term.columns[0] in acceleration.factors:
            raise RelError(
                "The first law is a factor, and groups have no highest level. Put the stress first, as in "
                '"weibull arrhenius factor(supplier)".'
            )
        self._column = term.columns[0]
        self._zero = (
            -acceleration.constants.kelvin if term.law.thermal else 0.0 if term.law.positive else None
        )
        self._fit = fit
        self._coefficients = {
            row.label for row in fit.reported if term.label in (row.label, row.label.rpartition(" ")[0])
        }
        for row, value in zip(fit.reported, fit.parameters_at(fit.peak.theta)[0], strict=True):
            if row.label in self._coefficients and value <= 0:
                raise NoAnswer(
                    f"{row.label} is {value:.3g}: life does not fall with this stress, so no level is highest."
                )
        level = float(fit.reference[self._column])
        if self._zero is None:
            size = float(np.abs(fit.data.stress[:, self._column]).max(initial=abs(level))) or 1.0
            self.start, self.step, self.reach = level, size / 16, size * 1e6
        else:
            self.start, self.step, self.reach = (
                float(np.log(level - self._zero)),
                1 / 16,
                12 if self._zero else 100,
            )

    def require_shown_to_shorten_life(self, request: LimitRequest) -> None:
        """Otherwise the upper limit on pfail rises again at milder levels, which would fail the design rule."""
        fits = (self._fit, *self._fit.joined_with(request))
        for row in (row for fit in fits for row in estimates(fit, request)):
            if row.name in self._coefficients and row.lower is not None and row.lower <= 0:
                raise NoAnswer(
                    f"The data do not show that this stress shortens life: the lower limit on {row.name} is "
                    f"{row.lower:.3g}. So there is no design limit at this confidence. Fix {row.name} with a value "
                    "you know, or use REL_LIFE at the level of use."
                )

    def level(self, position: Floats, edge: bool = True) -> Floats:
        """A position of −inf is the edge of the stress's range for a limit, and no answer for an estimate."""
        level = position if self._zero is None else np.exp(position) + self._zero
        return level if edge and not self._zero else np.where(np.isfinite(position), level, np.nan)

    def conditions(self, position: Floats, others: Floats) -> Floats:
        conditions = others.copy()
        conditions[:, self._column] = self.level(position)
        return conditions
