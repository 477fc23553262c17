"""The sidebar's two tables for own flows: the flows, and their rates and dates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from dashboard import state
from dashboard.inputs import fields
from dashboard.text import plain
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import FIRST_DATE, LAST_DATE, to_percent
from engine.readers.forecast.typed_flows import read_typed_flows


@dataclass
class _Editor:
    """The table reports edits against the rows that it was first given, so those must not change under it."""

    key: str
    first_rows: tuple[float | None, ...]
    flows: tuple[float | None, ...]
    note: str = ""
    lost_a_row: bool = False

    def needs_new_rows(self) -> bool:
        """After a deletion the years are misnumbered, and a table that left the screen forgot its edits."""
        forgot = self.flows != self.first_rows and self.key not in state.visit().on_screen
        return self.lost_a_row or forgot


def rates_and_dates() -> None:
    a = state.current()
    years = max(map(len, (a.flows, a.rates, a.flow_dates)))
    cells = {"rates": _padded(a.rates, years), "flow_dates": _padded(a.flow_dates, years)}
    key, first, latest = st.session_state.get("yearly editor", ("", cells, None))
    if latest != cells or (first != cells and key not in state.visit().on_screen):
        key, first = f"yearly {uuid4()}", cells
    st.session_state["yearly editor"] = key, first, cells

    def store() -> None:
        edited = {name: list(column) for name, column in first.items()}
        for row, changes in st.session_state[key]["edited_rows"].items():
            for name, cell in changes.items():
                # The table gives a rate in percent, and a date as ISO text.
                text = "" if cell is None else str(cell)[:10] if name == "flow_dates" else str(cell)
                edited[name][int(row)] = next(iter(FIELDS[name].read(text)), None)
        st.session_state["yearly editor"] = key, first, {name: tuple(each) for name, each in edited.items()}
        state.edit(**{name: _trimmed(column) for name, column in edited.items()})

    percents = [None if rate is None else to_percent(rate) for rate in first["rates"]]
    table = {
        "rates": pd.Series(percents, dtype=float),
        "flow_dates": pd.Series(first["flow_dates"], dtype=object),
    }
    st.data_editor(
        pd.DataFrame(table).set_axis(pd.RangeIndex(1, years + 1, name="Year")),
        column_config={
            "rates": st.column_config.NumberColumn("Rate (%)", format="%g"),
            "flow_dates": st.column_config.DateColumn("Date", min_value=FIRST_DATE, max_value=LAST_DATE),
        },
        disabled=["_index"],
        placeholder="",
        row_height=28,
        key=key,
        on_change=store,
        alt="The discount rate and the date of each forecast year",
    )
    st.caption("An empty rate means r. Dates count from the valuation date under Timing, in days / 365.")
    fields("terminal_r")


def _padded(column: tuple[Any, ...], years: int) -> tuple[Any, ...]:
    return column + (None,) * (years - len(column))


def _trimmed(column: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(column[: max((at + 1 for at, cell in enumerate(column) if cell is not None), default=0)])


def flows_table() -> None:
    flows = state.current().flows
    editor: _Editor | None = st.session_state.get("flow editor")
    if editor is None or editor.flows != flows or editor.needs_new_rows():
        editor = st.session_state["flow editor"] = _Editor(f"flows {uuid4()}", flows, flows)
    # Text cells, because the grid's own number cells misread (42.0) and 1.234,5 when they are pasted.
    texts = [FIELDS["flows"].write((flow,)) for flow in editor.first_rows]
    years = pd.RangeIndex(1, len(texts) + 1, name="Year")
    st.data_editor(
        pd.DataFrame({"Flow": pd.Series(texts, years, dtype="str")}),
        column_config={"Flow": st.column_config.TextColumn(alignment="right")},
        num_rows="dynamic",
        hide_index=False,
        disabled=["_index"],
        placeholder="",
        row_height=28,
        key=editor.key,
        on_change=lambda: _store(editor, st.session_state[editor.key]),
        alt="The flow of each forecast year",
    )
    if editor.note:
        st.warning(plain(editor.note))
    st.caption("Type, or paste a column from Excel. For a row or a file, use Load.")


def _store(editor: _Editor, edits: dict[str, Any]) -> None:
    cells: dict[int, Any] = dict(enumerate(editor.first_rows))
    cells |= {int(row): change["Flow"] for row, change in edits["edited_rows"].items() if "Flow" in change}
    kept = [cell for row, cell in cells.items() if row not in edits["deleted_rows"]]
    editor.flows, editor.note = read_typed_flows([*kept, *(row.get("Flow") for row in edits["added_rows"])])
    editor.lost_a_row = bool(edits["deleted_rows"])

    def remaining(column: tuple[Any, ...]) -> tuple[Any, ...]:
        kept = [cell for row, cell in enumerate(column) if row not in edits["deleted_rows"]]
        return _trimmed(kept[: len(editor.flows)])

    a = state.current()
    state.edit(flows=editor.flows, rates=remaining(a.rates), flow_dates=remaining(a.flow_dates))
