"""The frame of every page: sidebar, navigation, title, messages, and the results that an edit redraws."""

from collections.abc import Callable

import streamlit as st

from dashboard import downloads, internals, sidebar, state, ui
from dashboard.inputs import fields
from dashboard.text import plain
from engine.analysis.findings import Finding
from engine.inputs.assumptions import Assumptions, empty_message, problems
from engine.inputs.declaration import FIELDS
from engine.inputs.links import to_parameters

Part = Callable[[Assumptions], object]

PAGES = {
    "Overview": "app.py",
    "Gordon growth": "pages/gordon.py",
    "Two-stage": "pages/two_stage.py",
    "Implied growth": "pages/implied_growth.py",
    "Sector benchmarks": "pages/sector_benchmarks.py",
}

internals.keep_uploads_in_memory()


def page(
    title: str,
    *,
    inputs: Part,
    tables: downloads.Tables,
    header: Part | None = None,
    answer: Part,
    findings: Callable[[Assumptions], list[Finding]] | None,
    details: Part,
    footer: Part | None = None,
    how_it_works: str,
) -> None:
    """`answer`, `findings` and `details` follow every edit. The other parts must not show r or g."""
    st.set_page_config(f"{title} · Terminal Value", layout="wide", initial_sidebar_state=360)
    first = state.begin_run()
    rates_place = sidebar.draw(first, inputs)
    navigation_place = st.container(horizontal=True, gap="xxsmall")
    with st.container(horizontal=True, vertical_alignment="center"):
        heading = "Terminal Value" if title == "Overview" else title
        st.title(f"{heading}: {plain(first.name)}" if first.name.strip() else heading, anchor=False)
        downloads.menu(first, tables)
    if header:
        header(first)

    # An edit of r or g, or a click among the results, runs this alone: half the work of the whole page.
    @st.fragment
    def results() -> None:
        a = first
        if internals.is_partial_run():
            a = state.begin_run()
            if sidebar.is_outdated(first, a) or ui.is_open("Download") or ui.is_open("Copy link"):
                st.rerun()
        with rates_place:
            fields("r", "g")
        # One place whatever it holds, so that the chart below stays mounted.
        with st.container():
            _messages(a)
            with ui.explained():
                answer(a)
            ui.findings(findings(a) if findings else [])
        details(a)

        parameters = to_parameters(state.linkable(a))
        for label, path in PAGES.items():
            navigation_place.page_link(path, label=label, query_params=parameters)
        if st.query_params.to_dict() != parameters:
            st.query_params.from_dict(parameters)

    results()
    if footer:
        footer(first)
    ui.section("How this works", lambda: st.markdown(how_it_works))


def _messages(a: Assumptions) -> None:
    visit = state.visit()
    # The link's own message already explains why these are empty.
    visit.messages_shown.update(empty_message(a, name) for name in visit.unreadable if name in FIELDS)
    for message in (*visit.unreadable.values(), *problems(a).values()):
        ui.say_once(message)
    if state.linkable(a) is not a:
        st.warning(sidebar.LINK_TOO_LONG)
    if visit.notice:
        st.success(plain(visit.notice), icon=":material/check:")
