"""The chosen model, applied to a set of assumptions.

The assumptions may hold arrays, as `moved` gives them. That is how grids, tornadoes, simulations and
solvers reach the same formulas as the headline figure.
"""

from functools import reduce
from operator import attrgetter

import numpy as np

from engine.display import exact, rate
from engine.errors import ValuationError
from engine.formulas.discounting import Valuation, discount
from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard, Numbers, quietly
from engine.formulas.models import gordon
from engine.inputs.assumptions import DEFAULTS, Assumptions, changed, label, need, optional, usable
from engine.inputs.declaration import FIELDS
from engine.valuation.equity import headline, is_per_share
from engine.valuation.forecasts import forecast_kind
from engine.valuation.terminals import TERMINALS, TerminalMethod
from engine.valuation.timing import is_mid_year, periods, stub

MODELS = FIELDS["model"].choices
BRIDGE = ("debt", "cash", "other_claims", "shares")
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
    """The same company with this model chosen, for a figure that stands beside the headline."""
    return a if a.model == model else changed(a, model=model)


def rests_on_one_flow(a: Assumptions) -> bool:
    """Otherwise there is a forecast. With own flows, Gordon's formula gives their terminal value."""
    return model_in_force(a) == "gordon" and FIELDS["flow"].used_when(a)


def has_leftover_flow(a: Assumptions) -> bool:
    """A link may hold a single flow beside a forecast that does not start from it."""
    return a.flow is not None and not forecast_kind(a).STARTS_FROM_ONE_FLOW


def grows_in_stages(a: Assumptions) -> bool:
    return not rests_on_one_flow(a) and "high_growth" in forecast_kind(a).INPUTS


def fades(a: Assumptions) -> bool:
    """Whether g reaches into the forecast years."""
    return grows_in_stages(a) and bool(a.fade_years)


def terminal_method(a: Assumptions) -> str:
    return "growth" if model_in_force(a) == "gordon" else a.terminal


def terminal(a: Assumptions) -> TerminalMethod:
    return TERMINALS["growth" if model_in_force(a) == "gordon" else need(a, "terminal")]


def has_terminal_value(a: Assumptions) -> bool:
    return bool(terminal(a).INPUTS)


def uses_growth(a: Assumptions) -> bool:
    """Whether a perpetuity is part of the value."""
    return "g" in terminal(a).INPUTS


def uses_multiple(a: Assumptions) -> bool:
    return "multiple" in terminal(a).INPUTS


def is_all_perpetuity(a: Assumptions) -> bool:
    return uses_growth(a) and not uses_multiple(a)


def is_all_sale(a: Assumptions) -> bool:
    return uses_multiple(a) and not uses_growth(a)


def capitalises_a_flow(a: Assumptions) -> bool:
    """Whether the perpetuity rests on the flow after the forecast, rather than on a profit."""
    return "terminal_flow" in terminal(a).INPUTS


def value_inputs(a: Assumptions) -> list[str]:
    """The numbers that the headline value rests on, in the order of their declaration."""
    names = {"r", *(BRIDGE if is_per_share(a) else ())}
    if rests_on_one_flow(a):
        names |= {"g", "flow"}
    else:
        names |= {*forecast_kind(a).INPUTS, *terminal(a).INPUTS}
        names = names | {"g"} if fades(a) else names - {"fade_years"}
    return [name for name in FIELDS if name in names and usable(a, name) is not None]


def capitalising_rate(a: Assumptions) -> Numbers:
    """The rate that g has to stay below."""
    stable = None if rests_on_one_flow(a) else optional(a, stable_rate_name(a))
    return need(a, "r") if stable is None else stable


def stable_rate_name(a: Assumptions) -> str:
    return forecast_kind(a).STABLE_RATE


def growth_ceiling(a: Assumptions) -> Numbers:
    """The g from which there is no value."""
    limits = (need(a, name) for name in terminal(a).GROWTH_LIMITS)
    return reduce(np.minimum, limits, capitalising_rate(a))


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

    guard = Guard()
    years, fraction = forecast(guard, a), stub(a)
    after_the_forecast = terminal(a).build(guard, a, years)
    if fraction < 1 and a.prorate and years.flows:
        years = years._replace(flows=[years.flows[0] * fraction, *years.flows[1:]])
    found = discount(
        guard,
        years,
        after_the_forecast,
        mid_year=is_mid_year(a),
        periods=periods(a),
        perpetuity_mid_year=a.perpetuity_mid_year,
    )
    _require_enough_years(a, len(years.flows), has_stub=fraction < 1)
    return found


def _require_enough_years(a: Assumptions, years: int, *, has_stub: bool) -> None:
    if not years and (has_stub or not is_all_perpetuity(a)):
        needs = "A stub or an exit multiple" if has_terminal_value(a) else "A value with no terminal value"
        raise ValuationError(f"{needs} needs a forecast. Enter at least one year.")
    is_part_year = years == 1 and has_stub and not a.prorate and not grows_in_stages(a)
    if is_part_year and capitalises_a_flow(a) and a.terminal_flow is None:
        raise ValuationError("The only flow covers part of a year, so it cannot grow for ever. Add a year.")


def forecast(guard: Guard, a: Assumptions) -> Forecast:
    return forecast_kind(a).yearly(guard, a, uses_growth(a))


def what_it_assumes(a: Assumptions) -> str:
    """The flows behind the value, in a few words.

    >>> what_it_assumes(Assumptions.from_query("high_growth=12&years=10"))
    '12% growth for 10 years, then 3%'
    """
    if not rests_on_one_flow(a) and not forecast_kind(a).length(a) and is_all_perpetuity(a):
        return f"growth for ever of {what_follows(a)}"
    if not rests_on_one_flow(a):
        return f"{forecast_kind(a).describe(a)}, then {what_follows(a)}"
    if has_leftover_flow(a):
        return f"a single {label(a, 'flow').lower()} of {exact(need(a, 'flow'))}, not your forecast"
    return f"{what_follows(a)} growth for ever" + (f" from year {a.at_year}" if a.at_year else "")


def what_follows(a: Assumptions) -> str:
    return terminal(a).describe("g" if a.g is None else rate(a.g))
