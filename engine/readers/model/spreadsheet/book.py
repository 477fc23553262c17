"""A workbook's cells: their addresses, saved values and formulas."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from engine.readers.model.spreadsheet.confined_parser import COLUMNS
from engine.readers.model.spreadsheet.errors import FormatWithoutFormulas
from engine.readers.model.spreadsheet.worksheet import Value as Value
from engine.readers.model.spreadsheet.worksheet import Worksheet
from engine.sources.workbooks import MAX_CELLS, MAX_LINES, refusal, run_isolated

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
_LARGEST_SPILL = 1000  # A larger array formula fills a table of data, and is not followed.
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


class NamedTable(NamedTuple):
    """A range that formulas refer to by its name and its columns' titles."""

    sheet: int
    name: str
    cells: str
    heading_rows: int
    total_rows: int
    titles: list[str]


class Book:
    def __init__(self, packed: dict[str, Any]) -> None:
        self.sheets = [Worksheet(each) for each in packed["sheets"]]
        self.names: dict[tuple[int | None, str], str] = {
            (scope, name.lower()): text for name, scope, text in packed["names"]
        }
        self.day_zero: dt.date = packed["day_zero"]
        self.tables = {each[1].lower(): NamedTable(*each) for each in packed["tables"]}
        self._sheet_numbers = {sheet.name.lower(): at for at, sheet in enumerate(self.sheets)}

    def value(self, cell: Cell) -> Value:
        """As saved. An error is NaN and an empty cell None."""
        return self.sheets[cell.sheet].value(cell.place) if cell.column >= 0 else None

    def error(self, cell: Cell) -> str:
        """The error that the cell shows, such as "#REF!", or "" if it shows none."""
        return self.sheets[cell.sheet].errors.get(cell.place, "")

    def number(self, cell: Cell) -> float | None:
        return value if isinstance(value := self.value(cell), float) else None

    def is_date(self, cell: Cell) -> bool:
        """Whether the cell holds a number and shows it as a date."""
        return self.number(cell) is not None and cell.place in self.sheets[cell.sheet].date_places

    def date(self, serial: float) -> dt.date:
        return self.day_zero + dt.timedelta(int(serial))

    def formula(self, cell: Cell) -> str:
        """Without its equals sign; empty for a typed cell."""
        sheet = self.sheets[cell.sheet]
        number = sheet.formula_id(cell.place) if cell.column >= 0 else None
        if number is None:
            return ""
        row, column = divmod(sheet.written_at[number], COLUMNS)
        formula = _filled(sheet.formulas[number], cell.row - row, cell.column - column)
        if self.tables and "[" in formula:
            return _IN_TABLE.sub(lambda found: self._table_address(found, cell) or found[0], formula)
        return formula

    def _table_address(self, reference: re.Match[str], at: Cell) -> str | None:
        """A reference such as Orders[[#This Row],[Price]], as plain cells."""
        table = self.tables.get(reference[1].lower())
        if not table or not (area := self.area(table.cells, table.sheet)):
            return None
        parts = [part.lower() for part in re.findall(r"\[([^][]*)\]", reference[2])]
        titles = [title.lower() for title in table.titles]
        named = [re.sub("'(.)", r"\1", part) for part in parts if not part.startswith("#")]
        if not named or not set(named) <= set(titles) or {"#all", "#headers"} & set(parts):
            return None
        if "#this row" in parts:
            top = bottom = at.row
        elif "#totals" in parts:
            top = bottom = area.last.row
        else:
            top, bottom = area.first.row + table.heading_rows, area.last.row - table.total_rows
        left, right = (area.first.column + titles.index(title) for title in (named[0], named[-1]))
        return self.address(Cell(table.sheet, top, left), Cell(table.sheet, bottom, right), at=at)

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
        small = (area for area in areas if area and area.size <= _LARGEST_SPILL)
        return {cell: area.first for area in small for cell in area.cells()}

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
        return None if scope is None else self._range(text, scope)

    def _range(self, text: str, sheet: int) -> Area | None:
        """B2, B2:D9, or the part of B:D or 2:9 that is in use."""
        corners = [_CORNER.fullmatch(part) for part in text.split(":")]
        if len(corners) > 2 or not (corners[0] and corners[-1]):
            return None
        (left, top), (right, bottom) = corners[0].groups(), corners[-1].groups()
        has_rows, has_columns = bool(top and bottom), bool(left and right)
        if not (has_rows and has_columns) and (len(corners) == 1 or has_rows == has_columns):
            return None
        rows = sorted((int(top) - 1, int(bottom) - 1)) if has_rows else [0, self.sheets[sheet].end[0]]
        if has_columns:
            columns = sorted(column_index_from_string(letters) - 1 for letters in (left, right))
        else:
            columns = [0, self.sheets[sheet].end[1]]
        return Area(Cell(sheet, rows[0], columns[0]), Cell(sheet, rows[1], columns[1]))

    def _split(self, reference: str, sheet: int) -> tuple[int | None, str]:
        """The number of the sheet that a reference names, or None if there is none such, and its rest."""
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
    """The formula with its relative references moved."""

    def letters(fixed: str, old: str) -> str:
        number = column_index_from_string(old) + (0 if fixed else columns)
        return fixed + get_column_letter((number - 1) % COLUMNS + 1)

    def move(found: re.Match[str]) -> str:
        fixed_column, column, fixed_row, row, fixed_left, left, fixed_right, right = found.groups()
        if column:
            return f"{letters(fixed_column, column)}{fixed_row}{int(row) + (0 if fixed_row else rows)}"
        return f"{letters(fixed_left, left)}:{letters(fixed_right, right)}" if left else found[0]

    return _MOVABLE.sub(move, formula) if rows or columns else formula


def open_book(data: bytes) -> Book:
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("password")
        raise FormatWithoutFormulas(_OTHER_FORMAT)
    packed = run_isolated(Path(__file__).with_name("confined_parser.py"), data, MAX_LINES, MAX_CELLS)
    if packed == "format":
        raise FormatWithoutFormulas(_OTHER_FORMAT)
    if isinstance(packed, str):
        raise refusal(packed)
    return Book(packed)
