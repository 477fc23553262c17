"""Named scenarios side by side, and the file that saves everything."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from dashboard import downloads, state, text, ui
from dashboard.inputs import widget
from dashboard.text import plain
from engine import display
from engine.analysis import scenarios
from engine.errors import ValuationError, if_possible
from engine.inputs.assumptions import Assumptions, label
from engine.inputs.declaration import FIELDS, MAX_SCENARIOS, PROBABILITY
from engine.inputs.fields import to_percent
from engine.inputs.saved_file import to_json
from engine.tables.table import file_name
from engine.valuation.equity import headline_name, market_price, upside
from engine.valuation.values import MODELS, model_in_force


def draw(a: Assumptions) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Scenario name", key="scenario name", placeholder="Bear, Base or Bull", max_chars=30, width=220
        )
        st.button(
            "Keep as scenario",
            type="primary",
            on_click=_attempt,
            args=(lambda now: scenarios.keep(now, st.session_state["scenario name"]),),
            help=f"Keeps the current assumptions under this name. There is room for {MAX_SCENARIOS}.",
        )
    with st.container(), ui.explained():
        if refusal := st.session_state.pop("scenario refusal", None):
            raise ValuationError(refusal)
    if a.scenarios:
        with st.container(), ui.explained():
            value = scenarios.weighted_value(a)
            ui.figures(ui.Metric("Probability-weighted value", text.value(a.scenarios[0].assumptions, value)))
            if note := scenarios.floor_note(a):
                st.warning(plain(note), icon=":material/warning:")
        _comparison(a)
        _controls(a)
    ui.popover("Save", _save, icon=":material/save:")


def _attempt(change: Callable[[Assumptions], Assumptions]) -> None:
    try:
        state.replace(change(state.current()))
    except ValuationError as error:
        st.session_state["scenario refusal"] = str(error)


def _comparison(a: Assumptions) -> None:
    compared = scenarios.compared_inputs(a)
    compared.pop("model", None)  # It has a row of its own.
    columns: dict[str, list[str]] = {}
    for scenario in a.scenarios:
        case, value = scenario.assumptions, if_possible(scenarios.scenario_value, scenario)
        gap = None if value is None else upside(value, market_price(case))
        cells = [text.value(case, value), display.percent(gap, 1, signed=True), MODELS[model_in_force(case)]]
        for name, differs in compared.items():
            shown = plain(FIELDS[name].show(getattr(case, name))) if FIELDS[name].used_when(case) else ""
            cells.append(f":blue-background[**{shown}**]" if differs and shown else shown)
        columns[plain(scenario.name) + " " * len(columns)] = cells  # Padded, since a link may repeat a name.
    rows = [headline_name(a), "Upside", "Model", *(label(a, name) for name in compared)]
    st.table(pd.DataFrame(columns, index=rows), border="horizontal", alt="The scenarios side by side")
    st.caption("Inputs that differ are in bold. Empty probabilities share what remains equally.")


def _controls(a: Assumptions) -> None:
    def weigh(index: int, probability: float | None) -> None:
        state.replace(scenarios.weigh(state.current(), index, probability))

    shares = if_possible(scenarios.probabilities, a)
    with st.container(horizontal=True):
        for index, scenario in enumerate(a.scenarios):
            with st.container(border=True, width=190):
                title = f"{plain(scenario.name)}: probability (%)"
                hint = display.fixed(to_percent(shares[index]), 1) if shares else None
                widget(
                    PROBABILITY,
                    title,
                    f"probability {index}",
                    scenario.probability,
                    partial(weigh, index),
                    placeholder=hint,
                )
                with st.container(horizontal=True, gap="xsmall"):
                    for words, action in (("Switch to", scenarios.switch_to), ("Remove", scenarios.remove)):
                        st.button(
                            words, f"{words} {index}", on_click=_attempt, args=(partial(action, index=index),)
                        )


def _save() -> None:
    a = state.current()
    name = file_name(a, "valuation", "json")
    downloads.button("All assumptions and scenarios (JSON)", partial(to_json, a), name, "application/json")
    st.caption("To open it again, drop it on the Load page.")
