"""Life data from field records: the dates of each unit, or the returns of each shipment."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import NoAnswer, counted
from relxl.stats.data.life_data import LifeData
from relxl.stats.numerics.arrays import Bools, Floats, distinct_rows, totals


@dataclass(frozen=True, eq=False)
class Service:
    """Dates in days, for each row of `count` units. `failed` is infinite where a row has no failure.

    `resolution` is the longest time that can pass between two equal dates. Where the day of a failure is not known,
    it came between `failed` and `failed_by`.
    """

    installed: Floats
    failed: Floats
    as_of: Floats
    count: Floats
    resolution: float = 1.0
    failed_by: Floats | None = None


def ages(service: Service, days_in_unit: float, records_from: float | None) -> tuple[LifeData, list[str]]:
    """The life data, and a note on each kind of row that was left out or changed."""
    installed, failed, as_of, count = service.installed, service.failed, service.as_of, service.count
    first = -np.inf if records_from is None else records_from
    waiting = installed > as_of
    latest = failed if service.failed_by is None else np.maximum(service.failed_by - 1, failed)
    lost = (np.minimum(latest, as_of) < first) & ~waiting
    kept = ~waiting & ~lost & (count > 0)
    if not kept.any():
        period = "by as_of" if records_from is None else "between records_from and as_of"
        raise NoAnswer(f"No unit was in service {period}. Check the dates, and the order of the arguments.")
    seen = failed <= as_of
    start = np.minimum(failed, as_of) - installed
    end = np.where(seen, np.where(start > 0, start, service.resolution), np.inf)
    entry = np.maximum(first - installed, 0)
    if service.failed_by is not None:
        within = seen & (service.failed_by > failed)
        start = np.where(within, np.maximum(start, entry), start)
        end = np.where(within, np.maximum(np.minimum(service.failed_by, as_of) - installed, start + 1), end)
    data = LifeData(
        start=start / days_in_unit,
        end=end / days_in_unit,
        count=count,
        stress=np.empty((len(count), 0)),
        entry=None if records_from is None else entry / days_in_unit,
    )
    changes = (
        (waiting, "Left out, because installed after as_of"),
        (lost, "Left out, because out of service before records_from"),
        (kept & ~seen & np.isfinite(failed), "Counted as surviving, because the failure came after as_of"),
    )
    notes = _notes(count, changes)
    if seen[kept].all():
        notes.append(
            "Every unit listed has failed. If others are still in service, add them, or lives will look short."
        )
    return data.take(kept), notes


def _notes(count: Floats, changes: Iterable[tuple[Bools, str]]) -> list[str]:
    return [f"{why}: {counted(count[rows].sum(), 'unit')}." for rows, why in changes if count[rows].any()]


def returns_by_age(shipped: Floats, returns: Floats, ages: Floats, exact: bool) -> LifeData:
    """`returns` has a row for each shipment and a column for each period of age, with NaN for one to come.

    The periods end at `ages`.
    """
    by_age, seen = np.nansum(returns, axis=0), np.count_nonzero(~np.isnan(returns), axis=1)
    left = totals(seen.astype(np.intp), shipped - np.nansum(returns, axis=1))
    periods, survived = np.flatnonzero(by_age) if exact else np.arange(seen.max()), np.flatnonzero(left)
    edges, count = np.append(0.0, ages), np.concatenate([by_age[periods], left[survived]])
    return LifeData(
        start=np.concatenate([edges[periods + exact], edges[survived]]),
        end=np.concatenate([edges[periods + 1], np.full(len(survived), np.inf)]),
        count=count,
        stress=np.empty((len(count), 0)),
    )


def within_warranty(data: LifeData, warranty: float) -> tuple[LifeData, list[str]]:
    """Failures are not reported after the warranty, so no unit is known to have survived longer than it."""
    late = data.failed & (data.end > warranty * (1 + 1e-12)) & (data.exact | (data.start >= warranty))
    unseen = np.zeros(len(data), dtype=bool) if data.entry is None else data.entry >= warranty
    if unseen.all():
        raise NoAnswer("Every unit was out of warranty before records_from. Check the unit of warranty.")
    # Where the records go on past the warranty, the period in which it ends holds later failures too, and stays whole.
    across = data.failed & ~late & (data.end > warranty)
    ends = np.unique(data.end[across])
    watched = (
        float(ends[0]) if len(ends) == 1 and data.count[late].any() and not data.exact.any() else warranty
    )
    end = np.where(late | ~data.failed, np.inf, np.minimum(data.end, watched))
    cut = replace(data, start=np.minimum(data.start, watched), end=end)
    changes = (
        (late & ~unseen, "Counted as surviving the warranty, because the failure came after it"),
        (unseen, "Left out, because out of warranty before records_from"),
    )
    return cut.take(~unseen & ~(late & (data.count == 0))), _notes(data.count, changes)


def merged_in_order(data: LifeData) -> LifeData:
    """Equal rows as one, at the place of the first, so that a user can follow the result beside the records."""
    _, place = distinct_rows(
        np.column_stack([data.start, data.end, data.start if data.entry is None else data.entry])
    )
    first = np.sort(np.unique(place, return_index=True)[1])
    return replace(data.take(first), count=totals(place, data.count)[place[first]])
