"""A watchlist, valued company by company."""

import streamlit as st

from dashboard import downloads, state, ui
from dashboard.charts import base
from dashboard.charts.rows import Bar, Label, Mark, row_chart
from dashboard.shell import PAGES
from dashboard.uploads import read_upload
from engine import display
from engine.inputs.assumptions import Assumptions
from engine.readers.watchlist import read_watchlist
from engine.tables.table import Table
from engine.tables.watchlist import company_assumptions, value_watchlist

_CHARTED = 15


def draw(a: Assumptions) -> None:
    watchlist = read_upload("watchlist", "Watchlist: ticker, price, and dividend or yield", read_watchlist)
    if watchlist is None:
        return
    use_betas = watchlist.table["beta"].notna().any() and st.toggle(
        "Build r from each beta",
        True,
        help="By CAPM, with the rates under Build r. An r in the file comes first.",
    )
    valued = value_watchlist(watchlist.table, a, use_betas=bool(use_betas))
    frame = valued.frame
    ui.figures(
        ui.Figure("Companies valued", f"{frame['Gordon value'].count():,} of {len(frame):,}"),
        ui.Figure("Median implied growth", display.percent(frame["Implied growth"].dropna().median())),
        ui.Figure("Median implied return", display.percent(frame["Implied return"].dropna().median())),
    )
    st.caption("Rows with no r or g of their own use the sidebar's. Tick a row to open that company.")
    if a.basis == "firm":
        st.warning("The sidebar's r is a firm's WACC, but dividends need a cost of equity. Check r.")
    actions = st.container(horizontal=True)
    chosen = ui.table(
        valued,
        "Each company's value and implied rates",
        key="watchlist",
        on_select="rerun",
        selection_mode="single-row",
    )
    rows = [row for row in chosen["selection"]["rows"] if row < len(frame)]
    with actions:
        if st.button("Open in the dashboard", disabled=not rows):
            state.replace(company_assumptions(valued, rows[0], a))
            st.switch_page(PAGES["Gordon growth"])
        downloads.single(a, "Watchlist", valued)
    _chart(valued)


def _chart(valued: Table) -> None:
    best = valued.frame.dropna(subset="Upside").nlargest(_CHARTED, "Upside")
    marks: list[Mark] = []
    for row, gap in enumerate(best["Upside"]):
        series, side = ("Above the price", "right") if gap > 0 else ("Below the price", "left")
        marks += [Bar(row, 0.0, gap, series), Label(row, gap, display.percent(gap, 1, signed=True), side)]
    if marks:
        row_chart(
            list(best["Ticker"]),
            marks,
            scale="percent",
            title=f"Upside of the highest {len(best)}",
            colours={"Above the price": base.BLUE, "Below the price": base.ORANGE},
            row_height=24,
            alt="The companies with the highest upside. The table above has them all.",
        )
