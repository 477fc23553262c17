"""Every forecast, terminal method, timing and basis: the value is right, and what is shown is kept."""

from itertools import combinations

import numpy as np
import pytest

from engine import Assumptions, ValuationError, evaluate
from engine.analysis import grids, headlines, peers
from engine.analysis.axes import axis_inputs, heatmap_pair
from engine.analysis.lattice import lattice
from engine.errors import if_possible
from engine.inputs.assumptions import changed
from engine.valuation.break_evens import (
    TARGET_INPUTS,
    as_perpetuity,
    break_even,
    held_with_growth,
    solvable_inputs,
)
from engine.valuation.flows import h_model_value
from engine.valuation.moving import adopted
from engine.valuation.values import by_model, model_in_force, uses_growth


def afresh(a, **targets):
    """The page's action, then a new valuation from nothing but the link."""
    return Assumptions.from_query(adopted(a, **targets).to_query())


def by_hand(a):
    """The value per share, by a plain loop that shares no code with the engine."""
    if a.model == "gordon":
        value = a.flow * (1 + a.g * (a.flow_is == "d0")) / (a.r - a.g) / (1 + a.r) ** a.at_year
    else:
        flows, rates, stable = yearly(a)
        last, lengths = flows[-1], [1.0] * len(flows)
        if a.flow_dates:
            lengths = np.diff([day.toordinal() for day in (a.valuation_date, *a.flow_dates)]) / 365
        elif a.year_end:
            lengths[0] = (a.year_end - a.valuation_date).days / 365
            flows[0] *= lengths[0] if a.prorate else 1
        value, factor = 0, 1
        for flow, rate, length in zip(flows, rates, lengths, strict=True):
            value += flow * factor / (1 + rate) ** (length / 2 if a.mid_year else length)
            factor /= (1 + rate) ** length
        nopat, following = from_revenue(a)[-1] if a.forecast == "revenue" else (a.nopat, last * (1 + a.g))
        following = nopat * (1 - a.g / a.ronic) if a.terminal == "driver" else a.terminal_flow or following
        perpetuity = following / (stable - a.g)
        perpetuity *= (1 + stable) ** 0.5 if a.mid_year and a.perpetuity_mid_year else 1
        weight = {"multiple": 0, "blend": a.blend_weight}.get(a.terminal, 1)
        value += (
            factor * (weight * perpetuity + (1 - weight) * a.multiple * a.metric) * (a.terminal != "none")
        )
    return value if a.basis == "share" else (value - a.debt - a.other_claims + a.cash) / a.shares


def yearly(a):
    if a.forecast == "own":
        rates = [*a.rates, *[None] * len(a.flows)][: len(a.flows)]
        return list(a.flows), [rate or a.r for rate in rates], a.terminal_r or a.r
    done = np.array([0] * a.years + [step / a.fade_years for step in range(1, a.fade_years + 1)])
    if a.forecast == "revenue":
        flows = [flow for _, flow in from_revenue(a)[:-1]]
        return flows, np.interp(done, [0, 1], [a.r, a.stable_r or a.r]), a.stable_r or a.r
    payouts = np.interp(done, [0, 1], [1, (a.stable_payout or 1) / (a.payout or 1)])
    flows = a.flow * np.cumprod(1 + np.interp(done, [0, 1], [a.high_growth, a.g])) * payouts
    flows /= 1 + a.high_growth * (a.flow_is == "d1")
    return list(flows), np.interp(done, [0, 1], [a.r, a.stable_r or a.r]), a.stable_r or a.r


def from_revenue(a):
    """Profit after tax and the flow, for each forecast year and the one after."""
    last, sales, years = a.years + a.fade_years, a.revenue, []
    for year in range(1, last + 2):
        done = 1 if year > last else max(year - a.years, 0) / (a.fade_years or 1)
        before, sales = sales, sales * (1 + np.interp(done, [0, 1], [a.high_growth, a.g]))
        profit = sales * np.interp(year, [0, a.margin_years], [a.margin, a.target_margin or a.margin])
        if profit > 0:
            profit *= 1 - np.interp(done, [0, 1], [a.tax_now or a.tax_rate, a.tax_rate])
        years.append((profit, profit - (sales - before) / a.sales_to_capital))
    return years


