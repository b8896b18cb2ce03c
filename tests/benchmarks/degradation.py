"""Bias and coverage of the degradation fit: python -m tests.benchmarks.degradation [RUNS]."""

import sys
import time

import numpy as np
from scipy import stats

import relxl
from tests.support import get, limits

EXPONENT, EA = 0.25, 0.6
HOURS = (0, 1, 6, 24, 168, 500, 1000)
TEMPERATURES = (100, 125, 150)
USE, MISSION = 85, 61320
# A at 100 °C. Of the first and the last, 8% of units improve.
POPULATIONS = {
    "normal": stats.norm(0.002, 0.0014),
    "lognormal": stats.lognorm(0.6, scale=0.002),
    "shifted lognormal": stats.lognorm(0.5, loc=-0.0015, scale=0.003),
}
DESIGNS = ((20, 0.001), (20, 0.004), (8, 0.001))  # units a leg, and noise as a fraction of the value


def scaling(celsius):
    """A at this temperature over A at 100 °C."""
    return np.exp(EXPONENT * EA / 8.617333262e-5 * (1 / 373.15 - 1 / (celsius + 273.15)))


def readings(generator, population, units, noise, missed=0.1):
    """Fmax near 3000 that falls, with noise at time 0 too, and some later readings missed."""
    rows = [["unit", "temperature", "time", "value"]]
    all_a = population.rvs(units * len(TEMPERATURES), random_state=generator)
    for unit, (celsius, a) in enumerate(zip(np.repeat(TEMPERATURES, units).tolist(), all_a, strict=True), 1):
        values = generator.normal(3000, 90) * (1 - a * scaling(celsius) * np.power(HOURS, EXPONENT))
        values += generator.normal(0, 3000 * noise, len(HOURS))
        taken = [hours == 0 or generator.random() > missed for hours in HOURS]
        rows += [
            [unit, celsius, *pair] for *pair, kept in zip(HOURS, values.tolist(), taken, strict=True) if kept
        ]
    return rows


def experiments(population, units, noise, runs, method="wald"):
    """Estimate, lower and upper over the truth, for exponent, Ea, mean A, stdev A and a pfail of 1%."""
    generator, found = np.random.default_rng(1), []
    margin = population.isf(0.01) * scaling(USE) * MISSION**EXPONENT
    truth = {"exponent": EXPONENT, "Ea": EA, "mean A": population.mean(), "stdev A": population.std()}
    for _ in range(runs):
        data = readings(generator, population, units, noise)
        try:
            table = relxl.call("REL_DEGRADE", data, "arrhenius", 0.9, f"method={method}")
            options = f"confidence=90%; any_sign=yes; method={method}"
            pfail = relxl.call("REL_DEGRADE_PFAIL", data, "arrhenius", MISSION, margin, USE, options)[0]
        except relxl.RelError:
            continue
        rows = [np.array([get(table, row), *limits(table, row)]) / true for row, true in truth.items()]
        found.append([*rows, np.array(pfail) / 0.01])
    return np.array(found)


def coverage(found):
    return ((found[:, :, 1] < 1) & (found[:, :, 2] > 1)).mean(axis=0)


def main(runs):
    headings = "A | Units a leg | Noise | Mean `exponent` | Mean `Ea` | Median pfail | Coverage, %"
    print(f"| {headings} | Calibrated | Refused |\n|{'---|' * 9}")
    for name, population in POPULATIONS.items():
        for units, noise in DESIGNS:
            found, joined = (
                experiments(population, units, noise, runs, each) for each in ("wald", "calibrated")
            )
            exponent, ea = found[:, :2, 0].mean(axis=0) * (EXPONENT, EA)
            covered = " | ".join(
                " / ".join(f"{100 * share:.0f}" for share in coverage(each)) for each in (found, joined)
            )
            figures = f"{exponent:.4f} | {ea:.3f} | {np.median(found[:, 4, 0]):.2f}% | {covered}"
            print(f"| {name} | {units} | {noise:.1%} | {figures} | {runs - len(found)} |", flush=True)
    for units in (20, 200, 2000):
        data = readings(np.random.default_rng(2), POPULATIONS["lognormal"], units, 0.001)
        start = time.process_time()
        relxl.call("REL_DEGRADE", data, "arrhenius")
        print(f"REL_DEGRADE on {3 * units} units: {time.process_time() - start:.3f} s of CPU")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
