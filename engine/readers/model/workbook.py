"""A workbook with everything that the search has worked out about it."""

from collections.abc import Iterator

from engine.readers.model.book import Book, Cell
from engine.readers.model.graph import Graph
from engine.readers.model.labels import Labels
from engine.readers.model.nodes import Node
from engine.readers.model.seeds import Dependents, matching, typed_factors
from engine.readers.model.terms import Expansion

MOST_CELLS = 6_000
_MOST_TRIED = 4_000


class Workbook:
    def __init__(self, book: Book) -> None:
        self.book, self.graph, self.labels = book, Graph(book), Labels(book)
        self.dependents = Dependents(book)
        sheets = range(len(book.sheets))
        factors = {
            cell: found for at in sheets for cell, found in typed_factors(book, self.labels, at).items()
        }
        self.expansion = Expansion(self.graph, factors)
        self.cut_short = False
        self.live = self.expansion.live = self._follow()

    def words(self, node: Node) -> list[str]:
        """The label of each cell that the node repeats, nearest first."""
        return [self.labels.of(cell) for cell in self.graph.cells(node)]

    def says(self, node: Node) -> str:
        return " | ".join(self.words(node))

    def where(self, node: Node, otherwise: Cell | None = None) -> str:
        cell = next(iter(self.graph.cells(node)), otherwise)
        return self.book.address(cell) if cell else ""

    def _follow(self) -> dict[Cell, None]:
        """Every cell that discounts or capitalises something, and every cell downstream, nearest first."""
        found = dict.fromkeys(self._seeds())
        waiting = list(found)
        for cell in waiting:
            if len(found) > MOST_CELLS:
                self.cut_short = True
                break
            fresh = [each for each in dict.fromkeys(self.dependents.of(cell)) if each not in found]
            found |= dict.fromkeys(fresh)
            waiting += fresh
        return dict.fromkeys(list(found)[: 2 * MOST_CELLS])

    def _seeds(self) -> Iterator[Cell]:
        suspects = [matching(self.book, at) for at in range(len(self.book.sheets))]
        # If there is not time for all, the sheets that hold a valuation are seldom the busiest.
        suspects.sort(key=lambda found: len(found[0]))
        tried = dict.fromkeys(cell for discounting, _ in suspects for cell in discounting)
        prepared = [cell for _, preparing in suspects for cell in preparing[:_MOST_TRIED]]
        for cell in prepared[:_MOST_TRIED]:
            for user in self._users(cell):
                if "/" in (formula := self.book.formula(user)) or "^" in formula:
                    tried[user] = None
        self.cut_short = len(tried) > _MOST_TRIED
        yield from (c for c in list(tried)[:_MOST_TRIED] if self.expansion.discounts(self.graph.body(c)))
        yield from (user for cell in self.expansion.typed_factors for user in self.dependents.of(cell))

    def _users(self, cell: Cell) -> list[Cell]:
        """The cell's dependents, and those of any that only repeat it."""
        users = self.dependents.of(cell)[:200]
        echoes = [user for user in users if self.book.value(user) == self.book.value(cell)]
        return users + [user for echo in echoes[:5] for user in self.dependents.of(echo)[:200]]
