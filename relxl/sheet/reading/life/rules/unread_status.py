"""Rules that refuse a list in which every unit would fail, where the table shows that some did not."""

from __future__ import annotations

import re

import numpy as np

from relxl.errors import Cause, Fix, RelError
from relxl.sheet.cells.values import show
from relxl.sheet.reading.life import status
from relxl.sheet.reading.life.options import ALL_FAILED, RUNOUT, STATUS, so_or_ignored
from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.life.rules.rule import rule
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.evidence import (
    has_gaps,
    holds_counts,
    holds_dates,
    holds_readouts,
    is_sequence,
    numbers_in,
    numbers_rows,
    rises,
)
from relxl.sheet.reading.vocabulary.headings import english_key, english_words
from relxl.sheet.reading.vocabulary.meanings import HARM, Role, could_be_size, misspelling_of, role_of
from relxl.sheet.reading.vocabulary.phrases import OUT_OF, SAMPLE_SIZE, SPEAKS_OF_SURVIVORS
from relxl.sheet.reading.vocabulary.statuses import Says, is_everyday
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats, totals

_CODES = frozenset({-1, 0, 1, 2, 3, 9})
_MAY_HOLD_RESULTS = tuple(set(Role) - {Role.SERIAL, Role.BATCH, Role.STRESS})
_NO_SIGN_OF_FAILURE = Tag.REMARK | Tag.DERIVED - Tag.DATE - Tag.AFTERMATH
_SURVIVORS_MARKS = Tag.SURVIVED - Tag.ALSO_A_MODE | {"x"}
_PLAIN_FAILURE = Tag.FAILING | {"broken", "dead"}
_MAY_HEAD_FLAGS = Tag.CODE | Tag.FAILING | {"condition"}
_LOWEST_LAST_RANK = 0.7  # the last of three or more failures plots above this, by every usual rule
_ROUNDING = 0.02  # of a printed fraction
_MOST_LABELS = 10  # more, under a heading such as "serial", are names
_FEWEST_AT_END = 4


def _status_fixes(column: Column) -> list[Fix]:
    if has_gaps(column) and status.kinds(column) == {Says.SURVIVED}:
        fixes = [Fix("If it is the status", status=column.name)]
    else:
        fixes = status.failure_fixes(column, status=column.name)
    return [*fixes, Fix("If it is not the status", ignore=column.name)]


def _may_be_status(column: Column, why: str) -> RelError:
    return unclear(Cause.STATUS, f"{column.title} {why}", [column], *_status_fixes(column))


@rule("time,flag; 10,1; 20,0", refuses="status=flag")
def unread_codes(roles: Roles) -> None:
    """With no status, a column of 0 and 1 or similar codes may be one."""
    for column in roles.free if roles.lives.assumed else ():
        role = role_of(column.heading)
        if role in (Role.REMOVED, Role.REMAINING) and not holds_dates(column):
            column.refuse(
                ~column.blank & (column.values != 0),
                ', but no column is headed "fails". Name the failures with fails=, or the number put on test with '
                "units=.",
                Fix("If the column does not count units", ignore=column.name),
                cause=Cause.ROLE,
            )
        if role not in (Role.UNKNOWN, Role.UNRELATED) and not column.heading.has(_MAY_HEAD_FLAGS):
            continue
        if status.is_flags(column):
            raise _may_be_status(
                column, "holds only 0 and 1, or yes and no, so it may say which units failed."
            )
        if (
            role is Role.UNKNOWN
            and not holds_dates(column)
            and misspelling_of(column.heading, ("status", "censored", "failed", "suspended"))
        ):
            raise _may_be_status(column, 'is not a known heading. Did you mean "status"?')
        if column.numeric and _holds_codes(column, roles):
            raise _may_be_status(column, "holds a few codes, so it may say which units failed.")


def _codes(column: Column) -> set[float]:
    values = numbers_in(column) if column.numeric else np.empty(0)
    small = (
        len(values)
        and values[0] in _CODES
        and np.abs(values).max() <= max(_CODES)
        and not column.heading.unit
    )
    return set(np.unique(values).tolist()) if small and not is_sequence(column) else set()


