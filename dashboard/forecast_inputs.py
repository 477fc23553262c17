"""The sidebar's inputs for a staged valuation."""

from collections.abc import Sequence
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
from engine.inputs.fields import FIRST_DATE, LAST_DATE, to_percent
from engine.readers.forecast.typed_flows import read_typed_flows
from engine.valuation.flows import as_own_flows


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
    field("forecast", then=_change_forecast, label_visibility="collapsed")
    with st.container():
        _flow_table() if a.forecast == "own" else fields("high_growth", "years")
    if a.forecast == "growth":
        fades = bool(a.fade_years or a.stable_r or a.stable_payout)
        ui.section("Fade, stable rate and payout", _fade, start_open=fades)
    else:
        by_year = bool(a.rates or a.flow_dates or a.terminal_r)
        ui.section("Yearly rates and dates", _rates_and_dates, start_open=by_year)
    ui.section("Terminal value", _terminal, start_open=a.terminal != "growth" or bool(a.terminal_flow))
    ui.section("Timing", _timing, start_open=a.valuation_date is not None or bool(a.flow_dates))


def _fade() -> None:
    fields("fade_years", "stable_r")
    fields("payout", "stable_payout")


def _terminal() -> None:
    a = state.current()
    field("terminal", menu=True)
    fields("blend_weight")
    fields("multiple", "metric")
    fields("nopat")
    if a.terminal == "driver":
        fields("ronic")
    elif a.terminal in ("growth", "blend") or a.terminal_flow is not None:
        fields("terminal_flow")


def _timing() -> None:
    fields("mid_year")
    fields("perpetuity_mid_year")
    fields("valuation_date", "year_end")
    fields("prorate")


def _change_forecast() -> None:
    """What belongs to one kind of forecast is set aside while the other is in use, so neither is lost."""
    a, visit = state.current(), state.visit()
    if a.forecast == "own":
        inputs = {"flow": None, **(visit.set_aside if a.flows else if_possible(as_own_flows, a) or {})}
    elif a.flow is None:
        inputs = visit.set_aside or {"flow": next(iter(a.flows), None), "flow_is": "d1"}
    else:
        return
    visit.set_aside = {name: getattr(a, name) for name in ("flow", "flow_is", "terminal_flow")}
    state.edit(**inputs)


def _rates_and_dates() -> None:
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
