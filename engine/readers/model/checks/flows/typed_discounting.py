"""The discounting is typed, as factors or as a rate in the formula, and disagrees with r.

Wrong: value = NPV(8%, flows) + terminal/(1+r)^4
Right: value = NPV(r, flows) + terminal/(1+r)^4

Flows that are simply summed count as typed discounting at 0%.
"""

from engine.display import percent
from engine.readers.model.checks.flows._shared import disagrees, discounting_cell
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, places, typed_factor
from engine.readers.model.finding.terminals import TerminalValue
from engine.readers.model.finding.terms import Term, meeting_point
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import ITSELF

_RATE_ROUNDING = 1e-4  # A rate typed as 8.53% is off by up to this much in each year.


def check(dcf: Dcf) -> None:
    typed = [flow for flow in dcf.flows if flow.typed_in or _has_literal_rate(dcf, flow.terms[0])]
    wrong = [flow for flow in typed if _disagrees_with_r(dcf, flow)]
    if not typed or (wrong and dcf.graph.is_literal(dcf.rate)):
        return
    stale = [each for each in _typed_terminals(dcf) if disagrees(each.weight, dcf.factor(each.time))]
    implied = _implied_rate(dcf, wrong[-1]) if wrong else dcf.rate.number
    _discount_at_r(dcf, typed)
    if not wrong:
        _note_typed_factors(dcf, typed)
    elif all(map(_is_simply_added, dcf.flows)):
        _report_plain_sum(dcf)
    else:
        _report_stale_rate(dcf, wrong, stale, implied)


def _is_simply_added(flow: Flow) -> bool:
    return flow.terms[0].weight == 1 and bool(flow.terms[0].discounts)


def _has_literal_rate(dcf: Dcf, term: Term) -> bool:
    return any(map(dcf.graph.is_literal, term.rates))


def _disagrees_with_r(dcf: Dcf, flow: Flow) -> bool:
    right = dcf.factor(flow.time)
    if not flow.typed_in:
        return not close(flow.weight, right, _RATE_ROUNDING * max(flow.time, 1))
    typed = dcf.graph.node(flow.typed_in).number
    if close(typed * flow.weight, 1):  # A divisor.
        return disagrees(typed, 1 / right)
    return disagrees(typed, typed / flow.weight * right)  # A factor or a present value.


def _implied_rate(dcf: Dcf, flow: Flow) -> float:
    return float(flow.weight ** (-1 / flow.time) - 1) if flow.time else dcf.rate.number


def _discount_at_r(dcf: Dcf, flows: list[Flow]) -> None:
    for flow in flows:
        flow.weight = dcf.factor(flow.time)
    for terminal in _typed_terminals(dcf):
        terminal.weight = dcf.factor(terminal.time)


def _typed_terminals(dcf: Dcf) -> list[TerminalValue]:
    return [each for each in dcf.terminals if typed_factor(each.term) or _has_literal_rate(dcf, each.term)]


def _note_typed_factors(dcf: Dcf, flows: list[Flow]) -> None:
    dcf.accept()
    if flows[0].typed_in:
        where = dcf.book.address(flows[0].typed_in, flows[-1].typed_in)
        dcf.notes.append(f"{where} is typed. It agrees with r today, but will not follow a change of r.")


def _report_plain_sum(dcf: Dcf) -> None:
    terms = dcf.flow_terms
    total = meeting_point(terms) or terms[0].path[0]
    cell = dcf.cell_of(terms[0].path, total)
    flows = dcf.reference(dcf.flows[0].cell or cell, cell, dcf.flows[-1].cell)
    fix = dcf.rewritten(cell, {total: f"NPV({dcf.write(dcf.rate, cell)},{flows})"})
    dcf.fault("flows_undiscounted", cell, "The flows are added up without discounting.", fix)


def _report_stale_rate(dcf: Dcf, wrong: list[Flow], terminals: list[TerminalValue], implied: float) -> None:
    cells = [flow.typed_in or discounting_cell(flow.terms[0]) for flow in wrong]
    fixes = {cell: _formula_at_r(dcf, flow, cell) for cell, flow in zip(cells, wrong, strict=True)}
    for each in terminals:
        if not each.term.marks & {mark for flow in wrong for mark in flow.terms[0].marks}:
            as_flow = Flow(each.amount, each.time, each.weight, None, [each.term], typed_factor(each.term))
            cell = as_flow.typed_in or discounting_cell(each.term)
            fixes[cell] = _formula_at_r(dcf, as_flow, cell)
    message = (
        f"The typed discounting is that of {percent(implied)}, but r in {dcf.workbook.where(dcf.rate)} is "
        f"{percent(dcf.rate.number)}."
    )
    dcf.fault_in_cells("hard_coded", message, fixes, cells[-1])


def _formula_at_r(dcf: Dcf, flow: Flow, cell: Cell) -> str:
    term, compounded = flow.terms[0], dcf.compounded(cell, flow.time)
    if not flow.typed_in:
        discount = term.discounts[0]
        if discount.rate.text:
            return dcf.rewritten(cell, {discount.rate: dcf.write(dcf.rate, cell)})
        if not (discount.factor and discount.joined):
            return ""
        return dcf.rewritten(cell, {discount.factor: None, discount.joined: f"{ITSELF}/{compounded}"})
    if cell in places(dcf.workbook, term) and flow.cell:
        return f"{dcf.reference(flow.cell, cell)}/{compounded}"
    return compounded if dcf.graph.node(cell).number > 1 else f"1/{compounded}"
