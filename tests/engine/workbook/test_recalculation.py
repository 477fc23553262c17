"""Inputs are changed in the file, LibreOffice recalculates it, and the engine must agree."""

import datetime as dt

import numpy as np
import pytest

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.examples import DEFAULT_EXAMPLE, EXAMPLES
from engine.valuation.moving import moved
from engine.valuation.values import by_model, headline_value, model_in_force, valuation

SHARE = Assumptions(price=55.0, eps=5.0, years=4, multiple=14.0, metric=6.0, grid_size=3)
COCA_COLA = changed(
    EXAMPLES["Coca-Cola 2011"].assumptions, grid_size=3, price=68.0, multiple=15.0, metric=7.0
)
VALUE_CO = changed(EXAMPLES["ValueCo"].assumptions, grid_size=3, price=60.0)
DATES = {"valuation_date": dt.date(2027, 3, 31), "year_end": dt.date(2027, 12, 31)}
LEAP_DATES = {"valuation_date": dt.date(2027, 10, 5), "year_end": dt.date(2028, 2, 29)}
RATES = {"r": 0.0975, "g": 0.0225}
FLOWS = (-120.0, 80.5, 300.0, 510.0, 620.0)
FLOW_DATES = tuple(dt.date(2027 + year, 6, 30) for year in range(5))
DATED = changed(VALUE_CO, flow_dates=FLOW_DATES, valuation_date=dt.date(2027, 1, 1), target="price")
BLEND = changed(VALUE_CO, terminal="blend", terminal_flow=600.0, rates=(0.12, None, 0.1), target="price")
REVENUE = Assumptions.from_query(
    "basis=firm&forecast=revenue&revenue=500&margin=-10&target_margin=15&sales_to_capital=1.5&high_growth=25"
    "&years=5&fade_years=5&r=10&g=3&shares=100&price=14&multiple=9&metric=600&ronic=12&grid_size=3"
)
DRIVER = {"terminal": "driver", "nopat": 9.0, "ronic": 0.14}

