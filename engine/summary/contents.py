"""The summary's figures, assumptions and sources, as plain text."""

from collections.abc import Sequence
from typing import Any

from engine import display
from engine.analysis import base_rates, peers
from engine.analysis.headlines import Headline
from engine.analysis.sensitivity import tornado
from engine.errors import if_possible
from engine.inputs.assumptions import DEFAULTS, Assumptions, label, unit, usable
from engine.inputs.declaration import FIELDS, US_MARKET
from engine.inputs.examples import EXAMPLES
from engine.inputs.fields import Field
from engine.tables.peers import credit
from engine.valuation.equity import market_price
from engine.valuation.values import rests_on_one_flow, uses_growth, value_inputs

_RATE_PARTS = ("risk_free", "beta", "premium", "extra_premium")
_WACC_PARTS = (*_RATE_PARTS, "cost_of_debt", "tax_rate", "debt_weight")
_TIMING = ("rates", "flow_dates", "mid_year", "perpetuity_mid_year", "valuation_date", "year_end", "prorate")
_DIGITS = 7  # Enough to show what was typed. A computed input has twelve, and the link keeps them.
_MOST_RATES_OR_DATES = 12


def figures(a: Assumptions, shown: Sequence[Headline]) -> list[tuple[str, str, str]]:
    return [
        (title, show(number), note if isinstance(note, str) else note(a))
        for title, calculate, show, note in shown
        if (number := if_possible(calculate, a)) is not None
    ]


def assumptions(a: Assumptions) -> list[tuple[str, str]]:
    """Every input that has a part in the value, with its unit."""
    moving = {"r", *(swing.name for swing in tornado(a)), *_parts_of_the_rate(a)}
    others = ["at_year"] if rests_on_one_flow(a) else ["terminal", *_TIMING]
    is_set = {
        name for name in (*value_inputs(a), *others) if usable(a, name) not in (None, getattr(DEFAULTS, name))
    }
    return [(_title(a, name), _shown(a, name)) for name in FIELDS if name in moving | is_set]


def _parts_of_the_rate(a: Assumptions) -> tuple[str, ...]:
    return {"capm": _RATE_PARTS, "wacc": _WACC_PARTS}.get(a.rate_method, ())


def _title(a: Assumptions, name: str) -> str:
    if name == "flow":
        return f"{label(a, name)}, {display.in_a_sentence(FIELDS['flow_is'].show(a.flow_is))}"
    if name == "r" and a.rate_method != "typed":
        return f"{label(a, name)}, by {FIELDS['rate_method'].show(a.rate_method)}"
    return label(a, name)


def _shown(a: Assumptions, name: str) -> str:
    field, value = FIELDS[name], getattr(a, name)
    if field.item:
        years = [_rounded(field.item, each) or "r" for each in value]
        if not field.unit and len(years) > _MOST_RATES_OR_DATES:
            years = [*years[:3], "…", years[-1]]
        text = "; ".join(years)
    else:
        text = _rounded(field, value)
    words = "" if unit(a, name) in ("ones", "%", "years") else unit(a, name).removesuffix("s")
    if field.unit == "amount" and not field.item:
        text = display.with_currency(text, a.currency)
    return f"{text}×" if words == "×" else f"{text} {words}".strip()


def _rounded(field: Field, value: Any) -> str:
    if isinstance(value, float) and field.kind == "number":
        return display.exact(value, _DIGITS)
    return display.rate(value) if isinstance(value, float) else field.show(value)


def sources(a: Assumptions) -> list[str]:
    found = []
    if a.filing:
        found.append(f"Company figures: SEC filings, {a.filing}, with any changes by the author.")
    if (example := EXAMPLES.get(a.name)) and example.source:
        found.append(f"Based on: {example.source}")
    if any(
        getattr(a, name) == getattr(DEFAULTS, name)
        for name in _parts_of_the_rate(a)
        if name in ("risk_free", "premium")
    ):
        found.append(f"Market rates: {US_MARKET}")
    if a.sector:
        found.append(f"Sector: {credit(peers.select(peers.built_in(), a).sectors)}")
    if uses_growth(a) and a.gdp_growth == DEFAULTS.gdp_growth:
        found.append("Long-run GDP growth: US Bureau of Economic Analysis, the 20 years to 2024.")
    if if_possible(base_rates.outside_view, a):
        found.append(f"Sales growth of large companies: {base_rates.SOURCE}.")
    typed = "The price and all other inputs" if market_price(a) else "All other inputs"
    return [*found, f"{typed} are the author's own."]
