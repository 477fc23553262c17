"""Look-alikes of brokers' and data sites' exports. Unless a test says otherwise, one share pays PAID."""

import io
from datetime import date, timedelta

import pytest
from pytest import approx

from engine.errors import InputError
from engine.readers.choices import ChoiceNeeded
from engine.readers.dividends.read import read_dividends

RATES = {2022: 0.30, 2023: 0.32, 2024: 0.34, 2025: 0.36}
PAID = [(date(year, month, 14), rate) for year, rate in RATES.items() for month in (2, 5, 8, 11)]
TOTALS = {2022: 1.2, 2023: 1.28, 2024: 1.36, 2025: 1.44}


def export(header, *rows, paid=PAID, end=""):
    """Each of `rows` once for each payment: d is its day, a its amount, and the rest are for 200 shares."""
    lines = [
        row.format(
            d=day,
            later=day + timedelta(17),
            next=day + timedelta(1),
            a=f"{amount:.4g}",
            comma=f"{amount:.2f}".replace(".", ","),
            tax=f"{amount * 0.15:.4g}",
            other=f"{amount * 1.7:.4g}",
            ten=f"{amount * 10:.4g}",
            cents=f"{amount * 100:.4g}",
            cash=f"{amount * 200:.2f}",
            withheld=f"{amount * 30:.2f}",
            q=day.month // 3 + 1,
        )
        for day, amount in paid
        for row in rows
    ]
    return "\n".join([header, *lines, end])


def read(text, **options):
    return read_dividends(io.BytesIO(text.encode()), **options)


def question(text, **options):
    with pytest.raises(ChoiceNeeded) as error:
        read(text, **options)
    return error.value.choices[0]


def assert_right(result):
    assert (result.annual.to_dict(), result.d0) == (approx(TOTALS), approx(1.44))


@pytest.mark.parametrize(
    "name", ["same_day_twice", "next_day_repeat", "tax_rows", "currency_code", "negative_rows", "header_unit"]
)
def test_reported_files(exports, name):
    result = read_dividends(exports / f"d_{name}.csv")
    assert (result.d0, result.annual[2026], result.growth[3]) == approx((1.44, 1.44, 1.2 ** (1 / 3) - 1))


def test_other_reported_files(exports):
    def of(name, **options):
        return read_dividends(exports / f"d_{name}.csv", **options)

    with pytest.raises(ChoiceNeeded, match="whole holding"):
        of("broker_totals")
    assert (of("broker_totals", shares=200).d0, of("broker_totals", shares=0).d0) == (approx(1.44), None)
    with pytest.raises(ChoiceNeeded, match="ALFA and BRVO"):
        of("two_companies")
    assert [of("two_companies", ticker=ticker).d0 for ticker in ("ALFA", "BRVO")] == [8.5, 6.5]
    assert of("suspended").d0 is None
    assert any("last 3 payments are zero" in note for note in of("suspended").notes)
    assert (of("split_column").annual[2023], of("split_column").growth[3]) == approx((1.6, 0.057), abs=5e-4)
    assert of("years_across").annual.tolist() == [0.8, 0.86, 0.92, 1]
    assert of("per_ten_shares").d0 == 0.75


