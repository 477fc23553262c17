"""Each way in which a filing misleads, beside the look-alike that must be left alone."""

import pytest

from tests.engine.readers.filings.invented import (
    AVERAGE,
    CAPEX,
    CASH,
    DEBT,
    DIVIDEND,
    EPS,
    OCF,
    PAID,
    Company,
    M,
)

WIDER, SOFTWARE = "PaymentsToAcquireProductiveAssets", "PaymentsToDevelopSoftware"
NEXT_YEAR, YEAR_TWO = (
    f"LongTermDebtMaturitiesRepaymentsOfPrincipalIn{when}" for when in ("NextTwelveMonths", "YearTwo")
)


def millions(figure):
    """As read, and as proposed."""
    return tuple(
        None if each is None else pytest.approx(each / M) for each in (figure.value, figure.proposed)
    )


@pytest.mark.parametrize("scale", [1e3, 1e6])
@pytest.mark.parametrize("witness", ["cover", "float"])
def test_eps_in_the_wrong_scale_does_not_overrule_the_shares(scale, witness):
    company = Company().ordinary(2025, {EPS: 2.0 * scale, DIVIDEND: 1.0, PAID: 100})
    company = company.cover(100) if witness == "cover" else company.balances(EntityPublicFloat=3000)
    filings = company.read()
    assert (filings.shares, filings.eps, filings.dividend) == (100 * M, None, 1)


def test_the_float_decides_where_both_counts_are_in_the_wrong_scale():
    company = Company().ordinary(2025, {AVERAGE: 0.1}).cover(0.1).balances(EntityPublicFloat=3000)
    assert company.read().shares == pytest.approx(100 * M)


def test_a_float_in_the_wrong_scale_overrules_nothing():
    assert Company().ordinary().cover(99).balances(EntityPublicFloat=3e9).read().shares == 99 * M


@pytest.mark.parametrize(("cover", "expected"), [(106, 100), (101, 101)])
def test_shares_in_trust_are_deducted_only_from_a_cover_that_counts_them(cover, expected):
    company = Company().ordinary().cover(cover).balances(CommonStockSharesHeldInEmployeeTrustShares=6)
    assert company.read().shares == expected * M


@pytest.mark.parametrize(
    ("values", "read", "proposed"),
    [
        ({WIDER: 160}, 160, 160),
        ({WIDER: 104}, 100, 100),
        ({WIDER: 160, SOFTWARE: 60}, 100, 100),
        ({"Depreciation": 2000, "PaymentsForCapitalImprovements": 4000}, None, 4100),
        ({"Depreciation": 2000, "NetCashProvidedByUsedInInvestingActivities": -4000}, None, None),
        ({"Depreciation": 2000, "NetCashProvidedByUsedInInvestingActivities": -100}, 100, 100),
        ({CAPEX: -100}, None, 100),
        ({CAPEX: -10, "Depreciation": 80}, None, None),
    ],
)
def test_a_part_is_not_taken_for_capital_spending(values, read, proposed):
    assert millions(Company().ordinary(2025, values).read().figures["capex"]) == (read, proposed)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({SOFTWARE: 40, "PaymentsToAcquireSoftware": 5}, 45),
        ({SOFTWARE: 40, "PaymentsForSoftware": 45}, 45),
        ({SOFTWARE: 100}, None),
    ],
)
def test_software_counts_once(values, expected):
    assert millions(Company().ordinary(2025, values).read().figures["software"])[0] == expected


@pytest.mark.parametrize(
    ("values", "balances", "read"),
    [
        ({}, {"LongTermDebt": 40, "NotesPayable": 900}, None),
        ({"InterestExpense": 50}, {"LongTermDebt": 40}, None),
        ({"InterestExpense": 2}, {"LongTermDebt": 40}, 40),
        ({}, {DEBT: 700, NEXT_YEAR: 200, "ShortTermBorrowings": 90}, 990),
        ({}, {DEBT: 700, NEXT_YEAR: 200, "ShortTermBorrowings": 290}, 990),
        ({}, {DEBT: 700, NEXT_YEAR: 200, "LongTermDebt": 700}, 700),
        ({}, {DEBT: 700, NEXT_YEAR: 200, "AccountsPayableCurrent": 480}, 700),
    ],
)
def test_debt_is_whole_or_empty(values, balances, read):
    company = Company().ordinary(2025, values).balances(Liabilities=2000, LiabilitiesCurrent=490, **balances)
    assert millions(company.read().figures["debt"]) == (read, read)


