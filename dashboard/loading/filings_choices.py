"""The choices behind a company's proposal. Each is already made, and can be changed."""

import math
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from dashboard.loading import filings_sources
from dashboard.panels import industries
from dashboard.text import plain
from engine import display
from engine.analysis import peers
from engine.inputs.assumptions import Assumptions
from engine.inputs.fields import tidy
from engine.readers.filings.bases import BASES, DIVIDENDS, FREE_CASH_FLOW, REVENUE, Basis
from engine.readers.filings.figure import LABELS
from engine.readers.filings.proposal import Growth, Proposal, bases_for, fit, past_growths, propose
from engine.readers.filings.record import Record
from engine.readers.filings.reviewed import Reviewed

_STEADY = "None: grow at g from the start"


class Chosen(NamedTuple):
    proposal: Proposal
    why: str  # Why this basis, where that needs saying.
    sector: peers.Peer | None
    has_home_price: bool
    keeps_scenarios: bool


def draw(a: Assumptions, record: Record, key: str) -> Chosen:
    # From the figures as filed, so that a correction does not switch the basis under the user.
    proposed = fit(Reviewed(record))
    st.subheader("Choices", anchor=False)
    with st.container(horizontal=True, gap="medium"):
        basis = _basis(record, proposed.basis, key)
        figures = _period(record, key)
    with st.container(horizontal=True, gap="medium"):
        growth = _growth(record, basis, key)
        sector = _sector(a, Proposal(figures, basis, growth), key)
    with st.container(gap="xsmall"):
        figures = _flow(figures, basis, key)
        at_home = record.is_foreign and _tick("I have the price in the home market", f"{key} at home")
        keeps = bool(a.scenarios) and _tick("Keep my saved scenarios", f"{key} scenarios")
    why = proposed.why if basis is proposed.basis else ""
    return Chosen(Proposal(figures, basis, growth), why, sector, at_home, keeps)


def ask_for_the_rest(proposal: Proposal, key: str) -> Proposal:
    """Beside the price, whatever the filings cannot give on this basis."""
    figures = proposal.figures
    for name in propose(replace(figures, corrections={}), proposal.basis).missing():
        filings_sources.row(figures, name, key, place="asked", shows_sources=False)
    if proposal.basis is DIVIDENDS and figures.may_hold_a_special_dividend():
        st.warning("The last dividend jumped. If it holds a special one, correct it to the regular rate.")
    if proposal.basis is not REVENUE:
        return proposal
    percent = st.number_input(
        "Target margin (%)",
        value=None,
        format="%g",
        step=1.0,
        help="The operating margin that the company will reach in five years. Empty means no change.",
        key=f"{key} target margin",
        persist_state="session",
        width=260,
    )
    target = None if percent is None else tidy(percent / 100)
    return replace(proposal, figures=replace(figures, target_margin=target))


def _basis(record: Record, proposed: Basis, key: str) -> Basis:
    chosen = st.segmented_control(
        "Value it on",
        [basis.key for basis in bases_for(record)],
        default=proposed.key,
        format_func=lambda name: BASES[name].title,
        required=True,
        key=f"{key} basis",
        persist_state="session",
    )
    return BASES[chosen] if chosen else proposed


def _period(record: Record, key: str) -> Reviewed:
    options = ["Last twelve months", f"Fiscal year {record.fiscal_year}"]
    chosen = None
    if record.trailing.period_end != record.year_end:
        chosen = st.segmented_control(
            "Figures of",
            options,
            default=options[0],
            required=True,
            key=f"{key} period",
            persist_state="session",
        )
    figures = Reviewed(record, uses_fiscal_year=chosen == options[1])
    return replace(figures, corrections=filings_sources.corrections_to(figures, key))


def _growth(record: Record, basis: Basis, key: str) -> Growth | None:
    offered = {_title(each): each for each in past_growths(record, basis)}
    if not (offered and basis.has_forecast):
        return None
    chosen = st.selectbox(
        "High growth",
        [*offered, _STEADY],
        help="You can type any other rate in the sidebar afterwards.",
        key=f"{key} growth {basis.key}",
        persist_state="session",
        width=400,
    )
    return offered.get(chosen)


def _title(growth: Growth) -> str:
    rate = display.percent(growth.rate, 1)
    held = f"{display.rate(growth.held)}, held from {rate}" if growth.is_held_back else rate
    return f"{LABELS[growth.measure]}, past {growth.years} years: {held}"


def _sector(a: Assumptions, proposal: Proposal, key: str) -> peers.Peer | None:
    seen_as = proposal.carried_over(a)
    every = peers.select(industries.benchmarks(), seen_as).sectors
    sectors = {peer["name"]: peer for peer in every if math.isfinite(peer["cost_of_equity"])}
    place = st.container(width=400)
    name = place.selectbox(
        "r from a sector's cost of equity",
        list(sectors),
        None,
        lambda each: f"{each}: {display.percent(sectors[each]['cost_of_equity'])}",
        placeholder="No, keep my r",
        help=f"The median of the sector's industries, region {a.region}. A firm's WACC blends it with the "
        "company's own debt. Filings name no sector.",
        key=f"{key} sector",
        persist_state="session",
    )
    if name and proposal.figures.currency != "$" and seen_as.inflation is None:
        place.caption(
            "This is a US dollar rate. To convert it, apply the figures, enter the currency's inflation on "
            "the Sector benchmarks page, and come back here."
        )
    return sectors.get(name)


def _flow(figures: Reviewed, basis: Basis, key: str) -> Reviewed:
    if basis is FREE_CASH_FLOW and (pay := figures.value("stock_pay")):
        why = "Operating cash flow does not count it as a cost, but it dilutes the shareholders."
        deducts = _tick(f"Deduct stock-based pay of {figures.money(pay)}", f"{key} less stock pay", why)
        figures = replace(figures, less_stock_pay=deducts)
    if average := basis.average(figures):
        words = f"The last year is unusual: use the three-year average, {figures.money(average)}"
        figures = replace(figures, averaged=_tick(words, f"{key} average {basis.key}"))
    return figures


def _tick(words: str, key: str, why: str | None = None) -> bool:
    return st.checkbox(plain(words), key=key, help=why, wrap=True, persist_state="session")
