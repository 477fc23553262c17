"""A workbook whose sheets are written from top to bottom, and sized to what they hold.

A formula's value decides its number format and the room it needs. So the numbers, formulas and names first go
into a bare draft, which is calculated, and each formula then goes into the workbook with its value.
"""

import datetime as dt
import io
import math
import textwrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from engine.display import MISSING
from engine.workbook.calculation import Place, calculate
from engine.workbook.styles import BASE, DATE_FORMAT, FAULT, STYLES, NumberKind, number_format

_LEAST_WIDTH, _LINE_HEIGHT, _TALLEST_ROW = 12, 13.5, 409
_ROOM_TO_GROW = 3  # Characters: an edit may make a result longer than it was exported.
_CAPTION_WIDTH = 80
_TITLE_SCALE = 1.6  # How much more room a title's bold, large type takes.
_CHARACTERS_PER_WIDTH = 1.05  # A width counts digits, and prose is narrower.


class _FormulaCell(NamedTuple):
    text: str
    kind: NumberKind | None  # None for prose.
    style: str


class BookWriter:
    def __init__(self) -> None:
        self._file, self._draft_file = io.BytesIO(), io.BytesIO()
        self.workbook = Workbook(self._file, {"in_memory": True})
        self.draft = Workbook(self._draft_file, {"in_memory": True})
        self.fault = self.workbook.add_format(FAULT)
        self._formats: dict[tuple[str, str], Any] = {}
        self._sheets: list[SheetWriter] = []

    def sheet(self, name: str, caption: str, *, title: str = "") -> "SheetWriter":
        sheet = SheetWriter(self, name)
        self._sheets.append(sheet)
        sheet.paragraph(title or name, "title")
        sheet.paragraph(caption)
        sheet.row += 1
        return sheet

    def format(self, style: str, pattern: str = "General") -> Any:
        if (style, pattern) not in self._formats:
            properties = BASE | STYLES[style] | {"num_format": pattern}
            self._formats[style, pattern] = self.workbook.add_format(properties)
        return self._formats[style, pattern]

    def define(self, name: str, address: str) -> None:
        for workbook in (self.workbook, self.draft):
            workbook.define_name(name, "=" + address)

    def close(self) -> bytes:
        self.draft.close()
        places = [place for sheet in self._sheets for place in sheet.formulas]
        values = calculate(self._draft_file.getvalue(), places)
        for sheet in self._sheets:
            sheet.finish(values)
        self.workbook.close()
        return self._file.getvalue()


