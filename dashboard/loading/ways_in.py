"""The ways in: a ticker, a dropped file, pasted cells, or a sample."""

from functools import partial
from importlib.resources import files

import streamlit as st

from dashboard import downloads, internals, ui
from dashboard.loading import loaded_files, ticker
from dashboard.loading.file_kinds import KINDS, Kind
from dashboard.loading.loaded_files import Loaded


def draw() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        if found := ticker.search():
            loaded_files.show(Loaded(*found, kind="filings"))
            st.rerun()
    with right:
        _drop_zone()
        _paste_box()
        st.caption("A confidential workbook? `terminal-value audit FILE` checks it on your own machine.")
    st.subheader("Try a sample", anchor=False)
    with st.container(horizontal=True, gap="small"):
        for name, kind in KINDS.items():
            with st.container(width=300, gap="xxsmall"):
                st.button(kind.title, key=f"sample {name}", on_click=_take_sample, args=(kind,))
                st.caption(kind.gives)
    ui.popover("Download a sample", _sample_files, icon=":material/download:")


def _drop_zone() -> None:
    # A new key empties the widget, which would otherwise go on naming a file that is no longer shown.
    drops = st.session_state.setdefault("drops", 0)
    key = f"file {drops}"

    def take() -> None:
        if file := st.session_state[key]:
            loaded_files.show(Loaded(file.name, file.getvalue()))
            internals.release_upload(file.file_id)
            st.session_state["drops"] = drops + 1

    st.file_uploader("Or drop a file: Excel, CSV or JSON", key=key, on_change=take)


def _paste_box() -> None:
    def take() -> None:
        if (text := st.session_state["pasted"]).strip():
            loaded_files.show(Loaded("Pasted cells", text.encode(errors="replace")))
            st.session_state["popover Paste cells"] = False

    def box() -> None:
        with st.form("paste", border=False, width=420):
            st.text_area("Cells copied from a spreadsheet", key="pasted", persist_state="session")
            st.form_submit_button("Read", type="primary", on_click=take)

    ui.popover("Paste cells", box, icon=":material/content_paste:")


def _sample(kind: Kind) -> bytes:
    return (files("engine.readers") / "samples" / kind.sample).read_bytes()


def _take_sample(kind: Kind) -> None:
    loaded_files.show(Loaded(f"sample-{kind.sample}", _sample(kind)))


def _sample_files() -> None:
    for kind in KINDS.values():
        title = f"{kind.title} ({kind.sample.rpartition('.')[2].upper()})"
        downloads.button(title, partial(_sample, kind), f"sample-{kind.sample}", "application/octet-stream")