def _holds_codes(column: Column, roles: Roles) -> bool:
    codes, heading = _codes(column), column.heading
    if not codes or not codes <= _CODES or heading.has(Tag.CATEGORY - {"type"} | Tag.FEATURE | Tag.BATCH):
        return False
    if len(codes) == 1:
        return codes == {1} and has_gaps(column) and column.filled_down() is column
    # The factors of an experiment share their codes, or have each equally often.
    if -1 in codes and sum(_codes(other) == codes for other in roles.free) > 1:
        return False
    shares = np.unique(numbers_in(column), return_counts=True)[1]
    if len(codes) > 2 and shares.min() > 1 and np.ptp(shares) <= 1 and not heading.has(Tag.CODE):
        return False
    coded = heading.has(Tag.CODE) and not heading.has(HARM) and len(codes) == 2
    return coded or (min(codes) <= 0 and "type" not in heading.words) or bool(_ends_the_test(column, roles))


def _ends_the_test(column: Column, roles: Roles) -> list[object]:
    """Of two labels, the one that all the units at the longest time have, and no others. There must be several."""
    if len(set(column.cells[:20])) > 2 or len(column.distinct) != 2:
        return []
    last = roles.time.values == roles.time.values.max()
    label = column.cells[int(last.argmax())]
    return [label] if np.count_nonzero(last) > 1 and np.array_equal(column.among([label]), last) else []


@rule("time,comment; 10,; 20,still running", refuses="may mark a survivor")
def unread_words(roles: Roles) -> None:
    """With no status, words of survival or gaps in a failure's date may be one."""
    for column in roles.free if roles.lives.assumed else ():
        if (
            column.has_words
            and not column.numeric
            and (marks := _survivor_marks(column) or _ends_the_test(column, roles))
        ):
            column.refuse(
                column.among(marks),
                ", which may mark a survivor.",
                *_status_fixes(column),
                cause=Cause.STATUS,
            )
        if _is_kept_for_failures(column) and has_gaps(column):
            column.refuse(
                column.blank,
                ", so that unit may not have failed.",
                Fix("If a blank marks a survivor", status=column.name),
                ALL_FAILED,
                cause=Cause.STATUS,
            )


def _survivor_marks(column: Column) -> list[object]:
    """The cells that speak of survival, or that are the other kind beside cells that speak of failure."""
    role = role_of(column.heading)
    if role is Role.SERIAL and len(column.first_texts) > _MOST_LABELS:
        return []
    cells = status.sayings(column)
    said = {cell: each for cell, each in cells.items() if isinstance(cell, str) and each is not Says.NOTHING}
    words = set(map(english_key, said)) - {""}
    plain_failure = not words.isdisjoint(_PLAIN_FAILURE)

    def is_mark(text: str) -> bool:
        word, each = english_key(text), said[text]
        return each is not Says.FAILED and (
            (each is Says.SURVIVED and not is_everyday(text))
            or not Tag.PLANNED.isdisjoint(english_words(text)[:2])
            or (word in Tag.UNCLEAR and Says.FAILED in said.values())
            or (word in Tag.IN_PLACE and not words.isdisjoint(Tag.UNCLEAR))
            or (plain_failure and Tag.DAMAGE.isdisjoint(english_words(text)))
        )

    marks: list[object] = [text for text in said if is_mark(text)]
    marks += [cell for cell in cells if plain_failure and cell not in said]
    if (
        len(words) == 2
        and column.heading.has(Tag.CODE | {"type"})
        and not words.isdisjoint(Tag.STATUS_LETTER)
    ):
        marks += [text for text in said if english_key(text) != "f"]
    if role in (Role.SERIAL, Role.BATCH):
        return marks
    if SPEAKS_OF_SURVIVORS.search("\n".join(column.texts)):
        marks += [text for text in column.texts if SPEAKS_OF_SURVIVORS.search(text)]
    if words and (words <= _SURVIVORS_MARKS or {"f", "s"} <= words):
        marks += [text for text in said if english_key(text) not in ("", "f")]
    if len(said) == 1 and has_gaps(column):  # one mark, such as + or ✓ or yes, on some of the rows
        marks += [text for text in said if not words or said[text] is Says.YES]
    return marks


