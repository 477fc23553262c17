"""A valuation as the workbook built it. Each fault is mended in turn, so their effects add up to the gap."""

import math
from collections import Counter
from dataclasses import dataclass, field

from engine.readers.model.finding import labels
from engine.readers.model.finding.chain import Chain
from engine.readers.model.finding.flows import Flow
from engine.readers.model.finding.terminals import Perpetuity, Terminal
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.results import Fault
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, multiplied, raised
from engine.readers.model.spreadsheet.rewrite import ITSELF, Swaps, Writer, figure

_SAME_RATE = 0.001  # Factors typed to two or three decimals tell their rate this well.


@dataclass
class Item:
    """A step of the bridge. It adds `amount` to the value."""

    kind: str  # debt, cash, net debt or other
    amount: float
    cell: Cell | None = None
    words: str = ""
    path: tuple[Node, ...] = ()
    within: "Item | None" = field(default=None, compare=False)  # The subtotal that it is a part of.


@dataclass
class Ledger:
    w: Workbook
    chain: Chain
    flows: list[Flow]
    terminals: list[Terminal]
    items: list[Item]
    value_cell: Cell | None
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tail: float = 0  # The value, at the last year that the dashboard takes, of the flows beyond it.
    first_day: float | None = None  # The valuation date, as a serial number.

    def __post_init__(self) -> None:
        self.rate = self._main_rate()
        self._before = self.headline
        self._swaps: dict[Cell, dict[Node, str | None]] = {}

    @property
    def value(self) -> float:
        terminal = sum(each.share * each.amount * each.weight for each in self.terminals)
        return sum(flow.amount * flow.weight for flow in self.flows) + terminal

    @property
    def scale(self) -> float:
        return multiplied(self.chain.last.scale)

    @property
    def headline(self) -> float:
        if not self.chain.shares:
            return self.value
        return (self.value * self.chain.last.share + sum(item.amount for item in self.items)) * self.scale

    @property
    def perpetuity(self) -> Perpetuity | None:
        return next((each for each in self.terminals if isinstance(each, Perpetuity)), None)

    @property
    def flow_terms(self) -> list[Term]:
        return [term for flow in self.flows for term in flow.terms]

    @property
    def home(self) -> Cell:
        return self.value_cell or self.chain.stages[0].cell

    def factor(self, years: float) -> float:
        return raised(1 + self.rate.number, -years)

    @property
    def has_one_rate(self) -> bool:
        return all(math.isclose(flow.weight, self.factor(flow.time), rel_tol=1e-7) for flow in self.flows)

    def headline_effect(self, amount: float) -> float:
        """What adding this much to the value would add to the headline figure."""
        return amount * self.scale * self.chain.last.share if self.chain.shares else amount

    def settle(self) -> None:
        """Accept a change that is no fault, such as the undoing of rounding."""
        self._before = self.headline

    def fault(self, code: str, cell: Cell, message: str, fix: str = "", last: Cell | None = None) -> None:
        """Record the fault that has just been mended."""
        effect, book = self.headline - self._before, self.w.book
        formula = book.formula(cell)
        shown = "=" + formula if formula else figure(self.w.graph.node(cell).number)
        known = effect if effect and math.isfinite(effect) else None
        self.faults.append(Fault(code, book.address(cell, last), message, shown, fix and "=" + fix, known))
        self.settle()

    def name(self, cell: Cell, at: Cell, last: Cell | None = None) -> str:
        return self.w.book.address(cell, last, at=at)

    def write(self, node: Node, at: Cell) -> str:
        """An input as another formula would refer to it."""
        text = Writer(self.w.book, at, fix="$").write(node)
        return f"({text})" if node.kind == "sum" or (node.kind == "same" and not text.isalnum()) else text

    def compounded(self, at: Cell, years: float) -> str:
        return f"(1+{self.write(self.rate, at)})" + ("" if years == 1 else f"^{figure(round(years, 6))}")

    def rewritten(self, cell: Cell, swaps: Swaps) -> str:
        """The cell's formula with these changes, and with those of its earlier faults."""
        made = self._swaps.setdefault(cell, {})
        for node, swap in swaps.items():
            made[node] = swap and swap.replace(ITSELF, made.get(node) or ITSELF)
        body = self.w.graph.body(cell)
        return Writer(self.w.book, cell, made).write(body) if body else ""

    def _main_rate(self) -> Node:
        """r: the rate of most flows, or failing that of the terminal value, or the cell that is called so."""
        graph, terms = self.w.graph, [*self.flow_terms, *(each.term for each in self.terminals)]
        rates = [each.rate for term in terms for each in term.discounts]
        rates += [self.perpetuity.rate] if self.perpetuity else []
        in_cells = [rate for rate in rates if not graph.is_literal(rate)]
        if not in_cells and (named := self._named_rates()):
            return self._meant_rate(named, rates[0].number)
        if not rates:
            raise Unreadable("it has no discount rate")
        counts = Counter(rate.number for rate in in_cells or rates)
        return max(in_cells or rates, key=lambda rate: counts[rate.number])

    def _meant_rate(self, named: list[Node], typed: float) -> Node:
        """The rate that typed factors follow, or else one that is no mere ingredient of another."""
        graph = self.w.graph
        nearest = sorted(named, key=lambda node: abs(node.number - typed))
        if abs(nearest[0].number - typed) < _SAME_RATE:
            return nearest[0]
        ingredients = {
            cell for node in named for cell in graph.precedents(node, 60) if cell not in graph.cells(node)
        }
        return next((node for node in nearest if node.cell not in ingredients), nearest[0])

    def _named_rates(self) -> list[Node]:
        nodes = map(self.w.graph.node, self.w.labels.figures(self.home.sheet, labels.DISCOUNT_RATE))
        return [node for node in nodes if 0.01 < node.number < 0.4]


def holder(path: tuple[Node, ...], node: Node) -> Cell | None:
    """The cell in whose formula a node of the path is written."""
    above = path[: path.index(node)] if node in path else path
    return next((each.cell for each in reversed(above) if each.cell), None)
