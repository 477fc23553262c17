"""A loaded file: what it was taken for, what was read, and the ways to correct both."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module

import streamlit as st

from dashboard import failures, ui
from dashboard.inputs import show
from dashboard.loading import cell_picker, corrections, loaded_files
from dashboard.loading.file_kinds import KINDS
from dashboard.loading.loaded_files import Loaded
from dashboard.text import plain
from engine.errors import InputError
from engine.inputs.assumptions import Assumptions
from engine.readers import kinds
from engine.readers.choices import Choice, ChoiceNeeded


def draw(a: Assumptions, file: Loaded) -> None:
    if file.outcome is None:
        # A reader's own failure must leave the ways to correct or remove the file.
        with failures.caught(), st.spinner(f"Reading {plain(file.name)}", show_time=True):
            _read(file)
    # A place of its own, so that nothing of the previous file lingers while the next is drawn.
    with st.container(key=f"file-{file.serial}", gap="xsmall"):
        _switch(file)
        _heading(file)
        _verdict(file)
        choices: Sequence[Choice] = getattr(file.outcome, "choices", ())
        urgent = [choice for choice in choices if choice.prominent or choice.selected is None]
        corrections.offer(file, urgent)
        correct = partial(_correct, file, [choice for choice in choices if choice not in urgent])
        if file.result is None:
            correct()
            return
        with st.container(), ui.explained():
            panel = import_module(f"dashboard.loading.{file.kind}")
            panel.draw(a, file.result if _shows_notes(file) else file)
        if _has_cells(file) or len(urgent) < len(choices):
            ui.section("See the file, and correct how it is read", correct)


def _shows_notes(file: Loaded) -> bool:
    return file.kind is not None and KINDS[file.kind].shows_notes


def _has_cells(file: Loaded) -> bool:
    return file.kind is None or bool(KINDS[file.kind].how_to_point)


def _correct(file: Loaded, choices: Sequence[Choice]) -> None:
    if _has_cells(file):
        cell_picker.draw(file)
    corrections.offer(file, choices)
    if file.options:
        st.button("Undo my corrections", on_click=file.read_with, args=({},), icon=":material/undo:")


def _read(file: Loaded) -> None:
    if file.kind:
        file.outcome = kinds.read_as(file.kind, file.data, **file.options)
    else:
        file.kind, file.outcome, file.remark = kinds.recognise(file.data)


def _switch(file: Loaded) -> None:
    """Between the files that are loaded, where there are several."""
    loaded = loaded_files.by_kind()
    kept = {kind: loaded[kind] for kind in KINDS if kind in loaded}
    place = st.container()  # Always there, so that what follows stays mounted.
    if any(other is not file for other in kept.values()):
        key = f"shown {[other.serial for other in kept.values()]}"
        show(key, file.kind)
        place.pills(
            "Loaded",
            list(kept),
            format_func=lambda kind: KINDS[kind].title,
            required=True,
            label_visibility="collapsed",
            key=key,
            on_change=lambda: loaded_files.show(kept[st.session_state[key]]),
        )


def _heading(file: Loaded) -> None:
    key = f"kind {file.serial}"

    def correct() -> None:
        file.kind, file.remark = st.session_state[key] or file.kind, ""
        file.read_with({})

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(file.name)}**, read as", width="content")
        show(key, file.kind)
        st.selectbox(
            "Read as",
            list(KINDS),
            format_func=lambda kind: KINDS[kind].title,
            key=key,
            on_change=correct,
            placeholder="Choose a kind",
            label_visibility="collapsed",
            width=190,
        )
        st.button(
            "Remove", on_click=loaded_files.remove, args=(file,), type="tertiary", icon=":material/close:"
        )


def _verdict(file: Loaded) -> None:
    outcome = file.outcome
    with st.container():
        if file.remark and file.kind:  # With no kind, the question itself has the remark.
            st.info(plain(file.remark), icon=":material/info:")
        if isinstance(outcome, ChoiceNeeded):
            st.warning(plain(str(outcome)), icon=":material/help:")
        elif isinstance(outcome, InputError):
            st.error(plain(str(outcome)), icon=":material/error:")
        elif outcome is not None:
            notes = [] if _shows_notes(file) else outcome.notes
            st.markdown("\n- ".join(map(plain, [outcome.used, *notes])))
