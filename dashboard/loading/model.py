"""The audit of a DCF workbook: what it says, what its inputs give, and the faults between the two."""

import streamlit as st

from dashboard import downloads, shell, state, ui
from dashboard.loading import loaded_files
from dashboard.text import money, plain
from engine import display
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS
from engine.readers.model.results import Fault, Model
from engine.tables.model import cells_table, faults_table
from engine.valuation.equity import headline
from engine.valuation.result import evaluate


def draw(a: Assumptions, model: Model) -> None:
    new = model.assumptions
    st.subheader(_verdict(model), anchor=False)
    count = len(model.faults)
    if count:
        st.caption(
            f"{count} faults. Each effect counts once those above it are mended."
            if count > 1
            else "One fault."
        )
    for fault in model.faults:
        _fault(new, fault)
    if not count:
        st.caption("No fault was found in the discounting, the terminal value or the bridge to a share.")

    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(f"Open the {'corrected ' * bool(count)}valuation", type="primary", key="model apply"):
            _open(a, model)
        if model.faults or model.notes:
            downloads.single(new, "Audit", faults_table(model))
        st.caption("It replaces the company in the sidebar." + " Your scenarios stay." * bool(a.scenarios))
    for note in model.notes:
        st.info(plain(note), icon=":material/info:")
    ui.section("Cells that were read", lambda: ui.table(cells_table(model), "The cells that were read."))


def _verdict(model: Model) -> str:
    a = model.assumptions
    unit = " a share" if model.per_share is not None else ""
    says = "has no saved result" if model.headline is None else f"says {money(a, model.headline)}{unit}"
    try:
        result = evaluate(a)
    except ValuationError as error:
        if not any(fault.code == "g_not_below_r" for fault in model.faults):
            ui.say_once(str(error))
        return f"Your workbook {says}. The same inputs have no value."
    if model.headline is None and result.per_share is not None:
        unit = " a share"
    right = headline(a, result.value) if unit else result.value
    return f"Your workbook {says}. The same inputs give {money(a, right)}{unit * (model.headline is None)}."


def _fault(a: Assumptions, fault: Fault) -> None:
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True):
            st.markdown(f"**{plain(fault.cell)}**: {plain(fault.message)}", width="stretch")
            if fault.effect is not None:
                effect = "+" * (fault.effect > 0) + display.short_money(fault.effect, a.currency)
                st.markdown(f"**{plain(effect)}**", width="content")
        with st.container(horizontal=True):
            for title, formula in (("It has", fault.formula), ("Put there", fault.fix)):
                if formula:
                    with st.container(gap=None, width=420):
                        st.caption(title)
                        st.code(formula, language=None, wrap_lines=True)


def _open(a: Assumptions, model: Model) -> None:
    file, count = loaded_files.shown(), len(model.faults)
    new = changed(model.assumptions, scenarios=a.scenarios or model.assumptions.scenarios)
    if file and not new.name:
        new = changed(new, name=FIELDS["name"].read(file.name.rpartition(".")[0] or file.name))
    mended = f", with {count} fault{'s' * (count > 1)} mended" if count else ""
    state.replace(new, f"Opened the valuation of your workbook{mended}.")
    shell.go("Overview")
