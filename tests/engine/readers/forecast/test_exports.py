"""Look-alikes of models and data sites' exports. Unless a test says otherwise, the flows are FLOWS."""

import io
from datetime import date

import pytest

from engine.errors import InputError
from engine.readers.choices import ChoiceNeeded
from engine.readers.forecast.read import read_forecast
from engine.readers.table import preview

FLOWS = [100, 110, 121]
NOW = date.today().year


def read(text, **options):
    """Years are written as if this were 2026."""
    years = {str(2026 + step): f"<{step}>" for step in range(-4, 6)}
    for year, mark in years.items():
        text = text.replace(year, mark)
    for step in range(-4, 6):
        text = text.replace(f"<{step}>", str(NOW + step))
    return read_forecast(io.BytesIO(text.encode()), **options)


def turned(text):
    rows = [line.split(",") for line in text.split("\n")]
    width = max(map(len, rows))
    return "\n".join(",".join(row[at] if at < len(row) else "" for row in rows) for at in range(width))


@pytest.mark.parametrize(
    ("name", "flows"),
    [
        ("wrong_sheet.xlsx", [210, 225, 240]),
        ("second_table.csv", [41, 43, 46]),
        ("entry_exit.csv", [51, 55, 59]),
        ("25fy.csv", [310, 335, 360]),
        ("year_month.csv", [120, 135, 150, 170]),
        ("unit_in_title.csv", [120, 135, 150]),
        ("second_text_column.csv", [90, 96, 104]),
        ("blank_history.csv", [28, 31, 34]),
        ("morningstar_order.xls", [120, 130, 145]),
    ],
)
def test_reported_files(exports, name, flows):
    assert read_forecast(exports / f"f_{name}").flows == flows


def test_stacked_cases_are_asked_about_by_name(exports):
    with pytest.raises(ChoiceNeeded, match="could each be") as error:
        read_forecast(exports / "f_stacked_cases.csv")
    [base] = [
        row for row, label in error.value.choices[0].values.items() if "FCFF" in label and "Base" in label
    ]
    assert read_forecast(exports / "f_stacked_cases.csv", base).flows == [31, 34, 37]


@pytest.mark.parametrize(
    "label",
    [
        *(
            "{y}FY",
            "20{y}FY",
            "FY {y}E",
            "FY'{y}",
            "FYE 20{y}",
            "CY{y}",
            "F20{y}",
            "E20{y}",
            "20{y} Est.",
            "Est. 20{y}",
        ),
        *(
            "Forecast 20{y}",
            "20{y} (Proj.)",
            "20{y}-06",
            "20{y}/12(E)",
            "20{y}.03",
            "06-20{y}",
            "Mar '{y}",
            "Dec{y}E",
        ),
        *(
            "Mar 20{y}",
            "FY Dec-{y}",
            "12 Months Ended 31 Dec 20{y}",
            "20{y}年",
            "20{y}年3月期",
            "20{y}*",
            "FY_20{y}",
        ),
        *(
            "Year {n} (20{y})",
            "Año {n}",
            "N+{n}",
            "FY+{n}",
            "FY{n}",
            "Year_{n}",
            "{n}. Jahr",
            "GJ 20{y}e",
            "20{y}e",
        ),
    ],
)
def test_spellings_of_years(label):
    labels = [label.format(y=n + 26, n=n) for n in (1, 2, 3)]
    text = f"Item,{','.join(labels)}\nSales,7,8,9\nFCF,100,110,121"
    for each in (text, turned(text)):
        result = read_forecast(io.BytesIO(each.encode()))
        assert (result.flows, result.years) == (FLOWS, labels)


@pytest.mark.parametrize(
    "title",
    [
        *(
            "Free Cash Flow EUR Mil",
            "FCF (in $ millions)",
            "FCF $B",
            "Free cash flow (₹ Cr)",
            "FCFF (INR crore)",
        ),
        *("(=) Free cash flow to the firm", "12. Free cash flow¹", "Freier Cashflow (TEUR)", "freeCashFlow"),
        *(
            "Flujo de caja libre",
            "Flux de trésorerie disponible (M€)",
            "Fluxo de Caixa Livre (R$ mil)",
            "自由现金流",
        ),
        *("Adjusted free cash flow", "Free cash flow (non-GAAP)", "FCF after leases", "Free cash flow '000"),
    ],
)
def test_spellings_of_the_cash_flow(title):
    others = (
        "P/FCF",
        "FCF margin",
        "PV of FCF",
        "Free cash flow (discounted)",
        "FCF (% of sales)",
        "Dividends",
    )
    text = ",2027,2028,2029\n" + "".join(f"{other},4,5,7\n" for other in others) + f"{title},100,110,121"
    assert read(text).flows == FLOWS


