"""Step and ramp stress."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from relxl import call
from tests import oracle
from tests.support import about, column, get, limits, notes, refusal, shared_table

# ReliaSoft's ALTA 8 help, "Stress Profile Example".
TIMES = [["hours"], *([t] for t in (280, 310, 330, 352, 360, 366, 371, 374, 378, 381, 385))]
EDGES, VOLTS = (0, 250, 350, 370, 380, 390, 400), (2, 3, 4, 5, 6, 7)
PROFILE = [["from", "to", "voltage"], *map(list, zip(EDGES, EDGES[1:], VOLTS, strict=False))]


def figures(table, *rows):
    return [get(table, row) for row in rows]


def test_the_step_voltage_example_of_reliasoft():
    """It prints a B10 of 507.9438. The rest is from an independent calculation, and agrees with surpyval 0.30."""
    data = call("REL_STEPS", TIMES, PROFILE)
    table = call("REL_MLE", data, "weibull power", 0.8)
    assert figures(table, "shape", "scale", "n", "loglik", "reference") == pytest.approx(
        [2.6782881, 1176.8504, 3.9984681, -48.888821, 2], rel=1e-5
    )
    assert limits(table, "n") == pytest.approx((1.7156583, 8.094793), rel=1e-5)
    assert call("REL_LIFE", data, "weibull power", 0.1, 2, 0.8)[0] == pytest.approx(
        [507.94388, 336.24653, 1375.1809], rel=1e-5
    )
    assert call("REL_LIFE", data, "weibull power", 0.1, 2, 0.8, "method=wald")[0][1:] == pytest.approx(
        [300.50381, 858.58143], rel=1e-5
    )


def test_nelsons_oil_under_three_ramps():
    """The figures are R survreg's fit of the breakdown voltage on the log of the rate, converted."""
    rows = [[1000 * kv / rate, rate] for rate, kv in shared_table("applied/oil_ramp.csv")[1:]]
    ramps = [
        ["rate", "from", "to", "kV", "kV end"],
        *([rate, 0, 1e5 / rate, 0, 100] for rate in (10, 100, 1000)),
    ]
    data = call("REL_STEPS", [["seconds", "rate"], *rows], ramps)
    table = call("REL_MLE", data, "weibull power(kV)", None, "reference=30")
    assert figures(table, "shape", "scale", "n", "loglik") == pytest.approx(
        [0.65743537, 174622.28, 16.428938, -430.07926], rel=1e-5
    )
    assert limits(table, "n") == pytest.approx((14.109725, 19.493242), rel=1e-5)
    assert call("REL_LIFE", data, "weibull power(kV)", 0.01, 30, 0.9)[0] == pytest.approx(
        [159.69537, 46.737129, 478.88741], rel=1e-5
    )
    assert call("REL_LIFE", data, "weibull power(kV)", 0.01, 30, 0.9, "method=wald")[0][1:] == pytest.approx(
        [50.927065, 500.76737], rel=1e-5
    )


FACTORS = {
    "arrhenius(level)": ("Ea", lambda s, b: np.exp(b / 8.617333262e-5 * (1 / 373.15 - 1 / (s + 273.15)))),
    "eyring(level)": (
        "Ea",
        lambda s, b: (s + 273.15) / 373.15 * np.exp(b / 8.617333262e-5 * (1 / 373.15 - 1 / (s + 273.15))),
    ),
    "power(level)": ("n", lambda s, b: (s / 100) ** (20 * b)),
    "exponential(level)": ("C", lambda s, b: np.exp(b / 5 * (s - 100))),
    "reciprocal(level)": ("G", lambda s, b: np.exp(500 * b * (1 / 100 - 1 / s))),
}


@given(
    st.sampled_from(list(FACTORS)),
    st.floats(0.1, 1.5),
    st.sampled_from([0, 25, 200]),
    st.sampled_from([0, 60, 150]),
    st.floats(11, 49),
)
def test_the_exposure_of_a_ramp_is_scipys_integral(law, b, first, last, time):
    """A survivor's log-likelihood under a constant rate of 1 is minus its exposure."""
    label, factor = FACTORS[law]
    if first == last:
        last = 1
    profile = [["from", "to", "level", "level end"], [0, 10, 100, None], [10, 50, first, last]]
    data = call("REL_STEPS", [["hours", "status"], [time, "S"]], profile)
    value = b * {"Ea": 1, "n": 20, "C": 0.2, "G": 500}[label]
    ramp = integrate.quad(
        lambda t: factor(first + (last - first) * t / 40, b), 0, time - 10, epsabs=0, epsrel=1e-11
    )[0]
    loglik = call("REL_LOGLIK", data, f"exponential {law}", [["lambda", 1], [label, value]], "reference=100")
    assert -loglik == pytest.approx(10 + ramp, rel=1e-8)


