"""Implied growth: what a price, a terminal value or an exit multiple assumes."""

from functools import partial

import streamlit as st

from dashboard import shell, state, ui
from dashboard.charts.heatmap import grid_settings, heatmap
from dashboard.inputs import field, fields
from dashboard.text import money
from dashboard.uploads import kept_result
from engine import display
from engine.analysis.findings import findings
from engine.analysis.grids import implied_growth_grid
from engine.inputs.assumptions import Assumptions, label, need, usable
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import tidy
from engine.tables import reports
from engine.valuation.break_evens import (
    TARGET_INPUTS,
    break_even,
    grows_the_forecast,
    growth_implied_by_target,
    solvable_inputs,
)
from engine.valuation.equity import headline_label, market_value
from engine.valuation.values import final_flow, headline_value

HOW_IT_WORKS = r"""
The Gordon formula can be solved for g. From a value V and the next flow, or the last one:

$$g = r - \frac{D_1}{V} \qquad g = \frac{V r - D_0}{V + D_0}$$

For a firm, V is price × shares + net debt. For an exit multiple it is the multiple times its metric, and
the flow is the forecast's last. With your own forecast, V is what remains of the price after the forecast
years. The two-stage model has no such formula, so it is solved numerically.

**It fits** when you would rather judge the market's assumption than make your own. **It does not fit** a
company with no dividends or with fast growth ahead: there the implied rate merely creeps up to r, so
reverse the two-stage model instead.
"""


def target_inputs(a: Assumptions) -> None:
    field("target", menu=True)
    fields("target_value")
    if a.target == "multiple":
        fields("multiple", "metric")
    if a.forecast == "growth":
        ui.section("Two-stage forecast", partial(fields, "high_growth", "years"))


def model_of(a: Assumptions) -> str:
    return "two_stage" if grows_the_forecast(a) else "gordon"


def adopt_button(name: str, value: float, words: str) -> None:
    st.button(words, key=f"adopt {words}", on_click=lambda: state.edit(**{name: tidy(value)}))


def past_growth() -> ui.Figure | None:
    """From a dividend history read on the Gordon page."""
    history = kept_result("dividends")
    if history is None or not history.growth:
        return None
    from dashboard.panels.dividend_history import growth_figure

    return growth_figure(history, max(history.growth))


def answer(a: Assumptions) -> None:
    g = usable(a, "g")
    if a.target == "price" and a.price is None:
        value = headline_value(a, model_of(a))
        ui.figures(ui.Figure(headline_label(a), money(a, value)), ui.Figure("Your g", display.percent(g)))
        st.info(
            "Enter a market price in the sidebar to see the growth that it implies.", icon=":material/edit:"
        )
        return

    implied, level = growth_implied_by_target(a), need(a, TARGET_INPUTS[a.target])
    ui.figures(
        ui.Figure("Implied growth", display.percent(implied), "a year, for ever"),
        ui.Figure("Your g", display.percent(g)),
        ui.Figure(
            FIELDS["target"].choices[a.target],
            display.times(level) if a.target == "multiple" else money(a, level),
        ),
        past_growth(),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(in_words(a, implied, g), width="stretch")
        adopt_button("g", implied, "Use as my g")


def in_words(a: Assumptions, implied: float, g: float | None) -> str:
    target = f"the {FIELDS['target'].choices[a.target].lower()},"
    if a.target == "price" and a.basis == "firm":
        target = f"price × shares + net debt of {money(a, market_value(a))},"
    if grows_the_forecast(a):
        flow = (
            f"the last forecast flow of {money(a, final_flow(a))}{', paid mid-year,' if a.mid_year else ''}"
        )
    else:
        flow = f"the {label(a, 'flow').lower()} of {money(a, a.flow)}"
    sentence = f"To justify {target} {flow} must grow {display.percent(implied)} a year for ever"
    if g is None or display.percent(g) == display.percent(implied):
        return sentence + "."
    return f"{sentence}, which is {'more' if implied > g else 'less'} than you assume."


def growth_heatmap(a: Assumptions) -> None:
    grid = None
    with ui.explained():
        grid = implied_growth_grid(a)
        heatmap(a, grid)
    grid_settings(grid)


def reverse(a: Assumptions) -> None:
    market_value(a)  # Says why, if there is no price to reverse.
    forecast = "your own flows" if a.forecast == "own" else f"{a.years} years of high growth"
    st.markdown(
        f"With {forecast}, each of these alone makes the Two-stage value equal the price of "
        f"{money(a, a.price)}."
    )
    names = solvable_inputs(a, "two_stage")
    for name, column in zip(names, st.columns(len(names)), strict=True):
        show = display.times if name == "multiple" else display.percent
        with column.container(border=True), ui.explained():
            point = break_even(a, "two_stage", name)
            st.metric(label(a, name), show(point), delta_description=f"yours is {show(getattr(a, name))}")
            adopt_button(name, point, f"Use this {label(a, name).lower()}")


def watchlist(a: Assumptions) -> None:
    from dashboard.panels import watchlist

    watchlist.draw(a)


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        "implied tabs",
        {"Heatmap": growth_heatmap, "Reverse the two-stage model": reverse, "Watchlist": watchlist},
    )


shell.page(
    "Implied growth",
    inputs=target_inputs,
    tables={
        "Heatmap": lambda a: reports.grid_table(implied_growth_grid(a)),
        "Two-stage reversed": reports.break_even_table,
    },
    answer=answer,
    findings=lambda a: findings(a, model_of(a)),
    details=details,
    how_it_works=HOW_IT_WORKS,
)
