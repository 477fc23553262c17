"""A term: an amount, what discounts it and what capitalises it. A valuation is a sum of terms.

`=B7/(1+r) + B7*(1+g)/(r-g)/(1+r)` has two. Both are discounted for a year, and the second has the spread
r - g. Every layout gives the same terms, so the later steps need not know the layout.
"""

import math
from dataclasses import dataclass, replace

from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node, Signed, multiplied, raised, typed


@dataclass(frozen=True)
class Discount:
    """Division by (1 + rate)^time. In `=B7/(1+r)^2`, `factor` is the power and `joined` is the quotient."""

    rate: Node
    time: float
    weight: float  # The discount factor, as a number.
    years: Node | None = None  # The exponent.
    typed_in: Cell | None = None  # Where the factor is a typed number.
    factor: Node | None = None
    joined: Node | None = None

    def inverse(self) -> "Discount":
        return replace(self, time=-self.time, weight=raised(self.weight, -1))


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
        """Whether it is discounted or capitalised. Debt and cash are neither."""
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
    def rates(self) -> list[Node]:
        return [each.rate for each in self.discounts]

    @property
    def marks(self) -> frozenset[Node]:
        """The products that discount or capitalise it. They identify it in every cell that holds it."""
        joins = [each.joined for each in self.discounts] + [self.spread and self.spread.joined]
        return frozenset(node for node in joins if node)

    @property
    def multipliers(self) -> list[Node]:
        return [node for node, sign in self.factors if sign > 0]

    @property
    def lead(self) -> Node:
        """The largest factor: the amount, as against a weight or 1 + g."""
        return max(self.multipliers, key=lambda node: abs(node.number), default=typed(1.0))

    @property
    def cells(self) -> list[Cell]:
        return [node.cell for node in self.path if node.cell]

    def without(self, factor: Signed) -> "Term":
        return replace(self, factors=tuple(each for each in self.factors if each != factor))


def leaf(node: Node) -> Term:
    """The node as one plain amount."""
    return Term(((node, 1),), path=(node,))


def timed_terms(terms: list[Term]) -> list[Term]:
    return [term for term in terms if term.is_timed]


def nodes_of(terms: list[Term]) -> set[Node]:
    return {node for term in terms for node in term.path}


def meeting_point(terms: list[Term]) -> Node | None:
    """The innermost part of a formula that holds all of these terms: usually their sum."""
    common = [node for node in terms[0].path if all(node in term.path for term in terms)]
    return common[-1] if common else None


def holder(path: tuple[Node, ...], node: Node) -> Cell | None:
    """The cell in whose formula a node of the path is written."""
    above = path[: path.index(node)] if node in path else path
    return next((each.cell for each in reversed(above) if each.cell), None)
