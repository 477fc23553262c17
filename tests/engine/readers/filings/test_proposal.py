"""From filed figures to a valuation. Expected values are worked by hand."""

from dataclasses import replace

import pytest

from engine import Assumptions, ValuationError, evaluate
from engine.readers.filings.proposal import Proposal
from tests.engine.readers.filings.invented import CAPEX, DIVIDEND, OCF, PAID, Company, M

TAXED = {"InterestPaidNet": 40, "IncomeTaxExpenseBenefit": 50, "ShareBasedCompensation": 30}  # At 20%.
PAYS = {DIVIDEND: 1.0, PAID: 100}


def firm(values=None, **balances):
    balances = {"LongTermDebtNoncurrent": 500, "CashAndCashEquivalentsAtCarryingValue": 120} | balances
    return Company().ordinary(2025, TAXED | (values or {})).balances(**balances).cover(98)


def test_a_firm_is_valued_on_its_flow_before_interest():
    a = Proposal(firm(MinorityInterest=20).read()).applied(
        Assumptions(r=0.09, g=0.02), ticker="ACME", price=30
    )
    flow = 300 - 100 + 40 * 0.8
    assert (a.name, a.filing, a.basis, a.units, a.d0) == ("Acme", "ACME FY2025", "firm", "millions", flow)
    assert evaluate(a).per_share == pytest.approx((flow * 1.02 / 0.07 - 500 - 20 + 120) / 98)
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
    proposal = Proposal(firm(values).read())
    assert proposal.flow() == pytest.approx(expected * M)
    assert ("Interest is unknown" in proposal.workings()) == (expected == 200)


@pytest.mark.parametrize(("place", "expected"), [("Operating", 200 + 40 * 0.79), ("Financing", 200)])
def test_under_ifrs_interest_is_added_only_if_it_was_deducted(place, expected):
    values = {
        "CashFlowsFromUsedInOperatingActivities": 300,
        "PurchaseOfPropertyPlantAndEquipmentClassifiedAsInvestingActivities": 100,
        f"InterestPaidClassifiedAs{place}Activities": 40,
        "InterestExpense": 45,
    }
    a = Proposal(Company("EUR", "20-F", "ifrs-full").year(2025, values).read()).applied(Assumptions())
    assert (a.flow, a.currency) == (pytest.approx(expected), "€")


@pytest.mark.parametrize(
    ("values", "balances", "basis", "why"),
    [
        (PAYS, {}, "firm", "positive"),
        (PAYS | {CAPEX: 310}, {}, "share", "negative"),
        (PAYS | {CAPEX: None}, {}, "share", "unknown"),
        (PAYS, {"Assets": 9000, "Deposits": 7000}, "share", "a bank"),
        (PAYS | {"PremiumsEarnedNet": 1800}, {}, "share", "an insurer"),
        (PAYS, {"Assets": 9000, "RealEstateInvestmentPropertyNet": 8000}, "share", "a property trust"),
        ({CAPEX: 310}, {}, "firm", "only before interest"),
        ({CAPEX: 900}, {}, None, "Neither"),
        ({}, {"Assets": 9000, "Deposits": 7000}, None, "Neither"),
    ],
)
def test_the_basis_that_fits(values, balances, basis, why):
    fit = Proposal(firm(values, **balances).read()).fit()
    assert fit.basis == basis and why in fit.why


def test_stock_pay_and_the_average_of_an_unusual_year():
    company = firm({OCF: 600}).ordinary(2024, TAXED).ordinary(2023, TAXED)
    proposal = Proposal(company.read(), less_stock_pay=True)
    assert proposal.flow() == pytest.approx(502 * M)
    assert replace(proposal, averaged=True).flow() == pytest.approx((502 + 202 + 202) / 3 * M)
    assert replace(proposal, corrections={"operating_cash_flow": 310 * M}).average() is None


def test_empty_never_becomes_zero():
    proposal = Proposal(Company().ordinary(2025).read(), corrections={"shares": None})
    a = proposal.applied(Assumptions(basis="firm", debt=5, cash=5, shares=5))
    assert (a.debt, a.cash, a.shares) == (None, None, None)
    assert proposal.missing() == ["debt", "cash", "shares"]
    assert "debt=&cash=" in a.to_query()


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
        Proposal(firm().read(), corrections=corrections).applied(Assumptions())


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
    after = Proposal(firm(PAYS).read(), "share").applied(before, ticker="ACME")
    assert after == Assumptions(
        name="Acme",
        filing="ACME FY2025",
        flow=1.0,
        flow_is="d0",
        eps=2.0,
        r=0.10,
        g=0.025,
        risk_free=0.04,
        premium=0.05,
    )


def test_past_growth_is_high_growth_only_when_chosen():
    proposal = Proposal(firm({DIVIDEND: 1.331, PAID: 133}).ordinary(2022, PAYS).read(), "share")
    a = proposal.applied(Assumptions())
    assert (a.past_growth, a.past_years, a.past_measure) == (0.1, 3, "dividends")
    assert evaluate(a).value == pytest.approx(1.331 * 1.03 / 0.05)
    staged = proposal.applied(Assumptions(), high_growth=proposal.past_growths()[0])
    flows = [1.331 * (1.1 / 1.08) ** year for year in range(1, 6)]
    assert evaluate(staged).value == pytest.approx(sum(flows) + flows[-1] * 1.03 / 0.05)
