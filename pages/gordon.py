"""Gordon growth: one flow, growing at one rate for ever."""

import pandas as pd
import streamlit as st

from dashboard import shell, ui
from dashboard.charts.base import Rule
from dashboard.charts.plot import Point, Vertex, plot
from dashboard.live.maps import LiveMap
from dashboard.panels import bridge, other_model
from dashboard.text import amount, money, plain
from engine import display
from engine.analysis import headlines
from engine.analysis.grids import growth_curve
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, need
from engine.tables import reports
from engine.valuation.equity import headline_label
from engine.valuation.flows import final_flow, next_flow
from engine.valuation.forecasts import forecast_kind
from engine.valuation.gordon_figures import gordon_figures
from engine.valuation.values import (
    by_model,
    capitalising_rate,
    has_leftover_flow,
    headline_value,
    rests_on_one_flow,
    valuation,
)

MAP = LiveMap(headlines.gordon, "gordon")

HOW_IT_WORKS = r"""
Each year's flow is the last one times 1 + g, and each is discounted by one more factor of 1 + r. That is a
geometric series, and it has a sum as long as g is below r:

$$\frac{D_1}{1+r} + \frac{D_1(1+g)}{(1+r)^2} + \dots = \frac{D_1}{r-g}$$

With earnings E₁, a company that never grew would be worth E₁ / r. The rest of the value is the present
value of its growth opportunities. With your own forecast, the formula gives its terminal value.

**It fits** a mature company with a steady payout, such as a utility, and the years after a forecast ends.
**It does not fit** a company that pays no dividends, or whose growth is erratic or faster than the
economy's. Use the Two-stage page for those.
"""


def first_stable_flow(a: Assumptions, g: str) -> str:
    if a.terminal_flow:
        return display.exact(a.terminal_flow)
    if forecast_kind(a).GROWS_THE_LAST_FLOW:
        return f"{display.exact(final_flow(a))} × (1 + {g})"
    return f"year {forecast_kind(a).length(a) + 1}'s flow of {display.money(next_flow(a))}"


def in_words(a: Assumptions) -> None:
    case = by_model(a, "gordon")
    found = valuation(case)
    r, g = display.rate(capitalising_rate(case)), display.rate(need(a, "g"))
    g = f"({g})" if g.startswith("-") else g
    digits = f"{display.money(found.terminal_value)}, or " if a.basis == "firm" and a.units != "ones" else ""
    result = f"/ ({r} − {g}) = {digits}**{amount(a, found.terminal_value)}**"
    if not rests_on_one_flow(case):
        sentence = (
            f"Terminal value = {first_stable_flow(case, g)} {result}, worth "
            f"{amount(a, found.pv_terminal)} today. With the forecast years, that is "
            f"**{amount(a, found.value)}**."
        )
        other_model.with_offer(a, "gordon", sentence)
        return

    figures, year = gordon_figures(a), a.at_year or 0
    grown = f"{display.exact(a.d0)} × (1 + {g}) / ({r} − {g}) = " if a.d0 else ""
    sentence = f"Value = D{year + 1} / (r − g) = {grown}{display.exact(figures.next_flow)} {result}."
    if year:
        sentence += (
            f" Divided by (1 + {r}) to the power {year}, that is **{amount(a, found.value)}** today, "
            f"without the flows of years 1 to {year}."
        )
    if has_leftover_flow(a):
        sentence += " It rests on that single flow from the link, not on your forecast."
    elif earnings := figures.earnings:
        sentence += (
            f" Payout is {display.percent(earnings.payout, 1)}, the justified forward P/E "
            f"{display.times(earnings.forward_pe)}, and growth opportunities are worth "
            f"{money(a, earnings.growth_opportunities)}."
        )
    other_model.with_offer(a, "gordon", sentence)


def curve(a: Assumptions) -> None:
    case = by_model(a, "gordon")
    growth, values = growth_curve(case)
    pole = capitalising_rate(case)
    marks: list[Vertex | Point | Rule] = [*map(Vertex, growth, values)]
    marks.append(Rule(pole, f"No finite value from g = r = {display.rate(pole)}"))
    if (value := if_possible(headline_value, case)) is not None:
        marks.append(Point(need(a, "g"), value, f"Your g: {display.short_money(value, a.currency)}"))
    plot(
        marks,
        x=("percent", "Growth g"),
        y=("money", f"{headline_label(a)} by Gordon"),
        alt="Value rises ever faster with g and has no limit as g nears r.",
    )


def inputs_and_outputs(a: Assumptions) -> None:
    lines = [(line.item, line.shown, plain(line.unit)) for line in reports.gordon_lines(a)]
    table = pd.DataFrame(lines, columns=["Item", "Value", "Unit"])
    st.table(table, border="horizontal", hide_index=True, alt="The inputs and outputs, with their units")


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        "gordon tabs",
        {
            "Heatmap": MAP.draw,
            "Value against g": curve,
            "Inputs and outputs": inputs_and_outputs,
            **({"Bridge": bridge.draw} if a.basis == "firm" else {}),
        },
    )


shell.page(
    "Gordon growth",
    model="gordon",
    tables={
        **MAP.tables(),
        "Inputs and outputs": lambda a: reports.lines_table(reports.gordon_lines(a)),
        "Bridge": reports.bridge_table,
    },
    figures=lambda a: ui.headline(a, MAP.figures(a)),
    words=in_words,
    details=details,
    how_it_works=HOW_IT_WORKS,
)
