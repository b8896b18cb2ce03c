"""Binds each law of a model to the column that holds its stress."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from relxl.errors import Cause, RelError, suggestion
from relxl.sheet.cells.values import show
from relxl.sheet.reading.model.factors import choose_groups, read_groups
from relxl.sheet.reading.model.model_text import LawText, read_laws
from relxl.sheet.reading.table.column import Column, unclear
from relxl.sheet.reading.table.data_table import listed
from relxl.sheet.reading.vocabulary.headings import Heading, key, read_heading
from relxl.sheet.reading.vocabulary.meanings import Role, StressKind, role_of, stress_kind, suits
from relxl.sheet.reading.vocabulary.words import Tag
from relxl.stats.models.laws import FACTOR, Constants
from relxl.stats.models.terms import Acceleration, Factor, Term
from relxl.stats.numerics.arrays import Floats

_LEVEL = re.compile(r"\d\s*(?:°|[mk]?V\b)")
_CONDITION = re.compile(r"(?<![\w.])(?:\d{2,3}\s*°\s*[CF]|\d{1,2}[05]\s*C|[\d.]{1,6}\s*(?:[mk]?V|% ?RH))\b")
_ROOM_KELVIN = 290  # tests at or above this many °C are rare, and tests below this many K rarer


@dataclass(frozen=True)
class Stresses:
    """`levels` has a row for each row of data and a column for each of `headings`, with temperatures in °C.

    `ignored` are the headings of columns that vary and look like a stress, but have no law.
    """

    acceleration: Acceleration
    levels: Floats
    headings: tuple[Heading, ...] = ()
    notes: tuple[str, ...] = ()
    ignored: tuple[str, ...] = ()

    def unclear_units(self) -> list[str]:
        """The headings with no unit whose temperatures look like kelvin."""
        thermal = {term.columns[0] for term in self.acceleration.terms if term.law.thermal}
        return [
            heading.name
            for place, heading in enumerate(self.headings)
            if place in thermal and not heading.unit and looks_like_kelvin(self.levels[:, place])
        ]

    @property
    def written_names(self) -> tuple[str, ...]:
        """The headings under which `levels` can be written out and read again."""
        return tuple(
            heading.text if place in self.acceleration.factors else written_name(heading)
            for place, heading in enumerate(self.headings)
        )


def written_name(heading: Heading) -> str:
    if heading.unit in ("K", "F"):
        return f"{heading.name} (°C)"
    if heading.unit and not read_heading(heading.text).unit:  # it stood in the cells
        return f"{heading.text or 'stress'} ({'°C' if heading.unit == 'C' else heading.unit})"
    return heading.text or "stress"


def bind_laws(text: str | None, columns: Sequence[Column], constants: Constants) -> Stresses:
    """Bind the laws of `text` to those of a table's `columns` that are free to be stresses."""
    laws = read_laws(text or "")
    _refuse_factors(laws, "This function takes only laws of stress. Give it one group at a time.")
    chosen = choose_columns(laws, columns)
    rest = [column for column in columns if column not in chosen]
    return bind(laws, chosen, rest, constants, len(columns[0]) if columns else 0)


def _refuse_factors(laws: Sequence[LawText], remedy: str) -> None:
    if any(law.law is FACTOR for law in laws):
        raise RelError(f"A factor needs life data, which name its groups. {remedy}")


def choose_columns(laws: Sequence[LawText], columns: Sequence[Column]) -> list[Column]:
    """A column for each stress of each law, in order. Laws that name their column choose first, and factors last."""
    named = {place: [_named(name, law, columns) for name in law.columns] for place, law in enumerate(laws)}
    for place in sorted(named, key=lambda place: (laws[place].law is FACTOR, laws[place].wants is None)):
        if not named[place]:
            taken = [column for chosen in named.values() for column in chosen]
            law, free = laws[place], [column for column in columns if column not in taken]
            named[place] = [choose_groups(free) if law.law is FACTOR else _fitting(law, free, columns)]
    return [column for chosen in named.values() for column in chosen]


def _named(name: str, law: LawText, columns: Sequence[Column]) -> Column:
    found = [column for column in columns if column.heading.is_called(name)]
    found = [column for column in found if key(column.heading.text) == key(name)] or found
    found = [column for column in found if name in (column.heading.text, column.heading.name)] or found
    found = found or [column for column in columns if key(column.by_place) == key(name)]
    if len(found) == 1:
        return found[0]
    if found:
        raise RelError(f"{law.word}({name}) could mean {listed(found)}. Give them different headings.")
    hint = suggestion(name, (column.heading.text for column in columns))
    asked = (
        f"The groups are to be those of {show(name)}"
        if law.law is FACTOR
        else f"The model has {law.word}({name})"
    )
    raise RelError(f"{asked}, but no column is headed {show(name)}.{hint}{_offer(columns)}")


