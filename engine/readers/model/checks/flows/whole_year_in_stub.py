"""A whole year's flow is counted, although only a part of that year is still to come.

Wrong: period1 = stub/2; period2 = stub+0.5; pv1 = flow1/(1+r)^period1
Right: period1 = stub/2; period2 = stub+0.5; pv1 = flow1*stub/(1+r)^period1

That is a fault where the workbook halves the stub, and so takes the flow to arise within it. Otherwise it is
a note: with the cash and debt of the last year end, the whole year's flow belongs to the value.
"""

import math
import re

from engine.display import money
from engine.readers.model.checks.flows._periods import halved_stub
from engine.readers.model.checks.flows._shared import discounting_cell
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import is_mid_year
from engine.readers.model.spreadsheet.nodes import Node
from engine.readers.model.spreadsheet.rewrite import ITSELF

_PART_OF_A_YEAR = re.compile(r"YEARFRAC|/36[05]|/12\b")
_LONGEST_STUB = 0.7  # In years. The flow of a longer one cannot be told from a whole year's.
_WHOLE_YEAR = 0.8  # As a share of the second flow.
_NEARLY_A_YEAR = 0.9
_NEARBY_CELLS = 8  # How many of a flow's precedents may lie on the way to its prorating.


def check(dcf: Dcf) -> None:
    if len(dcf.flows) < 2 or not 0 < (stub := _stub_years(dcf)) < _LONGEST_STUB or not _is_whole_year(dcf):
        return
    first = dcf.flows[0]
    if (written := halved_stub(dcf)) and written.cell:
        _prorate(dcf, written)
    else:
        effect = dcf.headline_effect(-first.amount * first.weight * (1 - stub))
        dcf.notes.append(
            f"The first flow looks like a whole year's, but only {round(stub * 365)} days of that year are "
            f"left. Counting only that part of it would change the result by {money(effect)}."
        )


def _stub_years(dcf: Dcf) -> float:
    first, second = dcf.flows[:2]
    if is_mid_year(dcf.flows) and first.time <= 0.5:
        return 2 * first.time
    return first.time if second.time - first.time > _NEARLY_A_YEAR else 0


def _is_whole_year(dcf: Dcf) -> bool:
    first, second = dcf.flows[:2]
    if not first.cell or first.amount / (second.amount or math.inf) <= _WHOLE_YEAR:
        return False
    stub = halved_stub(dcf)
    behind = [
        cell for node, _ in first.terms[0].factors for cell in dcf.graph.precedents(node, _NEARBY_CELLS)
    ]
    if stub and stub.cell in behind:
        return False
    return not any(_PART_OF_A_YEAR.search(dcf.book.formula(cell)) for cell in behind)


def _prorate(dcf: Dcf, stub: Node) -> None:
    first = dcf.flows[0]
    cell = discounting_cell(first.terms[0])
    first.amount *= stub.number
    message = (
        f"A whole year's flow is counted, but only {round(stub.number * 365)} days of that year are left."
    )
    fix = dcf.rewritten(cell, {first.terms[0].lead: f"{ITSELF}*{dcf.write(stub, cell)}"})
    dcf.fault("stub_wrong", cell, message, fix)
