"""The value driver: a perpetuity of the profit that is left once growth is paid for."""

from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard
from engine.formulas.terminal import Terminal, ValueDriver
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.forecasts import forecast_kind

INPUTS: tuple[str, ...] = ("g", "nopat", "ronic")
GROWTH_LIMITS: tuple[str, ...] = ("ronic",)


def describe(g: str) -> str:
    return f"{g} by the value driver"


def build(guard: Guard, a: Assumptions, years: Forecast) -> Terminal:
    return ValueDriver(need(a, "g"), forecast_kind(a).next_profit(guard, a, years), need(a, "ronic"))
