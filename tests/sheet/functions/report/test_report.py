"""REL_REPORT says what the other functions calculate, and its chart puts each thing where its axes say."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relxl import RelError, call
from relxl.sheet.examples.life_tests import EARLY_LIFE, READOUTS, TWO_OVENS
from relxl.sheet.results import words
from relxl.sheet.results.report import canvas
from relxl.sheet.runtime import error_log
from tests.sheet.functions.report.support import (
    DAMP_HEAT,
    LIVES,
    LOTS,
    NO_FAILURES,
    SUPPLIERS,
    TIMES,
    figures,
    report,
    said,
)

CALIBRATED = "method=calibrated"


def drawn(table, use=None, **inputs):
    """The name and the points of each slot that has any."""
    rows, found = report(table, use, "chart", **inputs), {}
    assert len(rows) == canvas.FIRST_ROWS[-1] - 1
    for slot, first in zip(canvas.SLOTS, canvas.FIRST_ROWS, strict=False):
        own = rows[first - 1 : first - 1 + slot.size]
        if points := [row[1:] for row in own if row[1] != "#N/A"]:
            found[slot.name] = own[0][0].replace("\N{NO-BREAK SPACE}", " "), np.array(points)
    return found


def near(values):
    return pytest.approx(values, rel=6e-4)  # four figures


@pytest.mark.parametrize(
    ("table", "analysis", "model"),
    [
        (TIMES, "one sample", "weibull"),
        (READOUTS, "one sample", "weibull"),
        (NO_FAILURES, "one sample", "weibull"),
        (TWO_OVENS, "accelerated", "weibull arrhenius(temperature)"),
        (EARLY_LIFE, "accelerated", "weibull arrhenius(temperature)"),
        (
            [["Volts (V)", "h"], *([v, t / v] for v in (2, 4) for t in LIVES)],
            "accelerated",
            "weibull power(Volts)",
        ),
        (SUPPLIERS, "groups", "weibull factor(Supplier)"),
        (LOTS, "lots", "constant rate, arrhenius(Tj)"),
        (
            [["hours", "Lot 1", "Lot 2"], [168, "0/77", "0/77"], [1000, "0/77", "1/77"]],
            "lots",
            "constant rate",
        ),
        ([["units", "hours", "fails", "AF"], [77, 1000, 9, 78]], "lots", "constant rate"),
    ],
)
def test_the_analysis_is_picked_from_the_table(table, analysis, model):
    found = said(table)
    assert (found["analysis"], found["model"], found["status"] == "refused") == (analysis, model, False)


def test_one_sample_has_the_published_figures():
    """Lecture 9, Ex 9.2: shape 1.260344, scale 1642.709, and by profile 72.24% (64.74% to 79.38%) at 2,000."""
    answer = said(READOUTS, Time=2000, Model="weibull", Method="profile")["answer"]
    assert "72.2% fail by time 2,000 (64.7% to 79.4%)" in answer
    assert answer.endswith("The Weibull fit has shape = 1.26 and scale = 1,640.")


def test_the_figures_are_those_of_the_functions_with_calibrated_limits():
    inputs = {"Model": "lognormal", "Confidence": "95%%", "Time": 8760, "Fraction_failed": 0.01}
    found, model = figures(TWO_OVENS, "328.15 K", **inputs), "lognormal arrhenius"
    assert found["Time to 1% failed"] == near(
        call("REL_LIFE", TWO_OVENS, model, 0.01, 55, 0.95, CALIBRATED)[0]
    )
    (pfail,) = call("REL_PFAIL", TWO_OVENS, model, 8760, 55, 0.95, CALIBRATED)
    assert found["% failed by time 8,760"] == near([100 * each for each in pfail])
    assert found["Ea"] == near(call("REL_MLE", TWO_OVENS, model, 0.95, CALIBRATED)[3][1:4])
    assert said(TWO_OVENS, 55, **inputs)["answer"].startswith("In use (55 °C), 1% of units fail by")


def test_use_stresses_are_labelled_in_the_order_in_which_they_are_read():
    rows = ([rh, c + 273.15, t * 1e6 / (rh * c)] for rh in (60, 85) for c in (85, 130) for t in LIVES)
    table = [["RH (%)", "Chamber (K)", "Hours"], *rows]
    asked = said(table, [55, None])
    assert [asked[f"stress {n}"] for n in (1, 2, 3)] == ["RH (%)", "Chamber (°C)", ""]
    assert asked["answer"].startswith("To predict life in use, give the Chamber (°C) in use.")
    life = call("REL_LIFE", table, "weibull power(RH) arrhenius(Chamber)", 0.1, [[40, 55]])
    assert figures(table, [40, 55])["Time to 10% failed (hours)"][0] == near(life)


def test_groups_give_the_verdict_and_a_line_each():
    compared = call("REL_GROUPS", SUPPLIERS, "weibull", 0.9, CALIBRATED)
    assert said(SUPPLIERS)["answer"].startswith(call("REL_GET", compared, "verdict"))
    assert figures(SUPPLIERS)["Life of =B over A"] == near(compared[1][1:4])
    assert figures(SUPPLIERS)["    =B"][0] == near(call("REL_LIFE", SUPPLIERS, "weibull factor", 0.1, "=B"))
    assert [drawn(SUPPLIERS)[f"key {n}"][0] for n in (0, 1)] == ["A", "=B"]
    assert said(SUPPLIERS, Analysis="One sample")["reading"].endswith('"Supplier".')


def test_groups_that_do_not_fit_and_a_change_of_size_are_said():
    many = [["lot", "hours"], *([f"L{n}", t + n] for n in range(12) for t in LIVES)]
    found = said(many, Method="wald", Options="size_ratio=10")
    assert "Only the first 10 groups" in found["notes"]
    assert "the first 10 of 12 legs" in found["chart"]
    assert "for a product 10 times the size" in found["answer"]


def test_a_group_with_no_failures_is_still_compared():
    found = said([*SUPPLIERS[:7], *[["B", "500+"]] * 6])
    assert found["status"] == "answered"
    assert "B lasts at least" in found["answer"]


def test_lots_ask_for_what_they_need_and_then_give_the_chi_square_limit():
    assert "give Tj (°C) in use, and your failure mechanism's Ea in Options" in said(LOTS)["answer"]
    assert not figures(LOTS, 55)

    def factor(celsius):
        return math.exp(0.7 / 8.617333e-5 * (1 / 328.15 - 1 / (celsius + 273.15)))

    upper = 1e9 * 2.0223 / (77_000 * factor(125) + 115_500 * factor(150))  # χ²(60%, 4)/2, from tables
    inputs = {"Confidence": 0.6, "Options": "Ea=0.7"}
    assert figures(LOTS, 55, **inputs)["FIT"][2] == near(upper)
    assert f"at Tj (°C) = 55 is at most {upper:.3g} FIT" in said(LOTS, 55, **inputs)["answer"]
    assert [drawn(LOTS, 55, **inputs)[f"y tick {n}"][0] for n in range(3)] == ["All lots", "B", "A"]


def test_no_failures_get_a_limit_and_no_estimate():
    """22 units show 90% reliability at 90% confidence: 1 − 0.1^(1/22) is 9.94%."""
    answer = said(NO_FAILURES)["answer"]
    assert answer.startswith("None of the 22 units failed")
    assert "no more than 9.94% fail by 1,000 hours" in answer
    assert answer.endswith("as in shape=2.")
    short = [*NO_FAILURES, *[[10, "S"]] * 5]
    assert "9.94% fail by 500 hours" in said(short, Time=500)["answer"]  # units that left early do not count
    scale = (22 * 1000**2 / math.log(10)) ** 0.5  # Weibayes
    found = figures(NO_FAILURES, Options="shape=2")["Time to 10% failed (hours)"]
    assert found == ["", near(scale * (-math.log(0.9)) ** 0.5), ""]


def test_a_poor_fit_and_a_long_extrapolation_are_said_in_the_answer():
    rows = [[c, t * k] for c, k in ((100, 100), (125, 1), (150, 0.9)) for t in LIVES]
    found = said([["temperature", "hours"], *rows], 55)
    assert found["status"] == "caution"
    assert 'the arrhenius law in "temperature": it bends (p < 0.001)' in found["answer"]
    steeper = [["temperature", "hours"], *([100, t**3] for t in LIVES), *([150, t**0.5] for t in LIVES)]
    assert "The legs differ by more than the model allows (p < 0.001)" in said(steeper, 55)["answer"]
    assert "The data end at time 1,000" in said(READOUTS, Time=50_000)["answer"]


@pytest.mark.parametrize(
    ("table", "inputs", "message"),
    [
        ([[None]], {}, "The table is empty"),
        (TIMES, {"Confidence": "150%"}, "onfidence is 1.5"),
        (TIMES, {"Fraction_failed": 100}, "must lie between 0% and 100%"),
        (TIMES, {"Time": "#REF!"}, "Time is the error #REF!"),
        (TIMES, {"Analysis": "accelerated"}, "looks like a stress"),
        (TIMES, {"Analysis": "groups"}, "divides the units into groups"),
        (TIMES, {"Options": "shap=2"}, 'Did you mean "shape"?'),
        (TIMES, {"Options": "age=5"}, 'no option "age"'),
        (TWO_OVENS, {"Analysis": "one sample"}, "pool=yes"),
    ],
)
def test_a_refusal_is_an_error_or_if_quiet_a_sentence_with_no_figures(table, inputs, message):
    found = said(table, **inputs)
    assert (found["status"], found["answer"][:11]) == ("refused", "No answer. ")
    assert message in found["answer"]
    assert not figures(table, **inputs)
    assert list(drawn(table, **inputs)) == ["caption 0"]
    with pytest.raises(RelError):
        call("REL_REPORT", table, [[k.replace("_", " "), v] for k, v in inputs.items()] or None)


def test_a_percentage_may_be_typed_without_its_sign():
    assert said(TIMES, Confidence=60, Fraction_failed=1) == said(TIMES, Confidence=0.6, Fraction_failed=0.01)


def test_long_names_of_legs_give_way_to_their_levels_and_stay_on_the_chart():
    table = [["Leg", "Chamber temperature (°C)", "Relative humidity", "Hours"]]
    table += [[f"HAST{c} at {rh}", c, rh, hours] for c, rh, hours in DAMP_HEAT[1:]]
    labels = [each for slot, each in drawn(table, [40, 60]).items() if slot.startswith(("key", "caption"))]
    assert {"130 °C, 85", "Use: 40 °C, 60", "Chamber temp…, Relative hum…"} <= {text for text, _ in labels}
    assert max(point[0, 0] + len(text) * 6 / 500 for text, point in labels) < 1  # 6 pixels each, of 500


def test_a_check_that_the_data_cannot_have_is_not_logged_as_an_error():
    error_log.clear()
    said([["hours"], [3], [8], [10]])
    assert error_log.latest() == []


def test_a_table_that_is_changed_in_place_is_analysed_again():
    table = [list(row) for row in TIMES]
    before = said(table)
    table[1][0] = 1
    assert said(table) != before


def test_rows_that_do_not_fit_are_counted():
    whole = call("REL_REPORT", TWO_OVENS, None, 55, "show=figures")
    cut = call("REL_REPORT", TWO_OVENS, None, 55, "show=figures; rows=5")
    assert (cut[:4], cut[4][0]) == (whole[:4], f"{len(whole) - 4} more rows do not fit.")


def read_off(chart, slot, height):
    """A series' times and heights, read from the ticks as a user would. `height` is that of a percent."""
    axes = []
    for side, letter, value in ((0, "x", math.log), (1, "y", height)):
        ticks = [chart[name] for name in chart if name.startswith(f"{letter} tick")]
        places = [point[0, side] for _, point in ticks]
        values = [value(float(text.replace(",", "").rstrip("%"))) for text, _ in ticks]
        line = np.polyfit(places, values, 1)
        assert np.polyval(line, places) == pytest.approx(values)
        axes.append(np.polyval(line, chart[slot][1][:, side]))
    return np.exp(axes[0]), axes[1]


