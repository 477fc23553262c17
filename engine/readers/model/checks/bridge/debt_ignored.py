"""The value of the whole firm is divided by the shares, with no debt deducted.

Wrong: per_share = value/shares
Right: per_share = (value - debt + cash)/shares
"""

import re

from engine.display import money
from engine.readers.model.finding import labels
from engine.readers.model.finding.bridge import BridgeItem, kind_of
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.terms import timed_terms
from engine.readers.model.finding.unused_debt import ListedDebt, debt_behind_rate, unused_cash, unused_debt
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node
from engine.readers.model.spreadsheet.rewrite import ITSELF, figure

_NO_DEBT = re.compile(r"minorit|non.?controlling|preferred|options", re.IGNORECASE)
_COST_OF_EQUITY = re.compile("cost of equity", re.IGNORECASE)


def check(dcf: Dcf) -> None:
    if not dcf.chain.shares or _values_equity(dcf) or any(map(_may_be_debt, dcf.items)):
        return
    behind_rate = debt_behind_rate(dcf)
    if debt := unused_debt(dcf, values_the_firm=bool(behind_rate) or _is_called_the_firms(dcf)):
        if dcf.book.number(debt.cell):
            _deduct(dcf, debt)
    elif behind_rate and all(dcf.book.number(cell) for cell in behind_rate):
        message = "r is a WACC with debt in it, but no debt is deducted. Enter the debt in the dashboard."
        dcf.fault("debt_ignored", dcf.chain.last.cell, message)


def _values_equity(dcf: Dcf) -> bool:
    return bool(
        labels.TO_EQUITY.search(dcf.flow_words) or _COST_OF_EQUITY.search(dcf.workbook.says(dcf.rate))
    )


def _may_be_debt(item: BridgeItem) -> bool:
    return item.kind in ("debt", "net debt") or (item.amount < 0 and not _NO_DEBT.search(item.words))


def _is_called_the_firms(dcf: Dcf) -> bool:
    return bool(
        labels.FIRM_FLOW.search(dcf.flow_words)
        or labels.WACC.search(dcf.workbook.says(dcf.rate))
        or (dcf.value_cell and labels.ENTERPRISE.search(dcf.labels.of(dcf.value_cell)))
    )


def _deduct(dcf: Dcf, found: ListedDebt) -> None:
    debt, unit = found
    kind, listed = kind_of(dcf.labels.of(debt)), dcf.graph.node(debt).number / unit
    amount = listed if kind == "net debt" else abs(listed)
    dcf.items.append(BridgeItem(kind, -amount, debt))
    cell, node = _equity_formula(dcf)
    steps = ("-" if amount == listed else "+") + dcf.reference(debt, cell)
    message = (
        f"The flows are the whole firm's, but the {kind} of {money(amount)} in {dcf.reference(debt, cell)} "
        "is never deducted."
    )
    if unit != 1:
        steps += f"/{figure(unit)}"
        message += f" That cell seems to be in ones, so it is divided by {unit:,.0f}."
    if kind == "debt" and not any(item.amount > 0 for item in dcf.items):
        if unit == 1 and (cash := unused_cash(dcf, debt)):
            dcf.items.append(BridgeItem("cash", dcf.graph.node(cash).number, cash))
            steps += "+" + dcf.reference(cash, cell)
            message += f" Nor is the cash in {dcf.reference(cash, cell)} added."
        else:
            dcf.notes.append("No cash is added either. Enter it in the dashboard if the company has any.")
    dcf.fault("debt_ignored", cell, message, dcf.rewritten(cell, {node: ITSELF + steps}))


def _equity_formula(dcf: Dcf) -> tuple[Cell, Node]:
    """The last sum before the division by the shares."""
    path = timed_terms(dcf.workbook.expansion.of_cell(dcf.chain.last.cell))[0].path
    unscaled = {stage.cell for stage in dcf.chain.stages if not stage.scale}
    equity = next((node.cell for node in path if node.cell in unscaled), None)
    if equity and equity != dcf.value_cell and (body := dcf.graph.body(equity)):
        return equity, body
    node = next(each for each in path[1:] if each.cell in unscaled or each.kind == "sum" or each is path[-1])
    return dcf.cell_of(path, node), node
