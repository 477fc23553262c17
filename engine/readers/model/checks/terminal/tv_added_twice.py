"""The terminal value is added as it is, beside its own present value.

Wrong: value = NPV(r, flows) + terminal + terminal/(1+r)^4
Right: value = NPV(r, flows) + terminal/(1+r)^4
"""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import gather
from engine.readers.model.finding.perpetuity import base_of
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import signed, total
from engine.readers.model.spreadsheet.rewrite import Writer


def check(dcf: Dcf) -> None:
    if not (repeat := dcf.repeated_terminal):
        return
    dcf.repeated_terminal, node = None, repeat.path[-1]
    cell = dcf.cell_of(repeat.path, node)
    message = "The terminal value is added without discounting, beside its own present value."
    flows = None if dcf.flows else dcf.reference(_adopt_flows(dcf), cell)
    if flows:
        message += f" It stands where the discounted flows in {flows} belong."
    dcf.fault("tv_undiscounted", cell, message, _replaced(dcf, cell, repeat, flows))


def _replaced(dcf: Dcf, cell: Cell, repeat: Term, flows: str | None) -> str:
    *_, parent, node = repeat.path
    if dcf.uses(cell, node) == 1:
        return dcf.rewritten(cell, {node: flows})
    rest = Writer(dcf.book, cell).write(total(part for part in signed(parent) if part[0] is not node))
    return dcf.rewritten(cell, {parent: f"{rest}+{flows}" if flows else rest})


def _adopt_flows(dcf: Dcf) -> Cell:
    """Where no flows are added at all, the perpetuity may be grown from the sum of their present values."""
    base = base_of(dcf, dcf.perpetuity)[0] if dcf.perpetuity else None
    terms = dcf.workbook.expansion.of(base) if base else []
    if not (base and base.cell) or len(terms) < 2 or not all(t.discounts and not t.spread for t in terms):
        raise Unreadable("it adds a terminal value to its own present value, and no flows")
    dcf.flows += gather(dcf.workbook, terms)
    return base.cell
