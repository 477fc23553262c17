"""The pages, and the ways between them. Each carries the valuation in its address."""

from functools import cache
from typing import NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import state
from engine.inputs.links import to_parameters

PAGES = {
    "Overview": "app.py",
    "Gordon growth": "pages/gordon.py",
    "Two-stage": "pages/two_stage.py",
    "Implied growth": "pages/implied_growth.py",
    "Sector benchmarks": "pages/sector_benchmarks.py",
    "Load a company": "pages/load.py",
}


def go(title: str) -> NoReturn:
    """The address keeps its query until the new page writes its own, so one step of Back undoes a change."""
    st.switch_page(PAGES[title], query_params=st.query_params.to_dict())


@cache
def _page(path: str) -> st.Page:
    """Given a path, Streamlit would look it up on disk for each link in each run."""
    return st.Page(path, default=path == PAGES["Overview"])


def draw_links(place: DeltaGenerator) -> None:
    """The links to all pages, and this page's own address."""
    parameters = to_parameters(state.linkable(state.current()))
    for title, path in PAGES.items():
        place.page_link(_page(path), label=title, query_params=parameters)
    if st.query_params.to_dict() != parameters:
        st.query_params.from_dict(parameters)
