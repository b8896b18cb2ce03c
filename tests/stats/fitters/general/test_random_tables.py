"""The maximum, or a refusal where there is none. `tests.benchmarks.general search` does the same on 300 tables each."""

import numpy as np
import pytest

from tests.stats.fitters.general import reference
from tests.support import refusal


@pytest.mark.parametrize(
    ("draw", "tables"),
    [(reference.late_entry, 12), (reference.changing_stress, 6), (reference.threshold, 5)],
)
def test_no_independent_search_finds_a_higher_peak(draw, tables):
    outcomes = [reference.outcome(draw, seed) for seed in range(tables)]
    assert set(outcomes) <= set(reference.SOUND)
    assert outcomes.count("the maximum") >= tables / 4


@pytest.mark.parametrize(("draw", "seed"), [(reference.late_entry, 141), (reference.changing_stress, 47)])
def test_a_start_that_strays_past_the_arithmetic_does_not_hide_the_peak(draw, seed):
    assert reference.outcome(draw, seed) == "the maximum"


def test_a_peak_at_a_readout_is_a_corner_and_is_named():
    table = reference.threshold(np.random.default_rng(144))
    readout = table.start[table.end.argmin()]
    assert f"Fix threshold={readout:.10g}" in refusal("REL_MLE", table.cells(), table.model)
