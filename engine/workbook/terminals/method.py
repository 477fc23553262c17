"""What a terminal method gives the workbook, and the perpetuity that several methods share."""

from typing import NamedTuple, Protocol

from engine.inputs.assumptions import Assumptions
from engine.workbook.discounting import sooner
from engine.workbook.formulas import Case, Formula, can_grow


class Part(NamedTuple):
    """Another method, whose terminal value stands in a row of its own."""

    label: str
    name: str
    method: str


class ValueInGrowth(NamedTuple):
    """A terminal value as weight × (level + slope × g) / (rate − g) + rest, which can be solved for g."""

    level: str
    slope: str
    requires: tuple[str, ...] = ()
    weight: str = ""  # With no weight, the perpetuity is all of the value and there is no rest.
    rest: str = ""


class TerminalFormulas(Protocol):
    PARTS: tuple[Part, ...]

    def note(self, a: Assumptions) -> str:
        """The formula in words."""

    def value(self, a: Assumptions, at: Case, at_year_end: bool) -> Formula:
        """As it is quoted, or with what a mid-year perpetuity gains by the last year end."""

    def in_growth(self, a: Assumptions) -> ValueInGrowth:
        """For implied growth. A method with no perpetuity gives that of perpetual growth."""


def capitalised(a: Assumptions, next_flow: Formula, at: Case, at_year_end: bool) -> Formula:
    value = f"{next_flow.expression}/({at.terminal_rate}-{at.g})"
    requires = (*can_grow(at.terminal_rate, at.g), *next_flow.requires)
    return Formula(sooner(a, value, at) if at_year_end else value, requires)
