"""What an analysis is."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum

from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.draft import Report


class Match(IntEnum):
    """How well an analysis recognises a table."""

    NONE = 0
    READABLE = 1  # the table can be read so
    LIKELY = 2  # it has a column that the analysis would use
    EVIDENT = 3  # it has a column that the answer must not leave out
    LAID_OUT = 4  # its whole layout is that of the analysis
    ASKED = 5  # the user has chosen something that only this analysis takes


@dataclass(frozen=True)
class Analysis:
    """`recognise` may refuse a table that it cannot read. `hints` has the inputs that apply, by their labels."""

    name: str
    recognise: Callable[[Case], Match]
    write: Callable[[Report, Case], None]
    hints: Mapping[str, str]
