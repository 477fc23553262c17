"""Which formulas refer to a cell, found from their text alone."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from engine.readers.model.finding.discounting_cells import cells_using
from engine.readers.model.spreadsheet.book import Area, Book, Cell

_REFERENCE = re.compile(r"""(?:'(?:[^']|'')+'!|[][\w.]+!)?[\w.$\\]+(?::[\w$]+)?(?![\w.$(])|"[^"]*\"""")
_WIDE = 64  # A range with more columns is indexed once, under _ANY_COLUMN.
_ANY_COLUMN = -1
_LARGEST_RANGE = 1000  # A larger one is a table of data, and is not looked through.


class Dependents:
    """A sheet is indexed when one of its cells is first asked about."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._indexed: set[int] = set()
        self._of_cell: dict[Cell, list[Cell]] = defaultdict(list)
        self._of_column: dict[tuple[int, int], list[tuple[Area, Cell]]] = defaultdict(list)
        self._areas: dict[tuple[str, int], list[Area]] = {}

    def of(self, cell: Cell) -> list[Cell]:
        if cell.sheet not in self._indexed:
            self._index(cell.sheet)
        ranges = self._of_column[cell.sheet, cell.column] + self._of_column[cell.sheet, _ANY_COLUMN]
        return self._of_cell.get(cell, []) + [
            user
            for (first, last), user in ranges
            if first.row <= cell.row <= last.row and first.column <= cell.column <= last.column
        ]

    def read_by(self, cell: Cell) -> Iterator[Cell]:
        """The other way: the cells that a formula names, even if it cannot be worked out."""
        for reference in _REFERENCE.findall(self.book.formula(cell)):
            for area in self._resolve(reference, cell.sheet):
                yield from area.cells() if area.size <= _LARGEST_RANGE else ()

    @cached_property
    def _all_text(self) -> list[str]:
        return ["\0".join(sheet.formulas).lower() for sheet in self.book.sheets]

    def _index(self, target: int) -> None:
        self._indexed.add(target)
        for number in range(len(self.book.sheets)):
            found = self._own_references(number) if number == target else self._references_to(target, number)
            for reference, user in found:
                self._add(reference, user, target)
        for cell, home in self.book.spilled.items():
            if home.sheet == target and cell != home:
                self._of_cell[home].append(cell)

    def _own_references(self, sheet: int) -> Iterator[tuple[str, Cell]]:
        return self._references(sheet, [at for at, _ in self.book.sheets[sheet].rare_formulas()])

    def _references_to(self, target: int, sheet: int) -> Iterator[tuple[str, Cell]]:
        """Those of another sheet that mention the target's title, or a name or a table on it."""
        book = self.book
        title = book.sheets[target].name.replace("'", "''").lower()
        names = [name for (_, name), text in book.names.items() if title in text.lower()]
        names += [name for name, table in book.tables.items() if table.sheet == target]
        if words := [word for word in (title + "!", title + "'!", *names) if word in self._all_text[sheet]]:
            mentions = re.compile("|".join(map(re.escape, [*words, title])), re.IGNORECASE)
            formulas = [at for at, text in book.sheets[sheet].rare_formulas() if mentions.search(text)]
            yield from (each for each in self._references(sheet, formulas) if mentions.search(each[0]))

    def _references(self, sheet: int, formulas: list[int]) -> Iterator[tuple[str, Cell]]:
        for user in cells_using(self.book, sheet, formulas):
            for reference in _REFERENCE.findall(self.book.formula(user)):
                yield reference, user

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
                for column in columns if len(columns) <= _WIDE else [_ANY_COLUMN]:
                    self._of_column[target, column].append((area, user))
