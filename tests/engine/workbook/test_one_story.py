"""The workbook gives the answers that the pages give."""

import pytest

from engine.analysis.scenarios import keep
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.examples import EXAMPLES

OWN_FLOWS = "basis=firm&forecast=own&flows=100,200,300,400,500&r=9&g=2.5&debt=1500&cash=250&shares=80"
SALE = "r=10&forecast=own&flows=11,12.1&terminal=multiple&multiple=8&metric=12.1&price=120"


@pytest.fixture
def export(exported):
    return lambda link: exported(Assumptions.from_query(link + "&grid_size=3"))


def column(values, sheet, at):
    return [row[at] for row in values.sheets[sheet] if row[at] != ""]


def test_summary_leads_with_the_chosen_model_and_labels_the_other(export):
    values = export("r=8&g=3&d0=2&price=70&high_growth=12&years=10")
    assert column(values, "Summary", 3)[1:] == [
        *("two_stage_per_share", "two_stage_upside", "gordon_per_share"),
        *("implied_growth", "gordon_implied_growth"),
    ]
    assert {"12% growth for 10 years, then 3%.", "3% growth for ever."} < set(column(values, "Summary", 4))
    assert values["implied_growth"] == pytest.approx(0.0157, abs=5e-5)
    assert values.block("implied_growth_grid")[1][1] == pytest.approx(0.0157, abs=5e-5)
    assert values["gordon_implied_growth"] == pytest.approx((70 * 0.08 - 2) / 72)


def test_summary_shows_no_value_from_growth_that_nobody_chose(export):
    values = export("r=8&g=3&d1=3&price=55")
    assert column(values, "Summary", 3)[1:] == ["gordon_per_share", "gordon_upside", "implied_growth"]
    assert "your model is Gordon" in values.cell("Two-stage", 2, 1)
    assert not {"terminal_flow", "terminal_r", "rates", "blend_weight"} & set(values.layout.defined_names)


def test_a_firm_without_shares_leads_with_its_enterprise_value(export):
    assert export("basis=firm&r=8&g=3&d1=5").sheets["Summary"][5][:2] == [
        "Enterprise value",
        pytest.approx(100),
    ]


def test_implied_growth_respects_the_value_driver(export):
    link = (
        "basis=firm&r=8&g=3&terminal=driver&nopat=200&ronic=12&forecast=own&flows=100,110&shares=10&price=300"
    )
    assert export(link)["implied_growth"] == pytest.approx(0.0387, abs=5e-5)


def test_a_price_implies_a_multiple_where_the_business_is_sold(export):
    values = export(SALE)  # The two years are worth 20, and each turn of the multiple 10.
    assert values["implied_multiple"] == pytest.approx(10)
    assert values.block("implied_multiple_grid")[1] == pytest.approx([9.4, 10, 10.6])
    assert values["growth_if_perpetual"] == pytest.approx(0, abs=1e-12)
    assert values["implied_growth"] == "n/a"


def test_gordon_gives_the_terminal_value_of_own_flows(export):
    values, terminal_value = export(OWN_FLOWS), 500 * 1.025 / 0.065
    years = sum(100 * year / 1.09**year for year in range(1, 6))
    assert values["gordon_value"] == pytest.approx(terminal_value)
    assert values["gordon_pv_terminal"] == pytest.approx(terminal_value / 1.09**5)
    assert values["gordon_today"] == pytest.approx(terminal_value / 1.09**5 + years)
    assert "flow" not in values.layout.defined_names
    assert "gordon_per_share" not in column(values, "Summary", 3)


def test_a_single_flow_beside_own_flows_keeps_its_value_and_says_so(export):
    values = export(OWN_FLOWS + "&d1=130")
    assert values["gordon_value"] == pytest.approx(2000)
    assert "A single free cash flow of 130, not your forecast." in column(values, "Summary", 4)


def test_a_grid_cell_moves_the_stable_rate_with_r(exported):
    grid = exported(EXAMPLES["Coca-Cola 2011"].assumptions).block("two_stage_grid")
    assert grid[6][4] == pytest.approx(56.56, abs=0.005)


def test_a_scenario_counts_as_zero_at_worst(exported):
    a = Assumptions.from_query("basis=firm&r=8&g=3&d1=5&shares=1&grid_size=3")
    values = exported(keep(changed(keep(a, "Base"), debt=160.0), "Bear"))
    rows = {row[0]: row[1:3] for row in values.sheets["Scenarios"]}
    assert rows["Value"] == pytest.approx([100, -60])
    assert rows["Probability-weighted value"][0] == pytest.approx(50)
    assert any("Bear" in words and "counts as zero" in words for words in rows)


def test_sector_rates_are_converted_by_inflation(export):
    def cost_of_equity(more):
        rows = export("r=14&g=6&d0=20&region=India&sector=Utilities" + more).sheets["Sector"]
        return next(row[2] for row in rows if row[0] == "Cost of equity")

    assert cost_of_equity("&inflation=5") == pytest.approx((1 + cost_of_equity("")) * 1.05 / 1.025 - 1)


def test_break_evens_are_those_of_the_chosen_model(export):
    rows = [row[:2] for row in export(SALE).sheets["Findings"]]
    assert [words for words, _ in rows[-3:]] == [
        "Break-evens, by Two-stage",
        "Exit multiple",
        "Discount rate r",
    ]
    assert rows[-2][1] == pytest.approx(10)
