"""The value driver: a perpetuity of the profit that is left once growth is paid for."""

from engine.inputs.assumptions import Assumptions
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.formulas import Case, Formula
from engine.workbook.terminals.method import Part, ValueInGrowth, capitalised

PARTS: tuple[Part, ...] = ()


def note(a: Assumptions) -> str:
    return "Profit × (1 − g / return) / (rate − g), at the last year."


def value(a: Assumptions, at: Case, at_year_end: bool) -> Formula:
    profit, requires = forecast_formulas(a).next_profit(a, at)
    next_flow = Formula(f"{profit}*(1-{at.g}/ronic)", (*requires, f"{at.g}<ronic"))
    return capitalised(a, next_flow, at, at_year_end)


def in_growth(a: Assumptions) -> ValueInGrowth:
    return ValueInGrowth("nopat", "(-nopat/ronic)")
