"""The layouts of `readings`: a row for each reading, a column for each unit, or a row for each unit."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.options import Options
from relxl.sheet.cells.values import Grid, is_error
from relxl.sheet.reading.life.options import IGNORE, TIME, column_called, ignored_columns, text_option
from relxl.sheet.reading.model.stresses import looks_like_stress
from relxl.sheet.reading.table.column import Column, Source, loose_column
from relxl.sheet.reading.table.data_table import DataTable, listed
from relxl.sheet.reading.table.evidence import holds_dates
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.table.totals import TOTALS, find_total
from relxl.sheet.reading.vocabulary.headings import Heading, read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, StressKind, role_of, stress_kind
from relxl.sheet.reading.vocabulary.time_units import time_unit
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.numerics.arrays import Floats, Ints

_TIME_HEADING = re.compile(r"-?\d[\d.,]*(?:[eE][-+]?\d+)? ?[^\W\d]*")
_AT_TIME = re.compile(r"(?:t ?=?|@|after|at|post)[ -]?(?=\d)", re.IGNORECASE)
UNIT = text_option("unit", "The heading that names the units.")
VALUE = text_option("value", "The heading of the value that drifts.")
READINGS_OPTIONS = (TIME, UNIT, VALUE, IGNORE, TOTALS)
_LAYOUTS = 'Use the headings "unit", "time" and "value"; or "time", then one column for each unit.'


@dataclass(frozen=True)
class Entries:
    """Every cell that holds a reading, or NaN for a missed one, with its row in the range.

    `unit` indexes `names`. Each of `others` has a cell for each entry.
    """

    unit: Ints
    names: tuple[str, ...]
    time: Floats
    value: Floats
    rows: Ints
    source: Source
    others: list[Column]
    time_unit: str
    notes: tuple[str, ...]


def read_entries(grid: Grid, options: Options) -> Entries:
    names = list(filter(None, (options[TIME], options[UNIT], options[VALUE])))
    table = read_table(
        grid, "readings", lambda heading: _is_known(heading) or any(map(heading.is_called, names))
    )
    ignored = ignored_columns(options[IGNORE], table.columns)
    table = replace(table, columns=tuple(table.others(*ignored)))
    if not table.headed or len(table.columns) < 2:
        raise RelError(f"readings needs headings over two columns or more. {_LAYOUTS}")
    table = _without_total(table, options)
    time, unit, value = (
        column_called(options[option], table.columns, option) if option in options else None
        for option in (TIME, UNIT, VALUE)
    )
    if len(set(filter(None, (time, unit, value)))) < len(names):
        raise RelError("Two of the options time, unit and value name the same column. Keep one.")
    rest = replace(table, columns=tuple(table.others(time, unit, value)))
    unit, time = unit or _unit_column(rest), time or _time_column(rest)
    if time and unit:
        return _row_per_reading(table, unit, time, value)
    if value:
        raise RelError(
            "The option value needs columns for the unit and the time. Name them with unit= and time=."
        )
    if unit and not _stands_for_time(unit):
        return _row_per_unit(table, unit)
    if time := time or unit:
        return _column_per_unit(table, time)
    raise RelError(f'readings has no column "time". It has {table.listing}. {_LAYOUTS}')


def _without_total(table: DataTable, options: Options) -> DataTable:
    """Only a label or a gap can mark it: on a straight line from 0, a reading may well be the sum of those before."""
    unit = _unit_column(table)
    labels = [column for column in table.columns if column is unit or not column.numeric]
    steady = (Role.STRESS, Role.LEG, Role.BATCH)
    amounts = [column for column in table.others(*labels)[::-1] if role_of(column.heading) not in steady]
    total = find_total(amounts, (), labels) if amounts and options[TOTALS] is not False else None
    if total is None:
        return table
    marked = total.marked or (unit is not None and unit.blank[total.row])
    return total.taken_from(table) if options[TOTALS] or (total.sure and marked) else table


def _is_known(heading: Heading) -> bool:
    role = role_of(heading)
    named = role in (Role.TIME, Role.SERIAL) and not any(map(str.isdigit, heading.key))
    return named or heading.key in Tag.MEASURED_UNIT | Tag.VALUE


def _unit_column(table: DataTable) -> Column | None:
    """Not "Id (mA)", which is a current, nor "unit 1", which heads the readings of one unit."""
    named = [c for c in table.columns if c.heading.key in Tag.MEASURED_UNIT and not c.heading.unit]
    serial = [c for c in table.columns if role_of(c.heading) is Role.SERIAL and not c.heading.unit]
    return next((c for c in named + serial if not any(map(str.isdigit, c.heading.key))), None)


def _time_column(table: DataTable) -> Column | None:
    times = [c for c in table.columns if role_of(c.heading) is Role.TIME and not c.heading.key[0].isdigit()]
    if len(times) > 1:
        times = [column for column in times if column.heading.key == "time"] or times
    if len(times) > 1:
        raise RelError(
            f"Any of {listed(times)} in readings could be the time. Say which, as in time={times[0].name}."
        )
    weak = [column for column in table.columns if role_of(column.heading) is Role.WEAK_TIME]
    return next(iter(times + [column for column in weak if (column.values == 0).any()]), None)


def _stands_for_time(unit: Column) -> bool:
    """A row for each unit, once turned, has the times in the column that "unit" heads."""
    return unit.source.across and bool((unit.without_units().values == 0).any())


def _times(column: Column) -> Floats:
    times = column.numbers()
    column.refuse(times < 0, ", but a time cannot be negative.")
    return times


def _units(column: Column) -> tuple[Ints, tuple[str, ...]]:
    column = column.filled_down()
    column.refuse(column.blank, ". Name the unit in every row, or once at the top of its readings.")
    return column.labels()


def _row_per_reading(table: DataTable, unit: Column, time: Column, value: Column | None) -> Entries:
    codes, names = _units(unit)
    value = value or _value_column(table.others(unit, time), codes)
    others = table.others(unit, time, value)
    time = time.filled_down().as_times()
    values = value.without_units().numbers(blanks=True)
    return Entries(
        codes,
        names,
        _times(time),
        values,
        table.rows,
        table.source,
        others,
        time_unit(time.heading),
        table.notes,
    )


def _value_column(columns: list[Column], unit: Ints) -> Column:
    """The one so headed, or else the only numbers that change within a unit."""
    found = [
        column for column in columns if column.heading.key in Tag.VALUE and column.without_units().numeric
    ]
    if not found:
        order = np.argsort(unit, kind="stable")
        within = np.diff(unit[order]) == 0
        found = [c for c in columns if np.any(np.abs(np.diff(c.without_units().values[order])[within]) > 0)]
        found = [column for column in found if stress_kind(column.heading) is not StressKind.TEMPERATURE]
    if len(found) != 1:
        problem = f"any of {listed(found)} could be the value" if found else "no column holds the values"
        raise RelError(f"In readings, {problem}. Name the one that drifts with the option value=.")
    return found[0]


def _time_in(heading: Heading) -> str:
    """A heading such as "T168" stands over the readings at 168, and "initial" those at 0."""
    prefix = _AT_TIME.match(heading.text)
    return "0" if heading.key in Tag.INITIAL else heading.text[prefix.end() if prefix else 0 :]


def _row_per_unit(table: DataTable, unit: Column) -> Entries:
    columns = [column for column in table.columns if _TIME_HEADING.fullmatch(_time_in(column.heading))]
    if len(columns) < 2:
        raise RelError(f'readings has no column "time". It has {table.listing}. {_LAYOUTS}')
    for column in table.others(unit, *columns):
        if column.numeric and time_unit(column.heading) and any(map(str.isdigit, column.heading.text)):
            raise RelError(
                f"{column.title} looks like more readings, but its time is unclear. Give it a heading such "
                'as "168 h", or give '
                f"the option ignore={column.name}."
            )
    codes, names = _units(unit)
    row = np.repeat(np.arange(len(table)), len(columns))
    headings = _heading_times([_time_in(column.heading) for column in columns])
    times = np.tile(_times(headings), len(table))
    values = np.column_stack([column.without_units().numbers(blanks=True) for column in columns]).ravel()
    others = [column.filled_down().take(row) for column in table.others(unit, *columns)]
    return Entries(
        codes[row],
        names,
        times,
        values,
        table.rows[row],
        table.source,
        others,
        time_unit(headings.heading),
        table.notes,
    )


def _heading_times(texts: list[str]) -> Column:
    """Time 0 needs no unit, even beside "168 h"."""
    unit = (
        loose_column([text for text in texts if text != "0"], "the times of readings").without_units().heading
    )
    return loose_column(
        texts, "the times of readings", f"time ({unit.unit})" if unit.unit else ""
    ).without_units()


def _column_per_unit(table: DataTable, time: Column) -> Entries:
    """Rows above the times, such as "temperature", give each unit's stresses."""
    place = table.columns.index(time)
    top = int(np.argmax(np.isfinite(time.as_times().values)))
    above, body = table.take(np.arange(top)), table.take(np.arange(top, len(table)))
    time = body.columns[place].as_times()
    times = _times(time)
    shared = [c for c in body.others(body.columns[place]) if _is_shared(c, times)]
    derived = [c for c in body.others(body.columns[place], *shared) if _is_derived(c.heading)]
    notes = [f"Left out {listed(derived)} of readings: no unit's own readings."] if derived else []
    places = [p for p, column in enumerate(body.columns) if p != place and column not in shared + derived]
    if not places:
        raise RelError(f"readings has no column of values. It has {table.listing}. {_LAYOUTS}")
    units = [body.columns[p] for p in places]
    unit, row = np.divmod(np.arange(len(units) * len(body)), len(body))
    others = [column.filled_down().take(row) for column in shared]
    above.columns[place].refuse(
        ~above.columns[place].among(above.columns[place].texts), ", where a time belongs."
    )
    above.columns[place].refuse(above.columns[place].among(filter(is_error, above.columns[place].texts)), "")
    turned = Source(table.source.name, not table.source.across)
    for line, label in enumerate(above.columns[place].cells):
        cells = [above.columns[p].cells[line] for p in places]
        numbers = np.array([column.place + 1 for column in units])
        others.append(Column(read_heading(label), cells, numbers, turned).filled_down().take(unit))
    names = tuple(column.heading.text or column.title for column in units)
    values = np.concatenate([column.without_units().numbers(blanks=True) for column in units])
    return Entries(
        unit,
        names,
        times[row],
        values,
        body.rows[row],
        table.source,
        others,
        time_unit(time.heading),
        (*table.notes, *notes),
    )


def _is_derived(heading: Heading) -> bool:
    """Whether it heads a summary, a limit or a working column. "max 2" may be the name of a unit."""
    words = set(heading.words) - {"t", "time", "of", "dev", "lower", "upper", "drift", "value"}
    return bool(words) and words <= Tag.SUMMARY


def _is_shared(column: Column, times: Floats) -> bool:
    """Whether a column beside the units' holds a label, or a stress that changes only when time starts anew."""
    if not column.without_units().numeric:
        return not column.errors
    if column.heading.has(Tag.DATE) and holds_dates(column):
        return True
    if stress_kind(read_heading(column.heading.name)) is None or not looks_like_stress(column):
        return False
    steps = np.diff(column.filled_down().without_units().values)[times[1:] > 0]
    return column.heading.key in Tag.TEMPERATURE or not np.any(np.abs(steps) > 0)
