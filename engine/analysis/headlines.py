"""The figures at the top of each page. They take arrays too, which is how a drag gets the same ones."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine import display
from engine.analysis.grids import implied, spread, terminal_share, upside_to_price
from engine.analysis.verdict import has_growth_years, past_measure, priced_growth
from engine.errors import if_possible
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import DEFAULTS, Assumptions, label, need, usable
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import TARGET_INPUTS, as_perpetuity, break_even, growth_implied_by_target
from engine.valuation.equity import (
    amount_format,
    headline_format,
    headline_name,
    is_per_share,
    market_price,
    price_format,
)
from engine.valuation.forecasts import forecast_kind
from engine.valuation.gordon_figures import gordon_figures
from engine.valuation.result import evaluate
from engine.valuation.values import (
    MODELS,
    by_model,
    has_forecast,
    has_leftover_flow,
    model_in_force,
    rests_on_one_flow,
    what_follows,
    what_it_assumes,
)

Calculate = Callable[[Assumptions], Numbers]
_PERCENT, _TIMES = display.Format("percent"), display.Format("times", 1)


class Headline(NamedTuple):
    label: str
    calculate: Calculate
    format: display.Format
    note: str | Callable[[Assumptions], str] = ""


def overview(a: Assumptions) -> list[Headline]:
    [other] = MODELS.keys() - {model_in_force(a)}
    # Without a forecast of the user's own, a Two-stage value would rest on growth that nobody chose.
    return _lead(a, other if has_forecast(a) else model_in_force(a))


def summary(a: Assumptions) -> list[Headline]:
    """Gordon's formula on one flow is all terminal value."""
    share = Headline("Terminal share", terminal_share, display.Format("percent", 1), "of the value")
    return [*_lead(a, model_in_force(a)), share]


def gordon(a: Assumptions) -> list[Headline]:
    lead, money = _lead(a, "gordon"), amount_format(a)
    if not rests_on_one_flow(by_model(a, "gordon")):
        return [
            *lead,
            Headline(
                f"Terminal value, year {if_possible(forecast_kind(a).length, a) or 0}",
                _part("gordon", "terminal_value"),
                money,
                "by Gordon",
            ),
            Headline("Its present value", _part("gordon", "pv_terminal"), money),
        ]
    if model_in_force(a) != "gordon":
        return lead
    year, flow = a.at_year or 0, label(a, "flow").lower()
    on = "price" if market_price(a) and not year else "value"
    return [
        *lead,
        *([Headline(f"Value at year {year}", _part("gordon", "terminal_value"), money)] if year else []),
        Headline(f"D{year + 1}", lambda there: gordon_figures(there).next_flow, money, f"next {flow}"),
        Headline(
            "Forward yield", lambda there: gordon_figures(there).flow_yield, _PERCENT, f"D{year + 1} / {on}"
        ),
        Headline("Spread r − g", spread, _PERCENT),
    ]


def two_stage(a: Assumptions) -> list[Headline]:
    money = amount_format(a)
    return [
        *_lead(a, "two_stage"),
        Headline("Forecast years", _part("two_stage", "pv_explicit"), money, "present value"),
        Headline("Terminal value", _part("two_stage", "pv_terminal"), money, "present value"),
        Headline("Terminal share", _with("two_stage", terminal_share), display.Format("percent", 1)),
    ]


def implied_growth(a: Assumptions) -> list[Headline]:
    title, name, calculate = implied(a)
    target, target_title = TARGET_INPUTS[a.target], FIELDS["target"].choices[a.target]
    kind = _PERCENT if name == "g" else _TIMES
    figures = [
        Headline(title, calculate, kind, f"by {MODELS[model_in_force(a)]}, from the {target_title.lower()}"),
        Headline(f"Your {name}", partial(need, name=name), kind),
        Headline(
            target_title,
            partial(need, name=target),
            {"multiple": _TIMES, "price": price_format(a)}.get(target, amount_format(a)),
        ),
    ]
    if name == "multiple":
        instead = "a perpetuity in place of the sale"
        figures.append(
            Headline("As growth", lambda there: break_even(as_perpetuity(there), "g"), _PERCENT, instead)
        )
    if a.target == "price" and has_growth_years(a):
        figures += _of_the_forecast_years(a)
    if a.target == "price" and model_in_force(a) != "gordon" and FIELDS["flow"].used_when(a):
        figures.append(
            Headline("By Gordon alone", _with("gordon", growth_implied_by_target), _PERCENT, gordon_alone)
        )
    return figures


def _of_the_forecast_years(a: Assumptions) -> list[Headline]:
    """Past growth stands beside high growth. Beside growth for ever, it would make that look modest."""
    figures = [
        Headline("Implied high growth", priced_growth, _PERCENT, lambda now: f"yours is {_high_growth(now)}")
    ]
    return [*figures, *filter(None, [past_growth(a)])]


def _high_growth(a: Assumptions) -> str:
    return display.rate(need(a, "high_growth"))


def past_growth(a: Assumptions) -> Headline | None:
    if usable(a, "past_growth") is None:
        return None
    title, note = f"Past {a.past_years}-year growth", f"of {past_measure(a)}, a year"
    return Headline(title, partial(need, name="past_growth"), _PERCENT, note)


def gordon_alone(a: Assumptions) -> str:
    """What Gordon's implied growth assumes, where it stands beside that of a forecast."""
    if has_leftover_flow(a):
        return what_it_assumes(by_model(a, "gordon"))
    return f"from year {a.at_year}, with no flows before" if a.at_year else "with no faster years first"


def differs_from_headline(a: Assumptions, model: str) -> bool:
    """With own flows and a perpetuity, the two models are one and the same."""
    same = not FIELDS["flow"].used_when(a) and a.terminal == DEFAULTS.terminal
    return model != model_in_force(a) and not same


def _headline(a: Assumptions) -> Numbers:
    result = evaluate(a)
    return result.value if result.per_share is None else result.per_share


def _lead(a: Assumptions, model: str) -> list[Headline]:
    """The value and its upside, then this model's value if that is another."""
    money, in_force = headline_format(a), MODELS[model_in_force(a)]
    figures = [
        Headline(headline_name(a), _headline, money, lambda now: f"{in_force}: {what_it_assumes(now)}")
    ]
    if price := market_price(a):
        gap = display.Format("percent", 1, signed=True)
        figures.append(Headline("Upside", upside_to_price, gap, f"price {money(price)}"))
    if differs_from_headline(a, model):
        shares_the_forecast = not (rests_on_one_flow(a) or rests_on_one_flow(by_model(a, model)))
        assumes = _with(model, _after_the_forecast if shares_the_forecast else what_it_assumes)
        figures.append(Headline(f"{MODELS[model]} value", _with(model, _headline), money, assumes))
    elif a.basis == "firm" and is_per_share(a):
        figures.append(Headline("Enterprise value", lambda there: evaluate(there).value, amount_format(a)))
    return figures


def _after_the_forecast(a: Assumptions) -> str:
    return f"the forecast, then {what_follows(a)}"


def _with(model: str, calculate: Calculate) -> Calculate:
    return lambda a: calculate(by_model(a, model))


def _part(model: str, name: str) -> Calculate:
    return _with(model, lambda a: getattr(evaluate(a).valuation, name))
