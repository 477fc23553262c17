"""The one set of assumptions that every page shows."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import state, ui
from dashboard.inputs import field, fields, show
from engine.display import exact, percent, rate
from engine.inputs.assumptions import Assumptions, built_cost_of_equity, changed, need
from engine.inputs.examples import DEFAULT_EXAMPLE, EXAMPLES

_EXAMPLE_NAMES = {example.assumptions: name for name, example in EXAMPLES.items()}
LINK_TOO_LONG = "The scenarios are too long for a link, so it leaves them out. Save them as a file instead."


def draw(a: Assumptions, own_inputs: Callable[[Assumptions], object]) -> DeltaGenerator:
    """Draw all but r and g, and return the place for those."""
    with st.sidebar:
        with st.container(horizontal=True):
            ui.popover("Copy link", _link, icon=":material/link:")
            st.button(
                "Reset",
                icon=":material/restart_alt:",
                on_click=_open,
                args=(DEFAULT_EXAMPLE,),
                help="Back to the first example. Scenarios are kept, and the browser's Back undoes it.",
            )
        _examples(a)
        with st.container(horizontal=True, wrap=False):
            field("name")
            field("currency", width=90)
        field("basis")
        fields("flow", "price")
        field("flow_is", label_visibility="collapsed")
        rates_place = st.container()
        own_inputs(a)
        if a.basis == "firm":
            ui.section("Debt, cash and shares", _claims, start_open=True)
        ui.section("Build r", _build_rate, start_open=a.rate_method != "typed")
    return rates_place


def is_outdated(drawn: Assumptions, now: Assumptions) -> bool:
    """Whether more has changed than r and g."""
    rest = replace(now, r=drawn.r, g=drawn.g)
    return rest != drawn or _example_name(now) != _example_name(drawn)


def _example_name(a: Assumptions) -> str | None:
    return _EXAMPLE_NAMES.get(changed(a, scenarios=()) if a.scenarios else a)


def _examples(a: Assumptions) -> None:
    def choose() -> None:
        if name := st.session_state["example"]:
            _open(EXAMPLES[name].assumptions)

    name = _example_name(a)
    show("example", name)
    st.selectbox("Example", list(EXAMPLES), None, key="example", on_change=choose, placeholder="Your own")
    # Always drawn, so that the inputs below keep their place and their focus.
    source = name and EXAMPLES[name].source
    st.caption(source) if source else st.empty()


def _open(example: Assumptions) -> None:
    state.replace(changed(example, scenarios=state.current().scenarios))


def _link() -> None:
    a = state.current()
    st.caption("This link holds the whole valuation. Copy it with the button at its right.")
    st.code(f"{state.address()}?{state.linkable(a).to_query()}", language=None, wrap_lines=True)
    if state.linkable(a) is not a:
        st.warning(LINK_TOO_LONG)


def _claims() -> None:
    fields("units", "share_units")
    fields("debt", "cash")
    fields("other_claims", "shares")


def _build_rate() -> None:
    a = state.current()
    field("rate_method")
    if a.rate_method == "typed":
        st.caption("Choose CAPM or WACC to build r from its parts.")
        return
    fields("risk_free", "beta")
    fields("premium", "extra_premium")
    fields("cost_of_debt", "tax_rate")
    fields("debt_weight")
    st.caption("The defaults are for the US market on 5 January 2026, from Aswath Damodaran.")

    equity = built_cost_of_equity(a)
    parts = f"{rate(need(a, 'risk_free'))} + {exact(need(a, 'beta'))} × {rate(need(a, 'premium'))}"
    extra = f" + {rate(a.extra_premium)}" if a.extra_premium else ""
    st.markdown(f"Cost of equity = {parts}{extra} = **{percent(equity)}**")
    if a.rate_method == "wacc":
        weight, debt, tax = (rate(need(a, name)) for name in ("debt_weight", "cost_of_debt", "tax_rate"))
        st.markdown(
            f"WACC = (1 − {weight}) × {rate(equity)} + {weight} × {debt} × (1 − {tax}) = **{percent(a.r)}**"
        )
