from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

import engine

SAMPLES = Path(engine.__file__).parent / "readers" / "samples"


def test_the_sp500_is_valued_end_to_end(visit, server, real_data):
    tab = visit(f"{server.url}/implied_growth")
    tab.click("Watchlist", "tab")
    tab.upload(real_data / "user-files" / "sp500_financials.csv")
    expect(tab.figure("Companies valued")).to_have_text("399 of 503")
    expect(tab.chart).to_contain_text("Upside")

    table = pd.read_csv(tab.download("Watchlist (CSV)", "Download table")).set_index("Ticker")
    assert len(table) == 503
    assert table.loc["MMM", "Gordon value"] == pytest.approx(178.96 * 0.0175 * 1.03 / 0.05)

    tab.page.get_by_test_id("stDataFrame").click(position={"x": 15, "y": 50})
    tab.click("Open in the dashboard")
    tab.shows("Gordon growth: 3M")
    expect(tab.figure("Value per share")).to_have_text("$64.52")


def test_a_dividend_history_gives_d0_and_shows_beside_implied_growth(visit, server, real_data):
    tab = visit(f"{server.url}/gordon")
    tab.click("Dividend history", "tab")
    tab.upload(real_data / "user-files" / "yfinance_KO_dividends.csv")
    expect(tab.figure("Past 5-year growth")).to_have_text("4.46%")
    tab.click("Use this D0")
    expect(tab.figure("Value per share")).to_have_text("$42.02")  # 2.04 × 1.03 / 0.05
    tab.click("Implied growth", "link")
    expect(tab.figure("Past 10-year growth")).to_be_visible()


def test_a_failed_upload_changes_nothing_and_an_unclear_paste_asks(visit, server, tmp_path):
    tab = visit(f"{server.url}/two_stage?r=10&g=0&d1=5&high_growth=0")
    tab.click("Import", "tab")
    (broken := tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    tab.upload(broken)
    expect(tab.page.get_by_test_id("stAlertContentError")).to_contain_text("broken.xlsx")
    expect(tab.figure("Value per share")).to_have_text("$50.00")

    tab.click("Paste instead")
    tab.page.get_by_role("textbox", name="Cells copied").fill("Year\t2027\t2028\nFCF\t1,100\t1,100")
    tab.page.keyboard.press("Control+Enter")
    expect(tab.page.get_by_test_id("stAlertContentWarning")).to_contain_text("1,100")
    tab.page.keyboard.press("Escape")
    tab.page.get_by_role("combobox", name="Decimal").click()
    tab.page.get_by_role("option").filter(has_text="oint").click()
    tab.click("Use these flows")
    expect(tab.figure("Value per share")).to_have_text("$11,000.00")


def test_scenarios_are_saved_and_opened_in_another_browser(visit, server, tmp_path):
    tab = visit(f"{server.url}/?r=9&g=3&d1=3")
    tab.click("Scenarios", "tab")
    for name, r in (("Bear", "9"), ("Bull", "6")):
        tab.type("Discount rate r", r)
        tab.page.get_by_role("textbox", name="Scenario name").fill(name)
        tab.click("Keep as scenario")
        tab.shows(f"{name}: probability")
    tab.type("Bear: probability", "80")
    expect(tab.figure("Probability-weighted value")).to_have_text("$60.00")
    tab.page.get_by_text("Save or open a file").click()
    saved = tab.download("All assumptions and scenarios", "Save").read_bytes()

    other = visit(f"{server.url}/")
    other.click("Scenarios", "tab")
    other.page.get_by_text("Save or open a file").click()
    (file := tmp_path / "saved.json").write_bytes(saved[:-20])
    other.upload(file)
    other.shows("The file is damaged")
    expect(other.figure("Gordon value")).to_have_text("$60.00")
    (file := tmp_path / "whole.json").write_bytes(saved)
    other.upload(file)
    expect(other.figure("Gordon value")).to_have_text("$100.00")
    other.click("Switch to")
    expect(other.figure("Gordon value")).to_have_text("$50.00")


def test_uploaded_industries_are_seen_by_that_visitor_alone(visit, server, real_data):
    tab = visit(f"{server.url}/sector_benchmarks?sector=Utilities")
    tab.page.get_by_text("All industries").click()
    tab.upload(real_data / "damodaran" / "2026-01" / "wacc.xls")
    tab.choose("Industry", "Utility (Water)")
    expect(tab.figure("Peers' cost of equity")).to_have_text("5.79%")
    visit(tab.page.url).shows("Utility (Water) is not loaded here")
