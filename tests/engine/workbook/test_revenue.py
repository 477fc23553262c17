"""The revenue forecast: its published figures, and what is fixed at export."""

import io

import pytest

from engine import read_model
from engine.inputs.assumptions import Assumptions, changed

START = "basis=firm&forecast=revenue&grid_size=3&"
# Two from a plain loop, and Damodaran's template with a margin of 14% from year 1 and no lag in reinvestment.
ENTERPRISE_VALUES = {
    "revenue=1000&margin=20&sales_to_capital=2&high_growth=10&years=5&r=9&g=3": 2970.92,
    "revenue=500&margin=-10&target_margin=15&sales_to_capital=1.5&high_growth=25&years=5&fade_years=5"
    "&r=10&g=3": 1301.96,
    "revenue=574785&margin=14&tax_now=19&sales_to_capital=1.5&high_growth=12&years=5&fade_years=5&r=8.6"
    "&stable_r=8.19&g=4.08&terminal=driver&ronic=8.19&debt=161574&cash=89734&shares=10492": 1193199.96,
}
CASES = [Assumptions.from_query(START + link) for link in ENTERPRISE_VALUES]
PRICED = changed(CASES[0], shares=100.0, price=30.0, multiple=9.0, metric=400.0)


def assert_published(workbooks):
    found = [values["two_stage_value"] for values in workbooks]
    assert found == pytest.approx(list(ENTERPRISE_VALUES.values()), abs=0.005)
    assert workbooks[-1]["two_stage_per_share"] == pytest.approx(106.88, abs=0.005)


def test_the_saved_values_are_the_published_ones(exported):
    assert_published([exported(a) for a in CASES])


def test_libreoffice_gives_the_published_values(recalculate):
    assert_published(list(recalculate({number: (a, {}) for number, a in enumerate(CASES)}).values()))


def test_the_schedule_and_the_year_after_it(exported):
    values = exported(CASES[0])
    assert values.sheets["Forecast"][4][:9] == pytest.approx([1, 0.1, 1100, 0.2, 220, 0.25, 165, 50, 115])
    revenue = 1000 * 1.1**5
    assert values["stable_flow"] == pytest.approx(revenue * 1.03 * 0.15 - revenue * 0.03 / 2)
    assert values["implied_return_on_investment"] == pytest.approx(0.2 * 0.75 * 2)


def test_a_figure_that_is_fixed_at_export_says_so_wherever_it_stands(exported):
    values = exported(PRICED)
    for sheet, name in [
        ("Summary", "implied_growth"),
        ("Implied growth", "implied_growth"),
        ("Two-stage", "growth_from_multiple"),
    ]:
        [row] = [at for at, cells in enumerate(values.sheets[sheet], 1) if cells[3] == name]
        assert values.cell(sheet, row, 2) == values[name] != "n/a"
        assert values.cell(sheet, row, 5).startswith("Fixed at export")
        assert values.layout[sheet].cell(row, 2).font.italic
    assert "Fixed at export" in values.cell("Implied growth grid", 2, 1)
    assert values.block("implied_growth_grid")[1][1] == pytest.approx(values["implied_growth"])
    assert "growth_gap" not in values.names  # It would mix a fixed figure with a live one.


def test_an_export_is_read_back_whole(exported):
    a = changed(CASES[1], tax_now=0.1, margin_years=7, down="high_growth", across="target_margin")
    assert read_model(io.BytesIO(exported(a).content)).assumptions == a
