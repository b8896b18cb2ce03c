"""Durations, summed hours, modes with gaps, caps on groups and long labels. Right answers are closed forms."""

import numpy as np
import pytest

from relxl import call
from tests.sheet.functions.report.support import figures, quantiles, said
from tests.sheet.reading.grids import grid, line, understood
from tests.support import column, get, notes, refusal


@pytest.mark.parametrize(
    ("table", "heading", "rows"),
    [
        ("Hours;862:30;12:06+", "start", "862.5|862.5|1;12.1||1"),
        ("Run time;862:30:36;<2:00:00", "start", "862.51|862.51|1;0|2|1"),
        ("Time (min);12:30;1:00:30", "start (minutes)", "12.5|12.5|1;60.5|60.5|1"),
        ("Time (h:mm);8:30;9:15", "start", "8.5|8.5|1;9.25|9.25|1"),
        ("Life;1 day, 2:30:00;0 days 06:00:00", "start", "26.5|26.5|1;6|6|1"),
        ("Standtid;100:30;20:00", "start", "100.5|100.5|1;20|20|1"),
        ("Hours|Downtime (h);100:30|4;20:00|3", "start", "100.5|100.5|1;20|20|1"),
        ("Cycles|Duration;500|100:30;700|20:00", "start (cycles)", "500|500|1;700|700|1"),
        ("start (h)|end (h);24:00|48:30;48:30|", "start", "24|48.5|1;48.5||1"),
        ("Life;2 years;8000 h;30 days+", "start", "17520|17520|1;8000|8000|1;720||1"),
        ("time|count;10|'1.200;20|3", "start", "10|10|1200;20|20|3"),
        ("Cycles|N;8100|0.012;12500|0.009", "start (cycles)", "8100|8100|1;12500|12500|1"),
    ],
)
def test_it_is_read_as_meant(table, heading, rows):
    result = understood(table)
    assert (result[0][0], line(result)) == (heading, rows)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Time|Status;08:30|F;12:05|S", "may be a time of day"),
        ("Time;108:30;12", "among durations"),
        ("Name|Installed|Failed on;Anna|2023-01-05|2023-06-01;Bob|2023-02-05|", "REL_AGES"),
        ("Kto|Od|Do;Anna|2023-01-05|2023-06-01;Bob|2023-02-05|2023-07-01", '"Od" and "Do" hold dates'),
        ("Who|Where;Anna|Paris;Bob|Rome", 'it has "Who" and "Where"'),
        ("model|units|drive_days|failed;X|1200|900000|21;Y|800|410000|14", "REL_QUAL"),
        ("time|n;10|1;20|1.5;30|2", "a count must be a whole number"),
    ],
)
def test_it_is_refused_with_the_cause(table, words):
    assert words in refusal("REL_DATA", grid(table))


def test_hours_that_a_sheet_passes_in_days_raise_a_doubt():
    minutes = np.array([51_721, 17_371, 10_083, 72_450, 4321, 30_007])
    in_days, in_hours = ([["Hours"], *(minutes[:, None] / per).tolist()] for per in (1440, 60))
    assert "stores in days" in get(call("REL_MLE", in_days, "weibull"), "units", "lower")
    assert "stores in days" in said(in_days)["answer"]
    assert get(call("REL_MLE", in_hours, "weibull"), "units", "lower") == ""


@pytest.mark.parametrize(
    ("heading", "value", "hours"),
    [
        ("Component hours", 77_000, 77_000),
        ("Bauteilstunden", 77_000, 77_000),
        ("Component hours", 1000, 77_000),
    ],
)
def test_hours_are_summed_only_if_their_numbers_say_so(heading, value, hours):
    result = call("REL_QUAL", [["units", heading, "fails"], [77, value, 0]], None, None, None, "af=1")
    assert get(result, "device hours") == hours
    assert (heading in notes(result)) == (value == hours)


def test_a_report_on_drive_days_gives_failures_over_exposure():
    table = grid("model|units|drive_days|failed;X|1200|900000|21;Y|800|410000|14;Z|300|150000|3")
    assert figures(table)["FIT"][0] == round(38e9 / (24 * 1_460_000))


def test_a_report_on_lots_takes_a_rise():
    table = grid("Lot|Units|Hours|Fails|Ta (C)|Self-heating (C);A|77|1000|0|125|10;B|77|1000|1|125|12")
    raised = grid("Lot|Units|Hours|Fails|Ta (C);A|77|1000|0|135;B|77|1000|1|137")
    assert "rise=Self-heating (C)" in said(table, 55, Options="Ea=0.7")["answer"]
    assert figures(table, 55, Options="Ea=0.7; rise=Self-heating (C)") == figures(
        raised, 55, Options="Ea=0.7"
    )


def test_a_report_on_lives_doubts_total_hours():
    table = grid("Lot|Units|Total hours|Fails;A|20|10000|2;B|12|12000|1;C|15|15000|3")
    assert "could be their sum" in said(table)["answer"]


def test_a_lot_may_move_from_tester_to_tester():
    table = grid("lot|Tester|units|hours|fails;A|T1|77|168|0;A|T2|77|500|0;A|T3|77|1000|0")
    assert get(call("REL_QUAL", table, None, None, None, "af=1"), "device hours") == 77_000


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("Temp|hours per event|events|hours;85|0.5|7300|3650", None),
        ("Phase No|Temp|hours;10|85|8;20|55|6;30|25|4", 18),
        ("Temp|Hours per year|Starts per year;85|300|700;55|200|90", 500),
        ("Temp|Total hours|Count;85|3650|7300", 3650),
        ("Temp|hours|Count;85|3650|7300", 3650),
        ("Temp|hours|Cumulative hours;25|9000|9000;85|1000|10000", 10_000),
    ],
)
def test_a_mission_whose_hours_are_whole_needs_no_option(table, hours):
    options = "Ea=0.7" if hours else "Ea=0.7; time=hours"
    assert get(call("REL_MISSION", grid(table), "arrhenius", 125, options), "mission hours") == (
        hours or 3650
    )


