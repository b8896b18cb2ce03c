"""A life model on a table: the typed results from which a report is written, each worked out when first asked for."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice, product

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.sheet.cells.values import Cell, Grid, finite
from relxl.sheet.reading.groups import BY
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.model.conditions import read_level
from relxl.sheet.reading.problem import read_problem
from relxl.sheet.results.fits import LIMITS, PREDICTING, predictor, read_limit_request
from relxl.sheet.results.open_choice import likeliest
from relxl.sheet.results.report import canvas, formulas, unused
from relxl.sheet.results.report.formulas import Argument, Percent
from relxl.sheet.results.report.plan import Plan
from relxl.sheet.results.report.stress_inputs import known_coefficients, stress_inputs
from relxl.stats.checks.chi_square import chi_square
from relxl.stats.checks.comparison import rank_distributions
from relxl.stats.checks.legs import compare_legs
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.predict import Predictor
from relxl.stats.inference.quantity import Bounds
from relxl.stats.models.distributions import NORMAL
from relxl.stats.models.model import Structure
from relxl.stats.numerics.arrays import Floats

_FOR_LIMITS = tuple(option.name for option in LIMITS)


def goodness_of(fit: Fit) -> float | None:
    """The p-value of the χ² test. Small tests are too small to have one."""
    with suppress(RelError):
        return finite(chi_square(fit).p_value)
    return None


class Study:
    """`stresses` have the model's own first. `used` are those, and `steady` are the rest."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.case, self.inputs = plan, plan.case, plan.case.inputs
        assert plan.problem.reading
        self.reading = plan.problem.reading
        self.stresses = stress_inputs(self.case, self.reading, plan.problem.stresses, plan.steady)
        self.used = [each for each in self.stresses if each.place is not None]
        self.why_no_life = ""
        self.steady = self.stresses[len(self.used) :]

    def settle(self) -> None:
        """Reads the options too. Until then the study knows only how the table was read."""
        self.given = self.plan.options.plus(known_coefficients(self.stresses))
        self.options = self.given.read((*LIMITS, *PREDICTING, *READING, BY))
        self.request = read_limit_request(self.inputs.confidence, self.options)
        fixes = bool(self.options.others)
        self.problem = (
            read_problem(self.case.data, self.plan.model, self.options) if fixes else self.plan.problem
        )
        self.data, self.model = self.problem.data, self.problem.model
        if not self.data.units:
            raise NoAnswer("The table has no units: every count in it is 0.")

    @cached_property
    def predictor(self) -> Predictor:
        return predictor(self.problem, self.options, self.request)

    @property
    def fit(self) -> Fit:
        return self.predictor.fit

    @cached_property
    def conditions(self) -> Floats | None:
        """The use condition, in a row for each group. None until the user has given it."""
        stresses = self.problem.stresses
        levels = {
            each.place: [read_level(each.level, stresses, each.place, f"{each.label} in use")]
            for each in self.used
            if each.level is not None and each.place is not None
        }
        if len(levels) < len(self.used):
            return None
        for place, factor in stresses.acceleration.factors.items():
            levels[place] = list(map(float, range(len(factor.groups))))
        rows = list(islice(product(*(levels[place] for place in sorted(levels))), canvas.LEGS))
        return np.array(rows, dtype=np.float64).reshape(len(rows), len(levels))

    @cached_property
    def longest(self) -> float:
        data = self.data
        return float(np.where(data.failed, data.end, data.start)[data.count > 0].max())

    @cached_property
    def time(self) -> float | None:
        """Without one from the user: the end of a test that had survivors, unless it was accelerated."""
        asked, data = self.inputs.time_in(self.problem.time_unit), self.data
        if asked is not None or self.used:
            return asked
        return self.longest if (data.start[~data.failed & (data.count > 0)] >= self.longest).any() else None

    @cached_property
    def life(self) -> Bounds | None:
        """By which the fraction that was asked for fails, at each of the conditions. NaN if it never does."""
        if self.conditions is None:
            return None
        predictor = self.predictor
        try:
            return predictor.life(np.array([self.inputs.fraction]), self.conditions)
        except NoAnswer as refusal:
            self.why_no_life = refusal.message
            return Bounds(*np.full((3, len(self.conditions)), np.nan))

    @cached_property
    def pfail(self) -> Bounds | None:
        if self.conditions is None or self.time is None:
            return None
        return self.predictor.pfail(np.array([self.time]), self.conditions)

    @cached_property
    def goodness(self) -> float | None:
        return goodness_of(self.fit)

    @cached_property
    def legs_agree(self) -> float | None:
        """The p-value of the laws against a fit for each leg."""
        with suppress(RelError):
            return finite(
                compare_legs(self.data, likeliest(self.problem).model).without_borrowed_spreads().p_value
            )
        return None

    @property
    def failed_modes(self) -> int:
        """The number of named modes that have failures."""
        data = self.data
        return (
            0
            if data.mode is None
            else len(np.unique(data.mode[data.failed & (data.count > 0) & (data.mode >= 0)]))
        )

    @property
    def fits_labels(self) -> bool:
        """Whether the likelihood covers each failure's mode too. Its AIC then compares with no single line's."""
        return bool(self.data.mode_names) and self.model.structure not in (
            Structure.SINGLE,
            Structure.THRESHOLD,
        )

    @cached_property
    def ranking(self) -> list[Fit]:
        """Each single distribution under the same laws, best first. Empty if the options fix one's parameter."""
        coefficients = {each.label for each in self.model.acceleration.coefficients}
        if self.data.signed or self.fits_labels or not coefficients.issuperset(dict(self.model.fixed)):
            return []
        # Under a law the normal is seldom meant, and its search takes longer than all the others together.
        slow = [NORMAL] if self.model.acceleration.terms and NORMAL not in self.model.distributions else []
        with suppress(RelError):
            return rank_distributions(self.data, replace(self.model, structure=Structure.SINGLE), slow).fits
        return []

    @cached_property
    def findings(self) -> list[unused.Finding]:
        return unused.findings(self.problem, unused.spare_columns(self.problem))

    def formula(self, name: str, *arguments: Argument, model: str = "", **more: Cell) -> str:
        """A call with no limits, on the table and the model."""
        options = self.given.without(*_FOR_LIMITS).plus(more.items())
        return formulas.call(name, options, model or self.plan.model, *arguments)

    def formula_with_limits(self, name: str, *arguments: Argument) -> str:
        return formulas.call(name, self.given, self.plan.model, *arguments, Percent(self.inputs.confidence))

    def as_typed(self, condition: Floats) -> Grid:
        """One of the `conditions`, with the levels as the user gave them."""
        cells: list[Cell] = list(self.model.acceleration.shown(condition))
        for each in self.used:
            cells[each.place or 0] = each.level
        return [cells]

    def at(self, time: str) -> str:
        """A time with its unit."""
        unit = self.problem.time_unit
        return f"{time} {unit}" if unit else f"time {time}"

    def in_unit(self, label: str) -> str:
        return f"{label} ({self.problem.time_unit})" if self.problem.time_unit else label

    def told(self, labels: list[str]) -> list[str]:
        """The parameters that hold for every leg and group. The level of life does not, if the model has terms."""
        model, fitted = self.model, self.model.distributions or ()
        levels = [each.location.name for each in fitted if model.acceleration.terms]
        return [
            label for label in labels if label.partition(" ")[0] not in levels and label not in self.of_groups
        ]

    @cached_property
    def of_groups(self) -> list[str]:
        """The coefficients of factors. The comparison gives them as ratios, which are easier to read."""
        return [
            each.label for factor in self.model.acceleration.factors.values() for each in factor.coefficients
        ]
