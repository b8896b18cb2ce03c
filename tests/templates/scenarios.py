"""What a user does to each workbook, and what relxl.call gives for the same inputs.

The tests hold real Calc to these, and the benchmark times them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from relxl import call
from relxl.sheet.examples.planning import PLAN_SPEC
from relxl.sheet.examples.simulated import WAFER_SCREEN

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
K = 8.617333262e-5
CALIBRATED = "method=calibrated"
_LONGEST_TABLE = 501


@dataclass(frozen=True)
class Scenario:
    """`pasted` is by sheet. `typed` is by defined name or cell, and so is what `expected` returns."""

    typed: dict
    expected: Callable[[], dict]
    pasted: dict = field(default_factory=dict)

    def play(self, book):
        for sheet, rows in self.pasted.items():
            paste(book, sheet, rows)
        for name, value in self.typed.items():
            book.set(name, value)


def paste(book, sheet, rows):
    """Over the whole of the old table, in one step."""
    headings = book.read(f"{sheet}!A1:N1")[0]
    width = max(headings.index("") if "" in headings else len(headings), *map(len, rows))
    height = max(len(rows), _LONGEST_TABLE)
    book.set(
        f"{sheet}!A1", [[*row, *[None] * (width - len(row))] for row in [*rows, *[[]] * (height - len(rows))]]
    )


def life_test(headings, legs, scale, units=500, shape=1.8, stop=2.0):
    """Weibull lives, one row for each unit. Each leg stops at `stop` times its scale."""
    random, rows = np.random.default_rng(7), [[*headings, "hours", "status"]]
    for leg in legs:
        for life in random.weibull(shape, units // len(legs)):
            rows.append([*leg, float(f"{min(life, stop) * scale(*leg):.5g}"), "F" if life < stop else "S"])
    return rows


def heat(celsius, energy=0.8, reference=200):
    return np.exp(energy / K * (1 / (celsius + 273.15) - 1 / (reference + 273.15)))


def _two_modes():
    legs = [(180,), (200,), (220,), (240,)]
    early = life_test(["temperature"], legs, lambda t: 40 * heat(t, 0.6), 160, 3, 9)
    return early + life_test(["temperature"], legs, lambda t: 900 * heat(t, 1.1), 340, 3, 1.3)[1:]


def _drifting():
    random, rows = np.random.default_rng(7), [["unit", "temperature", "time", "value"]]
    for unit in range(100):
        celsius = (100, 115, 130, 145)[unit % 4]
        rate = random.normal(0.002, 0.0006) / heat(celsius, 0.6, 100) ** 0.3
        for hours in (0, 10, 100, 400, 1000):
            rows.append(
                [unit, celsius, hours, round(3000 * (1 - rate * hours**0.3) + random.normal(0, 2), 1)]
            )
    return rows


ONE_LEG = life_test([], [()], lambda: 800)
FIVE_OVENS = life_test(["temperature"], [(t,) for t in range(160, 260, 20)], lambda t: 500 * heat(t))
TWO_STRESSES = life_test(
    ["temperature", "voltage"],
    [(t, v) for t in (150, 175, 200, 225, 250) for v in (3, 4)],
    lambda t, v: 500 * heat(t) * np.exp(3 - v),
)
HUMID = life_test(
    ["Test leg", "Chamber temperature (°C)", "Relative humidity (%)"],
    [("HAST130 biased", 130, 85), ("HAST110 biased", 110, 85), ("Dry bake reference", 130, 60)],
    lambda _, t, h: 300 * heat(t, 0.8, 130) * (85 / h) ** 2.7,
    45,
)
TWO_MODES, DRIFTING = _two_modes(), _drifting()
OXIDE = life_test(["voltage"], [(v,) for v in (2.0, 2.2, 2.4, 2.6, 2.8)], lambda v: np.exp(30 - 11 * v))
METAL = life_test(
    ["current density", "temperature"],
    [(1, 300), (2, 300), (4, 300), (4, 270), (4, 240)],
    lambda j, t: 4e4 * heat(t) / j**2,
)
LIVES = [["volts", "MTTF"], *([row[0], row[1]] for row in OXIDE[1:])]
VALUES = [["value"], *([round(value, 4)] for value in np.random.default_rng(7).normal(5, 0.2, 500))]
SPEC = [["units", 200, None] if row[0] == "units" else row for row in PLAN_SPEC]
PLAN = [
    ["leg", "J", "T", "hours", "units"],
    *([n + 1, 2 + n % 4 * 1.5, 300 - n // 4 * 20, 30, 12] for n in range(16)),
]
SCREEN = [["units", 20], *WAFER_SCREEN[1:]]
MIXTURE = "weibull+weibull arrhenius"
YEARS = 7 * 8760
LOTS = [
    ["Lot", "Vdd (V)", "Tj (°C)", "units", "hours", "fails"],
    ["A", 1.4, 125, 77, 1000, 0],
    ["B", 1.3, 140, 80, 500, 1],
]
PERCENTS = [["Tj", "percent"], [55, 0.75], [105, 0.25]]
DESIGNS = life_test(["design"], [("old",), ("new",), ("light",)], lambda design: 200 * len(design), 90)
RETURNS = [
    ["month", "shipped", "Jul", "Aug", "Sep", "Oct"],
    ["Jul", 1000, 1, 4, 9, 12],
    ["Aug", 1400, None, 2, 6, 11],
    ["Sep", 1500, None, None, 1, 7],
    ["Oct", 900, None, None, None, 0],
]
RAMPS = [["leg", "from", "to", "Vg (V)", "Vg end (V)"], ["slow", 0, 200, 0, 20], ["fast", 0, 20, 0, 20]]
BREAKDOWNS = [
    ["leg", "seconds", "status"],
    *(["slow", time, "F"] for time in (88, 97, 103, 108, 111, 116, 121)),
    *(["fast", time, "F"] for time in (11.1, 12.0, 12.9, 13.4, 13.6, 14.3, 14.8)),
]


def _acceleration():
    volts, lives = ([[row[place]] for row in LIVES[1:]] for place in (0, 1))
    slope, intercept = np.polyfit(np.ravel(volts), np.log(np.ravel(lives)), 1)
    return {
        "factor": call("REL_AF", "arrhenius", 0.45, 80, 150),
        "coefficient": call("REL_AF_COEFFICIENT", "exponential", lives, volts),
        "use_life": np.exp(intercept + slope * 1.2),
    }


def _qualification():
    use, plan = [["Tj", "Vdd"], [55, 1.1]], "shape=1.5; life=10000; af=15"
    units = call("REL_DEMO_UNITS", 0.95, 0.9, 1, 1000, plan)
    return {
        "qualified": call("REL_QUAL", LOTS, "arrhenius voltage", use, 0.6, "Ea=0.7; C=5"),
        "equivalent": call("REL_MISSION", PERCENTS, "arrhenius", 150, "Ea=0.7; total=10 years"),
        "units_needed": units,
        "chance": call("REL_DEMO_PASS", 0.99, units, 1, 1000, plan),
    }


def _forecast():
    lives = call("REL_NEVADA", [row[:2] for row in RETURNS], [row[2:] for row in RETURNS], "warranty=12")
    return {
        "failures_all": call("REL_FORECAST", lives, "weibull", 6, [[1000]] * 6, 0.9, "warranty=12"),
        "burn_in": call(
            "REL_BURN_IN", [row for row in lives if row[0] != "note"], "weibull", 12, 0.5, None, None, "af=50"
        ),
    }


SCENARIOS = {
    "acceleration": Scenario(
        {
            "first_test": 150,
            "second_law": "none",
            "use_level_headings": "volts",
            "use_level": 1.2,
            "law": "exponential",
        },
        _acceleration,
        {"Data": LIVES},
    ),
    "exponential-rate": Scenario(
        {"confidence": 0.8, "fails": 3, "test_fails": 0},
        lambda: {
            "lambda_chi2_upper": call("REL_LAMBDA_UCL", 3, 1539.413, 0.9),
            "lambda_ratio_lower": call("REL_LAMBDA_LCL", 3, 1539.413, 0.9, "method=profile"),
            "fit_limit": call("REL_FIT_UCL", 0, 231000, 0.6, call("REL_AF_TEMP", 0.7, 55, 125)),
            "fit": call("REL_MLE", ONE_LEG, "exponential", 0.8, CALIBRATED),
        },
        {"Data": ONE_LEG},
    ),
    "sample-size": Scenario(
        {"allowed_fails": 7, "factor": 12},
        lambda: {
            "units": call("REL_SAMPLE_SIZE", 500000, 2500, 7, 0.8, 12),
            "hours_needed": call("REL_TEST_HOURS", 500000, 500, 7, 0.8, 12),
        },
    ),
    "normal-limits": Scenario(
        {"confidence": 0.95, "fraction": 0.001},
        lambda: {
            "fit": call("REL_NORMAL_LIMITS", VALUES, 0.95),
            "tail_all": call("REL_NORMAL_PERCENTILE", VALUES, 0.001, 0.95),
        },
        {"Data": VALUES},
    ),
    "weibull-readouts": Scenario(
        {"confidence": 0.95, "mission": 100},
        lambda: {
            "fit": call("REL_MLE", ONE_LEG, "weibull", 0.95, CALIBRATED),
            "pfail_all": call("REL_PFAIL", ONE_LEG, "weibull", 100, None, 0.95, CALIBRATED),
            "corners": call("REL_WORST_CASE", ONE_LEG, "weibull", 100, None, 0.95),
        },
        {"Data": ONE_LEG},
    ),
    "accelerated-life": Scenario(
        {
            "confidence": 0.95,
            "distribution": "weibull",
            "laws": "arrhenius voltage",
            "use_stress_headings": [["voltage", "temperature"]],
            "use_stress": [[2.5, 90]],
        },
        lambda: {
            "fit": call("REL_MLE", TWO_STRESSES, "weibull arrhenius voltage", 0.95, CALIBRATED),
            "life_all": call(
                "REL_LIFE", TWO_STRESSES, "weibull arrhenius voltage", 0.01, [[90, 2.5]], 0.95, CALIBRATED
            ),
            "legs_test": call("REL_ACCEL_TEST", TWO_STRESSES, "weibull arrhenius voltage"),
        },
        {"Data": TWO_STRESSES},
    ),
    "wafer-screen": Scenario(
        {"screen_units": 20, "fraction": 0.01},
        lambda: {
            "assurance": call("REL_SCREEN", FIVE_OVENS, SCREEN),
            "life_all": call("REL_REGRESS_LIFE", FIVE_OVENS, 0.01, 150, 0.95),
        },
        {"Data": FIVE_OVENS},
    ),
    "test-plan": Scenario(
        {"Optimum!C16": 200, "middle": "both", "plan": PLAN},
        lambda: {
            "optimum": call("REL_PLAN_OPF", SPEC, "middle=both"),
            "plan_limits": call("REL_PLAN_EVAL", SPEC, PLAN, 0.9, "middle=both"),
            "sensitivity": call("REL_PLAN_SENSITIVITY", SPEC, 0.1, "middle=both"),
        },
    ),
    "distribution-choice": Scenario(
        {"alpha": 0.1},
        lambda: {"ratio_test": call("REL_DIST_TEST", ONE_LEG, 0.1), "ranking": call("REL_COMPARE", ONE_LEG)},
        {"Data": ONE_LEG},
    ),
    "failure-modes": Scenario(
        {"confidence": 0.8, "use_stress": 110},
        lambda: {
            "candidates": call("REL_MODES", TWO_MODES, "arrhenius", 2),
            "fit": call("REL_MLE", TWO_MODES, MIXTURE, 0.8, CALIBRATED),
            "life_all": call("REL_LIFE", TWO_MODES, MIXTURE, 0.01, 110, 0.8),
            "membership": call("REL_MODES_ASSIGN", TWO_MODES, MIXTURE),
            "aligned": 1,
        },
        {"Data": TWO_MODES},
    ),
    "silicon-wear-out": Scenario(
        {"margin": 0.05, "product_size": 5e4, "metal_celsius": 110},
        lambda: {
            "drift_fit": call("REL_DEGRADE", DRIFTING, "arrhenius"),
            "slow": call("REL_DEGRADE_PFAIL", DRIFTING, "arrhenius", YEARS, 0.05, 85),
            "products": call("REL_PFAIL", OXIDE, "weibull voltage", YEARS, 1, None, "size_ratio=500"),
            "current_all": call(
                "REL_MAX_STRESS", METAL, "lognormal black", YEARS, 0.001, 110, 0.9, f"sides=1; {CALIBRATED}"
            ),
        },
        {"Fmax data": DRIFTING, "Oxide data": OXIDE, "Electromigration data": METAL},
    ),
    "qualification": Scenario(
        {
            "laws": "arrhenius voltage",
            "use_stress_headings": [["Tj (°C)", "Vdd (V)"]],
            "use_stress": [[55, 1.1]],
            "test_stress_headings": "Tj",
            "options": "C=5",
            "mission_options": "total=10 years",
            "allowed_fails": 1,
        },
        _qualification,
        {"Lots": LOTS, "Profile": PERCENTS},
    ),
    "compare-groups": Scenario(
        {"options": "reference=new", "at_time": 500},
        lambda: {
            "compared": call("REL_GROUPS", DESIGNS, "weibull", 0.9, f"reference=new; {CALIBRATED}"),
            "at_that_time": call("REL_KAPLAN_MEIER", DESIGNS, 500, 0.9, "by=design"),
            "steps": call("REL_KAPLAN_MEIER", DESIGNS, None, 0.9, "by=design; show=steps"),
        },
        {"Data": DESIGNS},
    ),
    "field-forecast": Scenario(
        {"source": "triangle", "horizon": 6, "shipped": 1000, "warranty": 12, "target": 0.5},
        _forecast,
        {"Triangle": RETURNS},
    ),
    "step-stress": Scenario(
        {"use_stress_headings": "Vg (V)", "use_stress": 2.5},
        lambda: {
            "life_all": call("REL_LIFE", call("REL_STEPS", BREAKDOWNS, RAMPS), "weibull power", 0.1, 2.5, 0.9)
        },
        {"Data": BREAKDOWNS, "Profile": RAMPS},
    ),
    "self-check": Scenario({"run": 2}, dict),
}
