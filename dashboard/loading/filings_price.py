"""The share price, which filings do not hold. A foreign filer's US price is converted to its home price."""

import streamlit as st

from dashboard.text import plain
from engine import display
from engine.errors import ValuationError
from engine.inputs.assumptions import DEFAULTS, changed, problem
from engine.readers.filings.market import home_price
from engine.readers.filings.record import Record

_WHY = "Filings hold no price. With one, you see the upside and the growth that the price assumes."


def draw(record: Record, key: str, *, at_home: bool) -> tuple[float | None, str]:
    """The price of one ordinary share in the company's currency, and what is wrong with what was typed."""
    try:
        if record.is_foreign and not at_home:
            price = _from_the_us_price(record.currency, key)
        else:
            share = "ordinary share" if record.is_foreign else "share"
            price = _box(f"Price of one {share} ({record.currency})", f"{key} price", _WHY, width=260)
    except ValuationError as error:
        return None, str(error)
    fault = problem(changed(DEFAULTS, price=price), "price")
    return (None, fault) if fault else (price, "")


def _from_the_us_price(currency: str, key: str) -> float | None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        us_price = _box("US price (USD)", f"{key} US price", _WHY)
        about_receipts = "The depositary bank gives it. Type 1 where the share itself is listed in the US."
        per_receipt = _box("Shares per receipt", f"{key} receipt", about_receipts)
        rate = 1.0 if currency == "USD" else _box(f"{currency} per USD", f"{key} rate", "The exchange rate.")
    if us_price is None:
        st.caption(
            f"The figures are in {currency} and per ordinary share, so a US price has to be converted."
        )
        return None
    price = home_price(us_price, per_receipt, rate)
    exchange = "" if currency == "USD" else f" × {display.exact(rate or 0)}"
    working = f"{display.money(us_price, '$')}{exchange} / {display.exact(per_receipt or 0)}"
    st.caption(plain(f"{working} = {display.money(price, currency)} for one ordinary share."))
    return price


def _box(label: str, key: str, why: str, width: int = 170) -> float | None:
    return st.number_input(
        label, value=None, format="%g", step=1.0, help=why, key=key, persist_state="session", width=width
    )