def test_the_value_matches_a_plain_loop(company):
    assert evaluate(company).per_share == pytest.approx(by_hand(company), rel=1e-11)


def test_adopting_any_cell_gives_its_value(company):
    for model, across in (("gordon", "terminal"), ("two_stage", "terminal"), ("two_stage", "high_growth")):
        a = changed(company, across=across, grid_size=3, r_step=0.013, g_step=0.011)
        grid = grids.value_grid(by_model(a, model))
        for (row, column), cell in np.ndenumerate(grid.cells):
            after = afresh(a, **{"r": grid.rows.values[row], grid.columns.name: grid.columns.values[column]})
            assert evaluate(by_model(after, model)).per_share == pytest.approx(cell, rel=1e-9)
            assert model_in_force(after) == model_in_force(a)


def test_for_every_pair_of_inputs_a_cell_is_the_value_after_a_click(company):
    a, chance = changed(company, grid_size=3), np.random.default_rng(2)
    pairs = list(combinations(axis_inputs(a), 2))
    # Timing plays no part in what follows a move, so one timing takes every pair and the others a sample.
    is_plain = not (a.mid_year or a.valuation_date) and a.basis == "firm"
    for pair in pairs if is_plain else chance.permutation(pairs)[:2].tolist():
        down, across = pair[:: chance.choice([1, -1])]
        grid = grids.value_grid(changed(a, down=down, across=across))
        assert grid.pair == (down, across)
        assert grid.cells[1, 1] == pytest.approx(evaluate(a).per_share, rel=1e-9)
        for row, column in ((0, 2), (1, 0), (2, 1)):  # In the middle row or column, one input is only held.
            after = adopted(a, **{down: grid.rows.values[row], across: grid.columns.values[column]})
            value = getattr(if_possible(evaluate, after), "per_share", np.nan)
            assert value == pytest.approx(grid.cells[row, column], rel=1e-9, nan_ok=True), (down, across)


def test_a_two_stage_cell_is_kept_while_gordon_leads_with_a_multiple_as_target():
    a = Assumptions.from_query(
        "model=gordon&fade_years=5&terminal=blend&multiple=12&metric=6&target=multiple"
    )
    grid = grids.value_grid(by_model(a, "two_stage"))
    after = afresh(a, r=grid.rows.values[2], g=grid.columns.values[7])
    assert by_hand(by_model(after, "two_stage")) == pytest.approx(grid.cells[2, 7], rel=1e-9)

    growth = evaluate(a).implied_growth
    assert growth == pytest.approx(0.08 - 3 / 72)
    assert evaluate(afresh(a, g=growth, **held_with_growth(a))).implied_growth == pytest.approx(growth)


def times_the_price_is_met(a):
    """With nothing after the forecast, growth first adds value and then costs more than it brings."""
    if a.terminal != "none":
        return 1
    above = [by_hand(changed(a, high_growth=growth)) > a.price for growth in np.linspace(-0.25, 2, 100)]
    return np.count_nonzero(np.diff(above))


def test_adopting_any_break_even_gives_the_price(company):
    a = changed(company, price=round(evaluate(company).per_share * 1.04, 4))
    if a.price <= 0:
        a = changed(a, basis="share", price=None, flows=(3.0, *a.flows[1:]))
        a = changed(a, price=round(evaluate(a).per_share * 1.04, 4))
    for name in solvable_inputs(a):
        if name == "high_growth" and a.forecast == "revenue" and times_the_price_is_met(a) != 1:
            with pytest.raises(ValuationError, match=r"No high growth|More than one"):
                break_even(a, name)
            continue
        after = afresh(a, **{name: break_even(a, name)})
        assert evaluate(after).per_share == pytest.approx(a.price, rel=1e-9)


def test_adopting_a_sector_gives_the_value_shown_for_it(company):
    a = changed(company, inflation=0.04 if company.mid_year else None)
    sectors = peers.select(peers.built_in(), a).sectors[::4]
    shown, _ = peers.values_at_rates(a, peers.column(sectors, peers.rate_name(a)))
    for sector, value in zip(sectors, shown, strict=True):
        after = if_possible(evaluate, afresh(a, **peers.adopted_inputs(a, sector)))
        assert (after.per_share if after else np.nan) == pytest.approx(value, rel=1e-9, nan_ok=True)


