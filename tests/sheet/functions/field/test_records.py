"""REL_AGES and REL_NEVADA: the reference cases, and records as warranty engineers keep them."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relxl import call
from tests.field_cases import CASES, body
from tests.support import get, notes, refusal

_ = None


def serial(year, month, day=1):
    return float((datetime.date(year, month, day) - datetime.date(1899, 12, 30)).days)


@pytest.mark.parametrize("name", ["ages_from_dates", "ages_records_begin_late"])
def test_reference_ages(name):
    inputs = CASES[name]["inputs"]
    records_from = f"records_from={inputs.get('records_from', '')}"
    table = call("REL_AGES", inputs["installed"], inputs["failed"], inputs["as_of"], _, records_from)
    for rows in (table, call("REL_DATA", table)):
        assert [[sum(entry), start, end] for start, end, _, *entry in body(rows)] == CASES[name]["expected"][
            "rows"
        ]
    assert "Left out" in notes(table)


@pytest.mark.parametrize(
    "cell",
    [
        *(
            45376,
            45376.6,
            "45376",
            20240325,
            "20240325",
            "2024-03-25",
            "2024/3/25 14:30",
            "2024-03-25T14:30:00Z",
        ),
        *(
            "25/03/2024",
            "3/25/2024",
            "3/25/24 2:30 PM",
            "25.03.2024",
            "25-Mar-24",
            "25MAR2024",
            "March 25th, 2024",
        ),
        *("Mon, 25 Mar 2024", "25. März 2024", "25 de marzo de 2024", "2024年3月25日", "2024년 3월 25일"),
        *(datetime.date(2024, 3, 25), datetime.datetime(2024, 3, 25, 23, 59)),
    ],
)
def test_a_date_in_any_spelling(cell):
    assert body(call("REL_AGES", [cell], _, "2024-04-04")) == [[10, _, 1]]


@given(
    st.lists(st.dates(datetime.date(1960, 1, 1), datetime.date(2040, 1, 1)), min_size=1, max_size=5),
    st.booleans(),
)
def test_a_column_is_read_in_the_order_that_one_of_its_dates_shows(dates, day_first):
    dates = list(dict.fromkeys([*dates, datetime.date(2001, 2, 13)]))
    texts = [f"{date:%d/%m/%Y}" if day_first else f"{date:%m/%d/%Y}" for date in dates]
    last = datetime.date(2041, 1, 1)
    assert [row[0] for row in body(call("REL_AGES", texts, _, last))] == [
        (last - date).days for date in dates
    ]


@pytest.mark.parametrize(("order", "age"), [("dmy", 1), ("mdy", 31)])
def test_an_option_settles_the_order(order, age):
    assert body(call("REL_AGES", "03/04/2024", _, "2024-04-04", _, f"dates={order}")) == [[age, _, 1]]


def test_whole_columns_with_a_title_headings_gaps_and_a_total():
    rows = [
        ["Fleet list", _, _],
        [_, _, _],
        ["Installed", "Failed on", "Qty"],
        [45000, 45100, 1],
        [45010, "-", 40],
        [_, _, _],
        [45020, "in service", "1,200"],
        [45010, 0, 2],
        [45020, "9999-12-31", 5],
        ["Total", _, 1248],
        *[[_, _, _]] * 5000,
    ]
    installed, failed, counts = ([[row[place]] for row in rows] for place in range(3))
    table = call("REL_AGES", installed, failed, 45200, counts)
    assert body(table) == [[100, 100, 1], [190, _, 42], [180, _, 1205]]
    assert notes(table) == "Left out, because installed is blank: 1 row."


def test_one_range_may_have_a_heading_and_each_unit_its_own_last_date():
    assert body(call("REL_AGES", ["Sold", 45000, 45001], [45100, _], [_, 45150])) == [
        [100, 100, 1],
        [149, _, 1],
    ]


def test_units_of_time():
    dates = ["2024-03-25 14:30", "2024-03-26 09:00"], ["2024-03-26 08:00", _], "2024-04-09"
    hours, weeks = (call("REL_AGES", *dates, _, f"unit={unit}") for unit in ("h", "weeks"))
    assert hours[0][0] == "start (hours)"
    assert [row[0] for row in body(hours)] == pytest.approx([17.5, 327])
    assert [row[0] for row in body(weeks)] == pytest.approx([1 / 7, 2])


def test_with_dates_known_to_the_month_an_early_failure_lies_within_a_month():
    table = call(
        "REL_AGES", ["Jan 2024", "2024-02", "03/2024"], ["Jan 2024", _, _], "2024-06-30", _, "unit=months"
    )
    assert body(table)[0] == [0, 1, 1]


def test_nothing_is_known_past_the_warranty():
    table = call("REL_AGES", [44000, 44100, 44200, 45001], [44500, _, 44565, _], 45200, _, "warranty=365")
    assert body(table) == [[365, _, 2], [365, 365, 1], [199, _, 1]]
    assert "failure came after it: 1 unit" in notes(table)


def test_a_list_of_claims_alone_has_a_warning():
    assert "Every unit listed has failed" in notes(call("REL_AGES", [45000, 45001], [45100, 45050], 45200))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            (["03/04/2024", "01/05/2024"], _, 45600),
            "For 3 April 2024, give the option dates=dmy. For 4 March 2024, give the option dates=mdy",
        ),
        (("25/03/24", _, 46600), "dates=ymd"),
        ((["25/03/2024", "03/25/2024"], _, 45600), "does not agree"),
        (("25/03/2024", _, 45600, _, "dates=mdy"), "does not agree with dates=mdy"),
        ((["25/03/2024", serial(2024, 2, 3), serial(2024, 7, 3)], _, 45600), "swapped"),
        (([2015, 2018], [2020, _], 2024), "a year and not a date"),
        ((["2024-02-30", "2024-01-01"], _, 45600), "Cell 1 of installed"),
        ((["Installed", "unknown", 45000], ["Failed", _, _], 45600), "Cell 2 of installed"),
        (([45100, 45000], [45000, _], 45200), "before that unit was installed"),
        (([45000, _], [_, 45100], 45200), "Cell 2 of installed is blank"),
        (([45000, _, 45000], _, 45200, [1, 7, 1]), "counts has 7"),
        (([45000, 45001, 45002], [45100, _], 45200), "same rows"),
        (([45000, 45001], [45100, "#N/A"], 45200), "IFNA"),
        (([45000, 45001], [1, 0], 45200), "not a date"),
        ((45000, _, "June 2024"), "Give the day"),
        ((45000, _, 44000), "No unit was in service"),
    ],
)
def test_dates_are_refused_with_the_cause(arguments, words):
    assert words in refusal("REL_AGES", *arguments)


@pytest.mark.parametrize("method", ["interval", "exact"])
@pytest.mark.parametrize("name", ["nevada_three_months", "nevada_shipping_stopped"])
def test_reference_triangles(name, method):
    inputs, expected = CASES[name]["inputs"], CASES[name]["expected"][method]
    table = call("REL_NEVADA", inputs["shipped"], inputs["returns"], f"method={method}")
    assert body(table) == expected["rows"]
    fit = call("REL_MLE", table, "weibull")
    assert [get(fit, "shape"), get(fit, "scale")] == pytest.approx(
        [expected["shape"], expected["scale"]], rel=1e-5
    )


SHIPPED = [1200, 900, 1500, 1100]
RETURNS = [[2, 5, 4, 9], [1, 0, 6], [4, 6], [3]]
LIVES = [[0, 1, 10], [1, 2, 11], [2, 3, 10], [3, 4, 9], [1, _, 1097], [2, _, 1490], [3, _, 893], [4, _, 1180]]
CALENDAR = [[_] * place + row for place, row in enumerate(RETURNS)]
BY_AGE = [row + [_] * place for place, row in enumerate(RETURNS)]
MONTHS = ["Nov-23", "Dec-23", "Jan-24", "Feb-24"]
DATES = [serial(2023, 11), serial(2023, 12), serial(2024, 1), serial(2024, 2), serial(2024, 3)]
SUMS = [2, 6, 8, 24]


def zeros(rows):
    return [[cell or 0 for cell in row] for row in rows]


def turned(rows):
    return [list(line) for line in zip(*rows, strict=True)]


def labelled(labels, rows, headings=None, corner=None):
    return [
        [corner, *(headings or labels)],
        *([label, *row] for label, row in zip(labels, rows, strict=True)),
    ]


REPORT = [
    ["Returns by month of shipment"],
    [],
    ["Ship month", "Shipped", *MONTHS, "Total", "%", "Comments"],
    *(
        [m, s, *row, sum(own), sum(own) / s, "new line"]
        for m, s, row, own in zip(MONTHS, SHIPPED, CALENDAR, RETURNS, strict=True)
    ),
    ["Total", 4700, *SUMS, 40, 0.0085],
    ["Source: service desk"],
]
PIVOT = [
    ["Count of RMA", "Column Labels"],
    ["Row Labels", "Nov", "Dec", "Jan", "Feb", "Grand Total"],
    *(
        [m[:3], *(cell or _ for cell in row), sum(own)]
        for m, row, own in zip(MONTHS, CALENDAR, RETURNS, strict=True)
    ),
    ["Grand Total", *SUMS, 40],
]
TRIANGLES = {
    "by age": (SHIPPED, BY_AGE),
    "zeros before shipment": (SHIPPED, zeros(CALENDAR)),
    "zeros for the future": (SHIPPED, zeros(BY_AGE)),
    "a whole report": (["Shipped", *SHIPPED, 4700], REPORT),
    "the report as both ranges": (REPORT, REPORT),
    "its first two columns": ([row[:2] for row in REPORT[2:-1]], REPORT),
    "date cells": (SHIPPED, labelled(DATES[:4], CALENDAR)),
    "returns from the next month": (SHIPPED, labelled(DATES[:4], CALENDAR, DATES[1:])),
    "a blank diagonal": (SHIPPED, labelled(DATES[:4], [[_, *row] for row in CALENDAR], DATES)),
    "numbered months": (SHIPPED, labelled([1, 2, 3, 4], CALENDAR, corner="Month")),
    "months in service": (SHIPPED, labelled(MONTHS, BY_AGE, [0, 1, 2, 3], "Build month")),
    "lots": (SHIPPED, labelled(["A", "B", "C", "D"], BY_AGE, ["1 MIS", "2 MIS", "3 MIS", "4 MIS"], "Lot")),
    "quarters": (SHIPPED, labelled(["Q3 2023", "Q4 2023", "Q1 2024", "Q2 2024"], CALENDAR)),
    "model years": (SHIPPED, labelled([2021, 2022, 2023, 2024], CALENDAR)),
    "year and month as a number": (SHIPPED, labelled([202311, 202312, 202401, 202402], CALENDAR)),
    "day first": (SHIPPED, labelled(["01/11/2023", "01/12/2023", "01/01/2024", "01/02/2024"], CALENDAR)),
    "German text": (
        ["Stück", "1.200", "900", "1.500", "1.100"],
        labelled(
            ["Feb 24", "Mär 24", "Apr 24", "Mai 24"],
            [[str(c) if c is not _ else "-" for c in row] for row in CALENDAR],
            corner="Monat",
        ),
    ),
    "shipments across": ([["Month", *MONTHS], ["Shipped", *SHIPPED]], turned(labelled(MONTHS, CALENDAR))),
    "a row of shipments over a usual chart": ([SHIPPED], CALENDAR),
    "newest first": (turned([MONTHS, SHIPPED])[::-1], [MONTHS, *CALENDAR[::-1]]),
    "totals with no label": ([*SHIPPED, 4700], [[*row, sum(row)] for row in zeros([*CALENDAR, SUMS])]),
    "a blank row": ([1200, 900, _, 1500, 1100], [*CALENDAR[:2], [_], *CALENDAR[2:]]),
    "whole columns": (["Shipped", *SHIPPED, *[_] * 5000], [[*MONTHS, _, _], *CALENDAR, *[[_]] * 5000]),
    "room for more": ([*SHIPPED, _], labelled(DATES, [*CALENDAR, [_]])),
    "formulas for months to come": (
        [*SHIPPED, 0],
        [[*row, 0, 0] for row in zeros([*CALENDAR, [0] * 4])],
        "periods=4",
    ),
    "a pivot table": (SHIPPED, PIVOT, "blank=0"),
    "running totals": (SHIPPED, [np.cumsum(row).tolist() for row in RETURNS], "cumulative=yes"),
}


@pytest.mark.parametrize("name", TRIANGLES)
def test_one_triangle_kept_in_many_ways(name):
    assert body(call("REL_NEVADA", *TRIANGLES[name])) == LIVES


@given(st.integers(1, 7), st.integers(0, 3), st.booleans(), st.booleans(), st.integers(0, 10**6))
def test_a_random_triangle_gives_the_ages_of_its_units(shipments, later, by_age, with_frame, seed):
    random, periods = np.random.default_rng(seed), shipments + later
    shipped = (101 + 2 * random.integers(0, 400, shipments)).tolist()
    rows = [random.poisson(2, periods - place).tolist() for place in range(shipments)]
    expected = [[k, k + 1, sum(row[k] for row in rows if k < len(row))] for k in range(periods)]
    expected += [[len(row), _, units - sum(row)] for units, row in zip(shipped, rows, strict=True)][::-1]
    grid = [row + [_] * place if by_age else [_] * place + row for place, row in enumerate(rows)]
    if with_frame:
        months = [f"2024-{month + 1:02}" for month in range(periods)]
        headings = [f"Month {k + 1}" for k in range(periods)] if by_age else months
        grid = labelled(
            months[:shipments],
            [[*line, sum(row)] for line, row in zip(grid, rows, strict=True)],
            [*headings, "Total"],
        )
    table = call("REL_NEVADA", shipped, grid, f"cumulative=no; periods={periods}")
    assert body(table) == [row for row in expected if row[2]]


def test_a_month_without_shipments_keeps_its_place():
    expected = [[0, 1, 5], [1, 2, 2], [2, 3, 3], [1, _, 196], [3, _, 94]]
    assert body(call("REL_NEVADA", [100, _, 200], [[1, 2, 3], [_, _, _], [_, _, 4]])) == expected
    assert (
        body(call("REL_NEVADA", [100, 200], labelled(["Jan", "Mar"], [[1, 2, 3], [4, _, _]], [1, 2, 3])))
        == expected
    )


def test_labels_give_the_unit_and_the_warranty_cuts_the_ages():
    table = call(
        "REL_NEVADA", SHIPPED, labelled([45292 + 7 * week for week in range(4)], CALENDAR), "warranty=3"
    )
    assert table[0][0] == "start (weeks)"
    assert sorted(body(table), key=str) == sorted([*LIVES[:3], *LIVES[4:6], [3, _, 893 + 1189]], key=str)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((SHIPPED, PIVOT), "Row 4, column 4 of returns is blank"),
        ((SHIPPED, [[2, 5, 4, 9], [1, _, 6], [4, 6], [3]]), "Row 2, column 2 of returns is blank"),
        ((SHIPPED, [[2, 5, 4, 9], [1, 0], [4, 6], [3]]), "Row 2, column 3 of returns is blank"),
        ((SHIPPED, labelled(MONTHS, BY_AGE)), "before that shipment's first period"),
        (([1200, 900, 5, 1100], CALENDAR), "5 units, but 10 returns"),
        ((SHIPPED, CALENDAR[:3]), "4 shipments, but returns has 3"),
        ((SHIPPED[:3], CALENDAR), "3 shipments, but returns has 4"),
        ((turned([MONTHS, SHIPPED]), labelled(MONTHS[::-1], CALENDAR[::-1], MONTHS)), "same order"),
        ((SHIPPED[::-1], BY_AGE[::-1]), "layout=age"),
        ((SHIPPED, [[*row, 0, 0] for row in zeros(CALENDAR)]), "periods=4"),
        ((SHIPPED, [[*row, 0, 0] for row in zeros(BY_AGE)]), "periods=4"),
        (
            ([100, 100], labelled(["2023-01", "2023-02"], [[1, 2], [3, 4]], ["2024-01", "2024-02"])),
            "12 periods after",
        ),
        (([100] * 5, [list(range(2, 8 - place)) for place in range(5)]), "cumulative=yes"),
        ((SHIPPED, BY_AGE, "cumulative=yes"), "not running totals"),
        ((SHIPPED, [[0.002, 0.004, 0.003, 0.008], *CALENDAR[1:]]), "must be whole"),
        ((SHIPPED, [CALENDAR[0], [_, 1, "#N/A", 6], *CALENDAR[2:]]), "#N/A"),
        ((DATES[:4], CALENDAR), "shipped has dates"),
        ((CALENDAR, SHIPPED), "one column or one row"),
    ],
)
def test_a_triangle_is_refused_with_the_cause(arguments, words):
    assert words in refusal("REL_NEVADA", *arguments)


UNEVEN = [[4, 3, 6, 5], [3, 2, 7, _], [5, 1, _, _], [2, _, _, _]]


@pytest.mark.parametrize(
    "headings",
    [
        [1, 3, 6, 12],
        ["1 month", "3 months", "6 months", "12 months"],
        ["1 month", "3 months", "6 months", "1 year"],
        ["0-1", "2-3", "4-6", "7-12"],
        ["M1", "M3", "M6", "M12"],
    ],
)
def test_headings_give_ages_in_uneven_steps(headings):
    failures = [[0, 1, 14], [1, 3, 6], [3, 6, 13], [6, 12, 5]]
    survivors = [[1, _, 998], [3, _, 994], [6, _, 988], [12, _, 982]]
    assert body(call("REL_NEVADA", [1000] * 4, [headings, *UNEVEN])) == failures + survivors


def test_equal_steps_of_age_stay_periods_and_the_note_says_how_long():
    table = call("REL_NEVADA", SHIPPED, [["30 days", "60 days", "90 days", "120 days"], *BY_AGE])
    assert body(table) == LIVES
    assert "one period is 30 days" in notes(table)


def test_numbered_periods_may_skip_a_shipment():
    returns = [["W2", "W3", "W4", "W5"], [1, 2, 1, 3], [0, 2, 0, 1], [0, 0, 0, 2]]
    table = call("REL_NEVADA", [["W1", 500], ["W2", 500], ["W4", 500]], returns)
    assert body(table) == [[0, 1, 5], [1, 2, 2], [2, 3, 2], [3, 4, 3], [1, _, 498], [3, _, 497], [4, _, 493]]


def test_blanks_as_zeros_do_not_move_the_ages():
    returns = labelled(DATES[:4], [[_, *row] for row in CALENDAR], DATES)
    assert body(call("REL_NEVADA", SHIPPED, returns, "blank=0")) == LIVES


@pytest.mark.parametrize(
    "returns",
    [
        [MONTHS, *CALENDAR, [_], SUMS],
        [*labelled(MONTHS, CALENDAR), ["Total", *SUMS]],
        [*labelled(MONTHS, CALENDAR), ["Mar-24"], ["Razem", *SUMS]],
    ],
    ids=["no label", "no row for the last shipment", "any label"],
)
def test_shipments_to_come_above_a_total(returns):
    shipped = turned([[*MONTHS, "Mar-24", "Total"], [*SHIPPED, 300, 5000]])
    assert body(call("REL_NEVADA", shipped, returns)) == [*LIVES[:4], [0, _, 300], *LIVES[4:]]


def test_a_year_may_come_first_before_the_name_of_a_month():
    assert body(call("REL_AGES", "24-Mar-15", "24-Jun-18", "2024-12-31", _, "dates=ymd")) == [[95, 95, 1]]


def first_days(earlier):
    """Installed, failed and as_of, as a workbook passes them that counts its days from `earlier` days later."""
    installed = [serial(2024, month) - earlier for month in (1, 1, 2, 3)]
    failed = [serial(2024, month) - earlier for month in (1, 4, 5)]
    return installed, [*failed, _], serial(2024, 6, 30) - earlier


def test_the_1904_date_system_changes_nothing():
    assert call("REL_AGES", *first_days(1462)) == call("REL_AGES", *first_days(0))
    assert "taken as exact" in notes(call("REL_AGES", *first_days(0)))


@pytest.mark.parametrize(("earlier", "system"), [(0, ""), (1462, "1904")])
def test_months_as_intervals(earlier, system):
    """January has 31 days and February 29, so their middles lie 15.5 and 14.5 days before their ends."""
    table = call("REL_AGES", *first_days(earlier), _, f"method=interval; date_system={system}")
    assert body(table) == [[0, 15.5, 1], [75.5, 105.5, 1], [75.5, 106.5, 1], [105.5, _, 1]]


@pytest.mark.parametrize("unit", ["days", "months", "years"])
def test_ages_from_dates_give_one_rate_in_every_unit(unit):
    data = call("REL_AGES", [45000, 45010], [45100, _], 45200, _, f"unit={unit}")
    assert call("REL_RATE", data, "exponential", 1, _, _, "unit=FIT") == pytest.approx(1e9 / (24 * 290))


def test_a_shipment_that_equals_the_sum_of_the_others_is_kept():
    shipped = [["Jan", 100], ["Feb", 100], ["Mar (est)", 200]]
    assert "3 shipments, 400 units and 15 returns" in notes(
        call("REL_NEVADA", shipped, [[2, 3, 1], [_, 4, 2], [_, _, 3]])
    )


@pytest.mark.parametrize("rows", [CALENDAR, BY_AGE], ids=["by calendar", "by age"])
@pytest.mark.parametrize(
    "labels", [["P2411", "P2412", "P2501", "P2502"], ["M24.11", "M24.12", "M25.01", "M25.02"]]
)
def test_numbers_that_jump_at_the_turn_of_a_year(labels, rows):
    assert body(call("REL_NEVADA", SHIPPED, labelled(labels, rows))) == LIVES


def test_uneven_ages_with_no_blanks():
    chart = [
        ["Month", "Shipped", 1, 3, 6],
        ["2023-01", 1000, 2, 3, 6],
        ["2023-02", 1000, 1, 4, 7],
        ["2023-03", 900, 2, 2, 5],
    ]
    assert body(call("REL_NEVADA", chart, chart)) == [[0, 1, 5], [1, 3, 9], [3, 6, 18], [6, _, 2868]]
    chart[-1][-1] = 0
    assert "leave the ages still to come blank" in refusal("REL_NEVADA", chart, chart)
