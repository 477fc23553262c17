"""The valuation formulas as text, each written once for the headline figures and the grids alike.

An argument is a name, a cell reference or an expression in brackets. `requires` lists the conditions that the
engine puts on a result, beyond the bounds of its inputs.
"""

from collections.abc import Callable
from typing import NamedTuple

from engine.formulas.guard import MIN_SPREAD
from engine.inputs.assumptions import Assumptions
from engine.workbook.guards import NO_RESULT, check_name, checked
from engine.workbook.shape import fade_step, forecast_years

R, G = "discount_rate", "terminal_growth"
# A hair under the engine's limit, as in the engine: 0.080001 - 0.08 falls just short of it in binary.
CONSTANTS = {"min_spread": f"{MIN_SPREAD * (1 - 1e-9):.8E}"}


class Formula(NamedTuple):
    expression: str
    requires: tuple[str, ...] = ()

    def text(self, *conditions: str) -> str:
        return checked(self.expression, *conditions, *self.requires)


def grows_the_forecast(a: Assumptions) -> bool:
    return a.target != "price" or a.forecast == "own"


def is_rate(r: str) -> tuple[str, ...]:
    return f"{r}>0", f"{r}<=1"


def next_year(a: Assumptions, amount: str, g: str) -> str:
    return f"{amount}*(1+{g})" if a.flow_is == "d0" else amount


def perpetuity(next_flow: str, r: str, g: str, *requires: str) -> Formula:
    return Formula(f"{next_flow}/({r}-{g})", (*_can_grow(r, g), *requires))


def growing_flow(last_flow: str, r: str, g: str) -> Formula:
    return perpetuity(f"{last_flow}*(1+{g})", r, g, f"{last_flow}>0")


def gordon(a: Assumptions, r: str, g: str) -> Formula:
    return perpetuity(next_year(a, "flow", g), r, g)


def compounding(r: str) -> str:
    return f"(1+{r})^at_year"


def per_share(a: Assumptions, value: str) -> str:
    return f"({value}-net_debt)/share_count" if a.basis == "firm" else value


def market_value(a: Assumptions, price: str) -> str:
    return f"({price}*share_count+net_debt)" if a.basis == "firm" else price


def sooner(a: Assumptions, amount: str, r: str) -> str:
    """An amount with what it gains by arriving in the middle of the year."""
    return f"{amount}*(1+{r})^0.5" if a.mid_year else amount


def moved_terminal_rate(r: str) -> str:
    return f"(terminal_rate+({r}-{R}))"


def faded(a: Assumptions, year: int, start: str, end: str) -> str:
    step = fade_step(a, year)
    return f"({start}+({end}-{start})*{step}/{a.fade_years})" if step else start


def grown_flow(a: Assumptions, year: int, previous: str, growth: str, payout: Callable[[int], str]) -> str:
    """A year's flow from the one before. Earnings grow, so a change of payout scales the flow."""
    if year > 1:
        return f"{previous}*(1+{growth})*{payout(year)}/{payout(year - 1)}"
    return "flow" if a.flow_is == "d1" else f"flow*(1+{growth})*{payout(1)}/payout_used"


def final_flow(a: Assumptions, last_flow: str, g: str) -> Formula:
    """The last year's flow at the stable payout. With no years, the base year's."""
    years = forecast_years(a)
    if a.forecast == "own":
        return Formula(last_flow if years else NO_RESULT)
    uses_growth = a.terminal != "multiple"
    if not years and a.flow_is == "d1":
        return Formula(f"flow/(1+{g})" if uses_growth else "flow")
    expression = last_flow if years else "flow"
    if not fade_step(a, years):
        expression += "*stable_payout_used/payout_used"
    return Formula(expression, (check_name(G),) if uses_growth else ())