READ_AT_ONCE = {
    "unit in the header": export("Ex Date,Dividend per share (in PHP)", "{d},{a}"),
    "unit after a comma": export('Payment date,"Amount, NOK/share"', "{d},{a}"),
    "aside": export("Ex-date (local),DPS (gross)", "{d},{a}"),
    "German": export("Ex-Tag;Dividende je Aktie in EUR;Rendite", "{d:%d.%m.%Y};{comma};2,1%"),
    "French": export("Date de détachement;Dividende par action (€)", "{d:%d/%m/%Y};{comma}"),
    "Brazilian": export(
        "Tipo;Data Com;Pagamento;Valor", "Dividendo;{d:%d/%m/%Y};{later:%d/%m/%Y};R$ {comma}"
    ),
    "Japanese": export("権利落ち日,1株当たり配当金(円)", "{d:%Y/%m/%d},{a}円"),
    "code first": export("Ex-Dividend Date,Cash Amount", "{d},THB {a}"),
    "sign and code": export("Ex-Dividend Date,Cash Amount", "{d},${a} CAD"),
    "ringgit": export("Ex Date,Amount", "{d},RM{a}"),
    "web page": export("Date,Open", "{d},{a} Dividend").replace("Open", "Dividends"),
    "exchange": export("secid,isin,registryclosedate,value,currencyid", "QRV,RU0000000011,{d},{a},RUB"),
    "api": export(
        "cash_amount,currency,dividend_type,ex_dividend_date,frequency,id,ticker",
        "{a},USD,CD,{d},4,E{d:%y%m}f,QRV",
    ),
    "weekday and quarter": export("Day,Period,Date,Dividend,Status", "{d:%A},Q{q},{d},{a},Paid"),
    "fiscal year": export("Fiscal year,Date,Dividend,Note", "FY{later:%y},{d},{a},Q{q} {d:%Y} dividend"),
    "empty namesake": export("Ex-date,Date,Adj Dividend,Dividend", ",{d},,{a}"),
    "flag namesake": export("Date,Dividend,Amount", "{d},Yes,{a}"),
    "amount named ex-dividend": export(
        "Date,Close,Ex-Dividend,Split Ratio", "{d},40.1,{a},1.0", "{next},40.2,0.0,1.0"
    ),
    "two header rows": export("Ex-dividend,Dividend,Dividend\ndate,yield,per share", "{d},3.1,{a}"),
    "row of units": export("Date,Dividend\n,USD", "{d},{a}"),
    "tax first": export(
        "Date,Transaction,Amount", "{d},Foreign Tax Paid,{tax}", "{d},Qualified Dividend,{a}"
    ),
    "tax a day later": export("Date,Details,Amount", "{d},Dividend,{a}", "{next},Dividend tax,{tax}"),
    "German tax": export("Datum;Vorgang;Betrag", "{d};Dividende;{comma}", "{d};Quellensteuer;-0,05"),
    "Dutch tax": export("Datum,Omschrijving,Bedrag", "{d},Dividendbelasting,-{tax}", "{d},Dividend,{a}"),
    "tax as a subtype": export("Date,Type,Part,Amount", "{d},Dividend,Gross,{a}", "{d},Dividend,WHT,{tax}"),
    "gross and net": export("Date,Line,Amount", "{d},Gross dividend,{a}", "{d},Net dividend,0.25"),
    "unknown word for tax": export("Date,Co,Amount", "{d},Dividend,{a}", "{d},Lahdevero,{tax}"),
    "unlabelled tax": export("Date,Amount", "{d},{a}", "{d},-{tax}"),
    "reversal": export("Date,Amount", "{d},{a}", end="2024-05-20,-0.34\n2024-05-20,0.34"),
    "estimates": export("Date,Amount,Note", "{d},{a},", end="2026-02-14,0.38,unconfirmed/estimated"),
    "all twice": export("Date,Dividend", "{d},{a}", "{later},{a}"),
    "repeat a week on": export("Date,Dividend", "{d},{a}", end="2025-08-21,0.361"),
    "parts": export("Date,Dividend", "{d},{a}").replace("2025-08-14,0.36", "2025-08-14,0.2\n2025-08-14,0.16"),
    "rate beside the total": export("Date,Symbol,Quantity,Amount,Gross Rate", "{d},QRV,200,{cash},{a}"),
    "rate times shares": export("Date,Shares,Dividend,Received", "{d},200,{a},{cash}"),
    "total and shares": export("Pay date,Units held,Amount", '{d},200,"${cash}"'),
    "Stück": export("Datum;Typ;Stück;Betrag", "{d};Dividende;100;{cents}", "{d};Steuern;100;-5"),
    "trading app": export(
        "Action,Time,Ticker,Name,No. of shares,Price / share,Total,Withholding tax",
        "Dividend (Ordinary),{d} 10:02:11,QRV,Best Buy,200,{a},{cash},0",
        end="Deposit,2022-01-03 09:00:00,,,,,5000,",
    ),
    "rate in words": export(
        "Activity Date,Instrument,Description,Trans Code,Quantity,Amount",
        "{d},QRV,Cash Div: R/D {d} P/D {later} - 200 shares at {a},CDIV,,${cash}",
    ),
    "corporate actions": export(
        "SYMBOL,PURPOSE,FACE VALUE,EX-DATE", "QRV,Interim Dividend - Rs {a} Per Share,10,{d:%d-%b-%Y}"
    ),
    "statement in sections": "Trades,Header,Currency,Symbol,Date/Time,Quantity,T. Price\n"
    + "Trades,Data,USD,QRV,2021-03-15,200,40\n" * 120
    + export(
        "Dividends,Header,Currency,Date,Description,Amount",
        "Dividends,Data,USD,{d},QRV(US0000000011) Cash Dividend USD {a} per Share (Ordinary Dividend),{cash}",
        end="Dividends,Data,Total,,,1056\n",
    )
    + export(
        "Withholding Tax,Header,Currency,Date,Description,Amount,Code",
        "Withholding Tax,Data,USD,{d},QRV(US0000000011) Cash Dividend USD {a} per Share - Tax,-{withheld},",
    ),
    "summary below": export("Date,Dividend", "{d},{a}", end="\nYear,Dividend\n2024,1.36\n2025,1.44"),
    "summary above": "Year,Dividend\n2024,1.36\n2025,1.44\n\n" + export("Ex-date,Dividend", "{d},{a}"),
    "per ten in the cells": export("Date,Dividend", "{d},{ten} per 10 shares"),
    "per ten in a column": export("Date,Dividend,Unit", "{d},{ten},CNY / 10 shares"),
    "10派": export("除权除息日,分红方案", "{d},10派{ten}元"),
    "codes for kinds": export("Date,Code,Amount", "{d},DIV,{a}", "{d},TAX,{tax}"),
    "interest": export("Date,Category,Amount", "{d},Dividend,{a}", "{later},Interest,0.02"),
    "type of asset": export("Date,Type,Dividend", "{d},Stock,{a}"),
    "a remark on tax": export("Date,Dividend,Note", "{d},{a},").replace("0.36,", "0.36,Tax rate changed", 1),
    "per 100": export("Date,Dividend per 100 shares", "{d},{cents}"),
    "per ten in the title": export("Cash dividends per ten shares\nDate,Dividend", "{d},{ten}"),
    "je 10": export("Datum,Dividende (je 10 Aktien)", "{d},{ten}"),
    "每10股": export("除权除息日,每10股派息(元)", "{d},{ten}"),
    "cents, then dollars": export("Date,Dividend", "{d},{cents}c", paid=PAID[:8])
    + export("", "{d},${a}", paid=PAID[8:]),
    "quarters in rows": export("Year,Quarter,Dividend", "{d:%Y},Q{q},{a}"),
    "quarters as labels": export("Period,DPS", "Q{q} {d:%Y},{a}"),
    "grid": "Year,Q1,Q2,Q3,Q4,Total\n" + "".join(f"{y},{a},{a},{a},{a},{4 * a}\n" for y, a in RATES.items()),
    "interim and final": "Year,Interim,Final\n"
    + "".join(f"FY{y},{a},{3 * a:.2f}\n" for y, a in RATES.items()),
    "years across": "Key ratios\n,2022-12,2023-12,2024-12,2025-12,TTM\nRevenue USD Mil,9,9,9,9,9\n"
    "Dividends USD,1.2,1.28,1.36,1.44,1.5\nShares Mil,431,430,428,425,425",
    "newest first": "Fiscal Year,Current,FY 2025,FY 2024,FY 2023,FY 2022\nDividends Paid,-9,-9,-8,-7,-6\n"
    "Dividend Growth,5%,5%,6%,7%,8%\nDividend Per Share,1.5,1.44,1.36,1.28,1.2",
    "with estimates": ";2022;2023;2024;2025;2026e\nGewinn je Aktie;3,1;3,2;3,3;3,4;3,5\n"
    "Dividende je Aktie;1,20;1,28;1,36;1,44;1,50",
    "split years": "Year,Total dividend\n2021/22,1.2\n2022/23,1.28\n2023/24,1.36\n2024/25,1.44",
    "dates across": "Ex-date,"
    + ",".join(str(d) for d, _ in PAID)
    + "\nDividend,"
    + ",".join(str(a) for _, a in PAID),
}


