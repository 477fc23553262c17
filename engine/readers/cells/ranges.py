"""Cells that the user points at, written as in a spreadsheet."""

import re

from engine.errors import InputError
from engine.readers.cells.text import filled, quoted
from engine.sources.workbooks import MAX_LINES, Rows

_AREA = re.compile(r"([A-Z]{0,3})([1-9]\d{0,6})?(?::([A-Z]{0,3})([1-9]\d{0,6})?)?")
_LAST_COLUMN = "ZZZ"
_MOST_AREAS = 100


def only_cells(rows: Rows, cells: str) -> Rows:
    """`rows` with everything outside `cells` emptied, so that what is left keeps its address.

    >>> only_cells([[1, 2, 3], [4, 5, 6], [7, 8, 9]], "B1:C1, b3")
    [['', 2, 3], [], ['', 8]]
    """
    areas = areas_of(cells)
    kept: Rows = [[] for _ in rows[: max(down.stop for down, _ in areas)]]
    for down, across in areas:
        for row, copy in zip(rows[down], kept[down], strict=True):
            if piece := row[across]:
                copy.extend([""] * (across.start + len(piece) - len(copy)))
                copy[across.start : across.start + len(piece)] = piece
    if not any(map(filled, kept)):
        raise InputError(f"The cells {quoted(cells)} are empty. Point at the cells that hold the figures.")
    return kept


def areas_of(cells: str) -> list[tuple[slice, slice]]:
    """The rows and the columns of each part of a range."""
    parts = re.split("[,;]", re.sub(r"[\s$]", "", cells).upper(), maxsplit=_MOST_AREAS)
    return [_area(part, cells) for part in parts]


def _area(text: str, cells: str) -> tuple[slice, slice]:
    match = _AREA.fullmatch(text)
    left, top, right, bottom = match.groups() if match else ("", "", "", "")
    if ":" not in text:
        right, bottom = left, top
    if not (left or top) or not (right or bottom):
        raise InputError(f"{quoted(cells)} is not a range of cells. Write it like B3:F9.")
    first, last = sorted((int(top or 1), int(bottom or MAX_LINES)))
    start, end = sorted((_column_number(left or "A"), _column_number(right or _LAST_COLUMN)))
    return slice(first - 1, last), slice(start - 1, end)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
