"""The outside figures that a valuation is judged by: US dollar rates, until inflation converts them."""

from typing import NamedTuple

from engine.formulas.guard import Numbers
from engine.formulas.rates import in_other_currency
from engine.inputs.assumptions import DEFAULTS, Assumptions, usable

DOLLAR_INFLATION = 0.025  # What Aswath Damodaran's January 2026 tables expect.
_DOLLAR_SIGNS = ("", "$", "US$", "USD")


class Yardstick(NamedTuple):
    rate: float
    remark: str  # A sentence on its currency, where that needs saying.


def converted(a: Assumptions, dollar_rate: Numbers) -> Numbers:
    inflation = usable(a, "inflation")
    if inflation is None:
        return dollar_rate
    return in_other_currency(dollar_rate, inflation=DOLLAR_INFLATION, other_inflation=inflation)


def currency_words(a: Assumptions) -> str:
    """What a converted dollar rate is in."""
    return "in US dollars" if usable(a, "inflation") is None else "converted from US dollars"


def dollar_caution(a: Assumptions) -> str:
    """For a flow that may be in another currency, while nothing converts the yardsticks."""
    is_dollar = a.region == "US" and a.currency.strip().upper() in _DOLLAR_SIGNS
    if is_dollar or usable(a, "inflation") is not None:
        return ""
    return (
        "That benchmark is in US dollars: for flows in another currency, enter its expected inflation "
        "under Sector and economy."
    )


def yardstick(a: Assumptions, name: str) -> Yardstick | None:
    """`gdp_growth` or `risk_free`. The default is the dollar's; any other figure is the user's own."""
    rate = usable(a, name)
    if rate is None or rate != getattr(DEFAULTS, name):
        return None if rate is None else Yardstick(rate, "")
    remark = (
        dollar_caution(a) if usable(a, "inflation") is None else "The benchmark is converted from US dollars."
    )
    return Yardstick(round(converted(a, rate), 4), remark)
