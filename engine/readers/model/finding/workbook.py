"""A workbook with its discounting traced: which cells discount, and which depend on those."""

from collections import Counter

from engine.readers.model.finding.compounding import Compounding
from engine.readers.model.finding.dependents import Dependents
from engine.readers.model.finding.discounting_cells import ONE_PLUS, suspects
from engine.readers.model.finding.expansion import Expansion
from engine.readers.model.finding.labels import Labels
from engine.readers.model.finding.rates import HIGHEST_RATE
from engine.readers.model.finding.terms import timed_terms
from engine.readers.model.finding.typed_factors import TypedFactor, runs, typed_over
from engine.readers.model.spreadsheet.book import Book, Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node

# These keep the search of a large workbook to a second or two.
_MOST_CELLS = 8_000
_MOST_TRIED = 4_000
_MOST_USERS = 200
_MOST_ECHOES = 5


class TracedWorkbook:
    def __init__(self, book: Book) -> None:
        self.book, self.graph, self.labels = book, Graph(book), Labels(book)
        self.dependents = Dependents(book)
        self.cut_short = False
        tried, divisors = self._suspects()
        self.suspects = tried
        factors = self._typed_factors([*tried, *divisors])
        self.compounding = Compounding(self.graph, factors)
        discounting = [cell for cell in tried if self.compounding.discounts(self.graph.body(cell))]
        discounting += [user for cell in factors for user in self.dependents.of(cell)]
        self.live = self._downstream(discounting)  # The only cells that can hold a valuation.
        self.expansion = Expansion(self.compounding, self.live)

    def words(self, node: Node) -> list[str]:
        """The label of each cell that the node repeats, nearest first."""
        return [self.labels.of(cell) for cell in self.graph.cells(node)]

    def says(self, node: Node) -> str:
        return " | ".join(self.words(node))

    def first_cell(self, node: Node) -> Cell | None:
        return next(iter(self.graph.cells(node)), None)

    def origins(self, cell: Cell) -> list[Cell]:
        """The cell, then each that it merely repeats."""
        return self.graph.cells(self.graph.node(cell))

    def is_quoted(self, cell: Cell) -> bool:
        """Whether a summary points to the cell: another cell repeats it, or another sheet reads it."""
        users = self.dependents.of(cell)[:_MOST_USERS]
        return any(user.sheet != cell.sheet or cell in self.origins(user) for user in users)

    def is_discounted(self, cell: Cell) -> bool:
        try:
            return cell in self.live and bool(timed_terms(self.expansion.of_cell(cell)))
        except Unreadable:
            return True

    def where(self, node: Node, otherwise: Cell | None = None) -> str:
        cell = self.first_cell(node) or otherwise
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
                formula = self.book.formula(user)
                if "/" in formula or "^" in formula:
                    tried[user] = None
                elif user not in known and len(known) < _MOST_TRIED and self._compounds(user, cell):
                    divisors.append(user)
                    known.add(user)
        self.cut_short = len(tried) > _MOST_TRIED
        return list(tried)[:_MOST_TRIED], divisors

    def _compounds(self, cell: Cell, before: Cell) -> bool:
        """Whether the cell may be the next link of a chain of `=before*(1+r)`."""
        step = (self.book.number(cell) or 0) / (self.book.number(before) or 1)
        return bool(ONE_PLUS.search(self.book.formula(cell))) and 1 < step < 1 + HIGHEST_RATE

    def _users(self, cell: Cell) -> list[Cell]:
        """The cell's dependents, and those of any that only repeat it."""
        users = self.dependents.of(cell)[:_MOST_USERS]
        echoes = [user for user in users if self.book.value(user) == self.book.value(cell)][:_MOST_ECHOES]
        return users + [user for echo in echoes for user in self.dependents.of(echo)[:_MOST_USERS]]

    def _typed_factors(self, suspects: list[Cell]) -> dict[Cell, TypedFactor]:
        calculated = Compounding(self.graph, {})

        def years(cell: Cell) -> float:
            powers = calculated.powers(self.graph.node(cell)) if self.book.formula(cell) else None
            return abs(sum(each.time for each in powers or ()))

        sheets = range(len(self.book.sheets))
        found = {cell: each for at in sheets for cell, each in runs(self.book, self.labels, at).items()}
        return typed_over(self.book, suspects, years) | found

    def _downstream(self, starts: list[Cell]) -> dict[Cell, None]:
        """These cells and all that depend on them."""
        users: dict[Cell, list[Cell]] = {}
        waiting, seen = list(dict.fromkeys(starts)), set(starts)
        for cell in waiting:
            if len(users) >= _MOST_CELLS:
                self.cut_short = True
                break
            users[cell] = list(dict.fromkeys(self.dependents.of(cell)))[:_MOST_CELLS]
            waiting += [user for user in users[cell] if user not in seen]
            seen.update(users[cell])
        return _precedents_first(users)


def _precedents_first(users: dict[Cell, list[Cell]]) -> dict[Cell, None]:
    """The cells, each after its precedents unless they are circular."""
    needs = Counter(user for each in users.values() for user in each)
    ordered = [cell for cell in users if not needs[cell]]
    for cell in ordered:
        needs.subtract(users[cell])
        ordered += [user for user in users[cell] if not needs[user] and user in users]
    return dict.fromkeys([*ordered, *users])
