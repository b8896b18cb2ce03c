"""Life data divided into groups: those to compare, and those that each get a curve."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from relxl.errors import Cause, RelError
from relxl.sheet.cells.common_options import POOL
from relxl.sheet.cells.options import Option, Options
from relxl.sheet.cells.values import Grid, fold
from relxl.sheet.reading.life.options import MODE
from relxl.sheet.reading.model.factors import MOST_GROUPS
from relxl.sheet.reading.model.model_text import ModelText, factor_text, read_model_text
from relxl.sheet.reading.problem import LifeProblem, read_parsed
from relxl.sheet.reading.table.column import label_text
from relxl.stats.models.distributions import NORMAL
from relxl.stats.models.laws import FACTOR
from relxl.stats.models.model import Structure
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import caps

BY = Option("by", "The heading of the groups, such as supplier.", lambda cell, _: label_text(cell), "")


def read_compared(data: Grid, model: str, options: Options) -> tuple[LifeProblem, int]:
    """The problem with a factor for the groups, and that factor's column of the stress matrix."""
    text, by = read_model_text(model), options[BY]
    factors = [place for place, law in enumerate(text.laws) if law.law is FACTOR]
    if by:
        factors = [place for place in factors if fold("".join(text.laws[place].columns)) in ("", fold(by))]
    elif len(factors) > 1:
        raise RelError("The model has several factors. Say which one to compare, as in by=supplier.")
    laws, place = list(text.laws), factors[0] if factors else len(text.laws)
    if by or not factors:
        laws[place : place + 1] = [factor_text(by)]
    any_sign = text.distributions == (NORMAL,) and all(law.law is FACTOR for law in laws)
    problem = read_parsed(data, replace(text, laws=tuple(laws)), options, any_sign)
    return problem, problem.model.acceleration.terms[place].columns[0]


def read_curves(data: Grid, options: Options) -> LifeProblem:
    """Each leg of the problem gets a curve: a group of `by`, or else a leg of the table, at one level of stress."""

    def read(*names: str) -> LifeProblem:
        return read_parsed(data, ModelText(Structure.SINGLE, (), tuple(map(factor_text, names))), options)

    by, pooled = [options[BY]] if options[BY] else [], options[POOL]
    try:
        problem = read(*by)
    except RelError as refusal:
        if by and refusal.cause is Cause.MODES_AS_GROUPS and MODE not in options:
            return _by_mode(data, replace(options, values={**options.values, MODE.name: by[0], BY.name: ""}))
        with suppress(RelError):  # a column of times for each group is read only where groups are asked for
            if not by and (sides := read("")).reading and sides.reading.roles.stacked:
                return _as_one(sides) if pooled else sides
        raise
    if problem.ignored_stresses and not pooled:
        problem = read(*by, *problem.account.unused_stresses)
    if by or pooled:
        return replace(problem, data=replace(problem.data, leg=None, leg_names=()))
    return problem


def _by_mode(data: Grid, options: Options) -> LifeProblem:
    """Each mode has all the units, and to it the failures of other modes are survivors."""
    problem = read_curves(data, options)
    lives = problem.data
    assert lives.mode is not None
    caps.check_work(len(lives.mode_names), MOST_GROUPS, "The number of modes", "Join the rare ones.")
    mode, rows = np.divmod(np.arange(len(lives.mode_names) * len(lives)), len(lives))
    each = lives.take(rows)
    own = lives.mode[rows] == mode
    each = replace(
        each,
        end=np.where(own, each.end, np.inf),
        leg=mode,
        leg_names=lives.mode_names,
        mode=None,
        mode_names=(),
    )
    return replace(problem, data=each, left_out="")


def _as_one(problem: LifeProblem) -> LifeProblem:
    data, model = problem.data, problem.model
    return replace(
        problem,
        data=replace(data, stress=data.stress[:, :0]),
        model=replace(model, acceleration=Acceleration()),
    )
