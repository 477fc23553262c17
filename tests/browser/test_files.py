import re

import pandas as pd
import pytest
from playwright.sync_api import expect

UNLABELLED = "x,A,B,C\nSales,10,20,30\nSpare money,5,5,5\nStaff,1,2,4\n"
ROW = 28  # Pixels, in the view of a sheet.


def test_the_sp500_is_valued_end_to_end(visit, server, real_data):
    tab = visit(f"{server.url}/load")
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


def test_a_dividend_history_gives_d0_and_stays_while_other_pages_are_open(visit, server, real_data):
    tab = visit(f"{server.url}/load")
    tab.upload(real_data / "user-files" / "yfinance_KO_dividends.csv")
    expect(tab.figure("Past 5-year growth")).to_have_text("4.46%")
    tab.click("Use this dividend")
    expect(tab.figure("Value per share")).to_have_text("$42.02")  # 2.04 × 1.03 / 0.05
    tab.click("Implied growth", "link")
    expect(tab.figure("Past 10-year growth")).to_be_visible()
    tab.click("Load a company", "link")
    expect(tab.figure("Past 5-year growth")).to_have_text("4.46%")


def test_a_failed_upload_changes_nothing_and_an_unclear_paste_asks(visit, server, tmp_path):
    tab = visit(f"{server.url}/load?r=10&g=0&d1=5")
    (broken := tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    tab.upload(broken)
    expect(tab.page.get_by_test_id("stAlertContentError")).to_contain_text("damaged")
    expect(tab.field("Dividend")).to_have_value("5")

    pasted, box = "Year\t1\t2\nFCF\t1,100\t1,100", tab.page.get_by_role("textbox", name="Cells copied")
    tab.page.get_by_text("Load another").click()
    tab.click("Paste cells")
    box.fill(pasted)
    box.press("Control+Enter")
    expect(tab.page.get_by_test_id("stAlertContentWarning")).to_contain_text("1,100")
    expect(box).to_be_hidden()
    tab.page.get_by_role("combobox", name="Decimal").click()
    tab.page.get_by_role("option").filter(has_text="oint").click()
    tab.click("Use these flows")
    expect(tab.figure("Enterprise value")).to_have_text("$11.00 billion")

    tab.click("Load a company", "link")
    tab.page.get_by_text("Load another").click()
    tab.click("Paste cells")
    expect(box).to_have_value(pasted)


def test_cells_are_pointed_at_with_the_mouse(visit, server, tmp_path):
    tab = visit(f"{server.url}/load?r=10&g=0&d1=1")
    (file := tmp_path / "plan.csv").write_text(UNLABELLED)
    tab.upload(file)
    tab.choose("Read as", "Forecast")
    tab.shows("Drag over")
    tab.settle()
    grid, cells = (
        tab.page.get_by_test_id("stDataFrame"),
        tab.page.get_by_role("textbox", name="Cells", exact=True),
    )
    grid.click(position={"x": 15, "y": 2.7 * ROW})
    expect(cells).to_have_value("2:2")
    width = grid.bounding_box()["width"]
    grid.hover(position={"x": width / 2, "y": 3.7 * ROW})
    tab.page.mouse.down()
    grid.hover(position={"x": width - 30, "y": 3.7 * ROW})
    tab.page.mouse.up()
    expect(cells).to_have_value("B3:D3")
    grid.click(position={"x": 15, "y": 4.7 * ROW})
    expect(cells).to_have_value(re.compile(r"4:4$"))
    cells.fill("B3:D3")
    cells.press("Enter")
    tab.click("Use these flows")
    expect(tab.figure("Value per share")).to_have_text("$50.00")


def test_a_downloaded_sample_model_is_audited_and_opens_corrected(visit, server):
    tab = visit(f"{server.url}/load")
    tab.upload(tab.download("DCF model (XLSX)", "Download a sample"))
    heading = tab.page.get_by_text("The same inputs give")
    [corrected] = re.findall(r"give (\$[\d.]+\d)", heading.inner_text())
    tab.click("Open the corrected valuation")
    expect(tab.figure("Value per share")).to_have_text(corrected)


def test_scenarios_are_saved_and_opened_in_another_browser(visit, server):
    tab = visit(f"{server.url}/?r=9&g=3&d1=3")
    tab.click("Scenarios", "tab")
    for name, r in (("Bear", "9"), ("Bull", "6")):
        tab.type("Discount rate r", r)
        tab.page.get_by_role("textbox", name="Scenario name").fill(name)
        tab.click("Keep as scenario")
        tab.shows(f"{name}: probability")
    tab.type("Bear: probability", "80")
    expect(tab.figure("Probability-weighted value")).to_have_text("$60.00")
    saved = tab.download("All assumptions and scenarios", "Save")

    other = visit(f"{server.url}/load")
    other.upload(saved)
    other.click("Open this valuation")
    other.click("Scenarios", "tab")
    expect(other.figure("Value per share")).to_have_text("$100.00")
    other.click("Switch to")
    expect(other.figure("Value per share")).to_have_text("$50.00")


def test_uploaded_industries_are_seen_by_that_visitor_alone(visit, server, real_data):
    tab = visit(f"{server.url}/sector_benchmarks?sector=Utilities")
    tab.page.get_by_text("All industries").click()
    tab.upload(real_data / "damodaran" / "2026-01" / "wacc.xls")
    tab.choose("Industry", "Utility (Water)")
    expect(tab.figure("Peers' cost of equity")).to_have_text("5.79%")
    visit(tab.page.url).shows("Utility (Water) is not loaded here")
