"""Gordon growth: one flow, growing at one rate for ever."""

from functools import partial

import pandas as pd
import streamlit as st

from dashboard import shell, ui
from dashboard.charts.base import Rule
from dashboard.charts.heatmap import value_heatmap
from dashboard.charts.plot import Point, Vertex, plot
from dashboard.inputs import fields
from dashboard.panels import bridge
from dashboard.text import money, plain
from engine import display
from engine.analysis.findings import findings
from engine.analysis.grids import growth_curve, value_grid
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label, need
from engine.tables import reports
from engine.valuation.equity import headline_label
from engine.valuation.gordon_figures import GordonFigures, gordon_figures

HOW_IT_WORKS = r"""
Each year's flow is the last one times 1 + g, and each is discounted by one more factor of 1 + r. That is a
geometric series, and it has a sum as long as g is below r:

$$\frac{D_1}{1+r} + \frac{D_1(1+g)}{(1+r)^2} + \dots = \frac{D_1}{r-g}$$

With earnings E₁, a company that never grew would be worth E₁ / r. The rest of the value is the present
value of its growth opportunities.

**It fits** a mature company with a steady payout, such as a utility, and the years after a forecast ends.
**It does not fit** a company that pays no dividends, or whose growth is erratic or faster than the
economy's. Use the Two-stage page for those.
"""


def optional_inputs(a: Assumptions) -> None:
    ui.section(
        "Later year, earnings" if a.basis == "share" else "Later year",
        partial(fields, "at_year", "eps"),
        start_open=bool(a.at_year or a.eps),
    )


def headline(a: Assumptions, found: GordonFigures) -> None:
    on = "on the price" if found.yield_is_on_price else "on the value"
    ui.figures(
        ui.Figure(f"Value at year {a.at_year}", money(a, found.value)) if a.at_year else None,
        ui.Figure(headline_label(a), money(a, found.headline), "today" if a.at_year else None),
        ui.gap_to_price(a, found.headline),
        ui.enterprise_value(a, found.present_value),
        ui.Figure(f"D{(a.at_year or 0) + 1}", money(a, found.next_flow), f"next {label(a, 'flow').lower()}"),
        ui.Figure(
            "Dividend yield" if a.basis == "share" else "Cash flow yield",
            display.percent(found.flow_yield),
            on,
        ),
        ui.Figure("Spread r − g", display.percent(found.spread)),
    )


def formula(a: Assumptions, found: GordonFigures) -> None:
    r, g = display.rate(need(a, "r")), display.rate(need(a, "g"))
    g = f"({g})" if g.startswith("-") else g
    year, spread = a.at_year or 0, f"({r} − {g})"
    steps = [
        f"D{year + 1} / (r − g)",
        f"{display.exact(found.next_flow)} / {spread}",
        f"**{money(a, found.value)}**",
    ]
    if a.d0:
        steps.insert(1, f"{display.exact(a.d0)} × (1 + {g}) / {spread}")
    today = f" Divided by (1 + {r}) to the power {year}, that is **{money(a, found.present_value)}** today, "
    today += f"without the flows of years 1 to {year}."
    st.markdown(f"Value = {' = '.join(steps)}.{today if year else ''}")
    if earnings := found.earnings:
        st.caption(
            f"Payout {display.percent(earnings.payout, 1)}, "
            f"justified forward P/E {display.times(earnings.forward_pe)}, "
            f"present value of growth opportunities {money(a, earnings.growth_opportunities)}."
        )


def curve(a: Assumptions) -> None:
    growth, values = growth_curve(a)
    marks: list[Vertex | Point | Rule] = [*map(Vertex, growth, values)]
    marks.append(Rule(need(a, "r"), f"No finite value from g = r = {display.rate(need(a, 'r'))}"))
    if found := if_possible(gordon_figures, a):
        marks.append(
            Point(need(a, "g"), found.headline, f"You: {display.short_money(found.headline, a.currency)}")
        )
    plot(
        marks,
        x=("percent", "Growth g"),
        y=("money", headline_label(a)),
        alt="Value rises ever faster with g and has no limit as g nears r.",
    )


def inputs_and_outputs(a: Assumptions) -> None:
    lines = [(line.item, line.shown, plain(line.unit)) for line in reports.gordon_lines(a)]
    table = pd.DataFrame(lines, columns=["Item", "Value", "Unit"])
    st.table(table, border="horizontal", hide_index=True, alt="The inputs and outputs, with their units")


def dividend_history(a: Assumptions) -> None:
    from dashboard.panels import dividend_history

    dividend_history.draw(a)


def answer(a: Assumptions) -> None:
    figures = gordon_figures(a)
    headline(a, figures)
    formula(a, figures)


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        "gordon tabs",
        {
            "Heatmap": partial(value_heatmap, model="gordon"),
            "Value against g": curve,
            "Inputs and outputs": inputs_and_outputs,
            **({"Bridge": partial(bridge.draw, model="gordon")} if a.basis == "firm" else {}),
            "Dividend history": dividend_history,
        },
    )


shell.page(
    "Gordon growth",
    inputs=optional_inputs,
    tables={
        "Inputs and outputs": lambda a: reports.lines_table(reports.gordon_lines(a)),
        "Heatmap": lambda a: reports.grid_table(value_grid(a, "gordon")),
        "Bridge": partial(reports.bridge_table, model="gordon"),
    },
    answer=answer,
    findings=partial(findings, model="gordon"),
    details=details,
    how_it_works=HOW_IT_WORKS,
)
