"""Terminal values that no r - g gives away: a multiple, or a division by r alone, inside a larger amount."""

from dataclasses import dataclass, replace

from engine.readers.model.finding import labels
from engine.readers.model.finding.terminals import ExitValue
from engine.readers.model.finding.terms import Spread, Term
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import ACROSS
from engine.readers.model.spreadsheet.nodes import Node, signed, typed

# The bounds of a multiple: wide where a label names it, and narrow where only its size suggests it.
_NAMED_MULTIPLES = (0.5, 200)
_UNNAMED_MULTIPLES = (3, 100)
_TYPED_SPREADS = (0.005, 0.25)  # What r - g can be, where it is typed as one number.
_MOST_PARTS = 4  # A longer sum builds a flow from its parts.
_COUNTS_OF_METHODS = (2, 3, 4)  # Dividing by one of these takes an average.


@dataclass
class TerminalFinder:
    """Looks for a terminal value inside one amount, such as a last flow of `=FCF+multiple*EBITDA`."""

    workbook: TracedWorkbook
    rates: dict[float, Node]  # Those of the flows.
    whole: float
    is_likely: bool  # Whether the amount's size or its label already suggests a terminal value.

    def split(self, term: Term, levels: int = 4) -> list[Term]:
        """The terminal value, followed by what is left of the term. Empty if it holds none."""
        if not 0 < term.amount <= 2 * abs(self.whole):
            return []
        if found := self._as_perpetuity(term) or self._as_sale(term):
            return [found]
        if not levels:
            return []
        parts = opened(self.workbook, term)
        for part in parts:
            found_inside = self.split(part, levels - 1)
            if not found_inside and self._is_terminal_row(part, term):
                found_inside = [part]
            if found_inside:
                return [*found_inside, *(each for each in parts if each is not part)]
        return []

    def _as_perpetuity(self, term: Term) -> Term | None:
        """`=flow/r` and `=flow*1.02/0.08` capitalise too."""
        low, high = _TYPED_SPREADS
        for node, sign in term.factors:
            is_typed_spread = self.is_likely and len(self.rates) == 1 and low < node.number < high
            if sign < 0 and (node.number in self.rates or is_typed_spread):
                rate = self.rates.get(node.number) or next(iter(self.rates.values()))
                growth = typed(round(rate.number - node.number, 14))
                return replace(
                    term.without((node, sign)), spread=Spread(rate, growth, -1, node, term.path[-1])
                )
        return None

    def _as_sale(self, term: Term) -> Term | None:
        multiple = multiple_in(self.workbook, term)
        return term if multiple and (self.is_likely or is_called_multiple(self.workbook, multiple)) else None

    def _is_terminal_row(self, part: Term, of: Term) -> bool:
        """Whether it is most of a sum, and comes from a row that is labelled as the terminal value."""
        graph = self.workbook.graph
        if not (self.is_likely and part.amount > self.whole / 2 and graph.plain(of.lead).kind == "sum"):
            return False
        words = [self.workbook.labels.before(cell, ACROSS) for cell in graph.cells(part.lead)]
        return any(labels.TERMINAL.search(each) and not labels.FLOW.search(each) for each in words)


def negative_sale(workbook: TracedWorkbook, term: Term, levels: int = 4) -> list[Term]:
    """As `TerminalFinder.split`, for an exit value below zero. Only the label of its multiple tells one."""
    multiple = multiple_in(workbook, term)
    if multiple and term.amount < 0 < term.sign and is_called_multiple(workbook, multiple):
        return [term]
    parts = opened(workbook, term) if levels else []
    for part in parts if len(parts) <= _MOST_PARTS else []:
        if found := negative_sale(workbook, part, levels - 1):
            return [*found, *(each for each in parts if each is not part)]
    return []


def opened(workbook: TracedWorkbook, term: Term) -> list[Term]:
    """The term with its largest factor multiplied out by one step. Empty where that is a plain number."""
    echoes = list(workbook.graph.echoes(term.lead))
    inner, others = echoes[-1], term.without((term.lead, 1)).factors
    path = (*term.path, *(node for node in echoes if node is not term.path[-1]))
    if inner.kind == "product":
        return [replace(term, factors=(*workbook.graph.factors(inner), *others), path=path)]
    return [
        replace(term, factors=((part, 1), *others), sign=term.sign * sign, path=(*path, part))
        for part, sign in (signed(inner) if inner.kind == "sum" else [])
        if part.number
    ]


def is_called_multiple(workbook: TracedWorkbook, node: Node) -> bool:
    return bool(labels.MULTIPLE.search(workbook.says(node)))


def multiple_in(workbook: TracedWorkbook, term: Term) -> Node | None:
    if len(term.multipliers) < 2:
        return None
    low, high = _NAMED_MULTIPLES
    fitting = [node for node in term.multipliers if not _is_weight(node) and low <= abs(node.number) <= high]
    found = [node for node in fitting if is_called_multiple(workbook, node)]
    if not found:
        low, high = _UNNAMED_MULTIPLES
        found = [node for node in fitting if node is not term.lead and low <= node.number <= high]
    return min(found, key=lambda node: (not workbook.graph.is_typed(node), node.number), default=None)


def exit_value(workbook: TracedWorkbook, term: Term, *, blended: bool) -> ExitValue:
    multiple = multiple_in(workbook, term)
    others = replace(term, factors=tuple(factor for factor in term.factors if factor[0] is not multiple))
    share = 1.0
    for node, sign in others.factors if blended else ():
        if node is not others.lead and (_is_weight(node) if sign > 0 else node.number in _COUNTS_OF_METHODS):
            share *= node.number**sign
    return ExitValue(term, term.time, term.weight, share, multiple, others.lead, term.amount / share)


def _is_weight(node: Node) -> bool:
    return 0 < node.number < 1
