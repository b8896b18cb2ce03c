"""Limits from a complete sample of a normal measurement."""

from __future__ import annotations

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells import layout
from relxl.sheet.cells.common_options import PADDING, SIDES
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice
from relxl.sheet.cells.values import Grid
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.runtime.arguments import Confidence, Numbers, Table
from relxl.sheet.runtime.registry import Example, Group, function
from relxl.stats.closed_form.normal_sample import NormalSample
from relxl.stats.inference.estimates import DEFAULT_CONFIDENCE, LimitRequest
from relxl.stats.numerics.arrays import Floats, check_fraction

METHOD = choice(
    "method",
    "exact uses the noncentral t. lecture uses the approximation of ECE 510, which is too narrow in the tail.",
    ("exact", "lecture"),
)
# Nine values with the mean and deviation of lecture 9, Ex 9.1, which prints no raw data.
_VALUES = [[2.088376 + 0.511308 * side] for side in (-1, -1, -1, -1, 0, 1, 1, 1, 1)]


def _sample(values: Grid) -> tuple[NormalSample, list[str]]:
    table = read_table(values, "values")
    if len(table.columns) != 1:
        raise RelError(
            f"values has {len(table.columns)} columns. Select the one row or column of measurements."
        )
    numbers = table.columns[0].without_units().numbers(blanks=True)
    missing = np.isnan(numbers)
    notes = [f"{missing.sum()} cells marked as missing are left out."] if missing.any() else []
    return NormalSample.of(numbers[~missing]), [*table.notes, *notes]


@function(
    Group.RATES, Example((_VALUES,), 1.771442, "lecture 9, Ex 9.1a", (1, 2)), options=(SIDES,), headed=True
)
def rel_normal_limits(
    values: Table, confidence: Confidence = DEFAULT_CONFIDENCE, options: Options = NO_OPTIONS
) -> Rows:
    """Mean and standard deviation of a normal sample, with exact limits by t and χ².

    Args:
        values: A row or column of measurements, with or without a heading.
        confidence: Confidence level of each pair of limits. Default 90%.
    """
    sample, notes = _sample(values)
    request = LimitRequest(confidence, options[SIDES], "exact")
    facts = [
        ("loglik", sample.loglik()),
        ("AIC", 4 - 2 * sample.loglik()),
        ("units", sample.size),
        ("failures", sample.size),
    ]
    return layout.parameter_table(
        sample.estimates(request), facts, layout.confidence_rows(request), notes=notes
    )


@function(
    Group.RATES,
    Example((_VALUES, 0.022750132, 0.9), 0.2440411, "lecture 9, Ex 9.1b, by the noncentral t", (0, 1)),
    options=(METHOD, SIDES, *PADDING),
)
def rel_normal_percentile(
    values: Table, fraction: Numbers, confidence: Confidence | None = None, options: Options = NO_OPTIONS
) -> Floats:
    """The value below which a fraction of a normal population lies. With confidence: estimate, lower, upper.

    Args:
        values: A row or column of measurements, with or without a heading.
        fraction: Fraction of the population below the value. Several fractions give one row each.
        confidence: Confidence level of the limits. Leave it out for the estimate alone.
    """
    sample, _ = _sample(values)
    check_fraction(fraction)
    if confidence is None:
        return sample.percentile(fraction)[:, None]
    limits = sample.exact_limits if options[METHOD] == "exact" else sample.lecture_limits
    return np.column_stack(
        [sample.percentile(fraction), *limits(fraction, LimitRequest(confidence, options[SIDES]))]
    )
