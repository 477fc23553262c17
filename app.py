"""Overview: what the company is worth, what that depends on, and what a reviewer would challenge."""

import streamlit as st

from dashboard import shell, ui
from dashboard.live.maps import LiveMap
from dashboard.panels import bridge, drivers
from dashboard.text import MARKDOWN
from engine.analysis import headlines, verdict
from engine.inputs.assumptions import Assumptions
from engine.tables import reports

MAP = LiveMap(headlines.overview)

HOW_IT_WORKS = """
Terminal value is most of a discounted cash flow valuation, and it rests on two guesses: the discount rate r
and the growth g. Drag either one to see what the guess is worth. The review beside the heatmap checks g
against the economy, the spread r − g, the units, the payout, the exit multiple and your sector's range.
Every page shows the model that the sidebar sets.

**It fits** a going concern whose flows will settle into steady growth. **It does not fit** a company with
no prospect of positive flows, or one that is being wound up. A valuation with no warning can still be
wrong.
"""


def scenarios(a: Assumptions) -> None:
    from dashboard.panels import scenarios

    scenarios.draw(a)


def uncertainty(a: Assumptions) -> None:
    from dashboard.panels import uncertainty

    uncertainty.draw(a)


def details(a: Assumptions) -> None:
    ui.tabs(
        a,
        drivers.TABS,
        {
            "Heatmap": MAP.draw,
            "Range of value": drivers.football_field,
            "What matters most": drivers.tornado,
            **({"Bridge": bridge.draw} if a.basis == "firm" else {}),
            "Scenarios": scenarios,
            "Uncertainty": uncertainty,
        },
    )


shell.page(
    "Overview",
    tables={
        **MAP.tables(),
        "Range by method": reports.ranges_table,
        "Tornado": reports.tornado_table,
        "Bridge": reports.bridge_table,
        "Findings": reports.findings_table,
        "Scenarios": reports.scenarios_table,
        "Simulated percentiles": reports.percentiles_table,
    },
    figures=lambda a: ui.headline(a, MAP.figures(a)),
    words=lambda a: st.markdown("\n\n".join(verdict.paragraphs(a, MARKDOWN))),
    details=details,
    how_it_works=HOW_IT_WORKS,
)
