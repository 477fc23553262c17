"""What a kind of forecast has to provide, and the parts that several kinds share."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple, Protocol

from engine.display import count, rate
from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard, Numbers
from engine.formulas.solver import Search
from engine.formulas.terminal import grown_once_more
from engine.inputs.assumptions import Assumptions, need

Changes = Mapping[str, Numbers]


class Following(NamedTuple):
    """What follows a move: the factors on the last year's profit and flow, and any inputs of the kind."""

    profit: Numbers = 1.0
    flow: Numbers = 1.0
    inputs: Changes = MappingProxyType({})


class Pair(NamedTuple):
    title: str
    down: str
    across: str


class ForecastKind(Protocol):
    INPUTS: tuple[str, ...]  # Those that the tornado and the heatmap may move.
    LEADING_INPUTS: tuple[str, ...]  # Those that move another of these inputs with them.
    MAIN_INPUT: str  # The heatmap's columns where the terminal value has no input.
    STABLE_RATE: str  # The input that, where it is given, capitalises the terminal value.
    STARTS_FROM_ONE_FLOW: bool  # From D0 or D1, on which Gordon's formula can then stand alone.
    GROWS_THE_LAST_FLOW: bool  # Otherwise it works out the year after the forecast by its own rule.

    def length(self, a: Assumptions) -> int:
        """The number of forecast years."""

    def describe(self, a: Assumptions) -> str:
        """The forecast years in a few words."""

    def yearly(self, guard: Guard, a: Assumptions, has_perpetuity: bool) -> Forecast:
        """The flows and their rates. With no perpetuity, an empty g need not stop them."""

    def next_flow(self, guard: Guard, a: Assumptions, years: Forecast) -> Numbers:
        """The first flow after the forecast."""

    def next_profit(self, guard: Guard, a: Assumptions, years: Forecast) -> Numbers:
        """The first profit after the forecast, after tax and before reinvestment."""

    def following(self, a: Assumptions, changes: Changes, after: Callable[[Changes], Forecast]) -> Following:
        """What moves with these changes. `after` gives the forecast after any changes."""

    def uncertain(self, a: Assumptions) -> dict[str, str]:
        """The inputs that the simulation draws, each with the field that holds its range."""

    def searches(self, a: Assumptions) -> list[Search]:
        """The inputs that have a break-even, each with the range to look in."""

    def suggested_pair(self, a: Assumptions) -> Pair | None:
        """Two inputs whose heatmap is offered in one click."""


def last_flow_grown(guard: Guard, a: Assumptions, years: Forecast) -> Numbers:
    return grown_once_more(guard, years.terminal_base, need(a, "g"))


def typed_profit(guard: Guard, a: Assumptions, years: Forecast) -> Numbers:
    return need(a, "nopat")


def no_pair(a: Assumptions) -> Pair | None:
    return None


def years_of_stages(a: Assumptions) -> int:
    return int(need(a, "years") + need(a, "fade_years"))


def growth_after_stages(a: Assumptions, has_perpetuity: bool) -> Numbers:
    return need(a, "g") if need(a, "fade_years") or has_perpetuity else 0.0


def stages_in_words(a: Assumptions) -> str:
    fade = f", a {a.fade_years}-year fade" if a.fade_years else ""
    return f"{rate(need(a, 'high_growth'))} growth for {count(need(a, 'years'), 'year')}{fade}"
