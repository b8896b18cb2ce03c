"""Readouts. The expected rows follow from the counts by subtraction; the lecture's are those it prints."""

import pytest

from relxl.sheet.examples import life_tests
from tests.sheet.reading.grids import grid, line, problem, understood
from tests.support import notes, refusal

ONE_LEG = "0|10|1;10|20|4;20||45"
TWO_LEGS = "0|10|1|80;10|20|4|80;20||45|80;0|10|2|100;10|20|3|100;20||25|100"


@pytest.mark.parametrize(
    "table",
    [
        "time|fails;10|1;20|4;survivors|45",
        "time|fails;0|;10|1;20|4;Survivors:|45",
        "time|fails;|0;10|1;20|4;survivors|45",
        "time|fails;10|1;20|4;20+|45",
        "time|failed;10|1;20|4;survivors|45",
        "time|10|20|survivors;fails|1|4|45",
        "time|fails|units;10|1|50;20|4|50",
        "time|fails|units;10|1|50;20|4|",
        "time|fails|units;0||50;10|1|;20|4|",
        "time|fails|units;10|1|50;20|4|50;survivors|45|",
        "time|fails|at risk;10|1|50;20|4|49",
        "time|fails|status;10|1|F;20|4|F;20|45|S",
        "time|fails|remaining;10|1|49;20|4|45",
        "time|fails|survivors;10|1|;20|4|;||45",
        "time|fails;10|1;20|4;Survivors (still running)|45",
        "time|fails|survivors;10|1|;20|4|45",
        "time|failures|suspensions;10|1|0;20|4|45",
        "time|cumulative fails;10|1;20|5;survivors|45",
        "time|Fails (cum.)|SS;10|1|50;20|5|50",
        "time|fails|cum fails|N;10|1|1|50;20|4|5|50",
        "Readpoint (hrs)|Sample Size|# Fails|% Fail|Result;10|50|1|0.02|passed;20|50|4|0.08|failed",
        "start|end|fails|units;0|10|1|50;10|20|4|50",
    ],
)
def test_one_leg(table):
    result = understood(table)
    assert (line(result), notes(result)) == (ONE_LEG, "")


@pytest.mark.parametrize(
    "table",
    [
        "T|time|fails|units;80|10|1|50;80|20|4|50;100|10|2|30;100|20|3|30",
        "T|time|fails|units;80|10|1|50;|20|4|;100|10|2|30;|20|3|",
        "T|time|fails|units;80|||;|10|1|50;|20|4|;100|||;|10|2|30;|20|3|",
        "T|time|fails|units;80|10|1|50;100|10|2|30;100|20|3|30;80|20|4|50",
        "T|time|fails;80|10|1;|20|4;|survivors|45;100|10|2;|20|3;|survivors|25",
        "T|time|fails;80|10|1;|20|4;100|10|2;|20|3;100|survivors|25;80|survivors|45",
        "T (K)|time|cum fails|units;353.15|10|1|50;353.15|20|5|50;373.15|10|2|30;373.15|20|5|30",
    ],
)
def test_two_legs(table):
    assert sorted(line(understood(table)).split(";")) == sorted(TWO_LEGS.split(";"))


def test_units_removed_and_several_modes_at_one_readout():
    assert line(understood("time|fails|removed|units;10|1|2|50;20|4||50")) == "0|10|1;10||2;10|20|4;20||43"
    modes = "time|fails|mode|units;10|1|a|20;10|2|b|20;20|1|a|20"
    assert line(understood(modes)) == "0|10|1|a;0|10|2|b;10|20|1|a;20||16|"


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("lot|time|fails|units;A|10|1|50;B|20|2|50", ("A", "B")),
        ("time|fails|units|kind;10|1|50|x;20|0|50|x;10|2|50|y;20|0|50|y", ("x", "y")),
        ("time|fails;10|1;survivors|49;10|2;survivors|48", ("1", "2")),
    ],
)
def test_legs_with_one_stress_are_kept_apart(table, names):
    data = problem(table).data
    assert (data.leg_names, data.units) == (names, 100)


def test_a_shorter_test_in_each_hotter_oven():
    data = problem("T|time|fails|units;175|168|1|77;150|500|1|77;125|1000|2|77", "weibull arrhenius").data
    assert data.start[data.failed].tolist() == [0, 0, 0]
    assert data.units == 231


def test_each_row_knows_its_source():
    read = problem("time|fails|removed|units;0|0||50;10|1|2|50;20|4||50")
    assert (read.source_rows.tolist(), read.data_rows) == ([1, 1, 2, 2], 3)


def _rows(table):
    return sorted((row[:4] for row in table[1:] if row[0] != "note"), key=str)


def _text(table):
    return ";".join("|".join(map(str, row)) for row in table)


