"""Ordinary tables that have an easy reading which is wrong, and their near neighbours that must still be read."""

import pytest

from relxl import RelError, call
from tests.sheet.reading.grids import grid, line, understood
from tests.support import notes, refusal

READOUTS = "0|168|0;168|500|1;500|1000|1;1000||75"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("hours|failed|passed;168|0|77;500|1|76;1000|1|75", READOUTS),
        ("hours|failed|suspended;168|0|0;500|1|0;1000|1|75", READOUTS),
        ("hours|# failed|# suspended;168|0|0;500|1|0;1000|1|75", READOUTS),
        ("hours|Qty In|Qty Fail;168|77|0;500|77|1;1000|76|1", READOUTS),
        ("time|returns|units;168|0|77;500|1|77;1000|1|76", READOUTS),
        ("hours|Fail/SS;168|0/77;500|1/77;1000|1/76", READOUTS),
        ("hours|result;168|0 of 77;500|1 of 77;1000|1 of 76", READOUTS),
        ("last pass|first fail;168|500;1000|", "168|500|1;1000||1"),
        ("time|failed|n;10|1|1;20|1|6;30|0|40", "10|10|1;20|20|6;30||40"),
        ("time|failed|count;10|1|30;30|0|40", "10|10|30;30||40"),
        ("time|median rank;10|0.21;20|0.5;30|0.79", "10|10|1;20|20|1;30|30|1"),
        ("time|% failed;30|79.4;10|20.6;20|50", "30|30|1;10|10|1;20|20|1"),
        ("time|F(t);113|0.02;227|0.3;341|0.9", "113|113|1;227|227|1;341|341|1"),
        ("time|cum % failed;10|33;20|67;30|100", "10|10|1;20|20|1;30|30|1"),
        ("3 units, lot 4521;time;10;20;30", "10|10|1;20|20|1;30|30|1"),
        ("time|count;10|2;20|3;30|9", "10|10|2;20|20|3;30|30|9"),
        ("time|status|count;10|F|1;20|F|1;30|F|9", "10|10|1;20|20|1;30|30|9"),
        ("unit|lot|time|status;1|A|10|S;2|A|5|F;1|B|20|S;2|B|8|F", "10||1;5|5|1;20||1;8|8|1"),
        ("device|time|status;A|5|F;A|10|S;A|20|S", "5|5|1;10||1;20||1"),
    ],
)
def test_it_is_read_as_its_layout_says(table, expected):
    assert line([row[:3] for row in understood(table)]) == expected


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("hours|N|failed;168|77|0;500|77|1;1000|76|1", "one failure among the 77"),
        ("hours|qty|fail;1000|77|0;1000|45|1", "one failure among the 45"),
        ("hours|devices|failed;1000|77|1", "one failure among the 77"),
        ("hours|failed|total;168|0|77;500|1|77;1000|1|77", "the rows list 3 units"),
        ("time|Cum % failed;100|0.02;200|0.1;300|0.3", "only 30% failed"),
        ("Hours|% failed;100|2;200|9;400|30;800|71", "share of a larger sample"),
        ("Hours|R(t);100|0.98;200|0.91;400|0.7;800|0.1", "share of a larger sample"),
        (
            "Age (years)|In service;3|No;5|Yes;7|No",
            'failed=Yes. If "No" marks a failure, give the options status=In service; failed=No.',
        ),
        ("time|% failed;100|2;200|10;300|5", "only 17% failed"),
        ("time|F(t);100|0.02;200|0.1;300|0.3", "only 30% failed"),
        ("time|R(t);100|0.98;200|0.9;300|0.8", "only 20% failed"),
        ("time|number working;100|48;200|41;300|30", 'no column is headed "fails"'),
        ("t|d|n;100|1|20;200|2|19;300|1|15", "units at risk"),
        ("20 units on test, stopped at 500 h;hours;100;200;300", "speaks of 20 units"),
        ("Life test, n = 20;hours|status;100|F;200|F", "speaks of 20 units"),
        ("hours;1000;400;700;1000;1000;1000", "which 4 units share"),
        ("hours|count;400|1;700|2;1000|74", "which 74 units share"),
        ("time|unit|status;100|h|F;3|days|F;300|h|S", "other times are in hours"),
        ("failure times|censored times;100|500;200|500", "survivors' times apart"),
        ("unit|hours|result;1|168|pass;2|168|pass;1|500|fail;2|500|pass", "Give each unit one row"),
    ],
)
def test_it_is_refused_with_the_cause(table, words):
    assert words in refusal("REL_DATA", grid(table))


@pytest.mark.parametrize(
    ("heading", "mild", "harsh"),
    [
        ("oven", 125, 150),
        ("condition", "85C/85%RH", "130C/85%RH"),
        ("leg", "125 °C", "150 °C"),
        ("leg", "5 V", "6 V"),
    ],
)
def test_stresses_kept_as_labels_are_not_pooled_in_silence(heading, mild, harsh):
    table = grid(f"{heading}|hours;{mild}|900;{mild}|700;{harsh}|200;{harsh}|300")
    assert f'"{heading}" varies' in refusal("REL_LIFE", table, "weibull", 0.1)
    pooled = call("REL_LIFE", [900, 700, 200, 300], "weibull", 0.1)
    assert call("REL_LIFE", table, "weibull", 0.1, None, None, "pool=yes") == pytest.approx(pooled)

    beside = [[*row, level] for row, level in zip(table, ["temperature", 125, 125, 150, 150], strict=True)]
    plain = call("REL_LIFE", [row[1:] for row in beside], "weibull arrhenius", 0.1, 85)
    assert call("REL_LIFE", beside, "weibull arrhenius", 0.1, 85) == pytest.approx(plain)


def test_numbered_ovens_are_only_labels():
    table = grid("oven|hours;1|900;1|700;2|200;2|300")
    assert call("REL_MTTF", table, "exponential") == pytest.approx(525)


@pytest.mark.parametrize(
    "table",
    [
        "hours|a|b|Average;0|100|100|100;10|97|98|97.5;100|94|96|95",
        "Readout|hours|sqrt(t)|a|b|Spec limit;1|0|0|100|100|95;2|10|3.2|97|98|95;3|100|10|94|96|95",
        "unit|Initial|10 h|100 h;a|100|97|94;b|100|98|96",
        "unit|T0|T10|T100;a|100|97|94;b|100|98|96",
    ],
)
def test_only_the_units_of_a_drift_table_are_units(table):
    lives = call("REL_DEGRADE_TIMES", grid(table), -0.05)
    assert line(lives) == "10|100|1|a;100||1|b"
    assert ("Left out" in notes(lives)) == table.startswith(("hours", "Readout"))


def ended_by(word):
    return [["Hours", "Result"], [610, "Failed"], [950, "Failed"], [1500, "Running"], [250, word]]


@pytest.mark.parametrize(
    "word", ["Rig fault", "Fixture broke", "Oven failure", "test rig failed", "Power cut"]
)
def test_a_fault_of_the_test_equipment_is_refused_with_advice_that_keeps_it_a_survivor(word):
    with pytest.raises(RelError, match=r"failed=Failed\. .*The other rows then count as survivors"):
        call("REL_DATA", ended_by(word))


def test_a_failure_on_the_test_equipment_is_one():
    assert call("REL_DATA", ended_by("Failed in oven")) == call("REL_DATA", ended_by("Failed"))
