"""Life in use from a test at several stresses: lecture 9, the acceleration fit and Ex 9.3."""

from __future__ import annotations

from itertools import product

from relxl.sheet.examples import life_tests
from relxl.templates.kit import checks, sentences, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.by_hand import ByHand
from relxl.templates.kit.charts import KEY, Chart
from relxl.templates.kit.data_sheet import WITH_STRESSES, DataSheet
from relxl.templates.kit.grid import Column, mirrored
from relxl.templates.kit.page import PASTE_HERE, Page, Pane
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.readouts_by_hand import LOGNORMAL, WEIBULL, Likelihood
from relxl.templates.kit.scales import linear_scale
from relxl.templates.kit.study import DISTRIBUTIONS, LAWS, LIMITS, THERMAL, Study, parameters_in_words
from relxl.templates.kit.use import UseCondition

_INPUTS = "The other inputs are on the Fit sheet."
_PARAMETERS, _MOST_RUNS = 5, 1000
_MOST_SIMULATED = 2_000_000  # runs × rows, which keeps an edit quick
_UNIFORMS = (0.62, 0.17, 0.88, 0.41, 0.29, 0.73, 0.5, 0.08, 0.55, 0.94, 0.36, 0.67, 0.22, 0.5)


def build(book: Book) -> None:
    data = DataSheet(book, [["temperature (°C)", "hours", "fails", "units"], *life_tests.EARLY_LIFE[1:]])
    book.figure('distribution&" "&laws', "model")
    study = Study(book, "model")
    question = "From a test at higher stresses, how many units fail in use, and by when?"
    page = Page(book, "Fit", "Accelerated life test", question, PASTE_HERE)
    left, right = page.panes()
    left.section("Inputs")
    left.ask("distribution", "Distribution", "lognormal", DISTRIBUTIONS, span=2)
    left.ask("laws", "Law for each stress", "arrhenius", LAWS, "or type one, as in power(load)", span=2)
    use = UseCondition(left, study.stress_headings, ("temperature (°C)", 75), study.facts)
    study.ask_mission(left, 8760, 0.01)
    study.ask_limits(left, "Ea=0.7")
    study.predict(left, "In use", use)
    fit = study.show_fit(left, "Parameters", _PARAMETERS + 10)
    plot, caption = (
        ProbabilityPlot(study, "plot", use),
        parameters_in_words(fit, book, _PARAMETERS, level=False),
    )
    plot.show(right, "Probability plot, with the fit and its [confidence|=%] bands", caption, KEY, 20)
    right.chart(
        "Time to [fraction|=%] failed, against stress", plot.life_against_stress(use, THERMAL, 15), 15
    )
    source = "two legs of 1,000 units, from Johnson & Shirley, ECE 510 lecture 9, Ex 9.3."
    data.write(source, WITH_STRESSES, page.banner[0, 0], study.reading)
    doubts = _checks(study, use, fit)
    page.answer(study.predicted(fit, use), notes=[fit], reading=study.reading, doubts=doubts)
    _monte_carlo(study, use, data)
    _exercise_by_hand(book)
    _weibull_by_hand(book)


def _checks(study: Study, use: UseCondition, fit: Table) -> str:
    """Returns the warnings for the Fit sheet."""
    question = "Does the model fit, does one law hold for all the legs, and what is the worst case?"
    page = Page(study.book, "Checks", "Checks", question, _INPUTS, right=(120, *[82] * 6))
    left, right = page.panes()
    law, goodness = checks.acceleration(left, study), checks.goodness(left, study, 5)
    checks.slice_limits(right, study, fit, _PARAMETERS)
    worst = checks.worst_case(right, study, use.levels, _PARAMETERS)
    verdicts = f"{goodness.verdict} {law.verdict} {worst}"
    page.answer(verdicts, "fit", notes=[law.table, goodness.table], reading=study.reading)
    return law.doubt + goodness.doubt


def _monte_carlo(study: Study, use: UseCondition, data: DataSheet) -> None:
    book, question = study.book, "If the same test were run again and again, how would its estimates scatter?"
    page = Page(book, "Monte Carlo", "Monte Carlo", question, _INPUTS)
    left, right = page.panes()
    left.section("Inputs")
    left.ask(
        "runs", "Simulated tests", 500, style.one_of(100, 200, 500, _MOST_RUNS), "a long table gets fewer"
    )
    book.figure(f"MIN(runs,100*MAX(1,INT({_MOST_SIMULATED // 100}/{data.height})))", "runs_made")
    left.ask("seed", "Seed", 1, style.COUNT, "change it to get other random draws")

    def call(more: str) -> str:
        arguments = ("runs_made", "mission", use.levels, "confidence")
        return study.call("REL_MONTE_CARLO", *arguments, more=f"seed={{seed}}; {more}SIZE")

    each = book.table("each_run", call("show=runs; "), _MOST_RUNS + 1, _PARAMETERS + 2)
    left.section("The first runs")
    left.grid(*(Column(each.heading(place), mirrored(each, place, range(1, 6))) for place in range(5)))
    left.section("Limits from the scatter", "REL_MONTE_CARLO")
    scatter = left.table("scatter", call(""), _PARAMETERS + 13, 5)
    across = linear_scale(book, each.heading(1), each.column(1))
    for up in (2, 3):
        chart = Chart(book, across, linear_scale(book, each.heading(up), each.column(up)))
        chart.points(each.column(1), each.column(up), "a simulated test", style.MID_BLUE, size=3)
        chart.highlight("INDEX(scatter,2,2)", f"INDEX(scatter,{up + 1},2)", "your data", shape="diamond")
        right.chart(f"{each.heading(up)} against {each.heading(1)}", chart, 13)
    lower, upper, own_lower, own_upper = (
        sentences.share(book, limit, "pfail")
        for limit in (scatter.get("pfail", 3), scatter.get("pfail", 4), "pfail_lower", "pfail_upper")
    )
    page.answer(
        f"{use.opening}[runs_made|=] simulated tests give {LIMITS} of {lower} to {upper} on the fraction failed by "
        f"[mission|=] {study.unit}. The Fit sheet has {own_lower} to {own_upper}. A slanted cloud shows that two "
        "estimates are correlated.",
        "fit each_run",
        notes=[scatter],
        reading=study.reading,
    )


