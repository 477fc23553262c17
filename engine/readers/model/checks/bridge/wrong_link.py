"""A step of the bridge reads the balance sheet one row off.

Wrong: per_share = (value - debt + cash - minorities)/shares; minorities = listed_equity
Right: per_share = (value - debt + cash - minorities)/shares; minorities = listed_minorities
"""

import re
from itertools import pairwise

from engine.readers.model.finding import labels
from engine.readers.model.finding.bridge import BridgeItem
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.nodes import Node

_STEPS = (labels.MINORITIES, labels.PREFERRED, labels.DEBT, labels.CASH)
# Lines of a balance sheet that nobody means by one of those steps.
_OTHER_LINE = re.compile(
    r"(share|stock)holder.{0,4}(equity|funds)|total equity|net worth|retained|total assets|receivable|"
    r"inventor|(accounts|trade) payable|goodwill|common stock|share capital",
    re.IGNORECASE,
)


def check(dcf: Dcf) -> None:
    for item in dcf.items:
        meant = next((pattern for pattern in _STEPS if pattern.search(item.words)), None)
        if not meant or not item.path or _OTHER_LINE.search(item.words):
            continue
        for user, linked in pairwise(_links(dcf, item.path[-1])):
            if right := _row_meant(dcf, linked, meant):
                _relink(dcf, item, user, linked, right)
                break


def _links(dcf: Dcf, node: Node) -> list[Cell]:
    """The cells that the node repeats, with or without a change of sign."""
    cells, plain = dcf.graph.cells(node), dcf.graph.plain(node)
    return cells + dcf.graph.cells(plain.parts[0]) if plain.kind == "sum" and len(plain.parts) == 1 else cells


def _row_meant(dcf: Dcf, linked: Cell, meant: re.Pattern[str]) -> Cell | None:
    """The one neighbour that has the step's own label, where the linked cell has another."""
    words = dcf.labels.before(linked, ACROSS)
    if meant.search(words) or not _OTHER_LINE.search(words):
        return None
    used = {cell for item in dcf.items if item.path for cell in _links(dcf, item.path[-1])}
    found = [
        cell
        for cell in (linked.moved(DOWN, 1), linked.moved(DOWN, -1))
        if meant.search(beside := dcf.labels.before(cell, ACROSS)) and not _OTHER_LINE.search(beside)
        if dcf.book.number(cell) is not None and cell not in used
    ]
    return found[0] if len(found) == 1 else None


def _relink(dcf: Dcf, item: BridgeItem, user: Cell, wrong: Cell, right: Cell) -> None:
    node = dcf.graph.node(wrong)
    item.amount *= dcf.graph.node(right).number / node.number
    message = (
        f'It reads {dcf.reference(wrong, user)}, which is "{dcf.labels.before(wrong, ACROSS)}". '
        f'"{dcf.labels.before(right, ACROSS)}" is in {dcf.reference(right, user)}.'
    )
    dcf.fault("bridge_wrong_link", user, message, dcf.rewritten(user, {node: dcf.reference(right, user)}))
