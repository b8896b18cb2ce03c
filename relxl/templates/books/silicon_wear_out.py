"""The silicon mechanisms of lecture 9: Fmax drift, oxide size scaling and the electromigration design rule."""

from __future__ import annotations

from relxl.sheet.examples.simulated import FMAX_READINGS
from relxl.templates.kit import sentences, simulated, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import Cells, as_text
from relxl.templates.kit.charts import KEY, Chart, clipped
from relxl.templates.kit.data_sheet import LIFE_LAYOUTS, DataSheet
from relxl.templates.kit.options import OptionsCell
from relxl.templates.kit.page import Page, Pane
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.scales import linear_scale, log_scale
from relxl.templates.kit.study import Study, ask_confidence, ask_laws, parameters_in_words
from relxl.templates.kit.use import MOST_STRESSES, UseCondition

_HOW = 'Paste your table on the sheet "{}", and type in the yellow cells.'
_SIMULATED = "simulated data."
_LIFE, _IN_HOURS = 7 * 8760, "7 years are 61,320 hours"
_STEPS, _LEVELS, _PLOTTED = 13, 6, 1000


def build(book: Book) -> None:
    readings = DataSheet(book, FMAX_READINGS, 8, "readings", "Fmax data")
    layout = (
        "Each row is one reading: unit, any stresses, time and value. Each unit needs a reading at time 0."
    )
    readings.write(_SIMULATED, layout, _fmax(book))
    oxide = DataSheet(book, simulated.OXIDE, 8, "oxide_data", "Oxide data")
    book.figure('"weibull "&oxide_law', "oxide_model")
    study = Study(book, "oxide_model", "oxide_data", "oxide_")
    oxide.write(_SIMULATED, f"{LIFE_LAYOUTS}\nAdd a column voltage.", _oxide(study), study.reading)
    metal = DataSheet(book, simulated.ELECTROMIGRATION, 8, "metal_data", "Electromigration data")
    study = Study(book, '"lognormal black"', "metal_data", "metal_")
    layout = f"{LIFE_LAYOUTS}\nAdd the columns J (the current density) and temperature."
    metal.write(_SIMULATED, layout, _electromigration(study), study.reading)


def _fmax(book: Book) -> Cells:
    question = "As transistors age, how many parts slow down by more than their margin?"
    page = Page(book, "Fmax", "Fmax drift", question, _HOW.format("Fmax data"))
    left, right = page.panes()
    options = OptionsCell(book, "drift_")
    call = options.call("REL_DEGRADE", "readings", "drift_laws", more="show=readings; SIZE")
    each = book.table("drifts", call, _PLOTTED + 1, 6 + MOST_STRESSES, "COUNT(readings)+11")
    left.section("Inputs")
    ask_laws(left, "drift_laws")
    headings = [f'IFERROR({as_text(f"INDEX(drifts,1,{7 + n})")},"")' for n in range(MOST_STRESSES)]
    use = UseCondition(left, headings, ("temperature", 85), each, "drift_use")
    left.ask("drift_life", "Life", _LIFE, style.POSITIVE, f"in the unit of the data; {_IN_HOURS}")
    left.ask(
        "margin", "Margin over the bin's limit", 0.06, style.FRACTION, "the drift that a part can tolerate"
    )
    ask_confidence(left, "drift_confidence")
    options.ask(left, "direction=fall")

    def too_slow(time: object, rows: int) -> str:
        arguments = ("readings", "drift_laws", time, "margin", use.levels)
        return options.call(
            "REL_DEGRADE_PFAIL", *arguments, more=f"confidence={{drift_confidence}}; rows={rows}"
        )

    left.section("In use", "REL_DEGRADE_PFAIL")
    left.headings("", "estimate", "lower", "upper")
    left.limits("slow", "Too slow by time [drift_life|=]", too_slow("drift_life", 1), style.SHARE, False)
    left.in_ppm("slow")
    left.section("Drift = A × time ^ exponent", "REL_DEGRADE")
    call = options.call("REL_DEGRADE", "readings", "drift_laws", "drift_confidence", more="SIZE")
    fit = left.table("drift_fit", call, 17, 5)
    first = sentences.either(book, f"COUNT({each.column(3)})={_PLOTTED}", f" (the first {_PLOTTED:,})")
    right.chart(
        f"The drift at each reading{first}; each unit should follow a straight line", _drifts(book, each), 11
    )
    times = book.workings.steps(
        "time", f"drift_life/{_STEPS - 3}", f"drift_life*{_STEPS}/{_STEPS - 3}", _STEPS
    )
    curve = book.array("slow_curve", too_slow(times, _STEPS), _STEPS, 3)
    y = linear_scale(book, "Too slow", 0, curve, percent=True, ticks=6)
    chart = Chart(book, linear_scale(book, "Time in use", 0, times), y)
    chart.band(times, curve, "estimate", limits="[drift_confidence|=%] limits")
    right.chart("Parts that have used up their margin", chart, 11)
    slow, limits = sentences.share_with_limits(
        book, "slow", "slow_lower", "slow_upper", "[drift_confidence|=%] limits "
    )
    return page.answer(
        f"Fmax drifts as time to the power [{fit.get('exponent')}|3]. {use.opening}{slow} of parts have lost more "
        f"than [margin|=%] by time [drift_life|=] {limits}.",
        notes=[fit],
    )


