"""Sector benchmarks: the user's r, yield, payout and multiple beside real peers."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard import shell, state, ui
from dashboard.inputs import field, fields, show
from dashboard.panels import industries
from dashboard.panels import peers as panels
from dashboard.text import money, plain
from engine import display
from engine.appraisal import MODELS, headline_value, lead_model
from engine.assumptions import FIELDS, Assumptions, label, usable
from engine.errors import if_possible
from engine.findings import findings
from engine.sectors import peers, reports
from engine.sectors.peers import FIGURES, Peer


def own_inputs() -> None:
    fields("metric" if state.current().basis == "firm" else "eps")
    fields("gdp_growth")


def sectors_of(a: Assumptions) -> Sequence[Peer]:
    return industries.benchmarks().sectors[a.region]


def industries_of(a: Assumptions) -> Sequence[Peer]:
    return industries.benchmarks().industries.get(a.region, ())


def group_of(a: Assumptions) -> Sequence[Peer]:
    """All sectors, or once an industry is chosen, the industries of its sector."""
    chosen = peers.find(industries_of(a), a.industry)
    return (
        [peer for peer in industries_of(a) if peer["sector"] == chosen["sector"]] if chosen else sectors_of(a)
    )


def pick_peers() -> None:
    def choose_industry() -> None:
        found = peers.find(industries_of(a), st.session_state["industry"])
        state.edit(industry=found["name"], sector=found["sector"]) if found else state.edit(industry="")

    with st.container(horizontal=True, vertical_alignment="bottom"):
        field("region", width=150)
        names = [peer["name"] for peer in sectors]
        field(
            "sector",
            options=names,
            then=lambda: state.edit(industry=""),
            placeholder="All sectors",
            width=240,
        )
        if choices := [peer["name"] for peer in industries_of(a) if a.sector in (None, peer["sector"])]:
            show("industry", a.industry if a.industry in choices else None)
            st.selectbox(
                "Industry",
                choices,
                None,
                key="industry",
                on_change=choose_industry,
                placeholder="All",
                width=260,
            )
        st.button(
            "Use this industry" if industry else "Use this sector",
            type="primary",
            disabled=peer is None,
            on_click=use_peer,
            args=(peer,),
            help="Fills in r and beta from the peers that you pick. It does not set g.",
        )


def use_peer(chosen: Peer) -> None:
    now = state.current()
    inputs = peers.adopted_inputs(now, chosen)
    changes = [
        f"{label(now, name)} from {FIELDS[name].show(getattr(now, name)) or 'empty'} "
        f"to {FIELDS[name].show(value)}"
        for name, value in inputs.items()
        if value != getattr(now, name)
    ]
    typed = " r is now typed instead of built." if "r" in inputs and now.rate_method != "typed" else ""
    said = f"Changed {'; '.join(changes)}" if changes else "The inputs already match"
    state.edit(f"{chosen['name']}: {said}.{typed} Growth g is unchanged.", **inputs)


def headline() -> None:
    name, model = peers.rate_name(a), lead_model(a)
    rate = next((each.middle for each in positions if each.figure == name), None)
    [value], [caution] = if_possible(peers.values_at_rates, a, [rate]) or ([None], [""])
    ui.figures(
        ui.Figure("Your r", display.percent(usable(a, "r"))),
        ui.Figure(f"Peers' {FIGURES[name].replace('Cost', 'cost')}", display.percent(rate), "in US dollars"),
        ui.Figure(f"{MODELS[model]} value", money(a, if_possible(headline_value, a, model)), "at your r"),
        ui.Figure("At the peers' rate", money(a, value), caution.partition(":")[0].lower() or None),
    )
    headline_value(a, model)  # Says why, if there is no value.
    if a.industry and not industry:
        st.caption(
            f"{plain(a.industry)} is not loaded here, so its sector is shown. See All industries below."
        )
    if peer and peers.is_thin_sample(peer):
        st.caption(f":material/info: A thin sample of {peer['firms']} firms: treat these figures with care.")


def you_and_peers() -> None:
    among = f"{a.region} {a.sector} industries" if peers.find(sectors, a.sector) else f"{a.region} sectors"
    panels.position_chart(positions, among, "your industry" if industry else "median")


a = shell.start(
    "Sector benchmarks",
    own_inputs,
    {
        "Sectors": lambda a: reports.peers_table(sectors_of(a), quartiles=True),
        "Industries": lambda a: reports.peers_table(industries_of(a)) if industries_of(a) else None,
        "Implied growth": lambda a: reports.growth_table(group_of(a)),
        "Value at each rate": lambda a: reports.values_table(a, group_of(a)),
        "Heatmap": lambda a: reports.heatmap_table(a, group_of(a)),
    },
)
sectors, group = sectors_of(a), group_of(a)
industry = peers.find(industries_of(a), a.industry)
peer = industry or peers.find(sectors, a.sector)
positions = peers.positions(a, sectors, industry)

pick_peers()
with ui.explained():
    headline()
ui.findings(findings(a, lead_model(a)))

ui.tabs(
    {
        "You and your peers": you_and_peers,
        "Ranking": partial(panels.ranking, a, group),
        "Implied growth": partial(panels.implied_growth, a, group),
        "Value at each rate": partial(panels.values_at_rates, a, group),
    },
    key="sector tabs",
)
st.caption(plain(reports.credit(sectors)))
ui.section("All industries", industries.draw)
ui.how_this_works(
    """
Each industry's figures are averages over its listed firms. A sector shows the median and the middle half of
its industries, each counting once whatever its size. Your yield is the last dividend over the price, and
your implied multiple is your value over earnings, or for a firm the exit multiple that your terminal value
amounts to.

**It fits** as a check on r, and as a start for a company like its peers. **It does not fit** flows in a
currency whose inflation is far from the US dollar's, unless you add the difference to r. WACC and EV/EBITDA
mean little for banks and insurers, and no peer figure is a terminal growth rate.
"""
)
