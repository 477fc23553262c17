"""The steps from the value to equity, and mistakes in their signs."""

import re

from engine.display import money
from engine.readers.model.checks.ledger import Item, Ledger, holder
from engine.readers.model.finding import labels
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import DOWN, Cell
from engine.readers.model.spreadsheet.nodes import Node, signed
from engine.readers.model.spreadsheet.rewrite import ITSELF, NEGATED

_NOT_FREE = re.compile(r"minimum|operating|restricted|trapped|required|tax|burn|dividend|paid", re.IGNORECASE)
_NO_DEBT = re.compile(r"minorit|non.?controlling|preferred|options", re.IGNORECASE)
_SHOWN_AS_A_STEP = re.compile(r"less|minus|plus|add|[-+−(/]", re.IGNORECASE)
_NOT_AN_AMOUNT = re.compile(
    r"cost|rate|weight|%|ratio|(?<!o)/|\bto\b|interest(?!.bearing)|tax|repay|issu|change|proceeds|beta|"
    r"spread|payment|new",
    re.IGNORECASE,
)


def kind_of(words: str) -> str:
    debt, cash = labels.DEBT.search(words), labels.CASH.search(words)
    if (debt and cash) or ((debt or cash) and labels.NET.search(words)):
        return "net debt"
    if labels.CLAIM.search(words) and not re.search("debt|负债", words, re.IGNORECASE):
        return "other"
    if debt and not re.search(
        "receiv|advance|given|shield|benefit|invest|securit|saving", words, re.IGNORECASE
    ):
        return "debt"
    return "cash" if cash else "other" if labels.ASSET.search(words) else ""


def _kind(w: Workbook, node: Node) -> tuple[str, str]:
    cells = w.graph.cells(node)
    for words in [
        *map(w.labels.of, cells),
        *(w.labels.before(cell, DOWN) for cell in cells[-1:] if _is_tabled(w, cell)),
    ]:
        if kind := kind_of(words):
            return kind, words
    return "", next(iter(w.words(node)), "")


def _is_tabled(w: Workbook, cell: Cell) -> bool:
    """Whether a number stands to its left, so that its label may be above it."""
    return w.book.number(cell.moved((0, -1))) is not None


def items_of(w: Workbook, term: Term) -> list[Item]:
    lead = term.lead
    path = term.path if lead in term.path else (*term.path, lead)
    return _opened(w, lead, term.amount / lead.number, path, 3)


def _opened(w: Workbook, node: Node, times: float, path: tuple[Node, ...], depth: int) -> list[Item]:
    """The node as one item, or as its parts where they say more."""
    kind, words = _kind(w, node)
    whole = Item(kind, times * node.number, next(iter(w.graph.cells(node)), None), words, path)
    echoes = list(w.graph.echoes(node))
    inner, suspect = echoes[-1], (kind, whole.amount > 0) in (("debt", True), ("cash", False))
    if not depth or inner.kind != "sum" or not (kind in ("", "net debt") or suspect):
        return [whole]
    parts = [
        item
        for part, sign in signed(inner)
        if part.number
        for item in _opened(w, part, times * sign, (*path, *echoes[1:], part), depth - 1)
    ]
    kinds = {item.kind for item in parts}
    for item in parts:
        item.within = whole
    if suspect:
        return parts if {"debt", "cash"} <= kinds else [whole]
    return parts if kinds & {"debt", "cash"} or (not kind and kinds != {""}) else [whole]


def audit_bridge(ledger: Ledger) -> None:
    graph = ledger.w.graph
    _reversed_subtotals(ledger)
    for item in ledger.items:
        if item.kind == "debt" and item.amount > 0 and not _is_net_cash(ledger, item):
            _flip(ledger, item, "debt_added", "Debt", "added", "subtracted")
        elif item.kind == "cash" and item.amount < 0 and not _NOT_FREE.search(item.words):
            if graph.source(item.path[-1]).number > 0 or graph.is_typed(item.path[-1]):
                _flip(ledger, item, "cash_subtracted", "Cash", "subtracted", "added")
        elif item.kind == "net debt":
            _check_net_amount(ledger, item)
        elif not item.kind and item.cell and item.amount > 0:
            where = ledger.w.book.address(item.cell)
            ledger.notes.append(f"{where} is added without discounting, so it is read as an asset.")
    _ignored_debt(ledger)