@pytest.mark.parametrize("target", TARGET_INPUTS)
def test_adopting_the_implied_growth_gives_the_target(company, target):
    a = changed(company, target=target, target_value=90.0, price=70.0)
    growth = evaluate(a).implied_growth
    if target == "price" and not uses_growth(a):
        assert growth is None
        return
    after = afresh(a, g=growth, **held_with_growth(a))
    assert evaluate(after).implied_growth == pytest.approx(growth, abs=1e-10)
    perpetuity = evaluate(as_perpetuity(after)).valuation
    if target == "price":
        assert evaluate(after).per_share == pytest.approx(70, rel=1e-9)
    elif target == "terminal_value" and uses_growth(a):
        assert evaluate(after).valuation.terminal_value == pytest.approx(90, rel=1e-9)
    elif a.model == "gordon" or (target, a.terminal) == ("terminal_value", "none"):
        assert perpetuity.terminal_value == pytest.approx(
            90 if target != "multiple" else a.multiple * a.metric
        )
    else:
        sale = {"multiple": 1.0, "metric": 90.0} if target == "terminal_value" else {}
        assert perpetuity.value == pytest.approx(evaluate(changed(after, terminal="multiple", **sale)).value)


def test_one_company_typed_as_d0_or_d1_gets_the_same_figures(company):
    growth = 1 + (company.g if company.model == "gordon" else company.high_growth)
    last = changed(company, forecast="growth", model=model_in_force(company), flow=2.0, eps=5.0, flow_is="d0")
    if company.forecast != "growth":  # Its dates go with its flows.
        last = changed(last, valuation_date=None, year_end=None)
    following = changed(last, flow=2 * growth, eps=5 * growth, flow_is="d1")

    def figures(a):
        page = headlines.gordon if a.model == "gordon" else headlines.two_stage
        ratios = [each.own for each in peers.positions(a, peers.select(peers.built_in(), a))]
        h_model = [] if a.model == "gordon" else [h_model_value(a)]
        return [*(figure.calculate(a) for figure in page(a)), *ratios, *h_model]

    assert figures(following) == pytest.approx(figures(last), rel=1e-12, nan_ok=True)


def test_the_lattice_shows_the_figures_after_release_to_the_last_digit(company):
    a = changed(company, grid_size=3, r_step=0.03, g_step=0.03)  # Wide enough to cross the pole.
    chance = np.random.default_rng(1)
    for page, column in (
        (headlines.overview, heatmap_pair(a)[1]),
        (headlines.gordon, "g"),
        (headlines.two_stage, heatmap_pair(by_model(a, "two_stage"))[1]),
        (headlines.implied_growth, "price"),
    ):
        found = lattice(a, ("r", column), page, 0)
        for at in chance.choice(len(found.texts[0]), 3):
            row, across = divmod(at, len(found.columns.values))
            after = adopted(a, **{"r": found.rows.values[row], column: found.columns.values[across]})
            shown = [figure.format(if_possible(figure.calculate, after)) for figure in page(after)]
            assert [texts[at] for texts in found.texts] == shown
            assert any(at in points for points in found.reasons.values()) == (shown[0] == "n/a")


@pytest.mark.parametrize("size", [3, 4, 9, 15, 41])
def test_the_lattice_holds_every_cells_centre(size):
    a = Assumptions.from_query(f"r=8.45&grid_size={size}&price=53.47")
    for grid in (grids.value_grid(a), grids.implied_grid(a)):
        found = lattice(a, grid.pair, headlines.overview, 0)
        assert found.rows.values[:: found.parts].tolist() == grid.rows.values.tolist()
        assert found.columns.values[:: found.parts].tolist() == grid.columns.values.tolist()


def test_moving_high_growth_onto_its_default_keeps_the_model():
    assert model_in_force(afresh(Assumptions.from_query("high_growth=6.5"), high_growth=0.06)) == "two_stage"


def test_flows_that_add_up_to_nothing_cannot_be_scaled():
    with pytest.raises(ValuationError, match="add up to zero"):
        grids.value_grid(Assumptions.from_query("forecast=own&flows=-1,1&terminal=none"))
