"""Workbooks that this product exported, edited and then saved by LibreOffice."""

import datetime as dt
import io

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from engine import Assumptions, InputError, evaluate, read_model, to_excel
from engine.inputs.assumptions import changed

pytestmark = pytest.mark.usefixtures("in_process")
NAMES = {"r": "discount_rate", "g": "terminal_growth"}
OWN = "forecast=own&flows=10,12,14&basis=firm&debt=30&shares=4&name=Acme"
DATES = (dt.date(2027, 3, 31), dt.date(2028, 3, 31), dt.date(2029, 6, 30))
CASES = {
    "gordon": ("r=8&g=3&d0=2&price=40", {"r": 0.09, "g": 0.025, "flow": 2.2, "price": None}),
    "still gordon": ("r=8&g=3&d0=2", {"high_growth": 0.2}),
    "stages": ("d1=2&high_growth=12&fade_years=3&mid_year=1", {"high_growth": 0.1, "stable_r": 0.075}),
    "built rate": ("rate_method=wacc&basis=firm&d1=50&shares=9", {"beta": 1.3, "debt": 70.0}),
    "typed over": ("rate_method=capm&d1=2", {"r": 0.11}),
    "own": (OWN, {"flows": (11.0, -2.0, 20.0), "other_claims": -5.0, "terminal_flow": 19.0}),
    "rates": (OWN + "&rates=9,8", {"rates": (0.1, None, 0.07), "terminal_r": 0.075}),
    "blend": (OWN + "&terminal=blend&multiple=9&metric=20", {"blend_weight": 0.7, "multiple": 11.0}),
    "dated": (
        OWN + "&valuation_date=2026-06-30&flow_dates=2026-12-31,2027-12-31,2028-12-31",
        {"flow_dates": DATES, "valuation_date": dt.date(2026, 9, 30)},
    ),
    "untouched": (OWN + "&rates=9,8&s1=r%3D9%26d1%3D2&s1_name=Low", {}),
}


def edited(query, edits):
    book = openpyxl.load_workbook(
        io.BytesIO(to_excel(Assumptions.from_query(query), address="https://a.test/"))
    )
    for name, value in edits.items():
        ((sheet, cells),) = book.defined_names[NAMES.get(name, name)].destinations
        column, top, _, _ = range_boundaries(cells)
        for row, each in enumerate(value if isinstance(value, tuple) else [value], top):
            book[sheet].cell(row, column).value = each
    return book


@pytest.fixture(scope="module")
def files(recalculated):
    return recalculated({name: edited(*case) for name, case in CASES.items()})


@pytest.mark.parametrize("name", CASES)
def test_it_opens_with_the_edited_inputs(files, name):
    query, edits = CASES[name]
    model = read_model(files[name])
    pinned = {"model": "gordon"} if name == "still gordon" else {}
    assert model.assumptions == changed(Assumptions.from_query(query), **edits, **pinned)
    result = evaluate(model.assumptions)
    assert (model.value, model.per_share) == pytest.approx((result.value, result.per_share), rel=1e-9)
    assert not model.faults
    assert not model.notes


def test_it_opens_without_saved_values(saved):
    model = read_model(saved(edited("r=8&g=3&d1=3", {"g": 0.04})))
    assert (model.value, evaluate(model.assumptions).value) == (None, pytest.approx(75))


def test_text_in_an_input_is_named(saved):
    with pytest.raises(InputError, match=r"Growth g in Assumptions!B\d+ is not a number"):
        read_model(saved(edited("r=8&g=3&d1=3", {"g": "three"})))
