import io
import math

import pytest
from pytest import approx

from engine.readers.choices import ChoiceNeeded
from engine.readers.watchlist.read import read_watchlist


def read(text, **options):
    return read_watchlist(io.BytesIO(text.encode()), **options)


def test_sp500(user_files):
    table = read_watchlist(user_files / "sp500_financials.csv").table
    assert list(table) == ["ticker", "name", "price", "d0", "beta", "r", "g", "reason"]
    assert (len(table), (table.reason == "").sum()) == (503, 399)
    assert table.d0[0] == approx(178.96 * 0.0175)


def test_finviz(user_files):
    file = user_files / "finviz_screener.csv"
    table = read_watchlist(file).table.set_index("ticker")
    assert "NA" in table.index
    assert (table.d0["A"], table.beta["A"]) == (0.98, 1.23)
    assert table.reason["AAAU"]
    assert read_watchlist(file, dividend_column="").table.d0[0] == approx(119.11 * 0.0082)


def test_aristocrats(user_files):
    table = read_watchlist(user_files / "watchlist_dividend_aristocrats.csv").table.set_index("ticker")
    assert (table.price["BEN"], table.d0["BEN"]) == (29.89, 1.12)
    assert (table.name["BDX"], table.price["BDX"], table.d0["BDX"]) == ("Becton, Dickinson", 257.27, 3.32)


def test_sample(samples):
    table = read_watchlist(samples / "watchlist.csv").table
    assert table.iloc[0, 2:7].tolist() == approx([48.2, 1.64, 0.55, 0.07, 0.035])
    assert math.isnan(table.r[2])
    assert table.reason.tolist() == ["", "", "", "", "Pays no dividend."]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Yield", "0.03", "0.008"),
        ("Yield", "3", "0.8"),
        ("Div. Yield (%)", "3", "0.8"),
        ("Dividend", "3%", "0.8%"),
    ],
)
def test_yield_units(header, first, second):
    assert read(f"Ticker,Price,{header}\nA,100,{first}\nB,50,{second}").table.d0.tolist() == approx([3, 0.4])


def test_an_ambiguous_yield_is_asked():
    text = "Ticker,Price,Yield\nA,100,0.5\nB,100,0.8"
    with pytest.raises(ChoiceNeeded, match="percent or in fractions"):
        read(text)
    assert read(text, yield_unit="percent").table.d0.tolist() == approx([0.5, 0.8])


def test_percent_formatted_cells_and_numeric_tickers(workbook):
    rows = [["Ticker", "Price", "Yield %", "r", "g"], [7203, 50, (0.04, "0.0%"), (0.08, "0%"), (-0.01, "0%")]]
    table = read_watchlist(workbook(List=rows)).table
    assert table.ticker[0] == "7203"
    assert (table.d0[0], table.r[0], table.g[0]) == approx((2, 0.08, -0.01))


def test_quarterly_dividends_beside_yearly_yields_are_questioned():
    text = "Ticker,Price,Dividend,Yield\nA,100,1,4%\nB,50,0.25,2%"
    with pytest.raises(ChoiceNeeded, match=r"4\.0-fold"):
        read(text)
    assert read(text, dividend_column="").table.d0.tolist() == approx([4, 1])


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("B,,1,", "No price"),
        ("B,0,1,", "not above zero"),
        ("B,50,,", "No dividend"),
        ("B", "No price"),
        (",50,1,", "No ticker"),
        ("B,50,-1,", "negative"),
        ("B,fifty,1,", '"fifty"'),
        ("B,50,1,high", '"high"'),
        ("B,35.9,60,", "167%"),
        ("B,1,050,12,8%", "more cells"),
    ],
)
def test_rows_that_cannot_be_valued_stay_with_their_reason(row, reason):
    table = read(f"Ticker,Price,Dividend,r\nA,50,1,8%\n{row}\nC,20,1,").table
    assert table.reason[0] == table.reason[2] == ""
    assert reason in table.reason[1]


def test_tickers_stay_text_and_totals_are_no_companies():
    tickers = ["NA", "NAN", "TRUE", "0700", "1E5", "SUM", "BRK B"]
    rows = "".join(f"{ticker},50,1\n" for ticker in tickers)
    result = read(f"Symbol,Last,DPS\n{rows}Average,50,1\nPrices are delayed by 15 minutes")
    assert result.table.ticker.tolist() == tickers
    assert "rows 9 and 10" in result.notes[0]


def test_unknown_headers_are_asked_for_one_by_one():
    text = "Papier;Wert;Zahlung\nA;50,5;1,5"
    options = {}
    for option, name in (
        ("ticker_column", "Papier"),
        ("price_column", "Wert"),
        ("dividend_column", "Zahlung"),
    ):
        with pytest.raises(ChoiceNeeded) as error:
            read(text, **options)
        assert error.value.choices[0].option == option
        options[option] = name
    assert read(text, **options).table.d0[0] == 1.5
