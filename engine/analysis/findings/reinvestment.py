"""Checks of what growth earns, where the forecast says how much investment it needs."""

from collections.abc import Iterator

from engine.analysis.findings.finding import Finding, value_at
from engine.display import fixed, percent, rate
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.forecasts.revenue import return_on_new_investment
from engine.valuation.values import capitalises_a_flow, capitalising_rate, value_inputs

MAX_RETURN_OVER_RATE = 3  # Competition seldom leaves more than this for long.


def lasting_return(a: Assumptions) -> Iterator[Finding]:
    lasts_for_ever = capitalises_a_flow(a) and a.terminal_flow is None and need(a, "g") > 0
    if not lasts_for_ever or "sales_to_capital" not in value_inputs(a):
        return
    earned, cost = round(return_on_new_investment(a), 12), capitalising_rate(a)
    earns = f"New investment earns {percent(earned, 1)} for ever (margin × (1 − tax) × sales to capital)"
    if 0 < earned < cost:
        # Sales come in the year of the investment, so just below the rate growth still about pays.
        effect = "destroys value" if earned < cost / (1 + cost) else "adds next to no value"
        yield Finding(
            "growth_destroys_value",
            "warning",
            f"{earns}, less than the discount rate of {rate(cost)}, so growth {effect}"
            f"{value_at(a, 'a g of 0%', g=0.0)}",
        )
    elif earned > MAX_RETURN_OVER_RATE * cost:
        yield Finding(
            "return_far_above_rate",
            "note",
            f"{earns}, {fixed(earned / cost, 1)} times the discount rate. Competition seldom allows that: "
            "the value driver lets you set a lower return after the forecast.",
        )
