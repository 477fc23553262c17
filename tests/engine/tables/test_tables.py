import io

import numpy as np
import pandas as pd
import pytest

from engine import Assumptions
from engine.analysis.grids import value_grid
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.tables import reports
from engine.tables.table import build, file_name, to_csv
from engine.tables.watchlist import company_assumptions, value_watchlist

A = Assumptions.from_query("r=12&g=2.5&d0=5&name=Société Générale")


def test_a_csv_loads_plainly_at_full_precision_with_its_assumptions():
    data = to_csv(reports.grid_table(value_grid(A, "gordon")), A, "https://example.org/gordon")
    table = pd.read_csv(io.BytesIO(data))
    assert data.startswith(b"\xef\xbb\xbf")
    assert table.loc[40, ["Discount rate r", "Growth g", "input_r", "input_d0"]].tolist() == [
        0.12,
        0.025,
        0.12,
        5,
    ]
    assert table.loc[40, "Value per share"] == pytest.approx(5.125 / 0.095, rel=1e-14)
    assert set(table["input_name"]) == {"Société Générale"}
    assert Assumptions.from_query(table.loc[0, "link"]) == A


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@SUM(A1)", " =1"])
def test_text_never_becomes_a_formula(text):
    table = build({"Ticker": ([text], None), "Value": ([-1.5], "money")})
    row = pd.read_csv(io.BytesIO(to_csv(table, changed(A, name=text)))).iloc[0]
    assert row[["Ticker", "input_name", "Value"]].tolist() == ["'" + text, "'" + text, -1.5]


def test_an_empty_table_stays_empty():
    assert pd.read_csv(io.BytesIO(to_csv(reports.findings_table(A), A)))["Finding"].isna().all()


def test_file_names_are_plain():
    assert file_name(changed(A, name="../**é**=1"), "Heatmap", "csv") == "é-1-heatmap.csv"


def test_the_schedule_adds_up_to_the_value():
    table = reports.schedule_table(EXAMPLES["ValueCo"].assumptions).frame
    assert table["Present value"].sum() == pytest.approx(6008.630918135)
    assert table["Discount factor"].iloc[-1] == pytest.approx(1.11**-5)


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
    table = valued.frame
    np.testing.assert_allclose(table["Gordon value"], [20, 2.05 / (0.1287 - 0.025), 2.05 / 0.095, nan, nan])
    assert table.loc[0, ["Upside", "Implied growth", "Implied return"]].tolist() == pytest.approx(
        [-0.6, 3 / 52, 0.04]
    )
    assert table["Note"].tolist()[3:] == ["No finite value: g is not below r.", "No dividend."]
    assert value_watchlist(companies, A, use_betas=False).frame.loc[1, "r"] == 0.12
    opened = company_assumptions(valued, 2, A)
    assert (opened.name, opened.d0, opened.price, opened.r) == ("Plain", 2, 50, 0.12)