# Each case is what was exported, then what is typed into the file.
CHANGED = {
    "next dividend": (SHARE, {**RATES, "flow": 3.4, "price": 41.0, "eps": 4.4, "high_growth": 0.11}),
    "last dividend at a later year": (
        changed(SHARE, model="gordon", flow_is="d0", grid_size=4),
        {**RATES, "at_year": 7, "r_step": 0.06, "g_step": 0.08, "price_step": 0.5},
    ),
    "three stages": (COCA_COLA, {**RATES, "stable_r": 0.085, "payout": 0.5, "stable_payout": 0.9}),
    "three stages, mid-year stub": (
        changed(COCA_COLA, mid_year=True, flow_is="d1", target="multiple", **DATES),
        {**RATES, **LEAP_DATES, "high_growth": 0.2, "multiple": 18.0},
    ),
    "fade to a sale": (
        changed(COCA_COLA, terminal="multiple", years=0, prorate=False),
        {**RATES, **DATES, "multiple": 11.0, "metric": 8.0, "multiple_step": 10.0},
    ),
    "jump to stable values": (
        changed(SHARE, mid_year=True, target="terminal_value", target_value=80.0),
        {"stable_r": 0.07, "payout": 0.4, "stable_payout": 0.7, "target_value": 95.0},
    ),
    "value driver": (changed(COCA_COLA, **DRIVER), {**RATES, "nopat": 7.5, "ronic": 0.025}),
    "no forecast years": (changed(SHARE, years=0, mid_year=True), {**RATES, "stable_r": 0.07}),
    "firm with an exit multiple": (
        VALUE_CO,
        {**RATES, "flows": FLOWS, "multiple": 9.0, "debt": 900.0, "cash": 40.0, "other_claims": 75.0},
    ),
    "firm with growth, priced": (
        changed(VALUE_CO, terminal="growth", target="price", units="thousands", share_units="ones"),
        {**RATES, **DATES, "flows": FLOWS, "shares": 70_000.0, "price": 52.0},
    ),
    "firm with a value driver": (
        changed(VALUE_CO, **DRIVER, target="terminal_value", prorate=False, **DATES),
        {**RATES, "nopat": 700.0, "target_value": 8000.0},
    ),
    "firm without shares": (changed(SHARE, basis="firm", flow=4e12), {**RATES, "debt": 1e12}),
    "CAPM": (changed(SHARE, rate_method="capm"), {"beta": 1.3, "risk_free": 0.03, "extra_premium": 0.01}),
    "WACC": (
        changed(VALUE_CO, rate_method="wacc", mid_year=False),
        {"premium": 0.06, "cost_of_debt": 0.07, "tax_rate": 0.21, "debt_weight": 0.4},
    ),
    "a hundred years": (changed(COCA_COLA, years=40, fade_years=60, mid_year=True, price=250.0), RATES),
    "terminal flow and rates emptied": (BLEND, {"terminal_flow": None, "rates": (None, None, None)}),
    "a missing date typed": (changed(DATED, flow_dates=FLOW_DATES[:4]), {"flow_dates": FLOW_DATES}),
    "a last loss, normalised": (BLEND, {"flows": FLOWS[::-1], "terminal_r": 0.08, "other_claims": -90.0}),
    "growth that earns just its rate": (changed(COCA_COLA, **DRIVER), {"ronic": 0.09, "price": 75.0}),
    "a price near the pole": (COCA_COLA, {"r": 0.09, "price": 90_000.0}),
    "a multiple by Gordon, beside a fade": (changed(COCA_COLA, model="gordon", target="multiple"), RATES),
    "revenue": (REVENUE, {**RATES, "revenue": 650.0, "margin_years": 8, "tax_now": 0.1, "tax_rate": 0.3}),
    "revenue, its target emptied": (REVENUE, {"margin": 0.12, "target_margin": None, "margin_years": None}),
    "revenue at WACC": (changed(REVENUE, rate_method="wacc"), {"tax_rate": 0.15, "sales_to_capital": 2.5}),
    "revenue with no years": (
        changed(REVENUE, years=0, fade_years=0, margin=0.1),
        {"high_growth": 0.1, **RATES},
    ),
    "revenue by high growth": (changed(REVENUE, across="high_growth", across_step=3.0), {"high_growth": 0.2}),
    "revenue, a loss until the end": (
        changed(REVENUE, terminal="blend"),
        {"margin": -1.8, "margin_years": 11},
    ),
    "narrowest spread": (SHARE, {"r": 0.080001, "g": 0.08}),
    "corrected": (
        changed(VALUE_CO, terminal="growth", g=0.2, r=None, price=None, flows=(1.0, None, 3.0, 4.0, 5.0)),
        {**RATES, "flows": FLOWS, "price": 30.0},
    ),
}
IMPOSSIBLE = {
    "g reaches r": (changed(COCA_COLA, stable_r=None), {"g": 0.0845}),
    "blank g and payout": (COCA_COLA, {"g": None, "payout": None, "at_year": None}),
    "blank flows": (VALUE_CO, {"flows": (1.0, None, 3.0, 4.0, 5.0)}),
    "blank beta": (changed(SHARE, rate_method="capm"), {"beta": None}),
    "a blank date": (DATED, {"flow_dates": (*FLOW_DATES[:4], None)}),
    "dates out of order": (DATED, {"flow_dates": FLOW_DATES[::-1]}),
    "a yearly rate of zero": (BLEND, {"rates": (0.12, 0.0, 0.1)}),
    "a negative terminal flow": (BLEND, {"terminal_flow": -5.0}),
    "more rates than flows": (changed(BLEND, rates=(0.1,) * 6), {}),
    "more dates than flows": (changed(DATED, flows=FLOWS[:3]), {}),
    "revenue that never makes a profit": (REVENUE, {"target_margin": -0.01}),
    "growth that costs more than the profit": (REVENUE, {"sales_to_capital": 0.1}),
    "a target margin with no years": (REVENUE, {"margin_years": 0}),
    "revenue of a share": (changed(REVENUE, basis="share"), {}),
    "out of range": (SHARE, {"r": 8.0, "price": -1.0}),
}
PARTLY_POSSIBLE = {
    "one date, no price": (SHARE, {"valuation_date": DATES["valuation_date"], "price": None}),
    "no debt, a last loss": (changed(VALUE_CO, terminal="growth"), {"debt": None, "flows": FLOWS[::-1]}),
    "flows scaled to nothing": (changed(VALUE_CO, terminal="none", grid_size=7), {"price_step": 0.4}),
    "a price out of reach": (COCA_COLA, {"price": 0.5}),
    "a blend that is all sale": (BLEND, {"blend_weight": 0.0}),
    "part of one year": (changed(SHARE, forecast="own", flows=(3.0,), prorate=False), DATES),
}
UNCHANGED = {
    "default": (DEFAULT_EXAMPLE, {}),
    "ValueCo": (EXAMPLES["ValueCo"].assumptions, {}),
    "empty forecast": (changed(VALUE_CO, flows=(), target="price"), {}),
    "negative years before a fade": (changed(SHARE, years=-2, fade_years=3), {}),
    "no years": (changed(SHARE, years=None, terminal="multiple", g=0.09), {}),
}
CASES = CHANGED | IMPOSSIBLE | PARTLY_POSSIBLE | UNCHANGED
# The dashboard cannot hold these, so there are no assumptions to compare with.
ODD = {
    "text": (COCA_COLA, {"g": "3%"}),
    "text in optional inputs": (COCA_COLA, {"stable_r": "nine", "at_year": 2.5, "price": "50"}),
    "text in new inputs": (BLEND, {"terminal_flow": "600"}),
    "text in a margin": (REVENUE, {"target_margin": "15%"}),
    "shares typed later": (changed(VALUE_CO, shares=None), {"shares": 80.0}),
}


