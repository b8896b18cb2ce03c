"""Following the advice of a refusal or a doubt gives the right answer.

The right answers are closed forms, or the answers to the same data in a plain layout that other tests check.
"""

import re

import pytest
from scipy import stats

from relxl import RelError, call
from relxl.errors import Cause
from tests.sheet.functions.qualification.support import arrhenius
from tests.sheet.reading.grids import grid, line
from tests.support import get


def fit_upper(hours, celsius=125):
    return pytest.approx(1e9 * stats.chi2.ppf(0.6, 2) / 2 / (hours * arrhenius(0.7, 55, celsius)))


def on_test(*rows):
    return pytest.approx(sum(hours / arrhenius(0.7, celsius, 125) for celsius, hours in rows))


def lots(text):
    return lambda options: call("REL_QUAL", grid(text), "arrhenius", 55, 0.6, f"Ea=0.7; {options}")


def mission(text):
    return lambda options: call("REL_MISSION", grid(text), "arrhenius", 125, f"Ea=0.7; {options}")


def lives(text, given=""):
    return lambda options: call(
        "REL_DATA", grid(text), None, None, None, "; ".join(filter(None, [given, options]))
    )


def triangle(shipped, returns):
    return lambda options: call("REL_NEVADA", grid(shipped), grid(returns), options)


def steps(text):
    return lambda options: call("REL_STEPS", grid("seconds;61"), grid(text), options)


def ages(installed, failed, as_of):
    return lambda options: call("REL_AGES", grid(installed), grid(failed), as_of, None, options)


def answer_in(result):
    labels = [row[0] for row in result]
    if "FIT" in labels:
        return get(result, "FIT", "upper")
    return next((get(result, label) for label in ("test hours", "lambda") if label in labels), line(result))


LOT = "lot|units|hours|fails|temperature;"
# A call, the cause, a part of the condition under which the advice holds, and the right answer.
REFUSED = {
    "a rise beside lots": (
        lots("units|hours|fails|Ta|Temp rise;77|1000|0|105|20"),
        Cause.SPARE_COLUMN,
        "To add it",
        fit_upper(77_000),
    ),
    "total hours": (
        lots("units|total hours|fails|temperature;80|8000|0|125"),
        Cause.ROLE,
        "For the sum",
        fit_upper(8000),
    ),
    "readouts with a small loss": (
        lots("units|hours|fails|temperature;77|500|0|125;75|1000|0|125"),
        Cause.LAYOUT,
        "read again",
        fit_upper(2 * 500 + 75 * 1000),
    ),
    "a count in a mission": (
        mission("Phase|temperature|Duration (h)|Count;drive|85|0.5|7300;soak|125|0.25|7300"),
        Cause.SPARE_COLUMN,
        "To multiply",
        on_test((85, 3650), (125, 1825)),
    ),
    "a count under any heading": (
        mission("temperature|minutes|Przejazdy;85|30|7300;125|15|100"),
        Cause.SPARE_COLUMN,
        "To multiply",
        on_test((85, 3650), (125, 25)),
    ),
    "hours on each of many days": (
        mission("temperature|Hours|Days;85|2|3650;125|1|100"),
        Cause.TIME,
        "how often",
        on_test((85, 7300), (125, 100)),
    ),
    "hours a day on days a year": (
        mission("temperature|h/day|days/year;85|10|120;55|8|245"),
        Cause.SPARE_COLUMN,
        "To multiply",
        on_test((85, 1200), (55, 1960)),
    ),
    "a rise under an unknown heading": (
        lambda options: call(
            "REL_MISSION",
            grid("Ta|温升(℃)|hours;85|12|10;95|15|20"),
            "arrhenius(Ta)",
            125,
            f"Ea=0.7; {options}",
        ),
        Cause.SPARE_COLUMN,
        "To add it",
        on_test((97, 10), (110, 20)),
    ),
    "a duty cycle": (
        mission("temperature|Hours|Duty cycle;95|1000|20;40|1000|80"),
        Cause.SPARE_COLUMN,
        "To multiply",
        on_test((95, 200), (40, 800)),
    ),
    "cumulative hours": (
        mission("temperature|Cumulative hours;25|9000;85|10000;125|10100"),
        Cause.TIME,
        "For running totals",
        on_test((25, 9000), (85, 1000), (125, 100)),
    ),
    "starts and ends": (
        mission("temperature|Start (h)|End (h);25|0|9000;85|9000|10000"),
        Cause.TIME,
        "from each end",
        on_test((25, 9000), (85, 1000)),
    ),
    "a rise in Fahrenheit": (
        mission("Ambient temp (°C)|Temp rise (°F)|hours;55|45|1000;85|18|500"),
        Cause.SPARE_COLUMN,
        "To add it",
        on_test((80, 1000), (95, 500)),
    ),
    "ramps with jumps between them": (
        steps("from|to|voltage|ramp rate (V/s);0|50|1|0.1;50|100|2|0.1"),
        Cause.SPARE_COLUMN,
        "throughout each step",
        "61|61|1|0|50|1|6;|||50|100|2|7",
    ),
    "steps with a rate that does not matter": (
        steps("from|to|voltage|ramp rate (V/s);0|50|1|0.1;50|100|2|0.1"),
        Cause.SPARE_COLUMN,
        "leave it out",
        "61|61|1|0|50|1;|||50|100|2",
    ),
    "blanks after the warranty": (
        triangle("100;200;300", "Jan|Feb|Mar;1|2|;|3|4;||5"),
        Cause.CELL,
        "warranty ends",
        "0|1|9;1|2|6;1||295;2||290",
    ),
    "a failure in the month of installation": (
        ages("2024-01-10;2024-02-20", "Mar 2024;Feb 2024", "2024-06-30"),
        Cause.CELL,
        "anywhere in its month",
        "51|82|1;0|10|1",
    ),
    "the 1904 date system": (
        ages("43830;43840;43850;43860", "43921;43951;43982;", "2024-06-30"),
        Cause.DATES,
        "has that system",
        "91|91|1;111|111|1;132|132|1;151||1",
    ),
    "lives that are headed as dates": (
        lives("Time stamp|Failed;1520000|1;2260000|0"),
        Cause.OTHER_TABLE,
        "holds ages",
        "1520000|1520000|1;2260000||1",
    ),
    "codes in two columns": (
        lives("Cycles|Line|Outcome code;10|1|1;20|2|0;30|1|1", "failed=1"),
        Cause.ROLE,
        "Outcome code",
        "10|10|1;20||1;30|30|1",
    ),
    "unknown words, of which the survivors' come first": (
        lives("Heures|Verdict;100|RAS;200|HS", "status=Verdict"),
        Cause.STATUS,
        '"HS"',
        "100||1;200|200|1",
    ),
    "a remark against the status": (
        lives("Status: 0 = failed;time|failed;10|0;20|1"),
        Cause.STATUS,
        "remark is right",
        "10|10|1;20||1",
    ),
    "a misspelt count": (
        lives("hours|quantitty;10|2;20|3"),
        Cause.COUNT,
        "If so",
        "10|10|2;20|20|3",
    ),
    "a unit that equals the sum": (
        lives("time;1;2;3;5;7;18"),
        Cause.TOTAL,
        "If it is not",
        "1|1|1;2|2|1;3|3|1;5|5|1;7|7|1;18|18|1",
    ),
}


