"""A weighted mean of perpetual growth and an exit multiple."""

from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard
from engine.formulas.terminal import Blend, Terminal
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.terminals import growth, multiple

INPUTS: tuple[str, ...] = (*growth.INPUTS, *multiple.INPUTS, "blend_weight")
GROWTH_LIMITS: tuple[str, ...] = ()


def describe(g: str) -> str:
    return f"{g} or an exit"


def build(guard: Guard, a: Assumptions, years: Forecast) -> Terminal:
    weight = guard.number(need(a, "blend_weight"), "The weight of the perpetuity")
    return Blend(((weight, growth.build(guard, a, years)), (1 - weight, multiple.build(guard, a, years))))
