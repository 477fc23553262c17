import io
from datetime import date

import pytest
from pytest import approx

from engine.errors import InputError
from engine.readers.choices import ChoiceNeeded
from engine.readers.dividends.read import read_dividends

DAYS = [date(year, month, 14) for year in (2023, 2024) for month in (3, 6, 9, 12)]
PLAIN = "Date,Dividend\n" + "".join(f"{day},0.25\n" for day in DAYS)


def read(text, **options):
    return read_dividends(io.BytesIO(text.encode()), **options)


def choice(result, option):
    return next(choice for choice in result.choices if choice.option == option)


def test_coca_cola(user_files):
    result = read_dividends(user_files / "yfinance_KO_dividends.csv")
    assert (result.annual[2025], result.d0, result.frequency) == (approx(2.04), approx(2.04), "quarterly")
    assert result.growth[5] == approx(0.0446, abs=5e-5)


def test_bhp_cut_its_dividend_and_did_not_split(user_files):
    result = read_dividends(user_files / "yfinance_BHP_dividends.csv")
    assert (result.annual.index[-1], result.annual[2024]) == (2024, approx(2.92))
    assert result.frequency == "half-yearly"
    assert "splits" not in [choice.option for choice in result.choices]
    assert result.payments.query("status.str.contains('special')").date.dt.date.tolist() == [
        date(2019, 1, 10)
    ]


def test_apple_splits(user_files):
    file = user_files / "nasdaq_AAPL_dividend_history.csv"
    result = read_dividends(file)
    assert result.growth[5] == approx(-0.196, abs=5e-4)
    assert all(any(name in note for note in result.notes) for name in ("7-for-1", "4-for-1"))
    both = max(choice(result, "splits").values, key=len)
    assert read_dividends(file, splits=both).growth[5] == approx(0.061, abs=5e-4)


def test_relx_pence(user_files):
    file = user_files / "yfinance_RELX_history_pence_vs_pounds.csv"
    result = read_dividends(file)
    assert choice(result, "pence").prominent
    assert any("167%" in note and "pence" in note for note in result.notes)
    assert (result.d0, read_dividends(file, pence=True).d0) == approx((41.8 + 18.2, 0.6))


def test_sample(samples):
    result = read_dividends(samples / "dividends.csv")
    assert (result.d0, result.annual[2021]) == approx((4 * 0.53, 4 * 0.42))
    assert result.growth[10] == approx((0.53 / 0.30) ** 0.1 - 1)


@pytest.mark.parametrize(
    "spelling",
    [
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", '"%B %d, %Y"', "%d %b %Y"),
        *("%Y-%m-%dT23:00:00-05:00", "%m/%d/%Y 4:30:00 PM", "%a %dth %B %Y"),
    ],
)
def test_date_spellings(spelling):
    result = read("Date,Dividend\n" + "".join(f"{day:{spelling}},0.25\n" for day in DAYS))
    assert result.payments.date.dt.date.tolist() == DAYS


def test_excel_dates_and_serial_numbers(workbook):
    for cells in (DAYS, [(day - date(1899, 12, 30)).days for day in DAYS]):
        file = workbook(Notes=[["Read me"]], Data=[["Ex-date", "DPS"], *([cell, 0.25] for cell in cells)])
        result = read_dividends(file)
        assert result.payments.date.dt.date.tolist() == DAYS
        assert '"Data"' in result.used


def test_dates_that_excel_half_converted_are_asked_about(workbook):
    rows = [["Date", "Dividend"], [date(2024, 11, 3), 1], ["06/14/2024", 1], [date(2024, 12, 9), 1]]
    with pytest.raises(InputError, match="swapped"):
        read_dividends(workbook(Data=rows))
    mended = read_dividends(workbook(Data=rows), swap_dates=True)
    assert mended.payments.date.dt.month.tolist() == [3, 6, 9]


def test_dates_that_excel_swapped_throughout(workbook, real_data):
    rows = [[date(day.year, 1, day.month), 0.25] for day in DAYS]
    assert read_dividends(workbook(Data=[["Date", "Dividend"], *rows])).d0 == 1
    assert read_dividends(real_data / "models" / "ddm_att_a.xlsx").annual[2024] == approx(4 * 0.28)


def test_day_or_month_first_is_asked():
    text = "Date,Dividend\n01/03/2024,1\n01/09/2024,1\n"
    with pytest.raises(ChoiceNeeded, match="01/03/2024") as error:
        read(text)
    assert (error.value.choices[0].option, error.value.choices[0].selected) == ("day_first", None)
    assert read(text, day_first=True).payments.date.dt.month.tolist() == [3, 9]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "Total,2.00\nSource: the company\n",
        PLAIN + "2024-12-14,0.25\n",
        PLAIN + "2025-03-14,TBD\n",
        PLAIN.removeprefix("Date,Dividend\n"),
        PLAIN.replace("Date,", ","),
        PLAIN.replace("Date,Dividend", "Ticker,ABC\nExported,2025-01-31\n\nWhen,Dividend"),
        PLAIN.replace(",", ";").replace("0.25", "0,25 €").replace("Date;Dividend", "Datum;Betrag"),
        PLAIN.replace("Dividend", "Dividend,Type") + "2024-08-01,0.25,Special Cash\n2024-08-02,2:1,Split\n",
        PLAIN.replace("Dividend", "Dividend,Company").replace("0.25", "0.25,Extra Space"),
        "Year,DPS\n2023,1\n2024,1\n2099E,1.2\n",
    ],
)
def test_layouts(text):
    result = read(text)
    assert (result.annual.to_dict(), result.d0) == ({2023: 1.0, 2024: 1.0}, 1.0)


def test_an_empty_amount_is_not_zero():
    result = read(PLAIN.replace("2024-06-14,0.25", "2024-06-14,"))
    assert result.annual.to_dict() == {2023: 1.0}
    assert "left out: no amount" in result.payments.status.tolist()


def test_a_price_table_that_has_stopped_paying_has_no_d0():
    assert read(PLAIN + "2026-06-01,0\n").d0 is None


def test_several_companies_are_not_added_up():
    text = "Symbol,Date,Dividend\n" + "".join(f"A,{day},1\nB,{day},2\n" for day in DAYS)
    with pytest.raises(ChoiceNeeded, match="several companies"):
        read(text)
    assert read(text, ticker="B").d0 == 8


def test_prices_are_not_taken_for_dividends():
    with pytest.raises(ChoiceNeeded, match="No header names the dividend"):
        read(PLAIN.replace("Dividend", "Close"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2023-06-14", "2023-06-31", "Row 3 .*not a date"),
        ("2023-06-14", "", "Row 3 .*no date"),
        ("2023-06-14,0.25", "2023-06-14,-0.25", "Row 3 .*negative"),
        ("2023-06-14,0.25", "2023-06-14,0,25", "Row 3 has more cells"),
        ("2023-06-14,0.25", "2023-06-14,25p\n2023-07-14,£0.25", "several currencies"),
        ("2023-06-14", "14/06/2023,0.25\n07/15/2023", "mix day first"),
    ],
)
def test_faults_are_named(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(PLAIN.replace(old, new))
