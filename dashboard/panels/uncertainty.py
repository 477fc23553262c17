"""The simulated distribution of the value."""

import math
from itertools import pairwise

import streamlit as st

from dashboard import text, ui
from dashboard.charts import base
from dashboard.charts.base import Rule
from dashboard.charts.plot import Column, plot
from dashboard.inputs import field
from engine import display
from engine.analysis.simulation import DRAWS, Simulation, simulate, uncertain_inputs
from engine.inputs.assumptions import Assumptions
from engine.valuation.equity import headline_label, market_price
from engine.valuation.values import MODELS, model_in_force


def draw(a: Assumptions) -> None:
    with st.container(), ui.explained():
        simulation = simulate(a)
        _figures(a, simulation)
        _histogram(a, simulation)
        lowest = ""
        if simulation.share_lowest:
            lowest = (
                f" Another {display.percent(simulation.share_lowest)} leave nothing to value, as when growth "
                "uses up all profit, and rank below all others."
            )
        st.caption(
            f"{DRAWS:,} draws of the {MODELS[model_in_force(a)]} value; the chart omits the far tails. "
            f"Draws with g ≥ r have no finite value and rank above all others, so there is no mean.{lowest}"
        )
    ranges = uncertain_inputs(a)
    correlation = ["correlation"] if "g" in ranges else []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in (*ranges.values(), *correlation, "seed"):
            field(name, width=165)


def _figures(a: Assumptions, simulation: Simulation) -> None:
    def percentile(title: str, percent: int) -> ui.Metric:
        value = simulation.percentile(percent)
        return ui.Metric(
            title, {math.inf: "No limit", -math.inf: "No value"}.get(value) or text.value(a, value)
        )

    chance = simulation.chance_above_price
    ui.figures(
        percentile("Median", 50),
        percentile("5th percentile", 5),
        percentile("95th percentile", 95),
        None if chance is None else ui.Metric("Chance above price", display.percent(chance, 1)),
        ui.Metric("Draws with g ≥ r", display.percent(simulation.share_at_pole)),
    )


def _histogram(a: Assumptions, simulation: Simulation) -> None:
    edges, shares = simulation.histogram()
    price = market_price(a)
    columns = [
        Column(
            low,
            high,
            share,
            f"{display.short_money(low)} to {display.short_money(high)}: {display.percent(share)}",
            "Below the price" if price and (low + high) / 2 < price else "Above the price" if price else "",
        )
        for (low, high), share in zip(pairwise(edges), shares, strict=True)
    ]
    rules = [
        Rule(value, f"{title} {display.short_money(value, a.currency)}")
        for title, value in (("Median", simulation.percentile(50)), ("Price", price))
        if value is not None and math.isfinite(value)
    ]
    plot(
        [*columns, *rules],
        x=("money", headline_label(a)),
        y=("percent", "Share of draws"),
        colours={"Below the price": base.ORANGE, "Above the price": base.BLUE} if price else None,
        alt="The distribution of the simulated values. Its percentiles are given above.",
    )
