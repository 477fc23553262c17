"""The one way into a file: sheets of cells, whatever the format, and the choice between them."""

import csv
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from engine.errors import InputError
from engine.readers import text
from engine.readers.cells import cell_at, filled, listed, quoted, text_of
from engine.readers.choices import Choice, ChoiceNeeded, Reading
from engine.readers.ranges import only_cells
from engine.sources.workbooks import Rows, Source, is_workbook, read_bytes, workbook_sheets

Result = TypeVar("Result")


@dataclass(frozen=True)
class Sheet:
    """Rows from the top of a sheet. Text has a separator and no name; a workbook's sheet has the reverse.

    `pointed` is the range that the user gave. The cells outside it have been emptied.
    """

    rows: Rows
    name: str = ""
    separator: str = ""
    pointed: str = ""

    def describe(self, part: str) -> str:
        where = f" of sheet {quoted(self.name)}" if self.name else ""
        return f"Read {part}{where}{f', within {self.pointed}' if self.pointed else ''}."


def preview(source: Source, max_rows: int = 500, max_columns: int = 60) -> dict[str, list[list[str]]]:
    """The top left of each sheet as rows of text, all of one length, from cell A1. Text is the sheet ""."""
    shown = {}
    for sheet in _load_sheets(read_bytes(source), []):
        rows = sheet.rows[:max_rows]
        width = min(max(map(len, rows)), max_columns)
        shown[sheet.name] = [[text_of(cell_at(row, at)) for at in range(width)] for row in rows]
    return shown


def read_table(
    source: Source,
    options: dict[str, Any],
    recognise: Callable[[Sheet], bool],
    parse: Callable[[Sheet, Reading], Result],
) -> Result:
    """Parse the sheet that the caller named, or else the first that `recognise` accepts."""
    reading = Reading(options | {"sheet": options["sheet"] or None})
    try:
        sheet = _choose_sheet(_load_sheets(read_bytes(source), reading.notes), recognise, reading)
        if cells := options["cells"]:
            sheet = replace(sheet, rows=only_cells(sheet.rows, cells), pointed=cells.strip().upper())
        return parse(sheet, reading)
    except MemoryError:
        raise InputError(
            "There is too little memory for this file. Remove the rows that are not needed."
        ) from None
    except ChoiceNeeded:
        raise
    except InputError as error:
        reading.fail(error)


def _load_sheets(data: bytes, notes: list[str]) -> list[Sheet]:
    if is_workbook(data):
        sheets = [Sheet(_trimmed(rows), name=name) for name, rows in workbook_sheets(data)]
    else:
        content = text.decode(data, notes)
        try:
            separator = text.find_separator(content)
        except csv.Error as error:
            raise InputError("The text cannot be cut into cells. Save the table as CSV or XLSX.") from error
        sheets = [Sheet(text.split_rows(content, separator), separator=separator)]
    sheets = [sheet for sheet in sheets if any(map(filled, sheet.rows))]
    if not sheets:
        raise InputError("The file is empty. Choose a file that holds a table.")
    return sheets


def _trimmed(rows: Rows) -> Rows:
    for row in rows:
        row[:] = [
            unicodedata.normalize("NFC", cell.strip()) if isinstance(cell, str) else cell for cell in row
        ]
    return rows


def _choose_sheet(sheets: list[Sheet], recognise: Callable[[Sheet], bool], reading: Reading) -> Sheet:
    if len(sheets) == 1 and reading.given["sheet"] in (None, sheets[0].name):
        return sheets[0]
    if not sheets[0].name:
        raise InputError("The file is text and has no sheets. Read it without naming a sheet.")
    fitting = [sheet.name for sheet in sheets if recognise(sheet)]
    names = {sheet.name: sheet.name for sheet in sheets}
    name = reading.decide(
        Choice("sheet", "Sheet", names, fitting[0] if fitting else None, prominent=len(fitting) > 1),
        "No sheet has the expected headers. Choose the sheet that holds the table.",
    )
    if len(fitting) > 1 and reading.given["sheet"] is None:
        reading.notes.append(
            f"The sheets {listed([quoted(name) for name in fitting])} all fit. The first was read."
        )
    return next(sheet for sheet in sheets if sheet.name == name)
