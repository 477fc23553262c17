"""Each trap in the company facts, on invented companies."""

import contextlib
import gzip
import io
import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, read_filings
from tests.engine.readers.filings.invented import AVERAGE, CAPEX, DIVIDEND, EPS, OCF, PAID, Company, M
from tests.engine.readers.filings.sec import sample


def test_the_latest_annual_report_wins_and_other_forms_do_not_count():
    company = Company().ordinary(2024).ordinary(2025)
    company.year(2024, {"RevenueFromContractWithCustomerExcludingAssessedTax": 1700}, "2026-02-15")
    company.year(2025, {"Revenues": 1}, "2026-04-01", form="DEF 14A")
    company.year(2025, {"Revenues": 2}, "2026-05-01", form="10-Q")
    company.add("2025-04-01", "2026-03-31", "2026-05-01", {OCF: 999}, form="10-Q")
    filings = company.read()
    assert (filings.year_end, filings.operating_cash_flow) == (date(2025, 12, 31), 300 * M)
    assert filings.history["revenue"].to_dict() == {2024: 1700 * M, 2025: 2000 * M}


def test_a_tag_that_stopped_is_not_carried_forward():
    filings = Company().ordinary(2024).ordinary(2025, {CAPEX: None}).read()
    assert (filings.capex, filings.debt, filings.cash, filings.dividend) == (None, None, None, None)
    assert filings.history["free_cash_flow"].isna().tolist() == [False, True]
    assert any(note.startswith("Capital spending, left empty") for note in filings.notes)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({DIVIDEND: 1.0, PAID: 102}, 1.0),
        ({DIVIDEND: 0.25, PAID: 100}, None),
        ({DIVIDEND: 0.03, "CommonStockDividendsPerShareCashPaid": 1.0, PAID: 100}, 1.0),
        ({DIVIDEND: 0, PAID: 100}, None),
        ({DIVIDEND: 0}, 0),
        ({PAID: 100}, None),
        ({DIVIDEND: 1.0}, 1.0),
    ],
)
def test_a_dividend_must_account_for_the_cash_paid(values, expected):
    assert Company().ordinary(2025, values).read().dividend == expected


def test_four_quarters_make_a_year():
    company = Company().ordinary(2025, {PAID: 110})
    quarters = [("01-01", "03-31"), ("04-01", "06-30"), ("07-01", "09-30"), ("10-01", "12-31")]
    for (start, end), paid in zip(quarters, (0.25, 0.25, 0.3, 0.3), strict=True):
        assert company.read().dividend is None
        company.add(f"2025-{start}", f"2025-{end}", "2026-02-15", {DIVIDEND: paid})
    assert company.read().dividend == pytest.approx(1.1)


@given(
    st.sampled_from([1.5, 2, 3, 7, 25, 1 / 2, 1 / 8, 1 / 30]),
    st.sampled_from([1, 1e-3, 1e-6]),
    st.booleans(),
)
def test_a_split_after_the_annual_report_moves_every_figure_per_share(ratio, scale, counts_by_class):
    company = Company()
    for year in (2024, 2025):
        average = None if counts_by_class else 10 * scale
        company.ordinary(year, {EPS: 20.0, AVERAGE: average, DIVIDEND: 10.0, PAID: 100})
    for filed, year, shares in (
        ("2025-05-01", 2025, 10),
        ("2026-05-01", 2025, 10 * ratio),
        ("2026-05-01", 2026, 10 * ratio),
    ):
        quarter = {
            EPS: round(60 / shares, 2),
            "NetIncomeLoss": 60,
            AVERAGE: None if counts_by_class else shares,
        }
        company.add(f"{year}-01-01", f"{year}-03-31", filed, quarter, form="10-Q")
    filings = company.cover(10).read()
    assert filings.history["eps"].tolist() == pytest.approx([20 / ratio] * 2)
    assert (filings.dividend, filings.shares) == pytest.approx((10 / ratio, 10 * M * ratio))


def test_restated_earnings_are_no_split():
    company = Company().ordinary(2023).ordinary(2024).ordinary(2025)
    company.year(2024, {EPS: 1.0, "NetIncomeLoss": 100, AVERAGE: 100}, "2026-02-15")
    assert company.read().history["eps"].tolist() == [2, 1, 2]


