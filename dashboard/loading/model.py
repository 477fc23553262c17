"""The audit of a DCF workbook: what it says, what its inputs give, and the faults between the two."""

import streamlit as st

from dashboard import downloads, shell, state, text, ui
from dashboard.loading import loaded_files
from dashboard.text import plain
from engine.display import count, short_money
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.results import Fault, Model
from engine.tables.model import cells_table, faults_table, flow_parts_table
from engine.valuation.equity import amount_format, headline
from engine.valuation.result import evaluate

_FORMULA_WIDTH = 420  # In pixels. Two fit side by side on a laptop.


def draw(a: Assumptions, model: Model) -> None:
    st.subheader(_both_values(model), anchor=False)
    st.caption(f"**{_verdict(model)}** {plain(model.checked)}")
    for warning in model.warnings:
        st.warning(plain(warning), icon=":material/warning:")
    for fault in model.faults:
        _fault(model, fault)
    if model.doubts:
        st.caption(f"**{count(len(model.doubts), 'doubt')} about the flows.** Doubts are not corrected.")
    for doubt in model.doubts:
        with st.container(border=True):
            _finding(model, doubt)

    with st.container(horizontal=True, vertical_alignment="center"):
        title = "Open the corrected valuation" if model.faults else "Open the valuation"
        if st.button(title, type="primary", key="model apply"):
            _open(a, model)
        if model.faults or model.doubts or model.warnings or model.notes:
            downloads.single(model.assumptions, "Audit", faults_table(model))
        scenarios = " Your scenarios stay." if a.scenarios else ""
        st.caption(f"It replaces the company in the sidebar.{scenarios}")
    for note in model.notes:
        st.info(plain(note), icon=":material/info:")
    if model.flow_parts:
        parts = flow_parts_table(model)
        ui.section("Parts of the last flow", lambda: ui.table(parts, "The parts of the last forecast flow."))
    ui.section("Cells that were read", lambda: ui.table(cells_table(model), "The cells that were read."))


def _both_values(model: Model) -> str:
    a = model.assumptions
    if model.headline is None:
        says = "Your workbook has no saved result."
    elif model.per_share is None:
        says = f"Your workbook says {text.amount(a, model.value)}."
    else:
        says = f"Your workbook says {text.money(a, model.per_share)} a share."
    try:
        result = evaluate(a)
    except ValuationError as error:
        if not any(fault.code == "g_not_below_r" for fault in model.faults):
            ui.say_once(str(error))
        return f"{says} The same inputs have no value."
    if model.per_share is not None:
        right = text.money(a, headline(a, result.value))
    elif model.headline is None and result.per_share is not None:
        right = f"{text.money(a, result.per_share)} a share"
    else:
        right = text.amount(a, result.value)
    if open_faults := [fault for fault in model.faults if not _is_corrected(fault)]:
        return (
            f"{says} The same inputs give {right}, with {count(len(open_faults), 'fault')} left to correct."
        )
    return f"{says} The same inputs give {right}."


def _is_corrected(fault: Fault) -> bool:
    """It is not where the workbook lacks a figure, such as the debt."""
    return bool(fault.fix or fault.effect)


def _verdict(model: Model) -> str:
    if len(model.faults) > 1:
        return f"{len(model.faults)} faults. Each effect counts once those above it are corrected."
    if model.faults:
        return "One fault."
    if model.warnings:
        return "Something needs a look."
    return "No fault was found in what was checked."


def _finding(model: Model, found: Fault | Doubt) -> None:
    words, effect = st.columns((6, 1))
    words.markdown(f"**{plain(found.cell)}**: {plain(found.message)}")
    if found.effect is not None:
        effect.markdown(f"**{plain(_signed(model, found.effect))}**", text_alignment="right")


def _signed(model: Model, effect: float) -> str:
    a = model.assumptions
    shown = amount_format(a)(effect) if model.per_share is None else short_money(effect, a.currency)
    return f"+{shown}" if effect > 0 else shown


def _fault(model: Model, fault: Fault) -> None:
    with st.container(border=True, gap="xsmall"):
        _finding(model, fault)
        with st.container(horizontal=True):
            for title, formula in (("Formula", fault.formula), ("Suggested", fault.fix)):
                if formula:
                    with st.container(gap=None, width=_FORMULA_WIDTH):
                        st.caption(title)
                        st.code(formula, language=None, wrap_lines=True)
        if fault.other_fixes:
            with st.expander(f"Suggested for {count(len(fault.other_fixes), 'more cell')}"):
                lines = (f"{cell}  {formula}" for cell, formula in fault.other_fixes)
                st.code("\n".join(lines), language=None, wrap_lines=True)


def _open(a: Assumptions, model: Model) -> None:
    file, faults = loaded_files.shown(), sum(map(_is_corrected, model.faults))
    new = changed(model.assumptions, scenarios=a.scenarios or model.assumptions.scenarios)
    if file and not new.name:
        new = changed(new, name=FIELDS["name"].read(file.name.rpartition(".")[0] or file.name))
    corrected = f", with {count(faults, 'fault')} corrected" if faults else ""
    state.replace(new, f"Opened the valuation of your workbook{corrected}.")
    shell.go("Overview")
