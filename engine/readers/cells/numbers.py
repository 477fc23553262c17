"""Numbers as people type them. The decimal mark is decided by column or file, never by cell."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.readers.cells.text import is_missing, key_of, quoted
from engine.readers.cells.units import CURRENCY_CODES, SUBUNITS
from engine.readers.choices import Choice, Reading
from engine.readers.table import Sheet

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# Nothing in a valuation is larger, and sums and products of such numbers stay finite.
_LARGEST = 1e30
_LONGEST = 60
_CELLS_SEARCHED_FOR_A_MARK = 20_000
_CURRENCY = (
    rf"(?:[a-z]{{0,3}}\$|[€£¥₹₩₽₺₱₪₫₦₴฿¢円元원]|{CURRENCY_CODES}|euros?|[sdn]?kr\.?|zł|kč|r[smp]\.?|"
    rf"s?fr\.|ft|lei|tl|\u0440\u0443\u0431\.?|"
    r"r(?= ?\d+[.,]))"
)
_DRESSED = re.compile(
    rf"(?P<before>[-+( ]*)(?P<prefix>{_CURRENCY})?(?P<between>[-+( ]*)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?(?:e[-+]?[0-9]+)?)"
    rf"(?P<after>[-) ]*)(?P<suffix>{_CURRENCY}|[%pc]|pence|cents?|cps|ct)?(?P<end>[) ]*)"
    # What a web page or a report writes beside an amount.
    r"(?:(?<= )[a-z]{3}(?<=usd|cad|aud|nzd|hkd|sgd|mxn))?(?: ?(?:/|per )sh(?:are)?| dividend|\*+)?"
)
_SUBUNIT_TITLE = re.compile(r"GBp|¢|(?i:[(\[, ][pc](?:[)\]]|$|/sh| per)|\b(?:pence|cents?|gbx|zac|cps|ct)\b)")
_MAIN_UNIT_TITLE = re.compile(rf"(?i)[$€£]|\b(?:{CURRENCY_CODES})\b")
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

    def in_subunits(self, title: str) -> Floats:
        """1 where a cell, or else its title, says pence or cents, 0 for pounds or dollars, else NaN."""
        stated = 1 if _SUBUNIT_TITLE.search(title) else 0 if _MAIN_UNIT_TITLE.search(title) else math.nan
        return np.array([unit in SUBUNITS if unit else stated for unit in self.units], dtype=float)

    @property
    def in_percent(self) -> Mask:
        return np.array([unit == "%" for unit in self.units], dtype=bool)


def looks_numeric(cell: Any) -> bool:
    if isinstance(cell, str):
        if _PLAIN.fullmatch(cell):
            return True
        parts = _split(cell)
        return parts is not None and bool(_marks_that_fit(parts.digits))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def rough_number(cell: Any) -> float:
    """A cell's number, or 0, before the decimal mark is known. Only for judging what a column holds."""
    values = (_parse(cell, mark)[0] for mark in _SPELLINGS)
    return next((value for value in values if math.isfinite(value)), 0)


def is_label(cell: Any) -> bool:
    """Text that is no figure, placeholder or bare unit."""
    return isinstance(cell, str) and not is_missing(cell) and not looks_numeric(cell) and bool(key_of(cell))


def read_numbers(columns: Sequence[Sequence[Any]], sheet: Sheet, reading: Reading) -> list[Numbers]:
    """Parse each column with the decimal mark that it proves, or else with the file's."""
    evidence = [_evidence(cells) for cells in columns]
    votes = sum((own_votes for own_votes, _ in evidence), Counter[str]())
    doubtful = next((cell for own_votes, cell in evidence if cell and len(own_votes) != 1), None)
    file_mark = _file_mark(votes, doubtful, sheet, reading)
    parsed = []
    for cells, (own_votes, own_doubt) in zip(columns, evidence, strict=True):
        settled = len(own_votes) == 1 or (own_votes and own_doubt is None)
        own_mark = own_votes.most_common(1)[0][0] if settled else None
        parsed.append(_parse_column(cells, file_mark if reading.given["decimal"] else own_mark or file_mark))
    return parsed


def _file_mark(votes: Counter[str], doubtful: str | None, sheet: Sheet, reading: Reading) -> str:
    if not votes:
        if doubtful is None:
            return "."
        votes, _ = _evidence(islice(chain.from_iterable(sheet.rows), _CELLS_SEARCHED_FOR_A_MARK))
    proposal = None
    if len(votes) == 1 or doubtful is None:
        proposal = votes.most_common(1)[0][0]
    elif not votes and sheet.separator == "," and "." in doubtful:
        # Where the comma is the decimal mark, spreadsheets separate with semicolons.
        proposal = "."
    mark: str = reading.decide(
        Choice("decimal", "Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}, proposal),
        f"The mark in {quoted(doubtful)} could separate decimals or thousands. Choose the decimal mark.",
    )
    return mark


def _parse_column(cells: Sequence[Any], mark: str) -> Numbers:
    parsed = [_parse(cell, mark) for cell in cells]
    values = np.array([value for value, _ in parsed], dtype=float)
    values[np.abs(values) > _LARGEST] = math.nan
    # Smaller figures are rounding noise, and dividing by them overflows.
    values[np.abs(values) < 1 / _LARGEST] = 0
    unreadable = np.isnan(values)
    for index in np.flatnonzero(unreadable).tolist():
        unreadable[index] = not is_missing(cells[index])
    return Numbers(values, unreadable, [unit for _, unit in parsed])


def _parse(cell: Any, mark: str) -> tuple[float, str]:
    if not isinstance(cell, str):
        return float(cell) if looks_numeric(cell) else math.nan, ""
    if not cell:
        return math.nan, ""
    if mark == "." and _PLAIN.fullmatch(cell):
        return float(cell), ""
    parts = _split(cell)
    if parts is None or not _SPELLINGS[mark].fullmatch(parts.digits):
        return math.nan, ""
    ungrouped = re.sub("[,' ]" if mark == "." else "[.' ]", "", parts.digits)
    return parts.sign * float(ungrouped.replace(",", ".")) + 0.0, parts.unit


def _split(text: str) -> _Parts | None:
    if not 0 < len(text) <= _LONGEST:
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


def _evidence(cells: Iterable[Any]) -> tuple[Counter[str], str | None]:
    """How many cells fit one mark only, and the first cell whose value depends on the mark."""
    votes = Counter[str]()
    doubtful = None
    for cell in cells:
        if not isinstance(cell, str) or not cell or cell.isdigit():
            continue
        # A shortcut for the commonest case: only three digits after a point can be thousands.
        if _PLAIN.fullmatch(cell) and "." in cell and cell[-4:-3] != ".":
            votes["."] += 1
            continue
        if (parts := _split(cell)) is None:
            continue
        marks = _marks_that_fit(parts.digits)
        if len(marks) == 1:
            votes[marks[0]] += 1
        elif marks and doubtful is None and any(mark in parts.digits for mark in marks):
            doubtful = cell
    return votes, doubtful