def _drifts(book: Book, each: Table) -> Chart:
    """A colour for each level of the first stress. The last takes all that remain."""
    time, drift, stress = each.column(2), each.column(3), each.column(6)
    above = f'IFERROR(SMALL({stress},1+SUMPRODUCT(({stress}<=ABOVE)*ISNUMBER({stress}))),"")'
    levels = book.workings.column(
        "level", _LEVELS, lambda n: f'IF(ABOVE="","",{above})' if n else f"MIN({stress})"
    )
    chart = Chart(
        book,
        linear_scale(book, "Time ^ exponent", time),
        linear_scale(book, "Drift", drift, percent=True),
        KEY,
    )
    chart.key_line(0, f"[{clipped(book.figure(each.heading(6)[1:-1]))}]", style.GREY)
    for place, colour in enumerate(style.SERIES[:_LEVELS]):
        last, level = place == _LEVELS - 1, levels[place]
        where = f"({stress}{'>=' if last else '='}{level})*ISNUMBER({level})" + f"+(COUNT({stress})=0)" * (
            not place
        )
        chart.points(time, drift, colour=colour, where=where, size=4)
        name = f"● [{level}|=]" + "+" * last
        chart.key_line(place + 1, sentences.either(book, f"COUNT({stress})*COUNT({level})>0", name), colour)
    return chart


def _oxide(study: Study) -> Cells:
    book, unit = study.book, study.unit
    question = "From small test structures at high voltage, how many whole products break down in use?"
    page = Page(book, "Oxide", "Oxide breakdown", question, _HOW.format("Oxide data"))
    left, right = page.panes()
    left.section("Inputs")
    laws = style.one_of("voltage", "power", "reciprocal")
    left.ask("oxide_law", "Law of voltage", "voltage", laws, "voltage is the exponential law")
    use = UseCondition(
        left, study.stress_headings[:1], ("voltage", 1), study.facts, "use_volts", rule=style.POSITIVE
    )
    left.ask("tested_size", "Size of a test structure", 100, style.POSITIVE, "area for NMOS, width for PMOS")
    left.ask("product_size", "Size in the product", 1000000, style.POSITIVE, "in the same unit")
    left.ask("oxide_life", "Life", _LIFE, style.POSITIVE, f"{unit}; {_IN_HOURS}")
    study.ask_limits(left, "shape=1.5")
    left.section(f"Broken down by [oxide_life|=] {unit}", "REL_PFAIL")
    left.headings("", "estimate", "lower", "upper")
    for name, label, more in (
        ("structures", "Test structures", ""),
        ("products", "Products", "size_ratio={product_size/tested_size}"),
    ):
        call = study.call("REL_PFAIL", "oxide_life", use.levels, study.confidence, more=more, limits=True)
        left.limits(name, label, call, style.SHARE, False)
        left.in_ppm(name)
    fit = study.show_fit(left, "The fit to the test structures", 11)
    plot, caption = (
        ProbabilityPlot(study, "oxide_plot", bands=False),
        parameters_in_words(fit, book, 3, level=False),
    )
    plot.show(right, "Weibull plot of the test structures", caption, KEY, 11)
    sizes = book.workings.steps("size", "tested_size", "product_size*10", _STEPS, by_ratio=True)
    curve = book.array("by_size", f"REL_AREA_SCALE(structures, tested_size, {sizes})", _STEPS)
    chart = Chart(book, log_scale(book, "Size", sizes), log_scale(book, "Broken down", curve, percent=True))
    chart.line(sizes, curve)
    chart.highlight("product_size", "products")
    chart.label("product_size", "products", "the product", "left")
    right.chart(f"Breakdown by [oxide_life|=] {unit}, against size", chart, 11)
    lead = "[oxide_confidence|=%] limits "
    broken, limits = sentences.share_with_limits(book, "products", "products_lower", "products_upper", lead)
    bound = f"no more than {sentences.share(book, 'products_upper')}"
    some = f"{use.opening}{broken} of products break down by [oxide_life|=] {unit} {limits}. "
    none = (
        f"No unit failed. {use.opening}{bound} of products break down by [oxide_life|=] {unit}, at "
        "[oxide_confidence|=%] confidence. "
    )
    return page.answer(
        sentences.either(book, f"{fit.get('failures')}>0", some, none)
        + "Each product has [product_size/tested_size|3] times the oxide of a test structure.",
        notes=[fit],
        reading=study.reading,
    )


