"""The valuation models. Rates are fractions, and every number may be an array."""

from collections.abc import Callable, Iterable

import numpy as np

from engine.display import exact
from engine.formulas.discounting import Valuation, discount
from engine.formulas.forecast import given_forecast, grown_forecast
from engine.formulas.guard import MAX_YEARS, Guard, Numbers, quietly
from engine.formulas.terminal import Perpetuity, Terminal, capitalise


@quietly
def gordon(*, r: Numbers, g: Numbers, d0: Numbers = None, d1: Numbers = None) -> Valuation:
    """Constant growth for ever: d1 / (r - g), with d1 = d0 (1 + g) paid a year from now.

    >>> round(gordon(r=0.12, g=0.025, d0=5).value, 2)
    53.95
    >>> gordon(r=0.08, g=[0.03, 0.09], d1=3).value.round(2)
    array([60., nan])
    """
    guard = Guard()
    d0, d1 = guard.either_flow(d0, d1)
    r, g = guard.discount_rate(r), guard.growth(g)
    value = capitalise(guard, d0 * (1 + g) if d1 is None else d1, r, g)
    return Valuation(*guard.results(value, 0.0, value, value))


@quietly
def two_stage(
    *,
    r: Numbers,
    g: Numbers,
    high_growth: Numbers,
    years: Numbers,
    d0: Numbers = None,
    d1: Numbers = None,
    fade_years: Numbers = 0,
    stable_r: Numbers = None,
    payout: Numbers = 1.0,
    stable_payout: Numbers = None,
    mid_year: bool = False,
) -> Valuation:
    """`years` of high growth, a straight-line fade, then growth at g for ever.

    Growth, payout and the discount rate all step to their stable values during the fade. The terminal
    value stands at the last forecast year and is capitalised at `stable_r`.

    >>> round(two_stage(r=0.12, g=0.05, high_growth=0.13, years=5, d0=14).value, 2)
    291.44
    """

    def value_for(guard: Guard, years: float, fade_years: float) -> Valuation:
        forecast = grown_forecast(
            guard,
            r=r,
            g=g,
            high_growth=high_growth,
            years=years,
            d0=d0,
            d1=d1,
            fade_years=fade_years,
            stable_r=stable_r,
            payout=payout,
            stable_payout=stable_payout,
        )
        return discount(guard, forecast, Perpetuity(g), mid_year=mid_year)

    if np.ndim(years) or np.ndim(fade_years):
        return _across_lengths(value_for, years, fade_years)
    return value_for(Guard(), years, fade_years)


@quietly
def h_model(*, r: Numbers, g: Numbers, high_growth: Numbers, fade_years: Numbers, d0: Numbers) -> Valuation:
    """A closed-form approximation of a fade: d0 [(1 + g) + H (high_growth - g)] / (r - g).

    H is half of `fade_years`. `pv_terminal` is the value at g alone and `pv_explicit` the rest.

    >>> round(h_model(r=0.09, g=0.03, high_growth=0.06, fade_years=5, d0=9.8).value, 2)
    180.48
    """
    guard = Guard()
    d0, _ = guard.either_flow(d0, None)
    r, g, high_growth = guard.discount_rate(r), guard.growth(g), guard.growth(high_growth, "High growth")
    fade_years = guard.number(fade_years, "The number of fade years")
    guard.require(
        (fade_years >= 0) & (fade_years <= MAX_YEARS),
        lambda: f"The fade lasts {exact(fade_years)} years. Use from 0 to {MAX_YEARS}.",
    )
    stable = capitalise(guard, d0 * (1 + g), r, g)
    extra = capitalise(guard, d0 * fade_years / 2 * (high_growth - g), r, g)
    guard.require(
        stable + extra > 0,
        "The H-model breaks down when early growth is this far below g. Use the year-by-year fade.",
    )
    return Valuation(*guard.results(stable + extra, extra, stable, stable))


@quietly
def dcf(
    *, flows: Iterable[Numbers], r: Numbers, terminal: Terminal, mid_year: bool = False, stub: Numbers = 1.0
) -> Valuation:
    """Yearly flows, oldest first, plus a terminal value.

    The first period lasts `stub` years, and `flows[0]` is what is still to come in it.

    >>> round(dcf(flows=[100], r=0.10, terminal=Perpetuity(g=0), mid_year=True).value, 2)
    1048.81
    """
    guard = Guard()
    forecast, stub = given_forecast(guard, flows, r), guard.number(stub, "The stub")
    guard.require(
        (stub > 0) & (stub <= 1),
        lambda: f"The stub is {exact(stub)} years. It must be above 0 and at most 1.",
    )
    return discount(guard, forecast, terminal, mid_year=mid_year, periods=[stub])


def _across_lengths(
    value_for: Callable[[Guard, float, float], Valuation], years: Numbers, fade_years: Numbers
) -> Valuation:
    """Value each distinct length of forecast once, and give every cell the result for its own."""
    lengths = Guard()
    years = lengths.number(years, "The number of years")
    fade_years = lengths.number(fade_years, "The number of fade years")
    parts: list[Numbers] = [np.full(lengths.shape, np.nan)] * 4
    for length in {(each, fade) for each, fade in np.broadcast(years, fade_years)}:
        guard = Guard()
        guard.shape = lengths.shape
        found = value_for(guard, *length)
        here = (years == length[0]) & (fade_years == length[1])
        new_parts = (found.value, found.pv_explicit, found.terminal_value, found.pv_terminal)
        parts = [np.where(here, new, old) for new, old in zip(new_parts, parts, strict=True)]
    return Valuation(*parts)