def test_a_failure_at_a_step_belongs_to_the_step_that_ends():
    data = call("REL_STEPS", [["hours"], [250]], PROFILE)
    assert call("REL_LOGLIK", data, "exponential power", [["lambda", 0.01], ["n", 3]]) == pytest.approx(
        np.log(0.01) - 2.5
    )


def test_steps_of_one_level_are_a_constant_stress():
    """With the temperature constant for each unit, and the fast path as the reference."""
    random = np.random.default_rng(2)
    rows = [
        [float(np.ceil(t)), celsius, f"{volts} V leg", volts]
        for celsius in (100, 150)
        for volts in (3, 5)
        for t in 3e5 / celsius / volts**2 * random.weibull(2, 6)
    ]
    profile = [
        ["leg", "duration", "voltage"],
        *([f"{volts} V leg", hours, volts] for volts in (3, 5) for hours in (40, 5000)),
    ]
    data = call("REL_STEPS", [["hours", "temperature", "leg"], *(row[:3] for row in rows)], profile)
    plain = [["hours", "temperature", "voltage"], *([*row[:2], row[3]] for row in rows)]
    model = "lognormal arrhenius power(voltage)"
    assert call("REL_MLE", data, model)[:9] == about(call("REL_MLE", plain, model)[:9], 1e-5)


@pytest.mark.parametrize(
    "profile",
    [
        [
            ["Step", "Duration (h)", "Voltage (V)", "Remark"],
            *([n, b - a, v, "as planned"] for n, (a, b, v) in enumerate(PROFILE[1:], 1)),
        ],
        [["Start time", "Volts"], *([a, v] for a, _, v in PROFILE[1:])],
        [["End (min)", "Start voltage", "End voltage"], *([60 * b, v, v] for _, b, v in PROFILE[1:])],
        [["Step-stress plan", None, None], PROFILE[0], *([a, b, f"{v} V"] for a, b, v in PROFILE[:0:-1])],
    ],
)
def test_a_profile_is_read_as_people_write_it(profile):
    table = call("REL_MLE", call("REL_STEPS", TIMES, profile, "rows=30; columns=9"), "weibull power")
    assert get(table, "n") == pytest.approx(3.9984681, rel=1e-5)


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        (PROFILE[:-2], "run to 385, but the profile ends at 380"),
        ([PROFILE[0], *PROFILE[2:]], "a profile starts at 0"),
        ([*PROFILE[:2], *PROFILE[3:]], "the step before it ends at 250"),
        ([*PROFILE, PROFILE[1]], 'add a column "leg"'),
        ([row[:2] for row in PROFILE], "no column of stress"),
        ([["from", "to", "load", "voltage end"], [0, 400, 1, 5]], "start of the ramp"),
        ([["from", "voltage", "voltage end"], [0, 0, 5]], "needs the time at which it ends"),
        ([["leg", *PROFILE[0]], ["A", 0, 400, 1], ["B", 0, 400, 2]], "which leg each unit was in"),
        ([["from (cycles)", "to (cycles)", "voltage"], [0, 400, 1]], "cycles"),
        (PROFILE[1:], "no headings"),
    ],
)
def test_a_profile_that_does_not_cover_the_test_is_refused(profile, words):
    assert words in refusal("REL_STEPS", TIMES, profile)


def test_one_ramp_from_zero_cannot_separate_n_from_the_shape():
    data = call("REL_STEPS", TIMES, [["from", "to", "voltage", "voltage end"], [0, 400, 0, 8]])
    assert "second rate" in refusal("REL_MLE", data, "weibull power")
    # The time to failure is then a Weibull whose shape is n + 1 times as large (Nelson 1990, chapter 10).
    plain = get(call("REL_MLE_WEIBULL", TIMES), "shape")
    assert get(call("REL_MLE", data, "weibull power", None, "n=4"), "shape") == pytest.approx(
        plain / 5, rel=1e-6
    )


