"""Units that came under watch at some age, and functions that must not ignore that."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl import RelError, call
from relxl.sheet.runtime.registry import functions
from tests import oracle
from tests.support import column, get, limits, refusal, shared_table

RANDOM = np.random.default_rng(4)
ENTRY = np.round(RANDOM.uniform(0, 900, 60))
LIVES = np.ceil(1000 * ((ENTRY / 1000) ** 2 + RANDOM.exponential(size=60)) ** 0.5)
FLEET = [
    ["hours", "status", "entry"],
    *(
        [min(t, 1500), "F" if t < 1500 else "S", e]
        for t, e in zip(LIVES.tolist(), ENTRY.tolist(), strict=True)
    ),
]


def test_transformers_of_hong_meeker_and_mccalley():
    """Group MC_Old of their 2009 paper. surpyval 0.30 and lifelines 0.30.3 agree on these figures."""
    data = shared_table("applied/transformers_mc_old.csv")
    table = call("REL_MLE_WEIBULL", data)
    assert [get(table, row) for row in ("shape", "scale", "loglik")] == pytest.approx(
        [1.1022512, 158.00627, -123.12322], rel=1e-5
    )
    assert limits(table, "shape") == pytest.approx((0.56394098, 1.7998616), rel=1e-5)
    assert get(call("REL_MLE", data, "weibull", None, "ignore=entry"), "shape") == pytest.approx(
        1.7591882, rel=1e-5
    )


@given(st.lists(st.tuples(st.floats(0, 1e4), st.floats(0.5, 1e3), st.booleans()), min_size=1, max_size=12))
def test_a_constant_rate_is_the_failures_over_the_time_watched(units):
    rows = [
        [entry + watched, "F" if failed or not place else "S", entry]
        for place, (entry, watched, failed) in enumerate(units)
    ]
    table = call("REL_MLE", [["hours", "status", "entry"], *rows], "exponential")
    by_hand = sum(row[1] == "F" for row in rows) / sum(watched for _, watched, _ in units)
    assert get(table, "lambda") == pytest.approx(by_hand, rel=1e-5)


@pytest.mark.parametrize("model", ["weibull", "lognormal", "loglogistic", "normal"])
def test_a_life_cut_in_two_is_the_same_life(model):
    """Surviving to an age, and then entering at it, has the likelihood of being watched throughout."""
    whole = [["hours", "status"], *([t, "F"] for t in LIVES.tolist())]
    cut = [
        ["hours", "status", "entry"],
        *(row for t in LIVES.tolist() for row in ([t / 2, "S", 0], [t, "F", t / 2])),
    ]
    for name, *more in (("REL_LIFE", 0.1), ("REL_PFAIL", 700), ("REL_RATE", 700), ("REL_MTTF",)):
        assert call(name, cut, model, *more, None, 0.9)[0] == pytest.approx(
            call(name, whole, model, *more, None, 0.9)[0], rel=1e-5
        )


def test_with_no_failures_only_the_time_watched_counts():
    data = [["hours", "status", "count", "entry"], [3000, "S", 10, 2000]]
    _, lower, _ = call("REL_LIFE", data, "weibull", 1 - np.exp(-1), None, 0.9, "shape=2")[0]
    assert lower == pytest.approx(np.sqrt(10 * (3000**2 - 2000**2) / -np.log(0.1)))  # Nelson's (1985) bound


def test_a_likelihood_that_rises_as_the_shape_goes_to_zero_is_refused():
    """Failures soon after entry, and none later, ask for a hazard that falls faster than any Weibull's."""
    data = [
        ["hours", "status", "count", "entry"],
        [101, "F", 3, 100],
        [103, "F", 2, 100],
        [5000, "S", 20, 100],
    ]
    assert "shape goes to 0" in refusal("REL_MLE", data, "weibull")
    assert get(call("REL_MLE", data, "weibull", None, "shape=1"), "scale") == pytest.approx(
        (3 + 6 + 98000) / 5
    )


def test_the_points_of_the_plot_lie_along_its_line():
    points = call("REL_PLOT", FLEET, "weibull", "show=points")
    fitted = np.ravel(call("REL_PFAIL", FLEET, "weibull", column(points, "time")))
    assert np.abs(np.array(column(points, "fraction")) - fitted).max() < 1.36 / np.sqrt(
        len(fitted)
    )  # Kolmogorov's 5% point


