"""Whether a file's flows are those of the company in the sidebar. A file seldom says."""

import streamlit as st

from dashboard.loading.applying import another_company, is_an_example
from dashboard.loading.loaded_files import Loaded
from dashboard.text import plain
from engine.inputs.assumptions import Assumptions
from engine.inputs.examples import DEFAULT_EXAMPLE


def starting_point(a: Assumptions, file: Loaded) -> tuple[Assumptions, str]:
    """The valuation to put the flows into, and a sentence if that is not the current one."""
    fresh = another_company(a)
    if fresh == a:
        return a, ""
    name = plain(a.name.strip())
    is_unchosen = another_company(a, DEFAULT_EXAMPLE) == a
    if not is_unchosen and st.checkbox(
        f"This is {name}, the company in the sidebar" if name else "This is the company in the sidebar",
        not is_an_example(a),
        key=f"same company {file.serial} {name}",
        help="Ticked, its name, price, debt and shares stay. Otherwise only r, g and your scenarios stay.",
    ):
        return a, ""
    return fresh, f"Of {a.name.strip() or 'the previous company'}, only r and g were kept."
