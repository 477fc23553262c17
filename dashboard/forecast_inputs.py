"""The sidebar's inputs for a forecast, its terminal value and its timing."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from dashboard import flow_tables, state, ui
from dashboard.inputs import field, fields, quick_fields
from engine.display import percent
from engine.errors import if_possible
from engine.inputs.assumptions import DEFAULTS, Assumptions, changed
from engine.valuation.flows import as_own_flows, start
from engine.valuation.forecasts.revenue import return_on_new_investment
from engine.valuation.terminals import TERMINALS

Inputs = dict[str, Any]
# These mean something else in each kind of forecast, so each kind keeps its own while another is in use.
_SET_ASIDE = ("flow", "flow_is", "terminal_flow")


class Section(NamedTuple):
    title: str
    draw: Callable[[], object]
    opens_for: tuple[str, ...] = ()  # It starts open where one of these inputs is not at its default.


class ForecastEntry(NamedTuple):
    draw: Callable[[], object]
    sections: tuple[Section, ...]
    on_entering: Callable[[Assumptions, Inputs], Inputs]  # From the forecast before, and what was set aside.
    bases: tuple[str, ...] = ("share", "firm")  # What it can value.


def _rows(*rows: tuple[str, ...]) -> Callable[[], object]:
    def draw() -> None:
        for names in rows:
            fields(*names)

    return draw


def _enter_growth(before: Assumptions, set_aside: Inputs) -> Inputs:
    if before.flow is not None:
        return {}
    first = if_possible(start, before)
    return set_aside or {"flow": first and first.flow.next, "flow_is": "d1"}


def _enter_own(before: Assumptions, set_aside: Inputs) -> Inputs:
    return {"flow": None, **(set_aside if before.flows else if_possible(as_own_flows, before) or {})}


def _revenue() -> None:
    fields("revenue")
    quick_fields("high_growth", "years")
    fields("margin", "sales_to_capital")
    earned = if_possible(return_on_new_investment, state.current())
    # Always drawn, so that the inputs below keep their place and their focus.
    working = f"New investment earns {percent(earned, 1)}: margin × (1 − tax) × sales to capital."
    st.empty() if earned is None else st.caption(working)


FORECAST_ENTRIES = {
    "growth": ForecastEntry(
        partial(quick_fields, "high_growth", "years"),
        (
            Section(
                "Fade, stable rate and payout",
                _rows(("fade_years", "stable_r"), ("payout", "stable_payout")),
                ("fade_years", "stable_r", "stable_payout"),
            ),
        ),
        _enter_growth,
    ),
    "own": ForecastEntry(
        flow_tables.flows_table,
        (
            Section(
                "Yearly rates and dates", flow_tables.rates_and_dates, ("rates", "flow_dates", "terminal_r")
            ),
        ),
        _enter_own,
    ),
    "revenue": ForecastEntry(
        _revenue,
        (
            Section(
                "Target margin and tax", _rows(("target_margin", "margin_years"), ("tax_now", "tax_rate"))
            ),
            Section("Fade and stable rate", _rows(("fade_years", "stable_r"))),
        ),
        lambda before, set_aside: {"flow": None, "terminal_flow": None, **set_aside},
        bases=("firm",),
    ),
}


def draw(a: Assumptions) -> None:
    entry = FORECAST_ENTRIES[a.forecast]
    kinds = [name for name, each in FORECAST_ENTRIES.items() if a.basis in each.bases or each is entry]
    field("forecast", options=kinds, then=partial(_change_forecast, a.forecast), label_visibility="collapsed")
    with st.container():
        entry.draw()
    timing = _rows(("mid_year",), ("perpetuity_mid_year",), ("valuation_date", "year_end"), ("prorate",))
    for title, draw_section, opens_for in (
        *entry.sections,
        Section("Terminal value", _terminal, ("terminal", "terminal_flow")),
        Section("Timing", timing, ("valuation_date", "flow_dates")),
    ):
        is_in_use = any(getattr(a, name) != getattr(DEFAULTS, name) for name in opens_for)
        ui.section(title, draw_section, start_open=is_in_use)


def _terminal() -> None:
    a = state.current()
    field("terminal", menu=True)
    fields("blend_weight")
    fields("multiple", "metric")  # With any method, since they also check a perpetuity.
    for name in TERMINALS[a.terminal].INPUTS:
        if name != "g":
            fields(name)
    if a.terminal_flow is not None:
        fields("terminal_flow")


def _change_forecast(old_kind: str) -> None:
    a, set_aside = state.current(), state.visit().set_aside
    set_aside[old_kind] = {name: getattr(a, name) for name in _SET_ASIDE}
    before = changed(a, forecast=old_kind)
    state.edit(**FORECAST_ENTRIES[a.forecast].on_entering(before, set_aside.get(a.forecast, {})))