@pytest.mark.parametrize(
    ("cover", "day", "average", "expected"),
    [
        (98, "2026-02-15", 100, 98),
        (9.8, "2026-02-15", 100, 100),  # A lost digit.
        (60, "2026-02-15", 100, 100),  # One class of two.
        (200, "2026-02-15", 100, None),  # A merger, or a split that no report shows yet.
        (98, "2015-02-15", 100, 100),
        (None, "2026-02-15", 100e-6, 100),  # Filed in millions.
        (98, "2026-02-15", None, 98),
        (9.8, "2026-02-15", None, None),
    ],
)
def test_shares_must_agree_with_net_income_over_eps(cover, day, average, expected):
    filings = Company().ordinary(2025, {AVERAGE: average}).cover(cover, day).read()
    assert filings.shares == (expected and pytest.approx(expected * M))


def test_eps_for_a_receipt_of_eight_shares_is_left_empty():
    filings = Company().ordinary(2025, {EPS: 16.0}).cover(99).read()
    assert (filings.eps, filings.shares) == (None, 99 * M)


NONCURRENT, MATURING, SHORT = "LongTermDebtNoncurrent", "LongTermDebtCurrent", "ShortTermBorrowings"
TOTAL, GROSS = "LongTermDebt", "DebtInstrumentCarryingAmount"


@pytest.mark.parametrize(
    ("balances", "expected"),
    [
        ({NONCURRENT: 700, MATURING: 100, SHORT: 200}, 1000),
        ({NONCURRENT: 700, MATURING: 100, SHORT: 200, "DebtCurrent": 199}, 900),
        ({NONCURRENT: 700, MATURING: 100, SHORT: 300, "CommercialPaper": 200}, 1000),
        ({NONCURRENT: 700, MATURING: 100, SHORT: 100}, 800),
        ({NONCURRENT: 700, MATURING: 100, TOTAL: 800, "CommercialPaper": 200}, 1000),
        ({NONCURRENT: 700, MATURING: 100, TOTAL: 700, GROSS: 705, "CommercialPaper": 90}, 700),
        ({NONCURRENT: 700, MATURING: 100, TOTAL: 700, GROSS: 805}, 800),
        ({NONCURRENT: 700, TOTAL: 800}, 800),
        ({TOTAL: 700, "DebtCurrent": 100, GROSS: 805}, 800),
        ({TOTAL: 700, MATURING: 100, GROSS: 705}, 700),
        ({"LongTermNotesPayable": 700, "DebtLongtermAndShorttermCombinedAmount": 820}, 820),
        ({"ConvertibleDebtNoncurrent": 1500}, 1500),
        ({"ConvertibleDebtNoncurrent": 300}, None),
        ({NONCURRENT: 1000, "ConvertibleDebtNoncurrent": 510}, 1510),
        ({NONCURRENT: 1500, "ConvertibleDebtNoncurrent": 510}, 1500),
        ({NONCURRENT: 700, MATURING: 0, "ConvertibleDebtCurrent": 200}, 900),
        ({MATURING: 100}, None),
        ({NONCURRENT: 300, GROSS: 900}, None),
        ({NONCURRENT: 7000}, None),
        ({}, None),
    ],
)
def test_debt_counts_each_part_once_or_stays_empty(balances, expected):
    filings = Company().ordinary().balances(Liabilities=2000, LiabilitiesCurrent=490, **balances).read()
    assert filings.debt == (expected and expected * M)


CASH, MIXED = (
    "CashAndCashEquivalentsAtCarryingValue",
    "CashCashEquivalentsRestrictedCashAndRestrictedCashEquivalents",
)


@pytest.mark.parametrize(
    ("balances", "expected"),
    [
        ({CASH: 500, MIXED: 520}, 500),
        ({MIXED: 520, "RestrictedCash": 20}, 500),
        (
            {CASH: 200, "ShortTermInvestments": 300, "AvailableForSaleSecuritiesDebtSecuritiesCurrent": 250},
            500,
        ),
        ({CASH: 200, "MarketableSecuritiesCurrent": 300, "MarketableSecuritiesNoncurrent": 900}, 500),
        ({CASH: 200, "AvailableForSaleSecuritiesDebtSecurities": 300}, 500),
        ({CASH: 200, "AvailableForSaleSecuritiesDebtSecurities": 900}, None),
        ({CASH: 200, "ShortTermInvestments": 100, "MarketableSecuritiesCurrent": 200}, 500),
        ({CASH: 200}, None),
        ({CASH: 5000}, None),
    ],
)
def test_cash_includes_current_securities_or_stays_empty(balances, expected):
    filings = Company().ordinary().balances(AssetsCurrent=800, InventoryNet=300, **balances).read()
    assert filings.cash == (expected and expected * M)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"PaymentsToAcquireOilAndGasPropertyAndEquipment": 600, CAPEX: 40}, 640),
        ({"PaymentsToAcquireProductiveAssets": 500, CAPEX: 20}, 500),
        ({CAPEX: None, "PaymentsToAcquireOtherProductiveAssets": 90, "Depreciation": 80}, 90),
        ({CAPEX: None, "PaymentsToAcquireOtherProductiveAssets": 9, "Depreciation": 80}, None),
        ({CAPEX: -100}, None),
    ],
)
def test_a_sliver_is_not_taken_for_capital_spending(values, expected):
    assert Company().ordinary(2025, values).read().capex == (expected and expected * M)


