"""Each kind has its formulas, and no other file tells the kinds apart. mypy checks a kind's parts."""

import re
from pathlib import Path

import engine.workbook
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.valuation.forecasts import FORECASTS
from engine.workbook.forecasts import FORECAST_FORMULAS
from engine.workbook.terminals import TERMINAL_FORMULAS

COMPARED = re.compile(r"(\.forecast|\.terminal|terminal_method\(\w+\)) (==|!=|in|not in) ")


def test_every_choice_has_its_formulas():
    assert FORECAST_FORMULAS.keys() == FIELDS["forecast"].choices.keys()
    assert TERMINAL_FORMULAS.keys() == FIELDS["terminal"].choices.keys()


def test_every_input_of_a_forecast_is_on_assumptions(exported):
    for name, kind in FORECASTS.items():
        values = exported(Assumptions(basis="firm", forecast=name, flows=(1.0,), grid_size=3))
        assert set(kind.INPUTS) - {"years", "fade_years"} <= values.names.keys()


def test_no_file_compares_a_kind_with_its_name():
    files = Path(engine.workbook.__file__).parent.rglob("*.py")
    assert [path.name for path in files if COMPARED.search(path.read_text(encoding="utf-8"))] == []
