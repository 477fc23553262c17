"""The debt and cash that a workbook lists, for a valuation that deducts none."""

import re

from engine.readers.model.finding import labels
from engine.readers.model.finding.bridge import kind_of
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.discount_rate import CELLS_BEHIND_A_RATE
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell

_NOT_AN_AMOUNT = re.compile(
    r"cost|rate|weight|%|ratio|(?<!o)/|\bto\b|interest(?!.bearing)|tax|repay|issu|change|proceeds|beta|"
    r"spread|payment|new",
    re.IGNORECASE,
)
_DEBT_TO_VALUE = (0.002, 3)  # An amount outside these is in other units, or is a weight.
_NEARBY_CELLS = 12  # How many of a net debt's precedents may lie on the way to the debt.


def debt_behind_rate(dcf: Dcf) -> list[Cell]:
    """The cells of a WACC that speak of debt."""
    behind = dcf.graph.precedents(dcf.rate, CELLS_BEHIND_A_RATE)
    return [cell for cell in behind if labels.DEBT.search(dcf.labels.of(cell))]


def unused_debt(dcf: Dcf, *, values_the_firm: bool) -> Cell | None:
    """The cell that the author most likely meant to deduct."""
    home = dcf.chain.last.cell.sheet
    sheets = sorted(range(len(dcf.book.sheets)), key=lambda at: at != home)
    listed = [
        cell for at in sheets for cell in dcf.labels.figures(at, labels.DEBT) if _stands_alone(dcf, cell)
    ]
    if values_the_firm:
        cells = [*(cell for cell in listed if cell.sheet == home), *debt_behind_rate(dcf), *listed]
    else:
        # Debt that is listed among the valuation's own inputs, and that nothing reads, was meant to be used.
        inputs = {home, *(cell.sheet for cell in dcf.graph.cells(dcf.rate))}
        cells = [cell for cell in listed if cell.sheet in inputs and not dcf.workbook.dependents.of(cell)]
    return _net_debt_or_first(dcf, [cell for cell in cells if _is_debt(dcf, cell)])


def unused_cash(dcf: Dcf, debt: Cell) -> Cell | None:
    """Cash that is listed beside the debt, and that no formula reads unless together with the debt."""
    users = dcf.workbook.dependents.of
    beside = (debt.moved(DOWN, rows) for rows in (1, -1, 2, -2))
    amounts = (cell for cell in beside if (dcf.book.number(cell) or 0) > 0 and _stands_alone(dcf, cell))
    cash = (cell for cell in amounts if kind_of(dcf.labels.of(cell)) == "cash")
    return next((cell for cell in cash if {*users(cell)} <= {*users(debt)}), None)


def _net_debt_or_first(dcf: Dcf, debts: list[Cell]) -> Cell | None:
    """A net debt that is worked out from the first is the bridge that the author meant."""
    for cell in debts:
        is_net = kind_of(dcf.labels.of(cell)) == "net debt"
        if is_net and debts[0] in dcf.graph.precedents(dcf.graph.node(cell), _NEARBY_CELLS):
            return cell
    return debts[0] if debts else None


def _stands_alone(dcf: Dcf, cell: Cell) -> bool:
    """Not the first of a row of years, where it is unclear which year is meant."""
    return dcf.book.number(cell.moved(ACROSS)) is None


def _is_debt(dcf: Dcf, cell: Cell) -> bool:
    words, amount = dcf.labels.of(cell), dcf.book.number(cell)
    if amount is None or kind_of(words) not in ("debt", "net debt") or labels.CASH.search(words):
        return False
    low, high = _DEBT_TO_VALUE
    fits = amount == 0 or (abs(amount) > 1 and low < abs(amount / (dcf.value or 1)) < high)
    return fits and not _NOT_AN_AMOUNT.search(words) and cell not in dcf.workbook.live
