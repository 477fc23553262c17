"""Capital spending adds to the flow, most often because a negative figure is subtracted.

Wrong   =NOPAT + depreciation - capex     with capex entered as -40
Right   =NOPAT + depreciation + capex
"""

from engine.display import money
from engine.readers.model.doubts.parts import Parts
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.doubts.split_valuation import SplitValuation
from engine.readers.model.doubts.vocabulary import Role


def check(valuation: SplitValuation) -> Doubt | None:
    added = _added(valuation.last)
    years = [parts for parts in valuation.years if parts.sum(Role.CAPEX)]
    # In one year alone, a firm may sell more assets than it buys.
    if not added or sum(_added(parts) > 0 for parts in years) <= len(years) / 2:
        return None
    message = (
        f"Capital spending of {money(added)} adds to the last flow instead of reducing it. Check its sign. "
        "The effect is that of deducting it in every year."
    )
    change = valuation.every_year_value(lambda parts: -2 * _added(parts))
    return valuation.doubt("capex_added", valuation.last.of(Role.CAPEX)[0].cell, message, change)


def _added(parts: Parts) -> float:
    # A formula may add capital spending back, to put another figure in its place.
    is_replaced = parts.sum(Role.DEPRECIATION) < 0 or parts.of(Role.NET_CAPEX, Role.REINVESTMENT)
    return 0.0 if is_replaced else max(parts.sum(Role.CAPEX), 0.0)
