"""The least that a Streamlit page can do on an edit."""

import streamlit as st

r = st.number_input("Discount rate r (%)", value=8.0)
st.metric("Value", f"{3 / (r / 100 - 0.03):.2f}")
