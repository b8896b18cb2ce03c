"""Rules for the tables of qualification reports, which spread lots or readouts over the columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relxl.errors import Cause, Fix
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.options import CUMULATIVE, STATUS
from relxl.sheet.reading.life.roles import NO_COLUMN, Roles
from relxl.sheet.reading.life.rules.named import claim
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.life.rules.stacking import (
    any_labelled,
    each,
    numbered_alike,
    readout_in,
    readout_times,
    stacked,
    with_lots,
)
from relxl.sheet.reading.table.column import Column, is_missing, label_text, unclear
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.table.evidence import holds_counts, holds_numbers, holds_readouts, is_filled, rises
from relxl.sheet.reading.table.summaries import ends_apart
from relxl.sheet.reading.table.totals import TOTALS
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import FAILURE_COUNTS, STATUS_ROLES, Role, role_of
from relxl.sheet.reading.vocabulary.phrases import OUT_OF
from relxl.sheet.reading.vocabulary.statuses import Says
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Ints

_PASSING = Tag.STAYING | {"pass", "ok"}
_SHORT_LABEL = re.compile(r"[A-W]|[A-Z]{0,3}[-#]?\d\w*")
_MOST_FAILS = 20
_YEARS = range(1990, 2060)


def _holds_tallies(column: Column) -> bool:
    """Whether most of its texts are such as "1/77". "3/2024" is a month, and "3/8" under "size" a fraction."""
    if not column.has_words or not any(map(OUT_OF.fullmatch, column.first_texts[:5])):
        return False
    texts = [text for text in column.texts[:50] if not is_missing(text)]
    pairs = [(int(match[1]), int(match[2])) for match in map(OUT_OF.fullmatch, texts) if match]
    if 2 * len(pairs) < len(texts) or column.heading.has(Tag.DATE, Tag.CALENDAR):
        return False
    if column.heading.has(Tag.FAILING, _PASSING, Tag.RESULT_OF_TEST) or any(0 in pair for pair in pairs):
        return True
    sizes = list(map(max, pairs))
    labels = role_of(column.heading) in (Role.SERIAL, Role.STRESS, Role.MODE) or column.heading.has(
        Tag.NOT_A_RESULT
    )
    labels = labels or column.heading.key in Tag.BATCH | Tag.CATEGORY or all(size in _YEARS for size in sizes)
    return not labels and 2 * min(sizes) > max(sizes)


def _are_results(roles: Roles, columns: list[Column]) -> bool:
    """Whether the tallies are the table's results, and not labels or working columns beside other results."""
    if roles.fails:
        return columns == [roles.fails]
    if any(map(holds_numbers, roles.headed(*FAILURE_COUNTS))):
        return False
    if any(column.heading.has(Tag.FAILING, Tag.RESULT_OF_TEST) for column in columns):
        return True
    listed_units = any(column not in columns for column in roles.headed(*STATUS_ROLES))
    if listed_units and not any(text.startswith("0") for column in columns for text in column.texts[:50]):
        return False
    times = list(filter(holds_numbers, roles.headed(Role.TIME)))
    return len(columns) > 1 or all(map(holds_readouts, times))


