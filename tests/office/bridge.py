"""Runs in the Python that has `uno`, and does in Calc what `driver` asks: one line of JSON each way."""

import json
import math
import re
import sys
import time
import traceback
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8", ".pdf": "calc_pdf_Export"}
NO_CELLS = "com.sun.star.sheet.SheetCellRanges"  # selecting this leaves just the cursor


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    deadline = time.monotonic() + 120
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


class Bridge:
    def __init__(self, pipe):
        self.context = connect(pipe)
        self.desktop = self._service("frame.Desktop")
        self.books = []

    def _service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", self.context)

    def _cells(self, book, where):
        document = self.books[book]
        if document.NamedRanges.hasByName(where):
            return document.NamedRanges[where].ReferredCells
        sheet, _, address = where.rpartition("!")
        name = re.sub("^'|'$", "", sheet).replace("''", "'")
        return document.Sheets[name or 0].getCellRangeByName(address)

    def _block(self, book, where, rows, columns):
        cursor = (cells := self._cells(book, where)).Spreadsheet.createCursorByRange(cells)
        cursor.collapseToSize(columns, rows)
        return cursor

    def ready(self):
        return True

    def quit(self):
        self.desktop.terminate()

    def open(self, path, read_only):
        url = Path(path).as_uri() if path else "private:factory/scalc"
        options = properties(Hidden=True, **({"ReadOnly": True} if read_only else {}))
        document = self.desktop.loadComponentFromURL(url, "_blank", 0, options)
        if document is None:
            raise OSError(f"Calc cannot open {path}")
        self.books.append(document)
        return len(self.books) - 1

    def close(self, book):
        self.books[book].close(True)
        self.books[book] = None

    def sheets(self, book):
        return self.books[book].Sheets.ElementNames

    def names(self, book):
        return self.books[book].NamedRanges.ElementNames

    def is_modified(self, book):
        return self.books[book].isModified()

    def set(self, book, where, rows):
        cells = [["" if v is None else v if isinstance(v, str) else float(v) for v in row] for row in rows]
        self._block(book, where, len(rows), len(rows[0])).setDataArray(cells)

    def clear(self, book, where):
        self._cells(book, where).clearContents(1 | 2 | 4 | 16)  # numbers, dates, text and formulas

    def enter(self, book, where, formula, array):
        cells = self._cells(book, where)
        self.books[book].CurrentController.select(cells)
        if array:
            if cells.Rows.Count == cells.Columns.Count == 1:
                self.books[book].CurrentController.select(self.books[book].createInstance(NO_CELLS))
            self.command(book, "InsertMatrix", Formula=formula)
        else:
            self.command(book, "EnterString", StringName=formula)

    def command(self, book, name, **arguments):
        frame = self.books[book].CurrentController.Frame
        self._service("frame.DispatchHelper").executeDispatch(
            frame, f".uno:{name}", "", 0, properties(**arguments)
        )

    def menu(self, book, address):
        """Choose an item of an extension's menu, in this workbook's window."""
        frame = self.books[book].CurrentController.Frame
        self.desktop.setActiveFrame(frame)
        frame.ContainerWindow.setVisible(True)  # Undo of a new sheet needs a view that is shown
        frame.activate()
        self._service("frame.DispatchHelper").executeDispatch(frame, address, "_self", 0, ())

    def select(self, book, where):
        self.books[book].CurrentController.select(self._cells(book, where))

    def rename(self, book, old, new):
        self.books[book].Sheets[old].Name = new

    def insert_sheet(self, book, name):
        self.books[book].Sheets.insertNewByName(name, 0)

    def merge(self, book, where):
        self._cells(book, where).merge(True)

    def protect(self, book, sheet):
        self.books[book].Sheets[sheet].protect("")

    def outline(self, book):
        document = self.books[book]
        return {
            "url": document.URL,
            "sheets": document.Sheets.ElementNames,
            "drawings": document.DrawPages.Count,
            "styles": document.StyleFamilies["CellStyles"].ElementNames,
            "undo": document.UndoManager.AllUndoActionTitles,
            "active": document.CurrentController.ActiveSheet.Name,
        }

    def draw(self, book, steps):
        """Run the add-in's drawing code from here, on any steps. Says whether it ended without a fault."""
        sys.path.append(str(Path(__file__).parents[2] / "relxl/hosts/calc"))
        from addin.drawing import Drawing

        try:
            Drawing(self.context, self.books[book], str).draw(steps)
        except uno.getClass("com.sun.star.uno.Exception"):
            return False
        return True

    def newest(self):
        """The workbook that a command has just opened."""
        self.books.append(next(d for d in self.desktop.Components if d not in self.books))
        return len(self.books) - 1

    def series(self, book, sheet):
        """What the sheet's chart itself holds: for each series, its name, x and y."""
        chart = self.books[book].Sheets[sheet].Charts[0].EmbeddedObject
        found = []
        for each in chart.FirstDiagram.CoordinateSystems[0].ChartTypes[0].DataSeries:
            parts = {part.Values.Role: part for part in each.DataSequences}
            values = [parts[role].Values.getNumericalData() for role in ("values-x", "values-y")]
            points = [point for point in zip(*values, strict=True) if not math.isnan(point[0])]
            found.append((parts["values-y"].Label.getTextualData()[0], points))
        return found

    def recalculate(self, book):
        self.books[book].calculateAll()

    def read(self, book, where):
        cells = self._cells(book, where)
        return [
            [cells.getCellByPosition(x, y).String if value is None else value for x, value in enumerate(row)]
            for y, row in enumerate(cells.getDataArray())
        ]

    def shown(self, book, where):
        cells = self._cells(book, where)
        columns = range(cells.Columns.Count)
        return [[cells.getCellByPosition(x, y).String for x in columns] for y in range(cells.Rows.Count)]

    def choices(self, book, where):
        return self._cells(book, where).Validation.getFormula1()

    def hide_rows(self, book, where):
        self._cells(book, where).Rows.IsVisible = False

    def extent(self, book, where):
        """The address of the array formula at a cell or, for a sheet's name, of its used cells."""
        if self.books[book].Sheets.hasByName(where):
            cursor = self.books[book].Sheets[where].createCursor()
            cursor = cursor.Spreadsheet.createCursorByRange(cursor.Spreadsheet.getCellByPosition(0, 0))
            cursor.gotoEndOfUsedArea(True)
        else:
            cursor = self._block(book, where, 1, 1)
            cursor.collapseToCurrentArray()
        return f"{cursor.Spreadsheet.Name}!{cursor.AbsoluteName.rpartition('.')[2]}"

    def formula(self, book, where):
        return self._cells(book, where).getCellByPosition(0, 0).FormulaLocal

    def save(self, book, path):
        if path is None:
            return self.books[book].store()
        store = self.books[book].storeToURL if path.endswith(".pdf") else self.books[book].storeAsURL
        return store(Path(path).as_uri(), properties(FilterName=FILTERS[Path(path).suffix]))

    def wizard(self, name):
        """A function's help, and the name and help of each of its arguments."""
        facts = {
            fact.Name: fact.Value for fact in self._service("sheet.FunctionDescriptions").getByName(name)
        }
        return facts["Description"], [(a.Name, a.Description) for a in facts.get("Arguments") or ()]


def main():
    bridge = Bridge(sys.argv[1])
    for line in sys.stdin:
        method, arguments = json.loads(line)
        try:
            reply = {"value": getattr(bridge, method)(*arguments)}
        except Exception:
            reply = {"fault": traceback.format_exc()}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
