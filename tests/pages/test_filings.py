"""The ticker look-up and the proposal, against a loopback server."""

import gzip
import json

import pytest

from dashboard import failures
from engine import Assumptions
from engine.readers.filings import service
from engine.sectors.summary import sector_benchmarks
from tests.engine.readers.filings.invented import CAPEX, CASH, DEBT, OCF, PAID, Company
from tests.engine.readers.filings.sec import TICKERS, facts_path, sample, serve_sec, status

CONTACT = "ann@example.com"
OLD = "r=9&g=2.5&d0=5&price=70&name=Old&high_growth=12&years=8&sector=Energy"
SECTIONS = ("Figures and sources", "Year by year", "Notes")
REVENUE_IN_2021 = 3820
UTILITIES = sector_benchmarks().set_index(["region", "sector"]).loc["US", "Utilities"]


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
        shown.opened = {"section Figures and sources": True}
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


def applied(shown):
    """The valuation after the button, having checked that Overview shows the value that was offered."""
    offered = shown.figures["Value per share"]
    assert shown.click("Use these figures").figures["Value per share"] == offered
    return in_force(shown)


def test_nothing_is_fetched_until_asked_and_nothing_changes_until_applied(page, look_up, sec):
    assert "sent to 127.0.0.1" in page("load").text("caption")
    assert sec.requests == []
    shown = look_up()
    assert (
        "$790.00 million − capital spending $215.00 million + interest after tax $45.00 million "
        "= $620.00 million" in shown.text("markdown")
    )
    assert "https://www.sec.gov/Archives/edgar/data/7/000000000026000001/" in shown.text("caption")
    enter(shown, "checkbox", "Deduct stock-based pay", True)
    assert "= $578.00 million" in shown.text("markdown")
    assert in_force(shown) == Assumptions.from_query(OLD)
    assert len(sec.requests) == 2


def test_applying_replaces_the_company_and_keeps_r_and_g(look_up, sec):
    shown = enter(look_up(), "number_input", "Debt", 1400)
    growth = round(100 * ((4860 / REVENUE_IN_2021) ** 0.2 - 1), 2)
    assert applied(shown) == Assumptions.from_query(
        "r=9&g=2.5&d0=620&name=Sample+Brands+(invented)&filing=SMPL+FY2026&basis=firm&debt=1400&cash=400"
        f"&other_claims=25&shares=197.5&past_growth={growth}&past_measure=revenue&model=two_stage"
        f"&high_growth={growth}&years=5&fade_years=5"
    )
    assert "r stays 9%" in shown.text("success")
    assert len(sec.requests) == 2


def test_the_basis_the_sectors_rate_and_the_growth_are_choices(look_up):
    shown = enter(look_up(), "segmented_control", "Value it on", "dividends")
    widget(shown, "number_input", "Price of one share (USD)").set_value(31)
    widget(shown, "selectbox", "r from a sector's cost of equity").set_value("Utilities")
    a = applied(enter(shown, "selectbox", "High growth", "Dividend, past 10 years: 5.5%"))
    assert (a.d0, a.eps, a.price, a.r, a.g, a.high_growth) == (
        1.2,
        2.7,
        31,
        UTILITIES.cost_of_equity,
        0.025,
        0.0554,
    )


def test_a_firms_rate_from_a_sector_waits_for_the_price(look_up):
    shown = enter(look_up(), "selectbox", "r from a sector's cost of equity", "Utilities")
    assert "needs the price" in shown.text("warning")
    a = applied(enter(shown, "number_input", "Price", 40))
    weight = 1300 / (1300 + 40 * 197.5)
    expected = UTILITIES.cost_of_equity * (1 - weight) + UTILITIES.cost_of_debt * 0.75 * weight
    assert a.r == pytest.approx(expected, abs=1e-5)


def test_the_fiscal_year_is_one_click_away_and_keeps_its_own_corrections(look_up, sec):
    company = Company().ordinary().balances(**{DEBT: 500, CASH: 120})
    sec.files[facts_path(7)] = company.half_year(
        {OCF: 90, CAPEX: 9}, {OCF: 40, CAPEX: 9}, {DEBT: 9, CASH: 9}
    ).data()
    shown = enter(look_up(), "number_input", "Debt", 77)
    assert "twelve months to 30 June 2026" in shown.text("markdown")
    a = applied(enter(shown, "segmented_control", "Figures of", "Fiscal year 2025"))
    assert (a.filing, a.d0, a.debt) == ("SMPL FY2025", 200, 500)


