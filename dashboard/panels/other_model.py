"""The offer on a model's page when another model is chosen."""

from functools import partial

import streamlit as st

from dashboard import state
from engine.analysis.headlines import differs_from_headline
from engine.inputs.assumptions import Assumptions
from engine.valuation.values import MODELS, has_leftover_flow, headline_value


def with_offer(a: Assumptions, model: str, sentence: str) -> None:
    """The page's sentence, and the click that makes its figure the headline."""
    is_leftover = model == "gordon" and has_leftover_flow(a)
    if not (is_leftover or differs_from_headline(a, model)):
        st.markdown(sentence)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{MODELS[model]}:** {sentence}", width="stretch")
        if is_leftover:
            notice = "The Gordon formula now gives the terminal value of your forecast."
            st.button("Follow the forecast", on_click=partial(state.edit, notice, flow=None))
        else:
            notice = f"Every page now shows the {MODELS[model]} value."
            st.button(f"Use {MODELS[model]}", on_click=partial(state.edit, notice, model=model))
    headline_value(a)  # Says why, if the chosen model has no value.
