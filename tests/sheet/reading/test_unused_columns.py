"""No column is dropped in silence, and an innocent one does not stop the answer."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relxl
from relxl.sheet.cells.options import NO_OPTIONS, read_options
from relxl.sheet.reading.life.account import Use
from relxl.sheet.reading.life.options import READING
from relxl.sheet.reading.problem import read_problem
from relxl.sheet.reading.vocabulary.phrases import STATISTIC, TOTAL
from relxl.sheet.reading.vocabulary.words import Tag
from tests.sheet.reading.grids import grid, lives, problem
from tests.support import get

CLEAN = [
    "Hours;113;247;391;562;718;904",
    "Cycles;5600;1200;9500;3400;11000;4100",
    "Hours|Status;113|F;247|F;391|S;562|F;1000|S;1000|S",
    "Life (h)|Failed|Count;562|1|2;113|1|1;904|0|9;247|1|1;1475|0|30;391|1|4",
    "Start|End|Count;0|10|1;10|20|2;20|30|3;30|40|4;40|50|3;50||9",
    "time|fails|units;24|0|77;48|1|77;96|0|77;168|2|77;500|1|77;1000|3|77",
]
KNOWN = sorted(
    word for word in frozenset().union(*Tag) if not (TOTAL.fullmatch(word) or STATISTIC.fullmatch(word))
)
UNKNOWN = ["widget", "Spool", "zeta"]
WORDS = st.sampled_from(KNOWN) | st.sampled_from([*UNKNOWN, "A", "Lot 1", "168 h"])
HEADINGS = st.lists(WORDS, min_size=1, max_size=2).map(" ".join)
CELLS = st.sampled_from(
    [
        st.integers(0, 2).map(float),
        st.integers(1, 90).map(float),
        st.integers(44_000, 46_000).map(float),
        st.integers(1, 9999).map(lambda number: number / 8),
        st.sampled_from(["A", "B", "C", "F", "S"]),
        st.sampled_from([None, "x", "yes", "no", 1.0]),
        st.sampled_from(["0/77", "1/77", "3/8"]),
        WORDS,
    ]
).flatmap(lambda cell: st.lists(cell, min_size=6, max_size=6).filter(lambda cells: len(set(cells)) > 1))


@settings(max_examples=400)
@given(st.sampled_from(CLEAN), HEADINGS, CELLS, st.booleans())
def test_one_more_column_changes_nothing_or_says_why(clean, heading, cells, first):
    table = grid(clean)
    more = [
        [cell, *row] if first else [*row, cell] for row, cell in zip(table, [heading, *cells], strict=True)
    ]
    expected = lives(problem(clean).data)
    try:
        read = read_problem(more, "weibull", NO_OPTIONS)
    except relxl.RelError as refusal:
        assert heading not in UNKNOWN or heading in str(refusal) or "0/77" in cells  # noqa: PT017
    else:
        use = read.account.columns[0 if first else -1]
        if lives(read.data) != expected:
            assert use.use is not Use.NOT_USED
            assert f'"{heading}"' in read.account.sentence or use.use in (Use.MODE, Use.LEG)
        elif use.detail == "It varies.":
            assert f'"{heading}"' in read.left_out
    ignoring = read_options([[f"ignore=column {1 if first else len(more[0])}"]], READING)
    assert lives(read_problem(more, "weibull", ignoring).data) == expected


@pytest.mark.parametrize(
    "column",
    [
        "Operator|Ann|Bob|Ann|Bob|Cy|Cy",
        "Line|1|2|1|2|1|2",
        "Grade|A|B|C|A|B|C",
        "Side|Left|Right|Left|Right|Left|Right",
        "Size|S|M|L|S|M|L",
        "Bolt|3/8|1/2|3/8|1/2|3/4|3/8",
        "Test date|45001|45002|45003|45010|45011|45020",
        "Pin count|48|64|48|64|100|100",
        "Number of repairs|0|2|1|0|3|1",
        "Number of welds|4|8|4|8|4|8",
        "Defect|Crack|Void|Crack|Void|Short|Open",
        "Failure code|1|2|3|1|2|3",
        "Action|Replaced|Repaired|Replaced|Replaced|Repaired|Scrapped",
        "Part number|P1|P1|P1|P2|P2|P2",
        "Material|Si|GaN|Si|GaN|Si|SiC",
        "Finish|Fine|Coarse|Fine|Coarse|Fine|Coarse",
        "Downtime (h)|4|3|6|5|2|8",
    ],
)
@pytest.mark.parametrize("clean", CLEAN[:4])
def test_an_innocent_column_is_named_and_not_used(clean, column):
    cells = column.split("|")
    read = problem(";".join(map("|".join, zip(clean.split(";"), cells, strict=True))))
    assert (lives(read.data), read.left_out) == (lives(problem(clean).data), f'Not used: "{cells[0]}".')


@pytest.mark.parametrize(
    ("table", "model", "options", "said"),
    [
        ("Serial|Hours|Comment|Oven;a1|10|noisy|1;a2|20||1;a3|35||1", "weibull", None, ""),
        (
            "Supplier|Hours;A|10;A|20;B|35",
            "weibull",
            None,
            'Not used: "Supplier". With no status, every unit failed.',
        ),
        ("Supplier|Hours;A|10;A|20;B|35", "weibull", "ignore=supplier", ""),
        (
            "Group|Hours|Mode;A|10|x;A|20|y;B|35|x",
            "weibull",
            None,
            'Pooled: "Group" and "Mode". With no status, every unit failed.',
        ),
        ("leg|T|Hours;A|85|90;A|85|70;B|125|35;B|125|20", "weibull arrhenius", None, ""),
        ("Hours|Lot 1|Lot 2;168|0/77|1/77;500|2/77|0/76", "weibull", None, 'Pooled: "lot".'),
    ],
)
def test_the_cell_beside_units(table, model, options, said):
    assert get(relxl.call("REL_MLE", grid(table), model, None, options), "units", "lower") == said
