"""The parts of a formula that discount or capitalise: powers of 1 + r, and spreads such as r - g."""

from collections.abc import Mapping
from dataclasses import replace

from engine.readers.model.finding.rates import HIGHEST_RATE
from engine.readers.model.finding.terms import Discount, Spread
from engine.readers.model.finding.typed_factors import TypedFactor
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, raised, signed, total, typed

_MOST_YEARS = 500  # A larger exponent is a calendar year or a count of days.


class Compounding:
    def __init__(self, graph: Graph, typed_factors: Mapping[Cell, TypedFactor]) -> None:
        self.graph, self.typed_factors = graph, typed_factors
        self._powers: dict[Node, list[Discount] | None] = {}

    def discounts(self, node: Node | None) -> bool:
        """Whether a formula itself divides by a power of 1 + r, or by a spread."""
        if node is None:
            return False
        if node.kind in ("product", "power") and any(
            self.as_discount(part, sign) or (sign < 0 and self.as_spread(part, node))
            for part, sign in self.graph.factors(node)
        ):
            return True
        return any(map(self.discounts, node.parts))

    def as_discount(self, node: Node, sign: int) -> list[Discount] | None:
        """A factor of a product as discounting: `/(1+r)^2`, `*(1+r)^-2` or `*0.826`."""
        if sign > 0 and node.kind != "power" and node.cell not in self.typed_factors:
            return None
        if not (found := self.powers(node)):
            return None
        if sign < 0:
            return found
        years = found[0].years
        negated = years is not None and (years.number < 0 or years.text.lstrip("(").startswith("-"))
        return [each.inverse() for each in found] if negated or node.number < 1 else None

    def as_spread(self, node: Node, joined: Node) -> Spread | None:
        """A divisor of the product `joined` as the difference, or the sum, of rates."""
        plain = self.graph.plain(node)
        if plain.kind != "sum" or len(plain.parts) < 2:
            return None
        if not all(abs(part.number) < HIGHEST_RATE for part in plain.parts):
            return None
        parts = signed(plain)
        if len(parts) == 2 and parts[0][1] < 0 < parts[1][1]:
            parts.reverse()
        first = parts[0][0] if len(parts) == 2 and parts[0][1] > 0 else total(parts[:-1])
        return Spread(first, *parts[-1], node, joined) if first.number > 0 else None

    def powers(self, node: Node) -> list[Discount] | None:
        """The node as powers of 1 + a rate, each given as the discount of dividing by it."""
        if node not in self._powers:
            self._powers[node] = None  # What a circular reference meets.
            self._powers[node] = self._find_powers(node) if node.number > 0 else None
        return self._powers[node]

    def _find_powers(self, node: Node) -> list[Discount] | None:
        plain = self.graph.plain(node)
        if plain.cell and plain.cell in self.typed_factors:
            rate, time = self.typed_factors[plain.cell]
            time = time if plain.number > 1 else -time
            return [Discount(typed(rate), time, 1 / plain.number, typed_in=plain.cell)]
        if plain.kind == "power":
            return self._of_power(*plain.parts)
        return self._of_product(plain) if plain.kind == "product" else _one_plus_a_rate(plain)

    def _of_power(self, base: Node, years: Node) -> list[Discount] | None:
        inner, plain = self.powers(base), self.graph.plain(base)
        if not inner and plain.kind not in ("power", "product") and 1 < plain.number < 1 + HIGHEST_RATE:
            inner = [Discount(typed(plain.number - 1), 1.0, 1 / plain.number)]  # As in 1.1^2.
        if not inner or not abs(years.number) < _MOST_YEARS:
            return None
        n = years.number
        return [
            replace(each, time=each.time * n, weight=raised(each.weight, n), years=years) for each in inner
        ]

    def _of_product(self, product: Node) -> list[Discount] | None:
        parts = [(self.powers(part), sign) for part, sign in signed(product) if part.number != 1]
        if not parts or not all(found for found, _ in parts):
            return None
        return [each if sign > 0 else each.inverse() for found, sign in parts for each in found or ()]


def _one_plus_a_rate(node: Node) -> list[Discount] | None:
    if node.kind != "sum" or not 1 < node.number < 1 + HIGHEST_RATE:
        return None
    rest = signed(node)
    if not (ones := [(part, sign) for part, sign in rest if part.number * sign == 1]):
        return None
    rest.remove(ones[0])
    rate = rest[0][0] if len(rest) == 1 and rest[0][1] > 0 else total(rest)
    return [Discount(rate, 1.0, 1 / node.number)]