def _exercise_by_hand(book: Book) -> None:
    question = (
        "Fit a lognormal with Arrhenius acceleration, test it, find its worst corner, and simulate the test."
    )
    page = ByHand(book, "Exercise 9.3 by hand", question)
    solved = {"mu": 41.15301, "sigma": 15.59689, "Ea": 1.267126}
    bins = (1, 2, 2, 3, 3, 3, 4, *range(5, 12))
    fit = Likelihood(page, LOGNORMAL, life_tests.EARLY_LIFE[1:], solved, "30, 10 and 1", bins)
    printed = {"mu": (39.57157, 42.81081), "sigma": (14.84208, 16.39438), "Ea": (0.695541, 1.808363)}
    limits = fit.slice_limits("a. Limits by the likelihood ratio", printed)
    left, right = page.panes()
    p_value = fit.goodness(right, "a. Goodness of fit")
    right.text(
        "ECE 510 counts 7 degrees of freedom, and gets p = 0.786. Each leg's total is fixed, which leaves 6."
    )
    left.section("a. The worst corner")
    time = left.ask("", "Figure of merit: failed by", 8760, style.POSITIVE, "hours")
    celsius = left.ask("", "at a temperature of", 75, style.CELSIUS, "°C")
    sides = list(product((0, 1), repeat=len(solved)))
    corners = left.grid(
        Column("", [f"corner {number}" for number in range(1, len(sides) + 1)]),
        *(
            Column(name, [f"={limits[name][side[place]]}" for side in sides])
            for place, name in enumerate(solved)
        ),
        Column("failed", "=" + fit.pfail(time, celsius, {name: f"[{name}]" for name in solved}), style.SHARE),
    )["failed"]
    apart = {"mu": (43.59891, 35.5497), "sigma": (16.69311, 15.10995)}
    valid = fit.separate_fits(right, "b. Is the acceleration valid?", apart)
    left, right = page.panes()
    _synthesiser(left, fit)
    right.section("Against relxl")
    page.compare(
        right,
        *fit.estimates(),
        ("worst corner", f"MAX({corners})", fit.relxl("REL_WORST_CASE", "corner 1", f", {time}, {celsius}")),
        ("p-value of b", valid, fit.relxl("REL_ACCEL_TEST", "p-value")),
    )
    page.conclude(
        f"At mu [{fit.best['mu']}|4], sigma [{fit.best['sigma']}|4] and Ea [{fit.best['Ea']}|4] eV the "
        f"log-likelihood is [{fit.loglik}|6]. The χ² test gives p = [{p_value}|2], the test of the acceleration "
        f"p = [{valid}|2], and at the worst corner [MAX({corners})|3%] fail."
    )


def _synthesiser(pane: Pane, fit: Likelihood) -> None:
    pane.section("c. A simulated test, by CRITBINOM")
    start, end = fit.columns["F(start)"], fit.columns["F(end)"]
    rows = [row for leg in fit.legs for row in range(leg.start, leg.stop - 1)]
    firsts = {leg.start for leg in fit.legs}
    pane.grid(
        Column("temperature", [f"={fit.columns['temperature'][row]}" for row in rows]),
        Column("readout", [f"={fit.columns['end'][row]}" for row in rows]),
        Column(
            "still alive", [f"={fit.units}" if row in firsts else "=[still alive^]-[fails^]" for row in rows]
        ),
        Column("chance", [f"=({end[row]}-{start[row]})/(1-{start[row]})" for row in rows], style.SHARE),
        Column("random", [_UNIFORMS[row] for row in rows], rule=style.NOT_NEGATIVE),
        Column("fails", "=CRITBINOM([still alive],[chance],[random])"),
    )
    pane.text(
        "Put =RAND() in the yellow cells for new draws. Paste the fails as values over the counts above, and solve "
        "again. The chance is that of a unit still alive; ECE 510 leaves out the division by 1 − F(start)."
    )


def _weibull_by_hand(book: Book) -> None:
    question = "Fit one Weibull with Arrhenius acceleration to two legs, and test whether one law holds."
    page = ByHand(book, "The acceleration fit by hand", question, "By hand, Weibull")
    solved = {"shape": 1.176941, "scale": 4036.87, "Ea": 0.797264}
    fit = Likelihood(page, WEIBULL, life_tests.TWO_OVENS[1:], solved, "1, 3000 and 0.7")
    left, right = page.panes()
    apart = {"shape": (1.281392, 1.154944), "scale": (3592.847, 995.02)}
    valid = fit.separate_fits(left, "Is the acceleration valid?", apart)
    right.section("Against relxl")
    page.compare(right, *fit.estimates(), ("p-value", valid, fit.relxl("REL_ACCEL_TEST", "p-value")))
    page.conclude(
        f"At shape [{fit.best['shape']}|4], scale [{fit.best['scale']}|4] hours and Ea [{fit.best['Ea']}|3] eV the "
        f"log-likelihood is [{fit.loglik}|6]. The test of the acceleration gives p = [{valid}|2]."
    )
