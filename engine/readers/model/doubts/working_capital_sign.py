"""A rise in working capital adds to the flow.

    Wrong   =NOPAT + depreciation - capex + (working capital - last year's)
    Right   =NOPAT + depreciation - capex - (working capital - last year's)

Labels cannot show this, since "change in working capital" is written with either sign. It takes the balances
that the change is worked out from, or the cash flow statement whose past figures it extends.
"""

import math
from typing import NamedTuple

from engine.readers.model.doubts import vocabulary
from engine.readers.model.doubts.parts import Parts
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.doubts.split_valuation import SplitValuation
from engine.readers.model.doubts.vocabulary import Role, role_of
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.nodes import Node, close, multiplied, signed

_MOST_CELLS = 300
_LONGEST_SECTION = 30  # The rows of a cash flow statement, from the profit to the operating cash flow.
_ROUNDING = 0.001


class Influence(NamedTuple):
    """A rise of 1 in a cell adds `weight` to the flow, by way of `depth` steps of arithmetic."""

    weight: float
    depth: int


Influences = dict[Cell, Influence]


class Evidence(NamedTuple):
    is_wrong: bool
    reason: str


def evidence(valuation: SplitValuation) -> Evidence | None:
    """What shows the sign of the last flow's working capital to be right or wrong, if anything does."""
    if not valuation.last.of(Role.WORKING_CAPITAL) or len(valuation.years) < 2:
        return None
    closing = _influences(valuation, _working_capital(valuation.years[-2]))
    opening = _influences(valuation, _working_capital(valuation.last), stop_at=closing)
    balances = [cell for cell in opening if _is_balance(valuation, cell, opening, closing)]
    return _from_balances(valuation, balances, opening) if balances else _from_statement(valuation, opening)


def check(valuation: SplitValuation) -> Doubt | None:
    found = evidence(valuation)
    change = valuation.every_year_value(lambda parts: -2 * parts.sum(Role.WORKING_CAPITAL))
    if not found or not found.is_wrong or not change:
        return None
    message = (
        f"A rise in working capital adds to the flow, but it uses cash. {found.reason} "
        "The effect is that of reversing the sign in every year."
    )
    return valuation.doubt(
        "working_capital_sign", valuation.last.of(Role.WORKING_CAPITAL)[0].cell, message, change
    )


def _from_balances(valuation: SplitValuation, balances: list[Cell], opening: Influences) -> Evidence | None:
    """Last year's working capital should add to the flow, since it is this year's that is deducted."""
    sides = {cell: _side(valuation, cell, opening) for cell in balances}
    sizes = {cell: abs(opening[cell].weight * valuation.graph.node(cell).number) for cell in balances}
    known = [cell for cell in balances if sides[cell]]
    verdicts = {sides[cell] * opening[cell].weight < 0 for cell in known}
    if len(verdicts) != 1 or sum(sizes[cell] for cell in known) < sum(sizes.values()) / 2:
        return None
    largest = valuation.book.address(max(known, key=lambda cell: sizes[cell]))
    return Evidence(verdicts.pop(), f"The change is worked out from {largest} and the year after it.")


def _is_balance(valuation: SplitValuation, cell: Cell, opening: Influences, closing: Influences) -> bool:
    """A closing balance enters one year's flow with one sign, and the next year's with the other.

    A ratio that both years' balances share can seem to do so too, but its weight grows with sales.
    """
    if not _is_reversed(opening[cell], closing.get(cell)):
        return False
    is_steady = close(opening[cell].weight, -closing[cell].weight, _ROUNDING)
    if not is_steady and valuation.roles.of(cell) is not Role.REVENUE:
        return False
    next_years = (cell.moved(step, way) for step in (ACROSS, DOWN) for way in (1, -1))
    return any(_is_reversed(opening[cell], opening.get(each)) for each in next_years)


def _is_reversed(one: Influence, other: Influence | None) -> bool:
    return other is not None and one.depth == other.depth and one.weight * other.weight < 0


def _side(valuation: SplitValuation, cell: Cell, near: Influences) -> float:
    """1 if a rise in the cell is a rise in working capital, -1 if it is a fall, or 0 if unknown."""
    node = valuation.graph.node(cell)
    label = _label(valuation, node)
    if vocabulary.CHANGE.search(label):
        return 0
    if role_of(label) is Role.REVENUE:
        return 1 if any(_is_ratio_to_sales(valuation, each) for each in near) else 0
    if side := _side_by_label(valuation, node):
        return side
    # A net balance is usually assets less liabilities, but its formula may show the reverse.
    plain = valuation.graph.plain(node)
    sides = {sign * _side_by_label(valuation, part) for part, sign in _addends(valuation, plain)} - {0}
    if sides:
        return sides.pop() if len(sides) == 1 else 0
    return 1 if vocabulary.WORKING_CAPITAL.search(label) and node.number > 0 else 0


