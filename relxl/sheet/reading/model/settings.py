"""What options and cells say of a model: its fixed parameters, its reference stress, and trial values."""

from __future__ import annotations

import math
import re
from dataclasses import replace

import numpy as np

from relxl.errors import RelError
from relxl.sheet.cells.layout import HEADINGS
from relxl.sheet.cells.numbers import parse_number, read_number
from relxl.sheet.cells.options import Options, read_choice, read_positive, unknown_option
from relxl.sheet.cells.values import Cell, Grid, fold, show
from relxl.sheet.reading.model.conditions import read_level
from relxl.sheet.reading.model.factors import group_named
from relxl.sheet.reading.model.model_text import ModelText, other_names
from relxl.sheet.reading.model.stresses import Stresses
from relxl.sheet.reading.table.blocks import read_block
from relxl.sheet.reading.table.column import ordinary
from relxl.sheet.reading.table.locate import lines, trimmed
from relxl.sheet.reading.vocabulary.headings import read_heading
from relxl.sheet.reading.vocabulary.meanings import stress_kind
from relxl.stats.closed_form.acceleration import check_energy
from relxl.stats.data.life_data import LifeData
from relxl.stats.models.model import Model, Structure

_ELECTRON_VOLTS = re.compile(r"\s*ev\s*$", re.IGNORECASE)
_LARGEST_MU = 100  # of ln t: a life of 1e43
_REFERENCE = re.compile(r"\s*reference\s*(?:\((.*)\))?\s*", re.IGNORECASE)
_SUMMARY_ROWS = ("loglik", "AIC", "BIC", "units", "failures", "confidence", "method", "note", HEADINGS[0])


def _synonyms(model: Model) -> dict[str, list[str]]:
    """Each parameter's label, with the other names that it goes by."""
    known = {label: other_names(label) for label in model.parameter_names()}
    for term in model.acceleration.terms:
        column = model.acceleration.names[term.columns[0]]
        known.get(term.label, []).append(f"{term.law.symbol}({column})")
    return known


def read_parameter_name(text: str, name: str, model: Model) -> str:
    """The label of the parameter that `text` names."""
    known = _synonyms(model)
    meant = (label for label, names in known.items() if fold(text) in map(fold, names))
    return read_choice(next(meant, text), name, list(known))


def read_settings(stresses: Stresses, options: Options) -> Model:
    """The coefficients that the options fix, and their `reference`, for laws bound to any table."""
    return build_model(ModelText(Structure.SINGLE, (), ()), stresses, options)


def build_model(text: ModelText, stresses: Stresses, options: Options) -> Model:
    """The model of this text on these stresses, with what the options fix."""
    model = Model(text.distributions, stresses.acceleration, text.structure)
    reference: list[float | None] = [None] * len(stresses.headings)
    if not options.others:
        return replace(model, reference=tuple(reference))
    settings = []
    for name, cell in options.others:
        if match := _REFERENCE.fullmatch(name):
            _set_reference(reference, match[1], cell, stresses)
        else:
            settings.append((name, cell))
    model = replace(model, acceleration=model.acceleration.against(reference))
    known = _synonyms(model)
    labels = {fold(name): label for label, names in known.items() for name in (*names, label)}
    fixed: dict[str, float] = {}
    for name, cell in settings:
        ratio = labels.get(fold(f"ln {name}"))  # ratio B=2 fixes ln ratio B
        if (label := labels.get(fold(name), ratio)) is None:
            raise unknown_option(name, (*options.valid, *known, *["reference"] * bool(reference)))
        if label in fixed:
            raise RelError(f"The options fix {label} twice. Keep one.")
        fixed[label] = (
            math.log(read_positive(cell, f"The option {name}")) if ratio else _fixed_value(label, cell, model)
        )
    ordered = tuple((label, fixed[label]) for label in known if label in fixed)
    return replace(model, fixed=ordered, reference=tuple(reference))


