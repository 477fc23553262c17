"""What a price, a terminal value or an exit multiple implies about a set of assumptions."""

from engine.display import money
from engine.errors import ValuationError
from engine.formulas.guard import Numbers, quietly
from engine.formulas.implied import implied_growth, implied_return
from engine.formulas.solver import find_input, rate_search
from engine.inputs.assumptions import Assumptions, changed, need, optional
from engine.valuation.equity import market_value
from engine.valuation.values import (
    capitalising_rate,
    compounding,
    flow_to_grow,
    staged_valuation,
    terminal_rate,
    uses_growth,
    value_today,
)

TARGET_INPUTS = {"price": "price", "terminal_value": "target_value", "multiple": "multiple"}


@quietly
def growth_implied_by_target(a: Assumptions, *, level: Numbers = None, r: Numbers = None) -> Numbers:
    """The perpetual growth that justifies the chosen target. `level` and `r` stand in for the inputs."""
    r = need(a, "r") if r is None else r
    if a.target == "price" and a.forecast != "own":
        value = market_value(a, level) * compounding(a, r=r)
        return implied_growth(value=value, r=r, **{a.flow_is: need(a, "flow")})

    if a.target == "price":
        value = _terminal_value_needed(a, market_value(a, level), r)
    else:
        value = need(a, TARGET_INPUTS[a.target]) if level is None else level
        value = value * need(a, "metric") if a.target == "multiple" else value
    if not grows_the_forecast(a):
        return implied_growth(value=value, r=r, **{a.flow_is: need(a, "flow")})
    return implied_growth(value=value, r=terminal_rate(a, r=r), d0=flow_to_grow(a), mid_year=a.mid_year)


def grows_the_forecast(a: Assumptions) -> bool:
    """Whether the implied growth starts from the forecast's last flow instead of the sidebar's."""
    return a.forecast == "own" or a.target == "multiple"


def solvable_inputs(a: Assumptions, model: str) -> list[str]:
    early = ["high_growth"] if model == "two_stage" and a.forecast == "growth" else []
    return [*early, "g" if uses_growth(a, model) else "multiple", "r"]


def break_even(a: Assumptions, model: str, name: str) -> float:
    """The value of one input at which the model gives the market price, with the others held."""
    target = market_value(a)
    if model == "gordon" and name == "g":
        return float(growth_implied_by_target(changed(a, target="price", forecast="growth")))
    if model == "gordon" and not need(a, "at_year"):
        return float(implied_return(value=target, g=need(a, "g"), **{a.flow_is: need(a, "flow")}))
    if name == "multiple":
        return float(_terminal_value_needed(a, target, need(a, "r")) / need(a, "metric"))

    floor = ceiling = None
    if name == "g":
        ronic = optional(a, "ronic") if a.terminal == "driver" else None
        ceiling = min(terminal_rate(a), ronic or 1)
    elif name == "r" and uses_growth(a, model):
        floor = need(a, "g") - capitalising_rate(a, model, r=0.0)
    search = rate_search(name, floor=floor, ceiling=ceiling)
    return float(find_input(lambda guess: value_today(a, model, **{name: guess}), target, search))


def _terminal_value_needed(a: Assumptions, value: Numbers, r: Numbers) -> Numbers:
    """The sale price at the last year end that brings the forecast up to `value`."""
    sold_for_one = staged_valuation(changed(a, terminal="multiple"), r=r, multiple=1.0, metric=1.0)
    needed = (value - sold_for_one.pv_explicit) / sold_for_one.pv_terminal
    if isinstance(needed, float) and needed <= 0:
        raise ValuationError(
            f"The forecast years alone are worth {money(sold_for_one.pv_explicit)}, more than the "
            f"{money(value)} that the price asks for, so no terminal value fits. Check the price and units."
        )
    return needed
