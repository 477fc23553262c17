"""Sheets that list one named result a row, with the reason beside any that reads "n/a"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.inputs.assumptions import Assumptions, need, unit
from engine.workbook.guards import checked, input_name, quoted
from engine.workbook.reasons import Outcome, explanation, why_not
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter, SheetWriter

LABEL, VALUE, UNIT, NAME, NOTE = range(5)
_NOTE_WIDTH = 72


class LiveNote(NamedTuple):
    formula: str


@dataclass(frozen=True)
class Row:
    label: str
    name: str
    content: str | float  # A formula, or a number. A row whose formula is its name repeats that cell.
    kind: NumberKind = "money"
    unit: str = ""
    note: str | LiveNote = ""
    key: bool = False
    reason: str = ""  # Why the engine had no such figure at export.
    is_fixed: bool = False


def input_row(a: Assumptions, name: str, words: str, kind: NumberKind = "money", unit: str = "") -> Row:
    """A row that repeats an input."""
    return Row(words, "", checked(input_name(name)), kind, unit, reason=why_not(need, a, name))


def fixed_at_export(row: Row, outcome: Outcome) -> Row:
    """The row with the engine's figure in place of its formula."""
    note = f"Fixed at export: it does not follow the inputs. {row.note}".strip()
    reason = outcome.reason and f"{outcome.reason} This cell does not follow the inputs."
    number = math.nan if outcome.value is None else outcome.value
    return replace(row, content=number, note=note, reason=reason, is_fixed=True)


def because(reason: str, *rows: Row) -> list[Row]:
    """The rows, with this reason for those that have none of their own."""
    return [replace(row, reason=row.reason or reason) for row in rows]


def amount_unit(a: Assumptions, field_name: str = "flow") -> str:
    """The unit of an amount, with its currency."""
    return f"{a.currency} {unit(a, field_name)}".removesuffix("ones").strip()


def rows_sheet(book: BookWriter, name: str, caption: str, *more: str, title: str = "") -> SheetWriter:
    sheet = book.sheet(name, caption, title=title)
    sheet.widen(VALUE, 18)
    sheet.widen(NOTE, _NOTE_WIDTH)
    asides = [(words, "header_left") for words in ("Unit", "Name", "Note")]
    sheet.header(
        ("Item", "header"), ("Value", "header_right"), *asides, *((words, "header_right") for words in more)
    )
    return sheet


def write_section(sheet: SheetWriter, title: str, rows: Iterable[Row], columns: int = NOTE + 1) -> None:
    sheet.section(title, columns)
    reason_above = ""
    for row in rows:
        write_row(sheet, row, reason_above)
        reason_above = row.reason
        sheet.row += 1
    sheet.row += 1


def write_row(sheet: SheetWriter, row: Row, reason_above: str = "") -> None:
    sheet.text(LABEL, row.label, "key_label" if row.key else "label")
    live_style = "key" if row.key else "formula"
    sheet.figure(VALUE, row.content, row.kind, "fixed" if row.is_fixed else live_style)
    sheet.text(UNIT, row.unit, "aside")
    sheet.text(NAME, row.name, "aside")
    if row.name and row.name != row.content:
        sheet.define(row.name, VALUE)

    cell, above = xl_rowcol_to_cell(sheet.row, VALUE), xl_rowcol_to_cell(sheet.row - 1, VALUE)
    excuse = quoted(explanation(row.reason))
    if row.reason and row.reason == reason_above and not row.key:
        excuse = f'IF(ISNUMBER({above}),{excuse},"As above.")'
    if isinstance(row.note, LiveNote):
        note = row.note.formula
    else:
        note = quoted(row.note or " ")  # XlsxWriter saves no value for "", and a preview may show 0.
        sheet.make_room(NOTE, row.note)
    sheet.formula(NOTE, f"IF(ISNUMBER({cell}),{note},{excuse})", None, "note")