@pytest.mark.parametrize(
    ("due", "payables", "expected"), [(150, 340, (None, 850)), (0, 340, (700, 700)), (150, 490, (700, 700))]
)
def test_an_untagged_current_part_is_assumed_from_the_balance_sheet(due, payables, expected):
    company = Company().ordinary().balances(2024, **{YEAR_TWO: due})
    company.balances(LiabilitiesCurrent=490, AccountsPayableCurrent=payables, **{DEBT: 700})
    assert millions(company.read().figures["debt"]) == expected


@pytest.mark.parametrize(
    ("values", "balances", "expected"),
    [
        ({}, {}, (0, 0)),
        ({}, {"LiabilitiesCurrent": 500}, (None, 0)),
        ({"InterestPaidNet": 1, "RepaymentsOfSeniorDebt": 0}, {}, (0, 0)),
        ({"InterestPaidNet": 30, "FinanceLeaseInterestExpense": 30}, {}, (0, 0)),
        ({"ProceedsFromSaleOfAvailableForSaleSecuritiesDebt": 80}, {}, (0, 0)),
        ({"ProceedsFromRepaymentOfLoansToPurchaseCommonStock": 2}, {}, (0, 0)),
        ({"InterestPaidNet": 30}, {}, (None, None)),
        ({"RepaymentsOfSeniorDebt": 80}, {}, (None, None)),
        ({"ProceedsFromLinesOfCredit": 80}, {}, (None, None)),
        ({}, {"DebtInstrumentFaceAmount": 400}, (None, None)),
    ],
)
def test_no_debt_is_proposed_only_where_nothing_hints_at_any(values, balances, expected):
    balances = {"Liabilities": 1000, "LiabilitiesCurrent": 990} | balances
    assert millions(Company().ordinary(2025, values).balances(**balances).read().figures["debt"]) == expected


@pytest.mark.parametrize(
    ("balances", "expected"),
    [
        ({"OtherShortTermInvestments": 200, "HeldToMaturitySecuritiesCurrent": 90}, (500, 500)),
        ({"OtherShortTermInvestments": 110, "HeldToMaturitySecuritiesCurrent": 90}, (500, 500)),
        ({"AvailableForSaleSecuritiesDebtMaturitiesWithinOneYearFairValue": 120}, (None, 500)),
    ],
)
def test_securities_are_neither_missed_nor_counted_twice(balances, expected):
    company = Company().ordinary().balances(AssetsCurrent=800, InventoryNet=300, **{CASH: 300}, **balances)
    assert millions(company.read().figures["cash"]) == expected


def test_one_payment_is_not_the_years_dividend():
    values = {
        "DividendsPaidOrdinarySharesPerShare": 0.5,
        "DividendsPaidClassifiedAsFinancingActivities": 100,
    }
    company = Company().ordinary(2025, values).year(2025, {"DividendsPaidOrdinaryShares": 50})
    units = company.document["facts"]["us-gaap"]["DividendsPaidOrdinaryShares"]["units"]
    units["USD"] = units.pop("shares")
    found = company.read().figures["dividend"]
    assert (found.value, found.estimate) == (None, 1)


def test_an_investment_companys_distribution_is_its_dividend():
    paid = {
        "InvestmentCompanyDistributionToShareholdersPerShare": 2.0,
        "InvestmentCompanyDividendDistribution": 200,
    }
    assert Company().ordinary(2025, paid | {CAPEX: None}).read().assumptions.d0 == 2


def test_yearly_accounts_in_a_6k_are_read_but_an_interim_twelve_months_is_not():
    filings = Company("CAD", "6-K").ordinary().read()
    assert (filings.currency, filings.operating_cash_flow, filings.is_foreign) == ("CAD", 300 * M, True)
    company = Company("CAD", "40-F").ordinary().add("2025-07-01", "2026-06-30", "2026-08-01", {OCF: 9}, "6-K")
    assert company.read().operating_cash_flow == 300 * M


@pytest.mark.parametrize(("change_in_cash", "expected"), [(50, 300), (-30, 220)])
def test_cash_generated_from_operations_is_the_total_or_a_subtotal(change_in_cash, expected):
    values = {
        "CashFlowsFromUsedInOperations": 300,
        "IncomeTaxesPaidRefundClassifiedAsOperatingActivities": 60,
        "InterestPaidClassifiedAsOperatingActivities": 20,
        "CashFlowsFromUsedInInvestingActivities": -150,
        "CashFlowsFromUsedInFinancingActivities": -100,
        "IncreaseDecreaseInCashAndCashEquivalents": change_in_cash,
    }
    assert Company("EUR", "20-F", "ifrs-full").year(2025, values).read().operating_cash_flow == expected * M
