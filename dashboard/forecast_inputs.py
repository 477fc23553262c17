"""The sidebar's inputs for a staged valuation."""

from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from dashboard import state, ui
from dashboard.inputs import field, fields
from dashboard.text import plain
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.readers.typed_flows import read_typed_flows
from engine.valuation.values import grown_flows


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


def draw(a: Assumptions) -> None:
    field("forecast", then=_start_from_growth, label_visibility="collapsed")
    with st.container():
        _flow_table() if a.forecast == "own" else fields("high_growth", "years")
    if a.forecast == "growth":
        fades = bool(a.fade_years or a.stable_r or a.stable_payout)
        ui.section("Fade, stable rate and payout", _fade, start_open=fades)
    ui.section("Terminal value", _terminal, start_open=a.terminal != "growth")
    ui.section("Timing", _timing, start_open=a.valuation_date is not None)


def _fade() -> None:
    fields("fade_years", "stable_r")
    fields("payout", "stable_payout")


def _terminal() -> None:
    field("terminal", menu=True)
    fields("multiple", "metric")
    fields("nopat")
    fields("ronic")


def _timing() -> None:
    fields("mid_year")
    fields("valuation_date", "year_end")
    fields("prorate")


def _start_from_growth() -> None:
    a = state.current()
    if a.forecast == "own" and not a.flows:
        state.edit(flows=if_possible(grown_flows, a) or ())


def _flow_table() -> None:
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
    st.caption("Type, or paste a column from Excel. For a row or a file, use the Import tab.")


def _store(editor: _Editor, edits: dict[str, Any]) -> None:
    cells: dict[int, Any] = dict(enumerate(editor.first_rows))
    cells |= {int(row): change["Flow"] for row, change in edits["edited_rows"].items() if "Flow" in change}
    kept = [cell for row, cell in cells.items() if row not in edits["deleted_rows"]]
    editor.flows, editor.note = read_typed_flows([*kept, *(row.get("Flow") for row in edits["added_rows"])])
    editor.lost_a_row = bool(edits["deleted_rows"])
    state.edit(flows=editor.flows)
