"""The ways in: a ticker, a dropped file, pasted cells, or a sample."""

from functools import partial
from importlib.resources import files

import streamlit as st

from dashboard import downloads, internals, ui
from dashboard.loading import shelf, ticker
from dashboard.loading.shelf import Loaded

TITLES = {
    "filings": "Company facts",
    "forecast": "Forecast",
    "dividends": "Dividend history",
    "watchlist": "Watchlist",
    "saved": "Saved valuation",
}
_SAMPLES = {
    "filings": "filings.json",
    "forecast": "forecast.csv",
    "dividends": "dividends.csv",
    "watchlist": "watchlist.csv",
    "saved": "valuation.json",
}


def draw() -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        if found := ticker.search():
            shelf.show(Loaded(*found, kind="filings"))
    with right:
        _drop_zone()
        with st.container(horizontal=True):
            _paste_box()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("Try a sample", width="content")
        for kind, title in TITLES.items():
            st.button(title, key=f"sample {kind}", on_click=_take_sample, args=(kind,))
        ui.popover("Download a sample", _sample_files, icon=":material/download:")


def _drop_zone() -> None:
    # A new key empties the widget, which would otherwise go on naming a file that is no longer shown.
    drops = st.session_state.setdefault("drops", 0)
    key = f"file {drops}"

    def take() -> None:
        if file := st.session_state[key]:
            shelf.show(Loaded(file.name, file.getvalue()))
            internals.release_upload(file.file_id)
            st.session_state["drops"] = drops + 1

    st.file_uploader("Or drop a file: Excel, CSV or JSON", key=key, on_change=take)


def _paste_box() -> None:
    def take() -> None:
        if (text := st.session_state["pasted"]).strip():
            shelf.show(Loaded("Pasted cells", text.encode(errors="replace")))
            st.session_state["popover Paste cells"] = False

    def box() -> None:
        with st.form("paste", border=False, width=420):
            st.text_area("Cells copied from a spreadsheet", key="pasted", persist_state="session")
            st.form_submit_button("Read", type="primary", on_click=take)

    ui.popover("Paste cells", box, icon=":material/content_paste:")


def _sample(kind: str) -> bytes:
    return (files("engine.readers") / "samples" / _SAMPLES[kind]).read_bytes()


def _take_sample(kind: str) -> None:
    shelf.show(Loaded(f"sample-{_SAMPLES[kind]}", _sample(kind)))


def _sample_files() -> None:
    for kind, name in _SAMPLES.items():
        title = f"{TITLES[kind]} ({name.rpartition('.')[2].upper()})"
        downloads.button(title, partial(_sample, kind), f"sample-{name}", "application/octet-stream")
