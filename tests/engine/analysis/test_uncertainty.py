import math
from statistics import NormalDist

import numpy as np
import pytest

from engine import Assumptions, ValuationError
from engine.analysis import scenarios
from engine.analysis.sensitivity import football_field, foremost, tornado
from engine.analysis.simulation import simulate
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES

link = Assumptions.from_query
Z_95 = 1.6448536


@pytest.mark.parametrize("correlation", [0, 0.6, -0.5])
def test_simulation_matches_the_closed_form(correlation):
    """With d1 fixed, value is d1 over a normal spread, so its quantiles are those of the spread."""
    a = link(f"r=7&g=3&d1=3&price=60&r_range=2&g_range=1.5&flow_range=0&correlation={correlation}")
    spread = NormalDist(0.04, math.sqrt(0.02**2 + 0.015**2 - 2 * correlation * 0.02 * 0.015) / Z_95)

    simulation = simulate(a)

    for percent in (5, 50, 95):
        assert 3 / simulation.percentile(percent) == pytest.approx(
            spread.inv_cdf(1 - percent / 100), abs=4e-4
        )
    assert simulation.chance_above_price == pytest.approx(spread.cdf(3 / 60), abs=0.005)
    assert simulation.share_at_pole == pytest.approx(spread.cdf(0), abs=0.0015)


def test_near_the_pole_the_upper_percentile_is_unbounded():
    simulation = simulate(link("r=6&g=5.5&d0=2&price=50"))
    assert simulation.share_at_pole == pytest.approx(NormalDist(0.5, 2**0.5 / Z_95).cdf(0), abs=0.005)
    assert simulation.percentile(95) == math.inf
    assert simulation.percentile(50) == pytest.approx(422, rel=0.01)


def test_the_same_link_gives_the_same_draws():
    first, again, other = (simulate(link(f"seed={seed}")).values for seed in (1, 1, 2))
    assert len(first) == 100_000
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_numpy_still_gives_the_stream_that_links_rely_on():
    """NumPy does not promise this stream. If it changes, stored links need their own generator."""
    generator = np.random.Generator(np.random.PCG64(42))
    assert generator.standard_normal(3) == pytest.approx([0.30471708, -1.03998411, 0.7504512])


def test_an_own_forecast_scales_as_a_whole():
    a = changed(EXAMPLES["ValueCo"].assumptions, shares=None, r_range=0, multiple_range=0)
    assert simulate(a).percentile(95) == pytest.approx(6008.63 * 1.1, rel=0.002)


def test_tornado_ranks_by_effect():
    swings = tornado(link("r=10&g=2&d1=4"))
    assert [swing.input for swing in swings] == ["Dividend", "Discount rate r", "Growth g"]
    assert (swings[0].down, swings[0].up) == pytest.approx((45, 55))
    assert (swings[1].down, swings[1].up) == pytest.approx((4 / 0.075, 4 / 0.085))
    assert tornado(link("r=6&g=5.5"))[0].down == math.inf


def test_r_and_g_tie_where_next_years_flow_is_given():
    assert [swing.input for swing in foremost(tornado(link("r=8&d1=3")))] == ["Discount rate r", "Growth g"]
    assert [swing.input for swing in foremost(tornado(link("r=8&d0=3")))] == ["Growth g"]


def summed(d0=2, high=0.1, years=4, fade=2, r=0.09, stable_r=0.08, g=0.03, payout=0.5, stable_payout=0.7):
    """Year by year for 3,000 years, with no terminal formula. `d0` is at a payout of 50%."""
    total, present_earnings = 0, d0 / 0.5
    for year in range(1, 3001):
        done = min(max(year - years, 0) / fade, 1)
        present_earnings *= (1 + high + (g - high) * done) / (1 + r + (stable_r - r) * done)
        total += present_earnings * (payout + (stable_payout - payout) * done)
    return total


