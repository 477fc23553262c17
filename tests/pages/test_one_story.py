"""Journeys across the pages: one question has one answer, and a figure offered is the figure after."""

import pytest

from dashboard import failures
from engine.inputs.examples import EXAMPLES

KO = EXAMPLES["Coca-Cola 2011"].assumptions.to_query()
OWN = "basis=firm&forecast=own&flows=100,200,300,400,500&r=9&g=2.5&debt=1500&cash=250&shares=80"
PAGES = ("", "gordon", "two_stage", "sector_benchmarks")


@pytest.mark.parametrize(
    ("link", "value"),
    [
        ("r=8&g=3&d1=3", "$60.00"),
        (KO, "$67.15"),
        (EXAMPLES["ValueCo"].assumptions.to_query(), "$59.48"),
        (OWN, "$62.18"),  # (1,100.07 + 5,124.46 - 1,250) / 80
    ],
)
def test_every_page_leads_with_one_value_and_one_review(page, link, value):
    pages = [page(name, link) for name in PAGES]
    assert [next(iter(each.figures.items())) for each in pages] == [("Value per share", value)] * len(PAGES)
    assert len({each.text("warning") for each in pages}) == 1


def test_the_price_implies_one_growth_rate_with_gordons_beside_it(page):
    link = "r=8&g=3&d0=2&price=70&high_growth=12&years=10"
    assert "g of **1.57%**" in page("", link).text("markdown")
    shown = page("implied_growth", link)
    assert (shown.figures["Implied growth"], shown.figures["By Gordon alone"]) == ("1.57%", "5.00%")
    assert "less than you assume" in shown.text("markdown")
    shown.click("Use as my g").app.switch_page("pages/two_stage.py")
    assert shown.run().figures["Value per share"] == "$70.00"


def test_with_a_fade_the_growth_from_a_multiple_survives_its_adoption(page):
    shown = page("implied_growth", "fade_years=5&target=multiple&terminal=multiple&multiple=15&metric=6")
    implied = shown.figures["Implied growth"]
    assert shown.click("Use as my g").figures["Implied growth"] == shown.figures["Your g"] == implied
    assert "final-year EPS moved too" in shown.text("success")


def test_using_a_sector_gives_the_value_shown_and_says_that_the_stable_rate_moved(page):
    shown = page("sector_benchmarks", KO)
    offered = shown.figures["At the peers' rate"]
    assert shown.click("Use this sector").figures["Value per share"] == offered != "$67.15"
    assert "stable rate moved too, from 9%" in shown.text("success")


def test_with_own_flows_the_gordon_page_shows_their_terminal_value(page):
    shown = page("gordon", OWN)
    assert shown.figures["Terminal value, year 5"] == "$7.88 billion"
    assert "= 7,884.62, or **$7.88 billion**" in shown.text("markdown")  # 512.5 / 0.065
    assert shown.figures["Its present value"] == "$5.12 billion"
    assert not shown.app.warning


def test_a_released_link_keeps_its_gordon_value_until_it_follows_the_forecast(page):
    shown = page("gordon", OWN + "&d1=3")
    assert (shown.figures["Value per share"], shown.figures["Gordon value"]) == ("$62.18", "-$15.05")
    assert "rests on that single flow" in shown.text("markdown")
    assert not shown.app.warning
    assert shown.click("Follow the forecast").figures == page("gordon", OWN).figures


def test_another_models_figure_says_what_it_assumes_and_can_take_over(page):
    shown = page("two_stage")
    [beside] = [metric for metric in shown.app.metric if metric.label == "Two-stage value"]
    assert beside.proto.delta_description == "6% growth for 5 years, then 3%"
    offered = shown.figures["Two-stage value"]
    assert shown.click("Use Two-stage").figures["Value per share"] == offered


def test_typing_the_default_high_growth_keeps_the_model(page):
    shown = page("two_stage", "high_growth=7").set("high_growth", 6.0)
    assert "Two-stage value" not in shown.figures
    assert shown.value("model") == "two_stage"


