"""Look-alikes of screeners' and brokers' lists. QRV costs 40 and pays 1.40; TLW costs 25 and pays 0.50."""

import io

import pytest
from pytest import approx

from engine.readers.choices import ChoiceNeeded
from engine.readers.watchlist.read import read_watchlist

PLAIN = "Name,Ticker,Price,Dividend\nQuorva,QRV,40,1.4\nTallow,TLW,25,0.5\n"


def read(text, **options):
    return read_watchlist(io.BytesIO(text.encode()), **options)


def assert_right(result):
    table = result.table
    assert (table.ticker.tolist(), table.price.tolist()) == (["QRV", "TLW"], [40, 25])
    assert (table.d0.tolist(), table.reason.tolist()) == (approx([1.4, 0.5]), ["", ""])
    assert table.g.isna().all()


def test_reported_files(exports):
    assert_right(read_watchlist(exports / "w_price_header.csv"))
    assert_right(result := read_watchlist(exports / "w_empty_column_wins.csv"))
    assert result.table.beta.tolist() == [0.8, 1.3]
    champions = read_watchlist(exports / "w_champions.xlsx").table
    assert (champions.ticker.tolist(), champions.g.isna().all()) == (["QRV", "TLW", "NVK"], True)
    mixed = read_watchlist(exports / "w_mixed_yield_units.csv", yield_unit="fraction")
    assert mixed.table.d0.tolist() == approx([1.4, 0.5, 2.4, 3.85, 0.5])
    assert any("mixed units" in note and "ORN" in note for note in mixed.notes)


READ_AT_ONCE = {
    "broker": "Symbol,Price Change,Cost Price,Last Price $,Div Yield (TTM) %\nQRV,1,9,40,3.5\nTLW,2,9,25,2",
    "bought at": "Ticker,Price,Current Price,DPS\nQRV,31,40,1.4\nTLW,12,25,0.5",
    "loose price": "Ticker,Target Price,Delayed Price,Annual Dividend ($)\nQRV,50,40,1.4\nTLW,30,25,0.5",
    "aside": "Ticker,Price (52w high),Price (14 May),Dividend (USD/share)\nQRV,50,40,1.4\nTLW,30,25,0.5",
    "ratios": "Ticker,P/B,P/Dividend,Price,Dividend\nQRV,3,28,40,1.4\nTLW,2,50,25,0.5",
    "German": "Kürzel;Letzter Kurs;Dividendenrendite in %\nQRV;40,00;3,5\nTLW;25,00;2,0",
    "French": "Symbole;Dernier cours (EUR);Rendement\nQRV;40,00;3,5 %\nTLW;25,00;2,0 %",
    "Brazilian": "Papel;Cotação;P/L;Div.Yield\nQRV;40,00;9;3,50%\nTLW;25,00;8;2,00%",
    "codes": "Symbol,Price,Dividend\nQRV,40 MYR,1.4 MYR\nTLW,IDR 25,IDR 0.5",
    "placeholders": "Ticker,Last Price,Close,Dividend,Dividend Rate\nQRV,n/a,40,--,1.4\nTLW,n/a,25,--,0.5",
    "zeros": "Ticker,Price,trailingAnnualDividendRate,dividendRate\nQRV,40,0.0,1.4\nTLW,25,0.0,0.5",
    "flag": "Ticker,Price,Dividend,Yield\nQRV,40,Yes,3.5\nTLW,25,Yes,2",
    "date": "Ticker,Price,Dividend,Yield\nQRV,40,2025-03-01,3.5\nTLW,25,2025-04-01,2",
    "one payment": "Symbol,Price,Div Yield,Current Div,Payouts/ Year,Annualized\nQRV,40,3.5,0.35,4,1.4\n"
    "TLW,25,2,0.25,2,0.5",
    "agrees with the yield": "Ticker,Price,Dividend,Forward Dividend,Yield\nQRV,40,0.35,1.4,3.5%\n"
    "TLW,25,0.125,0.5,2%",
    "quarterly": "Ticker,Price,Dividend (quarterly)\nQRV,40,0.35\nTLW,25,0.125",
    "cents": "Code,Price ($),DPS (c)\nQRV,40,140\nTLW,25,50",
    "cents alone": "Code,Price,Dividend (cents)\nQRV,40,140\nTLW,25,50",
    "pence and pounds": "EPIC,Price (p),Dividend (£)\nQRV,40,0.014\nTLW,25,0.005",
    "pence for both": "EPIC,Price (p),Dividend\nQRV,40,1.4\nTLW,25,0.5",
    "pence in cells": "EPIC,Price,Dividend\nQRV,£40,140p\nTLW,25p,0.5p",
    "bare growth": "Ticker,Price,Dividend,Growth Rate\nQRV,40,1.4,3%\nTLW,25,0.5,4%",
    "analysts' growth": "Ticker,Price,Dividend,LT Growth\nQRV,40,1.4,12.5\nTLW,25,0.5,6",
    "titles in two rows": ",Target,Share,Dividend,Dividend\nTicker,Price,Price,Growth,Yield\n"
    "QRV,50,40,9,3.5\nTLW,30,25,8,2",
    "titles go on below": "Ticker,Price,Dividend,Dividend\n,,Growth,Yield\nQRV,40,9,3.5\nTLW,25,8,2",
    "companies across": "Ticker,QRV,TLW\nSector,Food,Oil\nPrice,40,25\nDividend,1.4,0.5",
    "inputs above": "Name,Price\nIndex,5000\n\n" + PLAIN,
    "sectors below": PLAIN + "\nSector,Count,Price,Yield\nUtilities,2,30,3",
    "average by name": PLAIN + "Weighted Average,,32,1\nMedian,,32,1",
    "average by ticker": PLAIN + ",Sector Avg.,32,1\n,Portfolio Total,65,1.9",
    "German summary": PLAIN + "Durchschnitt,,32,1",
    "counts": PLAIN + "\nEnergy,1,25,0.5\nUtilities,1,40,1.4",
    "sector between": PLAIN.replace("Tallow", ",Utilities,40,1.4\nTallow"),
    "least and most": PLAIN + ",Min,25,0.5\n,Max,40,1.4",
    "capitals": PLAIN + "\n,AVERAGE,32,1\n,UTILITIES,40,1.4",
    "currency column": "Ticker,Currency,Price,Dividend\nQRV,GBp,40,0.014\nTLW,USD,25,0.5",
    "per ten": "Ticker,Price,Dividend (per 10 shares)\nQRV,40,14\nTLW,25,5",
    "subtotals": PLAIN.replace("Tallow", "Food total,,40,1.4\nTallow"),
}


