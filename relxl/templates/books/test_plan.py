"""The optimum plan of an accelerated test, the user's own beside it, and what-ifs (Croes 1999)."""

from __future__ import annotations

from relxl.sheet.examples.planning import PLAN_SPEC
from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import Cells, as_text
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.grid import Column, mirrored
from relxl.templates.kit.page import Page, Pane
from relxl.templates.kit.scales import Axis, linear_scale
from relxl.templates.kit.study import LIMITS, ask_confidence

_SPEC = {
    "distribution": (style.one_of("weibull", "lognormal", "loglogistic"), ""),
    "name": (style.TEXT, "for one stress, clear the second column"),
    "law": (style.one_of("arrhenius", "eyring", "exponential", "power", "reciprocal"), ""),
    "high": (style.NUMBER, "the highest level that is safe; °C"),
    "use": (style.NUMBER, "the level in use"),
    "coefficient": (style.POSITIVE, "your guess at Ea in eV, C, n or G"),
    "life": (style.POSITIVE, "guessed hours at the highest levels"),
    "sigma": (style.POSITIVE, "guessed; 1 / shape for a Weibull"),
    "hours": (style.POSITIVE, "the time that the test may take"),
    "units": (style.UNITS, "for all legs together"),
    "fraction": (style.FRACTION, "the percentile in use to estimate"),
    "min units": (style.NOT_NEGATIVE, "in each leg"),
    "min fails": (style.NOT_NEGATIVE, "expected in each leg"),
    "min hours": (style.NOT_NEGATIVE, "for each leg"),
    "weight percentile": (style.NOT_NEGATIVE, "how much its precision matters"),
    "weight coefficient": (style.NOT_NEGATIVE, "and that of each coefficient"),
}
_INPUTS = "The guesses and the budget are on the Optimum sheet."
_BEST_LEGS, _OWN_LEGS, _MAPPED_LEGS, _MOST_LEGS = 5, 12, 60, 500
_OWN_PLAN = ((4, 300, 167, 43), (7, 250, 167, 43), (7, 300, 166, 42))
_MULTIPLES = (0.5, 0.75, 1, 1.5, 2, 3)
_DEPTHS = (0.8, 0.85, 0.9, 0.95, 1, 1.05)  # of the way from use to the highest level
_SPANS = 5
_PERCENTILE = "the time to [spec_fraction|=%] failed in use"


def build(book: Book) -> None:
    page = Page(
        book,
        "Optimum",
        "Accelerated test plan",
        "With these units and hours, which stresses and durations give the best estimate of life in use?",
        left=(150, 84, 84, 232),
        right=(56, *[90] * 5, 104),
    )
    left, right = page.panes()
    spec = _ask_spec(left)
    right.section("The optimum plan", "REL_PLAN_OPF")
    best = right.table(
        "optimum", 'REL_PLAN_OPF(spec, layout&"; SIZE")', _BEST_LEGS + 1, 7, spare=0, look=style.PLAN
    )
    right.chart("Where the legs lie", _stress_map(book, spec, best), 13)
    expected = book.table(
        "optimum_limits", 'REL_PLAN_EVAL(spec, optimum, confidence, layout&"; SIZE")', 22, 5
    )
    page.answer(
        f"Run the [COUNT({best.column(0)})] legs below. If your guesses are right, they put {_PERCENTILE} at "
        f"[{expected.get('percentile')}|3] hours, with {LIMITS} of [{expected.get('percentile', 3)}|3] to "
        f"[{expected.get('percentile', 4)}|3], from [{expected.get('failures')}|2] failures."
    )
    _own_plan(book, spec, best, expected)
    _sweeps(book, spec)
    _sensitivity(book)
    _gradient(book)


