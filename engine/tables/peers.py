"""The tables of the sector page. Each carries its source, edition and method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.peers import (
    FIGURES,
    MULTIPLES,
    Peer,
    column,
    is_thin_sample,
    market_implied_growth,
    rate_name,
    rates_grid,
    values_at_rates,
)
from engine.analysis.yardsticks import DOLLAR_INFLATION
from engine.display import rate
from engine.inputs.assumptions import Assumptions
from engine.sectors.names import SOURCE
from engine.tables.reports import grid_table, wide_grid_table
from engine.tables.table import Format, Table, build
from engine.valuation.equity import headline_label, market_price, upside


def credit(peers: Sequence[Peer]) -> str:
    currency = "are US dollar rates in every region"
    if "inflation" in peers[0]:
        inflation = f"{rate(peers[0]['inflation'])} against the dollar's {rate(DOLLAR_INFLATION)}"
        currency = f"are converted from US dollars, at inflation of {inflation}"
    return (
        f"{SOURCE}; {peers[0]['region']}, edition of {peers[0]['edition']}. A sector is the median and "
        "quartiles of its industries, grouped by a model-labelled mapping. "
        f"Cost of equity and WACC {currency}."
    )


def figure_format(figure: str) -> Format:
    return "number" if figure in (*MULTIPLES, "beta") else "percent"


def peers_table(peers: Sequence[Peer], *, quartiles: bool = False) -> Table:
    parts = {"": ""}
    if quartiles and "industries" in peers[0]:
        parts |= {"_q1": ", lower quartile", "_q3": ", upper quartile", "_n": ", industries"}
    figures = {
        title + words: (column(peers, figure + part), figure_format(figure))
        for figure, title in FIGURES.items()
        for part, words in parts.items()
    }
    return build(
        {
            "Peers": ([peer["name"] for peer in peers], None),
            "Firms": ([peer["firms"] for peer in peers], None),
            "Sample": (["Thin" if is_thin_sample(peer) else "" for peer in peers], None),
            **figures,
        },
        credit(peers),
    )


def growth_table(peers: Sequence[Peer]) -> Table:
    return build(
        {
            "Peers": ([peer["name"] for peer in peers], None),
            "Cost of equity": (column(peers, "cost_of_equity"), "percent"),
            FIGURES["dividend_yield"]: (column(peers, "dividend_yield"), "percent"),
            "Growth on dividends": (market_implied_growth(peers, "dividend_yield"), "percent"),
            "Yield with buybacks": (column(peers, "cash_yield"), "percent"),
            "Growth with buybacks": (market_implied_growth(peers, "cash_yield"), "percent"),
        },
        credit(peers),
    )


def values_table(a: Assumptions, peers: Sequence[Peer]) -> Table:
    name, price = rate_name(a), market_price(a)
    peers = [peers[at] for at in np.argsort(column(peers, name))]
    values, cautions = values_at_rates(a, column(peers, name))
    return build(
        {
            "Peers": ([peer["name"] for peer in peers], None),
            FIGURES[name]: (column(peers, name), "percent"),
            headline_label(a): (values, "money"),
            **({"Gap to price": (upside(values, price), "percent")} if price else {}),
            "Caution": (cautions, None),
        },
        credit(peers),
    )


def heatmap_table(a: Assumptions, peers: Sequence[Peer], *, wide: bool = False) -> Table:
    grid = rates_grid(a, peers)
    table = wide_grid_table(grid) if wide else grid_table(grid)
    if wide:
        table.frame.insert(0, "Peers", grid.rows.labels)
    return replace(table, source=credit(peers))
