"""The formulas of discounting as text, each written once for the headline figures and the grids."""

from collections.abc import Callable

from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import is_dated
from engine.valuation.timing import is_mid_year
from engine.valuation.values import rests_on_one_flow
from engine.workbook.formulas import Case, in_year
from engine.workbook.shape import forecast_years


def discount_factor(a: Assumptions, year: int, previous: str, rate: Callable[[int], str]) -> str:
    """A year's factor, chained to the one before."""
    start = year_end_factor(a, year - 1, previous, rate)
    if is_mid_year(a):
        return f"{start}/{_half_period(year, rate)}"
    whole_year = f"{start}/(1+{rate(year)})"
    if is_dated(a):
        return f"{whole_year}^{in_year('forecast_periods', year)}"
    return f"{whole_year}^stub" if year == 1 else whole_year


def year_end_factor(a: Assumptions, year: int, factor: str, rate: Callable[[int], str]) -> str:
    """The factor at the end of a year, from the factor of that year's flow."""
    if not year:
        return "1"
    return f"{factor}/{_half_period(year, rate)}" if is_mid_year(a) else factor


def timing_requires(a: Assumptions) -> tuple[str, ...]:
    """What any discount factor needs. A stub needs a forecast year to shorten."""
    if is_dated(a):
        return "forecast_ok", "dates_in_order"
    return "forecast_ok", "ISNUMBER(stub)" if forecast_years(a) else "stub=1"


def forecast_value(a: Assumptions, at: Case) -> str:
    """SUMPRODUCT reads "n/a" as zero, so this must go with a term or a condition that fails with it."""
    return f"SUMPRODUCT({at.flows},share_counted,{at.factors})" if forecast_years(a) else "0"


def is_sooner(a: Assumptions) -> bool:
    """Whether the perpetuity's flows go on arriving in the middle of each year."""
    return is_mid_year(a) and a.perpetuity_mid_year and not rests_on_one_flow(a)


def sooner(a: Assumptions, amount: str, at: Case) -> str:
    """A perpetuity as it is quoted, brought to its worth at the last year end."""
    return f"{amount}*(1+{at.terminal_rate})^0.5" if is_sooner(a) else amount


def _half_period(year: int, rate: Callable[[int], str]) -> str:
    return f"(1+{rate(year)})^{'(stub/2)' if year == 1 else '0.5'}"
