"""Pickle the saved values and formulas of the workbook on standard input.

This runs as a script in a confined process. calamine gives no formulas, and openpyxl needs one pass for
formulas and another for values, so the sheets' XML is streamed here, once.
"""

import io
import math
import pickle
import posixpath
import re
import sys
import zipfile
from array import array
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse

COLUMNS = 16_384  # A cell's place is row * COLUMNS + column, both from zero.
DAY_ZERO_1900, DAY_ZERO_1904 = date(1899, 12, 30), date(1904, 1, 1)
_LONGEST_TEXT = 32_767  # Excel's own limit.
_PROLOGUE_BYTES = 4096
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_BUILT_IN_DATE_FORMATS = {*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58}
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\[[^]]*\]|[\\_*].|standard', re.IGNORECASE)
_DATE_IN_FORMAT = re.compile(r"[dy]|mmm", re.IGNORECASE)
# Excel's extensions use the same tag names in namespaces of their own, as in x15:workbookPr and x14:table.
_NAMESPACES = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://purl.oclc.org/ooxml/spreadsheetml/main",  # Strict Open XML
    "http://schemas.openxmlformats.org/package/2006/relationships",
)


class TooLarge(Exception):
    pass


def parse(data: bytes, max_rows: int, max_cells: int) -> dict[str, Any] | str:
    """The sheets, names, tables and date system, or a word for why they are refused."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    main = dict(_related(archive, "").values()).get("officeDocument", "")
    if not main.endswith(".xml"):
        return "format"
    related = _related(archive, main)
    book = _BookReader(_shared_strings(archive, related), _date_styles(archive, related), max_rows, max_cells)
    links = 0
    for element in _elements(archive, main, "workbookPr", "sheet", "externalReference", "definedName"):
        relation = next((value for key, value in element.items() if key.endswith("}id")), "")
        kind, path = related.get(relation, ("", ""))
        match _name(element):
            case "workbookPr":
                book.day_zero = DAY_ZERO_1904 if element.get("date1904") in ("1", "true") else DAY_ZERO_1900
            case "definedName":
                scope = element.get("localSheetId")
                book.names.append((element.attrib["name"], int(scope) if scope else None, element.text or ""))
            case "sheet":
                book.tables += [(len(book.sheets), *table) for table in _tables(archive, path)]
                rows = _elements(archive, path, "row") if kind == "worksheet" else ()
                book.add(element.attrib["name"], rows, hidden=element.get("state", "visible") != "visible")
            case "externalReference":
                links += 1
                for name, kept in _kept_from_link(archive, path):
                    book.add(f"[{links}]{name}", kept, hidden=True)
    return {"sheets": book.sheets, "names": book.names, "tables": book.tables, "day_zero": book.day_zero}


class _BookReader:
    def __init__(self, strings: list[str], date_styles: set[str], max_rows: int, max_cells: int) -> None:
        self.strings, self.date_styles = strings, date_styles
        self.max_rows, self.cells_left = max_rows, max_cells
        self.day_zero = DAY_ZERO_1900
        self.sheets: list[dict[str, Any]] = []
        self.names: list[tuple[str, int | None, str]] = []
        self.tables: list[tuple[Any, ...]] = []

    def add(self, name: str, rows: Iterable[Element], *, hidden: bool) -> None:
        sheet, row = _SheetReader(self.strings, self.date_styles, self.day_zero), -1
        for element in rows:
            row = int(element.get("r", row + 2)) - 1
            if row >= self.max_rows and any(len(cell) for cell in element):
                raise TooLarge
            sheet.read_row(row, element)
            if sheet.size > self.cells_left:
                raise TooLarge
        self.cells_left -= sheet.size
        self.sheets.append(sheet.packed() | {"name": name, "hidden": hidden})


class _SheetReader:
    """Gathers cells in packed arrays, which take a tenth of the memory of a dictionary."""

    def __init__(self, strings: list[str], date_styles: set[str], day_zero: date) -> None:
        self.strings, self.date_styles, self.day_zero = strings, date_styles, day_zero
        self.number_places, self.numbers, self.date_places = array("q"), array("d"), array("q")
        self.texts: dict[int, str] = {}
        self.errors: dict[int, str] = {}  # Such as "#REF!". Among the numbers, an error is NaN.
        self.formula_places, self.formula_ids, self.unsaved_places = array("q"), array("q"), array("q")
        self.formulas, self.written_at = bytearray(), array("q")
        self.shared_ids: dict[str | None, int] = {}
        self.spills: dict[int, str] = {}

    @property
    def size(self) -> int:
        return max(len(self.numbers) + len(self.texts), len(self.formula_places))

    def read_row(self, row: int, cells: Element) -> None:
        namespace, column = cells.tag.removesuffix("row"), -1
        value_tag, formula_tag = namespace + "v", namespace + "f"
        for cell in cells:
            address = cell.get("r")
            column = _column(address.rstrip("0123456789")) if address else column + 1
            if not len(cell):
                continue
            place = row * COLUMNS + column
            if cell.get("s") in self.date_styles:
                self.date_places.append(place)
            has_value = self._read_value(place, cell, cell.findtext(value_tag))
            formula = cell.find(formula_tag)
            if formula is not None and self._read_formula(place, formula) and not has_value:
                self.unsaved_places.append(place)

    def _read_value(self, place: int, cell: Element, value: str | None) -> bool:
        """Whether the cell has one. A formula's result of "" counts."""
        kind = cell.get("t")
        if kind == "inlineStr":
            self.texts[place] = "".join(_text(each) for each in cell)
        elif kind == "str" and value is not None:
            self.texts[place] = value
        elif not value:
            return False
        elif kind == "s":
            self.texts[place] = self.strings[int(value)]
        else:
            self.number_places.append(place)
            if kind == "e":
                self.errors[place] = sys.intern(value)
                self.numbers.append(math.nan)
            elif kind == "d":
                self.date_places.append(place)
                self.numbers.append((datetime.fromisoformat(value).date() - self.day_zero).days)
            else:
                self.numbers.append(float(value))
        return True

    def _read_formula(self, place: int, formula: Element) -> bool:
        """Whether it has a text, of its own or shared with the cell it was filled from."""
        if formula.text:
            self.shared_ids[formula.get("si")] = number = len(self.written_at)
            self.written_at.append(place)
            self.formulas += formula.text.encode() + b"\0"
            if formula.get("t") == "array":
                self.spills[place] = formula.get("ref", "")
        elif formula.get("t") == "shared" and formula.get("si") in self.shared_ids:
            number = self.shared_ids[formula.get("si")]
        else:
            return False
        self.formula_places.append(place)
        self.formula_ids.append(number)
        return True

    def packed(self) -> dict[str, Any]:
        return {
            "number_places": self.number_places.tobytes(),
            "numbers": self.numbers.tobytes(),
            "date_places": self.date_places.tobytes(),
            "texts": self.texts,
            "errors": self.errors,
            "formula_places": self.formula_places.tobytes(),
            "formula_ids": self.formula_ids.tobytes(),
            "unsaved_places": self.unsaved_places.tobytes(),
            "formulas": self.formulas,
            "written_at": self.written_at.tobytes(),
            "spills": self.spills,
        }


