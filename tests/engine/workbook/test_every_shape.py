"""Seeded valuations of every shape are edited and recalculated, and the engine must agree throughout."""

import datetime as dt
import itertools
import random

import pytest

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS
from engine.valuation.result import evaluate
from engine.workbook.shape import has_terminal_flow

FORECASTS = ("stages", "fade", "own", "own with rates", "revenue", "revenue with a fade")
TIMINGS = ("year end", "mid-year", "year-end perpetuity", "stub", "dated")
START = dt.date(2027, 1, 1)


def shape(rng, forecast, terminal, timing, target):
    """What no edit can change."""
    fixed = {
        "terminal": terminal,
        "target": target,
        "grid_size": 3,
        "basis": rng.choice(["share", "firm"]),
        "model": rng.choice(["two_stage"] * 4 + ["gordon"]),
        "across": rng.choice(["terminal", "terminal", "high_growth"]),
        "mid_year": timing in ("mid-year", "year-end perpetuity")
        or (timing != "year end" and rng.random() < 0.5),
        "perpetuity_mid_year": timing != "year-end perpetuity",
        "prorate": rng.random() < 0.7,
        "flow_is": rng.choice(["d0", "d1"]),
    }
    if forecast.startswith("own"):
        return fixed | {"forecast": "own"}
    if forecast.startswith("revenue"):
        fixed |= {"forecast": "revenue", "basis": "firm"}
    return fixed | {"years": rng.randint(0, 3), "fade_years": rng.randint(1, 4) if "fade" in forecast else 0}


def figures(rng, forecast, timing, years, optional):
    """What can be typed. The `optional` inputs have a cell only if they are given."""

    def between(low, high):
        return round(rng.uniform(low, high), 4)

    def sometimes(value):
        return value if rng.random() < 0.6 else None

    typed = {
        "r": between(0.07, 0.12),
        "g": between(0, 0.04),
        "price": between(25, 70),
        "shares": between(0.8, 1.3),
    }
    typed |= {"debt": between(0, 9), "cash": between(0, 4), "other_claims": between(-3, 3)}
    typed |= {"multiple": between(7, 15), "metric": between(4, 7), "blend_weight": between(0.2, 0.9)}
    typed |= {"nopat": between(4, 6), "ronic": between(0.08, 0.25), "target_value": between(40, 90)}
    typed |= {"terminal_flow": between(2, 5) if "terminal_flow" in optional else None}
    typed |= {"flow": between(1.5, 3) if "flow" in optional or forecast in ("stages", "fade") else None}
    if "own" in forecast:
        typed["flows"] = (*(between(-2, 4) for _ in range(years - 1)), between(2, 4))
        typed["terminal_r"] = sometimes(between(0.07, 0.1))
    else:
        typed |= {"high_growth": between(-0.03, 0.2), "stable_r": sometimes(between(0.07, 0.1))}
        typed |= {"payout": between(0.3, 0.6), "stable_payout": sometimes(between(0.5, 0.9))}
    if "revenue" in forecast:
        typed |= {
            "revenue": between(20, 30),
            "sales_to_capital": between(1, 3),
            "tax_rate": between(0.2, 0.3),
        }
        typed |= {"margin": between(0.1, 0.2), "tax_now": sometimes(between(0, 0.2))}
        if target := sometimes(between(0.15, 0.25)):
            typed |= {"margin": between(-0.03, 0.1), "margin_years": rng.randint(1, 3)}
        typed["target_margin"] = target
    if forecast == "own with rates":
        typed["rates"] = tuple(sometimes(between(0.06, 0.14)) for _ in range(years))
    if timing == "dated" and "own" in forecast:
        days = itertools.accumulate(rng.randint(0, 500) for _ in range(years))
        typed |= {"valuation_date": START, "flow_dates": tuple(START + dt.timedelta(each) for each in days)}
    elif timing in ("stub", "dated"):
        typed |= {"valuation_date": START, "year_end": START + dt.timedelta(rng.randint(1, 364))}
    return typed


def case(seed, forecast, terminal, timing, target):
    rng = random.Random(seed)
    fixed, years = shape(rng, forecast, terminal, timing, target), rng.randint(1, 4)
    optional = [name for name in ("flow", "terminal_flow") if rng.random() < 0.35]
    a = Assumptions(**fixed, **figures(rng, forecast, timing, years, optional))
    has_cell = {"ronic": terminal == "driver", "terminal_flow": has_terminal_flow(a)}
    if a.forecast == "revenue":  # A target of growth is fixed at export, as that growth is.
        has_cell |= {"target_value": False, "multiple": terminal in ("multiple", "blend")}
    edits = figures(rng, forecast, timing, years, optional)
    return a, {name: value for name, value in edits.items() if has_cell.get(name, FIELDS[name].used_when(a))}


# Every forecast meets every terminal method with a price, and the timings and the other targets take turns.
PAIRS = list(itertools.product(FORECASTS, FIELDS["terminal"].choices))
SHAPES = [(*pair, TIMINGS[(at + at // 5) % 5], "price") for at, pair in enumerate(PAIRS)] + [
    (*pair, TIMINGS[(at + at // 5 + 2) % 5], ("terminal_value", "multiple")[at % 2])
    for at, pair in enumerate(PAIRS)
]
CASES = {", ".join(each): case(seed, *each) for seed, each in enumerate(SHAPES)}


@pytest.fixture(scope="module")
def results(recalculate):
    return recalculate(CASES)


@pytest.mark.parametrize("name", CASES)
def test_the_saved_values_are_the_engines(exported, assert_engine_agrees, name):
    a, _ = CASES[name]
    assert_engine_agrees(exported(a), a)


@pytest.mark.parametrize("name", CASES)
def test_libreoffice_gives_the_engines_values_and_the_saved_ones(
    results, exported, assert_engine_agrees, differences, name
):
    a, edits = CASES[name]
    after = changed(a, **edits)
    assert_engine_agrees(results[name], after, is_edited=True)
    assert differences(results[name], exported(after)) == []


def test_the_headline_and_implied_growth_are_those_of_evaluate(results):
    compared = 0
    for name, (a, edits) in CASES.items():
        if a.forecast != "own" and not (a.years or a.fade_years) and not if_possible(evaluate, a):
            continue  # A stub, a sale or no terminal value needs a forecast year.
        expected = evaluate(changed(a, **edits))
        growth = (evaluate(a) if a.forecast == "revenue" else expected).implied_growth  # Fixed at export.
        assert results[name][f"{a.model}_per_share"] == pytest.approx(expected.per_share, rel=1e-9), name
        assert results[name]["implied_growth"] == (
            "n/a" if growth is None else pytest.approx(growth, abs=1e-11)
        ), name
        compared += growth is not None
    assert compared > len(CASES) / 2
