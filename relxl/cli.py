"""The command line. Each command imports what it needs when it runs, so that --help answers at once."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from relxl.commands import progress
from relxl.commands.console import Reply, write
from relxl.errors import RelError
from relxl.hosts import setup
from relxl.version import __version__

if TYPE_CHECKING:
    from relxl.workbook.tables import Choices

_NEGATIVE = re.compile(r"-\.?\d")
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_CALL_HELP = """\
An argument is a number, a percentage, text, "" for one that is skipped, an array
such as "{1,2;3,4}", or a .csv, .tsv, .txt or .xlsx file, which stands for its table.

examples:
  relxl call REL_LAMBDA_UCL 1 200 60%
  relxl call REL_MLE_WEIBULL readouts.csv
  relxl call REL_MLE tests.xlsx "weibull arrhenius" --sheet Ovens --range A1:D13
  relxl call REL_HELP"""

_REPORT_HELP = """\
examples:
  relxl report sample                     an invented test that comes with relxl
  relxl report life.csv --time 5000
  relxl report ovens.xlsx --use 55 --model lognormal -o result.xlsx"""
# In the order of the analysis sheet's inputs.
_REPORT_INPUTS = {
    "analysis": '"one sample", accelerated, groups or lots; default: picked from the table',
    "model": "default weibull; laws are added for the stresses unless you give them",
    "confidence": "default 90%%",
    "method": "of the limits; default calibrated",
    "time": "the time by which to give the fraction failed",
    "fraction": "the fraction failed for which to give the life; default 10%%",
    "options": 'such as "shape=2; status=Condition"',
}


def main(argv: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 if all is well, 1 after a refusal. A mistyped command exits with 2."""
    try:
        reply = _run(list(sys.argv[1:] if argv is None else argv))
        write(sys.stdout, reply.lines)
    except RelError as refusal:
        reply = Reply(complaints=[refusal.message], status=1)
    except OSError as error:
        reply = Reply(complaints=[str(error)], status=1)
    except ImportError as error:
        missing = f"A package that this command needs cannot be loaded ({error}). Run relxl doctor."
        reply = Reply(complaints=[missing], status=1)
    except MemoryError:
        reply = Reply(complaints=["There is not enough memory for this file."], status=1)
    except KeyboardInterrupt:
        return 130
    write(sys.stderr, (f"relxl: {complaint}" for complaint in reply.complaints))
    return reply.status


