"""A Weibull fit with its limits, its checks and its likelihood surface: lecture 9, Ex 9.2."""

from __future__ import annotations

from relxl.sheet.examples import life_tests
from relxl.templates.kit import checks, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.by_hand import ByHand
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.data_sheet import LIFE_LAYOUTS, DataSheet
from relxl.templates.kit.grid import Column
from relxl.templates.kit.page import PASTE_HERE, Page, Pane
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.readouts_by_hand import WEIBULL, Likelihood
from relxl.templates.kit.scales import Axis
from relxl.templates.kit.study import LIMITS, Study, parameters_in_words

_INPUTS = "The inputs are on the Fit sheet."
_GRID, _CURVE = 9, 25


def build(book: Book) -> None:
    data, study = DataSheet(book, [["hours", "fails"], *life_tests.READOUTS[1:]]), Study(book, '"weibull"')
    page = Page(
        book, "Fit", "Weibull fit", "How long do these units last, and how sure can we be?", PASTE_HERE
    )
    left, right = page.panes()
    left.section("Inputs")
    study.ask_mission(left, 2000, 0.1)
    study.ask_limits(left, "shape=2")
    study.predict(left, "Predictions")
    fit = study.show_fit(left, "Parameters", 9)
    title = "Weibull plot, with the fit and its [confidence|=%] band"
    ProbabilityPlot(study, "plot").show(right, title, parameters_in_words(fit, book, 2), rows=20)
    source = "300 units read out six times, from Johnson & Shirley, ECE 510 lecture 9, Ex 9.2."
    data.write(source, LIFE_LAYOUTS, page.banner[0, 0], study.reading)
    doubt = _checks(study, fit)
    parameters = f" The shape is [{fit.get('shape')}|3] and the scale [{fit.get('scale')}|3] {study.unit}."
    page.answer(study.predicted(fit, closing=parameters), notes=[fit], reading=study.reading, doubts=doubt)
    _likelihood(study, fit)
    _by_hand(book)


def _checks(study: Study, fit: Table) -> str:
    """Returns the warning for the Fit sheet."""
    question = "Does the Weibull fit these data, and what is the worst case that the limits allow?"
    page = Page(study.book, "Checks", "Checks", question, _INPUTS)
    left, right = page.panes()
    goodness = checks.goodness(left, study, 2.5)
    checks.slice_limits(right, study, fit, 2)
    worst = checks.worst_case(right, study, "", 2)
    page.answer(f"{goodness.verdict} {worst}", notes=[goodness.table], reading=study.reading)
    return goodness.doubt


def _likelihood(study: Study, fit: Table) -> None:
    book = study.book
    question = "Which shapes and scales could have given these data?"
    page = Page(book, "Likelihood", "The likelihood", question, _INPUTS, [68] * (_GRID + 1), [480])
    top = book.figure(fit.get("loglik"), "best_loglik")
    book.figure("CHIINV(1-confidence,1)/2", "drop_for_one")
    book.figure("CHIINV(1-confidence,2)/2", "drop_for_both")
    limits = ",".join(f"ISNUMBER({fit.get(name, side)})" for name in ("shape", "scale") for side in (3, 4))
    unbounded = (
        "The likelihood is drawn between the limits of both parameters, but one is fixed or has no limit."
    )
    book.figure(f'IF(AND({limits}),"yes","")', "has_limits", unbounded)
    left, pane = page.panes()
    _surface(left, study, fit)
    for name in ("shape", "scale"):
        values = book.workings.steps(f"{name} of the curve", *_span(fit, name), _CURVE, by_ratio=True)
        chart = Chart(book, Axis(name.capitalize()), Axis("Drop from the maximum", "0", -5, 0))
        for method, colour in (("profile", style.BLUE), ("slice", style.ORANGE)):
            call = study.call("REL_LOGLIK_GRID", f'"{name}"', values, more=f"method={method}")
            curve = book.array(f"{name}_{method}", call, _CURVE)
            below = book.workings.array(
                f"{name}, {method}", f'IF(ISNUMBER({curve}),{curve}-{top},"")', _CURVE
            )
            chart.line(values, below, method, colour)
        ends = book.workings.listed("ends", values[0], values[-1])
        chart.line(
            ends,
            book.workings.listed("cut", *["-drop_for_one"] * 2),
            "[confidence|=%] profile limits",
            style.GREY,
            dashed=True,
        )
        pane.chart(f"Likelihood of the {name}", chart, 11)
    page.answer(
        "The maximum of the log-likelihood is [best_loglik|5]. The [confidence|=%] profile limits lie where it has "
        f"dropped by [drop_for_one|3]. On the Fit sheet, the {LIMITS} are [{fit.get('shape', 3)}|3] to "
        f"[{fit.get('shape', 4)}|3] for the shape, and [{fit.get('scale', 3)}|3] to [{fit.get('scale', 4)}|3] "
        f"{study.unit} for the scale.",
        "surface",
    )


