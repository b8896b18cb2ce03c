"""Limits where the data choose the model. The reference is each candidate alone, which other tests hold to scipy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import relxl
from relxl import call
from tests import oracle
from tests.benchmarks.degradation import POPULATIONS, readings
from tests.sheet.functions.report.support import figures, quantiles, report, said
from tests.stats.fitters.modes.experiments import DESIGNS, draw
from tests.support import about, column, get, limits, notes, refusal

EITHER, BOTH = "weibull or lognormal", ("weibull", "lognormal")
CALIBRATED = "method=calibrated"


def lives(times, stop=np.inf, **others):
    columns = zip(np.asarray(times).tolist(), *others.values(), strict=True)
    return [
        ["start", "end", "count", *others],
        *([min(time, stop), time if time < stop else None, 1, *rest] for time, *rest in columns),
    ]


FEW = lives(1000 * quantiles(12), 1300)
CLEARLY_LOGNORMAL = lives(stats.lognorm(0.7, scale=1000).ppf((np.arange(80) + 0.5) / 80))
_CELSIUS = np.repeat([125, 150, 175], 8)
OVENS = lives(
    np.tile(3000 * quantiles(8), 3) * oracle.arrhenius(0.6, _CELSIUS, 125),
    3000,
    temperature=_CELSIUS.tolist(),
)
SUPPLIERS = lives(np.outer([1000, 1700], quantiles(8)).ravel(), 2000, supplier=["A"] * 8 + ["B"] * 8)
STEPS = call(
    "REL_STEPS",
    [["hours"], *([time] for time in (60, 130, 170, 205, 220, 240, 255, 270, 290, 310))],
    [["from", "to", "voltage"], [0, 100, 3], [100, 200, 3.5], [200, 400, 4]],
)


def joined(results):
    """Of rows of estimate, lower and upper, with the likeliest candidate's first."""
    results = np.array(results, dtype=float)
    return about(
        np.column_stack([results[0, :, 0], results[..., 1].min(0), results[..., 2].max(0)]).tolist(), 1e-5
    )


def best_first(data, laws="", options=None, candidates=BOTH):
    def loglik(name):
        return get(call("REL_MLE", data, f"{name} {laws}", 0.9, options), "loglik")

    return sorted(candidates, key=loglik, reverse=True)


@pytest.mark.parametrize(
    ("data", "laws", "function", "arguments", "options"),
    [
        (FEW, "", "REL_LIFE", ([[0.001], [0.5], [0.99]], None), CALIBRATED),
        (FEW, "", "REL_LIFE", (0.1, None), "age=400; size_ratio=3"),
        (FEW, "", "REL_PFAIL", ([[30], [5000]], None), "method=wald"),
        (FEW, "", "REL_PFAIL", (100, None), "method=bootstrap; runs=200; sides=1"),
        (FEW, "", "REL_RATE", (200, None), "kind=hazard"),
        (FEW, "", "REL_RATE", (200, None), "age=900"),
        (FEW, "", "REL_MTTF", (None,), CALIBRATED),
        (FEW, "", "REL_FORECAST", (2000, [[500]]), None),
        (OVENS, "arrhenius", "REL_LIFE", (0.01, 85), CALIBRATED),
        (OVENS, "arrhenius", "REL_PFAIL", (8760, 85), "Ea=0.7"),
        (OVENS, "arrhenius", "REL_MAX_STRESS", (8760, 0.01, None), None),
        (SUPPLIERS, "factor(supplier)", "REL_LIFE", (0.01, [["A"], ["B"]]), CALIBRATED),
        (STEPS, "power", "REL_LIFE", (0.01, 2.5), "n=6"),
    ],
)
def test_every_prediction_has_the_likeliest_estimate_and_the_limits_of_both(
    data, laws, function, arguments, options
):
    def predicted(name):
        return call(function, data, f"{name} {laws}", *arguments, 0.9, options)

    fixed = options if options and options.startswith(("Ea=", "n=")) else None
    own = [predicted(name) for name in best_first(data, laws, fixed)]
    assert predicted(EITHER) == joined(own)
    assert own[0] != own[1]


def test_the_likeliest_is_the_one_that_scipy_finds():
    times = np.array([row[0] for row in CLEARLY_LOGNORMAL[1:]])
    fitted = [each(*each.fit(times, floc=0)) for each in (stats.lognorm, stats.weibull_min)]
    best, other = (each.logpdf(times).sum() for each in fitted)
    table = call("REL_MLE", CLEARLY_LOGNORMAL, EITHER)
    assert get(table, "model") == "lognormal"
    assert get(table, "loglik") == pytest.approx(best)
    assert f"The data reject the Weibull (loglik lower by {best - other:.2g})" in notes(table)
    assert call("REL_LIFE", CLEARLY_LOGNORMAL, EITHER, 0.001) == pytest.approx(fitted[0].ppf(0.001))


