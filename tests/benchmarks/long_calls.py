"""The calls that keep a sheet waiting longest, against an earlier commit: python -m tests.benchmarks.long_calls COMMIT

Each version runs in a Python of its own, on the same data. A time is the least CPU time of a few calls on fresh data.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
ROUNDS = 3


def lives(times, stop):
    return [[min(time, stop), "F" if time < stop else "S"] for time in times.tolist()]


def jobs(random, call):
    for model in ("weibull", "lognormal"):
        rows = [[f"G{n % 40}", *row] for n, row in enumerate(lives(1000 * random.weibull(2, 320), 1200))]
        data = [["supplier", "hours", "status"], *rows]
        yield (
            f"Calibrated `REL_GROUPS`, 40 groups of 8, {model}",
            "REL_GROUPS",
            data,
            model,
            0.9,
            "method=calibrated",
        )

    ovens = np.linspace(125, 175, 100).repeat(8)
    times = 2000 * np.exp(8123 * (1 / (ovens + 273.15) - 1 / 398.15)) * random.weibull(2, 800)
    data = [
        ["hours", "status", "temperature"],
        *([*row, t] for row, t in zip(lives(times, 3000), ovens, strict=True)),
    ]
    yield (
        "Calibrated `REL_ACCEL_TEST`, 100 legs of 8",
        "REL_ACCEL_TEST",
        data,
        "weibull arrhenius",
        "method=calibrated",
    )

    grid = np.linspace(0, 1200, 120_001)
    exposure = np.cumsum((2 + grid / 300) ** 4)
    data = [
        ["hours", "status"],
        *lives(np.interp(0.35 * exposure[-1] * random.weibull(2, 100), exposure, grid), 1200),
    ]
    for label, count, width in (("a ramp in 6 parts", 6, 4), ("300 steps", 300, 3)):
        steps = (
            [a, b, 2 + a / 300, 2 + b / 300] for a, b in pairwise(np.linspace(0, 1200, count + 1).tolist())
        )
        profile = [row[:width] for row in (["from", "to", "voltage", "voltage end"], *steps)]
        yield f"`REL_MLE`, 100 units on {label}", "REL_MLE", call("REL_STEPS", data, profile), "weibull power"


def seconds():
    from relxl import call

    least = {}
    for seed in range(ROUNDS):
        for label, *arguments in jobs(np.random.default_rng(seed), call):
            start = time.process_time()
            call(*arguments)
            least[label] = min(time.process_time() - start, least.get(label, np.inf))
    return least


def timed_in(tree):
    environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.check_output([sys.executable, "-P", __file__], env=environment))


def main(commit):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "relxl"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder)
        old, new = timed_in(folder), timed_in(ROOT)
    print(f"| Job | Seconds | {commit} | Ratio |\n|---|---|---|---|")
    for label, spent in new.items():
        print(f"| {label} | {spent:.2f} | {old[label]:.2f} | {old[label] / spent:.1f}× |")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        main(sys.argv[1])
    else:
        print(json.dumps(seconds()))
