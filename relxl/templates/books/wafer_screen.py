"""Rank regression of a baseline life test, and the wafer screen that rests on it (Scarpulla, Eng & Leung)."""

from __future__ import annotations

from relxl.sheet.examples.simulated import BASELINE, WAFER_SCREEN
from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import Cells
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.data_sheet import DataSheet
from relxl.templates.kit.page import PASTE_HERE, Page
from relxl.templates.kit.scales import linear_scale, log_scale, normal_scale
from relxl.templates.kit.study import Study

_STEPS, _PLOTTED = 21, 1000
# The rows of the screen: the name of each cell, its rule and its hint.
_SCREEN = {
    "units": ("screen_units", style.UNITS, "stressed from each wafer"),
    "allowed fails": ("allowed_fails", style.COUNT, "in a wafer that passes"),
    "reject rate": ("reject_rate", style.FRACTION, "the share of good wafers that may be lost"),
    "confidence": ("confidence", style.CONFIDENCE, "one-sided"),
    "stress temperature": ("stress_celsius", style.CELSIUS, "°C"),
    "stress hours": ("stress_hours", style.POSITIVE, "or leave it blank, and give a target FIT"),
    "target FIT": ("target_fit", style.POSITIVE, "to find the stress hours that it needs"),
    "use temperature": ("use_celsius", style.CELSIUS, "°C"),
    "use hours": ("use_hours", style.POSITIVE, "219,000 hours are 25 years"),
}
_FIGURES = (
    ("FIT, conservative", "FIT conservative", style.FIGURES, "the figure to report"),
    ("FIT, nominal", "FIT", style.FIGURES, "less certain than the stated confidence"),
    (
        "Stress hours, conservative",
        "stress hours conservative",
        style.FIGURES,
        "to show the nominal or target FIT",
    ),
    ("Stress hours, nominal", "stress hours", style.FIGURES, ""),
    ("Acceleration, lower limit", "AF lower", style.FIGURES, "from the lower limit on Ea"),
    ("Acceleration, nominal", "AF", style.FIGURES, ""),
    ("Failure probability ruled out", "Pf", style.SHARE, "by a pass, under the screen's stress"),
    ("That of a good wafer", "Pw", style.SHARE, "which is rejected at the reject rate"),
    (
        "Baseline wafers rejected",
        "baseline rejected",
        style.SHARE,
        "wafers as good as those of the life test",
    ),
)


def build(book: Book) -> None:
    data, study = (
        DataSheet(book, [["temperature (°C)", "hours", "status", "count"], *BASELINE[1:]]),
        Study(book, '"lognormal arrhenius"'),
    )
    call = study.options.call("REL_REGRESS", "data", more="show=residuals; SIZE")
    ranked = book.table("ranked", call, _PLOTTED + 1, 7, f"{study.facts.get('failures')}+11")
    answer = _screen(study, ranked)
    layout = (
        "The table needs the columns temperature (°C), time (hours) and status (F or S). It may have count."
    )
    source = "simulated from the fit that Scarpulla, Eng & Leung report."
    data.write(source, layout, answer, study.reading)
    _regression(study, ranked)


def _screen(study: Study, ranked: Table) -> Cells:
    book = study.book
    question = "If a few units from a wafer pass a short, hot test, what failure rate in use does that show?"
    page = Page(book, "Screen", "Wafer screen", question, PASTE_HERE)
    left, right = page.panes()
    left.section("The screen")
    top, given = left.row, dict(WAFER_SCREEN)
    for label, (name, rule, hint) in _SCREEN.items():
        left.ask(
            name, label[0].upper() + label[1:], given.get(label), rule, hint, optional=label == "stress hours"
        )
    book.define_inputs("screen", page.at(top, 2, len(_SCREEN), 2))
    study.options.ask(left, "censored=1")
    left.section("What a pass shows", "REL_SCREEN")
    table = book.table("assurance", study.options.call("REL_SCREEN", "data", "screen", more="SIZE"), 28, 5)
    for label, row, look, hint in _FIGURES:
        left.figure("", label, table.shown(row), look, hint)
    right.chart(
        "Arrhenius plot of the baseline, with its [confidence|=%] lower limits" + _first_failures(study),
        _arrhenius(study, ranked),
        20,
    )
    rate, time = (
        f"MAX({table.get(row)},{table.get(f'{row} conservative')})" for row in ("FIT", "stress hours")
    )
    outcome = (
        "[{}] hours at [stress_celsius|=] °C show at most [{}] FIT at [use_celsius|=] °C, at [confidence|=%] "
        "confidence. The nominal figure is [{}|3] {}."
    ).format
    hours = outcome("stress_hours|=", f"{rate}|3", table.get("FIT"), "FIT")
    target = outcome(f"{time}|3", "target_fit|=", table.get("stress hours"), "hours")
    passed = "With at most [allowed_fails] of [screen_units] units failed, "
    answer = passed + sentences.either(book, "ISNUMBER(stress_hours)", hours, target)
    return page.answer(answer, notes=[table], reading=study.reading)


