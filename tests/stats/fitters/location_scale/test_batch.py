"""A batch's fits against the fit of each of its data sets alone, which other tests hold to survreg and scipy."""

from dataclasses import replace

import numpy as np
import pytest

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.data.observations import Batch
from relxl.stats.fitters.location_scale.batch import batch_peaks, separate_peaks
from relxl.stats.fitters.location_scale.fit import fit_location_scale, fixed_phi
from relxl.stats.models.distributions import DISTRIBUTIONS
from relxl.stats.models.laws import EYRING
from relxl.stats.models.model import Model
from relxl.stats.models.terms import Acceleration, Factor, Term

GROUP = np.repeat([0, 1, 2], [2, 5, 40])
FACTOR, LAW = Factor.on(0, ("A", "B", "C")), Term(EYRING, (1,), "Ea")


@pytest.fixture(autouse=True)
def _quiet_tails():
    with np.errstate(all="ignore"):
        yield


def three_groups():
    """Each unit has a column for its failure and one for its survival. The smallest group often has no failure."""
    life = 1000 * np.random.default_rng(3).weibull(1.5, (25, len(GROUP)))
    stop, stress = np.full_like(life, 900), np.column_stack([GROUP, np.where(GROUP == 2, 150, 125)])
    count = np.hstack([life < stop, life >= stop]).astype(float)
    return Batch(np.hstack([life, stop]), np.hstack([life, np.inf * stop]), count, np.vstack([stress] * 2))


BATCH = three_groups()


def alone(batch, model, columns=slice(None)):
    for start, end, count in zip(batch.start, batch.end, batch.count, strict=True):
        data = LifeData(start=start, end=end, count=count, stress=batch.stress).take(columns)
        try:
            yield fit_location_scale(replace(data, stress=data.stress[:, : len(model.reference)]), model)
        except NoAnswer:
            yield None


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
@pytest.mark.parametrize(
    ("terms", "fixed"),
    [((FACTOR,), ()), ((LAW,), ()), ((FACTOR, LAW), (("Ea", 0.3),)), ((FACTOR,), (("ln ratio B", 0.2),))],
)
def test_one_model_for_all_groups(name, terms, fixed):
    batch, distribution, acceleration = BATCH, DISTRIBUTIONS[name], Acceleration(terms, ("lot", "T"))
    model = Model((distribution,), acceleration, fixed=fixed, reference=(0, 100))
    held = fixed_phi(model)
    start = np.where(np.isnan(held), [7, *[0] * (len(held) - 2), 1], held)[None]
    found = np.column_stack(
        batch_peaks(batch, distribution, acceleration, np.array([0.0, 100]), start, np.isnan(held))
    )
    expected = [[*fit.phi, fit.loglik] if fit else [np.nan] * (len(held) + 1) for fit in alone(batch, model)]
    assert found == pytest.approx(np.array(expected), abs=1e-6, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "start"), [("weibull", (7, 1)), ("lognormal", (7, 1)), ("normal", (900, 500))]
)
def test_a_fit_for_each_group(name, start):
    distribution, group, wanted = DISTRIBUTIONS[name], np.tile(GROUP, 2), np.ones((25, 3), dtype=bool)
    starts, free = np.full((25, 3, 2), start, dtype=float), np.ones(2, dtype=bool)
    found = separate_peaks(BATCH, group, distribution, starts, free, wanted)
    fits = [alone(BATCH, Model((distribution,)), group == each) for each in range(3)]
    expected = np.transpose([[fit.loglik if fit else np.nan for fit in own] for own in fits])
    assert 0 < np.isnan(expected).sum() < 25
    assert found == pytest.approx(expected, abs=1e-6, nan_ok=True)
