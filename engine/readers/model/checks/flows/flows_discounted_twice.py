"""Present values go into NPV(), which discounts them again.

Wrong: value = NPV(r, present_values) + terminal/(1+r)^4
Right: value = SUM(present_values) + terminal/(1+r)^4
"""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, npv_of
from engine.readers.model.finding.terminals import TerminalValue
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.nodes import Node


def check(dcf: Dcf) -> None:
    npv = npv_of(dcf.flows[0]) if len(dcf.flows) > 1 else None
    if not npv or not _holds_present_values(npv, dcf.flows):
        return
    cells = [cell for part in npv.parts if (cell := part.parts[0].cell)]
    if len(cells) < len(npv.parts):
        return
    for flow in dcf.flows:
        _undo(dcf, npv, flow, flow.terms[0])
    for terminal in dcf.terminals:
        _undo(dcf, npv, terminal, terminal.term)
    cell = dcf.cell_of(dcf.flow_terms[0].path, npv)
    fix = dcf.rewritten(cell, {npv: f"SUM({dcf.reference(cells[0], cell, cells[-1])})"})
    dcf.fault("flows_discounted_twice", cell, "NPV() discounts amounts that are present values already.", fix)


def _holds_present_values(npv: Node, flows: list[Flow]) -> bool:
    terms = [flow.terms[0] for flow in flows]
    if not all(len(term.marks) == 2 for term in terms):
        return False
    if terms[0].discounts[0].joined in npv.parts:
        return False  # The second step comes after NPV(), as a move to mid-year does.
    times = [term.discounts[0].time for term in terms]
    return min(times) > 0 and len(set(times)) == len(flows)


def _undo(dcf: Dcf, npv: Node, part: Flow | TerminalValue, term: Term) -> None:
    years = sum(discount.time for discount in term.discounts if discount.joined in npv.parts)
    part.time, part.weight = part.time - years, part.weight / dcf.factor(years)
