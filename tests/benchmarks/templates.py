"""Seconds from an edit in real Calc until every cell is recalculated: python -m tests.benchmarks.templates.

Each workbook is timed with its example and with 20,000 rows, beside the released workbook of the same name.
The edit changes one number of the data, so that nothing comes from a cache. A workbook with no table has its first
input changed. Each figure is the least of a few edits, and leaves out drawing the charts. It is the processor time
of Calc and relxl's worker together. They take turns, so that is the wait on a machine with nothing else to do.
Name some workbooks to time only those.
"""

import os
import shutil
import sys
import tempfile
from contextlib import suppress
from itertools import count, islice
from pathlib import Path

from tests.office import driver
from tests.release import records
from tests.templates.scenarios import WORKBOOKS, heat, life_test, paste

RELEASED = records.FOLDER / "0.2.0/workbooks"
ROWS = 20_000
EDITS = count(1)  # no two edits are alike, since all the workbooks share one worker and its cache
PROBE = "A2000"
EDITED = {
    "acceleration": "Data!B2",
    "exponential-rate": "Data!A2",
    "sample-size": "mttf",
    "normal-limits": "Data!A2",
    "weibull-readouts": "Data!A8",
    "accelerated-life": "Data!B7",
    "wafer-screen": "Data!B2",
    "test-plan": "Optimum!C13",
    "distribution-choice": "Data!A2",
    "failure-modes": "Data!B2",
    "silicon-wear-out": "Electromigration data!C2",
    "qualification": "Lots!C2",
    "compare-groups": "Data!B2",
    "field-forecast": "as_of",
    "step-stress": "Data!B2",
    "self-check": "run",
}


def long_tables():
    """For each workbook that takes one: the sheet, its table, and the cell to edit."""
    one = life_test([], [()], lambda: 800, ROWS)
    ovens = life_test(["temperature"], [(t,) for t in (200, 220, 240, 260)], lambda t: 5000 * heat(t), ROWS)
    metal = life_test(
        ["J", "temperature"], [(1, 300), (2, 300), (2, 260)], lambda j, t: 4e4 * heat(t) / j**2, ROWS
    )
    steps = life_test(["leg"], [("fast",), ("slow",)], {"fast": 38, "slow": 400}.get, ROWS)
    dates = [["installed", "failed"]]
    for unit, (days, status) in enumerate(life_test([], [()], lambda: 4000, ROWS, stop=0.2)[1:]):
        dates.append([44_000 + unit % 1200, 44_000 + unit % 1200 + round(days) if status == "F" else None])
    return {
        "acceleration": ("Data", [row[:2] for row in ovens], "B2"),
        "exponential-rate": ("Data", one, "A2"),
        "normal-limits": ("Data", [row[:1] for row in one], "A2"),
        "weibull-readouts": ("Data", one, "A2"),
        "accelerated-life": ("Data", ovens, "B2"),
        "wafer-screen": ("Data", ovens, "B2"),
        "distribution-choice": ("Data", one, "A2"),
        "failure-modes": ("Data", ovens, "B2"),
        "silicon-wear-out": ("Electromigration data", metal, "C2"),
        "compare-groups": (
            "Data",
            life_test(["supplier"], [("A",), ("B",)], {"A": 800, "B": 900}.get, ROWS),
            "B2",
        ),
        "field-forecast": ("Dates", dates, "A2"),
        "step-stress": ("Data", steps, "B2"),
    }


def processor_seconds():
    """Of all the running processes that descend from this one."""
    parents, ticks = {}, {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields, process = file.read_text().rpartition(")")[2].split(), int(file.parent.name)
            parents[process], ticks[process] = int(fields[1]), int(fields[11]) + int(fields[12])

    def descends(process):
        return process in parents and (parents[process] == os.getpid() or descends(parents[process]))

    return sum(ticks[process] for process in filter(descends, ticks)) / os.sysconf("SC_CLK_TCK")


def least_seconds(book, where, repeats):
    """Calc works out a cell when it is read, so the probe reads them all."""
    book.enter(PROBE, "=" + "+".join(f"COUNT('{sheet}'.A1:ZZ1100)" for sheet in book.sheets()))
    assert book.value(PROBE) > 0
    seconds, value = [], book.value(where)
    for edit in islice(EDITS, repeats):
        start = processor_seconds()
        book.set(where, value + edit if value > 10_000 else value * (1 + edit / 1000))
        book.value(PROBE)
        seconds.append(processor_seconds() - start)
    return f"{min(seconds):.2f}"


def timed(office, path, key, table):
    """With its example, and with the long table if it takes one."""
    with office.open(path) as book:
        own = least_seconds(book, EDITED[key], 4)
        if table is None:
            return own, ""
        sheet, rows, cell = table
        book.clear(PROBE)
        paste(book, sheet, rows)
        long = least_seconds(book, f"{sheet}!{cell}", 2)
        answers = (str(book.value(f"{each}!B4")) for each in book.sheets())
        return own, long + "".join(f" {answer}" for answer in answers if answer.startswith("No answer"))


def main():
    print("| Workbook | Its example | Released | 20,000 rows | Released |\n|---|---|---|---|---|")
    tables = long_tables()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        driver.install(folder)
        with driver.Office(folder) as office:
            for key in sys.argv[1:] or EDITED:
                new, old = (
                    timed(office, shutil.copy(books / f"{key}.xlsx", folder), key, tables.get(key))
                    for books in (WORKBOOKS, RELEASED)
                )
                print(f"| {key} | {new[0]} | {old[0]} | {new[1]} | {old[1]} |", flush=True)


if __name__ == "__main__":
    main()