@pytest.mark.parametrize("name", READ_AT_ONCE)
def test_read_at_once(name):
    assert_right(read(READ_AT_ONCE[name]))


def test_companies_that_look_like_summaries_stay():
    rows = "Total Energies,TTE,50,3\nTotal,FP,50,3\nTen,700,400,3\n\nAverage,avgo,50,1\nToyo,7203,50,1\n"
    assert read(PLAIN + rows).table.ticker.tolist() == ["QRV", "TLW", "TTE", "FP", "700", "avgo", "7203"]


@pytest.mark.parametrize(("title", "options"), [("Growth", {"g_column": "Growth"}), ("Long-term growth", {})])
def test_growth_that_is_g(title, options):
    assert read(f"Ticker,Price,Dividend,{title}\nQRV,40,1.4,3%", **options).table.g[0] == approx(0.03)


def test_a_beta_of_zero_or_less_is_missing():
    result = read("Ticker,Price,Dividend,Beta\nA,40,1,0\nB,40,1,-0.3\nC,40,1,0.4")
    assert result.table.beta.isna().tolist() == [True, True, False]
    assert result.table.reason.eq("").all()
    assert "A and B" in result.notes[0]


def test_the_sheet_with_dividends_is_read(workbook):
    full = [["Ticker", "Price", "Dividend"], ["QRV", 40, 1.4], ["TLW", 25, 0.5]]
    trades = [["Ticker", "Price"], ["QRV", 31]]
    assert_right(read_watchlist(workbook(Template=[full[0], ["ABC"]], Trades=trades, List=full)))


def test_a_second_table_keeps_its_own_columns():
    text = PLAIN + "\nTicker,Dividend,Price\nNVK,2.4,80"
    assert_right(result := read(text))
    assert any("all fit" in note for note in result.notes)
    assert read(text, table="from row 5").table.d0.tolist() == [2.4]


def test_pointing_at_cells_without_a_header():
    text, options = "My list,,,\n9,QRV,40,1.4\n9,TLW,25,0.5\n9,NVK,1,1", {"cells": "B2:D3"}
    for first in ("40", "1.4"):
        with pytest.raises(ChoiceNeeded) as error:
            read(text, **options)
        choice = error.value.choices[0]
        [options[choice.option]] = [name for name, label in choice.values.items() if f": {first}," in label]
    assert_right(read(text, **options))


@pytest.mark.parametrize(
    "label",
    ["High", "Low", "75th Percentile", "Upper quartile", "Subtotal Utilities", "Portfolio", "2 stocks"],
)
def test_statistics_are_no_companies(label):
    assert_right(read(f"Company,Price,Dividend\nQRV,40,1.4\n{label},33,1\nTLW,25,0.5"))


def test_a_ticker_may_spell_a_statistic():
    assert read(PLAIN + "Lowell,LOW,80,2\nHighland,high,9,1").table.ticker.tolist()[2:] == ["LOW", "high"]


def test_a_dividend_column_of_zeros_loses_to_the_yield():
    assert_right(read("Symbol,Last,Dividend,Dividend Yield\nQRV,40,0,3.5%\nTLW,25,0,2%"))


def test_terminals_names():
    assert_right(read("Identifier,Mark,Dividend Per Share - Actual\nQRV,40,1.4\nTLW,25,0.5"))
    assert_right(read("Security,PX_LAST,EQY_DVD_YLD_IND\nQRV,40,3.5\nTLW,25,2"))


def test_a_zero_dividend_beside_a_yield_is_not_called_a_non_payer():
    reasons = read("Symbol,Last,Dividend,Yield\nQRV,40,1.4,3.5%\nTLW,25,0,2%\nNVK,9,0,0%").table.reason
    assert reasons.tolist()[1:] == [
        "The dividend is 0, yet there is a yield. Check both.",
        "Pays no dividend.",
    ]
