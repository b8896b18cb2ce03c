"""Released results that were wrong, and have been corrected on purpose.

Each entry is (release, start of the name that the failing test prints, why the released result was wrong).
A corrected call may give other values or be refused, but its result may still not grow. Its right answer
needs a test of its own. For a workbook the name is "book.xlsx Sheet!B4", or the start of that.
"""

CORRECTIONS = [
    (
        "0.1.0",
        f"REL_DATA({{time,{heading};120,§;340,{failed};500,{survived}}}, , , , ) with interval",
        "A row marked as an interval, with only one time, was read as an exact failure.",
    )
    for heading, failed, survived in (("status", "F", "S"), ("failed", "yes", "no"))
]
CORRECTIONS.append(
    (
        "0.2.0",
        "REL_REPORT({time,fails;0,0;1,0;6,0;48,2;168,16;500,43;1000,63;survivors,176}, {Time,2000}, , §) "
        "with show=words",
        "It gave no caution, though the lognormal fits about as well and puts the fraction outside the limits.",
    )
)


def is_corrected(release, name):
    return any(release == version and name.startswith(start) for version, start, _ in CORRECTIONS)


def may_grow(call, word):
    """A report's figures are for reading, and may gain rows. test_reports.py holds the sheets that show them."""
    return call[0] == "REL_REPORT" and word.startswith("show=figures")
