"""NPV() starts at the column of year 2, so year 1 is left out and every other flow is a year early.

Wrong: value = NPV(r, flow2:flow4) + terminal/(1+r)^4
Right: value = NPV(r, flow1:flow4) + terminal/(1+r)^4
"""

from engine.readers.model.checks.flows._shared import shift, terminals_in_npv
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, direction, npv_of
from engine.readers.model.finding.headings import are_headed_one_and_two, is_headed_actual
from engine.readers.model.spreadsheet.nodes import close


def check(dcf: Dcf) -> None:
    step, cells = direction(dcf.flows), dcf.flow_cells
    if not step or not (npv := npv_of(dcf.flows[0])) or not _terminal_value_counts_one_more(dcf):
        return
    before = cells[0].moved(step, -1)
    if [part.parts[0].cell for part in npv.parts] != cells or not (amount := dcf.book.number(before)):
        return
    if not are_headed_one_and_two(dcf, before, step) or is_headed_actual(dcf, before, step):
        return
    cell = dcf.cell_of(dcf.flow_terms[0].path, npv)
    shift(dcf, [*dcf.flows], 1)
    dcf.flows.insert(0, Flow(amount, 1.0, dcf.factor(1), before))
    fix = f"NPV({dcf.write(dcf.rate, cell)},{dcf.reference(before, cell, cells[-1])})"
    message = (
        f"NPV() starts at year 2. Year 1, in {dcf.reference(before, cell)}, is left out of the total, and "
        "every other flow is a year early."
    )
    dcf.fault("flows_omitted", cell, message, dcf.rewritten(cell, {npv: fix}))


def _terminal_value_counts_one_more(dcf: Dcf) -> bool:
    """Without this, the valuation may be meant as of a year later."""
    if not dcf.terminals or terminals_in_npv(dcf) or not close(dcf.flows[0].time, 1):
        return False
    return close(dcf.terminals[0].time, len(dcf.flows) + 1)
