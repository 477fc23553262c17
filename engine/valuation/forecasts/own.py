"""The user's own flow for each year, with a rate for each if they wish."""

from collections.abc import Callable

from engine.errors import ValuationError
from engine.formulas.forecast import Forecast, given_forecast
from engine.formulas.guard import Guard
from engine.formulas.solver import Search
from engine.inputs.assumptions import Assumptions, need, optional
from engine.valuation.forecasts import kind
from engine.valuation.forecasts.kind import Changes, Following

INPUTS: tuple[str, ...] = ("flows", "terminal_r")
LEADING_INPUTS: tuple[str, ...] = ()
MAIN_INPUT = "flows"
STABLE_RATE = "terminal_r"
STARTS_FROM_ONE_FLOW = False
GROWS_THE_LAST_FLOW = True

next_flow = kind.last_flow_grown
next_profit = kind.typed_profit
suggested_pair = kind.no_pair


def length(a: Assumptions) -> int:
    return len(a.flows)


def describe(a: Assumptions) -> str:
    return f"your {len(a.flows)}-year forecast"


def yearly(guard: Guard, a: Assumptions, has_perpetuity: bool) -> Forecast:
    if not a.flows:
        raise ValuationError("The forecast has no flows. Type or paste them into the table of yearly flows.")
    flows, rates = need(a, "flows"), need(a, "rates")
    return given_forecast(guard, flows, need(a, "r"), rates, optional(a, "terminal_r"))


def following(a: Assumptions, changes: Changes, after: Callable[[Changes], Forecast]) -> Following:
    """The last figures keep their ratios to the last flow that is not zero."""
    if "flows" not in changes:
        return Following()
    backwards = zip(after({}).flows[::-1], after(changes).flows[::-1], strict=True)
    scale = next((new / old for old, new in backwards if old), 1.0)
    return Following(profit=scale, flow=scale)


def uncertain(a: Assumptions) -> dict[str, str]:
    return {"flows": "flow_range"}


def searches(a: Assumptions) -> list[Search]:
    return []
