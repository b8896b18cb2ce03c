"""Every reader goes through the same variations of its table. The answer stays, or the cause is named.

Each right answer is worked out here in closed form.
"""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl import RelError, call
from tests.sheet.functions.qualification.support import arrhenius
from tests.sheet.reading.grids import grid
from tests.support import column, get


@dataclass(frozen=True)
class Reader:
    """`read` gives the answer and the result. A total sums the columns `summed`, and `time` is in hours."""

    table: str
    read: Callable
    right: float
    summed: tuple
    time: str = ""
    sees_all_columns: bool = True
    ordered: bool = False  # the order of its rows is part of its meaning


def _fit_rate(table):
    result = call("REL_MLE", table, "exponential")
    return call("REL_RATE", table, "exponential", 1, None, None, "unit=FIT"), result


def _lots(table):
    result = call("REL_QUAL", table, "arrhenius", 55, 0.6, "Ea=0.7")
    return get(result, "FIT", "upper"), result


def _mission(table):
    result = call("REL_MISSION", table, "arrhenius", 125, "Ea=0.7")
    return get(result, "test hours"), result


def _steps(table):
    """With n = 2, the mean life at 1 V is the exposure, in hours at 1 V, over the failures."""
    data = call("REL_STEPS", grid("hours;140;215;260"), table)
    fit = call("REL_MLE", data, "exponential power", None, "n=2")
    return call("REL_MTTF", data, "exponential power", 1, None, "n=2"), [*data, *fit]


def _dates(table):
    installed, failed, counts = (
        [[row[table[0].index(name)]] for row in table] for name in ("Installed", "Failed", "Qty")
    )
    result = call("REL_AGES", installed, failed, "2024-12-31", counts)
    return np.dot(column(result, result[0][0]), column(result, "count")), result


def _triangle(table):
    result = call("REL_NEVADA", table, table)
    return np.dot(column(result, result[0][0]), column(result, "count")), result


def _drift(table):
    """The units drift in straight lines, by 2 in 200, 100 and 400 hours."""
    result = call("REL_DEGRADE_TIMES", table, 2, "drift=absolute; interpolate=yes")
    to_hours = 24 if "days" in result[0][0] else 1
    return to_hours * sum(column(result, result[0][0])), result


def _days(start, end):
    return (datetime.date.fromisoformat(end) - datetime.date.fromisoformat(start)).days


READERS = {
    "lives": Reader(
        "Serial|Hours|Status;A1|812|F;A2|1452|F;A3|372|S;A4|2208|F;A5|960|S;A6|1734|F",
        _fit_rate,
        4e9 / 7538,
        ("Hours",),
        "Hours",
    ),
    "lots": Reader(
        "Lot|Units|Hours|Fails|Temperature;A|77|1008|0|125;B|1200|504|1|125;C|80|1008|0|125",
        _lots,
        1e9 * stats.chi2.ppf(0.6, 4) / 2 / ((157 * 1008 + 1200 * 504) * arrhenius(0.7, 55, 125)),
        ("Units", "Fails"),
        "Hours",
    ),
    "mission": Reader(
        "Phase|Temperature|Hours;parked|25|7200;driving|85|1200;charging|55|360",
        _mission,
        sum(hours / arrhenius(0.7, t, 125) for t, hours in ((25, 7200), (85, 1200), (55, 360))),
        ("Hours",),
        "Hours",
    ),
    "steps": Reader(
        "Step|Duration (h)|Voltage;low|120|2;middle|120|3;high|60|4",
        _steps,
        (3 * 120 * 4 + (20 + 95 + 120) * 9 + 20 * 16) / 3,
        ("Duration (h)",),
        "Duration (h)",
        ordered=True,
    ),
    "dates": Reader(
        "Installed|Failed|Qty;2023-01-15|2024-03-02|1;2023-05-20||1200;2024-02-11||40",
        _dates,
        _days("2023-01-15", "2024-03-02") + 1200 * _days("2023-05-20", "2024-12-31") + 40 * 324,
        ("Qty",),
        sees_all_columns=False,
    ),
    "triangle": Reader(
        "Month|Shipped|Jan-24|Feb-24|Mar-24;Jan-24|1200|3|7|5;Feb-24|900||2|6;Mar-24|1500|||4",
        _triangle,
        (7 + 6) * 1 + 5 * 2 + 1185 * 3 + 892 * 2 + 1496,
        ("Shipped", "Jan-24", "Feb-24", "Mar-24"),
    ),
    "drift": Reader(
        "Unit|Hours|Value;u1|0|50;u1|60|50.6;u1|480|54.8;u2|0|48;u2|60|49.2;u2|480|57.6;u3|0|51;u3|60|51.3;u3|480|53.4",
        _drift,
        200 + 100 + 400,
        ("Hours", "Value"),
        "Hours",
    ),
}
EACH_READER = pytest.mark.parametrize("reader", READERS.values(), ids=READERS)


