"""No terminal value: nothing after the last forecast year counts."""

from engine.inputs.assumptions import Assumptions
from engine.workbook.formulas import Case, Formula
from engine.workbook.terminals import growth
from engine.workbook.terminals.method import Part

PARTS: tuple[Part, ...] = ()

in_growth = growth.in_growth


def note(a: Assumptions) -> str:
    return "Nothing counts after the last year."


def value(a: Assumptions, at: Case, at_year_end: bool) -> Formula:
    return Formula("0")
