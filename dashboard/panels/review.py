"""The findings on the valuation, the same on every page, with what each one offers."""

import streamlit as st

from dashboard import state
from dashboard.text import plain
from engine import Finding, display, review
from engine.analysis.findings.review import what_was_checked
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.valuation.flows import with_buybacks
from engine.valuation.values import headline_value

_OFFERS_OTHER_FLOWS = "dividends_understate"


def draw(a: Assumptions) -> None:
    """Notes that offer nothing share one element, since each element adds to the time of an edit."""
    found, notes = review(a), []
    if all(finding.severity != "warning" for finding in found) and if_possible(headline_value, a) is not None:
        notes.append(what_was_checked(a))
    for finding in found:
        if finding.severity == "warning":
            st.warning(plain(finding.message), icon=":material/warning:")
        elif finding.code == _OFFERS_OTHER_FLOWS:
            st.caption(_as_note(finding))
        else:
            notes.append(_as_note(finding))
        if finding.correction:
            st.button("Yes, correct it", on_click=state.edit, kwargs=dict(finding.correction))
        if finding.code == _OFFERS_OTHER_FLOWS:
            _offer_other_flows()
    if notes:
        st.caption("\n\n".join(notes))


def _as_note(finding: Finding) -> str:
    return f":material/info: {plain(finding.message)}"


def _offer_other_flows() -> None:
    st.button("Value free cash flow", on_click=_value_the_firm)
    with st.popover("Add buybacks"), st.form("buybacks", border=False):
        st.number_input(
            "Buybacks per share",
            min_value=0.0,
            value=None,
            format="%g",
            key="buybacks per share",
            help="A typical year's buybacks, less shares issued, over the number of shares.",
        )
        st.form_submit_button("Add to the dividend", on_click=_add_buybacks)


def _value_the_firm() -> None:
    notice = "Now valuing the firm. Enter its free cash flow, debt, cash and shares, or load them by ticker."
    per_share = dict.fromkeys(("flow", "payout", "stable_payout", "metric", "nopat", "terminal_flow"))
    state.edit(f"{notice} The rate should be its WACC.", basis="firm", **per_share)


def _add_buybacks() -> None:
    if buybacks := st.session_state["buybacks per share"]:
        inputs = with_buybacks(state.current(), buybacks)
        notice = f"The flow is now {display.exact(inputs['flow'])} a share: dividends plus buybacks."
        if "payout" in inputs:
            notice += f" That is a payout of {display.percent(inputs['payout'], 1)}"
            notice += ", for ever." if "stable_payout" in inputs else " now."
        state.edit(notice, **inputs)
