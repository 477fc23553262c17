"""A company's past years: the chart beside its proposal, and the tables below."""

import streamlit as st

from dashboard import ui
from dashboard.charts import base
from dashboard.charts.plot import Column, plot
from dashboard.text import plain
from engine import display
from engine.readers.filings.figure import LABELS, PER_SHARE
from engine.readers.filings.proposal import Proposal
from engine.tables.filings import growth_table, history_table, measure_title, scaled_history, sources_table

_LONGEST_TICK = 10_000


def chart(proposal: Proposal) -> None:
    """Of the figure whose growth starts the forecast."""
    record, units = proposal.figures.record, proposal.figures.units
    name = proposal.growth.measure if proposal.growth else proposal.basis.growth_measures[0]
    if not (series := scaled_history(record, name, units)):
        return
    if units == "millions" and name not in PER_SHARE and max(series.values()) >= _LONGEST_TICK:
        units, series = "billions", scaled_history(record, name, "billions")
    special = record.special_years if name == "dividend" else frozenset()
    colours = {"Regular": base.BLUE} | ({"With a special dividend": base.ORANGE} if special else {})

    def column(year: int, value: float) -> Column:
        kind = "With a special dividend" if year in special else "Regular"
        return Column(year - 0.4, year + 0.4, value, f"FY{year}: {display.money(value)}", kind)

    plot(
        [column(year, value) for year, value in series.items()],
        x=("year", "Fiscal year"),
        y=("money", measure_title(record, name, units)),
        alt=f"{LABELS[name]} in each fiscal year.",
        colours=colours,
    )
    rates = [f"{display.percent(rate, 1)} over {span} years" for span, rate in record.growth[name].items()]
    lines = [f"Yearly growth: {', '.join(rates)}."] if rates else []
    if record.remarks:
        lines.append("See Notes on the history.")
    st.caption(plain(" ".join(lines)))


def tables(proposal: Proposal) -> None:
    record = proposal.figures.record
    st.caption("On today's share basis. Free cash flow here is operating cash flow less capital spending.")
    ui.table(history_table(record, proposal.figures.units), "The company's figures in each fiscal year")
    ui.table(growth_table(record), "Compound yearly growth of each figure")

    def sources() -> None:
        columns = {
            "As filed": st.column_config.NumberColumn(format="localized"),
            "Link": st.column_config.LinkColumn(display_text="Open"),
        }
        frame = sources_table(record).frame
        st.dataframe(frame, column_config=columns, hide_index=True, alt="The fact behind each figure")

    ui.section("Sources of the history", sources)
