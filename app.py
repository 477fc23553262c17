"""Overview: what the company is worth, what that depends on, and what a reviewer would challenge."""

import streamlit as st

from dashboard import shell, state, ui
from dashboard.inputs import field, fields
from dashboard.panels import drivers
from dashboard.text import money
from engine import display, review
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.tables import reports
from engine.valuation.equity import headline_label, is_per_share, market_price, upside
from engine.valuation.values import MODELS, headline_value, lead_model

QUESTIONS = {
    "Gordon growth": "What is steady growth worth?",
    "Two-stage": "What if it grows faster first?",
    "Implied growth": "What does the price assume?",
    "Sector benchmarks": "Are my r and g sensible?",
}

HOW_IT_WORKS = """
Terminal value is most of a discounted cash flow valuation, and it rests on two guesses: the discount rate r
and the growth g. This page values your company by each model and then reviews the assumptions: g against
the economy, the spread r − g, the units, the payout, the exit multiple and your sector's range. The
break-evens, the tornado and the simulation use the lead model, which the sidebar sets.

**It fits** a going concern whose flows will settle into steady growth. **It does not fit** a company with
no prospect of positive flows, or one that is being wound up. A valuation with no warning can still be
wrong.
"""


def yardsticks() -> None:
    fields("gdp_growth")
    if state.current().rate_method == "typed":  # Otherwise it stands under Build r.
        fields("risk_free")
    fields("eps")
    fields("ronic")
    fields("region", "sector")


def own_inputs(a: Assumptions) -> None:
    field("model", value=lead_model(a))
    ui.section("Yardsticks of the review", yardsticks)


def figure(a: Assumptions, model: str) -> ui.Figure:
    value = if_possible(headline_value, a, model)
    gap = None if value is None else upside(value, market_price(a))
    notes = [] if is_per_share(a) else [headline_label(a).lower()]
    if gap is not None:
        notes.append(f"{display.percent(gap, 1, signed=True)} against the price")
    if model == "gordon" and a.at_year:
        notes.append(f"from year {a.at_year}, today")
    if model == "gordon" and a.forecast == "own":
        notes.append("on the sidebar's flow")
    note = "its page says why" if value is None else ", ".join(notes) or None
    return ui.Figure(f"{MODELS[model]} value", money(a, value), note)


def scenarios(a: Assumptions) -> None:
    from dashboard.panels import scenarios

    scenarios.draw(a)


def uncertainty(a: Assumptions) -> None:
    from dashboard.panels import uncertainty

    uncertainty.draw(a, lead_model(a))


def answer(a: Assumptions) -> None:
    lead, price, found = lead_model(a), market_price(a), review(a)
    ui.figures(
        *(figure(a, model) for model in sorted(MODELS, key=lambda model: model != lead)),
        ui.Figure("Market price", money(a, price)) if price else None,
    )
    ui.findings(found, quiet=False)
    st.markdown(drivers.summary(a, lead))
    if not any(finding.severity == "warning" for finding in found):
        st.markdown(":green[:material/check_circle:] None of the checks raises a warning.")


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        "overview tabs",
        {
            "Range of value": drivers.football_field,
            "What matters most": drivers.tornado,
            "Scenarios": scenarios,
            "Uncertainty": uncertainty,
        },
    )


def ways_on(_: Assumptions) -> None:
    row = st.container(horizontal=True, gap="small")
    for page, question in QUESTIONS.items():
        if row.button(question, type="tertiary", icon=":material/arrow_forward:"):
            st.switch_page(shell.PAGES[page])


shell.page(
    "Overview",
    inputs=own_inputs,
    tables={
        "Range by method": reports.ranges_table,
        "Tornado": reports.tornado_table,
        "Findings": reports.findings_table,
        "Scenarios": reports.scenarios_table,
        "Simulated percentiles": reports.percentiles_table,
    },
    header=lambda _: st.caption("Put a value on a company's cash flows for ever, then defend it."),
    answer=answer,
    findings=None,
    details=details,
    footer=ways_on,
    how_it_works=HOW_IT_WORKS,
)
