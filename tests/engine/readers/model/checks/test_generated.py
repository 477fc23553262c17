"""Sound models in many layouts, each also with one planted fault, calculated by LibreOffice."""

import os

import openpyxl
import pytest

from engine import ValuationError, evaluate, read_model
from tests.engine.readers.model.checks.generated_models import FAULTS, Plan, Writer

EACH = int(os.environ.get("GENERATED_MODELS", "6"))
CASES = [("", seed) for seed in range(5 * EACH)] + [(fault, seed) for fault in FAULTS for seed in range(EACH)]
pytestmark = pytest.mark.usefixtures("in_process")


@pytest.fixture(scope="module")
def files(recalculated):
    return recalculated({(fault, seed): Writer(Plan(seed, fault)).book for fault, seed in CASES})


def saved_result(path, plan):
    row = int(Writer(plan).result.rpartition("$")[2])
    return openpyxl.load_workbook(path, data_only=True, read_only=True)["DCF"].cell(row, 2).value


@pytest.mark.parametrize(("fault", "seed"), CASES)
def test_exactly_the_planted_fault_is_found(files, fault, seed):
    plan, model = Plan(seed, fault), read_model(files[fault, seed])
    assert [each.code for each in model.faults] == ([fault] if fault else []), vars(plan)
    assert not model.warnings
    if fault == "g_not_below_r":
        with pytest.raises(ValuationError):
            evaluate(model.assumptions)
        return
    assert model.per_share == pytest.approx(saved_result(files[fault, seed], plan), rel=1e-12)
    result = evaluate(model.assumptions)
    assert (result.value, result.per_share) == pytest.approx((plan.value, plan.per_share), rel=3e-4)
    corrected = model.per_share + sum(each.effect for each in model.faults)
    assert corrected == pytest.approx(result.per_share, rel=3e-4)


def test_each_proposed_formula_corrects_its_workbook(files, recalculated, type_in):
    books = {}
    for fault, seed in CASES:
        if fault in ("", "g_not_below_r"):
            continue
        [found] = read_model(files[fault, seed]).faults
        books[fault, seed] = Writer(Plan(seed, fault)).book
        type_in(books[fault, seed], found)
    plans = {key: Plan(key[1], key[0]) for key in books}
    corrected = {key: saved_result(path, plans[key]) for key, path in recalculated(books).items()}
    assert corrected == {key: pytest.approx(plan.per_share, rel=1e-3) for key, plan in plans.items()}