def _side_by_label(valuation: SplitValuation, node: Node) -> float:
    """Some balance sheets show liabilities as negative figures."""
    label = _label(valuation, node)
    is_asset, is_liability = (
        vocabulary.CURRENT_ASSET.search(label),
        vocabulary.CURRENT_LIABILITY.search(label),
    )
    if bool(is_asset) == bool(is_liability) or not node.number:
        return 0
    return math.copysign(1, node.number) * (1 if is_asset else -1)


def _addends(valuation: SplitValuation, node: Node, sign: int = 1) -> list[tuple[Node, int]]:
    """The cells that one formula adds and subtracts, through its brackets."""
    if node.kind == "same":
        return _addends(valuation, node.parts[0], sign)
    if node.kind == "sum":
        return [each for part, its in signed(node) for each in _addends(valuation, part, sign * its)]
    return [(node, sign)] if node.cell else []


def _is_ratio_to_sales(valuation: SplitValuation, cell: Cell) -> bool:
    label = valuation.roles.label(cell)
    is_level = vocabulary.WORKING_CAPITAL.search(label) and not vocabulary.CHANGE.search(label)
    return bool(is_level) and 0 < valuation.graph.node(cell).number < 1 and not valuation.book.formula(cell)


def _from_statement(valuation: SplitValuation, influences: Influences) -> Evidence | None:
    """A line that a cash flow statement adds into its operating cash flow has the sign of cash already."""
    lines = {
        cell: influence.weight < 0
        for cell, influence in influences.items()
        if valuation.roles.of(cell) is Role.WORKING_CAPITAL and _is_in_statement(valuation, cell)
    }
    if len(set(lines.values())) != 1:
        return None
    cell, is_wrong = next(iter(lines.items()))
    where = valuation.book.address(cell)
    return Evidence(is_wrong, f"It follows {where}, which has the sign of cash already, and is subtracted.")


def _is_in_statement(valuation: SplitValuation, cell: Cell) -> bool:
    book = valuation.book
    below = (cell.moved(DOWN, rows) for rows in range(1, _LONGEST_SECTION))
    totals = (each for each in below if book.number(each) and valuation.roles.of(each) is Role.OPERATING_FLOW)
    if not book.number(cell) or not (total := next(totals, None)):
        return False
    running = 0.0
    for rows in range(1, min(total.row, _LONGEST_SECTION) + 1):
        running += book.number(above := total.moved(DOWN, -rows)) or 0
        if above.row < cell.row and close(running, book.number(total) or 0, _ROUNDING):
            return True
    return False


def _working_capital(parts: Parts) -> list[tuple[Node, float]]:
    return [(part.node, part.weight) for part in parts.of(Role.WORKING_CAPITAL)]


def _influences(
    valuation: SplitValuation, amounts: list[tuple[Node, float]], stop_at: Influences | None = None
) -> Influences:
    """The cells behind these weighted amounts, each by its shortest way. Revenue is not looked into."""
    found: Influences = {}
    waiting = [(node, Influence(weight, 0)) for node, weight in amounts]
    for node, influence in waiting:
        weight, depth = influence
        if len(found) > _MOST_CELLS:
            break
        if node.cell and node.cell not in found:
            found[node.cell] = influence
            is_balance = stop_at is not None and _is_reversed(influence, stop_at.get(node.cell))
            if not is_balance and valuation.roles.of(node.cell) is not Role.REVENUE:
                waiting += [(body, influence) for body in [valuation.graph.body(node.cell)] if body]
        elif node.kind == "same":
            waiting.append((node.parts[0], influence))
        else:
            waiting += [(part, Influence(weight * slope, depth + 1)) for part, slope in _slopes(node)]
    return found


def _slopes(node: Node) -> list[tuple[Node, float]]:
    """What a rise of 1 in each part of a sum, or in each numerator of a product, adds to it."""
    if node.kind == "sum":
        return list(signed(node))
    factors = signed(node) if node.kind == "product" else []
    return [
        (part, multiplied(factors[:at] + factors[at + 1 :]))
        for at, (part, sign) in enumerate(factors)
        if sign > 0
    ]


def _label(valuation: SplitValuation, node: Node) -> str:
    cell = valuation.roles.named_cell(node)
    return valuation.roles.label(cell) if cell else ""
