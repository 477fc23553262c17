"""Invented files in the shapes of exports that are easy to misread. The right results are model-labelled."""

from datetime import date
from io import BytesIO
from pathlib import Path

import pytest

from engine import read_dividends, read_forecast, read_watchlist
from engine.readers.choices import ChoiceNeeded
from engine.readers.kinds import read_as, recognise

FILES = Path(__file__).with_name("odd_exports")
YEAR = date.today().year
PAST = range(YEAR - 5, YEAR)
QUARTERS = [f"{year}-{month:02}-14" for year in PAST for month in (2, 5, 8, 11)]


def recognised(name):
    return recognise((FILES / f"{name}.csv").read_bytes())


def text(*lines):
    return "\n".join(lines).encode()


def across(title, *figures):
    return ",".join(map(str, (title, *figures)))


@pytest.mark.parametrize(
    ("name", "d0"),
    [
        ("d_years_across_with_index_column", 1.35),
        ("d_daily_prices_payer_since_lately", 1),
        ("d_zero_ex_date", 1.6),
    ],
)
def test_a_history_is_read_without_a_question(name, d0):
    found = recognised(name)
    assert (found.kind, found.outcome.d0) == ("dividends", pytest.approx(d0))


@pytest.mark.parametrize(
    ("name", "company", "amounts"),
    [
        ("d_broker_few_dividends", "ZED", [0.3]),
        ("d_quarterly_panel_with_ratios", "QRV", [0.26] * 4),
        ("d_yearly_panel_cash_div", "1111", [2.5]),
    ],
)
def test_a_table_of_several_companies_asks_for_one(name, company, amounts):
    found = recognised(name)
    assert (found.kind, found.outcome.choices[0].option) == ("dividends", "ticker")
    history = read_dividends(FILES / f"{name}.csv", ticker=company)
    assert list(history.payments["amount"])[-len(amounts) :] == amounts
    if len(history.payments) > 1:
        assert history.d0 == pytest.approx(sum(amounts))


def test_an_index_column_is_passed_over_under_a_title_too():
    data = b"Dividends of Quorva\n" + (FILES / "d_years_across_with_index_column.csv").read_bytes()
    assert recognise(data).outcome.d0 == 1.35


def test_amounts_headed_quantity_are_not_divided_by_themselves():
    assert read_dividends(FILES / "d_amount_headed_quantity.csv", amount_column="quantity").d0 == 2.6


def test_a_dividend_after_tax_beside_one_before_tax_gets_a_note():
    history = recognised("d_gross_beside_net").outcome
    assert any('"cash_div"' in note and '"cash_div_tax"' in note for note in history.notes)
    assert [choice.option for choice in history.choices if choice.prominent] == ["amount_column"]
    gross = read_dividends(FILES / "d_gross_beside_net.csv", amount_column="cash_div_tax")
    assert (gross.d0, gross.notes) == (0.7, [])


def test_the_tax_on_a_dividend_is_not_taken_for_the_gross_amount():
    rows = [f"{day},0.40,0.06" for day in QUARTERS]
    assert read_dividends(BytesIO(text("Date,Dividend,Dividend tax", *rows))).notes == []


@pytest.mark.parametrize("missing", ["", "N/A", "1970-01-01"])
def test_a_payment_without_an_ex_date_takes_its_payment_date(missing):
    rows = [f"{missing if day == QUARTERS[-2] else day},{day[:-2]}28,0.3" for day in QUARTERS]
    history = read_dividends(BytesIO(text("Ex date,Pay date,Amount", *rows)))
    assert history.annual.to_dict() == pytest.approx(dict.fromkeys(PAST, 1.2))


def test_a_spare_date_is_named():
    assert any(
        "paymentDate" in note and "row 25" in note for note in recognised("d_zero_ex_date").outcome.notes
    )


def test_a_cash_flow_statement_asks_for_its_row():
    found = recognised("f_statement_without_fcf_row")
    assert (found.kind, found.outcome.choices[0].option) == ("forecast", "row")


def test_dividends_paid_out_in_a_statement_are_not_its_cash_flow():
    data = text(
        across("", *PAST), across("Operating cash flow", 5, 6, 7, 8, 9), across("Dividends", *[-2] * 5)
    )
    found = recognise(data)
    assert (found.kind, found.outcome.choices[0].option) == ("forecast", "row")


