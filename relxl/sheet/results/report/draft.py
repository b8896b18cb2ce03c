"""A report while it is written. What was found before a refusal stays, and helps the user to fix it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from relxl.errors import Caution, RelError
from relxl.sheet.cells.values import Cell, finite
from relxl.sheet.reading.life.reader import LifeReading
from relxl.sheet.reading.table.column import Column
from relxl.sheet.results import words
from relxl.sheet.results.report.canvas import Chart
from relxl.sheet.results.report.stress_inputs import StressInput

CAUTION = "Caution:"
_FIGURES = 4
_LONGEST_ANSWER = 680  # characters


@dataclass(frozen=True)
class Doubt:
    """It names its columns or the model, and says what to choose."""

    text: str
    columns: Sequence[Column] = ()


@dataclass(frozen=True)
class Figure:
    """`values` are the estimate and its limits, rounded for reading. One that does not exist is blank."""

    label: str = ""
    values: tuple[Cell, ...] = (None, None, None)
    remark: str = ""
    formula: str = ""


@dataclass(frozen=True)
class ColumnLine:
    """A row of the list of columns. The labels say what its two yellow cells take, and are empty if nothing."""

    name: str
    first_values: str = ""
    read_as: str = ""
    value_label: str = ""
    coefficient_label: str = ""
    doubted: bool = False


@dataclass
class Report:
    """`doubts` follow the answer, and `notes` stand apart. `hints` are for the inputs that apply, by label.

    `model` and `options` are the texts that give the same answer in a formula. `size` is the table's rows and
    columns. `life_reading` and `stresses` are what the list of `columns` is made from, and `codes` stands under it.
    """

    analysis: str = "automatic"
    model: str = ""
    options: str = ""
    reading: str = ""
    size: tuple[int, int] = (1, 1)
    life_reading: LifeReading | None = None
    stresses: list[StressInput] = field(default_factory=list)
    stress_labels: list[str] = field(default_factory=list)
    columns: list[ColumnLine] = field(default_factory=list)
    codes: str = ""
    hints: dict[str, str] = field(default_factory=dict)
    answer: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    chart: Chart | None = None
    no_chart: str = ""
    refusal: RelError | None = None
    _doubts_in_notes: int = 0

    @property
    def text(self) -> str:
        answer = ["No answer.", self.refusal.message] if self.refusal else self.answer
        shown = self.doubts[: len(self.doubts) - self._doubts_in_notes]
        more = ["The notes have more."] if self._doubts_in_notes else []
        return " ".join([*answer, *(f"{CAUTION} {doubt.text}" for doubt in shown), *more])

    @property
    def status(self) -> str:
        return "refused" if self.refusal else "caution" if self.doubts else "answered"

    def add(self, label: str, *values: object, remark: str | None = "", formula: str = "") -> None:
        numbers = [number for number in map(finite, values) if number is not None]
        figures = max(_FIGURES, words.figures_to_tell(numbers))
        cells = [value if type(value) is str else _rounded(finite(value), figures) for value in values]
        self.figures.append(
            Figure(label, (*cells, None, None, None)[:3], remark or "", formula and f"={formula}")
        )

    def take(self, notes: Iterable[str]) -> None:
        """The notes of a function's result. Its cautions become doubts."""
        for note in notes:
            if isinstance(note, Caution):
                self.doubts.append(Doubt(note))
            else:
                self.notes.append(note)

    def section(self, title: str = "") -> None:
        """A blank row, and then any title."""
        if self.figures and self.figures[-1].label:
            self.figures.append(Figure())
        if title:
            self.add(title)

    def refuse(self, refusal: RelError) -> None:
        self.refusal, self.figures, self.chart, self.no_chart = refusal, [], None, ""

    def tidy(self) -> None:
        """Where the answer is too long for its place, its last sentences and then its last doubts become notes."""
        self.doubts = list({doubt.text: doubt for doubt in self.doubts}.values())
        while len(self.text) > _LONGEST_ANSWER and len(self.answer) > 1 and not self.refusal:
            self.notes.insert(0, self.answer.pop())
        while len(self.text) > _LONGEST_ANSWER and len(self.doubts) - self._doubts_in_notes > 1:
            self._doubts_in_notes += 1
            self.notes.insert(0, f"{CAUTION} {self.doubts[-self._doubts_in_notes].text}")
        self.notes = list(dict.fromkeys(self.notes))


def _rounded(value: float | None, figures: int) -> float | None:
    """Whole digits are kept up to a million, since counts and criteria such as AIC are compared by them."""
    if value is None:
        return None
    return float(round(value)) if 10 ** (figures - 1) <= abs(value) < 1e6 else words.rounded(value, figures)
