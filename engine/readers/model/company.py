"""What is valued, in which units and at what price: the inputs beside the flows and the rates."""

import math
import re
from collections import Counter
from typing import Any

from engine.display import money
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import tidy
from engine.readers.model.checks.bridge import flow_words
from engine.readers.model.checks.ledger import Ledger
from engine.readers.model.finding import labels
from engine.readers.model.spreadsheet.nodes import close

Fields = dict[str, Any]
_UNITS = {
    "thousands": re.compile(r"\bthousands\b|['’$(]000s?\b|千元", re.IGNORECASE),
    "millions": re.compile(r"\bmillions?\b|[$€£(] ?(mm?|mn|mln)\b|百万", re.IGNORECASE),
    "billions": re.compile(r"\bbillions?\b|[$€£(] ?bn?\b", re.IGNORECASE),
}
_CURRENCIES = {"$": r"\$|\bUSD\b", "€": r"€|\bEUR\b", "£": r"£|\bGBP\b", "₹": r"₹|\bINR\b|\b[Cc]rores?\b"}


def is_a_share(ledger: Ledger) -> bool:
    """Whether the flows are one share's, so that the value needs no bridge."""
    if ledger.chain.shares:
        return False
    results = " ".join(ledger.w.labels.of(stage.cell) for stage in ledger.chain.stages if stage.is_whole)
    if labels.ENTERPRISE.search(results):
        return False
    if labels.PER_SHARE.search(results):
        return True
    lone = not ledger.flows and not ledger.items and not labels.FREE_CASH_FLOW.search(flow_words(ledger))
    return (lone or bool(labels.OF_A_SHARE.search(flow_words(ledger)))) and not abs(ledger.value) > 1e5


def company(ledger: Ledger) -> Fields:
    w = ledger.w
    texts = [text for _, text in w.book.texts(ledger.home.sheet) if len(text) < 200][:2000]
    currencies = [sign for sign, pattern in _CURRENCIES.items() if re.search(pattern, "\n".join(texts))]
    fields: Fields = {"currency": currencies[0] if len(currencies) == 1 else "", "price": _price(ledger)}
    if is_a_share(ledger) and not ledger.items:
        return fields
    claims = {"debt": 0.0, "cash": 0.0, "other_claims": 0.0}
    for item in ledger.items:
        if item.kind in ("debt", "cash", "net debt"):
            claims["cash" if item.amount > 0 else "debt"] += abs(item.amount)
        else:
            claims["other_claims"] -= item.amount
    if not close(share := ledger.chain.last.share, 1):
        claims["other_claims"] += (1 - share) * ledger.value
        ledger.notes.append(
            f"The workbook passes {share:.1%} of the value on to equity. The rest is under other claims."
        )
    amounts = [text for text in texts if not labels.SHARES.search(text) or labels.PER_SHARE.search(text)]
    named = Counter(unit for text in amounts for unit, pattern in _UNITS.items() if pattern.search(text))
    units = next(iter(named)) if len(named) == 1 and not abs(ledger.value) > 1e8 else "ones"
    fields |= {name: tidy(amount) + 0.0 for name, amount in claims.items()} | {
        "basis": "firm",
        "units": units,
    }
    if is_a_share(ledger):
        return fields | {"shares": 1.0, "units": "ones", "share_units": "ones"}
    return fields | {"share_units": units} | _shares(ledger, units)


def _shares(ledger: Ledger, units: str) -> Fields:
    """The count as the workbook has it, where a pair of units explains its scaling."""
    if not (shares := ledger.chain.shares):
        return {}
    pairs = [(amounts, count) for amounts in (units, *UNIT_SIZES) for count in UNIT_SIZES]
    for amounts, count in pairs:
        if close(UNIT_SIZES[amounts] / UNIT_SIZES[count], ledger.scale * shares.number):
            return {"shares": tidy(shares.number), "units": amounts, "share_units": count}
    ledger.notes.append(
        f"The value per share is also multiplied by {ledger.scale * shares.number:,.6g}, for its units "
        "or its "
        "currency. The share count is divided by that."
    )
    return {"shares": tidy(1 / ledger.scale)}


def _price(ledger: Ledger) -> float | None:
    """The market price, where the valuation's sheet names exactly one that could be this share's."""
    w = ledger.w
    if (
        not (ledger.chain.shares or is_a_share(ledger))
        or not math.isfinite(ledger.headline)
        or not ledger.headline
    ):
        return None
    cells = w.labels.figures(ledger.chain.last.cell.sheet, labels.MARKET_PRICE)
    prices = {w.book.number(cell) or 0 for cell in cells if cell not in w.live}
    fitting = [price for price in prices if 0.1 < price / abs(ledger.headline) < 10]
    if len(prices) == 1 and min(prices) > 0 and abs(math.log10(abs(ledger.headline) / min(prices))) > 2.5:
        ledger.notes.append(
            f"The value per share is nowhere near the price of {money(min(prices))}. Check that the "
            "amounts and the "
            "shares are in the same unit."
        )
    return tidy(fitting[0]) if len(fitting) == 1 else None
