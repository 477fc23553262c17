"""The terminal methods. Each is one module with all the parts of `TerminalMethod`, listed here."""

from typing import Protocol

from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard
from engine.formulas.terminal import Terminal
from engine.inputs.assumptions import Assumptions
from engine.valuation.terminals import blend, driver, growth, multiple, none


class TerminalMethod(Protocol):
    INPUTS: tuple[str, ...]  # What it moves with. With "g" it holds a perpetuity, with "multiple" a sale.
    GROWTH_LIMITS: tuple[str, ...]  # The inputs that g has to stay below, besides the discount rate.

    def describe(self, g: str) -> str:
        """What comes after the forecast, in a few words."""

    def build(self, guard: Guard, a: Assumptions, years: Forecast) -> Terminal:
        """The formula, with its inputs filled in."""


TERMINALS: dict[str, TerminalMethod] = {
    "growth": growth,
    "multiple": multiple,
    "driver": driver,
    "blend": blend,
    "none": none,
}
