"""The debt and cash that a workbook lists, for a valuation that deducts none."""

import re
from typing import NamedTuple

from engine.readers.cells.units import SCALE_SIZES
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
_OTHER_UNITS = 10  # No company owes so many times its value.
_NEARBY_CELLS = 12  # How many of a net debt's precedents may lie on the way to the debt.


def debt_behind_rate(dcf: Dcf) -> list[Cell]:
    """The cells of a WACC that speak of debt."""
    behind = dcf.graph.precedents(dcf.rate, CELLS_BEHIND_A_RATE)
    return [cell for cell in behind if labels.DEBT.search(dcf.labels.of(cell))]


class ListedDebt(NamedTuple):
    cell: Cell
    unit: float = 1.0  # What it must be divided by, to be in the valuation's units.


def unused_debt(dcf: Dcf, *, values_the_firm: bool) -> ListedDebt | None:
    """The cell that the author most likely meant to deduct."""
    cells = [cell for cell in _likeliest_first(dcf, values_the_firm) if _is_debt(dcf, cell)]
    units = {sheet: _unit_of(dcf, sheet, cells) for sheet in {cell.sheet for cell in cells}}
    fitting = [cell for cell in cells if (unit := units[cell.sheet]) and _fits(dcf, cell, unit)]
    found = _net_debt_or_first(dcf, fitting)
    return ListedDebt(found, units[found.sheet] or 1) if found else None


def _likeliest_first(dcf: Dcf, values_the_firm: bool) -> list[Cell]:
    home = dcf.chain.last.cell.sheet
    sheets = sorted(range(len(dcf.book.sheets)), key=lambda at: at != home)
    listed = [cell for sheet in sheets for cell in _listed_on(dcf, sheet)]
    if values_the_firm:
        return [*(cell for cell in listed if cell.sheet == home), *debt_behind_rate(dcf), *listed]
    # Debt that is listed among the valuation's own inputs, and that nothing reads, was meant to be used.
    inputs = {home, *(cell.sheet for cell in dcf.graph.cells(dcf.rate))}
    return [cell for cell in listed if cell.sheet in inputs and not dcf.workbook.dependents.of(cell)]


def _listed_on(dcf: Dcf, sheet: int) -> list[Cell]:
    """Of rows such as "Debt, 2024-12-31, 500", only those of the latest date."""
    cells = [cell for cell in dcf.labels.amounts(sheet, labels.DEBT) if _stands_alone(dcf, cell)]
    before = {cell: cell.moved(ACROSS, -1) for cell in cells}
    days = {cell: dcf.graph.node(date).number for cell, date in before.items() if dcf.labels.is_date(date)}
    latest = max(days.values(), default=0)
    return [cell for cell in cells if days.get(cell, latest) == latest]


def _unit_of(dcf: Dcf, sheet: int, debts: list[Cell]) -> float | None:
    """Downloaded statements are in ones, although the valuation is in thousands or millions.

    None where the sheet's amounts are too large, and the valuation does not state its scale.
    """
    largest = max(abs(dcf.graph.node(cell).number) for cell in debts if cell.sheet == sheet)
    if sheet == dcf.home.sheet or largest < _OTHER_UNITS * abs(dcf.value):
        return 1.0
    scales = dcf.labels.scales(dcf.home.sheet)
    return SCALE_SIZES[scales.pop()] if len(scales) == 1 and not dcf.labels.scales(sheet) else None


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
    words = dcf.labels.of(cell)
    if dcf.book.number(cell) is None or dcf.labels.is_date(cell) or cell in dcf.workbook.live:
        return False
    is_called_debt = kind_of(words) in ("debt", "net debt") and not labels.CASH.search(words)
    return is_called_debt and not _NOT_AN_AMOUNT.search(words)


def _fits(dcf: Dcf, cell: Cell, unit: float) -> bool:
    amount, (low, high) = abs(dcf.graph.node(cell).number), _DEBT_TO_VALUE
    return amount == 0 or (amount > 1 and low < amount / unit / abs(dcf.value or 1) < high)
