"""The level of one input at which the chosen model meets a price, a terminal value or an exit multiple."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.display import money, times
from engine.errors import ValuationError, if_possible
from engine.formulas.guard import Guard, Numbers, has_finite_value, quietly
from engine.formulas.implied import implied_return
from engine.formulas.solver import Search, find_input, rate_search
from engine.formulas.terminal import mid_year_uplift
from engine.inputs.assumptions import Assumptions, changed, need, usable
from engine.valuation.equity import market_value
from engine.valuation.forecasts import forecast_kind
from engine.valuation.moving import moved
from engine.valuation.timing import is_mid_year
from engine.valuation.values import (
    capitalising_rate,
    fades,
    grows_in_stages,
    growth_ceiling,
    is_all_perpetuity,
    is_all_sale,
    model_in_force,
    rests_on_one_flow,
    terminal,
    uses_growth,
    valuation,
)

TARGET_INPUTS = {"price": "price", "terminal_value": "target_value", "multiple": "multiple"}


class CrossCheck(NamedTuple):
    """Each terminal method in the other's terms. None where an input is missing or nothing matches."""

    growth_from_multiple: float | None
    multiple_from_growth: float | None


def growth_implied_by_target(a: Assumptions) -> Numbers:
    """The g at which the chosen model meets the chosen target."""
    if a.target == "price":
        return break_even(a, "g")
    if a.target == "multiple":
        return growth_from_multiple(a)
    target = need(a, "target_value")
    if is_all_sale(a):  # The target is then a sale price, as that terminal value is.
        return _growth_at_which(as_perpetuity(a), _worth_of_perpetuity, target)
    case = a if uses_growth(a) else as_perpetuity(a)
    return _growth_at_which(case, lambda there: valuation(there).terminal_value, target)


def growth_from_multiple(a: Assumptions) -> Numbers:
    if grows_in_stages(a) and a.d1 is not None and not forecast_kind(a).length(a):
        raise ValuationError("With no forecast years there is no last flow to grow. Enter at least one year.")
    case = changed(as_perpetuity(a), target="multiple")
    return _growth_at_which(case, multiple_from_growth, need(a, "multiple"), times)


def multiple_from_growth(a: Assumptions) -> Numbers:
    metric = need(a, "metric")
    return _worth_of_perpetuity(as_perpetuity(a)) / metric


def held_with_growth(a: Assumptions) -> dict[str, Numbers]:
    """As the target of a Gordon value, a multiple is of that value's own metric, which no fade reaches."""
    is_held = a.target == "multiple" and rests_on_one_flow(a) and a.metric is not None
    return {"metric": a.metric} if is_held else {}


def cross_check(a: Assumptions) -> CrossCheck:
    if usable(a, "metric") is None:
        return CrossCheck(None, None)
    return CrossCheck(if_possible(growth_from_multiple, a), if_possible(multiple_from_growth, a))


def as_perpetuity(a: Assumptions) -> Assumptions:
    """The same forecast, with all of its terminal value from growth."""
    if is_all_perpetuity(a):
        return a
    return changed(a, terminal="growth", model=model_in_force(a))


def solvable_inputs(a: Assumptions) -> list[str]:
    of_the_forecast = [] if rests_on_one_flow(a) else [each.name for each in forecast_kind(a).searches(a)]
    return [*of_the_forecast, *(name for name in ("g", "multiple") if name in terminal(a).INPUTS), "r"]


@quietly
def break_even(a: Assumptions, name: str) -> Numbers:
    """The level of one input at which the value equals the market price."""
    target = market_value(a)

    def value_at(guess: Numbers) -> Numbers:
        return valuation(moved(a, **{name: guess})).value

    if name == "g":
        if not uses_growth(a):
            raise ValuationError(
                "This valuation has no perpetuity, so the price implies no growth for ever. Choose "
                "perpetual growth under Terminal value to see it."
            )
        return _growth_at_which(a, lambda there: valuation(there).value, target)
    if name == "multiple":
        return _multiple_at_which(value_at, target)
    if rests_on_one_flow(a) and not need(a, "at_year"):
        return implied_return(value=target, g=need(a, "g"), **{a.flow_is: need(a, "flow")})
    return find_input(value_at, target, _search_for(a, name))


def _search_for(a: Assumptions, name: str) -> Search:
    if name != "r":
        return {each.name: each for each in forecast_kind(a).searches(a)}[name]
    # The other rates keep their distance from r, and each has to stay above zero, and the stable one above g.
    rates = [rate for rate in usable(a, "rates") or () if rate is not None]
    floor = need(a, "r") - min([capitalising_rate(a), *rates])
    if uses_growth(a):
        floor = max(floor, need(a, "g") + need(a, "r") - capitalising_rate(a))
    return rate_search("r", floor=floor)


def _worth_of_perpetuity(a: Assumptions) -> Numbers:
    """The sale price, at the end of the forecast, that is worth as much as the perpetuity."""
    mid_year = is_mid_year(a) and a.perpetuity_mid_year and not rests_on_one_flow(a)
    return valuation(a).terminal_value * mid_year_uplift(capitalising_rate(a), mid_year)


def _multiple_at_which(value_at: Callable[[Numbers], Numbers], target: Numbers) -> Numbers:
    at_one = value_at(1.0)
    guard = Guard()
    multiple = guard.number(1 + np.divide(target - at_one, value_at(2.0) - at_one), "The exit multiple")
    guard.require(
        multiple > 0,
        lambda: (
            f"The rest of the valuation is already worth more than the {money(target)} that the price asks "
            "for, so no exit multiple fits. Check the price and units."
        ),
    )
    guard.require(multiple <= 1000, "No exit multiple up to 1,000× reaches the price. Check its units.")
    return guard.result(multiple)


@quietly
def _growth_at_which(
    a: Assumptions,
    figure: Callable[[Assumptions], Numbers],
    target: Numbers,
    show: Callable[[float], str] = money,
) -> Numbers:
    rate = capitalising_rate(a)
    ceiling = growth_ceiling(a)
    high, low = ceiling - 0.02, ceiling - 0.2
    if a.g is None:
        a = changed(a, g=0.0)

    def figure_at(g: Numbers) -> Numbers:
        return figure(moved(a, g=g, **held_with_growth(a)))

    # A fade carries g into the forecast. An exit multiple follows it there, so that their ratio does not.
    is_curved = fades(a) and figure is not multiple_from_growth
    if is_curved or not (rests_on_one_flow(a) or forecast_kind(a).GROWS_THE_LAST_FLOW):
        return find_input(figure_at, target, rate_search("g", ceiling=ceiling))

    # Otherwise (figure - target) (rate - g) is a straight line in g, and two points give its root.
    at_high = figure_at(high)
    gap_high, gap_low = (at_high - target) * (rate - high), (figure_at(low) - target) * (rate - low)
    g = np.round(high - np.divide(gap_high * (low - high), gap_low - gap_high), 14)
    guard = Guard()
    guard.shape = np.shape(g)
    guard.require(
        (g > -1) & has_finite_value(ceiling - g),
        lambda: (
            f"No growth rate gives a value as {'low' if target < at_high else 'high'} as {show(target)}. "
            "Check the target, and that it is in the same units as the flows."
        ),
    )
    return guard.result(g)
