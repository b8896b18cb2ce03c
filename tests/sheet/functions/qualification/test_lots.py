import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl import call
from relxl.sheet.cells.options import NO_OPTIONS
from relxl.sheet.reading.life.rules.order import RULES
from relxl.sheet.reading.qualification.lot_rules import LOT_RULES
from relxl.sheet.reading.qualification.lots import read_tests
from tests.sheet.functions.qualification.support import arrhenius, rows
from tests.support import column, get, notes, refusal


def fit_upper(fails, hours, confidence=0.6):
    return 1e9 * stats.chi2.ppf(confidence, 2 * fails + 2) / (2 * hours)


AF = arrhenius(0.7, 55, 125)

# The lots (units, hours, fails, °C), use, confidence, options; then use device hours, and FIT and DPPM with limits.
CASES = {
    "TI SPRABY3, which prints 50.9 FIT; R's poisson.test": (
        ([[231, 1000, 0, 125]], 55, 0.6, "Ea=0.7; k=8.617e-5; kelvin=273"),
        (18004366, 0, 50.892696, 0, 445.72065),
    ),
    "Fox FXO-HC33 data sheet, which prints 25.5 FIT; R's poisson.test": (
        ([[360, 2000, 0, 125]], 25, 0.6, "Ea=0.4; k=8.625e-5; kelvin=273"),
        (35935266, 0, 25.49837, 0, 223.34078),
    ),
    "two conditions; R's poisson.test": (
        ([[231, 1000, 0, 125], [77, 500, 1, 150]], 55, 0.6, "Ea=0.7"),
        (27914609, 35.823536, 72.446411, 313.76494, 634.42923),
    ),
    "early life; weibayes of surpyval 0.30": (
        ([[800, 48, 0, 125], [800, 48, 1, 125], [800, 48, 0, 125]], 55, 0.6, "Ea=0.7; shape=0.4"),
        (8944748, 66.948916, 135.39168, 586.30056, 1185.328),
    ),
    "after a burn-in; weibayes of surpyval 0.30": (
        (
            [[5000, 48, 2, 125], [3000, 24, 0, 150], [2000, 168, 1, 125]],
            70,
            0.9,
            "Ea=0.6; shape=0.33; use_hours=4380; age=200",
        ),
        (12836590, 69.192913, 154.08761, 303.01904, 674.67605),
    ),
}


@pytest.mark.parametrize(("inputs", "expected"), CASES.values(), ids=CASES)
def test_reference_cases(inputs, expected):
    lots, *rest = inputs
    table = call("REL_QUAL", [["units", "hours", "fails", "temperature"], *lots], "arrhenius", *rest)
    rates = [get(table, row, heading) for row in ("FIT", "DPPM") for heading in ("estimate", "upper")]
    assert [get(table, "use device hours"), *rates] == pytest.approx(expected, rel=1e-7)
    assert get(table, "device hours") == sum(units * hours for units, hours, *_ in lots)
    assert notes(table) == ""


