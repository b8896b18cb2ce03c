"""Options such as where= and runout= give what the table would give if the user had edited it."""

from itertools import pairwise

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from relxl import RelError, call
from tests.sheet.reading.grids import grid


def lives(table, options=None):
    return [row[:3] for row in call("REL_DATA", table, None, None, None, options)[1:] if row[0] != "note"]


@given(
    st.lists(st.tuples(st.sampled_from(["HTOL", "THB", "a: b"]), st.integers(1, 999)), min_size=1, max_size=8)
)
def test_where_keeps_the_rows_that_it_names(rows):
    table = [["Test: kind", "hours"], *([test, hours + 0.5] for test, hours in [("a: b", 7), *rows])]
    kept = [[hours, hours, 1] for test, hours in table[1:] if test == "a: b"]
    assert lives(table, "where=Test: kind: A: B; status=none") == kept


def test_where_names_what_it_leaves_out_and_keeps_a_level_that_is_written_once():
    table = grid("temp|test|hours;125|x|10;|y|20;|y|25;150|x|3;|y|4;|y|5")
    fit = call("REL_MLE", table, "weibull arrhenius", None, "where=test: y")
    assert fit[:6] == call("REL_MLE", grid("temp|hours;125|20;125|25;150|4;150|5"), "weibull arrhenius")[:6]
    assert 'Left out rows 2, 5 of data: "test" is not y.' in [row[1] for row in fit]
    with pytest.raises(RelError, match="leaves out the row above"):
        lives([["Ofen", *table[0][1:]], *table[1:]], "where=test: y")


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("test|hours;HTOL|10;THB|20", "where=HTOL", "Give a heading and what to keep"),
        ("test|hours;HTOL|10;THB|20", "where=test: HTOOL", 'Did you mean "HTOL"'),
        ("test|hours;HTOL|10;THB|20", "where=kind: HTOL", "no column has that heading"),
        ("hours|fails|units;168|1|77", "runout=100", "Readouts already say"),
        ("hours|remark;10|;40|removed, still working;300|;300|", "runout=300", "may mark a survivor"),
    ],
)
def test_a_refusal_names_the_cause(table, options, message):
    with pytest.raises(RelError, match=message):
        lives(grid(table), options)


def test_units_at_or_beyond_the_runout_survived():
    assert lives(grid("cycles;5;9;20;20;20;20;21"), "runout=20") == lives(
        grid("cycles;5;9;20+;20+;20+;20+;21+")
    )


def test_a_numbering_of_the_rows_does_not_stand_in_the_way_of_failure_codes():
    table = grid("N° pièce|Hours|Status;1|50|HS;2|80|HS;3|100|OK")
    assert lives(table, "failed=HS") == [[50, 50, 1], [80, 80, 1], [100, "", 1]]


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(0, 3)), min_size=2, max_size=6))
def test_units_lost_between_readouts_are_removals_if_a_second_column_or_the_user_says_so(steps):
    rows, units = [], 60
    for number, (fails, lost) in enumerate([(2, 1), *steps, (1, 0)], 1):
        rows.append([100 * number, units, fails, units - fails - lost, lost])
        units -= fails + lost
    table = [["hours", "units", "fails", "survivors", "removed"], *rows]
    assume(any(row[1] - after[1] != after[2] for row, after in pairwise(rows)))
    assert lives([row[:4] for row in table]) == lives(table)
    assert lives([row[:3] for row in table], "units=units") == lives(table)
    with pytest.raises(RelError, match="give the option units=units"):
        lives([row[:3] for row in table])


def test_units_that_were_counted_after_each_readout_are_not_taken_for_losses():
    table = grid("hours|Qty|fails;100|59|1;200|57|2;300|53|4;400|46|7")
    with pytest.raises(RelError, match="give the option survivors=Qty"):
        lives(table, "units=Qty")
    assert lives(table, "survivors=Qty")[-1][2] == 46


@pytest.mark.parametrize(("model", "more"), [("factor(lot)", ""), ("factor", "; status=lot")])
def test_columns_of_times_are_never_passed_over(model, more):
    table = grid("hours|old|new|lot;101.5|20.5|5.5|F;143|33|9|S;197|41|7|F;221|50|17|S")
    with pytest.raises(RelError, match='"lot" cannot be used'):
        call("REL_MLE", table, f"weibull {model}", None, f"time=old, new{more}")


def test_a_second_column_that_disagrees_is_refused():
    with pytest.raises(RelError, match="neither the number put on test"):
        lives(grid("hours|units|fails|survivors;100|60|2|58;200|55|1|54;300|54|3|51"))


def test_time_names_a_column_for_each_group():
    wide, long = grid("old|new|third;1|2|19;2|4|8;2|5|7"), grid("time|lot;1|a;2|a;2|a;2|b;4|b;5|b")
    stacked = call("REL_MLE", wide, "weibull factor", None, "time=old, new; ignore=third")
    assert stacked[1][1] == pytest.approx(call("REL_MLE", long, "weibull factor")[1][1])
    with pytest.raises(RelError, match="ignore=third"):
        call("REL_MLE", wide, "weibull factor", None, "time=old, new")