def test_a_rejected_candidate_does_not_widen_the_limits():
    either, alone = (
        call("REL_LIFE", CLEARLY_LOGNORMAL, name, 0.001, None, 0.9) for name in (EITHER, "lognormal")
    )
    assert either == alone


def test_the_choice_leaves_no_trace_in_the_fit_of_one_distribution():
    before = call("REL_MLE", FEW, "weibull"), call("REL_LIFE", FEW, "weibull", 0.9, None, 0.9)
    table = call("REL_MLE", FEW, EITHER)
    assert table[:3] == before[0][:3]
    assert "do not reject the lognormal" in notes(table)
    assert (call("REL_MLE", FEW, "weibull"), call("REL_LIFE", FEW, "weibull", 0.9, None, 0.9)) == before


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.permutations(["weibull", "lognormal", "loglogistic"]))
def test_the_limits_hold_those_of_every_candidate_within_two_of_the_best_in_any_order(seed, names):
    data = lives(1000 * np.random.default_rng(seed).weibull(1.5, 25))
    loglik = {name: get(call("REL_MLE", data, name), "loglik") for name in names}
    kept = [name for name in best_first(data, candidates=names) if loglik[name] >= max(loglik.values()) - 2]
    found = [call("REL_LIFE", data, name, 0.01, None, 0.9) for name in (" OR ".join(names), *kept)]
    assert found[0] == joined(found[1:])


def test_candidates_that_fit_equally_well_give_the_estimate_of_the_first():
    readouts = [["time", "fails", "units"], [100, 5, 50], [300, 12, None]]
    for first, second in (BOTH, BOTH[::-1]):
        assert get(call("REL_MLE", readouts, f"{first} or {second}"), "model") == first


def test_a_fixed_parameter_goes_to_its_own_candidate_even_with_no_failures():
    """With H = −ln(0.1)/20 at 1,000 hours, the one-sided 90% limits on B1 have closed forms."""
    data, survival = [["time", "status", "count"], [1000, "S", 20]], 0.1 ** (1 / 20)
    weibull = 1000 * (np.log(0.99) / np.log(survival)) ** (1 / 2)
    lognormal = 1000 * np.exp(0.9 * (stats.norm.ppf(0.01) - stats.norm.isf(survival)))
    lower = call("REL_LIFE", data, EITHER, 0.01, None, 0.9, "shape=2; sigma=0.9")[0][1]
    assert lower == pytest.approx(min(weibull, lognormal), rel=1e-6)
    assert "For the lognormal: None of the 20 units failed" in refusal(
        "REL_LIFE", data, EITHER, 0.01, None, 0.9, "shape=2"
    )


@pytest.mark.parametrize(
    ("function", "arguments", "said"),
    [
        ("REL_MLE", ("weibull or",), '"or" joins single distributions'),
        ("REL_MLE", ("weibull arrhenius or lognormal arrhenius",), "any laws come after the last"),
        ("REL_MLE", ("limited weibull or lognormal",), '"or" joins single distributions'),
        ("REL_MLE", ("weibull or threshold weibull",), '"or" joins single distributions'),
        ("REL_MLE", ("weibull or lognormal+weibull",), '"or" joins single distributions'),
        ("REL_MLE", ("weibull or lognromal",), 'Did you mean "lognormal"'),
        ("REL_MLE", ("lognormal or loglogistic", 0.9, "sigma=1"), "a different meaning"),
        ("REL_RANK_FIT", (EITHER,), "one distribution"),
        ("REL_LOGLIK", (EITHER, [[2], [1000]]), 'without "or"'),
        ("REL_LOGLIK_GRID", (EITHER, "shape", [[1], [2]]), 'without "or"'),
    ],
)
def test_what_has_no_meaning_is_refused(function, arguments, said):
    assert said in refusal(function, FEW, *arguments)


def test_known_parameters_alone_cannot_choose():
    assert "nothing can choose" in refusal(
        "REL_LIFE", None, EITHER, 0.1, None, None, "shape=2; scale=100; mu=3; sigma=1"
    )


@pytest.mark.parametrize(
    ("function", "data", "laws", "arguments"),
    [
        ("REL_COVARIANCE", FEW, "", ()),
        ("REL_GOF", CLEARLY_LOGNORMAL, "", (None, "runs=0")),
        ("REL_SIMULATE", FEW, "", ()),
        ("REL_MONTE_CARLO", FEW, "", (100,)),
        ("REL_ACCEL_TEST", OVENS, "arrhenius", ()),
        ("REL_GROUPS", SUPPLIERS, "factor(supplier)", ()),
    ],
)
def test_a_result_about_one_distribution_takes_the_likeliest_and_names_it(function, data, laws, arguments):
    best = best_first(data, laws)[0]
    either, alone = (
        call(function, data, f"{name} {laws}", *arguments) for name in ("lognormal or weibull", best)
    )
    assert f"for the {best} alone" in notes(either).lower()
    assert [row for row in either if row[0] != "note"] == [row for row in alone if row[0] != "note"]


