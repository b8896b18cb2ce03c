"""The law that a report takes for a stress when the user has named none."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.evidence import numbers_in
from relxl.sheet.reading.vocabulary.meanings import StressKind, stress_kind
from relxl.sheet.results.report.roles import Role
from relxl.stats.models.laws import ARRHENIUS, EXPONENTIAL, POWER, Law

_FITS_IN_BRACKETS = re.compile(r"(?:[^(),;=]|\([^()=]*\))+")
_SCATTER_DEGREES, _SCATTER_SHARE = 3.0, 0.02  # levels that span no more are measurements of one set point


def is_temperature(column: Column, role: Role = Role.AUTOMATIC) -> bool:
    return role is Role.TEMPERATURE or stress_kind(column.measured.heading) is StressKind.TEMPERATURE


def usual_law(column: Column, role: Role) -> Law:
    """Arrhenius for a temperature and otherwise the power law, or the exponential if a level is 0 or less."""
    if is_temperature(column, role):
        return ARRHENIUS
    return EXPONENTIAL if np.any(numbers_in(column.measured) <= 0) else POWER


def is_one_level(column: Column, thermal: bool) -> bool:
    levels = column.filled_down().measured.values
    if not len(levels) or not np.isfinite(levels).all():
        return False
    return bool(np.ptp(levels) <= (_SCATTER_DEGREES if thermal else _SCATTER_SHARE * np.abs(levels).max()))


def law_on(law: Law, column: Column, others: Sequence[Column]) -> str:
    """The column goes by its shortest name that none of the `others` shares, or else by its place."""
    rivals = [other.heading for other in others if other.origin != column.origin]
    unique = (
        name
        for name in (column.heading.name, column.heading.text)
        if not any(name.casefold() in (rival.name.casefold(), rival.text.casefold()) for rival in rivals)
    )
    return f"{law.name}({next(filter(_FITS_IN_BRACKETS.fullmatch, unique), column.by_place)})"
