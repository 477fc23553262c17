"""The models applied to a set of assumptions.

Each function takes `**vary`: arrays or numbers that stand in for the inputs of the same name. That is how
grids, tornadoes, simulations and solvers reach the same formulas as the headline figure.
"""

from collections.abc import Mapping
from typing import NamedTuple

from engine.display import exact
from engine.errors import ValuationError, if_possible
from engine.formulas.discounting import Valuation, discount
from engine.formulas.forecast import Forecast, given_forecast, grown_forecast
from engine.formulas.guard import Guard, Numbers, quietly
from engine.formulas.implied import implied_growth, implied_multiple
from engine.formulas.models import gordon, h_model
from engine.formulas.terminal import ExitMultiple, Perpetuity, Terminal, ValueDriver
from engine.inputs.assumptions import DEFAULTS, FIELDS, Assumptions, changed, need, optional, usable
from engine.inputs.fields import tidy
from engine.valuation.equity import headline

MODELS = FIELDS["model"].choices
_FORECAST_INPUTS = (
    *("forecast", "high_growth", "years", "fade_years", "stable_r", "stable_payout"),
    *("terminal", "mid_year", "valuation_date"),
)


class CrossCheck(NamedTuple):
    """Each terminal method in the other's terms. None where an input is missing or nothing matches."""

    growth_from_multiple: float | None
    multiple_from_growth: float | None


def lead_model(a: Assumptions) -> str:
    return a.model or ("two_stage" if has_forecast(a) else "gordon")


def has_forecast(a: Assumptions) -> bool:
    """Whether the Two-stage inputs are the user's own, rather than the defaults."""
    return any(getattr(a, name) != getattr(DEFAULTS, name) for name in _FORECAST_INPUTS)


def value_today(a: Assumptions, model: str, **vary: Numbers) -> Numbers:
    """A model's present value: of a share, or of the enterprise."""
    if model == "two_stage":
        return staged_valuation(a, **vary).value
    value = gordon_valuation(a, **vary).value
    return value / compounding(a, **vary) if need(a, "at_year") else value


def headline_value(a: Assumptions, model: str, **vary: Numbers) -> Numbers:
    return headline(a, value_today(a, model, **vary))


@quietly
def compounding(a: Assumptions, **vary: Numbers) -> Numbers:
    """What 1 today grows to by the year at which the Gordon value stands."""
    return (1 + _input(a, vary, "r")) ** need(a, "at_year")


def gordon_valuation(a: Assumptions, **vary: Numbers) -> Valuation:
    """The Gordon value at the year where it stands."""
    return gordon(r=_input(a, vary, "r"), g=_input(a, vary, "g"), **{a.flow_is: _input(a, vary, "flow")})


@quietly
def staged_valuation(a: Assumptions, **vary: Numbers) -> Valuation:
    """The Two-stage page's valuation: any forecast, any terminal method, any timing."""
    guard = Guard()
    forecast, fraction = _forecast(guard, a, vary), stub(a)
    if fraction < 1 and a.prorate and forecast.flows:
        forecast = forecast._replace(flows=[forecast.flows[0] * fraction, *forecast.flows[1:]])
    valuation = discount(guard, forecast, _terminal(a, vary), mid_year=a.mid_year, stub=fraction)

    if not forecast.flows and (fraction < 1 or a.terminal == "multiple"):
        raise ValuationError("A stub or an exit multiple needs a forecast. Enter at least one year.")
    part_year = fraction < 1 and not a.prorate and a.forecast == "own" and len(a.flows) == 1
    if part_year and a.terminal == "growth":
        raise ValuationError("The only flow covers part of a year, so it cannot grow for ever. Add a year.")
    return valuation


def h_model_value(a: Assumptions) -> float:
    """The H-model's headline figure. Its fade starts today, so it ignores the years of high growth."""
    inputs = {name: need(a, name) for name in ("r", "g", "high_growth", "fade_years")}
    d0 = need(a, "flow") / (1 if a.flow_is == "d0" else 1 + inputs["high_growth"])
    return float(headline(a, h_model(d0=d0, **inputs).value))


def stub(a: Assumptions) -> float:
    """The share of the first fiscal year that is still to come, counted in days."""
    start, end = a.valuation_date, a.year_end
    if start is None and end is None:
        return 1.0
    if start is None or end is None:
        raise ValuationError(
            "A stub needs both a valuation date and a fiscal year end. Give both, or neither."
        )
    leap_day = (end.month, end.day) == (2, 29)
    year_before = end.replace(year=end.year - 1, day=28 if leap_day else end.day)
    if not year_before <= start < end:
        raise ValuationError(
            f"The fiscal year end ({end}) must fall in the twelve months after the valuation date ({start}). "
            "Give the end of the first forecast year."
        )
    return (end - start).days / (end - year_before).days