LOOK_ALIKES = {
    "a statement with one payment of each company": (
        "dividends",
        "Trade Date,Activity,Symbol,Quantity,Price,Net Amount",
        f"{YEAR - 1}-01-14,Buy,QRV,10,40.10,-401.00",
        f"{YEAR - 1}-02-17,Dividend,TLW,20,0.25,5.00",
        f"{YEAR - 1}-03-18,Sell,NVK,5,80.00,400.00",
    ),
    "a German statement": (
        "dividends",
        "Datum;Typ;Wertpapier;Stück;Kurs;Betrag",
        "14.01.2024;Kauf;Quorva AG;10;40,10;-401,00",
        "17.05.2024;Dividende;Tallow SE;20;1,25;25,00",
        "18.06.2024;Verkauf;Novak AG;5;80,00;400,00",
    ),
    "a dividend calendar": (
        "dividends",
        "Symbol,Ex-Dividend Date,Payment Date,Dividend",
        "QRV,2024-03-14,2024-03-28,0.3",
        "TLW,2024-03-15,2024-04-02,0.5",
    ),
    "a calendar with prices and yields": (
        "watchlist",
        "Symbol,Name,Ex-Dividend Date,Amount,Last Price,Yield",
        "QRV,Quorva,2024-03-14,0.3,40,3.0%",
        "TLW,Tallow,2024-03-15,0.5,50,4.0%",
    ),
    "holdings with their purchase dates and a style": (
        "watchlist",
        "Ticker,Type,Purchase Date,Shares,Price,Annual Dividend",
        "QRV,Dividend,2021-03-15,10,40,1.2",
        "TLW,Growth,2022-04-18,20,25,0.1",
        "NVK,Dividend,2023-05-19,5,80,3.1",
    ),
    "holdings in two accounts": (
        "watchlist",
        "Account,Symbol,Last Price,Dividend Yield",
        *(f"{account},{row}" for account in ("Roth", "Joint") for row in ("QRV,40,3%", "TLW,25,2%")),
    ),
    "a ranked screen with cash flows": (
        "watchlist",
        "Rank,Company,Price,Div Yield,Free Cash Flow",
        "1,Quorva,40,3.1%,900",
        "2,Tallow,25,2.2%,750",
        "3,Novak,80,1.9%,410",
    ),
    "a yearly panel with prices": (
        "dividends",
        "ticker,year,price,dps",
        *(f"{ticker},{year},40,1.2" for ticker in ("QRV", "TLW") for year in PAST),
    ),
    "a panel of quarters with free cash flow": (
        "dividends",
        "symbol,date,revenue,freeCashFlow,dividendPerShare",
        *(f"QRV,{day},900,80,0.3" for day in QUARTERS),
    ),
    "a research database's monthly file": (
        "dividends",
        "PERMNO,date,TICKER,DIVAMT,PRC",
        *(f"10001,{y}{m:02}28,QRV,{0.3 if m % 3 == 0 else ''},41.5" for y in PAST for m in range(1, 13)),
    ),
    "prices with one dividend in a thousand days": (
        "dividends",
        "date;close;divCash",
        *(f"{date.fromordinal(738000 + n)};41,50;{'0,25' if n == 977 else '0,00'}" for n in range(1000)),
    ),
    "key ratios": (
        "dividends",
        across("", *PAST, "TTM"),
        across("Revenue USD Mil", 900, 950, 990, 1040, 1100, 1120),
        across("Dividend per share", 1, 1.1, 1.2, 1.3, 1.4, 1.4),
    ),
    "a transposed table with an index": (
        "dividends",
        across(",Item", *PAST),
        across("0,EPS", 2.5, 2.6, 2.7, 2.8, 2.9),
        across("1,Dividend", 1.05, 1.1, 1.2, 1.3, 1.4),
        across("2,Book value", 20.5, 21, 22, 23, 24),
    ),
    "a statement from a data library": (
        "forecast",
        across("", *(f"{year}-12-31" for year in reversed(PAST))),
        across("Operating Cash Flow", 700, 640, 600, 540, 510),
        across("Capital Expenditure", -160, -150, -130, -120, -110),
        across("Cash Dividends Paid", -101, -95, -90, -84, -80),
    ),
    "a statement with payments as positive amounts": (
        "forecast",
        "fiscalDateEnding,operatingCashflow,capitalExpenditures,freeCashFlow,netIncome,dividendsPaid",
        *(f"{year}-12-31,700,160,540,500,101" for year in PAST),
    ),
    "a statement with no free cash flow and no signs": (
        "forecast",
        across("", *PAST),
        across("Net cash provided by operating activities", 510, 540, 600, 640, 700),
        across("Dividends paid", 80, 84, 90, 95, 101),
    ),
    "lots bought on several days": (
        "watchlist",
        "Ticker,Buy date,Shares,Price,Dividend Yield",
        *(f"{ticker},{year}-01-14,5,40,3%" for ticker in ("QRV", "TLW") for year in PAST),
    ),
    "trades alone": (
        None,
        "Date,Action,Symbol,Quantity,Price,Amount",
        "2024-03-18,Buy,TLW,5,20,-100",
        "2024-03-19,Sell,NVK,5,20,100",
        "2024-04-19,Buy,QRV,5,20,-100",
    ),
    "a bank account": (
        None,
        "Date,Payee,Amount",
        "2024-01-14,Grocer,-12.5",
        "2024-01-15,Work,900",
        "2024-01-18,Cafe,-3",
    ),
    "consensus estimates": (
        "forecast",
        across("EUR m", f"{YEAR - 1}A", *(f"{YEAR + n}E" for n in range(3))),
        across("Sales", 900, 950, 990, 1040),
        across("Free cash flow", 80, 85, 92, 99),
        across("DPS", 1, 1.1, 1.2, 1.3),
    ),
    "prices of several companies by day": (
        None,
        "Date,Symbol,Close,Volume",
        *(f"{day},{ticker},40.5,1200" for day in QUARTERS for ticker in ("QRV", "TLW")),
    ),
    "past sales": (None, "Year,Sales,Staff", *(f"{year},900,45" for year in PAST)),
}


