"""The one function behind the analysis sheet."""

from __future__ import annotations

from typing import Annotated

from relxl.errors import RelError
from relxl.sheet.cells.common_options import ROWS
from relxl.sheet.cells.layout import Rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice, flag, whole
from relxl.sheet.cells.values import Grid
from relxl.sheet.examples import life_tests
from relxl.sheet.results.report import views
from relxl.sheet.results.report.analyse import analyse, without_loose_columns
from relxl.sheet.runtime.arguments import Anything, Kind
from relxl.sheet.runtime.registry import Example, Group, function

AnyTable = Annotated[Grid, Kind(lambda grid, _: grid, may_be_blank=True)]  # the report words its own refusals

SHOW = choice(
    "show",
    "words, for the answer and its notes; figures, rounded for reading; formulas, for those with the formula of "
    "each; columns, for how each was read; or chart and sheet, which serve the analysis sheet.",
    views.NAMES,
)
SPARE = whole(
    "spare", "So many columns at the right of data count only if they join on to the table.", 0, 0, 100
)
QUIET = flag(
    "quiet", "yes puts a refusal in the answer's text, and gives no figures, in place of an error value."
)


@function(
    Group.FITTING,
    Example(
        (life_tests.READOUTS, [["Time", 2000]], None, "show=figures"),
        72.24,
        "lecture 9, Ex 9.2c: the percent failed",
        (2, 1),
    ),
    options=(SHOW, QUIET, SPARE),
    headed=True,
)
def rel_report(
    data: AnyTable,
    inputs: Anything | None = None,
    stress: Anything | None = None,
    options: Options = NO_OPTIONS,
) -> Rows:
    """Analyses a table and gives the answer in words. Reliability > Analyse this table builds a sheet on it.

    It picks one sample, accelerated, groups or lots from the table. The words and the figures are for reading, and
    later releases may improve them. Calculate with REL_MLE, REL_LIFE and the like.

    Args:
        data: Life data or the results of lots, with the headings.
        inputs: Two columns: any of Analysis, Model, Confidence, Method, Time, Fraction failed and Options, each
            with its value.
        stress: The use condition: a level for each stress of the model, in order. Or a list under the headings
            column, role, value and coefficient, as on the analysis sheet.
    """
    report = analyse(without_loose_columns(data, options[SPARE]), inputs, stress)
    if report.refusal and not options[QUIET]:
        raise RelError(report.refusal.message, report.refusal.code)
    return views.view(report, options[SHOW], options[ROWS])
