"""A workbook with everything that the search has worked out about it."""

from collections import Counter

from engine.readers.model.finding.discounting_cells import ONE_PLUS, Dependents, suspects
from engine.readers.model.finding.labels import Labels
from engine.readers.model.finding.terms import Expansion
from engine.readers.model.finding.typed_factors import TypedFactor, runs, typed_over
from engine.readers.model.spreadsheet.book import Book, Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node

_MOST_CELLS = 8_000
_MOST_TRIED = 4_000


class Workbook:
    def __init__(self, book: Book) -> None:
        self.book, self.graph, self.labels = book, Graph(book), Labels(book)
        self.dependents = Dependents(book)
        self.cut_short = False
        tried, prepared = self._suspects()
        self.expansion = Expansion(self.graph, factors := self._typed_factors([*tried, *prepared]))
        seeds = [cell for cell in tried if self.expansion.discounts(self.graph.body(cell))]
        seeds += [user for cell in factors for user in self.dependents.of(cell)]
        self.live = self.expansion.live = self._downstream(seeds)

    def words(self, node: Node) -> list[str]:
        """The label of each cell that the node repeats, nearest first."""
        return [self.labels.of(cell) for cell in self.graph.cells(node)]

    def says(self, node: Node) -> str:
        return " | ".join(self.words(node))

    def is_discounted(self, cell: Cell) -> bool:
        try:
            return cell in self.live and any(term.is_timed for term in self.expansion.of_cell(cell))
        except Unreadable:
            return True

    def where(self, node: Node, otherwise: Cell | None = None) -> str:
        cell = next(iter(self.graph.cells(node)), otherwise)
        return self.book.address(cell) if cell else ""

    def _suspects(self) -> tuple[list[Cell], list[Cell]]:
        """The cells whose text suggests that they discount, and those that may prepare a divisor."""
        found = [suspects(self.book, at) for at in range(len(self.book.sheets))]
        # If there is not time for all, the sheets that hold a valuation are seldom the busiest.
        found.sort(key=lambda each: (not each.powers, len(each.powers) + len(each.divisions)))
        tried = dict.fromkeys(cell for each in found for cell in (*each.powers, *each.divisions))
        divisors = list(dict.fromkeys(cell for each in found for cell in each.divisors))[: _MOST_TRIED // 2]
        known = set(divisors)
        for cell in divisors:
            for user in self._users(cell):
                formula, grown = self.book.formula(user), self.book.number(user) or 0
                if "/" in formula or "^" in formula:
                    tried[user] = None
                elif ONE_PLUS.search(formula) and 1 < grown / (self.book.number(cell) or 1) < 1.6:
                    # The next link of a chain of (1 + r) × the year before.
                    divisors += [user] if user not in known and len(known) < _MOST_TRIED else []
                    known.add(user)
        self.cut_short = len(tried) > _MOST_TRIED
        return list(tried)[:_MOST_TRIED], divisors

    def _users(self, cell: Cell) -> list[Cell]:
        """The cell's dependents, and those of any that only repeat it."""
        users = self.dependents.of(cell)[:200]
        echoes = [user for user in users if self.book.value(user) == self.book.value(cell)]
        return users + [user for echo in echoes[:5] for user in self.dependents.of(echo)[:200]]

    def _typed_factors(self, suspects: list[Cell]) -> dict[Cell, TypedFactor]:
        calculated = Expansion(self.graph, {})

        def years(cell: Cell) -> float:
            powers = calculated.growth(self.graph.node(cell)) if self.book.formula(cell) else None
            return abs(sum(each.time for each in powers or ()))

        sheets = range(len(self.book.sheets))
        found = {cell: each for at in sheets for cell, each in runs(self.book, self.labels, at).items()}
        return typed_over(self.book, suspects, years) | found

    def _downstream(self, seeds: list[Cell]) -> dict[Cell, None]:
        """The seeds and all that depend on them, each after its precedents unless they are circular."""
        users: dict[Cell, list[Cell]] = {}
        waiting, seen = list(dict.fromkeys(seeds)), set(seeds)
        for cell in waiting:
            if len(users) >= _MOST_CELLS:
                self.cut_short = True
                break
            users[cell] = list(dict.fromkeys(self.dependents.of(cell)))[:_MOST_CELLS]
            waiting += [user for user in users[cell] if user not in seen]
            seen.update(users[cell])
        needs = Counter(user for each in users.values() for user in each)
        ordered = [cell for cell in users if not needs[cell]]
        for cell in ordered:
            needs.subtract(users[cell])
            ordered += [user for user in users[cell] if not needs[user] and user in users]
        return dict.fromkeys([*ordered, *users])
