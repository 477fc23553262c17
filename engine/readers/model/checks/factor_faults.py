"""Typed numbers where formulas belong: factors and rates that disagree with r, and flows."""

import math

from engine.display import exact, percent
from engine.readers.model.checks.ledger import Ledger, holder
from engine.readers.model.finding.flows import Flow, places
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import ITSELF


def disagrees(typed: float, right: float) -> bool:
    """Beyond what rounding or cutting off its last digit explains."""
    decimals = len(f"{typed:.7f}".rstrip("0").partition(".")[2])
    return abs(typed - right) > max(10.0 ** -max(decimals, 2), 1e-4 * abs(right))


def audit_typed_factors(ledger: Ledger) -> None:
    graph, r = ledger.w.graph, ledger.rate.number
    typed = [flow for flow in ledger.flows if flow.typed_in or _has_literal_rate(ledger, flow.terms[0])]
    wrong = []
    for flow in typed:
        right = ledger.factor(flow.time)
        shown = graph.node(flow.typed_in).number if flow.typed_in else flow.weight
        if not flow.typed_in:
            mistaken = not close(flow.weight, right, 1e-4 * max(flow.time, 1))
        elif close(shown * flow.weight, 1):
            mistaken = disagrees(shown, 1 / right)
        else:
            mistaken = disagrees(shown, shown / flow.weight * right)
        wrong += [flow] if mistaken else []
    if not typed or (wrong and graph.is_literal(ledger.rate)):
        return
    if not wrong and typed[0].typed_in:
        where = ledger.w.book.address(typed[0].typed_in, typed[-1].typed_in)
        ledger.notes.append(f"{where} is typed. It agrees with r today, but will not follow a change of r.")
    implied = wrong[-1].weight ** (-1 / wrong[-1].time) - 1 if wrong and wrong[-1].time else r
    for flow in typed:
        flow.weight = ledger.factor(flow.time)
    for terminal in ledger.terminals:
        if any(each.typed_in for each in terminal.term.discounts) or _has_literal_rate(ledger, terminal.term):
            terminal.weight = ledger.factor(terminal.time)
    if not wrong:
        ledger.settle()
        return
    if all(flow.terms[0].weight == 1 and flow.terms[0].discounts for flow in ledger.flows):
        _undiscounted(ledger)
        return
    cells = [flow.typed_in or discounting_cell(flow.terms[0]) for flow in wrong]
    first, last = cells[0], cells[-1]
    message = (
        f"The typed discounting is that of {percent(implied)}, but r in {ledger.w.where(ledger.rate)} is "
        f"{percent(r)}."
    )
    message += " Mend each year in the same way." if first != last else ""
    ledger.fault("hard_coded", first, message, _live_factor(ledger, wrong[0], first), last)


def _undiscounted(ledger: Ledger) -> None:
    first, last, path = ledger.flows[0].cell, ledger.flows[-1].cell, ledger.flow_terms[0].path
    total = [node for node in path if node in ledger.flow_terms[-1].path][-1]
    cell = holder(path, total) or ledger.home
    npv = f"NPV({ledger.write(ledger.rate, cell)},{ledger.name(first or cell, cell, last)})"
    message = "The flows are added up without discounting."
    ledger.fault("flows_undiscounted", cell, message, ledger.rewritten(cell, {total: npv}))


def _has_literal_rate(ledger: Ledger, term: Term) -> bool:
    return any(ledger.w.graph.is_literal(each.rate) for each in term.discounts)


def discounting_cell(term: Term) -> Cell:
    joined = next((each.joined for each in term.discounts if each.joined), term.path[-1])
    return holder(term.path, joined) or term.cells[0]


def _live_factor(ledger: Ledger, flow: Flow, cell: Cell) -> str:
    term, compounded = flow.terms[0], ledger.compounded(cell, flow.time)
    if not flow.typed_in:
        discount = term.discounts[0]
        if discount.rate.text:
            return ledger.rewritten(cell, {discount.rate: ledger.write(ledger.rate, cell)})
        if not (discount.factor and discount.joined):
            return ""
        return ledger.rewritten(cell, {discount.factor: None, discount.joined: f"{ITSELF}/{compounded}"})
    if cell in places(ledger.w, term) and flow.cell:
        return f"{ledger.name(flow.cell, cell)}/{compounded}"
    return compounded if ledger.w.graph.node(cell).number > 1 else f"1/{compounded}"


def audit_typed_flows(ledger: Ledger) -> None:
    """A number in the middle of a line that is otherwise one formula, and that gives something else."""
    book, graph = ledger.w.book, ledger.w.graph
    cells = [flow.cell for flow in ledger.flows if flow.cell]
    typed = [at for at, cell in enumerate(cells) if not book.formula(cell)]
    if (
        len(cells) != len(ledger.flows)
        or len(cells) < 4
        or len(typed) != 1
        or typed[0] in (0, len(cells) - 1)
    ):
        return
    before, cell, after = cells[typed[0] - 1 : typed[0] + 2]
    formula, flow = book.filled(before, cell), ledger.flows[typed[0]]
    if formula != book.filled(after, cell) or any(user in cells for user in ledger.w.dependents.of(cell)):
        return
    right = graph.calculate(formula, cell)
    if (
        right is not None
        and math.isfinite(right)
        and close(flow.amount, graph.node(cell).number)
        and not close(right, flow.amount)
    ):
        flow.amount = right
        message = f"This flow is typed over the formula of its neighbours, which gives {exact(right, 8)}."
        ledger.fault("hard_coded", cell, message, formula)
