"""The charts of life data that several workbooks share."""

from __future__ import annotations

from relxl.templates.kit import sentences
from relxl.templates.kit.cells import Cells, as_text, gap_unless
from relxl.templates.kit.charts import KEY, KEY_LETTERS, KEY_PITCH, KEY_TOP, Chart, clipped, plot_height
from relxl.templates.kit.page import Pane
from relxl.templates.kit.scales import linear_scale, log_scale, probability_scale
from relxl.templates.kit.sheet import ROW
from relxl.templates.kit.study import Study
from relxl.templates.kit.style import INK, SERIES
from relxl.templates.kit.use import UseCondition, name_and_unit

LEGS = len(SERIES)
_TWO_LINES = 32  # pixels, for a name that takes two lines of the key
_BANDED = 3  # with more legs, their bands would hide the points
_POINTS, _AXIS, _CURVE = 60, 20, 9


class ProbabilityPlot:
    """REL_PLOT for up to LEGS legs, and for the use condition. `model` is a formula, if it is not the study's.

    Without `bands`, a line is `curved` only for a mixture or under changing stress.
    """

    def __init__(
        self,
        study: Study,
        name: str,
        use: UseCondition | None = None,
        bands: bool = True,
        curved: bool = False,
        model: str = "",
    ) -> None:
        self.study, self.book, self.use, self._bands = study, study.book, use, bands
        self._steps = steps = 40 if curved else 10 if bands else 2  # each step of a band costs two searches
        more = f"confidence={{{study.confidence}}}; " if bands else "method=wald; "  # the quickest, if unseen
        more += f"stress={{{use.option}}}; " if use else ""
        more += f"points={_POINTS}; steps={steps}; SIZE"
        call = study.options.call("REL_PLOT", study.data, model or study.model, more=more, limits=bands)
        longest = self.book.figure(f"IFERROR(MIN({study.facts.get('failures')},{3 * LEGS * _POINTS})+1,0)")
        self.table = table = self.book.table(name, call, LEGS * _POINTS + 1, 16, str(longest))
        self.leg, self.time, self._height = (table.column(n) for n in (0, 1, 3))
        self._ticks, self._percents = table.column(11)[:_AXIS], table.column(12)[:_AXIS]
        self.leg_names, self.leg_levels = table.column(14)[:LEGS], table.column(15)[:LEGS]
        self._lines = self.book.figure(f"COUNT({table.column(13)})")
        self._legs = self.book.figure(f'{self._lines}-IF({use.option}="",0,1)' if use else str(self._lines))

    def show(self, pane: Pane, title: str, caption: str = "", key: int = 0, rows: int = 18) -> None:
        """`key` is KEY where several legs are usual. The title says when legs are left out."""
        book, table, width = self.book, self.table, 3 if self._bands else 1
        x = log_scale(book, self.study.time_title, table.column(5), self.time)
        y = probability_scale(book, "Fraction failed", self._ticks, self._percents)
        chart = Chart(book, x, y, key)
        for leg, colour in enumerate(SERIES):
            own = table.cells[1 + leg * self._steps : 1 + (leg + 1) * self._steps]
            chart.line(own[:, 5], own[:, 7], colour=colour, where=f"{self._legs}>{leg}")
            for side in range(1, width) if leg < _BANDED else ():
                few = f"({self._legs}>{leg})*({self._legs}<={_BANDED})"
                chart.line(own[:, 5], own[:, 7 + side], colour=colour, dashed=True, where=few)
            chart.points(self.time, self._height, colour=colour, where=f"{self.leg}={leg + 1}", size=5)
        if self.use:
            time, first, *_, last = (self._in_use(column) for column in (5, 7, 8, 9))
            chart.band(time, first.through(last)[:, :width], colour=INK)
            chart.key_line(0, sentences.either(book, f"{self._lines}>MAX(0,{self._legs})", "— in use"), INK)
        self.add_key(chart, rows, rivals=True)
        if caption:
            chart.caption(caption)
        more = sentences.either(book, f"{self._legs}>{LEGS}", f" (the first {LEGS} legs)")
        pane.page.charted.append(table)
        pane.chart(title + more, chart, rows)

    def _in_use(self, column: int) -> Cells:
        """One column of the use condition's line, which follows those of the legs."""
        cells = self.table.column(column)
        return self.book.workings.column(
            "in use",
            self._steps,
            lambda step: f'IFERROR(INDEX({cells},{self._steps}*{self._legs}+{step + 1}),"")',
        )

    def add_key(self, chart: Chart, rows: int, shown: str = "TRUE", rivals: bool = False) -> None:
        """For a chart that is `rows` high. The first line is left for the use condition.

        `rivals` also names the lines of other distributions, which are those with no band.
        """
        book = self.book
        tall = round(max(KEY_PITCH, _TWO_LINES / plot_height(rows * ROW)), 3)
        long = f"SUMPRODUCT(1*(LEN({self.leg_names})>{KEY_LETTERS}))>0"
        wraps = book.figure(f"IFERROR(AND({long},MIN({self._legs},{LEGS})*{tall}<={KEY_TOP}),FALSE)")
        pitch = book.figure(f"IF({wraps},{tall},{KEY_PITCH})")
        for leg, colour in enumerate(SERIES):
            one, two = self._key_lines(book.figure(as_text(self.leg_names[leg])))
            band = self.table.cells[1 + leg * self._steps : 1 + (leg + 1) * self._steps, 8:10]
            drawn = f"{self._legs}>{leg}" + ("" if rivals else f",COUNT({band})>0")
            named = f"AND({shown},{self._lines}>1,{drawn})"
            words = sentences.either(book, named, f"● [IF({wraps},{two},{one})]")
            chart.key_line(leg + 1, words, colour, pitch)

    def _key_lines(self, name: Cells) -> tuple[Cells, Cells]:
        """A name such as "HAST (130 °C, humidity = 85)" on one line, and on two.

        To fit, it loses first the names of its stresses, then its levels, and only then its last letters.
        """
        figure, most = self.book.figure, KEY_LETTERS

        def shortened(text: Cells) -> str:
            bare = str(text)
            for heading in self.study.stress_headings:
                stress, _ = name_and_unit(self.book, figure(heading))
                bare = f'SUBSTITUTE({bare},IF({stress}="",CHAR(10),{stress}&" = "),"")'
            bare = str(figure(bare))
            label = figure(f'LEFT({bare},FIND(" (",{bare}&" (")-1)')
            return f"IF(LEN({text})<={most},{text},IF(LEN({bare})<={most},{bare},{clipped(label)}))"

        start = figure(f"LEFT({name},{most + 1})")
        spaces = f'LEN({start})-LEN(SUBSTITUTE({start}," ",""))'
        last_space = f'IFERROR(FIND(CHAR(10),SUBSTITUTE({start}," ",CHAR(10),{spaces})),{most})'
        end = figure(f'IFERROR(FIND(" (",{start}),{last_space})')
        rest = figure(f"TRIM(MID({name},{end}+1,LEN({name})))")
        inside = figure(f'IF(LEFT({rest},1)&RIGHT({rest},1)="()",MID({rest},2,LEN({rest})-2),{rest})')
        two = f"IF(LEN({name})<={most},{name},TRIM(LEFT({name},{end}))&CHAR(10)&{shortened(inside)})"
        return figure(shortened(name)), figure(two)

    def add_failures(self, chart: Chart, shown: str = "TRUE") -> None:
        """Each plotted time against its leg's level of the first stress."""
        chosen = "+".join(f"({self.leg}={leg + 1})*N({self.leg_levels[leg]})" for leg in range(LEGS))
        levels = self.book.workings.array("level of each point", chosen, len(self.leg))
        for leg, colour in enumerate(SERIES):
            chart.points(levels, self.time, colour=colour, where=f"({self.leg}={leg + 1})*({shown})", size=4)

    def life_against_stress(self, use: UseCondition, thermal: str, rows: int) -> Chart:
        """The time to `fraction` failed. `thermal` is the condition for an Arrhenius scale.

        Any other stresses stand at their levels in use, so the failures are shown only when there are none.
        """
        book, study, spanned = self.book, self.study, self.table.column(15)
        levels = book.workings.steps("first stress", f"MIN({spanned})", f"MAX({spanned})", _CURVE)
        unit = f'IF(RIGHT({use.headings[0]},4)="(°C)"," °C","")'  # the data may be in kelvin
        first = book.workings.column("with its unit", _CURVE, lambda row: f"{levels[row]}&{unit}")
        *_, last = (book.workings.listed("other stress", *[level] * _CURVE) for level in use.cells[1:])
        call = study.call("REL_LIFE", "fraction", first.through(last), study.confidence, limits=True)
        lives = book.array("lives", call, _CURVE, 3)
        title = f"[{use.headings[0]}]" + sentences.either(book, thermal, ", on an Arrhenius scale")
        x = linear_scale(book, title, levels, arrhenius=thermal)
        chart = Chart(book, x, log_scale(book, study.time_title, lives, self.time), KEY)
        chart.band(levels, lives, colour=INK)
        alone = f'{use.headings[1]}=""'
        self.add_failures(chart, alone)
        self.add_key(chart, rows, alone)
        level = gap_unless(
            f"{self._lines}>{self._legs}", f"INDEX({spanned},{self._lines})"
        )  # in °C, however typed
        chart.highlight(level, "life", colour=INK, shape="diamond")
        chart.label(level, "life", "  in use")
        return chart