LAYOUTS = {
    "per share too": ",2027,2028,2029\nFree Cash Flow Per Share,1.5,1.6,1.7\nFree Cash Flow,100,110,121",
    "margins too": ",2027,2028,2029\nMargins\nFCF,9%,9%,10%\nAmounts\nFCF,100,110,121",
    "history above": ",2023,2024,2025\nFCF,70,80,90\n\n,2027,2028,2029\nFCF,100,110,121",
    "history below": ",2027,2028,2029\nFCF,100,110,121\n\n,2023,2024,2025\nFCF,70,80,90",
    "history beside": ",2023,2024,2025,,,2027,2028,2029\nFCF,70,80,90,,FCF,100,110,121",
    "other table beside": ",2027,2028,2029,,,2027,2028,2029\nSales,70,80,90,,FCF,100,110,121",
    "inputs beside": "WACC,8%,,,2027,2028,2029\nGrowth,2%,,Sales,7,8,9\nTax,25%,,FCF,100,110,121",
    "counted years below": ",2023,2024,2025\nSales,70,80,90\n\nYear,1,2,3\nFCF,100,110,121",
    "counted years above": "Year,1,2,3\nFCF,100,110,121\n\n,2023,2024,2025\nSales,70,80,90",
    "discount periods": ",2027,2028,2029\nSales,7,8,9\n\nYear,1,2,3\nFCF,100,110,121",
    "indented table": ",2023,2024,2025\nSales,70,80,90\n\n,,,Year,2027,2028,2029\n,,,FCF,100,110,121",
    "code and unit": "Code,Item,Unit,Source,2027,2028,2029\nA1,Sales,EUR m,plan,7,8,9\n"
    "A2,FCF,EUR m,plan,100,110,121",
    "category": "Statement,Item,2027,2028,2029\nCash flow,Capex,7,8,9\nCash flow,Net cash flow,100,110,121",
    "labels last": "2027,2028,2029,Item\n7,8,9,Sales\n100,110,121,FCF",
    "dashes for history": ",2024,2025,2026,2027,2028,2029\nSales,4,5,6,7,8,9\nFCF,-,n/a,-,100,110,121",
    "closing and exit": ",Closing,2027,2028,2029,Exit\n"
    "Date,2026-12-31,2027-12-31,2028-12-31,2029-12-31,2029-12-31\nFCF,-900,100,110,121,2000",
    "dates first": "Date,2026-12-31,2027-12-31,2028-12-31,2029-12-31,2029-12-31\n"
    ",Entry,2027,2028,2029,Exit\nFCF,,100,110,121,",
    "dates further down": ",Entry,2027,2028,2029,Exit\nEBIT,,7,8,9,\nTax,,1,1,1,\n"
    "Date,2026-12-31,2027-12-31,2028-12-31,2029-12-31,2029-12-31\nFCF,,100,110,121,",
    "status over dates": ",2026A,2027E,2028E,2029E\n"
    "Year end,2026-12-31,2027-12-31,2028-12-31,2029-12-31\nFCF,90,100,110,121",
}


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name, turn):
    assert read(turn(LAYOUTS[name])).flows == FLOWS


def test_scale_suffixes():
    result = read(",2027,2028,2029\nFCF,($950M),1.5B,-")
    assert (result.flows, result.notes) == ([-950, 1500, 0], ["The figures were read in millions."])


def test_figures_near_2000_are_no_header():
    assert read(",2027,2028,2029\n\nCapex,-2200,-2000,-2001\nFCF,100,110,121").flows == FLOWS


def test_one_item_and_year_a_row():
    rows = [
        f"{item},{2027 + at},{flow * scale}"
        for item, scale in (("Sales", 9), ("FCF", 1))
        for at, flow in enumerate(FLOWS)
    ]
    assert read("\n".join(["Item,Year,Value", *rows])).flows == FLOWS


@pytest.mark.parametrize(
    "text",
    [
        "Case,Year,FCF\nLow,2027,1\nLow,2028,2\nLow,2029,4\nBase,2027,100\nBase,2028,110\nBase,2029,121",
        "Low,2027,2028,2029,,Base,2027,2028,2029\nFCF,1,2,4,,FCF,100,110,121",
        "Low\n,2027,2028,2029\nFCF,1,2,4\nBase\n,2027,2028,2029\nFCF,100,110,121",
        "Low\nYear,FCF\n1,1\n2,2\n3,4\n\nBase\nYear,FCF\n1,100\n2,110\n3,121",
    ],
)
def test_cases_are_asked_about(text):
    with pytest.raises(ChoiceNeeded, match="could each be") as error:
        read(text)
    [base] = [row for row, label in error.value.choices[0].values.items() if "Base" in label]
    assert read(text, row=base).flows == FLOWS


