"""Does one group last longer than another? Life ratios, a line for each group, and Kaplan-Meier steps."""

from __future__ import annotations

from relxl.templates.kit import sentences, simulated, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import as_text
from relxl.templates.kit.charts import KEY, Chart
from relxl.templates.kit.data_sheet import LIFE_LAYOUTS, DataSheet
from relxl.templates.kit.grid import Column, mirrored
from relxl.templates.kit.page import PASTE_HERE, Page, Pane
from relxl.templates.kit.plots import LEGS, ProbabilityPlot
from relxl.templates.kit.scales import linear_scale
from relxl.templates.kit.study import DISTRIBUTIONS, LIMITS, Study, ask_laws

_RATIOS, _MOST_GROUPS = 4, 200
_EXACT, _TIMES = 250, 60  # with more failures than this, a curve is drawn at so many times
_TESTS = {
    "same shape": ("Same shape?", "if not, no one ratio holds"),
    "same life": ("Same life?", "by the likelihood ratio"),
    "log-rank": ("Same life, by log-rank?", "assumes no distribution"),
}


def build(book: Book) -> None:
    data = DataSheet(book, simulated.SUPPLIERS)
    book.figure('distribution&" "&laws', "model")
    book.figure('model&" factor"&IF(group_column="","","("&group_column&")")', "grouped_model")
    study = Study(book, "grouped_model")
    study.options.no_parameters.add("REL_KAPLAN_MEIER")
    question = "Does one supplier, lot or design last longer than another, and by how much?"
    page = Page(book, "Compare", "Compare groups", question, PASTE_HERE)
    left, right = page.panes()
    left.section("Inputs")
    left.ask("distribution", "Distribution", "weibull", DISTRIBUTIONS, span=2)
    left.ask("group_column", "Heading of the groups", None, style.TEXT, "blank to let relxl find it", span=2)
    ask_laws(left, "laws", None)
    study.ask_limits(left, "reference=B")
    compared = book.table("compared", _groups(study, ""), 60, 7, str(_MOST_GROUPS + 30))
    reading = study.reading
    study.state_method(compared)
    _ratios(left, compared)
    plot = ProbabilityPlot(study, "plot")
    shape = f"{compared.row_of('verdict')}+1"
    caption = f"one [INDEX(compared,{shape},1)] for all: [INDEX(compared,{shape},2)|3]"
    caption = sentences.either(book, f"ISNUMBER(INDEX(compared,{shape},3))", caption)
    plot.show(right, "Probability plot, with a line for each group", caption, KEY, 18)
    own = _own_fits(page.pane(), study)
    verdict = f'SUBSTITUTE({as_text(compared.get("verdict"))},"show=groups","each group\'s own fit below")'
    answer = page.answer(f"[{verdict}]", notes=[compared, own], reading=study.reading)
    layouts = f"{LIFE_LAYOUTS}\nAdd a column with each unit's group. Or give each group a column of times."
    data.write(
        "two suppliers, simulated from Weibulls with a life ratio of 1.7.", layouts, answer, study.reading
    )
    _kaplan_meier(study, compared, plot, reading)


def _groups(study: Study, more: str) -> str:
    more = f"by={{group_column}}; {more}SIZE"
    return study.options.call("REL_GROUPS", "data", "model", "confidence", more=more, limits=True)


def _ratios(pane: Pane, compared: Table) -> None:
    others = pane.book.figure(f"{compared.row_of('same shape')}-2")
    first = sentences.either(pane.book, f"{others}>{_RATIOS}", f": the first {_RATIOS}")
    pane.section(
        "Life compared with " + sentences.aside(pane.book, f"[{compared.get('reference')}]{first}"),
        "REL_GROUPS",
    )
    pane.grid(
        *(
            Column(heading, mirrored(compared, place, range(1, _RATIOS + 1), f"{others}+2>{{row}}"))
            for place, heading in enumerate(("", "estimate", "lower", "upper"))
        )
    )
    pane.section("p-values: one below [1-confidence|=] shows a difference")
    for row, (label, hint) in _TESTS.items():
        pane.figure("", label, compared.shown(row), style.P_VALUE, hint)


