"""Fits each model of several modes, or says why it has no best fit."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import numpy as np

from relxl.errors import Caution, NoAnswer, RelError
from relxl.stats.data.life_data import UNKNOWN_MODE, LifeData
from relxl.stats.fitters.modes.chosen import ChosenFit
from relxl.stats.fitters.modes.fit import ModesFit
from relxl.stats.fitters.modes.guard import FEWEST_FAILURES, Flaw, is_peak
from relxl.stats.fitters.modes.labels import numbers, tidy
from relxl.stats.fitters.modes.likelihoods import Competing, Likelihood, Mixture
from relxl.stats.fitters.modes.search import Solution, fit_alone, modes_of_rows, search, working_block
from relxl.stats.fitters.modes.selection import (
    SET_ASIDE,
    Candidate,
    arrangements,
    bic,
    in_order,
    rank,
    set_aside,
    space_for,
)
from relxl.stats.fitters.modes.space import LIFE, WEIGHT, Space
from relxl.stats.models.model import MOST_COMPETING, MOST_MIXED, Model, Structure
from relxl.stats.numerics.arrays import Floats
from relxl.stats.numerics.newton import maximise

_CLEARLY_BETTER = 2.0  # in log-likelihood


def fit_modes(data: LifeData, model: Model) -> ModesFit:
    if model.structure is Structure.LIMITED:
        data = replace(data, mode=None)
    fitter = {
        Structure.MIXTURE: _mixture,
        Structure.MODES: _most_probable,
        Structure.LIMITED: _limited,
        Structure.COMPETING: _competing,
    }[model.structure]
    return fitter(tidy(data), model)


def _finish(
    data: LifeData, model: Model, surface: Likelihood, start: Floats, named: tuple[int, ...]
) -> ModesFit:
    space = surface.space
    peak = maximise(surface, start, space.basis, False, evaluations=80)
    if space.free.any() and not is_peak(space, peak)[0]:
        raise NoAnswer(
            "The likelihood has no clear maximum: the data say too little about one of the modes. Fix a "
            "parameter that you know, or use fewer modes."
        )
    return ModesFit(data, model, space.reference, space.reported, surface, peak, space.basis, False, named)


def _from_solution(data: LifeData, model: Model, space: Space, solution: Solution) -> ModesFit:
    mixture = Mixture(space, data, modes_of_rows(data, solution.named))
    start = space.with_weights(solution.blocks[None], solution.log_weights[None])
    return _finish(data, model, mixture, start, solution.named)


def _known(data: LifeData, model: Model, space: Space) -> ModesFit | None:
    """The model, if every parameter is fixed. Otherwise there must be failures to fit."""
    if space.free.any():
        if not len(data):
            missing = ", ".join(row.label for row in space.reported if row.fixed is None)
            raise RelError(
                f"data is blank. Give life data, or fix every parameter in options; not fixed: {missing}."
            )
        if not data.failures:
            raise NoAnswer(
                f"None of the {data.units:,.0f} units failed, so there are no modes to fit. For a limit on life, "
                'use a single distribution with its shape fixed, such as "weibull" with shape=2.'
            )
        return None
    theta, names = space.hold(np.zeros((1, *space.shape))), data.mode_names
    if space.competing:
        mode = np.full(len(data), UNKNOWN_MODE) if data.mode is None else data.mode
        return _finish(data, model, Competing(space, data, mode, theta), theta, tuple(range(len(names))))
    ways = [numbers(names, len(space.modes))] if numbers(names, len(space.modes)) else _namings(space, names)
    mixtures = {named: Mixture(space, data, modes_of_rows(data, named)) for named in ways}
    named = max(mixtures, key=lambda way: np.nan_to_num(mixtures[way](theta).value[0], nan=-np.inf))
    return _finish(data, model, mixtures[named], theta, named)


def _namings(space: Space, names: tuple[str, ...]) -> list[tuple[int, ...]]:
    return list(permutations(range(len(space.modes)), len(names)))


def _mixture(data: LifeData, model: Model) -> ModesFit:
    count, names = len(model.distributions), data.mode_names
    if count > MOST_MIXED:
        raise RelError(f"model has {count} modes, but a mixture may have at most {MOST_MIXED}.")
    if len(names) > count:
        raise RelError(
            f"The mode column names {len(names)} modes, but the model has {count}. Add a mode to the model, "
            "or merge some names."
        )
    space = space_for(data, model)
    if known := _known(data, model, space):
        return known
    found = search(space, data)
    sound = [each for each in found if each.flaw is Flaw.NONE]
    ways = [way for each in sound for way in arrangements(each, names) if way[0].modes == space.modes]
    if not ways:
        raise _no_mixture(data, found, count)
    # A mode whose life is fixed is known by that, and not by its place.
    any_order = not space.free[:, LIFE].all()
    best, ascending = next((way for way in ways if way[1] or any_order), ways[0])

    notes = []
    if not ascending and not any_order:
        notes.append("Mode 1 is not the shortest-lived: no sound fit has the modes in the order written.")
    elif sound[0].loglik > best.loglik + _CLEARLY_BETTER and not model.fixed:
        other = in_order(sound[0], names)
        notes.append(
            Caution(f"In another order the modes fit better: {other.text} has loglik {other.loglik:.2f}.")
        )
    higher = next((each for each in found if each.flaw in SET_ASIDE), best)
    if higher.loglik > best.loglik + _CLEARLY_BETTER:
        notes.append(set_aside(higher.flaw))
    if not model.fixed and not names:
        notes += _one_would_do(data, space, best.loglik)
    fitted = _from_solution(data, model, space, best)
    fitted.notes = tuple(notes)
    return fitted


def _one_would_do(data: LifeData, space: Space, loglik: float) -> list[str]:
    for mode in dict.fromkeys(space.modes):
        try:
            alone = fit_alone(space, data, mode, range(1))
        except NoAnswer:
            continue
        if alone.free * np.log(data.units) - 2 * alone.loglik < bic(loglik, space, data.units):
            return [
                Caution(
                    f"A single {mode.name} has the lower BIC, so these modes may be due to chance. See REL_MODES."
                )
            ]
    return []


def _no_mixture(data: LifeData, found: list[Solution], count: int) -> NoAnswer:
    flaws = [each.flaw for each in found]
    if data.failures < FEWEST_FAILURES * count and not data.mode_names:
        return NoAnswer(
            f"There are {data.failures:g} failures, and each of {count} modes needs at least {FEWEST_FAILURES}. "
            "Use a single distribution, or fix the spread of each mode."
        )
    if Flaw.COLLAPSED in flaws and (data.count[data.exact] > 1).sum() * 2 > data.exact.sum():
        return NoAnswer(
            "A mode collapses onto tied times, where the likelihood has no maximum. If the times are readouts, "
            "give them as readouts or as start and end; or fix the spread of each mode."
        )
    cause = next((flaw for flaw in flaws if flaw in SET_ASIDE), None)
    if cause is not None:
        return NoAnswer(
            f"The best fit of {count} modes is not sound: {SET_ASIDE[cause]}. You could also use fewer modes."
        )
    return NoAnswer(
        f"The data do not show {count} modes: in every fit one collapses onto a few failures, or cannot be "
        "told from another. Use fewer modes, or fix a parameter that you know."
    )


def _most_probable(data: LifeData, model: Model) -> ModesFit:
    if not len(data):
        raise RelError(
            'data is blank, and "modes" chooses its model from the data. Name the mixture instead.'
        )
    ranking = rank(data, model, MOST_MIXED)
    best = ranking.candidates[0]

    def fit(candidate: Candidate) -> ModesFit:
        assert candidate.solution is not None
        distributions = tuple(mode.distribution for mode in candidate.solution.modes if mode.distribution)
        mixture = replace(model, distributions=distributions, structure=Structure.MIXTURE)
        return _from_solution(data, mixture, space_for(data, mixture), candidate.solution)

    def others() -> list[ModesFit]:
        fits = []
        for candidate in ranking.left_open():
            with suppress(NoAnswer):  # it has no clear maximum, and so no limits
                fits.append(fit(candidate))
        return fits

    fitted = ChosenFit.of(fit(best), others)
    fitted.chosen = ("model", best.text), ("probability", best.probability)
    caveat = (
        f"{ranking.unrivalled or ''} Only the limits of method=calibrated allow for the choice of the model."
    )
    fitted.notes = (*ranking.doubts, caveat.lstrip())
    return fitted


def _limited(data: LifeData, model: Model) -> ModesFit:
    space = space_for(data, model)
    if known := _known(data, model, space):
        return known
    found = search(space, data)
    best = next((each for each in found if each.flaw is Flaw.NONE), None)
    if space.free[0, WEIGHT]:
        mode = space.modes[0]
        if best is None or best.loglik < fit_alone(space, data, mode, range(1)).loglik + 1e-6:
            if found and found[0].log_weights[0] < np.log(0.99):
                raise _no_plateau()
            raise NoAnswer(
                f'The failures do not level off, so the best fraction is 1. Use "{mode.name}" without '
                '"limited", or fix a fraction that you know, as in fraction=0.1.'
            )
    if best is None or found[0].loglik > best.loglik + 1e-3:
        raise _no_plateau()
    return _from_solution(data, model, space, best)


def _no_plateau() -> NoAnswer:
    return NoAnswer(
        "The failures are too few, or too close in time, to show both how many units can fail and how fast. "
        "Fix the shape or sigma with a value that you know."
    )


def _competing(data: LifeData, model: Model) -> ModesFit:
    count = len(data.mode_names)
    if not count and model.fixed:
        count = max(2, *(int(name.rpartition(" ")[2]) for name, _ in model.fixed))
    if count < 2:
        found = f'names only "{data.mode_names[0]}"' if count else "is missing or blank"
        raise RelError(
            f"A competing model needs a column headed mode that names two modes or more, but it {found}. "
            'Without one, use a mixture such as "weibull+weibull".'
        )
    if count > MOST_COMPETING or len(model.each_mode(count)) != count:
        most = min(len(model.each_mode()), MOST_COMPETING)
        raise RelError(
            f"The mode column names {count} modes, but the model allows for {most}. Merge some names."
        )
    space = space_for(data, model, count)
    if known := _known(data, model, space):
        return known
    if data.mode is None:
        raise RelError("A competing model needs a column headed mode, unless options fix every parameter.")
    theta = space.from_working(np.array([_own_start(data, space, g) for g in range(count)]))
    if not np.isfinite(theta).all():
        raise NoAnswer("No normal life with a positive mean fits one of the modes. Try lognormal or weibull.")
    if (data.failed & ~data.exact).any():  # the nodes of the integrals are placed again for a better θ
        theta = maximise(Competing(space, data, data.mode, theta), theta, space.basis, False, 1e-2, 30).theta
    return _finish(data, model, Competing(space, data, data.mode, theta), theta, tuple(range(count)))


def _own_start(data: LifeData, space: Space, g: int) -> Floats:
    """Mode g alone, with other modes' failures as removals. For exact times and known modes it is the maximum."""
    own = data.failed & (data.mode == g)
    alone = replace(data, end=np.where(own, data.end, np.inf), mode=None, mode_names=())
    try:
        return working_block(fit_alone(space, alone, space.modes[g], range(g, g + 1)))
    except NoAnswer as refusal:
        raise NoAnswer(f'Mode {g + 1}, "{data.mode_names[g]}": {refusal.message}') from None
