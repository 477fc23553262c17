"""A valuation that was saved as a file, with its scenarios."""

import streamlit as st

from dashboard import shell, state, ui
from dashboard.loading.loaded_files import Loaded
from dashboard.text import plain, value
from engine import display
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.valuation.equity import headline_name
from engine.valuation.values import MODELS, headline_value, model_in_force


def draw(a: Assumptions, file: Loaded) -> None:
    saved: Assumptions = file.result.assumptions
    headline = if_possible(headline_value, saved)
    ui.figures(
        ui.Metric(headline_name(saved), value(saved, headline), MODELS[model_in_force(saved)]),
        ui.Metric("Discount rate r", display.percent(saved.r)),
        ui.Metric("Growth g", display.percent(saved.g)),
    )
    if st.button("Open this valuation", type="primary"):
        state.replace(saved, f"Opened {file.name}.")
        shell.go("Overview")
    if a.scenarios and a.scenarios != saved.scenarios:
        names = ", ".join(each.name for each in a.scenarios)
        st.caption(f"It also replaces your scenarios: {plain(names)}.")
