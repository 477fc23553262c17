"""Load a company: one way in for a ticker, a file or pasted cells."""

import streamlit as st

from dashboard import shell
from dashboard.loading import loaded_files, ways_in
from engine.inputs.assumptions import Assumptions


def body(a: Assumptions) -> None:
    file = loaded_files.shown()
    if file is None:
        st.caption("You see what was read first. Your valuation changes only when you apply it.")
        ways_in.draw()
        return
    from dashboard.loading import review  # It brings in the readers and pandas.

    with st.expander("**Load another**", type="compact", key=f"another {file.serial}", on_change="rerun"):
        ways_in.draw()
    review.draw(a, file)


shell.plain_page("Load a company", body)