@pytest.fixture(scope="module")
def results(recalculate):
    return recalculate(CASES | ODD)


def after_edits(case):
    a, edits = CASES[case]
    return changed(a, **edits, model=model_in_force(a))


def numbers(block):
    return np.array([[np.nan if cell == "n/a" else cell for cell in row] for row in block])


@pytest.mark.parametrize("case", CASES)
def test_the_saved_values_are_the_engines(exported, assert_engine_agrees, case):
    assert_engine_agrees(exported(after_edits(case)), after_edits(case))


@pytest.mark.parametrize("case", CASES)
def test_libreoffice_gives_the_engines_values(results, assert_engine_agrees, case):
    assert_engine_agrees(results[case], after_edits(case), is_edited=True)


@pytest.mark.parametrize("case", CASES)
def test_libreoffice_gives_every_value_that_a_fresh_export_saves(results, exported, differences, case):
    assert differences(results[case], exported(after_edits(case))) == []


@pytest.mark.parametrize("case", CHANGED)
def test_each_edit_changes_the_value(results, case):
    before = if_possible(lambda: valuation(by_model(CASES[case][0], "two_stage")).value)
    assert results[case]["two_stage_value"] != pytest.approx(before)


@pytest.mark.parametrize("case", [*IMPOSSIBLE, "text", "text in new inputs", "text in a margin"])
def test_an_impossible_input_gives_no_number(results, case):
    found = results[case]
    for model in ("gordon", "two_stage"):
        assert found[f"{model}_value"] == found[f"{model}_per_share"] == "n/a"
        grid = found.block(f"{model}_grid")
        assert grid[1][1] == "n/a"


def test_text_in_an_optional_input_is_not_taken_for_empty(results):
    found = results["text in optional inputs"]
    for name in ("two_stage_value", "gordon_today", "market_value", "implied_growth"):
        assert found[name] == "n/a"
    assert np.isnan(numbers(found.block("implied_growth_grid"))).all()


def test_a_value_per_share_appears_once_there_are_shares(results):
    expected = headline_value(VALUE_CO)
    assert results["shares typed later"]["two_stage_per_share"] == pytest.approx(expected, rel=1e-9)


def test_what_a_value_assumes_follows_the_inputs(results):
    def notes(case):
        return [row[4] for row in results[case].sheets["Summary"]]

    assert {"11% growth for 4 years, then 2.25%.", "2.25% growth for ever."} < set(notes("next dividend"))
    assert "2.25% growth for ever from year 7." in notes("last dividend at a later year")
    assert "A 12% margin, 25% growth for 5 years, a 5-year fade, then 3%." in notes(
        "revenue, its target emptied"
    )


def test_the_search_finds_the_growth_that_gives_the_price(results):
    for case in (
        "three stages",
        "a hundred years",
        "growth that earns just its rate",
        "a price near the pole",
    ):
        a = after_edits(case)
        assert headline_value(moved(a, g=results[case]["implied_growth"])) == pytest.approx(a.price, rel=1e-9)
    assert results["a price out of reach"]["implied_growth"] == "n/a"


def test_a_reason_goes_when_its_input_is_corrected(results):
    cells = [cell for rows in results["corrected"].sheets.values() for row in rows for cell in row]
    assert not [cell for cell in cells if str(cell).startswith("When exported")]
