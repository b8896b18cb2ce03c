"""The stresses in use: a box for each level, under the heading of its column in the data."""

from __future__ import annotations

import re
from collections.abc import Sequence

from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import Cells, first_of
from relxl.templates.kit.page import Pane
from relxl.templates.kit.style import Rule

MOST_STRESSES = 3
_STRESS = "Stress, from the list"
_TWO_LINES = 32  # pixels


class UseCondition:
    """`headings` are formulas for the model's stresses, in its order, and are empty for those that it lacks.

    The user chooses the heading over each box, so a level keeps its meaning when the model or the table changes.
    `example` is the first heading and its level. A level that no stress takes is named in a warning.

    `levels` names the row to pass as a stress, in the model's order; `headed` adds its headings, and `option` is
    the same as one text. `opening` starts a sentence, as in "At Vdd = 1.2 V, ", and is `otherwise` if the model has
    no stress. `read` is the result that gives the headings: while it is refused, no level is called unused.
    """

    def __init__(
        self,
        pane: Pane,
        headings: Sequence[str],
        example: tuple[str, float],
        read: Table | None,
        name: str = "use_stress",
        label: str = "Level in use",
        otherwise: str = "",
        rule: Rule = style.TEXT,
    ) -> None:
        book = pane.book
        self.headings = [book.figure(heading) for heading in headings]
        titles, boxes = _ask(pane, self.headings, example, name, label, rule)
        own = [_key(book, titles[0, box], f'{boxes[0, box]}<>""') for box in range(len(headings))]
        self.cells: list[Cells] = []
        places, faults = [], []
        for heading in self.headings:
            key = _key(book, heading, "TRUE")
            tests = "".join(f"IF({key}={each},{box}," for box, each in enumerate(own, 1))
            places.append(place := book.figure(f'IF({key}="",0,{tests}0{")" * len(own)})'))
            level = f'IF({place}=0,"",INDEX({boxes.as_range},1,{place}))'
            self.cells.append(book.workings.listed("in use", heading, level)[1])
            wanted = f'Choose "[{heading}]" beside "{_STRESS}", and type its level under it.'
            faults.append(sentences.either(book, f'AND({heading}<>"",{place}=0)', wanted))
            if rule.condition:
                met = re.sub(r"\bx\b", str(self.cells[-1]), rule.condition)
                faults.append(
                    sentences.either(book, f"AND({place}>0,NOT({met}))", f'"{label}" needs {rule.wanted}.')
                )
        self.levels, self.headed = f"{name}_levels", f"{name}_headed"
        row, sources = self.cells[0].through(self.cells[-1]), " ".join(map(str, self.headings))
        book.define(self.levels, row, sources, first_of(*(fault.strip("[]") for fault in faults)))
        book.define(self.headed, Cells(row.sheet, row.area._replace(top=row.area.top - 1)), self.levels)
        unused = "".join(_if_unused(book, titles[0, n], boxes[0, n], n + 1, places) for n in range(len(own)))
        known = f"NOT(ISERROR({read.cells[0, 0]}))" if read else "TRUE"
        book.warnings[self.levels] = book.figure(f'IF({known},{sentences.words(book, unused)},"")')
        one, *others = self.cells
        self.option = str(book.figure(f'{one}&""' + "".join(f'&IF({c}="",""," | "&{c})' for c in others)))
        stated = "".join(
            sentences.either(book, f'{heading}<>""', " and " * bool(place) + _stated(book, heading, level))
            for place, (heading, level) in enumerate(zip(self.headings, self.cells, strict=True))
        )
        self.opening = sentences.either(book, f'{self.headings[0]}<>""', f"At {stated}, ", otherwise)


def _ask(
    pane: Pane, headings: Sequence[Cells], example: tuple[str, float], name: str, label: str, rule: Rule
) -> tuple[Cells, Cells]:
    """A row for the headings, each with a list of the model's, and a row for their levels."""
    book, page, blanks = pane.book, pane.page, [None] * (len(headings) - 1)
    line = pane.rows()
    titles = line[0, 1 : 1 + len(headings)]
    page.worksheet.set_row_pixels(line.area.top - 1, _TWO_LINES)
    page.put(line[0, 0], _STRESS)
    book.define(f"{name}_choices", book.workings.listed("stresses to choose", *headings).as_range)
    for place, title in enumerate((example[0], *blanks)):
        page.put(titles[0, place], title, style.INPUT, {"font_size": 8, "text_wrap": True})
    page.offer(titles, f"={name}_choices", strict=False)
    hint = "°C or 358 K" if rule is style.TEXT else "°C for a temperature" if "°C" in example[0] else ""
    boxes = pane.ask_each(label, (example[1], *blanks), rule, hint)
    book.define(f"{name}_headings", titles)
    book.define(name, boxes)
    return titles, boxes


def _key(book: Book, heading: Cells, condition: str) -> Cells:
    """A heading as it is compared. A temperature with no unit is in °C."""
    return book.figure(f'IF({condition},LOWER(TRIM(SUBSTITUTE({heading},"(°C)",""))),"")')


def _if_unused(book: Book, title: Cells, box: Cells, number: int, places: Sequence[Cells]) -> str:
    whose = sentences.either(book, f'{title}=""', "has no heading above it, and", f'for "[{title}]"')
    unused = "AND(" + ",".join((f'{box}<>""', *(f"{place}<>{number}" for place in places))) + ")"
    return sentences.either(book, unused, f"The level [{box}] {whose} is not used by this model. ")


def name_and_unit(book: Book, heading: Cells) -> tuple[Cells, Cells]:
    """The heading "Vdd (V)" gives "Vdd" and " V"."""
    bracket = book.figure(f'IF(RIGHT({heading},1)=")",IFERROR(FIND("(",{heading}),0),0)')
    return (
        book.figure(f"IF({bracket}>1,TRIM(LEFT({heading},{bracket}-1)),{heading})"),
        book.figure(f'IF({bracket}>1," "&MID({heading},{bracket}+1,LEN({heading})-{bracket}-1),"")'),
    )


def _stated(book: Book, heading: Cells, level: Cells) -> str:
    """Such as "Vdd = 1.2 V". A level typed as text has its own unit."""
    name, unit = name_and_unit(book, heading)
    return f"[{name}] = " + sentences.either(book, f"ISNUMBER({level})", f"[{level}|=][{unit}]", f"[{level}]")
