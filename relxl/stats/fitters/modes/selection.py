"""How many modes, and which distribution for each: every candidate mixture, weighed by its BIC."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations

import numpy as np

from relxl.errors import Caution, NoAnswer, RelError
from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters.location_scale.fit import reference_stress
from relxl.stats.fitters.modes.guard import FEWEST_FAILURES, Flaw
from relxl.stats.fitters.modes.labels import numbers
from relxl.stats.fitters.modes.search import Solution, search
from relxl.stats.fitters.modes.space import LIFE, Frame, Space, read_modes
from relxl.stats.models.distributions import LOGNORMAL, NORMAL, WEIBULL
from relxl.stats.models.model import Model, Structure
from relxl.stats.models.support import require_support
from relxl.stats.numerics import caps

FAMILIES = (LOGNORMAL, WEIBULL, NORMAL)
MOST_ROWS = 200_000
_MOST_RANKED_ROWS = 400_000  # candidates × distinct rows
_SURE = 0.9
_LEFT_OPEN, _MOST_OPEN = 0.02, 4  # the least odds against the best candidate, and the most that limits join

# What the data may hold, where a solution with this flaw had the higher likelihood.
SET_ASIDE = {
    Flaw.NO_FAILURES: 'some units may be unable to fail: try a model such as "limited weibull"',
    Flaw.FEW_FAILURES: f"it has a mode of fewer than {FEWEST_FAILURES} failures, too few to fit; look at those units",
    Flaw.ONE_STRESS: "it has a mode that fails at one stress only, whose acceleration is unknown",
}


@dataclass(frozen=True, eq=False)
class Candidate:
    """`solution` is None where the candidate has no sound maximum."""

    text: str
    modes: int
    solution: Solution | None
    bic: float
    probability: float = 0.0


@dataclass(frozen=True, eq=False)
class Ranking:
    """The candidates, most probable first, and the doubts about the choice."""

    candidates: list[Candidate]
    doubts: list[str]

    def by_count(self) -> dict[int, float]:
        counts = sorted({candidate.modes for candidate in self.candidates})
        return {count: sum(c.probability for c in self.candidates if c.modes == count) for count in counts}

    def left_open(self) -> list[Candidate]:
        """The most probable of the other candidates, less those with a normal mode, whose early lives fall below 0."""
        best, *others = self.candidates
        return [
            each
            for each in others
            if each.solution
            and each.probability >= _LEFT_OPEN * best.probability
            and all(mode.distribution is not NORMAL for mode in each.solution.modes)
        ][:_MOST_OPEN]

    @property
    def unrivalled(self) -> str | None:
        """A sentence if one count of modes has all the probability only because no other could be fitted."""
        fitted = {candidate.modes for candidate in self.candidates if candidate.solution}
        if len(fitted) > 1 or len(self.by_count()) == 1:
            return None
        return (
            f"The data cannot tell how many modes there are: only models of {count_text(*fitted)} could be fitted, "
            "so the probabilities compare those alone."
        )


def space_for(data: LifeData, model: Model, named: int = 0) -> Space:
    """The parameters of a model on tidy data."""
    caps.check_work(len(data), MOST_ROWS, "The number of distinct rows", "Round the times, or use readouts.")
    modes, reference = read_modes(model, named), reference_stress(data, model)
    return Space(model.structure, modes, Frame.of(data, model.acceleration, reference), reference)


def arrangements(solution: Solution, names: tuple[str, ...]) -> list[tuple[Solution, bool]]:
    """Each way to number a solution's modes, and whether it puts the shortest-lived first.

    A mode that the data name by a number keeps that number, and only the others are put in order.
    """
    pinned = numbers(names, len(solution.modes))
    ways = [solution.arranged(order) for order in permutations(range(len(solution.modes)))]
    loose = [g for g in range(len(solution.modes)) if g not in pinned]
    return [
        (way, bool((np.diff(way.blocks[loose, LIFE]) >= 0).all()))
        for way in ways
        if not pinned or way.named == pinned
    ]


def in_order(solution: Solution, names: tuple[str, ...]) -> Solution:
    return next(way for way, ascending in arrangements(solution, names) if ascending)


def bic(loglik: float, space: Space, units: float) -> float:
    return int(space.free.sum()) * math.log(units) - 2 * loglik


def rank(data: LifeData, model: Model, most: int) -> Ranking:
    """Rank the mixtures of up to `most` modes on tidy data. `model` gives the laws.

    Each count of modes has the same prior probability, shared equally among its candidates.
    """
    require_support("The search for modes", data)
    names = data.mode_names
    if len(names) > most:
        raise RelError(
            f"The mode column names {len(names)} modes, but at most {most} can be mixed. Merge some names, "
            'or use a model such as "competing weibull".'
        )
    if not data.failures:
        raise NoAnswer("No unit failed, so there are no failure modes to find.")
    counts = range(max(len(names), 1), most + 1)
    mixtures = [each for count in counts for each in combinations_with_replacement(FAMILIES, count)]
    caps.check_work(
        len(data) * len(mixtures),
        _MOST_RANKED_ROWS,
        "candidates × distinct rows",
        "Round the times, or name the model.",
    )
    texts, solutions, scores = [], [], []
    flawed: dict[float, Flaw] = {}
    for distributions in mixtures:
        space = space_for(data, Model(distributions, model.acceleration, Structure.MIXTURE))
        found = search(space, data)
        best = next((in_order(each, names) for each in found if each.flaw is Flaw.NONE), None)
        texts.append(best.text if best else "+".join(distribution.name for distribution in distributions))
        solutions.append(best)
        scores.append(bic(best.loglik, space, data.units) if best else np.inf)
        for each in (each for each in found if each.flaw in SET_ASIDE):
            idle = space.shape[1] - 1 if each.flaw is Flaw.NO_FAILURES else 0  # parameters that do nothing
            flawed[bic(each.loglik, space, data.units) - idle * math.log(data.units)] = each.flaw
    if min(scores) == np.inf:
        raise NoAnswer(
            "No mixture has a sound best fit that agrees with the mode column: a mode has too few failures. "
            "Clear that mode's labels, or use a competing model with its spread fixed."
        )
    rivals = np.array([sum(len(other) == len(each) for other in mixtures) for each in mixtures])
    odds = np.exp((min(scores) - np.array(scores)) / 2) / rivals
    candidates = [
        Candidate(text, len(each), solution, score, float(share))
        for text, each, solution, score, share in zip(
            texts, mixtures, solutions, scores, odds / odds.sum(), strict=True
        )
    ]
    ranking = Ranking(sorted(candidates, key=lambda c: (-c.probability, c.bic)), [])
    ranking.doubts.extend(_doubts(ranking))
    if flawed and min(flawed) < min(scores) - 2:
        ranking.doubts.append(set_aside(flawed[min(flawed)]))
    return ranking


def set_aside(flaw: Flaw) -> Caution:
    return Caution(f"A better fit was set aside: {SET_ASIDE[flaw]}.")


def count_text(count: int) -> str:
    return f"{count} mode{'s' if count > 1 else ''}"


def _doubts(ranking: Ranking) -> list[str]:
    counts, best = ranking.by_count(), ranking.candidates[0]
    doubts: list[str] = []
    if counts[best.modes] < _SURE:
        other = max((count for count in counts if count != best.modes), key=counts.__getitem__)
        doubts.append(
            Caution(
                f"The data cannot choose between {count_text(best.modes)} ({counts[best.modes]:.0%}) and "
                f"{count_text(other)} ({counts[other]:.0%}). Test more units, or add the results of failure analysis."
            )
        )
    if best.probability < _SURE * counts[best.modes]:
        second = next(c for c in ranking.candidates[1:] if c.modes == best.modes)
        doubts.append(
            f"The data cannot choose between {best.text} ({best.probability:.0%}) and {second.text} "
            f"({second.probability:.0%}). Their tails differ, so predict with both."
        )
    return doubts
