"""A company's filed figures as a proposal: the basis, what to add to it, and applying it."""

import math
from dataclasses import replace

import streamlit as st

from dashboard import shell, state, ui
from dashboard.charts import base
from dashboard.charts.plot import Column, plot
from dashboard.loading import filings_sources, loaded_files, ticker
from dashboard.panels import industries
from dashboard.text import plain
from engine import display
from engine.analysis import peers
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed, problem
from engine.inputs.fields import tidy
from engine.readers.filings.company import LABELS, MEASURES, Filings
from engine.readers.filings.proposal import Growth, Proposal
from engine.tables.filings import measure_title, scaled_history

_BASES = {"firm": "Free cash flow", "share": "Dividends"}


def draw(a: Assumptions, filings: Filings) -> None:
    file = loaded_files.shown()
    key = f"filings {file and file.serial}"
    corrections: filings_sources.Corrections = st.session_state.setdefault(f"{key} corrections", {})
    symbol, main = ticker.looked_up(filings.cik)
    warnings = list(filings.warnings)
    if symbol != main:
        warnings.append(
            f"The figures are those of the company's common stock, listed as {main}. Check that one {symbol} "
            "is worth the same: it may be another class, or a preferred share."
        )
    for warning in warnings:
        st.warning(plain(warning), icon=":material/warning:")

    left, right = st.columns([6, 5], gap="large")
    with left:
        proposal = _choose_flow(Proposal(filings, corrections=corrections), key)
        if (
            proposal.basis == "share"
            and filings.figures["dividend"].estimate
            and "dividend" not in corrections
        ):
            st.markdown(plain(filings.figures["dividend"].note))
            filings_sources.offer_estimate(proposal, corrections, "dividend", key)
        _apply(a, proposal, symbol, key)
    with right:
        _chart(proposal, key)
    ui.tabs(
        a,
        "filings tabs",
        {
            "Figures and sources": lambda _: filings_sources.figures(proposal, corrections, key),
            "Year by year": lambda _: filings_sources.history(proposal),
            "Notes": lambda _: filings_sources.notes(proposal),
        },
    )


def _choose_flow(proposal: Proposal, key: str) -> Proposal:
    fit = proposal.fit()
    basis = st.segmented_control(
        "Value it on",
        list(_BASES),
        # From the figures as filed, so that a correction does not switch the basis under the user.
        default=Proposal(proposal.filings).starting_basis(),
        format_func=_BASES.__getitem__,
        required=True,
        key=f"{key} basis",
        persist_state="session",
    )
    proposal = replace(proposal, basis=basis or "firm")
    if fit.basis:
        st.markdown(plain(fit.why))
    else:
        st.warning(plain(fit.why), icon=":material/warning:")
    headline = st.container(gap="xsmall")

    def tick(name: str, words: str, why: str | None = None) -> bool:
        return st.checkbox(words, key=f"{key} {name}", help=why, wrap=True, persist_state="session")

    if proposal.basis == "firm" and (pay := proposal.value("stock_pay")):
        why = "Operating cash flow does not count it as a cost, but it dilutes the shareholders."
        deduct = tick("less stock pay", f"Deduct stock-based pay of {_money(proposal, pay)}", why)
        proposal = replace(proposal, less_stock_pay=deduct)
    if average := proposal.average():
        words = f"The last year is unusual: use the three-year average, {_money(proposal, average)}"
        proposal = replace(proposal, averaged=tick(f"average {proposal.basis}", words))
    with headline:
        ui.figures(*_figures(proposal))
        if workings := proposal.workings():
            st.caption(plain(workings))
        if proposal.basis == "share" and proposal.filings.fiscal_year in proposal.filings.special_years:
            st.warning("The last dividend jumped. If it holds a special one, correct it to the regular rate.")
    return proposal


def _figures(proposal: Proposal) -> list[ui.Figure]:
    year = f"FY{proposal.filings.fiscal_year}"
    when = "three-year average" if proposal.averaged else year
    if proposal.basis == "share":
        return [
            ui.Figure("Dividend", _money(proposal, proposal.flow()), when),
            ui.Figure("EPS", _money(proposal, proposal.value("eps")), year),
        ]
    return [
        ui.Figure("Flow to the firm", _money(proposal, proposal.flow()), when),
        ui.Figure("Debt less cash", _money(proposal, proposal.net_debt()), f"end of {year}"),
        ui.Figure("Shares", display.short_money(proposal.value("shares"), below=1e3), "latest"),
    ]


