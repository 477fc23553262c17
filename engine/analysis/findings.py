"""What a senior reviewer would challenge. A finding never blocks a result."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine import display
from engine.analysis.grids import THIN_SPREAD, is_thin
from engine.analysis.peers import built_in_sector, rate_name
from engine.display import percent, points, rate, times
from engine.errors import ValuationError, if_possible
from engine.formulas.guard import has_finite_value
from engine.inputs.assumptions import FIELDS, Assumptions, changed, label, need, usable
from engine.inputs.fields import to_percent
from engine.valuation.equity import market_price, net_debt
from engine.valuation.values import (
    MODELS,
    capitalising_rate,
    cross_check,
    final_flow,
    has_forecast,
    headline_value,
    lead_model,
    staged_valuation,
    uses_growth,
    value_today,
)

QUARTER_POINT = 0.0025
MAX_HIGH_GROWTH = 0.5
MAX_FLOW_MULTIPLE = 20
MAX_PRICE_RATIO = 10
MAX_TERMINAL_SHARE = 0.85
MAX_GROWTH_GAP = 0.01
_TWO_STAGE_RATES = ("high_growth", "stable_r", "payout", "stable_payout")


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Literal["warning", "note"]
    message: str
    correction: Mapping[str, float] = field(default_factory=dict, compare=False)


def review(assumptions: Assumptions) -> list[Finding]:
    """Every finding on a valuation, warnings first.

    >>> [finding.code for finding in review(Assumptions.from_query("r=6&g=5.5&d0=2&price=50"))]
    ['growth_above_economy', 'thin_spread']
    """
    a, lead = assumptions, lead_model(assumptions)
    found = findings(a, lead)
    if has_forecast(a):
        # The price and the debt are judged against the lead model alone.
        told = {"unit_mismatch", "negative_equity", *(finding.code for finding in found)}
        other = "gordon" if lead == "two_stage" else "two_stage"
        found += [finding for finding in findings(a, other) if finding.code not in told]
    return _warnings_first(found)


def findings(a: Assumptions, model: str) -> list[Finding]:
    """The findings that bear on one model's value."""
    found: list[Finding] = []
    for check in _CHECKS:
        try:
            found.extend(check(a, model))
        except ValuationError:
            continue  # An input that this check needs is missing, and the result says so itself.
    return _warnings_first(found)


def _warnings_first(found: list[Finding]) -> list[Finding]:
    return sorted(found, key=lambda finding: finding.severity != "warning")


def _money(a: Assumptions, amount: float) -> str:
    return display.short_money(amount, a.currency)


def _value_at(a: Assumptions, model: str, yardstick: str, **vary: float) -> str:
    """The close of a sentence: the value if an input stood at its yardstick."""
    there, here = if_possible(headline_value, a, model, **vary), if_possible(headline_value, a, model)
    if there is None:
        return "."
    instead = "" if here is None else f" instead of {_money(a, here)}"
    return f"; at {yardstick} the {MODELS[model]} value is {_money(a, there)}{instead}."


def _fractions(a: Assumptions, model: str) -> Iterator[Finding]:
    typos = {
        name: value
        for name, each in FIELDS.items()
        if each.typo_below
        and (model == "two_stage" or name not in _TWO_STAGE_RATES)
        and (name != "r" or a.rate_method == "typed")
        and (value := usable(a, name))
        and abs(value) < each.typo_below
    }
    if typos:
        typed = " and ".join(f"{label(a, name)} is {rate(value)}" for name, value in typos.items())
        meant = {name: to_percent(value) for name, value in typos.items()}
        offer = " and ".join(map(rate, meant.values()))
        message = f"{typed}, but rates are typed in percent: did you mean {offer}?"
        yield Finding("rate_looks_like_fraction", "warning", message, meant)


