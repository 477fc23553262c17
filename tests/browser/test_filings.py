"""From a ticker to a heatmap and a workbook, with a loopback server in place of the SEC."""

import gzip
import re
import zipfile

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from perf.harness import serve
from tests.engine.readers.filings.sec import TICKERS, facts_path, sample, serve_sec

CONTACT = "ann@example.com"
GROWTH = round((4860 / 3820) ** 0.2 - 1, 4)  # Of the sample's revenue.


def value_per_share():
    """At r = 8% and g = 3%. The flow is 790 - 215 + 60 × 0.75, debt 1,300, minorities 25 and cash 400."""
    flow, value = 620, 0
    for year in range(1, 11):
        flow *= 1 + GROWTH + (0.03 - GROWTH) * max(year - 5, 0) / 5
        value += flow / 1.08**year
    return (value + flow * 1.03 / 0.05 / 1.08**10 - 1300 - 25 + 400) / 197.5


VALUE = value_per_share()


@pytest.fixture(scope="module")
def sec():
    with serve_sec() as server:
        yield server


@pytest.fixture(scope="module")
def app(browser, sec, tmp_path_factory):
    with serve(
        settings=sec.settings | {"TERMINAL_VALUE_CACHE": str(tmp_path_factory.mktemp("cache"))}
    ) as running:
        yield running


def test_a_ticker_becomes_a_heatmap_a_workbook_and_a_link(app, sec, visit):
    sec.requests.clear()
    tab = visit(app.url)
    tab.click("Load a company", "link")
    tab.page.get_by_role("textbox", name="Your email address").fill(CONTACT)
    tab.page.get_by_role("textbox", name="Ticker or company name").fill("smpl")
    tab.page.keyboard.press("Enter")
    expect(tab.figure("Value per share")).to_have_text(f"${VALUE:.2f}")

    # A price that is still being typed counts when the button is pressed.
    tab.field("Price of one share").fill("50")
    tab.click("Use these figures")
    expect(tab.field("Market price")).to_have_value("50")
    expect(tab.figure("Value per share")).to_have_text(f"${VALUE:.2f}")
    expect(tab.chart.first).to_contain_text(f"{VALUE:.2f}")

    path = tab.download("Excel")
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    cells = [
        cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row
    ]
    assert any(cell == pytest.approx(VALUE) for cell in cells if isinstance(cell, float))
    assert any("SMPL FY2026" in str(cell) for cell in cells)
    with zipfile.ZipFile(path) as archive:
        assert not any(b"example.com" in archive.read(name) for name in archive.namelist())

    assert "example.com" not in tab.page.url
    expect(visit(tab.page.url).figure("Value per share")).to_have_text(f"${VALUE:.2f}")
    assert [path for path, *_ in sec.requests] == [TICKERS, facts_path(7)]

    # The proposal and the contact are still there on coming back.
    tab.click("Load a company", "link")
    expect(tab.field("Price of one share")).to_have_value("50")
    tab.page.get_by_text("Load another").click()
    tab.page.get_by_role("textbox", name="Ticker or company name").fill("SMPW")
    tab.click("Look up")
    expect(tab.field("Price of one share")).to_have_value("")
    assert sec.requests[-1][1]["User-Agent"] == f"terminal-value {CONTACT}"


def test_a_saved_file_needs_no_network(app, sec, visit, tmp_path):
    sec.requests.clear()
    (tmp_path / "CIK0000000007.json.gz").write_bytes(gzip.compress(sample(7)))
    tab = visit(f"{app.url}/load")
    tab.upload(tmp_path / "CIK0000000007.json.gz")
    tab.page.get_by_text("Figures and sources").click()
    tab.type("Cash (USD millions)", "1300")
    expect(tab.figure("Value per share")).to_have_text(f"${VALUE + 900 / 197.5:.2f}")
    tab.click("Undo my correction")
    expect(tab.field("Cash (USD millions)")).to_have_value("400")
    tab.click("Use these figures")
    tab.shows("CIK 7 FY2026")
    assert sec.requests == []


def test_a_ticker_and_a_price_lead_to_what_the_price_assumes_in_two_clicks(app, visit):
    tab = visit(f"{app.url}/load")
    tab.page.get_by_role("textbox", name="Your email address").fill(CONTACT)
    tab.page.get_by_role("textbox", name="Ticker or company name").fill("SMPL")
    tab.click("Look up")
    tab.field("Price of one share").fill("120")
    tab.click("Use these figures")
    expect(tab.page.get_by_text(re.compile(r"% a year over .*large companies")).first).to_be_visible()
