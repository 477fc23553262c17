"""A dividend history: yearly totals, D0 and past growth."""

import streamlit as st

from dashboard import downloads, state, ui
from dashboard.charts.plot import Column, plot
from dashboard.text import money, plain
from dashboard.uploads import read_upload
from engine import display
from engine.inputs.assumptions import Assumptions
from engine.inputs.fields import tidy
from engine.readers.dividends import DividendHistory, read_dividends
from engine.tables.table import Table, build


def draw(a: Assumptions) -> None:
    history: DividendHistory | None = read_upload(
        "dividends", "Dividend history: dates and amounts", read_dividends
    )
    if history is None:
        return
    ui.figures(
        ui.Figure("D0", money(a, history.d0), f"paid {history.frequency}"),
        *(growth_figure(history, span) for span in history.growth),
    )
    st.caption(
        f"D0 is {plain(history.d0_basis)}. Past growth is not a perpetual rate, so it applies as high growth."
    )
    with st.container(horizontal=True):
        if history.d0:
            st.button("Use this D0", on_click=_use_d0, args=(history.d0,), type="primary")
        for span, rate in history.growth.items():
            st.button(f"Use {span}-year growth", on_click=_use_growth, args=(rate,))

    annual = build({"Year": (history.annual.index, None), "Dividends": (history.annual.to_numpy(), "money")})
    if len(history.annual):
        plot(
            [
                Column(year - 0.4, year + 0.4, total, f"{year}: {display.money(total)}")
                for year, total in annual.frame.itertuples(index=False)
            ],
            x=("year", "Complete years"),
            y=("money", "Dividends per share"),
            alt="Total dividends in each complete year.",
        )
        downloads.single(a, "Yearly dividends", annual)
    ui.section("Every payment", lambda: _payments(a, history))


def growth_figure(history: DividendHistory, span: int) -> ui.Figure:
    """Past growth must not look settled while a possible split is unadjusted."""
    splits = [choice for choice in history.choices if choice.option == "splits"]
    doubtful = any(choice.selected != max(choice.values, key=len) for choice in splits)
    note = "a year, ignoring a possible split" if doubtful else "a year"
    return ui.Figure(f"Past {span}-year growth", display.percent(history.growth[span]), note)


def _payments(a: Assumptions, history: DividendHistory) -> None:
    payments = history.payments.assign(date=history.payments["date"].astype(str))
    table = Table(payments.rename(columns=str.capitalize), {"Amount": "factor"})
    ui.table(table, "Each payment, and whether it is counted")
    downloads.single(a, "Payments", table)


def _use_d0(d0: float) -> None:
    basis = "" if state.current().basis == "share" else " The valuation is now of a share."
    notice = f"The last paid dividend is now {display.exact(d0)}.{basis}"
    state.edit(notice, flow=tidy(d0), flow_is="d0", basis="share")


def _use_growth(rate: float) -> None:
    notice = f"High growth on the Two-stage page is now {display.percent(rate)}. Growth g is unchanged."
    state.edit(notice, high_growth=tidy(rate), forecast="growth")
