"""The failures to come among units in the field, from their dates or a warranty triangle; and burn-in."""

from __future__ import annotations

from relxl.templates.kit import sentences, simulated, style
from relxl.templates.kit.book import NO_RELXL, Book, Table
from relxl.templates.kit.cells import Cells, first_of, literal
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.data_sheet import DataSheet
from relxl.templates.kit.grid import Column, mirrored
from relxl.templates.kit.options import OptionsCell
from relxl.templates.kit.page import Page, Pane
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.scales import linear_scale
from relxl.templates.kit.study import LIMITS, POSITIVE_LIVES, Study, ask_confidence, parameters_in_words

_INPUTS = "The other inputs are on the Forecast sheet."
_AGES, _NOTES = 6000, 6  # the rows of life data that the records may give
_PERIODS, _LISTED, _WIDEST = 120, 36, 62
_HORIZON = style.Rule(
    f"a whole number from 1 to {_PERIODS}", f"IF(ISNUMBER(x),AND(x>=1,x<={_PERIODS},x=INT(x)),FALSE)"
)


def build(book: Book) -> None:
    dates = DataSheet(book, simulated.FIELD_DATES, 3, "dates", "Dates")
    triangle = DataSheet(book, simulated.FIELD_TRIANGLE, _WIDEST, "triangle", "Triangle")
    question = "How many of the units in the field will fail in the months to come?"
    how = (
        "Paste on the Dates sheet (installed, failed, count) or the Triangle sheet (period, shipped, then the "
        "returns of each period). Type in the yellow cells."
    )
    page = Page(book, "Forecast", "Field forecast", question, how)
    left, right = page.panes()
    left.section("The records")
    remarks = _records(left, dates, triangle)
    study = Study(book, "distribution", unnamed="periods")
    unit = study.unit
    units, failures = study.facts.get("units"), study.facts.get("failures")
    counted = f"From the [source]: [{units}|=] units, [{failures}|=] failed."
    reading = study.reading = sentences.either(book, f"ISNUMBER({units})", counted)
    left.section("The forecast")
    left.ask("distribution", "Distribution", "weibull", POSITIVE_LIVES, span=2)
    left.ask("horizon", "How far ahead", 12, _HORIZON, unit)
    left.ask(
        "shipped", "New units in each period", None, style.COUNT, "blank to count only those in the field"
    )
    ask_confidence(left)
    study.options.ask(left, "shape=1.5")
    planned = book.workings.column(
        "shipments", _PERIODS, lambda n: f'IF(AND(N(shipped)>0,{n}<N(horizon)),shipped,"")'
    )
    book.define("shipments", planned, "shipped horizon")

    def forecast(more: str) -> str:
        return study.call(
            "REL_FORECAST", "horizon", "shipments", "confidence", more=f"warranty={{warranty}}; {more}"
        )

    left.section("Failures to come", "REL_FORECAST")
    left.headings("", "estimate", "lower", "upper")
    left.limits("failures", f"In the next [horizon|=] {unit}", forecast("rows=1"), credit=False)
    periods = book.table("periods", forecast("show=periods; SIZE"), _PERIODS + 1, 7)
    y = linear_scale(book, "Failures in the period", 0, periods.column(3))
    chart = Chart(book, linear_scale(book, "From now, " + unit, 0, periods.column(0)), y)
    chart.band(periods.column(0), periods.cells[1:, 1:4], "expected", limits=LIMITS)
    right.chart("Failures in each period", chart, 15)
    _by_period(page.pane(), periods)
    fit = _fit(study)
    new = sentences.either(book, "N(shipped)>0", " This includes [shipped|=] new units in each period.")
    covered = sentences.either(
        book, "N(warranty)>0", f" It counts failures up to an age of [warranty|=] {unit}."
    )
    day = '[YEAR(as_of)]-[RIGHT("0"&MONTH(as_of),2)]-[RIGHT("0"&DAY(as_of),2)]'
    ahead = sentences.either(
        book, 'source="dates"', f"[horizon|=] {unit} after {day}", f"next [horizon|=] {unit}"
    )
    answer = page.answer(
        f"Expect about [ROUND(failures,IF(failures<10,1,0))|=] failures in the {ahead} "
        f"({LIMITS} [failures_lower|=] to [failures_upper|=]).{new}{covered} The limits include the error of the fit.",
        notes=[remarks, fit],
        reading=reading,
    )
    layout = (
        "Column A has the date of installation. Column B has the date of failure, or is blank if the unit still works. "
        "Column C may have the number of units in the row."
    )
    dates.write("a simulated fleet.", layout, answer, reading, dates=(0, 1), pixels=110)
    layout = (
        "Give one row for each shipment, oldest first. Column A names its period, and column B has the units shipped. "
        "The other columns have its returns in each period."
    )
    triangle.write("a simulated fleet.", layout, answer, reading, pixels=64)
    _burn_in(study, reading)


