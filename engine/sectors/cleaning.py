"""Rules that set aside published figures which cannot be right. A figure is never replaced by a guess."""

import numpy as np
import pandas as pd

# A published ratio equals the ratio of its published parts, or else is out by orders of magnitude.
_TOLERANCE = 0.05
# ROE rests on last year's book equity and price to book on this year's, so they agree only roughly.
_ROE_FACTOR = 10

_RATES = ("cost_of_equity", "cost_of_debt", "wacc", "risk_free", "premium")
_SHARES = ("debt_weight", "tax_rate", "dividend_yield")
_POSITIVE = ("unlevered_beta", "market_cap", "pe", "price_to_book", "ev_ebitda")
_NOT_NEGATIVE = ("dividends", "cash_returned", "payout")


def clean(published: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, int]]:
    """A copy with doubtful figures as NaN, and how many figures each reason set aside."""
    frame = published.copy()
    counts: dict[str, int] = {}

    def set_aside(reason: str, rows: "pd.Series[bool]", *figures: str) -> None:
        if count := int(frame.loc[rows, list(figures)].count().sum()):
            counts[reason] = counts.get(reason, 0) + count
            frame.loc[rows, list(figures)] = np.nan

    reason = "from a beta of zero or less"
    set_aside(reason, frame.beta <= 0, "beta", "unlevered_beta", "cost_of_equity", "wacc")

    reason = "outside the possible range"
    set_aside(reason, frame.market_cap <= 0, "debt_weight", "wacc")
    set_aside(reason, frame.expected_growth <= -1, "expected_growth")
    for figure in (*_RATES, *_SHARES):
        set_aside(reason, frame[figure] > 1, figure)
    for figure in (*_RATES, *_POSITIVE):
        set_aside(reason, frame[figure] <= 0, figure)
    for figure in (*_SHARES, *_NOT_NEGATIVE):
        set_aside(reason, frame[figure] < 0, figure)
    set_aside(reason, frame.cash_returned > frame.market_cap, "cash_returned")

    reason = "from dividends that contradict the yield or the market cap"
    computed_yield = frame.dividends / frame.market_cap
    doubtful = (computed_yield > 1) | _differ(frame.dividend_yield, computed_yield)
    # Cash returned shares the doubt only if it is large enough to include those dividends.
    set_aside(reason, doubtful & (frame.cash_returned >= frame.dividends), "cash_returned")
    set_aside(reason, doubtful, "dividend_yield", "payout")

    below_dividends = ~doubtful & (frame.cash_returned < frame.dividends * (1 - _TOLERANCE))
    set_aside("where dividends plus buybacks are less than dividends", below_dividends, "cash_returned")

    computed_payout = frame.dividends / frame.net_income
    set_aside("where a payout has no profit behind it", frame.net_income <= 0, "payout")
    set_aside("where payout is not dividends / net income", _differ(frame.payout, computed_payout), "payout")
    set_aside("where payout cannot be checked against net income", computed_payout.isna(), "payout")

    computed_roe = frame.net_income / frame.market_cap * frame.price_to_book
    ratio = frame.roe / computed_roe
    contradicted = (frame.roe * frame.net_income < 0) | (ratio > _ROE_FACTOR) | (ratio < 1 / _ROE_FACTOR)
    set_aside("where ROE contradicts net income", contradicted, "roe")

    return frame, counts


def _differ(published: "pd.Series[float]", computed: "pd.Series[float]") -> "pd.Series[bool]":
    """False where either is missing."""
    return (published - computed).abs() > _TOLERANCE * computed.abs()
