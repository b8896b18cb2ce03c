"""From the cells of `data`, `model` and `options` to what the statistics take."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relxl.errors import Caution, RelError
from relxl.sheet.cells.common_options import constants
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import Grid, fold, is_omitted
from relxl.sheet.reading.history.binding import with_history
from relxl.sheet.reading.history.table import split
from relxl.sheet.reading.life.account import Account, account_for, left_out
from relxl.sheet.reading.life.reader import LifeReading, life_table, read_life
from relxl.sheet.reading.model.model_text import ModelText, read_laws, read_model_text
from relxl.sheet.reading.model.settings import build_model
from relxl.sheet.reading.model.stresses import Stresses, bind, without_data
from relxl.sheet.reading.table.evidence import is_words
from relxl.sheet.reading.vocabulary.time_units import hours_in
from relxl.stats.data.life_data import LifeData
from relxl.stats.fitters.modes.labels import sorted_modes
from relxl.stats.models.distributions import NORMAL
from relxl.stats.models.model import MOST_COMPETING, Model, Structure
from relxl.stats.numerics.arrays import Ints

_LIFE_PARAMETERS = ("shape", "beta", "scale", "eta", "mu", "sigma", "lambda")


@dataclass(frozen=True)
class LifeProblem:
    """`ignored_stresses` head the columns that vary and look like a stress, but have no law in the model.

    `source_rows` has, for each row of `data`, the place from 0 of the row it came from among the table's
    `data_rows`. A readout gives its failures first, then any units removed, then any survivors that `units`
    implies; a row for time 0 gives nothing. `time_unit` is empty unless a heading names it.
    """

    data: LifeData
    model: Model
    notes: tuple[str, ...]
    ignored_stresses: tuple[str, ...]
    stresses: Stresses
    time_unit: str
    source_rows: Ints
    data_rows: int
    left_out: str = ""  # names the columns that vary and were not used
    reading: LifeReading | None = None  # None if there is no table

    @cached_property
    def account(self) -> Account:
        """How each column of the table was read."""
        if self.reading is None:
            raise RelError("data is blank.")
        return account_for(self.reading, self.model.structure is not Structure.SINGLE)

    @property
    def remark(self) -> str:
        """What stands beside the units in a result: the columns left out, and the reader's doubts."""
        if self.reading is None:
            return ""
        roles = self.reading.roles
        # A status in unknown words would be among those left out.
        unsure = self.left_out and roles.lives.assumed and any(map(is_words, (roles.mode, *roles.free)))
        all_failed = "With no status, every unit failed." if unsure else ""
        remark = " ".join(filter(None, [self.left_out, all_failed, *map(str, roles.doubts)]))
        return Caution(remark) if unsure or roles.doubts else remark

    def hours_in_unit(self, needed_by: str) -> float:
        """The hours in one unit of the data's time. Cycles and distances are refused, as `hours_in` says."""
        return hours_in(self.time_unit, needed_by, self.data.start)


def read_problem(
    data: Grid, model: str, options: Options, status: Grid | None = None, counts: Grid | None = None
) -> LifeProblem:
    """Blank `data` gives life data of no rows, for a model whose options fix every parameter."""
    text = read_model_text(model)
    any_sign = text.structure is Structure.SINGLE and not text.laws and text.distributions == (NORMAL,)
    return read_parsed(data, text, options, any_sign, status, counts)


def read_with_laws(data: Grid, laws: str | None, options: Options) -> LifeProblem:
    """The same for functions that choose the distributions themselves: the model has none."""
    return read_parsed(data, ModelText(Structure.SINGLE, (), read_laws(laws or "")), options)


def read_any_model(data: Grid, model: str | None, options: Options) -> LifeProblem:
    """The same for a model, its laws alone, or nothing. Without a distribution, fixed parameters are passed over."""
    if (model or "").strip().casefold().startswith("exponential") or not _names_only_laws(model or ""):
        return read_problem(data, model or "", options)
    others = tuple(other for other in options.others if fold(other[0]) not in _LIFE_PARAMETERS)
    return read_with_laws(data, model, replace(options, others=others))


def _names_only_laws(text: str) -> bool:
    with suppress(RelError):
        read_laws(text)
        return True
    return False


def read_parsed(
    data: Grid,
    text: ModelText,
    options: Options,
    any_sign: bool = False,
    status: Grid | None = None,
    counts: Grid | None = None,
) -> LifeProblem:
    """With `any_sign`, 0 and negative values are ordinary, as they are to a normal model with no law."""
    if len(data) == 1 and is_omitted(data):
        stresses = without_data(text.laws, constants(options))
        lives = LifeData(start=np.empty(0), end=np.empty(0), count=np.empty(0), stress=stresses.levels)
        return LifeProblem(
            lives, build_model(text, stresses, options), (), (), stresses, "", np.empty(0, np.intp), 0
        )
    data, profile = split(data)
    table = life_table(data, status, counts, options=options)
    if profile is None:
        reading = read_life(table, text.laws, options, any_sign)
        rows, legs = len(reading.data), reading.data.leg_names
        stresses = bind(text.laws, reading.chosen, reading.rest, constants(options), rows, legs)
        reading = replace(reading, data=replace(reading.data, stress=stresses.levels))
    else:
        reading, stresses, unused = with_history(
            read_life(table, (), options), profile, text.laws, constants(options)
        )
    if text.structure is Structure.COMPETING:
        text = _competing(text, reading.data)
    return LifeProblem(
        reading.data,
        build_model(text, stresses, options),
        reading.notes + stresses.notes,
        stresses.ignored,
        stresses,
        reading.time_unit,
        reading.source_rows,
        reading.data_rows,
        left_out(reading.roles, text.structure is not Structure.SINGLE) if profile is None else unused,
        reading,
    )


def _competing(text: ModelText, data: LifeData) -> ModelText:
    """One distribution stands for as many as the data name modes."""
    if data.mode is None:
        raise RelError('A competing model needs a column "mode" that names the mode of each failure.')
    modes = len(sorted_modes(data).mode_names)
    if len(text.distributions) > 1 or not 1 < modes <= MOST_COMPETING:
        return text
    return replace(text, distributions=text.distributions * modes)
