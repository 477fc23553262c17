"""The terminal values among a valuation's terms: perpetuities, exit multiples and their weights."""

from dataclasses import dataclass, replace

from engine.readers.model.finding import labels
from engine.readers.model.finding.terms import Spread, Term
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import ACROSS, DOWN
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close, signed, typed

_JUMP = 2.5  # A last flow so many times the one before may hide a terminal value.


@dataclass
class Terminal:
    """It adds `share` × `amount` × `weight` to the value. The audit mends the figures in place."""

    term: Term
    time: float
    weight: float
    share: float

    @property
    def amount(self) -> float:
        raise NotImplementedError

    def take(self, term: Term) -> None:
        """The same value, now that one of its factors is known to discount it."""
        self.term, self.time, self.weight = term, term.time, term.weight


@dataclass
class Perpetuity(Terminal):
    spread: Spread
    rate: Node
    growth: Node
    next_flow: float
    divisor: float
    scaled: float = 1.0  # Stands in for discounting at another rate than the flows'.

    @property
    def g(self) -> float:
        return self.rate.number - self.divisor

    @property
    def amount(self) -> float:
        return self.scaled * self.next_flow / self.divisor if self.divisor else float("nan")

    def take(self, term: Term) -> None:
        super().take(term)
        self.next_flow /= term.weight


@dataclass
class Exit(Terminal):
    """With no `multiple`, the amount is typed, or worked out in some other way."""

    multiple: Node | None
    metric: Node
    sale: float

    @property
    def amount(self) -> float:
        return self.sale

    def take(self, term: Term) -> None:
        super().take(term)
        self.sale /= term.weight


def separate(
    w: Workbook, timed: list[Term], items: list[Term]
) -> tuple[list[Term], list[Terminal], list[Term]]:
    """The flows, the terminal values, and those of the undiscounted `items` that are terminal values."""
    capitalised = [term for term in timed if term.spread]
    flows = sorted((term for term in timed if not term.spread), key=lambda term: term.time)
    rates = {each.rate.number: each.rate for term in flows for each in term.discounts}
    sales: list[Term] = []
    taken: list[Term] = []
    for term in _suspects(flows):
        others = [abs(each.amount) for each in flows if each.time < term.time][-2:]
        beside = [abs(each.amount) for each in flows if each.time == term.time and each is not term]
        jumps = abs(term.amount) > _JUMP * max(others + beside, default=float("inf"))
        pieces = _opened(w, term, term.amount, rates, jumps)
        if pieces and (not capitalised or _is_blended(w, pieces[0])):
            flows = [each for each in flows if each is not term] + pieces[1:]
            (capitalised if pieces[0].spread else sales).append(pieces[0])
        elif not capitalised and not sales and jumps and _is_called_terminal(w, term.lead):
            flows.remove(term)
            sales.append(term)
    if flows and not sales:
        for item in items:
            pieces = _opened(w, item, item.amount, rates, jumps=_is_called_terminal(w, item.lead))
            if pieces and len(pieces) == 1 and item.amount > 0:
                (capitalised if pieces[0].spread else sales).append(pieces[0])
                taken.append(item)
    if len(sales) > 1:
        raise Unreadable("it mixes several exit values")
    terminals: list[Terminal] = [_exit(w, sale, blended=bool(capitalised)) for sale in sales]
    if capitalised:
        share = 1 - sum(each.share for each in terminals)
        if share <= 1e-9:
            raise Unreadable("it adds two terminal values in full")
        terminals.insert(0, _perpetuity(capitalised, rates, share))
    return flows, terminals, taken


def _is_blended(w: Workbook, term: Term) -> bool:
    """Beside a perpetuity, a product in the last flow is an exit value only with a weight or a label."""
    multiple = _multiple(w, term)
    return bool(
        multiple and (labels.MULTIPLE.search(w.says(multiple)) or _exit(w, term, blended=True).share < 1)
    )


def _suspects(flows: list[Term]) -> list[Term]:
    """The terms of the last year or so, largest first, and the largest of all."""
    late = [term for term in flows if term.time > flows[-1].time - 1.01]
    largest = sorted(flows, key=lambda term: term.amount)[-1:]
    return sorted({*late, *largest}, key=lambda term: -term.amount)[:3]


