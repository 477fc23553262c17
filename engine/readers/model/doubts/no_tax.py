"""The flow that lasts for ever bears no tax.

Wrong   =EBIT + depreciation - capex                  or a tax rate that is zero or empty
Right   =EBIT * (1 - tax rate) + depreciation - capex
"""

from engine.display import percent
from engine.readers.model.doubts.parts import Parts
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.doubts.split_valuation import SplitValuation
from engine.readers.model.doubts.vocabulary import TAX_RATE, UNTAXED, Role

_USUAL_RATE = 0.25  # The dashboard's own default.
_RATES = (0.05, 0.6)  # A figure outside these is no company's tax rate.
_NEAR = 30  # So many of the profit's precedents are searched for a tax that it has borne already.


def check(valuation: SplitValuation) -> Doubt | None:
    parts = valuation.for_ever
    profit, tax = parts.sum(*UNTAXED), parts.sum(Role.TAX)
    if profit <= 0 or tax < 0 or parts.of(Role.AFTER_TAX, Role.OPERATING_FLOW):
        return None
    if parts.unidentified_outflow or _is_taxed_already(valuation, parts):
        return None
    cell = (*parts.of(Role.TAX), *parts.of(*UNTAXED))[0].cell
    if tax:
        message = (
            "Tax adds to the flow that lasts for ever, instead of reducing it. Check its sign. "
            "The effect is that of deducting it in every year."
        )
        change = valuation.every_year_value(lambda year: -2 * year.sum(Role.TAX))
        return valuation.doubt("no_tax", cell, message, change)
    if parts.of(Role.EBITDA):
        # In a steady state, capital spending is about what depreciation would be.
        depreciation = valuation.depreciation(parts)
        profit -= abs(depreciation.amount if depreciation else parts.sum(Role.CAPEX))
    if profit <= 0:
        return None
    rate, source = _tax_rate(valuation)
    message = (
        "The flow that lasts for ever bears no tax, although the firm makes a profit. "
        f"The effect is that of taxing the perpetuity at {percent(rate)}, {source}."
    )
    return valuation.doubt("no_tax", cell, message, valuation.for_ever_value(-rate * profit))


def _is_taxed_already(valuation: SplitValuation, parts: Parts) -> bool:
    """The profit's label may say less than its formula does."""
    cells = (cell for part in parts.of(*UNTAXED) for cell in valuation.graph.precedents(part.node, _NEAR))
    return any(
        valuation.book.number(cell) and valuation.roles.of(cell) in (Role.TAX, Role.AFTER_TAX)
        for cell in cells
    )


def _tax_rate(valuation: SplitValuation) -> tuple[float, str]:
    """The first that the workbook names, as in its cost of capital, and where it is from."""
    book = valuation.book
    for sheet in range(len(book.sheets)):
        for cell in valuation.roles.labels.figures(sheet, TAX_RATE):
            if _RATES[0] <= (rate := book.number(cell) or 0) <= _RATES[1]:
                return rate, f"the rate in {book.address(cell)}"
    return _USUAL_RATE, "an assumed rate"
