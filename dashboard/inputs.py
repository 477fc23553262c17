"""A widget for any input, drawn from its declaration."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard import state
from engine.inputs.assumptions import Assumptions, label, unit
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import FIRST_DATE, LAST_DATE, Field, from_percent, to_percent

_MAX_SEGMENTS = 3
_DIGITS_IN_HALF_A_LINE = 5
_FULL_LINE = 600  # Pixels; a widget never exceeds its container.


def fields(*names: str, then: Callable[[], None] | None = None) -> None:
    """The inputs that are in use and not on the page yet, side by side."""
    a = state.current()
    drawn = state.visit().fields_drawn
    names = tuple(name for name in names if FIELDS[name].used_when(a) and name not in drawn)
    if len(names) == 1:
        field(names[0], then=then)
    elif names:
        # A long number takes a line to itself, so that no digit is hidden. The widget keeps its place.
        crowded = any(_is_long(a, name) for name in names)
        with st.container(horizontal=True, wrap=crowded, vertical_alignment="bottom"):
            for name in names:
                field(name, then=then, width=_FULL_LINE if crowded else "stretch")


def quick_fields(*names: str) -> None:
    """A place for `fields` that the results draw, so that an edit need not rerun the whole page."""
    visit = state.visit()
    visit.quick_rows.append((st.container(), names))
    visit.fields_drawn.update(names)


def draw_quick_fields() -> None:
    visit = state.visit()
    for place, names in visit.quick_rows:
        visit.fields_drawn.difference_update(names)
        with place:
            fields(*names)


def field(
    name: str, *, options: list[str] | None = None, then: Callable[[], None] | None = None, **look: Any
) -> None:
    """`options` narrows a choice, and `then` runs after an edit."""
    a = state.current()
    state.visit().fields_drawn.add(name)

    value = look.pop("value", getattr(a, name))
    widget(
        FIELDS[name],
        _title(a, name),
        f"field_{name}",
        value,
        partial(state.type_in, name),
        options=options,
        then=then,
        **look,
    )


def widget(
    declared: Field,
    title: str,
    key: str,
    value: Any,
    store: Callable[[Any], bool | None],
    *,
    options: list[str] | None = None,
    menu: bool = False,
    then: Callable[[], None] | None = None,
    **look: Any,
) -> None:
    kind = declared.kind
    options = options or list(declared.choices)
    if kind == "choice" and value is not None and value not in options:
        value = options[0]

    def commit(is_callback: bool = True) -> None:
        is_refused = store(_as_stored(declared, st.session_state[key])) is False
        if then and is_callback and not is_refused:
            then()

    # After a restart or a long sleep the browser reports widgets that this new session never drew. No
    # callback runs for them, so the edit that woke the page has to be picked up below.
    outlived_its_session = key in state.visit().on_screen and key not in st.session_state
    if not outlived_its_session:
        show(key, _as_typed(declared, value))
    common: dict[str, Any] = {
        "key": key,
        "help": declared.help or None,
        "on_change": commit,
        **look,
    }
    # Numbers have no limits here: the browser would refuse a bad one without saying what to do about it.
    if kind == "whole":
        st.number_input(title, value=None, step=int(declared.step), **common)
    elif kind in ("rate", "number"):
        st.number_input(title, value=None, step=float(declared.step), format="%g", **common)
    elif kind == "text":
        st.text_input(title, max_chars=int(declared.most), **common)
    elif kind == "flag":
        st.toggle(title, **common)
    elif kind == "date":
        st.date_input(title, None, FIRST_DATE, LAST_DATE, format="YYYY-MM-DD", **common)
    elif menu or len(options) > _MAX_SEGMENTS:
        st.selectbox(title, options, 0 if declared.required else None, declared.choices.__getitem__, **common)
    else:
        st.segmented_control(
            title, options, format_func=declared.choices.__getitem__, required=True, **common
        )
    if outlived_its_session and st.session_state[key] != _as_typed(declared, value):
        commit(is_callback=False)
        st.rerun()


def show(key: str, value: Any) -> None:
    """Put a value into a widget, unless the browser shows it already: that would interrupt typing."""
    if key not in state.visit().on_screen or st.session_state.get(key) != value:
        st.session_state[key] = value


def _is_long(a: Assumptions, name: str) -> bool:
    is_number = FIELDS[name].kind in ("rate", "number")
    return is_number and len(FIELDS[name].write(getattr(a, name))) > _DIGITS_IN_HALF_A_LINE


def _title(a: Assumptions, name: str) -> str:
    words = unit(a, name)
    return label(a, name) if words in ("", "years", "per share", "ones") else f"{label(a, name)} ({words})"


def _as_typed(declared: Field, value: Any) -> Any:
    if value is None or declared.kind not in ("rate", "number"):
        return value
    return to_percent(value) if declared.kind == "rate" else float(value)


def _as_stored(declared: Field, typed: Any) -> Any:
    if declared.kind == "text":
        return declared.read(typed)
    return from_percent(typed) if declared.kind == "rate" and typed is not None else typed
