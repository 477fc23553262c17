"""Checks of growth: against the economy, the rate, the payout and the exit multiple."""

from collections.abc import Iterator

from engine import display
from engine.analysis.base_rates import cautions, outside_view
from engine.analysis.findings.finding import Finding, money, value_at
from engine.analysis.grids import THIN_SPREAD, is_thin, spread
from engine.analysis.yardsticks import yardstick
from engine.display import percent, points, rate, times
from engine.errors import if_possible
from engine.formulas.guard import has_finite_value
from engine.inputs.assumptions import Assumptions, need, usable
from engine.valuation.break_evens import cross_check
from engine.valuation.flows import payout_from_eps, total_growth
from engine.valuation.forecasts import forecast_kind
from engine.valuation.moving import moved
from engine.valuation.values import (
    MODELS,
    capitalises_a_flow,
    grows_in_stages,
    headline_value,
    model_in_force,
    rests_on_one_flow,
    uses_growth,
    valuation,
)

QUARTER_POINT = 0.0025
MAX_HIGH_GROWTH = 0.5
MAX_FLOW_MULTIPLE = 20
MAX_TERMINAL_SHARE = 0.85
MAX_GROWTH_GAP = 0.01
RARE_SHARE = 0.1


def ceiling(a: Assumptions) -> Iterator[Finding]:
    if not uses_growth(a):
        return
    g, economy, risk_free = need(a, "g"), yardstick(a, "gdp_growth"), yardstick(a, "risk_free")
    if economy and g > economy.rate:
        limit = rate(economy.rate)
        yield Finding(
            "growth_above_economy",
            "warning",
            f"Growth of {rate(g)} for ever is above long-run nominal GDP growth of {limit}, so the company "
            f"would outgrow the economy{value_at(a, limit, g=economy.rate)} {economy.remark}".strip(),
        )
    elif risk_free and g > risk_free.rate:
        limit = rate(risk_free.rate)
        yield Finding(
            "growth_above_risk_free",
            "note",
            f"Growth of {rate(g)} for ever is above the risk-free rate of {limit}, a common "
            f"ceiling{value_at(a, limit, g=risk_free.rate)} {risk_free.remark}".strip(),
        )


def thin_spread(a: Assumptions) -> Iterator[Finding]:
    if not (has_finite_value(room := spread(a)) and is_thin(room)):
        return
    value, then = headline_value(a), if_possible(headline_value, moved(a, g=need(a, "g") + QUARTER_POINT))
    if then is None:
        effect = "leaves no finite value at all"
    else:
        change = f" ({percent(then / value - 1, 0, signed=True)})" if value > 0 else ""
        effect = (
            f"takes the {MODELS[model_in_force(a)]} value from {money(a, value)} to {money(a, then)}{change}"
        )
    yield Finding(
        "thin_spread",
        "warning",
        f"The spread r − g is only {points(room)}, under {points(THIN_SPREAD)}: a quarter point more "
        f"growth {effect}.",
    )


def high_growth(a: Assumptions) -> Iterator[Finding]:
    if not (total := total_growth(a)):
        return
    growth, (multiple, span) = need(a, "high_growth"), total
    grown = "the flow" if forecast_kind(a).STARTS_FROM_ONE_FLOW else "revenue"
    if growth > MAX_HIGH_GROWTH or multiple > MAX_FLOW_MULTIPLE:
        limit = min(MAX_HIGH_GROWTH, int((MAX_FLOW_MULTIPLE ** (1 / span) - 1) * 1000) / 1000)
        yield Finding(
            "extreme_growth",
            "warning",
            f"High growth of {rate(growth)} multiplies {grown} {display.fixed(multiple, 1)} times by year "
            f"{span}, and few companies exceed {rate(MAX_HIGH_GROWTH)} a year or grow twentyfold"
            f"{value_at(a, rate(limit), high_growth=limit)}",
        )


def base_rate(a: Assumptions) -> Iterator[Finding]:
    if (view := outside_view(a)) and view.share < RARE_SHARE:
        sentences = [f"Your forecast grows {view.growth_in_words}.", view.share_in_words, *cautions(a)]
        yield Finding("growth_rarely_seen", "note", " ".join(sentences))


def terminal_share(a: Assumptions) -> Iterator[Finding]:
    if not rests_on_one_flow(a) and forecast_kind(a).length(a) and (found := valuation(a)).value > 0:
        share = found.terminal_share
        if share > MAX_TERMINAL_SHARE:
            yield Finding(
                "terminal_value_dominates",
                "note",
                f"The terminal value is {percent(share, 1)} of the value, over "
                f"{rate(MAX_TERMINAL_SHARE)}, so the forecast years do little to support it.",
            )


def payout(a: Assumptions) -> Iterator[Finding]:
    payouts = [from_eps] if (from_eps := payout_from_eps(a)) else []
    if grows_in_stages(a):
        payouts += [payout for name in ("payout", "stable_payout") if (payout := usable(a, name))]
    if not payouts:
        return
    if max(payouts) > 1:
        yield Finding(
            "payout_above_earnings",
            "warning",
            f"The payout is {percent(max(payouts), 1)} of earnings, and more than 100% cannot last.",
        )
    if not capitalises_a_flow(a):
        return
    g, retained, ronic = need(a, "g"), 1 - payouts[-1], usable(a, "ronic")
    if ronic and retained >= 0 and round(g - (funded := retained * ronic), 12) > 0:
        yield Finding(
            "growth_not_funded",
            "warning",
            f"Keeping {percent(retained, 1)} of earnings at a return of {rate(ronic)} funds growth of "
            f"{percent(funded)}, less than your {rate(g)}{value_at(a, percent(funded), g=funded)}",
        )


def multiple(a: Assumptions) -> Iterator[Finding]:
    if rests_on_one_flow(a) and a.target != "multiple":
        return  # The multiple is then neither used nor shown.
    growth, multiple = cross_check(a)
    if growth is not None and abs(growth - need(a, "g")) > MAX_GROWTH_GAP:
        matches = "" if multiple is None else f", which matches {times(multiple)}"
        yield Finding(
            "multiple_and_growth_disagree",
            "warning",
            f"The exit multiple of {times(a.multiple)} implies growth of {percent(growth)} for ever, more "
            f"than {points(MAX_GROWTH_GAP)} from your g of {rate(need(a, 'g'))}{matches}.",
        )
