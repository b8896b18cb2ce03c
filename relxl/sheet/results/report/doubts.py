"""The doubts of a report on lives. Each asks the data, names a column or the model, and says what to choose.

A doubt about a guess ends when the user has chosen. One about a poor fit lasts as long as the fit is poor.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from relxl.errors import counted
from relxl.sheet.reading.life.options import CENSORED, FAILED
from relxl.sheet.reading.table.column import Column, label_text
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import holds_counts, holds_numbers, numbers_in
from relxl.sheet.results import words
from relxl.sheet.results.report import unused
from relxl.sheet.results.report.case import NO_RUNOUT, takes_runout
from relxl.sheet.results.report.draft import Doubt
from relxl.sheet.results.report.misfit import poor_fit, rival_distribution
from relxl.sheet.results.report.roles import Role
from relxl.sheet.results.report.status_codes import codes_of
from relxl.sheet.results.report.stress_inputs import StressInput, where_to_give
from relxl.sheet.results.report.study import Study
from relxl.sheet.results.report.usual_laws import is_one_level
from relxl.stats.numerics.arrays import Ints, distinct_rows

_LEVEL = 0.01  # the chance that a table's unused columns raise a doubt for nothing
_TOGETHER = 0.95  # the correlation at which two stresses are all but one
_ROUND = 2  # significant figures


def of_table(study: Study) -> list[Doubt]:
    """They need no fit, so they may explain a refusal too."""
    return [doubt for ask in _OF_TABLE for doubt in ask(study)]


def of_model(study: Study, earlier: Sequence[Doubt]) -> list[Doubt]:
    """While a column is in doubt, no other model is worth trying."""
    settled = not any(doubt.columns for doubt in earlier)
    return list(poor_fit(study, settled)) or list(rival_distribution(study) if settled else ())


def explaining(study: Study) -> list[unused.Finding]:
    return [each for each in study.findings if each.p_value < _LEVEL]


def _unused_column(study: Study) -> Iterator[Doubt]:
    if not (found := explaining(study)):
        return
    first, columns = found[0].column, [each.column for each in found]
    roles = [Role.STRESS] if holds_numbers(first) else []
    roles += [Role.GROUP] if unused.labels_of(first) is not None else []
    if study.reading.roles.lives.assumed and roles == [Role.STRESS]:
        roles.append(Role.FAILURES if holds_counts(first) and study.reading.roles.count else Role.READING)
    also = f" They also change with {listed(columns[1:4])}." if columns[1:] else ""
    yield Doubt(
        f"{first.title} is not used, but the lives change with it ({words.p_value(found[0].p_value)}). "
        f"{study.case.remedy(first, *roles, Role.NOT_USED)}{also}",
        columns,
    )


def _label_in_the_stress(study: Study) -> Iterator[Doubt]:
    """Each group of the label holds whole legs, and one holds several, so the law takes up their difference."""
    data, named = study.data, [each.column.origin for each in explaining(study)]
    if not _fitted(study):
        return
    leg = distinct_rows(data.stress)[1]
    for column in unused.spare_columns(study.problem):
        if column.origin in named or not unused.could_explain(column, data) or not unused.is_label(column):
            continue
        codes = unused.labels_of(column)
        if codes is None or not _holds_whole(codes, leg) or _holds_whole(leg, codes):
            continue
        levels = (np.unique(level, return_inverse=True)[1] for level in data.stress.T)
        if not any(_holds_whole(codes, each) and _holds_whole(each, codes) for each in levels):
            yield Doubt(
                f"{column.title} is not used, but it changes from leg to leg, so the fit takes any effect of it for "
                f"that of the stress. {study.case.remedy(column, Role.GROUP, Role.NOT_USED)}",
                [column],
            )


def _holds_whole(outer: Ints, inner: Ints) -> bool:
    """Whether the rows that share a code of `inner` always share one of `outer`."""
    return len(distinct_rows(np.column_stack([outer, inner]).astype(np.float64))[0]) == len(np.unique(inner))


def _fitted(study: Study) -> list[StressInput]:
    """The stresses whose coefficients the data have to give."""
    return [each for each in study.used if each.parameter and each.parameter not in dict(study.model.fixed)]


def _stresses_together(study: Study) -> Iterator[Doubt]:
    acceleration, guessed = study.model.acceleration, {column.origin for column in study.plan.guessed}
    x = acceleration.design(distinct_rows(study.data.stress)[0])[0]
    of = {each.label: x[:, place] for place, each in enumerate(acceleration.coefficients)}
    for pair in combinations(_fitted(study), 2):
        columns = [each.column for each in pair]
        doubted = [column for column in columns if column.origin in guessed]
        if (
            doubted
            and len(x) > 1
            and np.abs(np.corrcoef([of[each.parameter] for each in pair])).min() > _TOGETHER
        ):
            yield Doubt(
                f"{listed(columns)} move together, so the data cannot tell their effects apart. "
                f"{doubted[0].title} may only repeat the other. "
                f"{study.case.remedy(doubted[0], Role.NOT_USED)} The same goes for the other one.",
                columns,
            )
            return


def _narrow_stress(study: Study) -> Iterator[Doubt]:
    for each in _fitted(study):
        levels = numbers_in(each.column.measured)
        if is_one_level(each.column, each.law.thermal) and np.ptp(levels):
            yield Doubt(
                f"{each.column.title} only runs from {levels.min():g} to {levels.max():g}, which is scatter about "
                f"one level. Give a known {each.law.symbol} {where_to_give(study.case, [each])}.",
                [each.column],
            )


def tested_level(stress: StressInput) -> str:
    """Of a stress that has one level, as the table gives it."""
    column = stress.column.measured
    return f"{column.heading.text or 'stress'} of {words.number(float(np.median(numbers_in(column))), 4)}"


def _level_without_coefficient(study: Study) -> Iterator[Doubt]:
    for each in (each for each in study.steady if each.level is not None):
        yield Doubt(
            f"The level in use, {words.cell(each.level)}, is not applied: {each.column.title} has only one level in "
            f"the test, so the data cannot give its {each.law.symbol}. Give a known {each.law.symbol} "
            f"{where_to_give(study.case, [each])}.",
            [each.column],
        )


def _status_the_wrong_way(study: Study) -> Iterator[Doubt]:
    """A test ends at one time, while its failures scatter."""
    data, roles = study.data, study.reading.roles
    if len(roles.status) != 1 or FAILED in study.options or CENSORED in study.options:
        return
    column, at_end = roles.status[0], float(data.count @ (data.exact & (data.end == study.longest)))
    survivors = [code.name for code in codes_of(column, study.reading) if not code.failed]
    tied = 2 * len(np.unique(data.end[data.failed])) <= len(np.unique(data.start[~data.failed]))
    if len(survivors) == 1 and survivors[0] in "01" and at_end > 1 and tied:
        fix = (
            f"type {survivors[0]} as its value"
            if study.inputs.choices
            else f"give failed={survivors[0]} in Options"
        )
        yield Doubt(
            f"{column.title} may be read the wrong way round: {at_end:,.0f} failures share the longest time, as "
            f"survivors would. If {survivors[0]} marks a failure, {fix}.",
            [column],
        )


def _unmarked_runouts(study: Study) -> Iterator[Doubt]:
    """Several units share the longest time, which is round where the others are not."""
    data, roles, longest = study.data, study.reading.roles, study.longest
    if not (roles.lives.assumed and takes_runout(roles)):
        return
    at_end, others = (
        float(data.count @ (data.end == longest)),
        np.unique(data.end[data.end < longest]).tolist(),
    )
    round_ones = [time for time in (longest, *others) if words.rounded(time, _ROUND) == time]
    if at_end > 1 and longest in round_ones and 2 * len(round_ones) <= len(others):
        time: Column = roles.time
        value, listed_columns = label_text(longest), bool(study.inputs.choices)
        stopped = (
            f"type {value} as the value of {time.title}"
            if listed_columns
            else f"give runout={value} in Options"
        )
        failed = f"type {NO_RUNOUT}" if listed_columns else f"give status={NO_RUNOUT}"
        yield Doubt(
            f"{counted(at_end, 'unit')} end at exactly {study.at(words.typed(longest))}, and are read as failures. "
            f"If the test stopped there, {stopped}. If they did fail, {failed}.",
            [time],
        )


_OF_TABLE: tuple[Callable[[Study], Iterator[Doubt]], ...] = (
    _status_the_wrong_way,
    _unmarked_runouts,
    _unused_column,
    _label_in_the_stress,
    _stresses_together,
    _narrow_stress,
    _level_without_coefficient,
)
