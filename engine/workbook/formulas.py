"""The formulas of flows and discounting as text, each written once for the headline figures and the grids.

An argument is a name, a cell reference or an expression in brackets. `requires` lists the conditions that the
engine puts on a result, beyond the bounds of its inputs.
"""

from collections.abc import Callable
from typing import NamedTuple

from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS, is_dated
from engine.inputs.fields import Field
from engine.valuation.timing import is_mid_year
from engine.workbook.guards import NO_RESULT, checked
from engine.workbook.shape import fade_step, forecast_years, starts_with_next_flow

R, G = "discount_rate", "terminal_growth"


class Formula(NamedTuple):
    expression: str
    requires: tuple[str, ...] = ()

    def text(self, *conditions: str) -> str:
        return checked(self.expression, *conditions, *self.requires)


class Case(NamedTuple):
    """References to all that a grid can move. The defaults are the user's own case."""

    r: str = R
    terminal_rate: str = "terminal_rate"
    factors: str = "discount_factors"
    year_end_factor: str = "year_end_factor"
    g: str = G
    multiple: str = "multiple"
    flows: str = "forecast_flows"
    final_flow: str = "final_flow"


OWN = Case()


def in_year(name: str, year: int) -> str:
    """One year's cell of a named column."""
    return f"INDEX({name},{year})"


def limits(field: Field) -> list[tuple[str, float]]:
    """Each bound as an operator and its value."""
    return [(">=", field.least) if field.above is None else (">", field.above), ("<=", field.most)]


def within(name: str, cell: str) -> tuple[str, ...]:
    """The conditions under which a cell could stand in for that input."""
    return tuple(f"{cell}{operator}{limit:G}" for operator, limit in limits(FIELDS[name]))


def stays_below(g: str, ceiling: str) -> str:
    return f"ROUND({ceiling}-{g},14)>=min_spread"  # Rounded: 0.080001 - 0.08 falls just short in binary.


def can_grow(r: str, g: str) -> tuple[str, ...]:
    """The conditions on a perpetuity. An input's own check already keeps it within its bounds."""
    rate_bounds = () if r in (R, OWN.terminal_rate) else within("r", r)
    return *rate_bounds, *(() if g == G else (f"{g}>-1",)), stays_below(g, r)


def next_year(a: Assumptions, amount: str, g: str) -> str:
    return f"{amount}*(1+{g})" if a.flow_is == "d0" else amount


def gordon(a: Assumptions, r: str, g: str) -> Formula:
    return Formula(f"{next_year(a, 'flow', g)}/({r}-{g})", can_grow(r, g))


def compounding(r: str) -> str:
    return f"(1+{r})^at_year"


def per_share(a: Assumptions, value: str) -> str:
    return f"({value}-net_debt)/share_count" if a.basis == "firm" else value


def market_value(a: Assumptions, price: str) -> Formula:
    amount = f"({price}*share_count+net_debt)" if a.basis == "firm" else price
    return Formula(amount, (f"{amount}>0",))


def following_r(rate: str, r: str) -> str:
    """Another discount rate, at its own distance from a moved r."""
    return f"({rate}+({r}-{R}))"


def faded(a: Assumptions, year: int, start: str, end: str) -> str:
    step = fade_step(a, year)
    return f"({start}+({end}-{start})*{step}/{a.fade_years})" if step else start


def grown_flow(a: Assumptions, year: int, previous: str, growth: str, payout: Callable[[int], str]) -> str:
    """A year's flow from the one before. Earnings grow, so a change of payout scales the flow."""
    if year > 1:
        return f"{previous}*(1+{growth})*{payout(year)}/{payout(year - 1)}"
    return "flow" if a.flow_is == "d1" else f"flow*(1+{growth})*{payout(1)}/payout_used"


def final_flow(a: Assumptions, last_flow: str) -> str:
    """The last year's flow at the stable payout. With no years, the base year's."""
    years = forecast_years(a)
    if a.forecast == "own":
        return last_flow if years else NO_RESULT
    if starts_with_next_flow(a):
        return f"flow/(1+{G})"
    return (last_flow if years else "flow") + (
        "" if fade_step(a, years) else "*stable_payout_used/payout_used"
    )


def discount_factor(a: Assumptions, year: int, previous: str, rate: Callable[[int], str]) -> str:
    """A year's factor, chained to the one before."""
    start = year_end_factor(a, year - 1, previous, rate)
    if is_mid_year(a):
        return f"{start}/{_half_period(year, rate)}"
    length = "^" + in_year("forecast_periods", year) if is_dated(a) else "^stub" if year == 1 else ""
    return f"{start}/(1+{rate(year)}){length}"


def year_end_factor(a: Assumptions, year: int, factor: str, rate: Callable[[int], str]) -> str:
    """The factor at the end of a year, from the factor of that year's flow."""
    if not year:
        return "1"
    return f"{factor}/{_half_period(year, rate)}" if is_mid_year(a) else factor


def timing_requires(a: Assumptions) -> tuple[str, ...]:
    """What any discount factor needs. A stub needs a forecast year to shorten."""
    return "forecast_ok", "dates_in_order" if is_dated(a) else "ISNUMBER(stub)" if forecast_years(
        a
    ) else "stub=1"


def forecast_value(a: Assumptions, at: Case) -> str:
    """SUMPRODUCT reads "n/a" as zero, so this must go with a term or a condition that fails with it."""
    return f"SUMPRODUCT({at.flows},share_counted,{at.factors})" if forecast_years(a) else "0"


def _half_period(year: int, rate: Callable[[int], str]) -> str:
    return f"(1+{rate(year)})^{'(stub/2)' if year == 1 else '0.5'}"
