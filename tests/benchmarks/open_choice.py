"""How often 90% limits miss when the model is not known: python -m tests.benchmarks.open_choice PART [RUNS].

PART is distributions, threshold or modes.
"""

import sys
from typing import NamedTuple

import numpy as np
from scipy import stats

import relxl
from tests.benchmarks.modes import FRACTION, USE_CELSIUS, covers, heading, row, true_life
from tests.stats.fitters.modes.experiments import DESIGNS, draw, ea_labels
from tests.support import limits

CALIBRATED = "method=calibrated; any_sign=yes"
TRUTHS = {  # each with about the same spread
    "Weibull": stats.weibull_min(1.6, scale=1000),
    "lognormal": stats.lognorm(0.7, scale=1000),
    "loglogistic": stats.fisk(2.5, scale=1000),
}


class Design(NamedTuple):
    """The test stops when `share` of the first leg have failed. `legs` are levels of °C, or of °C and volts."""

    units: int
    share: float
    fraction: float
    readouts: int = 0
    legs: tuple = ((),)
    use: tuple = ()


OVENS, OVENS_AND_VOLTS = ((125,), (150,), (175,)), ((125, 3), (125, 4), (150, 3), (150, 4))
TESTS = {
    "30 lives, B0.1": Design(30, 1, 0.001),
    "30 lives, B10": Design(30, 1, 0.1),
    "10 lives, B1": Design(10, 1, 0.01),
    "60 units, 30% failed, B0.1": Design(60, 0.3, 0.001),
    "77 units, 5 readouts, 50% failed, B1": Design(77, 0.5, 0.01, 5),
    "3 ovens of 15, B1 in use": Design(15, 0.4, 0.01, 0, OVENS, (85,)),
    "The same with 5 readouts": Design(15, 0.4, 0.01, 5, OVENS, (85,)),
    "Two stresses, 4 legs of 12, B1 in use": Design(12, 0.4, 0.01, 0, OVENS_AND_VOLTS, (85, 2.5)),
}


def slowing(levels):
    """Life at these levels over life at 125 °C and 3 V, with Ea = 0.5 and n = 3."""
    celsius, volts = (*levels, *(125, 3)[len(levels) :])
    return np.exp(0.5 / 8.617333262e-5 * (1 / (celsius + 273.15) - 1 / 398.15)) * (3 / volts) ** 3


def table(design, truth, generator):
    stop, rows = truth.ppf(design.share), []
    edges = np.append(0, stop / 2.0 ** np.arange(design.readouts)[::-1])
    for levels in design.legs:
        for life in (truth.rvs(design.units, random_state=generator) * slowing(levels)).tolist():
            place = np.searchsorted(edges, life)
            if life >= stop:
                rows.append([*levels, stop, None])
            else:
                rows.append([*levels, *(edges[place - 1 : place + 1] if design.readouts else [life, life])])
    return [[*["temperature", "voltage"][: len(design.use)], "start", "end"], *rows]


def misses(design, truth, runs):
    """The share of tests that each model's limits miss, and the number that were refused."""
    generator, laws = np.random.default_rng(3), ["", " arrhenius", " arrhenius power"][len(design.use)]
    life, found = truth.ppf(design.fraction) * slowing(design.use), []
    for _ in range(runs):
        data, use = table(design, truth, generator), [list(design.use)] if design.use else None
        try:
            found.append(
                [
                    relxl.call("REL_LIFE", data, model + laws, design.fraction, use, 0.9, CALIBRATED)[0][1:]
                    for model in ("weibull", "weibull or lognormal")
                ]
            )
        except relxl.RelError:
            continue
    return 1 - np.mean([[covers(*pair, life) for pair in each] for each in found], axis=0), runs - len(found)


def distributions(runs=1000):
    heading("Test", *TRUTHS, "Refused")
    for name, design in TESTS.items():
        results = [misses(design, truth, runs) for truth in TRUTHS.values()]
        cells = (f"{100 * alone:.0f} → {100 * either:.0f}" for (alone, either), _ in results)
        row(name, *cells, sum(refused for _, refused in results))


def threshold(runs=500):
    """How often the lower limit on B1 is too high, which should be 5%."""
    heading("Shape", "Lives", "Fitted", "profile", "calibrated")
    for shape in (1.5, 3):
        truth = stats.weibull_min(shape, loc=500, scale=1000)
        for units in (15, 30, 100):
            generator, high = np.random.default_rng(5), []
            for _ in range(runs):
                data = truth.rvs((units, 1), random_state=generator).tolist()
                try:
                    found = [
                        relxl.call("REL_LIFE", data, "threshold weibull", 0.01, None, 0.9, options)[0][1]
                        for options in (None, CALIBRATED)
                    ]
                except relxl.RelError:
                    continue
                high.append([not covers(lower, np.inf, truth.ppf(0.01)) for lower in found])
            row(shape, units, len(high), *(f"{share:.0%}" for share in np.mean(high, axis=0)))


def modes(runs=200):
    """The model "modes arrhenius". An Ea is judged only where the number of modes is right."""
    heading("Truth", "Method", "1% life in use", "Each Ea", "Life lacks a limit", "Cautioned")
    for name in ("two_mode_hard", "two_mode"):
        design, outcomes = DESIGNS[name], {"profile": [], "calibrated": []}
        for seed in range(runs):
            data = draw(design, seed)[0]
            for method, found in outcomes.items():
                options = f"method={method}; any_sign=yes"
                try:
                    life = relxl.call(
                        "REL_LIFE", data, "modes arrhenius", FRACTION, USE_CELSIUS, 0.9, options
                    )[0][1:]
                except relxl.RelError:
                    continue
                fit = relxl.call("REL_MLE", data, "modes arrhenius", 0.9, f"method={method}")
                right = sum(line[0].startswith("Ea") for line in fit) == len(design.modes)
                energies = [
                    covers(*limits(fit, label), mode.ea) if right else np.nan
                    for label, mode in zip(ea_labels(design), design.modes, strict=True)
                ]
                lacks, cautioned = (
                    any(isinstance(each, str) for each in life),
                    any(line[-1] == "caution" for line in fit),
                )
                found.append([covers(*life, true_life(design)), *energies, lacks, cautioned])
        for method, found in outcomes.items():
            life, *energies, lacks, cautioned = (
                f"{x:.0%}" for x in np.nanmean(np.array(found, dtype=float), axis=0)
            )
            row(name, method, life, ", ".join(energies), lacks, cautioned)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (distributions, threshold, modes)}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](*map(int, sys.argv[2:]))
