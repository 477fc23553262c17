"""The file as a spreadsheet shows it, so that the visitor can point at the cells."""

import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.loading.shelf import Loaded
from engine.errors import if_possible
from engine.readers.cells import column_letter
from engine.readers.table import preview

MAX_ROWS, MAX_COLUMNS = 500, 60
_WHAT_TO_SELECT = {
    "forecast": "the years and the cash flows",
    "dividends": "the dates and the dividends",
    "watchlist": "the companies, with their header",
}
TABLES = tuple(_WHAT_TO_SELECT)


def can_be_shown(file: Loaded) -> bool:
    if file.sheets is None:
        with st.spinner("Opening the sheet", show_time=True):
            file.sheets = if_possible(preview, io.BytesIO(file.data), MAX_ROWS, MAX_COLUMNS) or {}
    return bool(file.sheets)


def draw(file: Loaded) -> None:
    if not (can_be_shown(file) and file.sheets):
        return
    name = _choose_sheet(file, list(file.sheets))
    rows, place = file.sheets[name], f"{file.serial} {file.kind} {name}"
    letters = [column_letter(at) for at in range(len(rows[0]))]
    frame = pd.DataFrame(rows, index=range(1, len(rows) + 1), columns=letters)
    look: dict[str, Any] = {"height": 320 if len(rows) > 10 else "content", "row_height": 28}
    if file.kind in TABLES:

        def fill_in() -> None:
            selection = st.session_state[f"grid {place}"]["selection"]
            st.session_state[f"cells {place}"] = selected_range(selection, letters)

        st.caption(f"Drag over {_WHAT_TO_SELECT[file.kind]}, tick rows, click columns, or type a range.")
        modes = ["multi-cell", "multi-row", "multi-column"]
        look |= {"key": f"grid {place}", "on_select": fill_in, "selection_mode": modes}
    st.dataframe(frame, hide_index=False, alt="The cells of the file", **look)
    if len(rows) == MAX_ROWS or len(letters) == MAX_COLUMNS:
        st.caption(f"Up to {MAX_ROWS} rows and {MAX_COLUMNS} columns are shown. A range can reach further.")
    if file.kind in TABLES:
        _range_box(file, name, f"cells {place}")


def selected_range(selection: Mapping[str, Any], letters: Sequence[str]) -> str:
    """A grid's selection as a spreadsheet writes it. One that reaches the last row shown runs to the end.

    >>> selected_range({"cells": [(2, "B"), (8, "C")]}, "ABC"), selected_range({"rows": [8, 0, 1]}, "ABC")
    ('B3:C9', '1:2,9:9')
    """
    cells = selection.get("cells", [])
    rows = [row for row, _ in cells] or selection.get("rows", [])
    chosen = [letter for _, letter in cells] or selection.get("columns", [])
    columns = [letters.index(letter) for letter in chosen if letter in letters]
    if not (rows or columns):
        return ""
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
    decided = (choice.selected for choice in getattr(file.outcome, "choices", ()) if choice.option == "sheet")
    read = file.options.get("sheet") or next(decided, None)
    at = names.index(read) if read in names else 0
    return st.selectbox("Sheet to look at", names, at, key=f"sheet {file.serial} {read}", width=440)


def _range_box(file: Loaded, sheet: str, key: str) -> None:
    def read() -> None:
        file.read_with({"sheet": sheet or None, "cells": st.session_state[key].strip() or None})

    if key not in st.session_state:
        here = file.options.get("sheet") == (sheet or None)
        st.session_state[key] = (here and file.options.get("cells")) or ""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Cells", key=key, placeholder="B3:F9, or 1:1,9:9", width=240, max_chars=400)
        st.button("Read these cells", on_click=read)