def weibit(percent):
    return math.log(-math.log1p(-percent / 100))


def test_points_stand_at_their_median_ranks_and_the_use_line_at_its_prediction():
    chart = drawn(TIMES)
    time, height = read_off(chart, "points 0", weibit)
    assert time == pytest.approx(LIVES)
    assert height == pytest.approx([weibit(100 * (rank - 0.3) / 6.4) for rank in range(1, 7)])  # Benard
    assert chart["x title"][0] == "km"

    chart = drawn(TWO_OVENS, 55)
    for slot, column in ((f"line {canvas.USE}", 0), ("limit 0", 1), ("limit 1", 2)):
        time, height = read_off(chart, slot, weibit)
        fractions = (-np.expm1(-np.exp(height))).tolist()
        lives = call("REL_LIFE", TWO_OVENS, "weibull arrhenius", fractions, 55, 0.9, CALIBRATED)
        assert time == pytest.approx(np.array(lives)[:, column], rel=2e-3)


@settings(max_examples=25)
@given(
    st.integers(-9, 12),
    st.sampled_from([0.2, 1, 4, 60]),
    st.sampled_from([3, 12, 400]),
    st.sampled_from(["weibull", "lognormal", "loglogistic", "normal", "exponential"]),
)
def test_at_any_scale_the_plot_stays_in_its_frame_with_labels_apart(power, shape, size, model):
    lives = 10.0**power * np.random.default_rng(size).weibull(shape, size)
    chart = drawn([["hours"], *lives[:, None].tolist()], Model=model, Fraction_failed=0.5)
    (left, bottom), (right, top) = chart["grid"][1].min(axis=0), chart["grid"][1].max(axis=0)
    assert len(chart["points 0"][1]) == min(size, canvas.POINTS_ALONE)
    for name in ("points 0", "line 0"):
        x, y = chart[name][1].T
        assert left - 1e-6 < x.min() <= x.max() < right + 1e-6
        assert bottom - 1e-6 < y.min() <= y.max() < top + 1e-6
    for side, letter, room in ((0, "x", 0.05), (1, "y", 0.04)):
        ticks = [chart[name] for name in chart if name.startswith(f"{letter} tick")]
        assert len({text for text, _ in ticks}) == len(ticks) > 1
        assert np.diff([point[0, side] for _, point in ticks]).min() > room


