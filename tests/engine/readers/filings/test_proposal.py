"""From filed figures to a valuation. Expected values are worked out here, year by year."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Assumptions, ValuationError, evaluate
from engine.readers.filings import market
from engine.readers.filings.bases import DIVIDENDS, FREE_CASH_FLOW
from engine.readers.filings.proposal import fit, propose
from engine.readers.filings.reviewed import Reviewed
from engine.valuation.moving import moved
from engine.valuation.values import by_model, headline_value
from tests.engine.readers.filings.invented import CAPEX, CASH, DEBT, DIVIDEND, OCF, PAID, Company, M

TAXED = {"InterestPaidNet": 40, "IncomeTaxExpenseBenefit": 50, "ShareBasedCompensation": 30}  # At 20%.
PAYS = {DIVIDEND: 1.0, PAID: 100}
BANK = {"Assets": 30_000, "Deposits": 22_000}


def firm(values=None, **balances):
    balances = {DEBT: 500, CASH: 120} | balances
    return Company().ordinary(2025, TAXED | (values or {})).balances(**balances).cover(98)


def bank(values=None, **balances):
    company = Company().cover(100)
    for year in range(2020, 2026):
        company.ordinary(year, values).balances(year, **BANK | {"StockholdersEquity": 2000} | balances)
    return company


def proposal(company, basis=None, **choices):
    return propose(Reviewed(company.read(), **choices), basis)


def growths(high, g):
    return [high] * 5 + [high + (g - high) * step / 5 for step in range(1, 6)]


def present_value(flow, high, r=0.08, g=0.03):
    value = 0
    for year, growth in enumerate(growths(high, g), 1):
        flow *= 1 + growth
        value += flow / (1 + r) ** year
    return value + flow * (1 + g) / (r - g) / (1 + r) ** 10


def test_a_firm_is_valued_on_its_flow_before_interest_and_after_software():
    company = firm({"PaymentsToDevelopSoftware": 25}, MinorityInterest=20).ordinary(
        2020, {"Revenues": 2000 / 1.1**5}
    )
    offered = proposal(company)
    a = offered.applied(Assumptions(r=0.09, g=0.02), ticker="ACME", price=30)
    flow = 300 - 100 - 25 + 40 * 0.8
    assert (a.name, a.filing, a.basis, a.units, a.d0) == ("Acme", "ACME FY2025", "firm", "millions", flow)
    expected = (present_value(flow, 0.1, 0.09, 0.02) - 500 - 20 + 120) / 98
    assert (evaluate(a).per_share, offered.value(a)) == pytest.approx((expected, expected))
    assert Assumptions.from_query(a.to_query()) == a


@pytest.mark.parametrize(("past", "held"), [(0.6, 0.15), (0.07, 0.07), (-0.1, 0)])
def test_the_forecast_starts_from_past_revenue_growth_within_bounds(past, held):
    company = firm().ordinary(2020, {"Revenues": 2000 / (1 + past) ** 5, OCF: 101})
    a = company.read().assumptions
    assert (a.high_growth, a.years, a.fade_years, a.r, a.g, a.price) == (held, 5, 5, 0.08, 0.03, None)
    assert (a.past_growth, a.past_years, a.past_measure) == (past, 5, "revenue")
    words = proposal(company).about_growth()
    assert "predicts little" in words and ("held to" in words) == (past != held)


def test_a_newly_listed_company_starts_from_its_two_years_of_growth():
    a = firm().ordinary(2023, {"Revenues": 500}).read().assumptions
    assert (a.high_growth, a.past_growth, a.past_years) == (0.15, 1, 2)


def test_dividends_grow_at_their_own_rate():
    a = firm({DIVIDEND: 1.331, PAID: 133, CAPEX: None}).ordinary(2022, PAYS).read().assumptions
    assert (a.past_growth, a.past_years, a.past_measure) == (0.1, 3, "dividends")
    assert evaluate(a).value == pytest.approx(present_value(1.331, 0.1))


def test_the_link_names_the_period_and_the_fiscal_year_is_on_offer():
    company = firm().half_year({OCF: 200, CAPEX: 50}, {OCF: 140, CAPEX: 50}, {DEBT: 900, CASH: 60})
    company.document["cik"] = 9_999_999_999
    latest, annual = (proposal(company, uses_fiscal_year=each).first_answer() for each in (False, True))
    assert (latest.filing, latest.d0, latest.debt) == ("CIK 9999999999, 12 months to 2026-06-30", 292, 900)
    assert (annual.filing, annual.d0, annual.debt) == ("CIK 9999999999 FY2025", 232, 500)


@given(st.floats(0.065, 0.15), st.floats(0, 0.06))
def test_a_bank_is_worth_its_book_value_times_roe_less_g_over_r_less_g(r, g):
    a = bank({"DividendsPreferredStock": 20}, PreferredStockValue=400).read().assumptions
    book, roe = 1600 / 100, 180 / 1600
    assert headline_value(moved(a, r=r, g=g)) == pytest.approx(book * (roe - g) / (r - g))
    assert headline_value(by_model(a, "gordon")) == pytest.approx(headline_value(a))


def test_the_return_on_equity_is_the_mean_of_five_years_on_average_equity():
    company = Company().cover(100)
    for year, equity, income in zip(
        range(2019, 2026), range(800, 2200, 200), (999, 999, 110, 65, 0, 255, 380), strict=True
    ):
        company.year(year, {OCF: 1, "NetIncomeLoss": income}).balances(
            year, StockholdersEquity=equity, **BANK
        )
    assert company.read().figures["roe"].value == pytest.approx((0.1 + 0.05 + 0 + 0.15 + 0.2) / 5)


def test_preferred_stock_at_par_is_estimated_from_its_dividends_and_said_to_be():
    offered = proposal(bank({"DividendsPreferredStock": 24}, PreferredStockValue=1))
    assert offered.figures.value("equity") == pytest.approx(1600 * M)
    assert "assumed yield of 6%" in offered.figures.assumptions_about(["equity"])[0]


@pytest.mark.parametrize(("income", "target"), [(300, None), (-100, 0.15)])
def test_revenue_and_margin_where_nothing_else_works(income, target):
    company = firm({CAPEX: 900, "OperatingIncomeLoss": income}, StockholdersEquity=620)
    company.ordinary(2020, {"Revenues": 2000 / 1.1**5})
    assert (company.read().assumptions is None) == (income < 0)
    a = proposal(company, target_margin=target).first_answer()
    assert (a.forecast, a.revenue, a.margin, a.tax_now, a.sales_to_capital) == (
        "revenue",
        2000,
        income / 2000,
        0.2,
        2,
    )
    revenue, value = 2000, 0
    for year, growth in enumerate([*growths(0.1, 0.03), 0.03], 1):
        margin = a.margin + (0.15 - a.margin) * min(year / 5, 1)
        tax = 0.2 + 0.05 * min(max(year - 5, 0) / 5, 1)
        profit = revenue * (1 + growth) * margin
        flow = profit - tax * max(profit, 0) - revenue * growth / 2
        revenue *= 1 + growth
        value += flow / 1.08**year if year <= 10 else flow / 0.05 / 1.08**10
    assert evaluate(a).per_share == pytest.approx((value - 380) / 98)
    assert Assumptions.from_query(a.to_query()) == a


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"IncomeTaxExpenseBenefit": -50}, 240),
        ({"IncomeTaxExpenseBenefit": 600}, 200 + 40 * 0.65),
        ({"IncomeTaxExpenseBenefit": None}, 200 + 40 * 0.79),
        ({"InterestPaidNet": None}, 200),
    ],
)
def test_the_tax_rate_is_bounded_and_unknown_interest_is_named(values, expected):
    offered = proposal(firm(values))
    a = offered.first_answer()
    assert a.flow == pytest.approx(expected)
    assert ("Interest is unknown" in FREE_CASH_FLOW.working(offered.figures, a)) == (expected == 200)


@pytest.mark.parametrize(("place", "expected"), [("Operating", 200 + 40 * 0.79), ("Financing", 200)])
def test_under_ifrs_interest_is_added_only_if_it_was_deducted(place, expected):
    values = {
        "CashFlowsFromUsedInOperatingActivities": 300,
        "PurchaseOfPropertyPlantAndEquipmentClassifiedAsInvestingActivities": 100,
        f"InterestPaidClassifiedAs{place}Activities": 40,
        "InterestExpense": 45,
    }
    a = proposal(Company("EUR", "20-F", "ifrs-full").year(2025, values)).applied(Assumptions())
    assert (a.flow, a.currency) == (pytest.approx(expected), "€")


@pytest.mark.parametrize(
    ("company", "basis", "why"),
    [
        (firm(PAYS), "cash_flow", ""),
        (firm({CAPEX: 301}), "cash_flow", ""),
        (firm(PAYS | {CAPEX: 310}), "dividends", "negative"),
        (firm(PAYS | {CAPEX: None}), "dividends", "unknown"),
        (firm(PAYS, **{DEBT: 9000}), "dividends", "too small to cover the debt"),
        (firm(PAYS, Assets=9000, RealEstateInvestmentPropertyNet=8000), "dividends", "a property trust"),
        (firm({CAPEX: 900}), "revenue", "no dividend"),
        (firm({CAPEX: 900, DIVIDEND: 0.1, PAID: 10}), "revenue", "a small part of earnings"),
        (bank(PAYS), "book", "a bank"),
        (bank(PAYS | {"PremiumsEarnedNet": 1800}, Deposits=None), "book", "an insurer"),
        (bank(PAYS, StockholdersEquity=9000), "dividends", "no return on equity"),
        (bank(PAYS, StockholdersEquity=-50), "dividends", "no return on equity"),
    ],
)
def test_the_basis_that_fits(company, basis, why):
    found = fit(Reviewed(company.read()))
    assert found.basis.key == basis and why in found.why


def test_stock_pay_and_the_average_of_an_unusual_year():
    figures = Reviewed(
        firm({OCF: 600}).ordinary(2024, TAXED).ordinary(2023, TAXED).read(), less_stock_pay=True
    )
    assert propose(figures).first_answer().flow == 502
    assert propose(replace(figures, averaged=True)).first_answer().flow == (502 + 202 + 202) / 3
    assert FREE_CASH_FLOW.average(replace(figures, corrections={"operating_cash_flow": 310 * M})) is None


def test_empty_never_becomes_zero():
    offered = proposal(Company().ordinary(2025), corrections={"shares": None})
    a = offered.applied(Assumptions(basis="firm", debt=5, cash=5, shares=5))
    assert (a.debt, a.cash, a.shares) == (None, None, None)
    assert offered.missing() == ["debt", "cash", "shares"]
    assert "debt=&cash=" in a.to_query()
    assert Company().ordinary(2025).read().assumptions is None


@pytest.mark.parametrize(
    ("corrections", "message"),
    [
        ({"capex": None}, "Capital spending is empty"),
        ({"capex": -100 * M}, "Capital spending must be a positive number"),
        ({"capex": 900 * M}, "not above zero"),
        ({"tax_rate": 2.5}, "0% to 100%"),
        ({"tax_rate": None}, "Tax rate is empty"),
        ({"shares": 0}, "Shares must be a positive number"),
        ({"debt": float("inf")}, "too large"),
    ],
)
def test_a_correction_that_cannot_be_valued_is_named(corrections, message):
    with pytest.raises(ValuationError, match=message):
        proposal(firm(), FREE_CASH_FLOW, corrections=corrections).applied(Assumptions())


def test_applying_clears_the_previous_company_and_keeps_r_and_g():
    before = Assumptions(
        name="Old",
        price=70,
        basis="firm",
        debt=9,
        forecast="own",
        flows=(1.0, 2.0),
        terminal="multiple",
        multiple=9,
        metric=4,
        sector="Energy",
        past_growth=0.2,
        rate_method="capm",
        risk_free=0.04,
        beta=1.2,
        premium=0.05,
        g=0.025,
    )
    after = proposal(firm(PAYS), DIVIDENDS).applied(before, ticker="ACME")
    assert after == Assumptions(
        name="Acme",
        filing="ACME FY2025",
        flow=1.0,
        flow_is="d0",
        eps=2.0,
        model="two_stage",
        high_growth=0.025,
        fade_years=5,
        r=0.10,
        g=0.025,
        risk_free=0.04,
        premium=0.05,
    )


def test_a_sectors_rate_carries_the_companys_own_debt():
    sector = {"name": "Financials", "risk_free": 0.04, "premium": 0.05, "cost_of_equity": 0.09}
    sector |= {"cost_of_debt": 0.06, "wacc": 0.05}
    offered = proposal(firm(**{DEBT: 490}))
    a = market.with_sector_rate(offered.applied(Assumptions(), price=45), sector)
    assert a.r == pytest.approx(0.9 * 0.09 + 0.1 * 0.06 * 0.75)  # 98 million shares at 45, and 490 of debt.
    assert Assumptions.from_query(a.to_query()) == a
    assert market.with_sector_rate(proposal(bank()).first_answer(), sector).r == 0.09
    with pytest.raises(ValuationError, match="needs the price"):
        market.with_sector_rate(offered.first_answer(), sector)


@pytest.mark.parametrize(
    ("typed", "message"),
    [((120, None, 7), "shares per receipt"), ((120, 8, None), "exchange rate"), ((120, 0, 7), "above zero")],
)
def test_a_us_price_is_not_converted_on_a_guess(typed, message):
    with pytest.raises(ValuationError, match=message):
        market.home_price(*typed)
