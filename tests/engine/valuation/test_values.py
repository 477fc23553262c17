import json

import numpy as np
import pytest

from engine import Assumptions, ValuationError, evaluate
from engine.analysis.grids import implied_grid, value_grid
from engine.display import money, percent
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.valuation.break_evens import break_even, cross_check, growth_implied_by_target
from engine.valuation.equity import bridge
from engine.valuation.gordon_figures import gordon_figures
from engine.valuation.timing import stub
from engine.valuation.values import by_model, headline_value, valuation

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
    assert money(evaluate(a).value) == value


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
    assert headline_value(a) == pytest.approx((1000 - 260) / 20)
    assert headline_value(changed(a, shares=20_000, share_units="thousands")) == pytest.approx(37)
    assert growth_implied_by_target(a) == pytest.approx(0.1 - 80 / (30 * 20 + 260))
    assert [end for _, _, end in bridge(a, 1000)] == [1000, 700, 690, 740, 740]
    assert gordon_figures(changed(a, shares=None)).upside is None


def test_a_stub_prorates_the_first_flow_but_not_the_terminal_value():
    a = link("r=10&g=0&forecast=own&flows=100&valuation_date=2026-10-19&year_end=2026-12-31")
    assert stub(a) == 73 / 365
    assert valuation(a).value == pytest.approx((20 + 1000) / 1.1**0.2)
    two_years = changed(a, flows=(30, 100), prorate=False)
    assert valuation(two_years).value == pytest.approx((30 + 1000) / 1.1**0.2)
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
        ("terminal=none&years=0", "at least one year"),
        ("forecast=own&flows=1&rates=8,9", "2 yearly rates for 1"),
        ("forecast=own&flows=1,2&flow_dates=2027-01-01", "1 dates for 2"),
        ("forecast=own&flows=1&flow_dates=2027-01-01", "valuation date"),
        ("forecast=own&flows=1,2&flow_dates=2028-01-01,2027-01-01&valuation_date=2026-01-01", "in order"),
        ("forecast=own&flows=9&prorate=0&valuation_date=2026-06-30&year_end=2026-12-31", "part of a year"),
    ],
)
def test_incomplete_forecasts_say_why(query, words):
    with pytest.raises(ValuationError, match=words):
        valuation(link(query))


@pytest.mark.parametrize(
    ("query", "growth"),
    [
        ("r=8&g=3&d0=2&price=70&high_growth=12&years=10", "1.57%"),
        ("r=8&g=3&d0=2&price=70&high_growth=12&years=10&model=gordon", "5.00%"),
        (
            "basis=firm&r=8&g=3&terminal=driver&nopat=200&ronic=12&forecast=own&flows=100,110&shares=10&price=300",
            "3.87%",
        ),
        ("model=gordon&r=8&d1=3&fade_years=5&target=multiple&multiple=15&metric=4", "3.00%"),
        ("r=8&g=3&d0=2", "n/a"),
        ("terminal=multiple&multiple=10&metric=5&price=50", "n/a"),
        ("terminal=driver&nopat=5&ronic=8&price=50", "n/a"),  # At a return of r, growth adds nothing.
    ],
)
def test_implied_growth_is_that_of_the_model_in_force(query, growth):
    assert percent(evaluate(link(query)).implied_growth) == growth


def test_a_price_below_the_forecast_years_implies_no_growth():
    with pytest.raises(ValuationError, match="as low as"):
        growth_implied_by_target(changed(VALUECO, price=1, target="price", terminal="growth"))


def test_the_exit_metric_follows_high_growth_to_its_break_even():
    a = link(
        "basis=firm&r=10&d1=100&terminal=multiple&multiple=10&metric=200&high_growth=8&shares=80&price=25"
    )
    h = break_even(a, "high_growth")
    flows = sum(100 * (1 + h) ** year / 1.1 ** (year + 1) for year in range(5))
    assert flows + 2000 * ((1 + h) / 1.08) ** 4 / 1.1**5 == pytest.approx(25 * 80)
    assert percent(h, 1) == "13.5%"


def test_with_own_flows_gordon_gives_their_terminal_value():
    query = "basis=firm&forecast=own&flows=100,200&r=10&g=2&model=gordon&terminal=multiple&shares=10"
    result = evaluate(link(query))
    assert result.valuation.terminal_value == pytest.approx(204 / 0.08)
    assert result.per_share == pytest.approx((100 / 1.1 + 2750 / 1.21) / 10)
    assert evaluate(link(query + "&d1=4")).value == pytest.approx(50)  # A released link keeps its value.


def test_a_released_link_still_ignores_a_stable_rate_beside_own_flows():
    assert evaluate(link("forecast=own&flows=10&r=10&g=0&stable_r=5&d1=3")).value == pytest.approx(100)


def test_a_firm_with_no_share_count_has_no_value_per_share():
    result = evaluate(changed(link(FIRM), shares=None))
    assert (result.value, result.per_share) == (pytest.approx(1000), None)


def test_damodarans_template(real_data):
    answers = json.loads((real_data / "models" / "answers.json").read_text())
    [model] = [each for each in answers if each["file"] == "ginzu.xlsx"]
    given = {name: model[name] for name in ("g", "terminal_flow")} | model["bridge"]
    yearly = {name: tuple(model[name]) for name in ("flows", "rates")}
    a = Assumptions(basis="firm", forecast="own", r=0.086, terminal_r=model["r"], **given, **yearly)
    result = evaluate(link(a.to_query()))
    assert (money(result.value), money(result.per_share)) == ("1,160,852.48", "103.79")


def test_no_growth_is_inferred_from_a_last_flow_that_does_not_exist():
    a = link("r=8&g=0&d1=3&years=0&target=multiple&multiple=10&metric=6")
    assert cross_check(a).growth_from_multiple is None
    with pytest.raises(ValuationError, match="no forecast years"):
        growth_implied_by_target(a)


def test_the_grid_is_centred_and_explains_impossible_cells():
    grid = value_grid(link("r=6&g=5.5&d1=2&price=50"))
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
    shades = value_grid(link("r=7.0001&g=3&d1=3&price=75")).shades()
    assert shades[0, 8] == 1  # Worth 3,000,000.
    assert shades[8, 0] < -0.4  # Worth 37.50.


def test_a_grid_over_r_moves_the_stable_rate():
    grid = value_grid(COCA_COLA)
    assert grid.cells[6, 4] == pytest.approx(valuation(changed(COCA_COLA, r=0.0945, stable_r=0.1)).value)


def test_other_grids():
    assert value_grid(VALUECO).columns.labels[4] == "7.5×"
    share = value_grid(changed(VALUECO, show="terminal_share"))
    assert share.cells[4, 4] == pytest.approx(4135.76230524 / 6008.630918135)
    assert value_grid(link("price=50&show=upside")).cells[4, 4] == pytest.approx(0.2)
    assert (
        value_grid(by_model(link("across=high_growth&grid_size=41"), "two_stage")).columns.labels[40]
        == "16.0%"
    )
    assert implied_grid(link("r=8&d1=3&price=50")).cells[0, 8] == pytest.approx(0.06 - 3 / 60)