# Each is 1 failure among three lots of 77, tested for 1000 hours at 125 °C.
SAME_LOTS = {
    "one row per lot": ("Lot|SS|Hours|Rejects|Tj;A|77|1000|0|125;B|77|1000|1|125;C|77|1000|0|125", ""),
    "no labels": ("units|hours|fails|temp;77|1000|0|125;77|1000|1|125;77|1000|0|125", ""),
    "failed as a count": ("Lot|Qty|Hours|Failed|Temp;A|77|1000|0|125;B|77|1000|1|125;C|77|1000|0|125", ""),
    "passed and failed": ("Lot|Hours|Pass|Fail|Temp;A|1000|77|0|125;B|1000|76|1|125;C|1000|77|0|125", ""),
    "tallies": (
        "Lot|Temp|Duration|Result;A|125 °C|1000 h|0/77;B|125 °C|1000 h|1/77;C|125 °C|1000 h|0/77",
        "",
    ),
    "lots across": ("Test|Temp|Hours|Lot 1|Lot 2|Lot 3;HTOL|125|1000|0/77|1/77|0/77", ""),
    "readouts down": (
        "Hours|Lot 1|Lot 2|Lot 3;168|0/77|0/77|0/77;500|0/77|0/77|0/77;1000|0/77|1/77|0/77",
        "stress=125",
    ),
    "readouts across": ("Lot|Temp|500 h|1000 h;A|125|0/77|0/77;B|125|0/77|1/77;C|125|0/77|0/77", ""),
    "only results": ("Lot|Result;A|0/77;B|1/77;C|0/77", "hours=1000; stress=125"),
    "kelvin and days": (f"units|days|fails|T (K);231|{1000 / 24}|1|398.15", ""),
    "a total": ("Lot|Units|Hours|Fails|Temp;A|154|1000|1|125;B|77|1000|0|125;Total|231||1|", ""),
    "a list of units": ("hours|status|count|temp;1000|F|1|125;1000|S|230|125", ""),
    "lots in one row": ("Lots|SS per lot|Hours|Fails|Temp;3|77|1000|1|125", ""),
    "device hours": ("Device hours|Units|Fails|Temp;231000|231|1|125", ""),
    "total hours": ("Total hours|Units|Fails|Temp;231000|231|1|125", "device_hours=Total hours"),
    "names of tests": ("Stress|Hours|Result;HTOL|1000|0/154;HTRB|1000|1/77", "stress=125"),
    "German": ("Los|Anzahl|Stunden|Ausfälle|Temperatur;A|154|1000|0|125;B|77|1000|1|125", ""),
    "named columns": ("Run|Lost|Bag|Oven;1000|1|231|125", "time=Run; fails=Lost; units=Bag"),
}


@pytest.mark.parametrize(("text", "options"), SAME_LOTS.values(), ids=SAME_LOTS)
def test_layouts_of_the_same_lots(text, options):
    laws = "arrhenius(Oven)" if "Oven" in text else "arrhenius"
    table = call("REL_QUAL", rows(text), laws, 55, 0.6, f"Ea=0.7; {options}")
    assert get(table, "units") == 231
    assert get(table, "FIT", "upper") == pytest.approx(fit_upper(1, 231_000 * AF))


@pytest.mark.parametrize(
    ("text", "options", "hours"),
    [
        ("Lot|Hours|Result|AF;A|1000|0/77|78;B|500|1/45|260", "", 77_000 * 78 + 22_500 * 260),
        (
            "Temp|Hours|Units|Fails|Accel. factor;125|1000|77|0|78;150|500|45|1|260",
            "",
            77_000 * 78 + 22_500 * 260,
        ),
        ("Hours|Lot 1|Lot 2|AF;500|0/77|0/77|78;1000|0/77|1/77|78", "", 154_000 * 78),
        ("Lot|500 h|1000 h|AF;A|0/77|0/77|78;B|0/77|1/77|260", "", 77_000 * (78 + 260)),
        ("Hours|Lot 1|Lot 2;500|0/77|0/77;1000|0/77|1/77", "af=78", 154_000 * 78),
        ("Hours|Units|Fails|AFT|AFV|Both;1000|77|1|78|2|156", "af=Both", 77_000 * 156),
    ],
)
def test_factors_that_the_user_gives(text, options, hours):
    table = call("REL_QUAL", rows(text), None, None, 0.6, options)
    assert get(table, "FIT", "upper") == pytest.approx(fit_upper(1, hours))


def test_readouts_count_their_hours_once_and_say_so():
    tests = rows("hours|units|fails;168|77|0;500|77|1;1000|76|0")
    table = call("REL_QUAL", tests)
    assert (get(table, "units"), get(table, "device hours")) == (77, 76_500)
    assert "layout=lots" in notes(table)
    assert "conditions of the test" in notes(table)
    apart = call("REL_QUAL", tests, None, None, None, "layout=lots")
    assert get(apart, "device hours") == 77 * 668 + 76_000


