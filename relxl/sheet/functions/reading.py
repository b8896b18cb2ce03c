"""How a table of life data was read."""

from __future__ import annotations

from relxl.sheet.cells.layout import Rows, note_rows
from relxl.sheet.cells.options import NO_OPTIONS, Options, choice
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.problem import read_any_model
from relxl.sheet.runtime.arguments import Data, Laws
from relxl.sheet.runtime.registry import Example, Group, function

SHOW = choice(
    "show",
    "columns; sentence, for one text; or facts, for the time's heading and unit, the totals and the stresses.",
    ("columns", "sentence", "facts"),
)
_TABLE = [["Hours", "Condition", "Operator"], [120, "Failed", "A"], [410, "Operational", "B"]]


@function(
    Group.TABLES,
    Example((_TABLE,), "status", "the table given", (2, 1)),
    options=(SHOW, *READING),
    parameters=True,
    headed=True,
)
def rel_reading(data: Data, model: Laws | None = None, options: Options = NO_OPTIONS) -> Rows | str:
    """How each column of your table is read: as the time, the status, a stress and so on, or not at all.

    If a column is read wrongly, name the right one in the options, as in "time=Hours; status=Condition". Give the
    same options to the functions that fit the table.

    Args:
        model: The model that you will fit, or its laws alone. It decides which columns are stresses.
    """
    problem = read_any_model(data, model, options)
    account = problem.account
    doubts = problem.reading.roles.doubts if problem.reading else ()
    sentence = " ".join([account.sentence, *map(str, doubts)])
    if options[SHOW] == "sentence":
        return sentence
    if options[SHOW] == "facts":
        stresses = enumerate(problem.stresses.written_names, 1)
        return [
            ["fact", "value"],
            ["time heading", account.time_heading],
            ["time unit", account.time_unit],
            ["layout", account.layout],
            ["units", problem.data.units],
            ["failures", problem.data.failures],
            ["sentence", sentence],
            *([f"stress {number}", name] for number, name in stresses),
        ]
    rows = ([column.name, str(column.use), column.detail] for column in account.columns)
    return [["column", "read as", "detail"], *rows, *note_rows(problem.notes)]
