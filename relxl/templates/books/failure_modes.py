"""Several failure modes in one accelerated test (after Nappa & Drandova 2014)."""

from __future__ import annotations

from relxl.sheet.examples.modes import SIMULATED_TWO_MODES
from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import as_text
from relxl.templates.kit.charts import KEY
from relxl.templates.kit.data_sheet import WITH_STRESSES, DataSheet
from relxl.templates.kit.grid import Column, mirrored
from relxl.templates.kit.page import PASTE_HERE, Page
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.study import Study, ask_laws
from relxl.templates.kit.use import UseCondition

_INPUTS = "The inputs are on the Modes sheet."
_MOST_MODES, _LISTED, _ECHOED, _PRINTED, _ROWS = 3, 6, 4, 125, 1000


def build(book: Book) -> None:
    data = DataSheet(book, [["temperature (°C)", "hours", "status"], *SIMULATED_TWO_MODES[1:]])
    study = Study(book, "model", read=("data", "laws"))
    question = "Do these units fail in more than one way, and what does that mean for life in use?"
    page = Page(book, "Modes", "Failure modes", question, PASTE_HERE)
    left, right = page.panes()
    left.section("Inputs")
    ask_laws(left, "laws")
    use = UseCondition(left, study.stress_headings, ("temperature (°C)", 125), study.facts)
    left.ask(
        "most_modes",
        "Most modes to try",
        2,
        style.one_of(1, 2, _MOST_MODES),
        "3 takes about four times as long",
    )
    left.ask(
        "candidate",
        "Candidate to use",
        1,
        style.one_of(*range(1, _LISTED + 1)),
        "its place in the list below",
    )
    study.ask_mission(left, 8760, 0.01)
    study.ask_limits(left, "censored=1")
    left.section("The most probable candidates", "REL_MODES")
    call = study.options.call("REL_MODES", "data", "laws", "most_modes", more="SIZE")
    listed, rows = book.table("candidates", call, 32, 5), range(1, _LISTED + 1)
    shown = left.grid(
        Column("model", mirrored(listed, 1, rows)),
        Column("modes", mirrored(listed, 0, rows)),
        Column("loglik", mirrored(listed, 2, rows), style.HUNDREDTHS),
        Column("BIC", mirrored(listed, 3, rows), style.HUNDREDTHS),
        Column("probability", mirrored(listed, 4, rows), style.CHANCE),
    )
    chosen = shown["model"].through(shown["probability"])
    page.when(chosen[:, 0], f"ROW(x)-{chosen.area.top - 1}=candidate", {"bg_color": style.MID_BLUE})
    book.figure(
        'IFERROR(IF(ISNUMBER(INDEX(candidates,candidate+1,3)),INDEX(candidates,candidate+1,2),""),"")',
        "mixture",
    )
    book.figure('IF(mixture="","",mixture&" "&laws)', "model", "That candidate has no fit. Choose another.")
    study.predict(left, "In use", use)
    fit = _parameters(study)
    plot = ProbabilityPlot(study, "plot", use, bands=False, curved=True)
    plot.show(right, "Probability plot: a bend marks a change of mode", "[mixture]", KEY, 20)
    count = book.figure("INDEX(candidates,candidate+1,1)")
    chance = f"SUMIF({listed.column(0)},{count},{listed.column(4)})"
    modes = sentences.either(book, f"{count}=1", "one failure mode", f"[{count}] failure modes")
    sure = sentences.either(book, f"{chance}>0.999", "above 99.9%", f"of [{chance}|3%]")
    found = f"The data show {modes}, with a probability {sure}. The model is [mixture]. "
    answer = page.answer(found + study.predicted(fit, use), notes=[listed, fit], reading=study.reading)
    _units(study, data)
    data.write("120 units, simulated with two lognormal modes.", WITH_STRESSES, answer, study.reading)


def _parameters(study: Study) -> Table:
    book, question = (
        study.book,
        "What share of the units does each mode take, and how does stress speed it up?",
    )
    page = Page(book, "Fit", "The fit of each mode", question, _INPUTS)
    left, right = page.panes()
    fit = study.show_fit(left, "Parameters of [mixture]", 28)
    right.section("How to read it")
    right.text(
        "Mode 1 has the shortest life at the middle stress of the test. A weight is the share of all units "
        "that belong to that mode. Each mode has its own coefficients, so a mode that is rare or late in the test can "
        "still be the first to appear in use."
    )
    modes = "".join(sentences.aside(book, _mode(book, fit, number)) for number in range(1, _MOST_MODES + 1))
    single = sentences.either(
        book, 'ISERROR(FIND("+",mixture))', "All units share one [mixture] mode.", modes
    )
    page.answer(single, "fit", notes=[fit], reading=study.reading)
    return fit


def _mode(book: Book, fit: Table, number: int) -> str:
    weight, energy = fit.get(f"weight {number}"), fit.get(f"Ea {number}")
    heat = sentences.either(book, f"ISNUMBER({energy})", f", with an Ea of [{energy}|3] eV")
    return sentences.either(
        book, f"ISNUMBER({weight})", f"Mode {number} takes [{weight}|3%] of the units{heat}. "
    )


def _units(study: Study, data: DataSheet) -> None:
    book = study.book
    question = "To which mode does each row of the data most probably belong?"
    how = f"{_INPUTS} This sheet shows the first {_ROWS:,} rows, and prints the first {_PRINTED}."
    page = Page(
        book, "Units", "Each unit's mode", question, how, [130] * _ECHOED, [110, *[160] * _MOST_MODES]
    )
    left, right = page.panes()
    right.section("Its mode", "REL_MODES_ASSIGN")
    call = study.call("REL_MODES_ASSIGN", more="SIZE")
    table = book.table("membership", call, _ROWS + 1, 1 + _MOST_MODES, f"{data.height}+10")
    shown = page.at(right.row, right.left, _ROWS + 1, 1 + _MOST_MODES)
    # IFERROR stands outside. Inside a branch of IF, Calc would work it out over the whole table for every cell.
    page.spill_headed(shown, f'IFERROR(IF({table.labels}="note","",membership),"")', style.THOUSANDTHS)
    page.format_results(shown[1:, 0], style.FIGURES, call)
    right.row += _PRINTED + 1
    # relxl passes over titles and blank rows, and then its rows no longer stand beside the data's.
    assigned = f'SUMPRODUCT(({as_text(table.column(0))}<>"")*({table.labels[1:]}<>"note"))'
    book.figure(f"IF({assigned}=MIN({_ROWS},{data.height}-1),1,0)", "aligned")
    left.section("The row of the data")
    source = data.block(1, 1, _ROWS + 1, _ECHOED)
    echo = page.at(left.row, left.left, _ROWS + 1, _ECHOED)
    page.spill_headed(echo, f'IF(aligned*({source}<>""),{source},"")')
    first, *others = (f"COUNTIF({table.column(0)},{number})" for number in range(1, _MOST_MODES + 1))
    counts = f"[{first}] belong to mode 1" + "".join(
        sentences.either(book, f"{count}>0", f", [{count}] to mode {number}")
        for number, count in enumerate(others, 2)
    )
    astray = " The data have a title or blank rows, so they cannot be shown beside the modes."
    page.answer(
        f"Of the rows on this sheet, survivors included, {counts}."
        + sentences.either(book, "aligned", "", astray),
        "membership",
    )
