"""The frame of every page: sidebar, navigation, title, messages, and the results that an edit redraws."""

from collections.abc import Callable
from importlib.resources import files
from itertools import count

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import downloads, failures, internals, navigation, sidebar, state, ui
from dashboard.inputs import draw_quick_fields
from dashboard.live import sliders
from dashboard.navigation import PAGES, go
from dashboard.panels import review
from dashboard.text import plain
from engine.inputs.assumptions import Assumptions, empty_message, problems
from engine.inputs.declaration import FIELDS

__all__ = ["PAGES", "go", "page", "plain_page"]

Part = Callable[[Assumptions], object]
_STYLE, _SCRIPT = (
    f"<{tag}>{(files('dashboard') / name).read_text(encoding='utf-8')}</{tag}>"
    for tag, name in (("style", "style.css"), ("script", "navigation.js"))
)

internals.keep_uploads_in_memory()
internals.wrap_every_callback(failures.caught())


@failures.caught()
def page(
    title: str,
    *,
    model: str | None = None,
    inputs: Part | None = None,
    tables: downloads.Tables,
    header: Part | None = None,
    figures: Part,
    words: Part,
    details: Part,
    footer: Part | None = None,
    how_it_works: str,
) -> None:
    """`figures`, `words` and `details` follow every edit. The other parts must not show r, g or high growth.

    `model` is the one that the page is about, whose inputs the sidebar then shows even if it is not chosen.
    """
    first, links = _begin(title)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="title"):
        heading = "Terminal Value" if title == "Overview" else title
        company = " ".join(filter(None, [first.name.strip(), first.filing and f"({first.filing})"]))
        st.title(f"{heading}: {plain(company)}" if company else heading, anchor=False)
        downloads.menu(first, tables)
    if header:
        header(first)
    sidebar.draw(first, model, inputs)
    runs = count()

    @st.fragment
    @failures.caught()
    def results() -> None:
        a = first
        if next(runs):  # This fragment runs alone: half the work of the whole page.
            a = state.begin_run(title)
            if sidebar.is_outdated(first, a) or ui.is_open("Download") or ui.is_open("Copy link"):
                st.rerun()
        draw_quick_fields()
        figures(a)
        # One place whatever it holds, so that the chart below stays mounted.
        with st.container(key="words", gap="xsmall"):
            _problems(a)
            with ui.explained():
                words(a)
        with st.container(horizontal=True, key="body", gap="medium"):
            depth, findings = st.container(key="depth"), st.container(key="review", gap="xsmall")
        with depth:
            details(a)
        with findings:
            _notice()
            review.draw(a)
        _end(links)
        sliders.finish()

    results()
    if footer:
        footer(first)
    ui.section("How this works", lambda: st.markdown(how_it_works))


@failures.caught()
def plain_page(title: str, body: Part) -> None:
    """A page with no company's headline."""
    a, links = _begin(title)
    st.container(key="title").title(title, anchor=False)
    sidebar.draw(a)
    draw_quick_fields()
    with st.container():
        _problems(a)
        _notice()
    body(a)
    _end(links)


def _begin(title: str) -> tuple[Assumptions, DeltaGenerator]:
    st.set_page_config(f"{title} · Terminal Value", layout="wide", initial_sidebar_state=360)
    st.html(_STYLE)
    st.container(key="script").html(_SCRIPT, unsafe_allow_javascript=True)
    return state.begin_run(title), st.container(horizontal=True, gap="xxsmall", key="navigation")


def _end(links: DeltaGenerator) -> None:
    navigation.draw_links(links)
    state.visit().notice_was_seen = True


def _problems(a: Assumptions) -> None:
    visit = state.visit()
    # The link's own message already explains why these are empty.
    visit.messages_shown.update(empty_message(a, name) for name in visit.unreadable if name in FIELDS)
    for message in (*visit.unreadable.values(), *problems(a).values()):
        ui.say_once(message)
    if state.linkable(a) is not a:
        st.warning(sidebar.LINK_TOO_LONG)


def _notice() -> None:
    if notice := state.visit().notice:
        st.success(plain(notice), icon=":material/edit_note:")
