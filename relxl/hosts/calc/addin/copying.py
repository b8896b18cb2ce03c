"""Saves a copy of a document with the value of every formula in its place."""

from __future__ import annotations

import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from .office import FORMULAS, properties

_FILTERS = {".ods": "calc8", ".xlsx": "Calc MS Excel 2007 XML"}
_INVITATION = (
    "Check your columns, and type in the yellow cells."  # as `relxl.workbook.files.values_only` has it
)
_ONLY_VALUES = "This is a copy with values only. It does not calculate."


def obstacle(document: Any) -> str:
    """Why no copy can be made, or empty text."""
    if any(each.Name in ("Password", "EncryptionData") and each.Value for each in document.Args):
        return "This workbook has a password, and the copy would have none. Save it without one first."
    for sheet in document.Sheets:
        if sheet.isProtected() and sheet.queryContentCells(FORMULAS).Count:
            return f'The sheet "{sheet.Name}" is protected. Switch off Tools > Protect Sheet there first.'
    return ""


def save_values(desktop: Any, document: Any, path: Path) -> None:
    """The document is only read. Raises OSError if `path` exists, or cannot be written."""
    with tempfile.TemporaryDirectory() as folder:
        whole, values = Path(folder, "whole.ods"), Path(folder, f"values{path.suffix}")
        document.storeToURL(whole.as_uri(), properties(FilterName=_FILTERS[".ods"]))
        copy = desktop.loadComponentFromURL(whole.as_uri(), "_blank", 0, properties(Hidden=True))
        try:
            copy.enableAutomaticCalculation(False)
            copy.RecordChanges = False
            for own, other in zip(document.Sheets, copy.Sheets):  # noqa: B905, as 3.8 has no strict
                _replace_formulas(own, other)
                if (cell := other.getCellRangeByName("D1")).String == _INVITATION:
                    cell.String = _ONLY_VALUES
            for owner in (copy, *copy.Sheets):
                for name in [name.Name for name in owner.NamedRanges if "REL_" in name.Content.upper()]:
                    owner.NamedRanges.removeByName(name)
            copy.enableAutomaticCalculation(True)
            copy.storeToURL(values.as_uri(), properties(FilterName=_FILTERS[path.suffix]))
        finally:
            copy.close(True)
        with values.open("rb") as source, path.open("xb") as file:
            try:
                shutil.copyfileobj(source, file)
                file.flush()
            except OSError:
                with suppress(OSError):
                    path.unlink()
                raise


def _replace_formulas(own: Any, other: Any) -> None:
    """Text stays text. An error value is read as None, and written as #N/A, which a chart skips."""
    blocks = list(own.queryContentCells(FORMULAS))
    other.clearContents(FORMULAS)
    for cells in blocks:
        area = cells.RangeAddress
        target = other.getCellRangeByPosition(area.StartColumn, area.StartRow, area.EndColumn, area.EndRow)
        target.setDataArray(cells.getDataArray())
