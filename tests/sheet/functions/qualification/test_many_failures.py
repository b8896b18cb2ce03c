"""Lots in which so many units failed that they cannot count for their full hours."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from relxl import call
from tests.support import column, get, refusal


def qualified(*lots, confidence=0.9, options=""):
    return call(
        "REL_QUAL",
        [["lot", "units", "hours", "fails"], *map(list, lots)],
        None,
        None,
        confidence,
        f"use_hours=1000; {options}",
    )


@pytest.mark.parametrize(("units", "fails"), [(50, 45), (5, 2), (1_000_000, 20_000), (300, 299)])
def test_one_sample_gets_the_exact_binomial_limit(units, fails):
    table = qualified(("A", units, 1000, fails))
    assert get(table, "DPPM") == pytest.approx(1e6 * fails / units)
    assert get(table, "DPPM", "upper") == pytest.approx(1e6 * stats.beta.ppf(0.9, fails + 1, units - fails))


@pytest.mark.parametrize(("units", "fails"), [(77, 3), (231, 10), (15, 1)])
def test_few_failures_keep_the_customary_limit(units, fails):
    expected = 1e9 * stats.chi2.ppf(0.9, 2 * fails + 2) / 2 / (1000 * units)
    assert get(qualified(("A", units, 1000, fails)), "FIT", "upper") == pytest.approx(expected)


@settings(max_examples=40)
@given(st.integers(2, 3000), st.floats(0, 0.999), st.sampled_from([0.6, 0.9, 0.99]))
def test_the_limit_is_never_below_the_share_that_was_seen_to_fail(units, share, confidence):
    fails = int(units * share)
    assert (
        get(qualified(("A", units, 1000, fails), confidence=confidence), "DPPM", "upper")
        > 1e6 * fails / units
    )


def test_several_lots_get_the_quantile_of_their_likelihood_by_scipy():
    lots = [("A", 40, 500, 18), ("B", 30, 2000, 26), ("C", 77, 168, 1)]

    def likelihood(rate):
        return np.prod([stats.binom.pmf(r, n, -np.expm1(-rate * hours / 1000)) for _, n, hours, r in lots])

    def area(end):
        return integrate.quad(likelihood, 0, end, epsabs=0, points=[0.8])[0]

    upper = optimize.brentq(lambda rate: area(rate) - 0.9 * area(4), 0.81, 4)
    assert get(qualified(*lots), "FIT", "upper") == pytest.approx(1e6 * upper)
    alone = column(qualified(*lots, options="show=lots"), "FIT upper")
    assert alone[1] == pytest.approx(-1e6 * np.log(stats.beta.isf(0.9, 4, 27)) / 2)


def test_with_no_survivor_there_is_no_limit():
    assert "has no upper limit" in refusal("REL_QUAL", [["units", "hours", "fails"], [20, 1000, 20]])
    assert (
        column(qualified(("A", 20, 1000, 20), ("B", 20, 1000, 1), options="show=lots"), "FIT upper")[0]
        == "#N/A"
    )