def terminal_rate(a: Assumptions, **vary: Numbers) -> Numbers:
    """The rate that capitalises the staged terminal value. Moving r moves a stable rate as far."""
    r = _input(a, vary, "r")
    stable_r = optional(a, "stable_r") if a.forecast == "growth" else None
    if stable_r is None:
        return r
    return stable_r + (r - need(a, "r"))


def capitalising_rate(a: Assumptions, model: str, **vary: Numbers) -> Numbers:
    """The rate that g has to stay below."""
    return terminal_rate(a, **vary) if model == "two_stage" else _input(a, vary, "r")


def uses_growth(a: Assumptions, model: str) -> bool:
    return model == "gordon" or a.terminal != "multiple"


@quietly
def final_flow(a: Assumptions) -> float:
    """The last forecast year's flow, at the stable payout."""
    guard = Guard()
    return float(guard.result(_forecast(guard, a, {}).terminal_base))


def flow_to_grow(a: Assumptions) -> float:
    """The final flow, where a growth rate can be inferred from it."""
    if a.forecast == "growth" and a.flow_is == "d1" and need(a, "years") + need(a, "fade_years") == 0:
        raise ValuationError("With no forecast years there is no last flow to grow. Enter at least one year.")
    if (flow := final_flow(a)) <= 0:
        raise ValuationError(
            f"The last forecast flow is {exact(flow)}, and only a positive flow can grow for ever. "
            "Extend the forecast until it turns positive."
        )
    return flow


def grown_flows(a: Assumptions) -> tuple[float, ...]:
    """The flows that the growth rate gives, as a start for a forecast of one's own."""
    guard = Guard()
    flows = _forecast(guard, changed(a, forecast="growth"), {}).flows
    return tuple(tidy(guard.result(flow)) for flow in flows)


def cross_check(a: Assumptions) -> CrossCheck:
    metric, multiple = usable(a, "metric"), usable(a, "multiple")
    if metric is None:
        return CrossCheck(None, None)

    def growth_from_multiple() -> Numbers:
        r, flow = terminal_rate(a), flow_to_grow(a)
        return multiple and implied_growth(value=multiple * metric, r=r, d0=flow, mid_year=a.mid_year)

    def multiple_from_growth() -> Numbers:
        g, r, flow = need(a, "g"), terminal_rate(a), final_flow(a)
        if a.terminal == "driver":
            flow = staged_valuation(a).terminal_value * (r - g) / (1 + g)
        return implied_multiple(d0=flow, g=g, r=r, metric=metric, mid_year=a.mid_year)

    return CrossCheck(if_possible(growth_from_multiple), if_possible(multiple_from_growth))


def _input(a: Assumptions, vary: Mapping[str, Numbers], name: str) -> Numbers:
    return vary[name] if name in vary else need(a, name)


def _forecast(guard: Guard, a: Assumptions, vary: Mapping[str, Numbers]) -> Forecast:
    r = _input(a, vary, "r")
    if a.forecast == "own":
        if not a.flows:
            raise ValuationError(
                "The forecast has no flows. Type or paste them into the table of yearly flows."
            )
        return given_forecast(guard, _input(a, vary, "flows"), r)

    payout, stable_payout = optional(a, "payout"), optional(a, "stable_payout")
    if payout is None and stable_payout is not None:
        raise ValuationError(
            "A stable payout needs the payout now. Enter that too, or empty the stable payout."
        )
    flow, fade_years = _input(a, vary, "flow"), _input(a, vary, "fade_years")
    return grown_forecast(
        guard,
        r=r,
        g=_input(a, vary, "g") if fade_years or a.terminal != "multiple" else 0.0,
        high_growth=_input(a, vary, "high_growth"),
        years=_input(a, vary, "years"),
        d0=flow if a.flow_is == "d0" else None,
        d1=flow if a.flow_is == "d1" else None,
        fade_years=fade_years,
        stable_r=None if a.stable_r is None else terminal_rate(a, **vary),
        payout=payout or 1.0,
        stable_payout=stable_payout,
    )


def _terminal(a: Assumptions, vary: Mapping[str, Numbers]) -> Terminal:
    if a.terminal == "multiple":
        return ExitMultiple(_input(a, vary, "multiple"), _input(a, vary, "metric"))
    if a.terminal == "driver":
        return ValueDriver(_input(a, vary, "g"), _input(a, vary, "nopat"), _input(a, vary, "ronic"))
    return Perpetuity(_input(a, vary, "g"))
