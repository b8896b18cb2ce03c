"""A doubt that a parameter table notes is marked there, and turns the analysis sheet amber."""

import numpy as np
import pytest

from relxl import call
from tests.sheet.functions.report.support import quantiles, said
from tests.stats.fitters.modes.experiments import DESIGNS, draw

LATE = [["hours", "entry"], *([time, time / 3] for time in (1000 * quantiles(14)).tolist())]
SHIFTED = [["hours"], *([time] for time in (2000 + 1000 * quantiles(40, 2.5)).tolist())]
THREE = [["hours"], [410], [760], [1230]]
OVERLAPPING = draw(DESIGNS["two_mode_hard"], 1)[0]


def cautions(table):
    return " ".join(row[1] if row[0] == "note" else row[2] for row in table if row[-1] == "caution")


@pytest.mark.parametrize(
    ("data", "model", "method", "words"),
    [
        (LATE, "weibull", "calibrated", "not calibrated, because the method does not cover late entry"),
        (THREE, "weibull", "slice", "Slice limits"),
        (
            SHIFTED,
            "threshold weibull",
            "profile",
            "the lower limit on an early life is often too high",
        ),
        (OVERLAPPING, "lognormal+lognormal arrhenius", "wald", "The modes overlap"),
    ],
)
def test_a_caution_of_the_fit_stands_in_the_answer(data, model, method, words):
    assert words in cautions(call("REL_MLE", data, model, 0.9, f"method={method}"))
    sheet = said(data, Model=model, Method=method)
    assert sheet["status"] == "caution"
    assert words in sheet["answer"] + "".join(note for note in sheet["notes"].split("•") if "Caution" in note)


def test_a_fallback_is_only_a_note_where_there_are_failures_enough_for_the_profile():
    many = [["hours", "entry"], *([time, 100.0] for time in 1000 * np.sqrt(0.01 + quantiles(60) ** 2))]
    assert cautions(call("REL_MLE", many, "weibull", 0.9, "method=calibrated")) == ""
    sheet = said(many, Model="weibull")
    assert sheet["status"] == "answered"
    assert "not calibrated" in sheet["notes"]


def test_few_failures_are_only_a_note_once_the_user_has_chosen_the_profile():
    sheet = said(THREE, Method="profile")
    assert sheet["status"] == "answered"
    assert "Only 3 failures" in sheet["notes"]


def test_a_fitted_threshold_gets_limits_with_half_the_chance_of_a_miss():
    def life(confidence, options=None):
        return call("REL_LIFE", SHIFTED, "threshold weibull", 0.01, None, confidence, options)[0]

    assert life(0.9, "method=calibrated") == pytest.approx(life(0.95))
    assert life(0.9, "method=calibrated; threshold=2000") == life(0.9, "threshold=2000")
    assert "too high" not in cautions(call("REL_MLE", SHIFTED, "threshold weibull", 0.9, "method=calibrated"))
