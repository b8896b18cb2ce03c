"""The predictions of a report on lives: the answer's first sentences, and their figures."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from relxl.errors import RelError, listing
from relxl.sheet.cells.values import Grid
from relxl.sheet.results import words
from relxl.sheet.results.report import canvas
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.formulas import Percent
from relxl.sheet.results.report.study import Study
from relxl.stats.inference.quantity import Bounds
from relxl.stats.models.model import Structure
from relxl.stats.numerics.arrays import Floats, distinct_rows

USE_STRESSES = 3  # that a sheet with no list of columns has cells for
_PERCENTILES = (0.01, 0.1, 0.5)
_FAR_BEYOND = 2  # times the longest in the data
_REMARK_ROOM = 22  # characters
_NAMED_GROUPS = 4  # a sentence gives the figures of so many


def ask_for_levels(report: Report, study: Study) -> None:
    missing = [each.label for each in study.used if each.level is None]
    if len(study.used) > USE_STRESSES == len(study.inputs.use) and not study.inputs.choices:
        report.answer.append(f"With more than {USE_STRESSES} stresses, predict life in use with REL_LIFE.")
    else:
        where = ", in the list of columns" if study.inputs.choices else ""
        report.answer.append(f"To predict life in use, give the {listing(missing)} in use{where}.")


def write_predictions(report: Report, study: Study) -> None:
    conditions, life, pfail = study.conditions, study.life, study.pfail
    if conditions is None or life is None:
        ask_for_levels(report, study)
        return
    names = [study.model.acceleration.describe(row) for row in conditions]
    _life_rows(report, study, study.inputs.fraction, life)
    if pfail is not None and study.time is not None:
        scale, word = (1_000_000, "ppm") if words.in_ppm(float(pfail.value.max())) else (100, "%")
        formula = partial(study.formula_with_limits, "REL_PFAIL", study.time)
        label = f"{word} failed by {study.at(words.typed(study.time))}"
        _rows(report, study, label, Bounds(*scale * np.array(pfail)), lambda use: f"{scale}*{formula(use)}")
    if len(names) == 1:
        report.answer.append(_in_words(study, names[0], life))
    elif len(names) <= _NAMED_GROUPS and np.isfinite(life.value).all():
        figures = words.figures_to_tell(life.value.tolist())
        describe, factors = study.model.acceleration.describe_one, study.model.acceleration.factors
        groups = (", ".join(describe(place, row) for place in factors) for row in conditions)
        each = [
            f"{study.at(words.number(t, figures))} for {n}" for t, n in zip(life.value, groups, strict=True)
        ]
        use = _stresses_in_words(study, conditions[0])
        share = words.typed_percent(study.inputs.fraction)
        report.answer.append(f"{f'In use ({use}), ' * bool(use)}{share} fail by {listing(each)}.")
    report.answer += filter(None, [study.why_no_life])
    if (ratio := study.predictor.size_ratio) != 1:
        report.answer.append(
            f"That is for a product {words.typed(ratio)} times the size of the tested units."
        )
    if len(names) < math.prod(len(each.groups) for each in study.model.acceleration.factors.values()):
        report.notes.append(
            f"Only the first {len(names)} groups have predictions here. REL_LIFE gives the others."
        )
    furthest = max([study.time or 0, *life.value[np.isfinite(life.value)]])
    if not study.used and furthest > _FAR_BEYOND * study.longest > 0:
        last = study.at(words.typed(study.longest))
        report.answer.append(f"The data end at {last}, so figures far beyond that rest on the model alone.")


def write_pooled_life(report: Report, pooled: Study) -> None:
    """Of groups that show no difference. `pooled` is the same model without them."""
    if (life := pooled.life) is not None and np.isfinite(life.value).all():
        report.section()
        _life_rows(report, pooled, pooled.inputs.fraction, life, ", all groups")
        report.answer.insert(1, f"Taken together, {_in_words(pooled, '', life)}")


def write_other_lives(report: Report, study: Study) -> None:
    """A few more percentiles and the mean. One that the model does not have is left out."""
    conditions = study.conditions
    if conditions is None:
        return
    report.section()
    for fraction in _PERCENTILES if len(conditions) <= _NAMED_GROUPS else ():
        if not math.isclose(fraction, study.inputs.fraction):
            with suppress(RelError):
                _life_rows(report, study, fraction, study.predictor.life(np.array([fraction]), conditions))
    with suppress(RelError):
        mean = study.predictor.mean_life(conditions)
        _rows(report, study, study.in_unit("MTTF"), mean, partial(study.formula_with_limits, "REL_MTTF"))


def write_acceleration_factors(report: Report, study: Study) -> None:
    """Life in use over life in each leg. That is the same for every group and, with one mode, at every percentile."""
    conditions, acceleration = study.conditions, study.model.acceleration
    single = study.model.structure in (Structure.SINGLE, Structure.LIMITED)
    if (
        conditions is None
        or not study.used
        or study.why_no_life
        or not single
        or study.data.history is not None
    ):
        return
    groups, legs = list(acceleration.factors), study.data.stress[study.data.count > 0]
    legs[:, groups] = conditions[0, groups]
    legs = distinct_rows(legs)[0]
    more = f", for the first {canvas.LEGS} of {len(legs)} legs" if len(legs) > canvas.LEGS else ""
    fraction, rows = study.inputs.fraction, np.vstack([conditions[:1], legs[: canvas.LEGS]])
    lives = study.fit.time_at(np.full(len(rows), -math.log1p(-fraction) / study.predictor.size_ratio), rows)
    life = partial(study.formula, "REL_LIFE", Percent(fraction))
    report.section(f"Acceleration factor{more}")
    for leg, there in zip(rows[1:], lives[1:], strict=True):
        name = _stresses_in_words(study, leg)
        formula = f"{life(study.as_typed(conditions[0]))}/{life([list(acceleration.shown(leg))])}"
        report.add(f"    {name}", lives[0] / there, formula=formula)


def _stresses_in_words(study: Study, condition: Floats) -> str:
    """Without the condition's groups."""
    acceleration = study.model.acceleration
    places = (place for place in range(len(condition)) if place not in acceleration.factors)
    return ", ".join(acceleration.describe_one(place, condition) for place in places)


