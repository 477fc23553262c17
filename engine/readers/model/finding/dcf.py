"""A valuation as the workbook built it. The checks correct it in turn, so their effects add up to the gap."""

import math
from dataclasses import dataclass, field, replace

from engine.readers.model.finding.bridge import BridgeItem
from engine.readers.model.finding.chain import Chain
from engine.readers.model.finding.discount_rate import main_rate
from engine.readers.model.finding.flows import Flow
from engine.readers.model.finding.terminals import PerpetuityValue, TerminalValue
from engine.readers.model.finding.terms import Term, holder
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.results import Fault
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.nodes import Node, multiplied, raised
from engine.readers.model.spreadsheet.rewrite import ITSELF, Swaps, Writer, figure

ROUNDING = 1e-3  # Two values this close differ only by the workbook's rounding.


@dataclass
class Dcf:
    workbook: TracedWorkbook
    chain: Chain
    flows: list[Flow]
    terminals: list[TerminalValue]
    items: list[BridgeItem]
    value_cell: Cell | None  # None where one formula goes straight on to equity or to a share.
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # What looks wrong, but cannot be named.
    repeated_terminal: Term | None = None  # A terminal value that is added again, undiscounted.
    valuation_day: float | None = None  # As a serial number.

    def __post_init__(self) -> None:
        self.book, self.graph, self.labels = self.workbook.book, self.workbook.graph, self.workbook.labels
        terms = [*self.flow_terms, *(each.term for each in self.terminals)]
        rates = [rate for term in terms for rate in term.rates]
        rates += [self.perpetuity.rate] if self.perpetuity else []
        self.rate = main_rate(self.workbook, rates, self.home.sheet)
        self.flows_as_built = len(self.flows)
        self._before = self.headline
        self._swaps: dict[Cell, dict[Node, str | None]] = {}

    # What it is worth, as corrected so far.

    @property
    def value(self) -> float:
        terminal = sum(each.share * each.amount * each.weight for each in self.terminals)
        repeated = self.repeated_terminal.amount if self.repeated_terminal else 0
        return sum(flow.amount * flow.weight for flow in self.flows) + terminal + repeated

    @property
    def scale(self) -> float:
        return multiplied(self.chain.last.scale)

    @property
    def result(self) -> float:
        """What the chain's last cell gives: equity, or a share's value."""
        return (self.value * self.chain.last.share + sum(item.amount for item in self.items)) * self.scale

    @property
    def headline(self) -> float:
        return self.result if self.chain.shares else self.value

    def headline_effect(self, amount: float) -> float:
        """What adding this much to the value would add to the headline figure."""
        return amount * self.scale * self.chain.last.share if self.chain.shares else amount

    # Its parts.

    @property
    def perpetuity(self) -> PerpetuityValue | None:
        return next((each for each in self.terminals if isinstance(each, PerpetuityValue)), None)

    @property
    def flow_terms(self) -> list[Term]:
        return [term for flow in self.flows for term in flow.terms]

    @property
    def flow_cells(self) -> list[Cell]:
        return [flow.cell for flow in self.flows if flow.cell]

    @property
    def flow_words(self) -> str:
        """What the workbook calls its flows."""
        if cells := self.flow_cells:
            step = ACROSS if cells[0].column != cells[-1].column or len(cells) == 1 else DOWN
            return " | ".join(self.labels.before(cell, step) for cell in self.workbook.origins(cells[0]))
        return " | ".join(self.labels.of(cell) for cell in self.graph.precedents(self.chain.timed[0].lead, 3))

    @property
    def home(self) -> Cell:
        """The cell by which the valuation is known."""
        return self.value_cell or self.chain.stages[0].cell

    def cell_of(self, path: tuple[Node, ...], node: Node) -> Cell:
        """The cell in whose formula a node of the path is written."""
        return holder(path, node) or self.home

    def uses(self, cell: Cell, node: Node) -> int:
        """How often the node is written in the cell's own formula."""
        parts = [body] if (body := self.graph.body(cell)) else []
        for each in parts:
            parts += each.parts
        return parts.count(node)

    def factor(self, years: float) -> float:
        return raised(1 + self.rate.number, -years)

    @property
    def has_one_rate(self) -> bool:
        return all(math.isclose(flow.weight, self.factor(flow.time), rel_tol=1e-7) for flow in self.flows)

    # Recording a correction.

    def fault(self, code: str, cell: Cell, message: str, fix: str = "", last: Cell | None = None) -> None:
        """Record the fault that has just been corrected. Its effect is the change since the one before."""
        effect, formula = self.headline - self._before, self.book.formula(cell)
        shown = "=" + formula if formula else figure(self.graph.node(cell).number)
        known = effect if effect and math.isfinite(effect) else None
        self.faults.append(
            Fault(code, self.book.address(cell, last), message, shown, fix and "=" + fix, known)
        )
        self.accept()

    def fault_in_cells(
        self, code: str, message: str, fixes: dict[Cell, str], last: Cell | None = None
    ) -> None:
        """Record one fault that takes a formula in each of several cells."""
        (first, fix), *others = fixes.items()
        self.fault(code, first, message, fix, last)
        written = tuple((self.book.address(cell), "=" + formula) for cell, formula in others if formula)
        self.faults[-1] = replace(self.faults[-1], other_fixes=written)

    def accept(self) -> None:
        """Accept a change that is no fault, such as the undoing of rounding."""
        self._before = self.headline

    def has_fault(self, code: str) -> bool:
        return any(fault.code == code for fault in self.faults)

    # Writing the formula to suggest for the cell `at`.

    def reference(self, cell: Cell, at: Cell, last: Cell | None = None) -> str:
        return self.book.address(cell, last, at=at)

    def write(self, node: Node, at: Cell) -> str:
        """An input, with absolute references."""
        text = Writer(self.book, at, fix="$").write(node)
        return f"({text})" if node.kind == "sum" or (node.kind == "same" and not text.isalnum()) else text

    def compounded(self, at: Cell, years: float) -> str:
        return f"(1+{self.write(self.rate, at)})" + ("" if years == 1 else f"^{figure(round(years, 6))}")

    def rewritten(self, at: Cell, swaps: Swaps) -> str:
        """The cell's formula with these changes, and with those of its earlier faults."""
        made = self._swaps.setdefault(at, {})
        for node, swap in swaps.items():
            made[node] = swap and swap.replace(ITSELF, made.get(node) or ITSELF)
        body = self.graph.body(at)
        return Writer(self.book, at, made).write(body) if body else ""

    def rewritten_within(self, at: Cell, part: Node, swaps: Swaps) -> str:
        """The same, where the formula may also use the replaced cells outside this part, and rightly."""
        if self.uses(at, part) and any(self.uses(at, node) > 1 for node in swaps):
            return self.rewritten(at, {part: Writer(self.book, at, swaps).write(part)})
        return self.rewritten(at, swaps)
