import math

import pytest

from engine import Assumptions
from engine.analysis import peers
from engine.tables import peers as reports

link = Assumptions.from_query


def sector(name, rate, **more):
    figures = {"cost_of_equity": rate, "wacc": rate - 0.01, "dividend_yield": 0.02, "payout": 0.5, "pe": 20}
    figures |= {"ev_ebitda": 10}
    quartiles = {f"{k}_q{q}": v * scale for k, v in figures.items() for q, scale in ((1, 0.9), (3, 1.1))}
    facts = {"name": name, "region": "US", "edition": "2026-01-05", "firms": 50, "industries": 4}
    return facts | figures | quartiles | {"beta": 0.8, "risk_free": 0.04, "premium": 0.05} | more


SECTORS = [sector("Energy", 0.10), sector("Utilities", 0.03), sector("Materials", 0.04, industries=2)]


def positions(query):
    return peers.positions(link(query), peers.select(peers.Benchmarks({"US": SECTORS}, {}), link(query)))


def test_positions_in_a_sector():
    found = positions("r=8&g=3&d0=2&eps=4&price=50&sector=Energy")
    assert [(each.figure, each.verdict) for each in found] == [
        ("cost_of_equity", "below"),
        ("dividend_yield", "above"),
        ("payout", "within"),
        ("pe", "below"),
    ]
    assert [each.own for each in found] == pytest.approx([0.08, 0.04, 0.5, 41.2 / 4])


def test_without_a_sector_the_range_is_across_sectors():
    assert positions("r=8")[0][2:] == pytest.approx((0.035, 0.04, 0.07))


def test_values_at_sector_rates_flag_the_pole():
    values, cautions = peers.values_at_rates(link("g=3&d1=7"), [0.1, 0.03, 0.04])
    assert values == pytest.approx([100, math.nan, 700], nan_ok=True)
    assert [caution.split(":")[0] for caution in cautions] == ["", "No finite value", "Fragile"]


def test_growth_implied_by_the_yield():
    assert peers.market_implied_growth(SECTORS, "dividend_yield")[0] == pytest.approx(0.08 / 1.02)


def test_a_firm_adopts_the_wacc_and_never_g():
    assert peers.adopted_inputs(link("basis=firm"), SECTORS[0]) == {
        "r": 0.09,
        "beta": 0.8,
        "risk_free": 0.04,
        "premium": 0.05,
    }


def test_tables_flag_thin_samples_and_carry_their_credit():
    table = reports.peers_table(SECTORS)
    assert table.frame["Sample"].tolist() == ["", "", "Thin"]
    assert all(words in table.source for words in ("Damodaran", "2026-01-05", "median", "US dollar"))


def test_each_ratio_compares_figures_of_one_year():
    own = {
        each.figure: each.own for each in positions("r=12&g=4&d0=5&eps=10&at_year=5&model=gordon&price=30")
    }
    assert (own["pe"], own["dividend_yield"]) == pytest.approx((65 / 10, 5 / 65))


def test_own_flows_give_the_yield_and_no_other_flow_does():
    assert positions("forecast=own&flows=1,2&d1=3&price=50")[1].own == pytest.approx(1 / 50)


def test_inflation_converts_the_peers_rates():
    """The publisher's own check: India Advertising, 13.4625% in dollars, is 16.2299% at 5% inflation."""
    a, advertising = link("inflation=5"), sector("Energy", 0.134625, beta=1.8925)
    [converted] = peers.select(peers.Benchmarks({"US": [advertising]}, {}), a).sectors
    inputs = peers.adopted_inputs(a, converted)
    assert inputs["r"] == pytest.approx(0.162299, abs=5e-7)
    assert inputs["risk_free"] + inputs["beta"] * inputs["premium"] == pytest.approx(inputs["r"])
    assert "converted from US dollars" in reports.credit([converted])
