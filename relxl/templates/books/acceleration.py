"""Acceleration factors under each law, and a law's coefficient from lives: lecture 8, Ex 8.1 and 8.2."""

from __future__ import annotations

from relxl.templates.kit import sentences, style
from relxl.templates.kit.book import Book
from relxl.templates.kit.by_hand import ByHand
from relxl.templates.kit.cells import Cells
from relxl.templates.kit.charts import Chart
from relxl.templates.kit.data_sheet import DataSheet
from relxl.templates.kit.grid import Column
from relxl.templates.kit.page import PASTE_HERE, Page, Pane
from relxl.templates.kit.scales import linear_scale, log_scale
from relxl.templates.kit.use import UseCondition

# Each law: what it is for, what life is proportional to, then an example's coefficient, use and test levels.
_LAWS = {
    "arrhenius": ("temperature, °C", "exp(Ea / kT)", 0.45, 80, 120),
    "eyring": ("temperature, °C", "exp(Ea / kT) / T", 0.45, 80, 120),
    "exponential": ("voltage or field", "exp(−C × S)", 9.58, 1.2, 1.4),
    "power": ("current, humidity, ΔT", "S to the power −n", 2, 40, 180),
    "reciprocal": ("voltage or field", "exp(G / S)", 16, 1.2, 1.4),
}
_LAW = style.one_of(*_LAWS)
_CELSIUS = '"degrees=C"'  # the inputs are labelled so, and a hot test is not to be taken for kelvin
_STEPS, _POINTS = 21, 100


def build(book: Book) -> None:
    _factors(book)
    data = DataSheet(book, [["temperature (°C)", "MTTF (hours)"], [80, 905], [120, 201]], 2)
    answer = _coefficient(book, data)
    layout = "Column A has the stress, in °C for a temperature. Column B has a life at that stress, such as the MTTF."
    source = "the MTTF at two temperatures, from Johnson & Shirley, ECE 510 lecture 8, Ex 8.2."
    data.write(source, layout, answer, pixels=130)
    _by_hand(book)


def _factors(book: Book) -> None:
    question = "How many hours of use does one hour of this test equal?"
    page = Page(book, "Factors", "Acceleration factor", question)
    left, right = page.panes()
    left.section("First stress")
    _ask_stress(left, "first", "arrhenius")
    left.figure(
        "first_factor", "Factor", f"REL_AF(first_law, first_coefficient, first_use, first_test, {_CELSIUS})"
    )
    left.section("Second stress")
    _ask_stress(left, "second", "exponential", optional=True)
    second = (
        f'IF(second_law="none",1,REL_AF(second_law, second_coefficient, second_use, second_test, {_CELSIUS}))'
    )
    left.figure("second_factor", "Factor", second)
    left.section("Together")
    left.ask("test_hours", "Hours on test", 1000, style.POSITIVE)
    left.figure("factor", "Acceleration factor", "first_factor*second_factor")
    left.figure("use_years", "Years of use", "factor*test_hours/8760", hint="of 8,760 hours")

    levels = book.workings.steps("test level", "first_use", "first_test+(first_test-first_use)/4", _STEPS)
    curve = book.array(
        "factors",
        f"second_factor*REL_AF(first_law, first_coefficient, first_use, {levels}, {_CELSIUS})",
        _STEPS,
    )
    x = linear_scale(
        book, "Level of the first stress in the test", levels, arrhenius=_is_thermal("first_law")
    )
    chart = Chart(book, x, log_scale(book, "Acceleration factor", curve))
    chart.line(levels, curve)
    chart.highlight("first_test", "factor")
    chart.label("first_test", "factor", "your test: [factor|3]", "left")
    right.chart("The factor at other levels of the first stress", chart, 17)
    _each_law(page.pane())
    page.answer(
        "The test runs [factor|3] times as fast as use, so [test_hours|=] hours on test equal "
        "[factor*test_hours|3] hours of use, or [use_years|3] years."
    )


