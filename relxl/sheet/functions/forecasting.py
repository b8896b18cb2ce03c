"""What lies ahead for units in the field: their failures, and the burn-in that would cut them."""

from __future__ import annotations

import math

import numpy as np

from relxl.errors import NoAnswer, RelError
from relxl.sheet.cells.common_options import ANY_SIGN, PADDING, POOL, SIDES
from relxl.sheet.cells.layout import Rows, parameter_table
from relxl.sheet.cells.numbers import parse_number
from relxl.sheet.cells.options import NO_OPTIONS, Option, Options, choice, read_positive
from relxl.sheet.cells.values import Grid, show
from relxl.sheet.functions.predicting import Wanted
from relxl.sheet.reading.field.in_service import RUNNING, in_service
from relxl.sheet.reading.field.shipments import read_planned
from relxl.sheet.reading.field.warranty import warranty_in
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.model.conditions import read_conditions
from relxl.sheet.reading.problem import LifeProblem, read_problem
from relxl.sheet.reading.vocabulary.time_units import hours_in
from relxl.sheet.results.fits import PREDICTING, SIZE_RATIO, fit_to_predict
from relxl.sheet.results.open_choice import likeliest
from relxl.sheet.runtime.arguments import DataOrBlank, LooseColumn, ModelText, Number, Numbers, Stress
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.field.burn_in import MOST_FALLOUT, BurnIn, burn_in
from relxl.stats.field.forecast import fleet_of, forecast
from relxl.stats.inference.estimates import LimitRequest
from relxl.stats.models.support import Feature, require_support
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Floats, check_fraction, check_positive, require

WARRANTY = Option(
    "warranty",
    "Counts only the failures up to this age. Default: the warranty that REL_NEVADA or REL_AGES was given.",
    read_positive,
    math.inf,
)
PERIOD = Option(
    "period",
    "The time between shipments, and between the rows of show=periods, in the unit of the data. Default 1.",
    read_positive,
    1.0,
)
SHOW = choice(
    "show",
    "total, up to each horizon; or periods, a table with one row for each period.",
    ("total", "periods"),
)
AF = Option(
    "af", "The acceleration of the burn-in, for a model that has no law. Default 1.", read_positive, 1.0
)

_MOST_ROWS = 1000
_USUAL_PERIODS = ("", "weeks", "months", "quarters", "years")
_HIGH_FALLOUT = 0.1
_ON_LIVES = (Feature.LATE_ENTRY, Feature.SEVERAL_MODES, Feature.THRESHOLD)
_RETURNS = [
    ["start", "end", "count"],
    [0, 1, 9],
    [1, 2, 7],
    [2, 3, 5],
    [1, "", 146],
    [2, "", 134],
    [3, "", 89],
]


@function(
    Group.FIELD,
    Example(
        (_RETURNS, "weibull", 1),
        15.4004,
        "ReliaSoft, Warranty Analysis Example: from shape 1.393701 and scale 15.35112",
        tolerance=1e-5,
    ),
    options=(WARRANTY, PERIOD, SHOW, RUNNING, SIDES, POOL, ANY_SIGN, *READING, *PADDING),
    parameters=True,
)
def rel_forecast(
    data: DataOrBlank,
    model: ModelText,
    horizon: Numbers,
    shipments: LooseColumn | None = None,
    confidence: Wanted | None = None,
    options: Options = NO_OPTIONS,
) -> Floats | Rows:
    """The failures expected from now on among the survivors in the data. With confidence: estimate, lower, upper.

    The limits are on the number that will fail, and they include the error of the fit. Each survivor goes on
    from its own age, under its own stress. Failed units are not replaced, and removed or withdrawn ones do not count.

    Args:
        horizon: How far ahead to look, in the unit of the data. Several give one row each.
        shipments: New units, with one number for each period to come. The first shipment enters service now.
    """
    problem = read_problem(data, model, options)
    require_support("REL_FORECAST", problem.data, problem.model, (*_ON_LIVES, Feature.OPEN_CHOICE))
    require(horizon >= 0, "horizon is {}, but cannot be negative.", horizon)
    planned = np.empty(0) if shipments is None else _planned(shipments, problem, options)
    running = problem.data
    if problem.reading:
        rows, new = in_service(problem.reading, options)
        running = running.take(rows)
        planned = np.append(planned[:1].sum() + new, planned[1:]) if new else planned
    fleet = fleet_of(running, problem.data.stress, planned, options[PERIOD], _warranty(problem, options))
    fit = fit_to_predict(problem, options)
    request = LimitRequest(confidence, options[SIDES], sides_stated=SIDES in options) if confidence else None
    width = 3 if confidence else 1
    if options[SHOW] == "total":
        caps.check_work(len(horizon), _MOST_ROWS, "The number of horizons", "Ask for fewer.")
        return np.column_stack(forecast(fit, fleet, 0 * horizon, horizon, request)[:width])

    edges = _edges(horizon, options[PERIOD])
    both = forecast(fit, fleet, np.append(edges[:-1], 0 * edges[1:]), np.tile(edges[1:], 2), request)
    each, cumulative = np.split(np.column_stack(both[:width]), 2)
    headings = ["failures", "lower", "upper"][:width] + [
        "cumulative",
        "cumulative lower",
        "cumulative upper",
    ][:width]
    return [["period", *headings], *np.column_stack([np.arange(1, len(edges)), each, cumulative]).tolist()]


