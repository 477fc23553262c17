"""The workbook holds the heatmap that is on screen, whichever two inputs it has."""

import random

import numpy as np
import pytest

from engine.analysis.axes import axis_inputs, heatmap_pair, with_pair
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.examples import EXAMPLES
from engine.valuation.moving import moved
from engine.valuation.values import headline_value

GORDON = Assumptions.from_query("r=8&g=3&d1=3&price=55&grid_size=3")


def heatmaps(values):
    return [name for name in values.sheets if name.endswith("heatmap")]


@pytest.mark.parametrize("example", ["Coca-Cola 2011", "ValueCo", "Amazon, from revenue"])
def test_a_cell_is_the_value_at_its_two_inputs(exported, example):
    base, chance = changed(EXAMPLES[example].assumptions, grid_size=3), random.Random(example)
    for _ in range(4):
        a = changed(base, **with_pair(*chance.sample(axis_inputs(base), 2)))
        values, (down, across) = exported(a), heatmap_pair(a)
        name = "two_stage_heatmap" if heatmaps(values) else "two_stage_grid"
        rows, columns = (np.ravel(values.block(f"{name}_{side}")) for side in ("rows", "columns"))
        corner = moved(a, **{down: rows[2], across: columns[2]})
        assert values.block(name)[2][2] == pytest.approx(headline_value(corner), rel=1e-9)


def test_a_pair_with_no_live_grid_is_fixed_and_says_so_beside_the_live_one(exported):
    values = exported(changed(GORDON, down="flow", down_step=0.5, across="g"))
    assert heatmaps(values) == ["Gordon heatmap", "Two-stage heatmap"]
    assert values.block("gordon_heatmap")[0] == pytest.approx([2.5 / 0.055, 2.5 / 0.05, 2.5 / 0.045])
    assert "Fixed at export" in values.cell("Gordon heatmap", 2, 1)
    assert values.cell("Gordon heatmap", 4, 1) == "Dividend down, growth g across"
    assert values.layout["Gordon heatmap"]["B5"].font.italic
    assert values.layout["Gordon grid"]["B5"].data_type == "f"


@pytest.mark.parametrize("settings", [{}, {"across": "g"}, {"across": "high_growth"}, {"down": "margin"}])
def test_a_pair_that_has_a_live_grid_gets_no_other(exported, settings):
    assert heatmaps(exported(changed(GORDON, **settings))) == []


def test_a_heatmap_with_no_value_gives_the_reason(exported):
    values = exported(changed(GORDON, down="flow", r=None))
    assert "Discount rate r is empty" in values.cell("Gordon heatmap", 4, 1)


def test_blue_means_worth_more_on_the_implied_grid_too(exported):
    def lowest_colour(sheet):
        [area] = book[sheet].conditional_formatting
        return area.rules[0].colorScale.color[0].rgb

    book = exported(GORDON).layout
    assert (lowest_colour("Gordon grid"), lowest_colour("Implied growth grid")) == ("FFF4B183", "FF9DC3E6")