def _is_kept_for_failures(column: Column) -> bool:
    """Whether a column would be filled in only once a unit has failed."""
    heading = column.heading
    if heading.has(_NO_SIGN_OF_FAILURE) or role_of(heading) is Role.STRESS:
        return False
    ending = heading.has(Tag.END | {"out"}) or heading.key == "date"
    return heading.has(Tag.FAILING, Tag.AFTERMATH) or (ending and holds_dates(column))


@rule("20 units on test; hours; 100; 200", refuses="speaks of 20 units")
def remarks(roles: Roles) -> None:
    """A title, heading or remark may tell of units that are not listed."""
    table, lives = roles.table, roles.lives
    if lives.assumed and not roles.start:
        words = roles.time.heading.words
        if (
            len(words) > 1
            and SPEAKS_OF_SURVIVORS.search(" ".join(words))
            and not {"survival", "running"} & {*words}
        ):
            finding = f"{roles.time.title} speaks of survivors, but no column says which."
            raise unclear(Cause.STATUS, finding, [roles.time], ALL_FAILED)
        for remark in table.footnotes:
            if SPEAKS_OF_SURVIVORS.search(remark) and re.search(r"\d", remark):
                finding = f'The remark {show(remark)} speaks of survivors. Give them rows, as in "1000+".'
                raise unclear(Cause.STATUS, finding, (), ALL_FAILED)
    if not (table.titles or table.footnotes) or not _all_failed(roles):
        return
    for remark in table.titles + table.footnotes:
        size = max((int(a or b) for a, b in SAMPLE_SIZE.findall(remark[:500])), default=0)
        if size > lives.count.sum():
            raise RelError(
                f"The remark {show(remark)} speaks of {size:,} units, but the rows list {lives.count.sum():,.0f}, "
                'all failed. Give the survivors rows, as in "1000+", or leave the remark out of the range.'
            )


def _all_failed(roles: Roles) -> bool:
    return roles.lives.listed and STATUS not in roles.options and bool(np.isfinite(roles.lives.end).all())


@rule("hours,count; 400,1; 700,2; 1000,74", refuses="which 74 units share")
def end_of_test(roles: Roles) -> None:
    """With no status, many units at the longest time are survivors."""
    told = roles.status or RUNOUT in roles.options
    if told or roles.start or not _all_failed(roles) or len(roles.lives.end) < 3:
        return
    end, count = roles.lives.end, roles.lives.count
    last = end == end.max()
    if (tied := float(count[last].sum())) < _FEWEST_AT_END:
        return
    times, place = np.unique(end[~last], return_inverse=True)
    if len(times) > 1 and tied > 3 * totals(place, count[~last]).max():
        roles.time.refuse(
            np.isin(np.arange(len(roles.time)), roles.lives.source[last]),
            f", the longest time, which {tied:,.0f} units share.",
            Fix("If they had not failed", runout=f"{end.max():.15g}"),
            'Or mark them, as in "1000+".',
            ALL_FAILED,
            cause=Cause.STATUS,
        )


@rule("time,% failed; 100,2; 200,10; 300,15", refuses="only 15% failed")
def unread_failures(roles: Roles) -> None:
    """With no status, a column may count failures or give their share."""
    if not roles.others or roles.status or not _all_failed(roles):
        return
    for column in roles.headed(*_MAY_HOLD_RESULTS):
        if (
            column.has_words
            and "date" not in column.heading.words
            and any(t[:2] == "0/" for t in column.first_texts)
        ):
            column.refuse(
                column.matching(OUT_OF),
                ", which looks like failures out of a sample.",
                *so_or_ignored(column, "fails"),
                cause=Cause.ROLE,
            )
        if column.numeric and roles.lives.count.sum() >= 3:
            _check_fractions(column, roles)
        if (
            role_of(column.heading) is Role.UNKNOWN
            and holds_counts(column)
            and not (status.is_flags(column) or holds_dates(column))
        ):
            _check_tally(column, roles)


