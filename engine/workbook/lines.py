"""Sheets that list one named result a row, with the reason beside any that reads "n/a"."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, unit
from engine.workbook.cached import attempt
from engine.workbook.guards import quoted
from engine.workbook.sheet import Book, Sheet
from engine.workbook.styles import NumberKind

LABEL, VALUE, UNIT, NAME, NOTE = range(5)
_NOTE_WIDTH = 72
_AFTER_AN_EDIT = "Check the inputs on Assumptions, and that g is below the rate."


class LiveNote(NamedTuple):
    text: str
    formula: str


@dataclass(frozen=True)
class Line:
    label: str
    name: str
    formula: str  # A line whose formula is its name repeats the cell of that name.
    calculate: Callable[[], Numbers]  # The engine's way to the same figure.
    kind: NumberKind = "money"
    unit: str = ""
    note: str | LiveNote = ""
    key: bool = False


def amount_unit(a: Assumptions, field_name: str = "flow") -> str:
    """The unit of an amount, with its currency."""
    return f"{a.currency} {unit(a, field_name)}".removesuffix("ones").strip()


def lines_sheet(book: Book, name: str, caption: str, *more: str, title: str = "") -> Sheet:
    sheet = book.sheet(name, caption, title=title)
    sheet.widen(VALUE, 18)
    sheet.widen(NOTE, _NOTE_WIDTH)
    asides = [(words, "header_left") for words in ("Unit", "Name", "Note")]
    sheet.header(
        ("Item", "header"), ("Value", "header_right"), *asides, *((words, "header_right") for words in more)
    )
    return sheet


def write_section(sheet: Sheet, title: str, lines: Iterable[Line], columns: int = NOTE + 1) -> None:
    sheet.section(title, columns)
    last_reason = ""
    for line in lines:
        last_reason = write_line(sheet, line, last_reason)
        sheet.row += 1
    sheet.row += 1


def write_line(sheet: Sheet, line: Line, reason_above: str = "") -> str:
    """Returns the engine's reason, if there is no value."""
    value, reason = attempt(line.calculate)
    sheet.text(LABEL, line.label, "key_label" if line.key else "label")
    sheet.formula(VALUE, line.formula, value, line.kind, "key" if line.key else "formula")
    sheet.text(UNIT, line.unit, "aside")
    sheet.text(NAME, line.name, "aside")
    if line.name and line.name != line.formula:
        sheet.define(line.name, VALUE)

    repeated = reason and reason == reason_above and not line.key
    excuse = "As above." if repeated else explanation(reason)
    cell = xl_rowcol_to_cell(sheet.row, VALUE)
    note = line.note or " "  # XlsxWriter caches no value for an empty string, and a preview may show 0.
    words, live = note if isinstance(note, LiveNote) else (note, quoted(note))
    sheet.note_formula(
        NOTE, f"IF(ISNUMBER({cell}),{live},{quoted(excuse)})", excuse if value is None else words
    )
    sheet.make_room(NOTE, words)
    return reason


def explanation(reason: str) -> str:
    """The engine's reason quotes the exported inputs, and says so, since they may have been edited."""
    return f"When exported: {reason}" if reason else _AFTER_AN_EDIT
