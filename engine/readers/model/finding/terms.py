"""A cell's value, multiplied out into terms: each an amount, what discounts it and what capitalises it.

This is the whole of what a valuation does, whatever its layout, so later steps look at terms alone.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from engine.readers.model.finding.typed_factors import TypedFactor
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import (
    Node,
    Signed,
    close,
    multiplied,
    raised,
    signed,
    total,
    typed,
)

_MOST_TERMS = 1200
_LONGEST_PATH = 700
_STABLE_RATE_GAP = 0.2
TOO_LONG = "its chain of formulas is too long to follow"


@dataclass(frozen=True)
class Discount:
    """Division by (1 + rate)^time. `factor` does it, in the product `joined` where it meets an amount."""

    rate: Node
    time: float
    weight: float
    years: Node | None = None
    typed_in: Cell | None = None
    factor: Node | None = None
    joined: Node | None = None


@dataclass(frozen=True)
class Spread:
    """Division by `first` - `second`, which should be r - g. `sign` is 1 where they are added instead."""

    first: Node
    second: Node
    sign: int
    factor: Node
    joined: Node


@dataclass(frozen=True, eq=False)
class Term:
    factors: tuple[Signed, ...] = ()
    sign: int = 1
    discounts: tuple[Discount, ...] = ()
    spread: Spread | None = None
    path: tuple[Node, ...] = ()  # From the cell that was multiplied out, downwards.

    @property
    def is_timed(self) -> bool:
        return bool(self.discounts or self.spread)

    @property
    def amount(self) -> float:
        return self.sign * multiplied(self.factors)

    @property
    def weight(self) -> float:
        return math.prod((each.weight for each in self.discounts), start=1.0)

    @property
    def time(self) -> float:
        return sum((each.time for each in self.discounts), 0.0)

    @property
    def value(self) -> float:
        return self.amount * self.weight * (raised(self.spread.factor.number, -1) if self.spread else 1)

    @property
    def marks(self) -> frozenset[Node]:
        """The products that time it. They are the same in every cell that holds the term."""
        joins = [each.joined for each in self.discounts] + [self.spread and self.spread.joined]
        return frozenset(node for node in joins if node)

    @property
    def lead(self) -> Node:
        """The largest factor: the amount, as against a weight or 1 + g."""
        return max(
            (node for node, sign in self.factors if sign > 0), key=lambda n: abs(n.number), default=typed(1.0)
        )

    @property
    def cells(self) -> list[Cell]:
        return [node.cell for node in self.path if node.cell]


def leaf(node: Node) -> Term:
    return Term(((node, 1),), path=(node,))


class Expansion:
    def __init__(self, graph: Graph, typed_factors: Mapping[Cell, TypedFactor]) -> None:
        self.graph, self.typed_factors = graph, typed_factors
        self.live: Collection[Cell] = ()  # Any other cell is an amount, and is not entered.
        self._known: dict[Cell, list[Term] | str] = {}
        self._growths: dict[Node, list[Discount] | None] = {}

    def discounts(self, node: Node | None) -> bool:
        """Whether a formula itself divides by a power of 1 + r, or by a spread."""
        if node is None:
            return False
        if node.kind in ("product", "power") and any(
            self._as_discount(part, sign) or (sign < 0 and self._as_spread(part, node))
            for part, sign in self.graph.factors(node)
        ):
            return True
        return any(map(self.discounts, node.parts))

    def of_cell(self, cell: Cell) -> list[Term]:
        if cell not in self._known:
            node = self.graph.node(cell)
            self._known[cell] = [leaf(node)]  # What a circular reference meets.
            try:
                self._known[cell] = self._under(node, self.graph.body(cell))
            except Unreadable as why:
                self._known[cell] = str(why)
            except RecursionError:
                self._known[cell] = TOO_LONG
        if isinstance(found := self._known[cell], str):
            raise Unreadable(found)
        return found

    def of(self, node: Node) -> list[Term]:
        if node.cell:
            if node.cell in self.typed_factors and node.number < 1:
                return self._of_product(node)
            return self.of_cell(node.cell) if node.cell in self.live else [leaf(node)]
        if node.kind == "same":
            return self._under(node, node.parts[0])
        if node.kind == "sum":
            found = [(term, sign) for part, sign in signed(node) for term in self.of(part)]
            return _wrapped(
                node, [term if sign > 0 else replace(term, sign=-term.sign) for term, sign in found]
            )
        return self._of_product(node) if node.kind in ("product", "power") else [leaf(node)]

    def _under(self, node: Node, inner: Node | None) -> list[Term]:
        return _wrapped(node, self.of(inner) if inner else [])

    def _of_product(self, node: Node) -> list[Term]:
        discounts: list[Discount] = []
        spread, plain, timed = None, [], []
        for part, sign in self.graph.factors(node):
            if found := self._as_discount(part, sign):
                discounts += [replace(each, factor=part) for each in found]
            elif sign < 0 and not spread and (spread := self._as_spread(part, node)):
                continue
            elif sign > 0 and part is not node and any(term.is_timed for term in self.of(part)):
                timed.append((part, self.of(part)))
            elif not (part.kind == "typed" and part.number == 1):
                plain.append((part, sign))
        for part, terms in list(timed):
            if len(terms) == 1 and not terms[0].factors and not terms[0].spread and terms[0].sign > 0:
                discounts += [replace(each, factor=part) for each in terms[0].discounts]
                timed.remove((part, terms))

        terms = [Term()]
        for part, inner in timed:
            if terms[0].is_timed or not self._belongs(inner, discounts, spread):
                plain.append((part, 1))
            else:
                terms = inner
        if terms[0].path and any(each.number == 0 and sign > 0 for each, sign in plain):
            return [leaf(node)]  # A method that is switched off.
        if sum(term.is_timed for term in terms) > 1 and self._is_a_haircut(terms, discounts):
            plain += [(each.factor, -1) for each in discounts if each.factor]
            discounts = []
        if plain or terms[0].path:
            discounts = [replace(each, joined=node) for each in discounts]
        return _wrapped(node, [self._times(term, plain, discounts, spread, node) for term in terms])

    def _belongs(self, inner: list[Term], discounts: list[Discount], spread: Spread | None) -> bool:
        """Whether an amount's own division is discounting too, rather than, say, the removal of a tax."""
        if spread:
            return len(inner) == 1 and not inner[0].spread and _share_a_rate(inner, [spread.first])
        rates = [each.rate for each in discounts]
        spreads = [
            rate.number for term in inner if term.spread for rate in (term.spread.first, term.spread.second)
        ]
        near = any(abs(each - rate.number) < _STABLE_RATE_GAP for each in spreads for rate in rates)
        return not rates or near or _share_a_rate(inner, rates)

    def _is_a_haircut(self, terms: list[Term], discounts: list[Discount]) -> bool:
        """A finished value over 1 + x, such as a margin of safety."""
        if len(discounts) != 1 or discounts[0].years or _share_a_rate(terms, [discounts[0].rate]):
            return False
        rolled_back = sum(not term.discounts for term in terms) == 1
        return not rolled_back and discounts[0].factor is not None and discounts[0].factor.number > 1

    def _times(
        self, term: Term, plain: list[Signed], discounts: list[Discount], spread: Spread | None, node: Node
    ) -> Term:
        factors, discounts = list(term.factors), [*term.discounts, *discounts]
        spread = spread or term.spread
        rates = [each.rate for each in discounts] + ([spread.first] if spread else [])
        for part, sign in plain:
            # (1 + r)^0.5 moves a flow to mid-year. A whole year at the same figure may be growth.
            grows = self.growth(part) if sign > 0 and rates else None
            if grows and len(grows) == 1 and 0 < grows[0].time < 1 and _among(grows[0].rate, rates):
                discounts.append(replace(_inverse(grows[0]), factor=part, joined=node))
            else:
                factors.append((part, sign))
        return Term(tuple(factors), term.sign, tuple(discounts), spread, term.path)

    def _as_discount(self, node: Node, sign: int) -> list[Discount] | None:
        if sign > 0 and node.kind != "power" and node.cell not in self.typed_factors:
            return None
        if not (found := self.growth(node)):
            return None
        if sign < 0:
            return found
        years = found[0].years
        negated = years is not None and (years.number < 0 or years.text.lstrip("(").startswith("-"))
        return [_inverse(each) for each in found] if negated or node.number < 1 else None

    def growth(self, node: Node) -> list[Discount] | None:
        """The node as powers of 1 + a rate, each given as the discount of dividing by it."""
        if node not in self._growths:
            self._growths[node] = None
            self._growths[node] = self._find_growth(node) if node.number > 0 else None
        return self._growths[node]

    def _find_growth(self, node: Node, is_base: bool = False) -> list[Discount] | None:
        plain = self.graph.plain(node)
        if plain.cell in self.typed_factors and plain.cell:
            rate, time = self.typed_factors[plain.cell]
            time = time if plain.number > 1 else -time
            return [Discount(typed(rate), time, 1 / plain.number, typed_in=plain.cell)]
        if plain.kind == "power":
            base, years = plain.parts
            inner = self.growth(base) or self._find_growth(base, is_base=True)
            if not inner or not abs(years.number) < 500:
                return None
            n = years.number
            return [
                replace(each, time=each.time * n, weight=raised(each.weight, n), years=years)
                for each in inner
            ]
        if plain.kind == "product":
            parts = [(self.growth(part), sign) for part, sign in signed(plain) if part.number != 1]
            if not parts or not all(found for found, _ in parts):
                return None
            return [each if sign > 0 else _inverse(each) for found, sign in parts for each in found or ()]
        if not 1 < plain.number < 1.6:
            return None
        if plain.kind == "sum" and (
            ones := [each for each in signed(plain) if each[0].number * each[1] == 1]
        ):
            rest = signed(plain)
            rest.remove(ones[0])
            own = rest[0][0] if len(rest) == 1 and rest[0][1] > 0 else total(rest)
            return [Discount(own, 1.0, 1 / plain.number)]
        return [Discount(typed(plain.number - 1), 1.0, 1 / plain.number)] if is_base else None

    def _as_spread(self, node: Node, joined: Node) -> Spread | None:
        plain = self.graph.plain(node)
        if plain.kind != "sum" or len(plain.parts) < 2 or not all(abs(p.number) < 0.6 for p in plain.parts):
            return None
        parts = signed(plain)
        if len(parts) == 2 and parts[0][1] < 0 < parts[1][1]:
            parts.reverse()
        first = parts[0][0] if len(parts) == 2 and parts[0][1] > 0 else total(parts[:-1])
        return Spread(first, *parts[-1], node, joined) if first.number > 0 else None


def _inverse(discount: Discount) -> Discount:
    return replace(discount, time=-discount.time, weight=raised(discount.weight, -1))


def _among(rate: Node, rates: list[Node]) -> bool:
    return any(close(rate.number, other.number) for other in rates)


def _share_a_rate(terms: list[Term], rates: list[Node]) -> bool:
    return any(
        abs(each.rate.number - rate.number) < (0.015 if each.typed_in else 1e-9)
        for term in terms
        for each in term.discounts
        for rate in rates
    )


def _wrapped(node: Node, terms: list[Term]) -> list[Term]:
    """The terms as they stand under a node. What nothing times stays one amount."""
    if not any(term.is_timed for term in terms):
        return [leaf(node)]
    if len(terms) > _MOST_TERMS or any(len(term.path) > _LONGEST_PATH for term in terms):
        raise Unreadable(TOO_LONG)
    return [Term(t.factors, t.sign, t.discounts, t.spread, (node, *t.path)) for t in terms]