def _check_fractions(column: Column, roles: Roles) -> None:
    """A fraction failed that ends well short of 100%, or that is not the rows' own plotting positions."""
    heading = column.heading
    words = {*heading.words, heading.unit}
    name = heading.key + ("t" if heading.unit == "t" else "%" if heading.unit == "%" else "")
    named = not (
        {name, heading.key}.isdisjoint(Tag.FRACTION_ALIVE)
        and {name, heading.key}.isdisjoint(Tag.FRACTION_FAILED)
    )
    values = numbers_in(column) if named or heading.has(Tag.FAILING) else np.empty(0)
    if not len(values) or values.min() < 0:
        return
    whole = 1e6 if "ppm" in words else 100 if values.max() > 1 else 1
    if {name, heading.key} & Tag.FRACTION_ALIVE:
        failed, shares = 1 - values.min() / whole, 1 - column.values / whole
    elif {name, heading.key} & Tag.FRACTION_FAILED or (words & Tag.FAILING and words & Tag.FRACTION):
        rising = bool(np.all(np.diff(values) >= 0))  # then it may be a running total, else it is not
        failed = (values.max() if rising or not words & Tag.FAILING else values.sum()) / whole
        shares = column.values / whole
    else:
        return
    if failed < _LOWEST_LAST_RANK:
        raise unclear(
            Cause.SAMPLE,
            f"By {column.title} only {100 * failed:.3g}% failed, but the rows list no survivors. Give them rows, as "
            'in "1000+". For readouts, name the counts with fails= and units=.',
            [column],
            ALL_FAILED,
        )
    # Beside exact times, F(t) may be a fitted curve, which strays from the ranks too.
    if (words & Tag.FAILING or holds_readouts(roles.time)) and _strays_from_ranks(shares, roles):
        raise unclear(
            Cause.SAMPLE,
            f"{column.title} looks like the share of a larger sample at each time, but each row would be read as "
            "one failure. For readouts, give the counts, and name them with fails= and units=.",
            [column],
            ALL_FAILED,
        )


def _strays_from_ranks(shares: Floats, roles: Roles) -> bool:
    """Whether shares rise with time, but outside the steps of the rows' own fraction failed.

    Every usual plotting position of the ith of n failures lies between (i − 1)/n and i/n.
    """
    lives = roles.lives
    order = np.argsort(lives.end, kind="stable")
    time, shares = lives.end[order], shares[lives.source][order]
    if not np.all(np.diff(shares) >= 0):
        return False
    steps = np.append(0, np.cumsum(lives.count[order])) / lives.count.sum()
    below, above = (steps[np.searchsorted(time, time, side)] for side in ("left", "right"))
    return bool(np.any((shares < below - _ROUNDING) | (shares > above + _ROUNDING)))


def _check_tally(column: Column, roles: Roles) -> None:
    """Whole numbers beside rising times, which a count falls by, or which include 0, or are headed as harm."""
    values, count = column.values, roles.count
    sized = count and could_be_size(count.heading) and len(values) > 2 and np.count_nonzero(values[:-1])
    if sized and np.all(-np.diff(count.values) >= values[:-1]):
        raise unclear(
            Cause.ROLE,
            f"{count.title} looks like the units at risk, and {column.title} like their failures.",
            [count, column],
            Fix("If so", fails=column.name, units=count.name),
            Fix("If not", ignore=column.name),
        )
    if column.heading.has(Tag.SHIPPED) and not column.heading.has(
        Tag.CATEGORY | Tag.CODE | Tag.CALENDAR - Tag.SHIPPED
    ):
        raise unclear(
            Cause.OTHER_TABLE,
            f"{column.title} counts units shipped, but the rows would be read as failures. For shipments and their "
            f"returns, use REL_NEVADA. For groups seen at one age each, give inspected={column.name} and fails=.",
            [column],
        )
    harm = column.heading.has(HARM) and not column.heading.has(Tag.CODE)
    if (
        column.heading.has(Tag.FEATURE | Tag.CATEGORY | Tag.NUMBERING - {"number", "no", "#"})
        or column.heading.unit
    ):
        return
    if (
        rises(roles.time)
        and not is_sequence(column)
        and np.any(values > 0)
        and (harm or np.any(values == 0))
        and holds_readouts(roles.time)
    ):
        larger = (c for c in roles.free if c is not column and holds_counts(c) and np.all(c.values >= values))
        size = next((c.name for c in (count, *larger) if c and not numbers_rows(c)), "")
        raise unclear(
            Cause.ROLE,
            f"{column.title} may count the failures at each time.",
            [column],
            Fix("If so", example=not size, fails=column.name, units=size or 77),
            Fix("If not", ignore=column.name),
        )
