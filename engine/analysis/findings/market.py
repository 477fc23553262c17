"""Checks of the value against the price, the debt and the earnings."""

from collections.abc import Iterator

from engine.analysis.findings.finding import Finding, money
from engine.analysis.yardsticks import yardstick
from engine.display import fixed, percent, rate
from engine.inputs.assumptions import Assumptions, need, usable
from engine.valuation.break_evens import break_even
from engine.valuation.equity import amount_format, market_price, net_debt
from engine.valuation.flows import payout_from_eps
from engine.valuation.forecasts import forecast_kind
from engine.valuation.values import grows_in_stages, headline_value, rests_on_one_flow, terminal, valuation

WIDE_PRICE_RATIO, MAX_PRICE_RATIO = 3, 10
SMALL_PAYOUT, AMPLE_PAYOUT, SMALL_YIELD = 0.3, 0.6, 0.01
_LEAST_REAL_PAYOUT = 0.02  # Below it, the dividend may be in pounds beside earnings in pence.


def gap(a: Assumptions) -> Iterator[Finding]:
    """Why the value may be far from the price."""
    value, price = headline_value(a), market_price(a)
    ratio = _ratio(value, price)
    payout = payout_from_eps(a)
    small_part = _small_part(a, payout) if price is None or value < price else ""
    if small_part:
        yield Finding(
            "dividends_understate",
            "warning" if ratio >= WIDE_PRICE_RATIO else "note",
            f"The dividend is only {small_part}, so dividends understate the company: it keeps the rest "
            "or buys back shares. Value its free cash flow, or its dividends plus buybacks.",
        )
    if price is None or ratio < WIDE_PRICE_RATIO:
        return
    differ = f"The value ({money(a, value)}) and the price ({money(a, price)}) differ by a factor of "
    differ += fixed(ratio, 1)
    # Earnings that fit the price show that the units agree.
    on_earnings = value / payout if small_part and payout and payout >= _LEAST_REAL_PAYOUT else value
    if min(ratio, _ratio(on_earnings, price)) > MAX_PRICE_RATIO:
        yield Finding(
            "unit_mismatch",
            "warning",
            f"{differ}, more than tenfold: check for pence against pounds, thousands against millions or a "
            "depositary receipt's ratio.",
        )
    else:
        yield Finding(
            "far_from_price",
            "note",
            f"{differ}. Likely causes are a flow that is unusually high or low or only a quarter's, growth "
            "that the model leaves out, a price in another currency, a share split, or a depositary "
            "receipt's ratio.",
        )


def _ratio(value: float, price: float | None) -> float:
    return round(max(value / price, price / value), 9) if price and value > 0 else 1


def _small_part(a: Assumptions, payout: float | None) -> str:
    """What the dividend is a small part of, if anything."""
    if a.basis != "share" or not forecast_kind(a).STARTS_FROM_ONE_FLOW:
        return ""
    if grows_in_stages(a):
        if {"metric", "nopat"} & set(terminal(a).INPUTS) or a.terminal_flow:
            return ""  # The terminal value then rests on more than the dividend.
        payout = usable(a, "stable_payout") or payout or usable(a, "payout")
    if payout and payout < SMALL_PAYOUT:
        return f"{percent(payout, 1)} of earnings"
    price = None if rests_on_one_flow(a) and a.at_year else market_price(a)
    if price and (payout or 0) < AMPLE_PAYOUT and (on_price := need(a, "flow") / price) < SMALL_YIELD:
        return f"{percent(on_price)} of the price"
    return ""


def equity(a: Assumptions) -> Iterator[Finding]:
    value = valuation(a).value
    if a.basis == "firm" and value < net_debt(a):
        amount = amount_format(a)
        yield Finding(
            "negative_equity",
            "warning",
            f"Net debt ({amount(net_debt(a))}) exceeds the enterprise value ({amount(value)}), so "
            "equity is negative: lenders would not be repaid in full, and the shares are a bet on recovery.",
        )
    elif value < 0:
        yield Finding(
            "negative_equity",
            "warning",
            f"The value is negative ({amount_format(a)(value)}): the early losses outweigh all that comes "
            "later.",
        )


def priced_growth(a: Assumptions) -> Iterator[Finding]:
    economy = yardstick(a, "gdp_growth")
    if economy and market_price(a) and round(growth := break_even(a, "g"), 4) > economy.rate:
        yield Finding(
            "implied_growth_above_economy",
            "note",
            f"The price implies growth of {percent(growth)} for ever, above long-run nominal GDP growth of "
            f"{rate(economy.rate)}: it counts on faster years first, a lower r or a larger flow. "
            f"{economy.remark}".strip(),
        )
