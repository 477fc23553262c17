"""The summary prints on one page, and the download is the valuation on screen."""

import re

import pytest
from playwright.sync_api import expect

from engine import Assumptions
from engine.summary.page import to_html

YEARS = range(100)
LINKS = {
    "a Gordon exercise": "r=12&g=2.5&d0=5&price=50",
    "a firm from a ticker": "name=Microsoft&filing=MSFT 12 months to 2025-12-31&basis=firm&d0=77412"
    "&high_growth=14.5&fade_years=5&rate_method=wacc&debt=57607&cash=89462&shares=7425.6&price=480"
    "&sector=Technology&past_growth=14.5&past_measure=revenue",
    "100 years on 41 by 41": "basis=firm&forecast=own&grid_size=41&r_step=0.1&g_step=0.1&shares=80&price=50"
    + f"&flows={','.join(f'{12345.678 * 1.03**year:.3f}' for year in YEARS)}&rates={'8.25,' * 99}8.5"
    + f"&valuation_date=2026-01-01&flow_dates={','.join(f'{2026 + year}-12-31' for year in YEARS)}",
    "many findings": f"name={'W' * 80}&r=6&g=5.5&d0=2&eps=1&price=5&high_growth=60&fade_years=5&payout=150"
    "&stable_payout=90&ronic=0.5&terminal=blend&multiple=40&metric=9&sector=Energy&region=India&mid_year=1",
}


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_it_prints_on_one_page(browser, link, paper):
    page = browser.new_page()
    page.set_content(to_html(Assumptions.from_query(link), address="https://example.org/").decode())
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1
    page.close()


def test_the_download_has_the_value_on_screen_and_links_back(visit, server):
    tab = visit(f"{server.url}/gordon?r=12&g=2.5&d0=5")
    expect(tab.figure("Value per share")).to_have_text("$53.95")
    summary = tab.download("Summary").read_text(encoding="utf-8")
    assert "$53.95" in summary
    assert f'href="{server.url}/gordon?v=1&amp;r=12' in summary


def test_one_step_of_back_undoes_a_loaded_file(visit, server):
    tab = visit(f"{server.url}/load?r=12&g=2.5&d0=5")
    tab.click("Saved valuation")
    tab.click("Open this valuation")
    expect(tab.chart).to_be_visible()
    expect(tab.page).not_to_have_url(re.compile("r=12"))
    tab.settle()
    tab.page.go_back()
    expect(tab.figure("Value per share")).to_have_text("$53.95")
