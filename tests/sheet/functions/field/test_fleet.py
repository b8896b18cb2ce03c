"""Which units a forecast counts, to what age, and how old a triangle's units are."""

import numpy as np
import pytest
from scipy import stats

import relxl
from relxl import call
from tests.support import about, get, notes, refusal

KNOWN, LIFE = "shape=1.5; scale=900", stats.weibull_min(1.5, scale=900)
MONTHS = [f"2024-0{month}" for month in range(1, 7)]
SHIPPED = [[month, 10_000] for month in MONTHS]


def chance(age, later):
    return 1 - LIFE.sf(later) / LIFE.sf(age)


def triangle(by_age, lag=0):
    """Every shipment has the same returns at each age."""
    headings = [f"2024-0{month + lag}" for month in range(1, 7)]
    return [headings, *([*[None] * row, *by_age, *[None] * 6][:6] for row in range(6))]


def test_units_that_were_removed_at_a_readout_do_not_fail_later():
    table = [["time", "fails", "removed", "units"], [100, 2, 0, 100], [200, 3, 60, None], [400, 5, 0, None]]
    assert call("REL_FORECAST", table, "weibull", 200, None, None, KNOWN) == pytest.approx(
        30 * chance(400, 600)
    )
    table[0][2] = "suspended"  # as field data list the running units of each age
    both = 30 * chance(400, 600) + 60 * chance(200, 400)
    assert call("REL_FORECAST", table, "weibull", 200, None, None, KNOWN) == pytest.approx(both)


@pytest.mark.parametrize(
    ("failure", "gone", "options"),
    [
        ("failed", "withdrawn", ""),
        ("failed", "Removed, still working", ""),
        ("failed", "scrapped", "failed=failed"),
        ("seal leak", "withdrawn", ""),
        ("leak", "worn out", "failed=leak"),
    ],
)
def test_units_whose_status_says_that_they_are_gone_do_not_fail_later(failure, gone, options):
    table = [["hours", "status", "count"], [150, failure, 4], [300, gone, 80], [500, "running", 10]]
    found = call("REL_FORECAST", table, "weibull", 200, None, None, f"{KNOWN}; {options}")
    assert found == pytest.approx(10 * chance(500, 700))


def test_a_fleet_that_is_all_withdrawn_has_nothing_to_forecast():
    table = [["hours", "status"], [150, "failed"], [220, "failed"], [300, "withdrawn"]]
    assert "no survivors in service" in refusal("REL_FORECAST", table, "weibull", 200)


RECORDS = {
    "triangle": lambda options: call("REL_NEVADA", SHIPPED, triangle([50, 60, 70]), f"blank=0; {options}"),
    "dates": lambda options: call(
        "REL_AGES",
        [["2023-01-10"], ["2024-02-03"], ["2024-04-17"], ["2024-05-09"], ["2024-06-02"]],
        [[None], ["2024-03-20"], ["2024-06-11"], [None], [None]],
        "2024-06-30",
        [[500], [2], [3], [400], [300]],
        f"unit=months; {options}",
    ),
}


@pytest.mark.parametrize("records", RECORDS.values(), ids=RECORDS)
def test_a_forecast_takes_the_warranty_of_its_records(records):
    data = records("warranty=3")
    life = stats.expon(scale=100)
    expected = sum(row[2] * life.cdf(min(2.5, 3 - row[0])) for row in data[1:] if row[1] == "")
    assert call("REL_FORECAST", data, "exponential", 2.5, None, None, "lambda=0.01") == pytest.approx(
        expected
    )
    assert call("REL_FORECAST", data, "exponential", 2.5, None, None, "lambda=0.01; warranty=2") < expected
    assert "made with warranty=3" in refusal("REL_FORECAST", data, "weibull", 3, None, None, "warranty=12")


def test_a_return_within_the_warranty_is_not_put_beyond_it():
    data = call("REL_NEVADA", SHIPPED, triangle([50, 60, 30]), "warranty=2.5")
    assert data[3] == [2, 2.5, 120]


@pytest.mark.parametrize("lag", [0, 1])
def test_even_sales_give_a_constant_rate_its_shape_of_one(lag):
    """The returns are those of an exponential life, averaged over the day of sale."""
    sold, rate = (np.arange(1000) + 0.5) / 1000, 0.01
    so_far = [stats.expon.cdf(month + lag - sold, scale=1 / rate).mean() for month in range(1, 7)]
    returns = triangle(np.round(10_000 * np.diff(so_far, prepend=0)).tolist(), lag)
    fit = call("REL_MLE", call("REL_NEVADA", SHIPPED, returns, "sold=evenly"), "weibull")
    assert [get(fit, "shape"), get(fit, "scale")] == pytest.approx([1, 1 / rate], rel=0.02)
    assert abs(get(call("REL_MLE", call("REL_NEVADA", SHIPPED, returns), "weibull"), "shape") - 1) > 0.15


def test_returns_in_the_period_of_sale_are_pointed_out_until_the_user_has_chosen():
    def said(returns, options=None):
        return "add sold=evenly" in notes(call("REL_NEVADA", SHIPPED, returns, options))

    by_age = [20, 41, 39, 42, 38, 40]
    assert said(triangle(by_age))
    assert not any(said(triangle(by_age), f"sold={how}") for how in ("evenly", "start"))
    assert not said(triangle(by_age, 1))
    assert not said(triangle([0, *by_age[1:]]))


