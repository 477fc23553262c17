"""Small models, each in one style that people use. Expected values are worked out here, from the figures."""

import pytest
from openpyxl.worksheet.formula import ArrayFormula

from engine import evaluate, read_model
from engine.readers.choices import ChoiceNeeded
from engine.readers.model.results import NoValuation
from tests.engine.readers.model.finding.patterns import CASES, SOUND, START, TERMINAL, VALUE, present, share

pytestmark = pytest.mark.usefixtures("in_process")

GORDON = "Cost of equity | 0.1\nGrowth | 0.02\n"
ALONE = {
    "next dividend": (GORDON + "Next dividend | 2\nValue | =B3/(B1-B2)", [], 25),
    "last dividend": (GORDON + "Last dividend | 2\nValue | =B3*(1+B2)/(B1-B2)", [], 25.5),
    "growth of zero": (GORDON.replace("0.02", "0") + "Dividend | 2\nValue | =B3*(1+B2)/(B1-B2)", [], 20),
    "not grown": (GORDON + "D0 | 2\nValue | =B3/(B1-B2)", ["no_growth_step"], 25.5),
    "two stages": (
        GORDON
        + "Dividend | 1 | 1.2 | 1.4\nPrice in year 3 | =D3*(1+B2)/(B1-B2)\nValue | =NPV(B1,B3,C3,D3+B4)",
        [],
        present((1, 1.2, 1.4), (1, 2, 3), 1.4 * 1.02 / 0.08, 3),
    ),
    "typed factors under a WACC block": (
        "Cost of equity | 0.12\nWACC | =0.75*B1+0.25*0.04\nExit multiple | 9\nFCF | 100 | 110 | 120 | 130\n"
        "Factor | 0.885 | 0.7831 | 0.6931 | 0.6133\nValue | =SUMPRODUCT(B4:E4,B5:E5)+B3*E4*E5",
        ["hard_coded"],
        present(terminal=9 * 130),
    ),
    "flows to equity": (
        GORDON + "Debt | 300\nShares | 20\nFCFE | 100 | 110 | 120 | 130\n"
        "Per share | =(NPV(B1,B5:E5)+E5*(1+B2)/(B1-B2)/(1+B1)^4)/B4",
        [],
        share(SOUND, 0),
    ),
    "a century and a half": (
        GORDON
        + "Shares | 20\nNet income | 100 | "
        + " | ".join(["=OFFSET(A4,0,COLUMN()-2)*0.99"] * 149)
        + "\n"
        "Per share | =NPV(B1,4:4)/B3",
        [],
        sum(100 * 0.99**n / 1.1 ** (n + 1) for n in range(150)) / 20,
    ),
}
UNSURE = {
    "lost brackets, not discounted": "TV | =E7*(1+B2)/B1-B2\nEnterprise value | =NPV(B1,B7:E7)+B9",
    "g for 1 + g": "Value | =NPV(B1,B7:E7)+E7*B2/(B1-B2)/(1+B1)^4",
    "never added": "PV of flows | =NPV(B1,B7:E7)\nPV of terminal value | =B8/(1+B1)^4",
    "typed present value": "PV of terminal value | 1132\nEnterprise value | =NPV(B1,B7:E7)+B9",
    "typed sum of flows": "PV of flows | 360\nEnterprise value | =B9+B8/(1+B1)^4",
    "pasted formula": "PV" + " | =B7/(1+B1)" * 4 + "\nValue | =SUM(B9:E9)+B8/(1+B1)^4",
    "unknown function": "A | =NPV(B1,B7:E7)\nB | =B8/(1+B1)^4\nEnterprise value | =SUMSQ(SQRT(B9+B10))",
    "two terminal values": "Exit multiple | 9\nValue | =NPV(B1,B7:E7)+(B8+B9*E7)/(1+B1)^4",
    "three cases": "\n".join(
        f"r | {r}\nValue | =NPV(B{row},B7:E7)+E7*(1+B2)/(B{row}-B2)/(1+B{row})^4"
        for row, r in ((9, 0.08), (11, 0.09), (13, 0.11))
    ),
}
OTHER = {
    "circular": "Equity | =B10-B3\nEnterprise value | =NPV(B11,B7:E7)+B8/(1+B11)^4\nr | =0.1+0*B9",
    "long chain": "Sum | =NPV(B1,B7:E7)\n"
    + "".join(f"Sum | =B{row}+0.001\n" for row in range(9, 389))
    + "Value | =B389+B8/(1+B1)^4",
    "whole columns": "Value | =SUMPRODUCT(H:H,I:I)+NPV(B1,B7:E7)+B8/(1+B1)^4+SUM(J:J)",
    "scenarios": "".join(
        f"{name} case | {r}\nValue | =NPV(B{row},B7:E7)+E7*(1+B2)/(B{row}-B2)/(1+B{row})^4\n"
        for name, row, r in (("Bear", 9, 0.12), ("Base", 11, 0.1), ("Bull", 13, 0.08))
    ),
    "mid-year, perpetuity at the year end": "Value | =NPV(B1,B7:E7)*(1+B1)^0.5+B8/(1+B1)^4",
    "rounded factors": "Factor"
    + "".join(f" | =ROUND(1/(1+B1)^{n},2)" for n in range(1, 5))
    + "\nValue | =SUMPRODUCT(B7:E7,B9:E9)+B8*E9",
    "net debt as a step": VALUE + "Less: net debt | 250\nPer share | =(B9+B10)/B5",
    "normalised": "Value | =NPV(B1,B7:E7)+30/(B1-B2)/(1+B1)^4",
    "array": "PV\nValue | =SUM(B9:E9)+B8/(1+B1)^4",
}
NO_VALUATION = {
    "break-even": "Price | 0.5\nCost | 0.3\nFixed costs | 1000\nUnits | =B3/(B1-B2)",
    "without tax": "VAT | 0.2\nGross | 120 | 240 | 360\nNet | =B2/(1+B1) | =C2/(1+B1) | "
    "=D2/(1+B1)\nTotal | =SUM(B3:D3)",
    "bond": "Yield | 0.05\nCoupon | 4 | 4 | 4 | 104\nPrice | =NPV(B1,B2:E2)",
}


