"""One flow that grows at a high rate for some years, and may then fade to g."""

from collections.abc import Callable

from engine.errors import ValuationError
from engine.formulas.forecast import Forecast, grown_forecast
from engine.formulas.guard import Guard
from engine.formulas.solver import Search, rate_search
from engine.inputs.assumptions import Assumptions, need, optional
from engine.valuation.forecasts import kind
from engine.valuation.forecasts.kind import Changes, Following

_PAYOUTS = ("payout", "stable_payout")

INPUTS: tuple[str, ...] = ("flow", "high_growth", "years", "fade_years", "stable_r", *_PAYOUTS)
LEADING_INPUTS: tuple[str, ...] = _PAYOUTS
MAIN_INPUT = "high_growth"
STABLE_RATE = "stable_r"
STARTS_FROM_ONE_FLOW = True
GROWS_THE_LAST_FLOW = True

length = kind.years_of_stages
next_flow = kind.last_flow_grown
next_profit = kind.typed_profit
suggested_pair = kind.no_pair


def describe(a: Assumptions) -> str:
    return kind.stages_in_words(a)


def yearly(guard: Guard, a: Assumptions, has_perpetuity: bool) -> Forecast:
    payout, stable_payout = optional(a, "payout"), optional(a, "stable_payout")
    if payout is None and stable_payout is not None:
        raise ValuationError(
            "A stable payout needs the payout now. Enter that too, or empty the stable payout."
        )
    flow, fade_years = need(a, "flow"), need(a, "fade_years")
    return grown_forecast(
        guard,
        r=need(a, "r"),
        g=kind.growth_after_stages(a, has_perpetuity),
        high_growth=need(a, "high_growth"),
        years=need(a, "years"),
        d0=flow if a.flow_is == "d0" else None,
        d1=flow if a.flow_is == "d1" else None,
        fade_years=fade_years,
        stable_r=optional(a, "stable_r"),
        payout=1.0 if payout is None else payout,
        stable_payout=stable_payout,
    )


def following(a: Assumptions, changes: Changes, after: Callable[[Changes], Forecast]) -> Following:
    """A payout moves the dividend and not the earnings, unless the dividend is set too."""
    old, new = after({}), after(changes)
    if not old.flows and changes.keys() <= {"r", "g"}:
        return Following()  # With no forecast years, g reaches no year that a last figure belongs to.
    profit, flow = new.earnings[-1] / old.earnings[-1], new.terminal_base / old.terminal_base
    if changes.keys().isdisjoint(_PAYOUTS) or "flow" in changes:
        return Following(profit, flow)
    at_old_payouts = after({name: level for name, level in changes.items() if name not in _PAYOUTS})
    scale = at_old_payouts.earnings[0] / new.earnings[0]
    return Following(profit * scale, flow * scale, {"flow": a.flow * scale})


def uncertain(a: Assumptions) -> dict[str, str]:
    return {"high_growth": "high_growth_range"}


def searches(a: Assumptions) -> list[Search]:
    return [rate_search("high_growth")]
