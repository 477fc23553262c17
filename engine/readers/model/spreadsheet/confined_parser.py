"""Pickle the saved values and formulas of the workbook on standard input.

This runs as a script in a confined process. calamine gives no formulas, and openpyxl needs one pass for
formulas and another for values, so the sheets' XML is streamed here, once.
"""

import io
import pickle
import posixpath
import re
import sys
import zipfile
from array import array
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse

COLUMNS = 16_384  # A cell's place is row * COLUMNS + column, both from zero.
_LONGEST_TEXT = 32_767
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")


class TooLarge(Exception):
    pass


def parse(data: bytes, max_rows: int, max_cells: int) -> dict[str, Any] | str:
    """The sheets, names and date system, or a word for why they are refused."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = dict(_related(archive, "").values())
    if not (main := parts.get("officeDocument", "")).endswith(".xml"):
        return "format"
    related = _related(archive, main)
    strings = [
        _text(item)
        for kind, path in related.values()
        if kind == "sharedStrings"
        for item in _elements(archive, path, "si")
    ]
    book: dict[str, Any] = {"sheets": [], "names": [], "tables": [], "from_1904": False}

    def add(name: str, rows: Iterable[Element], hidden: bool) -> None:
        used = sum(len(each["numbers"]) // 8 + len(each["texts"]) for each in book["sheets"])
        book["sheets"].append(
            _sheet(rows, strings, max_rows, max_cells - used) | {"name": name, "hidden": hidden}
        )

    links = 0
    for element in _elements(archive, main, "workbookPr", "sheet", "externalReference", "definedName"):
        kind, path = related.get(next((v for k, v in element.items() if k.endswith("}id")), ""), ("", ""))
        if element.tag.endswith("workbookPr"):
            book["from_1904"] = element.get("date1904") in ("1", "true")
        elif element.tag.endswith("definedName"):
            scope = element.get("localSheetId")
            book["names"].append((element.get("name"), int(scope) if scope else None, element.text or ""))
        elif element.tag.endswith("sheet"):
            book["tables"] += [(len(book["sheets"]), *table) for table in _tables(archive, path)]
            rows = _elements(archive, path, "row") if kind == "worksheet" else ()
            add(element.attrib["name"], rows, element.get("state", "visible") != "visible")
        else:
            links += 1
            for name, kept in _kept_from_link(archive, path):
                add(f"[{links}]{name}", kept, hidden=True)
    return book


def _tables(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[str, str, int, int, list[str]]]:
    """The name, cells, heading rows, total rows and column titles of each table."""
    for kind, path in _related(archive, sheet).values() if sheet else ():
        for table in _elements(archive, path, "table") if kind == "table" else ():
            titles = [each.get("name", "") for each in table.iter() if each.tag.endswith("}tableColumn")]
            rows = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
            yield table.attrib["displayName"], table.attrib["ref"], *rows, titles


def _kept_from_link(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[str, Element]]:
    """The copy that this file keeps of another workbook's cells. That workbook is never opened."""
    names = []
    for element in _elements(archive, path, "sheetName", "sheetData") if path in archive.namelist() else ():
        if element.tag.endswith("sheetName"):
            names.append(element.get("val", ""))
        elif len(element) and int(element.get("sheetId", 0)) < len(names):
            yield names[int(element.get("sheetId", 0))], element


def _elements(archive: zipfile.ZipFile, path: str, *names: str) -> Iterator[Element]:
    endings = tuple("}" + name for name in names)
    with archive.open(path) as file:
        if b"<!DOCTYPE" in file.read(4096):
            raise ValueError("A workbook declares no entities.")
        file.seek(0)
        for _, element in iterparse(file):
            if element.tag.endswith(endings):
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
    runs = (run for run in item if not run.tag.endswith("}rPh"))
    text = "".join(each.text or "" for run in runs for each in run.iter() if each.tag.endswith("}t"))
    return _ESCAPE.sub(" ", text)[:_LONGEST_TEXT]


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters))) - 1


def _sheet(rows: Iterable[Element], strings: list[str], max_rows: int, max_cells: int) -> dict[str, Any]:
    """Packed arrays, which take a tenth of the memory of a dictionary. An Excel error is NaN."""
    number_places, numbers = array("q"), array("d")
    formula_places, formula_ids, written_at = array("q"), array("q"), array("q")
    formulas, texts, shared, spills = bytearray(), {}, {}, {}
    row, unsaved = -1, 0
    for line in rows:
        row, column = int(line.get("r", row + 2)) - 1, -1
        prefix = line.tag.removesuffix("row")
        value_tag, formula_tag = prefix + "v", prefix + "f"
        for cell in line:
            address = cell.get("r")
            column = _column(address.rstrip("0123456789")) if address else column + 1
            if not len(cell):
                continue
            if row >= max_rows:
                raise TooLarge
            place, kind, value = row * COLUMNS + column, cell.get("t"), cell.findtext(value_tag)
            if kind == "inlineStr":
                texts[place] = "".join(_text(each) for each in cell)
            elif kind == "str":
                texts[place] = value or ""
            elif value and kind == "s":
                texts[place] = strings[int(value)]
            elif value:
                number_places.append(place)
                numbers.append(
                    float("nan") if kind == "e" else _serial(value) if kind == "d" else float(value)
                )
            if (formula := cell.find(formula_tag)) is None:
                continue
            unsaved += not value
            if formula.text:
                shared[formula.get("si")] = number = len(written_at)
                written_at.append(place)
                formulas += formula.text.encode() + b"\0"
                if formula.get("t") == "array":
                    spills[place] = formula.get("ref", "")
            elif formula.get("t") == "shared" and formula.get("si") in shared:
                number = shared[formula.get("si")]
            else:
                continue
            formula_places.append(place)
            formula_ids.append(number)
        if len(numbers) + len(texts) > max_cells or len(formula_places) > max_cells:
            raise TooLarge
    return {
        "number_places": number_places.tobytes(),
        "numbers": numbers.tobytes(),
        "texts": texts,
        "formula_places": formula_places.tobytes(),
        "formula_ids": formula_ids.tobytes(),
        "formulas": formulas,
        "written_at": written_at.tobytes(),
        "spills": spills,
        "unsaved": unsaved,
    }


def _serial(moment: str) -> float:
    return (datetime.fromisoformat(moment).replace(tzinfo=None) - datetime(1899, 12, 30)).days


if __name__ == "__main__":
    row_limit, cell_limit = map(int, sys.argv[1:])
    try:
        outcome = parse(sys.stdin.buffer.read(), row_limit, cell_limit)
    except TooLarge:
        outcome = "size"
    pickle.dump(outcome, sys.stdout.buffer)
