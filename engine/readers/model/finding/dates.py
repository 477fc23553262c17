"""The date from which a valuation counts time."""

from engine.readers.model.finding.flows import Flow
from engine.readers.model.finding.labels import could_be_a_date
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, signed
from engine.readers.model.spreadsheet.syntax import parse

_NEARBY_CELLS = 8  # How many of a period's precedents may lie on the way to its dates.


def valuation_day(workbook: TracedWorkbook, flows: list[Flow]) -> float | None:
    """As a serial number, if the formula of the first periods names one."""
    graph = workbook.graph
    periods = [
        (each.years, flow.terms[0]) for flow in flows[:2] for each in flow.terms[0].discounts if each.years
    ]
    for years, term in periods:
        if years.function == "XNPV":
            return years.parts[0].number
        if start := _start_date(graph, years, term.cells[-1]):
            return start
        numbers = [workbook.book.number(cell) or 0 for cell in graph.precedents(years, _NEARBY_CELLS)]
        if days := [number for number in numbers if could_be_a_date(number)]:
            return min(days)
    return None


def _start_date(graph: Graph, period: Node, written_in: Cell) -> float | None:
    """The start of `=(end-start)/365` or `=YEARFRAC(start,end)`. It may be a DATE() and in no cell."""
    cells = graph.precedents(period, _NEARBY_CELLS)
    waiting = [(period, written_in), *((body, cell) for cell in cells if (body := graph.body(cell)))]
    starts = []
    for node, cell in waiting:
        waiting += [(part, cell) for part in node.parts]
        if node.kind == "sum":
            dates = [(part.number, sign) for part, sign in signed(node) if could_be_a_date(part.number)]
            starts += [day for day, sign in dates if sign < 0 and len(dates) == 2]
        elif node.function == "YEARFRAC":
            starts += [graph.calculate(each.text, cell) or 0 for each in parse(node.text).parts[:2]]
    return min(filter(could_be_a_date, starts), default=None)
