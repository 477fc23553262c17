"""Two-stage: a forecast, then a terminal value."""

import streamlit as st

from dashboard import shell, ui
from dashboard.live.maps import LiveMap
from dashboard.panels import bridge, other_model, year_by_year
from dashboard.text import amount, value
from engine import display
from engine.analysis import headlines
from engine.inputs.assumptions import Assumptions, usable
from engine.inputs.declaration import is_dated
from engine.tables import reports
from engine.valuation.break_evens import cross_check
from engine.valuation.flows import h_model_value
from engine.valuation.forecasts import forecast_kind
from engine.valuation.timing import stub
from engine.valuation.values import by_model, has_terminal_value, headline_value, valuation

MAP = LiveMap(headlines.two_stage, "two_stage")

HOW_IT_WORKS = r"""
Each forecast flow F is discounted on its own. Everything after the last year N is one terminal value, which
stands at year N and is discounted N years:

$$\sum_{t=1}^{N} \frac{F_t}{(1+r)^t} + \frac{F_N(1+g)}{(r-g)(1+r)^N}$$

From revenue, a firm's flow is its operating profit after tax, less the rise in revenue over sales to capital.
A fade steps growth, payout and the rate evenly to their stable values. An exit multiple replaces the
perpetuity with a sale, and the value driver makes growth pay for its reinvestment. Under mid-year timing,
flows and a perpetuity come half a year sooner, but a sale does not.

**It fits** a company that will grow fast, or lose money, for some years and then mature. **It does not
fit** one whose last forecast year is not yet typical: the terminal value repeats that year for ever. With
no dividends, value the firm's free cash flow instead.
"""


def in_words(a: Assumptions) -> None:
    case = by_model(a, "two_stage")
    sentences = [f"Before discounting, the terminal value is {amount(a, valuation(case).terminal_value)}."]
    if not has_terminal_value(case):
        sentences = ["Nothing after the last forecast year is counted."]
    growth, multiple = cross_check(case)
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
    if is_dated(a):
        sentences.append(f"Flows are discounted from their dates to {a.valuation_date}.")
    elif a.mid_year:
        sentences.append("Flows arrive mid-year.")
    if (fraction := stub(a)) < 1:
        counted = "is pro-rated" if a.prorate else "counts in full"
        sentences.append(
            f"The first period is a stub of {display.fixed(fraction, 3)} years, and its flow {counted}."
        )
    other_model.with_offer(a, "two_stage", " ".join(sentences))


def h_model(a: Assumptions) -> None:
    ui.figures(
        ui.Metric("Year by year", value(a, headline_value(by_model(a, "two_stage")))),
        ui.Metric("H-model", value(a, h_model_value(a))),
    )
    st.caption(
        f"The H-model approximates a fade that starts today and lasts the {a.fade_years} fade years. It "
        "ignores the years of high growth before the fade, the stable rate and the payout, so the two "
        "agree closely only without those. Set the fade in the sidebar."
    )


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        "two-stage tabs",
        {
            "Heatmap": MAP.draw,
            "Year by year": year_by_year.draw,
            **({"Bridge": bridge.draw} if a.basis == "firm" else {}),
            **({"H-model": h_model} if forecast_kind(a).STARTS_FROM_ONE_FLOW else {}),
        },
    )


shell.page(
    "Two-stage",
    model="two_stage",
    tables={**MAP.tables(), "Year by year": reports.schedule_table, "Bridge": reports.bridge_table},
    figures=lambda a: ui.headline(a, MAP.figures(a)),
    words=in_words,
    details=details,
    how_it_works=HOW_IT_WORKS,
)
