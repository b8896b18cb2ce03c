"""Rows that sum up the others are found by their numbers, and rows of data that only look so are kept."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relxl import RelError, call
from tests.sheet.functions.report.support import said
from tests.sheet.reading.grids import grid, line, understood
from tests.support import column, get, notes

LIVES = "812;1450;377;2210;968;1733"
WITH_STATUS = "812|F;1450|F;377|S;2210|F;968|S;1733|F"
WITH_FLAGS = WITH_STATUS.replace("F", "1").replace("S", "0")
MEAN = 7550 / 6


@pytest.mark.parametrize(
    ("table", "foot"),
    [
        (f"Hours;{LIVES}", "6"),
        (f"Hours;{LIVES}", MEAN),
        (f"Hours;{LIVES}", "1258.33"),
        (f"Hours;{LIVES}", "7550"),
        (f"Hours|Status;{WITH_STATUS}", f"{MEAN}|6"),
        (f"Hours|Status;{WITH_STATUS}", "6|"),
        (f"Hours|failed;{WITH_FLAGS}", "6|4"),
        (f"Hours|failed;{WITH_FLAGS}", f"{MEAN}|{4 / 6}"),
        ("Hours;800;1400;300;2200;900;1700", "6"),
        ("hours|fails|units;168|1|77;500|2|;1000|4|", "Razem|7|"),
    ],
)
def test_the_totals_row_of_a_table_is_no_unit(table, foot):
    result = understood(f"{table};{foot}")
    assert line(result) == line(understood(table))
    assert f"Left out row {table.count(';') + 2} of data" in notes(result)


@pytest.mark.parametrize(
    ("table", "options", "units"),
    [
        ("Hours;100;300;200", None, 3),
        ("Name|Hours;Alice|10;Bob|20;Carol|30", None, 3),
        ("hours|failed;20|1;80|0;150|0;220|0;270|0;310|1;620|0;1670|1", None, 8),
        ("hours|units|fails;100|60|2;200||1;300||3", "units=units", 60),
        ("days;12;15;18;22;31;40;6", None, 7),
        ("hours;1210;1340;1480;1590;1730;1470", None, 6),
        ("hours|fails|units;24|2|50;48|1|50;168|5|50;200|1|50;400|1|50", None, 50),
        ("hours|fails|units;200|0|50;300|3|50;1500|3|50;2000|2|50", None, 50),
        ("Hours|Failed;100|x;300|x;600|x;1000|", "failed=x", 4),
        ("start|end|count;812|812|1;1450|1450|1;377|377|1;2210|2210|1;4|4|1", None, 5),
        ("start|end|count;0|10|1;10|20|2;20||3", None, 6),
        ("time|fails;10|1;20|2;survivors|3", None, 6),
        (f"Hours;{LIVES};6", "totals=no", 7),
    ],
)
def test_data_that_match_by_chance_are_kept(table, options, units):
    result = understood(table, options)
    assert sum(column(result, "count")) == units
    assert "Left out" not in notes(result)


def test_hardly_any_random_list_loses_its_last_unit():
    """The manual says fewer than 1 in 1,000. Few units with whole numbers are the hardest case."""
    random, lost = np.random.default_rng(1), 0
    for _ in range(3000):
        times = np.ceil(random.choice([20, 200, 2000]) * random.weibull(1.2, random.integers(3, 12)))
        try:
            lost += "Left out" in notes(call("REL_DATA", [["hours"], *times[:, None].tolist()]))
        except RelError as refusal:
            lost += refusal.cause == "total"
    assert lost <= 3


def test_a_doubt_takes_no_row_of_a_fit_and_turns_the_report_amber():
    table = grid("hours;13;108;23;28;4")
    doubted, settled = (call("REL_MLE", table, "weibull", None, options) for options in (None, "totals=no"))
    assert (len(doubted), get(doubted, "shape")) == (len(settled), get(settled, "shape"))
    assert "Row 6 of data has 4" in get(doubted, "units", "lower")
    assert "totals=yes" in said(table)["answer"]
    assert get(call("REL_MLE", table, "weibull", None, "totals=yes"), "units") == 4


def qualified(table, options=""):
    return call("REL_QUAL", table, None, None, 0.6, f"af=1; {options}")


@pytest.mark.parametrize(
    "table",
    [
        "lot|units|hours|fails;A|77|1000|0;B|77|1000|1;|154|2000|1",
        "lot|units|hours|fails;Razem|154|1000|1;A|77|1000|0;B|77|1000|1",
        "lot|units|hours|fails;Austin|77|1000|0;Kulim|32|1000|1;Osaka|45|1000|0;Razem|154|1000|1",
        "lot|hours|result;A|1000|0/77;B|1000|1/77;Razem|1000|1/154",
        "hours|Lot 1|Lot 2|Razem;500|0/77|0/77|0/154;1000|0/77|1/77|1/154",
        "lot|units|hours|fails;A|77|1000|0;B|77|1000|1;Overall|154|154000|1",
        "lot|units|device hours|fails;A|77|77000|0;B|77|77000|1;Overall|154|154000|1",
    ],
)
def test_a_total_of_lots_in_any_layout(table):
    result = qualified(grid(table))
    assert [get(result, label) for label in ("device hours", "fails")] == [154_000, 1]
    assert "Left out" in notes(result)


@pytest.mark.parametrize(
    "rows",
    [
        "QFN|77|500|0;BGA|77|500|0;SOIC|77|1000|0",
        "Dresden|77|500|1;Austin|77|500|0;Taiwan|77|1000|1",
        "Dresden|77|1000|0;Austin|77|1000|0;Taiwan|154|1000|0",
        "Lot 1|77|1000|0;Lot 2 requal|154|1000|0;Lot 3|77|1000|0",
        "A|77|1000|0;|77|1000|0",
        "L1|77|1000|0;L2|77|1000|0;L3|154|1000|0;L4|77|1000|0;L5|77|1000|0;L6|154|1000|0",
        "Dresden|231|1000|0;Austin|77|1000|0;Kulim|77|1000|0;Villach|77|1000|0",
        "A|77|2000|0;B|77|1000|0;C|154|2000|0;D|154|2000|0",
        "Austin|231|1000|1;Kulim|77|1000|1;Dresden|154|1000|0",
        "Austin|76|1000|1;Kulim|77|500|1;Dresden|77|1000|0;Osaka|80|1000|0;Catania|77|1000|2",
    ],
)
def test_lots_that_match_by_chance_are_kept(rows):
    result = qualified(grid(f"lot|units|hours|fails;{rows}"))
    assert (get(result, "units"), notes(result)) == (sum(row[1] for row in grid(rows)), "")


def test_a_total_is_left_out_before_rows_are_chosen():
    table = grid(
        "Test|lot|units|hours|fails;HTSL|A|45|1000|0;HTOL|A|77|1000|0;|B|77|1000|0;|Overall|199|1000|0"
    )
    assert get(qualified(table, "where=Test: HTOL"), "units") == 154


@pytest.mark.parametrize(("label", "status"), [("Razem", "caution"), ("Overall", "answered")])
def test_a_report_asks_about_a_total_that_only_its_numbers_show(label, status):
    table = grid(f"lot|units|hours|fails;A|77|1000|0;B|77|1000|0;{label}|154|1000|0")
    assert said(table)["status"] == status
    assert said(table, Options="totals=yes")["status"] == "answered"


def test_another_test_of_as_many_units_is_no_total():
    result = qualified(grid("lot|units|hours|fails;A|77|1000|0;B|77|1000|0;ELFR|154|48|0"))
    assert (get(result, "device hours"), get(result, "units", "lower")) == (154 * 1048, "")


@pytest.mark.parametrize(
    ("table", "options", "hours"),
    [
        ("Phase|Temp|hours;cold|25|100;hot|85|300;Razem|70|400", "", 400),
        ("Phase|Temp|%;cold|25|25;hot|85|75;Razem|85|100", "total=400", 400),
        ("Phase|Temp|%;cold|25|25;hot|85|25;mild|55|50", "total=400", 400),
        ("Phase|Temp|hours;cold|25|100;hot|85|100;mild|55|200", "", 400),
        ("Phase|Temp|hours;cold|25|100;hot|85|100;All other phases|40|200", "", 400),
        ("Temp|hours;25|1000;40|1000;55|2000;70|3000;85|3000;105|6000", "", 16_000),
        ("Temp|Percent;-20|5;0|15;25|20;60|25;85|5;105|30", "total=400", 400),
        ("Phase|Temp|hours;cold|45|100;hot|85|100;Total off|25|200", "", 400),
        ("Phase|Temp|hours;mild|55|200;cold|25|100;hot|85|100", "", 400),
    ],
)
def test_half_of_a_mission_in_one_row_is_told_from_its_total(table, options, hours):
    result = call("REL_MISSION", grid(table), "arrhenius", 125, f"Ea=0.7; {options}")
    assert get(result, "mission hours") == hours


@pytest.mark.parametrize("label", ["Subtotal", "both", "H1 2024", None])
@pytest.mark.parametrize("order", [1, -1], ids=["under their blocks", "over them"])
@pytest.mark.parametrize("grand_total", [[], [["FY 2024", 279, 1000, 2]]])
def test_subtotals_of_lots(label, order, grand_total):
    first, second = (
        [["Q1 2024", 77, 1000, 0], ["Q2 2024", 77, 1000, 1]],
        [["Q3", 80, 1000, 1], ["Q4", 45, 1000, 0]],
    )
    rows = [*first, [label, 154, 1000, 1], *second, [label, 125, 1000, 1], *grand_total]
    result = qualified([["lot", "units", "hours", "fails"], *rows[::order]])
    assert [get(result, label) for label in ("device hours", "fails")] == [279_000, 2]


def test_subtotals_of_a_mission_and_of_a_triangle():
    mission = grid(
        "Mode|Tj|Hours;cold|40|1000;hot|100|7000;Driving|100|8000;AC|60|25000;DC|90|5000;Charging|90|30000"
    )
    assert get(call("REL_MISSION", mission, "arrhenius", 125, "Ea=0.7"), "mission hours") == 38_000
    returns = grid("Feb|Mar|Apr;2|4|5;|1|3;2|5|8;||4;||4")
    plain = call("REL_NEVADA", [500, 620, 700], [returns[row] for row in (0, 1, 2, 4)])
    assert line(call("REL_NEVADA", [500, 620, 1120, 700, 700], returns)) == line(plain)


@given(
    st.lists(
        st.tuples(st.sampled_from([45, 75, 77, 800]), st.sampled_from([168, 500])), min_size=2, max_size=4
    )
)
def test_unlabelled_lots_are_read_alike_in_every_order(lots):
    def device_hours(rows):
        try:
            return get(qualified([["units", "hours", "fails"], *([*row, 0] for row in rows)]), "device hours")
        except RelError as refusal:
            return refusal.cause

    assert len(set(map(device_hours, set(permutations(lots))))) == 1