@pytest.mark.parametrize("name", READ_AT_ONCE)
def test_read_at_once(name):
    assert_right(read(READ_AT_ONCE[name]))


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (export("Papier,Date,Dividend", "Quorva AG,{d},{a}", "Tallow SE,{later},{other}"), "Quorva AG"),
        (export("Date,Dividend,Company", "{d},{a},Quorva", "{d},{other},Tallow"), "QUORVA"),
        (export("x,Date,Dividend", "US0000000011,{d},{a}", "US0000000029,{d},{other}"), "US0000000011"),
        (export("PERMNO,Date,Dividend", "11308,{d},{a}", "13856,{d},{other}"), "11308"),
        (export("x,Date,Dividend", "600519.SH,{d},{a}", "000001.SZ,{d},{other}"), "600519.SH"),
        (export("x,Date,Dividend", "7203,{d},{a}", "6758,{later},{other}"), "7203"),
        (export("x,Date,Dividend", "MAR,{d},{a}", "TLW,{d},{other}"), "MAR"),
        (
            export("Date,Text,Amount", "{d},Dividend Quorva {d:%m/%y},{a}", "{d},Dividend Tallow,{other}"),
            "Quorva",
        ),
        (export("Symbol,Class,Date,Dividend", "QRV,ON,{d},{a}", "QRV,PN,{d},{other}"), "ON"),
        (export("Date,Dividend,Currency", "{d},{a},USD", "{d},{other},ZAR"), "USD"),
        (
            export("Quorva\nDate,Dividend", "{d},{a}") + export("Tallow\nDate,Dividend", "{d},{other}"),
            "Quorva",
        ),
        (
            export("Ticker,Date,Dividend", ",{d},{a}").replace("\n,", "\nQRV,", 1)
            + export("", ",{d},{other}").replace("\n,", "TLW,", 1),
            "QRV",
        ),
    ],
    ids=lambda value: value[:25],
)
def test_histories_side_by_side_are_not_added_up(text, answer):
    choice = question(text)
    assert_right(read(text, **{choice.option: answer}))


