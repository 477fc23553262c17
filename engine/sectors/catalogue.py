"""The 64 published workbooks, and the columns taken from each."""

import re
from typing import NamedTuple

from engine.sectors.names import REGIONS

# Several tables repeat a figure. These are the copies that never carry the market's value by mistake.
HEADINGS = {
    "wacc": {
        "beta": "Beta",
        "cost_of_equity": "Cost of Equity",
        "cost_of_debt": "Cost of Debt",
        "debt_weight": "D/(D+E)",
        "tax_rate": "Tax Rate",
        "wacc": "Cost of Capital",
    },
    "beta": {"unlevered_beta": "Unlevered beta"},
    "divfund": {
        "dividends": "Total Dividends (US $ millions)",
        "payout": "Dividend Payout",
        "dividend_yield": "Dividend Yield",
        "market_cap": "Market Cap (US $ millions)",
    },
    "divfcfe": {"net_income": "Net Income", "cash_returned": "Dividends + Buybacks"},
    "roe": {"roe": "ROE (unadjusted)"},
    "pe": {
        "pe": "Aggregate Mkt Cap/ Trailing Net Income (only money making firms)",
        "expected_growth": "Expected growth - next 5 years",
    },
    "pbv": {"price_to_book": "PBV", "roic": "ROIC"},
    "vebitda": {"ev_ebitda": "EV/EBITDA"},
}

# Figures that stand once, above the table, to the right of a label.
LABELS = {"wacc": {"risk_free": "Long Term Treasury bond rate", "premium": "Risk Premium to Use for Equity"}}

_SUFFIXES = ("", "Global", "Europe", "Japan", "emerg", "China", "India", "Rest")
_IRREGULAR_STEMS = {"beta": "betas", "pe": "pedata", "pbv": "pbvdata"}


class Workbook(NamedTuple):
    name: str
    region: str
    table: str


WORKBOOKS = tuple(
    Workbook(f"{_IRREGULAR_STEMS.get(table + suffix, table + suffix)}.xls", region, table)
    for region, suffix in zip(REGIONS, _SUFFIXES, strict=True)
    for table in HEADINGS
)

_BY_STEM = {workbook.name.removesuffix(".xls").lower(): workbook for workbook in WORKBOOKS}


def identify(file_name: str) -> Workbook | None:
    """The workbook that a file name stands for, allowing for what browsers and Excel do to names.

    >>> identify("WaccEmerg (1).xlsx")
    Workbook(name='waccemerg.xls', region='Emerging', table='wacc')
    """
    match = re.fullmatch(r"(?:.*[/\\])?([a-z]+) ?(?:\(\d+\))?\.xlsx?", file_name.lower())
    return _BY_STEM.get(match[1]) if match else None