@rule(
    "Hours,Lot 1,Lot 2; 168,0/77,1/77; 500,2/77,0/76",
    reads="0,168,0; 168,500,2; 500,,75; 0,168,1; 168,500,0; 500,,76",
)
def lots_across(roles: Roles) -> Roles | None:
    """`1/77` is 1 new failure among 77 units. Lots may run across or down."""
    columns = [column for column in ((roles.fails,) if roles.fails else roles.free) if _holds_tallies(column)]
    if not columns or roles.status or len(roles.table.columns) < 2 or not _are_results(roles, columns):
        return None
    columns = [column for column in columns if not column.heading.has(Tag.TOTAL)] or columns
    roles, columns = _under_their_headings(roles, columns)
    pairs = [_tallies(column) for column in columns]
    if roles.options[TOTALS] is not False and _ends_in_total(columns, pairs):
        roles = roles.given(
            f"Left out {columns[-1].title}: the sums of the other columns (if it is data, give totals=no).",
            others=tuple(column for column in roles.others if column is not columns[-1]),
        )
        columns, pairs = columns[:-1], pairs[:-1]
    times = readout_times(roles, columns)
    long, which, cells = stacked(roles.given(fails=NO_COLUMN), columns)
    fails, units = zip(*map(dict.__getitem__, each(pairs, which), cells), strict=True)
    for role, counts in (("fails", fails), ("units", units)):
        column = long.new_column(role, list(counts))
        if len(columns) == 1:  # a message then names the user's own column
            column.heading = replace(column.heading, text=columns[0].heading.text)
        long = long.given(tallied=True, **{role: column})
    return _with_headings(long, columns, which, times)


def _ends_in_total(columns: Sequence[Column], pairs: Sequence[dict[Any, tuple[float, float]]]) -> bool:
    """Whether the last column adds up the failures and units of the others, and is not headed as they are."""
    if len(columns) < 3 or not ends_apart([column.heading.text for column in columns]):
        return False
    counts = np.array(
        [[own.get(cell, (0, 0)) for cell in c.cells] for c, own in zip(columns, pairs, strict=True)]
    )
    return np.array_equal(counts[-1], counts[:-1].sum(axis=0))


def _with_headings(long: Roles, columns: Sequence[Column], which: Ints, times: Column | None) -> Roles:
    """The headings of stacked columns are their readout `times`, or else their lots."""
    told = long.options[CUMULATIVE]
    long = long.given(
        cumulative=any(c.heading.has(Tag.CUMULATIVE) for c in columns) if told is None else told
    )
    if times is None:
        return with_lots(long, columns, which) if len(columns) > 1 else long
    time = long.new_column(times.heading.text, each(times.cells, which))
    return long.given(time=time, rows_are_legs=len(columns) > 1)


def _under_their_headings(roles: Roles, columns: list[Column]) -> tuple[Roles, list[Column]]:
    """Headings that are mostly numbers, as in "Lot, 168, 500", were taken for the first row of data."""
    tops = [column.cells[0] for column in columns]
    if len(roles.table) < 2 or any(is_missing(top) or OUT_OF.fullmatch(str(top)) for top in tops):
        return roles, columns
    if any(column.heading.text for column in columns):
        return roles, columns
    body = np.arange(1, len(roles.table))

    def headed(column: Column) -> Column:
        top, below = column.cells[0], column.take(body)
        return below if is_missing(top) else below.with_cells(below.cells, read_heading(label_text(top)))

    origins = [column.origin for column in columns]
    table = replace(roles.table, columns=tuple(map(headed, roles.table.columns)), rows=roles.table.rows[body])
    roles = roles.mapped(headed, table)
    return claim(roles) or roles, [c for c in (roles.fails, *roles.others) if c and c.origin in origins]


def _tallies(column: Column) -> dict[Any, tuple[float, float]]:
    """The failures and the units that each distinct cell gives."""
    found = {text: match for text in column.texts if (match := OUT_OF.fullmatch(text))}
    column.refuse(
        ~column.among(found) & ~column.blank,
        ", where failures out of a sample belong, such as 1/77. A sheet may turn 1/77 into a date: format the "
        "cells as text, and type it again.",
    )
    pairs = {text: (float(match[1]), float(match[2])) for text, match in found.items()}
    passing, failing = column.heading.has(_PASSING), column.heading.has(Tag.FAILING)
    if passing and failing:  # "pass/fail" or "fail/pass"
        flip = next(word for word in column.heading.words if word in _PASSING | Tag.FAILING) in _PASSING
        return {text: (pair[flip], sum(pair)) for text, pair in pairs.items()}
    if all(first > second for first, second in pairs.values()):  # "77/0" has the sample first
        pairs = {text: (second, first) for text, (first, second) in pairs.items()}
    column.refuse(
        column.among(text for text, (f, n) in pairs.items() if f > n), ", more failures than units."
    )
    if passing:
        return {text: (units - passed, units) for text, (passed, units) in pairs.items()}
    if not failing and all(2 * first > units for first, units in pairs.values()):
        column.refuse(
            ~column.blank, ', which could count failures or passes. Put "fails" or "passed" in the heading.'
        )
    return pairs