def _ask_stress(pane: Pane, name: str, law: str, optional: bool = False) -> None:
    rule = style.one_of("none", *_LAWS) if optional else _LAW
    coefficient, use, test = _LAWS[law][2:]
    pane.ask(f"{name}_law", "Law", law, rule, "none, if there is no second stress" * optional)
    hint = "Ea in eV, C, n or G: see the laws below"
    pane.ask(f"{name}_coefficient", "Coefficient", coefficient, style.NUMBER, hint, optional=optional)
    pane.ask(f"{name}_use", "Level in use", use, style.NUMBER, "°C for a temperature", optional=optional)
    pane.ask(f"{name}_test", "Level in the test", test, style.NUMBER, optional=optional)


def _is_thermal(law: str) -> str:
    return f'OR({law}="arrhenius",{law}="eyring")'


def _each_law(pane: Pane) -> None:
    pane.section("The factor under each law", "REL_AF")
    uses, forms, coefficients, use, test = zip(*_LAWS.values(), strict=True)
    pane.grid(
        Column("law", list(_LAWS)),
        Column("coefficient", coefficients, rule=style.NUMBER),
        Column("in use", use, rule=style.NUMBER),
        Column("in the test", test, rule=style.NUMBER),
        Column(
            "factor",
            "=IF(COUNT([coefficient]:[in the test])=3,"
            f'REL_AF([law], [coefficient], [in use], [in the test], {_CELSIUS}),"")',
        ),
        Column("life is proportional to", forms),
        Column("usual stress", uses, span=2),
    )


def _coefficient(book: Book, data: DataSheet) -> Cells:
    question = "What do lives at two or more levels of a stress say about the law, and about life in use?"
    page = Page(book, "From lives", "The coefficient of a law", question, PASTE_HERE)
    left, right = page.panes()
    stress, life = (book.figure(f'{data.cell(1, column)}&""') for column in (1, 2))
    headed = f'IF(ISNUMBER({data.cell(1, 2)}),"Row 1 of the Data sheet is for headings.","")'
    book.define("stresses", data.block(2, 1, data.height, 1), "data")
    book.define("lives", data.block(2, 2, data.height, 2), "data", headed)
    left.section("Inputs")
    left.ask("law", "Law", "arrhenius", _LAW)
    heading = f'IF({stress}="","stress",{stress})'
    use = UseCondition(left, [heading], ("temperature (°C)", 55), None, "use_level", rule=style.NUMBER)
    left.section("Results")
    left.figure("coefficient", "Coefficient", f"REL_AF_COEFFICIENT(law, lives, stresses, {_CELSIUS})")
    left.figure(
        "spanned",
        "Factor across the test",
        f"REL_AF(law, coefficient, MIN(stresses), MAX(stresses), {_CELSIUS})",
    )
    # Least squares passes through the mean of ln life. Rows of the range that are blank stand at the use level.
    each = f'REL_AF(law, coefficient, {use.levels}, IF(stresses="",{use.levels},stresses), {_CELSIUS})'
    mean = book.figure(f'SUM(IF(lives="",0,LN(lives*{each})))/COUNT(lives)')
    left.figure("use_life", "Life in use", f"EXP({mean})+0*coefficient", hint=f"[{life}]")
    left.section("No limits here")
    left.text(
        "Lives alone give no confidence limits. If you have the failure times, use the accelerated-life workbook."
    )

    levels = book.workings.steps(
        "level", f"MIN({use.levels},stresses)", f"MAX({use.levels},stresses)", _STEPS
    )
    line = book.array(
        "life_line", f"use_life/REL_AF(law, coefficient, {use.levels}, {levels}, {_CELSIUS})", _STEPS
    )
    x = linear_scale(book, f"[{stress}]", levels, arrhenius=_is_thermal("law"))
    chart = Chart(book, x, log_scale(book, f"[{life}]", line, "lives"))
    chart.line(levels, line, "the law")
    chart.points(_sample(book, data, 1), _sample(book, data, 2), "your lives")
    chart.highlight(use.levels, "use_life", "in use")
    right.chart("Life against stress", chart)
    symbol = book.figure('IF(law="exponential","C",IF(law="power","n",IF(law="reciprocal","G","Ea")))')
    unit = sentences.either(book, _is_thermal("law"), " eV")
    return page.answer(
        f"Under the [law] law, [{symbol}] is [coefficient|3]{unit}. Life is [spanned|3] times as long at the lowest "
        f"stress as at the highest. With [{stress}] at [{use.levels}|=], [{life}] is [use_life|3]."
    )


