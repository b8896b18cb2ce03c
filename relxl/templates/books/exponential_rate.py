"""A constant failure rate with its limits, and the FIT calculator: lecture 8, Ex 8.3."""

from __future__ import annotations

from relxl.templates.kit import sentences, simulated, style
from relxl.templates.kit.book import Book
from relxl.templates.kit.by_hand import ByHand
from relxl.templates.kit.cells import Cells
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.data_sheet import LIFE_LAYOUTS, DataSheet
from relxl.templates.kit.grid import Column
from relxl.templates.kit.page import PASTE_HERE, Page
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.scales import Axis
from relxl.templates.kit.study import LIMITS, Study, ask_confidence

_STEPS = 41
_SIMULATED = (
    "50 simulated times. Johnson & Shirley, ECE 510 lecture 8, Ex 8.3, prints only their count and their sum, "
    "which these match."
)


def build(book: Book) -> None:
    _from_totals(book)
    _fit_calculator(book)
    data = DataSheet(book, [["hours"], *([time] for time in simulated.EXPONENTIAL_TIMES)])
    study = Study(book, '"exponential"')
    data.write(_SIMULATED, LIFE_LAYOUTS, _from_times(study), study.reading)
    _by_hand(book)


def _from_totals(book: Book) -> None:
    question = (
        "From a count of failures and the hours on test, what is the failure rate, and how sure can we be?"
    )
    page = Page(book, "Rate", "Constant failure rate", question)
    left, right = page.panes()
    left.section("Inputs")
    left.ask("fails", "Failures", 50, style.COUNT)
    left.ask(
        "device_hours", "Device-hours", 1539.413, style.POSITIVE, "the hours on test, summed over all units"
    )
    ask_confidence(left)
    left.ask(
        "ended",
        "The test ended at a",
        "time",
        style.one_of("time", "failure"),
        "failure, if it stopped at one",
    )
    left.figure(
        "one_sided",
        "Confidence of each limit",
        "IF(fails=0,confidence,(1+confidence)/2)",
        style.SHARE,
        "one-sided",
    )
    left.section("Failures per hour")
    left.headings("", "estimate", "lower", "upper")
    totals = "fails, device_hours"
    for name, label, options in (
        ("lambda_chi2", "Exact limits, by χ²", '"end="&ended'),
        ("lambda_ratio", "By the likelihood ratio", '"method=profile"'),
    ):
        sides = (f"REL_LAMBDA_{side}({totals}, one_sided, {options})" for side in ("LCL", "UCL"))
        left.limits(name, label, [f"REL_LAMBDA({totals})", *sides])
    left.section("Mean time to failure")
    left.headings("", "estimate", "lower", "upper")
    left.limits(
        "mttf", "Hours, by χ²", [f'IFERROR(1/lambda_chi2{side},"n/a")' for side in ("", "_upper", "_lower")]
    )

    ends = "MAX(lambda_ratio/50,lambda_ratio-1.9*(lambda_ratio-lambda_ratio_lower))"
    rates = book.workings.steps("rate", ends, "lambda_ratio+1.9*(lambda_ratio_upper-lambda_ratio)", _STEPS)
    drop = "IF(fails=0,0,fails*LN({0}/lambda_ratio))-({0}-lambda_ratio)*device_hours"
    ratios = book.workings.column("ratio", _STEPS, lambda row: f"EXP({drop.format(rates[row])})")
    limits = book.workings.listed("limits", "IF(fails=0,NA(),lambda_ratio_lower)", "lambda_ratio_upper")
    heights = book.workings.column("at the limits", 2, lambda row: f"EXP({drop.format(limits[row])})")
    chart = Chart(book, Axis("Failures per hour"), Axis("Likelihood, against the best", "0%", 0, 1))
    chart.line(rates, ratios, "likelihood")
    chart.points(limits, heights, "limits by the likelihood ratio", style.ORANGE, size=8)
    right.chart("How well each rate explains the data", chart)
    some = (
        f"The failure rate is [lambda_chi2|3] per hour ({LIMITS} [lambda_chi2_lower|3] to "
        "[lambda_chi2_upper|3]), so the MTTF is [mttf|3] hours ([mttf_lower|3] to [mttf_upper|3])."
    )
    none = (
        "With no failures, the rate is below [lambda_chi2_upper|3] per hour and the MTTF above [mttf_lower|3] hours, "
        "at [confidence|=%] confidence."
    )
    page.answer(sentences.either(book, "fails>0", some, none))


