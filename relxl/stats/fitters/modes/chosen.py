"""A mixture that the data chose. Its calibrated limits also cover the other mixtures that they leave open."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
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

    @property
    def why_too_narrow(self) -> str:
        if any(len(each.space.modes) != len(self.space.modes) for each in self.others):
            return "the number of modes is not clear"
        return "the modes overlap" if self.overlap else ""

    def joined_with(self, request: LimitRequest) -> list[Fit]:
        return list(self.others) if request.method == "calibrated" else []

    def instead_of_calibrated(self, request: LimitRequest) -> str:
        own = super().instead_of_calibrated(request)
        if self.others and not self.why_too_narrow:
            own = f"{self.limits_given(request).method} limits"
        names = ", ".join("+".join(each.name for each in fit.model.distributions) for fit in self.others)
        return (
            f"{own}. Those of predictions also cover these models, which the data leave open: {names}"
            if names
            else own
        )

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
