import json
import re

import altair as alt
import pytest

from engine import Assumptions
from engine.analysis import scenarios
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES

TABS = {
    "": ("overview tabs", ["Heatmap", "Range of value", "What matters most", "Scenarios", "Uncertainty"]),
    "gordon": ("gordon tabs", ["Heatmap", "Value against g", "Inputs and outputs"]),
    "two_stage": ("two-stage tabs", ["Heatmap", "Year by year"]),
    "implied_growth": ("implied tabs", ["Heatmap", "Break-evens"]),
    "sector_benchmarks": (
        "sector tabs",
        ["You and your peers", "Ranking", "Implied growth", "Value at each rate"],
    ),
}
SECTIONS = (
    *("How this works", "Cost of capital", "Timing", "Terminal value", "Fade, stable rate and payout"),
    *(
        "Sector and economy",
        "Target margin and tax",
        "Fade and stable rate",
        "Later year",
        "Yearly rates and dates",
        "All industries",
    ),
)
EVERYTHING_OPEN = {f"section {title}": True for title in SECTIONS}
EVERYTHING_OPEN |= {f"popover {title}": True for title in ("Download", "Copy link", "Grid", "Save")}
VALUECO = changed(EXAMPLES["ValueCo"].assumptions, price=50.0, sector="Industrials")
AWKWARD_LINKS = {
    "valueco": scenarios.keep(VALUECO, "Base").to_query(),
    "pole": "r=5&g=6&price=50&eps=1&s1=r%3D1",
    "empty": "r=&g=&d0=&years=&grid_size=&gdp_growth=&at_year=",
    "out of range": "r=500&g=-200&d0=-1&price=0&eps=-1&years=500&seed=-1",
    "negative equity": "basis=firm&debt=900&shares=2&price=3&forecast=own&flows=-50,-9,1&show=terminal_share",
    "no shares": "basis=firm&price=3&years=0&rate_method=wacc&sector=Other&industry=x&show=upside",
    "dated": "forecast=own&flows=1,2&rates=,9&flow_dates=2027-01-01,2028-01-01&valuation_date=2026-06-01"
    "&terminal=blend&multiple=8&metric=3&terminal_flow=2&price=30&inflation=5&target=multiple",
    "no terminal value": "forecast=own&flows=0,5&terminal=none&price=4&d0=2&past_growth=3&filing=X FY2026",
    "revenue": "basis=firm&forecast=revenue&revenue=500&margin=-10&target_margin=15&sales_to_capital=1.5"
    "&high_growth=25&fade_years=5&shares=10&price=150&down=high_growth&across=debt&past_growth=30",
    "revenue with no profit": "basis=firm&forecast=revenue&revenue=5&margin=-1&sales_to_capital=1&price=3"
    "&shares=1&years=0&down=margin&across=margin&down_step=-1",
    "revenue of a share": "forecast=revenue&years=&price=3",
    "huge": "d0=1e18&high_growth=1000&years=100&price=1e-9&r=100&model=two_stage&r_range=0&g_range=0",
}


@pytest.mark.parametrize("link", AWKWARD_LINKS.values(), ids=AWKWARD_LINKS)
@pytest.mark.parametrize("name", TABS)
def test_no_tab_or_section_fails_on_awkward_inputs(page, name, link):
    key, tabs = TABS[name]
    shown = page(name, link, dict(EVERYTHING_OPEN))
    for tab in dict.fromkeys([*tabs, *(each.label for each in shown.app.tabs)]):
        shown.opened[key] = tab
        shown.run()
        assert set(shown.figures.values()) != {"n/a"} or shown.app.error
        assert not_numbers(shown) == []


def not_numbers(shown):
    """Figures pass through a formatter that never writes these, so sentences and tables are searched too."""
    kinds = ("metric", "markdown", "caption", "error", "warning", "success", "table")
    texts = [str(element.value) for kind in kinds for element in getattr(shown.app, kind)]
    texts += [metric.proto.delta_description for metric in shown.app.metric]
    return re.findall(r"(?i)\b(?:nan|inf)\b|\bNone\b(?! of)", " ".join(texts))


