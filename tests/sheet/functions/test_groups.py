"""REL_GROUPS, and factor(column) in any model."""

import numpy as np
import pytest
from scipy import special, stats

from relxl import call
from relxl.api.groups import compare_groups
from tests.support import about, column, get, limits, notes, refusal
from tests.tables_of_groups import applied_table

SPRING_LAWS = "weibull power(stroke) arrhenius(fahrenheit)"
HEADINGS = ["supplier", "hours", "status"]
A, B, C = [310, 520, 640, 800, 1100], [700, 950, 1400, 1750, 2300], [400, 610, 900, 1000, 1500]


def listed(**groups):
    return [
        HEADINGS,
        *([name, abs(t), "F" if t > 0 else "S"] for name, times in groups.items() for t in times),
    ]


def ovens(*legs):
    """Each leg is a supplier, a temperature and its times."""
    return [
        ["supplier", "temperature", "hours"],
        *([name, celsius, t] for name, celsius, times in legs for t in times),
    ]


def chi_squared(table, row):
    return [get(table, row, "statistic"), get(table, row, "dof"), get(table, row)]


TWO, THREE = listed(A=A, B=B), listed(A=A, B=B, C=C)
CROSSED = ovens(("A", 125, B), ("A", 150, A), ("B", 125, np.multiply(C, 3).tolist()), ("B", 150, C))


def test_snubbers_differ_by_a_shift_of_the_normal():
    """Nelson (1982), page 529. R's survreg and survdiff give these figures."""
    data = applied_table("snubber")
    table = call("REL_GROUPS", data, "normal", 0.95)
    figures = [get(table, "difference New"), *limits(table, "difference New"), get(table, "sigma")]
    assert figures == pytest.approx([86.672464, -142.8254, 318.6806, 458.5643], rel=1e-5)
    assert chi_squared(table, "same life") == pytest.approx([0.57305781, 1, 0.44904638], rel=1e-5)
    assert chi_squared(table, "same shape") == pytest.approx([2.6007228, 1, 0.10681499], rel=1e-5)
    assert chi_squared(table, "log-rank") == pytest.approx([0.15158106, 1, 0.697029], rel=1e-5)
    own = call("REL_GROUPS", data, "normal", 0.95, "show=groups")
    assert column(own, "sigma") == pytest.approx([362.43264, 545.96951], rel=1e-5)
    assert np.diff(column(own, "mu")) == pytest.approx([218.46313], rel=1e-5)


def test_springs_differ_by_a_ratio_beside_two_laws():
    """Meeker's (1999) spring experiment. R's survreg gives these figures."""
    data = applied_table("spring")
    table = call("REL_GROUPS", data, SPRING_LAWS)
    figures = [get(table, "ratio Old"), *limits(table, "ratio Old"), get(table, "n"), get(table, "Ea")]
    assert figures == pytest.approx([0.28016162, 0.21655464, 0.35403838, 5.5095722, 0.059213917], rel=1e-5)
    assert 1 / get(table, "shape") == pytest.approx(0.56949129, rel=1e-5)
    assert chi_squared(table, "same life") == pytest.approx([63.914561, 1, 1.2993376e-15], rel=1e-5, abs=0)
    assert chi_squared(table, "same shape") == pytest.approx([0.4589636, 1, 0.49810873], rel=1e-5)
    assert get(table, "log-rank") == "#N/A"
    own = call("REL_GROUPS", data, SPRING_LAWS, None, "show=groups")
    assert 1 / np.array(column(own, "shape")) == pytest.approx([0.52680541, 0.59746622], rel=1e-5)
    assert np.diff(np.log(column(own, "scale"))) == pytest.approx([-1.2690072], rel=1e-5)
    fit = call("REL_MLE", data, f"{SPRING_LAWS} factor(method)")
    figures = [get(fit, "ln ratio Old"), *limits(fit, "ln ratio Old")]
    assert figures == pytest.approx([-1.2723886, -1.5299124, -1.03835], rel=1e-5)


def test_complete_lognormal_groups_are_an_analysis_of_variance():
    logs = np.log([A, B, C])
    table = call("REL_GROUPS", THREE, "lognormal")
    assert get(table, "ratio C") == pytest.approx(np.exp(logs[2].mean() - logs[0].mean()))
    assert get(table, "same life", "statistic") == pytest.approx(
        15 * np.log1p(stats.f_oneway(*logs).statistic / 6)
    )
    variances = logs.var(axis=1)
    assert get(table, "same shape", "statistic") == pytest.approx(
        5 * np.log(variances.mean() / variances).sum()
    )


