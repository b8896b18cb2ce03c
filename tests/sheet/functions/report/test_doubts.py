"""Each doubt is raised by the data, names its column or model, and ends when its advice is followed."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl import call
from relxl.sheet.cells.options import Options
from relxl.sheet.reading.problem import read_problem
from relxl.sheet.results.report.unused import findings, spare_columns
from relxl.stats.checks.covariates import Regression
from relxl.stats.data.life_data import LifeData
from relxl.workbook.tables import Choices, read_table
from tests.sheet.functions.report.support import LIVES, LOADS, columns, figures, listing, quantiles, said
from tests.support import shared

TEN = quantiles(10)


def rows(headings, *legs, lives=TEN):
    """Each leg is its cells, and then its scale."""
    return [headings, *([*cells, round(scale * t, 1)] for *cells, scale in legs for t in lives)]


TESTS_MIXED = rows(["Kind", "Temp", "Hours"], ("HTOL", 125, 900), ("HTOL", 150, 280), ("THB", 85, 8200))
TWINS = rows(["stress no", "stress max", "cycles"], (1, 140, 5e5), (2, 170, 6e4), (3, 200, 1.1e4))
SCATTER = [
    ["hours", "Tj"],
    *([t, c] for t, c in zip(LIVES, (125.3, 125.4, 125.1, 124.6, 124.9, 124.8), strict=True)),
]
BENT = rows(["Volts", "hours"], *((volts, 1e7 * math.exp(-volts)) for volts in (2, 4, 7, 11)))
FLIPPED = [["hours", "event"], *([t, 0] for t in LIVES), *[[150, 1]] * 4]
ALL_ONES = [["hours", "Censored"], *([t, 1] for t in LIVES)]
YOUNG = [*ALL_ONES, *([100 + t, 0] for t in LIVES)]
UNNAMED = [["Dicke", "Schwingspiele"], *zip((2.1, 1.9, 2.3, 1.8, 2.2, 2.05), LIVES, strict=True)]
MIXED_LOTS = [["Test", "units", "hours", "fails", "AF"], ["HTOL", 77, 1000, 0, 78], ["THB", 77, 1000, 0, 30]]
NARROW = rows(["Temp", "hours"], (37, 900), (40, 100))
RUNOUTS = [["cycles"], *([1013 * t] for t in LIVES), [2e5], [2e5]]
CURVE = [["t", "rel"], *([t, 1.005 - 0.026 * t] for t in range(1, 7))]
LOGNORMAL = [["hours"], *([t] for t in 1000 * np.exp(0.7 * stats.norm.ppf((np.arange(30) + 0.5) / 30)))]
BINS = [["lower", "upper", "r_obs"], *([200 * n, 200 * n + 200, r] for n, r in enumerate((6, 16, 15, 9, 4)))]
TALLY = [["hours", "seen"], *([150 * n, r] for n, r in enumerate((2, 4, 5, 3, 1), 1))]
TWO_LOTS = [["Design", "tested", "hours", "failed"], ["Old", 60, 1000, 30], ["New", 60, 1000, 2]]


@pytest.mark.parametrize(
    ("table", "inputs", "words", "entries", "chosen"),
    [
        (LOADS, {}, '"loads" is not used, but the lives change with it', {"loads": "stress"}, {}),
        (LOADS, {}, 'choose "stress" if it is a test condition', {"loads": "not used"}, {"Model": "weibull"}),
        (CURVE, {}, '"reading" if it is measured over time', {"rel": "not used"}, {}),
        (TESTS_MIXED, {}, '"Kind" is not used, but it changes from leg to leg', {"Kind": "not used"}, {}),
        (TWINS, {}, '"stress no" and "stress max" move together', {"stress": "not used"}, {}),
        (SCATTER, {"Model": "weibull arrhenius"}, "only runs from 124.6 to 125.4", {"Tj": (None, None, 0.7)}, {}),
        (BENT, {}, 'the power law in "Volts": it bends (p < 0.001)', {"Volts": "group"}, {}),
        (BENT, {}, '"weibull exponential(Volts)" fits better', {}, {"Model": "weibull exponential(Volts)"}),
        (FLIPPED, {}, '"event" may be read the wrong way round', {"event": (None, 0)}, {}),
        (ALL_ONES, {}, "with 1 as a survivor, no unit failed", {"Censored": (None, 1)}, {}),
        (YOUNG, {}, "the survivors are mostly younger", {"Censored": (None, 0)}, {}),
        (UNNAMED, {}, '"Schwingspiele" is taken for it', {"Schwingspiele": "time"}, {}),
        (MIXED_LOTS, {}, '"Test" varies, and its rows are added', {"Test": ("keep only", "HTOL")}, {}),
        (NARROW, {}, "only runs from 37 to 40", {"Temp": "stress"}, {}),
        (RUNOUTS, {}, "type 200000 as the value", {"cycles": (None, 2e5)}, {}),
        (BINS, {"Model": "weibull"}, '"r_obs" holds whole numbers', {"r_obs": "count"}, {}),
        (TALLY, {"Model": "weibull"}, 'choose "count" if it counts', {"seen": "not used"}, {}),
        (LOGNORMAL, {"Fraction_failed": 0.001}, "The lognormal fits", {}, {"Model": "weibull"}),
        (TWO_LOTS, {}, '"Old" has 30 of the 32 failures', {}, {"Analysis": "groups", "Model": "exponential"}),
        (TWO_LOTS, {}, "The lots differ", {}, {"Analysis": "lots"}),
    ],
)  # fmt: skip
def test_a_doubt_is_raised_and_ends_with_the_choice(table, inputs, words, entries, chosen):
    doubted = said(table, listing(table), **inputs)
    assert doubted["status"] != "answered"
    assert words in doubted["answer"]
    settled = said(table, listing(table, **entries), **inputs | chosen)
    assert settled["status"] == "answered", settled["answer"]
    assert not any(
        cells[-1] for cells in columns(table, listing(table, **entries), **inputs | chosen).values()
    )


def test_whole_numbers_beside_scattered_times_are_no_count():
    table = [
        ["cycles", "hardness"],
        *zip((104900, 40700, 52900, 97000, 170700), (212, 209, 215, 207, 211), strict=True),
    ]
    assert "whole numbers" not in said(list(map(list, table)))["answer"]


def test_the_option_that_a_bend_suggests_leaves_out_the_highest_level_of_its_column():
    legs = ((85, 85, 8000), (110, 85, 2000), (130, 85, 40), (85, 60, 22000), (110, 60, 5500))
    table = rows(["HR (%)", "Temp", "Time"], *((rh, c, life) for c, rh, life in legs))
    chosen = listing(table, HR=("stress", 60), Temp=(None, 40))
    assert 'put "where=Temp: 85, 110" in Options' in said(table, chosen)["answer"]
    without = [row for row in table if row[1] != 130]
    assert figures(table, chosen, Options="where=Temp: 85, 110") == figures(without, chosen)
    assert said(table, chosen, Options="where=HR: 85")["model"] == "weibull arrhenius(Temp)"


def test_with_no_list_a_doubt_gives_the_text_to_type():
    assert (
        "Use power(loads) in Model if it is a test condition, or ignore=loads in Options"
        in said(LOADS)["answer"]
    )
    assert said(LOADS, Model="power(loads)")["status"] == "answered"


def test_scatter_about_one_level_is_one_sample():
    found = said(SCATTER)
    assert (found["status"], found["analysis"]) == ("answered", "one sample")
    assert "at the test's own Tj of 125" in found["answer"]


def test_a_word_among_the_levels_is_no_scatter():
    assert 'has "RT" under "Temp"' in said(rows(["Temp", "hours"], ("RT", 3000), (125, 100)))["answer"]


def test_an_error_cell_or_levels_in_a_run_do_not_hide_a_column():
    assert '"loads" is not used' in said([*LOADS, ["#N/A", 3e5, "F"]])["answer"]
    run = [["E", "hours"], *([e, 1e4 * (e / 26) ** -17 * (1.2, 0.8)[e % 2]] for e in range(26, 38))]
    assert '"E" is not used' in said(run)["answer"]


def test_a_running_total_beside_readouts_raises_no_doubt():
    table = [["hours", "units", "fails", "Cum fails"], [24, 100, 1, 1], [168, 99, 3, 4], [500, 96, 8, 12]]
    assert said([*table, [1000, 88, 14, 26], [2000, 74, 25, 51]])["status"] == "answered"


def test_a_guessed_stress_with_no_effect_gets_a_note():
    table = rows(["Volts", "hours"], (4, 100), (6, 98))
    assert 'do not show that "Volts" changes life' in said(table)["notes"]
    assert "do not show" not in said(table, listing(table, Volts="stress"))["notes"]


def test_a_poor_fit_says_what_fits_better():
    wide = [["hours"], *([t] for t in np.exp(2 * stats.norm.ppf((np.arange(300) + 0.5) / 300)))]
    assert '"lognormal" fits better' in said(wide)["answer"]
    weak = [["hours", "count"], *([t, 1] for t in 10 * quantiles(40)), ["1000+", 400]]
    assert '"limited weibull" fits better' in said(weak)["answer"]
    limited = said(weak, Model="limited weibull")
    assert limited["status"] == "answered"
    assert "Only a fraction of 0.0909 of the units can fail" in limited["answer"]  # 40 of 440


def test_a_stress_that_lengthens_life_is_refused_with_what_it_may_be():
    found = said(rows(["Volts", "hours"], (4, 100), (6, 900)))
    assert found["status"] == "refused"
    assert all(words in found["answer"] for words in ("factor(Volts)", "ignore=Volts", "step-stress"))


@given(st.permutations(range(4)))
def test_the_groups_are_the_column_that_explains_most_whatever_its_place(order):
    table = rows(["supplier", "hours"], ("A", 500), ("B", 1500))
    crews = [("operator", "shift"), *[("Ann", "day"), ("Bob", "day"), ("Ann", "late"), ("Bob", "late")] * 5]
    table = [[*row, *crew] for row, crew in zip(table, crews, strict=True)]
    moved = [[row[place] for place in order] for row in table]
    assert said(moved, Method="wald")["model"] == "weibull factor(supplier)"
    forced = said(moved, listing(moved, operator="group"), Method="wald")["answer"]
    assert "no difference" not in forced
    assert '"supplier" is not used' in forced


def test_a_group_with_no_failures_and_numbered_groups_are_found():
    failing = rows(["Temp", "maker", "hours"], (100, "A", 900), (130, "A", 300))
    lasting = [[c, "B", "2000+"] for c in (100, 130) for _ in range(8)]
    assert '"maker" is not used' in said([*failing, *lasting])["answer"]
    nests = rows(["Nest", "hours"], (4, 100), (5, 900), (6, 900), (7, 100))  # no trend in the numbers
    assert '"Nest" is not used' in said(nests)["answer"]


def test_what_only_repeats_the_time_or_the_status_raises_no_doubt():
    lives = [*(1000 * TEN).tolist(), 2000, 2000, 2000]
    table = [["hours", "status", "copy", "logged", "finding"]]
    table += [
        [t, "FS"[t == 2000], t / 24, math.log(t), None if t == 2000 else "ab"[n % 2]]
        for n, t in enumerate(lives)
    ]
    assert (said(table)["status"], said(table)["analysis"]) == ("answered", "one sample")


def test_the_test_of_a_column_is_that_of_least_squares_for_lognormal_lives():
    """With no survivors the likelihood ratio is n·ln(RSS₀/RSS₁), and Bartlett's factor makes it nearly the t test."""
    x = np.linspace(0, 1, 40)
    y = 0.9 * x + stats.norm.ppf((np.arange(40) * 17 % 40 + 0.5) / 40)
    data = LifeData(start=np.exp(y), end=np.exp(y), count=np.ones(40), stress=np.empty((40, 0)))
    found = Regression(data, data.stress).p_value(x[:, None])
    assert found == pytest.approx(stats.linregress(x, y).pvalue, rel=0.01)


