"""The engine's values for the workbook's cells, so that a preview shows numbers without calculating."""

import math
from collections.abc import Callable
from typing import NamedTuple

from engine.errors import ValuationError, if_possible
from engine.formulas.discounting import Valuation
from engine.formulas.guard import Numbers, quietly
from engine.inputs.assumptions import Assumptions, changed, need, optional
from engine.valuation.moving import moved
from engine.valuation.values import by_model, capitalising_rate, headline_value, valuation
from engine.workbook.shape import forecast_years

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


def staged_valuation(a: Assumptions, **vary: float) -> Valuation:
    return valuation(moved(by_model(a, "two_stage"), **vary))


def value_today(a: Assumptions, model: str) -> float:
    return float(valuation(by_model(a, model)).value)


def terminal_rate(a: Assumptions, **vary: float) -> float:
    return float(capitalising_rate(moved(by_model(a, "two_stage"), **vary)))


def value_per_share(a: Assumptions, model: str) -> float:
    """Unlike the headline figure, it never falls back on the enterprise value."""
    value = headline_value(by_model(a, model))
    if a.basis == "firm":
        need(a, "shares")
    return float(value)


def forecast_alone(a: Assumptions, **vary: float) -> Valuation:
    """The forecast with a stand-in terminal value, so that it survives a fault in the real one."""
    if forecast_years(a):
        stand_in = changed(a, terminal="multiple", multiple=1.0, metric=1.0)
    else:  # The engine refuses a sale without a forecast. With no fade, this g touches no flow.
        stand_in = changed(a, terminal="driver", g=-0.5, nopat=1.0, ronic=1.0, mid_year=False)
    return staged_valuation(stand_in, **vary)


def year_end_factor(a: Assumptions, **vary: float) -> float:
    found = forecast_alone(a, **vary)
    return float(found.pv_terminal / found.terminal_value)


def undated(a: Assumptions) -> Assumptions:
    """Without the stub, for the figures that do not depend on it."""
    return changed(a, valuation_date=None, year_end=None)


def schedule(a: Assumptions, column: str, **vary: float) -> list[float | None]:
    """One column of the engine's schedule, or None for each year where there is no forecast."""
    found = if_possible(forecast_alone, a, **vary)
    return [None] * forecast_years(a) if found is None else list(found.schedule[column])


def payouts(a: Assumptions) -> tuple[float, float]:
    """The payout now and the stable payout, as the forecast uses them."""
    stable = optional(a, "stable_payout")
    now = (optional(a, "payout") or 1.0) if stable is None else need(a, "payout")
    return now, stable or now
