"""Perpetual growth: the first flow after the forecast, over r − g."""

from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard
from engine.formulas.terminal import NormalisedPerpetuity, Terminal
from engine.inputs.assumptions import Assumptions, need, optional
from engine.valuation.forecasts import forecast_kind

INPUTS: tuple[str, ...] = ("g", "terminal_flow")
GROWTH_LIMITS: tuple[str, ...] = ()


def describe(g: str) -> str:
    return g


def build(guard: Guard, a: Assumptions, years: Forecast) -> Terminal:
    next_flow = optional(a, "terminal_flow")
    if next_flow is None:
        next_flow = forecast_kind(a).next_flow(guard, a, years)
    return NormalisedPerpetuity(need(a, "g"), next_flow)
