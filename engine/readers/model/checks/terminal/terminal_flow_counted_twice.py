"""The perpetuity's first flow is also counted as a forecast year.

Wrong: value = NPV(r, flow1:flow4) + flow4/(r-g)/(1+r)^3
Right: value = NPV(r, flow1:flow3) + flow4/(r-g)/(1+r)^3
"""

from engine.readers.model.checks.terminal._shared import stands_on_last_flow, years_late
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS
from engine.readers.model.finding.terms import nodes_of
from engine.readers.model.spreadsheet.nodes import close


def check(dcf: Dcf) -> None:
    perpetuity = dcf.perpetuity
    if not perpetuity or len(dcf.flows) < 3 or not close(perpetuity.next_flow, dcf.flows[-1].amount):
        return
    if abs(years_late(dcf, perpetuity) + 1) >= LEAP_DAYS or not stands_on_last_flow(dcf, perpetuity):
        return
    path, shared = dcf.flows.pop().terms[0].path, nodes_of(dcf.flow_terms)
    node = next(each for each in path if each not in shared)
    cell = dcf.cell_of(path, node)
    message = "The first flow of the perpetuity is also counted as a forecast year."
    dcf.fault("terminal_flow_counted_twice", cell, message, dcf.rewritten(cell, {node: None}))
