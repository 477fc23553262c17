"""A forecast from a file or pasted cells."""

import streamlit as st

from dashboard import downloads, state, ui
from dashboard.uploads import read_upload
from engine.inputs.assumptions import Assumptions
from engine.readers.forecast import Forecast, read_forecast
from engine.tables.table import build
from engine.valuation.equity import amount_label


def draw(a: Assumptions) -> None:
    forecast: Forecast | None = read_upload("forecast", "Forecast: years down or across", read_forecast)
    if forecast is None:
        return
    table = build({"Year": (forecast.years, None), "Flow": (forecast.flows, "money")})
    ui.table(table, "The flows that were read", width=360)
    meaning = "dividends per share" if a.basis == "share" else amount_label(a, "a firm's free cash flow")
    notice = f"The forecast is now these {len(forecast.flows)} flows, valued as {meaning}."
    with st.container(horizontal=True):
        st.button(
            "Use these flows",
            type="primary",
            on_click=lambda: state.edit(notice, forecast="own", flows=tuple(forecast.flows)),
        )
        downloads.single(a, "Flows read", table)
    st.caption(f"They will be valued as {meaning}. The sidebar changes that.")
