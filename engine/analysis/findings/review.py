"""Every check, run on one valuation."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from engine.analysis.findings import growth, market, rates, reinvestment
from engine.analysis.findings.finding import Finding
from engine.errors import ValuationError, if_possible
from engine.inputs.assumptions import Assumptions, changed, usable
from engine.valuation.break_evens import cross_check
from engine.valuation.equity import market_price
from engine.valuation.flows import payout_from_eps, total_growth
from engine.valuation.values import (
    MODELS,
    by_model,
    grows_in_stages,
    has_forecast,
    has_leftover_flow,
    model_in_force,
    rests_on_one_flow,
    uses_growth,
    uses_multiple,
)

Check = Callable[[Assumptions], Iterator[Finding]]

_AGAINST_THE_MARKET: tuple[Check, ...] = (market.gap, market.equity, market.priced_growth)
_OF_THE_INPUTS: tuple[Check, ...] = (
    *(growth.ceiling, growth.thin_spread, growth.high_growth, growth.payout, growth.multiple),
    *(growth.base_rate, growth.terminal_share, reinvestment.lasting_return, rates.method, rates.sector),
)

_OF_THE_FORECAST = {
    *("multiple_and_growth_disagree", "terminal_value_dominates"),
    *("growth_destroys_value", "return_far_above_rate"),
}


def review(assumptions: Assumptions) -> list[Finding]:
    """Every finding on a valuation, warnings first.

    >>> [finding.code for finding in review(Assumptions.from_query("r=6&g=5.5&d0=2&price=50"))]
    ['growth_above_economy', 'thin_spread', 'far_from_price']
    """
    a = assumptions
    if has_leftover_flow(a):  # Nothing is drawn from it.
        a = changed(a, flow=None, model="two_stage" if rests_on_one_flow(a) else a.model)
    found = _run(a, (rates.fractions, *_AGAINST_THE_MARKET, *_OF_THE_INPUTS))
    if has_forecast(a):  # Then the other model's figure stands beside the headline.
        [other] = MODELS.keys() - {model_in_force(a)}
        told = {finding.code for finding in found} | (_OF_THE_FORECAST if other == "gordon" else set())
        found += [
            replace(finding, message=f"For the {MODELS[other]} value only: {finding.message}")
            for finding in _run(by_model(a, other), (rates.fractions, *_OF_THE_INPUTS))
            if finding.code not in told
        ]
    return sorted(found, key=lambda finding: finding.severity != "warning")


def what_was_checked(a: Assumptions) -> str:
    """For a valuation with no warning. It names only the checks whose inputs were there."""
    could_run = {
        "g against GDP": uses_growth(a) and usable(a, "gdp_growth") is not None,
        "the spread r − g": uses_growth(a),
        "high growth": if_possible(total_growth, a) is not None,
        "the payout": bool(if_possible(payout_from_eps, a) or (grows_in_stages(a) and usable(a, "payout"))),
        "the exit multiple against g": uses_multiple(a) and _has_both_terminal_methods(a),
        "the debt": a.basis == "firm",
        "units" if market_price(a) else "the units of rates": True,
    }
    *others, last = (words for words, was_run in could_run.items() if was_run)
    checked = f"{', '.join(others)} and {last}" if others else last
    return f"Checked, with no warning: {checked}."


def _has_both_terminal_methods(a: Assumptions) -> bool:
    return usable(a, "g") is not None and cross_check(a).growth_from_multiple is not None


def _run(a: Assumptions, checks: tuple[Check, ...]) -> list[Finding]:
    found: list[Finding] = []
    for check in checks:
        try:
            found.extend(check(a))
        except ValuationError:
            continue  # An input that this check needs is missing, and the result says so itself.
    return found
