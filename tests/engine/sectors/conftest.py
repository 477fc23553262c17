"""Look-alikes of the published workbooks, with invented numbers."""

import io
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from engine.sectors import tables
from engine.sectors.industries import load_industries

# Consistent with one another: 20 / 1000 is the yield, 20 / 50 the payout and 50 / (1000 / 2) the ROE.
COLUMNS = {
    "wacc": [
        ("Beta", "beta", 1.2),
        ("Cost of Equity", "cost_of_equity", 0.10),
        ("Cost of Debt", "cost_of_debt", 0.06),
        ("Tax Rate", "tax_rate", 0.2),
        ("After-tax Cost of Debt", None, 0.045),
        ("D/(D+E)", "debt_weight", 0.4),
        ("Cost of Capital", "wacc", 0.078),
        ("Cost of Capital (Local Currency)", None, 0.5),
    ],
    "beta": [("Unlevered beta", "unlevered_beta", 0.8), ("Unlevered beta corrected for cash", None, 9)],
    "divfund": [
        ("Total Dividends (US $ millions)", "dividends", 20),
        ("Dividend Payout", "payout", 0.4),
        ("Dividend Yield", "dividend_yield", 0.02),
        ("Market Cap (US $ millions)", "market_cap", 1000),
        ("ROE", None, 0.77),
    ],
    "divfcfe": [
        (" Net Income ", "net_income", 50),
        ("Payout", None, 0.77),
        ("Dividends + Buybacks", "cash_returned", 30),
    ],
    "roe": [("ROE (unadjusted)", "roe", 0.1)],
    "pe": [
        ("Aggregate Mkt Cap/ Trailing Net Income (only money making firms)", "pe", 18),
        ("Expected growth - next 5 years", "expected_growth", 0.07),
    ],
    "pbv": [("PBV", "price_to_book", 2), ("ROIC", "roic", 0.09)],
    "vebitda": [("EV/EBITDA", "ev_ebitda", 11), ("EV/EBITDA", None, 99)],
}
US_STEMS = {"beta": "betas", "pe": "pedata", "pbv": "pbvdata"}


def write_workbook(table, industries, dated, title, without):
    columns = [column for column in COLUMNS[table] if column[0] != without]
    rows = [
        ["Date updated:", dated],
        ["What is this data?", "Invented", None, None, None, title],
        ["Long Term Treasury bond rate =", None, None, 0.04, None, None, "Standard Deviation"],
        ["Risk Premium to Use for Equity =", None, None, 0.05, None, None, 0.0, 0.3],
        ["Industry name" if table == "divfcfe" else "Industry Name", "Number of firms"]
        + [heading for heading, _, _ in columns],
    ]
    totals = ["Grand Total", "Total Market (without financials)", "Total Market (without financials)"]
    for name, changes in [*industries.items(), *((name, {}) for name in totals)]:
        rows.append([name, changes.get("firms", 10), *(changes.get(key, value) for _, key, value in columns)])
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet("Variables & FAQ").write_row(0, 0, ["Industry Name", "The name of the industry"])
        sheet = book.add_worksheet("Indusry Averages")
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
            if "#DIV/0!" in row:
                sheet.write_formula(index, row.index("#DIV/0!"), "=1/0", None, "#DIV/0!")
    return buffer.getvalue()


@pytest.fixture(scope="session")
def look_alikes():
    """Makes one region's workbooks, by file name, from {industry: the figures to change}."""

    def make(industries=None, *, suffix="", only=COLUMNS, dated=date(2031, 1, 5), title="", without=None):
        return {
            f"{US_STEMS.get(table + suffix, table + suffix)}.xls": write_workbook(
                table, {"Steel": {}} if industries is None else industries, dated, title, without
            )
            for table in only
        }

    return make


@pytest.fixture
def quick_parser(monkeypatch):
    """Parses in this process, which saves starting one for each of hundreds of look-alikes."""
    guarded = tables.workbook_sheets

    def sheets(data):
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except Exception:
            return guarded(data)
        return [(name, book.get_sheet_by_name(name).to_python()) for name in book.sheet_names]

    monkeypatch.setattr(tables, "workbook_sheets", sheets)


@pytest.fixture(scope="session")
def published(real_data: Path):
    return load_industries(real_data / "damodaran" / "2026-01")