def _shared_strings(archive: zipfile.ZipFile, related: dict[str, tuple[str, str]]) -> list[str]:
    paths = [path for kind, path in related.values() if kind == "sharedStrings"]
    return [_text(item) for path in paths for item in _elements(archive, path, "si")]


def _date_styles(archive: zipfile.ZipFile, related: dict[str, tuple[str, str]]) -> set[str]:
    """The numbers of the styles that show a number as a date."""
    is_date = dict.fromkeys(map(str, _BUILT_IN_DATE_FORMATS), True)
    paths = [path for kind, path in related.values() if kind == "styles" and path in archive.namelist()]
    for element in _elements(archive, paths[0], "numFmt", "cellXfs") if paths else ():
        if _name(element) == "cellXfs":
            return {str(at) for at, style in enumerate(element) if is_date.get(style.get("numFmtId", ""))}
        code = _LITERAL_IN_FORMAT.sub("", element.get("formatCode", ""))
        is_date[element.get("numFmtId", "")] = bool(_DATE_IN_FORMAT.search(code))
    return set()


def _tables(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[str, str, int, int, list[str]]]:
    """The name, cells, heading rows, total rows and column titles of each table."""
    paths = [path for kind, path in _related(archive, sheet).values() if sheet and kind == "table"]
    for path in paths:
        for table in _elements(archive, path, "table"):
            titles = [each.get("name", "") for each in table.iter() if each.tag in _tags("tableColumn")]
            rows = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
            yield table.attrib["displayName"], table.attrib["ref"], *rows, titles


def _kept_from_link(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[str, Element]]:
    """The copy that this file keeps of another workbook's cells. That workbook is never opened."""
    if path not in archive.namelist():
        return
    names = []
    for element in _elements(archive, path, "sheetName", "sheetData"):
        if _name(element) == "sheetName":
            names.append(element.get("val", ""))
        elif len(element) and int(element.get("sheetId", 0)) < len(names):
            yield names[int(element.get("sheetId", 0))], element


@cache
def _tags(*names: str) -> frozenset[str]:
    return frozenset(f"{{{namespace}}}{name}" for namespace in _NAMESPACES for name in names)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _elements(archive: zipfile.ZipFile, path: str, *names: str) -> Iterator[Element]:
    tags = _tags(*names)
    with archive.open(path) as file:
        if b"<!DOCTYPE" in file.read(_PROLOGUE_BYTES):
            raise ValueError("A workbook declares no entities.")
        file.seek(0)
        for _, element in iterparse(file):
            if element.tag in tags:
                yield element
                element.clear()


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one uses. Links to other files are left out."""
    folder, name = posixpath.split(part)
    if (listing := posixpath.join(folder, "_rels", name + ".rels")) not in archive.namelist():
        return {}
    return {
        each.attrib["Id"]: (
            each.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, each.attrib["Target"])).lstrip("/"),
        )
        for each in _elements(archive, listing, "Relationship")
        if each.get("TargetMode") != "External"
    }


def _text(item: Element) -> str:
    """The runs of a text, without those that only say how to pronounce it."""
    runs = (run for run in item if run.tag not in _tags("rPh"))
    text = "".join(each.text or "" for run in runs for each in run.iter() if each.tag in _tags("t"))
    return _ESCAPE.sub(" ", text)[:_LONGEST_TEXT]


@cache
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    digits = (ord(letter) - ord("A") + 1 for letter in reversed(letters))
    return sum(digit * 26**power for power, digit in enumerate(digits)) - 1


if __name__ == "__main__":
    row_limit, cell_limit = map(int, sys.argv[1:])
    try:
        outcome = parse(sys.stdin.buffer.read(), row_limit, cell_limit)
    except TooLarge:
        outcome = "size"
    pickle.dump(outcome, sys.stdout.buffer)
