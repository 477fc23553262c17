"""The first flow is discounted to the middle of a stub, and the second is counted on from there.

Wrong: period1 = stub/2; period2 = period1+0.5
Right: period1 = stub/2; period2 = stub+0.5

The second year starts at the end of the stub, so its middle is half a year after that.
"""

from engine.display import exact
from engine.readers.model.checks.flows._periods import halved_stub, moved_periods, period_cell
from engine.readers.model.checks.flows._shared import following_terminals, shift
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS
from engine.readers.model.spreadsheet.nodes import close


def check(dcf: Dcf) -> None:
    if len(dcf.flows) < 3 or not (stub := halved_stub(dcf)):
        return
    first, second, third = dcf.flows[:3]
    was, right = second.time, stub.number + 0.5
    counted_on = close(was - first.time, 0.5) or close(was - first.time, 1)
    if not counted_on or abs(right - was) < LEAP_DAYS or not close(third.time - was, 1):
        return
    later, terminals = dcf.flows[1:], following_terminals(dcf)
    terms = [*(term for flow in later for term in flow.terms), *(each.term for each in terminals)]
    if not (fixes := moved_periods(dcf, terms, right - was)):
        return
    if stub.cell and (cell := period_cell(dcf, terms[0])):
        fixes[cell] = f"{dcf.reference(stub.cell, cell)}+0.5"
    shift(dcf, [*later, *terminals], right - was)
    message = (
        f"After a stub of {exact(round(stub.number, 2))} years, the middle of the next year is "
        f"{exact(round(right, 2))} years away, not {exact(round(was, 2))}. "
        "Every later flow is off by as much."
    )
    dcf.fault_in_cells("wrong_period", message, fixes)
