"""The engine's values for the workbook's cells, so that a preview shows numbers without calculating."""

import math
from collections.abc import Callable
from typing import NamedTuple

from engine.errors import Result, ValuationError, if_possible
from engine.formulas.discounting import Valuation
from engine.formulas.guard import Numbers, quietly
from engine.inputs.assumptions import Assumptions, changed, need, optional
from engine.valuation import flows
from engine.valuation.moving import moved
from engine.valuation.values import by_model, headline_value, rests_on_one_flow, stable_rate_name, valuation
from engine.workbook.shape import fade_step, forecast_years, possible_years, starts_with_next_flow

_OUT_OF_REACH = "The result is too large or too small to compute."


class Outcome(NamedTuple):
    value: float | None
    reason: str = ""


@quietly
def attempt(calculate: Callable[[], Numbers]) -> Outcome:
    try:
        value = float(calculate())
    except ValuationError as error:
        return Outcome(None, str(error))
    except ArithmeticError:
        return Outcome(None, _OUT_OF_REACH)
    return Outcome(value) if math.isfinite(value) else Outcome(None, _OUT_OF_REACH)


def value_per_share(a: Assumptions) -> float:
    """Unlike the headline figure, it never falls back on the enterprise value."""
    value = headline_value(a)
    if a.basis == "firm":
        need(a, "shares")
    return float(value)


def moved_to(a: Assumptions, **targets: float) -> Assumptions:
    """`moved`, which here cannot bring a faulty rate back within its bounds."""
    optional(a, stable_rate_name(a))
    if a.forecast == "own":
        optional(a, "rates")
    return moved(a, **targets)


def forecast_alone(a: Assumptions, **targets: float) -> Valuation:
    """The forecast with a stand-in terminal value, so that it survives a fault in the real one."""
    a = by_model(a, "two_stage")
    a = moved_to(a, **targets) if targets else a
    if forecast_years(a):
        return valuation(changed(a, terminal="multiple", multiple=1.0, metric=1.0))
    # The engine refuses a sale without a forecast. With no fade, this g touches no flow.
    return valuation(changed(a, terminal="driver", g=-0.5, nopat=1.0, ronic=1.0, mid_year=False))


def year_end_factor(a: Assumptions, **targets: float) -> float:
    found = forecast_alone(a, **targets)
    return float(found.pv_terminal / found.terminal_value)


def undated(a: Assumptions) -> Assumptions:
    """Without the dates, for the figures that do not depend on them. More dates than flows stay a fault."""
    return a if possible_years(a) is None else changed(a, valuation_date=None, year_end=None, flow_dates=())


def final_flow(a: Assumptions) -> float:
    forecast_alone(undated(a))
    terminal = (
        "growth" if starts_with_next_flow(by_model(a, "two_stage")) else "multiple"
    )  # Whether g counts.
    return float(flows.final_flow(changed(a, model="two_stage", terminal=terminal)))


def from_forecast(calculate: Callable[[Assumptions], Result], a: Assumptions) -> Result:
    """The workbook builds on its forecast, even where the engine would replace the input at fault."""
    if not rests_on_one_flow(a):
        forecast_alone(undated(a))
    return calculate(a)


def schedule(a: Assumptions, column: str, **targets: float) -> list[float | None]:
    """One column of the engine's schedule, or None for each year where there is no forecast."""
    found = if_possible(forecast_alone, a, **targets)
    return [None] * forecast_years(a) if found is None else list(found.schedule[column])


def payouts(a: Assumptions) -> tuple[float, float]:
    """The payout now and the stable payout, as the forecast uses them."""
    stable = optional(a, "stable_payout")
    now = (optional(a, "payout") or 1.0) if stable is None else need(a, "payout")
    return now, stable or now


def faded(a: Assumptions, year: int, start: float, end: float) -> float:
    """A year's growth or payout, which the engine's schedule does not keep."""
    return start + (end - start) * fade_step(a, year) / (a.fade_years or 1)
