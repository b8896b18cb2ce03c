"""The `stress` argument: the conditions at which to predict, one in each row."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.values import Cell, Grid, finite, is_error, show
from relxl.sheet.reading.model.factors import group_named, read_group_places
from relxl.sheet.reading.model.stresses import Stresses, check_levels
from relxl.sheet.reading.table.column import Column, Source, loose_column
from relxl.sheet.reading.table.locate import filled, lines, trimmed
from relxl.sheet.reading.table.reader import read_table
from relxl.sheet.reading.vocabulary.headings import Heading, key, read_heading
from relxl.sheet.reading.vocabulary.meanings import StressKind, stress_kind
from relxl.stats.numerics.arrays import Floats

_COLDEST_KELVIN = 200  # a bare number below this is no temperature of use in kelvin
_FAR_HOTTER = 100  # degrees beyond the tests, at which a temperature is more likely in another unit
_FAR_HIGHER = 10  # the same for another stress, as a factor


def read_conditions(stress: Grid | None, stresses: Stresses, name: str = "stress") -> Floats:
    """A row for each condition and a column for each stress of the model, in °C. With no law: one row of no columns."""
    return _read(stress, stresses, list(range(len(stresses.headings))), name)


def read_other_conditions(other: Grid | None, stresses: Stresses, name: str = "other_stress") -> Floats:
    """As `read_conditions`, for all stresses but the first, whose column is NaN."""
    return _read(other, stresses, list(range(1, len(stresses.headings))), name)


def _read(grid: Grid | None, stresses: Stresses, wanted: list[int], name: str) -> Floats:
    names = [stresses.acceleration.names[place] for place in wanted]
    if not wanted:
        given = [cell for _, line in lines(trimmed(grid or [])) for cell in line]
        if given and (len(given) > 1 or finite(given[0]) != 0):  # some hosts pass 0 for a blank
            raise RelError(
                f"{name} is {show(given[0])}, but the model has no law for it. Add one, as in "
                f'"weibull arrhenius", or leave {name} out. A confidence comes after it.'
            )
        return np.full((1, len(stresses.headings)), math.nan)
    if grid is None or not trimmed(grid):
        raise RelError(f"{name} is missing. The model needs a level of: {', '.join(names)}.")
    grid, headings = trimmed(grid), [stresses.headings[place] for place in wanted]
    headed = _is_headed(grid, stresses, wanted)
    columns = _by_heading(grid, headings, name) if headed else _by_place(grid, names, name)
    levels = np.full((len(columns[0]), len(stresses.headings)), math.nan)
    for place, column in zip(wanted, columns, strict=True):
        levels[:, place] = _levels(column, stresses, place)
    return levels


def _is_heading(cell: object) -> bool:
    return isinstance(cell, str) and not is_error(cell) and cell.strip()[0] not in "0123456789+-−.,"


def _is_headed(grid: Grid, stresses: Stresses, wanted: list[int]) -> bool:
    """Any word is a heading, unless a factor takes words: then only one of the model's own is."""
    words = (str(cell) for _, line in lines(grid) for cell in line if _is_heading(cell))
    factors = {place: factor for place, factor in stresses.acceleration.factors.items() if place in wanted}
    if factors:
        words = (
            word
            for word in words
            if any(stresses.headings[place].is_called(word) for place in wanted)
            and all(group_named(word, factor) is None for factor in factors.values())
        )
    return any(words) and len(grid) + len(grid[0]) > 2


def _by_place(grid: Grid, names: list[str], name: str) -> list[Column]:
    places = [p for p in range(len(grid[0])) if len(grid[0]) == len(names) or filled(row[p] for row in grid)]
    grid = [[row[place] for place in places] for row in grid]
    across = len(names) == 1 == len(grid) and len(places) > 1  # several levels of one stress
    if across:
        grid = list(map(list, zip(*grid, strict=True)))
    if len(grid[0]) != len(names):
        raise RelError(
            f"{name} is {len(grid[0])} wide, but the model needs a column for each of: {', '.join(names)}. Give "
            "them side by side, in that order or under their headings, with one row for each condition."
        )
    source = Source(name, across, single=len(grid) == 1 == len(names))
    rows = np.arange(1, len(grid) + 1)
    return [Column(read_heading(""), [row[p] for row in grid], rows, source, p) for p in range(len(names))]