def test_rows_that_only_look_like_two_companies_can_be_read_together():
    rows = "".join(f"{y}-05-14,{3 * a:.2f},Slutlig\n{y}-11-14,{a},Delvis\n" for y, a in RATES.items())
    text = f"Date,Dividend,Slag\n{rows}"
    assert_right(read(text, **{question(text).option: ""}))


@pytest.mark.parametrize(
    "text",
    [
        export(
            "Run Date,Account,Action,Symbol,Amount ($)", "{d},IRA,DIVIDEND RECEIVED BEST BUY (QRV),QRV,{cash}"
        ),
        export("Date,Type,Amount", "{d},Dividend,{cash}", end="2021-12-01,Deposit,9000"),
        export("Date,Symbol,Amount", "{d},QRV,${cash}"),
        export("Date,Description,Credit,Balance", "{d},Dividend,{cash},1000"),
        export("Date,Shares,Dividend", "{d},200,{cash}"),
        export("Date,Type,Shares,Price,Amount", "{d},Reinvest Dividend,1.5,48,{cash}"),
        export("Pay Date,Gross Amount,Tax", "{d},{cash},{withheld}"),
        export("Date,Sales,Dividend", "{d},9000,{cash}"),
        export("Date,Dividends paid ($m)", "{d},{cash}"),
    ],
    ids=lambda value: value[:35],
)
def test_cash_for_a_holding_is_asked_about(text):
    assert (question(text).option, question(text).number) == ("shares", True)
    assert_right(read(text, shares=200))


def test_large_amounts_beside_a_ticker_get_a_warning():
    result = read(export("Date,Symbol,Dividend", "{d},QRV,{cash}"))
    assert any("holding" in note for note in result.notes)
    assert [choice.option for choice in result.choices if choice.prominent] == ["shares"]


@pytest.mark.parametrize(
    "row", ["soon,0.34", ",0.34", "2024-05-14,see note", "2024-05-14,-7", "2024-05-14,0,34"]
)
def test_a_faulty_row_can_be_left_out(row):
    text = export("Date,Dividend", "{d},{a}").replace("2024-05-14,0.34", row)
    assert question(text).option == "skip_faulty"
    assert read(text, skip_faulty=True).annual.to_dict() == approx({2022: 1.2, 2023: 1.28, 2025: 1.44})


@pytest.mark.parametrize("cells", ["A1:E1,A3:E3", "B1:E1,B3:E3"])
def test_pointing_at_years_across(cells):
    assert_right(read("Ticker,2022,2023,2024,2025\nTLW,2,2,2,2\nQRV,1.2,1.28,1.36,1.44", cells=cells))


def test_two_unlabelled_rows_on_every_date_are_asked_about():
    text = export("Date,Amount", "{d},{tax}", "{d},{a}")
    assert question(text).option == "repeats"
    assert_right(read(text, repeats=False))
    assert read(text, repeats=True).d0 == approx(1.44 * 1.15)
    labelled = export("Date,Type,Amount", "{d},JCP,{tax}", "{d},Dividendo,{a}")
    assert read(labelled).d0 == approx(1.44 * 1.15)


