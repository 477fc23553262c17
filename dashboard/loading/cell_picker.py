"""The file as a spreadsheet shows it, so that the visitor can point at the cells."""

import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.loading.file_kinds import KINDS
from dashboard.loading.loaded_files import Loaded
from engine.errors import if_possible
from engine.readers.cells.text import column_letter
from engine.readers.table import preview

MAX_ROWS, MAX_COLUMNS = 500, 60
_AREAS = ["multi-cell", "multi-row", "multi-column"]


def draw(file: Loaded) -> None:
    if file.sheets is None:
        with st.spinner("Opening the sheet", show_time=True):
            file.sheets = if_possible(preview, io.BytesIO(file.data), MAX_ROWS, MAX_COLUMNS) or {}
    if not file.sheets:
        return
    name = _choose_sheet(file, list(file.sheets))
    rows, place = file.sheets[name], f"{file.serial} {file.kind} {name} {file.options.get('cells')}"
    letters = [column_letter(at) for at in range(len(rows[0]))]
    frame = pd.DataFrame(rows, index=range(1, len(rows) + 1), columns=letters)
    look: dict[str, Any] = {"height": 320 if len(rows) > 10 else "content", "row_height": 28}

    def fill_in() -> None:
        selection = dict(st.session_state[f"grid {place}"]["selection"])
        # The grid keeps dragged cells while rows are ticked. What was done last is what is meant.
        earlier = st.session_state.get(f"dragged {place}")
        st.session_state[f"dragged {place}"] = selection["cells"]
        if selection["cells"] == earlier and (selection["rows"] or selection["columns"]):
            selection["cells"] = []
        st.session_state[f"cells {place}"] = selected_range(selection, letters)

    how = KINDS[file.kind].how_to_point if file.kind else ""
    if how:
        st.caption(how)
        modes = "single-cell" if file.kind == "model" else _AREAS
        look |= {"key": f"grid {place}", "on_select": fill_in, "selection_mode": modes}
    st.dataframe(frame, hide_index=False, alt="The cells of the file", **look)
    if len(rows) == MAX_ROWS or len(letters) == MAX_COLUMNS:
        st.caption(
            f"Up to {MAX_ROWS} rows and {MAX_COLUMNS} columns are shown. What you type can lie beyond."
        )
    if how:
        _address_box(file, name, f"cells {place}")


def selected_range(selection: Mapping[str, Any], letters: Sequence[str]) -> str:
    """A grid's selection as a spreadsheet writes it. One that reaches the last row shown runs to the end.

    >>> selected_range({"cells": [(2, "B"), (3, "C")]}, "ABC"), selected_range({"rows": [8, 0, 1]}, "ABC")
    ('B3:C4', '1:2,9:9')
    """
    cells = selection.get("cells", [])
    rows = [row for row, _ in cells] or selection.get("rows", [])
    chosen = [letter for _, letter in cells] or selection.get("columns", [])
    columns = [letters.index(letter) for letter in chosen if letter in letters]
    if not (rows or columns):
        return ""
    return f"{chosen[0]}{rows[0] + 1}" if len(cells) == 1 else _areas(rows, columns, letters)


def _areas(rows: Sequence[int], columns: Sequence[int], letters: Sequence[str]) -> str:
    down = [(str(top + 1), _end(top, bottom)) for top, bottom in _runs(rows)] or [("", "")]
    across = [(letters[left], letters[right]) for left, right in _runs(columns)] or [("", "")]
    return ",".join(
        f"{left}{top}:{right or ('' if bottom else 'ZZZ')}{bottom}"
        for top, bottom in down
        for left, right in across
    )


def _end(top: int, bottom: int) -> str:
    return "" if top < bottom == MAX_ROWS - 1 else str(bottom + 1)


def _runs(numbers: Sequence[int]) -> Iterator[tuple[int, int]]:
    for _, pairs in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        yield run[0], run[-1]


def _choose_sheet(file: Loaded, names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    choices = getattr(file.outcome, "choices", ())
    likeliest = {choice.option: choice.selected or next(iter(choice.values), None) for choice in choices}
    of_the_cell = (likeliest.get("cell") or "").rpartition("!")[0].strip("'").replace("''", "'")
    read = file.options.get("sheet") or likeliest.get("sheet") or of_the_cell
    at = names.index(read) if read in names else 0
    return st.selectbox("Sheet to look at", names, at, key=f"sheet {file.serial} {read}", width=440)


def _address_box(file: Loaded, sheet: str, key: str) -> None:
    is_model = file.kind == "model"

    def read() -> None:
        typed = st.session_state[key].strip()
        if not is_model:
            file.read_with({"sheet": sheet or None, "cells": typed or None})
        elif typed:
            file.read_with(
                {"cell": typed if "!" in typed else "'{}'!{}".format(sheet.replace("'", "''"), typed)}
            )

    if key not in st.session_state and file.options.get("sheet") == (sheet or None):
        st.session_state[key] = file.options.get("cells") or ""
    # In a form, Enter reads the cells too.
    with st.form(f"form {key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        title, example = ("Value cell", "C15") if is_model else ("Cells", "B3:F9, or 1:1,9:9")
        st.text_input(title, key=key, placeholder=example, width=240)
        st.form_submit_button("Read this cell" if is_model else "Read these cells", on_click=read)