def _by_heading(grid: Grid, headings: list[Heading], name: str) -> list[Column]:
    def known(heading: Heading) -> bool:
        return stress_kind(heading) is not None or any(heading.key == own.key for own in headings)

    table = read_table(grid, name, known)
    if table.left_out:
        raise RelError(
            f"{table.source.where(table.left_out[0])} is not a condition. Leave it out of the range."
        )
    numeric = [column for column in table.columns if column.measured.numeric]
    kinds = list(map(stress_kind, headings))
    columns: list[Column] = []
    for heading, kind in zip(headings, kinds, strict=True):
        found = [column for column in table.columns if column.heading.is_called(heading.text)]
        found = [column for column in found if key(column.heading.text) == key(heading.text)] or found
        if not found and kind is not None and kinds.count(kind) == 1:
            found = [column for column in numeric if stress_kind(column.heading) is kind]
        if not found and len(headings) == 1 == len(numeric):
            other = stress_kind(numeric[0].heading)
            found = numeric if other in (None, StressKind.ANY) or kind in (None, StressKind.ANY) else []
        if len(found) != 1 or found[0] in columns:
            raise RelError(f"{name} needs one column headed {show(heading.name)}, and has {table.listing}.")
        columns.append(found[0])
    return columns


def _levels(column: Column, stresses: Stresses, place: int) -> Floats:
    acceleration, own = stresses.acceleration, stresses.headings[place]
    if place in acceleration.factors:
        return read_group_places(column, acceleration.factors[place], acceleration.names[place])
    column = column.without_units()
    unit, tested = column.heading.unit, stresses.levels[:, place]
    terms = [term for term in acceleration.terms if place in term.columns]
    thermal = any(term.law.thermal for term in terms)
    if own.swing or (unit in ("K", "F") and any(term.law.positive for term in terms)):
        column = column.with_cells(column.cells, replace(column.heading, words=read_heading("delta T").words))
    degrees = thermal or own.swing or own.unit in ("C", "K", "F")
    if unit and (unit not in ("C", "K", "F") if degrees else own.unit and key(unit) != key(own.unit)):
        raise RelError(
            f"{column.source.name} is in {unit}, but the data's {show(own.text)} is not. Use one unit."
        )
    levels = column.celsius(acceleration.constants)
    for term in terms:
        check_levels(term.law.name, term, column, levels, acceleration.constants)
    if thermal and not unit:
        column.refuse(
            (levels >= 0.5) & (levels < 1),
            ", a temperature that looks like a confidence. The stress comes first, then the confidence.",
        )
    if not unit and len(tested) and own.unit in ("K", "F") and not own.swing:
        floor = max(tested.max(), _COLDEST_KELVIN) if own.unit == "K" else tested.max()
        symbol = "K" if own.unit == "K" else "°F"
        column.refuse(
            levels > floor + 1e-6,
            f". A temperature with no unit is in °C, though the data are in {symbol}. Give it in °C, or with its unit, "
            f'as in "{levels.max():g} {symbol}".',
        )
    if len(tested) and thermal:
        _check_temperatures(column, levels, own, tested, acceleration.constants.kelvin)
    if len(tested) and stress_kind(own) is StressKind.HUMIDITY:
        column.refuse(
            (levels > 0) & ((levels <= 1) != (tested.max() <= 1)),
            f", but the data's humidity goes up to {tested.max():g}. Give both as fractions or both in percent.",
        )
    # Hu's law takes the currents and width of a product, which may be any size.
    if len(tested) and not thermal and tested.max() > 0 and len(terms[0].columns) == 1:
        _check_size(column, levels, own, float(tested.max()), len(stresses.headings) > 1)
    return levels


def _check_temperatures(column: Column, levels: Floats, own: Heading, tested: Floats, kelvin: float) -> None:
    """Kelvin taken for °C, and the reverse."""
    if not column.heading.unit:
        column.refuse(
            (levels > tested.max() + _FAR_HOTTER) & ((levels >= kelvin) | (own.unit == "K")),
            f", far above the hottest test, at {tested.max():.4g} °C. A temperature with no unit is in °C. If it is "
            'meant, write it with its unit, as in "358 K" or "358 °C".',
        )
    elif column.heading.unit == "K" and tested.min() > 0:
        column.refuse(levels < -_FAR_HOTTER, ", which looks like °C, not kelvin. Give it in °C.")


def _check_size(column: Column, levels: Floats, own: Heading, highest: float, several: bool) -> None:
    """A level in a unit that the data do not name, or in the place of another stress."""
    unit = column.heading.unit
    if unit and not own.unit:
        column.refuse(
            (levels > _FAR_HIGHER * highest) | ((levels > 0) & (levels < highest / _FAR_HIGHER**3)),
            f", but the data's {show(own.text)} goes up to {highest:g}. Use one unit, and put it in that heading.",
        )
    elif several and not unit and not column.heading.text and not column.source.single:
        column.refuse(
            levels > _FAR_HIGHER * highest,
            f", but that is the place of {show(own.name)}, which the data take up to {highest:g}. Check the "
            "order of the stresses, or give them under their headings.",
        )


def read_level(cell: Cell, stresses: Stresses, place: int, name: str) -> float:
    """One level of the model's stress number `place`, from 0."""
    return float(_levels(loose_column([cell], name), stresses, place)[0])