def _ask_spec(pane: Pane) -> dict[str, Cells]:
    pane.section("Guesses, budget and aims")
    top, spec = pane.row, {}
    for label, *values in PLAN_SPEC:
        rule, hint = _SPEC[label]
        spec[label] = pane.ask_each(
            label.capitalize(), [v for v in values if v is not None], rule, hint, width=2
        )
    pane.book.define_inputs("spec", pane.page.at(top, pane.left, len(PLAN_SPEC), 3))
    pane.book.define_inputs("spec_fraction", spec["fraction"])
    pane.section("Layout")
    middle = style.one_of("none", "both", strict=False)
    pane.ask("middle", "Midpoint legs", "none", middle, "or a stress's name; they check its law")
    pane.ask(
        "ovens", "Legs run in", "serial", style.one_of("serial", "parallel"), "serial: their hours add up"
    )
    pane.ask("equal_hours", "Low legs equally long", "no", style.one_of("no", "yes"))
    ask_confidence(pane)
    pane.book.figure('"middle="&middle&"; ovens="&ovens&"; equal_low_hours="&equal_hours', "layout")
    pane.book.figure(f"COUNT({spec['high']})", "stress_count")
    return spec


def _stress_map(book: Book, spec: dict[str, Cells], best: Table, own: list[Cells] | None = None) -> Chart:
    """With one stress, the plan's third column is its hours, and so is the upright axis."""
    use = book.figure(str(spec["use"][0, 0])), book.figure(f"IF(stress_count=2,{spec['use'][0, 1]},0)")
    across, up = [use[0], best.column(1)], [use[1], best.column(2)]
    if own:
        across.append(own[0])
        up.append(book.workings.column("own leg", _MAPPED_LEGS, lambda n: _own_height(own, n)))
    chart = Chart(
        book, linear_scale(book, best.heading(1), *across), linear_scale(book, best.heading(2), *up)
    )
    chart.points(across[1], up[1], "optimum legs", size=9)
    chart.points(*use, "use", style.INK, size=9, shape="diamond")
    if own:
        chart.points(across[2], up[2], "your legs", style.ORANGE, size=11, shape="plus")
    for leg in range(1, 1 + _BEST_LEGS * (not own)):
        chart.label(best.cells[leg, 1], best.cells[leg, 2], f"leg [{best.cells[leg, 0]}]", colour=style.BLUE)
    return chart


def _own_height(own: list[Cells], leg: int) -> str:
    return f'IF(COUNT({own[0][leg]})=0,"",IF(stress_count=2,{own[1][leg]},{own[2][leg]}))'


def _own_plan(book: Book, spec: dict[str, Cells], best: Table, expected: Table) -> None:
    question = "How does your own plan compare with the optimum?"
    page = Page(
        book, "Your plan", "Your plan", question, f"Type or paste your legs in the yellow cells. {_INPUTS}"
    )
    left, right = page.panes()
    left.section("The optimum", "REL_PLAN_OPF")
    legs = range(1, _BEST_LEGS + 1)
    left.grid(*(Column(best.heading(n), mirrored(best, n, legs), style.PLAN) for n in range(5)))
    left.section("Your legs; with one stress, leave the second column empty")
    top, rows = left.row, [*_OWN_PLAN, *[(None,) * 4] * (_OWN_LEGS - len(_OWN_PLAN))]
    headings = [*(f"[{as_text(spec['name'][0, place])}]" for place in (0, 1)), "hours", "units"]
    rules = (style.NUMBER, style.NUMBER, style.POSITIVE, style.UNITS)
    left.grid(
        Column("leg", list(range(1, _OWN_LEGS + 1))),
        *(
            Column(heading, cells, rule=rule, open=True)
            for heading, cells, rule in zip(headings, zip(*rows, strict=True), rules, strict=True)
        ),
    )
    own = [page.at(top + 1, left.left + place, _MAPPED_LEGS) for place in (1, 2, 3)]
    book.define("plan", page.at(top, left.left, _MOST_LEGS + 1, 5))
    yours = book.table("plan_limits", 'REL_PLAN_EVAL(spec, plan, confidence, layout&"; SIZE")', 22, 5)
    right.section("Expected [confidence|=%] limits", "REL_PLAN_EVAL")
    shown, only = range(1, 6), expected.row_of("objective") + ">{row}"
    right.grid(
        Column("", mirrored(expected, 0, shown, only)),
        Column("guess", mirrored(expected, 1, shown, only)),
        *(
            Column(f"{whose}, {side}", mirrored(table, place, shown, only))
            for whose, table in (("yours", yours), ("best", expected))
            for place, side in ((2, "lower"), (3, "upper"))
        ),
    )
    right.chart("Where the legs lie", _stress_map(book, spec, best, own), 14)
    efficiency = yours.get("efficiency")
    compared = sentences.either(
        book,
        f"ISNUMBER({efficiency})",
        f"Your plan is [{efficiency}|3%] as efficient as the optimum: it needs [1/{efficiency}|3] times the units for "
        "the same precision.",
        "There is no optimum to compare your plan with.",
    )
    page.answer(
        f"{compared} Its {LIMITS} on {_PERCENTILE} are [{yours.get('percentile', 3)}|3] to "
        f"[{yours.get('percentile', 4)}|3] hours.",
        notes=[yours],
    )


