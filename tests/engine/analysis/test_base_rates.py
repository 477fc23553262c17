"""Expected shares are sums over The Base Rate Book's Exhibit 2."""

import pytest

from engine import Assumptions, review
from engine.analysis import verdict
from engine.analysis.base_rates import outside_view


def firm(query):
    return Assumptions.from_query(f"basis=firm&d0=100&shares=10&r=9&{query}")


@pytest.mark.parametrize(
    ("query", "percent"),
    [
        ("high_growth=12.75&years=10", 20.6),  # 10% after inflation of 2.5%.
        ("high_growth=21&years=10&inflation=10", 20.6),
        ("high_growth=12.5&years=10&inflation=0", 20.6 - 11.6 / 2),
        ("high_growth=20&years=5&inflation=0", 8.5 / 1.001),  # That row adds up to 100.1.
        ("high_growth=20&years=3&inflation=0", 11.9),
        ("high_growth=20&years=4&inflation=0", (8.5 + 11.9) / 2 / 1.0005),
        ("high_growth=20&years=30&inflation=0", 4.5),
        ("high_growth=90&years=10", 0.3),
        ("high_growth=-50&years=10", 100),
    ],
)
def test_the_share_that_grew_as_fast(query, percent):
    assert outside_view(firm(query)).share * 100 == pytest.approx(percent, abs=0.01)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("high_growth=2.5&years=10", "About 8 in 10 large companies have grown their sales that fast."),
        ("high_growth=90&years=10", "At most 1 in 330 large companies has grown its sales that fast."),
        (
            "high_growth=23&years=12",
            "About 1 in 22 large companies has grown its sales that fast even for 10",
        ),
    ],
)
def test_the_share_in_words(query, words):
    assert outside_view(firm(query)).share_in_words.startswith(words)


def test_a_fade_counts_by_its_compound_average():
    faded = outside_view(firm("high_growth=21&years=1&fade_years=2&g=1"))
    assert faded.growth == pytest.approx((1.21 * 1.11 * 1.01) ** (1 / 3) - 1)


@pytest.mark.parametrize(
    ("query", "is_raised"),
    [
        ("basis=firm&high_growth=17&years=10", False),  # 14.1% after inflation: 11.0% of companies.
        ("basis=firm&high_growth=18&years=10", True),  # 15.1%: 8.9%.
        ("basis=firm&high_growth=18&years=10&inflation=8", False),
        ("basis=firm&high_growth=40&years=3", True),
        ("basis=firm&high_growth=40&years=2", False),
        ("high_growth=40&years=10", False),
    ],
)
def test_growth_that_fewer_than_one_in_ten_reached_gets_a_note(query, is_raised):
    found = {(each.code, each.severity) for each in review(Assumptions.from_query(query))}
    assert (("growth_rarely_seen", "note") in found) == is_raised


def test_the_sentence_on_what_the_price_assumes():
    flows = [100 * 1.13**year / 1.09**year for year in range(1, 11)]
    price = (sum(flows) + flows[-1] * 1.03 / 0.06) / 10
    a = firm(f"years=10&price={price}&past_growth=9.6&past_measure=revenue")
    assert verdict.price_assumes(a, verdict.Markup()) == (
        f"The price of ${price:.2f} needs high growth of 13.00%, against 9.6% a year in revenue over "
        "the past 5 years. That is 13% a year over ten years. About 1 in 5 large companies has grown its "
        "sales that fast. For a cash flow, that assumes steady margins."
    )
