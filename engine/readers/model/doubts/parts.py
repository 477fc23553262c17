"""An amount, followed back through its formulas to the parts that their labels name.

With "NOPAT" =B2*(1-B1) in B3, the flow =B3+B4-B5 has four parts: the profit B2, the tax -B2*B1, B4 and -B5.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine.readers.model.doubts.vocabulary import PROFITS, UNTAXED, Role, role_of
from engine.readers.model.finding.labels import Labels
from engine.readers.model.spreadsheet.book import DOWN, Cell
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, Signed, close, multiplied, product, signed

_DEEPEST = 40  # Steps from the amount to a part. This also ends a circular reference.
_MOST_STEPS = 1500  # A formula of unlabelled cells can lead into the whole workbook.
_HIGHEST_TAX_RATE = 0.6


@dataclass(frozen=True)
class Part:
    """It adds `weight` × the node's value. `cell` is its own, or the one whose formula holds it."""

    role: Role
    node: Node
    weight: float
    cell: Cell

    @property
    def amount(self) -> float:
        return self.weight * self.node.number


@dataclass(frozen=True)
class Parts:
    every: tuple[Part, ...] = ()

    def of(self, *roles: Role) -> list[Part]:
        """Largest first."""
        return sorted((part for part in self.every if part.role in roles), key=lambda part: -abs(part.amount))

    def sum(self, *roles: Role) -> float:
        return sum((part.amount for part in self.of(*roles)), 0.0)

    @property
    def total(self) -> float:
        return self.sum(*Role)

    @property
    def are_told(self) -> bool:
        """Whether the amount is seen to be built from a profit, or from revenue and costs."""
        has_profit = self.of(*PROFITS) or (self.of(Role.REVENUE) and self.of(Role.COSTS))
        return bool(has_profit) and len({part.role for part in self.every}) > 1

    @property
    def unidentified_outflow(self) -> float:
        """It may be the tax or the spending that seems to be missing."""
        # Below a profit, "Capitalised costs" are no operating costs, and "Rate on EBIT" is no profit.
        roles = (Role.UNKNOWN, Role.COSTS) if self.of(*PROFITS) else (Role.UNKNOWN,)
        return -sum(min(part.amount, 0) for part in [*self.of(*roles), *self.of(*PROFITS)[1:]])


class CellRoles:
    """The labels of cells, and the roles that they name."""

    def __init__(self, graph: Graph, labels: Labels, *, years_run_down: bool) -> None:
        self.graph, self.labels, self.years_run_down = graph, labels, years_run_down
        self._known: dict[Cell, tuple[str, Role | None]] = {}

    def label(self, cell: Cell) -> str:
        return self._look_up(cell)[0]

    def of(self, cell: Cell) -> Role | None:
        return self._look_up(cell)[1]

    def named_cell(self, node: Node) -> Cell | None:
        """The nearest with a role, among the cells that the node repeats."""
        return next(filter(self.of, self.graph.cells(node)), None)

    def behind(self, node: Node) -> Role | None:
        return self.of(cell) if (cell := self.named_cell(node)) else None

    def _look_up(self, cell: Cell) -> tuple[str, Role | None]:
        if cell not in self._known:
            label = self.labels.of(cell)
            if self.years_run_down and not role_of(label):  # The words beside it may only name its year.
                label = self.labels.before(cell, DOWN) or label
            self._known[cell] = label, role_of(label)
        return self._known[cell]


