"""The least that a Streamlit page with a chart must load."""

import altair as alt
import pandas as pd
import streamlit as st

st.metric("Value", "60.00")
st.altair_chart(alt.Chart(pd.DataFrame({"x": [1, 2], "y": [3, 4]})).mark_bar().encode(x="x:O", y="y:Q"))