def _life_rows(report: Report, study: Study, fraction: float, life: Bounds, whose: str = "") -> None:
    label = study.in_unit(f"Time to {words.typed_percent(fraction)} failed{whose}")
    _rows(report, study, label, life, partial(study.formula_with_limits, "REL_LIFE", Percent(fraction)))


def _rows(report: Report, study: Study, label: str, bounds: Bounds, formula: Callable[[Grid], str]) -> None:
    conditions: Floats | None = study.conditions
    assert conditions is not None
    if len(conditions) > 1:
        report.add(label)
    for condition, row in zip(conditions, np.array(bounds).T, strict=True):
        name, text = study.model.acceleration.describe(condition), formula(study.as_typed(condition))
        if len(conditions) > 1:
            report.add(f"    {name}", *row, formula=text)
        else:
            report.add(
                label,
                *row,
                remark="in use" if len(name) > _REMARK_ROOM else name and f"at {name}",
                formula=text,
            )


def _in_words(study: Study, condition: str, life: Bounds) -> str:
    request, share = study.request, words.typed_percent(study.inputs.fraction)
    limits = f"{'one-sided ' * (request.sides == 1)}{words.typed_percent(request.confidence)} limits:"
    value, lower, upper = np.array(life)[:, 0].tolist()
    spelt = partial(words.number, figures=words.figures_to_tell([value, lower, upper]))
    parts = []
    if math.isfinite(value):
        parts.append(
            f"{share} of units fail by {study.at(spelt(value))} ({limits} {words.span(lower, upper, spelt)})"
        )
    if study.pfail is not None and study.time is not None:
        value, lower, upper = np.array(study.pfail)[:, 0].tolist()
        by = study.at(words.typed(study.time))
        span = f"{'' if parts else f'{limits} '}{words.span(lower, upper, words.percent)}"
        parts.append(f"{words.percent(value)} fail by {by} ({span})")
    text = ", and ".join(parts) or f"this model gives no time by which {share} of units fail"
    text = f"In use ({condition}), {text}" if condition else text
    return f"{text[0].upper()}{text[1:]}."
