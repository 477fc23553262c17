"""An exit multiple: a sale at the end of the forecast, for a multiple of that year's metric."""

from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard
from engine.formulas.terminal import ExitMultiple, Terminal
from engine.inputs.assumptions import Assumptions, need

INPUTS: tuple[str, ...] = ("multiple", "metric")
GROWTH_LIMITS: tuple[str, ...] = ()


def describe(g: str) -> str:
    return "an exit multiple"


def build(guard: Guard, a: Assumptions, years: Forecast) -> Terminal:
    return ExitMultiple(need(a, "multiple"), need(a, "metric"))
