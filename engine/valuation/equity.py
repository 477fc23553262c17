"""From a model's value to a figure that can be compared with the share price, and back."""

import numpy as np

from engine.display import Format
from engine.errors import ValuationError
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, need, optional, usable
from engine.inputs.declaration import UNIT_SIZES


def is_per_share(a: Assumptions) -> bool:
    """False for a firm with no share count, whose headline figure is its enterprise value."""
    return a.basis == "share" or a.shares is not None


def net_debt(a: Assumptions) -> Numbers:
    """Everything that ranks before the shareholders, less cash."""
    return need(a, "debt") + need(a, "other_claims") - need(a, "cash")


def share_count(a: Assumptions) -> Numbers:
    """The shares, counted in the unit of the amounts."""
    return need(a, "shares") * UNIT_SIZES[a.share_units] / UNIT_SIZES[a.units]


def headline(a: Assumptions, value: Numbers) -> Numbers:
    """A model's value per share, or as it is where there is no share count."""
    if a.basis == "firm" and is_per_share(a):
        return (value - net_debt(a)) / share_count(a)
    return value


def headline_name(a: Assumptions) -> str:
    return "Value per share" if is_per_share(a) else "Enterprise value"


def headline_label(a: Assumptions) -> str:
    """For a table or a chart, whose figures are in the firm's unit."""
    return headline_name(a) if is_per_share(a) else amount_label(a, headline_name(a))


def amount_label(a: Assumptions, words: str) -> str:
    return f"{words} ({a.units})" if a.basis == "firm" and a.units != "ones" else words


def price_format(a: Assumptions) -> Format:
    return Format("money", currency=a.currency)


def amount_format(a: Assumptions) -> Format:
    """For a flow or a value in a headline or a sentence: a firm's reads "$3.51 trillion"."""
    return Format("money", currency=a.currency, unit=UNIT_SIZES[a.units] if a.basis == "firm" else None)


def headline_format(a: Assumptions) -> Format:
    return price_format(a) if is_per_share(a) else amount_format(a)


def market_price(a: Assumptions) -> float | None:
    """The price, where the headline figure can be compared with it."""
    return usable(a, "price") if is_per_share(a) else None


def upside(value: Numbers, price: Numbers) -> Numbers:
    return None if price is None else value / price - 1


def market_value(a: Assumptions) -> Numbers:
    """What the model must give to justify a price: for a firm, price × shares + net debt."""
    price = optional(a, "price")
    if price is None:
        raise ValuationError("There is no market price to justify. Enter one in the sidebar.")
    if a.basis == "share":
        return price
    value = price * share_count(a) + net_debt(a)
    if np.ndim(value):
        return np.where(value > 0, value, np.nan)
    if value <= 0:
        raise ValuationError(
            "The cash is worth more than the shares and debt together, so the price implies no growth rate. "
            "Check the amounts and their units."
        )
    return value


def bridge(a: Assumptions, enterprise_value: float) -> list[tuple[str, float, float]]:
    """The steps from enterprise value to equity value, each as its name, start and end."""
    steps = [("Enterprise value", 0.0, enterprise_value)]
    for words, name, sign in (
        ("Debt", "debt", -1),
        ("Other claims", "other_claims", -1),
        ("Cash", "cash", 1),
    ):
        level = steps[-1][2]
        steps.append((words, level, level + sign * need(a, name)))
    return [*steps, ("Equity value", 0.0, steps[-1][2])]
