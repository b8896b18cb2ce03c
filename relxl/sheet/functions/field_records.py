"""Life data from field records: the dates of each unit, or a warranty triangle."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import (
    NO_OPTIONS,
    Option,
    Options,
    choice,
    read_choice,
    read_flag,
    read_positive,
    whole,
)
from relxl.sheet.cells.values import Cell, Grid
from relxl.sheet.reading.field.service import Calendar, read_service
from relxl.sheet.reading.field.triangle import AGE, CALENDAR, Stated, read_triangle
from relxl.sheet.reading.field.warranty import with_warranty
from relxl.sheet.reading.life.writer import life_columns
from relxl.sheet.reading.table.dates import ORDERS
from relxl.sheet.reading.vocabulary.headings import unit_named
from relxl.sheet.reading.vocabulary.time_units import CALENDAR_DAYS
from relxl.sheet.runtime.arguments import Anything, Kind, LooseColumn
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.data.life_data import LifeData
from relxl.stats.field import records

DatesOrBlank = Annotated[Grid, Kind(lambda grid, _: grid, may_be_blank=True)]


def _one_of(name: str, help: str, choices: tuple[str, ...]) -> Option[str | None]:
    return Option(name, help, lambda cell, label: read_choice(cell, label, choices), None)


def _unit(help: str, default: str) -> Option[str]:
    return Option(
        "unit",
        help,
        lambda cell, label: read_choice(unit_named(str(cell)), label, tuple(CALENDAR_DAYS)),
        default,
    )


AGE_UNIT = _unit(
    "The unit of the ages: days, hours, weeks, months or years. Only hours uses the time of day.", "days"
)
PERIOD_UNIT = _unit("What one period is, such as months, for the headings. Default: as the labels show.", "")
DATES = _one_of(
    "dates", "dmy, mdy or ymd: the order in a text such as 03/04/2024. Default: as its range shows.", ORDERS
)
DATE_SYSTEM = _one_of(
    "date_system",
    "1904, if the workbook counts its dates from that year and some are typed as text.",
    ("1900", "1904"),
)
AGE_METHOD = _one_of(
    "method",
    "For a failure date that gives only a month. exact, the default: on that date. interval: anywhere in that month.",
    ("exact", "interval"),
)
RECORDS_FROM: Option[Cell] = Option(
    "records_from",
    "The date on which the records of failures begin. It adds the column entry.",
    lambda cell, _: cell,
    None,
)
WARRANTY: Option[float | None] = Option(
    "warranty",
    "The age after which failures are not reported. Older units count as survivors to it, and "
    "REL_FORECAST counts only the failures up to it.",
    read_positive,
    None,
)
METHOD = choice(
    "method",
    "interval: a return in period k failed between the ages k − 1 and k. exact: it failed at the age k.",
    ("interval", "exact"),
)
SOLD = _one_of(
    "sold",
    "start, the default: units enter service as a period begins. evenly: all through the period of their sale, so "
    "they run for half of it on average.",
    ("start", "evenly"),
)
LAYOUT = _one_of(
    "layout",
    "calendar or age: what the periods of returns are. Default: as the triangle shows.",
    (CALENDAR, AGE),
)
PERIODS = whole(
    "periods",
    "How many periods the first shipment has been in service. Default: as the triangle shows.",
    None,
    1,
    100_000,
)
BLANK = _one_of(
    "blank", "0 reads a blank inside the triangle as no returns, as a pivot table leaves it.", ("0",)
)
CUMULATIVE: Option[bool | None] = Option(
    "cumulative", "yes if the returns of each shipment are running totals.", read_flag, None
)


def _laid_out(data: LifeData, notes: list[str], unit: str, options: Options) -> Rows:
    if (warranty := options[WARRANTY]) is not None:
        data, changes = records.within_warranty(data, warranty)
        notes = with_warranty(notes + changes, warranty)
    rows = life_columns(records.merged_in_order(data), (), notes, unit)
    if unit == "hours":  # other tables leave that unit unsaid, but here the default is days
        rows[0] = [heading if heading == "count" else f"{heading} (hours)" for heading in rows[0]]
    return rows


@function(
    Group.FIELD,
    Example(
        ([["2023-11-15"], ["2024-02-28"]], [["2024-03-01"], ["running"]], "2024-06-30"),
        123,
        "the days from 28 February to 30 June 2024",
        (2, 0),
    ),
    options=(AGE_UNIT, DATES, RECORDS_FROM, WARRANTY, AGE_METHOD, DATE_SYSTEM),
    headed=True,
)
def rel_ages(
    installed: Anything,
    failed: DatesOrBlank,
    as_of: Anything,
    counts: LooseColumn | None = None,
    options: Options = NO_OPTIONS,
) -> Rows:
    """Life data from dates, for any function that takes data: the age at each failure, and the age of each survivor.

    A failure on the day of installation lies between 0 and 1 day. A failure after `as_of` counts as a survivor.
    Equal rows are merged, and notes say what was left out.

    Args:
        installed: The date on which each unit entered service: date cells, or text such as 2024-03-25.
        failed: The date of each failure, in the same rows. Blank for a unit that has not failed.
        as_of: The last date that the records cover. One date, or one for each row.
        counts: The number of units in each row. Default 1.
    """
    unit, by_month = options[AGE_UNIT], options[AGE_METHOD] == "interval" if AGE_METHOD in options else None
    calendar = Calendar(options[DATES], options[DATE_SYSTEM], unit == "hours", by_month)
    service, notes = read_service(installed, failed, as_of, counts, calendar)
    first = None
    if RECORDS_FROM in options:
        first = replace(calendar, keep_time=True).day(options[RECORDS_FROM], "The option records_from")
    data, changes = records.ages(service, CALENDAR_DAYS[unit], first)
    return _laid_out(data, notes + changes, unit, options)


@function(
    Group.FIELD,
    Example(
        ([[100], [140], [150]], [[3, 3, 5], [0, 2, 4], [0, 0, 4]]),
        146,
        "ReliaSoft, Warranty Analysis Example: the survivors of one month",
        (4, 2),
    ),
    options=(METHOD, LAYOUT, PERIODS, BLANK, CUMULATIVE, WARRANTY, PERIOD_UNIT, SOLD),
    headed=True,
)
def rel_nevada(shipped: Anything, returns: Anything, options: Options = NO_OPTIONS) -> Rows:
    """Life data from a warranty triangle (Nevada chart), for any function that takes data. Ages are in periods.

    Both ranges may include their headings, labels and totals. A note says how the triangle was read.

    Args:
        shipped: The number of units shipped in each period, oldest first.
        returns: One row for each shipment, and one column for each calendar period or each period of age.
    """
    stated = Stated(
        options[LAYOUT],
        options[PERIODS],
        BLANK in options,
        options[CUMULATIVE],
        options[WARRANTY],
        options[SOLD] == "evenly" if SOLD in options else None,
    )
    triangle = read_triangle(shipped, returns, stated)
    data = records.returns_by_age(
        triangle.shipped, triangle.returns, triangle.ages, options[METHOD] == "exact"
    )
    return _laid_out(data, triangle.notes, options[PERIOD_UNIT] or triangle.unit, options)
