import math
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import display


@given(st.integers(-(10**12), 10**12))
def test_rounding_matches_decimal_arithmetic(thousandths):
    expected = (Decimal(thousandths) / 1000).quantize(Decimal("0.01"), ROUND_HALF_UP) + 0
    assert display.fixed(thousandths / 1000) == f"{expected:,}"


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (display.money(5.55 * 1.06 / (0.084 - 0.06)), "245.13"),  # Toyota, printed as 245.13.
        (display.money(1.005), "1.01"),
        (display.money(1.00499999), "1.00"),
        (display.money(4e12 + 0.25), "4,000,000,000,000.25"),
        (display.percent(-0.00001, signed=True), "0.00%"),
        (display.money(float("nan"), "$"), "n/a"),
        (display.short_money(-12_345_000, "€"), "-€12.35M"),
    ],
)
def test_formats(shown, expected):
    assert shown == expected


@given(
    st.lists(st.floats(-1e20, 1e20) | st.floats(-2, 2) | st.sampled_from([math.nan, math.inf, 5 * 1.025])),
    st.sampled_from(
        [
            *(display.Format("money", currency=sign) for sign in ("", "$", "CHF")),
            display.Format("money", below=1e5),
            display.Format("percent"),
            display.Format("percent", 1, signed=True),
            display.Format("times", 1),
        ]
    ),
)
def test_many_numbers_read_as_each_does_alone(numbers, show):
    assert show.each(np.array(numbers, dtype=float)) == [show(number) for number in numbers]


def test_a_firms_amounts_in_words_are_the_same_one_by_one_and_at_once():
    show = display.Format("money", currency="$", unit=1e6)
    amounts = np.array([3_512_887.96, 999_999.9, -1234.5, 999.994, 0.5, 0, np.nan, 1e12])
    words = ["$3.51 trillion", "$1.00 trillion", "-$1.23 billion", "$999.99 million", "$500,000.00", "$0.00"]
    assert show.each(amounts) == [show(each) for each in amounts] == [*words, "n/a", "$1.00e+18"]
