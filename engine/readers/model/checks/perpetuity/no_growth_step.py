"""The perpetuity starts from the last flow itself, although its first flow is a year later.

Wrong: terminal = flow4/(r-g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.display import percent
from engine.readers.model.checks.perpetuity._shared import is_last_flow_times, one_plus_g, written_steps
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.discount_rate import CELLS_BEHIND_A_RATE
from engine.readers.model.finding.perpetuity import perpetuity_cell
from engine.readers.model.finding.terminals import PerpetuityValue
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import ITSELF

_SHORTEST_HISTORY = 6  # In cells. A g that rests on fewer is not measured from past dividends.


def check(dcf: Dcf) -> None:
    perpetuity = dcf.perpetuity
    if not perpetuity or close(1 + perpetuity.g, 1) or written_steps(dcf, perpetuity):
        return
    if dcf.flows and not (perpetuity.next_flow and is_last_flow_times(dcf, perpetuity, 1)):
        return
    if not dcf.flows and not _is_past_flow(dcf, perpetuity):
        return
    perpetuity.next_flow *= 1 + perpetuity.g
    cell, joined = perpetuity_cell(dcf, perpetuity), perpetuity.spread.joined
    lead = next((part for part in joined.parts if part is perpetuity.term.lead), joined)
    fix = dcf.rewritten(cell, {lead: f"{ITSELF}*{one_plus_g(dcf, perpetuity, cell)}"})
    message = (
        "The perpetuity starts from the last flow itself. Its first flow is a year later, "
        "so 1 + g is missing."
    )
    dcf.fault("no_growth_step", cell, message, fix)


def _is_past_flow(dcf: Dcf, perpetuity: PerpetuityValue) -> bool:
    """With no forecast, only its label or its place in the history of g says which year a flow is."""
    lead = perpetuity.term.lead
    words = dcf.workbook.says(lead)
    if labels.COMING.search(words):
        return False
    history = dcf.graph.precedents(perpetuity.growth, CELLS_BEHIND_A_RATE)
    is_latest = len(history) >= _SHORTEST_HISTORY and any(cell in history for cell in dcf.graph.cells(lead))
    if labels.PAST.search(words) or is_latest:
        return True
    if dcf.graph.is_typed(lead):
        dcf.notes.append(
            f"The flow in {dcf.workbook.where(lead, dcf.home)} is taken to be next year's. If it is the last "
            f"one paid, the value should be {percent(perpetuity.g)} higher."
        )
    return False
