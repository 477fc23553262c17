import numpy as np
import pandas as pd
import pytest

from engine import Assumptions
from engine.analysis.watchlist import company_assumptions, value_watchlist
from engine.tables.watchlist import watchlist_table

A = Assumptions.from_query("r=12&g=2.5&d0=5")


def test_watchlist_rows_use_their_own_rate_then_beta_then_the_sidebar():
    nan = np.nan
    companies = pd.DataFrame(
        [
            ("OWN", "", 50, 2, 2.0, 0.10, 0.0, ""),
            ("BETA", "", 50, 2, 2.0, nan, nan, ""),
            ("NA", "Plain", 50, 2, nan, nan, nan, ""),
            ("POLE", "", 50, 2, nan, 0.02, nan, ""),
            ("NONE", "", 50, nan, nan, nan, nan, "No dividend."),
        ],
        columns=["ticker", "name", "price", "d0", "beta", "r", "g", "reason"],
    )
    valued = value_watchlist(companies, A)
    table = watchlist_table(valued).frame
    np.testing.assert_allclose(table["Gordon value"], [20, 2.05 / (0.1287 - 0.025), 2.05 / 0.095, nan, nan])
    assert table.loc[0, ["Upside", "Implied growth", "Implied return"]].tolist() == pytest.approx(
        [-0.6, 3 / 52, 0.04]
    )
    assert table["Note"].tolist()[3:] == ["No finite value: g is not below r.", "No dividend."]
    assert value_watchlist(companies, A, use_betas=False).loc[1, "r"] == 0.12
    opened = company_assumptions(valued, 2, A)
    assert (opened.name, opened.d0, opened.price, opened.r) == ("Plain", 2, 50, 0.12)