def _is_net_cash(ledger: Ledger, item: Item) -> bool:
    """A negative net debt that is labelled only as debt."""
    return any(kind_of(words) == "net debt" for words in ledger.w.words(item.path[-1]))


def _reversed_subtotals(ledger: Ledger) -> None:
    """A net debt that is worked out rightly and then added is one mistake, not one for each of its parts."""
    for item in ledger.items:
        if not (whole := item.within) or item.kind != "debt" or item.amount <= 0:
            continue
        parts = [each for each in ledger.items if each.within is whole]
        deducted = {each.kind for each in parts if each.amount < 0}
        adds_cash = any(each.kind == "cash" and each.amount > 0 for each in parts)
        if deducted & {"cash", ""} and "debt" not in deducted and not adds_cash:
            for each in parts:
                each.amount = -each.amount
            node = whole.path[-1]
            cell = holder(whole.path, node) or ledger.home
            source = f" in {ledger.name(whole.cell, cell)}" if whole.cell else ""
            message = f"The net amount{source} has the wrong sign, so debt is added and cash subtracted."
            ledger.fault("debt_added", cell, message, ledger.rewritten(cell, {node: NEGATED}))


def _check_net_amount(ledger: Ledger, item: Item) -> None:
    """A positive net debt or net cash, whose label alone says which way it should count."""
    node, words = item.path[-1], item.words
    if node.number <= 0 or ledger.w.graph.source(node).number <= 0:
        return
    is_a_step = _SHOWN_AS_A_STEP.search(words)
    if item.amount > 0 and not labels.CASH.search(words):
        if not is_a_step:
            _flip(ledger, item, "debt_added", "Net debt", "added", "subtracted")
        elif item.cell:
            ledger.notes.append(
                f"The net debt in {ledger.w.book.address(item.cell)} is added, so it is read as net cash. "
                f"If it is owed, the result would change by {money(-2 * item.amount * ledger.scale)}."
            )
    elif item.amount < 0 and not (is_a_step or labels.DEBT.search(words) or _NOT_FREE.search(words)):
        _flip(ledger, item, "cash_subtracted", "Net cash", "subtracted", "added")


def _flip(ledger: Ledger, item: Item, code: str, name: str, was: str, right: str) -> None:
    node = item.path[-1]
    cell = holder(item.path, node) or ledger.home
    item.amount = -item.amount
    source = f" in {ledger.name(item.cell, cell)}" if item.cell else ""
    message = f"{name}{source} is {was}, and should be {right}."
    if node.number < 0:
        message = f"{name}{source} is negative already, so it ends up {was}."
    ledger.fault(code, cell, message, ledger.rewritten(cell, {node: NEGATED}))


def values_equity(ledger: Ledger) -> bool:
    """Whether the flows are those left for shareholders, so that no debt is to be deducted."""
    return bool(labels.TO_EQUITY.search(flow_words(ledger)))


def flow_words(ledger: Ledger) -> str:
    w = ledger.w
    if cells := [flow.cell for flow in ledger.flows if flow.cell]:
        step = (0, 1) if cells[0].column != cells[-1].column or len(cells) == 1 else DOWN
        return " | ".join(w.labels.before(cell, step) for cell in w.graph.cells(w.graph.node(cells[0])))
    leads = [term.lead for term in ledger.chain.timed[:1]]
    return " | ".join(w.labels.of(cell) for lead in leads for cell in w.graph.precedents(lead, 3))