def test_rows_that_cannot_be_readouts_are_lots():
    for text in ("hours|units|fails;168|800|0;1000|77|1", "lot|hours|units|fails;A|168|800|0;B|1000|77|1"):
        assert get(call("REL_QUAL", rows(text)), "device hours") == 168 * 800 + 77_000


def test_readouts_with_a_label_each_are_doubted():
    tests = rows("Lot|Test item|Hours|Result;A|first check|500|0/77;A|last check|1000|0/77")
    assert "layout=readouts" in notes(call("REL_QUAL", tests))
    assert get(call("REL_QUAL", tests, None, None, None, "layout=readouts"), "device hours") == 77_000


def test_lots_that_all_passed_have_no_failures():
    table = call("REL_QUAL", rows("Lot|Units|Hours|Result;A|77|1000|Pass;B|77|1000|PASS"), None, None, 0.6)
    assert get(table, "FIT", "upper") == pytest.approx(fit_upper(0, 154_000))


@pytest.mark.parametrize(
    "rule", [rule for rule in LOT_RULES if rule not in RULES], ids=lambda rule: rule.name
)
def test_the_example_of_each_rule(rule):
    tests = rows(rule.example.replace(",", "|"))
    if rule.refuses:
        assert rule.refuses in refusal("REL_QUAL", tests, rule.model.removeprefix("weibull"))
        return
    data = read_tests(tests, (), NO_OPTIONS).data
    expected = [
        [math.inf if cell is None else cell for cell in row] for row in rows(rule.reads.replace(",", "|"))
    ]
    assert np.column_stack([data.start, data.end, data.count]).tolist() == expected


def test_each_lot_has_a_row():
    tests = rows("Lot|Temp|Hours|Result;A|125|500|0/77;A|125|1000|1/77;B|150|500|0/45")
    table = call("REL_QUAL", tests, "arrhenius", 55, 0.6, "Ea=0.7; show=lots")
    hours = [77_000 * AF, 22_500 * arrhenius(0.7, 55, 150)]
    assert [column(table, name) for name in ("lot", "units", "hours")] == [["A", "B"], [77, 45], [1000, 500]]
    assert column(table, "use device hours") == pytest.approx(hours)
    assert column(table, "FIT upper") == pytest.approx([fit_upper(1, hours[0]), fit_upper(0, hours[1])])


def test_exact_times_and_late_entry():
    tests = rows("entry|hours|status;0|300|F;100|400|S;200|1000|S")
    table = call("REL_QUAL", tests, None, None, None, "shape=2; use_hours=100")
    hazard = 100**2 / (300**2 + 400**2 - 100**2 + 1000**2 - 200**2)
    assert get(table, "DPPM") == pytest.approx(-1e6 * math.expm1(-hazard))


def test_norris_landzberg_gives_one_rate_from_cycles_or_from_hours():
    """48 cycles a day in the test, and one a day in use."""
    af = (165 / 50) ** 1.9 * (1 / 48) ** 0.33 * arrhenius(0.122, 75, 125)
    for length, value, more in (("cycles", 1000, "use_cycles=365"), ("hours", 500, "")):
        tests = [["units", length, "fails", "delta T", "frequency", "Tmax"], [77, value, 0, 165, 48, 125]]
        table = call(
            "REL_QUAL", tests, "norris-landzberg", [[50, 1, 75]], 0.6, f"n=1.9; m=0.33; Ea=0.122; {more}"
        )
        assert get(table, "FIT", "upper") == pytest.approx(fit_upper(0, 77 * 1000 * af * 24))


def test_a_constant_rate_is_doubted_where_the_failures_could_check_it():
    assert "taken as constant" in notes(call("REL_QUAL", [["hours"], *([900 + time] for time in range(12))]))


def test_doubts_are_named():
    tests = rows("Test|Units|Hours|Fails|Temp|Leakage;HTOL|77|1000|9|125|3.2;HTSL|45|1000|0|150|1.1")
    table = call("REL_QUAL", tests, None, 130, None, "Ea=0.7")
    assert get(table, "units", "lower") == 'Not used: "Leakage".'
    for words in ("one failure mechanism", "7% of the units", "milder than use"):
        assert words in notes(table)


