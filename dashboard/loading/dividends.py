"""A dividend history: yearly totals, D0 and past growth."""

import math
from typing import Any

import streamlit as st

from dashboard import downloads, shell, state, ui
from dashboard.charts.plot import Column, plot
from dashboard.loading.applying import with_dividend
from dashboard.loading.company import starting_point
from dashboard.loading.loaded_files import Loaded
from dashboard.loading.past import growth_figure, ignores_a_split
from dashboard.text import money, plain
from engine import display
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.fields import tidy
from engine.readers.dividends.read import DividendHistory
from engine.tables.table import Table, build
from engine.valuation.values import model_in_force


def draw(a: Assumptions, file: Loaded) -> None:
    history: DividendHistory = file.result
    annualised = history.annualised
    if annualised and math.isclose(annualised, history.d0 or 0):
        annualised = None
    ui.figures(
        ui.Metric("D0", money(a, history.d0), f"paid {history.frequency}"),
        ui.Metric("Annualised", money(a, annualised), "at the latest payment") if annualised else None,
        *(growth_figure(history, span) for span in history.growth),
    )
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.caption(f"D0 is {plain(history.d0_basis)}.")
        if history.d0:
            _offer(a, file, annualised)
    with right:
        _yearly(a, history)
    ui.section("Every payment", lambda: _payments(a, history))


def _offer(a: Assumptions, file: Loaded, annualised: float | None) -> None:
    history, span = file.result, 0
    d0 = history.d0
    with st.container(horizontal=True, gap="medium"):
        if annualised:
            options = {False: "Trailing", True: "Annualised"}
            d0 = annualised if _pick("Dividend to use", options, f"dividend {file.serial}") else d0
        if history.growth:
            span = _pick(
                "Past growth as high growth",
                {0: "No"} | {span: f"{span}-year" for span in history.growth},
                f"growth {file.serial} {list(history.growth)}",
                help="Past growth is no rate for ever. It applies to the first years, and g stays as it is.",
            )
    before, dropped = starting_point(a, file)
    if st.button("Use this dividend", type="primary"):
        after, effects = with_dividend(before, d0)
        notice = f"The last paid dividend is now {display.exact(d0)}. {dropped} {effects}"
        state.replace(changed(after, **_past(history)), notice)
        if span:
            _adopt_growth(history.growth[span], notice)
        shell.go("Gordon growth" if model_in_force(state.current()) == "gordon" else "Two-stage")


def _pick(title: str, options: dict[Any, str], key: str, **look: Any) -> Any:
    first = next(iter(options))
    return st.segmented_control(
        title, list(options), default=first, required=True, format_func=options.__getitem__, key=key, **look
    )


def _past(history: DividendHistory) -> dict[str, Any]:
    """For the link to carry. It has no room for a doubt, so growth across a possible split stays out."""
    if not history.growth or ignores_a_split(history):
        return {"past_growth": None}
    span = max(history.growth)
    return {"past_growth": tidy(history.growth[span]), "past_years": span, "past_measure": "dividends"}


def _adopt_growth(rate: float, notice: str) -> None:
    state.edit(model="two_stage")
    years = state.current().years
    lasting = f" for {display.count(years, 'year')}" if years is not None else ""
    state.adopt(f"{notice} High growth is {display.percent(rate)}{lasting}, then g.", high_growth=rate)


def _yearly(a: Assumptions, history: DividendHistory) -> None:
    if history.annual.empty:
        return
    annual = build({"Year": (history.annual.index, None), "Dividends": (history.annual.to_numpy(), "money")})
    plot(
        [
            Column(year - 0.4, year + 0.4, total, f"{year}: {display.money(total)}")
            for year, total in annual.frame.itertuples(index=False)
        ],
        x=("year", "Complete years"),
        y=("money", "Dividends per share"),
        alt="Total dividends in each complete year.",
    )
    downloads.single(a, "Yearly dividends", annual)


def _payments(a: Assumptions, history: DividendHistory) -> None:
    payments = history.payments.assign(date=history.payments["date"].astype(str))
    table = Table(payments.rename(columns=str.capitalize), {"Amount": "factor"})
    ui.table(table, "Each payment, and whether it is counted")
    downloads.single(a, "Payments", table)
