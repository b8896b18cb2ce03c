"""Every recorded call gives the answer that its release gave: values, labels, positions and size."""

import pytest

import relxl
from tests.release import answers, records
from tests.release.corrections import is_corrected, may_grow

CALLED = sorted(
    {
        (release, line["call"][0])
        for release in records.RELEASES
        for line in records.load(release, "calls.jsonl")
    }
)


def formula(call, word):
    """The call as a formula, with named tables left as their names."""

    def text(value, marks=";,"):
        if isinstance(value, list):
            return marks[0].join(text(part, marks[1:]) for part in value)
        return "" if value is None else str(value)

    arguments = (f"{{{text(value)}}}" if isinstance(value, list) else text(value) for value in call[1:])
    return f"{call[0]}({', '.join(arguments)})" + (f" with {word}" if word else "")


def change(release, line, word):
    corrected = is_corrected(release, formula(line["call"], word))
    try:
        rows = answers.ask(line["call"], word, records.load(release, "tables.json"))
    except relxl.RelError as refusal:
        return None if corrected else f"is now refused: {refusal.message}"
    growth = None if may_grow(line["call"], word) else answers.growth(line, rows)
    return growth or (None if corrected else answers.changed_cell(line, rows))


@pytest.mark.parametrize(("release", "name"), CALLED)
def test_a_function_answers_as_it_was_released(release, name):
    changes = [
        f"{formula(line['call'], word)}: {why}"
        for line in records.load(release, "calls.jsonl")
        if line["call"][0] == name
        for word in line["words"]
        if (why := change(release, line, word))
    ]
    assert not changes, "\n".join(["Fix these, or list a correction in corrections.py:", *changes])


RELEASED = [["parameter", "estimate"], ["shape", 1.5], ["units", ""], ["verdict", "x" * 50], ["note", "Old."]]


@pytest.mark.parametrize(
    ("rows", "breaks"),
    [
        ([*RELEASED[:2], ["units", "New text."], ["verdict", "Reworded."], ["note", "New."]], False),
        (RELEASED[:4], False),
        ([*RELEASED, ["note", "One more."]], True),
        ([[*row, ""] for row in RELEASED], True),
        (RELEASED[:3], True),
        ([row[:1] for row in RELEASED], True),
        ([row[::-1] for row in RELEASED], True),
        ([RELEASED[0], ["shape", 1.5001], *RELEASED[2:]], True),
        ([RELEASED[0], ["beta", 1.5], *RELEASED[2:]], True),
        ([*RELEASED[:3], ["verdict", "#N/A"]], True),
    ],
)
def test_what_counts_as_a_break(rows, breaks):
    answer = answers.written(RELEASED)
    assert bool(answers.growth(answer, rows) or answers.changed_cell(answer, rows)) == breaks


HEADINGS = ["parameter", "estimate", "lower", "upper"]


@pytest.mark.parametrize(
    ("table", "has_floor"),
    [
        (lambda x: [["time", "residual"], [10, -0.4], [20, x], [30, 0.3]], True),
        (lambda x: [HEADINGS, ["Ea", 0.4, x, 0.8]], True),
        (lambda x: [HEADINGS, ["shift", x, -0.3, 0.3]], True),
        (lambda x: [[x, -0.3, 0.3]], True),
        (lambda x: [[x]], False),
        (lambda x: [[0.01, x, 0.3]], False),
        (lambda x: [["time", "pfail", "y"], [10, x, -20.7], [1000, 0.4, -0.7], [2000, 0.9, 0.8]], False),
        (lambda x: [HEADINGS, ["mu", -2, -3, -1], ["lambda", 0.01, x, 0.3], ["loglik", -300, "", ""]], False),
        (lambda x: [["fact", "value"], ["mu", -2], ["lambda", x], ["loglik", -300]], False),
        (lambda x: [HEADINGS, ["C", x, -2e-9, 4e-9]], False),
    ],
)
def test_only_a_figure_that_is_near_zero_by_chance_has_the_scale_of_those_beside_it(table, has_floor):
    answer = answers.written(table(1e-9))
    assert answers.changed_cell(answer, table(1.000001e-9)) is None
    for rounded in (1.001e-9, 1e-9 - 2e-8):
        assert (answers.changed_cell(answer, table(rounded)) is None) == has_floor
    assert answers.changed_cell(answer, table(1e-4))
