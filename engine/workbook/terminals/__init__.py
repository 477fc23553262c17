"""Each terminal method as formulas: one module with all the parts of `TerminalFormulas`, listed here."""

from engine.inputs.assumptions import Assumptions
from engine.valuation.values import is_all_perpetuity, terminal_method
from engine.workbook.formulas import Case, Formula
from engine.workbook.guards import NO_RESULT
from engine.workbook.shape import forecast_years
from engine.workbook.terminals import blend, driver, growth, multiple, none
from engine.workbook.terminals.method import TerminalFormulas

TERMINAL_FORMULAS: dict[str, TerminalFormulas] = {
    "growth": growth,
    "multiple": multiple,
    "driver": driver,
    "blend": blend,
    "none": none,
}


def terminal_formulas(a: Assumptions) -> TerminalFormulas:
    return TERMINAL_FORMULAS[terminal_method(a)]


def lacks_years(a: Assumptions) -> bool:
    """Only a pure perpetuity can do without a forecast."""
    return not forecast_years(a) and not is_all_perpetuity(a)


def terminal_value(a: Assumptions, at: Case, *, at_year_end: bool = False) -> Formula:
    """As it is quoted, or as what it is worth at the last year end, which is when a sale happens."""
    return Formula(NO_RESULT) if lacks_years(a) else terminal_formulas(a).value(a, at, at_year_end)
