"""From a fit to its parameter table, which says what limits it has and how far to trust them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import Caution
from relxl.sheet.cells import layout
from relxl.sheet.cells.layout import Rows
from relxl.sheet.reading.problem import LifeProblem
from relxl.sheet.results.open_choice import choice_notes, title
from relxl.stats.data.schedule import removed_at_failures
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.inference.fit import SMALL_TEST, Fit
from relxl.stats.inference.limits.methods import estimates
from relxl.stats.numerics.arrays import distinct_rows


@dataclass(frozen=True)
class Parameters:
    """`request` has the limits that were given. Whatever part of the one asked for they do not meet, a note names."""

    rows: list[Estimate]
    request: LimitRequest
    notes: list[str]
    beside_method: str | None


def fit_table(problem: LifeProblem, fit: Fit, request: LimitRequest) -> Rows:
    found = parameters_of(fit, request)
    return table_of_rows(problem, fit, found.rows, found.request, (), found.notes, found.beside_method)


def parameters_of(fit: Fit, request: LimitRequest) -> Parameters:
    notes = fallback_notes(fit, request)
    if request.unbiased and fit.free and fit.data.failures:
        why = fit.why_not_calibrated()
        request = replace(request, unbiased=not why)
        notes.append(
            f"The estimates are those of maximum likelihood, not median-unbiased, because {why}."
            if why
            else "The estimates are median-unbiased. std error, loglik and AIC are those of maximum likelihood."
        )
    rows, request = estimates(fit, request), fit.limits_given(request)
    if request.method == "calibrated":
        rows, filled = _filled_by_profile(fit, rows, request)
        beside_method, read = _end_of_test(fit, request)
        notes += [*read, *filled, *_calibration_notes(fit, rows)]
    else:
        beside_method = fit.beside_method(request)
    return Parameters(rows, request, notes, beside_method)


def table_of_rows(
    problem: LifeProblem,
    fit: Fit,
    rows: Sequence[Estimate],
    request: LimitRequest,
    more: Iterable[Sequence[object]] = (),
    notes: Iterable[str] = (),
    beside_method: str | None = None,
) -> Rows:
    """The table round parameters whose limits are those of `request`. `more` rows stand last, ahead of the notes."""
    counts = [
        ("loglik", fit.loglik),
        ("AIC", fit.aic),
        ("units", fit.data.units, problem.remark),
        ("failures", fit.data.failures),
    ]
    acceleration = fit.model.acceleration
    reference = zip(acceleration.reference_labels, acceleration.shown(fit.reference), strict=True)
    return layout.parameter_table(
        rows,
        counts,
        layout.confidence_rows(request, beside_method),
        reference,
        fit.facts(),
        more,
        notes=[*problem.notes, *choice_notes(fit), *fit_notes(fit, rows, request, notes)],
    )


def fit_notes(fit: Fit, rows: Sequence[Estimate], request: LimitRequest, more: Iterable[str]) -> list[str]:
    """The fit's own doubts, then `more`, then what is amiss with the limits."""
    resolved = fit.few_failures_note() if request.method == "calibrated" else []
    doubts = [doubt for doubt in fit.doubts() if doubt not in resolved]
    return [*doubts, *more, *_limit_notes(fit, rows, request)]


def fallback_notes(fit: Fit, request: LimitRequest) -> list[str]:
    """A note if calibrated limits are asked of a fit that has none. With no failures, the bound is already exact."""
    if request.method != "calibrated":
        return []
    for each in (fit, *(rival for rival in fit.rivals if not fit.rejects(rival))):
        if each.limits_given(request).method not in ("calibrated", "weibayes"):
            whose = "" if each is fit else f" of the {title(each)}"
            note = f"The limits{whose} are {each.instead_of_calibrated(request)}."
            return [Caution(note) if fit.data.failures < SMALL_TEST else note]
    return []


def lost_runs(fit: Fit, request: LimitRequest) -> int:
    """The bootstrap's runs that had no maximum."""
    if request.method != "bootstrap" or not fit.free:
        return 0
    return int(np.isnan(fit.refits(request.runs, request.seed)[:, 0]).sum())


def _filled_by_profile(
    fit: Fit, rows: list[Estimate], request: LimitRequest
) -> tuple[list[Estimate], list[str]]:
    """Where a calibrated limit was not found, both limits of that parameter are the profile's."""
    missed = [row.name for row in rows if math.isnan(row.lower or 0) or math.isnan(row.upper or 0)]
    if not missed:
        return rows, []
    profiled = estimates(fit, replace(request, method="profile", unbiased=False))
    filled = [
        replace(row, lower=other.lower, upper=other.upper) if row.name in missed else row
        for row, other in zip(rows, profiled, strict=True)
    ]
    return filled, [
        Caution(f"The limits on {', '.join(missed)} are profile limits: no calibrated ones were found.")
    ]


def _end_of_test(fit: Fit, request: LimitRequest) -> tuple[str | None, list[str]]:
    """How the test is taken to have ended, and a note where a tie of two times is the only evidence."""
    data = fit.data.since_entry()
    survivors = data.count @ (~data.failed & ((data.start > 0) | data.signed))
    if not (fit.free and survivors):
        return "all units failed" if fit.free else None, []
    stopped = data.count @ removed_at_failures(data, request.end)
    if not stopped:
        return "ended at a set time", []
    note = (
        "The survivors' time is that of a failure, so that failure is taken to have ended the test. If the time "
        "was set beforehand, add end=time."
    )
    words = "ended at a failure" if stopped == survivors else "some legs ended at a failure"
    return words, [] if request.end else [note]


def _calibration_notes(fit: Fit, rows: list[Estimate]) -> list[str]:
    data = fit.data
    notes: list[str] = []
    failed = data.failed & (data.count > 0)
    if fit.free > 1 and data.failures < SMALL_TEST and not data.exact[failed].any():
        intervals, _ = distinct_rows(np.column_stack([data.end, data.stress])[failed])
        if len(intervals) <= fit.free:
            notes.append(
                Caution(
                    f"The failures fill only {len(intervals)} readout interval{'s' * (len(intervals) > 1)}, so even "
                    "calibrated limits are rough."
                )
            )
    outside = [
        row.name
        for row in rows
        if row.lower is not None
        and row.upper is not None
        and (float(row.value) < row.lower or float(row.value) > row.upper)
    ]
    if outside:
        notes.append(
            f"The estimate of {', '.join(outside)} is outside its limits, because they allow for its bias. "
            "estimate=unbiased removes that bias."
        )
    return notes


def _limit_notes(fit: Fit, rows: Sequence[Estimate], request: LimitRequest) -> list[str]:
    notes: list[str] = []
    if request.method == "slice":
        notes.append(
            Caution(
                "Slice limits hold the other parameters still, and are too narrow. Report the profile limits."
            )
        )
    if lost := lost_runs(fit, request):
        notes.append(
            f"{lost:,} of {request.runs:,} runs had no maximum and are left out, which narrows the limits."
        )
    if not fit.data.failures:
        return notes
    lacking: dict[str, list[str]] = {}
    for row in rows:
        for side, limit in (("lower", row.lower), ("upper", row.upper)):
            if limit is not None and math.isnan(limit):
                lacking.setdefault(f"No {side} limit was found on", []).append(row.name)
            elif limit is not None and (math.isinf(limit) or limit == 0 != row.value):
                lacking.setdefault(f"The data set no {side} limit on", []).append(row.name)
    return notes + [f"{words} {', '.join(names)} at this confidence." for words, names in lacking.items()]
