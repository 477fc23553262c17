"""The perpetuity is grown from a total of the forecast years, and not from the last of them.

Wrong: terminal = SUM(present_values)*(1+g)/(r-g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import base_of, is_only_grown
from engine.readers.model.spreadsheet.nodes import Node, close


def check(dcf: Dcf) -> None:
    perpetuity = dcf.perpetuity
    if not perpetuity or len(dcf.flows) < 2 or not (last := dcf.flows[-1].cell):
        return
    base, cell = base_of(dcf, perpetuity)
    is_total = dcf.graph.plain(base).kind == "sum" and not close(base.number, dcf.flows[-1].amount)
    if not is_total or not is_only_grown(perpetuity, base):
        return
    if _sums_present_values(dcf, base):
        code, total = "tv_on_sum_of_pvs", "the sum of the discounted flows"
    elif close(base.number, sum(flow.amount for flow in dcf.flows)):
        code, total = "tv_on_sum_of_flows", "the sum of all the flows"
    else:
        return
    perpetuity.multiply(dcf.graph.node(last).number / base.number)
    right = dcf.reference(last, cell)
    message = f"The perpetuity is grown from {total}. It should start from the last flow, in {right}."
    dcf.fault(code, cell, message, dcf.rewritten_within(cell, perpetuity.spread.joined, {base: right}))


def _sums_present_values(dcf: Dcf, node: Node) -> bool:
    marks = {term.marks for term in dcf.workbook.expansion.of(node)}
    if len(marks) > 1 and marks <= {term.marks for term in dcf.flow_terms}:
        return True
    return close(node.number, sum(term.value for term in dcf.flow_terms))