def _apply(a: Assumptions, proposal: Proposal, symbol: str, key: str) -> None:
    filings = proposal.filings
    is_foreign = filings.report.is_foreign or filings.currency != "USD"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        price = st.number_input(
            f"Price of one {'ordinary ' * is_foreign}share ({filings.currency})",
            value=None,
            format="%g",
            step=1.0,
            placeholder="Optional",
            help="Filings hold no price. With one, you see the gap to it and the growth that it implies.",
            key=f"{key} price",
            persist_state="session",
        )
        sector, rate = _sector_rate(a, proposal, key)
    growth = _high_growth(proposal, key)
    keep = bool(a.scenarios) and st.checkbox("Keep my saved scenarios", key=f"{key} scenarios")
    try:
        new = proposal.applied(a, ticker=symbol, price=price, high_growth=growth)
        if why := problem(new, "price"):
            raise ValuationError(why)
    except ValuationError as error:
        st.error(plain(str(error)), icon=":material/error:")
        st.button("Use these figures", type="primary", disabled=True, key=f"{key} apply")
        return
    new = changed(
        new, scenarios=a.scenarios if keep else (), **({"sector": sector, "r": rate} if sector else {})
    )
    if missing := proposal.missing():
        st.warning(f"Still empty: {', '.join(missing)}. Type them below, or later in the sidebar.")
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Use these figures", type="primary", key=f"{key} apply")
        st.caption(f"It replaces the company in the sidebar. Growth g stays {_rate(a.g)}.")
    if pressed:
        state.replace(new, _notice(a, new))
        shell.go("Overview")


def _sector_rate(a: Assumptions, proposal: Proposal, key: str) -> tuple[str | None, float | None]:
    seen_as = proposal.carried_over(a)
    name = peers.rate_name(seen_as)
    sectors = peers.select(industries.benchmarks(), seen_as).sectors
    rates = {peer["name"]: tidy(peer[name]) for peer in sectors if math.isfinite(peer[name])}
    sector = st.selectbox(
        f"r from a sector's {peers.FIGURES[name].replace('Cost', 'cost')}",
        list(rates),
        None,
        lambda each: f"{each}: {display.percent(rates[each])}",
        placeholder=f"No, keep {_rate(a.r)}",
        help=f"The median of the sector's industries, region {a.region}. Filings name no sector.",
        key=f"{key} sector",
        persist_state="session",
    )
    if sector and proposal.currency != "$" and seen_as.inflation is None:
        st.caption(
            f"This is a US dollar rate. To convert it, enter the inflation of {proposal.filings.currency} on "
            "the Sector benchmarks page, and take the rate there."
        )
    return sector, rates.get(sector)


def _high_growth(proposal: Proposal, key: str) -> Growth | None:
    offered = {
        f"{LABELS[each.measure]}, past {each.years} years: {display.percent(each.rate)}": each
        for each in proposal.past_growths()
    }
    if not offered:
        return None
    chosen = st.selectbox(
        "Past growth as high growth",
        list(offered),
        None,
        placeholder="No, grow at g from the start",
        help="It applies for five years, on the Two-stage page. No company keeps its past growth for ever.",
        key=f"{key} growth {proposal.basis}",
        persist_state="session",
    )
    return offered[chosen] if chosen else None


def _notice(before: Assumptions, after: Assumptions) -> str:
    rate = "WACC" if after.basis == "firm" else "cost of equity"
    if after.sector:
        about_r = f"r is {_rate(after.r)}, the {rate} of {after.sector}."
    else:
        typed = "" if before.rate_method == "typed" else ", now typed instead of built"
        about_r = f"r stays {_rate(after.r)}{typed}: check that it is this company's {rate}."
    high = f" High growth is {_rate(after.high_growth)}, from the past." if after.model == "two_stage" else ""
    return (
        f"Filled in from {after.filing}, and cleared the previous company. {about_r} "
        f"g stays {_rate(after.g)}.{high}"
    )


def _chart(proposal: Proposal, key: str) -> None:
    filings = proposal.filings
    series = {name: found for name in MEASURES if (found := scaled_history(filings, name, proposal.units))}
    if not series:
        return
    own = "dividend" if proposal.basis == "share" else "free_cash_flow"
    name = st.segmented_control(
        "History",
        list(series),
        default=own if own in series else next(iter(series)),
        format_func=LABELS.__getitem__,
        required=True,
        key=f"{key} history {proposal.basis}",
    ) or next(iter(series))
    special = filings.special_years if name == "dividend" else frozenset()
    colours = {"Regular": base.BLUE} | ({"With a special dividend": base.ORANGE} if special else {})
    kinds = list(colours)
    plot(
        [
            Column(year - 0.4, year + 0.4, value, f"FY{year}: {display.money(value)}", kinds[year in special])
            for year, value in series[name].items()
        ],
        x=("year", "Fiscal year"),
        y=("money", measure_title(filings, name, proposal.units)),
        alt=f"{LABELS[name]} in each fiscal year.",
        colours=colours,
    )
    rates = [f"{display.percent(rate, 1)} over {span} years" for span, rate in filings.growth[name].items()]
    lines = [f"Yearly growth: {', '.join(rates)}."] if rates else []
    if name == "free_cash_flow":
        lines.append("Before interest is added back.")
    if filings.remarks:
        lines.append("See Notes on the history.")
    st.caption(plain(" ".join(lines)))


def _money(proposal: Proposal, amount: float | None) -> str:
    return plain(display.short_money(amount, proposal.currency, below=1e5))


def _rate(rate: float | None) -> str:
    return "empty" if rate is None else display.rate(rate)