def _offer(columns: Sequence[Column]) -> str:
    return f" The other columns are {listed(columns)}." if columns else ""


def _fitting(law: LawText, free: list[Column], columns: Sequence[Column]) -> Column:
    numeric = [column for column in free if column.numeric or column.measured.numeric]
    kinds = {column: stress_kind(column.measured.heading) for column in numeric}
    choices = [[column for column in numeric if suits(column.measured.heading, law.wants)]]
    if law.law.thermal:
        choices.append([column for column in numeric if kinds[column] is StressKind.ANY])
    elif law.guesses:
        fits = {StressKind.ANY} if law.wants and law.wants is not StressKind.SWING else set(StressKind)
        choices.append([c for c in numeric if kinds[c] in fits - {StressKind.TEMPERATURE}])
        choices.append([c for c in numeric if kinds[c] is None and _could_be_stress(c)])
    # A column of the right heading with no numbers is taken, so that its refusal names a row.
    choices.append([column for column in free if suits(column.heading, law.wants)])
    found = next(filter(None, choices), [])
    if len(found) == 1:
        return found[0]
    if found:
        raise unclear(
            Cause.ROLE,
            f"{law.word} could take {listed(found)}. Name its column in brackets, as in "
            f"{' or '.join(law.naming(column.heading.name) for column in found[:3])}.",
            found,
        )
    wanted = law.wants.value if law.wants else "stress"
    raise unclear(
        Cause.NO_STRESS,
        f"{law.word} needs a column of {wanted}, and the data have none.{_offer(columns)} Give one the "
        f'heading "{wanted}", '
        f"or name it in brackets, as in {law.naming('heading')}.",
        (),
    )


def _could_be_stress(column: Column) -> bool:
    """A column of no known meaning, with a few levels that repeat, unlike a serial number."""
    weak = role_of(column.heading) in (Role.UNKNOWN, Role.WEAK_TIME)
    return weak and bool(column.heading.text) and has_levels(column)


def has_levels(column: Column) -> bool:
    values = column.filled_down().measured.values
    return 1 < len(np.unique(values[~np.isnan(values)])) <= len(values) / 2


def _names_levels(labels: Sequence[str]) -> bool:
    """Whether labels such as "125C" and "150C/85%RH" spell more than one condition."""
    found = {tuple(_CONDITION.findall(label[:200])) for label in labels[:50]}
    return len(found) > 1 and all(found)


def holds_settings(column: Column) -> bool:
    """Whether a label such as "oven" or "condition" holds set points, and not names."""
    if not column.heading.has(Tag.SETTING):
        return False
    levels = column.values[~np.isnan(column.values)]
    set_points = len(levels) and np.all((levels >= 40) & (levels <= 500) & (levels % 5 == 0))
    return bool(set_points and _varies(column)) or _names_levels(column.texts)


def looks_like_stress(column: Column) -> bool:
    """Whether the heading names a stress. A unit alone, as in "leakage (mA)", needs levels that repeat."""
    # In cells, only a degree sign or a V tells a level from a label such as "12C" or "3A".
    in_cells = role_of(column.heading) is not Role.SERIAL and any(
        map(_LEVEL.search, map(str, column.cells[:5]))
    )
    heading = column.measured.heading if in_cells else column.heading
    if stress_kind(heading) is None or role_of(heading) not in (Role.STRESS, Role.WEAK_TIME):
        return False
    return (
        stress_kind(read_heading(heading.name)) is not None
        or heading.unit in ("", "C", "K", "F")
        or has_levels(column)
    )


def _varies(column: Column) -> bool:
    if column.numeric:
        values = column.values[~np.isnan(column.values)]
        return bool(len(values)) and bool(values.min() < values.max())
    return len({key(text) for text in column.texts} - {""}) > 1


def bind(
    laws: Sequence[LawText],
    chosen: Sequence[Column],
    rest: Sequence[Column],
    constants: Constants,
    rows: int,
    legs: Sequence[str] = (),
) -> Stresses:
    """`chosen` is as from `choose_columns`, and `rest` are the columns that no law takes. `legs` name the legs."""
    ignored = tuple(column.heading.text for column in rest if looks_like_stress(column) and _varies(column))
    if not laws and not ignored:  # beside a stress with a law, such labels only repeat it
        ignored = tuple(column.heading.text for column in rest if holds_settings(column))
        ignored += ("leg",) * _names_levels(legs)
    notes = [
        f"{show(text)} varies and looks like a stress, but the model has no law for it, so its levels are pooled."
        for text in ignored
    ]
    distinct = list(dict.fromkeys(chosen))
    places = [distinct.index(column) for column in chosen]
    grouped = [
        columns[0] for law, columns in zip(laws, _by_law(laws, places), strict=True) if law.law is FACTOR
    ]
    columns, levels, groups = [], np.empty((rows, len(distinct))), {}
    for place, column in enumerate(column.filled_down() for column in distinct):
        if place not in grouped:
            column = column.without_units()
            column.refuse(column.blank, ". Write the stress in every row, or once at the top of each block.")
            levels[:, place] = column.celsius(constants)
        elif places.count(place) > 1:
            raise RelError(f"The model takes {column.title} as a factor and in another term too. Keep one.")
        else:
            levels[:, place], groups[place] = read_groups(column)
        columns.append(column)
    headings = tuple(
        read_heading(column.name) if place in groups and not column.heading.text else column.heading
        for place, column in enumerate(columns)
    )
    acceleration = _acceleration(laws, places, headings, constants, groups)
    for law, term in zip(laws, acceleration.terms, strict=True):
        for place in (place for place in term.columns if place not in groups):
            check_levels(law.law.name, term, columns[place], levels[:, place], constants)
            notes += _doubts(law, columns[place], levels[:, place])
    return Stresses(acceleration, levels, headings, tuple(notes), ignored)


