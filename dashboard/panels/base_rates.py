"""How fast large companies have grown their sales, with the user's forecast and the price's marked."""

from itertools import pairwise

import streamlit as st

from dashboard.charts.base import Rule
from dashboard.charts.plot import Column, plot
from engine.analysis import base_rates
from engine.analysis.verdict import priced_view
from engine.display import percent, rate
from engine.inputs.assumptions import Assumptions


def draw(a: Assumptions) -> None:
    own = base_rates.outside_view(a)
    if own is None:
        return
    st.markdown(f"Your forecast grows **{own.growth_in_words}**. {own.share_in_words}")
    edges, shares = base_rates.distribution(a, own.years)
    bands = [f"{percent(low, 1)} to {percent(high, 1)}" for low, high in pairwise(edges)]
    bands[0], bands[-1] = f"Under {percent(edges[1], 1)}", f"Over {percent(edges[-2], 1)}"
    columns = [
        Column(low, high, share, f"{band}: {percent(share, 1)} of companies")
        for (low, high), share, band in zip(pairwise(edges), shares, bands, strict=True)
    ]
    views = {"Your forecast": own, "The price": priced_view(a)}
    rules = [Rule(view.growth, f"{whose} {percent(view.growth, 1)}") for whose, view in views.items() if view]
    span = min(own.years, base_rates.LONGEST_SPAN)
    plot(
        [*columns, *rules],
        x=("percent", f"Sales growth a year over {span} years"),
        y=("percent", "Share of companies"),
        alt="The sales growth of large companies, with your forecast and the price's marked.",
    )
    st.caption(
        f"Source: {base_rates.SOURCE}, with inflation of {rate(base_rates.inflation(a))} added. Growth "
        "includes acquisitions, and only companies that lasted count. The very largest did worse: no company "
        f"with sales above 50 billion dollars grew 20% a year in real terms for ten years. "
        f"{' '.join(base_rates.cautions(a))}"
    )
