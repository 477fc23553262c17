"""The terminal value is added as it is, beside its own present value.

Wrong: value = NPV(r, flows) + terminal + terminal/(1+r)^4
Right: value = NPV(r, flows) + terminal/(1+r)^4
"""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import gather
from engine.readers.model.finding.perpetuity import base_of
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable


def check(dcf: Dcf) -> None:
    if not (repeat := dcf.repeated_terminal):
        return
    dcf.repeated_terminal, node = None, repeat.path[-1]
    cell = dcf.cell_of(repeat.path, node)
    message = "The terminal value is added without discounting, beside its own present value."
    flows = None if dcf.flows else dcf.reference(_adopt_flows(dcf), cell)
    if flows:
        message += f" It stands where the discounted flows in {flows} belong."
    dcf.fault("tv_undiscounted", cell, message, dcf.rewritten(cell, {node: flows}))


def _adopt_flows(dcf: Dcf) -> Cell:
    """Where no flows are added at all, the perpetuity may be grown from the sum of their present values."""
    base = base_of(dcf, dcf.perpetuity)[0] if dcf.perpetuity else None
    terms = dcf.workbook.expansion.of(base) if base else []
    if not (base and base.cell) or len(terms) < 2 or not all(t.discounts and not t.spread for t in terms):
        raise Unreadable("it adds a terminal value to its own present value, and no flows")
    dcf.flows += gather(dcf.workbook, terms)
    return base.cell
