"""The building blocks of a page. Whatever is closed or hidden is not computed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from dashboard import state
from dashboard.text import plain
from engine import display
from engine.analysis import headlines
from engine.errors import ValuationError, if_possible
from engine.inputs.assumptions import Assumptions
from engine.tables.table import SCREEN_TITLES, Table

Draw = Callable[[], object]
_DECIMALS = {"money": 2, "number": 2, "percent": 2, "factor": 4}


class Metric(NamedTuple):
    label: str
    value: str
    note: str | None = None


@contextmanager
def explained() -> Iterator[None]:
    """Where there is no result, show why in its place."""
    try:
        yield
    except ValuationError as error:
        say_once(str(error))


def say_once(message: str) -> None:
    shown = state.visit().messages_shown
    if message not in shown:
        shown.add(message)
        st.error(plain(message), icon=":material/error:")


def figures(*shown: Metric | None) -> None:
    row = st.container(horizontal=True, border=True)
    for each in shown:
        if each:
            row.metric(each.label, each.value, delta_description=each.note)


def headline(a: Assumptions, computed: Sequence[headlines.Headline], *others: Metric | None) -> None:
    """A page's first figures, of which the first leads. A drag writes over them in this order."""
    row = st.container(horizontal=True, key="headline", gap="medium", vertical_alignment="bottom")
    for label, calculate, show, note in computed:
        number = if_possible(calculate, a)
        words = note if isinstance(note, str) else if_possible(note, a)
        row.metric(label, plain(show(number)), delta_description=plain(words or "") or None, width="content")
    for each in filter(None, others):
        row.metric(each.label, each.value, delta_description=each.note, width="content")


def tabs(a: Assumptions, key: str, panels: Mapping[str, Callable[[Assumptions], object]]) -> None:
    for tab, draw in zip(st.tabs(list(panels), key=key, on_change="rerun"), panels.values(), strict=True):
        if tab.open:
            _fill(tab, partial(draw, a))


def section(title: str, draw: Draw, *, start_open: bool = False, key: str = "") -> None:
    """A closed section. It has no frame, whose padding would clip the numbers in the sidebar."""
    key = f"section {key or title}"
    # `start_open` counts once: later changes would close the section on someone typing in it.
    expanded = st.session_state.get(key, start_open)
    expander = st.expander(f"**{title}**", expanded=expanded, key=key, on_change="rerun", type="compact")
    if expander.open:
        _fill(expander, draw)


def is_open(popover_title: str) -> bool:
    return bool(st.session_state.get(f"popover {popover_title}"))


def popover(title: str, draw: Draw, *, icon: str, key: str | None = None) -> None:
    """Opening it commits a field that is still being typed in, so its contents are never stale."""
    panel = st.popover(title, icon=icon, key=key or f"popover {title}", on_change="rerun")
    if panel.open:
        _fill(panel, draw)


def table(shown: Table, alt: str, **options: Any) -> Any:
    """A sortable table, rounded here because the browser would round halves the other way."""
    frame, columns = shown.frame.copy(), {}
    for title, kind in shown.formats.items():
        numbers = frame[title].to_numpy(float) * (100 if kind == "percent" else 1)
        tiny = kind == "money" and not (abs(numbers) >= 1).any()
        decimals = 4 if tiny else _DECIMALS[kind]
        frame[title] = display.rounded(numbers, decimals)
        digits = f"%,.{decimals}f%%" if kind == "percent" else f"%,.{decimals}f"
        columns[title] = st.column_config.NumberColumn(SCREEN_TITLES.get(title), format=digits)
    options["height"] = "content" if len(frame) <= 20 else "auto"
    return st.dataframe(frame, column_config=columns, hide_index=True, placeholder="n/a", alt=alt, **options)


def _fill(container: Any, draw: Draw) -> None:
    with container, explained():
        draw()
