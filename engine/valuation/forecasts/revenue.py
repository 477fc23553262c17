"""A firm's flows from its revenue, its operating margin and the capital that growth needs.

    flow(t) = revenue(t) × margin(t) − tax(t) − (revenue(t) − revenue(t − 1)) / sales_to_capital

A loss pays no tax and is not carried forward.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.display import exact, money, rate
from engine.errors import ValuationError
from engine.formulas.forecast import Forecast, NextYear, Working, between, by_stage, count_years
from engine.formulas.guard import Guard, Numbers
from engine.formulas.solver import Search
from engine.inputs.assumptions import Assumptions, label, need
from engine.valuation.forecasts import kind
from engine.valuation.forecasts.kind import Changes, Following, Pair

INPUTS: tuple[str, ...] = (
    *("revenue", "high_growth", "years", "fade_years", "stable_r"),
    *("margin", "target_margin", "margin_years", "tax_rate", "tax_now", "sales_to_capital"),
)
LEADING_INPUTS: tuple[str, ...] = ()
MAIN_INPUT = "high_growth"
STABLE_RATE = "stable_r"
STARTS_FROM_ONE_FLOW = False
GROWS_THE_LAST_FLOW = False
# A collapse in revenue frees capital, which could meet a price a second time, so the search stops short.
_GROWTH_SEARCH = Search("high_growth", -0.25, 2.0)

length = kind.years_of_stages


class _OperatingYear(NamedTuple):
    revenue: Numbers
    margin: Numbers
    profit: Numbers  # After tax.
    reinvestment: Numbers
    flow: Numbers


def describe(a: Assumptions) -> str:
    return f"a {rate(need(a, lasting_margin(a)))} margin, {kind.stages_in_words(a)}"


def yearly(guard: Guard, a: Assumptions, has_perpetuity: bool) -> Forecast:
    if a.basis != "firm":
        raise ValuationError("Revenue and margin give a firm's flows. Choose A firm, or another forecast.")
    stages = count_years(guard, need(a, "years"), need(a, "fade_years"))
    *years, after = _schedule(guard, a, stages, kind.growth_after_stages(a, has_perpetuity))
    r = guard.discount_rate(need(a, "r"))
    stable_r = r if a.stable_r is None else guard.discount_rate(need(a, "stable_r"), "The stable rate")
    return Forecast(
        flows=[year.flow for year in years],
        rates=by_stage(r, stable_r, *stages),
        terminal_base=years[-1].flow if years else after.flow,
        stable_r=stable_r,
        earnings=[need(a, "revenue") * need(a, "margin"), *(year.revenue * year.margin for year in years)],
        workings=[
            Working("Revenue", "money", [year.revenue for year in years]),
            Working("Margin", "percent", [year.margin for year in years]),
            Working("Profit after tax", "money", [year.profit for year in years]),
            Working("Reinvestment", "money", [year.reinvestment for year in years]),
        ],
        next_year=NextYear(after.profit, after.flow),
    )


def _schedule(guard: Guard, a: Assumptions, stages: tuple[int, int], g: Numbers) -> list[_OperatingYear]:
    """The forecast years, and the first year after them."""

    def number(name: str) -> Numbers:
        return guard.number(need(a, name), label(a, name))

    revenue, margins = number("revenue"), _margins(guard, a, sum(stages) + 1)
    sales_to_capital = number("sales_to_capital")
    g, stable_tax = guard.growth(g), number("tax_rate")
    early_tax = stable_tax if a.tax_now is None else number("tax_now")
    growths = [*by_stage(number("high_growth"), g, *stages), g]
    taxes = [*by_stage(early_tax, stable_tax, *stages), stable_tax]

    years = []
    for growth, margin, tax in zip(growths, margins, taxes, strict=True):
        reinvestment = revenue * growth / sales_to_capital
        revenue = revenue * (1 + growth)
        profit = revenue * (margin - np.maximum(margin, 0) * tax)
        years.append(_OperatingYear(revenue, margin, profit, reinvestment, profit - reinvestment))
    return years


def _margins(guard: Guard, a: Assumptions, years: int) -> list[Numbers]:
    now = guard.number(need(a, "margin"), "The margin")
    if a.target_margin is None:
        return [now] * years
    target, steps = guard.number(need(a, "target_margin"), "The target margin"), need(a, "margin_years")
    return [between(now, target, year / steps) if year < steps else target for year in range(1, years + 1)]


def next_profit(guard: Guard, a: Assumptions, years: Forecast) -> Numbers:
    assert years.next_year
    profit = years.next_year.profit
    guard.require(profit > 0, lambda: _why_no_profit(a, len(years.flows) + 1))
    return profit


def next_flow(guard: Guard, a: Assumptions, years: Forecast) -> Numbers:
    assert years.next_year
    profit, flow = years.next_year
    year = len(years.flows) + 1

    def why() -> str:
        if profit <= 0:
            return _why_no_profit(a, year)
        return (
            f"The flow of year {year} is {money(flow)}, and only a positive flow can grow for ever: growth "
            f"of {rate(need(a, 'g'))} needs more investment than the profit of {money(profit)}. Raise Sales "
            f"to capital from {exact(need(a, 'sales_to_capital'))}, raise the margin, or lower g."
        )

    guard.require((profit > 0) & (flow > 0), why)
    return flow


def _why_no_profit(a: Assumptions, year: int) -> str:
    if need(a, "tax_rate") == 1:
        cure = "Lower the Tax rate."
    elif a.target_margin is None:
        cure = "Enter a Target margin above 0%, or raise the margin."
    elif a.target_margin <= 0:
        cure = "Raise the Target margin above 0%."
    else:
        cure = "The margin has not reached its target by then: lower Years to target, or add years."
    return f"The firm makes no profit in year {year}, and only a positive flow can grow for ever. {cure}"


def following(a: Assumptions, changes: Changes, after: Callable[[Changes], Forecast]) -> Following:
    """The last figures keep their ratios to the last year's operating profit, unless that is a loss."""
    old, new = after({}).earnings[-1], after(changes).earnings[-1]
    scale = np.where(old > 0, np.divide(new, old), 1.0)[()]
    return Following(profit=scale, flow=scale)


def uncertain(a: Assumptions) -> dict[str, str]:
    return {"high_growth": "high_growth_range", lasting_margin(a): "margin_range"}


def searches(a: Assumptions) -> list[Search]:
    return [_GROWTH_SEARCH, Search(lasting_margin(a), -1.0, 1.0)]


def suggested_pair(a: Assumptions) -> Pair | None:
    return Pair("Growth × margin", "high_growth", lasting_margin(a))


def lasting_margin(a: Assumptions) -> str:
    """The input that holds the margin of the later years."""
    return "margin" if a.target_margin is None else "target_margin"


def return_on_new_investment(a: Assumptions) -> float:
    """What a unit invested earns each year after the forecast: margin × (1 − tax) × sales to capital."""
    margin = _margins(Guard(), a, length(a) + 1)[-1]
    return float((margin - max(margin, 0) * need(a, "tax_rate")) * need(a, "sales_to_capital"))