def _fixed_value(label: str, cell: Cell, model: Model) -> float:
    name = f"The option {label}"
    owners = [each.title for each in model.distributions if label in (p.name for p in each.parameters)]
    if model.is_open and len(owners) > 1:
        raise RelError(
            f"{name} has a different meaning in the {' and the '.join(owners)}. Name one of them in the model."
        )
    if label.startswith("Ea"):
        value = read_number(_ELECTRON_VOLTS.sub("", cell[:400]) if isinstance(cell, str) else cell, name)
        check_energy(np.array([value]), name)
        return value
    value = read_number(cell, name)
    if label.startswith("mu") and value > _LARGEST_MU and all(d.logarithmic for d in model.distributions):
        raise RelError(
            f"{name} is {value:g}, but mu is the mean of ln t. For a median life of {value:g}, give "
            f"{label}={math.log(value):.6g}."
        )
    return value


def _set_reference(reference: list[float | None], column: str | None, cell: Cell, stresses: Stresses) -> None:
    names = stresses.acceleration.names
    if not names:
        raise RelError("The option reference is a level of stress, but the model has no law.")
    places = [p for p, heading in enumerate(stresses.headings) if not column or heading.is_called(column)]
    if column and not places and (kind := stress_kind(read_heading(column))):
        places = [place for place, heading in enumerate(stresses.headings) if stress_kind(heading) is kind]
    if not column and (factors := stresses.acceleration.factors):  # the name of a group says whose it is
        named = [place for place, factor in factors.items() if group_named(cell, factor) is not None]
        laws = [place for place in places if place not in factors]
        places = named or (laws if laws and str(cell).strip()[0] in "0123456789+-−.," else list(factors))
    if len(places) != 1:
        found = f"no stress {show(column)}" if column else "several stresses"
        raise RelError(f"The model has {found}. Use: {', '.join(f'reference({name})' for name in names)}.")
    if reference[places[0]] is not None:
        raise RelError(f"The options give the reference of {names[places[0]]} twice. Keep one.")
    reference[places[0]] = read_level(cell, stresses, places[0], "The option reference")


def read_parameters(
    grid: Grid, model: Model, name: str = "parameters", data: LifeData | None = None
) -> dict[str, float]:
    """Values of the model's parameters, by label or in the order of the table. A parameter table will do.

    `data` has the stresses at whose lowest levels the parameters are quoted, unless the options say otherwise.
    """
    known, fixed = _synonyms(model), dict(model.fixed)
    grid = trimmed(grid)
    cells = [cell for _, line in lines(grid) for cell in line]
    if any(isinstance(cell, str) and cell.strip()[0].isalpha() for cell in cells):
        if tuple(map(ordinary, grid[0][:2])) == HEADINGS[:2]:
            _check_references(grid, model, data, name)
            labels = [str(row[0]) for row in grid]
            grid = [row[:2] for row in grid[: labels.index("loglik") if "loglik" in labels else None]]
        block = read_block(grid, name, known, _SUMMARY_ROWS)
        return {label: entry.number() for label, entry in block.entries.items()}
    free = [label for label in known if label not in fixed]
    if model.structure is Structure.MIXTURE and len(cells) == len(free) - 1:  # the weights add up to 1
        free = [label for label in free if label != f"weight {len(model.distributions)}"]
    if len(cells) != len(free):
        raise RelError(f"{name} has {len(cells)} values, but the model needs {len(free)}: {', '.join(free)}.")
    return {label: read_number(cell, f"{label} in {name}") for label, cell in zip(free, cells, strict=True)}


def _check_references(table: Grid, model: Model, data: LifeData | None, name: str) -> None:
    """A scale quoted at one level of stress must not be taken for the scale at another."""
    rows = [row for row in table if _REFERENCE.fullmatch(str(row[0]))]
    for place, (row, level) in enumerate(zip(rows, model.reference, strict=False)):
        if level is None and data:
            level = float(data.stress[data.count > 0, place].min(initial=np.inf))
        factor = model.acceleration.factors.get(place)
        quoted = group_named(row[1], factor) if factor else parse_number(row[1])
        if level is not None and quoted is not None and not math.isclose(quoted, level):
            value = factor.groups[int(quoted)] if factor else f"{quoted:.10g}"
            raise RelError(f'{name} is quoted at another stress. Add the option "{row[0]}={value}".')