def test_the_two_stage_tornado_matches_an_independent_sum():
    a = link("r=9&g=3&d0=2&high_growth=10&years=4&fade_years=2&stable_r=8&payout=50&stable_payout=70")
    steps = {
        "Discount rate r": lambda sign: summed(r=0.09 + 0.005 * sign, stable_r=0.08 + 0.005 * sign),
        "Stable rate": lambda sign: summed(stable_r=0.08 + 0.005 * sign),
        "Growth g": lambda sign: summed(g=0.03 + 0.005 * sign),
        "High growth": lambda sign: summed(high=0.1 + 0.02 * sign),
        "Years": lambda sign: summed(years=4 + sign),
        "Fade years": lambda sign: summed(fade=2 + sign),
        "Dividend": lambda sign: summed(d0=2 + 0.2 * sign),
        "Payout now": lambda sign: summed(payout=0.5 + 0.05 * sign),
        "Stable payout": lambda sign: summed(stable_payout=0.7 + 0.05 * sign),
    }
    assert {swing.input: (swing.down, swing.up) for swing in tornado(a)} == {
        name: pytest.approx((step(-1), step(1)), rel=1e-10) for name, step in steps.items()
    }


def test_a_year_more_of_growth_carries_the_exit_metric_along():
    a = link("basis=firm&r=10&d1=100&terminal=multiple&multiple=10&metric=200&high_growth=8&years=5")
    six_years = sum(100 * 1.08**year / 1.1 ** (year + 1) for year in range(6)) + 2160 / 1.1**6
    [years] = [swing for swing in tornado(a) if swing.input == "Years"]
    assert years.up == pytest.approx(six_years)
    assert years.down < years.up


def test_draws_whose_growth_uses_up_all_profit_rank_lowest():
    a = link(
        "basis=firm&r=8&g=4&terminal=driver&nopat=200&ronic=4.5&forecast=own&flows=100,110&shares=10&price=50"
    )
    r, g, scale = (
        np.random.default_rng(7).normal([0.08, 0.04, 1], np.divide([0.01, 0.01, 0.1], Z_95), (400_000, 3)).T
    )
    values = scale * (100 / (1 + r) + (110 + 200 * (1 - g / 0.045) / (r - g)) / (1 + r) ** 2) / 10

    simulation = simulate(a)

    assert simulation.chance_above_price == pytest.approx(np.mean(values > 50), abs=0.006)
    assert simulation.share_lowest == pytest.approx(1 - NormalDist(4, 1 / Z_95).cdf(4.5), abs=0.005)
    assert simulation.percentile(5) == -math.inf


def test_football_field():
    assert football_field(link("r=8&g=3&d1=3"))[0][2:] == pytest.approx((3 / 0.065, 60, 3 / 0.035))
    assert football_field(link("r=6&g=5.5"))[0].high == math.inf
    methods = [each.method for each in football_field(EXAMPLES["ValueCo"].assumptions)]
    assert methods == ["Exit multiple", "Perpetual growth"]
    assert football_field(link("r=8"))[1][:2] == ("Two-stage", "6% growth for 5 years, then 3%")


@pytest.fixture
def bear_and_bull():
    return scenarios.keep(changed(scenarios.keep(link("r=9&g=3&d1=3"), "Bear"), r=0.06), "Bull")


def test_scenarios_are_weighted_compared_and_restored(bear_and_bull):
    assert scenarios.weighted_value(bear_and_bull) == pytest.approx(75)
    assert scenarios.weighted_value(scenarios.weigh(bear_and_bull, 0, 0.8)) == pytest.approx(60)
    assert scenarios.compared_inputs(bear_and_bull) == {"r": True, "g": False, "flow": False}
    assert scenarios.switch_to(bear_and_bull, 0) == changed(bear_and_bull, r=0.09)


def test_a_share_counts_as_zero_at_worst():
    bust = link("basis=firm&r=8&g=3&d1=5&debt=150&shares=10")  # (100 - 150) / 10
    a = scenarios.keep(changed(scenarios.keep(bust, "Bust"), debt=20), "Base")
    assert scenarios.weighted_value(a) == pytest.approx(4)
    assert "negative in Bust." in scenarios.floor_note(a)
    assert not scenarios.floor_note(scenarios.remove(a, 0))


def test_scenario_limits(bear_and_bull):
    with pytest.raises(ValuationError, match="add up to 90%"):
        scenarios.weighted_value(scenarios.weigh(scenarios.weigh(bear_and_bull, 0, 0.5), 1, 0.4))
    with pytest.raises(ValuationError, match="differ in currency"):
        scenarios.weighted_value(scenarios.keep(changed(bear_and_bull, currency="€"), "Euro"))
    a = bear_and_bull
    for name in ("3", "4", "5", "Bear"):
        a = scenarios.keep(a, name)
    with pytest.raises(ValuationError, match="already 5"):
        scenarios.keep(a, "6")
