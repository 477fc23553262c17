"""The flows at either end of a valuation: last year's and next year's, and the forecast's last."""

import math
from typing import Any, NamedTuple

from engine.errors import if_possible
from engine.formulas.forecast import by_stage, count_years
from engine.formulas.guard import Guard, Numbers, quietly
from engine.formulas.models import h_model
from engine.inputs.assumptions import Assumptions, need, optional, usable
from engine.inputs.fields import tidy
from engine.valuation.equity import headline
from engine.valuation.forecasts import forecast_kind
from engine.valuation.values import by_model, forecast, grows_in_stages, rests_on_one_flow, uses_growth


class TwoYears(NamedTuple):
    """A figure of the year just ended and of the next. Own flows say nothing of the former."""

    last: Numbers | None
    next: Numbers


class Start(NamedTuple):
    flow: TwoYears
    eps: TwoYears | None


class TotalGrowth(NamedTuple):
    """By what factor a forecast grows, and over how many years."""

    factor: float
    years: int

    @property
    def average(self) -> float:
        return float(self.factor ** (1 / self.years) - 1)


@quietly
def start(a: Assumptions) -> Start:
    """The one conversion between D0 and D1: a year of the growth that the chosen model begins with."""
    eps = usable(a, "eps")
    if rests_on_one_flow(a):
        flow_growth = earnings_growth = 1 + need(a, "g")
    else:
        years = forecast(guard := Guard(), a)
        first = guard.result(years.flows[0]) if years.flows else next_flow(a)
        if not forecast_kind(a).STARTS_FROM_ONE_FLOW:
            return Start(TwoYears(None, first), eps and TwoYears(None, eps))
        flow_growth = first / (years.earnings[0] * (optional(a, "payout") or 1))
        earnings_growth = years.earnings[1] / years.earnings[0] if years.flows else 1 + need(a, "g")

    def both(typed: Numbers, growth: Numbers) -> TwoYears:
        return TwoYears(typed, typed * growth) if a.flow_is == "d0" else TwoYears(typed / growth, typed)

    return Start(both(need(a, "flow"), flow_growth), eps and both(eps, earnings_growth))


@quietly
def final_flow(a: Assumptions) -> Numbers:
    """The last forecast year's flow, at the stable payout."""
    guard = Guard()
    return guard.result(forecast(guard, a).terminal_base)


@quietly
def next_flow(a: Assumptions) -> Numbers:
    """The first flow after the forecast, by the forecast's own rule."""
    guard, kind = Guard(), forecast_kind(a)
    return guard.result(kind.next_flow(guard, a, kind.yearly(guard, a, has_perpetuity=True)))


def total_growth(a: Assumptions) -> TotalGrowth | None:
    """Over the years of high growth and the fade, if there are any."""
    if not grows_in_stages(a):
        return None
    stages = count_years(guard := Guard(), need(a, "years"), need(a, "fade_years"))
    path = by_stage(need(a, "high_growth"), need(a, "g") if a.fade_years else 0.0, *stages)
    factor = guard.result(math.prod(1 + growth for growth in path))
    return TotalGrowth(factor, len(path)) if path else None


def as_own_flows(a: Assumptions) -> dict[str, Any]:
    """The inputs that give a staged forecast year by year, as a start for a forecast of one's own."""
    guard = Guard()
    years = forecast(guard, by_model(a, "two_stage"))
    inputs: dict[str, Any] = {"flows": tuple(tidy(guard.result(flow)) for flow in years.flows)}
    if years.flows and a.terminal_flow is None and (following := if_possible(next_flow, a)):
        is_grown = math.isclose(following, years.flows[-1] * (1 + need(a, "g")))
        inputs |= {} if is_grown else {"terminal_flow": tidy(following)}
    if years.next_year and uses_growth(a) and years.next_year.profit > 0:
        inputs["nopat"] = tidy(years.next_year.profit)
    if a.stable_r is not None:
        inputs["terminal_r"] = a.stable_r
        inputs["rates"] = tuple(None if rate == a.r else tidy(rate) for rate in years.rates if a.fade_years)
    return inputs


def payout_from_eps(a: Assumptions) -> float | None:
    eps = usable(a, "eps")
    return need(a, "flow") / eps if eps and forecast_kind(a).STARTS_FROM_ONE_FLOW else None


def with_buybacks(a: Assumptions, buybacks: float) -> dict[str, Any]:
    """The inputs for all the cash that goes to a share. Earnings stay, so the payout rises with the flow."""
    flow = need(a, "flow") + buybacks
    inputs: dict[str, Any] = {"flow": tidy(flow)}
    if payout := usable(a, "payout"):
        inputs["payout"] = tidy(payout * flow / need(a, "flow"))
        if (usable(a, "stable_payout") or 0) <= inputs["payout"]:
            inputs["stable_payout"] = None
    return inputs


def h_model_value(a: Assumptions) -> float:
    """The H-model's headline figure. Its fade starts today, so it ignores the years of high growth."""
    inputs = {name: need(a, name) for name in ("r", "g", "high_growth", "fade_years")}
    return float(headline(a, h_model(d0=start(by_model(a, "two_stage")).flow.last, **inputs).value))