def test_with_even_sales_a_warranty_of_three_months_reaches_into_a_fourth():
    assert "warranty=2.5" in refusal("REL_NEVADA", SHIPPED, triangle([20, 41, 39]), "sold=evenly; warranty=3")
    data = call("REL_NEVADA", SHIPPED, triangle([20, 41, 39, 20]), "sold=evenly; warranty=3")
    assert [row[:2] for row in data[1:5]] == [[0, 0.5], [0.5, 1.5], [1.5, 2.5], [2.5, 3]]


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_a_fixed_threshold_forecasts_as_the_same_lives_counted_from_it(name):
    times = [130, 210, 260, 340, 410, 480, 520]
    shifted, whole = (
        [["hours", "status", "count"], *([time + start, "F", 1] for time in times), [600 + start, "S", 200]]
        for start in (0, 500)
    )
    found = call("REL_FORECAST", whole, f"threshold {name}", 1000, None, 0.9, "threshold=500")[0]
    expected = call("REL_FORECAST", shifted, name, 1000, None, 0.9)[0]
    assert found[:1] == about([expected[:1]], 1e-5)[0]
    assert found[1:] == pytest.approx(
        expected[1:], abs=1
    )  # whole numbers, from different samples of the likelihood


def test_the_age_that_a_burn_in_names_gives_its_fraction_failed():
    data = [["hours", "status", "count"], *([time, "F", 1] for time in (1, 4, 20, 90, 400)), [1000, "S", 500]]
    table = call("REL_BURN_IN", data, "weibull", 8760, 0.01, None, None, "af=40")
    age = notes(table).split("REL_PFAIL with ")[1].split(",")[0]
    assert float(age.removeprefix("age=")) == pytest.approx(40 * get(table, "hours"), rel=1e-5)
    assert call("REL_PFAIL", data, "weibull", 8760, None, None, age) == pytest.approx(0.01, rel=1e-5)


def fleet(gone, running="In service", more=()):
    """Ten units run at 500 hours, and 80 left at 300. `more` is a further column, from its heading down."""
    rows = [["Hours", "Status", "Qty"], [150, "Failed", 4], [300, gone, 80], [500, running, 10]]
    return [[*row, *more[place : place + 1]] for place, row in enumerate(rows)]


@pytest.mark.parametrize(
    ("table", "options", "advice"),
    [
        (fleet("Written off"), "failed=Failed", "running=Status: In service"),
        (fleet("verschrottet", "läuft"), "failed=Failed", "running=Status: "),
        (fleet("S", "S", ["Mode", "A", "B", None]), "failed=A", "running=Mode: blank"),
        (
            [["Hours", "Status", "Qty"], [150, 1, 4], [300, 2, 80], [500, 0, 10]],
            "failed=1",
            "running=Status: 0",
        ),
        (fleet("S", "S", ["Removed", 0, 1, 0]), "", "running=Removed: 0"),
        (fleet("S", "S", ["Scrapped", None, "yes", None]), "", "running=Scrapped: blank"),
        (fleet("S", "S", ["Fate", None, "Scrapped", "in use"]), "", "running=Fate: in use"),
    ],
)
def test_a_doubt_about_who_is_in_service_is_refused_with_an_option_that_settles_it(table, options, advice):
    def forecast(more):
        return call("REL_FORECAST", table, "weibull", 200, None, None, f"{KNOWN}; {options}; {more}")

    assert advice in refusal("REL_FORECAST", table, "weibull", 200, None, None, f"{KNOWN}; {options}")
    assert forecast(advice + "läuft" * advice.endswith(" ")) == pytest.approx(10 * chance(500, 700))
    assert forecast("running=all") == pytest.approx(10 * chance(500, 700) + 80 * chance(300, 500))


@pytest.mark.parametrize(
    ("status", "gone"), [("Removed (no fault)", True), ("Withdrawn, not failed", True), ("läuft", False)]
)
def test_a_status_that_is_clear_needs_no_option(status, gone):
    table = fleet(status, "In service" if gone else status)
    expected = 10 * chance(500, 700) + (not gone) * 80 * chance(300, 500)
    found = call("REL_FORECAST", table, "weibull", 200, None, None, f"{KNOWN}; failed=Failed")
    assert found == pytest.approx(expected)


def test_a_column_of_scrapped_units_in_readouts_is_not_passed_over():
    table = [["Hours", "Failures", "Scrapped", "Units"], *([time, 3, 40, 200] for time in (100, 200, 400))]
    assert "removed=Scrapped" in refusal("REL_FORECAST", table, "weibull", 200)
    found = call("REL_FORECAST", table, "weibull", 200, None, None, f"{KNOWN}; removed=Scrapped")
    assert found == pytest.approx(71 * chance(400, 600))


def test_units_of_age_0_count_only_if_they_are_in_service():
    table = [*fleet("withdrawn"), [0, "withdrawn", 1000], [0, "In service", 7]]
    expected = 10 * chance(500, 700) + 7 * LIFE.cdf(200)
    assert call("REL_FORECAST", table, "weibull", 200, None, None, KNOWN) == pytest.approx(expected)


def test_a_period_stays_whole_where_the_returns_go_on_past_the_warranty():
    data = call("REL_NEVADA", SHIPPED, triangle([50, 100, 99, 98, 97, 96]), "sold=evenly; warranty=3")
    assert data[4] == [2.5, 3.5, 3 * 98]
    assert get(call("REL_MLE", data, "weibull"), "shape") == pytest.approx(1, abs=0.02)


def test_python_carries_the_warranty_too():
    shipped, returns = [100, 140, 150], [[3, 3, 5], [None, 2, 4], [None, None, 4]]
    data = relxl.nevada(shipped, returns, warranty=3)
    expected = relxl.fit(relxl.nevada(shipped, returns)).forecast(3, warranty=3).estimate
    assert [relxl.fit(each).forecast(3).estimate for each in (data, data.to_frame())] == [expected] * 2
