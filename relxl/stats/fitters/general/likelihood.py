"""The log-likelihood of any life model, from its cumulative hazard H and its hazard h.

An exact failure adds ln h − H, a survivor −H, and a failure in (a, b] adds −H(a) + ln(1 − e^(H(a) − H(b))).
A unit that came under watch late gets back H at its entry, since it had to survive to be seen.
"""

from __future__ import annotations

import math

import numpy as np

from relxl.stats.data.life_data import LifeData
from relxl.stats.models.exposure import Ages
from relxl.stats.models.families import log1mexp
from relxl.stats.models.life_model import LifeModel, Values
from relxl.stats.models.terms import Acceleration
from relxl.stats.numerics import caps
from relxl.stats.numerics.arrays import Bools, Floats

# The rise of H over a narrower interval has lost its digits. Density × width at the midpoint has not.
_NARROW = 1e-6


class Likelihood:
    def __init__(
        self, model: LifeModel, data: LifeData, acceleration: Acceleration, reference: Floats
    ) -> None:
        self.model = model
        width = data.end - data.start
        timed = (width <= _NARROW * data.start) & (data.count > 0)
        grouped = data.failed & ~timed & (data.count > 0)
        age = np.where(timed, data.start + width / 2, data.start)
        entry = np.zeros(len(data)) if data.entry is None else data.entry
        aged, late = (age > 0) & (data.count > 0) & ~timed, (entry > 0) & (data.count > 0)

        def ages(*parts: tuple[Floats, Bools]) -> Ages:
            rows = np.concatenate([np.flatnonzero(used) for _, used in parts])
            time = np.concatenate([time[used] for time, used in parts])
            history = None if data.history is None else data.history[rows]
            return Ages(time, data.stress[rows], acceleration, reference, history, data.histories)

        # H is wanted at the other starts, the entries and the ends, which stand side by side in that order.
        self._ages = ages((age, aged), (entry, late), (data.end, grouped))
        self._weight = np.concatenate([-data.count[aged], data.count[late]])
        self._start_of_group, self._group_has_start = np.cumsum(aged)[grouped] - 1, aged[grouped]
        self._grouped_count = data.count[grouped]
        self._timed, self._timed_count = ages((age, timed)), data.count[timed]
        narrow = timed & (width > 0)
        self._constant = float(data.count[narrow] @ np.log(width[narrow]))

    @property
    def size(self) -> int:
        """The work of one value, in rows."""
        return max(self._ages.size + self._timed.size, 1)

    def __call__(self, values: Values) -> Floats:
        """Every array in `values` has the shape of the result."""
        shape = next(iter(values.values())).shape
        columns = {name: value.reshape(-1, 1) for name, value in values.items()}
        result, size = np.empty(math.prod(shape)), max(caps.CHUNK_ROWS // self.size, 1)
        for first in range(0, len(result), size):
            part = slice(first, first + size)
            result[part] = self._at({name: column[part] for name, column in columns.items()})
        return result.reshape(shape)

    def _at(self, values: Values) -> Floats:
        total = np.full(len(next(iter(values.values()))), self._constant)
        if len(self._timed_count):
            total += self.model.log_density(values, self._timed) @ self._timed_count
        if not len(self._ages.time):
            return total
        hazard = self.model.cumulative_hazard(values, self._ages)
        total += hazard[:, : len(self._weight)] @ self._weight
        if len(self._grouped_count):
            before = np.where(self._group_has_start, hazard[:, self._start_of_group], 0)
            total += log1mexp(before - hazard[:, len(self._weight) :]) @ self._grouped_count
        return total