def _records(pane: Pane, dates: DataSheet, triangle: DataSheet) -> Table:
    """Defines `data`, the life data that the chosen records give. Returns their notes."""
    book, options = pane.book, OptionsCell(pane.book, "record_")
    pane.ask("source", "Read them from the", "dates", style.one_of("dates", "triangle"), "sheet of that name")
    pane.ask(
        "as_of", "Last date of the records", simulated.FIELD_AS_OF, style.DATE, "for dates", optional=True
    )
    pane.ask(
        "warranty", "Warranty, if any", None, style.POSITIVE, "the last age at which failures are reported"
    )
    options.ask(pane, "blank=0", "Options for the records")
    for name, sheet, left, right in (
        ("installed", dates, 1, 1),
        ("failed", dates, 2, 2),
        ("counts", dates, 3, 3),
        ("units_shipped", triangle, 1, 2),
        ("returns", triangle, 3, f"MAX(3,{triangle.width})"),
    ):
        book.define(name, sheet.block(1, left, sheet.height, right))
    dated, rest = (
        book.figure('IF(source="dates",1,0)'),
        book.figure(f'"warranty="&warranty&"; rows={_AGES}; columns=4"'),
    )
    in_months = f"unit=months; {{{rest}}}"
    ages = options.call("REL_AGES", "installed", "failed", "as_of", "counts", more=in_months, limits=True)
    nevada = options.call("REL_NEVADA", "units_shipped", "returns", more=f"{{{rest}}}", limits=True)
    formula = f"IF({dated}=1,{ages},{nevada})"
    lives = book.workings.array("life data", formula, _AGES, 4)
    rows = book.figure(f"1+COUNT({lives[:, 2]})")
    crowded = literal(
        f"The records have more than {_AGES:,} different ages. Round each date to its week or month."
    )
    said = lives[0, 1]
    message = f'IF(ISNUMBER(FIND("rows=",{said})),{crowded},IF(ISTEXT({said}),{said},{literal(NO_RELXL)}))'
    pasted = book.figure(f"IF({dated}=1,dates_trouble,triangle_trouble)")
    trouble = first_of(str(pasted), f'IF(ISERROR({lives[0, 0]}),{message},"")')
    book.define("data", f"{lives[0, 0]}:INDEX({lives},{rows},4)", formula, trouble)
    for of_each in (book.warnings, book.hiding):
        of_each["data"] = book.figure(f"IF({dated}=1,{of_each['dates']},{of_each['triangle']})")

    def after_the_lives(column: int) -> Cells:
        return book.workings.column(
            "notes", _NOTES, lambda n: f'IFERROR(INDEX({lives},{rows}+{n},{column})&"","")'
        )

    return book.define_table("record_notes", after_the_lives(1).through(after_the_lives(2)), "")


def _by_period(pane: Pane, periods: Table) -> None:
    pane.section(f"The first {_LISTED} periods", "REL_FORECAST")
    headings = ("period", "failures", "lower", "upper", "so far", "lower ", "upper ")
    rows = range(1, _LISTED + 1)
    pane.grid(*(Column(text, mirrored(periods, n, rows), style.PLAN) for n, text in enumerate(headings)))


def _fit(study: Study) -> Table:
    question = "Does the distribution follow the failures so far? The forecast is only as good as this fit."
    page = Page(study.book, "Fit", "The fit to the field data", question, _INPUTS)
    left, right = page.panes()
    left.section("Inputs")
    study.options.ask_method(left)
    fit = study.show_fit(left, "Parameters", 10)
    title = "Probability plot, with the fit and its [confidence|=%] band"
    ProbabilityPlot(study, "plot").show(right, title, parameters_in_words(fit, study.book, 2), rows=20)
    trend = sentences.either(
        study.book,
        f"{fit.get('shape', 3)}>1",
        "so the failure rate rises with age: the units wear out.",
        sentences.either(
            study.book,
            f"{fit.get('shape', 4)}<1",
            "so the failure rate falls with age: these are early failures.",
            "so the data do not show whether the failure rate changes with age.",
        ),
    )
    best, lower, upper = (f"[{fit.get('shape', column)}|3]" for column in (2, 3, 4))
    shape = sentences.aside(study.book, f" The shape is {best} ({LIMITS} {lower} to {upper}), {trend}")
    sentence = f'The model "[distribution]" is fitted to [{fit.get("failures")}|=] failures.{shape}'
    page.answer(sentence, notes=[fit], reading=study.reading)
    return fit


def _burn_in(study: Study, reading: str) -> None:
    book, question = study.book, "How long a burn-in would cut the early failures of new units to a target?"
    page = Page(book, "Burn-in", "Burn-in", question, _INPUTS)
    left, right = page.panes()
    left.section("Inputs")
    models = style.one_of("weibull", "lognormal", "limited weibull")
    left.ask("burn_in_model", "Distribution", "weibull", models, "limited: only some are weak", span=2)
    left.ask("use_time", "Time in use", 12, style.POSITIVE, study.unit)
    left.ask("target", "Fraction that may fail in it", 0.025, style.FRACTION)
    left.ask(
        "factor", "Acceleration of the burn-in", 50, style.POSITIVE, "hours of use for each hour of burn-in"
    )
    call = study.options.call(
        "REL_BURN_IN", "data", "burn_in_model", "use_time", "target", more="af={factor}; SIZE"
    )
    table = book.table("burn_in", call, 14, 5)
    left.section("Results", "REL_BURN_IN")
    left.figure("", "Hours of burn-in", table.shown("hours"), style.TENTHS)
    for label, row in (
        ("Fail in the burn-in", "fallout"),
        ("Fail in use, with burn-in", "pfail"),
        ("Fail in use, without it", "pfail without"),
    ):
        left.figure("", label, table.shown(row), style.SHARE)
    right.section("How to read it")
    right.text("A burn-in helps only if the failure rate falls with age, as with a Weibull shape below 1.")
    right.text(
        "The fit to the field data is taken as exact, and the burn-in must speed up the same failures."
    )
    with_it, without, lost = (
        sentences.share(book, table.get(row)) for row in ("pfail", "pfail without", "fallout")
    )
    needed = (
        f"A burn-in of [{table.get('hours')}|3] hours cuts the failures in [use_time|=] {study.unit} of use from "
        f"{without} to {with_it}. In the burn-in itself, {lost} of the units fail."
    )
    needless = f"No burn-in is needed: {without} fail in [use_time|=] {study.unit}, which meets the target."
    page.answer(
        sentences.either(book, f"{table.get('hours')}>0", needed, needless), notes=[table], reading=reading
    )
