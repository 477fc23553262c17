"""Load a company: one way in for a ticker, a file or pasted cells."""

import streamlit as st

from dashboard import shell
from dashboard.loading import door, shelf
from engine.inputs.assumptions import Assumptions


def body(a: Assumptions) -> None:
    door.draw()
    if file := shelf.shown():
        from dashboard.loading import review  # It brings in the readers and pandas.

        review.draw(a, file)
    else:
        st.caption("You see what was read first. Your valuation changes only when you apply it.")


shell.plain_page("Load a company", body)
