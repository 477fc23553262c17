"""Where the sector page's figures come from: built in, the host's workbooks, or the visitor's upload."""

import os
import warnings
from pathlib import Path

import streamlit as st

from dashboard import ui
from dashboard.text import plain
from engine.analysis import peers
from engine.errors import InputError
from engine.sectors.download import download_industries, industries_folder

_UPLOADED = "uploaded industries"


def benchmarks() -> peers.Benchmarks:
    uploaded = st.session_state.get(_UPLOADED)
    if isinstance(uploaded, peers.Benchmarks):
        return uploaded
    folder = industries_folder()
    return peers.built_in() if folder is None else _from_folder(folder)


def draw() -> None:
    st.markdown(
        "The built-in table has sectors only. The publisher's workbooks add each of its 94 industries."
    )
    for note in benchmarks().notes:
        st.caption(plain(note))
    if not os.environ.get("TERMINAL_VALUE_INDUSTRIES") and st.button(
        "Download from the publisher",
        help="Fetches 64 workbooks, about 4 MB, for every visitor of this server.",
    ):
        bar = st.progress(0.0, "Connecting")

        def report(done: int, total: int, name: str) -> None:
            bar.progress(done / total, name)

        try:
            download_industries(report)
        except InputError as error:
            bar.empty()
            ui.say_once(str(error))
        else:
            st.rerun()
    st.file_uploader(
        "Or upload workbooks under their published names, such as wacc.xls. Only you will see them.",
        ["xls", "xlsx"],
        accept_multiple_files=True,
        key="industry files",
        on_change=_read_uploads,
    )
    if isinstance(refusal := st.session_state.get(_UPLOADED), str):
        ui.say_once(refusal)


def _read_uploads() -> None:
    from engine.sectors.industries import read_industries

    files = {file.name: file.getvalue() for file in st.session_state["industry files"]}
    try:
        st.session_state[_UPLOADED] = peers.from_industries(read_industries(files)) if files else None
    except InputError as error:
        st.session_state[_UPLOADED] = str(error)


@st.cache_resource(max_entries=2, show_spinner="Reading the industry workbooks")
def _from_folder(folder: Path) -> peers.Benchmarks:
    from engine.sectors.industries import load_industries

    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # The page shows the notes.
            return peers.from_industries(load_industries(folder))
    except InputError as error:
        return peers.Benchmarks(peers.built_in().sectors, {}, [f"{error} The built-in sectors are shown."])