def outcome(reader, table):
    """Whether the answer is right, and all the words that come with it. A refusal is not right."""
    try:
        answer, result = reader.read(table)
    except RelError as refusal:
        return False, str(refusal)
    words = " ".join(cell for row in result for cell in row if isinstance(cell, str))
    assert answer == pytest.approx(reader.right, rel=1e-6), words
    return True, words


@EACH_READER
def test_the_plain_table(reader):
    assert outcome(reader, grid(reader.table))[0]


@EACH_READER
@pytest.mark.parametrize("place", [1, None], ids=["inside", "last"])
@pytest.mark.parametrize("numbers", [[12.5], [410, 385, 360, 395]], ids=["constant", "varying"])
def test_an_extra_column_of_numbers_is_named(reader, place, numbers):
    table = grid(reader.table)
    for row, cell in zip(table, ["Zeta", *numbers * len(table)], strict=False):
        row.insert(place or len(row), cell)
    right, words = outcome(reader, table)
    is_small = reader.sees_all_columns and reader.read not in (_fit_rate, _drift)
    assert "Zeta" in words if is_small or not right else right


@EACH_READER
@pytest.mark.parametrize("label", ["Total", "Total (3 lots)", "Overall", "Razem", "Итого", None])
def test_a_total_under_any_label_is_left_out(reader, label):
    head, *rows = grid(reader.table)
    total = [
        sum(row[place] or 0 for row in rows) if name in reader.summed else None
        for place, name in enumerate(head)
    ]
    assert outcome(reader, [head, *rows, [label, *total[1:]]])[0]


@pytest.mark.parametrize("name", [name for name, reader in READERS.items() if not reader.ordered])
@given(st.randoms())
def test_rows_in_any_order(name, random):
    head, *rows = grid(READERS[name].table)
    assert outcome(READERS[name], [head, *random.sample(rows, len(rows))])[0]


@EACH_READER
@given(st.randoms())
def test_columns_in_any_order(reader, random):
    table = grid(reader.table)
    fixed = 2 * (reader.read is _triangle)  # its labels and shipments stand to the left of the returns
    order = [*range(fixed), *random.sample(range(fixed, len(table[0])), len(table[0]) - fixed)]
    assert outcome(reader, [[row[place] for place in order] for row in table])[0]


UNITS = {
    "days": ("Duration (days)", lambda hours: hours / 24),
    "a unit in each cell": ("Duration", lambda hours: f"{hours / 24:g} days"),
    "hours and minutes": ("Duration", lambda hours: f"{hours:.0f}:00"),
    "days as hours, minutes and seconds": ("Duration (days)", lambda hours: f"{hours:.0f}:00:00"),
    "timedelta": ("Duration", lambda hours: datetime.timedelta(hours=hours)),
}


@pytest.mark.parametrize("name", [name for name, reader in READERS.items() if reader.time])
@pytest.mark.parametrize("unit", UNITS)
def test_times_in_other_units(name, unit):
    (head, *rows), (heading, spelt) = grid(READERS[name].table), UNITS[unit]
    place = head.index(READERS[name].time)
    for row in rows:
        row[place] = spelt(row[place])
    assert outcome(READERS[name], [[*head[:place], heading, *head[place + 1 :]], *rows])[0]


SPELLINGS = {
    "plain": lambda number: f"{number:g}",
    "padded": lambda number: f" {number:g} ",
    "English": lambda number: f"{number:,g}",
    "German": lambda number: f"{number:,g}".translate(str.maketrans(",.", ".,")),
    "French": lambda number: f"{number:,g}".replace(",", "\u202f").replace(".", ","),
}


@EACH_READER
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_text_for_numbers(reader, spelling):
    """As a time, "1.452" is unclear, and must then be refused."""
    spelt = SPELLINGS[spelling]
    table = [[spelt(cell) if isinstance(cell, float) else cell for cell in row] for row in grid(reader.table)]
    right, words = outcome(reader, table)
    assert right or (spelling == "German" and reader.time and "which could be" in words)