class Splitter:
    """`scales` bounds the factors that are looked through, such as 1 + g or the length of a stub."""

    def __init__(self, roles: CellRoles, scales: tuple[float, float] = (1, 1)) -> None:
        self.roles, self.graph, self.scales = roles, roles.graph, scales
        self._steps_left = _MOST_STEPS

    def split(self, amounts: Iterable[tuple[Node, float]], cell: Cell) -> Parts:
        """The parts of a sum of nodes, each with its weight."""
        self._steps_left = _MOST_STEPS
        unknown = [Part(Role.UNKNOWN, node, weight, cell) for node, weight in amounts]
        return Parts(tuple(part for whole in unknown for part in self._split(whole, 0)))

    def _split(self, whole: Part, depth: int) -> list[Part]:
        node = whole.node
        self._steps_left -= 1
        if depth > _DEEPEST or self._steps_left < 0:
            return [whole]
        if node.cell:
            return self._of_cell(replace(whole, cell=node.cell), depth + 1)
        if node.kind == "same":
            return self._split(replace(whole, node=node.parts[0]), depth + 1)
        if node.kind == "sum":
            return self._of_sum(whole, depth + 1)
        return self._of_product(whole, depth + 1) if node.kind == "product" else [whole]

    def _of_cell(self, whole: Part, depth: int) -> list[Part]:
        role = self.roles.of(whole.cell)
        named = replace(whole, role=role or Role.UNKNOWN)
        body = self.graph.body(whole.cell)
        if not body or role not in (None, Role.AFTER_TAX, Role.OPERATING_FLOW, Role.REINVESTMENT):
            return [named]
        inner = Parts(tuple(self._split(replace(whole, node=body), depth)))
        if role is Role.AFTER_TAX:
            return _profit_and_tax(inner) or [named]
        if role is Role.OPERATING_FLOW:
            is_understood = inner.are_told
        elif role is Role.REINVESTMENT:
            is_understood = bool(inner.of(Role.CAPEX, Role.NET_CAPEX)) and not inner.of(
                Role.UNKNOWN, *PROFITS
            )
        else:
            is_understood = len(inner.of(Role.UNKNOWN)) < len(inner.every)
        return list(inner.every) if is_understood else [named]

    def _of_sum(self, whole: Part, depth: int) -> list[Part]:
        if self._is_a_change(whole.node):
            # What lies behind two years' balances nearly cancels, and is no part of the flow.
            is_working = self.roles.behind(whole.node.parts[0]) is Role.WORKING_CAPITAL
            return [replace(whole, role=Role.WORKING_CAPITAL if is_working else Role.UNKNOWN)]
        addends = (replace(whole, node=node, weight=whole.weight * sign) for node, sign in signed(whole.node))
        return [part for addend in addends for part in self._split(addend, depth)]

    def _is_a_change(self, node: Node) -> bool:
        """=C9-B9, where both stand in one line of years."""
        if sorted(node.signs) != [-1, 1]:
            return False
        one, other = (part.cell for part in node.parts)
        if not one or not other or one.sheet != other.sheet:
            return False
        return one.column == other.column if self.roles.years_run_down else one.row == other.row

    def _of_product(self, whole: Part, depth: int) -> list[Part]:
        factors = self.graph.factors(whole.node)
        if len(factors) == 1 and factors[0][1] > 0:
            return self._split(replace(whole, node=factors[0][0]), depth)
        for factor in factors:
            rest = _without(factors, factor)
            if factor[1] > 0 and (parts := self._less_a_share(whole, rest, factor[0], depth)):
                return parts
        for factor in factors:
            scale = multiplied([factor])
            if close(abs(scale), 1) or (
                self.scales[0] <= scale <= self.scales[1] and not self.roles.behind(factor[0])
            ):
                rest = _without(factors, factor)
                return self._split(replace(whole, node=rest, weight=whole.weight * scale), depth)
        return [replace(whole, role=self._role_by_ratio(factors))]

    def _role_by_ratio(self, factors: list[Signed]) -> Role:
        """In =B2*B7, a ratio such as "Capex, % of sales" names the product."""
        named = {self.roles.behind(node) for node, sign in factors if sign > 0 and abs(node.number) < 1}
        roles = [role for role in named if role and role is not Role.REVENUE]
        return roles[0] if len(roles) == 1 else Role.UNKNOWN

    def _less_a_share(self, whole: Part, amount: Node, factor: Node, depth: int) -> list[Part]:
        """amount × (1 − share), as the amount's own parts and what the share takes. Else nothing."""
        one_minus = next((each for each in self.graph.echoes(factor) if _is_one_minus(each)), None)
        if not one_minus:
            return []
        share = one_minus.parts[1]
        inner = Parts(tuple(self._split(replace(whole, node=amount), depth)))
        role = self.roles.behind(share)
        if (
            not role
            and len(inner.every) == 1
            and inner.of(Role.EBIT)
            and 0 < share.number < _HIGHEST_TAX_RATE
        ):
            role = Role.TAX
        if role not in (Role.TAX, Role.REINVESTMENT) or len(inner.of(Role.OTHER)) == len(inner.every):
            return []
        taken = Part(role, share, -whole.weight * amount.number, whole.cell)
        if role is Role.TAX and not inner.of(*PROFITS) and not inner.of(Role.DEPRECIATION):
            return [replace(whole, role=Role.PRE_TAX, node=amount), taken]
        return [*inner.every, taken]


def _is_one_minus(node: Node) -> bool:
    return node.kind == "sum" and node.signs == (1, -1) and node.parts[0].number == 1


def _without(factors: list[Signed], factor: Signed) -> Node:
    rest = list(factors)
    rest.remove(factor)
    return rest[0][0] if len(rest) == 1 and rest[0][1] > 0 else product(rest)


def _profit_and_tax(parts: Parts) -> list[Part]:
    """A profit after tax as a profit and its tax, where its formula shows no more than those."""
    others = [part for part in parts.every if part.role is not Role.TAX]
    if len(others) != 1:
        return []
    if others[0].role in (*UNTAXED, Role.AFTER_TAX):
        return list(parts.every)
    is_taxed = others[0].role is Role.UNKNOWN and parts.of(Role.TAX)
    return [replace(others[0], role=Role.PRE_TAX), *parts.of(Role.TAX)] if is_taxed else []