@pytest.fixture(scope="module")
def files(recalculated, from_rows):
    texts = {name: START + rows for name, (rows, _, _) in CASES.items()}
    texts |= {name: START + rows for name, rows in (UNSURE | OTHER).items()}
    texts |= {name: rows for name, (rows, _, _) in ALONE.items()} | NO_VALUATION
    books = {name: from_rows(text) for name, text in texts.items()}
    books["array"].active["B9"] = ArrayFormula("B9:E9", "=B7:E7/(1+B1)^B6:E6")
    books["circular"].calculation.iterate = True
    return recalculated(books)


@pytest.mark.parametrize("name", CASES | ALONE)
def test_a_pattern_is_read(files, name):
    _, faults, right = (CASES | ALONE)[name]
    model = read_model(files[name])
    assert [fault.code for fault in model.faults] == faults
    result = evaluate(model.assumptions)
    figure = result.value if model.per_share is None else result.per_share
    assert figure == pytest.approx(right, rel=2e-4)
    if name != "factors of two digits":
        assert model.headline + sum(fault.effect for fault in model.faults) == pytest.approx(right, rel=2e-4)


def test_each_proposed_formula_corrects_its_pattern(files, recalculated, from_rows, type_in):
    books = {}
    for name, (rows, faults, _) in CASES.items():
        found = read_model(files[name]).faults if faults else []
        if found:
            books[name] = from_rows(START + rows)
            for fault in found:
                type_in(books[name], fault)
    corrected = {name: read_model(path) for name, path in recalculated(books).items()}
    assert {name: (model.headline, model.faults) for name, model in corrected.items()} == {
        name: (pytest.approx(CASES[name][2], rel=2e-4), []) for name in books
    }


@pytest.mark.parametrize("name", UNSURE)
def test_what_is_unsure_is_not_guessed(files, name):
    with pytest.raises((ChoiceNeeded, NoValuation)):
        read_model(files[name])


@pytest.mark.parametrize("name", NO_VALUATION)
def test_other_arithmetic_is_no_valuation(files, name):
    with pytest.raises((ChoiceNeeded, NoValuation)):
        read_model(files[name])


@pytest.mark.parametrize("name", ["circular", "whole columns", "scenarios", "array"])
def test_awkward_workbooks_give_their_value(files, name):
    model = read_model(files[name])
    assert (model.value, evaluate(model.assumptions).value) == pytest.approx((SOUND, SOUND), rel=1e-4)
    assert not model.faults


def test_a_chain_too_long_to_follow_is_named(files):
    with pytest.raises((ChoiceNeeded, NoValuation), match="too long"):
        read_model(files["long chain"])


def test_a_convention_is_a_note_with_its_effect(files):
    model = read_model(files["mid-year, perpetuity at the year end"])
    effect = TERMINAL / 1.1**3.5 - TERMINAL / 1.1**4
    assert not model.faults
    assert f"{effect:.2f}" in model.notes[0]
    assert evaluate(model.assumptions).value == pytest.approx(model.value)


@pytest.mark.parametrize(
    ("name", "words"),
    [("net debt as a step", "25.00."), ("normalised", "starts from 30.00, far from the last flow of 130.00")],
)
def test_what_may_be_a_slip_is_a_note(files, name, words):
    model = read_model(files[name])
    assert not model.faults
    assert any(words in note for note in model.notes)


def test_coarse_rounding_is_a_note(files):
    model = read_model(files["rounded factors"])
    assert model.value == pytest.approx(91 + 110 * 0.83 + 90 + (130 + TERMINAL) * 0.68)
    assert not model.faults
    assert f"Unrounded, it is {SOUND:,.2f}" in model.notes[0]


def test_the_user_picks_among_equals(files):
    with pytest.raises(ChoiceNeeded) as asked:
        read_model(files["three cases"])
    [choice] = asked.value.choices
    assert (choice.option, list(choice.values)) == ("cell", ["DCF!B10", "DCF!B12", "DCF!B14"])
    for cell in ("DCF!B12", "B12", "='DCF'!$B$12"):
        model = read_model(files["three cases"], cell=cell)
        assert model.value == pytest.approx(present(terminal=130 * 1.02 / 0.07, r=0.09))
        assert model.choices[0].selected == "DCF!B12"
    with pytest.raises(ChoiceNeeded, match="B5 cannot be read, because it holds no discounted value"):
        read_model(files["three cases"], cell="B5")
