"""The inside of a perpetuity's formula: the flow that it starts from, and its step of 1 + g."""

from typing import NamedTuple

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.rates import HIGHEST_RATE
from engine.readers.model.finding.terminals import PerpetuityValue
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, signed

_LOWEST_GROWTH = -0.3
_HELPER_CELLS = 2  # How many cells may stand between the last flow and the perpetuity.


class GrowthStep(NamedTuple):
    """A factor of 1 + `rate`, written in `cell`."""

    node: Node
    rate: Node
    cell: Cell


def perpetuity_cell(dcf: Dcf, perpetuity: PerpetuityValue) -> Cell:
    return dcf.cell_of(perpetuity.term.path, perpetuity.spread.joined)


def growth_rate(graph: Graph, node: Node) -> Node | None:
    """x, where the node is 1 + x."""
    plain = graph.plain(node)
    if (
        plain.kind != "sum"
        or len(plain.parts) != 2
        or not 1 + _LOWEST_GROWTH < plain.number < 1 + HIGHEST_RATE
    ):
        return None
    rest = [(part, sign) for part, sign in signed(plain) if part.number * sign != 1]
    return rest[0][0] if len(rest) == 1 and rest[0][1] > 0 else None


def numerator(dcf: Dcf, perpetuity: PerpetuityValue) -> list[tuple[Node, Cell]]:
    """What is capitalised, as factors, each with the cell that it is written in.

    It looks into a cell that only prepares next year's flow, and stops at the forecast's own.
    """
    graph = dcf.graph
    flows = {graph.source(graph.node(cell)) for cell in dcf.flow_cells}
    found = [(node, perpetuity_cell(dcf, perpetuity)) for node in perpetuity.term.multipliers]
    for _ in range(_HELPER_CELLS):
        if not found or any(growth_rate(graph, node) for node, _ in found):
            break
        lead, cell = max(found, key=lambda each: abs(each[0].number))
        inner = graph.factors(graph.plain(lead))
        if graph.source(lead) in flows or len(inner) < 2 or any(sign < 0 for _, sign in inner):
            break
        found.remove((lead, cell))
        found += [(node, next(reversed(graph.cells(lead)), cell)) for node, _ in inner]
    return found


def growth_steps(dcf: Dcf, perpetuity: PerpetuityValue) -> list[GrowthStep]:
    factors = numerator(dcf, perpetuity)
    return [GrowthStep(node, rate, cell) for node, cell in factors if (rate := growth_rate(dcf.graph, node))]


def base_of(dcf: Dcf, perpetuity: PerpetuityValue) -> tuple[Node, Cell]:
    """The amount that is capitalised, grown or not, and the cell that it is written in."""
    amounts = [each for each in numerator(dcf, perpetuity) if not growth_rate(dcf.graph, each[0])]
    otherwise = perpetuity.term.lead, perpetuity_cell(dcf, perpetuity)
    return max(amounts, key=lambda each: abs(each[0].number), default=otherwise)


def is_only_grown(perpetuity: PerpetuityValue, base: Node) -> bool:
    """Whether the first flow is about the base itself. That of `=SUM(flows)/5*(1+g)/(r-g)` is not."""
    return bool(base.number) and 1 + _LOWEST_GROWTH < perpetuity.next_flow / base.number < 1 + HIGHEST_RATE


def grown_from(dcf: Dcf, perpetuity: PerpetuityValue) -> Node | None:
    """The flow that the perpetuity's formula grows by a year."""
    factors = [node for node, _ in numerator(dcf, perpetuity)]
    others = [node for node in factors if not growth_rate(dcf.graph, node)]
    return max(others, key=lambda node: abs(node.number)) if 0 < len(others) < len(factors) else None
