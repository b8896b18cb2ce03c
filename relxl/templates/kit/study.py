"""A table of life data with its model: the inputs, fit and predictions that many workbooks share."""

from __future__ import annotations

from relxl.sheet.reading.model.model_text import EITHER
from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import as_text
from relxl.templates.kit.options import OptionsCell
from relxl.templates.kit.page import Pane
from relxl.templates.kit.use import MOST_STRESSES, UseCondition

_POSITIVE = ("weibull", "lognormal", EITHER, "loglogistic", "exponential")
POSITIVE_LIVES, DISTRIBUTIONS = style.one_of(*_POSITIVE), style.one_of(*_POSITIVE, "normal")
LAWS = style.one_of(
    "arrhenius",
    "eyring",
    "voltage",
    "power",
    "reciprocal",
    "black",
    "peck",
    "arrhenius voltage",
    strict=False,
)
LIMITS = "[confidence|=%] limits"
THERMAL = 'OR(LEFT(laws,9)="arrhenius",LEFT(laws,6)="eyring")'  # the first of the input `laws`


def ask_confidence(pane: Pane, name: str = "confidence") -> None:
    pane.ask(name, "Confidence", 0.9, style.CONFIDENCE, "two-sided")


def ask_laws(pane: Pane, name: str, laws: str | None = "arrhenius") -> None:
    pane.ask(name, "Law for each stress", laws, LAWS, "blank for a test at one condition", 2, optional=True)


def fact(facts: Table, label: str) -> str:
    """The formula for a text in a table of `show=facts`, or for "" if it has none."""
    return f'IFERROR({as_text(facts.get(label))},"")'


def stress_headings(facts: Table) -> list[str]:
    return [fact(facts, f"stress {number}") for number in range(1, MOST_STRESSES + 1)]


class Study:
    """`data` and `model` are formulas. `prefix` starts its names, where a workbook has several studies.

    `read` has the table and the model to report on, if they are not these. `unnamed` stands in for a missing unit.
    `unit` and `reading` are parts of sentences: the unit of time, and how the table was read.
    """

    def __init__(
        self,
        book: Book,
        model: str,
        data: str = "data",
        prefix: str = "",
        read: tuple[str, str] | None = None,
        options: OptionsCell | None = None,
        unnamed: str = "time units",
    ) -> None:
        self.book, self.data, self.model, self.prefix = book, data, model, prefix
        self.options = options or OptionsCell(book, prefix)
        self.confidence = f"{prefix}confidence"
        call = self.options.call("REL_READING", *(read or (data, model)), more="show=facts; SIZE")
        self.facts = book.table(f"{prefix}reading", call, 20, 2)
        unit = book.figure(fact(self.facts, "time unit"))
        book.figure(f'IF({unit}="","{unnamed}",{unit})', f"{prefix}time_unit")
        self.unit = f"[{prefix}time_unit]"
        self.time_title = sentences.either(book, f'{unit}=""', "Time", f"Life, {self.unit}")
        self.reading = f"[{book.figure(fact(self.facts, 'sentence'))}]"
        self.stress_headings = stress_headings(self.facts)

    def call(self, function: str, *arguments: object, more: str = "", limits: bool = False) -> str:
        """As `OptionsCell.call`, for a function whose first arguments are the data and the model."""
        return self.options.call(function, self.data, self.model, *arguments, more=more, limits=limits)

    def ask_mission(self, pane: Pane, time: float, fraction: float) -> None:
        pane.ask("mission", "Mission time", time, style.POSITIVE, self.unit)
        pane.ask(
            "fraction", "Fraction failed that ends life", fraction, style.FRACTION, "10% gives the B10 life"
        )

    def ask_limits(self, pane: Pane, example: str, simulated: bool = True) -> None:
        """The confidence, the method and the options. `example` is an option."""
        ask_confidence(pane, self.confidence)
        self.options.ask_method(pane, simulated)
        self.options.ask(pane, example)

    def show_fit(self, pane: Pane, title: str, rows: int, more: str = "") -> Table:
        pane.section(title, "REL_MLE")
        call = self.call("REL_MLE", self.confidence, more=f"{more}SIZE", limits=True)
        fit = pane.table(f"{self.prefix}fit", call, rows, 5)
        self.state_method(fit)
        return fit

    def state_method(self, table: Table) -> None:
        """Adds to `reading` the method that gave a table's limits, which may not be the one chosen."""
        remark = self.book.figure(as_text(table.get("method", 3)))
        closing = sentences.either(self.book, f'{remark}=""', ".", f" ([{remark}]).")
        self.reading += sentences.aside(self.book, f" Limits: [{table.get('method')}]{closing}")

    def predict(self, pane: Pane, title: str, use: UseCondition | None = None) -> None:
        """Defines `life` and `pfail`, with their limits."""
        pane.section(title)
        pane.headings("", "estimate", "lower", "upper")
        rest = (use.levels if use else "", self.confidence)
        life = self.call("REL_LIFE", "fraction", *rest, more="rows=1", limits=True)
        pane.limits("life", f"Time to [fraction|=%] failed, {self.unit}", life)
        pfail = self.call("REL_PFAIL", "mission", *rest, more="rows=1", limits=True)
        pane.limits("pfail", f"Failed by [mission|=] {self.unit}", pfail, style.SHARE)
        pane.in_ppm("pfail")

    def predicted(self, fit: Table, use: UseCondition | None = None, closing: str = "") -> str:
        """The words for what `predict` shows. `closing` stands last, unless no unit failed."""
        book, unit, opening = self.book, self.unit, use.opening if use else ""
        pfail, limits = sentences.share_with_limits(book, "pfail", "pfail_lower", "pfail_upper", f"{LIMITS} ")
        some = (
            f"{opening}{pfail} of units fail by [mission|=] {unit} {limits}. The time to [fraction|=%] failed is "
            f"[life|3] {unit} ([life_lower|3] to [life_upper|3]).{closing}"
        )
        none = (
            f"{opening}{sentences.share(book, 'pfail_upper')} or less of units fail by [mission|=] {unit}, and the "
            f"time to [fraction|=%] failed is at least [life_lower|3] {unit}, at [confidence|=%] confidence. No unit "
            "failed in the test, so there is no estimate."
        )
        return sentences.either(book, f"{fit.get('failures')}>0", some, none)


def parameters_in_words(fit: Table, book: Book, most: int, level: bool = True) -> str:
    """Such as "shape 1.26   scale 1,643". Without `level` it leaves out the one that depends on the stress."""
    words = ""
    for row in range(1, most + 1):
        label = fit.labels[row]
        wanted = f"{fit.row_of('loglik')}>{row + 1}"
        if not level:
            wanted = f'AND({wanted},{label}<>"scale",{label}<>"mu",{label}<>"lambda")'
        words += sentences.either(book, wanted, f"[{label}] = [{fit.cells[row, 1]}|3]    ")
    return words
