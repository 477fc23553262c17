import pytest

from engine import Assumptions, review
from engine.inputs.examples import EXAMPLES


def found(query):
    return {finding.code: finding for finding in review(Assumptions.from_query(query))}


@pytest.mark.parametrize("name", ["Mature utility", "Con Edison 2011", "Coca-Cola 2011", "ValueCo"])
def test_a_sound_valuation_is_at_most_outside_its_sector(name):
    assert {finding.code for finding in review(EXAMPLES[name].assumptions)} <= {"rate_outside_sector"}


@pytest.mark.parametrize(
    ("code", "severity", "over", "at_the_limit"),
    [
        ("growth_above_economy", "warning", "g=4.51", "g=4.5"),
        ("growth_above_economy", "warning", "g=3&gdp_growth=2", "r=12&g=6&gdp_growth=7"),
        ("growth_above_risk_free", "note", "g=4", "g=3.95"),
        ("thin_spread", "warning", "r=5.99&g=4", "r=6&g=4"),
        ("thin_spread", "warning", "r=9&g=3&stable_r=4", "r=9&g=3&stable_r=5"),
        ("extreme_growth", "warning", "high_growth=51&years=2", "high_growth=50&years=2"),
        ("extreme_growth", "warning", "high_growth=35&years=10", "high_growth=34&years=10"),
        ("rate_looks_like_fraction", "warning", "r=0.09&g=3", "r=9&g=0.5"),
        ("unit_mismatch", "warning", "price=5.99", "price=6"),
        ("unit_mismatch", "warning", "price=601", "price=600"),
        ("far_from_price", "note", "price=20", "price=20.1"),
        ("far_from_price", "note", "price=180", "price=179"),
        ("dividends_understate", "note", "eps=10.1", "eps=10"),
        ("dividends_understate", "note", "eps=11", "eps=11&payout=27&stable_payout=70"),
        ("dividends_understate", "warning", "price=301", "price=300"),
        ("implied_growth_above_economy", "note", "d1=3.49&price=100", "d1=3.5&price=100"),
        ("terminal_value_dominates", "note", "r=6&high_growth=7", "r=8&high_growth=7"),
        ("payout_above_earnings", "warning", "eps=2.99", "eps=3"),
        ("growth_not_funded", "warning", "eps=4&ronic=11", "eps=4&ronic=12"),
        ("multiple_and_growth_disagree", "warning", *(
            f"forecast=own&flows=10&terminal=multiple&metric=10&multiple={m}" for m in (30, 20)
        )),
        ("rate_outside_sector", "note", "sector=Utilities&r=9", "sector=Utilities&r=6"),
        ("multiple_outside_sector", "note", *(
            f"basis=firm&sector=Energy&terminal=multiple&metric=5&multiple={m}" for m in (20, 9)
        )),
        ("negative_equity", "warning", "basis=firm&debt=61", "basis=firm&debt=59"),
        ("rate_does_not_fit_flow", "note", "rate_method=wacc", "rate_method=capm"),
    ],
)  # fmt: skip
def test_each_finding_starts_at_its_threshold(code, severity, over, at_the_limit):
    assert found(over)[code].severity == severity
    assert code not in found(at_the_limit)


def test_messages_give_the_value_at_the_yardstick():
    findings = found("r=6&g=5.5&d0=2&price=50")
    assert "$139.33" in findings["growth_above_economy"].message  # 2.09 / 0.015
    assert "from $422.00 to $846.00" in findings["thin_spread"].message  # 2.115 / 0.0025


def test_fractions_come_with_their_correction():
    assert found("r=0.09&g=0.03")["rate_looks_like_fraction"].correction == {"r": 0.09, "g": 0.03}


def test_a_company_that_buys_back_shares_is_not_told_to_check_for_pence():
    findings = found("r=9&g=3&d0=1&eps=7&price=250")
    assert "14.3% of earnings" in findings["dividends_understate"].message
    assert "receipt" in findings["far_from_price"].message
    assert "pence" not in str(findings)


@pytest.mark.parametrize("query", ["d0=1&eps=2&price=2500", "d0=1&eps=200&price=2500"])
def test_pence_beside_pounds_are_still_caught(query):
    assert "pence" in found(query)["unit_mismatch"].message


@pytest.mark.parametrize("more", ["", "&d1=3", "&d1=3&model=gordon"])
def test_no_finding_comes_from_a_single_flow_beside_own_flows(more):
    assert not found(
        f"basis=firm&forecast=own&flows=100,200,300,400,500&r=12&g=2.5&debt=1500&shares=80{more}"
    )
    assert not found(f"forecast=own&flows=1,1,1,1&eps=2&price=18{more}")


@pytest.mark.parametrize("place", ["region=India", "currency=₹"])
def test_a_dollar_yardstick_says_so_until_inflation_converts_it(place):
    rupees = f"r=14&g=6&d0=20&price=300&{place}"
    assert "US dollar" in found(rupees)["growth_above_economy"].message
    assert not found(f"{rupees}&inflation=5")
    # 1.045 and 1.0395, times 1.05 / 1.025.
    assert "7.05%" in found(f"r=14&g=7.1&{place}&inflation=5")["growth_above_economy"].message
    assert "6.49%" in found(f"r=14&g=6.5&{place}&inflation=5")["growth_above_risk_free"].message


def test_a_yardstick_of_ones_own_is_not_converted():
    message = found("r=14&g=10.1&gdp_growth=10&inflation=5&region=India")["growth_above_economy"].message
    assert "growth of 10%," in message
    assert "dollar" not in message


def test_a_finding_on_the_model_that_is_not_in_force_says_so():
    message = found("model=gordon&r=6&high_growth=7")["terminal_value_dominates"].message
    assert message.startswith("For the Two-stage value only")