@pytest.mark.parametrize(("ask", "cause", "when", "right"), REFUSED.values(), ids=REFUSED)
def test_the_advice_of_a_refusal(ask, cause, when, right):
    with pytest.raises(RelError) as caught:
        ask("")
    (fix,) = (fix for fix in caught.value.fixes if when in fix.when)
    assert caught.value.cause is cause
    assert f"{fix.text}." in str(caught.value)
    assert answer_in(ask(fix.text)) == right


DOUBTED = {
    "summed hours that could be each unit's": (
        lots("units|Component hours|fails|temperature;80|80000|0|125"),
        "For the sum",
        fit_upper(80_000),
    ),
    "readouts with large losses": (
        lots(LOT + "A|80|168|0|125;A|70|500|0|125;A|60|1000|0|125"),
        "read again",
        fit_upper(10 * 168 + 10 * 500 + 60 * 1000),
    ),
    "readouts on several testers, with no lot": (
        lots("Tester|units|hours|fails|temperature;T1|77|168|0|125;T2|77|1000|0|125"),
        "read again",
        fit_upper(77_000),
    ),
    "a total that is labelled as a lot": (
        lots(LOT + "A|77|1000|0|125;B|77|1000|0|125;C|154|1000|0|125"),
        "is a total",
        fit_upper(154_000),
    ),
    "a removal among the modes": (
        lambda options: call(
            "REL_MLE",
            grid("Hours|Failure mode;10|Seal;20|Did not fail;30|Pulled for teardown"),
            "exponential",
            None,
            options,
        ),
        "is a survivor",
        pytest.approx(1 / 60),
    ),
    "a total with hours that are no summary": (
        lots(LOT + "A|77|1000|0|125;B|77|1000|0|125;C|77|1000|0|125;Razem|231|231000|0|125"),
        "is a total",
        fit_upper(231_000),
    ),
    "cumulative hours of a round lot": (
        lots("units|Cumulative hours|fails|temperature;20|20000|0|125"),
        "For the sum",
        fit_upper(20_000),
    ),
    "a clock": (
        mission("temperature|Elapsed time;25|9000;85|10000;125|10100"),
        "For running totals",
        on_test((25, 9000), (85, 1000), (125, 100)),
    ),
}


@pytest.mark.parametrize(("ask", "when", "right"), DOUBTED.values(), ids=DOUBTED)
def test_the_advice_of_a_doubt(ask, when, right):
    words = " ".join(cell for row in ask("") for cell in row if isinstance(cell, str))
    settled = ask(re.search(rf"{when}[^.]*, give the options? ([^.]+)\.", words)[1])
    assert answer_in(settled) == right
    assert "give the option" not in str([row for row in settled if row[0] != "note"])
