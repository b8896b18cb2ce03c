"""A model such as "weibull or lognormal": what the data chose, for results that show one distribution."""

from __future__ import annotations

from dataclasses import replace

from relxl.errors import NoAnswer, listing
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.results import words
from relxl.stats.fitters import catalogue
from relxl.stats.inference.fit import Fit


def title(fit: Fit) -> str:
    return fit.model.distributions[0].title


def choice_in_words(fit: Fit) -> str:
    """Which candidates the data reject, and what that means for the limits."""

    def named(fits: list[Fit]) -> str:
        behind = [words.number(round(fit.loglik - each.loglik, 2), 2) for each in fits]
        return f"{listing([f'the {title(each)}' for each in fits])} (loglik lower by {listing(behind)})"

    kept, rejected = ([each for each in fit.rivals if fit.rejects(each) is out] for out in (False, True))
    sentences = [f"The data reject {named(rejected)}."] if rejected else []
    if kept:
        whom = "both" if len(kept) == 1 else "all of these"
        sentences.append(f"The data do not reject {named(kept)}, so the limits of predictions cover {whom}.")
    return " ".join(sentences)


def choice_notes(fit: Fit) -> list[str]:
    """For a table of the likeliest candidate."""
    if not fit.rivals:
        return []
    if not fit.data.failures:
        return [
            f"With no failures, no distribution is rejected. These parameters are those of the {title(fit)}."
        ]
    return [f"The {title(fit)} fits best, and the parameters are its own. {choice_in_words(fit)}"]


def likeliest(problem: LifeProblem, what: str = "This result") -> LifeProblem:
    """The problem with one distribution, and a note that names it."""
    if not problem.model.is_open:
        return problem
    try:
        model, why = catalogue.fit(problem.data, problem.model).model, "which fits best"
    except NoAnswer:  # groups can be compared although their joint model has no fit
        model, why = problem.model.candidates()[0], "which is named first: the candidates cannot be ranked"
    note = f"{what} is for the {model.distributions[0].title} alone, {why}."
    return replace(problem, model=model, notes=(*problem.notes, note))