def _sample(book: Book, data: DataSheet, column: int) -> Cells:
    """A column of the table, or _POINTS of its rows at even steps."""
    step = book.figure(f"MAX(1,({data.height}-2)/{_POINTS - 1})")

    def cell(place: int) -> str:
        value = data.cell(f"2+ROUND({place}*{step},0)", column)
        return f'IF(ISNUMBER({value}),{value},"")'

    return book.workings.column("plotted", _POINTS, cell)


def _by_hand(book: Book) -> None:
    question = (
        "From the MTTF at two levels of a stress, find the acceleration factor and the law's coefficient."
    )
    page = ByHand(book, "Exercises 8.1 and 8.2 by hand", question)
    left, right = page.panes()
    volts, volt_lives, volt_factor = _two_lives(left, "8.1 Voltage", "volts", (1.2, 1.4), (1943, 286))
    slope = left.figure(
        "", "C, per volt", f"LN({volt_factor})/({volts[1]}-{volts[0]})", hint="ln(factor) / (V2 − V1)"
    )
    celsius, lives, factor = _two_lives(left, "8.2 Temperature", "°C", (80, 120), (905, 201))
    k = left.ask("", "Boltzmann's constant", 8.617333e-5, style.POSITIVE, "eV/K")
    zero = left.ask("", "0 °C in kelvin", 273, style.POSITIVE, "as in ECE 510; relxl's default is 273.15")
    gap = f"1/({celsius[0]}+{zero})-1/({celsius[1]}+{zero})"
    energy = left.figure("", "Ea, eV", f"LN({factor})*{k}/({gap})", hint="k ln(factor) / (1/T1 − 1/T2)")
    right.section("Against relxl")
    constants = f'"k="&{k}&"; kelvin="&{zero}'
    page.compare(
        right,
        ("C", slope, f'REL_AF_COEFFICIENT("exponential", {volt_lives}, {volts})'),
        ("voltage factor", volt_factor, f"REL_AF_VOLT({slope}, {volts[0]}, {volts[1]})"),
        ("Ea", energy, f'REL_AF_COEFFICIENT("arrhenius", {lives}, {celsius}, {constants})'),
        ("temperature factor", factor, f"REL_AF_TEMP({energy}, {celsius[0]}, {celsius[1]}, {constants})"),
    )
    page.conclude(
        f"Voltage accelerates by [{volt_factor}|4], so C is [{slope}|4] per volt. Temperature accelerates by "
        f"[{factor}|4], so Ea is [{energy}|4] eV."
    )


def _two_lives(
    pane: Pane, title: str, unit: str, levels: tuple[float, float], lives: tuple[float, float]
) -> tuple[Cells, Cells, Cells]:
    pane.section(title)
    _, stress, life = pane.grid(
        Column("", ["sample 1", "sample 2"]),
        Column(unit, levels, rule=style.NUMBER),
        Column("MTTF, hours", lives, rule=style.POSITIVE),
    ).values()
    return (
        stress,
        life,
        pane.figure("", "Acceleration factor", f"{life[0]}/{life[1]}", hint="MTTF 1 / MTTF 2"),
    )