def test_the_search_for_nan_finds_one(page, monkeypatch):
    monkeypatch.setattr("engine.display.exact", lambda number, digits=0: "nan")
    assert "nan" in not_numbers(page("gordon"))


@pytest.mark.parametrize("name", TABS)
def test_every_chart_is_valid_vega_lite_with_a_text_alternative(page, name):
    key, tabs = TABS[name]
    charts = [chart for tab in tabs for chart in page(name, "", {key: tab}).app.get("vega_lite_chart")]
    assert charts
    for chart in charts:
        alt.LayerChart.validate(json.loads(chart.proto.spec))
        assert chart.proto.alt


def test_gordon(page):
    shown = page("gordon", "r=12&g=2.5&d0=5&price=50")
    assert shown.figures == {
        "Value per share": "$53.95",
        "Upside": "+7.9%",
        "D1": "$5.13",
        "Forward yield": "10.25%",
        "Spread r − g": "9.50%",
    }
    assert "5.125 / (12% − 2.5%)" in shown.text("markdown")


@pytest.mark.parametrize(
    ("name", "example", "figures"),
    [
        (
            "gordon",
            "End of a five-year forecast",
            {"D6": "$5.20", "Value at year 5": "$65.00", "Value per share": "$36.88"},
        ),
        ("implied_growth", "Con Edison 2011", {"Implied growth": "3.21%"}),
        ("two_stage", "Coca-Cola 2011", {"Value per share": "$67.15"}),
        ("two_stage", "ValueCo", {"Enterprise value": "$6.01 billion", "Value per share": "$59.48"}),
        ("implied_growth", "ValueCo", {"Implied growth": "2.62%"}),
    ],
)
def test_examples(page, name, example, figures):
    shown = page(name)
    shown.app.selectbox("example").set_value(example)
    assert figures.items() <= shown.run().figures.items()
    assert shown.click("Reset").value("price") == 55


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("g", 9.0, "must be below the discount rate"),
        ("r", None, "Discount rate r is empty"),
        ("price", 0.0, "Market price is 0"),
        ("flow", -1.0, "Dividend is -1"),
    ],
)
def test_bad_input_gets_one_message_and_everything_typed_stays(page, name, typed, words):
    shown = page("gordon", "r=8&g=2&d0=4&price=50").set(name, typed)
    assert len(shown.app.error) == 1
    assert words in shown.text("error")
    expected = {"r": 8, "g": 2, "flow": 4, "price": 50, name: typed}
    assert {each: shown.value(each) for each in expected} == expected


@pytest.mark.parametrize(("r", "words"), [("abc", "r=abc cannot be read"), ("500", "500%")])
def test_a_damaged_link_is_named_and_gives_no_value_until_mended(page, r, words):
    shown = page("gordon", f"r={r}&g=2.5&d0=5")
    assert words in shown.text("error")
    assert len(shown.app.error) == 1
    assert shown.figures["Value per share"] == "n/a"
    assert shown.set("r", 12.0).figures["Value per share"] == "$53.95"
    assert not shown.app.error


def test_the_overview_is_calm_by_default_and_loud_near_the_pole(page):
    calm = page()
    assert not calm.app.warning
    assert "g of **2.55%** or r of **8.45%**" in calm.text("markdown")
    assert "**discount rate r** and **growth g** tie" in calm.text("markdown")
    assert "Two-stage value" not in calm.figures
    assert len(page("", "r=6&g=5.5&d0=2&price=50").app.warning) == 2


def test_a_rate_typed_as_a_fraction_is_corrected_in_one_click(page):
    shown = page("gordon", "r=0.09&g=0.03&d1=3").click("Yes, correct it")
    assert (shown.value("r"), shown.value("g"), shown.figures["Value per share"]) == (9, 3, "$50.00")


