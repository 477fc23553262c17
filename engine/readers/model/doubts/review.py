"""The last flow's parts, the doubts about them, and how far they could be checked."""

from engine.readers.cells.text import listed
from engine.readers.model.doubts import (
    capex_added,
    capex_below_depreciation,
    exit_metric,
    no_tax,
    working_capital_sign,
)
from engine.readers.model.doubts.results import AboveTheFlows, FlowPart
from engine.readers.model.doubts.split_valuation import SplitValuation
from engine.readers.model.doubts.vocabulary import UNTAXED, Role
from engine.readers.model.finding.dcf import Dcf

CHECKS = (capex_added, capex_below_depreciation, working_capital_sign, no_tax, exit_metric)
_NOT_TOLD = "The parts of the flows could not be told, and were not checked."
_MOST_CELLS_NAMED = 3


def look_above_the_flows(dcf: Dcf) -> AboveTheFlows:
    """For a valuation whose faults have been corrected."""
    try:
        valuation = SplitValuation(dcf)
        doubts = [doubt for module in CHECKS if (doubt := module.check(valuation))]
        return AboveTheFlows(_checked(valuation), _table(valuation), doubts)
    except (ArithmeticError, ValueError, RecursionError):
        # Any formula can stand above the flows, and none may cost the audit of the valuation itself.
        return AboveTheFlows(_NOT_TOLD)


def _table(valuation: SplitValuation) -> list[FlowPart]:
    last, address = valuation.last, valuation.book.address
    if not last.every:
        return []
    rows = []
    for role in Role:
        if role is Role.UNKNOWN and not last.sum(role):
            continue
        if cells := list(dict.fromkeys(address(part.cell) for part in last.of(role))):
            more = ", …" if len(cells) > _MOST_CELLS_NAMED else ""
            rows.append(FlowPart(role.value, ", ".join(cells[:_MOST_CELLS_NAMED]) + more, last.sum(role)))
    flow = valuation.dcf.flows[-1]
    return [*rows, FlowPart("Last forecast flow", address(flow.cell) if flow.cell else "", flow.amount)]


def _checked(valuation: SplitValuation) -> str:
    last, for_ever = valuation.last, valuation.for_ever
    has_spending = for_ever.of(Role.NET_CAPEX) or (
        for_ever.of(Role.CAPEX) and valuation.depreciation(for_ever)
    )
    topics = {
        "tax": bool(for_ever.of(*UNTAXED))
        and (for_ever.sum(Role.TAX) != 0 or not for_ever.unidentified_outflow),
        "the sign of capital spending": bool(last.of(Role.CAPEX)),
        "capital spending against depreciation": bool(has_spending),
        "the sign of working capital": bool(working_capital_sign.evidence(valuation)),
    }
    if not valuation.dcf.perpetuity:
        del topics["capital spending against depreciation"]
    if exit_metric.ebitda_exit(valuation):
        topics["the EBITDA of the exit multiple"] = True
    checked = [topic for topic, is_checked in topics.items() if is_checked]
    unchecked = [topic for topic, is_checked in topics.items() if not is_checked]
    if not checked and not last.every:
        return _NOT_TOLD
    if not checked:
        return f"Not checked above the flows: {listed(unchecked)}."
    rest = f" Not checked: {listed(unchecked)}." if unchecked else ""
    return f"Checked above the flows: {listed(checked)}.{rest}"