@pytest.mark.parametrize("name", LOOK_ALIKES)
def test_a_look_alike_gets_its_kind_or_a_question(name):
    kind, *lines = LOOK_ALIKES[name]
    assert recognise(text(*lines)).kind == kind


TWO_COMPANIES = text(
    "Company,Date,Dividend",
    *(
        f"{name},{day},{amount}"
        for day in QUARTERS
        for name, amount in (("Pelham plc", 0.3), ("Tallow", 0.5))
    ),
)


@pytest.mark.parametrize("spelling", ["Pelham plc", "PELHAM PLC", "pelham Plc"])
def test_a_company_is_chosen_in_any_letter_case_and_shown_as_the_file_spells_it(spelling):
    mixed = TWO_COMPANIES.replace(
        f"Pelham plc,{QUARTERS[-1]}".encode(), f"PELHAM PLC,{QUARTERS[-1]}".encode()
    )
    history = read_dividends(BytesIO(mixed), ticker=spelling)
    choice = next(choice for choice in history.choices if choice.option == "ticker")
    assert (choice.selected, list(choice.values.values())) == ("Pelham plc", ["Pelham plc", "Tallow"])
    assert (history.d0, len(history.payments)) == (pytest.approx(1.2), len(QUARTERS))


def test_every_keyword_matches_in_any_letter_case(workbook):
    plan = workbook(Plan=[["", "FY31E", "FY32E", "FY33E"], ["Spare money", 1, 2, 4]])
    assert read_forecast(plan, "SPARE MONEY", sheet="plan", first_year="fy32e").flows == [2, 4]
    companies = BytesIO(b"Ticker,Bid,Return\nQRV,40,0.5")
    table = read_watchlist(
        companies, price_column="bid", dividend_column="", yield_column="RETURN", yield_unit="Percent"
    ).table
    assert list(table["d0"]) == [0.2]


def test_a_keyword_that_two_columns_match_must_be_exact():
    data = text("Date,cash,CASH", *(f"{day},0.25,0.5" for day in QUARTERS))
    assert read_as("dividends", data, amount_column="CASH").d0 == 2
    assert isinstance(read_as("dividends", data, amount_column="Cash"), ChoiceNeeded)
