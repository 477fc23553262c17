"""Which divisor is the number of shares, as against EBITDA, a price or a unit."""

import math

from engine.readers.model.finding import labels
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node, Signed, close

_COUNTS_OF_METHODS = range(6)  # Dividing by one of these takes an average.
_NEARBY_CELLS = 12  # How many of a formula's precedents may lie on the way to its divisor.


def is_unit(node: Node) -> bool:
    """A power of ten, such as the 1000 between thousands and millions."""
    if not node.number > 0 or node.number == 1:
        return False
    return close(math.log10(node.number), round(math.log10(node.number)))


def share_count(workbook: TracedWorkbook, cell: Cell, scale: list[Signed], *, bridged: bool) -> Node | None:
    """The divisor among a cell's `scale` that makes it a share's value."""
    divisors = _divisors(scale)
    named = [node for node in divisors if is_called_shares(workbook, node, cell)]
    others = [node for node in divisors if node not in named and not is_unit(node)]
    if named:
        return named[0] if len(named) == 1 and _is_only_per_share(workbook, named[0], others, scale) else None
    found = others or [node for node in divisors if node.cell]
    return (
        found[0] if len(found) == 1 and could_be_shares(workbook, found[0], cell, bridged=bridged) else None
    )


def _divisors(scale: list[Signed]) -> list[Node]:
    return [node for node, sign in scale if sign < 0 and node.number > 0]


def _is_only_per_share(
    workbook: TracedWorkbook, shares: Node, others: list[Node], scale: list[Signed]
) -> bool:
    """Not a value per share over a price or earnings, nor one that is multiplied by the shares again."""
    return (shares, 1) not in scale and not any(_names_a_ratio(workbook.says(node)) for node in others)


def is_called_shares(workbook: TracedWorkbook, divisor: Node, cell: Cell) -> bool:
    return bool(labels.SHARES.search(_divisor_words(workbook, divisor, cell)))


def could_be_shares(workbook: TracedWorkbook, divisor: Node, cell: Cell, *, bridged: bool = False) -> bool:
    """For a divisor with no telling label: its result is called a share's, or it divides equity."""
    if divisor.kind == "typed" and (divisor.number in _COUNTS_OF_METHODS or is_unit(divisor)):
        return False
    words, result = _divisor_words(workbook, divisor, cell), workbook.labels.of(cell)
    if _names_a_ratio(words) or labels.RATIO.search(result) or labels.MARKET.search(words):
        return False
    return bool(labels.PER_SHARE.search(result)) or (bridged and divisor.number > 1)


def _names_a_ratio(words: str) -> bool:
    return bool(labels.PER_SHARE.search(words) or labels.RATIO.search(words))


def _divisor_words(workbook: TracedWorkbook, divisor: Node, user: Cell) -> str:
    """The labels of every cell on the way from the formula to the divisor's source."""
    graph = workbook.graph
    near = graph.precedents(graph.node(user), _NEARBY_CELLS)
    echoes = [cell for cell in near if graph.source(graph.node(cell)) is divisor]
    own = [divisor.cell] if divisor.cell else graph.precedents(divisor, 2)
    return " | ".join(workbook.labels.of(cell) for cell in [*echoes, *own])
