"""The visitor's assumptions: read from the address once, changed by callbacks, and written back."""

from collections.abc import Container
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import internals
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.links import MAX_QUERY_LENGTH, Reading, read_link
from engine.valuation.moving import adopted, typed, what_followed

_REVISIONS = count()


class Window(NamedTuple):
    pair: tuple[str, str]
    centre: Assumptions


@dataclass
class Visit:
    assumptions: Assumptions
    unreadable: dict[str, str]  # What was wrong in the link, until that input is edited.
    revision: int = field(default_factory=_REVISIONS.__next__)  # New after every edit.
    notice: str = ""  # What the last button changed, until the next edit or page.
    notice_was_seen: bool = False
    messages_shown: set[str] = field(default_factory=set)  # In this run, so that none appears twice.
    on_screen: set[str] = field(default_factory=set)  # The keys of the widgets that the browser shows.
    moved_for_user: set[str] = field(default_factory=set)  # Fields last changed by anything but typing.
    is_new_page: bool = False
    fields_drawn: set[str] = field(default_factory=set)  # In this run, so that none appears twice.
    quick_rows: list[tuple[DeltaGenerator, tuple[str, ...]]] = field(default_factory=list)
    window: Window | None = None  # Where the heatmap stays while the user drags, until any other edit.
    set_aside: dict[str, dict[str, Any]] = field(default_factory=dict)  # By the kind of forecast not in use.


def visit() -> Visit:
    found: Visit | None = st.session_state.get("visit")
    if found is None:
        found = st.session_state["visit"] = Visit(*_read_address())
    return found


def _read_address() -> Reading[Assumptions]:
    pairs = [(name, value) for name in st.query_params for value in st.query_params.get_all(name)]
    return read_link(pairs, Assumptions)


def current() -> Assumptions:
    return visit().assumptions


def begin_run(page: str) -> Assumptions:
    # Back and Forward step through earlier addresses, which makes them undo and redo. On any other run
    # the browser's address may lag behind an edit, so it is not read.
    if internals.came_by_back_or_forward() and st.query_params:
        st.session_state.pop("visit", None)
    now = visit()
    now.messages_shown, now.fields_drawn = set(), set()
    now.is_new_page = st.session_state.get("page", page) != page
    st.session_state["page"] = page
    if now.is_new_page and now.notice_was_seen:
        now.notice = ""
    # On another page the browser mounts every widget anew, whatever it reported.
    now.on_screen = set() if now.is_new_page else internals.keys_in_the_browser()
    return now.assumptions


def linkable(a: Assumptions) -> Assumptions:
    """The assumptions, without their scenarios if those would make the link too long for a server."""
    too_long = a.scenarios and len(a.to_query()) > MAX_QUERY_LENGTH
    return changed(a, scenarios=()) if too_long else a


def edit(notice: str = "", /, **changes: Any) -> None:
    """Change these fields alone, as typing does."""
    _put(typed(current(), **changes), notice, changes)


def type_in(name: str, value: Any) -> bool:
    """Take a widget's value, unless it is only what the browser still showed when something moved it.

    Streamlit reports that as an edit. The address that came with it lags in the same way, and gives it away.
    """
    now = visit()
    if name in now.moved_for_user and value == getattr(_read_address().assumptions, name):
        return False
    edit(**{name: value})
    now.moved_for_user.discard(name)
    return True


def adopt(notice: str = "", /, **targets: float) -> None:
    """Move inputs together with what depends on them, and say what else moved."""
    after = adopted(current(), **targets)
    _put(after, f"{notice} {what_followed(current(), after, *targets)}".strip(), targets)


def replace(a: Assumptions, notice: str = "") -> None:
    visit().set_aside = {}
    _put(a, notice, visit().unreadable)


def _put(a: Assumptions, notice: str, corrected: Container[str]) -> None:
    now = visit()
    now.unreadable = {name: why for name, why in now.unreadable.items() if name not in corrected}
    now.moved_for_user |= {name for name, value in vars(a).items() if value != getattr(now.assumptions, name)}
    now.assumptions, now.revision, now.window = a, next(_REVISIONS), None
    now.notice, now.notice_was_seen = notice, False


def address() -> str:
    """The open page's address as the visitor sees it, without the query."""
    return st.context.url or ""
