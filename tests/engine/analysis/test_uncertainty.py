import math
from statistics import NormalDist

import numpy as np
import pytest

from engine import Assumptions, ValuationError
from engine.analysis import scenarios
from engine.analysis.sensitivity import football_field, tornado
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

    simulation = simulate(a, "gordon")

    for percent in (5, 50, 95):
        assert 3 / simulation.percentile(percent) == pytest.approx(
            spread.inv_cdf(1 - percent / 100), abs=4e-4
        )
    assert simulation.chance_above_price == pytest.approx(spread.cdf(3 / 60), abs=0.005)
    assert simulation.share_at_pole == pytest.approx(spread.cdf(0), abs=0.0015)


def test_near_the_pole_the_upper_percentile_is_unbounded():
    simulation = simulate(link("r=6&g=5.5&d0=2&price=50"), "gordon")
    assert simulation.share_at_pole == pytest.approx(NormalDist(0.5, 2**0.5 / Z_95).cdf(0), abs=0.005)
    assert simulation.percentile(95) == math.inf
    assert simulation.percentile(50) == pytest.approx(422, rel=0.01)


def test_the_same_link_gives_the_same_draws():
    first, again, other = (simulate(link(f"seed={seed}"), "two_stage").values for seed in (1, 1, 2))
    assert len(first) == 100_000
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_numpy_still_gives_the_stream_that_links_rely_on():
    """NumPy does not promise this stream. If it changes, stored links need their own generator."""
    generator = np.random.Generator(np.random.PCG64(42))
    assert generator.standard_normal(3) == pytest.approx([0.30471708, -1.03998411, 0.7504512])


def test_an_own_forecast_scales_as_a_whole():
    a = changed(EXAMPLES["ValueCo"].assumptions, shares=None, r_range=0, multiple_range=0)
    assert simulate(a, "two_stage").percentile(95) == pytest.approx(6008.63 * 1.1, rel=0.002)


def test_tornado_ranks_by_effect():
    swings = tornado(link("r=10&g=2&d1=4"), "gordon")
    assert [swing.input for swing in swings] == ["Dividend", "Discount rate r", "Growth g"]
    assert (swings[0].down, swings[0].up) == pytest.approx((45, 55))
    assert (swings[1].down, swings[1].up) == pytest.approx((4 / 0.075, 4 / 0.085))
    assert tornado(link("r=6&g=5.5"), "gordon")[0].down == math.inf


def test_football_field():
    assert football_field(link("r=8&g=3&d1=3"))[0][1:] == pytest.approx((3 / 0.065, 60, 3 / 0.035))
    assert football_field(link("r=6&g=5.5"))[0].high == math.inf
    methods = [each.method for each in football_field(EXAMPLES["ValueCo"].assumptions)]
    assert methods == ["Gordon", "Two-stage", "Exit multiple"]


@pytest.fixture
def bear_and_bull():
    return scenarios.keep(changed(scenarios.keep(link("r=9&g=3&d1=3"), "Bear"), r=0.06), "Bull")


def test_scenarios_are_weighted_compared_and_restored(bear_and_bull):
    assert scenarios.weighted_value(bear_and_bull) == pytest.approx(75)
    assert scenarios.weighted_value(scenarios.weigh(bear_and_bull, 0, 0.8)) == pytest.approx(60)
    assert scenarios.compared_inputs(bear_and_bull) == {"r": True, "g": False, "flow": False}
    assert scenarios.switch_to(bear_and_bull, 0) == changed(bear_and_bull, r=0.09)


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
