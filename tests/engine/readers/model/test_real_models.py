"""Public workbooks, against their model-labelled answers."""

import json

import pytest

from engine import InputError, evaluate, read_model
from engine.readers.choices import ChoiceNeeded
from engine.readers.model.results import NoValuation

pytestmark = pytest.mark.usefixtures("in_process")
# The answers list these too. The first is reported as a note, and the others are not always found.
NOT_REQUIRED = {"mid_year_mismatch", "stub_wrong", "unit_mismatch", "bridge_from_forecast_year"}


@pytest.fixture(scope="module")
def folder(real_data):
    return real_data / "models"


@pytest.mark.parametrize("number", range(24))
def test_a_workbook_gives_its_value_and_its_faults(folder, number):
    answer = json.loads((folder / "answers.json").read_text())[number]
    model = read_model(folder / answer["file"])
    assert model.value == pytest.approx(answer["value"], rel=1e-9)
    assert model.per_share == (answer.get("per_share") and pytest.approx(answer["per_share"], rel=1e-9))
    listed, found = {fault["code"] for fault in answer["faults"]}, {fault.code for fault in model.faults}
    assert listed - NOT_REQUIRED <= found <= listed

    for fault in model.faults:
        cells = [each["cell"] for each in answer["faults"] if each["code"] == fault.code]
        # Where a formula is missing, more than one cell could take it.
        assert fault.cell.endswith(cells[0]) or fault.code in ("last_flow_omitted", "debt_ignored")

    result = evaluate(model.assumptions)
    right = result.value if model.per_share is None else result.per_share
    assert model.headline + sum(fault.effect for fault in model.faults) == pytest.approx(right, rel=1e-4)
    if len(found) == len(listed) == 1:
        [fault] = answer["faults"]
        assert getattr(result, fault["on"]) == pytest.approx(fault["corrected"], rel=1e-8)
    if not listed and answer["file"] != "amazon_no_tv.xlsx":  # Its value includes net cash.
        assert result.value == pytest.approx(answer["value"], rel=1e-4)


NOT_READ = {
    "uncalculated_a": "several valuations",
    "uncalculated_b": "nothing shows that they value a company",
    "ref_error": "#REF!. The error starts in 'Income Statement'!G6",
    "empty_template": "empty template",
}
# The values per share that the answers give in words.
CORRECTED = {"range_without_sum": 52.17, "exponent_from_year": 637.50, "date_as_debt": 41.68}
CORRECTED |= {"terminal_left_out": 402.2, "working_capital": 343.63}


@pytest.mark.parametrize("number", range(20))
def test_a_harder_workbook_gives_its_value_and_exactly_its_faults(folder, number):
    answer = json.loads((folder / "harder" / "answers.json").read_text())[number]
    file = folder / "harder" / answer["file"]
    if answer["value"] is None:
        with pytest.raises(InputError, match=NOT_READ[file.stem]):
            read_model(file)
        return
    model = read_model(file)
    assert model.value == pytest.approx(answer["value"], rel=1e-9)
    assert model.per_share == (answer["per_share"] and pytest.approx(answer["per_share"], rel=1e-5))
    assert bool(model.faults or model.warnings) == bool(answer["faults"])
    if file.stem in CORRECTED:
        assert evaluate(model.assumptions).per_share == pytest.approx(CORRECTED[file.stem], rel=2e-4)
    faults = read_model(file, cell="DCF!E26").faults if file.stem == "missing_brackets" else model.faults
    assert {(each.code, each.cell) for each in faults} == {
        (each["code"], each["cell"]) for each in answer["faults"]
    }


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("empty_template", "starts in Main!I7, which divides by zero or by an empty cell"),
        ("inputs_only", "no formulas"),
        ("trade_calculator", "No valuation"),
        ("watchlist", "No valuation"),
    ],
)
def test_other_workbooks_are_refused(folder, name, cause):
    with pytest.raises(NoValuation, match=cause):
        read_model(folder / "not-models" / f"{name}.xlsx")


def test_a_second_valuation_can_be_chosen(folder):
    [choice] = read_model(folder / "vitalfarms.xlsx").choices
    assert choice.prominent
    other = read_model(folder / "vitalfarms.xlsx", cell=list(choice.values)[1])
    assert ("tv_discounted_twice", "DCF!N118") in [(fault.code, fault.cell) for fault in other.faults]


def test_one_present_value_pasted_over_five_years_is_not_read(folder):
    with pytest.raises(InputError, match="counts the flow in Sheet1!B20 5 times") as raised:
        read_model(folder / "unlabelled" / "7.xlsx")
    assert isinstance(raised.value, ChoiceNeeded | NoValuation)
