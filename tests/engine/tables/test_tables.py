import io

import pandas as pd
import pytest

from engine import Assumptions
from engine.analysis.grids import value_grid
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.tables import reports
from engine.tables.table import build, file_name, to_csv

A = Assumptions.from_query("r=12&g=2.5&d0=5&name=Société Générale")


def test_a_csv_loads_plainly_at_full_precision_with_its_assumptions():
    data = to_csv(reports.grid_table(value_grid(A)), A, "https://example.org/gordon")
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


def test_the_wide_heatmap_has_r_down_and_g_across():
    table = pd.read_csv(io.BytesIO(to_csv(reports.wide_grid_table(value_grid(A)), A)), index_col=0)
    assert table.index.tolist() == pytest.approx([0.1 + 0.005 * step for step in range(9)])
    assert table.columns.tolist() == [f"Growth g {0.5 + 0.5 * step:.1f}%" for step in range(9)] + ["link"]
    assert table.loc[0.1, "Growth g 4.5%"] == pytest.approx(5.225 / 0.055)
    assert Assumptions.from_query(table["link"].iloc[0]) == A
