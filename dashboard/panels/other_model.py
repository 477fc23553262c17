"""The offer on a model's page when another model is in force."""

from functools import partial

import streamlit as st

from dashboard import state
from engine.analysis.headlines import differs_from_headline
from engine.inputs.assumptions import Assumptions
from engine.valuation.values import MODELS, headline_value


def with_offer(a: Assumptions, model: str, sentence: str) -> None:
    """The page's sentence, and the click that makes its figure the headline."""
    has_leftover_flow = model == "gordon" and a.forecast == "own" and a.flow is not None
    if not (has_leftover_flow or differs_from_headline(a, model)):
        st.markdown(sentence)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{MODELS[model]}:** {sentence}", width="stretch")
        if has_leftover_flow:
            notice = "The Gordon formula now gives the terminal value of your forecast."
            st.button("Follow the forecast", on_click=partial(state.edit, notice, flow=None))
        else:
            notice = f"Every page now shows the {MODELS[model]} value."
            st.button(f"Use {MODELS[model]}", on_click=partial(state.edit, notice, model=model))
    headline_value(a)  # Says why, if the model in force has no value.
