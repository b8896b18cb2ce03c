"""Each rule against its own example, and the manual's table of rules against the code."""

from pathlib import Path

import numpy as np
import pytest

import relxl
from relxl.sheet.cells.options import read_options
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.life.reader import life_table, read_life
from relxl.sheet.reading.life.rules.order import RULES
from relxl.sheet.reading.model.model_text import read_model_text
from tests.sheet.reading.grids import grid

EACH_RULE = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)


def _outcome(rule, rules):
    options = read_options([[rule.options]], READING)
    table = life_table(grid(rule.example.replace("; ", ";").replace(",", "|")), options=options)
    try:
        reading = read_life(table, read_model_text(rule.model).laws, options, rules=rules)
    except relxl.RelError as error:
        return str(error)
    data = reading.data
    if rule.doubts:
        return " ".join(map(str, reading.roles.doubts))
    columns = [data.start, data.end, data.count, *([] if data.entry is None else [data.entry])]
    return "; ".join(
        ",".join(f"{value:g}".replace("inf", "") for value in row) for row in np.transpose(columns)
    )


def _holds(rule, outcome):
    return outcome == rule.reads if rule.reads else (rule.refuses or rule.doubts) in outcome


@EACH_RULE
def test_a_rule_does_what_its_example_says(rule):
    assert len(list(filter(None, (rule.reads, rule.refuses, rule.doubts)))) == 1
    assert _holds(rule, _outcome(rule, RULES)), _outcome(rule, RULES)


@EACH_RULE
def test_the_example_needs_its_rule(rule):
    assert not _holds(rule, _outcome(rule, [other for other in RULES if other is not rule]))


def manual_row(rule):
    given = [f"`{text}`" for text in (rule.example, rule.options, rule.model) if text not in ("", "weibull")]
    verb = "Refuses " if rule.refuses else "Doubts " if rule.doubts else ""
    return f"| {rule.name.capitalize()} | {rule.summary} | {verb}{' with '.join(given)} |"


def test_the_manual_lists_the_rules_in_their_order():
    page = (Path(relxl.__file__).parents[1] / "docs/your-data.md").read_text(encoding="utf-8")
    table = "\n".join(map(manual_row, RULES))
    assert table in page, f"docs/your-data.md should have these rows:\n{table}"