def test_a_growing_holding_is_not_growth():
    held = [100 if day.year < 2024 else 250 for day, _ in PAID]
    rows = [f"{day},Dividend,,{rate * count:.2f}" for (day, rate), count in zip(PAID, held, strict=True)]
    trades = ["2021-12-01,Buy,100,-4000", "2023-12-15,Buy,200,-8000", "2024-01-15,Sell,50,2100"]
    assert_right(read("\n".join(["Date,Action,Quantity,Amount", *rows, *trades]), shares="trades"))
    rows = [row.replace(",,", f",{count},") for row, count in zip(rows, held, strict=True)]
    assert_right(read("\n".join(["Date,Action,Quantity,Amount", *rows])))


@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize(
    ("header", "row", "split", "ratio"),
    [
        ("Date,Dividends,Stock Splits", "{d},{a},0", "2024-01-05,0,4", 4),
        ("timestamp,dividend_amount,split_coefficient", "{d},{a},1.0", "2024-01-05,0.0,1.5", 1.5),
        ("Date,Dividend,Split", "{d},{a},", "2024-01-05,,5:4", 1.25),
        ("Date,Dividend,Split factor", "{d},{a},1", "2024-01-05,0,0.1", 0.1),
        ("Date,Dividend,Split ratio", "{d},{a},", "2024-01-05,,0.5", 2),
        ("Date,Type,Amount", "{d},Dividend,{a}", "2024-01-05,Split,3/1", 3),
        ("Date,action,value", "{d},DIVIDEND,{a}", "2024-01-05,SPLIT,0.25", 4),
        ("Date,Dividend,Note", "{d},{a},", "2024-01-05,,2-for-1 stock split", 2),
        ("Date,Dividend", "{d},{a}", "\nSplit date,Ratio\n2024-01-05,5:4", 1.25),
        ("Date,Dividend", "{d},{a}", "\nStock splits\nDate,Ratio\n2024-01-05,3", 3),
        ("Date,Dividend,,Split date,Ratio", "{d},{a},,,", ",,,2024-01-05,2 for 1", 2),
        ("Date,Dividends", "{d},{a}", "2024-01-05,7:1 Stock Split", 7),
    ],
)
def test_a_stated_split_is_applied_once(header, row, split, ratio, adjusted):
    paid = [(day, rate if adjusted or day.year > 2023 else rate * ratio) for day, rate in PAID]
    result = read(export(header, row, paid=paid, end=split))
    assert_right(result)
    assert "splits" not in [choice.option for choice in result.choices]


def test_a_running_split_factor():
    before = export("Date,Dividend,Split factor", "{d},{ten},10", paid=PAID[:8])
    assert_right(read(before + export("", "{d},{a},1", paid=PAID[8:])))


def test_a_split_after_the_last_payment_is_asked_about():
    text = export("date,divCash,splitFactor", "{d},{a},1", end="2025-12-20,0,2")
    assert question(text).option == "adjusted"
    assert (read(text, adjusted=False).d0, read(text, adjusted=True).d0) == approx((0.72, 1.44))


@pytest.mark.parametrize("zero", ["0", "$0.00", "Suspended", "nil"])
@pytest.mark.parametrize("count", [1, 3])
def test_a_stated_zero_ends_the_dividend(zero, count):
    text = export("Date,Dividend", "{d},{a}", paid=PAID[:-count]) + "".join(
        f"{d},{zero}\n" for d, _ in PAID[-count:]
    )
    assert (read(text).d0, read(text).annual[2025]) == (None, approx(0.36 * (4 - count)))


def test_zeros_that_are_no_suspension():
    assert_right(read(export("Date,Dividends,Capital Gains", "{d},{a},0", end="2026-01-30,0,1.1")))
    yearly = "".join(f"{year}-05-14,{total}\n{year}-11-14,0\n" for year, total in TOTALS.items())
    assert_right(read(f"Date,Dividend\n{yearly}"))


@pytest.mark.parametrize(
    ("last", "d0", "annualised"), [(0.36, 1.44, None), (0.40, 1.48, 1.6), (0.33, 1.41, None), (0.1, 0.4, 0.4)]
)
def test_the_annualised_dividend(last, d0, annualised):
    result = read(export("Date,Dividend", "{d},{a}", paid=[*PAID[:-1], (PAID[-1][0], last)]))
    assert (result.d0, result.annualised) == approx((d0, annualised))
    assert any("annualised" in note for note in result.notes) == bool(annualised)


