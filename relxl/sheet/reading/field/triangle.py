"""A warranty triangle, or Nevada chart, as the returns of each shipment in each period of its age."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Cause, Fix, RelError, counted
from relxl.sheet.cells.values import Grid, show
from relxl.sheet.reading.field.periods import Periods, ages_in, numbered_periods, place_in_time
from relxl.sheet.reading.field.shipments import Shipments, read_shipments
from relxl.sheet.reading.field.triangle_frame import Frame, cut_out
from relxl.sheet.reading.life.options import CUMULATIVE_OR_NOT
from relxl.sheet.reading.table.column import unclear
from relxl.sheet.reading.table.plain_cells import Cells, plain_cells, transposed
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Floats, Ints

CALENDAR, AGE = "calendar", "age"
_AGES_NAMED = 12
_MOST_CELLS = 1_000_000
_BY_AGE = re.compile(r"\bage\b|\b[mw]is\b|in service|in (?:the )?field|since|after", re.IGNORECASE)
_RISING_STEPS = 10  # this many steps along the rows with no fall suggest running totals
_MISSED_RETURNS = 5  # periods that should have had this many returns, and have none, have not happened yet
_IN_PERIOD_OF_SALE = (
    "Some units came back in the period of their sale, which is counted as a whole period. If sales ran all through "
    "it, add sold=evenly: otherwise a constant rate looks like wear-out."
)
_AS_ZERO = Fix("If no unit came back where a cell is blank", blank=0)


@dataclass(frozen=True)
class Stated:
    """What the options say about a triangle. `periods` is how long the first shipment has been watched."""

    layout: str | None = None
    periods: int | None = None
    blank_is_zero: bool = False
    cumulative: bool | None = None
    warranty: float | None = None
    sold_evenly: bool | None = None

    def ageing(self, lag: int = 0) -> float:
        """What to add to a count of periods to get an age. The returns begin `lag` periods after that of the sale."""
        return lag - 0.5 if self.sold_evenly else 0.0


@dataclass(frozen=True, eq=False)
class Triangle:
    """`returns` has a column for each period of age, and NaN where a shipment has not reached it.

    `ages` has the age at the end of each period.
    """

    shipped: Floats
    returns: Floats
    ages: Floats
    unit: str
    notes: list[str]


def read_triangle(shipped: Grid, returns: Grid, stated: Stated) -> Triangle:
    """The shipments of `returns` run the way that `shipped` does. A row of them may also go with a usual chart."""
    shipments, cells = read_shipments(shipped, "shipped"), plain_cells(returns)
    if not cells:
        raise RelError("returns has no numbers. Select the triangle of returns, with 0 where none came back.")
    caps.check_work(len(cells) * len(cells[0]), _MOST_CELLS, "The number of cells in returns", "Select less.")
    try:
        return _read(cells, shipments, shipments.across, (len(returns), len(returns[0])), stated)
    except RelError:
        either_way = shipments.across or len(shipments.units) == 1
        if either_way and stated.layout != AGE and not stated.blank_is_zero:
            with suppress(RelError):
                as_calendar = replace(stated, layout=CALENDAR)
                return _read(cells, shipments, not shipments.across, (0, 0), as_calendar)
        raise


def _read(
    cells: Cells, shipments: Shipments, across: bool, size: tuple[int, int], stated: Stated
) -> Triangle:
    cells = transposed(cells) if across else cells
    # The newest shipments may have blank rows, if those were selected.
    spare = min(size[across] - len(cells), shipments.places[-1] + 1)
    frame = cut_out(cells + [[None] * len(cells[0])] * spare, shipments, across)
    periods = place_in_time(frame.row_labels, frame.column_labels)
    offsets = _offsets(frame, periods)
    layout = stated.layout or _layout(frame, periods, offsets)
    unit = periods.unit if periods.columns or len(set(offsets)) > 1 else ""
    uneven = None if periods.columns else _uneven_ages(frame, layout, unit, stated)
    remarks: list[str] = []  # they join the first note
    notes: list[str] = []
    lag = 0
    if uneven:
        layout, by_age, unit = AGE, _from_uneven_ages(frame, uneven[0], stated), uneven[1] or unit
        remarks = [f"The periods end at the ages {', '.join(f'{age:g}' for age in uneven[0][:_AGES_NAMED])}."]
    elif layout == AGE:
        by_age, notes = _from_ages(frame, offsets, stated)
        if (headed := ages_in(frame.column_labels)) and (step := headed[0][1] - headed[0][0]) > 1:
            remarks = [
                f"Ages are counted in periods, and one period is {step:g} {headed[1] or 'by the headings'}."
            ]
    else:
        by_age, lag, remarks = _from_calendar(frame, _numbered(frame, periods), offsets, stated)
        if stated.sold_evenly is None and not lag and np.nansum(by_age[:, :1]):
            remarks.append(_IN_PERIOD_OF_SALE)
    ages = np.array(uneven[0]) if uneven else np.arange(1.0, by_age.shape[1] + 1) + stated.ageing(lag)
    remarks += (
        [f"Sales are spread evenly, so the first period ends at the age {ages[0]:g}."]
        if stated.sold_evenly
        else []
    )
    remarks += [f"Left out {counted(frame.subtotals, 'subtotal')}."] if frame.subtotals else []
    remarks += [f"Not used: {', '.join(frame.unused)}."] if frame.unused else []
    by_age, units = _in_each_period(frame, by_age, stated), np.array(frame.shipments.units)
    came_back = np.nansum(by_age, axis=1)
    if (over := np.flatnonzero(came_back > units)).size:
        row = over[0]
        raise RelError(
            f"Shipment {row + 1} has {counted(units[row], 'unit')}, but {counted(came_back[row], 'return')}. Check "
            "that the two ranges have the same shipments, and that the returns are not running totals."
        )
    summary = (
        f"Read by {layout}: {counted(len(units), 'shipment')}, {counted(units.sum(), 'unit')} and "
        f"{counted(came_back.sum(), 'return')}, over {counted(by_age.shape[1], 'period')}."
    )
    if stated.cumulative is None and _steps_without_a_fall(by_age) > 3:
        notes.append("The returns never fall along a row. If they are running totals, add cumulative=yes.")
    last, others = frame.returns[:, -1], np.nansum(frame.returns[:, :-1], axis=1)
    if frame.column_labels[-1] is None and np.count_nonzero(others) > 1 and (last == others).all():
        notes.append(
            "The last period equals the sum of the others. If it is a total, leave it out of the range."
        )
    return Triangle(units, by_age, ages, unit, [" ".join([summary, *remarks]), *notes])


def _offsets(frame: Frame, periods: Periods) -> Ints:
    """How many periods after the first each shipment left."""
    if periods.rows:
        return np.array([period - min(periods.rows) for period in periods.rows])
    if numbered := numbered_periods(frame.row_labels):
        by_label: Ints = np.array(numbered[1]) - min(numbered[1])
        shares_words = numbered[0] and numbered[0] == (numbered_periods(frame.column_labels) or ("",))[0]
        filled = np.count_nonzero(~np.isnan(frame.returns), axis=1)
        if shares_words or (filled.max() - filled == by_label).all():
            return by_label
    # A blank row is either a period with no shipment, or only a space. The ends of the rows show which.
    plain, spaced = np.arange(len(frame.rows)), np.array(frame.rows) - frame.rows[0]
    filled = np.count_nonzero(~np.isnan(frame.returns), axis=1)
    return spaced if (filled[0] - filled == spaced).all() else plain


def _numbered(frame: Frame, periods: Periods) -> Periods:
    """Calendar periods such as W2, W3 and W5, which may skip one, or begin after the first shipment."""
    rows, columns = numbered_periods(frame.row_labels), numbered_periods(frame.column_labels)
    if periods.columns or not columns:
        return periods
    whole = columns[1]
    if rows and rows[0] and rows[0] == columns[0] and min(whole) >= min(rows[1]):
        return Periods(rows[1], whole)
    return Periods(None, whole) if math.gcd(*np.diff(whole).tolist()) == 1 else periods


def _uneven_ages(frame: Frame, layout: str, unit: str, stated: Stated) -> tuple[list[float], str] | None:
    """Ages such as 1, 3, 6 and 12 months. Equal steps stay periods, unless a period is known to be one `unit`."""
    found = ages_in(frame.column_labels)
    if found is None or (layout == CALENDAR and (stated.layout or len(frame.rows) > 1)):
        return None
    steps = np.diff(found[0])
    even = np.ptp(steps) <= 0.11 * steps.max()  # months have 28 to 31 days
    longer = unit and unit == found[1] and steps[0] == found[0][0] != 1
    if np.any(steps <= 0) or (even and not longer):
        return None
    if found[0][0] == 0:
        raise RelError(
            f"returns has the age {show(frame.column_labels[0])} ahead of uneven steps, but no unit can fail at age 0. "
            "Add those returns to the next period, or take those units out of the shipments."
        )
    return found


def _from_uneven_ages(frame: Frame, ages: list[float], stated: Stated) -> Floats:
    """Each shipment has been watched to the age of its last number."""
    returns = frame.returns
    if stated.sold_evenly:
        raise RelError("The option sold is for calendar periods, but these returns are by age. Leave it out.")
    if stated.periods:
        raise RelError(
            "The option periods is for periods of equal length. Leave the ages still to come blank."
        )
    inside = np.cumsum(~np.isnan(returns[:, ::-1]), axis=1)[:, ::-1] > 0
    _refuse_blanks(frame, inside, np.broadcast_to(np.append(0, ages[:-1]), returns.shape), stated)
    reached = np.cumsum(returns[:, ::-1] > 0, axis=1)[:, ::-1] > 0  # a return shows it, at that age or later
    usual = np.nansum(returns, axis=0) / np.maximum(reached.sum(axis=0), 1)
    missed = np.sum(usual * ~reached) if inside.all() else 0
    if stated.blank_is_zero or missed >= _MISSED_RETURNS:
        raise RelError(
            "With ages in uneven steps, only blanks can show how old each shipment is. Enter 0 where no unit came "
            "back, leave the ages still to come blank, and give no option blank."
        )
    return returns


def _layout(frame: Frame, periods: Periods, offsets: Ints) -> str:
    returns, steps = frame.returns, np.arange(frame.returns.shape[1])
    if periods.columns or not offsets.any():
        return CALENDAR
    blank, some = np.isnan(returns), returns > 0
    before = steps < offsets[:, None]
    ahead = steps + offsets[:, None] >= max(len(steps), offsets.max() + 1)
    could_be_calendar = not some[before].any()
    if could_be_calendar and blank[before].all() and not blank[~before].any():
        return CALENDAR
    if _BY_AGE.search(frame.titles) or (not blank[:, 0].any() and blank[offsets.argmax(), -1]):
        return AGE
    if some[before].any() and not some[ahead].any() and ahead.sum() > 2:
        return AGE
    if some[ahead].any() and ((could_be_calendar and before.sum() > 2) or blank[before].mean() > 0.5):
        return CALENDAR
    if _uneven_ages(frame, AGE, "", Stated()):
        return AGE
    raise unclear(
        Cause.LAYOUT,
        "It is not clear what the periods of returns are.",
        (),
        Fix("If each is a calendar period", layout=CALENDAR),
        Fix("If the first is every shipment's first period in service", layout=AGE),
    )


def _from_calendar(
    frame: Frame, periods: Periods, offsets: Ints, stated: Stated
) -> tuple[Floats, int, list[str]]:
    """The returns by age; 1 if they begin in the period after the sale, or else 0; and remarks."""
    returns, remarks = frame.returns, []
    when = np.array(periods.columns or range(returns.shape[1]))
    if len(set(when.tolist())) < len(when):
        raise RelError("Two periods of returns have the same date. Check the headings.")
    when = when - (min(periods.rows) if periods.rows and periods.columns else when.min())
    if when.min() > 1:
        raise RelError(
            f"The returns begin {when.min()} periods after the first shipment, so its earlier returns are not "
            "known. Add those periods, or leave out the shipments that are older than the records."
        )
    ages = when - offsets[:, None]
    # Many charts start each shipment's returns in the period after the one in which it left.
    own = returns[ages == 0]
    starts_late = own.size > 1 and bool(np.isnan(own).all())
    if starts_late and when.min() == 0 and stated.blank_is_zero:
        starts_late = bool(np.nansum(returns[ages == 1]) >= _MISSED_RETURNS)
        remarks.append(
            "Each shipment's own period is blank, so its ages count from the next. If none came back then, enter 0."
            if starts_late
            else "Each shipment's own period is read as 0 returns. If ages count from the next, leave out blank=0."
        )
    lag = int(when.min() == 1 or starts_late)
    when, ages = when - lag, ages - lag
    if (early := np.argwhere((ages < 0) & (returns > 0))).size:
        raise unclear(
            Cause.LAYOUT,
            f"{frame.where(*early[0])} has returns from before that shipment's first period. Check that the "
            "oldest shipment comes first.",
            (),
            "" if periods.columns else Fix("If the periods are ages", layout=AGE),
        )
    recorded = ~np.isnan(returns).all(axis=0)
    watched = stated.periods or int(when[recorded].max(initial=-1)) + 1
    _refuse_later(frame, when + 0 * ages, watched)
    missing = sorted(set(range(min(watched, when.max() + 2))) - set(when.tolist()))
    if missing and (not stated.blank_is_zero or watched > when.max() + 1):
        finding = f"returns has nothing for period {missing[0] + 1} of {watched}. Add that period."
        raise unclear(Cause.LAYOUT, finding, (), Fix("If no unit came back in it", blank=0))
    inside = (ages >= 0) & (when < watched)
    remarks += _refuse_blanks(frame, inside, np.where(ages > 0, ages + stated.ageing(lag), 0), stated)
    by_age = np.where(np.arange(watched) < watched - offsets[:, None], 0.0, np.nan)
    by_age[np.nonzero(inside)[0], ages[inside]] = np.nan_to_num(returns[inside])
    last = int(when[(returns > 0).any(axis=0)].max(initial=-1))
    if stated.periods is None and 0 <= last < watched - 1:
        lately = np.nansum(returns[:, (when > last - 3) & (when <= last)]) / min(last + 1, 3)
        if lately * (watched - 1 - last) >= _MISSED_RETURNS:
            raise unclear(
                Cause.LAYOUT,
                f"returns has only zeros after period {last + 1}.",
                (),
                Fix("If those periods are still to come", periods=last + 1),
                Fix("If they are past", periods=watched),
            )
    return by_age, lag, remarks


def _from_ages(frame: Frame, offsets: Ints, stated: Stated) -> tuple[Floats, list[str]]:
    returns, notes = frame.returns, []
    width = int(np.flatnonzero(~np.isnan(returns).all(axis=0)).max(initial=0)) + 1
    when = np.arange(returns.shape[1]) + offsets[:, None]
    filled = np.where(np.isnan(returns), 0, np.arange(1, returns.shape[1] + 1)).max(axis=1)
    if stated.periods:
        watched, width = stated.periods, returns.shape[1]
    elif stated.blank_is_zero or ((filled == width).all() and offsets.any()):
        watched = _watched_by_zeros(returns[:, :width], offsets)
    else:
        watched = int((filled + offsets)[filled > 0].max(initial=0))
    seen = np.clip(watched - offsets, 0, width)
    if stated.layout == AGE and not (stated.periods or stated.blank_is_zero) and (filled < seen).any():
        seen = filled
        notes.append(
            "The rows do not end in one calendar period, so each is taken as watched to its last number."
        )
    _refuse_later(frame, when, watched)
    inside = np.arange(returns.shape[1]) < seen[:, None]
    _refuse_blanks(frame, inside, np.maximum(when - offsets[:, None] + stated.ageing(), 0), stated)
    if watched > width:
        last = width + stated.ageing()
        notes.append(
            f"The returns stop at age {last:g}, so older units are listed as survivors of that age. Forecast "
            f"them only with warranty={last:g}."
        )
    return np.where(inside, np.nan_to_num(returns), np.nan)[:, :width], notes


def _watched_by_zeros(returns: Floats, offsets: Ints) -> int:
    """With no blanks to mark the periods to come, only the latest return can show where the records end."""
    width = returns.shape[1]
    latest = int((np.arange(1, width + 1) + offsets[:, None])[returns > 0].max(initial=0))
    usual = max(width, int(offsets.max()) + 1)
    if latest not in (usual, width + offsets.max()):
        periods = max(latest, int(offsets.max()) + 1)
        fix = Fix(
            "To say how many periods the first shipment has been in service", example=True, periods=periods
        )
        raise unclear(Cause.LAYOUT, "The zeros in returns could be periods still to come.", (), fix)
    return latest


def _refuse_later(frame: Frame, when: Ints, watched: int) -> None:
    if (later := np.argwhere((when >= watched) & (frame.returns > 0))).size:
        raise RelError(
            f"{frame.where(*later[0])} has returns from after the {watched} periods that periods= gives."
        )


def _refuse_blanks(frame: Frame, inside: Bools, ages: Ints | Floats, stated: Stated) -> list[str]:
    """`ages` are those at the start of each cell's period. Past the warranty, no returns are recorded."""
    blank = inside & np.isnan(frame.returns) & (ages < (stated.warranty or np.inf))
    if not blank.any():
        return []
    oldest = ages[blank].min()
    expired = oldest > 0 and np.array_equal(inside & np.isnan(frame.returns), inside & (ages >= oldest))
    fix = Fix(f"If the warranty ends at the age {oldest:g}", warranty=f"{oldest:g}")
    if stated.blank_is_zero:
        return [f"Every cell after the age {oldest:g} is blank, and read as 0. {fix}"] if expired else []
    finding = f"{frame.where(*np.argwhere(blank)[0])} is blank, but lies inside the triangle."
    raise unclear(Cause.CELL, finding, (), fix if expired else "", _AS_ZERO)


def _steps_without_a_fall(by_age: Floats) -> int:
    """How many steps follow a return along the rows; 0 if any of them is down."""
    steps = np.diff(by_age, axis=1)
    return 0 if (steps < 0).any() else int(np.sum(steps >= 0, where=by_age[:, :-1] > 0))


def _in_each_period(frame: Frame, by_age: Floats, stated: Stated) -> Floats:
    steps = np.diff(by_age, axis=1)
    if stated.cumulative:
        if (falls := np.argwhere(steps < 0)).size:
            row, age = falls[0] + 1
            raise RelError(
                f"The returns of shipment {row} fall after age {age}, so they are not running totals."
            )
        return np.diff(by_age, axis=1, prepend=0)
    enough = 1 if "cum" in frame.titles.casefold() else _RISING_STEPS
    if stated.cumulative is None and _steps_without_a_fall(by_age) >= enough:
        finding = "The returns never fall from one period to the next, so they may be running totals."
        raise unclear(Cause.COUNT, finding, (), *CUMULATIVE_OR_NOT)
    return by_age
