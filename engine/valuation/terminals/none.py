"""No terminal value: nothing after the last forecast year counts."""

from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard
from engine.formulas.terminal import Blend, Terminal
from engine.inputs.assumptions import Assumptions

INPUTS: tuple[str, ...] = ()
GROWTH_LIMITS: tuple[str, ...] = ()


def describe(g: str) -> str:
    return "nothing"


def build(guard: Guard, a: Assumptions, years: Forecast) -> Terminal:
    return Blend(parts=())