class SheetWriter:
    """Every method writes in the current `row`."""

    def __init__(self, book: BookWriter, name: str) -> None:
        self.book, self.name, self.row = book, name, 0
        self.worksheet = book.workbook.add_worksheet(name)
        self.formulas: dict[Place, _FormulaCell] = {}
        self._draft = book.draft.add_worksheet(name)
        self._widths: dict[int, float] = {}
        self._wrapped: list[tuple[int, int, str]] = []
        self._paragraphs: dict[int, tuple[str, str]] = {}  # Each row's text and style.

    def text(self, column: int, text: str, style: str = "label") -> None:
        """Always a string, so a user's text is never run as a formula."""
        if text:
            self.worksheet.write_string(self.row, column, text, self.book.format(style))
        else:
            self.worksheet.write_blank(self.row, column, None, self.book.format(style))
        if STYLES[style].get("text_wrap"):
            self.make_room(column, text)
        else:
            self.widen(column, len(text) * 1.05 + 2)

    def number(self, column: int, value: float | None, kind: NumberKind, style: str = "fixed") -> None:
        if value is None or not math.isfinite(value):
            self.text(column, MISSING, style)
            self._draft.write_string(self.row, column, MISSING)
        else:
            self.worksheet.write_number(self.row, column, value, self._format(column, value, kind, style))
            self._draft.write_number(self.row, column, value)

    def input(self, column: int, value: float | dt.date | None, kind: NumberKind | None) -> None:
        """A cell to type in: a date where there is no `kind`."""
        if kind is None:
            cell_format = self.book.format("input", DATE_FORMAT)
        else:
            cell_format = self._format(column, None if isinstance(value, dt.date) else value, kind, "input")
        self.worksheet.write(self.row, column, value, cell_format)
        self._draft.write(self.row, column, value)

    def formula(self, column: int, text: str, kind: NumberKind | None, style: str = "formula") -> None:
        """A formula that gives a number of this `kind`, or prose where there is none."""
        self.formulas[self.name, self.row, column] = _FormulaCell(text, kind, style)
        self._draft.write_formula(self.row, column, text)
        self.widen(column, _LEAST_WIDTH)

    def figure(self, column: int, content: str | float, kind: NumberKind, style: str) -> None:
        """A formula, or a number that is fixed at export."""
        if isinstance(content, str):
            self.formula(column, content, kind, style)
        else:
            self.number(column, content, kind, style)

    def paragraph(self, text: str, style: str = "caption") -> None:
        """A row of text. It is merged across once the width is known."""
        self._paragraphs[self.row] = text, style
        self.row += 1

    def live_paragraph(self, formula: str) -> None:
        self.formula(0, formula, None, "caption")
        self.paragraph("")

    def header(self, *titles: tuple[str, str], frozen_columns: int = 0) -> None:
        """Each column's title and style. The rows so far stay in view and head each printed page."""
        for column, (title, style) in enumerate(titles):
            self.text(column, title, style)
        self.freeze(frozen_columns)

    def freeze(self, columns: int) -> None:
        self.worksheet.repeat_rows(self.row)
        self.row += 1
        self.worksheet.freeze_panes(self.row, columns)

    def section(self, title: str, columns: int) -> None:
        for column in range(columns):
            self.text(column, "" if column else title, "section")
        self.row += 1

    def address(self, first_row: int, first_column: int, last_row: int, last_column: int) -> str:
        """A range as other sheets refer to it."""
        return f"{quote_sheetname(self.name)}!{xl_range_abs(first_row, first_column, last_row, last_column)}"

    def define(self, name: str, column: int, *, first_row: int | None = None, columns: int = 1) -> None:
        """Name a cell of this row, or a range that ends in it."""
        top = self.row if first_row is None else first_row
        self.book.define(name, self.address(top, column, self.row, column + columns - 1))

    def widen(self, column: int, width: float) -> None:
        self._widths[column] = max(self._width(column), width)

    def make_room(self, column: int, text: str) -> None:
        """Make the row tall enough for this text to wrap."""
        self._wrapped.append((self.row, column, text))
        self.widen(column, _LEAST_WIDTH)

    def finish(self, values: dict[Place, float | str]) -> None:
        """Writes the formulas with their values, and lays the sheet out."""
        formats = {place: self._fit(place, values[place]) for place in self.formulas}
        widths = self._set_widths()
        self._set_heights(widths)
        for row, (text, style) in self._paragraphs.items():
            self.worksheet.merge_range(row, 0, row, len(widths) - 1, "", self.book.format(style))
            self.worksheet.write_string(row, 0, text, self.book.format(style))
        for place, cell in self.formulas.items():
            _, row, column = place
            self.worksheet.write_formula(row, column, cell.text, formats[place], values[place])

        self.worksheet.hide_gridlines(2)
        self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_footer("&L&A&RPage &P of &N")

    def _fit(self, place: Place, value: float | str) -> Any:
        """Makes room for a formula's value, and returns its format."""
        (_, row, column), cell = place, self.formulas[place]
        if cell.kind:
            return self._format(column, None if isinstance(value, str) else value, cell.kind, cell.style)
        if row in self._paragraphs:
            self._paragraphs[row] = str(value), cell.style
        else:
            self._wrapped.append((row, column, str(value)))
        return self.book.format(cell.style)

    def _set_widths(self) -> list[float]:
        last = max([1, *self._widths])
        while sum(map(self._width, range(last + 1))) < _CAPTION_WIDTH:
            last += 1
        widths = [self._width(column) for column in range(last + 1)]
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)
        return widths

    def _set_heights(self, widths: list[float]) -> None:
        """Excel does not fit a row to merged cells or to a formula's text."""
        heights: dict[int, float] = {}
        for row, column, text in self._wrapped:
            heights[row] = max(heights.get(row, 0), _height(text, widths[column]))
        for row, (text, style) in self._paragraphs.items():
            scale = _TITLE_SCALE if style == "title" else 1
            heights[row] = _height(text, sum(widths) / scale) * scale
        for row, height in heights.items():
            self.worksheet.set_row(row, min(height + 1.5, _TALLEST_ROW))

    def _width(self, column: int) -> float:
        return self._widths.get(column, _LEAST_WIDTH)

    def _format(self, column: int, value: float | None, kind: NumberKind, style: str) -> Any:
        pattern, length = number_format(kind, value)
        self.widen(column, length + _ROOM_TO_GROW)
        return self.book.format(style, pattern)


def _height(text: str, width: float) -> float:
    lines = max(len(textwrap.wrap(text, int(width * _CHARACTERS_PER_WIDTH))), 1)
    if lines > 1 and " " not in text:  # A link has wider characters than prose, and breaks early.
        lines += 1 + lines // 4
    return _LINE_HEIGHT * lines
