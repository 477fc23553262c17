import html
import re

import pytest

from engine import Assumptions, ValuationError, evaluate
from engine.display import money
from engine.inputs.assumptions import changed
from engine.inputs.examples import EXAMPLES
from engine.summary.page import to_html


def text(a, **options):
    body = to_html(a, **options).decode().partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", body)).split())


def test_a_gordon_exercise():
    shown = text(Assumptions.from_query("r=12&g=2.5&d0=5&price=50"), address="https://example.org/gordon")
    for part in (
        "Value per share $53.95",
        "Upside +7.9% price $50.00",
        "Terminal share 100.0%",
        "The price of $50.00 needs g of 1.82%",  # (50 × 12% − 5) / 55
        "Discount rate r 12% Growth g 2.5% Dividend, last paid (D0) $5 per share Value per share:",
        "https://example.org/gordon?v=1&r=12&g=2.5&d0=5",
    ):
        assert part in shown


def test_a_firm_has_its_assumptions_the_outside_view_and_dated_sources():
    a = changed(
        EXAMPLES["Amazon, from revenue"].assumptions, price=150.0, sector="Utilities", filing="X FY2023"
    )
    shown = text(a)
    for part in (
        "$106.88",
        "$1.19 trillion",
        "Revenue $574,785 million",
        "Tax rate 25%",
        "Terminal value by Value driver",
        "large companies has grown its sales that fast",
        "SEC filings, X FY2023",
        "Credit Suisse, 2016",
        "edition of 2026",
    ):
        assert part in shown
    assert "Years to target" not in shown


def test_a_large_grid_is_thinned_around_the_valuation():
    page = to_html(Assumptions.from_query("grid_size=41&r_step=0.1&g_step=0.1")).decode()
    assert page.count("<td style") == 11 * 11
    assert re.findall(r'class="own">([\d.]+)', page) == ["60.00"]
    assert ">33.33<" in page  # 3 / (10% − 1%), in a corner.


def test_users_text_stays_text_and_nothing_is_loaded_or_run():
    name = "<script>alert(1)</script> {{ 7 * 7 }} & <img src=x>"
    a = changed(Assumptions.from_query("price=50"), name=name, filing='"><b>', currency="<i>")
    page = to_html(a, address="javascript:alert(1)").decode()
    assert not re.search(r"<(script|img|i|link|iframe)\b|javascript:|url\(|@import", page)
    assert name in text(a)


def test_every_kind_of_valuation_has_a_summary_with_its_value(company):
    assert f"Value per share {money(evaluate(company).per_share, '$')}" in text(changed(company, grid_size=3))


def test_there_is_no_summary_without_a_value():
    with pytest.raises(ValuationError, match="must be below"):
        to_html(Assumptions.from_query("r=3&g=5"))