def _ignored_debt(ledger: Ledger) -> None:
    w, last = ledger.w, ledger.chain.last
    if not ledger.chain.shares or values_equity(ledger):
        return
    claims = [item for item in ledger.items if item.amount < 0 and not _NO_DEBT.search(item.words)]
    if claims or any(item.kind in ("debt", "net debt") for item in ledger.items):
        return
    behind_rate = [c for c in w.graph.precedents(ledger.rate, 60) if labels.DEBT.search(w.labels.of(c))]
    rate_words = w.says(ledger.rate)
    of_firm = labels.FIRM_FLOW.search(flow_words(ledger)) or labels.WACC.search(rate_words)
    of_firm = of_firm or (ledger.value_cell and labels.ENTERPRISE.search(w.labels.of(ledger.value_cell)))
    if re.search("cost of equity", rate_words, re.IGNORECASE):
        return
    sheets = sorted(range(len(w.book.sheets)), key=lambda at: at != last.cell.sheet)
    listed = [cell for at in sheets for cell in w.labels.figures(at, labels.DEBT) if _stands_alone(w, cell)]
    near = [cell for cell in listed if cell.sheet == last.cell.sheet]
    # Debt that is listed among the valuation's own inputs was meant to be used.
    inputs = {last.cell.sheet, *(cell.sheet for cell in w.graph.cells(ledger.rate))}
    if not (behind_rate or of_firm):
        listed = [cell for cell in listed if cell.sheet in inputs and not w.dependents.of(cell)]
        near = []
    amounts = [cell for cell in (*near, *behind_rate, *listed) if _is_debt(ledger, cell)]
    if not amounts:
        if behind_rate and all(w.book.number(cell) for cell in behind_rate):
            message = "r is a WACC with debt in it, but no debt is deducted. Enter the debt in the dashboard."
            ledger.fault("debt_ignored", last.cell, message)
        return
    # A net debt that is worked out from this debt is the bridge that the author meant.
    netted = (cell for cell in amounts if kind_of(w.labels.of(cell)) == "net debt")
    amounts = [cell for cell in netted if amounts[0] in w.graph.precedents(w.graph.node(cell), 12)] or amounts
    if not (debt := w.book.number(amounts[0])):
        return
    is_net = kind_of(w.labels.of(amounts[0])) == "net debt"
    amount = debt if is_net else abs(debt)
    ledger.items.append(Item("net debt" if is_net else "debt", -amount, amounts[0]))
    cell, node = _equity_formula(ledger)
    step = ("-" if amount == debt else "+") + ledger.name(amounts[0], cell)
    message = (
        f"The flows are the whole firm's, but the {'net ' * is_net}debt of {money(amount)} in "
        f"{ledger.name(amounts[0], cell)} is never deducted."
    )
    if not is_net and not any(item.amount > 0 for item in ledger.items):
        if cash := _unused_cash(w, amounts[0]):
            ledger.items.append(Item("cash", w.graph.node(cash).number, cash))
            step += "+" + ledger.name(cash, cell)
            message += f" Nor is the cash in {ledger.name(cash, cell)} added."
        else:
            ledger.notes.append("No cash is added either. Enter it in the dashboard if the company has any.")
    ledger.fault("debt_ignored", cell, message, ledger.rewritten(cell, {node: ITSELF + step}))


def _unused_cash(w: Workbook, debt: Cell) -> Cell | None:
    """Cash that is listed beside the debt, and that no formula reads unless together with the debt."""
    beside = (debt.moved(DOWN, rows) for rows in (1, -1, 2, -2))
    amounts = (cell for cell in beside if (w.book.number(cell) or 0) > 0 and _stands_alone(w, cell))
    cash = (cell for cell in amounts if kind_of(w.labels.of(cell)) == "cash")
    return next((cell for cell in cash if {*w.dependents.of(cell)} <= {*w.dependents.of(debt)}), None)


def _stands_alone(w: Workbook, cell: Cell) -> bool:
    """Not the first of a row of years, where it is unclear which year is meant."""
    return w.book.number(cell.moved((0, 1))) is None


def _is_debt(ledger: Ledger, cell: Cell) -> bool:
    words, amount = ledger.w.labels.of(cell), ledger.w.book.number(cell)
    if amount is None or kind_of(words) not in ("debt", "net debt") or labels.CASH.search(words):
        return False
    # An amount far from the value is in other units, or is a weight.
    fits = amount == 0 or (abs(amount) > 1 and 0.002 < abs(amount / (ledger.value or 1)) < 3)
    return fits and not _NOT_AN_AMOUNT.search(words) and cell not in ledger.w.live


def _equity_formula(ledger: Ledger) -> tuple[Cell, Node]:
    """The last sum before the division by the shares."""
    w, last = ledger.w, ledger.chain.last
    path = next(term for term in w.expansion.of_cell(last.cell) if term.is_timed).path
    whole = {stage.cell for stage in ledger.chain.stages if not stage.scale}
    equity = next((node.cell for node in path if node.cell in whole), None)
    if equity and equity != ledger.value_cell and (body := w.graph.body(equity)):
        return equity, body
    node = next(each for each in path[1:] if each.cell in whole or each.kind == "sum" or each is path[-1])
    return holder(path, node) or last.cell, node
