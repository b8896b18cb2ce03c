"""The units and hours that demonstrate an MTTF: lecture 8, Ex 8.4."""

from __future__ import annotations

from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book
from relxl.templates.kit.by_hand import ByHand
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.page import Page, Pane
from relxl.templates.kit.scales import log_scale

_MULTIPLES = (0.2, 0.4, 0.6, 1, 2, 4)  # of the test's hours
_COUNTS = 4


def build(book: Book) -> None:
    question = "How many units must we test, and for how long, to show that a target MTTF is met?"
    page = Page(book, "Sample size", "Sample size", question)
    left, right = page.panes()
    left.section("Inputs")
    left.ask("mttf", "MTTF to show", 500000, style.POSITIVE, "hours in use, at a constant failure rate")
    left.ask("confidence", "Confidence", 0.8, style.CONFIDENCE, "one-sided")
    left.ask(
        "test_hours", "Hours on test", 2500, style.POSITIVE, "for each unit; a unit that fails is replaced"
    )
    left.ask("allowed_fails", "Failures allowed", 2, style.COUNT)
    left.ask("factor", "Acceleration factor", 1, style.POSITIVE, "1 for a test in use conditions")
    left.ask("units_at_hand", "Units available", 500, style.UNITS)
    left.section("Results")
    rest = "allowed_fails, confidence, factor"
    left.figure("units", "Units needed", f"REL_SAMPLE_SIZE(mttf, test_hours, {rest})")
    left.figure(
        "hours_needed", "Hours, with the units available", f"REL_TEST_HOURS(mttf, units_at_hand, {rest})"
    )
    _trade_off(left, right)
    page.answer(
        f"Test [units|=] units for [test_hours|=] hours. {sentences.if_passed(book, 'allowed_fails')}, the MTTF "
        "is above [mttf|=] hours at [confidence|=%] confidence. With [units_at_hand|=] units the test takes "
        "[ROUNDUP(hours_needed,0)|=] hours."
    )
    _by_hand(book)


def _trade_off(left: Pane, right: Pane) -> None:
    book, page = left.book, left.page
    left.section("Units, by hours on test (down) and failures allowed (across)")
    block = left.rows(len(_MULTIPLES) + 1)
    hours, counts, units = block[1:, 0], block[0, 1:], block[1:, 1:]
    page.put(block[0, 0], None, style.HEADING)
    for place in range(_COUNTS):
        page.put(counts[0, place], f"=MAX(0,N(allowed_fails)-2)+{place}", style.HEADING, style.RIGHT)
    for place, multiple in enumerate(_MULTIPLES):
        page.put(hours[place], f"={multiple}*N(test_hours)", style.LEFT)
    page.spill(units, f"REL_SAMPLE_SIZE(mttf, {hours}, {counts}, confidence, factor)", style.FITTED)
    yours = f"AND(${hours[0].relative}=test_hours,{counts[0, 0].relative[0]}${counts.area.top}=allowed_fails)"
    page.when(units, yours, {"bg_color": style.MID_BLUE, "num_format": "#,##0"})
    page.format_results(block[1:], style.FIGURES)

    chart = Chart(book, log_scale(book, "Hours on test", hours), log_scale(book, "Units needed", units))
    for place, colour in enumerate(style.SERIES[:_COUNTS]):
        chart.line(hours, units[:, place], f"[{counts[0, place]}] allowed", colour)
    chart.highlight("test_hours", "units", "your test", style.INK)
    right.chart("Units against hours, by the failures allowed", chart, 20)


def _by_hand(book: Book) -> None:
    question = "Find the fewest units whose upper limit on the failure rate meets the target."
    page = ByHand(book, "Exercise 8.4 by hand", question)
    left, right = page.panes()
    left.section("Given")
    mttf = left.ask("", "MTTF to show", 500000, style.POSITIVE, "hours")
    confidence = left.ask("", "Confidence", 0.8, style.CONFIDENCE)
    hours = left.ask("", "Hours on test", 2500, style.POSITIVE)
    fails = left.ask("", "Failures allowed", 2, style.COUNT)
    left.section("By trial: rates per million hours")
    units = left.ask("", "Units", 856, style.UNITS, "change it until the upper limit just meets the target")
    chi2 = f"CHIINV(1-{confidence},2*({fails}+1))"
    target = left.figure("", "Target", f"1000000/{mttf}", hint="1 / MTTF")
    left.figure("", "Best estimate", f"1000000*{fails}/({hours}*{units})", hint="failures / device-hours")
    limit = left.figure(
        "", "Upper limit", f"1000000*{chi2}/(2*{hours}*{units})", hint="CHIINV(1 − confidence, 2(N + 1)) / 2T"
    )
    left.section("By formula")
    exact = left.figure("", "Units, unrounded", f"{mttf}*{chi2}/(2*{hours})", style.HUNDREDTHS)
    left.text(
        "ECE 510 stops at 855, whose limit is still a little above the target. The count must be rounded up."
    )
    right.section("Against relxl")
    page.compare(
        right,
        ("units", f"ROUNDUP({exact},0)", f"REL_SAMPLE_SIZE({mttf}, {hours}, {fails}, {confidence})"),
        ("upper limit", limit, f"1000000*REL_LAMBDA_UCL({fails}, {hours}*{units}, {confidence})"),
    )
    outcome = book.figure(f'IF({limit}<={target},"meets","misses")')
    page.conclude(
        f"With [{units}|=] units the upper limit is [{limit}|5] per million hours, which [{outcome}] the target of "
        f"[{target}|5]. The fewest that meet it are [ROUNDUP({exact},0)|=]."
    )
