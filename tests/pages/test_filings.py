"""The ticker look-up and the proposal, against a loopback server."""

import gzip
import json

import pytest

from dashboard import failures
from engine import Assumptions
from engine.readers.filings import service
from engine.sectors.summary import sector_benchmarks
from tests.engine.readers.filings.invented import CAPEX, OCF, PAID, Company
from tests.engine.readers.filings.sec import TICKERS, facts_path, serve_sec, status

CONTACT = "ann@example.com"
OLD = "r=9&g=2.5&d0=5&price=70&name=Old&high_growth=12&years=8&sector=Energy"


@pytest.fixture(autouse=True)
def sec(monkeypatch):
    monkeypatch.setattr(service, "SHARED", service.Service())
    monkeypatch.setattr(service, "GAP_SECONDS", 0)
    with serve_sec() as server:
        for name, value in server.settings.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture
def look_up(page):
    def open_and_ask(text="smpl", contact=CONTACT, query=OLD):
        shown = page("load", query)
        widget(shown, "text_input", "Ticker").set_value(text)
        widget(shown, "text_input", "Your email").set_value(contact)
        return shown.click("Look up")

    return open_and_ask


def widget(shown, kind, label):
    return next(each for each in getattr(shown.app.main, kind) if each.label.startswith(label))


def enter(shown, kind, label, value):
    widget(shown, kind, label).set_value(value)
    return shown.run()


def in_force(shown):
    assert failures.MESSAGE not in shown.text("error")
    return shown.app.session_state["visit"].assumptions


def test_nothing_is_fetched_until_asked_and_nothing_changes_until_applied(page, look_up, sec):
    assert "sent to 127.0.0.1" in page("load").text("caption")
    assert sec.requests == []
    shown = look_up()
    assert shown.figures["Flow to the firm"] == "$620.00M"  # 790 - 215 + 60 × 0.75
    assert "https://www.sec.gov/Archives/edgar/data/7/000000000026000001/" in shown.text("caption")
    enter(shown, "checkbox", "Deduct stock-based pay", True)
    assert shown.figures["Flow to the firm"] == "$578.00M"
    assert in_force(shown) == Assumptions.from_query(OLD)
    assert len(sec.requests) == 2


def test_applying_replaces_the_company_and_keeps_r_and_g(look_up, page, sec):
    shown = enter(look_up(), "number_input", "Debt", 1400)
    a = in_force(shown.click("Use these figures"))
    assert a == Assumptions.from_query(
        "r=9&g=2.5&d0=620&name=Sample+Brands+(invented)&filing=SMPL+FY2026&basis=firm&debt=1400&cash=400"
        "&other_claims=25&shares=197.5&past_growth=5.21&past_measure=free_cash_flow"
    )
    assert "r stays 9%" in shown.text("success")
    reopened = page("implied_growth", a.to_query() + "&price=40")
    assert "5.21%" in reopened.figures.values()
    assert len(sec.requests) == 2


def test_the_price_the_sectors_rate_and_past_growth_are_choices(look_up):
    shown = enter(look_up(), "segmented_control", "Value it on", "share")
    widget(shown, "number_input", "Price of one share (USD)").set_value(31)
    widget(shown, "selectbox", "r from a sector's cost of equity").set_value("Utilities")
    enter(shown, "selectbox", "Past growth", "Dividend, past 5 years: 5.92%")
    a = in_force(shown.click("Use these figures"))
    rate = sector_benchmarks().set_index(["region", "sector"]).loc[("US", "Utilities"), "cost_of_equity"]
    assert (a.d0, a.eps, a.price, a.r, a.g, a.high_growth) == (1.2, 2.7, 31, rate, 0.025, 0.0592)


def test_scenarios_go_with_the_previous_company_unless_kept(look_up):
    for keep in (False, True):
        shown = enter(look_up(query=OLD + "&s1=r%3D10&s1_name=Bear"), "checkbox", "Keep my saved", keep)
        assert len(in_force(shown.click("Use these figures")).scenarios) == keep


def test_a_name_offers_its_matches(look_up, sec):
    shown = look_up("sample")
    assert [path for path, *_ in sec.requests] == [TICKERS]
    shown.click("SMPW · Sample Works Corp")
    assert sec.requests[-1][0] == facts_path(8)
    assert sec.requests[-1][1]["User-Agent"].endswith(CONTACT)
    assert in_force(shown.click("Use these figures")).filing == "SMPW FY2026"


