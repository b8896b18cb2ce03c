"""The failure rate in use that qualification lots demonstrate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from relxl.errors import RelError, counted, listing
from relxl.sheet.cells.values import Cell, Grid, show
from relxl.sheet.reading.life.options import READING, WHERE
from relxl.sheet.reading.model.model_text import read_laws, read_model_text
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.qualification.known_laws import in_cycles
from relxl.sheet.reading.qualification.lots import LOT_OPTIONS, STRESS, Tests, mixing_note, read_tests
from relxl.sheet.reading.spare_columns import RISE, is_rise
from relxl.sheet.reading.table.column import label_text
from relxl.sheet.reading.table.evidence import holds_numbers, varies
from relxl.sheet.results import words
from relxl.sheet.results.fits import LIMITS
from relxl.sheet.results.qualification import (
    SERVICE_OPTIONS,
    TEST_OPTIONS,
    USE_HOURS,
    Lots,
    Qualification,
    qualify,
)
from relxl.sheet.results.report import canvas, formulas
from relxl.sheet.results.report.analyses.analysis import Analysis, Match
from relxl.sheet.results.report.canvas import Axis, Chart, Trace
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.draft import Doubt, Report
from relxl.sheet.results.report.formulas import Percent
from relxl.sheet.results.report.inputs import laws_in, typed_model
from relxl.sheet.results.report.option_list import OptionList
from relxl.sheet.results.report.roles import STRESSES, Role
from relxl.sheet.results.report.stress_inputs import (
    StressInput,
    known_coefficients,
    stress_inputs,
    where_to_give,
)
from relxl.sheet.results.report.usual_laws import is_temperature
from relxl.stats.models.distributions import EXPONENTIAL, WEIBULL
from relxl.stats.models.laws import ARRHENIUS
from relxl.stats.models.model import Structure

_FEW_FAILED = 0.05  # of the units
_TOO_FEW_TO_FIT = 5
_SMALLEST_LOT = 5
_DISAGREE = 0.01  # the chance that lots with one rate raise a doubt
_HINTS = {
    "Confidence": "one-sided; data sheets often use 60%",
    "Time": "hours of use; blank is 8,760, one year",
}


def _read(case: Case, laws: str) -> Tests:
    """The options stress and rise give the levels for laws, so they wait until there are some."""
    options = case.options if laws else case.options.without(STRESS.name, RISE.name)
    if not laws:  # a column that is to be a stress must get no other role meanwhile
        options = options.plus(case.naming(Role.NOT_USED, column) for column in case.chosen(*STRESSES))
    return read_tests(case.data, read_laws(laws), options.read((*LOT_OPTIONS, *READING)))


def _recognise(case: Case) -> Match:
    return Match.LAID_OUT if _holds_lots(case) else Match.NONE


def _holds_lots(case: Case) -> bool:
    """Whether the table counts failures among whole samples, and too few or too coarsely to fit a life model."""
    tests = _read(case, "")
    lives, stressed = tests.data, bool(tests.stresses.ignored or list(filter(varies, case.chosen(*STRESSES))))
    in_samples = not (lives.exact & (lives.count > 0)).any() and lives.count.max() >= _SMALLEST_LOT
    if (
        not in_samples or in_cycles(tests.time_unit) or not lives.failed.any()
    ):  # survivors alone are no readouts
        return False
    readouts = np.unique(np.column_stack([tests.lot, lives.end])[lives.failed], axis=0)
    seen_once = len(readouts) == len(tests.lot_names)
    if tests.af is not None or (seen_once and len(np.unique(readouts[:, 1])) == 1 and not stressed):
        return True
    if lives.failures > _FEW_FAILED * lives.units:
        return False
    qualifies = len(tests.lot_names) > 1 or bool(_laws(case))
    return seen_once or lives.failures <= 1 or (qualifies and lives.failures < _TOO_FEW_TO_FIT)


def _laws(case: Case) -> str:
    """Those typed in the model, and the usual ones for the chosen stresses, a temperature and any that varies."""
    typed = laws_in(typed_model(case.inputs.model))
    tests = _read(case, typed)
    taken = {column.origin for column in tests.reading.chosen}
    guessed = [
        column
        for column in (tests.reading.roles.free if tests.af is None and not typed else ())
        if looks_like_stress(column) and holds_numbers(column) and (varies(column) or is_temperature(column))
        if not is_rise(column) and not column.heading.is_called(label_text(case.options.get(RISE.name) or ""))
    ]
    columns = [column for column in (*case.chosen(*STRESSES), *guessed) if column.origin not in taken]
    usual = (
        case.law_on(column, case.role(column)) for column in sorted(columns, key=lambda each: each.place)
    )
    known_energy = tests.af is None and case.options.get("Ea") is not None
    return " ".join([typed, *usual]).strip() or (ARRHENIUS.name if known_energy else "")


def _write(report: Report, case: Case) -> None:
    laws, inputs = _laws(case), case.inputs
    life = WEIBULL.name if case.options.get("shape", "beta") is not None else "constant rate"
    report.model = f"{life}, {laws}" if laws else life
    for column in case.chosen(Role.GROUP):
        raise RelError(
            f"Lots are added together, so {column.title} cannot be a group. Choose groups in Analysis."
        )
    tests = _read(case, laws)
    lives, stresses = tests.data, stress_inputs(case, tests.reading, tests.stresses)
    report.life_reading, report.stresses = tests.reading, stresses
    counts = f"{counted(lives.units, 'unit')} in {counted(len(tests.lot_names), 'lot')}"
    read = [f"{counts}, {lives.failures:,.0f} failed.", f"Time is in {tests.time_unit or 'hours'}."]
    if stresses:
        read.append(f"Stress is {listing([each.column.title for each in stresses])}.")
    report.reading = " ".join([*read, tests.left_out]).strip()
    report.answer.append(
        f"{lives.failures:,.0f} of {counts} failed." if lives.failures else f"None of the {counts} failed."
    )
    typed = read_model_text(typed_model(inputs.model))
    if typed.structure is not Structure.SINGLE or not {WEIBULL, EXPONENTIAL}.issuperset(typed.distributions):
        report.notes.append(
            f'Lots take only the laws of "{inputs.model}". To fit it, choose another analysis.'
        )

    unsettled = [
        c for c in tests.mixed if c is not tests.reading.roles.mode and case.role(c) is Role.AUTOMATIC
    ]
    report.doubts += (
        Doubt(
            f"{column.title} varies, and its rows are added together, which is right only for one failure mechanism. "
            f"{case.remedy(column, Role.KEEP, Role.NOT_USED)}",
            [column],
        )
        for column in (unsettled if case.options.get(WHERE.name) is None else ())
    )
    given = case.options.without(*(option.name for option in LIMITS)).plus(known_coefficients(stresses))
    if (hours := inputs.time_in("hours")) is not None:
        given = given.without(USE_HOURS.name).plus([(USE_HOURS.name, hours)])
    report.options = given.text
    if missing := _missing(case, stresses, given):
        report.answer.append(f"To get the failure rate in use, give {missing}.")
        report.no_chart = "The plot appears once that is given."
        return
    use: Grid = [[each.level for each in stresses]]
    if len(stresses) > 1 and not inputs.use:  # levels that come in order get REL_QUAL's checks of that order
        use.insert(0, [heading.text for heading in tests.stresses.headings])
    options = given.read((*SERVICE_OPTIONS, *TEST_OPTIONS))
    shown = qualify(tests, read_laws(laws), use if stresses else None, inputs.confidence, options)
    report.notes += [
        note for note in shown.notes if not (report.doubts and note in map(mixing_note, unsettled))
    ]
    _answer(report, shown, inputs.confidence, options.others, tests.af is not None)

    def formula(*more: tuple[str, Cell]) -> str:
        return formulas.call("REL_QUAL", given.plus(more), laws or None, use, Percent(inputs.confidence))

    _figures(report, shown, formula(), formula(("show", "lots")))
    report.doubts += _lots_disagree(shown.lots) if not inputs.analysis else ()
    report.notes += [doubt.text for doubt in _lots_disagree(shown.lots)] if inputs.analysis else ()
    report.chart = _chart(shown, inputs.confidence)


def _missing(case: Case, stresses: Sequence[StressInput], given: OptionList) -> str:
    """What the user has yet to give, in words."""
    levels = [each.label for each in stresses if each.level is None]
    parts = [f"{listing(levels)} in use"] if levels else []
    unknown = [each for each in stresses if each.parameter and given.get(each.parameter) is None]
    known = given.read((*SERVICE_OPTIONS, *TEST_OPTIONS)).others  # a coefficient may go by another name
    if unknown and len(known) < sum(bool(each.parameter) for each in stresses):
        labels = listing([each.parameter for each in unknown])
        parts.append(f"your failure mechanism's {labels} {where_to_give(case, unknown)}")
    return ", and ".join(parts)


def _answer(
    report: Report, shown: Qualification, confidence: float, known: Sequence[tuple[str, Cell]], has_af: bool
) -> None:
    levels = [f"{each.label} = {words.cell(each.level)}" for each in report.stresses]
    elsewhere = "in use" if has_af else "under the conditions of the test"
    report.answer.append(
        f"With {words.typed_percent(confidence)} confidence, the failure rate "
        f"{f'at {listing(levels)}' if levels else elsewhere} is at most {words.number(shown.fit[1])} FIT, and "
        f"at most {words.number(shown.dppm[1])} units in a million fail in {words.typed(shown.service.hours)} hours."
    )
    if known:
        values = [f"{name} = {words.cell(value)}" for name, value in known]
        report.answer.append(f"This takes {listing(values)} as known.")
    if shown.fit[0]:
        report.answer.append(f"The estimate is {words.number(shown.fit[0])} FIT.")


def _figures(report: Report, shown: Qualification, table: str, by_lot: str) -> None:
    """`table` and `by_lot` are the formulas of REL_QUAL's two results."""
    dppm = f"DPPM in {words.typed(shown.service.hours)} hours"
    for label, own, (value, upper), remark in (
        ("FIT", "FIT", shown.fit, "per 1e9 hours; one-sided"),
        (dppm, "DPPM", shown.dppm, "per million; one-sided"),
    ):
        report.add(label, value, None, upper, remark=remark, formula=formulas.get(table, own, "upper"))
    for label, value, remark in (
        (f"device {shown.unit}", shown.on_test, ""),
        ("use device hours", shown.use_hours, ""),
        ("AF", shown.af, "acceleration factor"),
    ):
        report.add(label, value, remark=remark, formula=formulas.get(table, label))
    lots = shown.lots
    report.section("FIT of each lot alone")
    for row, name in enumerate(lots.names):
        remark = f"{lots.fails[row]:,.0f} of {lots.units[row]:,.0f} failed"
        formula = f"INDEX({by_lot}, {row + 2}, 7)"
        report.add(f"    {name}", None, None, lots.fit_upper[row], remark=remark, formula=formula)
    if np.ptp(lots.af):
        report.section("Acceleration factor")
        for row, name in enumerate(lots.names):
            report.add(f"    {name}", lots.af[row], formula=f"INDEX({by_lot}, {row + 2}, 5)")


