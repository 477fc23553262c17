import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import (
    ExitMultiple,
    Perpetuity,
    ValuationError,
    ValueDriver,
    capm,
    dcf,
    gordon,
    h_model,
    implied_growth,
    implied_multiple,
    two_stage,
    wacc,
)

STAGED = {"r": 0.09, "g": 0.03, "high_growth": 0.12, "years": 5, "d0": 2}

staged_inputs = st.fixed_dictionaries(
    {
        "r": st.floats(0.06, 0.2),
        "g": st.floats(-0.05, 0.03),
        "high_growth": st.floats(-0.2, 0.5),
        "years": st.integers(0, 12),
        "fade_years": st.integers(0, 6),
        "stable_r": st.floats(0.06, 0.2),
        "payout": st.floats(0.1, 1),
        "stable_payout": st.floats(0.1, 1),
        "d0": st.floats(0.01, 1e6),
        "mid_year": st.booleans(),
    }
)


def sum_of_every_year(r, g, high_growth, years, fade_years, stable_r, payout, stable_payout, d0, mid_year):
    """The value with no terminal formula at all: 1,500 years added one at a time."""
    discounted_earnings, total = d0 / payout, 0
    for year in range(1, 1500):
        done = 0 if year <= years else 1 if year > years + fade_years else (year - years) / fade_years
        rate = r + (stable_r - r) * done
        discounted_earnings *= (1 + high_growth + (g - high_growth) * done) / (1 + rate)
        total += (
            discounted_earnings * (payout + (stable_payout - payout) * done) * (1 + rate) ** (mid_year / 2)
        )
    return total


@given(staged_inputs)
def test_two_stage_equals_the_sum_of_every_year(inputs):
    assert two_stage(**inputs).value == pytest.approx(sum_of_every_year(**inputs), rel=1e-10)


@given(staged_inputs)
def test_value_rises_with_g_falls_with_r_and_scales_with_the_flow(inputs):
    value = two_stage(**inputs).value
    assert two_stage(**inputs | {"g": inputs["g"] + 0.01}).value > value
    assert two_stage(**inputs | {name: inputs[name] + 0.01 for name in ("r", "stable_r")}).value < value
    assert two_stage(**inputs | {"d0": inputs["d0"] * 3}).value == pytest.approx(3 * value)


@given(staged_inputs)
def test_schedule_adds_up(inputs):
    valuation = two_stage(**inputs)
    assert len(valuation.schedule) == inputs["years"] + inputs["fade_years"]
    assert valuation.schedule["present_value"].sum() + valuation.pv_terminal == pytest.approx(valuation.value)


@given(staged_inputs, st.sampled_from(["r", "g", "high_growth", "years", "fade_years", "payout", "d0"]))
def test_each_cell_equals_the_scalar_call_or_is_nan_where_that_raises(inputs, name):
    values = np.array([inputs[name], 0, -2, 0.5, 3, math.nan, math.inf])
    before = values.copy()
    cells = two_stage(**inputs | {name: values})
    np.testing.assert_array_equal(values, before)
    for at, value in enumerate(values):
        try:
            expected = two_stage(**inputs | {name: value}).value
        except ValuationError:
            assert np.isnan([cells.value[at], cells.pv_explicit[at], cells.terminal_value[at]]).all()
        else:
            assert cells.value[at] == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("flow", [{"d0": 2}, {"d1": 2}])
@pytest.mark.parametrize("years", [0, 1, 7])
def test_one_growth_rate_throughout_is_gordon(flow, years):
    expected = (2 * 1.03 if "d0" in flow else 2) / 0.06
    assert two_stage(r=0.09, g=0.03, high_growth=0.03, years=years, **flow).value == pytest.approx(expected)


def test_d1_is_the_first_years_flow():
    schedule = two_stage(r=0.1, g=0.02, high_growth=0.5, years=3, d1=4, payout=0.4).schedule
    assert schedule["flow"].tolist() == pytest.approx([4, 6, 9])


@pytest.mark.parametrize(
    ("mid_year", "terminal", "expected"),
    [
        (False, Perpetuity(0.02), 10 / 1.1**0.25 + 50 / 1.1**1.25 + 51 / 0.08 / 1.1**1.25),
        (True, Perpetuity(0.02), 10 / 1.1**0.125 + 50 / 1.1**0.75 + 51 / 0.08 / 1.1**0.75),
        (True, ExitMultiple(8, 70), 10 / 1.1**0.125 + 50 / 1.1**0.75 + 560 / 1.1**1.25),
        (True, ValueDriver(0.02, 60, 0.1), 10 / 1.1**0.125 + 50 / 1.1**0.75 + 600 / 1.1**0.75),
    ],
)
def test_stub_timing(mid_year, terminal, expected):
    valuation = dcf(flows=[10, 50], r=0.1, terminal=terminal, mid_year=mid_year, stub=0.25)
    assert valuation.value == pytest.approx(expected, rel=1e-13)
    assert valuation.schedule["time"].tolist() == ([0.125, 0.75] if mid_year else [0.25, 1.25])


