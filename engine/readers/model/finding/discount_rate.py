"""Which of a valuation's rates is r."""

from collections import Counter

from engine.readers.model.finding import labels
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node

SAME_RATE = 0.001  # Factors typed to two or three decimals tell their rate this well.
_USUAL_RATES = (0.01, 0.4)  # Beside a label such as "WACC", any other number is a weight or an amount.
CELLS_BEHIND_A_RATE = 60  # Enough for a WACC with its betas and weights.


def main_rate(workbook: TracedWorkbook, rates: list[Node], sheet: int) -> Node:
    """The commonest of the rates. Where all are typed into formulas, the cell that is labelled as r."""
    in_cells = [rate for rate in rates if not workbook.graph.is_literal(rate)]
    if not in_cells and (named := _named_rates(workbook, sheet)):
        return _meant_rate(workbook.graph, named, rates[0].number)
    if not rates:
        raise Unreadable("it has no discount rate")
    counts = Counter(rate.number for rate in in_cells or rates)
    return max(in_cells or rates, key=lambda rate: counts[rate.number])


def _named_rates(workbook: TracedWorkbook, sheet: int) -> list[Node]:
    low, high = _USUAL_RATES
    nodes = map(workbook.graph.node, workbook.labels.figures(sheet, labels.DISCOUNT_RATE))
    return [node for node in nodes if low < node.number < high]


def _meant_rate(graph: Graph, named: list[Node], typed: float) -> Node:
    """The rate that typed factors follow, or else one that is no mere ingredient of another."""
    nearest = sorted(named, key=lambda node: abs(node.number - typed))
    if abs(nearest[0].number - typed) < SAME_RATE:
        return nearest[0]
    ingredients = {
        cell
        for node in named
        for cell in graph.precedents(node, CELLS_BEHIND_A_RATE)
        if cell not in graph.cells(node)
    }
    return next((node for node in nearest if node.cell not in ingredients), nearest[0])