@pytest.mark.parametrize("button", ["Use this high growth", "Use this growth g", "Use this discount rate r"])
def test_adopting_a_reversed_input_gives_the_price(page, button):
    shown = page("implied_growth", "price=80", {"implied tabs": "Break-evens"}).click(button)
    shown.app.switch_page("pages/two_stage.py")
    assert shown.run().figures["Value per share"] == "$80.00"


@pytest.mark.parametrize("maturity", ["fade_years=2&stable_r=7", "payout=30&stable_payout=75"])
def test_own_flows_start_from_the_growth_rate(page, maturity):
    shown = page("two_stage", f"d0=2&high_growth=9&{maturity}")
    before = shown.figures
    assert shown.set("forecast", "own").figures == before
    assert not {"d0", "d1"} & shown.app.query_params.keys()
    assert "field_flow" not in [widget.key for widget in shown.app.number_input]
    assert shown.set("forecast", "growth").figures == before
    assert (shown.value("flow"), shown.value("flow_is")) == (2, "d0")
    assert "terminal_flow" not in shown.app.query_params
    assert shown.set("forecast", "own").figures == before


def test_building_r_shows_its_working(page):
    shown = page("gordon", "rate_method=capm&beta=1.5&risk_free=4&premium=5")
    assert "4% + 1.5 × 5% = **11.50%**" in shown.text("markdown")
    assert shown.set("beta", 1.0).figures["Value per share"] == "$50.00"


def test_using_a_sector_sets_r_and_beta_but_not_g(page):
    shown = page("sector_benchmarks", "g=2&sector=Utilities")
    peers_rate = shown.figures["Peers' cost of equity"]
    shown.click("Use this sector")
    assert (shown.figures["Your r"], shown.value("g")) == (peers_rate, 2)
    assert "Discount rate r from 8% to 5.9" in shown.text("success")
    assert "Beta from 1 to 0.4" in shown.text("success")


def test_the_hosts_folder_brings_in_the_industries(page, monkeypatch, real_data):
    monkeypatch.setenv("TERMINAL_VALUE_INDUSTRIES", str(real_data / "damodaran" / "2026-01"))
    shown = page("sector_benchmarks", "basis=firm&sector=Utilities&industry=Utility (General)")
    assert shown.figures["Peers' WACC"] == "4.36%"
    assert len(page("sector_benchmarks", "r=8").app.selectbox("industry").options) == 94


def test_a_bad_folder_keeps_the_built_in_sectors(page, monkeypatch, tmp_path):
    monkeypatch.setenv("TERMINAL_VALUE_INDUSTRIES", str(tmp_path / "absent"))
    shown = page("sector_benchmarks", "", {"section All industries": True})
    assert "built-in sectors are shown" in shown.text("caption")
    assert shown.figures["Peers' cost of equity"] != "n/a"


def test_scenarios_too_long_for_a_link_are_kept_and_the_user_is_told(page):
    a = Assumptions(forecast="own", flows=(1 / 3,) * 100)
    shown = page("", scenarios.keep(scenarios.keep(a, "A"), "B").to_query(), {"overview tabs": "Scenarios"})
    assert "too long for a link" in shown.text("warning")
    assert "s1" not in shown.app.query_params
    assert "Probability-weighted value" in shown.figures


def test_the_download_button_says_why_it_failed_and_later_brings_the_industries(
    page, publish, real_data, tmp_path
):
    publish(tmp_path)
    shown = page("sector_benchmarks", "r=8", {"section All industries": True}).click(
        "Download from the publisher"
    )
    assert "could not be downloaded" in shown.text("error")
    assert shown.figures["Peers' cost of equity"] != "n/a"
    publish(real_data / "damodaran" / "2026-01")
    assert len(shown.click("Download from the publisher").app.selectbox("industry").options) == 94
