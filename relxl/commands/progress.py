"""Shows that a long command is still at work, and how far it has come."""

from __future__ import annotations

import os
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from relxl.stats.numerics.progress import running

VARIABLE = "RELXL_PROGRESS"
PATIENCE = 2.0  # seconds for which a command stays silent
_ON_A_TERMINAL, _IN_A_LOG = 0.5, 10.0  # seconds between two reports


@contextmanager
def shown(stream: TextIO | None) -> Iterator[None]:
    """A terminal gets one line, which is rewritten and at last wiped. A file or a pipe gets whole lines."""
    if stream is None or os.environ.get(VARIABLE, "").casefold() in ("no", "0"):
        yield
        return
    finished = threading.Event()
    reporter = threading.Thread(target=_report, args=(stream, finished), daemon=True)
    try:
        reporter.start()
    except RuntimeError:  # Python in a browser has no threads
        yield
        return
    try:
        yield
    finally:
        finished.set()
        reporter.join()


def _report(stream: TextIO, finished: threading.Event) -> None:
    began, pause, width = time.monotonic(), PATIENCE, 0
    with suppress(OSError, ValueError):  # a closed stream must not stop the work
        terminal = stream.isatty()
        while not finished.wait(pause):
            parts = (f"; {each.done:,} of {each.total:,} {each.what}" for each in running())
            line = f"relxl: working for {time.monotonic() - began:.0f} s{''.join(parts)}"
            if terminal:
                line = line[: shutil.get_terminal_size().columns - 1].ljust(width)
                width = len(line)
            stream.write(f"\r{line}" if terminal else f"{line}\n")
            stream.flush()
            pause = _ON_A_TERMINAL if terminal else _IN_A_LOG
        if width:
            stream.write(f"\r{' ' * width}\r")
            stream.flush()