def test_failures_within_one_step_cannot_show_n():
    data = call("REL_STEPS", [["hours"], [20], [90], [200]], PROFILE)
    assert "only one level during the test" in refusal("REL_MLE", data, "weibull power")
    data = call("REL_STEPS", [["hours"], [260], [275], [300], [320], [340]], PROFILE)
    assert "no best fit" in refusal("REL_MLE", data, "normal power")


def test_the_plotted_line_follows_the_profile_and_the_use_line_does_not():
    data = call("REL_STEPS", TIMES, PROFILE)
    lines = call("REL_PLOT", data, "weibull power", "show=lines; stress=2")
    leg, time, fraction = (
        np.array(column(lines, name)) for name in ("line leg", "line time", "line fraction")
    )
    exposure = np.interp(time, EDGES, np.cumsum([0, *np.diff(EDGES) * (np.array(VOLTS) / 2) ** 3.9984681]))
    by_hand = -np.expm1(-((np.where(leg == 1, exposure, time) / 1176.8504) ** 2.6782881))
    assert set(leg) == {1, 2}
    assert fraction == pytest.approx(by_hand, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("REL_GOF", ()), ("REL_SIMULATE", ()), ("REL_ACCEL_TEST", ()), ("REL_MLE", (0.9, "method=bootstrap"))],
)
def test_what_cannot_follow_a_history_refuses_it(name, arguments):
    assert "changes with time" in refusal(
        name, call("REL_STEPS", TIMES, PROFILE), "weibull power", *arguments
    )


def test_a_group_that_is_kept_can_be_a_factor_but_a_column_of_the_profile_cannot():
    """With n fixed at 0 the steps do nothing, so the fast path on the plain table is the reference."""
    lives = [["hours", "supplier"], *([row[0], "AB"[place % 2]] for place, row in enumerate(TIMES[1:]))]
    data = call("REL_STEPS", lives, PROFILE, "keep=supplier")
    table = call("REL_MLE", data, "weibull power(voltage) factor(supplier)", None, "n=0")
    plain = call("REL_MLE", lives, "weibull factor(supplier)")
    assert get(table, "ln ratio B") == pytest.approx(get(plain, "ln ratio B"), rel=1e-5)
    assert "cannot be a factor" in refusal("REL_MLE", data, "weibull factor(voltage)")


# It opens with a rest, has another between two steps, and a third before a ramp from 0.
RESTS = [
    ["from", "to", "voltage", "voltage end"],
    *([0, 50, 0, 0], [50, 250, 3, 3], [250, 400, 0, 0], [400, 500, 4, 4], [500, 520, 0, 0], [520, 720, 0, 8]),
]
RESTED = [
    ["start", "end"],
    *([t, t] for t in (140, 235, 250, 420, 447, 466, 490, 625, 640, 652, 668)),
    *([20, 200], [200, 300], [300, 450], [480, 510]),
    *([t, None] for t in (30, 350, 660, 670)),
]


def loglik_with_rests(life, n, rows=RESTED[1:]):
    """By scipy's integral of (volts/3)^n and its distribution of life, with a factor of 0 at 0 volts."""

    def factor(time, start, end, first, last):
        return ((first + (last - first) * (time - start) / (end - start)) / 3) ** n

    def exposure(time):
        begun = [step for step in RESTS[1:] if step[0] < time and step[3]]
        return sum(integrate.quad(factor, s[0], min(time, s[1]), tuple(s), epsrel=1e-11)[0] for s in begun)

    total = 0
    for start, end in rows:
        if start == end:
            step = next(step for step in RESTS[1:] if step[1] >= end)
            total += life.logpdf(exposure(end)) + np.log(factor(end, *step))
        else:
            total += np.log(life.sf(exposure(start)) - (life.sf(exposure(end)) if end else 0))
    return total


def test_a_rest_at_0_volts_adds_no_exposure():
    table = call("REL_MLE", call("REL_STEPS", RESTED, RESTS), "weibull power")
    best = optimize.minimize(
        lambda p: -loglik_with_rests(stats.weibull_min(p[0], 0, np.exp(p[1])), p[2]),
        [1.5, 6, 3],
        method="Nelder-Mead",
        tol=1e-7,
    )
    assert figures(table, "shape", "scale", "n") == pytest.approx(
        [best.x[0], np.exp(best.x[1]), best.x[2]], rel=1e-5
    )
    assert figures(table, "loglik", "reference") == pytest.approx([-best.fun, 3], rel=1e-9)
    assert 'A step with "voltage" at 0 is a rest' in notes(table)


