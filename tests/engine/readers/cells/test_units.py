import pytest

from engine.readers.cells.text import key_of
from engine.readers.cells.units import split_scale, stated_currencies, stated_scales

STATED = {
    "thousands": "in thousands;$000;('000s);EUR 000;TEUR;in T€;kEUR;£k;in Tsd. €;R$ mil;单位:千元;тыс.",
    "millions": "EUR m;USD mn;in Mio. €;EURm;MEUR;M€;$M;($ mm);(mln);USD Mil;$ in mm;百万元;млн",
    "billions": "USD bn;$B;(bn);in Mrd. EUR;Md€;US$ billion",
}


@pytest.mark.parametrize(("scale", "text"), [(s, text) for s in STATED for text in STATED[s].split(";")])
def test_a_caption_states_its_scale(scale, text):
    assert stated_scales(f"Free cash flow {text}") == [scale]


@pytest.mark.parametrize(
    "text",
    [
        "Discount rate (k)",
        "Class B shares",
        "Try m = 2",
        "US$ T-bill",
        "USD M&A",
        "Price $1,000",
        "Tsar",
        "EUR",
    ],
)
def test_a_letter_that_is_no_scale_states_none(text):
    assert stated_scales(text) == []


@pytest.mark.parametrize("unit", ["EUR m", "USD mn", "in Mio. €", "TEUR", "$ bn", "in Milliarden", "Rs cr"])
def test_a_unit_is_no_part_of_a_name(unit):
    assert key_of(f"Free cash flow ({unit})") == "freecashflow"


@pytest.mark.parametrize(
    ("text", "signs"), [("EURm", ["€"]), ("TEUR", ["€"]), ("EUROPE", []), ("USD or £", ["$", "£"])]
)
def test_a_caption_states_its_currency(text, signs):
    assert stated_currencies(text) == signs


def test_a_figure_can_carry_its_scale():
    texts = ["950k", "1,2 Mrd.", "(3 mm)", "2tn", "5x", "2027E"]
    assert list(map(split_scale, texts)) == [
        ("950", "thousands"),
        ("1,2", "billions"),
        ("(3)", "millions"),
        ("2", "trillions"),
        None,
        None,
    ]
