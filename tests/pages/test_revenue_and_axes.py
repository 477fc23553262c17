"""The revenue forecast, and heatmaps over any two inputs, across the pages."""

import json
from urllib.parse import urlencode

import pytest

STEADY = "basis=firm&forecast=revenue&revenue=1000&margin=20&sales_to_capital=2&high_growth=10&r=9&shares=10"
GRID_OPEN = {"popover Grid": True}


def axes(shown):
    [chart] = shown.app.get("vega_lite_chart")
    encoding = json.loads(chart.proto.spec)["layer"][0]["encoding"]
    return encoding["y"]["title"], encoding["x"]["title"]


@pytest.mark.parametrize("name", ["", "gordon", "two_stage", "sector_benchmarks"])
def test_every_page_leads_with_the_same_value(page, name):
    assert page(name, STEADY).figures["Value per share"] == "$297.09"


def test_the_gordon_page_shows_its_terminal_value(page):
    shown = page("gordon", STEADY)  # Revenue is 1,610.51 in year 5: (1.03 × 15% − 3% / 2) of it is 224.67.
    assert "year 6's flow of 224.67 / (9% − 3%) = 3,744.44" in shown.text("markdown")
    assert shown.figures["Terminal value, year 5"] == "$3.74 billion"


def test_the_sidebar_offers_it_for_a_firm_alone_and_says_what_new_investment_earns(page):
    assert page("two_stage").app.get_by_key("field_forecast").options == ["Growth rate", "My own flows"]
    assert "New investment earns 30.0%" in page("two_stage", STEADY).text("caption")


def test_each_kind_keeps_its_inputs_while_another_is_in_use(page):
    shown = page("two_stage", STEADY.replace("forecast=revenue", "d0=50&terminal_flow=99"))
    first = shown.figures["Value per share"]
    assert shown.set("forecast", "revenue").figures["Value per share"] == "$297.09"
    assert shown.set("forecast", "own").figures["Value per share"] == "$297.09"
    assert shown.set("forecast", "growth").figures["Value per share"] == first


def test_the_margin_has_a_break_even_that_gives_the_price(page):
    shown = page("implied_growth", STEADY + "&price=400", {"implied tabs": "Break-evens"})
    shown.click("Use this operating margin").app.switch_page("app.py")
    assert shown.run().figures["Value per share"] == "$400.00"


def test_overview_and_implied_growth_give_one_high_growth_for_the_price(page):
    link = STEADY + "&price=400&past_growth=12&past_measure=revenue"
    shown = page("implied_growth", link)
    sentence = f"needs high growth of **{shown.figures['Implied high growth']}**, against 12.0% a year"
    assert sentence in shown.text("markdown")
    assert sentence in page("", link).text("markdown")
    titles = list(shown.figures)
    assert titles.index("Past 5-year growth") == titles.index("Implied high growth") + 1


def test_past_growth_of_revenue_never_stands_beside_growth_for_ever_alone(page):
    assert (
        "Past 5-year growth"
        not in page("implied_growth", "price=70&past_growth=9&past_measure=revenue").figures
    )


def test_growth_by_margin_is_one_click_away_and_the_gordon_page_keeps_r_by_g(page):
    shown = page("", STEADY).click("Growth × margin")
    assert axes(shown) == ("High growth", "Operating margin")
    shown.app.switch_page("pages/gordon.py")
    assert axes(shown.run()) == ("Discount rate r", "Growth g")
    shown.app.switch_page("pages/two_stage.py")
    assert axes(shown.run().click("r × g")) == ("Discount rate r", "Growth g")


def test_the_inputs_are_chosen_under_grid_and_travel_in_the_link(page):
    shown = page("", STEADY, GRID_OPEN).set("across", "revenue")
    assert axes(shown) == ("Discount rate r", "Revenue (millions)")
    assert axes(shown.set("down", "revenue")) == ("Revenue (millions)", "Discount rate r")
    assert axes(page("", urlencode(shown.app.query_params, doseq=True))) == axes(shown)


def test_the_tornado_offers_its_top_two_as_a_heatmap(page):
    shown = page("", "r=8&g=0&d1=3")  # The dividend ±10% outweighs half a point of r or g.
    shown.app.session_state["overview tabs"] = "What matters most"
    shown.run().app.session_state["overview tabs"] = "What matters most"
    assert axes(shown.click("Heatmap of discount rate r × dividend")) == ("Discount rate r", "Dividend")
