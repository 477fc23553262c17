"""The charts and tables of the sector page."""

import math
from collections.abc import Sequence

import streamlit as st

from dashboard import ui
from dashboard.charts import base
from dashboard.charts.base import Rule
from dashboard.charts.heatmap import heatmap
from dashboard.charts.rows import Bar, Dot, Label, Mark, Tick, row_chart
from dashboard.text import plain
from engine import display
from engine.analysis import peers
from engine.analysis.peers import FIGURES, MULTIPLES, Peer
from engine.analysis.yardsticks import yardstick
from engine.inputs.assumptions import Assumptions, usable
from engine.tables import peers as reports
from engine.valuation.forecasts import forecast_kind

_IN_A_SENTENCE = {"cost_of_equity": "r", "wacc": "r", "dividend_yield": "trailing yield", "payout": "payout"}
_MISSING = {"dividend_yield": "a dividend", "payout": "earnings per share", "pe": "earnings per share"}
_MISSING |= {"ev_ebitda": "final-year EBITDA", "cost_of_equity": "r", "wacc": "r"}


def position_chart(a: Assumptions, chosen: peers.Selection) -> None:
    found = peers.positions(a, chosen)
    among = f"{a.region} {chosen.sector['name']} industries" if chosen.sector else f"{a.region} sectors"
    middle_name = "your industry" if chosen.industry else "median"
    verdicts = [
        f"your {_IN_A_SENTENCE.get(each.figure, 'implied ' + FIGURES[each.figure])} "
        f"of {each.show(each.own)} is **{each.verdict}**"
        for each in found
        if each.verdict
    ]
    if not forecast_kind(a).STARTS_FROM_ONE_FLOW:
        verdicts = [verdict.replace("trailing yield", "yield in year 1") for verdict in verdicts]
    if verdicts:
        listed = " and ".join(filter(None, [", ".join(verdicts[:-1]), verdicts[-1]]))
        st.markdown(f"Against the middle half of {plain(among)}, {listed} the range.")

    names, marks = [], list[Mark]()
    for row, each in enumerate(found):
        numbers = [number for number in each[1:] if number is not None and math.isfinite(number)]
        # Each row has its own scale, centred on the peers' range.
        centre = (each.low + each.high) / 2
        reach = max(*(abs(number - centre) for number in numbers), each.high - each.low, 1e-9)
        low, middle, high = ((number - centre) / reach for number in each[2:])
        names.append(
            FIGURES[each.figure] + (f" (enter {_MISSING[each.figure]} to compare)" * (each.own is None))
        )
        marks += [
            Bar(row, low, high, "Middle half of peers"),
            Label(
                row,
                0.0,
                f"{each.show(each.low)} to {each.show(each.high)}, {middle_name} {each.show(each.middle)}",
                "below",
            ),
            *(Label(row, edge, "", "left") for edge in (-1.0, 1.0)),
        ]
        if math.isfinite(middle):
            marks.append(Tick(row, middle))
        if each.own is not None:
            own = (each.own - centre) / reach
            marks += [Dot(row, own, "You"), Label(row, own, each.show(each.own), "above")]
    if marks:
        colours = {"Middle half of peers": base.PALE_BLUE, "You": base.ORANGE}
        alt = "Your figures beside the middle half of the peers. The sentence above says the same."
        row_chart(names, marks, scale="hidden", colours=colours, row_height=84, alt=alt)


def ranking(a: Assumptions, group: Sequence[Peer]) -> None:
    default = list(FIGURES).index(peers.rate_name(a))
    figure = st.selectbox("Rank by", list(FIGURES), default, FIGURES.__getitem__, width=240)
    is_rate = reports.figure_format(figure) == "percent"
    show = display.percent if is_rate else display.times if figure in MULTIPLES else display.fixed
    ranked = sorted((peer for peer in group if math.isfinite(peer[figure])), key=lambda peer: -peer[figure])
    r = usable(a, "r") if figure == peers.rate_name(a) else None
    edge = max(0.0, r or 0.0, *(peer[figure] for peer in ranked))
    marks: list[Mark] = [Rule(r, f"Your r {display.percent(r)}")] if r else []
    for row, peer in enumerate(ranked):
        value = peer[figure]
        series = "Chosen" if peer["name"] in (a.sector, a.industry) else "Others"
        marks += [Bar(row, 0.0, value, series), Label(row, edge, show(value), "right")]
    row_chart(
        [peer["name"] + " *" * peers.is_thin_sample(peer, figure) for peer in ranked],
        marks,
        scale="percent" if is_rate else "money",
        title=FIGURES[figure],
        colours={"Others": base.BLUE}
        | ({"Chosen": base.ORANGE} if any("Chosen" in mark for mark in marks) else {}),
        row_height=26,
        alt=f"Peers ranked by {FIGURES[figure]}. The table below has the figures.",
    )
    st.caption(
        f"An asterisk marks a thin sample: under {peers.MIN_FIRMS} firms, or a sector figure from under "
        f"{peers.MIN_INDUSTRIES} industries."
    )
    ui.table(reports.peers_table(group), "The figures of every peer")


def implied_growth(a: Assumptions, group: Sequence[Peer]) -> None:
    table = reports.growth_table(group)
    ranked = table.frame.sort_values("Growth on dividends", ascending=False)
    colours = {"Growth on dividends": base.BLUE, "Growth with buybacks": base.ORANGE}
    marks: list[Mark] = [
        Dot(row, growth, series)
        for series in colours
        for row, growth in enumerate(ranked[series])
        if math.isfinite(growth)
    ]
    economy = yardstick(a, "gdp_growth")
    for words, level in (("Your g", usable(a, "g")), ("Nominal GDP", economy and economy.rate)):
        if level is not None:
            marks.append(Rule(level, f"{words} {display.rate(level)}"))
    row_chart(
        list(ranked["Peers"]),
        marks,
        scale="percent",
        title="Growth for ever that prices imply",
        colours=colours,
        row_height=26,
        alt="The growth that each peer's prices imply. The table below has the figures.",
    )
    st.caption(
        "Growth above nominal GDP means that prices count on years of faster growth first. "
        "It is no terminal rate."
    )
    ui.table(table, "Yields and implied growth of every peer")


def values_at_rates(a: Assumptions, group: Sequence[Peer]) -> None:
    heatmap(a, peers.rates_grid(a, group), of_peers=True)
    ui.table(reports.values_table(a, group), "Your company valued at each peer's rate")
