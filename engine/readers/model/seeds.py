"""The cells that may discount something, and all that depend on them. Only these are ever parsed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from engine.readers.model.book import Area, Book, Cell
from engine.readers.model.process import COLUMNS

_DISCOUNTS = re.compile(r"PV\(|\^\s*\(?\s*-|POWER\(|/.*\^|/\s*(?:PRODUCT)?\(.*[-+]", re.DOTALL)
# 1 + r, its powers and r - g, where they have a cell of their own.
_PREPARES = re.compile(r"1\s*\+|\+\s*1\b|\^|^[^-*/]+-[^-*/]+$")
_REFERENCE = re.compile(r"""(?:'(?:[^']|'')+'!|[\w.]+!)?[\w.$\\]+(?::[\w$]+)?(?![\w.$(])|"[^"]*\"""")
_WIDE = 64


def _formulas(book: Book, number: int, wanted: Iterable[int]) -> Iterator[Cell]:
    """The cells of a sheet that use any of these formulas."""
    sheet = book.sheets[number]
    places = np.asarray(sheet.formula_places)[np.isin(sheet.formula_ids, list(wanted))]
    return (Cell(number, *divmod(place, COLUMNS)) for place in places.tolist())


def matching(book: Book, number: int) -> tuple[list[Cell], list[Cell]]:
    """The cells whose text suggests that they discount, and those that may prepare a divisor."""
    rare = book.sheets[number].rare_formulas.items()
    discounting, preparing = (
        list(_formulas(book, number, [at for at, formula in rare if pattern.search(formula)]))
        for pattern in (_DISCOUNTS, _PREPARES)
    )
    return discounting, [cell for cell in preparing if -0.5 < (book.number(cell) or 0) < 1000]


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

    def _index(self, target: int) -> None:
        self._indexed.add(target)
        book = self.book
        title = book.sheets[target].name.replace("'", "''")
        names = [name for (_, name), text in book.names.items() if title in text]
        mentions = re.compile(
            "|".join([re.escape(title) + "'?!", *map(re.escape, names[:500])]), re.IGNORECASE
        )
        for number, sheet in enumerate(book.sheets):
            wanted = [
                at for at, text in sheet.rare_formulas.items() if number == target or mentions.search(text)
            ]
            for user in _formulas(book, number, wanted):
                for reference in _REFERENCE.findall(book.formula(user)):
                    for area in self._resolve(reference, number):
                        if area.first.sheet == target:
                            self._add(area, user)
        for cell, home in book.spilled.items():
            if home.sheet == target and cell != home:
                self._of_cell[home].append(cell)

    def _resolve(self, reference: str, sheet: int) -> list[Area]:
        if (reference, sheet) not in self._areas:
            area, definition = self.book.area(reference, sheet), self.book.definition(reference, sheet)
            areas = (
                [area]
                if area
                else [self.book.area(part, sheet) for part in _REFERENCE.findall(definition or "")]
            )
            self._areas[reference, sheet] = [each for each in areas if each]
        return self._areas[reference, sheet]

    def _add(self, area: Area, user: Cell) -> None:
        first, last = area
        if first == last:
            self._of_cell[first].append(user)
        else:
            columns = range(first.column, last.column + 1)
            for column in columns if len(columns) <= _WIDE else [-1]:
                self._of_column[first.sheet, column].append((area, user))