def test_a_preferred_share_is_warned_of(look_up):
    assert "common stock, listed as SMPL." in look_up("SMPL-PA").text("warning")


@pytest.mark.parametrize(
    ("text", "contact", "message", "requests"),
    [
        ("SMPL", "ann", "Enter your email address", 0),
        (" ", CONTACT, "Type a ticker", 0),
        ("*nothing*", CONTACT, 'no company for "*nothing*"', 1),
        ("FUND", CONTACT, "not at the SEC", 2),
        ("SMPW", CONTACT, "ten minutes", 2),
    ],
)
def test_a_failure_is_explained_and_loses_nothing(look_up, sec, text, contact, message, requests):
    sec.faults[facts_path(8)] = status(429)
    shown = look_up(text, contact)
    assert message in shown.text("error")
    assert widget(shown, "text_input", "Ticker").value == text
    assert (in_force(shown), len(sec.requests)) == (Assumptions.from_query(OLD), requests)


def test_the_hosts_settings_remove_the_question_or_the_box(page, monkeypatch):
    monkeypatch.setenv("TERMINAL_VALUE_CONTACT", "desk@example.org")
    assert [each.label for each in page("load").app.main.text_input] == ["Ticker or company name"]
    monkeypatch.setenv("TERMINAL_VALUE_LOOKUP", "off")
    shown = page("load")
    assert not shown.app.main.text_input
    assert shown.click("Company facts").figures["Flow to the firm"] == "$620.00M"


def test_empty_figures_stay_empty_in_the_sidebar(look_up, sec):
    sec.files[facts_path(7)] = Company().ordinary().data()
    shown = look_up()
    assert "Still empty: debt, cash" in shown.text("warning")
    shown.click("Use these figures")
    assert (shown.value("debt"), shown.value("cash")) == (None, None)
    assert "Debt is empty" in shown.text("error")


def test_a_foreign_payer_without_a_dividend_per_share_is_offered_an_estimate(look_up, sec):
    sec.files[facts_path(7)] = Company("TWD", "20-F").ordinary(2025, {CAPEX: None, PAID: 150}).data()
    shown = look_up()
    assert "receipt" in shown.text("warning")
    assert widget(shown, "button", "Use these figures").disabled
    assert widget(shown, "number_input", "Price").label == "Price of one ordinary share (TWD)"
    a = in_force(shown.click("Use 1.5 as an estimate").click("Use these figures"))
    assert (a.d0, a.currency, a.price) == (1.5, "TWD", None)


def test_an_unusual_year_offers_the_average_where_neither_basis_works(look_up, sec):
    sec.files[facts_path(7)] = Company().ordinary(2023).ordinary(2024).ordinary(2025, {OCF: 60}).data()
    shown = look_up()
    assert "Neither basis works" in shown.text("warning")
    enter(shown, "checkbox", "The last year is unusual", True)
    assert in_force(shown.click("Use these figures")).d0 == (200 + 200 - 40) / 3


@pytest.mark.parametrize(
    ("label", "value", "message"),
    [
        ("Price", -3, "Market price is -3"),
        ("Capital spending", None, "Capital spending is empty"),
        ("Operating cash flow", 1e308, "too large"),
    ],
)
def test_a_bad_entry_is_named_and_cannot_be_applied(look_up, label, value, message):
    shown = enter(look_up(), "number_input", label, value)
    assert message in shown.text("error")
    assert widget(shown, "button", "Use these figures").disabled


def test_every_saved_response_can_be_reviewed(look_up, sec, real_data):
    folder, shown = real_data / "filings", look_up()
    sec.files[TICKERS] = gzip.decompress((folder / "company_tickers.json.gz").read_bytes())
    service.SHARED = service.Service()
    for at, row in enumerate(json.loads((folder / "answers.json").read_text())):
        sec.files[facts_path(row["cik"])] = gzip.decompress(
            (folder / f"CIK{row['cik']:010d}.json.gz").read_bytes()
        )
        shown.opened = {"filings tabs": ["Figures and sources", "Year by year", "Notes"][at % 3]}
        shown.opened |= {
            "section Sources of the history": True,
            "section Figures that this basis does not use": True,
        }
        widget(shown, "text_input", "Ticker").set_value(row["ticker"])
        shown.click("Look up")
        assert f"**{row['ticker']}**" in shown.text("markdown")
        assert shown.figures and in_force(shown).name == "Old"
