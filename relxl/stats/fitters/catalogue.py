"""The table of fitters, each with what it accepts, and the one way to get a fit."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from importlib import import_module

from relxl.errors import NoAnswer, RelError
from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters.location_scale.fit import fit_location_scale, has_no_memory
from relxl.stats.inference.fit import Fit
from relxl.stats.models.model import Model, Structure
from relxl.stats.models.support import Feature, features
from relxl.stats.numerics.memo import Memo


@dataclass(frozen=True)
class Fitter:
    fit: Callable[[LifeData, Model], Fit]
    accepts: set[Feature]
    suits: Callable[[LifeData, Model], bool] = lambda data, model: True


def _loaded_on_use(module: str, name: str) -> Callable[[LifeData, Model], Fit]:
    """Most sheets never need these fitters, and their first answer should not wait for them."""
    return lambda data, model: getattr(import_module(f"{__package__}.{module}"), name)(data, model)


FITTERS = (  # the first that accepts every feature is used
    Fitter(fit_location_scale, {Feature.SIGNED_VALUES}),
    Fitter(fit_location_scale, {Feature.LATE_ENTRY}, has_no_memory),
    Fitter(_loaded_on_use("modes.models", "fit_modes"), {Feature.SEVERAL_MODES}),
    Fitter(
        _loaded_on_use("modes.models", "fit_modes"),
        {Feature.SEVERAL_MODES, Feature.LATE_ENTRY},
        lambda data, model: model.structure is Structure.COMPETING,
    ),
    Fitter(
        _loaded_on_use("general.accelerated", "fit_accelerated"),
        {Feature.LATE_ENTRY, Feature.CHANGING_STRESS},
    ),
    Fitter(_loaded_on_use("general.threshold", "fit_threshold"), {Feature.THRESHOLD, Feature.LATE_ENTRY}),
)
_fits: Memo[Fit] = Memo()
_TIE = 1e-6  # in log-likelihood


def fit(data: LifeData, model: Model) -> Fit:
    """The maximum-likelihood fit, or a refusal that says why none exists."""
    if model.is_open and not len(data):
        raise RelError(
            'data is blank, so nothing can choose between the distributions. Name one, without "or".'
        )
    if model.is_open:
        return _likeliest([_candidate(data, each) for each in model.candidates()])
    return _fits.get(data.content, model, lambda: fitter(data, model).fit(data, model))


def _candidate(data: LifeData, model: Model) -> Fit:
    """A candidate with no fit has not been rejected, so the limits cannot do without it."""
    try:
        return fit(data, model)
    except NoAnswer as refusal:
        raise NoAnswer(f"For the {model.distributions[0].title}: {refusal.message}") from None


def _likeliest(fits: list[Fit]) -> Fit:
    """Of those that fit equally well, the first."""
    top = max(each.loglik for each in fits)
    best = next(each for each in fits if each.loglik >= top - _TIE)
    chosen = copy(best)  # the cache holds the original, for the model that names it alone
    chosen.rivals = tuple(each for each in fits if each is not best)
    return chosen


def fitter(data: LifeData, model: Model) -> Fitter:
    """Its fits are not kept, which suits a search that would crowd the sheet's own out of the cache."""
    wanted = features(data, model)
    for each in FITTERS:
        if each.accepts.issuperset(wanted) and each.suits(data, model):
            return each
    names = " together with ".join(feature.value[0] for feature in wanted)
    raise NoAnswer(f"relxl cannot fit {names}. {wanted[0].value[1]}")
