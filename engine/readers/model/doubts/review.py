"""The last flow's parts, the doubts about them, and how far they could be checked."""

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
_NOT_TOLD = "the parts of the flows"
_MOST_CELLS_NAMED = 3


def look_above_the_flows(dcf: Dcf) -> AboveTheFlows:
    """For a valuation whose faults have been corrected."""
    try:
        valuation = SplitValuation(dcf)
        doubts = [doubt for module in CHECKS if (doubt := module.check(valuation))]
        return AboveTheFlows(*_topics(valuation), _table(valuation), doubts)
    except (ArithmeticError, ValueError, RecursionError):
        # Any formula can stand above the flows, and none may cost the audit of the valuation itself.
        return AboveTheFlows([], [_NOT_TOLD])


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


def _topics(valuation: SplitValuation) -> tuple[list[str], list[str]]:
    """Those that were checked, and those that were not."""
    last, for_ever = valuation.last, valuation.for_ever
    has_spending = bool(last.of(Role.CAPEX))
    if valuation.dcf.perpetuity:  # Then its level counts too, and not only its sign.
        has_both = for_ever.of(Role.CAPEX) and valuation.depreciation(for_ever)
        has_spending = bool(has_both or for_ever.of(Role.NET_CAPEX))
    has_tax = for_ever.sum(Role.TAX) or not for_ever.unidentified_outflow
    topics = {
        "tax": bool(for_ever.of(*UNTAXED) and has_tax),
        "capital spending": has_spending,
        "the sign of working capital": bool(working_capital_sign.evidence(valuation)),
    }
    if not last.every and not for_ever.every:
        topics = {_NOT_TOLD: False}
    if exit_metric.ebitda_exit(valuation):
        topics["the exit multiple's metric"] = True
    return [each for each in topics if topics[each]], [each for each in topics if not topics[each]]
