"""From the cells of `readings` to drift, to its fit and to its tables."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from relxl.errors import NoAnswer, RelError, listing
from relxl.sheet.cells import layout
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import Option, Options, choice, read_positive
from relxl.sheet.cells.values import Cell, Grid, show
from relxl.sheet.reading.degradation.reader import Study, read_readings, unit_list
from relxl.sheet.reading.life.writer import life_columns
from relxl.sheet.reading.model.settings import read_settings
from relxl.stats.degradation import drift
from relxl.stats.degradation.drift import EITHER, FALL, RISE, Readings
from relxl.stats.degradation.fit import DriftFit, fit_drift
from relxl.stats.degradation.spread import SHAPES
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.numerics.arrays import Floats

_AUTO = "auto"
_WAY = "rise or fall: how the values change as they degrade. auto uses their average change."
DRIFT = choice(
    "drift",
    "relative measures drift as a fraction of the value at time 0; absolute, in the value's own unit.",
    ("relative", "absolute"),
)
DIRECTION = choice("direction", _WAY, (_AUTO, RISE, FALL))
DIRECTION_OR_EITHER = choice("direction", f"{_WAY} either counts both.", (_AUTO, RISE, FALL, EITHER))
EXPONENT: Option[float | None] = Option("exponent", "Fixes the n of A·t^n.", read_positive, None)
DISTRIBUTION = choice(
    "distribution",
    "The distribution of A: normal, lognormal or shifted lognormal. auto chooses by BIC.",
    (_AUTO, *SHAPES),
)
METHOD = choice(
    "method",
    "wald takes the chosen distribution of A as right. calibrated gives limits that also cover the others that the "
    "data leave open.",
    ("wald", "calibrated"),
)
FITTING = (DRIFT, DIRECTION, EXPONENT, DISTRIBUTION, METHOD)
NO_DIRECTION = (
    'The values neither clearly rise nor fall. Say which is worse: "direction=rise" or "direction=fall".'
)


@dataclass(frozen=True)
class Drift:
    """`readings` hold drift, positive towards failure. `sure` is false if the direction is a guess."""

    study: Study
    readings: Readings
    relative: bool
    direction: str
    sure: bool

    def check_reachable(self, amounts: Floats, name: str) -> None:
        """A value cannot fall by more than all of it, so such an amount is a percentage or a level."""
        positive = self.study.readings.value.min() > 0
        if self.relative and self.direction == FALL and positive and amounts.max() >= 1:
            raise RelError(
                f"{name} has {show(float(amounts.max()))}, a fall of {amounts.max():.0%}. Give a fraction of the "
                'value at time 0, such as 5%; or add "drift=absolute" for a change in the value\'s own unit.'
            )


def read_drift(readings: Grid, laws: str | None, direction: str, options: Options) -> Drift:
    study = read_readings(readings, laws, options)
    relative = options[DRIFT] == "relative"
    change = drift.changes(study.readings, relative)
    direction, sure = drift.usual_direction(change) if direction == _AUTO else (direction, True)
    return Drift(study, drift.towards(change, direction), relative, direction, sure)


def fit(found: Drift, options: Options) -> tuple[DriftFit, Floats]:
    """The fit, and the stress at which A is quoted."""
    stresses = found.study.stresses
    model = read_settings(stresses, options)
    fixed = dict(model.fixed)
    if (exponent := options[EXPONENT]) is not None:
        fixed[EXPONENT.name] = exponent
    lowest = stresses.levels.min(axis=0)
    reference = np.array([lowest[k] if level is None else level for k, level in enumerate(model.reference)])
    return fit_drift(
        found.readings, stresses.acceleration, fixed, SHAPES.get(options[DISTRIBUTION])
    ), reference


def _fit_notes(found: Drift, fitted: DriftFit) -> list[str]:
    notes = [*found.study.notes, *found.study.stresses.notes, *[NO_DIRECTION] * (not found.sure)]
    readings = found.readings
    if idle := [name for name, size in zip(readings.names, readings.sizes, strict=True) if size == 1]:
        notes.append(f"These units have no reading after time 0, and are left out: {unit_list(idle)}.")
    return notes + fitted.doubts()


def fit_table(found: Drift, fitted: DriftFit, reference: Floats, request: LimitRequest) -> Rows:
    estimates, used = fitted.estimates(reference, request), fitted.law.paths.drift
    facts = {
        "noise": fitted.law.noise,
        "improving": fitted.improving(),
        "distribution": fitted.best.shape.name,
        "drift": "relative" if found.relative else "absolute",
        "direction": found.direction,
    }
    labels = found.study.stresses.acceleration.reference_labels
    fixed = [f"{row.name} is fixed at {row.value:g}." for row in estimates if row.lower is None]
    return layout.parameter_table(
        estimates,
        facts.items(),
        [("units", len(used.names), found.study.left_out), ("readings", len(used.time))],
        layout.confidence_rows(request, _covered(fitted, request)),
        zip(labels, reference.tolist(), strict=True),
        notes=[*_fit_notes(found, fitted), *fixed],
    )


def _covered(fitted: DriftFit, request: LimitRequest) -> str | None:
    """What the limits allow for, where the data chose the distribution."""
    if rivals := fitted.joined_with(request):
        return f"they also cover a {listing([each.best.shape.name for each in rivals], 'or')} A"
    unsure = fitted.chosen and request.method != "calibrated"
    return "too narrow if A has another distribution: use method=calibrated" if unsure else None


def unit_table(found: Drift, fitted: DriftFit, reference: Floats) -> Rows:
    used = fitted.law.paths.drift
    numbers = np.column_stack([*fitted.unit_values(reference), used.sizes, used.stress]).tolist()
    return [
        ["unit", "A", "std error", "A at reference", "readings", *found.study.stresses.written_names],
        *([_as_given(name), *row] for name, row in zip(used.names, numbers, strict=True)),
        *layout.note_rows(_fit_notes(found, fitted)),
    ]


def reading_table(found: Drift, fitted: DriftFit) -> Rows:
    paths = fitted.law.paths
    used, names = paths.drift, list(map(_as_given, paths.drift.names))
    power, line = used.time**paths.exponent, used.value - paths.residual
    numbers = np.column_stack([used.time, power, used.value, line, paths.residual, used.stress[used.unit]])
    return [
        ["unit", "time", "t^n", "drift", "fitted", "residual", *found.study.stresses.written_names],
        *([names[unit], *row] for unit, row in zip(used.unit.tolist(), numbers.tolist(), strict=True)),
        *layout.note_rows(_fit_notes(found, fitted)),
    ]


def life_table(found: Drift, limit: float, interpolate: bool) -> Rows:
    study, values = found.study, found.readings.value
    if not found.sure and np.abs(values).max() >= limit:
        raise NoAnswer(f'{NO_DIRECTION} "direction=either" counts both.')
    lives = drift.crossings(found.readings, limit, interpolate)
    columns = [(column.heading.text, column.cells) for column in study.carried]
    columns.append(("unit", list(map(_as_given, study.readings.names))))
    notes = list(study.notes)
    if opposite := np.count_nonzero(np.minimum.reduceat(values, found.readings.first) <= -limit):
        notes.append(
            f"Only a {found.direction} counts as failure. Units that drifted as far in the other direction: "
            f"{opposite:,}."
        )
    if not lives.failures:
        notes.append(
            f"No unit drifted by {limit:g}; the furthest went {values.max():.3g}. The limit is a change from "
            "time 0, not the value that is left."
        )
    return life_columns(lives, columns, notes, study.time_unit)


def _as_given(name: str) -> Cell:
    """A unit that was numbered gets its number back, so that a look-up finds it."""
    number = parse_number(name)
    return number if number is not None and f"{number:.15g}" == name else name
