"""Numbers as people type them. The decimal mark is decided once for a file, never by cell."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.readers.cells import CURRENCY_CODES, is_missing, quoted
from engine.readers.choices import Choice, Reading
from engine.readers.table import Sheet

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Nothing in a valuation is larger, and sums and products of such numbers stay finite.
_LARGEST = 1e30
_LONGEST = 60
_CELLS_SEARCHED_FOR_A_MARK = 20_000
_CURRENCY = rf"(?:[a-z]{{0,2}}\$|[€£¥₹₩₽₺¢]|{CURRENCY_CODES}|kr\.?|zł|kč|rs\.?|fr\.)"
_DRESSED = re.compile(
    rf"(?P<before>[-+( ]*)(?P<prefix>{_CURRENCY})?(?P<between>[-+( ]*)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?(?:e[-+]?[0-9]+)?)"
    rf"(?P<after>[-) ]*)(?P<suffix>{_CURRENCY}|[%pc])?(?P<end>[) ]*)"
)
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}
_SPELLINGS = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?(?:e.*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d+)?(?:e.*)?"),
}
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]+)?")
_LOOKALIKES = str.maketrans("−–—’", "---'")


class _Parts(NamedTuple):
    sign: int
    digits: str
    unit: str


@dataclass(frozen=True)
class Numbers:
    """Cells as numbers: NaN where missing or unreadable. `units` holds each one's % or currency sign."""

    values: Floats
    unreadable: Mask
    units: list[str]

    @property
    def in_percent(self) -> Mask:
        return np.array([unit == "%" for unit in self.units], dtype=bool)


def looks_numeric(cell: Any) -> bool:
    if isinstance(cell, str):
        parts = _split(cell)
        return parts is not None and bool(_marks_that_fit(parts.digits))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def decimal_mark(cells: Iterable[Any], sheet: Sheet, reading: Reading) -> str:
    """The mark that `cells` prove, or else that the rest of the sheet proves. Asks where it matters."""
    votes, doubtful = _evidence(cells)
    if not any(votes.values()):
        if doubtful is None:
            return "."
        votes, _ = _evidence(islice(chain.from_iterable(sheet.rows), _CELLS_SEARCHED_FOR_A_MARK))
    proven = [mark for mark, count in votes.items() if count]
    proposal = None
    if len(proven) == 1 or doubtful is None:
        proposal = max(votes, key=votes.__getitem__)
    elif not proven and sheet.separator == "," and "." in doubtful:
        # Where the comma is the decimal mark, spreadsheets separate with semicolons.
        proposal = "."
    mark: str = reading.decide(
        Choice("decimal", "Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}, proposal),
        f"The mark in {quoted(doubtful)} could separate decimals or thousands. Choose the decimal mark.",
    )
    return mark


def parse_numbers(cells: Sequence[Any], mark: str) -> Numbers:
    parsed = [_parse(cell, mark) for cell in cells]
    values = np.array([value for value, _ in parsed], dtype=float)
    values[np.abs(values) > _LARGEST] = math.nan
    unreadable = np.isnan(values)
    for index in np.flatnonzero(unreadable).tolist():
        unreadable[index] = not is_missing(cells[index])
    return Numbers(values, unreadable, [unit for _, unit in parsed])


def _parse(cell: Any, mark: str) -> tuple[float, str]:
    if not isinstance(cell, str):
        return float(cell) if looks_numeric(cell) else math.nan, ""
    if mark == "." and _PLAIN.fullmatch(cell):
        return float(cell), ""
    parts = _split(cell)
    if parts is None or not _SPELLINGS[mark].fullmatch(parts.digits):
        return math.nan, ""
    ungrouped = re.sub("[,' ]" if mark == "." else "[.' ]", "", parts.digits)
    return parts.sign * float(ungrouped.replace(",", ".")) + 0.0, parts.unit


def _split(text: str) -> _Parts | None:
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    match = _DRESSED.fullmatch(text.lower())
    if match is None:
        return None
    sign = _SIGNS.get("".join(match.group("before", "between", "after", "end")).replace(" ", ""))
    return None if sign is None else _Parts(sign, match["digits"], match["suffix"] or match["prefix"] or "")


def _marks_that_fit(digits: str) -> list[str]:
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits)]


def _evidence(cells: Iterable[Any]) -> tuple[dict[str, int], str | None]:
    """How many cells fit one mark only, and the first cell whose value depends on the mark."""
    votes = dict.fromkeys(_SPELLINGS, 0)
    doubtful = None
    for cell in cells:
        if not isinstance(cell, str) or cell.isdigit() or (parts := _split(cell)) is None:
            continue
        marks = _marks_that_fit(parts.digits)
        if len(marks) == 1:
            votes[marks[0]] += 1
        elif marks and doubtful is None and any(mark in parts.digits for mark in marks):
            doubtful = cell
    return votes, doubtful
