"""A visitor's file or pasted text, what was read from it, and their corrections. All stay in memory."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import streamlit as st

from dashboard import downloads, ui
from dashboard.inputs import show
from dashboard.text import plain
from engine.errors import InputError
from engine.readers.choices import Choice, ChoiceNeeded


@dataclass
class Upload:
    name: str
    data: bytes
    options: dict[str, Any] = field(default_factory=dict)
    outcome: Any = (
        None  # The reader's result or its error, kept so that an edit does not read the file again.
    )


def kept_result(kind: str) -> Any:
    """What was last read for this kind of file, if it could be read."""
    upload: Upload | None = st.session_state.get(f"upload {kind}")
    return None if upload is None or isinstance(upload.outcome, InputError) else upload.outcome


def read_upload(kind: str, title: str, reader: Callable[..., Any]) -> Any:
    """Ask for a file, show how it was read, and return the reader's result if there is one."""
    _ask_for(kind, title)
    upload: Upload | None = st.session_state.get(f"upload {kind}")
    if upload is None:
        return None
    if upload.outcome is None:
        try:
            upload.outcome = reader(io.BytesIO(upload.data), **upload.options)
        except InputError as error:
            upload.outcome = error.with_traceback(None)

    outcome = upload.outcome
    choices = getattr(outcome, "choices", ())
    if isinstance(outcome, ChoiceNeeded):
        st.warning(plain(f"{upload.name}: {outcome}"), icon=":material/help:")
    elif isinstance(outcome, InputError):
        st.error(plain(f"{upload.name}: {outcome}"), icon=":material/error:")
    else:
        st.markdown("\n- ".join([plain(f"{upload.name}: {outcome.used}"), *map(plain, outcome.notes)]))
    urgent = [choice for choice in choices if choice.prominent or choice.selected is None]
    _offer(kind, upload, urgent)
    if others := [choice for choice in choices if choice not in urgent]:
        ui.section(f"Correct how the {kind} file is read", lambda: _offer(kind, upload, others))
    return kept_result(kind)


def _ask_for(kind: str, title: str) -> None:
    slot, generation = f"upload {kind}", st.session_state.setdefault(f"generation {kind}", 0)
    file_key, text_key = f"file {kind} {generation}", f"text {kind} {generation}"

    def take_file() -> None:
        file = st.session_state[file_key]
        st.session_state[slot] = file and Upload(file.name, file.getvalue())

    def take_text() -> None:
        text = st.session_state[text_key]
        st.session_state[slot] = (
            Upload("Pasted text", text.encode(errors="replace")) if text.strip() else None
        )

    def clear() -> None:
        st.session_state.update({slot: None, f"generation {kind}": generation + 1})

    def paste_box() -> None:
        st.text_area("Cells copied from a spreadsheet", key=text_key, on_change=take_text, width=420)

    st.file_uploader(title, ["csv", "tsv", "txt", "xlsx", "xls"], key=file_key, on_change=take_file)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Paste instead", icon=":material/content_paste:"):
            paste_box()
        sample = files("engine.readers") / "samples" / f"{kind}.csv"
        downloads.button("Sample file", sample.read_bytes, f"sample-{kind}.csv", "text/csv")
        if st.session_state.get(slot):
            st.button("Clear", key=f"clear {kind}", on_click=clear, type="tertiary", icon=":material/close:")


def _offer(kind: str, upload: Upload, choices: Sequence[Choice]) -> None:
    def choose(choice: Choice, key: str) -> None:
        if (at := st.session_state[key]) is not None:
            # Rows and columns chosen on one sheet mean nothing on another.
            kept = {} if choice.option == "sheet" else upload.options
            upload.options, upload.outcome = kept | {choice.option: list(choice.values)[at]}, None

    for choice in choices:
        key, labels = f"choice {kind} {choice.option}", list(choice.values.values())
        show(key, None if choice.selected is None else list(choice.values).index(choice.selected))
        st.selectbox(
            plain(choice.label),
            range(len(labels)),
            format_func=labels.__getitem__,
            key=key,
            on_change=choose,
            args=(choice, key),
            width=480,
        )
