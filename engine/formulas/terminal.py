"""The ways to value everything after the last forecast year."""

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


@dataclass(frozen=True)
class NormalisedPerpetuity:
    """The first flow after the forecast is given, not grown from the last: next_flow / (r - g)."""

    g: Numbers
    next_flow: Numbers


@dataclass(frozen=True)
class Blend:
    """A weighted sum of terminal values, each as its weight and method. With no parts it is nothing."""

    parts: tuple[tuple[Numbers, "Terminal"], ...] = ()


Terminal: TypeAlias = Perpetuity | ExitMultiple | ValueDriver | NormalisedPerpetuity | Blend


def capitalise(guard: Guard, next_flow: Numbers, r: Numbers, g: Numbers) -> Numbers:
    """A growing perpetuity's value one year before its first flow."""
    return next_flow / guard.spread(r, g)


def grown_once_more(guard: Guard, last_flow: Numbers, g: Numbers) -> Numbers:
    """A perpetuity's first flow, from the forecast's last."""
    guard.require(
        last_flow > 0,
        lambda: (
            f"The last forecast flow is {exact(last_flow)}, and only a positive flow can grow for ever. "
            "Extend the forecast until it turns positive, or use an exit multiple."
        ),
    )
    return last_flow * (1 + g)


def mid_year_uplift(r: Numbers, mid_year: bool) -> Numbers:
    """What a flow gains by arriving half a year sooner."""
    return (1 + r) ** 0.5 if mid_year else 1.0


def terminal_value(
    guard: Guard, terminal: Terminal, last_flow: Numbers, r: Numbers, *, mid_year: bool
) -> tuple[Numbers, Numbers]:
    """The terminal value as it is quoted, and what that is worth at the end of the last year."""
    quoted, at_year_end = 0.0, 0.0
    for weight, part in terminal.parts if isinstance(terminal, Blend) else [(1.0, terminal)]:
        amount = weight * _amount(guard, part, last_flow, r)
        # A sale happens at the year end; a perpetuity's flows go on arriving in the middle of each year.
        uplift = mid_year_uplift(r, mid_year and not isinstance(part, ExitMultiple))
        quoted, at_year_end = quoted + amount, at_year_end + amount * uplift
    return quoted, at_year_end


def _amount(guard: Guard, terminal: Terminal, last_flow: Numbers, r: Numbers) -> Numbers:
    if isinstance(terminal, ExitMultiple):
        multiple = guard.positive(terminal.multiple, "The exit multiple")
        return multiple * guard.positive(terminal.metric, "The metric of the exit multiple")
    if not isinstance(terminal, Perpetuity | NormalisedPerpetuity | ValueDriver):
        raise ValuationError("The terminal value must be a Perpetuity, an ExitMultiple or a ValueDriver.")

    g = guard.growth(terminal.g)
    if isinstance(terminal, NormalisedPerpetuity):
        return capitalise(guard, guard.positive(terminal.next_flow, "The terminal flow"), r, g)
    if isinstance(terminal, Perpetuity):
        return capitalise(guard, grown_once_more(guard, last_flow, g), r, g)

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
