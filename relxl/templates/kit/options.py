"""The cell in which a user types options. Several functions share it, and each takes only some of them."""

from __future__ import annotations

import re
from functools import partial

from relxl.sheet.reading.life.options import TABLE_OPTIONS
from relxl.sheet.runtime.registry import lookup
from relxl.templates.kit import style
from relxl.templates.kit.book import Book
from relxl.templates.kit.cells import Cells, literal
from relxl.templates.kit.page import Pane

_PIECES = 6  # any further options go with the sixth
_METHODS = ("calibrated", "profile", "wald", "bootstrap")


class OptionsCell:
    """Hands each function the typed options, less those that belong to another function on the same cell.

    A name that no function lists, such as a parameter or a typing mistake, goes to all, to be used or refused.
    """

    def __init__(self, book: Book, prefix: str = "") -> None:
        self.book, self._prefix = book, prefix
        self._functions: set[str] = set()
        self._names: dict[tuple[str, frozenset[str], bool], str] = {}
        self._has_method = False
        self.readers: set[str] = (
            set()
        )  # if some functions read the table for the others, only they are told how
        self.no_parameters: set[str] = (
            set()
        )  # functions that fit no model, and so are given only their own options

    def ask(self, pane: Pane, example: str, label: str = "Options, if any") -> None:
        pane.ask(f"{self._prefix}options", label, None, style.TEXT, f"such as {example}", span=2)

    def ask_method(self, pane: Pane, simulated: bool = True) -> None:
        """Without `simulated`, for tests that relxl cannot simulate."""
        choices = _METHODS if simulated else ("profile", "wald")
        hint = "calibrated is best with few failures" * simulated
        pane.ask(f"{self._prefix}method", "Method of the limits", choices[0], style.one_of(*choices), hint)
        self._has_method = True

    def call(self, function: str, *arguments: object, more: str = "", limits: bool = False) -> str:
        """The formula of a call. `more` is text for further options, and `limits` adds the chosen method.

        In `more`, {x} stands for the value of the formula x.
        """
        skipped = len(lookup(function).arguments) - 1 - len(arguments)
        withheld = frozenset(re.findall(r"(\w+)=", more) + ["method"] * (not limits))
        if self.readers and function not in self.readers:
            withheld |= {option.name for option in TABLE_OPTIONS}
        options = self._options(function, withheld, limits and self._has_method)
        if more:
            options += "&" + re.sub(r"\{(.*?)\}", r'"&\1&"', f'"{more}"').removesuffix('&""')
        return f"{function}({', '.join([*map(str, arguments), *[''] * skipped, options])})"

    def _options(self, function: str, withheld: frozenset[str], with_method: bool) -> str:
        withheld &= _options_of(function) - {"rows", "columns", "show"}
        key = (function, withheld, with_method)
        if key not in self._names:
            self._functions.add(function)
            earlier = sum(known == function for known, *_ in self._names)
            name = (
                f"{self._prefix}{function.removeprefix('REL_').lower()}_options"
                + f"_{earlier + 1}" * bool(earlier)
            )
            self._names[key] = name
            self.book.figure(self._kept(name, function, withheld, with_method), name)
        return self._names[key]

    def _kept(self, name: str, function: str, withheld: frozenset[str], with_method: bool) -> str:
        placeholder = f"the options to keep or drop in {name}"
        listed = self.book.workings.figure(placeholder, placeholder)
        self.book.last_steps.append(partial(self._list, placeholder, function, withheld))
        pieces = self._pieces()
        drops = "ISERROR" if function in self.no_parameters else "ISNUMBER"
        kept = "&".join(
            f'IF(OR({text}="",{drops}(FIND({key},{listed}))),"",{text}&"; ")' for text, key in pieces
        )
        if not with_method:
            return kept
        typed = ",".join(f'{key}="|method|"' for _, key in pieces)
        return f'{kept}&IF(OR({typed}),"","method="&{self._prefix}method&"; ")'

    def _list(self, placeholder: str, function: str, withheld: frozenset[str]) -> None:
        own, known = _options_of(function), frozenset().union(*map(_options_of, self._functions))
        names = own - withheld if function in self.no_parameters else (known - own) | withheld
        self.book.workings.fill(placeholder, literal(f"|{'|'.join(sorted(names))}|"))

    def _pieces(self) -> list[tuple[Cells, Cells]]:
        """Each option's text, and its name between bars."""
        figure, pieces = self.book.figure, []
        rest = figure(f'{self._prefix}options&""')
        for place in range(1, _PIECES + 1):
            end = figure(f'FIND(";",{rest}&";")')
            text = figure(f"TRIM(LEFT({rest},{end}-1))") if place < _PIECES else rest
            pieces.append((text, figure(f'"|"&LOWER(TRIM(LEFT({text},FIND("=",{text}&"=")-1)))&"|"')))
            rest = figure(f"MID({rest},{end}+1,LEN({rest}))")
        return pieces


def _options_of(function: str) -> frozenset[str]:
    return frozenset(option.name.lower() for option in lookup(function).options)
