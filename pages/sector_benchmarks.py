"""Sector benchmarks: the user's r, yield, payout and multiple beside real peers."""

from functools import partial

import streamlit as st

from dashboard import shell, state, text, ui
from dashboard.inputs import field, fields, show
from dashboard.panels import industries
from dashboard.panels import peers as panels
from dashboard.text import plain
from engine import display
from engine.analysis import headlines, peers
from engine.analysis.peers import FIGURES, Peer
from engine.analysis.yardsticks import currency_words, dollar_caution
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label, usable
from engine.inputs.declaration import FIELDS
from engine.tables import peers as reports
from engine.valuation.values import headline_value

HOW_IT_WORKS = """
Each industry's figures are averages over its listed firms. A sector shows the median and the middle half of
its industries, each counting once whatever its size. Your trailing yield is the last dividend over the
price, and your implied multiple is your value over earnings, or for a firm the exit multiple that your
terminal value amounts to.

**It fits** as a check on r, and as a start for a company like its peers. **It does not fit** flows in another
currency than the US dollar, until you enter that currency's inflation. WACC and EV/EBITDA
mean little for banks and insurers, and no peer figure is a terminal growth rate.
"""


def own_inputs(a: Assumptions) -> None:
    fields("metric" if a.basis == "firm" else "eps")
    fields("inflation")


def select(a: Assumptions) -> peers.Selection:
    return peers.select(industries.benchmarks(), a)


def pick_peers(a: Assumptions) -> None:
    chosen = select(a)

    def choose_industry() -> None:
        found = peers.find(chosen.industries, st.session_state["industry"])
        state.edit(industry=found["name"] if found else "", sector=found["sector"] if found else a.sector)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        field("region", width=150)
        sectors = [peer["name"] for peer in chosen.sectors]
        field(
            "sector",
            value=chosen.sector and chosen.sector["name"],
            options=sectors,
            then=lambda: state.edit(industry=""),
            placeholder="All sectors",
            width=220,
        )
        if names := [peer["name"] for peer in chosen.industries if a.sector in (None, peer["sector"])]:
            show("industry", a.industry if a.industry in names else None)
            st.selectbox(
                "Industry",
                names,
                None,
                key="industry",
                on_change=choose_industry,
                placeholder="All",
                width=260,
            )
        st.button(
            "Use this industry" if chosen.industry else "Use this sector",
            type="primary",
            disabled=chosen.peer is None,
            on_click=use_peer,
            args=(chosen.peer,),
            help="Fills in r and beta from the peers that you pick. It does not set g.",
        )


def use_peer(peer: Peer) -> None:
    a = state.current()
    inputs = peers.adopted_inputs(a, peer)
    changes = [
        f"{label(a, name)} from {FIELDS[name].show(getattr(a, name)) or 'empty'} "
        f"to {FIELDS[name].show(round(value, 6))}"
        for name, value in inputs.items()
        if value != getattr(a, name)
    ]
    said = f"Changed {'; '.join(changes)}" if changes else "The inputs already match"
    state.adopt(f"{peer['name']}: {said}. Growth g is unchanged.", **inputs)


def figures(a: Assumptions) -> None:
    name = peers.rate_name(a)
    rate = next((each.middle for each in peers.positions(a, select(a)) if each.figure == name), None)
    [value], [caution] = if_possible(peers.values_at_rates, a, [rate]) or ([None], [""])
    ui.headline(
        a,
        headlines.overview(a)[:1],
        ui.Metric("Your r", display.percent(usable(a, "r"))),
        ui.Metric(
            f"Peers' {FIGURES[name].replace('Cost', 'cost')}", display.percent(rate), currency_words(a)
        ),
        ui.Metric("At the peers' rate", text.value(a, value), caution.partition(":")[0].lower() or None),
    )


def in_words(a: Assumptions) -> None:
    chosen = select(a)
    if dollar_caution(a):
        st.caption(
            ":material/info: The peers' rates are in US dollars. For flows in another currency, "
            "enter its inflation in the sidebar."
        )
    if a.industry and not chosen.industry:
        st.caption(f"{plain(a.industry)} is not loaded here, so its sector is shown. See All industries.")
    if chosen.peer and peers.is_thin_sample(chosen.peer):
        st.caption(f":material/info: A thin sample of {chosen.peer['firms']} firms: treat it with care.")
    headline_value(a)  # Says why, if there is no value.


def details(a: Assumptions) -> None:
    chosen = select(a)
    ui.tabs(
        a,
        "sector tabs",
        {
            "You and your peers": partial(panels.position_chart, chosen=chosen),
            "Ranking": partial(panels.ranking, group=chosen.group),
            "Implied growth": partial(panels.implied_growth, group=chosen.group),
            "Value at each rate": partial(panels.values_at_rates, group=chosen.group),
        },
    )


def source(a: Assumptions) -> None:
    st.caption(plain(reports.credit(select(a).sectors)))
    ui.section("All industries", industries.draw)


shell.page(
    "Sector benchmarks",
    inputs=own_inputs,
    tables={
        "Sectors": lambda a: reports.peers_table(select(a).sectors, quartiles=True),
        "Industries": lambda a: reports.peers_table(loaded) if (loaded := select(a).industries) else None,
        "Implied growth": lambda a: reports.growth_table(select(a).group),
        "Value at each rate": lambda a: reports.values_table(a, select(a).group),
        "Heatmap": lambda a: reports.heatmap_table(a, select(a).group, wide=True),
        "Heatmap as a list": lambda a: reports.heatmap_table(a, select(a).group),
    },
    header=pick_peers,
    figures=figures,
    words=in_words,
    details=details,
    footer=source,
    how_it_works=HOW_IT_WORKS,
)