def test_a_normal_life_is_fitted_to_readouts_under_a_ramp_from_0():
    table = call("REL_MLE", call("REL_STEPS", RESTED, RESTS), "normal power", None, "method=wald")
    best = optimize.minimize(
        lambda p: -loglik_with_rests(stats.norm(*p[:2]), p[2]), [350, 170, 2], method="Nelder-Mead", tol=1e-5
    )
    assert figures(table, "mu", "sigma", "n", "loglik") == pytest.approx([*best.x, -best.fun], rel=1e-5)


@pytest.mark.parametrize("n", [0, -0.3])
def test_a_rest_adds_nothing_even_if_stress_does_not_shorten_life(n):
    parameters = [["shape", 2], ["scale", 400], ["n", n]]
    loglik = call("REL_LOGLIK", call("REL_STEPS", RESTED, RESTS), "weibull power", parameters)
    assert loglik == pytest.approx(loglik_with_rests(stats.weibull_min(2, 0, 400), n), rel=1e-9)


@pytest.mark.parametrize("model", ["weibull power", "lognormal reciprocal", "weibull power arrhenius"])
def test_a_test_with_rests_is_the_same_test_with_the_rests_cut_out(model):
    """The oven cools during each rest, which changes nothing either."""
    rows, options = [], "Ea=0.5" * ("arrhenius" in model)
    for number, (start, end, volts) in enumerate(PROFILE[1:]):
        opening = start + 1000 * number
        rows += [
            [opening, opening + 1000, 0, 125, 25],
            [opening + 1000, end + 1000 * (number + 1), volts, 125, 125],
        ]
    headings = [*PROFILE[0], "temperature", "temperature end"][: 5 if options else 3]
    rested = call(
        "REL_STEPS",
        [TIMES[0], *([t + 1000 * np.searchsorted(EDGES, t)] for [t] in TIMES[1:])],
        [headings, *(row[: len(headings)] for row in rows)],
    )
    plain = call("REL_STEPS", TIMES, [headings, *([*row, 125, 125][: len(headings)] for row in PROFILE[1:])])
    found, expected = (call("REL_MLE", data, model, 0.8, options) for data in (rested, plain))
    assert found[:11] == about(expected[:11], 1e-5)


def test_the_plotted_line_is_level_during_a_rest():
    lines = call("REL_PLOT", call("REL_STEPS", RESTED, RESTS), "weibull power", "show=lines; steps=40")
    time, fraction = (np.array(column(lines, name)) for name in ("line time", "line fraction"))
    level = fraction[(time > 250) & (time < 400)]
    assert len(level) > 2
    assert level == pytest.approx(level[0], rel=1e-12)


@pytest.mark.parametrize("failure", [[300, 300], [400, 400], [250, 400], [0, 40], [500, 520]])
def test_a_failure_with_no_stress_is_refused(failure):
    message = refusal("REL_MLE", call("REL_STEPS", [*RESTED, failure], RESTS), "weibull power")
    assert f'The failure at {failure[1]} came while "voltage" was 0' in message


def test_0_volts_is_no_rest_under_a_law_that_has_a_value_there():
    data = call("REL_STEPS", [["hours", "status"], [300, "S"]], RESTS)
    loglik = call("REL_LOGLIK", data, "exponential voltage", [["lambda", 1], ["C", 0.5]])
    assert -loglik == pytest.approx(100 + 200 * np.exp(1.5))


@pytest.mark.parametrize("n", [-0.3, 4, 60, 2000])
def test_many_times_on_ramps_have_the_exposures_of_the_formula(n):
    """The integral of V^n along a ramp is V^(n + 1)/((n + 1) × its rate)."""
    times = np.linspace(1, 400, 150)
    profile = [["from", "to", "voltage", "voltage end"], [0, 100, 0, 1], [100, 400, 1, 4]]
    data = call("REL_STEPS", [["hours"], *([t] for t in times)], profile)
    log_exposure = np.log(100 / (n + 1)) + (n + 1) * np.log(times / 100)
    loglik = call("REL_LOGLIK", data, "lognormal power", [["mu", 3], ["sigma", 2 + n], ["n", n]])
    by_formula = stats.norm.logpdf(log_exposure, 3, 2 + n) - log_exposure + n * np.log(times / 100)
    assert loglik == pytest.approx(by_formula.sum(), rel=1e-10)