def _fit_calculator(book: Book) -> None:
    question = "What failure rate in use does this life test show? One FIT is one failure in a billion hours."
    page = Page(book, "FIT", "FIT calculator", question)
    left, right = page.panes()
    left.section("The test")
    left.ask("test_units", "Units", 231, style.UNITS)
    left.ask("test_hours", "Hours on test, for each unit", 1000, style.POSITIVE)
    left.ask("test_fails", "Failures found", 1, style.COUNT)
    left.ask("fit_confidence", "Confidence of the limit", 0.6, style.CONFIDENCE, "one-sided; 60% is usual")
    left.section("Acceleration")
    left.ask("energy", "Activation energy", 0.7, style.NOT_NEGATIVE, "eV; 0 for no acceleration by heat")
    left.ask("use_celsius", "Temperature in use", 55, style.CELSIUS, "°C")
    left.ask("test_celsius", "Temperature in the test", 125, style.CELSIUS, "°C")
    left.ask("other_factor", "Any further factor", 1, style.POSITIVE, "for example, by voltage")
    left.section("Results")
    left.figure(
        "factor",
        "Acceleration factor",
        'other_factor*REL_AF_TEMP(energy, use_celsius, test_celsius, "degrees=C")',
    )
    on_test = "test_units*test_hours, fit_confidence"
    left.figure("test_limit", "Upper limit on test, per hour", f"REL_LAMBDA_UCL(test_fails, {on_test})")
    left.figure("fit_limit", "Upper limit in use, FIT", f"REL_FIT_UCL(test_fails, {on_test}, factor)")
    left.figure("fit_mttf", "Lower limit on the MTTF, hours", "1000000000/fit_limit")

    counts = book.workings.column("failures", 7, lambda row: f"MAX(0,test_fails-3)+{row}")
    chart = Chart(book, Axis("Failures found", "0"), Axis("Upper limit in use, FIT", low=0))
    limits = book.array("fit_limits", f"REL_FIT_UCL({counts}, {on_test}, factor)", len(counts))
    chart.points(counts, limits, "other outcomes", joined=True, size=4)
    chart.highlight("test_fails", "fit_limit", "your test")
    right.chart("The limit for other numbers of failures", chart)
    page.answer(
        "The failure rate at [use_celsius|=] °C is below [fit_limit|3] FIT, at [fit_confidence|=%] confidence. The "
        "test equals [factor*test_units*test_hours|3] device-hours of use."
    )


def _from_times(study: Study) -> Cells:
    book = study.book
    question = "What constant rate do these failure times give, and is the rate constant at all?"
    page = Page(book, "From times", "Failure rate from life data", question, PASTE_HERE)
    left, right = page.panes()
    left.section("Inputs")
    left.figure("", "Confidence", "confidence", style.SHARE, "set it on the Rate sheet")
    study.options.ask_method(left)
    study.options.ask(left, "censored=1")
    left.section("Is the rate constant?", "REL_MLE")
    call = study.options.call("REL_MLE", "data", '"weibull"', "confidence", more="SIZE", limits=True)
    weibull = book.table("weibull", call, 19, 5)
    left.headings("", "estimate", "lower", "upper")
    left.limits("shape", "Weibull shape; 1 if constant", [weibull.shown("shape", n) for n in (2, 3, 4)])
    fit = study.show_fit(left, "The fit", 8)
    title = "Weibull plot, with the line of a constant rate and its [confidence|=%] band"
    rate, lower, upper = (f"[{fit.get('lambda', column)}|3]" for column in (2, 3, 4))
    ProbabilityPlot(study, "plot").show(right, title, f"lambda = {rate}", rows=20)
    tested, varies = "COUNT(shape_lower,shape_upper)=2", "OR(shape_lower>1,shape_upper<1)"
    unit = '[IF(RIGHT(time_unit,1)="s",LEFT(time_unit,LEN(time_unit)-1),time_unit)]'
    some = f"The failure rate is {rate} per {unit} ({LIMITS} {lower} to {upper})."
    none = f"No unit failed. The failure rate is below {upper} per {unit}, at [confidence|=%] confidence."
    steady = sentences.either(book, f"AND({tested},NOT({varies}))", " A constant rate fits these data.")
    doubt = "The rate is not constant: the Weibull shape is [shape|3]. Use the weibull-readouts workbook. "
    return page.answer(
        sentences.either(book, f"{fit.get('failures')}>0", some + sentences.aside(book, steady), none),
        notes=[fit],
        reading=study.reading,
        doubts=sentences.either(book, f"AND({tested},{varies})", doubt),
    )


