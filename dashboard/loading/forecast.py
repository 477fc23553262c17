"""A forecast of yearly flows."""

import re

import streamlit as st

from dashboard import downloads, shell, state, ui
from dashboard.loading.applying import with_forecast
from dashboard.loading.company import starting_point
from dashboard.loading.loaded_files import Loaded
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.readers.cells.text import key_of
from engine.readers.forecast.read import Forecast
from engine.tables.table import build
from engine.valuation.equity import amount_label

_MEANINGS = {"share": "Per share", "firm": "Of the whole firm"}
_PER_SHARE = re.compile("dividend|dps|pershare")
_OF_A_FIRM = re.compile("cashflow|fcf|ownerearnings")
_TO_EQUITY = re.compile("fcfe|lfcf|toequity|(?<!un)levered")


def draw(a: Assumptions, file: Loaded) -> None:
    forecast: Forecast = file.result
    title = next((key_of(choice.selected) for choice in forecast.choices if choice.option == "row"), "")
    table = build({"Year": (forecast.years, None), "Flow": (forecast.flows, "money")})
    with st.container(horizontal=True, gap="medium"):
        with st.container(width=300):
            ui.table(table, "The flows that were read")
            downloads.single(a, "Flows read", table)
        with st.container(width=420):
            _offer(a, file, title)


def _offer(a: Assumptions, file: Loaded, title: str) -> None:
    likely = "share" if _PER_SHARE.search(title) else "firm" if _OF_A_FIRM.search(title) else a.basis
    basis = st.segmented_control(
        "The flows are",
        list(_MEANINGS),
        default=likely,
        required=True,
        format_func=_MEANINGS.__getitem__,
        key=f"basis {file.serial} {likely}",
    )
    units, names = a.units, FIELDS["units"].choices
    if basis == "firm":
        at = list(names).index(units)
        units = st.selectbox("Amounts in", list(names), at, names.__getitem__, key=f"units {file.serial}")
        if _TO_EQUITY.search(title):
            st.warning("These flows are after debt. Leave debt at 0, and make r the cost of equity.")
    before, dropped = starting_point(a, file)
    if st.button("Use these flows", type="primary"):
        after, effects = with_forecast(before, file.result.flows, basis, units)
        meaning = "dividends per share" if basis == "share" else amount_label(after, "free cash flow")
        notice = f"The forecast is now these {len(after.flows)} years of {meaning}. {dropped} {effects}"
        state.replace(after, notice)
        shell.go("Two-stage")
