"""The three ways to value everything after the last forecast year."""

from dataclasses import dataclass
from typing import TypeAlias

from engine.display import exact, rate
from engine.errors import ValuationError
from engine.formulas.guard import Guard, Numbers


@dataclass(frozen=True)
class Perpetuity:
    """The last flow F grows at g for ever: F (1 + g) / (r - g)."""

    g: Numbers


@dataclass(frozen=True)
class ExitMultiple:
    """The business is sold at the end of the last year for multiple × metric."""

    multiple: Numbers
    metric: Numbers


@dataclass(frozen=True)
class ValueDriver:
    """Growth is paid for by reinvestment: nopat (1 - g / ronic) / (r - g).

    `nopat` is the operating profit after tax of the first year after the forecast, and `ronic` the return
    on new invested capital.
    """

    g: Numbers
    nopat: Numbers
    ronic: Numbers


Terminal: TypeAlias = Perpetuity | ExitMultiple | ValueDriver


def capitalise(guard: Guard, next_flow: Numbers, r: Numbers, g: Numbers) -> Numbers:
    """A growing perpetuity's value one year before its first flow."""
    return next_flow / guard.spread(r, g)


def mid_year_uplift(r: Numbers, mid_year: bool) -> Numbers:
    """What a flow gains by arriving half a year sooner."""
    return (1 + r) ** 0.5 if mid_year else 1.0


def terminal_value(guard: Guard, terminal: Terminal, last_flow: Numbers, r: Numbers) -> Numbers:
    if isinstance(terminal, ExitMultiple):
        multiple = guard.positive(terminal.multiple, "The exit multiple")
        return multiple * guard.positive(terminal.metric, "The metric of the exit multiple")
    if not isinstance(terminal, Perpetuity | ValueDriver):
        raise ValuationError("The terminal value must be a Perpetuity, an ExitMultiple or a ValueDriver.")

    g = guard.growth(terminal.g)
    if isinstance(terminal, Perpetuity):
        guard.require(
            last_flow > 0,
            lambda: (
                f"The last forecast flow is {exact(last_flow)}, and only a positive flow can grow for ever. "
                "Extend the forecast until it turns positive, or use an exit multiple."
            ),
        )
        return capitalise(guard, last_flow * (1 + g), r, g)

    nopat = guard.positive(terminal.nopat, "Operating profit after tax (NOPAT)")
    ronic = guard.positive(terminal.ronic, "The return on new investment")
    guard.require(
        g < ronic,
        lambda: (
            f"Growth g ({rate(g)}) would use up all profit at a return of {rate(ronic)} on new investment. "
            "Lower g or raise the return."
        ),
    )
    return capitalise(guard, nopat * (1 - g / ronic), r, g)
