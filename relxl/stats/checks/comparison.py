"""The distributions against each other, by AIC."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

from scipy import special

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters.catalogue import fit
from relxl.stats.inference.fit import Fit
from relxl.stats.models.distributions import DISTRIBUTIONS, Distribution
from relxl.stats.models.model import Model


@dataclass(frozen=True)
class Ranking:
    """`fits` by rising AIC; `refused` pairs each other distribution with the reason."""

    fits: list[Fit]
    refused: list[tuple[str, str]]

    @property
    def weights(self) -> list[float]:
        """Akaike weights: each model's share of the support."""
        weights: list[float] = special.softmax([-each.aic / 2 for each in self.fits]).tolist()
        return weights


def rank_distributions(data: LifeData, model: Model, but: Collection[Distribution] = ()) -> Ranking:
    """Fit every single distribution under the model's laws, `but` some."""
    if not data.failures:
        raise NoAnswer("No unit failed, so the data cannot tell one distribution from another.")
    fits, refused = [], []
    for name, distribution in DISTRIBUTIONS.items():
        if distribution in but:
            continue
        try:
            fits.append(fit(data, replace(model, distributions=(distribution,))))
        except NoAnswer as refusal:
            refused.append((name, refusal.message))
    if not fits:
        raise NoAnswer(refused[0][1])
    return Ranking(sorted(fits, key=lambda each: each.aic), refused)
