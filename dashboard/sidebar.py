"""The one set of assumptions that every page shows."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard import forecast_inputs, navigation, state, ui
from dashboard.inputs import field, fields, quick_fields, show
from engine.display import exact, percent, rate, short_money
from engine.inputs.assumptions import Assumptions, built_cost_of_equity, changed, need, usable
from engine.inputs.declaration import FIELDS
from engine.inputs.examples import DEFAULT_EXAMPLE, EXAMPLES
from engine.valuation.forecasts import forecast_kind
from engine.valuation.values import model_in_force

_QUICK_INPUTS = ("r", "g", "high_growth")  # Nothing else in the sidebar depends on these.
LINK_TOO_LONG = "The scenarios are too long for a link, so it leaves them out. Save them as a file instead."
_EXAMPLE_NAMES = {example.assumptions: name for name, example in EXAMPLES.items()}


def draw(
    a: Assumptions,
    model: str | None = None,
    own_inputs: Callable[[Assumptions], object] | None = None,
) -> None:
    """The numbers that move the value come first. Call `draw_quick_fields` afterwards."""
    models, has_one_flow = {model, model_in_force(a)}, forecast_kind(a).STARTS_FROM_ONE_FLOW
    state.visit().quick_rows = []
    with st.sidebar:
        _actions()
        quick_fields("r", "g")
        with st.container(gap="xsmall"):
            if has_one_flow:
                fields("flow", "price")
                field("flow_is", label_visibility="collapsed")
            else:
                fields("price")
        with st.container():
            if own_inputs:
                own_inputs(a)
        with st.container(horizontal=True):
            field("model", value=model_in_force(a), width="content")
            field("basis", then=_say_what_the_flow_is, width="content")
        with st.container(gap="xsmall"):
            if "two_stage" in models or not has_one_flow:
                forecast_inputs.draw(a)
        with st.container(gap="xsmall"):
            if a.basis == "firm":
                ui.section("Debt, cash and shares", _claims, start_open=True)
            _later_year_and_earnings(a, shows_gordon="gordon" in models)
            ui.section("Cost of capital", _build_rate, start_open=a.rate_method != "typed")
            ui.section("Sector and economy", _sector_and_economy, start_open=a.inflation is not None)
        _examples(a)
        with st.container(horizontal=True, wrap=False):
            field("name")
            field("currency", width=90)


def is_outdated(drawn: Assumptions, now: Assumptions) -> bool:
    """Whether the sidebar, first drawn for `drawn`, needs more than its quick fields to show `now`."""
    as_drawn = {name: getattr(drawn, name) for name in _QUICK_INPUTS}
    return (
        changed(now, **as_drawn, rate_method=now.rate_method) != drawn
        or model_in_force(now) != model_in_force(drawn)
        or _example_name(now) != _example_name(drawn)
    )


def _later_year_and_earnings(a: Assumptions, *, shows_gordon: bool) -> None:
    titles = {}
    if shows_gordon and FIELDS["at_year"].used_when(a):
        titles["at_year"] = "later year"
    if a.basis == "share":
        titles["eps"] = "earnings"
    if titles:
        title, is_used = ", ".join(titles.values()).capitalize(), any(getattr(a, name) for name in titles)
        ui.section(title, partial(fields, *titles), start_open=is_used, key="Later year")


def _actions() -> None:
    with st.container(horizontal=True, gap="xsmall", key="actions"):
        if st.button("Load", icon=":material/upload:", help="A ticker, a DCF workbook or a table"):
            navigation.go("Load a company")
        ui.popover("Copy link", _link, icon=":material/link:")
        st.button(
            "Reset",
            on_click=_open,
            args=(DEFAULT_EXAMPLE,),
            help="Back to the first example. Scenarios are kept, and the browser's Back undoes it.",
        )


def _say_what_the_flow_is() -> None:
    a = state.current()
    flow = next(iter(usable(a, "flows") or ()), a.flow)
    if flow is None:
        return
    amount, unit = short_money(flow, a.currency), a.units.removesuffix("s").replace("one", "")
    if a.basis == "firm":
        now = (
            f"a firm's free cash flow of {amount} {unit}".strip()
            + ". Enter its own, with its debt and shares"
        )
    else:
        now = f"a dividend of {amount} a share. Enter the share's own"
    state.edit(f"The flow of {exact(flow)} now means {now}.")


def _sector_and_economy() -> None:
    fields("region")
    fields("sector", then=lambda: state.edit(industry=""))
    fields("inflation")
    fields("gdp_growth")
    fields("risk_free")
    fields("ronic")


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
