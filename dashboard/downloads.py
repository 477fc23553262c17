"""Downloads. A file is built only when its button is clicked."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

import engine
from dashboard import state, ui
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.tables.table import Table, file_name, to_csv
from engine.valuation.values import headline_value

Tables = Mapping[str, Callable[[Assumptions], Table | None]]
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def menu(a: Assumptions, tables: Tables) -> None:
    """The summary, the workbook, and each of the page's tables that these assumptions allow."""

    def buttons() -> None:
        address = state.address()
        if if_possible(headline_value, a) is not None:
            button(
                "Summary, one page to print",
                partial(_summary, a, address),
                file_name(a, "summary", "html"),
                "text/html",
            )
        button(
            "Excel workbook, with live formulas",
            lambda: engine.to_excel(a, address=address),
            file_name(a, "valuation", "xlsx"),
            _XLSX,
        )
        for title, build in tables.items():
            if table := if_possible(build, a):
                _csv_button(a, title, table)

    ui.popover("Download", buttons, icon=":material/download:")


def single(a: Assumptions, title: str, table: Table) -> None:
    """For a table that comes from an upload."""
    ui.popover("Download table", partial(_csv_button, a, title, table), icon=":material/download:", key=title)


def button(title: str, data: Callable[[], bytes], name: str, mime: str) -> None:
    st.download_button(
        title, data, name, mime, on_click="ignore", type="tertiary", icon=":material/download:"
    )


def _summary(a: Assumptions, address: str) -> bytes:
    from engine.summary.page import to_html

    return to_html(a, address=address)


def _csv_button(a: Assumptions, title: str, table: Table) -> None:
    button(
        f"{title} (CSV)", partial(to_csv, table, a, state.address()), file_name(a, title, "csv"), "text/csv"
    )