def test_calibrated_limits_are_near_students():
    table = call("REL_GROUPS", TWO, "lognormal", 0.9, "method=calibrated")
    exact = stats.ttest_ind(np.log(B), np.log(A)).confidence_interval(0.9)
    assert np.log(limits(table, "ratio B")) == pytest.approx(exact, abs=0.02)


def test_calibrated_p_values_are_those_of_the_exact_normal_tests():
    """With equal groups the two statistics are monotone in F and in Bartlett's. The simulation's error is 0.005."""
    table = call("REL_GROUPS", THREE, "lognormal", 0.9, "method=calibrated; runs=10000")
    assert get(table, "same life") == pytest.approx(stats.f_oneway(*np.log([A, B, C])).pvalue, abs=0.01)
    assert get(table, "same shape") == pytest.approx(stats.bartlett(*np.log([A, B, C])).pvalue, abs=0.015)
    assert "10,000 simulated tests" in notes(table)


def test_a_calibrated_test_of_shape_does_not_depend_on_a_known_law():
    """The same lives, with half of them sped up by the law."""
    wide, factor = [150, 700, 1400, 2900, 6000], call("REL_AF", "arrhenius", 0.7, 125, 150)
    legs = [
        ("A", 125, A),
        ("A", 150, [t / factor for t in C]),
        ("B", 125, B),
        ("B", 150, [t / factor for t in wide]),
    ]
    under_law = compare_groups(ovens(*legs), "weibull arrhenius", Ea=0.7, method="calibrated")
    plain = compare_groups(listed(A=A + C, B=B + wide), method="calibrated")
    assert under_law["same shape"] == pytest.approx(plain["same shape"], abs=0.02)
    assert 0.02 < plain["same shape"] < 0.3


def test_three_failures_against_none_are_no_proof():
    """χ² gives 0.04, but three failures fall in one of two equal groups a quarter of the time."""
    data = listed(A=[310, 620, 880, *[-1000] * 27], B=[-1000] * 30)
    assert compare_groups(data)["verdict"].startswith("The data show no difference")
    share = (310 + 620 + 880 + 27_000) / (310 + 620 + 880 + 57_000)  # of the time on test
    assert compare_groups(data, "exponential")["same life"] == pytest.approx(2 * share**3)


def test_simulated_tests_keep_the_groups_that_have_no_failures():
    """Against Poisson counts: rare failures in three equal groups, with the statistic worked out for each outcome."""
    data = [["lot", "hours", "status", "count"], ["A", 50, "F", 4], *([lot, 100, "S", 5000] for lot in "ABC")]
    counts = np.indices((15, 15, 15)).reshape(3, -1)
    statistic = 2 * special.xlogy(counts, counts / np.maximum(counts.mean(axis=0), 0.1)).sum(axis=0)
    chance = stats.poisson.pmf(counts, 4 / 3).prod(axis=0)
    above, tied = (chance[statistic > 8 * np.log(3) + margin].sum() for margin in (0.01, -0.01))
    p_value = compare_groups(data, "exponential", method="calibrated", runs=20_000)["same life"]
    assert above - 0.002 < p_value < tied + 0.002


@pytest.mark.parametrize("seed", range(4))
def test_log_rank_agrees_with_scipy(seed):
    random = np.random.default_rng(seed)
    a, b = random.integers(1, 15, (2, 20)) * random.choice([1, 1, -1], (2, 20))
    peer = stats.logrank(*(stats.CensoredData.right_censored(abs(t), t < 0) for t in (a, b)))
    assert compare_groups(listed(A=a.tolist(), B=b.tolist()))["log-rank"] == pytest.approx(peer.pvalue)


def test_another_reference_inverts_the_ratio_and_keeps_the_tests():
    first, second = (call("REL_GROUPS", THREE, "weibull", None, options) for options in (None, "reference=b"))
    assert limits(second, "ratio A") == pytest.approx(1 / np.array(limits(first, "ratio B"))[::-1])
    for row in ("same shape", "same life", "log-rank"):
        assert chi_squared(second, row) == pytest.approx(chi_squared(first, row))


def test_a_group_with_no_failures_has_the_exact_conditional_limit():
    """All 5 failures fall in A with the chance (T_A/(T_A + T_B/ratio))^5, which is 5% at the limit."""
    lower = 20_000 / sum(A) / (0.05**-0.2 - 1)
    table = call("REL_GROUPS", listed(A=A, B=[-4000] * 5), "exponential")
    assert table[1][:4] == ["ratio B", "#N/A", pytest.approx(lower), "#N/A"]
    assert get(table, "verdict") == f"B lasts at least {lower:.3g} times as long as A (95% confidence)."
    turned = call("REL_GROUPS", listed(B=[-4000] * 5, A=A), "exponential")
    assert turned[1][:4] == ["ratio A", "#N/A", 0, pytest.approx(1 / lower)]