def _first_failures(study: Study) -> str:
    many = f"{study.facts.get('failures')}>{_PLOTTED}"
    return sentences.either(study.book, many, f" (the first {_PLOTTED:,} failures)")


def _life(study: Study, fraction: object, celsius: object) -> str:
    """The temperatures carry their unit, since the data may be in kelvin."""
    return study.options.call("REL_REGRESS_LIFE", "data", fraction, f'{celsius}&" °C"', "confidence")


def _arrhenius(study: Study, ranked: Table) -> Chart:
    book = study.book
    spanned = f"use_celsius,stress_celsius,{ranked.column(0)}"
    celsius = book.workings.steps("temperature", f"MIN({spanned})", f"MAX({spanned})", _STEPS)
    median = book.array("median_line", _life(study, 0.5, celsius), _STEPS, 2)
    early = book.array("early_line", _life(study, "fraction", celsius), _STEPS, 2)
    x = linear_scale(book, "Temperature, °C, on an Arrhenius scale", celsius, arrhenius="TRUE")
    chart = Chart(book, x, log_scale(book, study.time_title, median, early, ranked.column(1)))
    chart.band(celsius, median, "50% failed")
    chart.band(celsius, early, "[fraction|=%] failed", style.ORANGE)
    chart.points(ranked.column(0), ranked.column(1), "failures", style.INK, size=3)
    return chart


def _regression(study: Study, ranked: Table) -> None:
    book = study.book
    question = "What do the baseline's failure times say about life at the temperature of use?"
    page = Page(book, "Baseline", "Rank regression", question, "The other inputs are on the Screen sheet.")
    left, right = page.panes()
    left.section("Inputs")
    left.ask("fraction", "Fraction failed that ends life", 0.001, style.FRACTION)
    left.section(f"Life at [use_celsius|=] °C, {study.unit}", "REL_REGRESS_LIFE")
    left.headings("", "estimate", "lower limit")
    left.limits("median", "Time to 50% failed", _life(study, 0.5, "use_celsius"), credit=False, sides=1)
    left.limits(
        "life", "Time to [fraction|=%] failed", _life(study, "fraction", "use_celsius"), credit=False, sides=1
    )
    left.section("ln time = ln A + Ea / kT + sigma × z", "REL_REGRESS")
    fit = left.table("fit", study.options.call("REL_REGRESS", "data", "confidence", more="SIZE"), 10, 5)
    time, z, fitted = (ranked.column(place) for place in (1, 3, 5))
    chart = Chart(book, log_scale(book, study.time_title, time, fitted), normal_scale(book, "Median rank"))
    chart.points(time, z, "failures", size=5)
    chart.points(fitted, z, "the regression", style.ORANGE, size=3)
    right.chart("Lognormal plot of the legs" + _first_failures(study), chart)
    page.answer(
        f"Ea is [{fit.get('Ea')}|3] eV and sigma [{fit.get('sigma')}|3]. At [use_celsius|=] °C, [fraction|=%] fail by "
        f"[life|3] {study.unit}. At [confidence|=%] confidence, that takes at least [life_lower|3] {study.unit}.",
        notes=[fit],
        reading=study.reading,
    )
