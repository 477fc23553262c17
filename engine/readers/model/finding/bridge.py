"""The steps from the value to equity: debt, cash and other claims, as their labels name them."""

import re
from dataclasses import dataclass, field
from typing import Literal

from engine.readers.model.finding import labels
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.nodes import Node, signed

ItemKind = Literal["debt", "cash", "net debt", "other", ""]  # Empty where the label is not understood.
_SAYS_DEBT = re.compile("debt|负债", re.IGNORECASE)
_NOT_OWED = re.compile("receiv|advance|given|shield|benefit|invest|securit|saving", re.IGNORECASE)


@dataclass
class BridgeItem:
    """It adds `amount` to the value."""

    kind: ItemKind
    amount: float
    cell: Cell | None = None
    words: str = ""
    path: tuple[Node, ...] = ()
    within: "BridgeItem | None" = field(default=None, compare=False)  # The subtotal that it is a part of.

    @property
    def has_wrong_sign(self) -> bool:
        return (self.kind, self.amount > 0) in (("debt", True), ("cash", False))


def kind_of(words: str) -> ItemKind:
    debt, cash = labels.DEBT.search(words), labels.CASH.search(words)
    if (debt and cash) or ((debt or cash) and labels.NET.search(words)):
        return "net debt"
    if labels.CLAIM.search(words) and not _SAYS_DEBT.search(words):
        return "other"
    if debt and not _NOT_OWED.search(words):
        return "debt"
    if cash:
        return "cash"
    return "other" if labels.ASSET.search(words) else ""


def items_of(workbook: TracedWorkbook, term: Term) -> list[BridgeItem]:
    lead = term.lead
    path = term.path if lead in term.path else (*term.path, lead)
    return _opened(workbook, term.amount / lead.number, path)


def _opened(
    workbook: TracedWorkbook, times: float, path: tuple[Node, ...], levels: int = 3
) -> list[BridgeItem]:
    """The end of the path as one item, or as its parts where they say more."""
    node = path[-1]
    kind, words = _kind_and_label(workbook, node)
    whole = BridgeItem(kind, times * node.number, workbook.first_cell(node), words, path)
    echoes = list(workbook.graph.echoes(node))
    if not levels or echoes[-1].kind != "sum" or not (kind in ("", "net debt") or whole.has_wrong_sign):
        return [whole]
    parts = [
        item
        for part, sign in signed(echoes[-1])
        if part.number
        for item in _opened(workbook, times * sign, (*path, *echoes[1:], part), levels - 1)
    ]
    for item in parts:
        item.within = whole
    return parts if _say_more(parts, whole) else [whole]


def _say_more(parts: list[BridgeItem], whole: BridgeItem) -> bool:
    kinds = {item.kind for item in parts}
    if whole.has_wrong_sign:  # It may be a net amount that is labelled only as debt.
        return {"debt", "cash"} <= kinds
    return bool(kinds & {"debt", "cash"}) or (not whole.kind and kinds != {""})


def _kind_and_label(workbook: TracedWorkbook, node: Node) -> tuple[ItemKind, str]:
    cells, beside = workbook.graph.cells(node), workbook.words(node)
    # With a number to its left the source stands in a table, and its label may be above it.
    in_table = cells and workbook.book.number(cells[-1].moved(ACROSS, -1)) is not None
    above = [workbook.labels.before(cells[-1], DOWN)] if in_table else []
    for words in beside + above:
        if kind := kind_of(words):
            return kind, words
    return "", next(iter(beside), "")
