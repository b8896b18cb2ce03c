"""Sentences built from live cells.

In a sentence, [x] is the text of the formula x. [x|3] gives a number to 3 figures and [x|=] as it was typed;
[x|3%] and [x|=%] do so in percent, and `share` in percent or ppm.
TEXT is avoided, since its patterns change with the user's locale.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from relxl.sheet.cells.layout import CAUTION_MARK, HEADINGS
from relxl.templates.kit.book import NO_RELXL, Book, Table
from relxl.templates.kit.cells import Cells, as_text, literal

_SLOT = re.compile(r"\[([^][|]+)(?:\|([\d=])(%?))?\]")
NO_ANSWER, WARNING = "No answer.", "Warning:"
PPM_BELOW = 0.001
_MISSING = "A figure that this answer needs does not exist for these inputs."


def is_live(sentence: str) -> bool:
    return bool(_SLOT.search(sentence))


def words(book: Book, sentence: str) -> str:
    """The formula of a sentence."""
    pieces, end = [], 0
    for slot in _SLOT.finditer(sentence):
        value, figures, percent = slot.groups()
        pieces += [literal(sentence[end : slot.start()]), _number(book, value, figures, percent)]
        end = slot.end()
    return "&".join(piece for piece in [*pieces, literal(sentence[end:])] if piece != '""') or '""'


def either(book: Book, condition: str, if_so: str, if_not: str = "") -> str:
    """The part of a sentence that depends on a condition."""
    return f"[{book.figure(f'IF({condition},{words(book, if_so)},{words(book, if_not)})')}]"


def share(book: Book, value: str, like: str = "") -> str:
    """A fraction in percent, or in ppm if it is small. Limits take the unit of their estimate, which is `like`."""
    percent = either(book, f"IFERROR(1*{value}>0.9995,FALSE)", "over 99.9%", f"[{value}|3%]")
    small = f"AND({like or value}>0,{like or value}<{PPM_BELOW})"
    return either(book, f"IFERROR({small},FALSE)", f"[1000000*{value}|3] ppm", percent)


def share_with_limits(book: Book, value: str, lower: str, upper: str, lead: str = "") -> tuple[str, str]:
    """The words for a fraction, and those for its limits, in brackets after `lead`."""
    return share(book, value), f"({lead}{share(book, lower, value)} to {share(book, upper, value)})"


def if_passed(book: Book, allowed: str) -> str:
    return either(book, f"{allowed}=0", "If none fails", f"With at most [{allowed}] failed")


def p_value(book: Book, value: object) -> str:
    return either(book, f"{value}<0.001", "p < 0.001", f"p = [{value}|2]")


def _number(book: Book, value: str, figures: str | None, percent: str | None) -> str:
    if figures is None:
        return value
    x = str(book.figure(f"100*({value})" if percent else value))
    text = as_typed(x, 10) if figures == "=" else _to_figures(x, int(figures))
    return str(book.figure(f'IF(ISNUMBER({x}),{text}{"&" + literal(percent) if percent else ""},"n/a")'))


def as_typed(x: object, digits: int = 7) -> str:
    """A number with more `digits` than this is given with a power of ten."""
    plain = f'IF({x}=INT({x}),FIXED({x},0),ROUND({x},10)&"")'
    return f'IF({x}=0,"0",IF(OR(ABS({x})<0.0001,ABS({x})>={10**digits}),{_scientific(x, 6)},{plain}))'


def _to_figures(x: str, figures: int) -> str:
    power = f"INT(LOG10(ABS({x})))"
    plain = f"FIXED({x},IF({power}=3,0,{figures - 1}-{power}))"
    return f'IF({x}=0,"0",IF(OR(ABS({x})<0.0001,ABS({x})>=1000000000),{_scientific(x, figures)},{plain}))'


def _scientific(x: object, figures: int) -> str:
    power = f"INT(LOG10(ABS({x}))+0.000000001)"
    return f'ROUND({x}/10^{power},{figures - 1})&"E"&{power}'


def answer(book: Book, sentence: str, needs: str = "", refused: str = NO_ANSWER, doubts: str = "") -> str:
    """The formula of a sentence that gives way to the first refusal behind it.

    `needs` has the names of further results, shown beside the sentence, whose refusals it reports first.
    `doubts` is a sentence that, unless it is empty, stands first as a warning.
    """
    formula = words(book, sentence)
    said, troubles = book.figure(formula), book.troubles(f"{needs} {formula}")
    first = f'IF(ISERROR({said}),{literal(_MISSING)},"")'
    for cell in reversed([book.workings.figure("check", trouble) for trouble in troubles]):
        first = f'IF({cell}<>"",{cell},{first})'
    trouble = book.workings.figure("first trouble", first)
    message = str(trouble)
    if any('"REL_' in each for each in troubles):
        # T changes nothing, but keeps Excel 365 from showing an @.
        logged = f'IFERROR(T(REL_GET(REL_ERRORS({trouble}),{trouble},"message")),{literal(NO_RELXL)})'
        message = f'IF(LEFT({trouble},4)="REL_",{logged},{trouble})'
    if not doubts:
        return f'IF({trouble}="",{said},{literal(refused + " ")}&{message})'
    doubt = book.figure(f'IFERROR({words(book, doubts)},"")')
    warned = f'IF({doubt}="","","{WARNING} "&{doubt})&{said}'
    return f'IF({trouble}="",{warned},{literal(refused + " ")}&{doubt}&{message})'


def aside(book: Book, sentence: str, refused: str = "") -> str:
    """A part of an answer that may fail alone. It then gives `refused` and the cause, or without that, nothing."""
    part = answer(book, sentence, refused=refused) if refused else f'IFERROR({words(book, sentence)},"")'
    return f"[{book.workings.figure('aside', part)}]"


def first_caution(book: Book, table: Table) -> str:
    """The part of a sentence that has the first caution marked in a parameter table: a note, or a remark."""
    if table.cells.area.width != len(HEADINGS):
        return ""
    marks = book.workings.array(f"marks of {table.name}", as_text(table.cells[:, -1]), len(table.cells))
    row = book.figure(f"MATCH({literal(CAUTION_MARK)},{marks},0)")
    text = f'INDEX({table.cells},{row},IF(INDEX({table.labels},{row})="note",2,3))&" "'
    return f"[{book.figure(f'IFERROR({text},{literal(str())})')}]"


def notes(book: Book, tables: Iterable[Table], charted: Iterable[Table], said: Cells) -> Cells:
    """One cell with the refusals of `charted` and the notes of `tables`, with no note twice.

    A refusal is left out if the answer `said` is one too.
    """
    gathered = book.figure('""')
    for table in charted:
        error, message = table.cells[0, 0], table.cells[0, 1]
        answered = f'LEFT({said},{len(NO_ANSWER)})<>"{NO_ANSWER}"'
        line = f'IF(AND(ISERROR({error}),ISTEXT({message}),{answered}),"• No plot. "&{message}&"  ","")'
        gathered = book.figure(f"{gathered}&{line}")
    for table in tables:

        def added(row: int, table: Table = table, start: Cells = gathered) -> str:
            label, note, so_far = table.labels[row + 1], table.column(1)[row], "ABOVE" if row else start
            fresh = f'IF(ISNUMBER(FIND({note},{so_far})),"","• "&{note}&"  ")'
            return f'{so_far}&IFERROR(IF({label}="note",{fresh},""),"")'

        gathered = book.workings.column(f"notes of {table.name}", len(table.cells) - 1, added)[-1]
    return gathered
