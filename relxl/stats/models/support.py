"""What is special about a model or its data, and the one refusal for code that does not support it.

Every fitter, check, plot and simulator names the features that it supports. A new feature is then
refused by all older code, and cannot be ignored by it.
"""

from __future__ import annotations

from collections.abc import Collection
from enum import Enum

from relxl.errors import NoAnswer
from relxl.stats.data.life_data import LifeData
from relxl.stats.models.model import Model, Structure


class Feature(Enum):
    """Each value is the feature's name in a message, and what to do instead."""

    SEVERAL_MODES = "a model of several modes", 'Use a single distribution, such as "weibull".'
    OPEN_CHOICE = "a choice of distributions", 'Name one of them, without "or".'
    THRESHOLD = "a model with a threshold", 'Leave "threshold" out of the model.'
    LATE_ENTRY = (
        "late entry (ages under entry that are above 0)",
        "REL_MLE, REL_PLOT and the predictions support it for a single distribution and for competing modes, with "
        "profile or Wald limits.",
    )
    CHANGING_STRESS = (
        "a stress that changes with time",
        "REL_MLE, REL_PLOT and the predictions support it for a single distribution, with profile or Wald limits.",
    )
    SIGNED_VALUES = (
        "values of 0 or less",
        "REL_MLE, REL_PLOT and the predictions support them for the normal, with profile or Wald limits.",
    )


def features(data: LifeData, model: Model | None = None) -> list[Feature]:
    structure = model.structure if model else Structure.SINGLE
    present = {
        Feature.SEVERAL_MODES: structure not in (Structure.SINGLE, Structure.THRESHOLD),
        Feature.OPEN_CHOICE: model is not None and model.is_open,
        Feature.THRESHOLD: structure is Structure.THRESHOLD,
        Feature.LATE_ENTRY: data.enters_late,
        Feature.CHANGING_STRESS: data.history is not None,
        Feature.SIGNED_VALUES: data.signed,
    }
    return [feature for feature, found in present.items() if found]


def require_support(
    what: str, data: LifeData, model: Model | None = None, supports: Collection[Feature] = ()
) -> None:
    """`what` starts the message, as in "The χ² test"."""
    for feature in features(data, model):
        if feature not in supports:
            name, remedy = feature.value
            raise NoAnswer(f"{what} does not support {name}. {remedy}")