def _sweeps(book: Book, spec: dict[str, Cells]) -> None:
    question = "What would more hours, more units or a higher stress gain? Each row has its own optimum plan."
    page = Page(book, "Sweeps", "Sweeps", question, _INPUTS, left=(150, *[100] * 4), right=[600])
    left, right = page.panes()
    left.section("Inputs")
    left.ask("swept", "Stress to sweep", 1, style.one_of(1, 2), "the first or the second")
    name, high, use = (f"INDEX({spec[row]},1,MIN(swept,stress_count))" for row in ("name", "high", "use"))
    sweeps = {
        "hours": ('"hours"', [f"{multiple}*{spec['hours']}" for multiple in _MULTIPLES]),
        "units": ('"units"', [f"ROUND({multiple}*{spec['units']},0)" for multiple in _MULTIPLES]),
        "stress": (str(book.figure(name)), [f"{use}+{depth}*({high}-{use})" for depth in _DEPTHS]),
    }
    spreads = {}
    for key, (varied, formulas) in sweeps.items():
        values = book.workings.listed(f"{key} swept", *formulas)
        call = f'REL_PLAN_SWEEP(spec, {varied}, {values}, layout&"; confidence="&confidence&"; SIZE")'
        table = book.table(f"{key}_sweep", call, len(values) + 2, 8)
        title = "Highest stress" if key == "stress" else key.capitalize()
        if key != "hours":
            left, right = page.panes()
        left.section(f"Highest [{varied}]" if key == "stress" else title, "REL_PLAN_SWEEP")
        headings = (key, "percentile", "lower", "upper")
        spreads[key] = left.grid(
            *(
                Column(
                    text,
                    mirrored(table, place, range(1, len(values) + 1)),
                    style.FIGURES if place else style.PLAN,
                )
                for place, text in enumerate(headings)
            ),
            Column("upper / lower", '=IFERROR([upper]/[lower],"n/a")', style.TENTHS),
        )["upper / lower"]
        chart = Chart(book, Axis(title), Axis("Upper / lower", low=0))
        chart.points(values, spreads[key], joined=True, size=5)
        right.chart(f"The span of the {LIMITS} on the percentile", chart, 11 if key == "hours" else 9)
    now, doubled = _MULTIPLES.index(1), _MULTIPLES.index(2)
    page.answer(
        f"The {LIMITS} on {_PERCENTILE} span a factor of [{spreads['hours'][now]}|3]. Twice the hours make that "
        f"[{spreads['hours'][doubled]}|3], and twice the units [{spreads['units'][doubled]}|3]. Where a row has n/a, "
        "no plan meets the minimums.",
        "optimum hours_sweep units_sweep stress_sweep",
    )


