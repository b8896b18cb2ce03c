"""Tests in which the stress changes with time."""

from __future__ import annotations

from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice
from relxl.sheet.reading.history.ramps import RAMP
from relxl.sheet.reading.history.table import joined
from relxl.sheet.reading.life.options import KEEP, READING
from relxl.sheet.runtime.arguments import Data, Table
from relxl.sheet.runtime.registry import Example, Group, function

SHOW = choice(
    "show",
    "table; profile, for only the steps; or packed, a column of text that is quicker to pass on for a long table.",
    ("table", "profile", "packed"),
)


@function(
    Group.TABLES,
    Example(
        (
            [["hours", "status"], [140, "F"], [215, "F"], [260, "F"], [300, "S"]],
            [["from", "to", "voltage"], [0, 100, 2], [100, 200, 3], [200, 300, 4]],
        ),
        4,
        "the table given: the voltage of the third step",
        (3, 5),
    ),
    options=(*READING, KEEP, RAMP, SHOW),
    headed=True,
)
def rel_steps(data: Data, profile: Table, options: Options = NO_OPTIONS) -> Rows:
    """Life data joined to the steps or ramps of stress that the units went through, for REL_MLE and the predictions.

    For example, REL_LIFE(REL_STEPS(A1:B12, D1:F7), "weibull power", 10%, 2) is the B10 life at a constant 2 volts.

    Args:
        data: Life data, with times from the start of the test. If the legs had different profiles, add a leg column.
        profile: A row for each step, under the headings from, to and the stress, such as voltage. For a ramp add
            voltage end, or ramp rate. Add leg if the data have one.
    """
    return joined(data, profile, options, options[SHOW])