def _lots_disagree(lots: Lots) -> Iterator[Doubt]:
    """With one rate, a lot's share of the failures is binomial, with its share of the exposure as the chance."""
    total = lots.fails.sum()
    if len(lots.names) < 2 or not total:
        return
    tails = special.betainc(lots.fails, total - lots.fails + 1, lots.exposure / lots.exposure.sum())
    tails = np.where(lots.fails > 0, tails, 1)
    worst = int(tails.argmin())
    if (p_value := len(tails) * float(tails[worst])) < _DISAGREE:
        yield Doubt(
            f"The lots differ ({words.p_value(p_value)}): {show(lots.names[worst])} has {lots.fails[worst]:,.0f} of "
            f"the {total:,.0f} failures, so one rate does not describe them all. To compare them, choose groups in "
            f"Analysis and {EXPONENTIAL.name} in Model. To keep their average, choose lots."
        )


def _chart(shown: Qualification, confidence: float) -> Chart | None:
    lots, most = shown.lots, canvas.Y_TICKS - 1
    names, limits = [*lots.names[:most], "All lots"], np.append(lots.fit_upper[:most], shown.fit[1])
    if not np.all(np.isfinite(limits) & (limits > 0)):
        return None
    heights = np.arange(len(names), 0, -1.0)
    ticks = list(zip(heights.tolist(), canvas.shortened(names, canvas.LONGEST_TICK), strict=True))
    x = canvas.log_axis("FIT, upper limit", np.append(limits * 1.05, limits / 1.05))
    traces = [
        Trace("Each lot alone", (np.log10(limits[:-1]), heights[:-1])),
        Trace("All lots together", (np.log10(limits[-1:]), heights[-1:])),
    ]
    title = f"{words.typed_percent(confidence)} upper limit on the failure rate"
    if len(lots.names) > most:
        title += f", for the first {most} of {len(lots.names)} lots"
    return Chart(title, x, Axis("Lot", 0.5, len(names) + 0.5, ticks[::-1]), traces)


ANALYSIS = Analysis("lots", _recognise, _write, _HINTS)
