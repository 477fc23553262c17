"""What every page starts with: navigation, the sidebar, the title and any message about the inputs."""

import streamlit as st

from dashboard import downloads, internals, sidebar, state, ui
from dashboard.text import plain
from engine.assumptions import Assumptions, problems

PAGES = {
    "Overview": "app.py",
    "Gordon growth": "pages/gordon.py",
    "Two-stage": "pages/two_stage.py",
    "Implied growth": "pages/implied_growth.py",
    "Sector benchmarks": "pages/sector_benchmarks.py",
}

internals.keep_uploads_in_memory()


def start(
    page: str, own_inputs: ui.Draw | None = None, tables: downloads.Tables | None = None
) -> Assumptions:
    st.set_page_config(f"{page} · Terminal Value", layout="wide", initial_sidebar_state=360)
    a = state.begin_run()
    sidebar.draw(a, own_inputs)

    links({title: title for title in PAGES})

    with st.container(horizontal=True, vertical_alignment="center"):
        heading = "Terminal Value" if page == "Overview" else page
        st.title(f"{heading}: {plain(a.name)}" if a.name.strip() else heading, anchor=False)
        downloads.menu(a, tables or {})

    with st.container():
        visit = state.visit()
        for message in (*visit.unreadable.values(), *problems(a).values()):
            ui.say_once(message)
        if state.linkable(a) is not a:
            st.warning(sidebar.LINK_TOO_LONG)
        if visit.notice:
            st.success(plain(visit.notice), icon=":material/check:")
    return a


def links(pages: dict[str, str], icon: str | None = None) -> None:
    """A row of links, by label. Each carries the valuation, so it also opens whole in a new tab."""
    row, parameters = st.container(horizontal=True, gap="xxsmall"), st.query_params.to_dict()
    for label, page in pages.items():
        row.page_link(PAGES[page], label=label, icon=icon, query_params=parameters)
