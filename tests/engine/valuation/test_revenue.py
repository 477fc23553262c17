"""The revenue forecast. test_every_kind.py checks it against a plain loop with every method and timing."""

import pytest

from engine import Assumptions, ValuationError, evaluate, review
from engine.analysis import grids
from engine.analysis.sensitivity import tornado
from engine.analysis.simulation import simulate
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.inputs.saved_file import from_json, to_json
from engine.tables.reports import schedule_table
from engine.valuation.break_evens import break_even
from engine.valuation.flows import as_own_flows
from engine.valuation.moving import adopted

STEADY = "revenue=1000&margin=20&sales_to_capital=2&high_growth=10&years=5&r=9&g=3"
YOUNG = "revenue=500&margin=-10&target_margin=15&sales_to_capital=1.5&high_growth=25&fade_years=5&r=10&g=3"
THIN = "revenue=1000&margin=6&sales_to_capital=1&high_growth=5&r=9&g=2&shares=10"  # It earns 4.5%.


def firm(query, **changes):
    return changed(Assumptions.from_query(f"basis=firm&forecast=revenue&{query}"), **changes)


def codes(a):
    return {finding.code for finding in review(a)}


@pytest.mark.parametrize(("query", "value"), [(STEADY, 2970.92), (YOUNG, 1301.96)])
def test_values_from_a_plain_loop(query, value):
    assert round(evaluate(firm(query)).value, 2) == value


def test_the_example_matches_damodarans_template():
    result = evaluate(EXAMPLES["Amazon, from revenue"].assumptions)
    assert (round(result.value, 2), round(result.per_share, 2)) == (1_193_199.96, 106.88)


def test_the_schedule_shows_how_each_flow_comes_about_and_a_loss_pays_no_tax():
    first = schedule_table(firm(YOUNG)).frame.iloc[0]
    shown = first[["Revenue", "Margin", "Profit after tax", "Reinvestment", "Flow"]].tolist()
    assert shown == pytest.approx([625, -0.05, -31.25, 125 / 1.5, -31.25 - 125 / 1.5])


def test_it_survives_a_link_and_a_saved_file():
    a = firm(YOUNG, tax_now=0.1, down="high_growth", across="target_margin", down_step=3.0)
    assert Assumptions.from_query(a.to_query()) == from_json(to_json(a)) == a


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"margin": -0.05}, "Enter a Target margin"),
        ({"target_margin": -0.05}, "Raise the Target margin"),
        ({"margin": -0.5, "target_margin": 0.1, "margin_years": 20}, "lower Years to target"),
        ({"sales_to_capital": 0.1}, "Raise Sales to capital from 0.1"),
        ({"tax_rate": 1.0}, "Lower the Tax rate"),
        ({"margin": -0.05, "terminal": "driver", "ronic": 0.1}, "Enter a Target margin"),
        ({"basis": "share"}, "Choose A firm"),
        ({"revenue": None}, "Revenue is empty"),
    ],
)
def test_where_there_is_no_value_the_message_names_the_input(changes, cure):
    with pytest.raises(ValuationError, match=cure):
        evaluate(firm(STEADY, **changes))


def test_an_exit_multiples_metric_moves_with_the_last_operating_profit():
    a = firm(STEADY, terminal="multiple", multiple=10.0, metric=400.0)
    after = adopted(a, margin=0.25, high_growth=0.21, tax_rate=0.3)
    assert after.metric == pytest.approx(400 * 1.25 * 1.1**5)


@pytest.mark.parametrize("name", ["g", "high_growth"])
def test_where_growth_destroys_value_a_higher_price_needs_less_of_it(name):
    a = firm(THIN)
    a = changed(a, price=evaluate(a).per_share * 1.1)
    level = break_even(a, name)
    assert level < getattr(a, name)
    assert evaluate(adopted(a, **{name: level})).per_share == pytest.approx(a.price)


def test_a_break_even_is_found_next_to_where_the_flow_stops_being_positive():
    a = firm(THIN, high_growth=0.0, price=8.0)  # At a margin of 2.614% the lasting flow is zero.
    margin = break_even(a, "margin")
    years = 1000 * margin * 0.75 * (1 - 1.09**-5) / 0.09
    assert years + (1020 * margin * 0.75 - 20) / 0.07 / 1.09**5 == pytest.approx(80)


@pytest.mark.parametrize("query", [STEADY + "&shares=10", THIN])
def test_on_the_implied_heatmap_blue_means_worth_more_than_the_price(query):
    a = firm(query)
    shades = grids.implied_grid(changed(a, price=evaluate(a).per_share)).shades()
    assert shades[4, 3] > 0 > shades[4, 5]


@pytest.mark.parametrize(
    ("sales_to_capital", "found"),
    [(0.59, {"growth_destroys_value"}), (0.6, set()), (1.8, set()), (1.81, {"return_far_above_rate"})],
)
def test_the_lasting_return_is_checked_against_the_rate(sales_to_capital, found):
    a = firm(STEADY, sales_to_capital=sales_to_capital)  # 20% × 75% × 0.6 is the rate of 9%.
    assert codes(a) & {"growth_destroys_value", "return_far_above_rate"} == found


def test_under_the_value_driver_that_return_does_not_last():
    found = review(firm(THIN, terminal="driver", ronic=0.09))
    assert not [each for each in found if each.code == "growth_destroys_value"]


def test_the_tornado_and_the_simulation_move_the_margin():
    [swing] = [each for each in tornado(firm(STEADY)) if each.name == "margin"]
    assert swing.up == pytest.approx(evaluate(firm(STEADY, margin=0.21)).value)
    only_margin = firm(STEADY, r_range=0.0, g_range=0.0, high_growth_range=0.0, margin_range=0.01)
    assert simulate(only_margin).percentile(95) == pytest.approx(swing.up, rel=2e-3)


@pytest.mark.parametrize("terminal", ["growth", "driver"])
def test_taking_over_the_flows_as_ones_own_keeps_the_value(terminal):
    a = firm(YOUNG, terminal=terminal, ronic=0.12, stable_r=0.09)
    own = changed(a, forecast="own", **as_own_flows(a))
    assert evaluate(own).value == pytest.approx(evaluate(a).value, rel=1e-9)


def test_moving_the_tax_rate_moves_a_wacc_built_on_it_unless_r_is_held():
    a = firm(STEADY, rate_method="wacc")
    assert adopted(a, tax_rate=0.3).r == pytest.approx(0.74 * 0.0841 + 0.26 * 0.0529 * 0.7)
    assert adopted(a, tax_rate=0.3, r=a.r).r == a.r


def test_a_metric_stays_where_there_was_no_profit_to_scale_it_by():
    a = firm(STEADY, years=0, margin=0.0, target_margin=0.2, metric=5.0)
    assert adopted(a, margin=0.1).metric == 5


def test_draws_whose_growth_uses_up_all_profit_rank_lowest_even_beyond_r():
    # The flow is gone from g = 4.5% / 95.5% = 4.71%, which is 1.17 standard deviations above 4%.
    found = simulate(firm(THIN, r=0.05, g=0.04, r_range=0.0, margin_range=0.0))
    assert (found.share_at_pole, found.share_lowest) == (0, pytest.approx(0.121, abs=0.005))
