"""Life in use from a test whose stress rises in steps or ramps."""

from __future__ import annotations

from relxl.templates.kit import sentences, simulated, style
from relxl.templates.kit.book import Book, Table
from relxl.templates.kit.cells import Cells, as_text
from relxl.templates.kit.charts import KEY, Chart, clipped
from relxl.templates.kit.data_sheet import LIFE_LAYOUTS, DataSheet
from relxl.templates.kit.options import OptionsCell
from relxl.templates.kit.page import Page
from relxl.templates.kit.plots import ProbabilityPlot
from relxl.templates.kit.scales import linear_scale
from relxl.templates.kit.study import LAWS, POSITIVE_LIVES, Study, parameters_in_words, stress_headings
from relxl.templates.kit.use import UseCondition

_PACKED = 5000  # cells, which hold 20,000 rows or more
_STEPS, _LEGS, _WIDTH, _PARAMETERS = 30, 4, 16, 5  # as many as are drawn or shown


def build(book: Book) -> None:
    data = DataSheet(book, simulated.STEP_TEST)
    profile = DataSheet(book, simulated.STEP_PROFILE, name="profile", sheet="Profile")
    options = OptionsCell(book)
    options.readers = {"REL_STEPS", "REL_READING"}
    options.no_parameters.add("REL_STEPS")
    steps = options.call("REL_STEPS", "data", "profile", more="show=profile; SIZE")
    joined = book.table("joined", steps, 2 * _STEPS + 1, _WIDTH, str(profile.height))
    book.figure('distribution&" "&laws', "model")
    # Joined once and packed, a long table passes quickly to each formula. One that is too long for that is joined anew.
    pack = options.call("REL_STEPS", "data", "profile", more=f"show=packed; rows={_PACKED}")
    packed = book.workings.array("packed", pack, _PACKED, cut=True)
    history = f"IF(ISERROR({packed[0]}),{options.call('REL_STEPS', 'data', 'profile')},{packed})"
    study = Study(book, "model", history, read=("data", ""), options=options)
    # Read apart from its profile, a table with legs would seem to pool them.
    study.reading = f'[SUBSTITUTE({sentences.words(book, study.reading)},"Pooled:","Legs:")]'
    stresses = book.table("stresses", f'REL_READING({history}, model, "show=facts; SIZE")', 20, 2)
    question = (
        "From a test whose stress rose in steps or ramps, how long do units last at a constant stress in use?"
    )
    how = "Paste your failure times on the Data sheet and the steps on the Profile sheet. Type in the yellow cells."
    page = Page(book, "Fit", "Step-stress test", question, how)
    left, right = page.panes()
    left.section("Inputs")
    left.ask("distribution", "Distribution", "weibull", POSITIVE_LIVES, span=2)
    left.ask("laws", "Law for each stress", "power", LAWS, "or type one, as in power(load)", span=2)
    use = UseCondition(left, stress_headings(stresses), ("voltage (V)", 3.3), stresses)
    study.ask_mission(left, 2000, 0.1)
    study.ask_limits(left, "n=6", simulated=False)
    study.predict(left, "In use", use)
    fit = study.show_fit(left, "Parameters", _PARAMETERS + 10)
    right.chart("The profile", _profile(study, joined), 9)
    caption = parameters_in_words(fit, book, _PARAMETERS, level=False)
    ProbabilityPlot(study, "plot", use, bands=False, curved=True).show(
        right, "Probability plot of the test, and the line in use", caption, KEY, 13
    )
    answer = page.answer(study.predicted(fit, use), "joined", notes=[fit], reading=study.reading)
    layouts = (
        f"{LIFE_LAYOUTS}\nCount each time from the start of the test. If legs had different profiles, add a column "
        "leg."
    )
    data.write(
        "40 units, simulated from a Weibull with shape 1.2 and a power law with n = 6.", layouts, answer
    )
    layout = (
        'Give one row for each step: from, to, and a column for each stress. For a ramp, add a column such as "voltage '
        'end". If legs had different profiles, add a column leg.'
    )
    profile.write("two legs that climb the same steps at different speeds.", layout, answer, pixels=78)


def _profile(study: Study, joined: Table) -> Chart:
    """The first stress over time. In REL_STEPS's table it follows "step from" and "step to", before its ramp's end."""
    book, sheet = study.book, study.book.workings
    headings = sheet.array("headings", f"LEFT({as_text(joined.cells[0])},9)", 1, _WIDTH)
    start = book.figure(f'MATCH("step from",{headings},0)')
    ramp = book.figure(f'IF(ISNUMBER(FIND(" end",INDEX(joined,1,{start}+3))),1,0)')

    def corners(title: str, at_start: str, at_end: str) -> Cells:
        def corner(n: int) -> str:
            cell = f"INDEX(joined,{n // 2 + 2},{start}+{at_end if n % 2 else at_start})"
            return f'IF(ISNUMBER({cell}),{cell},"")'

        return sheet.column(title, 2 * _STEPS, corner)

    time, level = corners("time", "0", "1"), corners("level", "2", f"2+{ramp}")
    leg = sheet.column(
        "leg", 2 * _STEPS, lambda n: f"ABOVE+IF(N({time[n]})<N({time[n - 1]}),1,0)" if n else "0"
    )
    x = linear_scale(book, f"Time on test, {study.unit}", time)
    chart = Chart(book, x, linear_scale(book, f"[INDEX(joined,1,{start}+2)]", level, ticks=5), KEY)
    for place, colour in enumerate(style.SERIES[:_LEGS]):
        chart.line(time, level, colour=colour, where=f"{leg}={place}")
        name = f"INDEX(joined,1+(MATCH({place},{leg},0)+1)/2,1)"
        named = f'AND(INDEX({headings},1,1)="step leg",LEN({name})>0)'
        chart.key_line(2 * place, sentences.either(book, named, f"— [{clipped(name)}]"), colour)
    return chart
