"""The last twelve months, and when the fiscal year stands in for them."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.engine.readers.filings.invented import CAPEX, CASH, DEBT, DIVIDEND, OCF, PAID, Company, M

AT_YEAR_END, IN_JUNE = {DEBT: 500, CASH: 120}, {DEBT: 900, CASH: 60}
NOW, BEFORE = {OCF: 200, CAPEX: 70, "Revenues": 1150}, {OCF: 140, CAPEX: 45, "Revenues": 950}
CONTRACTS = "RevenueFromContractWithCustomerExcludingAssessedTax"


def read(now=None, before=None, june=None, repeated=AT_YEAR_END, year=None, year_end=None):
    company = Company().ordinary(2025, year).balances(**AT_YEAR_END | (year_end or {})).cover(98)
    company.half_year(NOW | (now or {}), BEFORE | (before or {}), IN_JUNE | (june or {}), repeated)
    return company.cover(90, "2026-08-01", "10-Q").read(date(2027, 6, 1))


def test_each_period_has_the_shares_debt_and_cash_of_its_own_report():
    filings = read()
    latest, annual = filings.trailing, filings.annual
    assert (latest.period_end, latest.label) == (date(2026, 6, 30), "12 months to 2026-06-30")
    assert (latest.revenue, latest.operating_cash_flow, latest.capex) == (2200 * M, 360 * M, 125 * M)
    assert (latest.debt, latest.cash, latest.shares) == (900 * M, 60 * M, 90 * M)
    assert (annual.debt, annual.cash, annual.shares) == (500 * M, 120 * M, 98 * M)
    assert (filings.operating_cash_flow, filings.debt, filings.shares) == (300 * M, 500 * M, 90 * M)
    traced = [(part.form, part.value / M) for part in latest.figures["capex"].parts]
    assert traced == [("10-K", 100), ("10-Q", 70), ("10-Q", -45)]
    assert (filings.warnings, latest.note) == ((), "")


@given(st.integers(20, 500), st.integers(-500, 500), st.integers(-500, 500))
def test_the_twelve_months_are_the_last_two_halves(first, second, third):
    filings = read({OCF: third}, {OCF: first}, year={OCF: first + second})
    assert filings.trailing.operating_cash_flow == (second + third) * M


def test_without_a_later_report_it_is_the_fiscal_year():
    latest = Company().ordinary().read().trailing
    assert (latest.period_end, latest.label, latest.capex, latest.note) == (
        date(2025, 12, 31),
        "FY2025",
        100 * M,
        "",
    )


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"before": {OCF: None}}, "same months a year before"),
        ({"now": {CAPEX: None}}, "capital spending"),
        ({"now": {CAPEX: -70}}, "capital spending"),
        ({"now": {OCF: 200_000}}, "operating cash flow"),
        ({"june": {DEBT: None}}, "debt"),
        ({"year_end": {"LongTermDebtCurrent": 200}}, "debt"),
        ({"year_end": {"ShortTermInvestments": 200}}, "cash"),
        ({"now": {CAPEX: 900, "Revenues": None}}, "revenue"),
    ],
)
def test_a_report_that_lacks_a_figure_gives_way_to_the_fiscal_year(changes, reason):
    filings = read(**changes)
    latest = filings.trailing
    assert (latest.label, latest.operating_cash_flow, latest.shares) == ("FY2025", 300 * M, 98 * M)
    assert reason in latest.note and latest.note in filings.notes


def test_a_report_after_a_missing_year_is_not_added_to_an_older_one():
    latest = Company().ordinary(2024).half_year(NOW, BEFORE).read().trailing
    assert latest.label == "FY2024" and "does not run on" in latest.note


@pytest.mark.parametrize(("before", "expected"), [(950, 2200 * M), (95, None)])
def test_another_tag_counts_if_it_fits_the_year(before, expected):
    filings = read({"Revenues": None, CONTRACTS: 1150}, {"Revenues": None, CONTRACTS: before})
    assert filings.trailing.revenue == expected


def test_a_new_kind_of_debt_is_counted_and_doubts_about_the_year_carry_on():
    assert read(june={"CommercialPaper": 250}).trailing.debt == 1150 * M
    assert read(year_end={"DebtInstrumentCarryingAmount": 2000}).trailing.debt is None


def test_a_small_flow_that_the_report_omits_is_the_years():
    interest = read(year={"InterestPaidNet": 40}).trailing.figures["interest"]
    assert interest.value == 40 * M and "FY2025's" in interest.note


@pytest.mark.parametrize(("declared", "expected"), [(0.6, 1.1), (0.9, 1.0)])
def test_a_dividend_declared_early_is_not_a_fifth_quarter(declared, expected):
    filings = read({DIVIDEND: declared, PAID: 60}, {DIVIDEND: 0.5, PAID: 50}, year={DIVIDEND: 1.0, PAID: 100})
    assert filings.trailing.dividend == pytest.approx(expected)