def test_the_plot_has_the_other_line_on_the_same_paper_and_the_joined_band():
    plot = call("REL_PLOT", FEW, EITHER, "show=lines; steps=5")
    assert column(call("REL_PLOT", FEW, EITHER, "show=legs"), "leg name") == ["Weibull", "lognormal"]
    own, other = np.array([row[:6] for row in plot[1:6]]), np.array([row[:4] for row in plot[6:]])
    fit = call("REL_MLE", FEW, "lognormal")
    fraction = oracle.life("lognormal", get(fit, "mu"), get(fit, "sigma")).cdf(other[:, 1])
    assert other[:, 3] == pytest.approx(np.log(-np.log1p(-fraction)))
    pfail = np.array(call("REL_PFAIL", FEW, EITHER, own[:, 1:2].tolist(), None, 0.9))
    assert own[:, 3:] == pytest.approx(np.log(-np.log1p(-pfail)))


def test_with_a_use_condition_the_other_line_is_drawn_there_and_the_use_line_stays_last():
    names = column(call("REL_PLOT", OVENS, f"{EITHER} arrhenius", "show=legs; stress=85"), "leg name")
    assert names[3:] == ["lognormal, use: 85 °C", "use: 85 °C"]


def test_python_takes_the_same_model():
    pytest.importorskip("matplotlib").use("Agg")
    fit = relxl.fit(FEW, EITHER)
    assert fit.life(0.001, confidence=0.9).lower == call("REL_LIFE", FEW, EITHER, 0.001, None, 0.9)[0][1]
    assert [text.get_text().strip() for text in fit.plot().get_legend().get_texts()] == [
        "Weibull",
        "90% limits",
        "lognormal",
    ]


@pytest.mark.parametrize(("data", "use", "laws"), [(FEW, None, ""), (OVENS, [[85]], "arrhenius")])
def test_the_analysis_sheet_gives_the_joined_limits_and_draws_both_lines(data, use, laws):
    inputs = {"Model": EITHER, "Fraction_failed": 0.001}
    expected = call("REL_LIFE", data, f"{EITHER} {laws}", 0.001, use, 0.9, CALIBRATED)[0]
    assert figures(data, use, **inputs)["Time to 0.1% failed"] == pytest.approx(expected, rel=1e-3)
    assert "do not reject the lognormal" in said(data, use, **inputs)["answer"]
    assert any("lognormal" in name for name, *_ in report(data, use, "chart", **inputs))


def test_the_analysis_sheet_compares_groups_under_the_likeliest():
    found, alone = (figures(SUPPLIERS, Model=name) for name in (EITHER, "weibull"))
    assert found["Life of B over A"] == alone["Life of B over A"]


def test_calibrated_limits_on_chosen_modes_cover_the_mixtures_that_are_left_open():
    """One mode is chosen here, though the truth is two."""
    data, asked = draw(DESIGNS["two_mode_hard"], 1000)[0], (0.01, 125)
    own = call("REL_LIFE", data, "modes arrhenius", *asked, 0.9)[0]
    value, lower, _ = call("REL_LIFE", data, "modes arrhenius", *asked, 0.9, CALIBRATED)[0]
    others = ("lognormal+weibull", "weibull+weibull", "lognormal+lognormal")
    least = min(
        call("REL_LIFE", data, f"{each} arrhenius", *asked, 0.95, "any_sign=yes")[0][1] for each in others
    )
    assert (value, lower) == pytest.approx((own[0], least), rel=1e-3)
    table = call("REL_MLE", data, "modes arrhenius", 0.9, CALIBRATED)
    assert all(each in notes(table) for each in (*others, "widened"))
    assert get(table, "confidence") == 0.9


def test_calibrated_limits_on_drift_cover_the_shifted_lognormal():
    data = readings(np.random.default_rng(4), POPULATIONS["shifted lognormal"], 5, 0.001)
    chosen = get(call("REL_DEGRADE", data, "arrhenius"), "distribution")

    def pfail(options):
        return call("REL_DEGRADE_PFAIL", data, "arrhenius", 60000, 0.08, 85, f"confidence=90%; {options}")

    def stdev(options):
        return limits(call("REL_DEGRADE", data, "arrhenius", 0.9, options), "stdev A")

    shapes = [f"distribution={name}" for name in (chosen, "shifted lognormal")]
    (_, lower, upper), (own, shifted) = pfail(CALIBRATED)[0], (pfail(each)[0] for each in shapes)
    assert lower <= min(own[1], shifted[1])
    assert upper >= max(own[2], shifted[2])
    assert [lower, upper] != own[1:]
    assert stdev(CALIBRATED)[1] >= max(stdev(each)[1] for each in shapes)
    assert pfail(f"{CALIBRATED}; {shapes[0]}") == pfail(shapes[0])