def test_a_forecast_on_a_later_sheet_beats_history_and_empty_rows(workbook):
    years = ["", NOW + 1, NOW + 2, NOW + 3]
    past = [["", NOW - 3, NOW - 2, NOW - 1], ["Free cash flow", 7, 8, 9]]
    file = workbook(Past=past, Template=[years, ["FCF"]], DCF=[years, ["FCF", *FLOWS]])
    assert read_forecast(file).flows == FLOWS


def test_empty_last_years_can_be_left_out():
    text = "Year,1,2,3,4\nFCF,100,110,121,"
    with pytest.raises(ChoiceNeeded, match="4 has no value") as error:
        read(text)
    assert read(text, **{error.value.choices[0].option: "3"}).flows == FLOWS


GRID = "Plan,First,Second,,Third\nSales,7,8,,9\nCash,100,110,,121\nLast,1,2,,3\n,2027,2028,,2029"


@pytest.mark.parametrize(
    ("text", "options", "flows"),
    [
        (GRID, {"cells": "B3:C3,E3"}, FLOWS),
        (GRID, {"cells": "A3:C3"}, FLOWS[:2]),
        (GRID, {"cells": "A1:C3", "row": "Cash"}, FLOWS[:2]),
        (GRID, {"cells": "B3"}, [100]),
        (GRID, {"cells": "B4:C4,E4"}, [1, 2, 3]),
        (GRID, {"cells": "B5:C5"}, [NOW + 1, NOW + 2]),
        (turned(GRID), {"cells": "C2:C3,C5"}, FLOWS),
        (",2027,2028,2029\nFCF,1,2,4\nOurs,100,110,121", {"cells": "B1:D1,B3:D3"}, FLOWS),
    ],
)
def test_pointing_at_cells(text, options, flows):
    assert read(text, **options).flows == flows


def test_the_preview_has_the_addresses_that_cells_takes(workbook):
    file = workbook(Cover=[["Model"]], DCF=[[], ["", "Ours", 100, 110.5], ["", date(2027, 1, 31)]])
    assert preview(file) == {
        "Cover": [["Model"]],
        "DCF": [["", "", "", ""], ["", "Ours", "100", "110.5"], ["", "2027-01-31", "", ""]],
    }
    assert read_forecast(file, sheet="DCF", cells="C2:D2").flows == [100, 110.5]
    assert preview(io.BytesIO(b"a;b\n\n1\n2"), max_rows=3) == {"": [["a", "b"], ["", ""], ["1", ""]]}


@pytest.mark.parametrize(
    "years",
    [
        "FY3/27,FY3/28,FY3/29",
        "12/27E,12/28E,12/29E",
        "2027M12,2028M12,2029M12",
        "202709,202809,202909",
        "2027Y,2028Y,2029Y",
        "20271231,20281231,20291231",
    ],
)
def test_years_as_data_vendors_write_them(years):
    assert read(f",{years}\nFCF,100,110,121").flows == FLOWS


def by_year(header, first, second):
    rows = (f"{2027 + at},{first},{900 + at}\n{2027 + at},{second},{flow}" for at, flow in enumerate(FLOWS))
    return "\n".join([header, *rows])


def test_a_row_for_each_year_and_item():
    result = read(by_year("year,item,value", "Revenue", "Free cash flow"))
    assert (result.flows, result.notes) == (FLOWS, [])


@pytest.mark.parametrize(
    "text",
    [by_year("Year,Case,FCF", "Bull", "Base"), ",,2027,2028,2029\nFCF,Bull,900,901,902\n,Base,100,110,121"],
)
def test_cases_under_one_title_are_asked_about(text):
    with pytest.raises(ChoiceNeeded, match="could each be") as error:
        read(text)
    assert read(text, row=list(error.value.choices[0].values)[-1]).flows == FLOWS


def test_halves_of_a_year_are_no_cases():
    with pytest.raises(InputError, match="more than once"):
        read(by_year("Year,Half,FCF", "H1", "H2"))


def test_an_empty_exit_column_may_repeat_the_last_year():
    assert read("Year,2027,2028,2029,2029\nFCF,100,110,121,").flows == FLOWS
    with pytest.raises(InputError, match="more than once"):
        read("Year,2027,2028,2029,2029\nFCF,100,110,,2000")
