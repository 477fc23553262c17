"""What is fixed when a workbook is exported, and so decides its rows and formulas."""

from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import as_perpetuity
from engine.valuation.forecasts import forecast_kind
from engine.valuation.values import by_model, capitalises_a_flow, grows_in_stages, rests_on_one_flow
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.forecasts.kind import Solution


def forecast_years(a: Assumptions) -> int:
    return forecast_formulas(a).years(a) or 0


def each_year(a: Assumptions) -> range:
    return range(1, forecast_years(a) + 1)


def has_single_flow(a: Assumptions) -> bool:
    return FIELDS["flow"].used_when(a)


def has_yearly_rates(a: Assumptions) -> bool:
    return bool(a.rates and FIELDS["rates"].used_when(a) and forecast_years(a))


def has_terminal_flow(a: Assumptions) -> bool:
    """Whether there is a cell for it. A forecast in stages has one only if it was given."""
    staged = by_model(a, "two_stage")
    is_read = capitalises_a_flow(as_perpetuity(staged)) or not has_single_flow(a)
    return is_read and (a.terminal_flow is not None or not grows_in_stages(staged))


def starts_with_next_flow(a: Assumptions) -> bool:
    """Whether the perpetuity's first flow is D1 itself, which g does not grow."""
    has_no_years = rests_on_one_flow(a) or (forecast_kind(a).STARTS_FROM_ONE_FLOW and not forecast_years(a))
    return has_no_years and a.flow_is == "d1"


def solution(a: Assumptions) -> Solution:
    return Solution.CLOSED_FORM if rests_on_one_flow(a) else forecast_formulas(a).solution(a)
