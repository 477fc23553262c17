"""The cells that may discount something. Only these and their dependents are ever parsed."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.readers.model.finding.rates import HIGHEST_RATE
from engine.readers.model.spreadsheet.book import Book, Cell
from engine.readers.model.spreadsheet.confined_parser import COLUMNS

ONE_PLUS = re.compile(r"(?<![\w.$])1\s*\+|\+\s*1(?![\w.])")
_POWER = re.compile(r"PV\(|\^|POWER\(")
_DISCOUNTS = re.compile(r"PV\(|\^\s*\(?\s*-|POWER\(|/.*\^", re.DOTALL)
_BRACKETED_DIVISOR = re.compile(r"/\s*(?:PRODUCT)?\((.*)", re.DOTALL)
_DIFFERENCE = re.compile(r"[^-*/]+-[^-*/]+")
_LARGEST_POWER = 1e6  # More than any (1 + r)^t.
_WIDEST_SPREAD = 0.5  # More than any r - g.


class Suspects(NamedTuple):
    powers: list[Cell]  # They divide by a power, or call a function that does.
    divisions: list[Cell]  # They may divide by 1 + r or r - g.
    divisors: list[Cell]  # They may be 1 + r, its power or r - g, for another cell to divide by.


def cells_using(
    book: Book, number: int, wanted: Iterable[int], above: float = 0, below: float = 0
) -> Iterator[Cell]:
    """The cells of a sheet that use any of these formulas and, if bounds are given, have a value between."""
    sheet = book.sheets[number]
    places = np.asarray(sheet.formula_places)[np.isin(sheet.formula_ids, list(wanted))]
    if above < below:
        values = np.asarray(sheet.numbers)
        places = places[np.isin(places, np.asarray(sheet.number_places)[(values > above) & (values < below)])]
    return (Cell(number, *divmod(place, COLUMNS)) for place in places.tolist())


def _divides(formula: str) -> bool:
    found = _BRACKETED_DIVISOR.search(formula)
    return bool(found and ("-" in found[1] or ONE_PLUS.search(formula)))


def suspects(book: Book, number: int) -> Suspects:
    """Judged by their text and their value alone."""
    formulas = list(book.sheets[number].rare_formulas())
    powers = {at: text for at, text in formulas if _POWER.search(text)}
    sums = (at for at, text in formulas if "+" in text and ONE_PLUS.search(text))
    differences = (at for at, text in formulas if "-" in text and _DIFFERENCE.fullmatch(text))
    return Suspects(
        list(cells_using(book, number, (at for at, text in powers.items() if _DISCOUNTS.search(text)))),
        list(cells_using(book, number, (at for at, text in formulas if "/" in text and _divides(text)))),
        [
            *cells_using(book, number, powers, 0, _LARGEST_POWER),
            *cells_using(book, number, sums, 1, 1 + HIGHEST_RATE),
            *cells_using(book, number, differences, -_WIDEST_SPREAD, _WIDEST_SPREAD),
        ],
    )
