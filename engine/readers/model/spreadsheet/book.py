"""A workbook's cells: their addresses, saved values and formulas."""

import datetime as dt
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from openpyxl.utils import column_index_from_string, get_column_letter

from engine.readers.model.results import NoValuation
from engine.readers.model.spreadsheet.confined_parser import COLUMNS
from engine.sources.workbooks import MAX_CELLS, MAX_LINES, refusal, run_isolated

Value = float | str | None
Step = tuple[int, int]
ACROSS, DOWN = (0, 1), (1, 0)

_ONE_CELL = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")
_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?(\d{1,7})?")
# Quoted text and sheet names come first, so that what looks like a cell inside them is passed over.
_MOVABLE = re.compile(
    r""""[^"]*"|'[^']*'|(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w.(!])"""
    r"|(?<![\w.$])(\$?)([A-Z]{1,3}):(\$?)([A-Z]{1,3})(?![\w.(!$])"
)
_IN_TABLE = re.compile(r"([^\W\d][\w.]*)(\[(?:[^][]|\[[^][]*\])*\])")
_BARE_NAME = re.compile(r"(?![A-Za-z]{1,3}\d+$|[RrCc]$)[^\W\d]\w*")
_NO_DIGITS = str.maketrans("", "", "0123456789")
_BULK = 400  # So many formulas of one shape, in the same columns, are no forecast.
_OTHER_FORMAT = "Formulas can be read only from .xlsx and .xlsm files. Save the workbook as one of those."


class Cell(NamedTuple):
    sheet: int
    row: int
    column: int

    def moved(self, step: Step, times: int = 1) -> "Cell":
        return Cell(self.sheet, self.row + step[0] * times, self.column + step[1] * times)

    @property
    def place(self) -> int:
        return self.row * COLUMNS + self.column


class Area(NamedTuple):
    first: Cell
    last: Cell

    @property
    def size(self) -> int:
        return (self.last.row - self.first.row + 1) * (self.last.column - self.first.column + 1)

    def rows(self) -> list[list[Cell]]:
        (sheet, top, left), (_, bottom, right) = self
        return [[Cell(sheet, row, at) for at in range(left, right + 1)] for row in range(top, bottom + 1)]

    def cells(self) -> list[Cell]:
        return [cell for row in self.rows() for cell in row]


class Table(NamedTuple):
    sheet: int
    name: str
    cells: str
    heading_rows: int
    total_rows: int
    titles: list[str]


