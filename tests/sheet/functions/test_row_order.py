"""A simulated p-value belongs to the data, and not to the order of their rows."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relxl import call
from tests.support import get

CALIBRATED = "method=calibrated; runs=200"
QUESTIONS = [
    ("REL_GROUPS", "lot", ("weibull", None, CALIBRATED), ("same life", "same shape")),
    ("REL_GROUPS", "lot", ("lognormal arrhenius", None, CALIBRATED), ("same life", "same shape")),
    ("REL_ACCEL_TEST", "leg", ("weibull arrhenius", CALIBRATED), ("p-value",)),
    ("REL_ACCEL_TEST", "lot", ("weibull arrhenius factor(lot)", CALIBRATED), ("p-value",)),
    ("REL_GOF", "leg", ("weibull", None, "runs=200"), ("KS p-value",)),
    ("REL_GOF", "lot", ("weibull arrhenius factor(lot)", None, "runs=200"), ("KS p-value",)),
]


def unequal_groups(random, ovens):
    """The groups differ in size and in length of test, so that it matters which of them a random number goes to."""
    return [
        [name, min(life, stop), "F" if life < stop else "S", *[celsius] * (len(ovens) > 1)]
        for name, units, stop in (("X9", 7, 1500.0), ("x10", 10, 1200.0), ("B", 13, 1000.0))
        for celsius in ovens
        for life in (800 * random.weibull(2, units)).round(1).tolist()
    ]


@pytest.mark.parametrize(("name", "heading", "arguments", "labels"), QUESTIONS)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6))
def test_the_order_of_rows_changes_no_simulated_p_value(name, heading, arguments, labels, seed):
    random, ovens = np.random.default_rng(seed), (125, 150) if "arrhenius" in arguments[0] else (125,)
    headings = [heading, "hours", "status", *["temperature"] * (len(ovens) > 1)]
    rows = unequal_groups(random, ovens)
    orders = rows, rows[::-1], [rows[place] for place in random.permutation(len(rows))]
    tables = [call(name, [headings, *order], *arguments) for order in orders]
    for label in labels:
        first, *others = (get(table, label) for table in tables)
        assert 0 < first <= 1
        assert others == [first, first]


def test_the_order_of_rows_changes_nothing_in_the_ratio_test():
    rows = unequal_groups(np.random.default_rng(1), (125,))
    rows += [[name, 300.0, "S"] for name in ("X9", "B", "B", "x10")]
    first, second = (
        call("REL_DIST_TEST", [["leg", "hours", "status"], *r], None, "pool=yes") for r in (rows, rows[::-1])
    )
    for label in ("weibull p-value", "lognormal p-value"):
        assert get(first, label) == get(second, label)
