"""The figures that go with a Gordon value."""

from typing import NamedTuple

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, need, usable
from engine.valuation.equity import headline, market_price, market_value, upside
from engine.valuation.values import gordon_valuation, value_today


class Earnings(NamedTuple):
    payout: float
    forward_pe: float
    trailing_pe: float
    no_growth_value: float
    growth_opportunities: float


class GordonFigures(NamedTuple):
    value: float  # At the year where it stands.
    present_value: float
    headline: float
    upside: float | None
    next_flow: float
    flow_yield: float  # The next flow over the market value if there is one, else over the model's value.
    yield_is_on_price: bool
    spread: float
    earnings: Earnings | None


def gordon_figures(a: Assumptions) -> GordonFigures:
    value, present_value = gordon_valuation(a).value, value_today(a, "gordon")
    r, g, flow = need(a, "r"), need(a, "g"), need(a, "flow")
    to_next_year = 1 + g if a.flow_is == "d0" else 1
    next_flow = flow * to_next_year
    market = None if a.at_year else if_possible(market_value, a)

    earnings = None
    if eps := usable(a, "eps"):
        next_eps = eps * to_next_year
        no_growth = next_eps / r
        earnings = Earnings(
            flow / eps, value / next_eps, value / (next_eps / (1 + g)), no_growth, value - no_growth
        )
    shown = headline(a, present_value)
    return GordonFigures(
        value=value,
        present_value=present_value,
        headline=shown,
        upside=upside(shown, market_price(a)),
        next_flow=next_flow,
        flow_yield=next_flow / (market or value),
        yield_is_on_price=market is not None,
        spread=r - g,
        earnings=earnings,
    )
