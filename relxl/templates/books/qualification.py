"""FIT and DPPM from lots, the test that equals a mission profile, and the plan of a demonstration test."""

from __future__ import annotations

from typing import Any

from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book
from relxl.templates.kit.cells import Cells
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.data_sheet import DataSheet
from relxl.templates.kit.grid import Column, mirrored
from relxl.templates.kit.options import OptionsCell
from relxl.templates.kit.page import Page, Pane
from relxl.templates.kit.scales import Axis, linear_scale, log_scale
from relxl.templates.kit.study import LAWS, fact, stress_headings
from relxl.templates.kit.use import UseCondition

_HOW = "Paste your table on the {} sheet, and type in the yellow cells."
_LISTED, _CHARTED, _STEPS = 8, 50, 25
_LOTS: list[list[Any]] = [
    ["lot", "units", "hours", "fails", "temperature (°C)"],
    ["2407", 77, 1000, 0, 125],
    ["2411", 77, 1000, 0, 125],
    ["2416", 77, 1000, 1, 125],
    ["2423", 45, 500, 0, 150],
]
_PROFILE: list[list[Any]] = [
    ["temperature (°C)", "hours"],
    [-10, 600],
    [30, 2400],
    [70, 7200],
    [105, 1500],
    [125, 300],
]


def build(book: Book) -> None:
    lots = DataSheet(book, _LOTS, name="lots", sheet="Lots")
    layout = (
        "Give one row for each lot: units, hours, fails, and a column for each stress. A column af can take the place "
        "of the stresses. Results such as 0/77, and life data, are read too."
    )
    lots.write("four invented lots.", layout, *_failure_rate(book, lots))
    profile = DataSheet(book, _PROFILE, name="profile", sheet="Profile")
    layout = (
        "Give one row for each condition of use: its hours, cycles or percent, and a column for each stress."
    )
    profile.write("an invented mission of 12,000 hours.", layout, *_mission(book, profile))
    _demonstration(book)


def _ask_laws(pane: Pane, prefix: str) -> None:
    pane.ask(f"{prefix}laws", "Law for each stress", "arrhenius", LAWS, span=2, optional=not prefix)
    hint = "eV; other coefficients go in the options"
    pane.ask(f"{prefix}energy", "Activation energy, Ea", 0.7, style.NOT_NEGATIVE, hint, optional=True)