def _is_called_terminal(w: Workbook, node: Node) -> bool:
    return bool(labels.TERMINAL.search(w.says(node))) or any(
        labels.TERMINAL.search(w.labels.before(cell, DOWN)) for cell in w.graph.cells(node)[:1]
    )


def _opened(
    w: Workbook, term: Term, whole: float, rates: dict[float, Node], jumps: bool, depth: int = 4
) -> list[Term]:
    """A terminal value inside the term's amount, followed by what is left of it."""
    if not 0 < term.amount <= 2 * abs(whole):
        return []
    for node, sign in term.factors:
        # Dividing by r alone, or by a typed spread, capitalises too.
        if sign < 0 and (node.number in rates or (jumps and len(rates) == 1 and 0.005 < node.number < 0.25)):
            rate = rates.get(node.number) or next(iter(rates.values()))
            growth = typed(round(rate.number - node.number, 14))
            rest = tuple(factor for factor in term.factors if factor != (node, sign))
            return [replace(term, factors=rest, spread=Spread(rate, growth, -1, node, term.path[-1]))]
    if (multiple := _multiple(w, term)) and (jumps or labels.MULTIPLE.search(w.says(multiple))):
        return [term]
    echoes = list(w.graph.echoes(lead := term.lead))
    inner, others = echoes[-1], [factor for factor in term.factors if factor != (lead, 1)]
    path = (*term.path, *(node for node in echoes if node is not term.path[-1]))
    if not depth or inner.kind not in ("sum", "product"):
        return []
    if inner.kind == "product":
        flattened = replace(term, factors=(*w.graph.factors(inner), *others), path=path)
        return _opened(w, flattened, whole, rates, jumps, depth - 1)
    parts = [
        replace(term, factors=((part, 1), *others), sign=term.sign * sign, path=(*path, part))
        for part, sign in signed(inner)
        if part.number
    ]
    for part in parts:
        found = _opened(w, part, whole, rates, jumps, depth - 1)
        if not found and jumps and part.amount > whole / 2 and _is_in_terminal_row(w, part.lead):
            found = [part]
        if found:
            return [*found, *(each for each in parts if each is not part)]
    return []


def _is_in_terminal_row(w: Workbook, node: Node) -> bool:
    words = [w.labels.before(cell, ACROSS) for cell in w.graph.cells(node)]
    return any(labels.TERMINAL.search(each) and not labels.FLOW.search(each) for each in words)


def _multiple(w: Workbook, term: Term) -> Node | None:
    amounts = [node for node, sign in term.factors if sign > 0 and not _is_weight(node)]
    fitting = [node for node in amounts if 0.5 <= node.number <= 200]
    named = [node for node in fitting if labels.MULTIPLE.search(w.says(node))]
    if len([node for node, sign in term.factors if sign > 0]) < 2:
        return None
    if not named:
        named = [
            node
            for node, sign in term.factors
            if sign > 0 and node is not term.lead and 3 <= node.number <= 100
        ]
    return min(named, key=lambda node: (not w.graph.is_typed(node), node.number), default=None)


def _is_weight(node: Node) -> bool:
    return 0 < node.number < 1


def _exit(w: Workbook, term: Term, *, blended: bool) -> Exit:
    multiple = _multiple(w, term)
    others = replace(term, factors=tuple(factor for factor in term.factors if factor[0] is not multiple))
    share = 1.0
    if blended:
        for node, sign in others.factors:
            if node is not others.lead and (_is_weight(node) if sign > 0 else node.number in (2, 3, 4)):
                share *= node.number**sign
    return Exit(term, term.time, term.weight, share, multiple, others.lead, term.amount / share)


def _perpetuity(terms: list[Term], rates: dict[float, Node], share: float) -> Perpetuity:
    term = max(terms, key=lambda each: abs(each.amount))
    spreads = [each.spread for each in terms if each.spread]
    spread = spreads[terms.index(term)]
    same = (close(each.factor.number, spread.factor.number) for each in spreads)
    if not all(same) or not all(close(each.weight, term.weight) for each in terms):
        raise Unreadable("it holds several different perpetuities")
    rate, growth = spread.first, spread.second
    if growth.number in rates and rate.number not in rates:
        rate, growth = growth, rate
    next_flow = sum(each.amount for each in terms) / share
    return Perpetuity(
        term, term.time, term.weight, share, spread, rate, growth, next_flow, spread.factor.number
    )
