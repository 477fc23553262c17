"""A firm's enterprise value, step by step down to its value per share."""

import streamlit as st

from dashboard.charts import base
from dashboard.charts.rows import Bar, Label, Mark, row_chart
from dashboard.text import amount, money
from engine import display
from engine.inputs.assumptions import Assumptions, need
from engine.inputs.declaration import UNIT_SIZES
from engine.valuation.equity import amount_label, bridge, headline, is_per_share
from engine.valuation.values import MODELS, model_in_force, valuation


def draw(a: Assumptions) -> None:
    value = valuation(a).value
    steps = bridge(a, value)
    equity = amount(a, steps[-1][2])
    st.caption(f"By the {MODELS[model_in_force(a)]} model.")
    if is_per_share(a):
        shares = display.exact(need(a, "shares") * UNIT_SIZES[a.share_units])
        st.markdown(f"Equity of {equity} over {shares} shares is **{money(a, headline(a, value))}** a share.")
    else:
        st.markdown(f"Equity is worth {equity}. Enter the shares to see the value per share.")

    marks: list[Mark] = []
    for row, (_, start, end) in enumerate(steps):
        series = "Total" if row in (0, len(steps) - 1) else "Added" if end > start else "Taken off"
        marks += [
            Bar(row, start, end, series),
            Label(row, max(start, end), display.short_money(end - start), "right"),
        ]
    row_chart(
        [name for name, _, _ in steps],
        marks,
        title=amount_label(a, "Amount"),
        colours={"Total": base.GREY, "Added": base.BLUE, "Taken off": base.ORANGE},
        alt="Enterprise value, less debt and other claims, plus cash, gives the equity value.",
    )
