"""A private LibreOffice, and its workbooks as a user handles them.

`where` is a defined name, "B3" or "B3:D9" on the first sheet, or "Sheet name!B3". Cells read as floats and
text: a blank as "", TRUE as 1.0, an error as Calc shows it ("#N/A", "Err:504").
"""

import json
import os
import re
import select
import signal
import subprocess
import uuid
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from unittest import mock

from relxl.hosts.calc import extension, libreoffice, system_python
from relxl.hosts.calc.install import Calc
from relxl.menu.items import sections

PATIENCE = 300  # seconds for any one step


class CalcFault(Exception):
    pass


@cache
def uno_python():
    """The interpreter that can import uno: LibreOffice's own, or the system's where it has none."""
    for python in (libreoffice.find().folder / "python", Path("/usr/bin/python3")):
        if python.is_file() and not subprocess.call([python, "-c", "import uno"], stderr=subprocess.DEVNULL):
            return python
    return None


def why_unavailable():
    if os.name != "posix":
        return "the driver for Calc runs only on Linux"
    if libreoffice.find() is None:
        return "LibreOffice Calc is not installed (Debian: libreoffice-calc)"
    if uno_python() is None:
        return "no Python here can import uno (Debian: python3-uno)"
    return None


def private_environment(folder):
    """Variables that keep LibreOffice's profile, and the extensions that root installs, inside `folder`."""
    (folder / "shared").mkdir(parents=True, exist_ok=True)
    return {
        "HOME": str(folder),
        "XDG_CONFIG_HOME": str(folder / "config"),
        "XDG_CACHE_HOME": str(folder / "cache"),
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
        "LC_ALL": "C.UTF-8",
        "PATH": os.pathsep.join([str(libreoffice.find().folder), "/usr/bin", "/bin"]),
    }


@contextmanager
def private(folder):
    """Inside this block, relxl's install, uninstall and doctor touch nothing outside `folder`."""
    with (
        mock.patch.dict(os.environ, private_environment(folder)),
        mock.patch.object(system_python, "environment", return_value=folder / "venv"),
    ):
        yield


def install(folder):
    with private(folder):
        Calc().install()


class Office:
    """A running Calc whose profile is in `folder`. Use it in a `with` block."""

    def __init__(self, folder, **variables):
        self.log = folder / "profile/user/relxl.log"
        pipe = f"relxl-{uuid.uuid4().hex}"
        environment = os.environ | private_environment(folder) | variables
        self._office = subprocess.Popen(
            [
                libreoffice.find().program("soffice"),
                "--headless",
                "--norestore",
                f"--accept=pipe,name={pipe};urp;",
            ],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._bridge = subprocess.Popen(
            [uno_python(), "-I", Path(__file__).with_name("bridge.py"), pipe],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        try:
            self.ask("ready")
        except BaseException:
            self._end()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(CalcFault, OSError, subprocess.TimeoutExpired):
            self.quit()
        self._end()

    def quit(self):
        with suppress(CalcFault):  # Calc may go before it has answered
            self.ask("quit")
        return self._office.wait(20)

    def _end(self):
        if self._office.poll() is None:
            os.killpg(self._office.pid, signal.SIGKILL)
        self._office.wait()
        self._bridge.kill()
        with suppress(OSError):
            self._bridge.communicate()

    def ask(self, method, *arguments):
        self._bridge.stdin.write(json.dumps([method, arguments]).encode() + b"\n")
        self._bridge.stdin.flush()
        if not select.select([self._bridge.stdout], [], [], PATIENCE)[0]:
            self._end()
            raise CalcFault(f"Calc took over {PATIENCE} seconds to {method}")
        reply = json.loads(self._bridge.stdout.readline() or '{"fault": "The bridge to Calc has ended."}')
        if "fault" in reply:
            raise CalcFault(reply["fault"])
        return reply["value"]

    def open(self, path=None, read_only=False):
        """A workbook, or a new one. Calc puts a lock file beside it, so open a copy of a committed file."""
        return Book(self, self.ask("open", path and str(Path(path).absolute()), read_only))

    def newest(self):
        """The workbook that a command has just opened."""
        return Book(self, self.ask("newest"))


class Book:
    """An open workbook. Use it in a `with` block, which closes it unsaved."""

    def __init__(self, office, number):
        self._office, self._number = office, number

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._ask("close")

    def _ask(self, method, *arguments):
        return self._office.ask(method, self._number, *arguments)

    def sheets(self):
        return self._ask("sheets")

    def names(self):
        return self._ask("names")

    def is_modified(self):
        return self._ask("is_modified")

    def set(self, where, value):
        """Put a value, or a list of rows, at the top left of `where`. None empties a cell."""
        self._ask("set", where, value if isinstance(value, list) else [[value]])

    def clear(self, where):
        self._ask("clear", where)

    def enter(self, where, formula):
        """Type a formula, with commas between its arguments. Another sheet's cell is Sheet.A1."""
        self._ask("enter", where, formula, False)

    def enter_array(self, where, formula):
        """Type a formula with Ctrl+Shift+Enter. From a single cell, Calc sizes the range to the result."""
        self._ask("enter", where, formula, True)

    def command(self, name):
        """A menu command, such as "Undo"."""
        self._ask("command", name)

    def select(self, where):
        self._ask("select", where)

    def menu(self, *labels):
        """Choose an item of the Reliability menu, by the labels on the way to it. Returns any message shown."""
        items = [item for section in sections().values() for item in section]
        for label in labels:
            (chosen,) = (item for item in items if item.label == label)
            items = chosen.items
        log = self._office.log
        before = len(log.read_text()) if log.exists() else 0
        self._ask("menu", extension.menu_address(chosen))
        written = log.read_text()[before:] if log.exists() else ""
        assert "Traceback" not in written, written
        return "".join(map(json.loads, re.findall("Told: (.*)", written)))

    def rename(self, old, new):
        self._ask("rename", old, new)

    def insert_sheet(self, name):
        """Ahead of the others."""
        self._ask("insert_sheet", name)

    def merge(self, where):
        self._ask("merge", where)

    def protect(self, sheet):
        self._ask("protect", sheet)

    def outline(self):
        """Its file, its sheets and styles, and the active sheet."""
        return self._ask("outline")

    def draw(self, steps):
        return self._ask("draw", steps)

    def series(self, sheet):
        """The name and the points of each series that has any, as the sheet's chart holds them."""
        found = self._ask("series", sheet)
        return [(name.replace("\N{NO-BREAK SPACE}", " "), points) for name, points in found if points]

    def recalculate(self):
        """Ctrl+Shift+F9. An edit recalculates its dependents without it."""
        self._ask("recalculate")

    def read(self, where):
        return self._ask("read", where)

    def shown(self, where):
        """The text that each cell displays under its number format."""
        return self._ask("shown", where)

    def choices(self, where):
        """The entries of a cell's drop-down list."""
        return re.findall('"([^"]*)"', self._ask("choices", where))

    def hide_rows(self, where):
        self._ask("hide_rows", where)

    def value(self, where):
        return self.read(where)[0][0]

    def read_array(self, where):
        """The whole of the array formula that covers a cell."""
        return self.read(self._ask("extent", where))

    def read_sheet(self, name):
        """From A1 to the last cell in use."""
        return self.read(self._ask("extent", name))

    def formula(self, where):
        """As the formula bar shows it."""
        return self._ask("formula", where)

    def save(self, path=None):
        """Save, or Save As .xlsx or .ods."""
        self._ask("save", path and str(Path(path).absolute()))

    def export_pdf(self, path):
        self.save(Path(path).with_suffix(".pdf"))