def check_levels(name: str, term: Term, column: Column, levels: Floats, constants: Constants) -> None:
    if term.law.thermal:
        if key(column.heading.unit) in ("r", "degr", "rankine", "mk"):
            raise RelError(f"{column.title} is not in °C, K or °F. Convert it to one of them.")
        column.refuse(levels <= -constants.kelvin, ", which is not above absolute zero.")
    elif term.law.positive:
        if column.heading.unit in ("K", "F") and not column.heading.swing:
            raise RelError(
                f"{column.title} is a temperature, which relxl converts to °C, and the {name} law would change "
                'with the unit. If it is a swing, use the heading "delta T"; otherwise take the unit out '
                "of the heading."
            )
        column.refuse(levels <= 0, f", but the {name} law needs a stress above 0.")


def _doubts(law: LawText, column: Column, levels: Floats) -> list[str]:
    notes = [f"{column.title} is taken as the stress of {law.word}."] * (
        not law.columns and stress_kind(column.heading) is None and not suits(column.heading, law.wants)
    )
    return notes + (temperature_doubts(column, levels) if law.law.thermal else [])


def looks_like_kelvin(celsius: Floats) -> bool:
    return bool(len(celsius) and celsius.min() >= _ROOM_KELVIN)


def temperature_doubts(column: Column, celsius: Floats) -> list[str]:
    heading = column.heading
    if heading.unit not in ("K", "F") and looks_like_kelvin(celsius):
        return [
            f'{column.title} is read as °C, but looks like kelvin. If it is, use the heading "{heading.name} (K)".'
        ]
    if len(celsius) and heading.unit == "K" and celsius.max() < -50:
        return [
            f'{column.title} is read as kelvin, but looks like °C. If it is, use the heading "{heading.name} (°C)".'
        ]
    return []


def without_data(laws: Sequence[LawText], constants: Constants) -> Stresses:
    """The stresses of a model whose parameters are all known, named by its text."""
    _refuse_factors(laws, "Give the data, or leave the factor out and fix the parameters of one group.")
    names: list[str] = []
    for law in laws:
        plain = law.wants.value if law.wants else "stress"
        names += law.columns or [plain if plain not in names else f"{plain} {len(names) + 1}"]
    distinct = list(dict.fromkeys(names))
    headings = tuple(map(read_heading, distinct))
    acceleration = _acceleration(laws, list(map(distinct.index, names)), headings, constants, {})
    return Stresses(acceleration, np.empty((0, len(distinct))), headings)


def _by_law(laws: Sequence[LawText], places: Sequence[int]) -> list[tuple[int, ...]]:
    """`places` has the column of each stress of each law, in order."""
    rest = iter(places)
    return [tuple(islice(rest, len(law.columns) or 1)) for law in laws]


def _acceleration(
    laws: Sequence[LawText],
    places: Sequence[int],
    headings: Sequence[Heading],
    constants: Constants,
    groups: Mapping[int, tuple[str, ...]],
) -> Acceleration:
    """`groups` has the names of each factor's groups, by its column."""
    symbols = [law.law.symbol for law in laws]
    names = [heading.name or "stress" for heading in headings]
    names = [name if names.count(name) == 1 else h.text for name, h in zip(names, headings, strict=True)]
    terms: list[Term] = []
    for law, columns in zip(laws, _by_law(laws, places), strict=True):
        symbol, name = law.law.symbol, names[columns[0]]
        if any(term.law.symbol == symbol and term.columns == columns for term in terms):
            raise RelError(f"The model gives {symbol} twice for {show(name)}. Keep one law.")
        if law.law is FACTOR:
            terms.append(Factor.on(columns[0], groups[columns[0]], name if len(groups) > 1 else ""))
        else:
            spelt = law.columns[0] if law.columns else name
            terms.append(
                Term(law.law, columns, symbol if symbols.count(symbol) == 1 else f"{symbol}({spelt})")
            )
    return Acceleration(tuple(terms), tuple(names), constants)
