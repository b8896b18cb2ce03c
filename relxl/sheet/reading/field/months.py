"""Dates that give only a month: text such as "Mar 2024", or date cells that all fall on the same end of a month."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.reading.table.column import unclear
from relxl.sheet.reading.table.dates import names_a_month
from relxl.sheet.reading.vocabulary.time_units import CALENDAR_DAYS
from relxl.stats.field.records import Service
from relxl.stats.numerics.arrays import Bools, Floats

AS_INTERVALS = Fix("To let each failure lie anywhere in its month", method="interval")
_MINUTE = 1 / 1440
_FEWEST = 3  # different dates; fewer may well fall on the 1st by chance
_ZERO = np.datetime64("1899-12-30")


def _month_start(days: Floats, later: int = 0) -> Floats:
    """The first day of each date's month, or of a later one."""
    months = (_ZERO + days.astype("timedelta64[D]")).astype("datetime64[M]") + later
    starts: Floats = (months.astype("datetime64[D]") - _ZERO).astype(np.float64)
    return starts


def _stand_for_months(days: Floats, fewest: int) -> bool:
    """Whether all are first days, or all last days. The 1904 date system passes the first as the last."""
    days = np.unique(days[np.isfinite(days)])
    return len(days) >= fewest and any(np.array_equal(_month_start(days + end), days + end) for end in (0, 1))


def are_month_ends(days: Floats) -> bool:
    return len(np.unique(days)) >= _FEWEST and np.array_equal(_month_start(days + 1), days + 1)


def _only_months(cells: list[Any], days: Floats, fewest: int) -> Bools:
    if _stand_for_months(days, fewest):
        return np.isfinite(days)
    named = set(filter(names_a_month, set(cells)))
    return np.fromiter(map(named.__contains__, cells), bool, len(cells))


def with_months(
    service: Service, installed: list[Any], failed: list[Any], by_month: bool | None, system: str | None
) -> tuple[Service, list[str]]:
    """The records with what is known of each date, and notes. The lists have the cells that the dates came from."""
    first, last = service.installed, service.failed
    began, ended = (
        _only_months(installed, first, _FEWEST),
        _only_months(failed, last, 1 if by_month else _FEWEST),
    )
    if by_month:
        return _as_intervals(service, began, ended, system)
    dates, notes = np.concatenate([first, last[np.isfinite(last)]]), []
    resolution = _MINUTE if (dates % 1).any() else 1.0
    if (last == first).any() and _stand_for_months(dates, _FEWEST):
        resolution = CALENDAR_DAYS["months"]
        notes.append(
            "The dates give only months, so a failure on the date of installation is within a month."
        )
    if any(map(names_a_month, {*installed, *failed})):
        notes.append("A month with no day is taken as the 1st of that month.")
    if ended.any() and by_month is None:  # it shares a row with any other note on months
        exact = f"Failure dates that give only a month are taken as exact. {AS_INTERVALS}"
        notes[-1:] = [" ".join([*notes[-1:], exact])]
    return replace(service, resolution=resolution), notes


def _as_intervals(
    service: Service, began: Bools, ended: Bools, system: str | None
) -> tuple[Service, list[str]]:
    installed, failed, as_of = service.installed.copy(), service.failed.copy(), service.as_of
    if np.isfinite(failed).any() and not ended.any():
        raise RelError(
            "method=interval is for failure dates that give only a month, but these name their day. Leave it out."
        )
    if system is None and np.any(_month_start(failed[ended]) != failed[ended]):
        raise unclear(
            Cause.DATES,
            "The failure dates are last days of months. A workbook with the 1904 date system passes first days so.",
            (),
            Fix("If the workbook shows last days", date_system=1900),
            Fix("If it shows first days", date_system=1904),
        )
    failed_by = failed.copy()
    failed[ended], failed_by[ended] = _month_start(failed[ended]), _month_start(failed[ended], 1)
    opened = _month_start(installed[began])
    closed = np.minimum(_month_start(opened, 1), np.minimum(as_of, failed_by)[began])
    installed[began] = (opened + np.maximum(closed, opened)) / 2
    note = "A failure date that gives only a month is read as that whole month."
    note += " A unit installed in a month is taken to start in its middle." if began.any() else ""
    return replace(service, installed=installed, failed=failed, failed_by=failed_by), [note]