def test_a_group_with_no_failures_leaves_the_others_as_they_were():
    table = call("REL_GROUPS", listed(A=A, B=B, C=[-900] * 4), "weibull")
    assert [table[1][:5]] == about([call("REL_GROUPS", TWO, "weibull")[1][:5]])
    assert "same shape leaves out C" in notes(table)


def test_a_group_found_wholly_failed_has_only_an_upper_limit():
    data = [
        ["start", "end", "count", "lot"],
        [0, 100, 2, "x"],
        [100, 200, 5, "x"],
        [200, None, 9, "x"],
        [0, 100, 9, "y"],
    ]
    table = call("REL_GROUPS", data, "weibull")
    assert table[1][1:3] == ["#N/A", 0]
    assert get(table, "verdict").startswith("y lasts at most 0.")


def test_the_normal_compares_values_of_either_sign():
    a, b = [-1.5, 0, 0.5, 2, -0.25], [1, 2.5, 3, 4.5, 0.75]
    table = compare_groups({"lot": [*"aaaaabbbbb"], "value": a + b}, "normal")
    assert table["difference b"] == pytest.approx(np.mean(b) - np.mean(a))
    assert table["sigma"] == pytest.approx(np.sqrt((np.var(a) + np.var(b)) / 2))


def test_late_entry_counts_only_the_time_under_watch():
    data = [["supplier", "entry", "hours"], *(["A", 100, t] for t in A), *(["B", 600, t] for t in B)]
    assert compare_groups(data, "exponential")["ratio B"] == pytest.approx((sum(B) - 3000) / (sum(A) - 500))


@pytest.mark.parametrize(
    ("data", "opening"),
    [
        (TWO, "B lasts 2.1"),
        (listed(A=A, C=C), "The data show no difference in life at 90% confidence. C lasts between"),
        (THREE, "The groups differ in life (p = "),
        (listed(A=[990, 1000, 1010, 1020, 1030], B=B), "The groups differ in shape (p < 0.001)"),
    ],
)
def test_the_verdict(data, opening):
    assert compare_groups(data)["verdict"].startswith(opening)


def test_columns_side_by_side_are_groups():
    table = compare_groups([["Supplier A", "Supplier B"], *map(list, zip(A, B, strict=True))])
    assert table["ratio Supplier B"] == pytest.approx(compare_groups(TWO)["ratio B"])


def test_the_groups_are_found_only_where_one_column_is_plain():
    data = [[*HEADINGS, "lot"], *([*row, 1 + place % 2] for place, row in enumerate(TWO[1:]))]
    assert "by=supplier" in refusal("REL_GROUPS", data, "weibull")
    assert compare_groups(data, by="lot")["by"] == "lot"
    adjusted = compare_groups(data, "weibull factor(lot)", by="supplier")["ratio B"]
    fit = call("REL_MLE", data, "weibull factor(lot) factor(supplier)")
    assert np.log(adjusted) == pytest.approx(get(fit, "ln ratio supplier B"))


def test_a_status_under_an_unusual_heading_is_not_taken_for_the_groups():
    data = [["hours", "seen"], *([t, "failed"] for t in A), *([t, "survived"] for t in B)]
    assert "No column divides" in refusal("REL_GROUPS", data, "weibull")


def test_a_group_confounded_with_a_stress_needs_a_known_coefficient():
    data = ovens(("A", 125, B), ("B", 150, A))
    assert '"supplier" changes together with "temperature"' in refusal(
        "REL_GROUPS", data, "weibull arrhenius"
    )
    factor = call("REL_AF", "arrhenius", 0.7, 125, 150)
    ratio = compare_groups(data, "weibull arrhenius", Ea=0.7)["ratio B"]
    assert ratio == pytest.approx(factor / compare_groups(TWO)["ratio B"])


@pytest.mark.parametrize(
    ("data", "model", "options", "cause"),
    [
        (CROSSED, "weibull", None, '"temperature" varies'),
        (listed(A=[-5, -6], B=[-7, -8]), "weibull", None, "No unit failed in any group"),
        (listed(A=[5], B=[7]), "weibull", None, "shape=2"),
        (listed(A=A), "weibull", "by=supplier", "no other group"),
        ([[t] for t in A], "weibull", None, "No column divides the units"),
        (TWO, "weibull+weibull", None, "several modes"),
        (TWO, "weibull", "scale=100", "fix scale"),
        (TWO, "weibull", "reference=Z", 'Use one of: "A", "B"'),
        ([*TWO, [None, 40, "F"]], "weibull", None, "Write the group in every row"),
    ],
)
def test_refusals_name_the_cause(data, model, options, cause):
    assert cause in refusal("REL_GROUPS", data, model, None, options)