def _electromigration(study: Study) -> Cells:
    book = study.book
    question = (
        "What is the highest current density that a line may carry, to last its life at the hottest use?"
    )
    page = Page(
        book,
        "Electromigration",
        "Electromigration design rule",
        question,
        _HOW.format("Electromigration data"),
    )
    left, right = page.panes()
    left.section("Inputs")
    left.ask("metal_celsius", "Hottest use", 125, style.CELSIUS, "°C")
    left.ask("metal_life", "Life", _LIFE, style.POSITIVE, f"{study.unit}; {_IN_HOURS}")
    left.ask("metal_fraction", "Fraction that may fail", 0.001, style.FRACTION)
    left.ask("metal_confidence", "Confidence", 0.9, style.CONFIDENCE, "one-sided")
    study.options.ask_method(left)
    study.options.ask(left, "n=2")
    stress = f"[{book.figure(study.stress_headings[0])}]"
    left.section(f"Highest {stress}", "REL_MAX_STRESS")
    celsius, rule = _design_rule(left, study)
    fit = study.show_fit(left, "Black's law, with a lognormal", 13, "sides=1; ")
    chart = Chart(book, linear_scale(book, "Temperature in use, °C", celsius), log_scale(book, stress, rule))
    chart.band(celsius, rule, "estimate", limits="design rule")
    chart.highlight("metal_celsius", "current_lower", "your use")
    right.chart("The design rule at other temperatures", chart, 11)
    plot, caption = (
        ProbabilityPlot(study, "metal_plot", bands=False),
        parameters_in_words(fit, book, 4, level=False),
    )
    plot.show(right, "Lognormal plot of the test", caption, KEY, 13)
    return page.answer(
        f"Keep {stress} below [current_lower|3]. Then no more than [metal_fraction|=%] of lines fail in "
        f"[metal_life|=] {study.unit} at [metal_celsius|=] °C, at [metal_confidence|=%] confidence. The best estimate "
        "of the limit is [current|3].",
        notes=[fit],
        reading=study.reading,
    )


def _design_rule(pane: Pane, study: Study) -> tuple[Cells, Cells]:
    """The temperatures, and the estimate and the rule at each. One formula serves the answer and the chart."""
    book, page = study.book, pane.page
    celsius = book.workings.steps("temperature", "metal_celsius-30", "metal_celsius+30", 3)
    arguments = ("metal_life", "metal_fraction", celsius, study.confidence)
    call = study.call("REL_MAX_STRESS", *arguments, more="sides=1", limits=True)
    pane.headings("", "estimate", "design rule", "upper")
    lines = pane.rows(len(celsius))
    for row, remark in enumerate(("", ", your use", "")):
        page.write(lines[row, 0], f"At [{celsius[row]}|=] °C{remark}")
    limits = lines[:, 1:4]
    page.spill(limits, call, {"num_format": style.FIGURES.usual}, style.FITTED, style.RIGHT)
    page.format_results(limits, style.FIGURES, call, by_row=True)
    book.define("current_all", limits[1], call)
    for place, name in enumerate(("current", "current_lower", "current_upper")):
        book.define(name, limits[1, place], "current_all")
    return celsius, limits[:, :2]
