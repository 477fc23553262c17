"""A watchlist, valued company by company."""

import pandas as pd
import streamlit as st

from dashboard import downloads, shell, state, ui
from dashboard.charts import base
from dashboard.charts.rows import Bar, Label, Mark, row_chart
from dashboard.loading.loaded_files import Loaded
from engine import display
from engine.analysis.watchlist import company_assumptions, value_watchlist
from engine.inputs.assumptions import Assumptions
from engine.tables.watchlist import watchlist_table

_CHARTED = 15


def draw(a: Assumptions, file: Loaded) -> None:
    companies = file.result.table
    use_betas = companies["beta"].notna().any() and st.toggle(
        "Cost of equity from each beta",
        True,
        help="By CAPM, with the rates under Cost of capital. An r in the file comes first.",
    )
    valued = value_watchlist(companies, a, use_betas=bool(use_betas))
    ui.figures(
        ui.Metric("Companies valued", f"{valued['value'].count():,} of {len(valued):,}"),
        ui.Metric("Median implied growth", display.percent(valued["implied_growth"].dropna().median())),
        ui.Metric("Median implied return", display.percent(valued["implied_return"].dropna().median())),
    )
    st.caption("Rows with no r or g of their own use the sidebar's. Tick a row to open that company.")
    if a.basis == "firm" and (valued["r_from"] == "Sidebar").any():
        st.warning("The sidebar's r is a firm's WACC, but dividends need a cost of equity. Check r.")
    actions, table = st.container(horizontal=True), watchlist_table(valued)
    chosen = ui.table(
        table,
        "Each company's value and implied rates",
        key=f"watchlist {file.serial} {file.options}",
        on_select="rerun",
        selection_mode="single-row",
    )
    rows = chosen["selection"]["rows"]
    with actions:
        if st.button("Open in the dashboard", type="primary", disabled=not rows) and rows:
            company = company_assumptions(valued, rows[0], a)
            state.replace(company, f"Opened {company.name} from {file.name}.")
            shell.go("Gordon growth")
        downloads.single(a, "Watchlist", table)
    _chart(valued)


def _chart(valued: pd.DataFrame) -> None:
    best = valued.dropna(subset="upside").nlargest(_CHARTED, "upside")
    marks: list[Mark] = []
    for row, gap in enumerate(best["upside"]):
        series, side = ("Above the price", "right") if gap > 0 else ("Below the price", "left")
        marks += [Bar(row, 0.0, gap, series), Label(row, gap, display.percent(gap, 1, signed=True), side)]
    if marks:
        row_chart(
            list(best["ticker"]),
            marks,
            scale="percent",
            title=f"Upside of the highest {len(best)}",
            colours={"Above the price": base.BLUE, "Below the price": base.ORANGE},
            row_height=24,
            alt="The companies with the highest upside. The table above has them all.",
        )