def _by_hand(book: Book) -> None:
    question = "Find the rate that makes 50 failure times most likely, then its limits in two ways."
    page = ByHand(book, "Exercise 8.3 by hand", question)
    left, right = page.panes()
    left.section("a. Maximum likelihood")
    rate = left.ask(
        "", "Rate, per hour", 0.03248, style.POSITIVE, "type 0.02, then let Solver maximise the sum"
    )
    right.section("The likelihood column: ln(rate) − rate × hours. The times are simulated.")
    half = len(simulated.EXPONENTIAL_TIMES) // 2
    halves = right.grid(
        Column("hours", simulated.EXPONENTIAL_TIMES[:half], rule=style.POSITIVE, side=style.RIGHT),
        Column("log-likelihood", f"=LN({rate})-{rate}*[hours]", style.THOUSANDTHS),
        Column("hours ", simulated.EXPONENTIAL_TIMES[half:], rule=style.POSITIVE),
        Column("log-likelihood ", f"=LN({rate})-{rate}*[hours ]", style.THOUSANDTHS),
    )
    times, terms = (f"{halves[heading]},{halves[heading + ' ']}" for heading in ("hours", "log-likelihood"))
    loglik = left.figure("", "Log-likelihood", f"SUM({terms})", style.THOUSANDTHS, "the sum of the column")
    page.ready_solver(left, loglik, rate, [(0.001, 1)])
    left.section("b. The same by formula")
    count = left.figure("", "Failures", f"COUNT({times})")
    hours = left.figure("", "Device-hours", f"SUM({times})", style.THOUSANDTHS)
    left.figure("", "Rate, per hour", f"{count}/{hours}", hint="failures / device-hours")
    left.section("c. 90% limits by the likelihood ratio")
    ratio = left.grid(
        Column("", ["lower", "upper"]),
        Column("rate", [0.025499, 0.040632], rule=style.POSITIVE),
        Column("loglik", f"={count}*LN([rate])-[rate]*{hours}", style.THOUSANDTHS),
        Column("p-value", f"=CHIDIST(MAX(0,2*({loglik}-[loglik])),1)", style.THOUSANDTHS),
    )["rate"]
    left.text(
        "Move each rate until its p-value is 0.100. With one parameter, slice and profile limits are the same."
    )
    left.section("d. 90% limits by χ²")
    lower = left.figure("", "Lower", f"CHIINV(0.95,2*{count})/(2*{hours})", hint="CHIINV(95%, 2N) / 2T")
    upper = left.figure(
        "", "Upper", f"CHIINV(0.05,2*({count}+1))/(2*{hours})", hint="CHIINV(5%, 2(N + 1)) / 2T"
    )
    left.section("Against relxl")
    page.compare(
        left,
        ("rate", rate, f"REL_LAMBDA({count}, {hours})"),
        ("lower, by the ratio", ratio[0], f'REL_LAMBDA_LCL({count}, {hours}, 0.95, "method=profile")'),
        ("upper, by the ratio", ratio[1], f'REL_LAMBDA_UCL({count}, {hours}, 0.95, "method=profile")'),
        ("lower, by χ²", lower, f"REL_LAMBDA_LCL({count}, {hours}, 0.95)"),
        ("upper, by χ²", upper, f"REL_LAMBDA_UCL({count}, {hours}, 0.95)"),
    )
    page.conclude(
        f"At a rate of [{rate}|4] per hour the log-likelihood is [{loglik}|6]. The 90% limits are [{ratio[0]}|4] to "
        f"[{ratio[1]}|4] by the likelihood ratio, and [{lower}|4] to [{upper}|4] by χ²."
    )
