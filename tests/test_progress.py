"""The command line's report of progress. The work waits for the report, so nothing depends on the clock."""

import io
import re
import sys
import threading

import pytest

from relxl.cli import main
from relxl.commands import progress
from relxl.sheet.runtime import dispatch
from relxl.stats.checks.legs import LegsTest
from relxl.stats.numerics.progress import running
from tests.books import book

LEGS = "{hours,temperature;900,125;1500,125;2600,125;200,150;1100,150;1900,150;150,175;170,175;260,175}"
SIMULATION = ["call", "REL_ACCEL_TEST", LEGS, "weibull arrhenius", "method=calibrated; runs=50"]


class Watched(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.terminal, self.written_to = terminal, threading.Event()

    def isatty(self):
        return self.terminal

    def write(self, text):
        written = super().write(text)
        self.written_to.set()
        return written


@pytest.fixture
def slowed(monkeypatch):
    """Runs a command, in which one function goes on until it has been reported. Gives what stderr received."""

    def run(words, owner, name, terminal=False):
        stream, real = Watched(terminal), getattr(owner, name)

        def slow(*arguments):
            for _ in range(2):  # the first report may have been made up before this point was reached
                stream.written_to.clear()
                assert stream.written_to.wait(120)
            return real(*arguments)

        with monkeypatch.context() as patch:
            patch.delenv(progress.VARIABLE)
            for pause in ("PATIENCE", "_ON_A_TERMINAL", "_IN_A_LOG"):
                patch.setattr(progress, pause, 0.01)
            patch.setattr(owner, name, slow)
            patch.setattr(sys, "stderr", stream)
            main(words)
        return stream.getvalue()

    return run


def test_a_long_simulation_is_counted_on_stderr_and_stdout_is_as_before(slowed, capsys):
    main(SIMULATION)
    quiet = capsys.readouterr()
    said = slowed(SIMULATION, LegsTest, "statistics")
    assert re.search(r"^relxl: working for \d+ s; 0 of 50 simulated tests$", said, re.MULTILINE)
    assert (capsys.readouterr().out, quiet.err) == (quiet.out, "")
    assert running() == []


def test_a_terminal_is_left_clean(slowed):
    said = slowed(SIMULATION, LegsTest, "statistics", terminal=True)
    *lines, wiped, rest = said.split("\r")
    assert "\n" not in said
    assert (wiped, rest) == (" " * max(map(len, lines)), "")


def test_a_recalculation_counts_its_formulas(slowed, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(book({"A1": "=1+1", "A2": "=REL_LAMBDA_UCL(A1,200,0.6)"}))
    assert "; 1 of 2 formulas\n" in slowed(["calc", str(tmp_path / "book.xlsx")], dispatch, "evaluate")


def test_work_that_ends_in_time_says_nothing(monkeypatch, capsys):
    monkeypatch.delenv(progress.VARIABLE)
    monkeypatch.setattr(progress, "PATIENCE", 1e6)
    assert (main(SIMULATION), capsys.readouterr().err) == (0, "")
