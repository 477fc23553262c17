"""Perpetual growth: the first flow after the forecast, over r − g."""

from engine.inputs.assumptions import Assumptions
from engine.valuation.values import rests_on_one_flow
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.formulas import OWN, Case, Formula
from engine.workbook.shape import has_terminal_flow, starts_with_next_flow
from engine.workbook.terminals.method import Part, ValueInGrowth, capitalised

PARTS: tuple[Part, ...] = ()


def note(a: Assumptions) -> str:
    if has_terminal_flow(a):
        return "The terminal flow, or else the first flow after the forecast, over (rate − g)."
    return "The first flow after the forecast over (rate − g), at the last year."


def value(a: Assumptions, at: Case, at_year_end: bool) -> Formula:
    return capitalised(a, next_flow(a, at), at, at_year_end)


def in_growth(a: Assumptions) -> ValueInGrowth:
    base = "flow" if rests_on_one_flow(a) else "final_flow"
    level, slope = ("flow", "0") if starts_with_next_flow(a) else (base, base)
    if rests_on_one_flow(a):
        return ValueInGrowth(level, slope)
    level, slope = _unless_given(a, level, "terminal_flow"), _unless_given(a, slope, "0")
    return ValueInGrowth(level, slope, next_flow(a, OWN).requires)


def next_flow(a: Assumptions, at: Case) -> Formula:
    kind = forecast_formulas(a)
    flow, requires = kind.next_flow(a, at)
    return Formula(
        _unless_given(a, flow, kind.following(a, at, "terminal_flow")),
        tuple(_unless_given(a, condition, "TRUE") for condition in requires),
    )


def _unless_given(a: Assumptions, usual: str, given: str) -> str:
    return f"IF(ISBLANK(terminal_flow),{usual},{given})" if has_terminal_flow(a) else usual
