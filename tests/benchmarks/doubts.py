"""How often the analysis sheet doubts a table for nothing, and how often it finds a column that matters.

    python -m tests.benchmarks.doubts [TABLES]

The lives are Weibull with shape 2, and a quarter of the units survive. Each table has six unrelated columns.
"""

import sys

import numpy as np

import relxl


def table(random, units, ovens, effect):
    """`effect` is the ratio of the lives at the two levels of the column "pitch"."""
    pitch, celsius = np.arange(units) % 2, random.permutation(np.resize(ovens, units))
    lives = random.weibull(2, units) * effect**pitch
    end = np.quantile(lives, 0.75)
    hours = 1000 * np.minimum(lives, end) * np.exp(8000 * (1 / (celsius + 273.15) - 1 / 398.15))
    columns = {
        "hours": hours.round(2),
        "status": np.where(lives < end, "F", "S"),
        "temperature": celsius,
        "pitch": 10 + 5 * pitch,
        "offset": random.normal(50, 5, units),
        "mass": random.lognormal(0, 1, units),
        "tilt": random.uniform(-1, 1, units),
        "tray": random.integers(4, 8, units),
        "gap": random.exponential(1, units),
    }
    return [list(columns), *map(list, zip(*(column.tolist() for column in columns.values()), strict=True))]


def answer(cells):
    words = dict(relxl.call("REL_REPORT", cells, [["Method", "wald"]], None, "quiet=yes"))
    return "is not used, but" in words["answer"], words["status"] != "answered"


def main(tables=1000):
    random = np.random.default_rng(1)
    print(
        "| Units | Ovens | A column doubted for nothing | Any doubt | A ratio of 2 found |\n|---|---|---|---|---|"
    )
    for units, ovens in (
        (12, [125]),
        (30, [125]),
        (100, [125]),
        (30, [105, 125, 150]),
        (100, [105, 125, 150]),
    ):
        column, any_doubt = np.mean([answer(table(random, units, ovens, 1)) for _ in range(tables)], axis=0)
        found = np.mean([answer(table(random, units, ovens, 2))[0] for _ in range(tables // 4)])
        print(f"| {units} | {len(ovens)} | {column:.1%} | {any_doubt:.1%} | {found:.0%} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