def _warranty(problem: LifeProblem, options: Options) -> float:
    """Records that end with a warranty do not say how old the units are that have left it."""
    own, data = warranty_in(problem.notes), problem.data
    if own is None or WARRANTY not in options:
        return own or options[WARRANTY]
    if options[WARRANTY] > own * (1 + 1e-9) and data.count @ (
        ~data.failed & (data.start >= own * (1 - 1e-9))
    ):
        raise NoAnswer(
            f"The data were made with warranty={own:g}, so older units are listed at that age, and their later "
            f"failures cannot be forecast. Give a warranty of {own:g} or less here, or leave it out."
        )
    return options[WARRANTY]


def _planned(shipments: Grid, problem: LifeProblem, options: Options) -> Floats:
    if 0 < (parse_number(shipments[0][0]) or 0) < 1:
        raise RelError(f"shipments is {show(shipments[0][0])}. The confidence comes after it: add a comma.")
    planned = read_planned(shipments, "shipments")
    if len(planned) > 1 and PERIOD not in options and problem.time_unit not in _USUAL_PERIODS:
        monthly = " For monthly shipments, add period=30.44." if problem.time_unit == "days" else ""
        raise RelError(
            f"The data are in {problem.time_unit}. Give the {problem.time_unit} between shipments with the option "
            f"period=.{monthly}"
        )
    return planned


def _edges(horizon: Floats, period: float) -> Floats:
    """The ends of the periods, from 0. The last is cut short at the horizon, or stretched to it by a sliver."""
    if len(horizon) > 1:
        raise RelError("show=periods takes one horizon, and gives one row for each period up to it.")
    check_positive(horizon, "horizon")
    periods = max(np.ceil(horizon[0] / period - 0.02), 1)
    caps.check_work(
        periods, _MOST_ROWS, "The number of periods", "Give a longer one with the option period=."
    )
    return np.append(period * np.arange(periods), horizon)


