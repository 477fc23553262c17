"""Sector benchmarks: the user's r, yield, payout and multiple beside real peers."""

from functools import partial

import streamlit as st

from dashboard import shell, state, ui
from dashboard.inputs import field, fields, show
from dashboard.panels import industries
from dashboard.panels import peers as panels
from dashboard.text import money, plain
from engine import display
from engine.analysis import peers
from engine.analysis.findings import findings
from engine.analysis.peers import FIGURES, Peer
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label, usable
from engine.inputs.declaration import FIELDS
from engine.tables import peers as reports
from engine.valuation.values import MODELS, headline_value, lead_model

HOW_IT_WORKS = """
Each industry's figures are averages over its listed firms. A sector shows the median and the middle half of
its industries, each counting once whatever its size. Your yield is the last dividend over the price, and
your implied multiple is your value over earnings, or for a firm the exit multiple that your terminal value
amounts to.

**It fits** as a check on r, and as a start for a company like its peers. **It does not fit** flows in a
currency whose inflation is far from the US dollar's, unless you add the difference to r. WACC and EV/EBITDA
mean little for banks and insurers, and no peer figure is a terminal growth rate.
"""


def own_inputs(a: Assumptions) -> None:
    fields("metric" if a.basis == "firm" else "eps")
    fields("gdp_growth")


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
        f"to {FIELDS[name].show(value)}"
        for name, value in inputs.items()
        if value != getattr(a, name)
    ]
    typed = " r is now typed instead of built." if "r" in inputs and a.rate_method != "typed" else ""
    said = f"Changed {'; '.join(changes)}" if changes else "The inputs already match"
    state.edit(f"{peer['name']}: {said}.{typed} Growth g is unchanged.", **inputs)


def answer(a: Assumptions) -> None:
    chosen, name, model = select(a), peers.rate_name(a), lead_model(a)
    rate = next((each.middle for each in peers.positions(a, chosen) if each.figure == name), None)
    [value], [caution] = if_possible(peers.values_at_rates, a, [rate]) or ([None], [""])
    ui.figures(
        ui.Figure("Your r", display.percent(usable(a, "r"))),
        ui.Figure(f"Peers' {FIGURES[name].replace('Cost', 'cost')}", display.percent(rate), "in US dollars"),
        ui.Figure(f"{MODELS[model]} value", money(a, if_possible(headline_value, a, model)), "at your r"),
        ui.Figure("At the peers' rate", money(a, value), caution.partition(":")[0].lower() or None),
    )
    if a.industry and not chosen.industry:
        st.caption(f"{plain(a.industry)} is not loaded here, so its sector is shown. See All industries.")
    if chosen.peer and peers.is_thin_sample(chosen.peer):
        st.caption(f":material/info: A thin sample of {chosen.peer['firms']} firms: treat it with care.")
    headline_value(a, model)  # Says why, if there is no value.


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
        "Heatmap": lambda a: reports.heatmap_table(a, select(a).group),
    },
    header=pick_peers,
    answer=answer,
    findings=lambda a: findings(a, lead_model(a)),
    details=details,
    footer=source,
    how_it_works=HOW_IT_WORKS,
)
