import numpy as np
import pytest

from engine import Assumptions, ValuationError
from engine.analysis.grids import implied_growth_grid, value_grid
from engine.display import money, percent
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.valuation.break_evens import break_even, growth_implied_by_target, solvable_inputs
from engine.valuation.equity import bridge
from engine.valuation.gordon_figures import gordon_figures
from engine.valuation.values import (
    cross_check,
    headline_value,
    lead_model,
    staged_valuation,
    stub,
    value_today,
)

link = Assumptions.from_query
COCA_COLA, VALUECO = EXAMPLES["Coca-Cola 2011"].assumptions, EXAMPLES["ValueCo"].assumptions
FIRM = "basis=firm&r=10&g=2&d1=80&debt=300&cash=50&other_claims=10&shares=20&price=30"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Mature utility", "60.00"),
        ("Textbook", "50.00"),
        ("End of a five-year forecast", "36.88"),
        ("From the last dividend", "53.95"),
        ("Con Edison 2011", "57.44"),
        ("Coca-Cola 2011", "67.15"),
        ("ValueCo", "6,008.63"),
    ],
)
def test_examples(name, value):
    a = EXAMPLES[name].assumptions
    assert money(value_today(a, lead_model(a))) == value


def test_figures_of_the_examples():
    figures = gordon_figures(EXAMPLES["End of a five-year forecast"].assumptions)
    assert (figures.next_flow, figures.value) == pytest.approx((5.2, 65))
    assert percent(growth_implied_by_target(EXAMPLES["Con Edison 2011"].assumptions)) == "3.21%"
    assert percent(growth_implied_by_target(VALUECO), 1) == "2.6%"
    assert cross_check(VALUECO) == pytest.approx((0.02615098065578, 540.5 * 1.03 / 0.08 * 1.11**0.5 / 929.2))


def test_earnings_figures():
    earnings = gordon_figures(link("r=10&g=5&d1=2&eps=5")).earnings
    assert earnings == pytest.approx((0.4, 8, 8.4, 50, -10))


def test_a_firm_is_compared_with_the_price_per_share():
    a = link(FIRM)
    assert headline_value(a, "gordon") == pytest.approx((1000 - 260) / 20)
    assert headline_value(changed(a, shares=20_000, share_units="thousands"), "gordon") == pytest.approx(37)
    assert growth_implied_by_target(a) == pytest.approx(0.1 - 80 / (30 * 20 + 260))
    assert [end for _, _, end in bridge(a, 1000)] == [1000, 700, 690, 740, 740]
    assert gordon_figures(changed(a, shares=None)).upside is None


def test_a_stub_prorates_the_first_flow_but_not_the_terminal_value():
    a = link("r=10&g=0&forecast=own&flows=100&valuation_date=2026-10-19&year_end=2026-12-31")
    assert stub(a) == 73 / 365
    assert staged_valuation(a).value == pytest.approx((20 + 1000) / 1.1**0.2)
    two_years = changed(a, flows=(30, 100), prorate=False)
    assert staged_valuation(two_years).value == pytest.approx((30 + 1000) / 1.1**0.2)
    assert stub(link("valuation_date=2027-02-28&year_end=2028-02-29")) == 1


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("valuation_date=2026-01-01", "both"),
        ("valuation_date=2026-01-01&year_end=2027-06-30", "twelve months"),
        ("stable_payout=80", "payout now"),
        ("terminal=multiple&multiple=8", "Final-year EPS is empty"),
        ("terminal=multiple&multiple=8&metric=5&years=0", "at least one year"),
        ("forecast=own", "no flows"),
        ("forecast=own&flows=9&prorate=0&valuation_date=2026-06-30&year_end=2026-12-31", "part of a year"),
    ],
)
def test_incomplete_forecasts_say_why(query, words):
    with pytest.raises(ValuationError, match=words):
        staged_valuation(link(query))


@pytest.mark.parametrize(
    "a",
    [
        link(FIRM),
        link("r=12&g=4&d0=5&at_year=5&price=30"),
        changed(COCA_COLA, price=80),
        changed(VALUECO, price=50),
        changed(VALUECO, price=50, terminal="driver", nopat=600, ronic=0.2),
    ],
)
def test_each_break_even_gives_the_price(a):
    model = lead_model(a)
    for name in solvable_inputs(a, model):
        assert headline_value(a, model, **{name: break_even(a, model, name)}) == pytest.approx(a.price)


def test_a_price_reverses_the_users_own_forecast():
    a = changed(VALUECO, price=50, target="price", terminal="growth")
    assert headline_value(a, "two_stage", g=growth_implied_by_target(a)) == pytest.approx(50)
    with pytest.raises(ValuationError, match="forecast years alone"):
        growth_implied_by_target(changed(a, price=1))


def test_no_growth_is_inferred_from_a_last_flow_that_does_not_exist():
    a = link("r=8&g=0&d1=3&years=0&target=multiple&multiple=10&metric=6")
    assert cross_check(a).growth_from_multiple is None
    with pytest.raises(ValuationError, match="no forecast years"):
        growth_implied_by_target(a)


def test_the_grid_is_centred_and_explains_impossible_cells():
    grid = value_grid(link("r=6&g=5.5&d1=2&price=50"), "gordon")
    assert grid.cells.shape == (9, 9)
    assert (grid.rows.labels[0], grid.rows.labels[4], grid.columns.labels[8]) == ("4.0%", "6.0%", "7.5%")
    for (row, column), cell in np.ndenumerate(grid.cells):
        half_points = (row - 4) - (column - 4) + 1
        if half_points > 0:
            assert cell == pytest.approx(2 / (0.005 * half_points))
        else:
            assert np.isnan(cell)
            assert "not below" in grid.notes()[row, column]


def test_the_pole_does_not_wash_out_the_other_cells():
    shades = value_grid(link("r=7.0001&g=3&d1=3&price=75"), "gordon").shades()
    assert shades[0, 8] == 1  # Worth 3,000,000.
    assert shades[8, 0] < -0.4  # Worth 37.50.


def test_a_grid_over_r_moves_the_stable_rate():
    grid = value_grid(COCA_COLA, "two_stage")
    assert grid.cells[6, 4] == pytest.approx(
        staged_valuation(changed(COCA_COLA, r=0.0945, stable_r=0.1)).value
    )


def test_other_grids():
    assert value_grid(VALUECO, "two_stage").columns.labels[4] == "7.5×"
    share = value_grid(changed(VALUECO, show="terminal_share"), "two_stage")
    assert share.cells[4, 4] == pytest.approx(4135.76230524 / 6008.630918135)
    assert value_grid(link("price=50&show=upside"), "gordon").cells[4, 4] == pytest.approx(0.2)
    assert value_grid(link("across=high_growth&grid_size=41"), "two_stage").columns.labels[40] == "16.0%"
    assert implied_growth_grid(link("r=8&d1=3&price=50")).cells[0, 8] == pytest.approx(0.06 - 3 / 60)
