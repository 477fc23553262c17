import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import ExitMultiple, Perpetuity, ValuationError, dcf, gordon, h_model, solve, two_stage

KNOWN = {"r": 0.09, "g": 0.03, "high_growth": 0.12, "years": 5, "d0": 2}


def without(inputs, name):
    return {key: value for key, value in inputs.items() if key != name}


@given(
    st.sampled_from(["r", "g", "high_growth", "d0", "stable_r", "stable_payout"]),
    st.floats(0.05, 0.5),
    st.floats(-0.3, 0.0499),
    st.floats(-0.3, 1),
)
def test_solving_recovers_the_input(unknown, r, g, high_growth):
    inputs = KNOWN | {"r": r, "g": g, "high_growth": high_growth, "fade_years": 2}
    inputs |= {"stable_r": r + 0.01, "stable_payout": 0.7}
    found = solve(two_stage, unknown=unknown, value=two_stage(**inputs).value, **without(inputs, unknown))
    assert found == pytest.approx(inputs[unknown], abs=1e-9)


def test_arrays_solve_each_cell_and_leave_the_unsolvable_nan():
    rates = np.array([[0.06], [0.11]])
    growth = np.array([0.0, 0.2, 0.4])
    values = two_stage(**KNOWN | {"r": rates, "high_growth": growth}).value
    values[1, 2] = -1
    found = solve(
        two_stage, unknown="high_growth", value=values, **without(KNOWN, "high_growth") | {"r": rates}
    )
    np.testing.assert_allclose(found, [[0, 0.2, 0.4], [0, 0.2, np.nan]], atol=1e-12)


def test_other_models_and_terminal_fields():
    assert solve(gordon, unknown="d1", value=60, r=0.08, g=0.03) == pytest.approx(3)
    assert solve(gordon, unknown="g", value=60, r=0.08, d1=3) == pytest.approx(0.03)
    vodafone = {"d0": 9.8, "high_growth": 0.06, "g": 0.03, "r": 0.09}
    assert solve(h_model, unknown="fade_years", value=180.4833333333, **vodafone) == pytest.approx(5)
    one_year = {"flows": [10], "r": 0.1}
    assert solve(dcf, unknown="g", value=125, terminal=Perpetuity(0), **one_year) == pytest.approx(0.02)
    assert solve(
        dcf, unknown="multiple", value=100, terminal=ExitMultiple(1, 20), **one_year
    ) == pytest.approx(5)


@pytest.mark.parametrize(
    ("model", "unknown", "value", "known", "words"),
    [
        (two_stage, "g", 1, without(KNOWN, "g"), "never goes below"),
        (two_stage, "high_growth", 50, without(KNOWN, "high_growth") | {"years": 0}, "does not depend"),
        (two_stage, "years", 50, without(KNOWN, "years"), "Cannot solve for years"),
        (two_stage, "r", 50, KNOWN, "leave it out"),
        (two_stage, "beta", 50, KNOWN, "do not fit"),
        (two_stage, "r", 50, without(KNOWN, "r") | {"d0": -1}, "above zero"),
        (gordon, "r", 1, {"g": 0.02, "d1": 5}, "No discount rate"),
        # 230 / 1.1 - 132 / 1.1**2 and 230 / 1.2 - 132 / 1.2**2 are both 100.
        (dcf, "r", 100, {"flows": [230, -133], "terminal": ExitMultiple(1, 1)}, "More than one"),
    ],
)
def test_no_single_solution_says_why(model, unknown, value, known, words):
    with pytest.raises(ValuationError, match=words):
        solve(model, unknown=unknown, value=value, **known)