@function(
    Group.FIELD,
    Example(
        (
            None,
            "limited weibull",
            8760,
            0.0005,
            None,
            None,
            "fraction=0.00674; shape=0.496; scale=28.4; af=10",
        ),
        19.609657,
        "a fit to the integrated circuits of Meeker (1987), solved independently",
        (1, 1),
    ),
    options=(AF, *PREDICTING, *READING),
    parameters=True,
    headed=True,
)
def rel_burn_in(
    data: DataOrBlank,
    model: ModelText,
    time: Number,
    fraction: Number,
    stress: Stress | None = None,
    burn_in_stress: Stress | None = None,
    options: Options = NO_OPTIONS,
) -> Rows:
    """The shortest burn-in after which no more than a fraction of the surviving units fail in a given time of use.

    `fallout` is the fraction that fails in the burn-in. `pfail` and `pfail without` are the fractions that fail in
    use, with the burn-in and without it. Each failure mode is accelerated by its own law.

    Args:
        time: The time in use, in the unit of the data.
        fraction: The most that may fail in that time, such as 0.1%.
        stress: The condition of use, if the model has a law.
        burn_in_stress: The condition of the burn-in. Default: that of use.
    """
    problem = likeliest(read_problem(data, model, options))
    require_support("REL_BURN_IN", problem.data, problem.model, (*_ON_LIVES, Feature.CHANGING_STRESS))
    check_positive(np.array([time]), "time")
    check_fraction(np.array([fraction]))
    hours = hours_in(problem.time_unit, "REL_BURN_IN")  # a planned length, and no age on the calendar
    use = read_conditions(stress, problem.stresses)
    stressed = (
        use if burn_in_stress is None else read_conditions(burn_in_stress, problem.stresses, "burn_in_stress")
    )
    if len(use) > 1 or len(stressed) > 1:
        raise RelError("REL_BURN_IN takes one condition of use and one of burn-in. Use one formula for each.")
    if AF in options and burn_in_stress is not None and use.size:
        raise RelError("af and burn_in_stress both give the acceleration of the burn-in. Leave one out.")
    fit = fit_to_predict(problem, options)
    found = burn_in(fit, time, fraction, use, stressed, options[AF], options[SIZE_RATIO])
    if not found.met:
        raise _out_of_reach(found, fraction, hours)
    rows = [
        ("hours", found.time * hours),
        ("fallout", found.fallout),
        ("pfail", found.pfail),
        ("pfail without", found.pfail_without),
    ]
    return parameter_table(rows, notes=[*_burn_in_notes(found, problem, options), *problem.notes])


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def _out_of_reach(best: BurnIn, target: float, hours: float) -> NoAnswer:
    if not best.time:
        return NoAnswer(
            "Burn-in gains nothing, because in this model an older unit is no less likely to fail. Without "
            f"burn-in, {_percent(best.pfail)} fail. Burn-in helps with a shape below 1, or with a weak fraction, "
            'as in "limited weibull".'
        )
    bound = " before nearly all units have failed in it" if best.fallout > MOST_FALLOUT - 0.005 else ""
    return NoAnswer(
        f"No burn-in reaches {_percent(target)}{bound}. The best is {best.time * hours:.5g} hours, which loses "
        f"{_percent(best.fallout)} of the units. Then {_percent(best.pfail)} fail in use, against "
        f"{_percent(best.pfail_without)} without burn-in."
    )


def _burn_in_notes(found: BurnIn, problem: LifeProblem, options: Options) -> list[str]:
    if not found.time:
        return ["The target is met without burn-in."]
    notes = []
    if len(found.factors) > 1 and AF in options:
        notes.append(
            "af accelerates every mode alike. To give each mode its own factor, add a law to the model."
        )
    elif (found.factors != 1).any():
        each = " for the modes in order" if len(found.factors) > 1 else ""
        notes.append(f"The burn-in's acceleration is {', '.join(f'{f:.4g}' for f in found.factors)}{each}.")
    else:
        notes.append(
            "This burn-in is at the condition of use. For a higher stress, give af= or burn_in_stress."
        )
    if found.fallout > _HIGH_FALLOUT:
        notes.append(f"This burn-in loses {_percent(found.fallout)} of the units.")
    if problem.time_unit not in ("", "hours"):
        notes.append(
            f"The burn-in is in hours. It is {found.time:.4g} {problem.time_unit}, the unit of the data."
        )
    if len(problem.data):
        notes.append(f"These are estimates. {_how_to_get_limits(found)}")
    return notes


def _how_to_get_limits(found: BurnIn) -> str:
    """REL_PFAIL takes the age in the time of use, and one age serves only if every mode has the same factor."""
    if np.ptp(found.factors) > 1e-9 * found.factors[0]:
        return "There are no limits on them, because the burn-in ages each mode by its own factor."
    return (
        f"For limits on the fraction failed, use REL_PFAIL with age={found.time * found.factors[0]:.6g}, which is "
        "the time of use that equals this burn-in."
    )
