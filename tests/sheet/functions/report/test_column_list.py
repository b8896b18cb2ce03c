"""The list of columns shows each guess, and a choice in it does what the option or the model text would."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relxl import call
from relxl.menu.sheet import CHOICES
from relxl.sheet.results.report.roles import Role
from tests.sheet.functions.report.support import (
    DAMP_HEAT,
    KINDS,
    LIVES,
    LOADS,
    LOTS,
    MODES,
    ONE_OVEN,
    TIMES,
    columns,
    figures,
    listing,
    quantiles,
    report,
    said,
)

CENSORED = [
    ["Failure Time", "Censored"],
    *([t, flag] for t, flag in zip(LIVES, (1, 1, 0, 1, 0, 1), strict=True)),
]
B10 = "Time to 10% failed (hours)"


def near(value):
    return pytest.approx(value, rel=6e-4)  # four figures


def test_each_column_is_listed_with_its_first_values_and_what_it_takes():
    assert report(ONE_OVEN, show="columns") == [
        ["hours", "160, 340, 530", "time", "", "", 0],
        ["status", "F, S", "status", "code of a failure", "", 0],
        ["temperature", "150, 150, 150", "temperature", "°C in use", "Ea", 0],
    ]
    assert [cells[0] for cells in columns(LOTS).values()] == [
        "lot",
        "tested",
        "time",
        "failures",
        "temperature",
    ]


def test_a_role_corrects_a_guess_and_the_sheet_gives_the_text_for_it():
    assert columns(LOADS)["loads"] == ["not used", "", "", 1]
    chosen = listing(LOADS, loads=("stress", 200))
    found = figures(LOADS, chosen, Model="weibull")
    assert (found["shape"][0], found["n"][0]) == (near(11.1724), near(7.59023))  # R's survreg
    assert columns(LOADS, chosen, Model="weibull")["loads"] == ["stress", "level in use", "n", 0]
    assert said(LOADS, chosen)["model"] == "weibull power(loads)"


@pytest.mark.parametrize(
    ("table", "entries", "model", "options"),
    [
        ([["T", "E"], [5, 1], [9, 1], [12, 0]], {"T": "time", "E": ("status", 1)}, "", "time=T; status=E; failed=1"),
        ([["h", "Code"], [5, 1], [9, 1], [12, 0]], {"Code": (None, 1)}, "", "status=Code; failed=1"),
        ([["cycles", "w"], [5, 2], [9, 3], [12, 7]], {"w": "count"}, "", "count=w"),
        ([["cycles"], [5], [9], *[[20]] * 4], {"cycles": (None, 20)}, "", "runout=20"),
        ([["cycles"], [5], [9], *[[20]] * 4], {"cycles": (None, "none")}, "", "status=none"),
        ([["a", "b"], [5, 9], [9, 14], [1, 6], [20, None]], {"a": "start", "b": "end"}, "", "from=a; to=b"),
        (
            [["hours", "x", "y"], [100, 4, 30], [200, 9, 30], [400, 21, 30]],
            {"x": "failures so far", "y": "tested"},
            "",
            "fails=x; units=y; cumulative=yes",
        ),
        (
            [["hours", "x", "y"], [100, 4, 30], [200, 9, 30], [400, 21, 30]],
            {"x": "failures", "y": "inspected once"},
            "",
            "fails=x; inspected=y",
        ),
        ([["Ofen", "h"], *([c, t / c] for c in (9, 90) for t in LIVES)], {"Ofen": "temperature"}, "eyring(Ofen)", ""),
        ([["Volts", "h"], *([v, t / (1 + v)] for v in (0, 4) for t in LIVES)], {}, "exponential(Volts)", ""),
        ([["Volts", "h"], *([v, t / v] for v in (2, 4) for t in LIVES)], {"Volts": "group"}, "factor(Volts)", ""),
        ([["Volts", "h"], *([v, t / v] for v in (2, 4) for t in LIVES)], {"Volts": "not used"}, "", "ignore=Volts"),
        ([["days", "fail"], [100, 5], [200, 9], [400, 21]], {"fail": (None, 90)}, "", "units=90"),
        ([["h", "Remarks"], [5, None], [9, None], [12, "no crack"]], {"Remarks": (None, "blank")}, "", "failed=blank"),
        (KINDS["suppliers"], {"Supplier": ("keep only", "A")}, "", "where=Supplier: A"),
        (KINDS["suppliers"], {"Supplier": "leg"}, "", "leg=Supplier"),
        ([["Old", "New"], *([t, 3 * t] for t in LIVES)], {"Old": "time", "New": "time"}, "factor", ""),
    ],
)  # fmt: skip
def test_a_choice_gives_the_fit_of_its_option(table, entries, model, options):
    fit = call("REL_MLE", table, f"weibull {model}", None, options)
    assert figures(table, listing(table, **entries), Method="wald")["shape"][0] == near(fit[1][1])


def test_the_codes_of_a_status_are_said_in_words_and_one_value_turns_them_round():
    words = 'Under "Censored", 0 is a failure (2 units), and 1 is a survivor (4 units).'
    assert f"{words} If 1 marks a failure, give failed=1 in Options." in said(CENSORED)["reading"]
    turned = said(CENSORED, listing(CENSORED, Censored=(None, 1)))["reading"]
    assert turned.endswith("1 is a failure (4 units), and 0 is a survivor (2 units).")
    titled = [
        ["Pumps", None],
        [None, None],
        ["Hours", "Result"],
        [5, "leak"],
        [9, "Suspended"],
        [12, "crack"],
    ]
    assert (
        "leak or crack is a failure (2 units), and Suspended is a survivor (1 unit)"
        in said(titled)["reading"]
    )


def test_a_refused_table_and_a_refused_input_keep_the_list():
    table = [["Hours", "Code", "Volts"], [5, 1, 3], [9, 1, 3], [12, 0, 4]]
    answer = said(table, listing(table))["answer"]
    assert (
        'column holds 1 (2 rows) and 0 (1 row). In its row of the list, type each "code of a failure"'
        in answer
    )
    assert "=" not in answer
    assert columns(table, listing(table)) == {
        "Hours": ["time", "run-out, if any", "", 0],
        "Code": ["status?", "code of a failure", "", 1],
        "Volts": ["stress", "level in use", "n", 0],
    }
    assert columns(ONE_OVEN, listing(ONE_OVEN), Time="soon")["temperature"][:2] == [
        "temperature",
        "°C in use",
    ]


@given(
    st.permutations(range(3)), st.sampled_from(["lognormal", "lognormal peck", "lognormal power arrhenius"])
)
def test_a_level_stays_with_its_column_whatever_the_order_of_the_table_or_the_laws(order, model):
    entries = listing(DAMP_HEAT, Oven=(None, 40), RH=(None, 60))
    life = call("REL_LIFE", DAMP_HEAT, "lognormal arrhenius power(RH)", 0.1, [[40, 60]])
    moved = [[row[place] for place in order] for row in DAMP_HEAT]
    assert figures(moved, entries, Model=model, Method="wald")[B10][0] == near(life)


def test_a_coefficient_never_passes_to_another_law():
    entries = listing(DAMP_HEAT, Oven=(None, 40), RH=(None, 60, 3))
    assert figures(DAMP_HEAT, entries)["n"][0] == 3
    other = {"Model": "weibull arrhenius exponential(RH)"}
    assert "a value of n. But the exponential law has C" in said(DAMP_HEAT, entries, **other)["answer"]
    assert columns(DAMP_HEAT, entries, **other)["RH (%)"][2] == "C=?"
    assert figures(DAMP_HEAT, listing(DAMP_HEAT, RH=(None, 60, "C=0.04")), **other)["C"][0] == 0.04


def test_an_entry_that_is_not_used_and_a_column_that_is_not_listed_are_named():
    entries = listing(ONE_OVEN, temperature=(None, 55, 0.7))
    renamed = [["hours", "status", "Tj"], *ONE_OVEN[1:]]
    found = said(renamed, entries)
    assert found["status"] == "caution"
    assert 'The table has no column "temperature", so the entries beside it are not used' in found["answer"]
    assert 'Not in this list: "Tj" (temperature).' in found["reading"]
    with_unit = [["hours", "status", "Temperature (°C)"], *ONE_OVEN[1:]]
    assert figures(with_unit, entries) == figures(ONE_OVEN, entries)
    assert 'beside "hours" (5) has no effect' in said(ONE_OVEN, listing(ONE_OVEN, hours=(None, 5)))["answer"]
    assert "A level in use (55) has no stress" in said(KINDS["times"], 55)["answer"]


def test_one_level_of_stress_is_carried_to_use_by_a_known_coefficient():
    tested = figures(ONE_OVEN)[B10][0]
    assert "The figures hold at the test's own temperature of 150." in said(ONE_OVEN)["answer"]
    asked = said(ONE_OVEN, listing(ONE_OVEN, temperature=(None, 55)))
    assert (asked["status"], "Give a known Ea in the list" in asked["answer"]) == ("caution", True)
    factor = 259.18  # exp(0.7/8.617333e-5·(1/328.15 − 1/423.15))
    found = figures(ONE_OVEN, listing(ONE_OVEN, temperature=(None, 55, "0.7 eV")))
    assert (found[B10][0], found["    150 °C"][0]) == (pytest.approx(factor * tested, rel=1e-3), near(factor))
    assert figures(ONE_OVEN, 55, Options="Ea=0.7")[B10] == found[B10]


@pytest.mark.parametrize("fails", [0, 1])
def test_a_lot_keeps_its_fit_when_one_unit_fails(fails):
    table = [
        ["hours", "units", "fails", "Tj"],
        [168, 77, 0, 125],
        [500, 77, fails, 125],
        [1000, 77 - fails, 0, 125],
    ]
    hours = (77_000 - 500 * fails) * 77.645  # the acceleration from 55 °C to 125 °C at 0.7 eV
    upper = 1e9 * (2.302585, 3.889720)[fails] / hours  # χ²(90%, 2r + 2)/2, from tables
    assert figures(table, listing(table, Tj=(None, 55, 0.7)))["FIT"][2] == near(upper)
    hints = {label: text for label, text, *_ in report(table, show="sheet")}
    assert [bool(hints[f"hint {label}"]) for label in ("Time", "Method", "Fraction failed")] == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"loads": "status", "status": "status"}, 'The role "status" is for one column'),
        ({"loads": "time", "cycles": "time"}, '"status" cannot be used'),
        ({"loads": "keep only"}, 'Type the entries of "loads" to keep'),
        ({"loads": "stres"}, 'Did you mean "stress"?'),
        ({"loads": "reading"}, "silicon-wear-out"),
        ({"loads": "date in"}, "field-forecast"),
    ],
)
def test_roles_that_cannot_hold_are_refused_and_the_list_stays(entries, message):
    assert message in said(LOADS, listing(LOADS, **entries))["answer"]
    assert list(columns(LOADS, listing(LOADS, **entries))) == LOADS[0]


def test_a_role_that_the_model_contradicts_is_refused():
    found = said(DAMP_HEAT, listing(DAMP_HEAT, Oven="group"), Model="weibull arrhenius")
    assert 'has the role "group", but Model takes it as a stress' in found["answer"]


def test_one_column_may_name_the_modes_and_the_survivors():
    reasons = [*["worn", "leak"] * 6, "truck sold", "overhaul"]
    table = [["km", "Reason"], *([1000 + 371 * n, why] for n, why in enumerate(reasons))]
    assert (
        '"truck sold" under "Reason" is read as a failure mode'
        in said(table, listing(table, Reason="mode"))["answer"]
    )
    apart = [
        ["km", "status", "mode"],
        *([km, "FS"[n > 11], why * (n < 12)] for n, (km, why) in enumerate(table[1:])),
    ]
    inputs = {"Model": "competing weibull", "Method": "wald"}
    for role in ("mode", None):
        assert figures(table, listing(table, Reason=(role, "worn, leak")), **inputs) == figures(
            apart, **inputs
        )
    assert "AIC of each distribution" not in figures(
        apart, **inputs
    )  # their likelihoods lack the modes' names


def test_levels_of_lots_that_come_in_order_are_checked_and_a_stress_from_an_option_takes_its_level():
    lots = [
        ["Lot", "Units", "Hours", "Fails", "Volts", "Tj"],
        ["A", 77, 1000, 0, 4, 125],
        ["B", 77, 96, 0, 5, 125],
    ]
    assert "Check the order of the stresses" in said(lots, [55, 3.3], Options="Ea=0.7; n=3")["answer"]
    bare, options = [row[:4] for row in lots], {"Options": "stress=125; Ea=0.7"}
    entries = [*listing(bare), ["temperature", None, 55, None]]
    assert figures(bare, entries, **options) == figures(bare, 55, **options) != {}


def test_only_spare_columns_that_join_on_to_the_table_count():
    def read(*beside):
        table = [[*row, *more] for row, *more in zip(KINDS["times"], *beside, strict=True)]
        return dict(call("REL_REPORT", table, None, None, "spare=2; quiet=yes"))["reading"]

    status, blank = ["Status", *"FFFFSS"], [None] * 7
    assert read(status, blank).startswith("6 units, 4 failed.")
    assert read(blank, status).startswith("6 units, 6 failed.")


def is_answered_or_refused(table, use, **inputs):
    """Any other exception fails the test. A refusal must say more than that there is no answer."""
    found = said(table, use, **inputs)
    for show in ("formulas", "columns", "chart"):
        report(table, use, show, **inputs)
    return len(found["answer"]) > 30 and (found["status"] == "refused") == found["answer"].startswith(
        "No answer"
    )


@pytest.mark.parametrize("kind", KINDS)
def test_every_entry_of_every_list_is_answered_or_refused(kind):
    table = KINDS[kind]
    use = listing(table, **{"Oven": (None, 40), "RH": (None, 60)} if table is DAMP_HEAT else {})
    for label, entries in CHOICES.items():
        quick = {"Options": "runs=50"} if label == "Method" else {"Method": "wald"}
        assert [e for e in entries if not is_answered_or_refused(table, use, **{label: e}, **quick)] == []
    for row in range(1, len(use)):
        for role in Role:
            chosen = [[each[0], role.value, *each[2:]] if n == row else each for n, each in enumerate(use)]
            assert is_answered_or_refused(table, chosen, Method="wald"), chosen


def test_a_refusal_names_the_roles_that_stand_for_its_options():
    table = [["hours", "Qty in", "fails"], [168, 120, 2], [500, 118, 5], [1000, 108, 11], [1500, 97, 12]]
    answer = said(table, listing(table))["answer"]
    assert 'still worked, choose "tested" beside "Qty in"' in answer
    assert 'a separate group, choose "inspected once" beside "Qty in"' in answer
    with_removals = [[*row, lost] for row, lost in zip(table, ("removed", 0, 5, 0, 0), strict=True)]
    assert figures(table, listing(table, Qty="tested")) == figures(with_removals)


def test_chosen_columns_of_times_are_groups_whatever_their_numbers_look_like():
    left, right = (1, 2, 2, 3, 3, 3, 4, 4, 1, 2), (2, 4, 4, 6, 6, 6, 8, 8, 2, 4)
    table = [["left, loop", "wire"], *map(list, zip(left, right, strict=True))]
    found = figures(table, listing(table, **{"left,": "time", "wire": "time"}))
    assert found["Life of wire over left, loop"][0] == pytest.approx(2)  # each life is doubled


def test_a_column_that_numbers_the_rows_is_no_stress():
    table = [["i", "t"], *([number, life] for number, life in enumerate(LIVES, 1))]
    assert columns(table, listing(table))["i"][0] == "not used"
    assert figures(table, listing(table))["shape"] == figures(TIMES)["shape"]


def test_entries_to_keep_are_never_taken_for_a_level_in_use():
    assert (
        'put "where=RH (%): 60, 70" in Options'
        in (said(DAMP_HEAT, listing(DAMP_HEAT, RH=("keep only", "60, 70")))["answer"])
    )
    one_level = said(DAMP_HEAT, listing(DAMP_HEAT, RH=("keep only", 85), Oven=(None, 40)))
    assert "The figures hold at the test's own RH (%) of 85." in one_level["answer"]
    unfinished = said(DAMP_HEAT, listing(DAMP_HEAT, RH="keep only", Oven=(None, 40)))["answer"]
    assert unfinished.endswith("to keep as its value, with commas between them.")


@pytest.mark.parametrize("lots", ["A", "AB"])
def test_a_label_that_spells_out_the_stresses_is_no_group(lots):
    rows = ([f"{c}C/{rh}% {lots[n % len(lots)]}", c, rh, t] for n, (c, rh, t) in enumerate(DAMP_HEAT[1:]))
    table, levels = [["Cell", *DAMP_HEAT[0]], *rows], {"Oven": (None, 40), "RH": (None, 50)}
    assert (
        figures(table, listing(table, **levels))[B10] == figures(DAMP_HEAT, listing(DAMP_HEAT, **levels))[B10]
    )


def test_a_column_of_earlier_times_beside_blank_failures_is_offered_as_the_start():
    rows = [["A", 850, 1002], ["B", 484, None], ["C", 632, 806], ["D", 285, None], ["E", 448, 625]]
    table = [["Truck", "Sano (km)", "Roto (km)"], *rows]
    answer = said(table, listing(table, Roto="time"))["answer"]
    assert 'choose "start" beside "Sano (km)"' in answer
    intervals = [["start (km)", "end (km)"], *(row[1:] for row in rows)]
    assert figures(table, listing(table, Sano="start", Roto="time")) == figures(intervals)


def test_groups_that_were_guessed_and_do_not_differ_are_also_taken_together():
    table = [["Site", "hours"], *([site, t + len(site)] for site in ("North", "Sud") for t in LIVES)]
    together = figures([row[1:] for row in table])[B10]
    assert figures(table)["Time to 10% failed, all groups (hours)"] == together
    assert "Taken together, 10% of units fail by" in said(table)["answer"]
    assert "Taken together" not in said(table, listing(table, Site="group"))["answer"]


def test_the_ranking_holds_the_model_in_use():
    table = [["hours", "status", "count"], *([t, "F", 3] for t in LIVES), [2000, "S", 500]]
    remarks = {row[0].strip(): row[4] for row in report(table, None, "figures", Model="limited weibull")}
    assert remarks["limited weibull"] == "fits best"
    assert remarks["weibull"].startswith("much worse")
    assert said(table, Model="limited weibull")["answer"].startswith("3.47% fail by 2,000 hours")  # 18 of 518


def test_a_stress_whose_levels_run_from_1_is_a_stress():
    table = [
        ["Voltage (kV)", "hours"],
        *([kv, t] for kv, t in enumerate((10000, 3000, 889, 688, 360, 292), 1)),
    ]
    assert said(table)["model"] == "weibull power(Voltage)"


def test_a_second_stress_in_words_that_moves_with_the_first_is_refused():
    rows = [*(["dry", 85, 30 * t] for t in LIVES), *(["wet", 125, t] for t in LIVES)]
    assert "cannot be separated" in said([["Humidity", "Temp", "hours"], *rows], [[50]])["answer"]


def test_groups_of_different_shapes_are_not_taken_together():
    rows = ([site, 100 * t] for site, shape in (("N", 5), ("S", 1.5)) for t in quantiles(8, shape))
    answer = said([["Site", "hours"], *rows])["answer"]
    assert "differ in shape" in answer
    assert "Taken together" not in answer


def test_a_fit_of_each_mode_is_offered_only_where_there_are_several():
    one = [["Hours", "Status"], [5, "HS"], [9, "HS"], [12, "BON"], [15, None]]
    assert "competing" not in said(one, listing(one, Status=(None, "HS, blank")))["answer"]
    assert 'choose "competing weibull"' in said(MODES)["answer"]