def _units(a: Assumptions, model: str) -> Iterator[Finding]:
    value, price = headline_value(a, model), market_price(a)
    if price and value > 0 and round(ratio := max(value / price, price / value), 9) > MAX_PRICE_RATIO:
        yield Finding(
            "unit_mismatch",
            "warning",
            f"The value ({_money(a, value)}) and the price ({_money(a, price)}) differ by a factor of "
            f"{display.fixed(ratio, 1)}, more than tenfold: check for pence against pounds, thousands "
            "against millions or a depositary receipt's ratio.",
        )


def _equity(a: Assumptions, model: str) -> Iterator[Finding]:
    value = value_today(a, model)
    if a.basis == "firm" and value < net_debt(a):
        yield Finding(
            "negative_equity",
            "warning",
            f"Net debt ({_money(a, net_debt(a))}) exceeds the enterprise value ({_money(a, value)}), so "
            "equity is negative: lenders would not be repaid in full, and the shares are a bet on recovery.",
        )
    elif value < 0:
        yield Finding(
            "negative_equity",
            "warning",
            f"The value is negative ({_money(a, value)}): the early losses outweigh all that comes later.",
        )


def _growth(a: Assumptions, model: str) -> Iterator[Finding]:
    if not uses_growth(a, model):
        return
    g, economy, risk_free = need(a, "g"), usable(a, "gdp_growth"), usable(a, "risk_free")
    if economy is not None and g > economy:
        yield Finding(
            "growth_above_economy",
            "warning",
            f"Growth of {rate(g)} for ever is above long-run nominal GDP growth of {rate(economy)}, so the "
            f"company would outgrow the economy{_value_at(a, model, rate(economy), g=economy)}",
        )
    elif risk_free is not None and g > risk_free:
        yield Finding(
            "growth_above_risk_free",
            "note",
            f"Growth of {rate(g)} for ever is above the risk-free rate of {rate(risk_free)}, a common "
            f"ceiling{_value_at(a, model, rate(risk_free), g=risk_free)}",
        )


def _spread(a: Assumptions, model: str) -> Iterator[Finding]:
    g = need(a, "g")
    spread = capitalising_rate(a, model) - g
    if not (uses_growth(a, model) and has_finite_value(spread) and is_thin(spread)):
        return
    value, moved = headline_value(a, model), if_possible(headline_value, a, model, g=g + QUARTER_POINT)
    if moved is None:
        effect = "leaves no finite value at all"
    else:
        change = f" ({percent(moved / value - 1, 0, signed=True)})" if value > 0 else ""
        effect = f"takes the {MODELS[model]} value from {_money(a, value)} to {_money(a, moved)}{change}"
    yield Finding(
        "thin_spread",
        "warning",
        f"The spread r − g is only {points(spread)}, under {points(THIN_SPREAD)}: a quarter point more "
        f"growth {effect}.",
    )


def _high_growth(a: Assumptions, model: str) -> Iterator[Finding]:
    if model != "two_stage" or a.forecast != "growth":
        return
    growth, span = need(a, "high_growth"), need(a, "years") + need(a, "fade_years")
    multiple = final_flow(changed(a, flow=1.0, flow_is="d0", payout=None, stable_payout=None))
    if span and (growth > MAX_HIGH_GROWTH or multiple > MAX_FLOW_MULTIPLE):
        ceiling = min(MAX_HIGH_GROWTH, int((MAX_FLOW_MULTIPLE ** (1 / span) - 1) * 1000) / 1000)
        yield Finding(
            "extreme_growth",
            "warning",
            f"High growth of {rate(growth)} multiplies the flow {display.fixed(multiple, 1)} times by year "
            f"{span}, and few companies exceed {rate(MAX_HIGH_GROWTH)} a year or grow twentyfold"
            f"{_value_at(a, model, rate(ceiling), high_growth=ceiling)}",
        )


def _terminal_share(a: Assumptions, model: str) -> Iterator[Finding]:
    if model == "two_stage" and (found := staged_valuation(a)).value > 0:
        share = found.terminal_share
        if share > MAX_TERMINAL_SHARE:
            yield Finding(
                "terminal_value_dominates",
                "note",
                f"The terminal value is {percent(share, 1)} of the Two-stage value, over "
                f"{rate(MAX_TERMINAL_SHARE)}, so the forecast years do little to support it.",
            )