def _failure_rate(book: Book, data: DataSheet) -> tuple[Cells, str]:
    question = "What failure rate in use do these lots show? One FIT is one failure in a billion hours."
    page, options = (
        Page(book, "FIT", "FIT and DPPM from lots", question, _HOW.format("Lots")),
        OptionsCell(book),
    )
    left, right = page.panes()
    facts = book.table(
        "reading", options.call("REL_QUAL", "lots", "laws", more="Ea={energy}; show=facts; SIZE"), 20, 2
    )
    left.section("Inputs")
    _ask_laws(left, "")
    use = UseCondition(
        left, stress_headings(facts), ("temperature (°C)", 55), facts, otherwise="For these lots, "
    )
    left.ask("use_hours", "Hours of use", 8760, style.POSITIVE, "the time that FIT and DPPM cover")
    left.ask("shape", "Weibull shape", 1, style.POSITIVE, "1 for a constant rate; below 1 for early life")
    left.ask("confidence", "Confidence", 0.6, style.CONFIDENCE, "one-sided; 60% is usual in data sheets")
    options.ask(left, "n=2.7")

    def call(more: str) -> str:
        more = f"Ea={{energy}}; shape={{shape}}; use_hours={{use_hours}}; {more}SIZE"
        return options.call("REL_QUAL", "lots", "laws", use.headed, "confidence", more=more)

    total = book.table("qualified", call(""), 24, 5)
    left.section("All lots together", "REL_QUAL")
    left.grid(
        Column("", ["FIT", "DPPM, in the hours of use"]),
        *(
            Column(heading, [f"={total.shown(row, place)}" for row in ("FIT", "DPPM")], style.TENTHS)
            for heading, place in (("estimate", 2), ("upper limit", 4))
        ),
    )
    for label, row in (
        ("Units", "units"),
        ("Failures", "fails"),
        ("Acceleration factor", "AF"),
        ("Device-hours of use", "use device hours"),
    ):
        left.figure("", label, total.shown(row))
    each = book.table("each_lot", call("show=lots; "), _CHARTED + 1, 7, f"{data.height}*{data.width}+10")
    count = book.figure(f"COUNT({each.column(1)})")
    right.section("Each lot alone" + sentences.either(book, f"{count}>{_LISTED}", f": the first {_LISTED}"))
    right.grid(
        *(
            Column(each.heading(n), mirrored(each, n, range(1, _LISTED + 1)), style.PLAN)
            for n in (0, 1, 2, 3, 4, 6)
        )
    )
    fit, dppm = total.get("FIT", 4), total.get("DPPM", 4)
    numbers = book.workings.column("lot", _CHARTED, lambda n: f'IF({count}>{n},{n + 1},"")')
    pooled, ends = book.workings.listed("all lots", fit, fit), book.workings.listed("ends", 0, f"{count}+1")
    y = log_scale(book, "FIT, upper limit", each.column(6), pooled)
    chart = Chart(book, linear_scale(book, "Place of the lot in the table", ends), y)
    chart.points(numbers, each.column(6), "one lot")
    chart.line(ends, pooled, "all lots", style.ORANGE)
    right.chart("More device-hours give a lower limit", chart, 12)
    reading = f"[{book.figure(fact(facts, 'sentence'))}]"
    answer = page.answer(
        f"{use.opening}the failure rate is below [{fit}|3] FIT, at [confidence|=%] confidence. No more "
        f"than [{dppm}|3] parts per million fail in [use_hours|=] hours. The tests equal "
        f"[{total.get('use device hours')}|3] device-hours of use, with [{total.get('fails')}|=] failed.",
        notes=[total],
        reading=reading,
    )
    return answer, reading


def _mission(book: Book, data: DataSheet) -> tuple[Cells, str]:
    question = "How long must a test be to age the product as much as its whole life in use?"
    page = Page(book, "Mission", "Mission profile", question, _HOW.format("Profile"))
    left, right = page.panes()
    options = OptionsCell(book, "mission_")
    call = options.call("REL_MISSION", "profile", "mission_laws", 0, more="show=facts; SIZE")
    facts = book.table("mission_reading", call, 20, 2)
    left.section("Inputs")
    _ask_laws(left, "mission_")
    test = UseCondition(
        left, stress_headings(facts), ("temperature (°C)", 150), facts, "test_stress", "Level in the test"
    )
    options.ask(left, "total=10 years")

    def mission(more: str) -> str:
        arguments = ("profile", "mission_laws", test.headed)
        return options.call("REL_MISSION", *arguments, more=f"Ea={{mission_energy}}; {more}SIZE")

    whole = book.table("equivalent", mission(""), 14, 5)
    rows = book.table("mission_rows", mission("show=rows; "), _CHARTED + 1, 5, f"{data.height}+10")
    unit = f"[{book.figure(f'MID({whole.labels[1]},6,20)')}]"  # from "test hours" or "test cycles"
    length, factor, in_use = (f"INDEX(equivalent,{row},2)" for row in (2, 3, 4))
    left.section("The whole mission", "REL_MISSION")
    for label, figure in (
        (f"Test {unit}", length),
        ("Acceleration factor", factor),
        (f"Mission {unit}", in_use),
    ):
        left.figure("", label, f'IFERROR({figure},"n/a")', style.PLAN)
    count = book.figure(f"COUNT({rows.column(1)})")
    left.section(
        "Each row of the profile" + sentences.either(book, f"{count}>{_LISTED}", f": the first {_LISTED}")
    )
    looks = (style.PLAN, style.PLAN, style.PLAN, style.PLAN, style.CHANCE)
    left.grid(
        *(
            Column(rows.heading(n), mirrored(rows, n, range(1, _LISTED + 1)), look)
            for n, look in enumerate(looks)
        )
    )
    numbers = book.workings.column("row", _CHARTED, lambda n: f'IF({count}>{n},{n + 1},"")')
    time = book.workings.array("share of the time", f'IFERROR({rows.column(1)}/{in_use},"")', _CHARTED)
    chart = Chart(book, Axis("Row of the profile", low=1), Axis("Share", "0%", low=0))
    chart.points(numbers, time, "of the mission", joined=True)
    chart.points(numbers, rows.column(4), "of the damage", style.ORANGE, joined=True)
    right.chart("A short, harsh condition can do most of the damage", chart, 20)
    reading = f"[{book.figure(fact(facts, 'sentence'))}]"
    answer = page.answer(
        f"{test.opening}a test of [ROUNDUP({length},0)|=] {unit} equals the mission of [{in_use}|3] {unit}. The "
        f"overall acceleration factor is [{factor}|3].",
        notes=[whole],
        reading=reading,
    )
    return answer, reading


