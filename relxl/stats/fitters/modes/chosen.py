"""A mixture that the data chose. Its calibrated limits also cover the other mixtures that they leave open."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property

from relxl.stats.fitters.modes.fit import ModesFit
from relxl.stats.inference.estimates import Estimate, LimitRequest
from relxl.stats.inference.fit import Fit
from relxl.stats.inference.limits.methods import estimates


@dataclass(eq=False)
class ChosenFit(ModesFit):
    """`find_others` fits the other mixtures. That takes time, so it waits until their limits are wanted."""

    find_others: Callable[[], list[ModesFit]] = list

    @staticmethod
    def of(fit: ModesFit, find_others: Callable[[], list[ModesFit]]) -> ChosenFit:
        own = {each.name: getattr(fit, each.name) for each in fields(fit) if each.init}
        return ChosenFit(**own, find_others=find_others)

    @cached_property
    def others(self) -> list[ModesFit]:
        return self.find_others()

    @cached_property
    def _is_unclear(self) -> bool:
        """Whether the data hardly show where one mode ends, or how many there are."""
        return bool(self.overlap) or any(
            len(each.space.modes) != len(self.space.modes) for each in self.others
        )

    def limits_given(self, request: LimitRequest) -> LimitRequest:
        widened = request.widened or (request.method == "calibrated" and self._is_unclear)
        return replace(super().limits_given(request), widened=widened)

    def joined_with(self, request: LimitRequest) -> list[Fit]:
        return list(self.others) if request.method == "calibrated" else []

    def instead_of_calibrated(self, request: LimitRequest) -> str:
        given = self.limits_given(request)
        if not (self.others or given.widened):
            return super().instead_of_calibrated(request)
        parts = [f"{given.method} limits"]
        parts += ["They are widened, because the modes are unclear"] if given.widened else []
        if self.others:
            names = ", ".join("+".join(each.name for each in fit.model.distributions) for fit in self.others)
            parts.append(f"Those of predictions also cover these models, which the data leave open: {names}")
        return ". ".join(parts)

    def reviewed(self, rows: list[Estimate], request: LimitRequest) -> list[Estimate]:
        """A law's coefficient means the same in every mixture of as many modes, so its limits cover them all."""
        rows = super().reviewed(rows, request)
        shared = {each.label for each in self.model.acceleration.coefficients}
        if not (shared and self.joined_with(request)):
            return rows
        for fit in (fit for fit in self.others if len(fit.space.modes) == len(self.space.modes)):
            theirs = {row.name: row for row in estimates(fit, self.limits_given(request))}
            rows = [
                row.covering(theirs[row.name]) if shared & {row.name, row.name.rpartition(" ")[0]} else row
                for row in rows
            ]
        return rows