def _span(fit: Table, name: str) -> tuple[str, str]:
    """Somewhat beyond the limits, on either side."""
    best = fit.get(name)
    return f"{best}*({fit.get(name, 3)}/{best})^1.9", f"{best}*({fit.get(name, 4)}/{best})^1.9"


def _surface(pane: Pane, study: Study, fit: Table) -> None:
    book, page = pane.book, pane.page
    pane.section("Log-likelihood by scale (down) and shape (across)", "REL_LOGLIK_GRID")
    block = pane.rows(_GRID + 1)
    sides = {"scale": block[1:, 0], "shape": block[0, 1:]}
    for name, cells in sides.items():
        values = book.workings.steps(f"{name} of the surface", *_span(fit, name), _GRID, by_ratio=True)
        for step in range(_GRID):
            cell = cells[step] if name == "scale" else cells[0, step]
            page.put(
                cell,
                f"={values[step]}",
                style.HEADING,
                style.RIGHT,
                style.FITTED,
                {"bottom": int(name == "shape")},
            )
        page.format_results(cells, style.FIGURES)
        book.define(f"{name}s", cells, "has_limits")
    surface, call = block[1:, 1:], study.call("REL_LOGLIK_GRID", '"scale"', "scales", '"shape"', "shapes")
    page.spill(surface, call, {"num_format": "0.00"}, style.FITTED)
    book.define("surface", surface, call)
    for drop, colour in (("drop_for_one", style.MID_BLUE), ("drop_for_both", style.PALE_BLUE)):
        page.when(surface, f"IF(ISNUMBER(x),x>=best_loglik-{drop})", {"bg_color": colour})
    page.format_results(surface, style.AS_IS, call)
    pane.text(
        "The dark cells reach each parameter's profile limits. With the pale cells they form the joint region "
        "for both, at the same confidence. A slant shows that the two estimates are correlated."
    )


def _by_hand(book: Book) -> None:
    question = "Fit a Weibull to readouts with Solver, test the fit, and find the worst corner of its limits."
    page = ByHand(book, "Exercise 9.2 by hand", question)
    readouts = [(None, time, fails, 300) for time, fails in life_tests.READOUTS[2:-1]]
    solved = {"shape": 1.260344, "scale": 1642.709}
    fit = Likelihood(page, WEIBULL, readouts, solved, "1.2 and 1500", (1, 1, 1, 2, 3, 4, 5))
    printed = {"shape": (1.117712, 1.413664), "scale": (1464.712, 1852.951)}
    limits = fit.slice_limits("a. Limits by the likelihood ratio", printed)
    left, right = page.panes()
    p_value = fit.goodness(left, "b. Goodness of fit")
    left.section("c. The worst corner")
    time = left.ask("", "Figure of merit: failed by", 2000, style.POSITIVE, "hours")
    corners = left.grid(
        Column(
            "", [f"{shape} shape, {scale} scale" for shape in ("low", "high") for scale in ("low", "high")]
        ),
        Column("shape", [f"={limits['shape'][side]}" for side in (0, 0, 1, 1)]),
        Column("scale", [f"={limits['scale'][side]}" for side in (0, 1, 0, 1)]),
        Column("failed", "=" + fit.pfail(time, None, {"shape": "[shape]", "scale": "[scale]"}), style.SHARE),
    )["failed"]
    right.section("Against relxl")
    page.compare(
        right,
        *fit.estimates(),
        ("χ² p-value", p_value, fit.relxl("REL_GOF", "p-value", ', , "min_expected=2.5"')),
        ("worst corner", f"MAX({corners})", fit.relxl("REL_WORST_CASE", "corner 1", f", {time}")),
    )
    page.conclude(
        f"At shape [{fit.best['shape']}|4] and scale [{fit.best['scale']}|4] hours the log-likelihood is "
        f"[{fit.loglik}|6]. The χ² test gives p = [{p_value}|2], and at the worst corner [MAX({corners})|3%] fail."
    )
