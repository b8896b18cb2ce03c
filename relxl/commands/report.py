"""relxl report: analyses a file's table, prints the answer, and writes the analysis sheet as a workbook."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

from relxl.commands.call import typed_cell
from relxl.commands.console import Reply, table_lines
from relxl.errors import RelError, counted
from relxl.menu.report_book import ReportBook
from relxl.sheet.examples.sample import FAN_TEST
from relxl.sheet.results.report.draft import Report
from relxl.sheet.results.report.inputs import LABELS
from relxl.sheet.results.report.views import FIGURE_HEADINGS
from relxl.workbook.files.disk import is_same_file, write_file
from relxl.workbook.tables import Choices, FileTable, open_table

SAMPLE = "sample"
_WIDTH = 100
_REMEDIES = (
    'Choose a role as --role "COLUMN=ROLE", and give a value as --value "COLUMN=VALUE". Give options as '
    '--options "name=value; name=value", and a model as --model "...".'
)


def report(
    data: str,
    choices: Choices,
    inputs: Sequence[str | None],
    use: Sequence[str],
    entries: Mapping[str, Sequence[str]],
    out: Path | None,
    force: bool,
) -> Reply:
    """`inputs` are as typed, in the order of the sheet's input cells. After a refusal nothing is written.

    `entries` has texts such as "Load=stress" under role, value and coefficient.
    """
    is_sample = data == SAMPLE and not Path(data).is_file()
    source = FileTable(FAN_TEST, Path(data), []) if is_sample else open_table(data, choices)
    path = _output(source.path, out, force)
    book = ReportBook(
        source.grid, {label: typed_cell(text or "") for label, text in zip(LABELS, inputs, strict=True)}
    )
    for heading, texts in entries.items():
        for text in texts:
            name, equals, entry = text.rpartition("=")
            if not equals:
                raise RelError(f'--{heading} needs a column and its {heading}, as in --{heading} "Load=...".')
            book.enter(name.strip(), heading, typed_cell(entry.strip()))
    found = book.analyse(list(map(typed_cell, use)))
    if found.refusal:
        doubts = (doubt.text for doubt in found.doubts)
        return Reply(
            complaints=[*source.notes, found.refusal.message, *doubts, *_column_lines(found), _REMEDIES],
            status=1,
        )
    if len(use) > len(found.stresses):
        needs = f"one for each of: {', '.join(found.stress_labels)}" if found.stresses else "none"
        raise RelError(f"--use has {counted(len(use), 'level')}, but this analysis takes {needs}.")
    write_file(path, book.content(found))
    return Reply([*source.notes, *_lines(found), f"Wrote {path}, with the plot."])


def _output(source: Path, out: Path | None, force: bool) -> Path:
    """With no name given: the first free one, in the current folder."""
    if out is None:
        names = (Path(f"{source.stem}-report{f'-{n}' * (n > 1)}.xlsx") for n in count(1))
        return next(
            name for name in names if not os.path.lexists(name) or (force and not is_same_file(name, source))
        )
    if out.suffix.lower() != ".xlsx":
        raise RelError(f"The report is an .xlsx workbook. Call it {out.stem}.xlsx.")
    if is_same_file(out, source):
        raise RelError(f"{out} holds your data, and the report would replace it. Give another name.")
    if os.path.lexists(out) and not force:
        raise RelError(f"{out} already exists. Give another name, or --force to replace it.")
    return out


def _column_lines(found: Report) -> list[str]:
    rows = [
        [each.name, each.first_values, each.read_as + " (?)" * each.doubted, each.value_label]
        for each in found.columns
        if each.name
    ]
    return table_lines([["column", "first values", "read as", "value"], *rows]) if rows else []


def _lines(found: Report) -> list[str]:
    def paragraph(text: str) -> list[str]:
        return [*textwrap.wrap(text, _WIDTH), ""]

    lines = paragraph(found.text)
    if any(each.level is None and each.place is not None for each in found.stresses):
        lines += paragraph(
            f"Give the use condition as: --use {' '.join(f'<{s}>' for s in found.stress_labels)}"
        )
    lines += [*_column_lines(found), ""]
    if found.doubts or any(each.coefficient_label and not found.figures for each in found.columns):
        lines += paragraph(f"{_REMEDIES} --coefficient works as --value does.")
    lines += paragraph(f"How the table was read: {found.reading} {found.codes}".strip())
    lines += [f"Analysis: {found.analysis}. Model: {found.model}", ""]
    if found.figures:
        rows = ([each.label, *each.values, each.remark] for each in found.figures)
        lines += [*table_lines([FIGURE_HEADINGS[:-1], *rows]), ""]
    return lines + [line for note in found.notes for line in paragraph(f"Note: {note}")]
