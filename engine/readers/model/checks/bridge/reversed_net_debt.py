"""Net debt is worked out rightly and then added. That is one mistake, not one for each of its parts.

Wrong: per_share = (value + (debt-cash))/shares
Right: per_share = (value - (debt-cash))/shares
"""

from engine.readers.model.finding.bridge import BridgeItem
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.spreadsheet.rewrite import NEGATED


def check(dcf: Dcf) -> None:
    for item in dcf.items:
        if not (whole := item.within) or item.kind != "debt" or item.amount <= 0:
            continue
        parts = [each for each in dcf.items if each.within is whole]
        if _are_all_reversed(parts):
            for each in parts:
                each.amount = -each.amount
            cell = dcf.cell_of(whole.path, whole.path[-1])
            source = f" in {dcf.reference(whole.cell, cell)}" if whole.cell else ""
            message = f"The net amount{source} has the wrong sign, so debt is added and cash subtracted."
            dcf.fault("debt_added", cell, message, dcf.rewritten(cell, {whole.path[-1]: NEGATED}))


def _are_all_reversed(parts: list[BridgeItem]) -> bool:
    deducted = {each.kind for each in parts if each.amount < 0}
    adds_cash = any(each.kind == "cash" and each.amount > 0 for each in parts)
    return bool(deducted & {"cash", ""}) and "debt" not in deducted and not adds_cash
