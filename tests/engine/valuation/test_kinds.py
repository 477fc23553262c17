"""Every choice of forecast and terminal method is listed wherever it has a part. mypy checks the parts."""

from dashboard.forecast_inputs import FORECAST_ENTRIES
from engine import Assumptions
from engine.inputs.declaration import FIELDS, FROM_ONE_FLOW
from engine.valuation.forecasts import FORECASTS
from engine.valuation.terminals import TERMINALS


def test_every_choice_has_its_module_and_its_entry_in_the_sidebar():
    assert FORECASTS.keys() == FORECAST_ENTRIES.keys() == FIELDS["forecast"].choices.keys()
    assert TERMINALS.keys() == FIELDS["terminal"].choices.keys()


def test_each_kind_agrees_with_the_declaration_of_its_inputs():
    for name, kind in FORECASTS.items():
        a = Assumptions(forecast=name)
        assert [each for each in kind.INPUTS if not FIELDS[each].used_when(a)] == []
        assert {kind.MAIN_INPUT, kind.STABLE_RATE} <= set(kind.INPUTS)
        assert (name in FROM_ONE_FLOW) == kind.STARTS_FROM_ONE_FLOW