def _run(argv: list[str]) -> Reply:
    parser = _parser()
    if argv[:1] == ["call"]:
        # argparse takes -1e-3 and -5% for options, but never a word that starts with a space.
        argv = [f" {word}" if _NEGATIVE.match(word) else word for word in argv]
    given, rest = parser.parse_known_args(argv)
    if given.command == "call" and not any(word.startswith("--") for word in rest):
        given.arguments += rest  # those that follow an option
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if given.command is None:
        return Reply(parser.format_help().splitlines())
    with progress.shown(sys.stderr):
        reply: Reply = given.run(given)
    return reply


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="relxl", description="Reliability statistics as live spreadsheet formulas.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"relxl {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        layout = argparse.RawDescriptionHelpFormatter
        return commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, formatter_class=layout
        )

    for name, action, summary in (
        ("install", setup.install, "add the functions to Excel or LibreOffice Calc"),
        ("uninstall", setup.uninstall, "remove them again"),
        ("doctor", setup.doctor, "name what is wrong with the installation, and the remedy"),
    ):
        host = command(name, summary)
        host.add_argument("host", nargs="?", choices=setup.HOST_NAMES, help="only this program")
        host.set_defaults(run=_set_up, action=action)

    report = command(
        "report", "analyse a table: print the answer, and write a workbook with the plot", _REPORT_HELP
    )
    report.add_argument("data", metavar="DATA", help="a .csv, .tsv, .txt or .xlsx file")
    report.add_argument(
        "-o", "--output", type=_path, metavar="OUT.xlsx", help="default: DATA-report.xlsx, here"
    )
    report.add_argument("--force", action="store_true", help="replace OUT.xlsx if it exists")
    for flag, meaning in _REPORT_INPUTS.items():
        report.add_argument(f"--{flag}", help=meaning)
    report.add_argument("--use", nargs="+", default=[], metavar="LEVEL", help="a use level for each stress")
    for flag, example in (("role", "Load=stress"), ("value", "Load=250"), ("coefficient", "Tj=0.7")):
        meaning = f'as in the list of columns, such as "{example}"; give it once for each column'
        report.add_argument(
            f"--{flag}", action="append", default=[], metavar=f"COLUMN={flag.upper()}", help=meaning
        )
    _add_file_options(report)
    report.set_defaults(run=_report)

    new = command("new", "write a template, or list them")
    new.add_argument("template", nargs="?", metavar="TEMPLATE", help="leave it out for the list")
    new.add_argument("file", nargs="?", type=_path, metavar="FILE", help="default TEMPLATE.xlsx")
    new.add_argument("--force", action="store_true", help="replace FILE if it exists")
    new.set_defaults(run=_new)

    calc = command("calc", "recalculate a workbook with no office suite, and print the REL_ results")
    calc.add_argument("book", type=_path, metavar="BOOK.xlsx")
    calc.add_argument("-o", "--output", type=_path, metavar="OUT.xlsx", help="store the values; may be BOOK")
    calc.add_argument("--all", action="store_true", help="print long results whole, and hidden sheets")
    calc.set_defaults(run=_calc)

    call = command("call", "run one function", _CALL_HELP)
    call.add_argument("name", metavar="NAME", help="in any case, with or without REL_")
    call.add_argument("arguments", nargs="*", default=[], metavar="ARG")
    call.add_argument("--json", action="store_true", help="print the result as JSON, with every digit")
    _add_file_options(call)
    call.set_defaults(run=_call)
    return parser


def _add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sheet", help="the sheet to read; or write FILE!SHEET")
    parser.add_argument("--range", help="a range, defined name or table; or write FILE!SHEET!RANGE")
    parser.add_argument("--encoding", help="of a text file, such as cp1251")
    parser.add_argument("--delimiter", type=_delimiter, help="of a text file: a character, tab or space")
    parser.add_argument("--decimal", choices=(".", ","), metavar="MARK", help='of a text file: "." or ","')


def _choices(given: argparse.Namespace) -> Choices:
    from relxl.workbook.tables import Choices

    return Choices(given.sheet, given.range, given.encoding, given.delimiter, given.decimal)


def _path(text: str) -> Path:
    from relxl.workbook.files.disk import with_home

    return with_home(text)


def _delimiter(text: str) -> str:
    mark = _DELIMITERS.get(text.lower(), text)
    if len(mark) != 1:
        raise argparse.ArgumentTypeError("give one character, tab or space")
    return mark


def _set_up(given: argparse.Namespace) -> Reply:
    report = given.action(given.host)
    return Reply([part for line in report.lines for part in line.split("\n")], status=report.status)


def _new(given: argparse.Namespace) -> Reply:
    from relxl.commands.new import new

    return new(given.template, given.file, given.force)


def _calc(given: argparse.Namespace) -> Reply:
    from relxl.commands.calc import calc

    return calc(given.book, given.output, given.all)


def _call(given: argparse.Namespace) -> Reply:
    from relxl.commands.call import call

    arguments = [
        word[1:] if word[:1] == " " and _NEGATIVE.match(word[1:]) else word for word in given.arguments
    ]
    return call(given.name, arguments, _choices(given), given.json)


def _report(given: argparse.Namespace) -> Reply:
    from relxl.commands.report import report

    inputs = [getattr(given, flag) for flag in _REPORT_INPUTS]
    entries = {"role": given.role, "value": given.value, "coefficient": given.coefficient}
    return report(given.data, _choices(given), inputs, given.use, entries, given.output, given.force)