def test_the_rows_that_saved_sheets_point_at_never_move():
    assert [row[0] for row in report(TIMES)] == [
        *("answer", "reading", "notes", "status", "analysis", "model", "time", "chart"),
        *("stress 1", "stress 2", "stress 3"),
    ]
    first = dict(zip((slot.name for slot in canvas.SLOTS), canvas.FIRST_ROWS, strict=False))
    names = ("grid", "x tick 0", "y tick 0", "x title", "caption 0", "key 0", "line 0", "limit 0", "points 0")
    assert [first[name] for name in names] == [1, 53, 62, 75, 76, 82, 93, 313, 353]
    assert (first["points 1"], first["points 9"]) == (553, 1033)


@pytest.mark.parametrize(
    ("fraction", "text"),
    [
        (0.7224, "72.2%"),
        (0.99996, "over 99.9%"),
        (3.14e-4, "0.0314%"),
        (5.66e-5, "56.6 ppm"),
        (1e-30, "under 0.001 ppm"),
    ],
)
def test_a_fraction_is_never_rounded_to_none_or_all(fraction, text):
    assert words.percent(fraction) == text


@pytest.mark.parametrize("analysis", ["automatic", "groups"])
def test_groups_side_by_side_are_compared_as_a_list_of_them_is(analysis):
    beside = [["Sample", "Supplier A", "Supplier B"], *([n, t, 3 * t + 7] for n, t in enumerate(LIVES, 1))]
    found = figures([["Hinge test", None, None], *beside], Analysis=analysis)
    assert found["Life of Supplier B over Supplier A"] == figures(SUPPLIERS)["Life of =B over A"]
    assert 'Groups are "Supplier A" and "Supplier B".' in said(beside)["reading"]
    assert said(beside, Analysis="one sample")["status"] == "refused"


