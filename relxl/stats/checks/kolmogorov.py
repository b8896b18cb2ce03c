"""The Kolmogorov-Smirnov test for exact times. Fitting and censoring void its tables, so p is simulated.

The statistic is the largest gap between the model and the Kaplan-Meier estimate, with all legs on one scale of
cumulative hazard. Each simulated test is fitted again.
"""

from __future__ import annotations

import numpy as np

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch
from relxl.stats.inference.fit import Fit
from relxl.stats.models.support import Feature, require_support
from relxl.stats.numerics.arrays import Floats

USUAL_RUNS = 1000
_USUAL_WORK = 1_000_000  # runs × rows
_FEWEST_RUNS = 100


def applies(data: LifeData) -> bool:
    """Whether there are failures, and every one has an exact time."""
    return 0 < data.failures == float(data.count @ data.exact)


def is_coarse(data: LifeData) -> bool:
    """Whether so many failures share a time that the step alone is a large part of the statistic."""
    exact = data.take(data.exact).merged()
    return bool(exact.count.max() > max(2, np.sqrt(data.units) / 2))


def distance(fit: Fit) -> float:
    """The largest gap at a failure between the model and the Kaplan-Meier estimate, with all legs on one scale."""
    require_support(
        "The Kolmogorov-Smirnov test", fit.data, fit.model, {Feature.SEVERAL_MODES, Feature.THRESHOLD}
    )
    data = fit.data
    batch = Batch(data.start[None], data.end[None], data.count[None], data.stress)
    return float(_distances(fit, batch, fit.peak.theta)[0])


def p_value(fit: Fit, runs: int | None, seed: int) -> float:
    """The share of simulated tests, each refitted, that lie as far from their own fit."""
    if runs is None:
        runs = min(USUAL_RUNS, _USUAL_WORK // fit.design.rows)
        if runs < _FEWEST_RUNS:
            raise NoAnswer("The table is too large to simulate by default. Add runs=1000 to simulate it.")
    observed = distance(fit)
    fitted = further = 0
    for batch in fit.design.by_name(fit.model.acceleration).batches(runs, seed):
        thetas = fit.refit(batch)
        sound = ~np.isnan(thetas[:, 0])
        distances = _distances(fit, batch, np.where(sound[:, None], thetas, fit.peak.theta))[sound]
        fitted += len(distances)
        further += int((distances >= observed * (1 - 1e-9)).sum())
    if 2 * fitted < runs:
        raise NoAnswer(f"Only {fitted:,} of {runs:,} simulated tests had a best fit.")
    return (1 + further) / (1 + fitted)


def _distances(fit: Fit, batch: Batch, thetas: Floats) -> Floats:
    cumulative_hazard = fit.cumulative_hazard_at(batch.start, batch.stress, thetas)
    cumulative_hazard, failed, count = np.broadcast_arrays(
        cumulative_hazard, np.isfinite(batch.end), batch.count
    )
    order = np.lexsort([~failed, cumulative_hazard], axis=-1)
    cumulative_hazard, failed, count = (
        np.take_along_axis(values, order, -1) for values in (cumulative_hazard, failed, count)
    )
    at_risk = np.maximum(count[:, ::-1].cumsum(axis=1)[:, ::-1], 1)
    after = (1 - failed * count / at_risk).cumprod(axis=1)
    before = np.column_stack([np.ones(len(after)), after[:, :-1]])
    survival = np.exp(-cumulative_hazard)
    gaps = np.maximum(before - survival, survival - after)
    largest: Floats = np.where(failed & (count > 0), gaps, 0).max(axis=1)
    return largest
