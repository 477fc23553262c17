"""The one way into a file: sheets of cells, whatever the format, and the choice between them."""

import csv
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from engine.errors import InputError
from engine.readers.cells import delimited
from engine.readers.cells.ranges import only_cells
from engine.readers.cells.text import cell_at, filled, listed, quoted, text_of
from engine.readers.choices import Choice, ChoiceNeeded, Reading
from engine.sources.workbooks import Rows, Source, is_workbook, read_bytes, room_to_read, workbook_sheets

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

    @property
    def may_overflow(self) -> bool:
        """Whether an unquoted comma can have pushed cells beyond the header."""
        return self.separator == "," and not self.pointed

    def describe(self, part: str) -> str:
        where = f" of sheet {quoted(self.name)}" if self.name else ""
        return f"Read {part}{where}{f', within {self.pointed}' if self.pointed else ''}."


def preview(source: Source, max_rows: int = 500, max_columns: int = 60) -> dict[str, list[list[str]]]:
    """The top left of each sheet as rows of text, all of one length, from cell A1. Text is the sheet ""."""
    data = read_bytes(source)
    with room_to_read(data):
        return {sheet.name: _as_text(sheet.rows[:max_rows], max_columns) for sheet in load_sheets(data, [])}


def _as_text(rows: Rows, max_columns: int) -> list[list[str]]:
    width = min(max(map(len, rows)), max_columns)
    return [[text_of(cell_at(row, at)) for at in range(width)] for row in rows]


def read_table(
    source: Source,
    options: dict[str, Any],
    score: Callable[[Sheet], float],
    parse: Callable[[Sheet, Reading], Result],
) -> Result:
    """Parse the sheet that the caller named, or else the one with the highest `score`.

    `options` are the reader's arguments by name.
    """
    reading = Reading(options | {"sheet": options["sheet"] or None})
    try:
        data = read_bytes(source)
        with room_to_read(data):
            sheet = _choose_sheet(load_sheets(data, reading.notes), score, reading)
            if cells := str(options["cells"] or "").strip():
                sheet = replace(sheet, rows=only_cells(sheet.rows, cells), pointed=cells.upper())
            return parse(sheet, reading)
    except MemoryError:
        raise InputError(
            "There is too little memory for this file. Remove the rows that are not needed."
        ) from None
    except ChoiceNeeded:
        raise
    except InputError as error:
        reading.fail(error)


def load_sheets(data: bytes, notes: list[str]) -> list[Sheet]:
    if is_workbook(data):
        sheets = [Sheet(_trimmed(rows), name=name) for name, rows in workbook_sheets(data)]
    else:
        content = delimited.decode(data, notes)
        try:
            separator = delimited.find_separator(content)
        except csv.Error as error:
            raise InputError("The text cannot be cut into cells. Save the table as CSV or XLSX.") from error
        sheets = [Sheet(delimited.split_rows(content, separator), separator=separator)]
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


def _choose_sheet(sheets: list[Sheet], score: Callable[[Sheet], float], reading: Reading) -> Sheet:
    if len(sheets) == 1 and reading.given_among("sheet", [sheets[0].name]) in (None, sheets[0].name):
        return sheets[0]
    if not sheets[0].name:
        raise InputError("The file is text and has no sheets. Read it without naming a sheet.")
    name = choose_best(
        Choice("sheet", "Sheet", {sheet.name: sheet.name for sheet in sheets}, None),
        [score(sheet) for sheet in sheets],
        reading,
    )
    return next(sheet for sheet in sheets if sheet.name == name)


def choose_best(choice: Choice, scores: Sequence[float], reading: Reading) -> str:
    """Choose among sheets or tables. Those whose score has the whole part of the best are named as rivals."""
    names, best = list(choice.values), max(scores)
    selected = names[scores.index(best)] if best else None
    rivals = [quoted(name) for name, own in zip(names, scores, strict=True) if own and int(own) == int(best)]
    name: str = reading.decide(
        replace(choice, selected=selected, prominent=len(rivals) > 1),
        f"No {choice.option} has the expected headers. Choose the one to read.",
    )
    if len(rivals) > 1 and reading.given[choice.option] is None:
        which = "The first" if quoted(name) == rivals[0] else quoted(name)
        reading.notes.append(f"The {choice.option}s {listed(rivals)} all fit. {which} was read.")
    return name