def discount_factor(a: Assumptions, year: int, previous: str, rate: Callable[[int], str]) -> str:
    """A year's factor, chained to the one before."""
    start = year_end_factor(a, year - 1, previous, rate)
    if a.mid_year:
        return f"{start}/{_half_period(year, rate)}"
    return f"{start}/(1+{rate(year)})" + ("^stub" if year == 1 else "")


def year_end_factor(a: Assumptions, year: int, factor: str, rate: Callable[[int], str]) -> str:
    """The factor at the end of a year, from the factor of that year's flow."""
    if not year:
        return "1"
    return f"{factor}/{_half_period(year, rate)}" if a.mid_year else factor


def timing_requires(a: Assumptions) -> tuple[str, ...]:
    """What any discount factor needs. A stub needs a forecast year to shorten."""
    return "forecast_ok", "ISNUMBER(stub)" if forecast_years(a) else "stub=1"


def forecast_value(a: Assumptions, flows: str, factors: str) -> str:
    """SUMPRODUCT reads "n/a" as zero, so this must go with a term or a condition that fails with it."""
    return f"SUMPRODUCT({flows},share_counted,{factors})" if forecast_years(a) else "0"


def terminal_value(a: Assumptions, last_flow: str, r: str, g: str, multiple: str) -> Formula:
    if a.terminal == "multiple":
        return Formula(f"{multiple}*metric" if forecast_years(a) else NO_RESULT, (f"{multiple}>0",))
    if a.terminal == "driver":
        return perpetuity(f"nopat*(1-{g}/ronic)", r, g, f"{g}<ronic")
    value = growing_flow(last_flow, r, g)
    if a.forecast == "own" and forecast_years(a) == 1 and not a.prorate:
        return value._replace(requires=(*value.requires, "stub=1"))  # Part of a year cannot grow for ever.
    return value


def terminal_factor(a: Assumptions, year_end: str, r: str) -> str:
    """A sale happens at the year end; a perpetuity's flows go on arriving in the middle of each year."""
    return year_end if a.terminal == "multiple" else sooner(a, year_end, r)


def target_amount(a: Assumptions, level: str, r: str, pv_forecast: str, year_end: str) -> str:
    """What the perpetuity must be worth, where it stands, for the target to be at `level`."""
    if a.target != "price":
        return f"({level}*metric)" if a.target == "multiple" else level
    if a.forecast == "own":
        return f"(({market_value(a, level)}-{pv_forecast})/{year_end})"
    return f"({market_value(a, level)}*{compounding(r)})"


def growth_from_final_flow(a: Assumptions, value: str, r: str) -> Formula:
    if not forecast_years(a) and a.flow_is == "d1":
        return Formula(NO_RESULT)
    growth = _growth_from_last(value, r, sooner(a, "final_flow", r))
    return Formula(growth, (f"{value}>0", "final_flow>0", *_can_grow(r, f"({growth})")))


def implied_growth(a: Assumptions, value: str, r: str, terminal_rate: str) -> Formula:
    if grows_the_forecast(a):
        return growth_from_final_flow(a, value, terminal_rate)
    growth = _growth_from_last(value, r, "flow") if a.flow_is == "d0" else f"{r}-flow/{value}"
    return Formula(growth, (f"{value}>0", *_can_grow(r, f"({growth})")))


def _growth_from_last(value: str, r: str, flow: str) -> str:
    return f"({value}*{r}-{flow})/({value}+{flow})"


def _can_grow(r: str, g: str) -> tuple[str, ...]:
    """The conditions on a perpetuity. An input's own check already keeps it within its bounds."""
    rate_bounds = () if r in (R, "terminal_rate") else is_rate(r)
    growth_bounds = () if g == G else (f"{g}>-1",)
    return *rate_bounds, *growth_bounds, f"{r}-{g}>=min_spread"


def _half_period(year: int, rate: Callable[[int], str]) -> str:
    return f"(1+{rate(year)})^{'(stub/2)' if year == 1 else '0.5'}"
