"""The figures that go with a Gordon value that rests on one flow."""

from typing import NamedTuple

from engine.errors import if_possible
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.equity import headline, market_price, market_value, upside
from engine.valuation.flows import start
from engine.valuation.values import by_model, valuation


class Earnings(NamedTuple):
    payout: Numbers
    forward_pe: Numbers
    trailing_pe: Numbers
    no_growth_value: Numbers
    growth_opportunities: Numbers


class GordonFigures(NamedTuple):
    value: Numbers  # At the year where it stands.
    present_value: Numbers
    headline: Numbers
    upside: Numbers | None
    next_flow: Numbers
    flow_yield: Numbers  # The next flow over the market value if there is one, else over the model's value.
    yield_is_on_price: bool
    spread: Numbers
    earnings: Earnings | None


def gordon_figures(a: Assumptions) -> GordonFigures:
    a = by_model(a, "gordon")
    found, (flow, eps), r = valuation(a), start(a), need(a, "r")
    value, shown = found.terminal_value, headline(a, found.value)
    market = None if a.at_year else if_possible(market_value, a)
    earnings = None
    if eps:
        no_growth = eps.next / r
        payout = flow.next / eps.next
        earnings = Earnings(payout, value / eps.next, value / eps.last, no_growth, value - no_growth)
    return GordonFigures(
        value=value,
        present_value=found.value,
        headline=shown,
        upside=upside(shown, market_price(a)),
        next_flow=flow.next,
        flow_yield=flow.next / (value if market is None else market),
        yield_is_on_price=market is not None,
        spread=r - need(a, "g"),
        earnings=earnings,
    )