def _demonstration(book: Book) -> None:
    question = "How many units must pass a test to show a reliability, and would a good product pass it?"
    page = Page(book, "Demonstration", "Demonstration test", question)
    left, right = page.panes()
    left.section("The claim")
    left.ask(
        "reliability", "Reliability to show", 0.95, style.FRACTION, "the fraction that survives the life"
    )
    left.ask("life", "Life", 10000, style.POSITIVE, "in hours, cycles or any unit")
    left.ask("demo_confidence", "Confidence", 0.9, style.CONFIDENCE, "one-sided")
    left.section("The test")
    left.ask("test_time", "Time on test", 1000, style.POSITIVE, "for each unit, in the unit of the life")
    left.ask("factor", "Acceleration factor", 15, style.POSITIVE, "1 for a test in use conditions")
    left.ask("demo_shape", "Weibull shape", 1.5, style.POSITIVE, "taken as known; 1 for a constant rate")
    left.ask("allowed_fails", "Failures allowed", 0, style.COUNT)
    left.ask("available", "Units available", 15, style.UNITS)
    left.ask(
        "true_reliability", "Reliability that you expect", 0.99, style.FRACTION, "for the chance of passing"
    )
    book.figure('"shape="&demo_shape&"; life="&life&"; af="&factor', "demo_options")

    def passes(reliability: object, units: object = "units_needed", fails: str = "allowed_fails") -> str:
        return f"REL_DEMO_PASS({reliability}, {units}, {fails}, test_time, demo_options)"

    left.section("Results")
    units = "REL_DEMO_UNITS(reliability, demo_confidence, {}, test_time, demo_options)".format
    left.figure("units_needed", "Units needed", units("allowed_fails"))
    left.figure("chance", "Chance of passing", passes("true_reliability"), style.CHANCE)
    given = "available, demo_confidence, allowed_fails"
    left.figure(
        "time_needed",
        "Time, with the units available",
        f"REL_DEMO_LENGTH(reliability, {given}, demo_options)",
    )
    shown = f"REL_DEMO_RELIABILITY({given}, test_time, demo_options)"
    left.figure("shown", "Reliability that they would show", shown, style.SHARE, "in the time on test above")
    truths = book.workings.steps("reliability", "MAX(0.34,1-1.5*(1-reliability))", 1, _STEPS)
    x = linear_scale(book, "True reliability of the product", truths[:-1], percent=True)
    chart = Chart(book, x, linear_scale(book, "Chance of passing", 0, 0.99, percent=True))
    more = book.figure(units("allowed_fails+1"))
    chart.line(
        truths,
        book.array("your_plan", passes(truths), _STEPS),
        "[units_needed|=] units, [allowed_fails] allowed",
    )
    curve = book.array("larger_plan", passes(truths, more, "allowed_fails+1"), _STEPS)
    chart.line(truths, curve, f"[{more}|=] units, [allowed_fails+1] allowed", style.GREY)
    chart.highlight("true_reliability", "chance", "as you expect")
    right.chart("The chance of passing, for this plan and a larger one", chart, 20)
    page.answer(
        f"Test [units_needed|=] units for a time of [test_time|=]. {sentences.if_passed(book, 'allowed_fails')}, "
        "at least [reliability|=%] survive a life of [life|=], at [demo_confidence|=%] confidence. A product "
        "whose true reliability is [true_reliability|=%] passes this test [chance|2%] of the time."
    )
