"""Several years are discounted for the same time, as when a formula is copied with its exponent.

Wrong: pv3 = flow3/(1+r)^2
Right: pv3 = flow3/(1+r)^3
"""

from collections import Counter
from itertools import pairwise

from engine.display import exact
from engine.readers.model.checks.flows._periods import period_of
from engine.readers.model.checks.flows._shared import discounting_cell
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import figure


def check(dcf: Dcf) -> None:
    flows = dcf.flows
    if not all(later.time > flow.time for flow, later in pairwise(flows)):
        _number_the_years(dcf, _usual_start(dcf))
    if flows and flows[0].time < 0:
        raise Unreadable("it compounds a flow instead of discounting it")


def _usual_start(dcf: Dcf) -> float:
    """The time of the first flow, as most of the flows have it."""
    starts = Counter(round(flow.time - at, 6) for at, flow in enumerate(dcf.flows))
    start = max(starts, key=lambda time: (starts[time], time == 1))
    if start not in (0.5, 1) or len(dcf.flows) < 3:
        raise Unreadable("its flows are not discounted in the order of their years")
    return start


def _number_the_years(dcf: Dcf, start: float) -> None:
    flows = dcf.flows
    wrong = [(at, flow, flow.time) for at, flow in enumerate(flows) if not close(flow.time, start + at)]
    for at, flow, _ in wrong:
        flow.time, flow.weight = start + at, dcf.factor(start + at)
    at, flow, was = wrong[0]
    message = f"The flow of year {at + 1} is discounted for {exact(was)} years instead of {exact(flow.time)}."
    if len(wrong) > 1:
        message += f" {len(wrong) - 1} more have the wrong period."
    dcf.fault_in_cells("wrong_period", message, dict(_present_value(dcf, each) for _, each, _ in wrong))


def _present_value(dcf: Dcf, flow: Flow) -> tuple[Cell, str]:
    """The formula is empty unless the flow is discounted in a cell of its own."""
    term = flow.terms[0]
    cell = discounting_cell(term)
    if not flow.cell or any(cell in each.cells for each in dcf.flow_terms if each is not term):
        return cell, ""
    period = period_of(term)
    if period and period.kind == "typed" and dcf.uses(cell, period):
        return cell, dcf.rewritten(cell, {period: figure(flow.time)})
    return cell, f"{dcf.reference(flow.cell, cell)}/{dcf.compounded(cell, flow.time)}"