def test_show_profile_gives_the_steps_alone():
    table = call("REL_STEPS", TIMES, [["minutes end", "voltage"], [60, 2], [30_000, 3]], "show=profile")
    assert table == [["step from", "step to", "voltage"], [0, 1, 2], [1, 500, 3]]


def test_a_packed_table_is_the_same_data():
    lives = [["minutes", "lot"], *([t + 1 / 3, "é|1" if t % 2 else "#2"] for [t] in TIMES[1:])]
    table, packed = (
        call("REL_STEPS", lives, PROFILE, f"keep=lot; {show}") for show in ("", "show=packed; rows=9")
    )
    assert 2 < sum(bool(text) for [text] in packed) < 9
    assert max(len(text) for [text] in packed) == 255
    model = "weibull power factor(lot)"
    assert call("REL_MLE", packed, model) == call("REL_MLE", table, model)
    assert "only a part of a packed table" in refusal("REL_MLE", packed[:2], model)


def test_the_reciprocal_law_is_fitted_to_a_ramp_from_0():
    """For G < 0 the exposure is infinite, which must not spoil the search. scipy's integral gives the likelihood."""
    times = [(rate, volts / rate) for rate in (0.01, 1) for volts in np.array([4, 5, 5.5, 6.5]) * rate**0.1]
    ramps = [["leg", "from", "to", "voltage", "voltage end"], *([r, 0, 8 / r, 0, 8] for r in (0.01, 1))]
    table = call(
        "REL_MLE", call("REL_STEPS", [["leg", "hours"], *map(list, times)], ramps), "weibull reciprocal"
    )

    def loglik(log_shape, log_scale, g):
        def factor(time, rate):
            return np.exp(g / 8 - g / (rate * time))

        exposures = [integrate.quad(factor, 0, t, (r,), epsabs=0, epsrel=1e-11)[0] for r, t in times]
        life = stats.weibull_min(np.exp(log_shape), 0, np.exp(log_scale))
        return life.logpdf(exposures).sum() + sum(np.log(factor(t, r)) for r, t in times)

    best = optimize.minimize(lambda p: -loglik(*p), [0, -3, 30], method="Nelder-Mead", tol=1e-6)
    assert figures(table, "G", "loglik") == pytest.approx([best.x[2], -best.fun], rel=1e-5)


@pytest.mark.parametrize(
    ("edges", "volts", "times", "near"),
    [
        ((0, 100, 500, 501, 600), (0, 4, 4, 6, 6), (146, 267, 273, 433, 451, 481, 527, 531, 571, 590), 2),
        (
            (0, 45, 93, 257, 305, 459),
            (0, 4, 5.2, 5.4, 5.7, 5.9),
            (78.2, 192.4, 194.5, 212.7, 270.7, 300, 317.1, 320.6, 332.8, 333.6, 349.4, 372.9),
            35,
        ),
    ],
)
def test_the_ridge_of_a_ramp_from_zero_at_a_negative_n_does_not_hide_the_peak(edges, volts, times, near):
    """The likelihood is written with scipy, and climbed from a start on the side where stress shortens life."""

    def loglik(log_shape, log_scale, n):
        def pace(time):
            return (np.interp(time, edges, volts) / 5) ** n

        exposure = [integrate.quad(pace, 0, time, points=[e for e in edges if e < time])[0] for time in times]
        life = stats.weibull_min(np.exp(log_shape), scale=np.exp(log_scale))
        return (life.logpdf(exposure) + np.log(pace(times))).sum()

    rows = map(list, zip(edges, edges[1:], volts, volts[1:], strict=False))
    data = call(
        "REL_STEPS", [["hours"], *([t] for t in times)], [["from", "to", "voltage", "voltage end"], *rows]
    )
    fit = call("REL_MLE", data, "weibull power", 0.9, "method=wald; reference=5")
    start = [np.log(get(fit, "shape")), np.log(get(fit, "scale")), near]
    assert get(fit, "loglik") == pytest.approx(oracle.best(loglik, start), abs=1e-5)