def test_columns_of_noise_seldom_raise_a_doubt():
    """The level is 1% for a table. At that rate, more than 4 of 100 would have a chance of 0.3%."""
    random, raised = np.random.default_rng(5), 0
    for _ in range(100):
        cells = (
            random.weibull(1.5, 30),
            random.normal(50, 5, 30),
            random.lognormal(0, 1, 30),
            random.integers(2, 5, 30),
        )
        table = [["hours", "width", "mass", "nest"], *np.column_stack(cells).tolist()]
        problem = read_problem(table, "weibull", Options({"status": "none"}))
        raised += findings(problem, spare_columns(problem))[0].p_value < 0.01
    assert raised <= 4


def test_the_known_bend_in_nelsons_superalloy_data_is_found():
    """Meeker and Escobar (1998) fit a quadratic in ln stress to these data."""
    table = [row[:4] for row in read_table(str(shared("real-files/SMRD-superalloy.txt")), Choices())]
    assert 'power law in "PStress": it bends (p = 0.0' in said(table)["answer"]


def test_most_real_tables_stay_blue():
    """Release 0.2.0 answered 40 of these files with no caution. At most one in six of those may turn amber."""
    files = [
        f
        for folder in ("real-files", "real-data", "applied", "doubts")
        for f in shared(folder).glob("*.[ct][sx][vt]")
    ]
    found = [said(read_table(str(file), Choices()), Method="profile")["status"] for file in files]
    assert found.count("answered") >= 34


def test_close_lives_are_given_with_enough_figures_to_tell_them_apart():
    table = rows(["supplier", "hours"], ("A", 1000), ("B", 1003), lives=quantiles(20, 400))
    table[1:] = [[group, t + 0.01 * (n % 3)] for n, (group, t) in enumerate(table[1:])]
    assert "B lasts 1.003 times as long as A (90% limits 1.002 to 1.004)" in said(table)["answer"]
    assert figures(table)["Life of B over A"] == [1.003, 1.002, 1.004]


def test_a_verdict_says_that_its_limits_are_one_sided():
    table = call(
        "REL_GROUPS", rows(["supplier", "hours"], ("A", 500), ("B", 1500)), "weibull", 0.9, "sides=1"
    )
    assert "(one-sided 90% limits " in call("REL_GET", table, "verdict")