def test_typing_r_changes_r_alone(page):
    assert page("two_stage", KO).set("r", 10.0).app.query_params["stable_r"] in ("9", ["9"])


def test_switching_to_a_firm_says_what_the_flow_now_means(page):
    assert "free cash flow of $3.00 million" in page().set("basis", "firm").text("success")


def test_a_company_that_buys_back_shares_is_offered_other_flows(page):
    link = "r=9&g=3&d0=1&eps=7&price=250"
    shown = page("", link)
    shown.app.number_input("buybacks per share").set_value(5.0)
    assert shown.click("Add to the dividend").figures["Value per share"] == "$103.00"  # 6.18 / 0.06
    shown = page("", link).click("Value free cash flow")
    assert "Free cash flow is empty" in shown.text("error")


def test_buybacks_raise_the_payout_and_not_the_earnings(page):
    shown = page("", "r=9&g=3&d0=1&eps=7&price=120&high_growth=3&payout=14.3&stable_payout=25")
    shown.app.number_input("buybacks per share").set_value(5.0)
    assert shown.click("Add to the dividend").figures["Value per share"] == "$103.00"
    assert "payout of 85.8%, for ever" in shown.text("success")


def test_another_models_page_says_why_the_headline_has_no_value(page):
    assert "must be below" in page("gordon", "r=8&g=5&stable_r=4").text("error")


def test_gordons_implied_growth_names_the_year_that_it_starts_from(page):
    shown = page("implied_growth", "price=70&high_growth=12&at_year=5")
    assert "from year 5" in shown.app.metric[-1].proto.delta_description


@pytest.mark.parametrize(("price", "is_drawn"), [(55, True), (5500, False)])
def test_the_caption_names_the_dashed_line_only_where_it_is_drawn(page, price, is_drawn):
    assert ("dashed" in page("gordon", f"price={price}").text("caption")) == is_drawn


def test_a_scenario_with_negative_equity_counts_as_zero_and_the_page_says_so(page):
    bust = "basis%3Dfirm%26d1%3D5%26shares%3D10%26debt%3D"
    shown = page("", f"r=8&s1={bust}150&s1_name=Bust&s2={bust}20", {"overview tabs": "Scenarios"})
    assert shown.figures["Probability-weighted value"] == "$4.00"
    assert "counts as zero" in shown.text("warning")


def test_an_unexpected_error_is_logged_and_shown_in_plain_words(page, monkeypatch, caplog):
    shown = page("gordon")
    monkeypatch.setattr("dashboard.panels.review.review", lambda a: 1 / 0)
    shown.app.run()
    assert (shown.text("error"), list(shown.app.exception)) == (failures.MESSAGE, [])
    assert "ZeroDivisionError" in caplog.text


def test_an_unexpected_error_in_any_callback_gets_the_plain_message_too(page, monkeypatch, caplog):
    shown = page("two_stage")
    monkeypatch.setattr("dashboard.state.typed", lambda a, **changes: 1 / 0)
    next(button for button in shown.app.button if button.label == "Use Two-stage").click().run()
    assert (shown.text("error"), list(shown.app.exception)) == (failures.MESSAGE, [])
    assert "ZeroDivisionError" in caplog.text


def test_with_no_warning_the_page_names_only_the_checks_that_ran(page):
    assert "Checked, with no warning: g against GDP, the spread r − g and units." in page().text("caption")
    assert "the exit multiple against g" in page("", EXAMPLES["ValueCo"].assumptions.to_query()).text(
        "caption"
    )
    sold = page("", "terminal=multiple&multiple=12&metric=6&g=").text("caption")
    assert "no warning: high growth and the units of rates." in sold


def test_a_notice_stays_behind_when_the_page_changes(page):
    shown = page().set("basis", "firm")
    shown.app.switch_page("pages/gordon.py")
    assert not shown.run().app.success
