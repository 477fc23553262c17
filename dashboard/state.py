"""The visitor's assumptions: read from the address once, changed by callbacks, and written back."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

import streamlit as st

from dashboard import internals
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.links import MAX_QUERY_LENGTH, read_link

_REVISIONS = count()


@dataclass
class Visit:
    assumptions: Assumptions
    unreadable: dict[str, str]  # What was wrong in the link, until that input is edited.
    revision: int = field(default_factory=_REVISIONS.__next__)  # New after every edit.
    notice: str = ""  # What the last button changed, until the next edit.
    messages_shown: set[str] = field(default_factory=set)  # In this run, so that none appears twice.
    on_screen: set[str] = field(default_factory=set)  # The keys of the widgets that the browser shows.


def visit() -> Visit:
    if "visit" not in st.session_state:
        pairs = [(name, value) for name in st.query_params for value in st.query_params.get_all(name)]
        st.session_state["visit"] = Visit(*read_link(pairs))
    found: Visit = st.session_state["visit"]
    return found


def current() -> Assumptions:
    return visit().assumptions


def begin_run() -> Assumptions:
    # Back and Forward step through earlier addresses, which makes them undo and redo. On any other run
    # the browser's address may lag behind an edit, so it is not read.
    if internals.came_by_back_or_forward() and st.query_params:
        st.session_state.pop("visit", None)
    visit().messages_shown, visit().on_screen = set(), internals.keys_in_the_browser()
    return current()


def linkable(a: Assumptions) -> Assumptions:
    """The assumptions, without their scenarios if those would make the link too long for a server."""
    too_long = a.scenarios and len(a.to_query()) > MAX_QUERY_LENGTH
    return changed(a, scenarios=()) if too_long else a


def edit(notice: str = "", /, **changes: Any) -> None:
    now = visit()
    now.assumptions = changed(now.assumptions, **changes)
    now.unreadable = {name: why for name, why in now.unreadable.items() if name not in changes}
    now.revision, now.notice = next(_REVISIONS), notice


def replace(a: Assumptions, notice: str = "") -> None:
    now = visit()
    now.assumptions, now.unreadable = a, {}
    now.revision, now.notice = next(_REVISIONS), notice


def address() -> str:
    """The open page's address as the visitor sees it, without the query."""
    return st.context.url or ""
