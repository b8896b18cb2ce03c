"""Evaluates every formula after those that it reads."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sequence

from relxl.errors import RelError
from relxl.sheet.cells.values import Grid, Value
from relxl.sheet.runtime import dispatch, error_log
from relxl.sheet.runtime.registry import Function
from relxl.stats.numerics import caps
from relxl.stats.numerics.progress import tallied
from relxl.workbook.engine.cellwise import ARRAY_CELLS
from relxl.workbook.engine.engine import Engine
from relxl.workbook.engine.index import AreaIndex
from relxl.workbook.engine.node import Answer, Node
from relxl.workbook.engine.placement import Placement
from relxl.workbook.engine.references import Reference, Spill, Unsupported, address
from relxl.workbook.engine.results import Recalculation, Result
from relxl.workbook.engine.translation import translate
from relxl.workbook.files.addresses import Area
from relxl.workbook.files.book import Book
from relxl.workbook.files.package import Package
from relxl.workbook.files.xlsx import read_book

FORMULAS = 250_000
# Where a result spills, and what OFFSET reads, is known only afterwards, so a pass may call for another.
_PASSES = 50


Answerer = Callable[[str, Sequence[Value]], Value]


def recalculate(data: bytes, name: str = "The workbook", answer: Answerer | None = None) -> Recalculation:
    """Recalculate the bytes of an .xlsx. Raises RelError, with `name` in its message, if they are not one.

    `answer` takes the place of relxl's functions, for a caller that has their results already.
    """
    return recalculate_package(Package(data, name), answer)


def recalculate_package(package: Package, answer: Answerer | None = None) -> Recalculation:
    book = read_book(package)
    sizes = [formula.area.size for sheet in book.sheets.values() for formula in sheet.formulas]
    advice = "Recalculate it in Excel or Calc."
    caps.check_work(len(sizes), FORMULAS, f"The number of formulas in {package.name}", advice)
    caps.check_work(
        sum(sizes), ARRAY_CELLS, f"The number of cells that formulas fill in {package.name}", advice
    )
    return Recalculation(package, book, _Calculator(book, answer).run())


class _Calculator:
    def __init__(self, book: Book, answer: Answerer | None) -> None:
        self.book, self.given_answer = book, answer
        self.engine = Engine(book, self._call)
        self.nodes = [
            Node(sheet, formula, formula.area, sheet.grid(formula.area))
            for sheet in book.sheets.values()
            for formula in sheet.formulas
        ]
        self.placement = Placement(book, self.nodes)
        self.totals: AreaIndex[Node] = AreaIndex()
        self.skipped: AreaIndex[Node] = AreaIndex()
        self.unseen_spills: list[Node] = []
        self.changed: list[Node] = []
        self.reshaped = False
        self.current: Node

    def run(self) -> list[Result]:
        for node in self.nodes:
            try:
                node.translation = translate(self.book, node.sheet, node.formula, self.engine.knows)
            except Unsupported as reason:
                self._skip(node, str(reason))
            if node.translation.totals:
                self.totals.add(node.where, node)
        restless = any(node.restless for node in self.nodes)
        passes = 0
        while not passes or self.reshaped or (restless and self.changed):
            passes += 1
            self.changed, self.reshaped = [], False
            for node in tallied(self._in_order(), len(self.nodes), "formulas"):
                self._update(node)
            for node in self.changed[:] if passes >= _PASSES else ():
                self._skip(node, "does not settle on one value, so it may be circular")
        return [node.result() for node in self.nodes]

    def _in_order(self) -> Iterator[Node]:
        """Depth first, so each formula comes after those that it reads. Those in a cycle are skipped."""
        waiting: AreaIndex[Node] = AreaIndex()
        left = {node: node.where for node in reversed(self.nodes) if not node.skipped}
        for node, where in left.items():
            waiting.add(where, node)
        for start in self.nodes:
            path = {start: None} if start in left else {}
            while path:
                node = next(reversed(path))
                needed = None if node.skipped else waiting.first(node.translation.reads)
                if needed is None:
                    path.popitem()
                    waiting.remove(left.pop(node))
                    yield node
                elif needed in path:
                    self._skip(node, "is part of a circular reference")
                else:
                    path[needed] = None

    def _update(self, node: Node) -> None:
        if node.skipped:
            return
        certain = self.skipped.first(node.translation.reads)
        if source := certain or self._possible_source(node):
            cause = node.cause = source.cause or source
            depends = "depends" if certain else "may depend"
            self._skip(node, f"{depends} on {address(cause.sheet, cause.area)}, which was not evaluated")
            return
        try:
            node.whole = self._evaluate(node)
            self._put(node, *self.placement.place(node))
        except Unsupported as reason:
            self._skip(node, str(reason))

    def _possible_source(self, node: Node) -> Node | None:
        """A skipped formula that OFFSET may reach, or that might have spilled into a cell that is read."""
        for read in node.translation.reads if self.unseen_spills else ():
            if read.sheet.get(read.area.top, read.area.left) is None:
                for other in self.unseen_spills:
                    if self.placement.might_reach(other, read):
                        return other
        return self.skipped.first(node.translation.roams)

    def _evaluate(self, node: Node) -> Grid:
        translation = node.translation
        if translation.totals and any(sheet.hides_rows for sheet, _ in translation.reads):
            raise Unsupported("takes a subtotal on a sheet with hidden rows")
        if translation.totals and self.totals.first(translation.reads):
            raise Unsupported("takes a subtotal of other subtotals")
        for reference in translation.roams:
            self.engine.load(reference)
        self.current, node.refusals = node, []
        pieces = [self._spilled(piece) if isinstance(piece, Spill) else piece for piece in translation.pieces]
        return self.engine.evaluate(node.where, pieces)

    def _spilled(self, spill: Spill) -> Reference | str:
        sheet, area = spill.anchor
        node = self.placement.anchors.get((sheet, area.top, area.left))
        return node.where if node else "#REF!"

    def _call(self, number: int, arguments: list[Value]) -> Value:
        node = self.current
        call = node.translation.calls[number]
        for place, direct in call.direct.items():
            source = self._spilled(direct) if isinstance(direct, Spill) else direct
            arguments[place] = _cells(source) if isinstance(source, Reference) else source
        if self.given_answer:
            return self.given_answer(call.function.name, arguments)
        if not call.function.pure:
            # The log is rebuilt, or REL_ERRORS would list what an earlier pass refused for want of inputs.
            error_log.clear()
            for name, message in (refusal for other in self.nodes for refusal in other.refusals):
                error_log.record(name, RelError(message))
            return dispatch.evaluate(call.function.name, arguments).value
        answer = node.answers[number] = _answer(call.function, arguments, node.answers.get(number))
        node.refusals += answer.refusals
        return answer.value

    def _put(self, node: Node, area: Area, values: Grid) -> None:
        sheet, before = node.sheet, node.area
        if area == before and _same(sheet.grid(area), values):
            return
        self.changed.append(node)
        if area != before:
            self.reshaped, node.area = True, area
            sheet.put(before, [[None] * before.width] * before.height)
            self.engine.refresh(sheet, before)
        sheet.put(area, values)
        self.engine.refresh(sheet, area)

    def _skip(self, node: Node, reason: str) -> None:
        """Leave a formula at its stored value for good. Whatever reads it will be skipped in turn."""
        if node.skipped:
            return
        node.skipped, node.refusals = reason, []
        self._put(node, node.formula.area, node.stored)
        self.skipped.add(node.where, node)
        self.reshaped = True  # what has already read it must be looked at again
        if self.placement.may_spill_unseen(node):
            self.unseen_spills.append(node)


def _answer(function: Function, arguments: list[Value], last: Answer | None) -> Answer:
    digest = _digest(arguments)
    if last and last.digest == digest:
        return last
    error_log.clear()
    value = dispatch.evaluate(function.name, arguments).value
    return Answer(digest, value, error_log.latest())


def _digest(arguments: list[Value]) -> bytes:
    digest = hashlib.blake2b()
    for argument in arguments:
        rows = argument if isinstance(argument, list) else [[argument]]
        digest.update(pickle.dumps(len(rows)))
        for start in range(0, len(rows), caps.CHUNK_ROWS):
            digest.update(pickle.dumps(rows[start : start + caps.CHUNK_ROWS]))
    return digest.digest()


def _cells(reference: Reference) -> Grid:
    area = reference.sheet.trimmed(reference.area)
    if area.size > caps.RANGE_CELLS:
        raise Unsupported(f"reads {area.size:,} cells, over the cap of {caps.RANGE_CELLS:,}")
    return reference.sheet.grid(area)


def _same(old: Grid, new: Grid) -> bool:
    """TRUE is not 1, and the text #N/A is not the error."""
    return old == new and all(list(map(type, a)) == list(map(type, b)) for a, b in zip(old, new, strict=True))
