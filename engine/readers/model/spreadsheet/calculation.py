"""Values for the formulas that were saved without any, as scripts save them. A saved value always stands."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.readers.model.spreadsheet.book import Book, Cell
from engine.readers.model.spreadsheet.confined_parser import COLUMNS, DAY_ZERO_1904
from engine.readers.model.spreadsheet.worksheet import Value, Worksheet
from engine.sources.workbooks import run_isolated

Places = dict[Worksheet, list[int]]

# So many formulas take about a third of a second and half of one parser's memory.
_MOST_FORMULAS = 30_000
_MOST_OF_A_LARGE_BOOK = 10_000  # Its other sheets take memory too, uncalculated.
_SCRIPT = Path(__file__).with_name("confined_calculator.py")
_CURE = "Open the workbook in Excel or LibreOffice and save it again."


def calculate_missing(book: Book, data: bytes, first: re.Pattern[str]) -> str:
    """Fill in the values that the file lacks. Returns a note that says so, or "" if it lacks none.

    In a workbook too large to calculate whole, sheets with a formula that matches `first` come first.
    """
    has_results = any(sheet.has_results for sheet in book.sheets)
    missing = _missing(book, has_results=has_results)
    if not missing:
        return ""
    if has_results and sum(len(each.formula_places) - each.unsaved for each in book.sheets) > _MOST_FORMULAS:
        return f"Some formulas have no saved values, and count as empty. {_CURE}"
    chosen = _chosen(list(missing), first)
    request = _request(book, missing, chosen)
    request["values"] = _saved(book) if has_results else {}
    try:
        values = run_isolated(_SCRIPT, data, request=request)
    except InputError:
        for sheet, places in missing.items():
            sheet.fill(places, [None] * len(places))
        return f"Formulas with no saved values could not be calculated here. {_CURE}"
    for sheet in missing:
        sheet.fill(request["wanted"][sheet.name], values[sheet.name])
    return _note(book, chosen, left_out=len(missing) - len(chosen), has_results=has_results)


def _missing(book: Book, *, has_results: bool) -> Places:
    """A script saves nothing for each formula, or zero. So where every result is zero, all are missing."""
    places = {sheet: sheet.unsaved_places if has_results else sheet.formula_places for sheet in book.sheets}
    return {sheet: each.tolist() for sheet, each in places.items() if len(each)}


def _request(book: Book, missing: Places, chosen: list[Worksheet]) -> dict[str, Any]:
    formulas = _without_table_names(book, missing) | _arrays_cell_by_cell(book, missing)
    wanted = {
        sheet.name: sorted({*places, *(place for name, place in formulas if name == sheet.name)})
        for sheet, places in missing.items()
    }
    return {
        "wanted": wanted,
        "targets": {each.name: wanted[each.name] for each in chosen} if len(chosen) < len(missing) else None,
        "formulas": formulas,
        "date_system": "1904" if book.day_zero == DAY_ZERO_1904 else "1900",
    }


def _arrays_cell_by_cell(book: Book, missing: Places) -> dict[tuple[str, int], str]:
    """A formula for each cell of an array formula. The library may read such a cell before it fills it."""
    homes = {
        _cell(book, sheet, place)
        for sheet, places in missing.items()
        for place in sheet.spills.keys() & places
    }
    homes &= {home for cell, home in book.spilled.items() if cell != home}
    return {
        (book.sheets[cell.sheet].name, cell.place): (
            f"INDEX({book.formula(home)},{cell.row - home.row + 1},{cell.column - home.column + 1})"
        )
        for cell, home in book.spilled.items()
        if home in homes
    }


def _saved(book: Book) -> dict[tuple[str, int], Value]:
    return {
        (sheet.name, place): sheet.value(place)
        for sheet in book.sheets
        for place in np.setdiff1d(sheet.formula_places, sheet.unsaved_places).tolist()
    }


def _without_table_names(book: Book, missing: Places) -> dict[tuple[str, int], str]:
    """The formulas that refer to a named table, with plain cells instead. The library loads no tables."""
    return {
        (sheet.name, place): book.formula(_cell(book, sheet, place))
        for sheet, places in missing.items()
        for place in (places if book.tables else ())
        if (number := sheet.formula_id(place)) is not None and "[" in sheet.formulas[number]
    }


def _cell(book: Book, sheet: Worksheet, place: int) -> Cell:
    return Cell(book.sheets.index(sheet), *divmod(place, COLUMNS))


def _chosen(sheets: list[Worksheet], first: re.Pattern[str]) -> list[Worksheet]:
    """All, or as many as the limit allows and at least one. Small sheets come before large ones."""
    in_order = sorted(
        sheets, key=lambda each: (not first.search("\0".join(each.formulas)), len(each.formulas))
    )
    totals = np.cumsum([len(sheet.formula_places) for sheet in in_order])
    if totals[-1] <= _MOST_FORMULAS:
        return in_order
    return in_order[: max(1, int(np.sum(totals <= _MOST_OF_A_LARGE_BOOK)))]


def _note(book: Book, chosen: list[Worksheet], *, left_out: int, has_results: bool) -> str:
    if has_results:
        sentences = ["Some formulas had no saved values, so theirs were calculated here."]
    else:
        sentences = ["The workbook has no saved values, so they were calculated here."]
    if left_out:
        sentences.append(
            f"It is large, so on {left_out} of its sheets only the cells that the others use were calculated."
        )
    if failed := [sheet for sheet in book.sheets if sheet in chosen and sheet.unsaved]:
        cell = _cell(book, failed[0], int(failed[0].unsaved_places[0]))
        sentences.append(f"Some formulas could not be calculated, such as the one in {book.address(cell)}.")
    return " ".join([*sentences, _CURE] if left_out or failed else sentences)