def test_a_banks_revenue_is_not_its_fees():
    fees = {"Revenues": None, "RevenueFromContractWithCustomerExcludingAssessedTax": 300}
    company = Company().ordinary(2025, fees | {"InterestIncomeExpenseNet": 900, "NoninterestIncome": 400})
    filings = company.balances(Assets=30_000, Deposits=22_000, LongTermDebt=900, **{CASH: 800}).read()
    assert (filings.business, filings.revenue, filings.debt, filings.cash) == ("bank", 1300 * M, None, None)


def test_a_foreign_filer_keeps_its_currency_beside_convenience_dollars():
    company = Company("TWD", "20-F").ordinary(2025, {CAPEX: None}).year(2024, {OCF: 250}, "2026-02-15")
    filings = company.year(2025, {OCF: 10, CAPEX: 3, EPS: 0.07}, currency="USD").read()
    assert (filings.currency, filings.operating_cash_flow, filings.eps, filings.capex) == (
        "TWD",
        300 * M,
        2,
        None,
    )
    assert "receipt" in filings.warnings[0]
    assert "receipt" in Company("USD", "20-F").ordinary().read().warnings[0]


def test_a_report_over_fifteen_months_old_is_warned_of():
    company = Company().ordinary()
    assert company.read(date(2027, 3, 25)).warnings == ()
    assert "over 15 months old" in company.read(date(2027, 4, 5)).notes[0]


def test_the_sample_has_a_split_a_special_dividend_and_growth():
    filings = read_filings(io.BytesIO(sample(0)))
    assert filings.history.loc[2016, "dividend"] == 1.40 / 2
    assert filings.history.index[filings.history["special"]].tolist() == [2022]
    assert filings.growth["dividend"] == pytest.approx(
        {3: (1.2 / 1.02) ** (1 / 3) - 1, 5: (1.2 / 0.9) ** 0.2 - 1, 10: (1.2 / 0.7) ** 0.1 - 1}
    )


@pytest.mark.parametrize(
    "save",
    [
        gzip.compress,
        lambda data: data.decode().encode("utf-16"),
        lambda data: b"\xef\xbb\xbf" + data + b"\r\n",
    ],
)
def test_the_file_may_be_compressed_or_saved_by_an_editor(save):
    assert read_filings(io.BytesIO(save(sample(7)))).debt == 1300 * M


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"<html>Request Rate Threshold Exceeded</html>", "web page"),
        (lambda: sample(7)[:900], "cut short"),
        (lambda: gzip.compress(sample(7))[:900], "damaged or cut short"),
        (lambda: gzip.compress(b" " * (50 * 2**20 + 1), 1), "limit of 50 MB"),
        (lambda: b"[" * 100_000, "not JSON"),
        (lambda: b'{"0": {"ticker": "PG"}}', "not the SEC's company facts"),
        (lambda: sample(7).replace(b"-06-30", b"/06/30"), "dates and numbers"),
        (lambda: b'{"facts": {}}', "no CIK"),
        (lambda: b'{"cik": "0000000007", "facts": {}}', "no annual report"),
    ],
)
def test_other_files_are_refused_with_the_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        read_filings(io.BytesIO(make()))


ODD = [
    None,
    True,
    0,
    -1,
    1e-8,
    1e17,
    -1e17,
    1e308,
    float("nan"),
    10**400,
    "",
    "x",
    "0001-01-01",
    "2026-06-30",
    [],
    {},
]


@given(st.randoms(use_true_random=True))
def test_damage_anywhere_gives_a_reading_or_a_message(random):
    document = json.loads(sample(7))
    tags = [tag for taxonomy in document["facts"].values() for tag in taxonomy.values()]
    rows = [row for tag in tags for facts in tag["units"].values() for row in facts]
    for row in random.sample(rows, 60):
        row[random.choice([*row, "val", "val", "val"])] = random.choice(ODD)
    random.choice(tags)["units"] = random.choice(ODD)
    with contextlib.suppress(InputError):
        filings = read_filings(io.BytesIO(json.dumps(document).encode()))
        assert all(
            abs(figure.value) < 1e30 if figure.value is not None else figure.note
            for figure in filings.figures.values()
        )