def _payout(a: Assumptions, model: str) -> Iterator[Finding]:
    eps = usable(a, "eps")
    payouts = [need(a, "flow") / eps] if eps and (model == "gordon" or a.forecast == "growth") else []
    if model == "two_stage":
        payouts += [payout for name in ("payout", "stable_payout") if (payout := usable(a, name))]
    if not payouts:
        return
    if max(payouts) > 1:
        yield Finding(
            "payout_above_earnings",
            "warning",
            f"The payout is {percent(max(payouts), 1)} of earnings, and more than 100% cannot last.",
        )
    if not uses_growth(a, model) or (model == "two_stage" and a.terminal == "driver"):
        return
    g, retained, ronic = need(a, "g"), 1 - payouts[-1], usable(a, "ronic")
    if ronic and retained >= 0 and round(g - (funded := retained * ronic), 12) > 0:
        yield Finding(
            "growth_not_funded",
            "warning",
            f"Keeping {percent(retained, 1)} of earnings at a return of {rate(ronic)} funds growth of "
            f"{percent(funded)}, less than your {rate(g)}{_value_at(a, model, percent(funded), g=funded)}",
        )


def _multiple(a: Assumptions, model: str) -> Iterator[Finding]:
    if model != "two_stage":
        return
    growth, multiple = cross_check(a)
    if growth is not None and abs(growth - need(a, "g")) > MAX_GROWTH_GAP:
        matches = "" if multiple is None else f", which matches {times(multiple)}"
        yield Finding(
            "multiple_and_growth_disagree",
            "warning",
            f"The exit multiple of {times(a.multiple)} implies growth of {percent(growth)} for ever, more "
            f"than {points(MAX_GROWTH_GAP)} from your g of {rate(need(a, 'g'))}{matches}.",
        )


def _rate_method(a: Assumptions, model: str) -> Iterator[Finding]:
    if (a.basis, a.rate_method) in (("share", "wacc"), ("firm", "capm")):
        built, fits = ("WACC", "the cost of equity") if a.basis == "share" else ("a cost of equity", "WACC")
        yield Finding(
            "rate_does_not_fit_flow",
            "note",
            f"The rate of {percent(need(a, 'r'))} is built as {built}, but a {a.basis} needs {fits}.",
        )


def _sector(a: Assumptions, model: str) -> Iterator[Finding]:
    if not (peers := a.sector and built_in_sector(a.region, a.sector)):
        return
    where = f"the middle half of {a.region} {a.sector} industries"
    r, name = need(a, "r"), rate_name(a)
    low, high = peers[name + "_q1"], peers[name + "_q3"]
    # Compared as displayed, so that the sector's own rate is never outside its range.
    if display.rounded(r, 4) < display.rounded(low, 4) or display.rounded(r, 4) > display.rounded(high, 4):
        yield Finding(
            "rate_outside_sector",
            "note",
            f"The rate of {rate(r)} is {'below' if r < low else 'above'} {where} ({percent(low)} to "
            f"{percent(high)} in US dollars)"
            f"{_value_at(a, model, 'their median of ' + percent(peers[name]), r=peers[name])}",
        )
    if model == "two_stage" and a.terminal == "multiple":
        multiple, name = need(a, "multiple"), "ev_ebitda" if a.basis == "firm" else "pe"
        low, high = peers[name + "_q1"], peers[name + "_q3"]
        if multiple < low or multiple > high:
            yield Finding(
                "multiple_outside_sector",
                "note",
                f"The exit multiple of {times(multiple)} is {'below' if multiple < low else 'above'} {where} "
                f"({times(low)} to {times(high)})"
                f"{_value_at(a, model, 'their median of ' + times(peers[name]), multiple=peers[name])}",
            )


_CHECKS: tuple[Callable[[Assumptions, str], Iterator[Finding]], ...] = (
    *(_fractions, _units, _equity, _growth, _spread, _high_growth),
    *(_payout, _multiple, _terminal_share, _rate_method, _sector),
)
