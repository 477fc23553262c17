"""The cells that may discount something, and all that depend on them. Only these are ever parsed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.readers.model.spreadsheet.book import Area, Book, Cell
from engine.readers.model.spreadsheet.confined_parser import COLUMNS

ONE_PLUS = re.compile(r"(?<![\w.$])1\s*\+|\+\s*1(?![\w.])")
_POWER = re.compile(r"PV\(|\^|POWER\(")
_DISCOUNTS = re.compile(r"PV\(|\^\s*\(?\s*-|POWER\(|/.*\^", re.DOTALL)
_BRACKETED_DIVISOR = re.compile(r"/\s*(?:PRODUCT)?\((.*)", re.DOTALL)
_DIFFERENCE = re.compile(r"[^-*/]+-[^-*/]+")
_REFERENCE = re.compile(r"""(?:'(?:[^']|'')+'!|[][\w.]+!)?[\w.$\\]+(?::[\w$]+)?(?![\w.$(])|"[^"]*\"""")
_WIDE = 64


class Suspects(NamedTuple):
    powers: list[Cell]  # They divide by a power, or call a function that does.
    divisions: list[Cell]  # They may divide by 1 + r or r - g.
    divisors: list[Cell]  # They may be 1 + r, its power or r - g, for another cell to divide by.


def _cells(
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
        list(_cells(book, number, (at for at, text in powers.items() if _DISCOUNTS.search(text)))),
        list(_cells(book, number, (at for at, text in formulas if "/" in text and _divides(text)))),
        [
            *_cells(book, number, powers, 0, 1e6),
            *_cells(book, number, sums, 1, 1.6),
            *_cells(book, number, differences, -0.5, 0.5),
        ],
    )


class Dependents:
    """Which formulas refer to a cell. A sheet is indexed when one of its cells is first asked about."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._indexed: set[int] = set()
        self._of_cell: dict[Cell, list[Cell]] = defaultdict(list)
        self._of_column: dict[tuple[int, int], list[tuple[Area, Cell]]] = defaultdict(list)
        self._areas: dict[tuple[str, int], list[Area]] = {}

    def of(self, cell: Cell) -> list[Cell]:
        if cell.sheet not in self._indexed:
            self._index(cell.sheet)
        ranges = self._of_column[cell.sheet, cell.column] + self._of_column[cell.sheet, -1]
        return self._of_cell.get(cell, []) + [
            user
            for (first, last), user in ranges
            if first.row <= cell.row <= last.row and first.column <= cell.column <= last.column
        ]

    @cached_property
    def _all_text(self) -> list[str]:
        return ["\0".join(sheet.formulas).lower() for sheet in self.book.sheets]

    def _index(self, target: int) -> None:
        self._indexed.add(target)
        book = self.book
        title = book.sheets[target].name.replace("'", "''").lower()
        names = [name for (_, name), text in book.names.items() if title in text.lower()]
        names += [name for name, table in book.tables.items() if table.sheet == target]
        for number, sheet in enumerate(book.sheets):
            wanted: Iterable[int] = (at for at, _ in sheet.rare_formulas())
            if number != target:
                words = [
                    word for word in (title + "!", title + "'!", *names) if word in self._all_text[number]
                ]
                if not words:
                    continue
                mentions = re.compile("|".join(map(re.escape, [*words, title])), re.IGNORECASE)
                wanted = [at for at, text in sheet.rare_formulas() if mentions.search(text)]
            for user in _cells(book, number, wanted):
                for reference in _REFERENCE.findall(book.formula(user)):
                    if number == target or mentions.search(reference):
                        self._add(reference, user, target)
        for cell, home in book.spilled.items():
            if home.sheet == target and cell != home:
                self._of_cell[home].append(cell)

    def _resolve(self, reference: str, sheet: int) -> list[Area]:
        """A name may stand for a formula, and then for every reference in it."""
        if (reference, sheet) not in self._areas:
            areas = [self.book.area(reference, sheet)]
            if not areas[0] and (definition := self.book.definition(reference, sheet)):
                areas = [self.book.area(part, sheet) for part in _REFERENCE.findall(definition)]
            self._areas[reference, sheet] = [each for each in areas if each]
        return self._areas[reference, sheet]

    def _add(self, reference: str, user: Cell, target: int) -> None:
        for area in self._resolve(reference, user.sheet):
            first, last = area
            if first.sheet == target and first == last:
                self._of_cell[first].append(user)
            elif first.sheet == target:
                columns = range(first.column, last.column + 1)
                for column in columns if len(columns) <= _WIDE else [-1]:
                    self._of_column[target, column].append((area, user))
