import io
from datetime import date

import pytest
from pytest import approx

from engine.errors import InputError
from engine.readers.choices import ChoiceNeeded
from engine.readers.forecast.read import read_forecast


def read(text, *arguments, **options):
    return read_forecast(io.BytesIO(text.encode()), *arguments, **options)


def test_amazon(user_files):
    result = read_forecast(user_files / "damodaran_AMZN_forecast_wide.csv")
    assert (len(result.flows), result.flows[0]) == (10, approx(7593.36, abs=0.005))
    assert any("Base year" in note and "Terminal year" in note for note in result.notes)


def test_apple_is_history(user_files):
    result = read_forecast(user_files / "yahoo_AAPL_annual_cash_flow_wide.csv")
    assert (len(result.flows), result.flows[0], result.flows[-1]) == (32, 268_300_000, 73_365_000_000)
    assert any("history, not a forecast" in note for note in result.notes)


def test_sample(samples):
    result = read_forecast(samples / "forecast.csv")
    assert result.flows == [104.5, 117.8, 131.2, 144.9, 157.6]
    assert result.years == ["2027E", "2028E", "2029E", "2030E", "2031E"]


@pytest.mark.parametrize(
    "labels",
    [
        *("2027 2028 2029", "FY27E FY28E FY29E", "FY2027 FY2028 FY2029", "27E 28E 29E", "1 2 3", "Y1 Y2 Y3"),
        *("2026/27 2027/28 2028/29", "Dec-27 Dec-28 Dec-29", "31.12.2027 31.12.2028 31.12.2029"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_labels_across_or_down_in_either_order(labels, order):
    years, flows = labels.split()[::order], ["100", "110", "121"][::order]
    across = f"Item,{','.join(years)}\nSales,7,8,9\nFree cash flow,{','.join(flows)}\n"
    down = "When,Sales,FCF\n" + "".join(f"{y},7,{flow}\n" for y, flow in zip(years, flows, strict=True))
    for text in (across, down):
        assert (read(text).flows, read(text).years) == ([100, 110, 121], labels.split())


@pytest.mark.parametrize(
    "text",
    [
        ",2026A,2027E,2028E,2029E,TV\nFCFF,90,100,110,121,2000",
        ",2025,2026,2027E,2028E,2029E\nFCFF,80,90,100,110,121",
        ",Actual,,Forecast,,\n,2025,2026,2027,2028,2029\nFCFF,80,90,100,110,121",
        ",,,,Terminal\n,2027,2028,2029,2030\nFCFF,100,110,121,125",
        ",LTM,Year 1,Year 2,Year 3,Total\nFCF ($m),90,100,110,121,331\nFCF margin,9%,9%,9%,9%,",
        "Year,0,1,2,3\nCash flow,90,100,110,121",
        "Period,1,2,3\nYear,2027,2028,2029\nUnlevered free cash flow (UFCF),100,110,121",
        "Valuation date,2026-12-01\nBase year,2026\n\n,2027,2028,2029\nFCF,100,110,121",
        "Dates,2026-11-30,2026-12-01\n\n,2027,2028,2029\nFCF,100,110,121",
        ",2025,2026,2027,2028,2029\nSales,1,2,3,4,5\n\n,2027,2028,2029\nFCF,100,110,121",
        ",Year,FCF\n0,2027,100\n1,2028,110\n2,2029,121",
        "Year,FCF\n,USD m\n2027,100\n2028,110\n2029,121\nTotal,331",
        "2027,100\n2028,110\n2029,121",
        "1,100\n2,110\n3,121",
        "2027\t2028\t2029\n100\t110\t121",
    ],
)
def test_layouts(text):
    assert read(text).flows == [100, 110, 121]


@pytest.mark.parametrize(
    ("text", "flows"),
    [
        ("100\t110\t121\r\n", [100, 110, 121]),
        ("100,110,121", [100, 110, 121]),
        ("FCF\n100\n110\n", [100, 110]),
        ("FCF\t1\t2\t3", [1, 2, 3]),
        ("2\t3\t3\t4\t5", [2, 3, 3, 4, 5]),
        ("2000\t2100\t2200", [2000, 2100, 2200]),
        ("46387\t48000\t51000", [46387, 48000, 51000]),
        ("1,200.5\n1,300.0\n(42.0)\n-\n", [1200.5, 1300, -42, 0]),
        ("12,5\n13,75\n", [12.5, 13.75]),
    ],
)
def test_bare_figures(text, flows):
    result = read(text)
    assert result.flows == flows
    assert "no year labels" in result.notes[0]


@pytest.mark.parametrize("flows", [[1, 2, 3], [2000, 2001, 2002], [2010, 2050, 2090]])
def test_cash_flows_that_look_like_years(flows):
    figures = ",".join(map(str, flows))
    for years in ("1,2,3", "2027,2028,2029"):
        assert read(f",{years}\nFCF,{figures}").flows == flows


def test_workbook_with_date_headers_and_two_fitting_sheets(workbook):
    header = ["", *(date(year, 12, 31) for year in (2027, 2028))]
    file = workbook(Cover=[["Model"]], Base=[header, ["FCF", 1.5, 2.5]], Bull=[header, ["FCF", 3.5, 4.5]])
    result = read_forecast(file)
    assert (result.flows, result.choices[0].prominent) == ([1.5, 2.5], True)
    assert read_forecast(file, sheet="Bull").flows == [3.5, 4.5]


@pytest.mark.parametrize("names", [("FCFF", "FCFE"), ("Sales", "EBIT")])
def test_the_row_is_asked_for(names):
    text = f",2027,2028\n{names[0]},10,20\n{names[1]},30,40"
    with pytest.raises(ChoiceNeeded) as error:
        read(text)
    assert tuple(error.value.choices[0].values) == names
    assert read(text, names[1].lower()).flows == [30, 40]


def test_past_years_are_pointed_out_and_can_be_dropped():
    years = range(date.today().year - 1, date.today().year + 2)
    text = "Year,FCF\n" + "".join(f"{year},{year % 2}.5\n" for year in years)
    assert any(str(years[0]) in note and "past" in note for note in read(text).notes)
    assert read(text, first_year=str(years[1])).years == [str(year) for year in years[1:]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",2027,2028,2030\nFCF,1,2,4", "no year 2029"),
        (",2027,2029\nFCF,10,20", "no year 2028"),
        ("Year,FCF\n2,10\n3,20", "no year 1"),
        (",2027,2028,2029\nFCF,10,,30", "2028 has no value"),
        (",2027,2028,2029\nFCF,10,20", "2029 has no value"),
        (",2027,2028\nFCF,,\nDividends,1,2", "2027 has no value"),
        (",2027,2028,2029\nFCF,10,#REF!,30", '2028 has "#REF!"'),
        (",2027,2028\nFCF,5%,6%", '2027 has "5%"'),
        ("Year,FCF\n2027,1\n2028,2\n2028,3", "2028 stands more than once"),
        (",2027,2028\nFCF,1,200,1,300", "more figures than headers"),
        ("Year,FCF\n2027,1,200\n2028,1,300", "more figures than headers"),
        ("100\n\n121", "2 has no value"),
        (",Q1 2027,Q2 2027\nFCF,10,20", "year labels"),
        ("2027,2028,2029", "year labels"),
        ("5.5\n" * 101, "limit of 100 years"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
