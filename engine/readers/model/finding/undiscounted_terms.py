"""Flows and terminal values that are added as they are, or times a typed number. They look like assets."""

from collections import Counter
from dataclasses import replace

from engine.readers.model.finding.flows import Flow, direction, gather
from engine.readers.model.finding.rates import could_be_a_year_apart
from engine.readers.model.finding.terminals import TerminalValue
from engine.readers.model.finding.terms import Discount, Term
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell, Step
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, close, signed, typed

_MISSING_YEAR = 1.9  # Flows this far apart have room for another.
_SHORTEST_FORECAST = 3
_NEARBY_CELLS = 8  # How many of a terminal value's precedents may lie on the way to its flow.


def adopt_flows(workbook: TracedWorkbook, flows: list[Flow], items: list[Term]) -> list[Term]:
    """Add to `flows` the undiscounted items that stand in their line, and return those."""
    taken: list[Term] = []
    if not (step := direction(flows)):
        return taken
    for item in items:
        gaps = [(at, 1) for at in range(1, len(flows)) if flows[at].time - flows[at - 1].time > _MISSING_YEAR]
        for at, way in [(0, -1), *gaps, (len(flows), 1)]:
            near = flows[max(at - 1, 0)]
            home = _cell_beside(workbook.graph, flows, item, near, (step[0] * way, step[1] * way))
            if home and (flow := _as_flow(workbook.graph, item, home, near, way)):
                flows.insert(at, flow)
                taken.append(item)
                break
    return taken


def _own_factors(graph: Graph, item: Term) -> list[Node]:
    return [node for node, _ in graph.factors(graph.plain(item.lead))]


def _own_cells(graph: Graph, item: Term) -> list[Cell]:
    return [cell for node in (item.lead, *_own_factors(graph, item)) for cell in graph.cells(node)]


def _cell_beside(graph: Graph, flows: list[Flow], item: Term, near: Flow, step: Step) -> Cell | None:
    """The flow one step from `near`, if the item reads it or stands where its present value belongs."""
    own = _own_cells(graph, item)
    beside = [cell.moved(step) for cell in graph.cells(near.terms[0].lead)]
    if read := [cell for cell in beside if cell in own]:
        return read[0]
    shared = {cell for flow in flows if flow is not near for term in flow.terms for cell in term.cells}
    among_present_values = any(cell.moved(step) in own for cell in {*near.terms[0].cells} - shared)
    return beside[0] if among_present_values and beside else None


def _as_flow(graph: Graph, item: Term, home: Cell, near: Flow, way: int) -> Flow | None:
    if not (amount := graph.book.number(home)):
        return None
    weight, own = item.amount / amount, _own_cells(graph, item)
    if close(weight, 1):
        return Flow(amount, 0.0, 1.0, home, [item]) if home in own or way < 0 else None
    if not (0 < weight < 1 and could_be_a_year_apart(weight, near.weight)):
        return None
    factors = (node for node in _own_factors(graph, item) if close(node.number, weight))
    typed_in = next((cell for node in factors for cell in graph.cells(node)), own[0])
    return Flow(amount, near.time + way, weight, home, [item], typed_in)


def _with_typed_factor(graph: Graph, term: Term, like: float, time: float) -> Term | None:
    """The term, with a typed number near `like` taken for its discount factor."""
    for node, sign in term.factors:
        if node is not term.lead and node.number > 0 and graph.is_typed(node):
            weight = node.number**sign
            if weight < 1 and could_be_a_year_apart(weight, like):
                cell = next(reversed(graph.cells(node)), None)
                rate, joined = typed(weight ** (-1 / time) - 1), _product_of(term, node)
                discount = Discount(rate, time, weight, typed_in=cell, factor=node, joined=joined)
                return replace(term.without((node, sign)), discounts=(discount,))
    return None


def _product_of(term: Term, factor: Node) -> Node:
    return next((node for node in term.path if factor in node.parts), term.path[-1])


def adopt_typed_factor(workbook: TracedWorkbook, terminal: TerminalValue, flows: list[Flow]) -> None:
    """A terminal value times a typed factor is discounted, if perhaps wrongly."""
    if terminal.term.discounts or not flows or not flows[-1].time or terminal.share != 1:
        return
    if term := _with_typed_factor(workbook.graph, terminal.term, flows[-1].weight, flows[-1].time):
        terminal.take(term)


def adopt_compounding(workbook: TracedWorkbook, terminal: TerminalValue, flows: list[Flow]) -> None:
    """A terminal value times (1 + r)^N is discounted, but the wrong way."""
    term = terminal.term
    rates = {rate.number for flow in flows for part in flow.terms for rate in part.rates}
    for node in [] if term.discounts else term.multipliers:
        found = workbook.compounding.powers(node)
        if found and len(found) == 1 and found[0].time > 1 and found[0].rate.number in rates:
            joined = _product_of(term, node)
            discount = Discount(found[0].rate, -found[0].time, node.number, factor=node, joined=joined)
            terminal.take(replace(term.without((node, 1)), discounts=(discount,)))
            return


def undiscounted_line(workbook: TracedWorkbook, item: Term, terminal: TerminalValue) -> list[Flow]:
    """The flows in a sum that no formula discounts, if the terminal value stands on one of them."""
    graph = workbook.graph
    if graph.plain(item.lead).kind != "sum" or not close(item.amount, item.lead.number):
        return []
    terms = _summands(graph, item)
    cells = [cell for term in terms if (cell := workbook.first_cell(term.lead))]
    if len(cells) < max(len(terms), _SHORTEST_FORECAST) or not _is_line(cells):
        return []
    if not any({*cells} & {*graph.precedents(node, _NEARBY_CELLS)} for node, _ in terminal.term.factors):
        return []
    like, timed = 1.0, []
    for year, term in enumerate(terms, 1):
        bare = replace(term, discounts=(Discount(typed(0.0), year, 1.0),))
        timed.append(_with_typed_factor(graph, term, like, year) or bare)
        like = timed[-1].weight
    return gather(workbook, timed)


def _summands(graph: Graph, item: Term) -> list[Term]:
    echoes = list(graph.echoes(item.lead))
    terms = []
    for part, sign in signed(echoes[-1]):
        if _is_times_typed_factor(graph, part, echoes[-1]):
            factors, below = graph.factors(graph.plain(part)), list(graph.echoes(part))
        else:
            factors, below = [(part, 1)], [part]
        terms.append(Term(tuple(factors), sign, path=(*item.path, *echoes[1:], *below)))
    return terms


def _is_times_typed_factor(graph: Graph, part: Node, total: Node) -> bool:
    """Whether it is a present value such as `=flow*0.91`, and not a flow such as `=last_year*1.05`."""
    plain = graph.plain(part)
    if plain.kind != "product" or len(plain.parts) != 2:
        return False
    uses = Counter(node for each in total.parts for node, _ in graph.factors(graph.plain(each)))
    return any(
        graph.is_typed(node) and 0 < node.number**sign < 1 and uses[node] == 1
        for node, sign in graph.factors(plain)
        if node.number
    )


def _is_line(cells: list[Cell]) -> bool:
    return any(cells == [cells[0].moved(step, at) for at in range(len(cells))] for step in (ACROSS, DOWN))
