"""A workbook with the stored value of every formula in its place. Charts, styles and all else are untouched."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile

from relxl.workbook.files.package import Package

# On an analysis sheet, and what a copy says in its place. Calc's add-in has the same two in its `copying`.
INVITATION = "Check your columns, and type in the yellow cells."
ONLY_VALUES = "This is a copy with values only. It does not calculate."

_PREFIX = rb"(?:\w+:)?"
_LINKED = re.compile(rb">[^<]*\[\d+\][^<]*</(?:\w+:)?(?:f|formula\d?|definedName)>")
_MACRO_BOOK = re.compile(rb"application/vnd\.ms-excel\.(?:sheet|template)\.macroEnabled\.main\+xml")
_PLAIN_BOOK = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"


def _element(tag: bytes, attributes: bytes = b"") -> re.Pattern[bytes]:
    name = _PREFIX + tag
    return re.compile(rb"<%s\b%s[^>]*?(?:/>|>.*?</%s>)" % (name, attributes, name), re.DOTALL)


_FORMULA = _element(b"f")
_SPILL_MARK = re.compile(rb'(<%sc\b[^>]*?)\scm="\d+"' % _PREFIX)


def without_formulas(content: bytes, name: str) -> bytes:
    """An .xlsx from an .xlsx or an .xlsm. Its macros go, and so do its links to relxl and to other workbooks.

    A link stays if a chart, a name or a rule still reads through it.
    """
    package = Package(content, name)
    with package.reading(), zipfile.ZipFile(io.BytesIO(content)) as source:
        main = package.main_part()
        links, files = package.links(main), {entry: source.read(entry) for entry in source.namelist()}
        for link in links.values():
            if link.kind == "sharedStrings":
                files[link.part] = files[link.part].replace(
                    f">{INVITATION}<".encode(), f">{ONLY_VALUES}<".encode()
                )
            if link.kind == "worksheet":
                files[link.part] = re.sub(
                    rb"(?s)<%ssheetData>.*sheetData>" % _PREFIX, _as_values, files[link.part]
                )
                for table in (
                    each.part for each in package.links(link.part).values() if each.kind == "table"
                ):
                    files[table] = _element(b"calculatedColumnFormula").sub(b"", files[table])
        files[main] = _element(b"definedName").sub(lambda m: b"" if _calls_relxl(m[0]) else m[0], files[main])
        files[main] = re.sub(rb"<%sdefinedNames>\s*</%sdefinedNames>" % (_PREFIX, _PREFIX), b"", files[main])

        unwanted = {"calcChain", "vbaProject"}
        if not any(_LINKED.search(data) for part, data in files.items() if part.endswith(".xml")):
            unwanted.add("externalLink")
            files[main] = _element(b"externalReferences").sub(b"", files[main])
        for key, link in links.items():
            if link.kind in unwanted:
                _remove(files, package, main, key)
        files["[Content_Types].xml"] = _MACRO_BOOK.sub(_PLAIN_BOOK, files["[Content_Types].xml"])
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as out:
        for part, data in files.items():
            out.writestr(part, data)
    return copy.getvalue()


def _calls_relxl(defined_name: bytes) -> bool:
    return re.search(rb">.*REL_\w+\(", defined_name, re.IGNORECASE | re.DOTALL) is not None


def _as_values(cells: re.Match[bytes]) -> bytes:
    """A cell keeps its stored value and that value's type, so text stays text whatever it starts with."""
    return _SPILL_MARK.sub(rb"\1", _FORMULA.sub(b"", cells[0]))


def _listing(part: str) -> str:
    folder, file = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _remove(files: dict[str, bytes], package: Package, owner: str, key: str) -> None:
    """Take out a part that `owner` refers to, with the parts that hang from it, such as a signature."""
    part = package.links(owner)[key].part
    for own_key, link in package.links(part).items():
        if link.part in files:
            _remove(files, package, part, own_key)
    entry = rb'(?=[^>]*\b%s="%s")'
    files[_listing(owner)] = _element(b"Relationship", entry % (b"Id", re.escape(key.encode()))).sub(
        b"", files[_listing(owner)]
    )
    override = _element(b"Override", entry % (b"PartName", re.escape(f"/{part}".encode())))
    files["[Content_Types].xml"] = override.sub(b"", files["[Content_Types].xml"])
    files.pop(part, None)
    files.pop(_listing(part), None)
