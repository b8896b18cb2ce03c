"""The analyses, and which of them suits a table."""

from __future__ import annotations

from relxl.errors import RelError
from relxl.sheet.cells.options import read_choice
from relxl.sheet.results.report.analyses import accelerated, groups, lots, one_sample
from relxl.sheet.results.report.analyses.analysis import Analysis, Match
from relxl.sheet.results.report.case import Case
from relxl.sheet.results.report.inputs import AUTOMATIC

ANALYSES = [one_sample.ANALYSIS, accelerated.ANALYSIS, groups.ANALYSIS, lots.ANALYSIS]


def names() -> list[str]:
    return [AUTOMATIC, *(analysis.name for analysis in ANALYSES)]


def pick(case: Case) -> Analysis:
    """The user's choice, or the best match. If none recognises the table, the first refusal says why."""
    if case.inputs.analysis:
        chosen = read_choice(case.inputs.analysis, "Analysis", names())
        return next(analysis for analysis in ANALYSES if analysis.name == chosen)
    best, found, refusals = Match.NONE, None, []
    for analysis in ANALYSES:
        try:
            match = analysis.recognise(case)
        except RelError as refusal:
            refusals.append(refusal)
            continue
        if match > best:
            best, found = match, analysis
    if found is None:
        raise (
            refusals[0]
            if refusals
            else RelError("No analysis recognises this table. Choose one in Analysis.")
        )
    return found
