import pytest

from engine import Assumptions, review
from engine.inputs.examples import EXAMPLES


def found(query):
    return {finding.code: finding for finding in review(Assumptions.from_query(query))}


@pytest.mark.parametrize("name", ["Mature utility", "Con Edison 2011", "Coca-Cola 2011", "ValueCo"])
def test_a_sound_valuation_has_no_finding(name):
    assert review(EXAMPLES[name].assumptions) == []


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
