"""What the checks of a valuation covered, so that a verdict claims no more."""

from engine.readers.model.doubts.results import AboveTheFlows
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.terminals import ExitValue


def what_was_checked(dcf: Dcf, above: AboveTheFlows) -> str:
    checked, unchecked = [], ["the forecast's assumptions", "how r was built"]
    if dcf.flows:
        checked.append("the discounting")
    if any(isinstance(each, ExitValue) and not each.multiple for each in dcf.terminals):
        unchecked.append("how the terminal value was built")
    elif dcf.terminals:
        checked.append("the terminal value")
    if any(item.kind in ("debt", "cash", "net debt") for item in dcf.items):
        checked.append("the signs of debt and cash")
    if any(item.kind in ("other", "") for item in dcf.items):
        unchecked.append("the signs of other claims and assets")
    if dcf.chain.shares:
        unchecked.append("the share count")
    checked, unchecked = [*checked, *above.checked_topics], [*unchecked, *above.unchecked_topics]
    return f"Checked: {', '.join(checked)}. Not checked: {', '.join(unchecked)}."