def test_a_rise_that_the_temperature_has_already_is_only_named():
    table = grid("Ambient|Temp rise|Board temp|hours;55|25|80|1000")
    result = call("REL_MISSION", table, "arrhenius(Board temp)", 80, "Ea=0.7")
    assert get(result, "test hours") == pytest.approx(1000)
    assert get(result, "mission hours", "lower") == 'Not used: "Ambient" and "Temp rise".'


@pytest.mark.parametrize(
    ("heading", "rate"), [("ramp rate (V/s)", 0.1), ("Ramp (V/min)", 6), ("dV/dt", 0.1), ("V/s", 0.1)]
)
def test_a_ramp_rate_gives_the_level_at_the_end(heading, rate):
    result = call("REL_STEPS", grid("seconds;61"), [["from", "to", "voltage", heading], [0, 100, 1, rate]])
    assert (result[0][-1], result[1][-1]) == ("voltage end", pytest.approx(11))


def test_the_rate_of_warming_up_to_one_level_is_no_ramp():
    profile = grid("from|to|temperature|ramp rate (C/min);0|300|125|5")
    assert call("REL_STEPS", grid("hours;90"), profile)[0][-1] == "ramp rate (C/min)"


@pytest.mark.parametrize(
    ("heading", "words"), [("ramp rate (mV/s)", "same unit in both"), ("ramp", "ramp=ramp")]
)
def test_a_rate_of_unclear_size_is_refused(heading, words):
    assert words in refusal(
        "REL_STEPS", grid("seconds;61"), [["from", "to", "voltage", heading], [0, 100, 1, 0.1]]
    )


def test_three_years_for_each_unit_are_not_shared_out():
    table = grid("lot|units|Field hours|fails;A|45|26280|0;B|60|26280|1")
    assert get(call("REL_QUAL", table, None, None, None, "af=1"), "device hours") == 105 * 26_280


@pytest.mark.parametrize(
    "headings", ["dT|voltage", "Temp rise|voltage", "strain rate (1/s)|voltage", "ramp rate"]
)
def test_other_stresses_are_no_ramp_rates(headings):
    second = "|3" * ("|" in headings)
    result = call(
        "REL_STEPS", grid("hours;90"), grid(f"from|to|{headings};0|50|20{second};50|100|40{second}")
    )
    assert result[0][5:] == headings.split("|")


def test_a_quick_change_between_steps_is_no_ramp():
    profile = grid("from|to|temperature|ramp rate (°C/min);0|100|85|5;100|200|125|5")
    data = call("REL_STEPS", grid("hours;90;120;150"), profile)
    fit = call("REL_MLE", data, "exponential arrhenius", None, "Ea=0.7")
    assert get(fit, "units", "lower") == 'Not used: "ramp rate (°C/min)".'


MODES = grid("hours|status|mode;150|F|leak;200|S|;300|F|crack;380|S|;420|F|leak;500|S|")


def test_each_mode_gets_a_curve_of_all_the_units():
    result = call("REL_KAPLAN_MEIER", MODES, 450, None, "by=mode")
    expected = {"leak": 1 - 5 / 6 * 1 / 2, "crack": 1 / 4}
    assert dict(zip(column(result, "leg"), column(result, "pfail"), strict=True)) == pytest.approx(expected)


def test_survivors_get_no_mode_from_the_row_above():
    assert "competing weibull" in refusal("REL_GROUPS", MODES, "weibull", None, "by=mode")
    unknown_mode = [*MODES, [600, "F", None]]
    assert "competing weibull" in refusal("REL_GROUPS", unknown_mode, "weibull", None, "by=mode")
    assert "status=mode; failed=leak" in refusal("REL_MLE", MODES, "weibull", None, "where=mode: leak")


def suppliers(number):
    return [["Supplier", "Hours"], *([f"S{k}", 1000 * t] for k in range(number) for t in quantiles(3))]


def test_a_cap_on_groups_is_named():
    assert (
        '21 groups of "Supplier" are pooled: unasked, the report compares at most 20'
        in said(suppliers(21))["answer"]
    )
    assert "relxl compares at most 50" in said(suppliers(51))["answer"]
    assert "51 different values, over the cap of 50 groups" in refusal("REL_GROUPS", suppliers(51), "weibull")


@pytest.mark.parametrize("letter", ["x", "🔧"])
def test_no_label_fills_a_cell_past_the_limit_of_excel(letter):
    names = [letter * 16_000 + end for end in "abc"]
    table = [
        ["Supplier", "Hours"],
        *([name, 10**k * t] for k, name in enumerate(names) for t in quantiles(5)),
    ]
    results = [
        call("REL_GROUPS", table, "weibull"),
        call("REL_KAPLAN_MEIER", table, None, None, "by=Supplier"),
        call("REL_DATA", [*table, [letter * 40_000, 1]], None, None, None, "keep=Supplier"),
        *(call("REL_REPORT", table, None, None, f"show={show}") for show in ("words", "figures")),
    ]
    texts = [cell for result in results for row in result for cell in row if isinstance(cell, str)]
    assert max(len(text.encode("utf-16-le")) // 2 for text in texts) <= 32_767
    assert len(set(column(results[1], "leg"))) == 3
