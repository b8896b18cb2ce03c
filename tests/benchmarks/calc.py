"""What relxl costs in real LibreOffice Calc. Prints a table of seconds by the clock."""

import tempfile
import time
from pathlib import Path

import numpy as np
import xlsxwriter

from relxl.menu.layout import ANSWER, VALUE, Layout
from tests.office import driver

FORMULAS = 5_000


def seconds(action):
    start = time.perf_counter()
    result = action()
    return time.perf_counter() - start, result


def after_an_edit(book, edited, read):
    def edit(value):
        book.set(edited, value)
        cells = book.read(read)
        assert isinstance(cells[-1][0], float), cells[-1]

    return min(seconds(lambda value=value: edit(value))[0] for value in (110, 120, 130))


def analysis_sheet(office, name, table):
    """The time is the first column. A recalculation ends when the answer and the chart's cells are new."""
    with office.open() as book:
        book.set("A1", table)
        book.select("A1")
        drawing, _ = seconds(lambda: (book.menu("Analyse this table"), book.value(f"Analysis!{ANSWER}")))
        print(f"| Analyse this table, {len(table) - 1:,} rows, {name} | {drawing:.2f} |")
        at = Layout(len(table[0]))
        if "temperature" in table[0]:
            book.set(f"Analysis!{VALUE}{at.listed[table[0].index('temperature')]}", 55)

        def edit(value):
            book.set("A2", value)
            assert not book.value(f"Analysis!{ANSWER}").startswith("No answer")
            assert isinstance(book.value(f"Analysis!D{at.figures[1]}"), float)
            return book.value("Analysis!AW2")  # of the chart

        again = np.median(
            [seconds(lambda value=value: edit(value))[0] for value in (110, 120, 130, 140, 150)]
        )
        print(f"| Recalculating it | {again:.2f} |")


def life_tables(rows):
    lives = 1000 * np.random.default_rng(1).weibull(2, rows)
    levels = np.arange(rows) % 3

    def table(heading, labels, ratio):
        times = (lives * ratio**levels).round(1).tolist()
        cells = ([min(t, 1500), "FS"[t > 1500], labels[n]] for t, n in zip(times, levels, strict=True))
        return [["hours", "status", heading], *cells]

    yield "one sample", [row[:2] for row in table("", "ABC", 1.0)]
    yield "accelerated", table("temperature", (105, 125, 150), 0.4)
    yield "groups", table("supplier", "ABC", 1.2)


def wide_tables(rows, columns):
    """The same, with unrelated measurements and labels beside them. Each is tested as a cause of the lives."""
    random = np.random.default_rng(2)
    for name, table in life_tables(rows):
        spare = [
            [f"reading {n}", *random.lognormal(3, 0.3, rows).round(2).tolist()]
            if n % 3
            else [f"label {n}", *random.choice(["north", "south", "east"], rows).tolist()]
            for n in range(columns - len(table[0]))
        ]
        yield f"{columns} columns, {name}", [[*row, *more] for row, *more in zip(table, *spare, strict=True)]


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with xlsxwriter.Workbook(folder / "many.xlsx") as workbook:
            sheet = workbook.add_worksheet()
            sheet.write("C1", 100)
            for row in range(FORMULAS):
                sheet.write_row(row, 0, [row, f"=REL_LAMBDA_UCL(A{row + 1},$C$1)"])
        driver.install(folder)
        with driver.Office(folder) as office:
            print("| Step | Seconds |\n|---|---|")
            with office.open() as book:
                first, _ = seconds(lambda: (book.enter("D1", "=REL_VERSION()"), book.value("D1")))
                print(f"| The first call, which starts Python | {first:.2f} |")
                book.set("A1", [[100 + 7 * row] for row in range(100)])
                for cells in ("A1:A100", "A:A"):
                    book.enter("D1", f'=REL_GET(REL_MLE_WEIBULL({cells}),"shape")')
                    print(
                        f"| A Weibull fit of 100 times, given as `{cells}` | {after_an_edit(book, 'A1', 'D1'):.2f} |"
                    )
            for name, table in [*life_tables(500), *wide_tables(500, 20), next(life_tables(50_000))]:
                analysis_sheet(office, name, table)
            opening, book = seconds(lambda: office.open(folder / "many.xlsx"))
            with book:
                print(f"| Opening an .xlsx with {FORMULAS:,} `REL_LAMBDA_UCL` formulas | {opening:.2f} |")
                print(f"| Recalculating them | {after_an_edit(book, 'C1', f'B1:B{FORMULAS}'):.2f} |")


if __name__ == "__main__":
    main()
