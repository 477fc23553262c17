"""Flows and terminal values that are added as they are, or times a typed number."""

from collections import Counter
from dataclasses import replace

from engine.readers.model.finding.flows import Flow, direction, gather
from engine.readers.model.finding.terminals import Terminal
from engine.readers.model.finding.terms import Discount, Term
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell, Step
from engine.readers.model.spreadsheet.nodes import Node, close, signed, typed


def adopt_strays(w: Workbook, flows: list[Flow], items: list[Term]) -> list[Term]:
    """Add to `flows` the undiscounted items that stand in their line, and give those back."""
    taken: list[Term] = []
    if not (step := direction(flows)):
        return taken
    for item in items:
        gaps = [(at, 1) for at in range(1, len(flows)) if flows[at].time - flows[at - 1].time > 1.9]
        for at, way in [(0, -1), *gaps, (len(flows), 1)]:
            if flow := _stray(w, flows, item, flows[max(at - 1, 0)], way, step):
                flows.insert(at, flow)
                taken.append(item)
                break
    return taken


def _stray(w: Workbook, flows: list[Flow], item: Term, near: Flow, way: int, step: Step) -> Flow | None:
    inner = [node for node, _ in w.graph.factors(w.graph.plain(item.lead))]
    own = [cell for node in (item.lead, *inner) for cell in w.graph.cells(node)]
    homes = [cell.moved(step, way) for cell in w.graph.cells(near.terms[0].lead)]
    home = next((cell for cell in homes if cell in own), None)
    others = {cell for flow in flows if flow is not near for term in flow.terms for cell in term.cells}
    among_present_values = any(cell.moved(step, way) in own for cell in {*near.terms[0].cells} - others)
    if not home and among_present_values and homes:
        home = homes[0]
    if not home or not (amount := w.book.number(home)):
        return None
    weight = item.amount / amount
    if close(weight, 1):
        return Flow(amount, 0.0, 1.0, home, [item]) if home in own or way < 0 else None
    if not (0 < weight < 1 and 0.6 < weight / near.weight < 1.6):
        return None
    factor = (cell for node in inner if close(node.number, weight) for cell in w.graph.cells(node))
    return Flow(amount, near.time + way, weight, home, [item], next(factor, own[0]))


def _typed_factor(w: Workbook, term: Term, like: float, time: float) -> Term | None:
    """The term, with a typed number near `like` taken for its discount factor."""
    for node, sign in term.factors:
        if node is not term.lead and node.number > 0 and w.graph.is_typed(node):
            weight = node.number**sign
            if weight < 1 and 0.6 < weight / like < 1.6:
                cell = next(iter(w.graph.cells(node)[-1:]), None)
                rate, joined = typed(weight ** (-1 / time) - 1), _product_of(term, node)
                discount = Discount(rate, time, weight, typed_in=cell, factor=node, joined=joined)
                factors = tuple(each for each in term.factors if each != (node, sign))
                return replace(term, factors=factors, discounts=(discount,))
    return None


def _product_of(term: Term, factor: Node) -> Node:
    return next((node for node in term.path if factor in node.parts), term.path[-1])


def adopt_typed_factor(w: Workbook, terminal: Terminal, flows: list[Flow]) -> None:
    """A terminal value times a typed factor is discounted, if perhaps wrongly."""
    if terminal.term.discounts or not flows or not flows[-1].time or terminal.share != 1:
        return
    if term := _typed_factor(w, terminal.term, flows[-1].weight, flows[-1].time):
        terminal.take(term)


def adopt_compounding(w: Workbook, terminal: Terminal, flows: list[Flow]) -> None:
    """A terminal value times (1 + r)^N is discounted, but the wrong way."""
    term = terminal.term
    rates = {each.rate.number for flow in flows for part in flow.terms for each in part.discounts}
    for node, sign in [] if term.discounts else term.factors:
        found = w.expansion.growth(node) if sign > 0 else None
        if found and len(found) == 1 and found[0].time > 1 and found[0].rate.number in rates:
            joined = _product_of(term, node)
            discount = Discount(found[0].rate, -found[0].time, node.number, factor=node, joined=joined)
            factors = tuple(each for each in term.factors if each != (node, sign))
            terminal.take(replace(term, factors=factors, discounts=(discount,)))
            return


def undiscounted_line(w: Workbook, item: Term, terminal: Terminal) -> list[Flow]:
    """The flows in a sum that no formula discounts, if the terminal value stands on the last of them."""
    echoes = list(w.graph.echoes(item.lead))
    if echoes[-1].kind != "sum" or not close(item.amount, item.lead.number):
        return []
    terms = []
    for part, sign in signed(echoes[-1]):
        inner = list(w.graph.echoes(part))
        is_product = (
            inner[-1].kind == "product" and len(inner[-1].parts) == 2 and not _is_flow(w, part, echoes[-1])
        )
        factors = w.graph.factors(inner[-1]) if is_product else [(part, 1)]
        terms.append(
            Term(
                tuple(factors),
                sign,
                path=(*item.path, *echoes[1:], *inner[: len(inner) if is_product else 1]),
            )
        )
    cells = [cell for term in terms for cell in w.graph.cells(term.lead)[:1]]
    if len(cells) < max(len(terms), 3) or not any(_is_line(cells, step) for step in (ACROSS, DOWN)):
        return []
    if not any(cells[-1] in w.graph.precedents(node, 8) for node, _ in terminal.term.factors):
        return []
    like, timed = 1.0, []
    for year, term in enumerate(terms, 1):
        bare = replace(term, discounts=(Discount(typed(0.0), year, 1.0),))
        timed.append((len(term.factors) > 1 and _typed_factor(w, term, like, year)) or bare)
        like = timed[-1].weight
    return gather(w, timed)


def _is_flow(w: Workbook, part: Node, total: Node) -> bool:
    """Whether a product is the flow itself, such as last year's times 1.05, and not its present value."""
    uses = Counter(node for each in total.parts for node, _ in w.graph.factors(w.graph.plain(each)))
    factors = w.graph.factors(w.graph.plain(part))
    return not any(
        w.graph.is_typed(node) and 0 < node.number**sign < 1 and uses[node] == 1
        for node, sign in factors
        if node.number
    )


def _is_line(cells: list[Cell], step: Step) -> bool:
    return all(cell == cells[0].moved(step, at) for at, cell in enumerate(cells))
