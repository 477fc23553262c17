import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.loading.applying import another_company, is_an_example, with_dividend, with_forecast
from dashboard.loading.cell_picker import MAX_ROWS, selected_range
from engine import Assumptions, evaluate
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.readers.cells.ranges import only_cells

OWN = "forecast=own&flows=5,6"
FORECASTS = [
    OWN,
    f"{OWN}&model=gordon",
    f"{OWN}&model=gordon&d0=9&at_year=4",
    f"{OWN}&rates=20,30&terminal_r=15&terminal_flow=99",
    f"{OWN}&flow_dates=2030-03-01,2031-07-01&valuation_date=2030-01-01&mid_year=1",
    f"{OWN}&terminal=blend&multiple=9&metric=70",
    f"{OWN}&terminal=driver&nopat=50&ronic=12",
    "basis=firm&d0=500&high_growth=25&fade_years=3&stable_r=7&terminal_flow=900",
    "basis=firm&d0=500&terminal=multiple&multiple=9&metric=70",
]
AMOUNTS = st.floats(0.01, 1e4).map(lambda amount: round(amount, 2))


def link(query):
    return Assumptions.from_query(f"r=10&g=2&{query}")


@given(st.sampled_from([*FORECASTS, "d1=4&at_year=5", f"basis=firm&debt=9&shares=2&{OWN}"]), AMOUNTS)
def test_a_dividend_becomes_the_valuation_whatever_was_there(query, d0):
    after, _ = with_dividend(link(query), d0)
    assert evaluate(after).per_share == pytest.approx(d0 * 1.02 / 0.08)
    assert Assumptions.from_query(after.to_query()) == after


@given(
    st.sampled_from([*FORECASTS, "d1=4&at_year=5&model=gordon", "terminal_r=20&rates=50"]),
    st.lists(AMOUNTS, min_size=1, max_size=6),
    st.sampled_from(["share", "firm"]),
)
def test_a_forecast_is_valued_with_nothing_left_of_the_last(query, flows, basis):
    after, _ = with_forecast(link(query), flows, basis, "millions")
    years = sum(flow / 1.1**year for year, flow in enumerate(flows, 1))
    assert evaluate(after).value == pytest.approx(years + flows[-1] * 1.02 / 0.08 / 1.1 ** len(flows))
    assert (after.flow, after.rates, after.flow_dates) == (None, (), ())


def test_a_shares_stages_stay_and_its_last_years_figures_follow_the_dividend():
    a = link("d1=2.2&eps=4.4&high_growth=10&terminal=multiple&multiple=15&metric=6")
    after, said = with_dividend(a, 3.0)  # D0 was 2.
    assert (after.metric, after.eps) == pytest.approx((9, 4))
    assert evaluate(after).value == pytest.approx(1.5 * evaluate(a).value)
    assert "from 6 to 9" in said
    assert "Earnings per share" in said


def test_a_wacc_does_not_discount_dividends():
    built = Assumptions(basis="firm", rate_method="wacc", risk_free=0.04, premium=0.05, beta=1.2)
    after, said = with_dividend(built, 2.0)
    assert after.r == pytest.approx(0.10)
    assert "CAPM instead of WACC" in said
    assert "check that r is its cost of equity" in with_dividend(link("basis=firm&d0=5"), 2.0)[1]


def test_the_notice_names_what_was_reset_and_nothing_that_was_not_in_use():
    _, said = with_forecast(link(f"{OWN}&rates=20,30&terminal_flow=99&nopat=4"), [1.0], "share", "millions")
    assert said == 'Reset with the old flows: "Yearly rates", "Terminal flow".'


def test_debt_and_cash_follow_the_forecasts_units():
    after, said = with_forecast(
        link(f"basis=firm&debt=3&cash=1&shares=2&{OWN}"), [800.0], "firm", "thousands"
    )
    assert evaluate(after).per_share == pytest.approx((10e6 - 2e6) / 2e6)
    assert "now in thousands" in said


def test_another_company_keeps_the_rates_and_nothing_of_the_last():
    a = changed(EXAMPLES["ValueCo"].assumptions, r=0.09)
    fresh = another_company(a)
    assert (fresh.r, fresh.name, fresh.debt, fresh.shares, fresh.mid_year) == (0.09, "", 0, None, False)
    assert is_an_example(a)
    assert not is_an_example(changed(a, price=50.0))


@pytest.mark.parametrize(
    ("selection", "kept"),
    [
        ({"cells": [(1, "B")]}, {(1, 1)}),
        ({"cells": [(0, "B"), (0, "C"), (1, "B"), (1, "C")]}, {(0, 1), (0, 2), (1, 1), (1, 2)}),
        ({"rows": [7, 0]}, {(row, column) for row in (0, 7) for column in range(3)}),
        ({"rows": [2], "columns": ["C", "A"]}, {(2, 0), (2, 2)}),
        ({"columns": ["B"]}, {(row, 1) for row in range(600)}),
        ({"cells": [(row, "A") for row in range(3, MAX_ROWS)]}, {(row, 0) for row in range(3, 600)}),
        ({"rows": [498, 499]}, {(row, column) for row in range(498, 600) for column in range(3)}),
    ],
)
def test_a_selection_is_the_range_that_the_readers_keep(selection, kept):
    rows = [[(row, column) for column in range(3)] for row in range(600)]
    pointed = only_cells(rows, selected_range(selection, "ABC"))
    assert {cell for row in pointed for cell in row if cell} == kept