def test_a_bank_shows_its_working(look_up, sec):
    company = Company()
    for year in range(2022, 2026):
        company.ordinary(year).balances(year, Assets=30_000, Deposits=22_000, StockholdersEquity=1600)
    sec.files[facts_path(7)] = company.data()
    shown = look_up()
    assert "$16.00 a share × (ROE 12.5% − g 2.5%) / (9% − 2.5%)" in shown.text("markdown")
    assert shown.figures["Value per share"] == "$24.62"
    assert applied(shown).terminal == "driver"


def test_a_loss_maker_is_asked_for_its_target_margin(look_up, sec):
    company = Company().ordinary(2025, {OCF: -50, "OperatingIncomeLoss": -200})
    sec.files[facts_path(7)] = company.balances(Liabilities=300, StockholdersEquity=900, **{CASH: 400}).data()
    shown = look_up()
    assert "Type the target margin" in shown.text("warning")
    assert "no debt is assumed" in shown.text("markdown")
    assert widget(shown, "button", "Use these figures").disabled
    a = applied(enter(shown, "number_input", "Target margin", 20))
    assert (a.revenue, a.margin, a.target_margin, a.sales_to_capital, a.debt) == (2000, -0.1, 0.2, 4, 0)
    assert "no debt is assumed" in shown.text("success")


def test_a_company_is_found_by_its_cik_where_its_ticker_has_moved(look_up, sec):
    sec.files[facts_path(7)] = b'{"cik": 7, "entityName": "New Holdings", "facts": {"ffd": {}}}'
    sec.files[facts_path(42)] = sample(42)
    shown = look_up()
    assert "new holding company" in shown.text("error")
    widget(shown, "text_input", "Ticker").set_value("42")
    assert applied(shown.click("Look up")).filing == "CIK 42 FY2026"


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
    assert shown.click("Company facts").figures["Value per share"].startswith("$")


def test_empty_figures_stay_empty_in_the_sidebar(look_up, sec):
    sec.files[facts_path(7)] = Company().ordinary().data()
    shown = look_up()
    assert "Still empty: debt, cash" in shown.text("warning")
    shown.click("Use these figures")
    assert (shown.value("debt"), shown.value("cash")) == (None, None)
    assert "Debt is empty" in shown.text("error")


def test_a_foreign_filers_us_price_is_converted(look_up, sec):
    sec.files[facts_path(7)] = Company("TWD", "20-F").ordinary(2025, {CAPEX: None, PAID: 150}).data()
    shown = look_up()
    assert widget(shown, "button", "Use these figures").disabled
    shown.click("Use 1.5 as an estimate")
    widget(shown, "number_input", "Shares per receipt").set_value(5)
    enter(shown, "number_input", "US price", 6)
    assert "without the exchange rate" in shown.text("warning")
    assert widget(shown, "button", "Use these figures").disabled
    enter(shown, "number_input", "TWD per USD", 32)
    assert "$6.00 × 32 / 5 = TWD 38.40" in shown.text("caption")
    a = applied(shown)
    assert (a.d0, a.currency, a.price) == (1.5, "TWD", 38.4)


def test_a_foreign_filers_home_price_is_taken_as_it_is(look_up, sec):
    sec.files[facts_path(7)] = Company("TWD", "20-F").ordinary().balances(**{DEBT: 5, CASH: 5}).data()
    shown = enter(look_up(), "checkbox", "I have the price", True)
    assert applied(enter(shown, "number_input", "Price of one ordinary share (TWD)", 40)).price == 40


def test_an_unusual_year_offers_the_average(look_up, sec):
    sec.files[facts_path(7)] = Company().ordinary(2023).ordinary(2024).ordinary(2025, {OCF: 60}).data()
    shown = enter(look_up(), "segmented_control", "Value it on", "cash_flow")
    assert "not above zero" in shown.text("warning")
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
    assert message in shown.text("warning")
    assert widget(shown, "button", "Use these figures").disabled


def test_every_saved_response_can_be_reviewed(look_up, sec, real_data):
    folder, shown = real_data / "filings", look_up()
    sec.files[TICKERS] = gzip.decompress((folder / "company_tickers.json.gz").read_bytes())
    service.SHARED = service.Service()
    for at, row in enumerate(json.loads((folder / "answers.json").read_text())):
        sec.files[facts_path(row["cik"])] = gzip.decompress(
            (folder / f"CIK{row['cik']:010d}.json.gz").read_bytes()
        )
        shown.opened = {f"section {title}": at % 3 == turn for turn, title in enumerate(SECTIONS)}
        shown.opened |= {
            "section Sources of the history": True,
            "section Figures that this basis does not use": True,
        }
        widget(shown, "text_input", "Ticker").set_value(row["ticker"])
        shown.click("Look up")
        assert f"**{row['ticker']}**" in shown.text("markdown")
        assert shown.figures and in_force(shown).name == "Old"