def _sensitivity(book: Book) -> None:
    question = "What does it cost to run the optimum plan if a guess was wrong?"
    page = Page(book, "Sensitivity", "Wrong guesses", question, _INPUTS, left=(150, *[92] * 5), right=[540])
    left, right = page.panes()
    left.section("Inputs")
    left.ask(
        "change", "Error in each guess", 0.1, style.FRACTION, "of ln life, of each coefficient and of sigma"
    )
    left.section("If the truth is", "REL_PLAN_SENSITIVITY")
    table = left.table(
        "sensitivity", 'REL_PLAN_SENSITIVITY(spec, change, layout&"; SIZE")', 11, 6, 3, style.FIGURES
    )
    right.section("How to read it")
    right.text(
        "Loss matters most. It is the variance of the plan that you would run, divided by that of the best plan "
        "for the true values."
    )
    right.text("Fewest fails is the smallest number of failures that any leg can then expect.")
    right.text(
        "Criterion 1 is the optimum for the true values divided by the optimum for the guess. Criterion 2 is the "
        "mean squared difference between the two plans, scaled from 0 to 1. Both are from Croes (1999), section 3.3."
    )
    losses = book.workings.array("losses", f'IFERROR({table.column(4)},"")', len(table.cells) - 1)
    worst = f"INDEX({table.column(0)},MATCH(MAX({losses}),{losses},0))"
    page.answer(
        f'With guesses [change|=%] off, the worst case is "[{worst}]": the plan\'s variance is then '
        f"[MAX({losses})-1|2%] above the best possible.",
        "sensitivity",
        notes=[table],
    )


def _gradient(book: Book) -> None:
    question = "If the oven is uneven, but the analysis uses its set point, how far do the estimates move?"
    page = Page(
        book, "Oven gradient", "An uneven oven", question, _INPUTS, left=(150, *[88] * 5), right=[560]
    )
    left, right = page.panes()
    left.section("Inputs")
    left.ask("widest", "Widest span", 40, style.POSITIVE, "°C from the oven's coolest place to its hottest")
    left.ask(
        "profile",
        "Profile",
        1,
        style.one_of(1, 2, 3),
        "1 is even about the set point; 2 has a cool tail, 3 a warm one",
    )
    left.ask("runs", "Simulated tests", 500, style.one_of(200, 500, 1000, 2000), "for each span")
    spans = book.workings.steps("span", 0, "widest", _SPANS)
    call = f'REL_GRADIENT(spec, optimum, {spans}, runs, "profile="&profile&"; SIZE")'
    table, rows = book.table("gradient", call, len(spans) + 6, 11), range(1, len(spans) + 1)
    left.section("The typical shift of each estimate, under the optimum plan", "REL_GRADIENT")
    # The shifts follow the span and the medians, of which there is one more with a second stress.
    cell = "INDEX(gradient,{},stress_count+{})".format
    shifts = left.grid(
        Column("span, °C", mirrored(table, 0, rows)),
        *(
            Column(
                f'[SUBSTITUTE({cell(1, place)}," shift","")]',
                [
                    f'=IFERROR(IF(ISNUMBER({cell(row + 1, place)}),{cell(row + 1, place)},""),"")'
                    for row in rows
                ],
                style.SHIFT,
            )
            for place in range(5, 10)
        ),
    )
    chart = Chart(book, Axis("Span of the oven, °C"), Axis("Shift", "0.0%"))
    for (heading, column), colour in zip(list(shifts.items())[1:], style.SERIES, strict=False):
        chart.points(spans, column, heading, colour, joined=True, size=4)
    right.chart("Shift against span", chart)
    last = f"INDEX(gradient,{len(spans) + 1},2*stress_count+{{}})".format
    page.answer(
        f"In an oven that spans [widest|=] °C, the estimate of sigma typically moves by [{last(6)}|2%], and that of "
        f"{_PERCENTILE} by [{last(7)}|2%].",
        "widest",
        notes=[table],
    )
