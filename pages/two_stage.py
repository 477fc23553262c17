"""Two-stage: a forecast, then a terminal value."""

from functools import partial

import streamlit as st

from dashboard import forecast_inputs, shell, ui
from dashboard.charts import base
from dashboard.charts.heatmap import value_heatmap
from dashboard.charts.plot import Column, plot
from dashboard.panels import bridge
from dashboard.text import money
from engine import display
from engine.analysis.findings import findings
from engine.analysis.grids import value_grid
from engine.formulas.discounting import Valuation
from engine.inputs.assumptions import Assumptions, usable
from engine.tables import reports
from engine.valuation.equity import amount_label, headline, headline_label
from engine.valuation.values import cross_check, h_model_value, headline_value, staged_valuation, stub

HOW_IT_WORKS = r"""
Each forecast flow F is discounted on its own. Everything after the last year N is one terminal value, which
stands at year N and is discounted N years:

$$\sum_{t=1}^{N} \frac{F_t}{(1+r)^t} + \frac{F_N(1+g)}{(r-g)(1+r)^N}$$

A fade steps growth, payout and the rate evenly to their stable values. An exit multiple replaces the
perpetuity with a sale, and the value driver makes growth pay for its reinvestment. Under mid-year timing,
flows and a perpetuity come half a year sooner, but a sale does not.

**It fits** a company that will grow fast, or lose money, for some years and then mature. **It does not
fit** one whose last forecast year is not yet typical: the terminal value repeats that year for ever. With
no dividends, value the firm's free cash flow instead.
"""


def split(a: Assumptions, valuation: Valuation) -> None:
    value = headline(a, valuation.value)
    share = display.percent(valuation.terminal_share if valuation.value > 0 else None, 1)
    ui.figures(
        ui.Figure(headline_label(a), money(a, value)),
        ui.gap_to_price(a, value),
        ui.enterprise_value(a, valuation.value),
        ui.Figure("Forecast years", money(a, valuation.pv_explicit), "present value"),
        ui.Figure("Terminal value", money(a, valuation.pv_terminal), "present value"),
        ui.Figure("Terminal share", share),
    )


def in_words(a: Assumptions, valuation: Valuation) -> None:
    sentences = [f"Before discounting, the terminal value is {money(a, valuation.terminal_value)}."]
    growth, multiple = cross_check(a)
    if growth is not None:
        sentences.append(
            f"An exit at {display.times(a.multiple)} implies growth of **{display.percent(growth)}**."
        )
    elif usable(a, "multiple") and usable(a, "metric"):
        sentences.append("No growth rate matches the exit multiple.")
    if multiple is not None:
        sentences.append(
            f"Growth of {display.percent(a.g)} implies an exit at **{display.times(multiple)}**."
        )
    if a.mid_year:
        sentences.append("Flows arrive mid-year.")
    if (fraction := stub(a)) < 1:
        counted = "is pro-rated" if a.prorate else "counts in full"
        sentences.append(
            f"The first period is a stub of {display.fixed(fraction, 3)} years, and its flow {counted}."
        )
    st.markdown(" ".join(sentences))


def year_by_year(a: Assumptions) -> None:
    colours = {"Flow": base.PALE_BLUE, "Present value": base.BLUE}
    marks = [
        Column(
            year.year + start, year.year + start + 0.4, amount, f"{series}: {display.money(amount)}", series
        )
        for year in staged_valuation(a).schedule.to_records()
        for series, start, amount in (("Flow", -0.4, year.flow), ("Present value", 0, year.present_value))
    ]
    if marks:
        alt = "Each year's flow and its present value. The table below has the figures."
        plot(marks, x=("year", "Year"), y=("money", amount_label(a, "Amount")), colours=colours, alt=alt)
    ui.table(reports.schedule_table(a), "Each year's flow, discount factor and present value")


def import_forecast(a: Assumptions) -> None:
    from dashboard.panels import forecast_import

    forecast_import.draw(a)


def h_model(a: Assumptions) -> None:
    ui.figures(
        ui.Figure("Year by year", money(a, headline_value(a, "two_stage"))),
        ui.Figure("H-model", money(a, h_model_value(a))),
    )
    st.caption(
        f"The H-model approximates a fade that starts today and lasts the {a.fade_years} fade years. It "
        "ignores the years of high growth before the fade, the stable rate and the payout, so the two "
        "agree closely only without those. Set the fade in the sidebar."
    )


def answer(a: Assumptions) -> None:
    valuation = staged_valuation(a)
    split(a, valuation)
    in_words(a, valuation)


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        "two-stage tabs",
        {
            "Heatmap": partial(value_heatmap, model="two_stage"),
            "Year by year": year_by_year,
            **({"Bridge": partial(bridge.draw, model="two_stage")} if a.basis == "firm" else {}),
            "Import": import_forecast,
        },
    )
    if a.forecast == "growth":
        ui.section("Compare with the H-model", partial(h_model, a))


shell.page(
    "Two-stage",
    inputs=forecast_inputs.draw,
    tables={
        "Year by year": reports.schedule_table,
        "Heatmap": lambda a: reports.grid_table(value_grid(a, "two_stage")),
        "Bridge": partial(reports.bridge_table, model="two_stage"),
    },
    answer=answer,
    findings=partial(findings, model="two_stage"),
    details=details,
    how_it_works=HOW_IT_WORKS,
)
