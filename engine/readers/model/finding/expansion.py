"""Multiplies a cell's formula out into terms, through all the cells that it reads."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from engine.readers.model.finding.compounding import Compounding
from engine.readers.model.finding.terms import Discount, Spread, Term, leaf, timed_terms
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, Signed, close, signed

# These two keep a tangled workbook from taking minutes.
_MOST_TERMS = 1200
_LONGEST_PATH = 700
_TOO_LONG = "its chain of formulas is too long to follow"
_STABLE_RATE_GAP = 0.2  # A perpetuity's own rate is at most this far from the forecast's.
_TYPED_RATE_GAP = 0.015  # A factor typed to two decimals tells its rate no better.


@dataclass
class _Factors:
    """The factors of one product, by what they do."""

    discounts: list[Discount] = field(default_factory=list)
    spread: Spread | None = None
    plain: list[Signed] = field(default_factory=list)
    timed: list[tuple[Node, list[Term]]] = field(default_factory=list)  # Discounted in their own formulas.


class Expansion:
    def __init__(self, compounding: Compounding, live: Collection[Cell]) -> None:
        """Only the `live` cells are entered. Any other is a plain amount."""
        self.graph, self.compounding, self.live = compounding.graph, compounding, live
        self._known: dict[Cell, list[Term] | str] = {}

    def of_cell(self, cell: Cell) -> list[Term]:
        if cell not in self._known:
            node = self.graph.node(cell)
            self._known[cell] = [leaf(node)]  # What a circular reference meets.
            try:
                self._known[cell] = self._through(node, self.graph.body(cell))
            except Unreadable as why:
                self._known[cell] = str(why)
            except RecursionError:
                self._known[cell] = _TOO_LONG
        if isinstance(found := self._known[cell], str):
            raise Unreadable(found)
        return found

    def of(self, node: Node) -> list[Term]:
        if node.cell:
            if node.cell in self.compounding.typed_factors and node.number < 1:
                return self._of_product(node)
            return self.of_cell(node.cell) if node.cell in self.live else [leaf(node)]
        if node.kind == "same":
            return self._through(node, node.parts[0])
        if node.kind == "sum":
            found = [(term, sign) for part, sign in signed(node) for term in self.of(part)]
            return _under(
                node, [term if sign > 0 else replace(term, sign=-term.sign) for term, sign in found]
            )
        return self._of_product(node) if node.kind in ("product", "power") else [leaf(node)]

    def _through(self, node: Node, inner: Node | None) -> list[Term]:
        return _under(node, self.of(inner) if inner else [])

    def _of_product(self, node: Node) -> list[Term]:
        factors = self._sorted_factors(node)
        inner = _take_inner_terms(factors)
        if inner and any(each.number == 0 and sign > 0 for each, sign in factors.plain):
            return [leaf(node)]  # A method that is switched off.
        if _is_margin_of_safety(inner, factors.discounts):
            factors.plain += [(each.factor, -1) for each in factors.discounts if each.factor]
            factors.discounts = []
        if factors.plain or inner:
            factors.discounts = [replace(each, joined=node) for each in factors.discounts]
        return _under(node, [self._multiplied(term, factors, node) for term in inner or [Term()]])

    def _sorted_factors(self, product: Node) -> _Factors:
        found = _Factors()
        for part, sign in self.graph.factors(product):
            if discounts := self.compounding.as_discount(part, sign):
                found.discounts += [replace(each, factor=part) for each in discounts]
            elif sign < 0 and not found.spread and (spread := self.compounding.as_spread(part, product)):
                found.spread = spread
            elif sign > 0 and part is not product and timed_terms(terms := self.of(part)):
                found.timed.append((part, terms))
            elif not (part.kind == "typed" and part.number == 1):
                found.plain.append((part, sign))
        for part, terms in list(found.timed):
            if _is_discount_factor(terms):
                found.discounts += [replace(each, factor=part) for each in terms[0].discounts]
                found.timed.remove((part, terms))
        return found

    def _multiplied(self, term: Term, by: _Factors, product: Node) -> Term:
        factors, discounts = list(term.factors), [*term.discounts, *by.discounts]
        spread = by.spread or term.spread
        rates = [each.rate for each in discounts] + ([spread.first] if spread else [])
        for part, sign in by.plain:
            powers = self.compounding.powers(part) if sign > 0 and rates else None
            if powers and _moves_to_mid_year(powers, rates):
                discounts.append(replace(powers[0].inverse(), factor=part, joined=product))
            else:
                factors.append((part, sign))
        return Term(tuple(factors), term.sign, tuple(discounts), spread, term.path)


def _is_discount_factor(terms: list[Term]) -> bool:
    """Discounting with no amount, as in a cell of `=1/(1+r)^2`."""
    return len(terms) == 1 and not terms[0].factors and not terms[0].spread and terms[0].sign > 0


def _moves_to_mid_year(powers: list[Discount], rates: list[Node]) -> bool:
    """As `*(1+r)^0.5` does. A whole year at the same figure may be growth."""
    first = powers[0]
    return len(powers) == 1 and 0 < first.time < 1 and any(close(first.rate.number, r.number) for r in rates)


def _take_inner_terms(factors: _Factors) -> list[Term]:
    """The terms of the one factor that is multiplied out. Other discounted factors become plain amounts."""
    taken: list[Term] = []
    for part, terms in factors.timed:
        if (taken and taken[0].is_timed) or not _is_same_valuation(terms, factors):
            factors.plain.append((part, 1))
        else:
            taken = terms
    return taken


def _is_same_valuation(inner: list[Term], outer: _Factors) -> bool:
    """Whether an amount's own division is discounting too, and not, say, `=gross/(1+VAT)`."""
    if outer.spread:
        return len(inner) == 1 and not inner[0].spread and _share_a_rate(inner, [outer.spread.first])
    rates = [each.rate for each in outer.discounts]
    stable = [
        rate.number for term in inner if term.spread for rate in (term.spread.first, term.spread.second)
    ]
    near = any(abs(each - rate.number) < _STABLE_RATE_GAP for each in stable for rate in rates)
    return not rates or near or _share_a_rate(inner, rates)


def _is_margin_of_safety(terms: list[Term], discounts: list[Discount]) -> bool:
    """A finished value over 1 + x, as in `=value/(1+25%)`."""
    if len(timed_terms(terms)) < 2 or len(discounts) != 1:
        return False
    [discount] = discounts
    if discount.years or _share_a_rate(terms, [discount.rate]):
        return False
    rolled_back = sum(not term.discounts for term in terms) == 1  # =(flow + next year's value)/(1+r)
    return not rolled_back and discount.factor is not None and discount.factor.number > 1


def _share_a_rate(terms: list[Term], rates: list[Node]) -> bool:
    return any(
        abs(each.rate.number - rate.number) < (_TYPED_RATE_GAP if each.typed_in else 1e-9)
        for term in terms
        for each in term.discounts
        for rate in rates
    )


def _under(node: Node, terms: list[Term]) -> list[Term]:
    """The terms, with the node on top of their paths. An undiscounted `=EBIT-tax` stays one amount."""
    if not timed_terms(terms):
        return [leaf(node)]
    if len(terms) > _MOST_TERMS or any(len(term.path) > _LONGEST_PATH for term in terms):
        raise Unreadable(_TOO_LONG)
    return [Term(t.factors, t.sign, t.discounts, t.spread, (node, *t.path)) for t in terms]
