"""What a loaded dividend or forecast does to the valuation. Nothing stays that belonged to the old flows."""

from collections.abc import Sequence
from typing import Any

from engine.errors import if_possible
from engine.inputs.assumptions import DEFAULTS, Assumptions, changed, label
from engine.inputs.declaration import FIELDS, UNIT_SIZES, is_dated
from engine.inputs.examples import EXAMPLES
from engine.inputs.fields import tidy
from engine.valuation.flows import start
from engine.valuation.forecasts import forecast_kind
from engine.valuation.moving import adopted, what_followed
from engine.valuation.terminals import TERMINALS
from engine.valuation.values import rests_on_one_flow

# These hold for any company: the two rates, the parts of r, and how results are shown.
_OF_THE_USER = (
    *("r", "g", "currency", "rate_method", "risk_free", "beta", "premium", "extra_premium"),
    *("cost_of_debt", "tax_rate", "debt_weight", "region", "gdp_growth", "inflation"),
    *("grid_size", "r_step", "g_step", "scenarios"),
)
_OF_OWN_FLOWS = ("flows", "rates", "flow_dates", "terminal_r")
_OF_THE_LAST_YEAR = ("terminal_flow", "metric", "nopat")
_OF_THE_GROWTH = ("high_growth", "years", "fade_years", "stable_r", "payout", "stable_payout")
_OF_REVENUE = ("revenue", "margin", "target_margin", "margin_years", "tax_now", "sales_to_capital")
_OF_THE_STAGES = ("terminal", "multiple", "mid_year", "valuation_date", "year_end")
_TARGET = ("target", "target_value")


def is_an_example(a: Assumptions) -> bool:
    """Whether the company is still one of the sidebar's examples, whatever has been done to r and g."""
    return any(another_company(a, each.assumptions) == a for each in EXAMPLES.values())


def another_company(a: Assumptions, company: Assumptions | None = None) -> Assumptions:
    """The user's rates and scenarios with another company, by default one of which nothing is known."""
    company = company or changed(DEFAULTS, basis=a.basis, units=a.units)
    return changed(company, **{name: getattr(a, name) for name in _OF_THE_USER})


def with_dividend(a: Assumptions, d0: float) -> tuple[Assumptions, str]:
    """A share whose last paid dividend is `d0`, and sentences on what else that changed."""
    changes: dict[str, Any] = {"flow": tidy(d0), "flow_is": "d0", "at_year": 0, "filing": ""}
    if a.basis == "share" and forecast_kind(a).STARTS_FROM_ONE_FLOW:
        last = _as_last_paid(a)
        after = changed(adopted(last, flow=tidy(d0)), **changes)
        eps = "" if last.eps == a.eps else f"Earnings per share are now last year's too: {last.eps:.4g}."
        followed = what_followed(last, after, *changes)
        return after, _sentences(followed, eps, _cleared(a, after, ("at_year", "filing")))

    stale = (
        *_OF_OWN_FLOWS,
        *_OF_REVENUE,
        *_OF_THE_LAST_YEAR,
        *_OF_THE_GROWTH,
        *_OF_THE_STAGES,
        *_TARGET,
        "eps",
    )
    after = changed(a, **_defaults(stale), **changes, forecast="growth", model=None)
    after, basis = _on_basis(after, "share")
    model = "" if rests_on_one_flow(a) else "It grows at g for ever, in place of the forecast."
    return after, _sentences(model, basis, _cleared(a, after, (*stale, "at_year", "filing")))


def with_forecast(a: Assumptions, flows: Sequence[float], basis: str, units: str) -> tuple[Assumptions, str]:
    """A valuation of these yearly flows, and sentences on what else that changed."""
    stale = [*_OF_OWN_FLOWS, *_OF_REVENUE, *_OF_THE_LAST_YEAR, *_TARGET, "eps", "at_year", "filing"]
    if {"metric", "nopat"} & set(TERMINALS[a.terminal].INPUTS):  # It needs a figure of the old last year.
        stale.append("terminal")
    if basis != a.basis:
        stale.append("multiple")
    if is_dated(a):
        stale += ["valuation_date", "year_end", "mid_year"]
    after = changed(_in_units(a, units), **_defaults(stale))
    after = changed(after, flows=tuple(flows), forecast="own", flow=None, model="two_stage")
    after, sentence = _on_basis(after, basis)
    converted = f"Debt, cash and other claims are now in {units}." if _claims(after) != _claims(a) else ""
    cleared = _cleared(a, after, [name for name in stale if name != "flows"])
    return after, _sentences(sentence, converted, cleared)


def _claims(a: Assumptions) -> dict[str, float]:
    return {name: amount for name in ("debt", "cash", "other_claims") if (amount := getattr(a, name))}


def _in_units(a: Assumptions, units: str) -> Assumptions:
    if units == a.units:
        return a
    scale = UNIT_SIZES[a.units] / UNIT_SIZES[units]
    return changed(a, units=units, **{name: tidy(amount * scale) for name, amount in _claims(a).items()})


def _as_last_paid(a: Assumptions) -> Assumptions:
    """The same valuation from D0, so that what follows the dividend moves by the true ratio."""
    found = if_possible(start, a) if a.flow_is == "d1" else None
    if found is None:
        return a
    eps = found.eps and found.eps.last
    return changed(a, flow=found.flow.last, flow_is="d0", eps=tidy(eps) if eps else a.eps)


def _on_basis(a: Assumptions, basis: str) -> tuple[Assumptions, str]:
    if basis == a.basis:
        return a, ""
    now = f"The valuation is now of a {basis}"
    if (basis, a.rate_method) == ("share", "wacc"):
        return changed(a, basis=basis, rate_method="capm"), f"{now}, so r is built by CAPM instead of WACC."
    rate = "cost of equity" if basis == "share" else "WACC"
    return changed(a, basis=basis), f"{now}, so check that r is its {rate}."


def _defaults(names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(DEFAULTS, name) for name in names}


def _cleared(before: Assumptions, after: Assumptions, names: Sequence[str]) -> str:
    """Names the inputs that were in use and have gone."""
    gone = [
        f'"{label(before, name)}"'
        for name in names
        if FIELDS[name].used_when(before) and getattr(before, name) != getattr(after, name)
    ]
    return f"Reset with the old flows: {', '.join(gone)}." if gone else ""


def _sentences(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
