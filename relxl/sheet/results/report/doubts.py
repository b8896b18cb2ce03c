"""The doubts of a report on lives. Each asks the data, names a column or the model, and says what to choose.

A doubt about a guess ends when the user has chosen. One about a poor fit lasts as long as the fit is poor.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import numpy as np

from relxl.errors import counted
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.values import show
from relxl.sheet.reading.life.account import MOST_UNASKED_GROUPS
from relxl.sheet.reading.life.rules.modes import may_have_survived
from relxl.sheet.reading.model.factors import MOST_GROUPS
from relxl.sheet.reading.table.column import Column, label_text
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import (
    could_count_rows,
    holds_counts,
    holds_numbers,
    numbers_in,
)
from relxl.sheet.results import words
from relxl.sheet.results.report import unused
from relxl.sheet.results.report.case import NO_RUNOUT, takes_runout
from relxl.sheet.results.report.draft import Doubt
from relxl.sheet.results.report.misfit import poor_fit, rival_distribution
from relxl.sheet.results.report.roles import Role
from relxl.sheet.results.report.status_codes import codes_of, is_guessed_flag
from relxl.sheet.results.report.stress_inputs import StressInput, where_to_give
from relxl.sheet.results.report.study import Study
from relxl.sheet.results.report.usual_laws import is_one_level
from relxl.stats.data.life_data import LifeData
from relxl.stats.numerics.arrays import distinct_rows

_TOGETHER = 0.95  # the correlation at which two stresses are all but one
_FEWEST_SCATTERED, _MOST_LEGS = 4, 50
_SELDOM = 0.3  # the share of pairs in which a survivor has outlived a failure
_ROUND = 2  # significant figures


def of_table(study: Study) -> list[Doubt]:
    """They need no fit, so they may explain a refusal too."""
    return [doubt for ask in _OF_TABLE for doubt in ask(study)]


def of_model(study: Study, earlier: Sequence[Doubt]) -> list[Doubt]:
    """While a column is in doubt, no other model is worth trying."""
    settled = not any(doubt.columns for doubt in earlier)
    return list(poor_fit(study, settled)) or list(rival_distribution(study) if settled else ())


def explaining(study: Study) -> list[unused.Finding]:
    return [each for each in study.findings if each.p_value < unused.LEVEL]


def _unused_column(study: Study) -> Iterator[Doubt]:
    if not (found := explaining(study)):
        return
    first, columns = found[0].column, [each.column for each in found]
    read = study.reading.roles
    roles = [Role.STRESS] if holds_numbers(first) else []
    if unused.labels_of(first) is not None and (unused.is_label(first) or holds_counts(first)):
        roles.append(Role.GROUP)
    if read.lives.assumed and holds_numbers(first):
        roles.append(Role.FAILURES if holds_counts(first) and read.count else Role.READING)
    also = f" They also change with {listed(columns[1:4])}." if columns[1:] else ""
    yield Doubt(
        f"{first.title} is not used, but the lives change with it ({words.p_value(found[0].p_value)}). "
        f"{study.case.remedy(first, *roles, Role.NOT_USED)}{also}",
        columns,
    )


def _many_groups(study: Study) -> Iterator[Doubt]:
    named = [each.column.origin for each in explaining(study)]
    for column in unused.spare_columns(study.problem):
        if (number := study.problem.account.many_groups.get(column.name)) and column.origin not in named:
            if number > MOST_GROUPS:
                cap, first = f"relxl compares at most {MOST_GROUPS}", Role.KEEP
            else:
                cap, first = f"unasked, the report compares at most {MOST_UNASKED_GROUPS}", Role.GROUP
            yield Doubt(
                f"The {number:,} groups of {column.title} are pooled: {cap}. "
                f"{study.case.remedy(column, first, Role.NOT_USED)}",
                [column],
            )
            return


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
        if codes is None or not unused.holds_whole(codes, leg) or unused.holds_whole(leg, codes):
            continue
        levels = (np.unique(level, return_inverse=True)[1] for level in data.stress.T)
        if not any(unused.holds_whole(codes, each) and unused.holds_whole(each, codes) for each in levels):
            yield Doubt(
                f"{column.title} is not used, but it changes from leg to leg, so the fit takes any effect of it for "
                f"that of the stress. {study.case.remedy(column, Role.KEEP, Role.GROUP, Role.NOT_USED)}",
                [column],
            )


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
    or_confirm = ', or choose "stress" beside it if the levels are meant' if study.inputs.choices else ""
    for each in _fitted(study):
        levels = numbers_in(each.column.measured)
        if (
            study.case.role(each.column) is Role.AUTOMATIC
            and is_one_level(each.column, each.law.thermal)
            and np.ptp(levels)
        ):
            yield Doubt(
                f"{each.column.title} only runs from {levels.min():g} to {levels.max():g}, which may be scatter "
                f"about one level. Give a known {each.law.symbol} {where_to_give(study.case, [each])}{or_confirm}.",
                [each.column],
            )


def tested_level(stress: StressInput) -> str:
    """Of a stress that has one level, as the table gives it."""
    column = stress.column.measured
    return f"{column.heading.text or 'stress'} of {words.number(float(np.median(numbers_in(column))), 4)}"


def _is_tested_level(stress: StressInput) -> bool:
    levels, level = numbers_in(stress.column.measured), parse_number(stress.level)
    in_other_degrees = stress.column.measured.heading.unit in ("K", "F")
    return level is not None and not in_other_degrees and bool(levels.min() <= level <= levels.max())


def _level_without_coefficient(study: Study) -> Iterator[Doubt]:
    for each in (each for each in study.steady if each.level is not None and not _is_tested_level(each)):
        yield Doubt(
            f"The level in use, {words.cell(each.level)}, is not applied: {each.column.title} has only one level in "
            f"the test, so the data cannot give its {each.law.symbol}. Give a known {each.law.symbol} "
            f"{where_to_give(study.case, [each])}.",
            [each.column],
        )


def _status_the_wrong_way(study: Study) -> Iterator[Doubt]:
    """Programs disagree about 0 and 1. But a test ends at one time, and failures scatter ahead of that."""
    status = study.reading.roles.status
    if len(status) != 1 or not is_guessed_flag(status[0], study.reading):
        return
    if not (sign := _looks_turned_round(study.data)):
        return
    (mark,) = (code.name for code in codes_of(status[0], study.reading) if not code.failed)
    fix = f"Type the code of a failure, {mark} or {1 - int(mark)}, as its value"
    fix = fix if study.inputs.choices else f"Give failed={mark} or failed={1 - int(mark)} in Options"
    yield Doubt(
        f"{status[0].title} may be read the wrong way round: with {mark} as a survivor, {sign}. {fix}.",
        status,
    )


def _looks_turned_round(data: LifeData) -> str:
    """The sign of it, in words."""
    survived = ~data.failed & (data.count > 0)
    if 2 * len(np.unique(data.start[survived])) <= max(float(data.count @ survived), _FEWEST_SCATTERED):
        return ""  # the survivors share their times, as they should
    if not data.failures:
        return "no unit failed, though nearly every one has a time of its own"
    leg, later, pairs = distinct_rows(data.stress)[1], 0.0, 0
    for rows in (leg == each for each in range(min(leg.max() + 1, _MOST_LEGS))):
        failures, survivors = np.sort(data.end[rows & data.exact]), data.start[rows & survived]
        last = rows & data.exact & (data.end == data.start[rows].max())
        if data.count @ last > 1 and not np.any(survivors == data.start[rows].max()):
            return f"{data.count @ last:,.0f} failures share the last time of their test"
        later += np.searchsorted(failures, survivors, "right").sum()
        pairs += len(failures) * len(survivors)
    return "the survivors are mostly younger than the failures" if later < _SELDOM * pairs else ""


def _survivors_among_modes(study: Study) -> Iterator[Doubt]:
    mode = study.reading.roles.mode
    if study.reading.roles.lives.assumed and (unclear := list(filter(may_have_survived, mode.texts))):
        fix = "as its value" if study.inputs.choices else "with failed= in Options"
        yield Doubt(
            f"{show(unclear[0])} under {mode.title} is read as a failure mode, but may mark a survivor. List the "
            f"entries that are failures {fix}.",
            [mode],
        )


def _time_by_its_numbers(study: Study) -> Iterator[Doubt]:
    """Survivors beside it show that the table holds lives."""
    if (time := study.case.first_reading.time) and study.reading.roles.lives.assumed:
        fix = (
            'Choose "time" beside the right column'
            if study.inputs.choices
            else "Name it with time= in Options"
        )
        yield Doubt(
            f"No heading names the time. {time.title} is taken for it, since it scatters most. {fix}.", [time]
        )


def _unused_count(study: Study) -> Iterator[Doubt]:
    """Rows with one unit each would share their round times, and leave gaps. A tally has each time just once."""
    data, roles = study.data, study.reading.roles
    if roles.count or roles.fails or roles.stacked or len(data) < _FEWEST_SCATTERED:
        return
    if roles.start:
        on_schedule = np.isin(data.start, data.end).mean() > 0.5
    else:
        times = np.unique(data.start)
        even = len(times) >= _FEWEST_SCATTERED and np.allclose(np.diff(times), times[1] - times[0])
        in_order = np.all(np.diff(data.start) >= 0)
        on_schedule = even or (
            in_order and all(words.rounded(t, _ROUND) == t or t % 24 == 0 for t in times.tolist())
        )
    rows = np.column_stack([data.stress, data.start, data.failed, np.where(data.failed, data.end, 0)])
    if not on_schedule or len(distinct_rows(rows)[0]) < len(data):
        return
    for column in unused.spare_columns(study.problem):
        if could_count_rows(column) and unused.could_explain(column, data) and not column.heading.unit:
            yield Doubt(
                f"Each row is read as one unit, but the times are those of a schedule, and {column.title} holds "
                f"whole numbers. {study.case.remedy(column, Role.COUNT, Role.NOT_USED)}",
                [column],
            )
            return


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
    _survivors_among_modes,
    _time_by_its_numbers,
    _unused_count,
    _unmarked_runouts,
    _unused_column,
    _many_groups,
    _label_in_the_stress,
    _stresses_together,
    _narrow_stress,
    _level_without_coefficient,
)