def _readout_columns(roles: Roles) -> list[Column]:
    columns = [column for column in roles.free if not column.heading.key.isalpha() and readout_in(column)]
    return columns if len(columns) > 1 and readout_times(roles, columns) else []


def _lettered_lots(roles: Roles) -> list[Column]:
    """Small counts under labels such as "A" or "W12", beside a schedule of readouts."""
    columns = [
        c for c in roles.headed(Role.UNKNOWN) if _SHORT_LABEL.fullmatch(c.heading.text) and holds_counts(c)
    ]
    times = [roles.time] if roles.time else roles.headed(Role.TIME)
    if len(columns) < 2 or len(times) != 1 or not (rises(times[0]) and holds_readouts(times[0])):
        return []
    return columns if max(np.nanmax(column.values) for column in columns) <= _MOST_FAILS else []


@rule("Lot,Qty,168 h,500 h; A,77,0,2", reads="0,168,0; 168,500,2; 500,,75")
def counts_across(roles: Roles) -> Roles | None:
    """Plain counts of failures may run across too, given the size of a lot."""
    if roles.fails or roles.status or STATUS in roles.options or not any_labelled(roles.others):
        return None
    lettered = _lettered_lots(roles)
    columns = _readout_columns(roles) or numbered_alike(roles.free) or lettered
    columns = list(filter(is_filled, columns))
    rest = [column for column in roles.headed(*STATUS_ROLES, *FAILURE_COUNTS) if holds_numbers(column)]
    rest = [column for column in rest if not column.heading.has(Tag.TOTAL)]
    if not columns or rest or not all(map(holds_counts, columns)):
        return None
    times = readout_times(roles, columns)
    if not (roles.units or any(map(holds_counts, roles.headed(Role.UNITS, Role.COUNT)))):
        if times is None and not lettered and not any(np.any(column.values == 0) for column in columns):
            return None
        raise unclear(
            Cause.SAMPLE,
            f"{listed(columns)} look like counts of failures, but nothing says how many units were tested.",
            columns,
            Fix("For the size of a lot", example=True, units=77),
            "For measurements over time, use REL_DEGRADE_TIMES.",
        )
    long, which, cells = stacked(roles, columns)
    return _with_headings(long.given(fails=long.new_column("fails", cells)), columns, which, times)


@rule("SN,168 h,500 h; 1,P,F; 2,P,P", reads="168,500,1; 500,,1")
def verdicts_across(roles: Roles) -> Roles | None:
    """A unit may have a pass or a fail under each readout."""
    if not any_labelled(roles.others) or roles.used or not (columns := _readout_columns(roles)):
        return None
    times = readout_times(roles, columns)
    if times is None or not all(status.kinds(column) <= {Says.SURVIVED, Says.FAILED} for column in columns):
        return None
    said = np.array([status.read_status([column], None)[1] for column in columns])
    time = times.numbers()[:, np.newaxis]
    passed = np.where(said == status.SURVIVED, time, 0).max(axis=0)
    failed = np.where(said == status.FAILED, time, np.inf).min(axis=0)
    for column, row, readout in zip(columns, said, time, strict=True):
        column.refuse(
            (row == status.SURVIVED) & (readout > failed), ", after the unit had failed. Fix one of them."
        )
    roles = roles.given(others=tuple(column for column in roles.others if column not in columns))
    roles = roles.given(start=roles.new_column(times.heading.text.replace("time", "start"), passed.tolist()))
    return roles.given(time=roles.new_column(times.heading.text, failed.tolist()), stacked=tuple(columns))
