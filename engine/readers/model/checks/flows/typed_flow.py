"""One flow is typed over the formula that the years on both sides of it have.

Wrong: flow2 = 150
Right: flow2 = ebitda2*0.5
"""

import math

from engine.display import exact
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.spreadsheet.nodes import close

_SHORTEST_LINE = 4  # Fewer formulas make no pattern.


def check(dcf: Dcf) -> None:
    if (at := _only_typed_year(dcf)) is None:
        return
    before, cell, after = dcf.flow_cells[at - 1 : at + 2]
    formula, flow = dcf.book.filled(before, cell), dcf.flows[at]
    # A typed year that later years grow from is an input.
    is_input = any(user in dcf.flow_cells for user in dcf.workbook.dependents.of(cell))
    if formula != dcf.book.filled(after, cell) or is_input:
        return
    right = dcf.graph.calculate(formula, cell)
    if right is None or not math.isfinite(right) or close(right, flow.amount):
        return
    if close(flow.amount, dcf.graph.node(cell).number):
        flow.amount = right
        message = f"This flow is typed over the formula of its neighbours, which gives {exact(right, 8)}."
        dcf.fault("hard_coded", cell, message, formula)


def _only_typed_year(dcf: Dcf) -> int | None:
    """Its place among the flows, unless it is the first or the last."""
    cells = dcf.flow_cells
    typed = [at for at, cell in enumerate(cells) if not dcf.book.formula(cell)]
    if len(cells) == len(dcf.flows) >= _SHORTEST_LINE and len(typed) == 1 and 0 < typed[0] < len(cells) - 1:
        return typed[0]
    return None
