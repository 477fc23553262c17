"""What filings do not hold: a foreign share's price at home, and a discount rate from a sector."""

import math

from engine import display
from engine.analysis.peers import Peer
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed, need
from engine.inputs.fields import tidy
from engine.valuation.equity import share_count


def home_price(us_price: float, shares_per_receipt: float | None, exchange_rate: float | None) -> float:
    """The price of one ordinary share. The exchange rate is in units of the home currency for a dollar.

    >>> home_price(120, 8, 7.2)
    108.0
    """
    if shares_per_receipt is None or exchange_rate is None:
        empty = "the shares per receipt" if shares_per_receipt is None else "the exchange rate"
        raise ValuationError(f"The US price cannot be converted without {empty}. Type it beside the price.")
    if min(us_price, shares_per_receipt, exchange_rate) <= 0:
        raise ValuationError("The US price, the shares per receipt and the exchange rate must be above zero.")
    return float(f"{us_price * exchange_rate / shares_per_receipt:.6g}")


def with_sector_rate(a: Assumptions, sector: Peer) -> Assumptions:
    """The sector's cost of equity, and for a firm a WACC of that and its own debt at the market price.

    The sector's own WACC would carry the debt of its peers.
    """
    a = changed(a, sector=sector["name"], r=tidy(sector["cost_of_equity"]))
    if a.basis == "share" or a.debt == 0:
        return a
    if a.price is None:
        raise ValuationError("A sector's rate needs the price, to weigh the company's debt. Type the price.")
    debt, equity = need(a, "debt"), a.price * share_count(a)
    has_cost = math.isfinite(sector["cost_of_debt"])
    return changed(
        a,
        rate_method="wacc",
        risk_free=tidy(sector["risk_free"]),
        premium=tidy(sector["premium"]),
        # The beta at which CAPM gives the sector's cost of equity.
        beta=round((sector["cost_of_equity"] - sector["risk_free"]) / sector["premium"], 4),
        cost_of_debt=tidy(sector["cost_of_debt"]) if has_cost else a.cost_of_debt,
        debt_weight=round(debt / (debt + equity), 4),
    )


def about_the_rate(a: Assumptions, sector: Peer) -> str:
    """The working of `with_sector_rate`, which gave `a`."""
    of_equity = f"cost of equity of {sector['name']}"
    if a.rate_method != "wacc":
        return f"r is {display.percent(a.r)}, the {of_equity}."
    return (
        f"r is {display.percent(a.r)}, from the {of_equity}, {display.percent(sector['cost_of_equity'])}, "
        f"and a cost of debt of {display.percent(a.cost_of_debt)}. At this price the company's own debt is "
        f"{display.percent(a.debt_weight, 1)} of its capital."
    )
