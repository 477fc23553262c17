"""The least that a Streamlit page of this kind can do: one input, one figure and a 9 × 9 heatmap."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

AXES = {"x": {"field": "g", "type": "ordinal"}, "y": {"field": "r", "type": "ordinal"}}
VALUE = {"field": "value", "type": "quantitative"}
SPEC: dict[str, Any] = {
    "encoding": AXES,
    "layer": [
        {"mark": "rect", "encoding": {"color": VALUE | {"legend": None}}},
        {"mark": "text", "encoding": {"text": VALUE | {"format": ".2f"}}},
    ],
}

r = st.number_input("Discount rate r", value=8.0)
st.metric("Value", f"{3 / (r - 3) * 100:.2f}")
steps = np.arange(-4, 5) / 2
rates, growths = (each.ravel() for each in np.meshgrid(np.round(r + steps, 2), 3 + steps))
cells = pd.DataFrame({"r": rates, "g": growths, "value": 300 / (rates - growths)})
st.vega_lite_chart(cells, SPEC, width="stretch", height=320)
