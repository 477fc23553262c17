"""The real workbooks, against the check values and traps listed with them."""

import numpy as np
import pytest

from engine.sectors.industries import load_industries, read_industries
from engine.sectors.names import REGIONS, SECTORS
from engine.sectors.summary import BUILT_IN, write_summary

CHECKED = ["firms", "beta", "cost_of_equity", "wacc", "payout", "dividend_yield", "roe", "ev_ebitda"]


@pytest.fixture(scope="module")
def by_name(published):
    return published.set_index(["region", "industry"])


def test_every_industry_with_firms_has_one_row_and_a_sector(published):
    assert len(published) == 743
    assert published.industry.nunique() == 94
    assert not published.duplicated(["region", "industry"]).any()
    assert tuple(published.region.unique()) == REGIONS
    assert set(published.sector) == set(SECTORS)
    assert set(published.edition) == {"2026-01-05"}


@pytest.mark.parametrize(
    ("industry", "expected"),
    [
        ("Utility (General)", [14, 0.2394, 0.05018, 0.04358, 0.6540, 0.03194, 0.10416, 13.727]),
        ("Utility (Water)", [14, 0.4127, 0.05791, 0.04929, 0.5644, 0.02697, 0.10281, 14.138]),
    ],
)
def test_check_values(by_name, industry, expected):
    assert by_name.loc[("US", industry), CHECKED].tolist() == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("region", "industry", "figure"),
    [
        ("US", "Advertising", "payout"),
        ("US", "Beverage (Alcoholic)", "payout"),
        ("Global", "Coal & Related Energy", "dividend_yield"),
        ("Emerging", "Coal & Related Energy", "payout"),
        ("US", "Paper/Forest Products", "dividend_yield"),  # 0.35% beside dividends of 15% of market cap
        ("US", "Computers/Peripherals", "roe"),  # negative beside a profit of $120 billion
        ("US", "Restaurant/Dining", "roe"),  # 0.1% beside a profit of twice book equity
        ("India", "Homebuilding", "cost_of_equity"),  # -9.3%
        ("Japan", "Insurance (Life)", "ev_ebitda"),  # -9.8
        ("Europe", "Bank (Money Center)", "cash_yield"),  # half of the dividends alone
    ],
)
def test_known_bad_figures_are_blank(by_name, region, industry, figure):
    assert np.isnan(by_name.loc[(region, industry), figure])


def test_each_cost_of_equity_follows_from_the_pair_beside_it(published):
    rows = published.dropna(subset="cost_of_equity")
    np.testing.assert_allclose(rows.cost_of_equity, rows.risk_free + rows.beta * rows.premium)
    assert rows.loc[rows.region == "US", ["risk_free", "premium"]].iloc[0].tolist() == [0.0395, 0.0446]


def test_the_misdated_china_table_is_used(published):
    assert published[published.region == "China"].pe.count() > 80
    assert "peChina.xls" in published.attrs["notes"][0]


@pytest.mark.usefixtures("quick_parser")
def test_rebuilding_gives_the_committed_table(real_data, tmp_path):
    write_summary(real_data / "damodaran" / "2026-01", tmp_path / "summary.csv")
    assert (tmp_path / "summary.csv").read_text() == BUILT_IN.read_text()
    assert b"\r" not in (tmp_path / "summary.csv").read_bytes()


def test_the_incomplete_2025_edition(real_data):
    with pytest.warns(UserWarning, match=r"divfund\.xls, divfcfe\.xls, roe\.xls"):
        frame = load_industries(real_data / "damodaran" / "2025-01")
    assert len(frame) == 94
    assert (set(frame.region), set(frame.edition)) == ({"US"}, {"2025-01-05"})
    assert frame.cost_of_equity.notna().all()
    assert frame.payout.isna().all()


def test_last_years_workbook_among_this_years_is_left_out(real_data):
    names = ["2026-01/wacc.xls", "2026-01/roe.xls", "2025-01/vebitda.xls"]
    frame = read_industries({name: (real_data / "damodaran" / name).read_bytes() for name in names})
    assert frame.ev_ebitda.isna().all()
    assert any("vebitda.xls (dated 2025-01-05)" in note for note in frame.attrs["notes"])
