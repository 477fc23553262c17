"""Debt is added, or cash is subtracted.

Wrong: per_share = (value + debt + cash)/shares
Right: per_share = (value - debt + cash)/shares
"""

import re

from engine.display import money
from engine.readers.model.finding import labels
from engine.readers.model.finding.bridge import BridgeItem, kind_of
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.spreadsheet.rewrite import NEGATED

_NOT_FREE = re.compile(r"minimum|operating|restricted|trapped|required|tax|burn|dividend|paid", re.IGNORECASE)
_SHOWN_AS_A_STEP = re.compile(r"less|minus|plus|add|[-+−(/]", re.IGNORECASE)


def check(dcf: Dcf) -> None:
    for item in dcf.items:
        if item.kind == "debt" and item.amount > 0 and not _is_net_cash(dcf, item):
            _reverse(dcf, item, "Debt")
        elif item.kind == "cash" and item.amount < 0 and _is_free_cash(dcf, item):
            _reverse(dcf, item, "Cash")
        elif item.kind == "net debt":
            _check_net_amount(dcf, item)
        elif not item.kind and item.cell and item.amount > 0:
            where = dcf.book.address(item.cell)
            dcf.notes.append(f"{where} is added without discounting, so it is read as an asset.")


def _is_net_cash(dcf: Dcf, item: BridgeItem) -> bool:
    """A negative net debt that is labelled only as debt."""
    return any(kind_of(words) == "net debt" for words in dcf.workbook.words(item.path[-1]))


def _is_free_cash(dcf: Dcf, item: BridgeItem) -> bool:
    """Not cash that the business needs, nor a balance that a forecast has made negative."""
    node = item.path[-1]
    return not _NOT_FREE.search(item.words) and (
        dcf.graph.source(node).number > 0 or dcf.graph.is_typed(node)
    )


def _check_net_amount(dcf: Dcf, item: BridgeItem) -> None:
    """A positive net debt or net cash, whose label alone says which way it should count."""
    node, words = item.path[-1], item.words
    if node.number <= 0 or dcf.graph.source(node).number <= 0:
        return
    is_a_step = _SHOWN_AS_A_STEP.search(words)
    if item.amount > 0 and not labels.CASH.search(words):
        if not is_a_step:
            _reverse(dcf, item, "Net debt")
        elif item.cell:
            dcf.notes.append(
                f"The net debt in {dcf.book.address(item.cell)} is added, so it is read as net cash. "
                f"If it is owed, the result would change by {money(-2 * item.amount * dcf.scale)}."
            )
    elif item.amount < 0 and not (is_a_step or labels.DEBT.search(words) or _NOT_FREE.search(words)):
        _reverse(dcf, item, "Net cash")


def _reverse(dcf: Dcf, item: BridgeItem, name: str) -> None:
    if item.amount > 0:
        code, was, right = "debt_added", "added", "subtracted"
    else:
        code, was, right = "cash_subtracted", "subtracted", "added"
    item.amount = -item.amount
    node = item.path[-1]
    cell = dcf.cell_of(item.path, node)
    name += f" in {dcf.reference(item.cell, cell)}" if item.cell else ""
    if node.number < 0:
        message = f"{name} is negative already, so it ends up {was}."
    else:
        message = f"{name} is {was}, and should be {right}."
    dcf.fault(code, cell, message, dcf.rewritten(cell, {node: NEGATED}))