class Sheet:
    def __init__(self, packed: dict[str, Any]) -> None:
        self.name: str = packed["name"]
        self.hidden: bool = packed["hidden"]
        self.unsaved: int = packed["unsaved"]
        self.texts: dict[int, str] = packed["texts"]
        self.spills: dict[int, str] = packed["spills"]
        self.number_places, self.numbers = _in_order(packed["number_places"], packed["numbers"], "d")
        self.formula_places, self.formula_ids = _in_order(
            packed["formula_places"], packed["formula_ids"], "q"
        )
        # Cells that were filled from one formula share its text, as it reads at `written_at`.
        self.formulas: list[str] = packed["formulas"].decode().split("\0")[:-1]
        self.written_at = memoryview(packed["written_at"]).cast("q")

    def rare_formulas(self) -> Iterator[tuple[int, str]]:
        """The formulas with their numbers, without those that fill a table of data."""
        return compress(enumerate(self.formulas), self._is_rare)

    @cached_property
    def _is_rare(self) -> bytes:
        shapes = [formula.translate(_NO_DIGITS) for formula in self.formulas]
        counts: Counter[str] = Counter()
        for shape, uses in zip(shapes, np.bincount(self.formula_ids).tolist(), strict=True):
            counts[shape] += uses
        return bytes(counts[shape] <= _BULK for shape in shapes)

    @cached_property
    def end(self) -> tuple[int, int]:
        """The last row and column that hold anything."""
        places = np.concatenate([self.number_places, np.fromiter(self.texts, np.int64), [0]])
        return int(places.max() // COLUMNS), int((places % COLUMNS).max())


def _in_order(places: bytes, items: bytes, kind: str) -> tuple[Any, Any]:
    found = np.frombuffer(places, "q")
    order = np.argsort(found, kind="stable")
    return found[order].data, np.frombuffer(items, kind)[order].data


def _look_up(places: Any, items: Any, cell: Cell) -> Any:
    at = bisect_left(places, place := cell.place)
    return items[at] if at < len(places) and places[at] == place and cell.column >= 0 else None


class Book:
    def __init__(self, packed: dict[str, Any]) -> None:
        self.sheets = [Sheet(each) for each in packed["sheets"]]
        self.names: dict[tuple[int | None, str], str] = {
            (scope, name.lower()): text for name, scope, text in packed["names"]
        }
        self.day_zero = dt.date(1904, 1, 1) if packed["from_1904"] else dt.date(1899, 12, 30)
        self.tables = {each[1].lower(): Table(*each) for each in packed["tables"]}
        self._sheet_numbers = {sheet.name.lower(): at for at, sheet in enumerate(self.sheets)}

    def value(self, cell: Cell) -> Value:
        """As saved. An error is NaN and an empty cell None."""
        sheet = self.sheets[cell.sheet]
        number: float | None = _look_up(sheet.number_places, sheet.numbers, cell)
        return sheet.texts.get(cell.place) if number is None else number

    def number(self, cell: Cell) -> float | None:
        return value if isinstance(value := self.value(cell), float) else None

    def date(self, serial: float) -> dt.date:
        return self.day_zero + dt.timedelta(int(serial))

    def formula(self, cell: Cell) -> str:
        """Without its equals sign; empty for a typed cell."""
        sheet = self.sheets[cell.sheet]
        number = _look_up(sheet.formula_places, sheet.formula_ids, cell)
        if number is None:
            return ""
        row, column = divmod(sheet.written_at[number], COLUMNS)
        formula = _filled(sheet.formulas[number], cell.row - row, cell.column - column)
        if self.tables and "[" in formula:
            return _IN_TABLE.sub(lambda found: self._table_address(found, cell) or found[0], formula)
        return formula

    def _table_address(self, reference: re.Match[str], at: Cell) -> str | None:
        """Flows[[#This Row],[FCF]] and its kin, as plain cells."""
        table = self.tables.get(reference[1].lower())
        if not table or not (area := self.area(table.cells, table.sheet)):
            return None
        parts = [part.lower() for part in re.findall(r"\[([^][]*)\]", reference[2])]
        titles = [title.lower() for title in table.titles]
        named = [re.sub("'(.)", r"\1", part) for part in parts if not part.startswith("#")]
        if not named or not set(named) <= set(titles) or {"#all", "#headers"} & set(parts):
            return None
        rows = area.first.row + table.heading_rows, area.last.row - table.total_rows
        rows = (at.row,) * 2 if "#this row" in parts else (area.last.row,) * 2 if "#totals" in parts else rows
        left, right = (area.first.column + titles.index(title) for title in (named[0], named[-1]))
        return self.address(Cell(table.sheet, rows[0], left), Cell(table.sheet, rows[1], right), at=at)

    def filled(self, source: Cell, target: Cell) -> str:
        """The formula that copying one cell onto another would put there."""
        return _filled(self.formula(source), target.row - source.row, target.column - source.column)

    def texts(self, sheet: int) -> Iterator[tuple[Cell, str]]:
        for place, text in self.sheets[sheet].texts.items():
            yield Cell(sheet, *divmod(place, COLUMNS)), text

    @cached_property
    def spilled(self) -> dict[Cell, Cell]:
        """For each cell of a small array formula, the cell that holds the formula."""
        areas = (
            self.area(text, at) for at, sheet in enumerate(self.sheets) for text in sheet.spills.values()
        )
        return {cell: area.first for area in areas if area and area.size <= 1000 for cell in area.cells()}

    def definition(self, reference: str, sheet: int) -> str | None:
        """What a defined name stands for, as seen from a sheet."""
        scope, name = self._split(reference.lower(), sheet)
        return None if scope is None else self.names.get((scope, name), self.names.get((None, name)))

    def area(self, reference: str, sheet: int) -> Area | None:
        """The cells of a reference or a name. None for another workbook's, and for what is no reference."""
        if plain := _ONE_CELL.fullmatch(reference):
            cell = Cell(sheet, int(plain[2]) - 1, column_index_from_string(plain[1]) - 1)
            if cell.column < COLUMNS:  # Otherwise it is a name, such as YTD1.
                return Area(cell, cell)
        scope, text = self._split(self.definition(reference, sheet) or reference, sheet)
        corners = [_CORNER.fullmatch(part) for part in text.split(":")]
        if scope is None or len(corners) > 2 or not (corners[0] and corners[-1]):
            return None
        (left, top), (right, bottom) = corners[0].groups(), corners[-1].groups()
        if not (left and top and right and bottom):
            if len(corners) == 1 or not ((left and right) or (top and bottom)):
                return None
            last_row, last_column = self.sheets[scope].end
            left, right = left or "A", right or get_column_letter(last_column + 1)
            top, bottom = top or 1, bottom or last_row + 1
        rows = sorted((int(top) - 1, int(bottom) - 1))
        columns = sorted(column_index_from_string(letters) - 1 for letters in (left, right))
        return Area(Cell(scope, rows[0], columns[0]), Cell(scope, rows[1], columns[1]))

    def _split(self, reference: str, sheet: int) -> tuple[int | None, str]:
        name, mark, rest = reference.rpartition("!")
        if name.startswith("'"):
            name = name[1:-1].replace("''", "'")
        return self._sheet_numbers.get(name.lower()) if mark else sheet, rest

    def address(self, first: Cell, last: Cell | None = None, *, at: Cell | None = None, fix: str = "") -> str:
        """As a formula in `at` would write it, or with the sheet's name. `fix="$"` makes it absolute."""
        corners = dict.fromkeys((first, last or first))
        text = ":".join(f"{fix}{get_column_letter(c.column + 1)}{fix}{c.row + 1}" for c in corners)
        if at and at.sheet == first.sheet:
            return text
        name = self.sheets[first.sheet].name
        return (name if _BARE_NAME.fullmatch(name) else "'" + name.replace("'", "''") + "'") + "!" + text


def _filled(formula: str, rows: int, columns: int) -> str:
    def letters(fixed: str, old: str) -> str:
        number = column_index_from_string(old) + (0 if fixed else columns)
        return fixed + get_column_letter((number - 1) % COLUMNS + 1)

    def move(found: re.Match[str]) -> str:
        if found[2]:
            return f"{letters(found[1], found[2])}{found[3]}{int(found[4]) + (0 if found[3] else rows)}"
        return f"{letters(found[5], found[6])}:{letters(found[7], found[8])}" if found[6] else found[0]

    return _MOVABLE.sub(move, formula) if rows or columns else formula


def open_book(data: bytes) -> Book:
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("password")
        raise NoValuation(_OTHER_FORMAT)
    packed = run_isolated(Path(__file__).with_name("confined_parser.py"), data, MAX_LINES, MAX_CELLS)
    if packed == "format":
        raise NoValuation(_OTHER_FORMAT)
    if isinstance(packed, str):
        raise refusal(packed)
    return Book(packed)
