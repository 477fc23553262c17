"""Arithmetic as sums, products and powers, each with its value. Every function is reduced to these."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.worksheet import Value

Kind = Literal["typed", "cell", "sum", "product", "power", "same", "opaque"]


@dataclass(eq=False, slots=True)
class Node:
    """One step of a formula. =B2*(1-B3) is the product of a cell and of a sum, in brackets.

    | kind    | It is                                                                       |
    | typed   | a number or text written into the formula                                   |
    | cell    | a reference                                                                 |
    | sum     | its `parts`, each added or subtracted as `signs` says                       |
    | product | its `parts`, each multiplied or divided by as `signs` says                  |
    | power   | its first part to the power of its second                                   |
    | same    | its one part, handed on by brackets, ROUND or the chosen branch of an IF    |
    | opaque  | the result of a function that is no arithmetic, such as YEAR or MATCH       |
    """

    kind: Kind
    value: Value
    parts: tuple["Node", ...] = ()
    signs: tuple[int, ...] = ()
    cell: Cell | None = None  # The cell that a reference points to.
    text: str = ""  # As the formula has it; empty for the steps inside a function.
    function: str = ""

    @property
    def is_error(self) -> bool:
        return isinstance(self.value, float) and math.isnan(self.value)

    @property
    def number(self) -> float:
        if isinstance(self.value, str):
            try:
                return float(self.value.removesuffix("%")) / (100 if self.value.endswith("%") else 1)
            except ValueError:
                return math.nan
        return self.value or 0.0


Signed = tuple[Node, int]
Grid = list[list[Node]]


def typed(value: Value) -> Node:
    return Node("typed", value)


def opaque(value: Value) -> Node:
    return Node("opaque", value if isinstance(value, str) or value is None else float(value))


def same(node: Node, value: Value = None) -> Node:
    return Node("same", node.value if value is None else value, (node,))


def total(parts: Iterable[Signed]) -> Node:
    nodes, signs = _unzipped(parts)
    return Node("sum", float(sum(n.number * s for n, s in zip(nodes, signs, strict=True))), nodes, signs)


def product(parts: Iterable[Signed]) -> Node:
    nodes, signs = _unzipped(parts)
    return Node("product", multiplied(zip(nodes, signs, strict=True)), nodes, signs)


def power(base: Node, exponent: Node) -> Node:
    return Node("power", raised(base.number, exponent.number), (base, exponent))


def discounted(amount: Node, rate: Node, years: Node) -> Node:
    return product([(amount, 1), (power(total([(typed(1.0), 1), (rate, 1)]), years), -1)])


def multiplied(parts: Iterable[Signed]) -> float:
    return math.prod((n.number if sign > 0 else raised(n.number, -1) for n, sign in parts), start=1.0)


def raised(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        return math.nan


def close(one: float, other: float, within: float = 1e-9) -> bool:
    """Two errors count as equal."""
    return math.isclose(one, other, rel_tol=within, abs_tol=1e-12) or (math.isnan(one) and math.isnan(other))


def signed(node: Node) -> list[Signed]:
    return list(zip(node.parts, node.signs, strict=True))


def _unzipped(parts: Iterable[Signed]) -> tuple[tuple[Node, ...], tuple[int, ...]]:
    listed = list(parts)
    return tuple(node for node, _ in listed), tuple(sign for _, sign in listed)
