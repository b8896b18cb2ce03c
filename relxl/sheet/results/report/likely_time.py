"""Which column holds the lives, judged by the numbers alone, where the headings do not say."""

from __future__ import annotations

import numpy as np

from relxl.sheet.reading.life.roles import Roles
from relxl.sheet.reading.table.column import Column
from relxl.sheet.reading.table.evidence import holds_dates, holds_numbers, is_sequence, numbers_in
from relxl.sheet.reading.vocabulary.meanings import Role

_FEWEST, _PLENTY = 5, 12  # different values
_LEAST_SCATTER = 0.3  # the deviation of ln t, as of a Weibull of shape 4
_LEAD = 2  # times the scatter of any other column


def likely_time(roles: Roles) -> Column | None:
    """Lives seldom repeat, and scatter far more than settings and other measurements do."""
    scatter = {}
    for column in filter(holds_numbers, roles.headed(Role.UNKNOWN, Role.TIME, Role.WEAK_TIME)):
        values = numbers_in(column.measured)
        varied = len(np.unique(values)) >= max(_FEWEST, min(len(column) / 2, _PLENTY))
        if varied and values.min() > 0 and not is_sequence(column) and not holds_dates(column):
            scatter[column] = float(np.log(values).std())
    if not scatter:
        return None
    best, *others = sorted(scatter, key=scatter.__getitem__, reverse=True)
    return (
        best
        if scatter[best] >= max([_LEAST_SCATTER, *(_LEAD * scatter[other] for other in others)])
        else None
    )