def test_a_final_dividend_is_not_annualised():
    rows = "".join(f"{year}-05-14,{rate}\n{year}-11-14,{3 * rate}\n" for year, rate in RATES.items())
    assert read(f"Date,Dividend\n{rows}").annualised is None


def test_the_sheet_of_dividends_beats_one_of_other_amounts(workbook):
    cash = [["Date", "Amount"], *([day, 500] for day, _ in PAID)]
    assert_right(
        read_dividends(workbook(Cash=cash, Empty=[["Date", "Dividend"]], Paid=[["Date", "Dividend"], *PAID]))
    )


@pytest.mark.parametrize("cells", ["C2:D18", "C3:D18", "$d$18:$c$3", "B3:D18", "C3:C18,D3:D18"])
def test_pointing_at_cells(cells):
    text = export("Report\nWhen,What,Dag,Summa,Kurs", "{later},Dividend,{d},{a},40", end=",,2025-12-01,9,9")
    assert_right(read(text, cells=cells))


@pytest.mark.parametrize(
    ("cells", "cause"), [("B2:B9", "together"), ("H1:J9", "empty"), ("B2-F9", "like B3:F9")]
)
def test_a_range_that_cannot_serve(cells, cause):
    with pytest.raises(InputError, match=cause):
        read(export("Date,Dividend", "{d},{a}"), cells=cells)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Action,Time,No. of shares,Price / share,Total", "Dividend,{d},250,{a},{cash}"),
        ("Action,Time,No. of shares,Price / share,Total", "Dividend,{d},160,{a},{cash}"),
        ("Pay Date,Security,Shares,Rate,Amount", "{d},Best Co,235,{a},{cash}"),
    ],
)
def test_a_rate_beats_cash_that_is_taxed_or_converted(header, row):
    result = read(export(header, row))
    assert result.annual.to_dict() == approx(TOTALS)
    assert any("taken for one share's dividend" in note for note in result.notes)


def test_a_share_price_is_no_rate():
    held = export("Date,Shares,Dividend,Price,Value", "{d},200,{a},40,8000")
    assert read(held, shares=1).d0 == approx(1.44)
    rows = "{d},Dividend,,,{cash}", "{next},Reinvested dividend,{ten},20,-{cash}"
    assert read(export("Date,Type,Quantity,Price,Amount", *rows), shares=200).d0 == approx(1.44)


def test_gross_beside_net_is_no_rate_for_about_one_share():
    text = export("Date,Type,Shares,Amount,Net", "{d},Dividend,0.8,{a},{a}")
    assert read(text).d0 == approx(1.44 / 0.8)


def test_companies_known_by_small_numbers():
    text = export("company_id,date,dividend", "1,{d},{a}", "2,{later},{other}")
    with pytest.raises(ChoiceNeeded, match="1 and 2"):
        read(text)
    assert read(text, ticker="1").annual.to_dict() == approx(TOTALS)
    assert read(export("id,date,dividend", "{d:%y%m},{d},{a}")).annual.to_dict() == approx(TOTALS)


@pytest.mark.parametrize(
    ("titles", "sides"), [("Split From,Split To", "4,5"), ("numerator,denominator", "5,4")]
)
def test_a_split_in_two_columns(titles, sides):
    paid = [(day, rate * 1.25 if day.year < 2024 else rate) for day, rate in PAID]
    text = export(f"Date,Dividend,{titles}", "{d},{a},,", paid=paid, end=f"2024-01-08,,{sides}")
    assert read(text).annual.to_dict() == approx(TOTALS)


def test_a_zero_for_the_running_year_is_a_suspension():
    now = date.today().year
    text = f"Year,Dividend\n{now - 2},1.2\n{now - 1},1.3\n{now},"
    assert (read(text + "0").d0, read(text + "0.4").d0) == (None, 1.3)
    assert any(f"zero, since {now}:" in note for note in read(text + "0").notes)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Ex-Dividend,Payout per Share in USD", "{d},{a}"),
        ("Payment date,Units held,Net payment", "{d},200,{cash}"),
        ("Ex-date,Cash", "{d},{a}"),
    ],
)
def test_other_names_for_the_amount(header, row):
    assert read(export(header, row)).annual.to_dict() == approx(TOTALS)
