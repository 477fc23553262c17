"""A company's filings as one proposal: the price, the value, and the button that applies it."""

import streamlit as st

from dashboard import shell, state, ui
from dashboard.loading import (
    filings_choices,
    filings_history,
    filings_price,
    filings_sources,
    loaded_files,
    ticker,
)
from dashboard.loading.filings_choices import Chosen
from dashboard.text import plain
from engine import display
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed
from engine.readers.filings import market
from engine.readers.filings.figure import day
from engine.readers.filings.proposal import Proposal
from engine.readers.filings.record import Record
from engine.valuation.equity import upside


def draw(a: Assumptions, record: Record) -> None:
    file = loaded_files.shown()
    key = f"filings {file and file.serial}"
    symbol = _warn_and_name(record)
    left, right = st.columns([3, 2], gap="large")
    # The choices stand below the proposal, which depends on them.
    chosen = filings_choices.draw(a, record, key)
    with left:
        price, price_fault = filings_price.draw(record, key, at_home=chosen.has_home_price)
        proposal = filings_choices.ask_for_the_rest(chosen.proposal, key)
        _answer(a, chosen._replace(proposal=proposal), symbol, price, price_fault, key)
    with right:
        filings_history.chart(proposal)
    ui.section("Figures and sources", lambda: filings_sources.figures(proposal, key))
    ui.section("Year by year", lambda: filings_history.tables(proposal))
    ui.section("Notes", lambda: st.markdown("\n".join(f"- {plain(note)}" for note in record.notes)))


def _warn_and_name(record: Record) -> str:
    """The ticker by which the company was found."""
    symbol, main = ticker.looked_up(record.cik)
    if record.age_warning:
        _warn(record.age_warning)
    if symbol != main:
        _warn(
            f"The figures are those of the company's common stock, listed as {main}. Check that one {symbol} "
            "is worth the same: it may be another class, or a preferred share."
        )
    return symbol


def _answer(a: Assumptions, chosen: Chosen, symbol: str, price: float | None, fault: str, key: str) -> None:
    """`fault` is what is wrong with the price. The value shown is that of what the button applies."""
    new, value, has_sound_price = None, None, not fault
    try:
        new = _applied(a, chosen, symbol, price)
        value = chosen.proposal.value(new)
    except ValuationError as error:
        fault = fault or str(error)
    can_apply = new is not None and has_sound_price

    with st.container(horizontal=True, border=True):
        st.metric("Value per share", _money(chosen.proposal, value), delta_description=_rates(new or a))
        if value is not None and price is not None:
            st.metric("Upside", display.percent(upside(value, price), 1, signed=True))
    st.markdown(_explanation(chosen, new))
    with st.container():  # Always there, so that the button stays mounted.
        if fault:
            _warn(fault)
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Use these figures", type="primary", disabled=not can_apply, key=f"{key} apply")
        st.caption("It replaces the company in the sidebar.")
    if pressed and new and can_apply:
        state.replace(new, _notice(a, new, chosen))
        shell.go("Overview")


def _applied(a: Assumptions, chosen: Chosen, symbol: str, price: float | None) -> Assumptions:
    new = chosen.proposal.applied(a, ticker=symbol, price=price)
    if chosen.sector:
        new = market.with_sector_rate(new, chosen.sector)
    return changed(new, scenarios=a.scenarios) if chosen.keeps_scenarios else new


def _explanation(chosen: Chosen, new: Assumptions | None) -> str:
    proposal = chosen.proposal
    figures, basis = proposal.figures, proposal.basis
    points = [
        basis.working(figures, new) if new else "",
        basis.bridge(figures),
        proposal.about_growth(),
        *figures.assumptions_about(basis.figure_names),
        figures.period.note,
        market.about_the_rate(new, chosen.sector) if new and chosen.sector else "",
    ]
    title = f"**{basis.title}, from the twelve months to {day(figures.period.period_end)}.**"
    return "\n- ".join([f"{title} {plain(chosen.why)}", *(plain(point) for point in points if point)])


def _notice(before: Assumptions, after: Assumptions, chosen: Chosen) -> str:
    proposal = chosen.proposal
    if chosen.sector:
        about_r = market.about_the_rate(after, chosen.sector)
    else:
        typed = "" if before.rate_method == "typed" else ", now typed instead of built"
        rate = "WACC" if after.basis == "firm" else "cost of equity"
        about_r = f"r stays {_rate(after.r)}{typed}: check that it is this company's {rate}."
    sentences = [f"Filled in from {after.filing}.", about_r]
    if proposal.basis.has_forecast:
        sentences.append(f"High growth of {_rate(after.high_growth)} is only a start.")
    else:
        sentences.append("The dividend here is what could be paid next year, not what was paid.")
    return " ".join([*sentences, *proposal.figures.assumptions_about(proposal.basis.figure_names)])


def _warn(message: str) -> None:
    st.warning(plain(message), icon=":material/warning:")


def _money(proposal: Proposal, amount: float | None) -> str:
    return plain(display.short_money(amount, proposal.figures.currency))


def _rates(a: Assumptions) -> str:
    r = _rate(a.r) if a.rate_method == "typed" else display.percent(a.r)
    return f"at r = {r} and g = {_rate(a.g)}"


def _rate(rate: float | None) -> str:
    return "empty" if rate is None else display.rate(rate)
