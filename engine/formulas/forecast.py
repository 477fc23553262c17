"""The yearly flows and discount rates of a forecast, grown from a rate or given one by one."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from engine.display import exact
from engine.errors import ValuationError
from engine.formulas.guard import MAX_YEARS, Guard, Numbers


class Working(NamedTuple):
    """A figure from which the flows are worked out, for each forecast year."""

    title: str
    format: Literal["money", "percent"]
    values: Sequence[Numbers]


class NextYear(NamedTuple):
    profit: Numbers  # After tax, before reinvestment.
    flow: Numbers


class Forecast(NamedTuple):
    flows: list[Numbers]
    rates: list[Numbers]
    terminal_base: Numbers  # The last year's flow at the stable payout: what a perpetuity grows from.
    stable_r: Numbers
    earnings: Sequence[Numbers] = ()  # From year 0: a grown flow over its payout, or operating profit.
    workings: Sequence[Working] = ()
    next_year: NextYear | None = None  # Where the forecast works that year out itself.


def given_forecast(
    guard: Guard,
    flows: Iterable[Numbers],
    r: Numbers,
    rates: Sequence[Numbers] = (),
    stable_r: Numbers = None,
) -> Forecast:
    """r stands in for each yearly rate, and for a stable rate, that is not given."""
    r = guard.discount_rate(r)
    if isinstance(flows, str) or not isinstance(flows, Iterable):
        raise ValuationError("The flows must be a list with one number for each year.")
    checked = [guard.number(flow, f"The flow of year {year}") for year, flow in enumerate(flows, 1)]
    if not 1 <= len(checked) <= MAX_YEARS:
        raise ValuationError(f"The forecast has {len(checked)} years. Give from 1 to {MAX_YEARS}.")
    if len(rates) > len(checked):
        raise ValuationError(
            f"There are {len(rates)} yearly rates for {len(checked)} flows. Remove the last rates."
        )
    yearly = [
        r if rate is None else guard.discount_rate(rate, f"The rate of year {year}")
        for year, rate in enumerate([*rates, *[None] * (len(checked) - len(rates))], 1)
    ]
    stable_r = r if stable_r is None else guard.discount_rate(stable_r, "The stable discount rate")
    return Forecast(checked, yearly, checked[-1], stable_r)


def grown_forecast(
    guard: Guard,
    *,
    r: Numbers,
    g: Numbers,
    high_growth: Numbers,
    years: float,
    d0: Numbers,
    d1: Numbers,
    fade_years: float,
    stable_r: Numbers,
    payout: Numbers,
    stable_payout: Numbers,
) -> Forecast:
    d0, d1 = guard.either_flow(d0, d1)
    r, g = guard.discount_rate(r), guard.growth(g)
    high_growth = guard.growth(high_growth, "High growth")
    stable_r = r if stable_r is None else guard.discount_rate(stable_r, "The stable discount rate")
    payout = guard.positive(payout, "The payout")
    stable_payout = payout if stable_payout is None else guard.positive(stable_payout, "The stable payout")
    years, fade_years = count_years(guard, years, fade_years)

    growth_factors = [1 + growth for growth in by_stage(high_growth, g, years, fade_years)]
    payouts = by_stage(payout, stable_payout, years, fade_years)

    if d0 is not None:
        earnings = [d0 / payout]
    else:
        first_growth, first_payout = (growth_factors[0], payouts[0]) if payouts else (1 + g, stable_payout)
        earnings = [d1 / first_payout / first_growth]
    flows = []
    for growth_factor, year_payout in zip(growth_factors, payouts, strict=True):
        earnings.append(earnings[-1] * growth_factor)
        flows.append(earnings[-1] * year_payout)
    rates = by_stage(r, stable_r, years, fade_years)
    return Forecast(flows, rates, earnings[-1] * stable_payout, stable_r, earnings)


def by_stage(early: Numbers, stable: Numbers, years: int, fade_years: int) -> list[Numbers]:
    """Each year's level: the early one, then equal steps to the stable one.

    >>> by_stage(10, 4, years=2, fade_years=3)
    [10, 10, 8.0, 6.0, 4.0]
    """
    return [early] * years + [between(early, stable, step / fade_years) for step in range(1, fade_years + 1)]


def between(start: Numbers, end: Numbers, done: float) -> Numbers:
    return start if start is end else start + (end - start) * done


def count_years(guard: Guard, years: float, fade_years: float) -> tuple[int, int]:
    years = guard.number(years, "The number of years")
    fade_years = guard.number(fade_years, "The number of fade years")
    possible = min(years, fade_years) >= 0 and years + fade_years <= MAX_YEARS
    possible = possible and years % 1 == 0 and fade_years % 1 == 0
    guard.require(
        possible,
        lambda: (
            f"The forecast has {exact(years)} years of high growth and {exact(fade_years)} of fade. "
            f"Use whole numbers, zero or more, that add up to at most {MAX_YEARS}."
        ),
    )
    return (int(years), int(fade_years)) if possible else (0, 0)