@given(st.integers(0, 1000), st.floats(0.3, 3))
def test_dividing_or_reordering_lots_changes_nothing(seed, shape):
    rng = np.random.default_rng(seed)
    lots = [
        [2 * rng.integers(20, 400), rng.integers(24, 2000), rng.integers(3), rng.uniform(1, 300)]
        for _ in range(4)
    ]
    halves = [[units / 2, hours, share, af] for units, hours, fails, af in lots for share in (fails, 0)]
    whole, divided = (
        call("REL_QUAL", [["units", "hours", "fails", "af"], *each], None, None, 0.6, f"shape={shape}")
        for each in (lots, halves[::-1])
    )
    exposure = sum(units * (af * hours) ** shape for units, hours, _, af in lots)
    expected = fit_upper(sum(lot[2] for lot in lots), exposure / 8760 ** (shape - 1))
    assert [get(whole, "FIT", "upper"), get(divided, "FIT", "upper")] == pytest.approx([expected] * 2)


ONE_LOT = "units|hours|fails|temp;77|1000|0|125"


@pytest.mark.parametrize(
    ("text", "laws", "use", "options", "words"),
    [
        (ONE_LOT, "arrhenius", 55, "", "Ea=0.7"),
        (ONE_LOT, "arrhenius", None, "Ea=0.7", "use is missing"),
        (ONE_LOT, "arrhenius", [[55], [85]], "Ea=0.7", "takes one"),
        (ONE_LOT, "arrhenius", 55, "Ea=-0.7", "any_sign"),
        (ONE_LOT, "arrhenius", 55, "Ea=0.7; stress=150", "repeats the column"),
        (ONE_LOT, None, 55, "af=78", "no law"),
        ("units|hours|fails;77|1000|0", "arrhenius", 55, "Ea=0.7", "stress=125"),
        (
            "units|hours|fails|temp|RH;77|96|0|130|85",
            "peck",
            [[30, 60]],
            "Ea=0.8; n=3",
            "under their headings",
        ),
        ("units|hours|fails;77|96|0", "peck", [[60, 30]], "Ea=0.8; n=3; stress=130, 85", "above 100%"),
        ("conditions|hours|result;125C, 1V|1000|0/77;150C, 1V|500|0/77", None, None, "af=78", "varies"),
        ("total hours|units|fails;231000|231|0", None, None, "", "device_hours=total hours"),
        ("device hours|fails;231000|0", None, None, "", "REL_FIT_UCL"),
        ("lot|units|hours|result;A|77|1000|Pass;B|77|1000|Fail", None, None, "", "how many units failed"),
        ("units|hours|fails;77|500|0;75|1000|0", None, None, "", "layout=readouts"),
        (ONE_LOT, None, None, "use_cycles=365", "are in hours"),
        (ONE_LOT + ";77|1000|0|150", None, None, "", '"temp" varies'),
        ("units|cycles|fails;77|1000|0", None, None, "", "use_cycles=365"),
        ("units|km|fails;77|1000|0", None, None, "", "in km"),
        ("units|hours|fails;7|1000|8", None, None, "", "more than the units"),
        ("units|hours;77|1000", None, None, "", "no column of failures"),
        ("units|hours|fails|af;77|1000|0|0", None, None, "", "above 0"),
        ("units|hours|fails|af|temp;77|1000|0|78|125", "arrhenius", 55, "Ea=0.7", "ignore=af"),
        ("units|hours|fails|AFT|AFV;77|1000|0|78|2", None, None, "", "af=AFV"),
        ("units|hours|fails;77|1000|0;77|1000|0;77|2000|0", None, None, "", "layout=lots"),
        ("units|hours|fails|passed;77|1000|1|75", None, None, "", 'not "units" less "fails"'),
    ],
)
def test_refusals(text, laws, use, options, words):
    assert words in refusal("REL_QUAL", rows(text), laws, use, None, options)
