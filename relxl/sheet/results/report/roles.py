"""The roles that a user can give a column, and the option that does the same as each."""

from __future__ import annotations

from enum import StrEnum

from relxl.sheet.reading.life import options


class Role(StrEnum):
    """In the order of the drop-down list."""

    AUTOMATIC = "automatic"
    TIME = "time"
    STATUS = "status"
    COUNT = "count"
    FAILURES = "failures"
    TESTED = "tested"
    STRESS = "stress"
    TEMPERATURE = "temperature"
    GROUP = "group"
    MODE = "mode"
    NOT_USED = "not used"
    KEEP = "keep only"
    START = "start"
    END = "end"
    ENTRY = "entry"
    RUNNING_TOTAL = "failures so far"
    INSPECTED = "inspected once"
    REMOVED = "removed"
    SURVIVORS = "survivors"
    LEG = "leg"
    UNIT = "unit"
    READING = "reading"
    DATE_IN = "date in"
    DATE_FAILED = "date failed"


STRESSES = (Role.STRESS, Role.TEMPERATURE)  # these and a group go in the model text
OPTION_OF = {
    Role.TIME: options.TIME,
    Role.STATUS: options.STATUS,
    Role.COUNT: options.COUNT,
    Role.FAILURES: options.FAILS,
    Role.TESTED: options.UNITS,
    Role.MODE: options.MODE,
    Role.NOT_USED: options.IGNORE,
    Role.START: options.FROM,
    Role.END: options.TO,
    Role.ENTRY: options.ENTRY,
    Role.RUNNING_TOTAL: options.FAILS,
    Role.INSPECTED: options.INSPECTED,
    Role.REMOVED: options.REMOVED,
    Role.SURVIVORS: options.SURVIVORS,
    Role.LEG: options.LEG,
    Role.UNIT: options.IGNORE,  # a unit's name says nothing of its life
}

_DATES = "dates, not lives. Use the template field-forecast, or turn the dates into ages with REL_AGES."
# What a column with one of these roles holds. No analysis here takes it.
ELSEWHERE = {
    Role.READING: "readings of a drift, not lives. Use the template silicon-wear-out, or REL_DEGRADE_TIMES.",
    Role.DATE_IN: _DATES,
    Role.DATE_FAILED: _DATES,
}
