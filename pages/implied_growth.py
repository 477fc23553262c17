"""Implied growth: what a price, a terminal value or an exit multiple assumes."""

from functools import partial

import streamlit as st

from dashboard import shell, state, ui
from dashboard.inputs import field, fields
from dashboard.live.maps import LiveMap
from dashboard.loading.past import dividend_growth
from dashboard.panels import base_rates
from dashboard.text import MARKDOWN, amount, money, plain
from engine import display
from engine.analysis import headlines, verdict
from engine.analysis.base_rates import outside_view
from engine.analysis.grids import implied
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label, usable
from engine.inputs.declaration import FIELDS
from engine.tables import reports
from engine.valuation.break_evens import break_even, held_with_growth, solvable_inputs
from engine.valuation.equity import market_value
from engine.valuation.values import (
    MODELS,
    by_model,
    has_leftover_flow,
    model_in_force,
    rests_on_one_flow,
    what_it_assumes,
)

MAP = LiveMap(headlines.implied_growth, "implied")

HOW_IT_WORKS = r"""
Implied growth is the g at which the model meets the target. For Gordon's formula, from a value V
and the next flow or the last one:

$$g = r - \frac{D_1}{V} \qquad g = \frac{V r - D_0}{V + D_0}$$

For a firm, V is price × shares + net debt. With a forecast, V is what remains of the price after the
forecast years, and the flow is the forecast's last. For an exit multiple, V is the multiple times its metric.

**It fits** when you would rather judge the market's assumption than make your own. **It does not fit** a
company with fast growth ahead that the model leaves out: there the implied rate merely creeps up to r, so
look at the break-even high growth instead.
"""


def target_inputs(a: Assumptions) -> None:
    field("target", menu=True)
    fields("target_value")
    if a.target == "multiple":
        fields("multiple", "metric")


def figures(a: Assumptions) -> None:
    """Only the past growth of dividends is a fair match for growth for ever."""
    shown = list(MAP.figures(a))
    past = headlines.past_growth(a)
    if past and past.label not in [each.label for each in shown] and a.past_measure == "dividends":
        shown.append(past)
    ui.headline(a, shown, None if past else dividend_growth())


def in_words(a: Assumptions) -> None:
    if a.target == "price" and a.price is None:
        st.markdown("Enter a market price in the sidebar, or drag, to see the growth that it implies.")
        return
    _, name, calculate = implied(a)
    if a.target == "price" and (assumed := verdict.price_assumes(a, MARKDOWN)):
        st.markdown(assumed)
        if if_possible(calculate, a) is None:
            st.markdown(f"At your high growth, no single {name} meets the price.")
            return
    level, own = calculate(a), usable(a, name)
    show = display.times if name == "multiple" else display.percent
    target = f"the {FIELDS['target'].choices[a.target].lower()}"
    if a.target == "price" and a.basis == "firm":
        target = f"price × shares + net debt of {amount(a, market_value(a))}"
    if name == "multiple":
        needed = f"the exit multiple must be {show(level)}"
    elif rests_on_one_flow(a):
        needed = (
            f"the {label(a, 'flow').lower()} of {amount(a, a.flow)} must grow {show(level)} a year for ever"
        )
    else:
        needed = f"the flows after your forecast must grow {show(level)} a year for ever"
    is_counted = a.target != "price" or name in solvable_inputs(a)
    if not is_counted:
        needed += "; your valuation counts none of them"
    elif own is not None and show(own) != show(level):
        needed += f", which is {'more' if level > own else 'less'} than you assume"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"To justify {target}, {needed}.", width="stretch")
        if is_counted:
            st.button(
                f"Use as my {name}", on_click=partial(state.adopt, **{name: level}, **held_with_growth(a))
            )


def break_evens(a: Assumptions) -> None:
    market_value(a)  # Says why, if there is no price to meet.
    model = MODELS[model_in_force(a)]
    st.markdown(f"Each of these alone makes the {model} value equal the price of {money(a, a.price)}.")
    with st.container(horizontal=True):
        for name in solvable_inputs(a):
            with st.container(border=True, width=210), ui.explained():
                point = show_break_even(a, name)
                st.button(
                    f"Use this {label(a, name).lower()}", on_click=partial(state.adopt, **{name: point})
                )
    if rests_on_one_flow(a) and not has_leftover_flow(a):
        staged = by_model(a, "two_stage")
        st.markdown(f"Or start faster. The Two-stage page has {plain(what_it_assumes(staged))}.")
        st.markdown(verdict.price_assumes(staged, MARKDOWN))
        with st.container(border=True, width=210), ui.explained():
            point = show_break_even(staged, "high_growth")
            st.button("Use this high growth", on_click=start_faster, args=(point,))


def show_break_even(a: Assumptions, name: str) -> float:
    show, point = display.times if name == "multiple" else display.percent, break_even(a, name)
    st.metric(label(a, name), show(point), delta_description=f"now {show(getattr(a, name))}")
    return float(point)


def start_faster(high_growth: float) -> None:
    state.edit(model="two_stage")
    state.adopt("Every page now shows the Two-stage value.", high_growth=high_growth)


def details(a: Assumptions) -> None:
    panels = {"Heatmap": MAP.draw, "Break-evens": break_evens}
    has_base_rates = if_possible(outside_view, a) is not None
    ui.tabs(a, "implied tabs", panels | ({"Base rates": base_rates.draw} if has_base_rates else {}))


shell.page(
    "Implied growth",
    inputs=target_inputs,
    tables={**MAP.tables(), "Break-evens": reports.break_even_table},
    figures=figures,
    words=in_words,
    details=details,
    how_it_works=HOW_IT_WORKS,
)