def life_functions():
    """Each function of life data, with the rest of its example's arguments."""
    for name, function in functions().items():
        if (
            function.inputs
            and function.inputs[0].name in ("data", "tests")
            and any(o.name == "entry" for o in function.options)
        ):
            yield pytest.param(name, function, id=name)


def answer(name, data, function):
    try:
        return call(name, data, *function.example.arguments[1:])
    except RelError as error:
        return error


@pytest.mark.parametrize(("name", "function"), list(life_functions()))
def test_no_function_ignores_entry_or_a_stress_history(name, function):
    lives = [["hours", "status", "temperature", "supplier"]] + [
        [t * (1 if place % 2 else 3), "F", 150 if place % 2 else 125, "AB"[place % 3 == 0]]
        for place, t in enumerate(LIVES.tolist())
    ]
    if not any("arrhenius" in str(each) for each in function.example.arguments[1:]) and name not in (
        "REL_REGRESS",
        "REL_SCREEN",
    ):
        lives = [[*row[:2], row[3]] for row in lives]
    late = [
        [*lives[0], "entry"],
        *([*row, row[0] * 0.6 * (place % 4 > 0)] for place, row in enumerate(lives[1:])),
    ]
    stepped = call("REL_STEPS", lives, [["from", "to", "voltage"], [0, 500, 1], [500, 9000, 2]])
    plain = answer(name, lives, function)
    assert isinstance(found := answer(name, late, function), RelError) or found != plain
    assert isinstance(answer(name, stepped, function), RelError)  # no example's model has a law of voltage


def test_an_exponential_gets_the_chi_square_limits_on_the_time_that_was_watched():
    table = [
        ["hours", "status", "count", "entry"],
        [1000, "S", 50, 800],
        [900, "F", 1, 800],
        [450, "F", 1, 400],
    ]
    watched = 50 * 200 + 100 + 50
    expected = [2 / watched, *stats.chi2.ppf([0.05, 0.95], [4, 6]) / 2 / watched]
    fit = call("REL_MLE", table, "exponential", 0.9, "method=calibrated")
    assert fit[1][1:4] == pytest.approx(expected)
    assert get(fit, "method") == "calibrated"


def _competing_from_entry(masked):
    generator, rows = np.random.default_rng(6), []
    while len(rows) < 120:
        entry, lives = generator.uniform(0, 800), [1500 * generator.weibull(0.9), 1100 * generator.weibull(3)]
        if min(lives) > entry:
            failed, mode = min(lives) < entry + 600, "ab"[np.argmin(lives)]
            known = failed and not (masked and len(rows) % 4 == 0)
            rows.append([min(*lives, entry + 600), "F" if failed else "S", entry, mode if known else None])
    return rows


@pytest.mark.parametrize("masked", [False, True])
def test_competing_modes_reach_the_maximum_and_the_limits_of_a_likelihood_written_with_scipy(masked):
    rows = _competing_from_entry(masked)
    time, entry = (np.array([row[place] for row in rows]) for place in (0, 2))
    failed = np.array([row[1] == "F" for row in rows])
    open_to = np.array([[row[3] in (mode, None) for row in rows] for mode in "ab"])

    def loglik(*logs):
        modes = [
            stats.weibull_min(np.exp(shape), scale=np.exp(scale)) for shape, scale in (logs[:2], logs[2:])
        ]
        hazard = sum(each.pdf(time) / each.sf(time) * own for each, own in zip(modes, open_to, strict=True))
        return (
            np.log(hazard[failed]).sum() + sum(each.logsf(time) - each.logsf(entry) for each in modes).sum()
        )

    fit = call("REL_MLE", [["hours", "status", "entry", "mode"], *rows], "competing weibull")
    found = np.log([get(fit, label) for label in ("shape 1", "scale 1", "shape 2", "scale 2")])
    assert get(fit, "loglik") == pytest.approx(loglik(*found))
    assert get(fit, "loglik") == pytest.approx(oracle.best(loglik, found + 0.05), abs=1e-6)
    lower = np.log(get(fit, "shape 1", "lower"))
    at_limit = oracle.best(lambda *others: loglik(lower, *others), found[1:])
    assert get(fit, "loglik") - at_limit == pytest.approx(oracle.drop(0.9), abs=1e-5)
