"""The visitor's answers to a reader's questions, and corrections of what it decided."""

from collections.abc import Sequence

import streamlit as st

from dashboard.inputs import show
from dashboard.loading.loaded_files import Loaded
from dashboard.text import plain
from engine.readers.choices import Choice


def offer(file: Loaded, choices: Sequence[Choice]) -> None:
    def choose(choice: Choice, key: str) -> None:
        if (at := st.session_state[key]) is not None:
            # Rows and columns chosen on one sheet mean nothing on another.
            kept = {} if choice.option == "sheet" else file.options
            file.read_with(kept | {choice.option: list(choice.values)[at]})

    if not choices:
        return
    with st.container(horizontal=True):
        for choice in choices:
            labels = list(choice.values.values())
            key = f"choice {file.serial} {choice.option} {hash(tuple(labels))}"
            show(key, None if choice.selected is None else list(choice.values).index(choice.selected))
            st.selectbox(
                plain(choice.label),
                range(len(labels)),
                format_func=labels.__getitem__,
                key=key,
                on_change=choose,
                args=(choice, key),
                width=440,
            )
            if choice.number:
                _number_box(file, choice)


def _number_box(file: Loaded, choice: Choice) -> None:
    """For an answer that the file does not hold, such as the shares behind a broker's totals."""
    key = f"number {file.serial} {choice.option}"

    def take() -> None:
        file.read_with(file.options | {choice.option: st.session_state[key]})

    st.number_input("Or type the number", value=None, format="%g", key=key, on_change=take, width=200)
