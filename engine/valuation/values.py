"""The model in force, applied to a set of assumptions.

The assumptions may hold arrays, as `moved` gives them. That is how grids, tornadoes, simulations and
solvers reach the same formulas as the headline figure.
"""

from operator import attrgetter

from engine.display import exact, rate
from engine.errors import ValuationError
from engine.formulas.discounting import Valuation, discount
from engine.formulas.forecast import Forecast, given_forecast, grown_forecast
from engine.formulas.guard import Guard, Numbers, quietly
from engine.formulas.models import gordon
from engine.formulas.terminal import (
    Blend,
    ExitMultiple,
    NormalisedPerpetuity,
    Perpetuity,
    Terminal,
    ValueDriver,
)
from engine.inputs.assumptions import DEFAULTS, Assumptions, changed, label, need, optional
from engine.inputs.declaration import FIELDS
from engine.valuation.equity import headline
from engine.valuation.timing import is_mid_year, periods, stub

MODELS = FIELDS["model"].choices
_forecast_inputs = attrgetter(
    *("forecast", "high_growth", "years", "fade_years", "stable_r", "stable_payout"),
    *("terminal", "terminal_flow", "mid_year", "valuation_date"),
)


def model_in_force(a: Assumptions) -> str:
    return a.model or ("two_stage" if has_forecast(a) else "gordon")


def has_forecast(a: Assumptions) -> bool:
    """Whether the Two-stage inputs are the user's own, rather than the defaults."""
    return bool(_forecast_inputs(a) != _forecast_inputs(DEFAULTS))


def by_model(a: Assumptions, model: str) -> Assumptions:
    """The same company with this model in force, for a figure that stands beside the headline."""
    return a if a.model == model else changed(a, model=model)


def rests_on_one_flow(a: Assumptions) -> bool:
    """Otherwise there is a forecast. With own flows, Gordon's formula gives their terminal value."""
    return model_in_force(a) == "gordon" and FIELDS["flow"].used_when(a)


def grows_in_stages(a: Assumptions) -> bool:
    return model_in_force(a) == "two_stage" and a.forecast == "growth"


def terminal_method(a: Assumptions) -> str:
    return "growth" if model_in_force(a) == "gordon" else a.terminal


def uses_growth(a: Assumptions) -> bool:
    """Whether a perpetuity is part of the value."""
    return terminal_method(a) in ("growth", "driver", "blend")


def uses_multiple(a: Assumptions) -> bool:
    return terminal_method(a) in ("multiple", "blend")


def capitalising_rate(a: Assumptions) -> Numbers:
    """The rate that g has to stay below."""
    stable = None if rests_on_one_flow(a) else optional(a, stable_rate_name(a))
    return need(a, "r") if stable is None else stable


def stable_rate_name(a: Assumptions) -> str:
    return "terminal_r" if a.forecast == "own" else "stable_r"


def headline_value(a: Assumptions) -> Numbers:
    return headline(a, valuation(a).value)


@quietly
def valuation(a: Assumptions) -> Valuation:
    """The present value, of a share or of the enterprise, with its parts."""
    if rests_on_one_flow(a):
        r, year = need(a, "r"), need(a, "at_year")
        then = gordon(r=r, g=need(a, "g"), **{a.flow_is: need(a, "flow")})
        today = then.value / (1 + r) ** year if year else then.value
        return Valuation(today, then.pv_explicit, then.value, today)

    guard, method = Guard(), terminal_method(a)
    years, fraction = forecast(guard, a), stub(a)
    if fraction < 1 and a.prorate and years.flows:
        years = years._replace(flows=[years.flows[0] * fraction, *years.flows[1:]])
    found = discount(
        guard,
        years,
        _terminal(a, method),
        mid_year=is_mid_year(a),
        periods=periods(a),
        perpetuity_mid_year=a.perpetuity_mid_year,
    )
    if not years.flows and (fraction < 1 or method not in ("growth", "driver")):
        needs = "A value with no terminal value" if method == "none" else "A stub or an exit multiple"
        raise ValuationError(f"{needs} needs a forecast. Enter at least one year.")
    part_year = fraction < 1 and not a.prorate and a.forecast == "own" and len(a.flows) == 1
    if part_year and method in ("growth", "blend") and a.terminal_flow is None:
        raise ValuationError("The only flow covers part of a year, so it cannot grow for ever. Add a year.")
    return found


def forecast(guard: Guard, a: Assumptions) -> Forecast:
    if a.forecast == "own":
        if not a.flows:
            raise ValuationError(
                "The forecast has no flows. Type or paste them into the table of yearly flows."
            )
        flows, rates = need(a, "flows"), need(a, "rates")
        return given_forecast(guard, flows, need(a, "r"), rates, optional(a, "terminal_r"))

    payout, stable_payout = optional(a, "payout"), optional(a, "stable_payout")
    if payout is None and stable_payout is not None:
        raise ValuationError(
            "A stable payout needs the payout now. Enter that too, or empty the stable payout."
        )
    flow, fade_years = need(a, "flow"), need(a, "fade_years")
    return grown_forecast(
        guard,
        r=need(a, "r"),
        g=need(a, "g") if fade_years or uses_growth(a) else 0.0,
        high_growth=need(a, "high_growth"),
        years=need(a, "years"),
        d0=flow if a.flow_is == "d0" else None,
        d1=flow if a.flow_is == "d1" else None,
        fade_years=fade_years,
        stable_r=optional(a, "stable_r"),
        payout=1.0 if payout is None else payout,
        stable_payout=stable_payout,
    )


def what_it_assumes(a: Assumptions) -> str:
    """The flows behind the value, in a few words.

    >>> what_it_assumes(Assumptions.from_query("high_growth=12&years=10"))
    '12% growth for 10 years, then 3%'
    """
    g = "g" if a.g is None else rate(a.g)
    if rests_on_one_flow(a):
        if a.forecast == "own":
            return f"a single {label(a, 'flow').lower()} of {exact(need(a, 'flow'))}, not your forecast"
        return f"{g} growth for ever" + (f" from year {a.at_year}" if a.at_year else "")
    if a.forecast == "own":
        first = f"your {len(a.flows)}-year forecast"
    else:
        years = need(a, "years")
        first = f"{rate(need(a, 'high_growth'))} growth for {years} year{'s' * (years != 1)}"
        first += f", a {a.fade_years}-year fade" if a.fade_years else ""
    then = {"multiple": "an exit multiple", "blend": f"{g} or an exit", "none": "nothing"}
    return f"{first}, then {then.get(terminal_method(a), g)}"


def _terminal(a: Assumptions, method: str) -> Terminal:
    if method == "none":
        return Blend()
    if method == "blend":
        weight = need(a, "blend_weight")
        return Blend(((weight, _terminal(a, "growth")), (1 - weight, _terminal(a, "multiple"))))
    if method == "multiple":
        return ExitMultiple(need(a, "multiple"), need(a, "metric"))
    if method == "driver":
        return ValueDriver(need(a, "g"), need(a, "nopat"), need(a, "ronic"))
    own = optional(a, "terminal_flow")
    return Perpetuity(need(a, "g")) if own is None else NormalisedPerpetuity(need(a, "g"), own)