def test_a_factor_of_two_groups_is_a_law_on_zeros_and_ones():
    numbered = [["x", *CROSSED[0][1:]], *([int(row[0] == "B"), *row[1:]] for row in CROSSED[1:])]
    law = call(
        "REL_LIFE", numbered, "weibull arrhenius exponential(x)", 0.1, [[55, 1], [55, 0]], 0.9, "any_sign=yes"
    )
    model = "weibull arrhenius factor(supplier)"
    assert call("REL_LIFE", CROSSED, model, 0.1, [[55, "b"], [55, "A"]], 0.9) == about(law)
    headed = [["supplier", "temperature"], ["B", 55], ["A", 55]]
    assert call("REL_LIFE", CROSSED, model, 0.1, headed, 0.9) == about(law)
    assert 'not a group of "supplier"' in refusal("REL_LIFE", CROSSED, model, 0.1, [[55, "Z"]])


def test_reference_takes_a_group_or_a_level():
    model = "weibull arrhenius factor"
    fit = call("REL_MLE", CROSSED, model, None, "reference=150; reference(supplier)=B")
    assert (get(fit, "reference(temperature)"), get(fit, "reference(supplier)")) == (150, "B")
    assert get(fit, "scale") == pytest.approx(call("REL_LIFE", CROSSED, model, 1 - np.exp(-1), [[150, "B"]]))
    other = call("REL_MLE", CROSSED, model, None, "reference=B")
    assert get(other, "ln ratio A") == pytest.approx(get(fit, "ln ratio A"))
    assert call("REL_LOGLIK", CROSSED, model, other, "reference=B") == pytest.approx(get(fit, "loglik"))


def test_a_ratio_fixed_at_one_pools_the_groups():
    fixed = call("REL_MLE", TWO, "weibull factor", None, "ratio B=1")
    assert get(fixed, "loglik") == pytest.approx(get(call("REL_MLE", TWO, "weibull"), "loglik"))


def test_plots_and_simulated_data_name_the_groups():
    assert column(call("REL_PLOT", TWO, "weibull factor", "show=legs"), "leg name") == ["A", "B"]
    drawn = call("REL_SIMULATE", THREE, "weibull factor")
    assert column(call("REL_GROUPS", drawn, "weibull", None, "show=groups"), "group") == ["A", "B", "C"]


def test_what_cannot_take_a_factor_says_so():
    assert "no highest level" in refusal("REL_MAX_STRESS", TWO, "weibull factor", 100, 0.1)
    assert "needs life data" in refusal("REL_MLE", None, "weibull factor(lot)")
    readings = [
        ["unit", "lot", "time", "value"],
        *([u, "xy"[u % 2], t, u * t] for u in range(1, 7) for t in (0, 1, 2)),
    ]
    assert "only laws of stress" in refusal("REL_DEGRADE", readings, "factor(lot)")
    assert "groups in life data" in refusal("REL_AF", "factor", 1, 2, 3)
    assert "in another term too" in refusal(
        "REL_MLE", CROSSED, "weibull arrhenius(temperature) factor(temperature)"
    )


SLIGHTLY_LONGER = listed(A=A, B=[490, 665, 980, 1225, 1610])


@pytest.mark.parametrize(
    ("data", "confidence", "options", "words"),
    [
        (SLIGHTLY_LONGER, 0.9, "method=wald", "same life does not confirm this (p = 0.12)"),
        (SLIGHTLY_LONGER, 0.9, "sides=1", "same life (p = 0.12) is two-sided"),
        (listed(A=A, B=[560, 760, 1120, 1400, 1840], C=C), 0.95, None, "limits for B exclude 1, but"),
    ],
)
def test_the_verdict_explains_limits_that_exclude_1_beside_a_large_p_value(data, confidence, options, words):
    table = call("REL_GROUPS", data, "weibull", confidence, options)
    assert limits(table, "ratio B")[0] > 1
    assert get(table, "same life") > 1 - confidence
    assert words in get(table, "verdict")


@pytest.mark.parametrize("method", ["profile", "wald", "calibrated"])
def test_the_verdict_names_the_p_value_just_when_it_and_the_limits_disagree(method):
    """The confidence is swept across the point at which the limits reach 1."""
    disagreements = 0
    for confidence in np.arange(0.79, 0.93, 0.01):
        table = call("REL_GROUPS", SLIGHTLY_LONGER, "weibull", confidence, f"method={method}; runs=99")
        disagree = (limits(table, "ratio B")[0] > 1) != (get(table, "same life") < 1 - confidence)
        assert ("not proven" in get(table, "verdict")) == disagree
        disagreements += disagree
    assert bool(disagreements) == (method != "profile")
