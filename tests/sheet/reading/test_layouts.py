"""Tables that list units. Each expected table follows from the definition of its layout."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pytest

import relxl
from tests.sheet.reading.grids import grid, line, problem, understood
from tests.support import notes, real_case, refusal

TWO = "10|10|1;20||1"  # a failure at 10 and a survivor at 20
INTERVALS = "0|10|2;10|20|3;20||5"


@pytest.mark.parametrize(
    "table",
    [
        "10;20+",
        "10|>20",
        "hours|10|≥ 20",
        "10|F;20|S",
        "failed|10;censored|20",
        "time|status;10|1;20|0",
        "time|status;10|TRUE;20|FALSE",
        "time|status;10|F;20+|",
        "time|status;'10|'1;' 20 |'0",
        "time|censored;10|0;20|1",
        "time|suspended;10|FALSE;20|TRUE",
        "time|failed;10|T;20|F",
        "time|Censor;10|F;20|C",
        "time|Censor (1=censored);10|0;20|1",
        "time|Status (0 = failed);10|0;20|1",
        "time|failed|censored;10|1|0;20|0|1",
        "time|status|State;10|F|Ohio;20|S|Utah",
        "Serial|TTF (h)|Failed?;1001|10|yes;1002|20|no",
        "Failure #|\u00a0TIME_TO_FAILURE [hrs] |Pass/Fail;1|10|Fail;2|20|Pass",
        "T|status;10|F;20|S",
        "time|status|cum fails;10|F|1;20|S|1",
        "time|units|status;10|hours|F;20|hours|S",
        "time|status;10 h|F;20 hrs|S",
        "time|status;(h)|;10|F;20|S",
        "Start|End|Hours|Event;44000|44001|10|1;44002|44003|20|0",
        "Life test of pumps;Operator|Bob;Date|45000;;|Hours||Status;;|10||F;;|20||S;;",
        "Temp|125;Voltage|3;Units|2;serial|hours;A1|10;A2|20+",
        "Life test;time|10|20;status|failed|suspended",
        "status|F|S;time|10|20",
        "State F or S|Time to F or S (Hr);F|10;S|20",
        "start|end;10|10;20|inf",
        "start|end|status;10|10|F;|20|S",
    ],
)
def test_ordinary_tables_read_without_a_note(table):
    result = understood(table)
    assert (line(result), notes(result), result[0]) == (TWO, "", ["start", "end", "count"])


@pytest.mark.parametrize(
    "table",
    [
        "start|end|count;|10|2;10|20|3;20||5",
        "C1|C2|C3;Start|End|Frequency;*|10|2;10|20|3;20|*|5",
        "Time Left|Time Right|Freq;.|10|2;10|20|3;20|•|5",
        "Number in State|Last Inspected|State F or S|State End Time (hr)|Subset ID;2|0|F|10|;3|10|F|20|;5|20|S|20|",
        "from|to|fails;0|10|2;10|20|3;20||5",
    ],
)
def test_intervals_as_minitab_jmp_and_weibull_plus_plus_keep_them(table):
    assert line(understood(table)) == INTERVALS


def test_marks_and_counts():
    assert line(understood("time|qty;<24|2;30|1;500+|1e9")) == "0|24|2;30|30|1;500||1000000000"


@pytest.mark.parametrize(("mark", "expected"), [(0, TWO), (1, "10||1;20|20|1")])
def test_the_option_settles_a_censor_column(mark, expected):
    assert line(understood("time|Censor;10|1;20|0", f"censored={mark}")) == expected


def test_the_option_cannot_overrule_a_clear_heading():
    assert "censored=1" in refusal("REL_DATA", grid("time|failed;10|1;20|0"), None, None, None, "censored=1")


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("time|status;10|F;20|S;Total|", "row 4 of data: a total"),
        ("lot|time|status;A|10|F;A Total|10|;B|20|S", "row 3 of data: a total"),
        ("serial|time;A|10;B|20+;Mean|15;Max|20", "rows 4, 5 of data: a total or summary"),
        ("time|status;10|1;20|0;;Average|15;n|2", "rows 5, 6 of data: a total or summary"),
        ("time|status;10|F;20|S;30|", "row 4 of data: the sums"),
        ("time|status;10|F;20|S;;Tested in the north oven", "row 5 of data: a remark"),
        ("time|status||shape|1.2;10|F||scale|100;20|S;|||loglik|-3", "row 4 of data: no time"),
        ("time|status;0|S;10|F;20|S", "row 2 of data: a survivor at time 0"),
        ("time|type;10|F;20|S", '"type" is read as the status'),
        ("Widget A;10;20+", '"Widget A" is read as the time'),
        ("time|10|20|Total;status|F|S|", "column 4 of data: a total"),
    ],
)
def test_whatever_is_left_out_or_guessed_gets_a_note(table, note):
    result = understood(table)
    assert line(result) == TWO
    assert note in notes(result)


def test_a_corner_called_max_is_data():
    assert line(understood("corner|time|status;min|10|F;max|20|S")) == TWO


def test_jmp_keeps_counts_under_weight_and_survivors_among_the_causes():
    table = "Hours|Status|Weight|Censor;10|Failed|1|0;20|Censored|30|1"
    assert line(understood(table)) == "10|10|1;20||30"
    assert line(understood("time|weight (g);10|5;20+|7")) == TWO
    assert line(understood("hours|cause;10|wear;20|Censored")) == "10|10|1|wear;20||1|"


def test_a_column_that_numbers_the_rows_is_no_count():
    assert problem("Number|time;1|10;2|20;3|30;4|45").data.units == 4


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("time|status;10|F;#N/A|S", ["Row 3", "#N/A"]),
        ("time|status;10|F;20|#DIV/0!", ["Row 3", "#DIV/0!"]),
        ("time|#REF!;10|F", ["Row 1", "#REF!"]),
        ("time|10|#N/A;status|F|S", ["Column 3", "#N/A"]),
        ("time|status;10|F;21|", ["Row 3", "a blank", "status"]),
        ("time|status;10|F;20|X", ["Row 3", '"X"']),
        ("time|status;10|1;20|2", ["Row 3", "has 2"]),
        ("time|status;10|F;20|complete", ["Row 3", '"complete"']),
        ("time|status;|F;20|S", ["Row 2", "a blank", "time"]),
        ("time|status;10+|F", ["Row 2", "contradicts"]),
        ("time|failed|censored;10|1|1", ["Row 2", "contradicts"]),
        ("time|Censor;10|1;20|0", ['"Censor"', "censored=0"]),
        ("time|Result;10|1;20|0", ['"Result"', "censored=0"]),
        ("time|status;10|yes;20|no", ['"status"', "censored=0"]),
        ("time|status;0|F;20|S", ["Row 2", "time 0"]),
        ("start|end;|0", ["Row 2", "time 0"]),
        ("time;10;-5", ["Row 3", "-5", "negative"]),
        ("time;10;TRUE", ["Row 3", "TRUE"]),
        ("12o;10;20", ["Row 1", '"12o"']),
        ("10;20;hours;30", ["Row 1", "above the headings"]),
        ("time|count;10|-1", ["Row 2", "-1", "negative"]),
        ("time|count;10|1.5", ["Row 2", "1.5", "whole"]),
        ("time|count;10|1;20|", ["Row 3", "a blank"]),
        ("start|end;20|10", ["Row 2", "before its start"]),
        ("start|end|count;1|2|1;||3;4|5|1", ["Row 3", "at least one"]),
        ("start (days)|end (h);1|30", ["different units"]),
        ("time;10 h;2 km", ["Row 3", "one unit"]),
        ("time|cycles;1|10;2|20", ['"time" and "cycles" could both be the time']),
        ("T|Widget A;125|10;150|20", ["could both be the time"]),
        ("time|status|time|status;10|F|30|F", ["could both be the time"]),
        ("10|1;20|0", ["no headings"]),
        ("Life test;10|3;20|7", ["no headings"]),
        ("failures|suspensions;10|30;20|40", ["survivors' times apart"]),
        ("time|status", ["no rows"]),
    ],
)
def test_bad_tables_are_refused_by_row_and_cause(table, words):
    message = refusal("REL_DATA", grid(table))
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Status: 0 = failed;time|status;10|0;20|1", "failed=0"),
        ("time|flag;10|1;20|0", '"flag" holds only 0 and 1'),
        ("time|stauts;10|F;20|F", 'Did you mean "status"'),
        ("time|comment;10|;20|still running", "may mark a survivor"),
        ("time|mark;10|;20|S", "may mark a survivor"),
        ("serial|time;A|10;B|;C|15", "If the unit has not failed"),
        ("time|mode;10|wear;20|", "survivor or a failure of unknown mode"),
        ("suspension time;10;20", "speaks of survivors"),
        ("time;10;20;;12 units survived to 1000 h", "speaks of survivors"),
        ("time|count;10|1;survivors|5", 'head the failures "fails"'),
        ("time|sample size;10|50;20|50", "the rows list 2 units"),
        ("time|failed|units;10|1|50;20|0|50;30|1|50", "one failure among the 50"),
        ("time|N;10|1;20|2;30|3;45|4", "could number the units"),
        ("time|cout;10|2;20|3", 'Did you mean "count"'),
        ("time|status|mult;10|F|1;20|F|1;30|F|1;40|S|70", "looks like a count"),
        ("time|weight;10|5;20|7", "count of units or a mass"),
        ("time;1;2;3;5;7;18", "the sum of the other rows"),
        ("start|end|status;5|10|F;7|30|S", "on and off test"),
        ("start|end|flag;5|10|1;7|30|0", "holds only 0 and 1"),
    ],
)
def test_tables_that_would_read_wrongly_are_refused(table, words):
    assert words in refusal("REL_DATA", grid(table))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("time", ""),
        ("Hours", "hours"),
        ("time_h", "hours"),
        ("TTF (days)", "days"),
        ("Cycles to failure", "cycles"),
        ("time (kh)", "kilohours"),
        ("time (1000 h)", "1000 hours"),
        ("Life, thousands of hours", "thousand hours"),
    ],
)
def test_the_unit_of_time_survives_nesting(heading, unit):
    table = [[heading], [10.0], [20.0]]
    assert problem(f"{heading};10;20").time_unit == unit
    named = "" if unit in ("", "hours") else f" ({unit})"
    assert relxl.call("REL_DATA", relxl.call("REL_DATA", table))[0][0] == f"start{named}"


def test_cells_from_python():
    table = [
        ["start", "end", "count"],
        [np.float32(10), decimal.Decimal(10), np.int64(1)],
        [pd.NA, float("nan"), pd.NaT],
        [20, np.float64("nan"), 1],
    ]
    assert line(relxl.call("REL_DATA", table)) == TWO
    assert "the date 2024-01-31" in refusal("REL_DATA", [["time"], [1.0], [datetime.date(2024, 1, 31)]])


@pytest.mark.parametrize("blank", [None, ""])
def test_a_whole_column_reference(blank):
    rows = 1_048_576
    table = grid("time;10;20") + [[blank]] * (rows - 3)
    status = grid("status;F;S") + [[blank]] * (rows - 3)
    assert line(relxl.call("REL_DATA", table, status)) == TWO


@pytest.mark.parametrize(
    "name", ["device_a", "shock_absorber", "tantalum_capacitor", "circuit_board_humidity"]
)
def test_published_tables_keep_their_units_and_failures(name):
    case, table = real_case(name)
    result = relxl.call("REL_DATA", table)
    assert result[0] == table[0]
    assert sum(row[2] for row in result[1:]) == case["units"]
    assert sum(row[2] for row in result[1:] if row[1] != "") == case["failures"]
