"""One input, one metric and the plainest labelled heatmap: the floor for any page that has one."""

import pyarrow as pa
import streamlit as st

AXES = {"x": {"field": "g", "type": "ordinal"}, "y": {"field": "r", "type": "ordinal"}}
VALUE = {"field": "value", "type": "quantitative"}
SPEC = {
    "encoding": AXES,
    "layer": [{"mark": "rect", "encoding": {"color": VALUE}}, {"mark": "text", "encoding": {"text": VALUE}}],
}

r = st.number_input("Discount rate r (%)", value=8.0)
st.metric("Value", f"{300 / (r - 3):.2f}")
rates, growths = ([round(centre + step / 2, 2) for step in range(-4, 5)] for centre in (r, 3))
cells = [{"r": rate, "g": g, "value": round(300 / (rate - g), 2)} for rate in rates for g in growths]
st.vega_lite_chart(pa.Table.from_pylist(cells), SPEC, height=430)