def test_the_lectures_sheet_for_one_oven():
    """Johnson & Shirley, lecture 9: parameters above, working columns with errors, and a total below."""
    rows = "".join(f"{time}|{fails}|0.1|-8|#NUM!;" for time, fails in life_tests.READOUTS[2:])
    sheet = f"shape|1.2;lifetime|1500;SS|300;;time|fails|model F|L|Data;0||0;{rows}||Ltotal|-335"
    assert line(understood(sheet)) == line(understood(_text(life_tests.READOUTS)))


def test_the_lectures_sheet_for_two_ovens():
    """Legs are named once, and the survivors are gathered below with their number right of the word."""
    sheet = "shape|1.18;Tref|80;SS|300;;|T|time_clock|fails|time_eff|model F;"
    for leg, rows in enumerate((life_tests.TWO_OVENS[1:7], life_tests.TWO_OVENS[7:]), 1):
        sheet += f"leg{leg}|{rows[0][0]}|0|0|0|0;"
        sheet += "".join(f"|{t}|{time}|{fails}|{time * leg}|0.1;" for t, time, fails, _ in rows)
    sheet += "leg1|80||survivors|247|0.8;leg2|100||survivors|109|0.4"
    assert _rows(understood(sheet)) == _rows(understood(_text(life_tests.TWO_OVENS)))
    assert problem(sheet, "weibull arrhenius").data.leg_names == ("leg1", "leg2")


def test_the_lectures_sheet_with_legs_named_among_the_temperatures():
    """Solution 9.3."""
    body = [f"{t}|{time}|{fails}|{fails + 0.5};" for t, time, fails, _ in life_tests.EARLY_LIFE[1:]]
    sheet = f"T|time_clock|fails|pred fails;leg1|0;{''.join(body[:6])}leg2;{''.join(body[6:])}"
    result = understood(sheet + "leg1|survivors|986;leg2|survivors|971")
    assert (_rows(result), notes(result)) == (_rows(understood(_text(life_tests.EARLY_LIFE))), "")


@pytest.mark.parametrize("foot", ["Total|5|", "|5|"])
def test_a_total_is_no_readout(foot):
    result = understood(f"time|fails|units;10|1|50;20|4|50;{foot}")
    assert line(result) == ONE_LEG
    assert "row 4" in notes(result)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("time|fails;10|1;20|0", ["Row 2", "survived"]),
        ("time|fails|removed;10|1|2;20|4|5", ["Row 2", "survived"]),
        ("time|failed;10|1;20|0;30|2", ["survived", "row 4 of data has 2"]),
        ("T|time|fails;80|10|1;100|10|2;100|survivors|5", ["Row 2", '"80"', "survived"]),
        ("time|fails|units;10|30|50;20|30|50", ["Row 3", "60", "50 units"]),
        ("time|fails|units;10|1|50;20|4|50;survivors|40|", ["45", "40"]),
        ("time|fails|units;10|1|50;20|4|45", ["Row 3", "45", "removed"]),
        ("time|fails|remaining;10|1|49;20|4|40", ["Row 2", "49", "removed"]),
        ("time|fails|units;10|1|50;20||50", ["Row 3", "Write 0"]),
        ("time|fails|units;0|1|50;20|1|50", ["Row 2", "time 0"]),
        ("time|fails|units;10|1|50;|2|50;30|1|50", ["Row 3", "needs its time"]),
        ("time|fails|units;10|0.5|50", ["Row 2", "whole"]),
        ("time|fails;10|1;survivors|", ["Row 3", "number of survivors"]),
        ("time|cum fails|units;10|3|50;20|2|50", ["Row 3", "cumulative"]),
        ("time|total fails|units;10|1|50;20|2|50", ["cumulative=yes", "cumulative=no"]),
        ("time|fails|units;10|1|50;20|4|50;10|2|50;20|2|50", ["Row 4", "leg"]),
        ("time|fails|units;1|1|50;10|1|50;100|1|50;2|1|50;20|1|50;200|1|50", ["Row 5", "start again"]),
        ("T|time|fails;80|10|1;100|10|2;|survivors|5;|survivors|6", ["Row 5", "unclear"]),
        ("time|fails;10|1;survivors|5;survivors|6", ["Row 4", "second row"]),
        ("T|time|fails|units;100|10|1|50;100|20|1|50;125|30|2|50", ["Row 4", "constant stress"]),
        ("T|time|fails|units;125.3|10|1|50;124.8|20|1|50;124.6|30|2|50", ["Row 3", "set point"]),
        ("T|time|fails|units;80|10|1|50;80|20|1|50;|30|2|50", ["Row 4", "a blank"]),
        ("time|fails|remved|units;10|1|2|50", ['Did you mean "removed"']),
        ("start|end|fails|units;0|10|1|50;15|20|4|50", ["Row 3", "15"]),
    ],
)
def test_doubtful_readouts_are_refused(table, words):
    message = refusal("REL_DATA", grid(table))
    assert [word for word in words if word not in message] == [], message