def test_dcf_broadcasts_over_the_terminal_value():
    grid = dcf(flows=[-5, 10], r=np.array([[0.1], [0.25]]), terminal=Perpetuity(np.array([0, 0.1])))
    np.testing.assert_allclose(
        grid.value, [[-5 / 1.1 + 110 / 1.21, np.nan], [-4 + 32, -4 + 6.4 + 11 / 0.15 / 1.5625]]
    )


@given(st.floats(0.04, 0.3), st.floats(-0.2, 0.035), st.booleans())
def test_implied_multiple_and_growth_give_the_same_value(r, g, mid_year):
    multiple = implied_multiple(d0=50, g=g, r=r, metric=80, mid_year=mid_year)
    by_multiple, by_growth = (
        dcf(flows=[40, 50], r=r, terminal=terminal, mid_year=mid_year).value
        for terminal in (ExitMultiple(multiple, 80), Perpetuity(g))
    )
    assert by_multiple == pytest.approx(by_growth)
    assert implied_growth(value=multiple * 80, r=r, d0=50, mid_year=mid_year) == pytest.approx(g, abs=1e-12)


def test_the_narrowest_spread_is_valid():
    assert gordon(r=0.080001, g=0.08, d1=1).value == pytest.approx(1e6)


@pytest.mark.parametrize(
    ("model", "inputs", "words"),
    [
        (gordon, {"r": 0.10 - 0.04, "g": 0.06, "d1": 1}, "must be below the discount rate"),
        (gordon, {"r": 8, "g": 0.03, "d1": 1}, "at most 100%"),
        (gordon, {"r": 0, "g": -0.03, "d1": 1}, "above 0%"),
        (gordon, {"r": 0.08, "g": -1, "d1": 1}, "above -100%"),
        (gordon, {"r": math.nan, "g": 0, "d1": 1}, "finite"),
        (gordon, {"r": "abc", "g": 0, "d1": 1}, "must be a number"),
        (gordon, {"r": None, "g": 0, "d1": 1}, "missing"),
        (gordon, {"r": 0.08, "g": 0, "d0": -1}, "above zero"),
        (gordon, {"r": 0.08, "g": 0}, "exactly one"),
        (gordon, {"r": 0.08, "g": 0, "d0": 1, "d1": 1}, "exactly one"),
        (gordon, {"r": 0.08, "g": 0, "d0": 1e308}, "too large"),
        (gordon, {"r": [0.08, 0.09], "g": [0, 0, 0], "d0": 1}, "broadcast"),
        (two_stage, STAGED | {"years": 2.5}, "whole numbers"),
        (two_stage, STAGED | {"years": 60, "fade_years": 41}, "at most 100"),
        (two_stage, STAGED | {"stable_r": 0.03}, "must be below the discount rate"),
        (h_model, {"r": 0.1, "g": 0.03, "high_growth": -0.9, "fade_years": 10, "d0": 1}, "breaks down"),
        (dcf, {"flows": [], "r": 0.1, "terminal": Perpetuity(0)}, "from 1 to 100"),
        (dcf, {"flows": [1, -1], "r": 0.1, "terminal": Perpetuity(0)}, "only a positive flow"),
        (dcf, {"flows": [1], "r": 0.1, "terminal": Perpetuity(0), "stub": 0}, "stub"),
        (dcf, {"flows": [1], "r": 0.1, "terminal": ValueDriver(0.05, 1, 0.04)}, "use up all profit"),
        (dcf, {"flows": [1], "r": 0.1, "terminal": 0.03}, "must be a Perpetuity"),
        (implied_growth, {"value": 0, "r": 0.1, "d0": 1}, "above zero"),
        (implied_growth, {"value": 1, "r": 0.1, "d1": 5}, "as low as"),
        (capm, {"risk_free": 0.04, "beta": math.inf, "premium": 0.05}, "finite"),
        (
            wacc,
            {"cost_of_equity": 0.1, "cost_of_debt": 0.05, "tax_rate": 25, "debt_weight": 0.3},
            "0% to 100%",
        ),
    ],
)
def test_impossible_scalars_say_why(model, inputs, words):
    with pytest.raises(ValuationError, match=words):
        model(**inputs)
