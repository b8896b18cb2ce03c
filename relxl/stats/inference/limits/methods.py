"""The table of the methods of limits, and the two results that use it: bounds, and a parameter table's rows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.limits import bootstrap, calibrated, profile, slices, wald, weibayes
from relxl.stats.inference.quantity import AtPeak, Bounds, Quantity
from relxl.stats.numerics.arrays import Floats

# Gives two rows on the quantity's working scale: the lower limits and the upper limits.
Limits = Callable[[Fit, Quantity, AtPeak, LimitRequest], Floats]


@dataclass(frozen=True)
class Method:
    """`work` is the cost of one limit, in rows or runs. A method that is not `offered` is a fit's own choice."""

    limits: Limits
    parameter_limits: Limits | None = None  # where they are not found as a prediction's are
    work: Callable[[Fit, LimitRequest], int] = lambda fit, request: 0
    offered: bool = True


METHODS = {
    "profile": Method(profile.limits, work=lambda fit, request: len(fit.data)),
    "calibrated": Method(calibrated.limits, work=lambda fit, request: calibrated.COST * len(fit.data)),
    "wald": Method(wald.limits),
    "bootstrap": Method(bootstrap.limits, work=lambda fit, request: request.runs),
    "slice": Method(slices.limits, slices.parameter_limits),
    "weibayes": Method(weibayes.limits, offered=False),
    "none": Method(lambda fit, quantity, best, request: np.array([best.value, best.value]), offered=False),
}
OFFERED = tuple(name for name, method in METHODS.items() if method.offered)


def work_of_a_limit(fit: Fit, request: LimitRequest) -> int:
    fits = (fit, *fit.joined_with(request))
    return sum(METHODS[each.limits_given(request).method].work(each, request) for each in fits)


def prediction(fit: Fit, of: Callable[[Fit], Quantity], request: LimitRequest | None) -> Bounds:
    """The fit's estimates of a quantity, with limits that cover every model which the data leave open."""
    own = bounds(fit, of(fit), request)
    if request is None or request.method == "none":
        return own
    alike = replace(request, unbiased=False, widened=fit.limits_given(request).widened)
    return own.covering(bounds(each, of(each), alike) for each in fit.joined_with(request))


def bounds(fit: Fit, quantity: Quantity, request: LimitRequest | None) -> Bounds:
    """The estimates as shown. With no request, each limit repeats the estimate."""
    best = fit.at_peak(quantity)
    if request is None:
        return Bounds(*map(quantity.shown, [best.value] * 3))
    request = fit.limits_given(request)
    lower, upper = _found(METHODS[request.method].limits, fit, quantity, best, request)
    return Bounds(*map(quantity.shown, (_estimated(fit, quantity, best, request), lower, upper)))


def estimates(fit: Fit, request: LimitRequest) -> list[Estimate]:
    """The parameters, with their limits, and the standard errors of their maximum-likelihood estimates."""
    asked, request, quantity = request, fit.limits_given(request), fit.parameters()
    method, best = METHODS[request.method], fit.at_peak(quantity)
    limits = _found(method.parameter_limits or method.limits, fit, quantity, best, request)
    figures = np.vstack([_estimated(fit, quantity, best, request), limits]).T
    rows = []
    for row, working, top, error in zip(fit.reported, figures, best.value, best.error, strict=True):
        if row.fixed is not None:
            rows.append(Estimate(row.label, row.fixed))
            continue
        value, lower, upper = row.link.shown(working).tolist()
        if row.link.falling:
            lower, upper = upper, lower
        rows.append(Estimate(row.label, value, lower, upper, float(abs(row.link.slope(top)) * error)))
    return fit.reviewed(rows, asked)


def _estimated(fit: Fit, quantity: Quantity, best: AtPeak, request: LimitRequest) -> Floats:
    """With no failures there is no estimate of either kind."""
    if not (request.unbiased and fit.free and fit.data.failures):
        return best.value
    if why := fit.why_not_calibrated():
        raise NoAnswer(f"There are no median-unbiased estimates, because {why}. Leave out estimate=unbiased.")
    return calibrated.unbiased(fit, quantity, best, request)


def _found(limits: Limits, fit: Fit, quantity: Quantity, best: AtPeak, request: LimitRequest) -> Floats:
    # One-sided limits at 50% are the estimate, unless they allow for its bias.
    at_the_top = request.z == 0 and request.method != "calibrated" and np.isfinite(best.error).all()
    if at_the_top or not fit.free:
        return np.array([best.value, best.value])
    return limits(fit, quantity, best, request)
