"""NPV() starts at year 0 and takes it for year 1, so every flow is a year late.

Wrong: value = NPV(r, flow0:flow4) + terminal/(1+r)^4
Right: value = NPV(r, flow1:flow4) + terminal/(1+r)^4
"""

from engine.readers.model.checks.flows._shared import following_terminals, shift, terminals_in_npv
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, npv_of
from engine.readers.model.finding.headings import starts_at_year_zero


def check(dcf: Dcf) -> None:
    flows = dcf.flows
    npv = npv_of(flows[0]) if len(flows) > 2 else None
    if not npv or npv_of(flows[1]) is not npv or not starts_at_year_zero(dcf):
        return
    zero, one, last = (npv.parts[at].parts[0].cell for at in (0, 1, -1))
    if not (zero and one and last):
        return
    first = flows.pop(0)
    shift(dcf, [*flows, *{*following_terminals(dcf), *terminals_in_npv(dcf)}], -1)
    cell = dcf.cell_of(first.terms[0].path, npv)
    fix = f"NPV({dcf.write(dcf.rate, cell)},{dcf.reference(one, cell, last)})"
    message = (
        f"NPV() takes {dcf.reference(zero, cell)} for year 1, but it is year 0, so every flow is a year late."
    )
    if first.amount < 0:  # An outlay, which is paid today.
        flows.insert(0, Flow(first.amount, 0.0, 1.0, first.cell, first.terms))
        fix = f"({dcf.reference(zero, cell)}+{fix})"
    elif first.amount:
        message += " Year 0 is past, and is left out."
    dcf.fault("year_zero_in_npv", cell, message, dcf.rewritten(cell, {npv: fix}))