@pytest.mark.parametrize("headings", [["Voltage", "Current"], ["Acme", "Borg"]])
def test_other_columns_side_by_side_are_groups_only_on_request(headings):
    table = [headings, *([t, 3 * t + 7] for t in LIVES)]
    assert said(table)["status"] == "refused"
    assert said(table, Analysis="groups")["status"] == "answered"


def test_drift_and_survivors_in_columns_of_their_own_are_no_groups():
    drift = [["Unit", "0 h", "168 h", "500 h"], [1, 1.01, 1.05, 1.1], [2, 1.02, 1.07, 1.15]]
    assert said(drift)["status"] == "refused"
    apart = [["Failure hours", "Suspension hours"], [16, 150], [34, 90], [53, None]]
    assert said(apart)["analysis"] == "one sample"


def test_a_time_may_be_typed_with_its_unit():
    days = [["Days"], *TIMES[1:]]
    assert figures(days, Time="2 weeks") == figures(days, Time=14) != {}
    lots = {"use": 55, "Options": "Ea=0.7"}
    assert figures(LOTS, Time="10 years", **lots) == figures(LOTS, Time=87_600, **lots) != {}
    assert "are in km" in said(TIMES, Time="2 weeks")["answer"]
    assert "have no unit" in said(TIMES[1:], Time="2 weeks")["answer"]


def test_a_level_in_use_keeps_a_label_during_a_refusal():
    found = said(TWO_OVENS, 55, Time="soon")
    assert (found["status"], found["stress 1"], found["stress 2"]) == ("refused", "Stress 1", "")


def test_the_dashed_lines_reach_the_limits_of_the_answer():
    table = [["Hours"], [612], [955], [1340], [1480], *[["1500+"]] * 6]
    chart = drawn(table)
    ticks = {name: point[0] for slot, (name, point) in chart.items() if "tick" in slot}
    decade = ticks["1,000"][0] - ticks["100"][0]
    crossings = [np.interp(ticks["10%"][1], *chart[f"limit {n}"][1].T[::-1]) for n in (0, 1)]
    times = [100 * 10 ** ((x - ticks["100"][0]) / decade) for x in crossings]
    assert times == pytest.approx(figures(table)["Time to 10% failed (hours)"][1:], rel=0.01)
