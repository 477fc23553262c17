"""The yearly flows and discount rates of a forecast, grown from a rate or given one by one."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.display import exact
from engine.errors import ValuationError
from engine.formulas.guard import MAX_YEARS, Guard, Numbers


class Forecast(NamedTuple):
    flows: list[Numbers]
    rates: list[Numbers]
    terminal_base: Numbers  # The last year's flow at the stable payout: what a perpetuity grows from.
    stable_r: Numbers
    earnings: Sequence[Numbers] = ()  # Of a grown forecast, from year 0: each flow over its payout.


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
    years, fade_years = _count_years(guard, years, fade_years)

    stages = [(1 + high_growth, payout, r)] * years
    for step in range(1, fade_years + 1):
        done = step / fade_years
        stages.append(
            (
                1 + _between(high_growth, g, done),
                _between(payout, stable_payout, done),
                _between(r, stable_r, done),
            )
        )

    if d0 is not None:
        earnings = [d0 / payout]
    else:
        first_growth, first_payout = stages[0][:2] if stages else (1 + g, stable_payout)
        earnings = [d1 / first_payout / first_growth]
    flows = []
    for growth_factor, year_payout, _ in stages:
        earnings.append(earnings[-1] * growth_factor)
        flows.append(earnings[-1] * year_payout)
    return Forecast(flows, [stage[2] for stage in stages], earnings[-1] * stable_payout, stable_r, earnings)


def _between(start: Numbers, end: Numbers, done: float) -> Numbers:
    return start if start is end else start + (end - start) * done


def _count_years(guard: Guard, years: float, fade_years: float) -> tuple[int, int]:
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