def _own_fits(pane: Pane, study: Study) -> Table:
    own = pane.book.table("own_fits", _groups(study, "show=groups; "), LEGS + 4, 7, str(_MOST_GROUPS + 4))
    pane.section(f"Each group's own fit, for up to {LEGS} groups", "REL_GROUPS")
    pane.grid(*(Column(own.heading(place), mirrored(own, place, range(1, LEGS + 1))) for place in range(7)))
    return own


def _kaplan_meier(study: Study, compared: Table, plot: ProbabilityPlot, reading: str) -> None:
    book = study.book
    question = "What fraction of each group has failed by a time, with no distribution assumed?"
    page = Page(
        book, "Kaplan-Meier", "Kaplan-Meier curves", question, "The other inputs are on the Compare sheet."
    )
    left, right = page.panes()
    left.section("Inputs")
    left.ask("at_time", "Time", 1000, style.POSITIVE, study.unit)
    book.figure(as_text(compared.get("by")), "found_column")

    def curves(times: object, more: str) -> str:
        more = f"by={{found_column}}; {more}SIZE"
        return study.options.call("REL_KAPLAN_MEIER", "data", times, "confidence", more=more)

    at = book.table("at_that_time", curves("at_time", ""), 2 * LEGS + 5, 8, str(3 * _MOST_GROUPS))
    left.section(f"Failed by [at_time|=] {study.unit}, with {LIMITS}", "REL_KAPLAN_MEIER")
    rows = range(1, LEGS + 1)
    left.grid(
        Column("group", mirrored(at, 0, rows)),
        Column("at risk", mirrored(at, 2, rows)),
        *(
            Column(text, mirrored(at, n, rows), style.CHANCE)
            for n, text in enumerate(("failed", "lower", "upper"), 4)
        ),
    )
    many = book.figure(f"{compared.get('failures')}>{_EXACT}")
    last = book.figure(f"MAX({plot.time})")
    times = book.workings.column("time", _TIMES, lambda n: f'IF({many},{last}*{n}/{_TIMES - 1},"")')
    show = book.figure(f'IF({many},"table","steps")')
    longest = f"{2 * _EXACT}+{_TIMES + 4}*COUNT({plot.table.column(13)})"
    steps = book.table("steps", curves(times, f"show={{{show}}}; "), LEGS * _TIMES + 1, 8, longest)
    time, failed = (
        book.workings.array("number", f'IF(ISNUMBER({steps.column(n)}),{steps.column(n)},"")', LEGS * _TIMES)
        for n in (1, 4)
    )
    y = linear_scale(book, "Fraction failed", 0, f"0.97*MAX({failed})", percent=True)
    chart = Chart(book, linear_scale(book, study.time_title, time), y, KEY)
    for leg, colour in enumerate(style.SERIES):
        chart.line(time, failed, colour=colour, where=f"{steps.labels[1:]}={as_text(plot.leg_names[leg])}")
    plot.add_key(chart, 22)
    page.charted.append(steps)
    right.chart("The fraction failed over time", chart, 22)
    said = "".join(_failed_by(book, at, row) for row in range(1, _RATIOS + 1))
    page.answer(f"Failed by [at_time|=] {study.unit}, with {LIMITS}:{said}", notes=[at], reading=reading)


def _failed_by(book: Book, table: Table, row: int) -> str:
    name, failed, lower, upper = (f"INDEX({table.name},{row + 1},{column})" for column in (1, 5, 6, 7))
    limits = sentences.either(book, f"ISNUMBER({upper})", f" ([{lower}|2%] to [{upper}|2%])")
    known = sentences.either(book, f"ISNUMBER({failed})", f"[{failed}|2%]{limits}", "not known")
    return sentences.either(book, f"ISNUMBER(INDEX({table.name},{row + 1},2))", f" [{name}]: {known}.")
